//! Least squares for unknowns that each touch only their neighbours in a chain, which may be closed.

/// Entries this far from the diagonal are zero, except those of a closed chain's last two points.
const BAND: usize = 8;
const BORDER: usize = 4;

/// One unknown's part of the upper half of the normal equations.
#[derive(Clone, Copy, Default)]
struct BandRow {
    /// From the diagonal on.
    band: [f64; BAND],
    /// The entries for the last unknowns of a closed chain.
    border: [f64; BORDER],
    right: f64,
}

impl BandRow {
    /// Subtracts a multiple of another row, outside the band.
    #[inline]
    fn subtract(&mut self, other: &Self, factor: f64, closed: bool) {
        self.right -= factor * other.right;
        if closed {
            (0..BORDER).for_each(|j| self.border[j] -= factor * other.border[j]);
        }
    }
}

#[derive(Default)]
pub(crate) struct BandedSystem {
    size: usize,
    /// The number of unknowns that are not in the border.
    inner: usize,
    /// With spare rows at the end, so that every row has a full band below it.
    rows: Vec<BandRow>,
    solution: Vec<f64>,
}

impl BandedSystem {
    pub fn reset(&mut self, size: usize, closed: bool) {
        (self.size, self.inner) = (size, if closed { size - BORDER } else { size });
        self.rows.clear();
        self.rows.resize(size + BAND, BandRow::default());
    }

    /// Adds `value` to a symmetric pair of entries.
    #[inline]
    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        let (row, column) = (i.min(j), i.max(j));
        if column < self.inner {
            self.rows[row].band[column - row] += value
        } else {
            self.rows[row].border[column - self.inner] += value
        }
    }

    #[inline]
    pub fn add_right(&mut self, i: usize, value: f64) {
        self.rows[i].right += value;
    }

    /// Adds the cost `weight · (Σ factor · x[index] + residual)²`.
    #[inline]
    pub fn add_term<const N: usize>(&mut self, factors: &[(usize, f64); N], residual: f64, weight: f64) {
        for (k, &(i, a)) in factors.iter().enumerate() {
            self.add_right(i, -weight * a * residual);
            self.add(i, i, weight * a * a);
            for &(j, b) in &factors[..k] {
                self.add(i, j, weight * a * b * if i == j { 2.0 } else { 1.0 });
            }
        }
    }

    /// Solves by elimination, in place. `None` if the matrix is not positive definite.
    pub fn solve(&mut self) -> Option<&[f64]> {
        let (inner, closed) = (self.inner, self.inner < self.size);
        let mut corner: [BandRow; BORDER] = *self.rows[inner..].first_chunk()?;
        for i in 0..inner {
            let (pivot, below) = self.rows[i..].first_chunk_mut::<BAND>()?.split_first_mut()?;
            let (row, inverse) = (*pivot, Some(1.0 / pivot.band[0]).filter(|inverse| *inverse > 0.0)?);
            pivot.band[0] = inverse;
            for (k, other) in (1..BAND).zip(below) {
                let factor = row.band[k] * inverse;
                (0..BAND - k).for_each(|j| other.band[j] -= factor * row.band[k + j]);
                other.subtract(&row, factor, closed);
            }
            if closed {
                corner
                    .iter_mut()
                    .zip(row.border)
                    .for_each(|(other, entry)| other.subtract(&row, entry * inverse, true));
            }
        }
        let mut last = [0.0; BORDER];
        if closed {
            for (i, k) in (0..BORDER).flat_map(|i| (i + 1..BORDER).map(move |k| (i, k))) {
                let row = corner[i];
                corner[k].subtract(&row, row.border[k] / row.border[i], true);
            }
            for (i, row) in corner.iter().enumerate().rev() {
                last[i] = (row.right - (i + 1..BORDER).map(|k| row.border[k] * last[k]).sum::<f64>()) / row.border[i];
            }
        }
        self.solution.clear();
        self.solution.resize(self.size + BAND, 0.0);
        for (i, row) in self.rows[..inner].iter().enumerate().rev() {
            let known = self.solution[i..].first_chunk_mut::<BAND>()?;
            let outer = (0..BORDER).map(|k| row.border[k] * last[k]).sum::<f64>();
            known[0] = (row.right - outer - (1..BAND).rev().map(|k| row.band[k] * known[k]).sum::<f64>()) * row.band[0];
        }
        self.solution[inner..inner + BORDER].copy_from_slice(&last);
        Some(&self.solution[..self.size]).filter(|solution| solution.iter().all(|x| x.is_finite()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closed_chain_of_differences_is_solved() {
        let (mut system, wanted) = (BandedSystem::default(), (0..20).map(|i| f64::from(i * i % 7)).collect::<Vec<_>>());
        system.reset(20, true);
        for (i, j) in (0..20).map(|i| (i, (i + 17) % 20)) {
            system.add_term(&[(i, 1.0), (j, -1.0)], wanted[j] - wanted[i], 1.0);
        }
        system.add_term(&[(3, 1.0)], -wanted[3], 1.0);
        assert!(system.solve().unwrap().iter().zip(&wanted).all(|(x, y)| (x - y).abs() < 1e-9));
    }
}
