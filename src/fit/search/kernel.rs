//! Fits eight cubics at once, one in each vector lane. They share their end knot and differ in their start.
//!
//! The unknowns are each handle's length and its offset across its expected direction. Gauss–Newton steps
//! minimise the distance along the normal. Only exactly rounded operations are used, and none is fused, so
//! every instruction set gives the same bits.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use kurbo::{Point, Vec2};

use crate::fit::evidence::{Knot, Sample};
use crate::fit::weights::search as w;

pub(super) const LANES: usize = 8;

/// A sample in single precision.
#[derive(Clone, Copy)]
pub(super) struct SampleF32 {
    at: [f32; 2],
    lift: [f32; 2],
    gate: [f32; 2],
    weight: f32,
    limit: f32,
    arc: f32,
}

pub(super) fn narrow(v: Vec2) -> [f32; 2] {
    [v.x as f32, v.y as f32]
}

impl From<&Sample> for SampleF32 {
    fn from(sample: &Sample) -> Self {
        let (at, lift, gate) = (narrow(sample.at.to_vec2()), narrow(sample.aim - sample.at), narrow(sample.gate));
        Self { at, lift, gate, weight: sample.weight as f32, limit: sample.search_limit as f32, arc: sample.arc as f32 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Start {
    /// The first probe after it, and its own arc.
    pub probe: usize,
    pub arc: f64,
    pub at: Point,
    pub direction: Vec2,
    pub stiffness: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Curve {
    /// From the start to its handle, and from the other handle to the end.
    pub handles: [Vec2; 2],
    /// The weighted squared error, with the cost of leaving the expected directions and lengths.
    pub cost: f64,
    /// The largest distance of a sample, as a share of its limit.
    pub excess: f64,
    /// What it would cost to turn the end by a squared radian.
    pub stiffness: f64,
}

/// Handle lengths as shares of the chord, close to those of an ellipse with these end directions.
#[inline(always)]
pub(crate) fn fair_handles(chord: Vec2, from: Vec2, to: Vec2) -> [f64; 2] {
    let (first, second) = (chord.cross(from).abs() + w::LEAN_FLOOR, chord.cross(to).abs() + w::LEAN_FLOOR);
    let both = 4.0 / (3.0 + 1.5 * (chord.dot(from) + chord.dot(to)).max(0.0));
    let share = (second / (first + second)).clamp(w::LEAST_HANDLE_SHARE, 1.0 - w::LEAST_HANDLE_SHARE);
    [both * share, both * (1.0 - share)]
}

/// `probes` stops before the end, which lies at the arc `end_arc`. `scratch` holds the probes' parameters.
pub(super) fn fit(
    probes: &[SampleF32],
    starts: &[Start],
    end: &Knot,
    end_arc: f64,
    scratch: &mut Vec<[f32; LANES]>,
) -> [Curve; LANES] {
    dispatch!(Level::new(), simd => fit_with(simd, probes, starts, end, end_arc, scratch))
}

#[derive(Clone, Copy)]
struct PointLanes<S: Simd> {
    x: f32x8<S>,
    y: f32x8<S>,
}

#[inline(always)]
fn pair<S: Simd>(x: f32x8<S>, y: f32x8<S>) -> PointLanes<S> {
    PointLanes { x, y }
}

impl<S: Simd> PointLanes<S> {
    #[inline(always)]
    fn splat(simd: S, [x, y]: [f32; 2]) -> Self {
        pair(f32x8::splat(simd, x), f32x8::splat(simd, y))
    }

    #[inline(always)]
    fn dot(self, other: Self) -> f32x8<S> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    fn cross(self, other: Self) -> f32x8<S> {
        self.x * other.y - self.y * other.x
    }

    /// `along` times this, plus `across` times this turned left.
    #[inline(always)]
    fn frame(self, along: f32x8<S>, across: f32x8<S>) -> Self {
        pair(self.x * along - self.y * across, self.y * along + self.x * across)
    }
}

/// Cubics in the power basis.
struct Cubics<S: Simd> {
    terms: [PointLanes<S>; 4],
}

impl<S: Simd> Cubics<S> {
    #[inline(always)]
    fn new(start: PointLanes<S>, chord: PointLanes<S>, u: PointLanes<S>, v: PointLanes<S>) -> Self {
        let square = pair((chord.x - u.x - u.x - v.x) * 3.0, (chord.y - u.y - u.y - v.y) * 3.0);
        let cube = pair((u.x + v.x) * 3.0 - chord.x * 2.0, (u.y + v.y) * 3.0 - chord.y * 2.0);
        Self { terms: [start, pair(u.x * 3.0, u.y * 3.0), square, cube] }
    }

    /// The vector from `p` to the curve, and the velocity.
    #[inline(always)]
    fn at(&self, t: f32x8<S>, p: PointLanes<S>) -> (PointLanes<S>, PointLanes<S>) {
        let [a, b, c, d] = self.terms;
        let (top, inner) = (pair(d.x * t, d.y * t), pair(c.x + d.x * t, c.y + d.y * t));
        let middle = pair(b.x + inner.x * t, b.y + inner.y * t);
        let velocity = pair(middle.x + (inner.x + top.x) * t, middle.y + (inner.y + top.y) * t);
        (pair(a.x - p.x + middle.x * t, a.y - p.y + middle.y * t), velocity)
    }

    /// Moves each parameter towards the foot of its probe. As a loop of its own, its divisions overlap.
    #[inline(always)]
    fn project_all(&self, probes: &[SampleF32], parameters: &mut [[f32; LANES]]) {
        let simd = self.terms[0].x.simd;
        for (probe, slot) in probes.iter().zip(parameters) {
            let t = f32x8::from_slice(simd, slot);
            let (away, velocity) = self.at(t, PointLanes::splat(simd, probe.at));
            *slot = limited(t - away.dot(velocity) / (velocity.dot(velocity) + 1e-9), 0.0, 1.0).into();
        }
    }
}

/// A clamp that treats a NaN alike on every instruction set.
#[inline(always)]
fn limited<S: Simd>(x: f32x8<S>, low: f32, high: f32) -> f32x8<S> {
    let low = x.simd_gt(low).select(x, f32x8::splat(x.simd, low));
    low.simd_lt(high).select(low, f32x8::splat(x.simd, high))
}

#[inline(always)]
fn narrowed<S: Simd>(simd: S, values: &[f64; LANES]) -> f32x8<S> {
    let mut narrow = [0.0; LANES];
    for (narrow, &value) in narrow.iter_mut().zip(values) {
        *narrow = value as f32;
    }
    f32x8::from_slice(simd, &narrow)
}

#[inline(always)]
fn fit_with<S: Simd>(
    simd: S,
    probes: &[SampleF32],
    starts: &[Start],
    end: &Knot,
    end_arc: f64,
    scratch: &mut Vec<[f32; LANES]>,
) -> [Curve; LANES] {
    // Spare lanes repeat the first.
    let mut wide = [[0.0; LANES]; 7];
    for lane in 0..LANES {
        let Start { probe, arc, at, direction, stiffness } = starts[if lane < starts.len() { lane } else { 0 }];
        let values = [at.x, at.y, direction.x, direction.y, stiffness, f64::from(probe as i32) - 0.5, arc];
        for (value, row) in values.into_iter().zip(&mut wide) {
            row[lane] = value;
        }
    }
    // The compiler turns this loop into vectors too.
    let mut lengths = [[0.0; LANES]; 3];
    for lane in 0..LANES {
        let chord = end.at - Point::new(wide[0][lane], wide[1][lane]);
        let length = chord.length().max(1e-3);
        let [a, b] = fair_handles(chord / length, Vec2::new(wide[2][lane], wide[3][lane]), end.arrive);
        (lengths[0][lane], lengths[1][lane], lengths[2][lane]) = (a * length, b * length, length);
    }
    let load = |row: usize| narrowed(simd, &wide[row]);
    let (origin, u, v) = (pair(load(0), load(1)), pair(load(2), load(3)), PointLanes::splat(simd, narrow(end.arrive)));
    let (start_stiffness, after, from_arc) = (load(4), load(5), load(6));
    let (fair, length) = ([narrowed(simd, &lengths[0]), narrowed(simd, &lengths[1])], narrowed(simd, &lengths[2]));
    let chord = pair(-origin.x + end.at.x as f32, -origin.y + end.at.y as f32);
    let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
    let fairness = one * w::FAIRNESS as f32 / (length * length);

    let first = starts.iter().map(|start| start.probe).min().unwrap_or(0);
    let (inner, per_arc) = (&probes[first..], one / (-from_arc + end_arc as f32));
    scratch.clear();
    for probe in inner {
        scratch.push(limited((-from_arc + probe.arc) * per_arc, 0.0, 1.0).into());
    }

    // The two lengths, then the two offsets.
    let mut x = [fair[0], fair[1], zero, zero];
    let (mut pivot, mut priors) = (zero, [zero; 4]);
    for _ in 0..w::PASSES {
        let cubics = Cubics::new(origin, chord, u.frame(x[0], x[2]), v.frame(x[1], x[3]));
        priors = [fairness, fairness, start_stiffness / (x[0] * x[0]), one * end.stiffness as f32 / (x[1] * x[1])];
        let (mut matrix, mut right) = ([[zero; 4]; 4], [zero; 4]);
        for k in 0..4 {
            matrix[k][k] = priors[k];
            right[k] = priors[k] * ([fair[0], fair[1], zero, zero][k] - x[k]);
        }
        cubics.project_all(inner, scratch);
        for (index, (probe, slot)) in inner.iter().zip(scratch.iter()).enumerate() {
            let t = f32x8::from_slice(simd, slot);
            let (away, velocity) =
                cubics.at(t, PointLanes::splat(simd, [probe.at[0] + probe.lift[0], probe.at[1] + probe.lift[1]]));
            // The normal is left at the velocity's length, which the weight makes up for.
            let weight = after
                .simd_lt((first + index) as f32)
                .select(one * probe.weight / (velocity.dot(velocity) + 1e-9), zero);
            let both = t * (one - t) * 3.0;
            let (b1, b2) = (both * (one - t), -both * t);
            let row = [b1 * velocity.cross(u), b2 * velocity.cross(v), b1 * velocity.dot(u), b2 * velocity.dot(v)];
            let residual = velocity.cross(away);
            for i in 0..4 {
                let weighted = row[i] * weight;
                right[i] -= weighted * residual;
                for k in i..4 {
                    matrix[i][k] += weighted * row[k];
                }
            }
        }
        for i in 0..3 {
            let inverse = one / matrix[i][i];
            for j in i + 1..4 {
                let (row, known, factor) = (matrix[i], right[i], matrix[i][j] * inverse);
                right[j] -= factor * known;
                for k in j..4 {
                    matrix[j][k] -= factor * row[k];
                }
            }
        }
        for i in (0..4).rev() {
            let known = right;
            for k in i + 1..4 {
                right[i] -= matrix[i][k] * known[k];
            }
            right[i] /= matrix[i][i];
        }
        for k in 0..4 {
            let least = if k < 2 { w::SHORTEST_HANDLE } else { -w::WIDEST_HANDLE };
            x[k] = limited((x[k] + right[k]) / length, least, w::LONGEST_HANDLE) * length;
        }
        pivot = matrix[3][3];
    }

    let handles = [u.frame(x[0], x[2]), v.frame(x[1], x[3])];
    let cubics = Cubics::new(origin, chord, handles[0], handles[1]);
    cubics.project_all(inner, scratch);
    let (mut cost, mut excess) = (zero, zero);
    for (k, off) in [x[0] - fair[0], x[1] - fair[1], x[2], x[3]].into_iter().enumerate() {
        cost += priors[k] * off * off;
    }
    for (index, (probe, slot)) in inner.iter().zip(scratch.iter()).enumerate() {
        let (at, inside) = (PointLanes::splat(simd, probe.at), after.simd_lt((first + index) as f32));
        let t = f32x8::from_slice(simd, slot);
        let (away, velocity) = cubics.at(t, at);
        let per_speed = one / (velocity.dot(velocity) + 1e-9).sqrt();
        let across = velocity.cross(away) * per_speed;
        let residual = across - velocity.cross(PointLanes::splat(simd, probe.lift)) * per_speed;
        cost += inside.select(residual * residual * probe.weight, zero);
        // Beyond an end of the curve, the whole distance counts.
        let gap = (t * (one - t)).simd_gt(0.0).select(across.abs(), away.dot(away).sqrt());
        let share =
            gap / (velocity.cross(PointLanes::splat(simd, probe.gate)).abs() * per_speed + (probe.limit + 1e-9));
        excess = (inside & share.simd_gt(excess)).select(share, excess);
    }
    let stiffness = pivot * x[1] * x[1];
    std::array::from_fn(|lane| Curve {
        handles: handles.map(|handle| Vec2::new(handle.x[lane].into(), handle.y[lane].into())),
        cost: cost[lane].into(),
        excess: excess[lane].into(),
        stiffness: stiffness[lane].into(),
    })
}
