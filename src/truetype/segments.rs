//! Pins the points that renderers and shapers read: the autohinter's segments, the extrema, and the box.
//!
//! FreeType's autohinter finds *segments*, which are runs of nearly horizontal steps between points, on the curve or
//! off it. It pairs them into stems and moves those onto the pixel grid. A segment that moves by one font unit may be
//! rounded to another pixel, and one that is lost takes the bottom off a bowl.

use std::ops::RangeInclusive;

use kurbo::{Rect, Vec2};

use super::goal::Price;
use super::params::{Keep, SearchParams};
use super::pins::Pins;
use super::spline::{SplinePoint, triple};
use super::weights as w;
use crate::font::rescale::whole;
use crate::outline::Axis;

/// Whether the autohinter reads a step as horizontal.
#[inline]
pub(super) fn is_horizontal(step: Vec2) -> bool {
    step.x.abs() > w::SEGMENT_SLOPE * step.y.abs()
}

/// Whether it is so short that the autohinter adds it to the next. `unit` is a thousandth of the em.
#[inline]
pub(super) fn is_near(step: Vec2, unit: f64) -> bool {
    step.x.abs() + step.y.abs() < w::NEAR_STEP * unit
}

/// Pins the rings of a glyph, and gives its box. That is the `wanted` one, as far as the bound allows.
pub(super) fn pin_glyph(
    rings: &mut [Vec<SplinePoint>],
    pins: &Pins,
    params: &SearchParams,
    keep: Keep,
    wanted: Option<Rect>,
) -> Rect {
    for ring in rings.iter_mut() {
        pins.apply(ring);
        pin_extrema(ring);
        if keep >= Keep::Heights {
            pin_segments(ring, params.bound.unit, keep);
        }
        if params.price == Price::Points {
            pin_nodes(ring);
        }
    }
    pin_box(rings, wanted, w::BOX_SHARE * params.limit())
}

/// Keeps each corner and each end of a line, and pins the corners.
fn pin_nodes(ring: &mut [SplinePoint]) {
    for index in 0..ring.len() {
        let [before, current, after] = triple(ring, index);
        if current.is_corner() {
            Axis::BOTH.into_iter().for_each(|axis| pin(&mut ring[index], axis));
        } else if !current.is_on_curve || !(before.is_on_curve || after.is_on_curve) {
            continue;
        }
        ring[index].is_kept = true;
    }
}

fn pin(point: &mut SplinePoint, axis: Axis) {
    point.pins[axis as usize].get_or_insert(whole(axis.of(point.at)));
}

/// The segments of a ring that keep one coordinate, each as the indices of its points. They may run past the ring's
/// end.
fn segments(ring: &[SplinePoint], axis: Axis, unit: f64) -> Vec<RangeInclusive<usize>> {
    let step = |from: usize, to: usize| ring[to % ring.len()].at - ring[from % ring.len()].at;
    let first = (1..=ring.len()).find(|&index| !is_near(step(index - 1, index), 2.0 * unit)).unwrap_or(0);
    let (mut start, mut found) = (first, Vec::<RangeInclusive<usize>>::new());
    for end in first + 1..=first + ring.len() {
        let chord = step(start, end);
        if is_near(chord, unit) {
            continue;
        }
        if is_horizontal(if axis == Axis::Y { chord } else { chord.turn_90() }) {
            let continued = found.pop_if(|last| *last.end() == start);
            found.push(continued.map_or(start, |last| *last.start())..=end);
        }
        start = end;
    }
    found
}

fn pin_segments(ring: &mut [SplinePoint], unit: f64, keep: Keep) {
    let count = ring.len();
    for index in segments(ring, Axis::Y, unit).into_iter().flatten() {
        pin(&mut ring[index % count], Axis::Y);
    }
    if keep >= Keep::Segments {
        for index in Axis::BOTH.map(|axis| segments(ring, axis, unit)).into_iter().flatten().flatten() {
            Axis::BOTH.into_iter().for_each(|axis| pin(&mut ring[index % count], axis));
            ring[index % count].is_kept = true;
        }
    }
}

/// Whether the order of a glyph's points matters. The autohinter makes one edge of segments that run one way at nearly
/// one height, and puts it at the height of the first.
fn is_order_read(rings: &[Vec<SplinePoint>], unit: f64) -> bool {
    let mut heights = vec![];
    for ring in rings {
        for segment in segments(ring, Axis::Y, unit) {
            let [from, to] = [segment.start(), segment.end()].map(|index| ring[index % ring.len()].at);
            heights.push((to.x > from.x, from.y.midpoint(to.y)));
        }
    }
    heights.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let are_merged = |pair: &[(bool, f64)]| {
        pair[0].0 == pair[1].0 && (w::SAME_PLACE..w::EDGE_REACH * unit).contains(&(pair[1].1 - pair[0].1))
    };
    heights.windows(2).any(are_merged)
}

/// Pins each axis-aligned tangent of a curve, so that its extremum stays a point.
fn pin_extrema(ring: &mut [SplinePoint]) {
    for index in 0..ring.len() {
        let next = (index + 1) % ring.len();
        let (current, after) = (ring[index], ring[next]);
        for axis in Axis::BOTH {
            if !current.is_corner() && !after.is_corner() && current.is_aligned_with(&after, axis) {
                pin(&mut ring[index], axis);
                pin(&mut ring[next], axis);
            }
        }
    }
}

/// The box of all points, on the curve or off it, which is what `glyf` stores.
fn control_box<'a>(points: impl Iterator<Item = &'a SplinePoint>) -> Rect {
    let boxes = points.map(|point| Rect::from_points(point.at, point.at));
    boxes.reduce(|a, b| a.union(b)).unwrap_or_default()
}

/// Pins the outermost points of a glyph, and gives the box that they then make. With a `wanted` box, they take its
/// sides if those lie within `reach`.
fn pin_box(rings: &mut [Vec<SplinePoint>], wanted: Option<Rect>, reach: f64) -> Rect {
    let sides = |rect: Rect| [rect.x0, rect.y0, rect.x1, rect.y1];
    let bounds = control_box(rings.iter().flatten());
    let (mut pinned, wanted) = (sides(bounds), sides(wanted.unwrap_or(bounds)));
    for (side, outermost) in sides(bounds).into_iter().enumerate() {
        let axis = Axis::BOTH[side % 2];
        let target = if (wanted[side] - outermost).abs() <= reach { wanted[side] } else { outermost };
        for point in rings.iter_mut().flatten().filter(|point| (axis.of(point.at) - outermost).abs() < w::SAME_PLACE) {
            pinned[side] = (*point.pins[axis as usize].get_or_insert(whole(target))).into();
        }
    }
    Rect::new(pinned[0], pinned[1], pinned[2], pinned[3])
}

/// Whether the contours of a static glyph keep their order and their starts.
pub(super) fn keeps_order(rings: &[Vec<SplinePoint>], params: &SearchParams, keep: Keep) -> bool {
    match keep {
        // The CJK autohinter finds so many segments that some are always merged.
        Keep::Extrema => params.is_autohinted || params.price == Price::Points,
        Keep::Heights => is_order_read(rings, params.bound.unit),
        Keep::Order | Keep::Segments | Keep::Points => true,
    }
}
