//! A contour as TrueType's points, before they are integer, and the curves and lines that they draw.

use kurbo::{Point, Vec2};

use super::weights as w;
use crate::outline::quadratic::GlyfPoint;
use crate::outline::space::{Blend, Space};
use crate::outline::{Axis, Outline, Seg, is_smooth, previous};

#[derive(Clone, Copy, Default)]
pub(super) struct SplinePoint {
    pub at: Point,
    pub is_on_curve: bool,
    /// Whether it is on the curve, and the outline must not turn there.
    pub is_smooth: bool,
    /// The integer x and y that it must take.
    pub pins: [Option<i32>; 2],
    /// Whether knot removal must leave it.
    pub is_kept: bool,
    /// For an on-curve point of a variable glyph: the segment of the source that starts at it.
    pub node: Option<usize>,
    /// How far its curve bulged past its ends before any point moved.
    pub bulge: f64,
    /// How much of the bound its curves have used before it is rounded.
    pub slack: f64,
    /// The first sample of the band that lies beside its piece, or beyond.
    pub first_sample: usize,
}

impl SplinePoint {
    pub fn is_corner(&self) -> bool {
        self.is_on_curve && !self.is_smooth
    }

    /// Whether a refit must leave one of its coordinates. The proof between masters pairs a point with its node.
    pub fn is_held(&self, axis: Axis) -> bool {
        self.pins[axis as usize].is_some() || self.node.is_some()
    }

    /// Moves it along the axes on which it is free.
    pub fn shift(&mut self, step: Vec2) {
        let free = |axis: Axis| if self.is_held(axis) { 0.0 } else { axis.along(step) };
        self.at += Vec2::new(free(Axis::X), free(Axis::Y));
    }

    /// Whether the step to another point keeps one coordinate.
    pub fn is_aligned_with(&self, other: &Self, axis: Axis) -> bool {
        axis.along(other.at - self.at).abs() < w::SAME_PLACE
    }
}

/// The point at `index` between its two neighbours.
#[inline]
pub(super) fn triple<T>(ring: &[T], index: usize) -> [&T; 3] {
    // This is in the innermost loops, where a division would take longer than the rest.
    let before = index.checked_sub(1).unwrap_or(ring.len() - 1);
    [&ring[before], &ring[index], ring.get(index + 1).unwrap_or(&ring[0])]
}

/// The curve of an off-curve point, or the line from an on-curve point to the next.
#[derive(Clone, Copy)]
pub(super) struct Parabola {
    pub start: Point,
    linear: Vec2,
    square: Vec2,
    /// For a curve: the share of the point before it in its start, and of the point after it in its end.
    reaches: Option<[f64; 2]>,
}

impl Parabola {
    /// The piece that the middle point draws. An on-curve point before an off-curve one draws none.
    pub fn of([before, current, after]: [&SplinePoint; 3]) -> Option<Self> {
        if current.is_on_curve {
            let line = Self { start: current.at, linear: after.at - current.at, square: Vec2::ZERO, reaches: None };
            return after.is_on_curve.then_some(line);
        }
        let reaches = [before, after].map(|point| if point.is_on_curve { 1.0 } else { 0.5 });
        let (back, on) = ((before.at - current.at) * reaches[0], (after.at - current.at) * reaches[1]);
        Some(Self { start: current.at + back, linear: back * -2.0, square: back + on, reaches: Some(reaches) })
    }

    /// The piece at a location, from that of each master.
    pub fn blended<'a>(blend: &Blend, in_master: impl Fn(usize) -> &'a Self) -> Self {
        Self {
            start: blend.of(|master| in_master(master).start.to_vec2()).to_point(),
            linear: blend.of(|master| in_master(master).linear),
            square: blend.of(|master| in_master(master).square),
            reaches: in_master(0).reaches,
        }
    }

    #[inline]
    pub fn at(&self, t: f64) -> Point {
        self.start + (self.linear + self.square * t) * t
    }

    #[inline]
    pub fn velocity(&self, t: f64) -> Vec2 {
        self.linear + self.square * (2.0 * t)
    }

    pub fn acceleration(&self) -> Vec2 {
        self.square * 2.0
    }

    /// The arc length, to within a few percent.
    pub fn length(&self) -> f64 {
        (self.velocity(0.25).length() + self.velocity(0.75).length()) / 2.0
    }

    /// The share of each of its three points in the place at `t`.
    #[inline]
    pub fn shares(&self, t: f64) -> [f64; 3] {
        let Some([back, on]) = self.reaches else { return [0.0, 1.0 - t, t] };
        let (before, after) = (back * (1.0 - t) * (1.0 - t), on * t * t);
        [before, 1.0 - before - after, after]
    }

    /// The parameter of the place that is nearest to `p`, sought from `t`.
    #[inline]
    pub fn foot(&self, p: Point, mut t: f64) -> f64 {
        for _ in 0..w::FOOT_STEPS {
            // A curve whose handle has no length starts at no speed, which would stall the search or throw it far.
            let (before, velocity) = (t, self.velocity(t.clamp(w::FOOT_MARGIN, 1.0 - w::FOOT_MARGIN)));
            let step = (p - self.at(t)).dot(velocity) / (velocity.hypot2() + 1e-9);
            t = (t + if self.reaches.is_some() {
                step.clamp(-w::LONGEST_FOOT_STEP, w::LONGEST_FOOT_STEP)
            } else {
                step
            })
            .clamp(0.0, 1.0);
            if self.reaches.is_none() || (t - before).abs() < w::LAST_FOOT_STEP {
                break;
            }
        }
        t
    }
}

