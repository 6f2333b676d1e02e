//! Finds each sample's place on a chain, by Newton steps from its last one.
//!
//! Four samples go at once, one in each vector lane. Only exactly rounded operations are used, and none is fused, so
//! every instruction set gives the same bits.

use fearless_simd::{Level, dispatch, f64x4, mask64x4, prelude::*};
use kurbo::Vec2;

use super::chain::{Chain, ChainSeg, Projection};
use crate::fit::evidence::Sample;
use crate::fit::weights::solve as w;
use crate::outline::{previous, unit};

const LANES: usize = 4;

/// A point or a vector in each lane.
#[derive(Clone, Copy)]
struct VectorLanes<S: Simd> {
    x: f64x4<S>,
    y: f64x4<S>,
}

impl<S: Simd> VectorLanes<S> {
    #[inline(always)]
    fn new(simd: S, [a, b, c, d]: [Vec2; LANES]) -> Self {
        Self { x: f64x4::from_slice(simd, &[a.x, b.x, c.x, d.x]), y: f64x4::from_slice(simd, &[a.y, b.y, c.y, d.y]) }
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }

    #[inline(always)]
    fn dot(self, other: Self) -> f64x4<S> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    fn lerp(self, other: Self, t: f64x4<S>) -> Self {
        Self { x: self.x + t * (other.x - self.x), y: self.y + t * (other.y - self.y) }
    }

    #[inline(always)]
    fn or_where(self, mask: mask64x4<S>, other: Self) -> Self {
        Self { x: mask.select(other.x, self.x), y: mask.select(other.y, self.y) }
    }
}

#[inline(always)]
fn clamped<S: Simd>(value: f64x4<S>, low: f64, high: f64) -> f64x4<S> {
    let value = value.simd_lt(low).select(f64x4::splat(value.simd, low), value);
    value.simd_gt(high).select(f64x4::splat(value.simd, high), value)
}

/// Up to four samples, placed within their own pieces.
struct ProjectionLanes {
    t: [f64; LANES],
    normal: [[f64; LANES]; 2],
    gap: [f64; LANES],
    /// A bit for each that is placed. The others must pass the end of their piece, or lie off a corner.
    placed: u64,
}

#[inline(always)]
fn place_lanes<S: Simd>(
    simd: S,
    pieces: &[ChainSeg],
    places: &[Projection],
    samples: &[Sample],
    tolerance: f64,
) -> ProjectionLanes {
    // Spare lanes repeat the last.
    let last = places.len() - 1;
    let lanes = [0, 1.min(last), 2.min(last), 3.min(last)];
    let places = [&places[lanes[0]], &places[lanes[1]], &places[lanes[2]], &places[lanes[3]]];
    let segs = [0, 1, 2, 3].map(
        #[inline(always)]
        |lane: usize| &pieces[places[lane].piece].seg,
    );
    let mut controls = [VectorLanes::new(simd, [Vec2::ZERO; LANES]); 4];
    for (k, control) in controls.iter_mut().enumerate() {
        *control = VectorLanes::new(
            simd,
            segs.map(
                #[inline(always)]
                |seg| seg.p[k].to_vec2(),
            ),
        );
    }
    let [a, b, c, d] = controls;
    let is_line = f64x4::from_slice(
        simd,
        &segs.map(
            #[inline(always)]
            |seg| f64::from(seg.is_line()),
        ),
    )
    .simd_gt(0.0);
    let at = VectorLanes::new(
        simd,
        lanes.map(
            #[inline(always)]
            |lane| samples[lane].at.to_vec2(),
        ),
    );
    let mut t = f64x4::from_slice(
        simd,
        &places.map(
            #[inline(always)]
            |place| place.t,
        ),
    );

    let (mut away, mut velocity, mut is_found) = (a, a, t.simd_lt(t));
    for _ in 0..w::PROJECTION_STEPS {
        let middle = b.lerp(c, t);
        let (before, after) = (a.lerp(b, t).lerp(middle, t), middle.lerp(c.lerp(d, t), t));
        let (before, after) = (before.or_where(is_line, a), after.or_where(is_line, d));
        let (step, factor) = (after.minus(before), is_line.select(f64x4::splat(simd, 1.0), f64x4::splat(simd, 3.0)));
        (away, velocity) = (before.lerp(after, t).minus(at), VectorLanes { x: step.x * factor, y: step.y * factor });
        let (ahead, speed) = (-away.dot(velocity), velocity.dot(velocity) + 1e-12);
        is_found = (ahead * ahead).simd_lt(speed * w::PROJECTED * tolerance * tolerance);
        let is_leaving = (t.simd_eq(0.0) & ahead.simd_lt(0.0)) | (t.simd_eq(1.0) & ahead.simd_gt(0.0));
        let stays = is_found | is_leaving;
        if stays.all_true() {
            break;
        }
        t = stays.select(t, clamped(t + clamped(ahead / speed, -w::LONGEST_LEAP, w::LONGEST_LEAP), 0.0, 1.0));
    }
    let length = velocity.dot(velocity).sqrt();
    let normal = VectorLanes { x: -(velocity.y / length), y: velocity.x / length };
    let along = (away.x * normal.y - away.y * normal.x).abs();
    let is_off_corner = (t.simd_eq(0.0) | t.simd_eq(1.0)) & along.simd_gt(w::PAST_END * tolerance);
    let placed = (is_found & length.simd_gt(1e-12) & !is_off_corner).to_bitmask();
    ProjectionLanes { t: t.into(), normal: [normal.x.into(), normal.y.into()], gap: away.dot(normal).into(), placed }
}

