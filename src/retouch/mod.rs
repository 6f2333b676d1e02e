//! Three families of curves with which a designer can mend an outline without touching a handle.
//!
//! Each module implements one paper and stands alone. The `retouch` command puts them to work on glyphs.

pub(crate) mod assembly;
mod bracket;
mod contours;
mod curves;
pub(crate) mod edits;
mod graft;
pub mod log_aesthetic;
pub mod multiple_polynomial;
mod near_twins;
mod operations;
mod points;
mod record;
mod round;
mod stretch;
pub(crate) mod syntax;
pub mod tension;
mod twins;

pub(crate) use graft::PartWithFlanks;
use kurbo::Point;
pub(crate) use near_twins::NearTwins;
pub(crate) use operations::{Retouched, Retoucher};
pub(crate) use record::ContourChange;
pub(crate) use twins::Pattern;

/// A Bézier curve of any degree, by its control points.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezier(pub Vec<Point>);

impl Bezier {
    /// The point at `t`, from 0 to 1. A curve without points is at the origin.
    pub fn eval(&self, t: f64) -> Point {
        let mut points = self.0.clone();
        for count in (1..points.len()).rev() {
            (0..count).for_each(|i| points[i] = points[i].lerp(points[i + 1], t));
        }
        points.first().copied().unwrap_or_default()
    }

    fn derivative(&self) -> Self {
        Self(self.0.windows(2).map(|pair| ((pair[1] - pair[0]) * (self.0.len() - 1) as f64).to_point()).collect())
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product()
}

/// Solves a linear system, whose rows end with their right-hand sides, by Gauss–Jordan elimination.
fn solve(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let size = rows.len();
    for column in 0..size {
        let best = (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows.swap(column, best);
        let pivot: Vec<f64> = rows[column].iter().map(|value| value / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        rows[column] = pivot;
    }
    rows.iter().map(|row| Some(row[size]).filter(|value| value.is_finite())).collect()
}
