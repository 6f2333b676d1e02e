//! Least squares for unknowns that each touch only their neighbours in a chain, which may be closed.

/// Entries further than this from the diagonal are zero, except in the last two rows.
const BAND: usize = 8;

/// The lower half of the normal equations.
#[derive(Default)]
pub(super) struct Skyline {
    size: usize,
    /// The first row that reaches back to column 0.
    full: usize,
    values: Vec<f64>,
    right: Vec<f64>,
}

impl Skyline {
    pub fn reset(&mut self, size: usize, closed: bool) {
        (self.size, self.full) = (size, if closed { size - 2 } else { size });
        self.values.clear();
        self.values.resize((self.full + 1) * BAND + (size - self.full) * size, 0.0);
        self.right.clear();
        self.right.resize(size, 0.0);
    }

    /// The first column of a row, and the place that its column 0 would have in `values`.
    #[inline]
    fn row(&self, row: usize) -> (usize, usize) {
        match row.checked_sub(self.full) {
            None => ((row + 1).saturating_sub(BAND), (row + 1) * BAND - row - 1),
            Some(extra) => (0, (self.full + 1) * BAND + extra * self.size),
        }
    }

    /// Adds `value` to a symmetric pair of entries.
    #[inline]
    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        let place = self.row(i.max(j)).1 + i.min(j);
        self.values[place] += value;
    }

    #[inline]
    pub fn add_right(&mut self, i: usize, value: f64) {
        self.right[i] += value;
    }

    /// Adds the cost `weight · (Σ factor · x[index] + residual)²`.
    #[inline]
    pub fn add_term(&mut self, factors: &[(usize, f64)], residual: f64, weight: f64) {
        for (k, &(i, a)) in factors.iter().enumerate() {
            self.right[i] -= weight * a * residual;
            self.add(i, i, weight * a * a);
            for &(j, b) in &factors[..k] {
                self.add(i, j, weight * a * b * if i == j { 2.0 } else { 1.0 });
            }
        }
    }

    /// Solves by Cholesky's method, in place. `None` if the matrix is not positive definite.
    pub fn solve(&mut self) -> Option<&[f64]> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for i in 0..self.size {
            let (first, row) = self.row(i);
            for j in first..=i {
                let (from, other) = self.row(j);
                let from = from.max(first);
                let rest = self.values[row + j] - dot(&self.values[row + from..row + j], &self.values[other + from..other + j]);
                // The diagonal holds its reciprocal.
                self.values[row + j] = if j < i { rest * self.values[other + j] } else { (rest > 0.0).then(|| 1.0 / rest.sqrt())? };
            }
            self.right[i] = (self.right[i] - dot(&self.values[row + first..row + i], &self.right[first..i])) * self.values[row + i];
        }
        for i in (0..self.size).rev() {
            let (first, row) = self.row(i);
            self.right[i] *= self.values[row + i];
            for j in first..i {
                self.right[j] -= self.values[row + j] * self.right[i];
            }
        }
        Some(&self.right)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closed_chain_of_differences_is_solved() {
        let (mut system, wanted) = (Skyline::default(), (0..20).map(|i| f64::from(i * i % 7)).collect::<Vec<_>>());
        system.reset(20, true);
        for (i, j) in (0..20).map(|i| (i, (i + 19) % 20)) {
            system.add_term(&[(i, 1.0), (j, -1.0)], wanted[j] - wanted[i], 1.0);
        }
        system.add_term(&[(3, 1.0)], -wanted[3], 1.0);
        assert!(system.solve().unwrap().iter().zip(&wanted).all(|(x, y)| (x - y).abs() < 1e-9));
    }
}
