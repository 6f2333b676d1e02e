//! Whether a refitted outline still fills what its source filled.

use kurbo::Point;

use crate::outline::contact::{contacts, is_simple};
use crate::outline::flat::FlatOutline;
use crate::outline::nesting::surroundings;
use crate::outline::overlap::{MOST_CROSSINGS, Overlaps, PreparedOutline};
use crate::outline::{Outline, Seg, area};

/// Places where `result` has a new crossing, or a contour that collapsed, turned over or changed sides. Its contours
/// stand in the order of the source's. `error` is that of a flattened outline.
pub(crate) fn changed_topology(source: &PreparedOutline, result: &Outline, tolerance: f64, error: f64) -> Vec<Point> {
    let mut places = if is_simple(result) { vec![] } else { new_crossings(source, result, tolerance, error) };
    let sides = (!is_overlapping(source) && places.is_empty())
        .then(|| (surroundings(&source.outline, error), surroundings(result, error)));
    for (i, (before, after)) in source.outline.contours.iter().zip(&result.contours).enumerate() {
        let (old, new) = (area(before), area(after));
        let moved = sides.as_ref().is_some_and(|(old, new)| old[i] != new[i]);
        if after.is_empty() || moved || (old != 0.0 && new / old < 0.25) {
            places.extend(before.iter().map(Seg::start));
        }
    }
    places
}

fn is_overlapping(source: &PreparedOutline) -> bool {
    matches!(source.overlaps, Overlaps::Kept | Overlaps::Failed)
}

fn new_crossings(source: &PreparedOutline, result: &Outline, tolerance: f64, error: f64) -> Vec<Point> {
    // Contours that overlap may cross anywhere near their old crossing; a touch may only be rounded.
    let reach = if is_overlapping(source) { 3.0 * tolerance } else { tolerance.min(0.75) };
    let mut places = vec![];
    if source.crossings.len() < MOST_CROSSINGS {
        places = FlatOutline::new(result, error).crossings(MOST_CROSSINGS);
        places.retain(|p| source.crossings.iter().all(|old| old.distance(*p) > reach));
    }
    if places.is_empty() && !is_overlapping(source) {
        places = contacts(result);
        if !places.is_empty() {
            // Where the source only grazes itself, the place of the meeting is less sure.
            let known = [contacts(&source.outline), source.crossings.clone()].concat();
            places.retain(|p| known.iter().all(|old| old.distance(*p) > tolerance));
        }
    }
    places
}
