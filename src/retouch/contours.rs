//! Finds and removes whole contours.

use kurbo::Point;

use super::record::SAME_SHAPE;
use super::stretch::{REACH, farthest, nearest};
use crate::outline::flat::FlatOutline;
use crate::outline::{Outline, Seg, area, bounds, hull};

/// Font units. A flattened outline serves here only to tell inside from outside.
const FLATTENING_ERROR: f64 = 0.1;

/// The nearest of the contours that pass by a place or lie round it.
pub(super) fn find(outline: &Outline, at: Point, unit: f64) -> Result<usize, String> {
    let reach = REACH * unit;
    let gaps = outline.contours.iter().enumerate().map(|(index, contour)| (nearest(contour, at).gap, index));
    let surrounds = |index: usize| bounds(&outline.contours[index]).is_some_and(|rect| rect.contains(at));
    let found = gaps.filter(|&(gap, index)| gap <= reach || surrounds(index)).min_by(|(a, _), (b, _)| a.total_cmp(b));
    let missing = || format!("[{}, {}] lies more than {reach:.0} units outside every contour", at.x, at.y);
    found.map(|(_, index)| index).ok_or_else(missing)
}

/// The contour that another fit has in the place of `was`. The next fit may have no pinhole, and then its neighbour
/// must not be taken for it.
pub(super) fn recorded(outline: &Outline, was: &[Seg], unit: f64) -> Option<usize> {
    let alike = outline.contours.iter().enumerate().filter(|(_, contour)| area(contour) * area(was) > 0.0);
    let gaps = alike.map(|(index, contour)| (farthest(was, contour).max(farthest(contour, was)), index));
    gaps.filter(|&(gap, _)| gap <= SAME_SHAPE * unit).min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, index)| index)
}

fn lies_in(inner: &[Seg], outer: &[Seg]) -> bool {
    hull(outer).contains_rect(bounds(inner).unwrap_or_default())
        && area(inner).abs() < area(outer).abs()
        && FlatOutline::of_chain(outer, FLATTENING_ERROR).winding(inner[0].eval(0.5)) != 0
}

/// Removes a contour with its counters, which would else turn to ink, or a counter with the ink that it holds.
pub(super) fn remove(outline: &mut Outline, index: usize) {
    let gone = outline.contours.remove(index);
    let within = Vec::from_iter(outline.contours.iter().filter(|contour| lies_in(contour, &gone)).cloned());
    let is_hole = area(&gone) < 0.0;
    let is_own_counter = |contour: &[Seg]| area(contour) < 0.0 && !within.iter().any(|other| lies_in(contour, other));
    outline.contours.retain(|contour| !(within.contains(contour) && (is_hole || is_own_counter(contour))));
}
