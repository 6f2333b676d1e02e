//! Whether a refitted outline still fills what its source filled.

use kurbo::Point;

use super::contact::contacts;
use crate::outline::overlap::{MOST_CROSSINGS, Overlaps, Prepared};
use crate::outline::trace::Trace;
use crate::outline::{Outline, Seg, area};

/// Places where `result` has a new crossing, or a contour that collapsed, turned over or changed sides.
/// Its contours stand in the order of the source's.
pub(crate) fn changed_topology(source: &Prepared, result: &Outline, trace: &Trace, tolerance: f64) -> Vec<Point> {
    // Contours that overlap may cross anywhere near their old crossing; a touch may only be rounded.
    let overlapping = matches!(source.overlaps, Overlaps::Kept | Overlaps::Failed);
    let reach = if overlapping { 3.0 * tolerance } else { tolerance.min(0.75) };
    let mut places = vec![];
    if source.crossings.len() < MOST_CROSSINGS {
        places = trace.crossings(MOST_CROSSINGS);
        places.retain(|p| source.crossings.iter().all(|old| old.distance(*p) > reach));
    }
    if places.is_empty() && !overlapping {
        places = contacts(result);
        if !places.is_empty() {
            // Where the source only grazes itself, the place of the meeting is less sure.
            let known = [contacts(&source.outline), source.crossings.clone()].concat();
            places.retain(|p| known.iter().all(|old| old.distance(*p) > tolerance));
        }
    }
    let sides = (!overlapping && places.is_empty()).then(|| (source.trace.surroundings(), trace.surroundings()));
    for (i, (before, after)) in source.outline.contours.iter().zip(&result.contours).enumerate() {
        let (old, new) = (area(before), area(after));
        let moved = sides.as_ref().is_some_and(|(old, new)| old[i] != new[i]);
        if after.is_empty() || moved || (old != 0.0 && new / old < 0.25) {
            places.extend(before.iter().map(Seg::start));
        }
    }
    places
}
