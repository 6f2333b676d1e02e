//! The corners of a staircase that every good fit has.

use kurbo::{Point, Vec2};

use super::prediction::Side;
use super::{pinches, weights as w};
use crate::outline::{Seg, area, previous, unit};

pub(super) fn outwards(seg: &Seg) -> Vec2 {
    -unit(seg.chord()).turn_90()
}

/// One corner of a blunt end, if a side is the tip of a slit or of a stroke. Its flanks would meet too early or too
/// late to keep the bound. `end` is 0 for the side's start and 1 for its end.
fn blunt_end(contour: &[Seg], sides: &[Side], tip: usize, end: f64, pixel: f64) -> Option<Point> {
    let (before, after) = (previous(tip, contour.len()), (tip + 1) % contour.len());
    let turns_back = contour[before].chord().dot(contour[after].chord()) < 0.0;
    let has_corner = sides[tip].predictions[0].corner + sides[after].predictions[0].corner > w::TIP_CORNER;
    let inwards = unit(contour[tip].chord()) * (1.0 - 2.0 * end) + unit(contour[after].chord());
    let is_tip = turns_back && has_corner && sides[tip].predictions.len() <= w::WIDEST_TIP;
    is_tip.then(|| contour[tip].eval(end) + inwards * (w::TIP_INSET * pixel))
}

/// The place of the corner between two sides, if every good fit has it: at a seam, on a dot, or where it is square
/// beyond doubt. After a failure, so has a likely one beside a pinch, which crosses its twin if either overshoots.
pub(super) fn sure_corner(contour: &[Seg], sides: &[Side], index: usize, retry_level: u8, pixel: f64) -> Option<Point> {
    let before = previous(index, contour.len());
    if sides[before].is_seam || sides[index].is_seam {
        return Some(contour[index].start());
    }
    if sides[index].starts_at_pinch {
        let aside = pinches::aside(contour[before].chord(), contour[index].chord()) * w::CORNER_BESIDE_PINCH * pixel;
        let is_likely = sides[index].predictions[0].corner > w::PINCHED_CORNER;
        return (retry_level > 0 && is_likely).then(|| contour[index].start() + aside);
    }
    if retry_level > 0 {
        let blunt = |tip: usize, end: f64| blunt_end(contour, sides, tip, end, pixel);
        if let Some(corner) = blunt(index, 0.0).or_else(|| blunt(before, 1.0)) {
            return Some(corner);
        }
    }
    let (last, first) = (sides[before].predictions.last()?, sides[index].predictions.first()?);
    let is_square = contour[before].chord().dot(contour[index].chord()) == 0.0
        && last.axis_aligned.min(first.axis_aligned) > w::SURELY_AXIS_ALIGNED;
    let shift = |side: usize| outwards(&contour[side]) * (sides[side].axis_aligned_offset * pixel).round();
    let is_dot =
        contour.len() == 4 && area(contour) > 0.0 && sides.iter().any(|side| side.predictions.len() <= w::LARGEST_DOT);
    if is_dot {
        return Some(contour[index].start());
    }
    (is_square && first.corner > w::SURE_CORNER).then(|| contour[index].start() + shift(before) + shift(index))
}