impl Chain<'_> {
    /// Finds each sample's place, and gives the largest distance as a share of its limit.
    pub fn project(&mut self) -> f64 {
        dispatch!(Level::new(), simd => self.project_with(simd))
    }

    #[inline(always)]
    fn project_with<S: Simd>(&mut self, simd: S) -> f64 {
        self.pieces.iter_mut().for_each(|piece| piece.excess = 0.0);
        let mut places = std::mem::take(&mut self.places);
        for (places, samples) in places.chunks_mut(LANES).zip(self.samples.chunks(LANES)) {
            let lanes = place_lanes(simd, &self.pieces, places, samples, self.params.tolerance);
            for (lane, (place, sample)) in places.iter_mut().zip(samples).enumerate() {
                if lanes.placed >> lane & 1 == 1 {
                    place.normal = Vec2::new(lanes.normal[0][lane], lanes.normal[1][lane]);
                    (place.t, place.gap) = (lanes.t[lane], lanes.gap[lane]);
                } else {
                    self.place_across_nodes(place, sample);
                }
                place.limit = sample.limit + place.normal.dot(sample.gate).abs();
                let piece = &mut self.pieces[place.piece];
                let excess = place.gap.abs() / (place.limit + 1e-9);
                piece.excess = if excess > piece.excess { excess } else { piece.excess };
            }
        }
        self.places = places;
        self.pieces.iter_mut().filter(|piece| piece.copy.is_some()).for_each(|piece| piece.excess = 0.0);
        self.pieces.iter().map(|piece| piece.excess).fold(0.0, f64::max)
    }

    /// Places one sample, which may pass to the next piece or the one before.
    #[inline(always)]
    fn place_across_nodes(&self, place: &mut Projection, sample: &Sample) {
        let (count, tolerance) = (self.pieces.len(), self.params.tolerance);
        let (mut away, mut velocity, mut has_hopped, mut is_found) = (Vec2::ZERO, Vec2::ZERO, false, false);
        for _ in 0..w::PROJECTION_STEPS {
            let (at, own_velocity) = self.pieces[place.piece].seg.point_and_velocity(place.t);
            (away, velocity) = (at - sample.at, own_velocity);
            let (ahead, speed) = (-away.dot(velocity), velocity.hypot2() + 1e-12);
            is_found = ahead * ahead < w::PROJECTED * speed * tolerance * tolerance;
            if is_found {
                break;
            }
            let t = place.t + (ahead / speed).clamp(-w::LONGEST_LEAP, w::LONGEST_LEAP);
            if (0.0..=1.0).contains(&t) || (place.t != 0.0 && place.t != 1.0) {
                place.t = t.clamp(0.0, 1.0);
                continue;
            }
            let node = if t > 1.0 { (place.piece + 1) % self.nodes.len() } else { place.piece };
            let is_inner = self.nodes.len() == count || (1..count).contains(&node);
            if !is_inner || has_hopped {
                break;
            }
            has_hopped = true;
            (place.piece, place.t) = if t > 1.0 { (node, 0.0) } else { (previous(node, count), 1.0) };
        }
        let normal = unit(velocity).turn_90();
        let is_off_corner =
            (place.t == 0.0 || place.t == 1.0 || !is_found) && away.cross(normal).abs() > w::PAST_END * tolerance;
        place.normal = if is_off_corner { unit(away) } else { normal };
        place.gap = away.dot(place.normal);
    }
}