/// How far the middle point's curve would bulge past its ends along an axis, with these steps to it and from it.
#[inline]
pub(super) fn bulge([before, point, after]: [&SplinePoint; 3], u: Vec2, v: Vec2) -> f64 {
    let share = |other: &SplinePoint| if other.is_on_curve { 1.0 } else { 0.5 };
    let along = |out: f64, back: f64| {
        if point.is_on_curve || out * back >= 0.0 {
            return 0.0;
        }
        let (out, back) = (out.abs() * share(before), back.abs() * share(after));
        out.min(back).powi(2) / (out + back)
    };
    along(u.x, v.x).max(along(u.y, v.y))
}

/// How rough a join with these two steps is, squared. Up to 1 it shows as smooth.
#[inline]
pub(super) fn roughness(u: Vec2, v: Vec2, tolerance: f64) -> f64 {
    let (cross, dot) = (u.cross(v), u.dot(v));
    if cross.abs() >= w::CORNER_TANGENT * dot {
        return w::CORNER_ROUGHNESS;
    }
    let offset = w::SMOOTH_OFFSET * tolerance;
    cross * cross / ((u + v).hypot2() * offset * offset).max((dot * w::SMOOTH_TANGENT).powi(2))
}

/// The points of a contour in each master, in TrueType's direction. They follow a cubic within `limit`, and leave out
/// an on-curve point that lies midway between its neighbours.
pub(super) fn rings_following(contours: &[&[Seg]], space: &Space, limit: f64) -> Vec<Vec<SplinePoint>> {
    let (mut masters, mut stack, count) = (vec![vec![]; contours.len()], vec![], contours[0].len());
    let mut earlier_error = 0.0f64;
    for index in 0..count {
        stack.clear();
        stack.extend(contours.iter().map(|contour| contour[index]));
        let (controls, slack) = spline_for(&stack, space, limit);
        for ((ring, contour), seg) in masters.iter_mut().zip(contours).zip(&stack) {
            let is_smooth = is_smooth(contour[previous(index, count)].arriving(), seg.leaving());
            let start = SplinePoint { at: seg.start(), is_on_curve: true, is_smooth, ..SplinePoint::default() };
            ring.push(SplinePoint { slack: slack.max(earlier_error), node: Some(index), ..start });
            ring.extend((0..controls).map(|k| SplinePoint {
                at: control(seg, k, controls),
                slack,
                ..SplinePoint::default()
            }));
        }
        earlier_error = slack;
    }
    masters.iter_mut().for_each(|ring| ring[0].slack = ring[0].slack.max(earlier_error));
    drop_implied(&mut masters, space);
    for ring in &mut masters {
        ring.reverse();
        for index in 0..ring.len() {
            let points = triple(ring, index);
            ring[index].bulge = bulge(points, points[1].at - points[0].at, points[2].at - points[1].at);
        }
    }
    masters
}

