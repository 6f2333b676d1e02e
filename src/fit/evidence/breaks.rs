//! Breaks a very long run at some of its extrema.
//!
//! All the points of a run are polished and retried together, so its time grows faster than its length.

use std::borrow::Cow;

use kurbo::Vec2;

use super::run::{Cut, End};
use crate::fit::scale::Scale;
use crate::fit::weights::joint::{BREAK_WINDOW as WINDOW, LONG_EDGE, LONGEST_RUN, SUMMIT_DEPTH, SUMMIT_WIDTH};
use crate::outline::Seg;

/// Halves the short level sides of a contour that may be broken. A lattice makes the top of a bowl flat, and only
/// the middle of that flat is level in the design.
pub(super) fn halve_flats(contour: &mut Cow<[Seg]>, heat: &mut Cow<[u8]>, scale: &Scale) {
    if contour.len() <= LONGEST_RUN {
        return;
    }
    let (mut segs, mut heats) = (vec![], vec![]);
    for (seg, &own) in contour.iter().zip(heat.iter()) {
        if seg.is_level() && (2.0 * scale.cell..LONG_EDGE * scale.unit).contains(&seg.length()) {
            segs.extend([seg.part(0.0, 0.5), seg.part(0.5, 1.0)]);
        } else {
            segs.push(*seg);
        }
        heats.resize(segs.len(), own);
    }
    (*contour, *heat) = (segs.into(), heats.into());
}

/// Adds cuts where those given, in rising order, leave too long a run.
pub(super) fn add(contour: &[Seg], cuts: &mut Vec<Cut>, scale: &Scale) {
    let count = contour.len();
    if count <= LONGEST_RUN {
        return;
    }
    let bounds: Vec<usize> = [0].into_iter().chain(cuts.iter().map(|cut| cut.index)).chain([count]).collect();
    for gap in bounds.windows(2).filter(|gap| gap[1] - gap[0] > LONGEST_RUN) {
        for from in (gap[0] + WINDOW..gap[1] - 2 * WINDOW).step_by(2 * WINDOW) {
            cuts.extend(summit(&contour[from..from + WINDOW], scale).map(|cut| Cut { index: from + cut.index, ..cut }));
        }
    }
    cuts.sort_by_key(|cut| cut.index);
}

/// The middle of an extremum that stands well above both ends of a chain, and is too blunt to be a corner.
fn summit(segs: &[Seg], scale: &Scale) -> Option<Cut> {
    [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)].into_iter().find_map(|(x, y)| {
        let up = Vec2::new(x, y);
        let height = |i: usize| up.dot(segs[i].start().to_vec2());
        let top = (0..segs.len()).max_by(|&a, &b| height(a).total_cmp(&height(b)))?;
        let is_below = |i: &usize| height(*i) < height(top) - scale.tolerance;
        let (before, after) = ((0..top).rev().find(is_below)?, (top..segs.len()).find(is_below)?);
        let (a, b) = (segs[before].start(), segs[after].start());
        let off_centre = |i: usize| segs[i].start().distance(a.midpoint(b));
        let level = (before..after).filter(|&i| height(i) > height(top) - SUMMIT_DEPTH * scale.tolerance);
        let middle = level.min_by(|&i, &k| off_centre(i).total_cmp(&off_centre(k)))?;
        let width = up.turn_90().dot(b - a);
        (width.abs() > SUMMIT_WIDTH * scale.tolerance).then(|| Cut {
            index: middle,
            at: segs[middle].start(),
            end: End::Along(up.turn_90() * width.signum()),
        })
    })
}
