//! Breaks a very long run at some of its extrema.
//!
//! All the points of a run are polished and retried together, so its time grows faster than its length.

use kurbo::Vec2;

use super::run::{Cut, End};
use crate::fit::params::FitParams;
use crate::fit::weights::joint::{BREAK_WINDOW as WINDOW, LONGEST_RUN, SUMMIT_DEPTH, SUMMIT_WIDTH};
use crate::outline::Seg;

/// Adds cuts where those given, in rising order, leave too long a run.
pub(super) fn add(contour: &[Seg], cuts: &mut Vec<Cut>, params: &FitParams) {
    let count = contour.len();
    if count <= LONGEST_RUN {
        return;
    }
    let bounds: Vec<usize> = [0].into_iter().chain(cuts.iter().map(|cut| cut.index)).chain([count]).collect();
    for gap in bounds.windows(2).filter(|gap| gap[1] - gap[0] > LONGEST_RUN) {
        for from in (gap[0] + WINDOW..gap[1] - 2 * WINDOW).step_by(2 * WINDOW) {
            cuts.extend(
                summit(&contour[from..from + WINDOW], params).map(|cut| Cut { index: from + cut.index, ..cut }),
            );
        }
    }
    cuts.sort_by_key(|cut| cut.index);
}

/// The middle of an extremum that stands well above both ends of a chain, and is too blunt to be a corner.
fn summit(segs: &[Seg], params: &FitParams) -> Option<Cut> {
    [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)].into_iter().find_map(|(x, y)| {
        let up = Vec2::new(x, y);
        let height = |i: usize| up.dot(segs[i].start().to_vec2());
        let top = (0..segs.len()).max_by(|&a, &b| height(a).total_cmp(&height(b)))?;
        let is_below = |i: &usize| height(*i) < height(top) - params.tolerance;
        let (before, after) = ((0..top).rev().find(is_below)?, (top..segs.len()).find(is_below)?);
        let (a, b) = (segs[before].start(), segs[after].start());
        let off_centre = |i: usize| segs[i].start().distance(a.midpoint(b));
        let axis_aligned = (before..after).filter(|&i| height(i) > height(top) - SUMMIT_DEPTH * params.tolerance);
        let middle = axis_aligned.min_by(|&i, &k| off_centre(i).total_cmp(&off_centre(k)))?;
        let width = up.turn_90().dot(b - a);
        (width.abs() > SUMMIT_WIDTH * params.tolerance).then(|| Cut {
            index: middle,
            at: segs[middle].start(),
            end: End::Along(up.turn_90() * width.signum()),
        })
    })
}