/// The quadratic ring that follows a static contour within `limit`.
pub(super) fn ring_following(contour: &[Seg], limit: f64) -> Vec<SplinePoint> {
    let ring = rings_following(&[contour], &Space::new(vec![]), limit).swap_remove(0);
    // A handle of no length draws a line, and rounding could make it a loop.
    let without_idle_handle = |index: usize| {
        let [before, current, after] = triple(&ring, index);
        let lies_on = |other: &SplinePoint| {
            !current.is_on_curve && other.is_on_curve && current.at.distance(other.at) < w::SAME_PLACE
        };
        let Some(far) = lies_on(before).then_some(after).or(lies_on(after).then_some(before)) else {
            return Some(*current);
        };
        let end = SplinePoint { at: current.at.midpoint(far.at), is_on_curve: true, is_smooth: true, ..*current };
        (!far.is_on_curve).then_some(end)
    };
    let mut ring: Vec<SplinePoint> = (0..ring.len()).filter_map(without_idle_handle).collect();
    ring.iter_mut().for_each(|point| point.node = None);
    ring.dedup_by(|a, b| a.is_on_curve && b.is_on_curve && a.at.distance(b.at) < w::SAME_PLACE);
    ring
}

/// A static outline's own points, or quadratics within `limit` of its cubics, at the nearest integer places.
pub(super) fn rounded_contours(outline: &Outline, limit: f64) -> Vec<Vec<GlyfPoint>> {
    let rounded = |point: &SplinePoint| GlyfPoint::new(point.at, point.is_on_curve);
    outline.contours.iter().map(|contour| ring_following(contour, limit).iter().map(rounded).collect()).collect()
}

fn drop_implied(masters: &mut [Vec<SplinePoint>], space: &Space) {
    let is_stored = |&index: &usize| {
        let [before, current, after] = triple(&masters[0], index);
        let misses = masters.iter().map(|ring| triple(ring, index)).map(|[a, point, b]| a.at.midpoint(b.at) - point.at);
        !current.is_on_curve
            || before.is_on_curve
            || after.is_on_curve
            || space.longest(&Vec::from_iter(misses)) > w::STORED_PRECISION
    };
    let stored = Vec::from_iter((0..masters[0].len()).filter(is_stored));
    for ring in masters {
        *ring = stored.iter().map(|&index| ring[index]).collect();
    }
}

/// One of `count` off-curve points for a cubic. Each serves an equal part, and the outer two keep its directions.
fn control(seg: &Seg, index: usize, count: usize) -> Point {
    let part = seg.part(index as f64 / count as f64, (index + 1) as f64 / count as f64);
    let share = if count == 1 { 0.5 } else { index as f64 / (count - 1) as f64 };
    part.p[0].lerp(part.p[1], 1.5).lerp(part.p[3].lerp(part.p[2], 1.5), share)
}

/// The fewest off-curve points that follow a segment within `limit` in all masters, and a bound on their error.
fn spline_for(stack: &[Seg], space: &Space, limit: f64) -> (usize, f64) {
    let is_quadratic =
        |seg: &Seg| seg.p[0].lerp(seg.p[1], 1.5).distance(seg.p[3].lerp(seg.p[2], 1.5)) < w::STORED_PRECISION;
    if stack[0].is_line() || stack.iter().all(is_quadratic) {
        return (usize::from(!stack[0].is_line()), 0.0);
    }
    let mut count = 2;
    loop {
        let error = (0..count).map(|index| piece_error(stack, space, index, count)).fold(0.0, f64::max);
        let bulges = |index: usize| piece(&stack[0], index, count).bulge() > stack[0].bulge() + w::CONVERSION_BULGE;
        if (error <= limit && !(0..count).any(bulges)) || count == w::MOST_CONTROLS {
            return (count, error);
        }
        count += 1;
    }
}

/// The quadratic of one of those points.
fn piece(seg: &Seg, index: usize, count: usize) -> Seg {
    let handle = control(seg, index, count);
    let start = if index == 0 { seg.start() } else { handle.midpoint(control(seg, index - 1, count)) };
    let end = if index + 1 == count { seg.end() } else { handle.midpoint(control(seg, index + 1, count)) };
    Seg::quad(start, handle, end)
}

/// The difference between a piece and its part of the cubic is a cubic too, which lies within its control points.
fn piece_error(stack: &[Seg], space: &Space, index: usize, count: usize) -> f64 {
    let difference = |seg: &Seg| {
        let part = seg.part(index as f64 / count as f64, (index + 1) as f64 / count as f64);
        let piece = piece(seg, index, count);
        let raised = Seg::cubic(std::array::from_fn(|k| (piece.p[k] - part.p[k]).to_point()));
        [raised.part(0.0, 0.5).p, raised.part(0.5, 1.0).p]
    };
    let differences: Vec<[[Point; 4]; 2]> = stack.iter().map(difference).collect();
    let longest = |k: usize| {
        space.longest(&Vec::from_iter(differences.iter().map(|difference| difference[k / 4][k % 4].to_vec2())))
    };
    (0..8).map(longest).fold(0.0, f64::max)
}
