//! Thins the nodes of a dense contour at which fitted segments may end, which keeps the time in proportion to its size.
//!
//! Each knot is offered curves from all knots within one curve's reach, and a curve costs as much as it has samples.
//! So a stretch gets the same number of *stops* however many segments it has. Its samples all still count.

use std::ops::Range;

use kurbo::Point;

use crate::fit::weights::masters as w;
use crate::outline::Axis;

/// The stops among nodes at these `places`, rising from 0. `may_fit` tells whether one curve might fit some segments.
pub(super) fn choose(places: &[Point], may_fit: impl Fn(Range<usize>) -> bool) -> Vec<usize> {
    let (count, mut stops, mut start) = (places.len(), vec![], 0);
    while start < count {
        let mut stride = 1;
        let reach = |stride: usize| start + stride * w::STOPS_IN_CURVE;
        while count >= w::DENSE_CONTOUR && reach(2 * stride) <= count && may_fit(start..reach(2 * stride)) {
            stride *= 2;
        }
        stops.extend((start..reach(stride).min(count)).step_by(stride));
        start = reach(stride);
    }
    for index in 1..stops.len() {
        let (before, after) = (stops[index - 1], stops.get(index + 1).copied().unwrap_or(count));
        let is_within_stretch = before + 1 < stops[index] && stops[index] + 1 < after;
        if is_within_stretch
            && let Some(node) = Axis::BOTH.iter().find_map(|&axis| extremum(places, before..after, axis))
        {
            stops[index] = node;
        }
    }
    stops
}

/// The node between two others that lies furthest out along an axis, if it lies further than both. Of several, it is
/// the middle one.
fn extremum(places: &[Point], between: Range<usize>, axis: Axis) -> Option<usize> {
    [1.0, -1.0].into_iter().find_map(|sign: f64| {
        let height = |node: usize| sign * axis.of(places[node % places.len()]);
        let top = between.clone().map(height).fold(f64::MIN, f64::max);
        let highest: Vec<usize> = between.clone().filter(|&node| height(node) == top).collect();
        (top > height(between.start).max(height(between.end))).then(|| highest[highest.len() / 2])
    })
}

#[cfg(test)]
mod tests {
    use kurbo::Vec2;

    use super::*;

    #[test]
    fn a_circle_has_as_many_stops_however_dense_it_is_and_its_extrema_are_among_them() {
        for count in [1000, 10_000, 100_000] {
            let place = |node: usize| Vec2::from_angle(std::f64::consts::TAU * node as f64 / count as f64).to_point();
            let stops = choose(&Vec::from_iter((0..count).map(place)), |span| span.len() <= count / 4);
            assert!(stops.len() < 16 * w::STOPS_IN_CURVE, "{count}: {}", stops.len());
            assert!([1, 2, 3].iter().all(|quarter| stops.contains(&(quarter * count / 4))), "{count}");
        }
    }
}
