//! How badly a glyph needs mending.

use crate::anatomy::Joined;
use crate::checks::check::Check;
use crate::outline::{Contour, Outline};

/// Thousandths of the em. A fit has shorter segments where it found no sense in the pixels; serifs have longer tips.
const STRAY_SEGMENT: f64 = 20.0;
/// Stray segments are no fault that an audit could prove, so they count as the least of those.
const STRAY_WEIGHT: f64 = 1.0;
/// The font's largest error counts for less than any finding, as it keeps the bound.
const ERROR_WEIGHT: f64 = 0.9;
/// More findings of one kind add nothing, so that a glyph cannot outrank a worse fault by their number.
const MOST_COUNTED: usize = 4;

/// The faults in ranks, by the size at which a reader sees them. A rank outweighs [`MOST_COUNTED`] of the next.
fn weight(check: Check) -> f64 {
    match check {
        // It lies on the source, so it has no error at all, and it is the worst of all: it outweighs the rest together.
        Check::Staircase => 1000.0,
        Check::Crossing | Check::WrongDirection | Check::Pinhole | Check::Pinch | Check::Spike => 25.0,
        Check::Kink | Check::BadHandle | Check::UnevenCurvature | Check::UnevenStem | Check::UnevenPart => 5.0,
        _ => 1.0,
    }
}

fn strays(contour: &Contour, unit: f64) -> usize {
    // A short curve that is smooth at both ends leads from a diagonal to an extremum, and is needed.
    let is_needed =
        |index: usize| !contour[index].is_line() && contour.is_smooth(index) && contour.is_smooth(index + 1);
    (0..contour.len()).filter(|&index| contour[index].length() < STRAY_SEGMENT * unit && !is_needed(index)).count()
}

#[derive(Clone, Default)]
pub(super) struct MendingNeed {
    weight: f64,
    /// The weightiest fault, in a word or two.
    pub reason: Option<&'static str>,
    pub findings: usize,
    /// The distance from the source, in thousandths of the em.
    pub error: f64,
}

impl MendingNeed {
    /// The findings come sorted by their checks.
    pub fn new(findings: &[Check], outline: &Outline, error: f64, unit: f64) -> Self {
        let strays = outline.contours.iter().map(|contour| strays(contour, unit)).sum::<usize>();
        let weigh = |same: &[Check]| (weight(same[0]) * same.len().min(MOST_COUNTED) as f64, same[0].name());
        let mut faults = Vec::from_iter(findings.chunk_by(|a, b| a == b).map(weigh));
        faults.extend((strays > 0).then(|| (STRAY_WEIGHT * strays.min(MOST_COUNTED) as f64, "stray points")));
        let reason = faults.iter().rev().max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|&(_, name)| name);
        Self { weight: faults.iter().map(|&(weight, _)| weight).sum(), reason, findings: findings.len(), error }
    }

    /// Larger for a glyph that should be mended sooner.
    pub fn urgency(&self, largest_error: f64) -> f64 {
        self.weight + if largest_error > 0.0 { ERROR_WEIGHT * (self.error / largest_error).min(1.0) } else { 0.0 }
    }
}
