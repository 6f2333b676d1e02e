//! Sparse weighted least squares.

/// Conjugate gradients end far sooner, as few unknowns are tied to many others.
const MOST_STEPS: usize = 400;

/// An observation: a sum of unknowns, each with its factor, has a value.
pub(super) struct Equation {
    pub terms: Vec<(usize, f64)>,
    pub value: f64,
    /// The standard deviation of that value.
    pub deviation: f64,
}

impl Equation {
    fn sum(&self, unknowns: &[f64]) -> f64 {
        self.terms.iter().map(|&(index, factor)| factor * unknowns[index]).sum()
    }

    /// What was observed, less what the unknowns give.
    pub fn residual(&self, unknowns: &[f64]) -> f64 {
        self.value - self.sum(unknowns)
    }
}

/// Improves the `unknowns` by conjugate gradients on the normal equations, with their diagonal as the preconditioner.
/// An equation counts less the further they miss it at the start, as Student's t has it, so repeated calls are robust.
pub(super) fn solve(equations: &[Equation], unknowns: &mut [f64], is_robust: bool) {
    let weight = |equation: &Equation| {
        let miss = if is_robust { equation.residual(unknowns) } else { 0.0 };
        1.0 / (equation.deviation.powi(2) + 0.25 * miss * miss)
    };
    let (weights, count) = (Vec::from_iter(equations.iter().map(weight)), unknowns.len());
    let gather = |amount: &dyn Fn(&Equation) -> f64, power: i32| {
        let mut sums = vec![0.0; count];
        for (equation, weight) in equations.iter().zip(&weights) {
            let amount = weight * amount(equation);
            equation.terms.iter().for_each(|&(index, factor)| sums[index] += factor.powi(power) * amount);
        }
        sums
    };
    let dot = |one: &[f64], two: &[f64]| one.iter().zip(two).map(|(a, b)| a * b).sum::<f64>();
    let diagonal = gather(&|_| 1.0, 2);
    let mut residual = gather(&|equation| equation.residual(unknowns), 1);
    let (mut direction, mut last_size) = (vec![0.0; count], f64::INFINITY);
    for _ in 0..MOST_STEPS {
        let scaled =
            Vec::from_iter(residual.iter().zip(&diagonal).map(|(residual, scale)| residual / scale.max(1e-12)));
        let size = dot(&residual, &scaled);
        if size < 1e-5 {
            break;
        }
        direction.iter_mut().zip(&scaled).for_each(|(old, new)| *old = new + size / last_size * *old);
        let change = gather(&|equation| equation.sum(&direction), 1);
        let length = size / dot(&direction, &change);
        unknowns.iter_mut().zip(&direction).for_each(|(unknown, direction)| *unknown += length * direction);
        residual.iter_mut().zip(&change).for_each(|(residual, change)| *residual -= length * change);
        last_size = size;
    }
}
