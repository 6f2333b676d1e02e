//! One Gauss–Newton step of polishing.
//!
//! It minimises the samples' distances along the normal. Smooth joins, axis-aligned handles and fixed coordinates are
//! held by stiff springs. A sample past its limit gets a spring of its own, which stiffens until it is back.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};
use kurbo::Vec2;

use super::band::BandedSystem;
use super::chain::{Chain, ChainSeg, Projection, coordinate};
use crate::fit::evidence::Sample;
use crate::fit::search::fair_handles;
use crate::fit::weights::search::RIGID;
use crate::fit::weights::solve as w;
use crate::outline::{Seg, unit};

/// What the samples of one piece add to the normal equations.
struct SampleSums {
    /// For each control point and each one up to it: xx, xy, yy and a spare lane.
    blocks: [[[f64; 4]; 4]; 4],
    /// For x and for y, that of each control point.
    right: [[f64; 4]; 2],
}

/// Stiffens the springs of the samples that are past their limits, too.
#[inline(always)]
fn sum<S: Simd>(simd: S, piece: &ChainSeg, places: &mut [Projection], samples: &[Sample]) -> SampleSums {
    let zero = f64x4::splat(simd, 0.0);
    let (mut blocks, mut right) = ([[zero; 4]; 4], [zero; 2]);
    for (place, sample) in places.iter_mut().zip(samples) {
        let (t, s, n) = (place.t, 1.0 - place.t, place.normal);
        let mut pull = sample.weight * (place.gap - n.dot(sample.aim - sample.at));
        let (mut weight, target) = (sample.weight, w::SPRING_TARGET * place.limit);
        if place.gap.abs() > w::SPRING_FROM * place.limit {
            place.spring = (w::SPRING_GROWTH * place.spring).max(w::FIRST_SPRING / (place.limit * place.limit + 1e-4));
        }
        if place.spring > 0.0 && place.gap.abs() > w::SPRING_SLACK * target && piece.copy.is_none() {
            weight += place.spring;
            pull += place.spring * (place.gap - target.copysign(place.gap));
        }
        let basis = if piece.seg.is_line() {
            [s, 0.0, 0.0, t]
        } else {
            [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t]
        };
        let outer = f64x4::from_slice(simd, &[weight * n.x * n.x, weight * n.x * n.y, weight * n.y * n.y, 0.0]);
        let pulls = f64x4::from_slice(simd, &basis) * pull;
        right = [right[0] - pulls * n.x, right[1] - pulls * n.y];
        for i in 0..4 {
            for k in 0..i + 1 {
                blocks[i][k] += outer * (basis[i] * basis[k]);
            }
        }
    }
    let mut sums = SampleSums { blocks: [[[0.0; 4]; 4]; 4], right: [right[0].into(), right[1].into()] };
    for (row, sums) in blocks.iter().zip(&mut sums.blocks) {
        *sums = [row[0].into(), row[1].into(), row[2].into(), row[3].into()];
    }
    sums
}

impl Chain<'_> {
    /// One Gauss–Newton step, from the places last found.
    pub fn step(&mut self) -> bool {
        let closed = self.nodes.len() == self.pieces.len();
        let mut system = std::mem::take(&mut self.system);
        system.reset(self.pieces[self.pieces.len() - 1].unknowns[3] + 2, closed);
        self.add_samples(&mut system);
        self.add_priors(&mut system);
        let Some(moves) = system.solve() else { return false };
        let of = |unknown: usize| Vec2::new(moves[unknown], moves[unknown + 1]);
        // The model is linear, so no piece may change by much of its own size at once.
        let strain = |piece: &ChainSeg| {
            let most =
                piece.unknowns[1..].iter().map(|&k| (of(k) - of(piece.unknowns[0])).hypot2()).fold(0.0, f64::max);
            most / piece.seg.chord().hypot2().max(1e-9)
        };
        let share = (w::MOST_STRAIN / self.pieces.iter().map(strain).fold(1e-9, f64::max).sqrt()).min(1.0);
        for piece in &mut self.pieces {
            let p = std::array::from_fn(|k| piece.seg.p[k] + of(piece.unknowns[k]) * share);
            piece.seg = if piece.seg.is_line() { Seg::line(p[0], p[3]) } else { Seg::cubic(p) };
        }
        self.system = system;
        self.align();
        true
    }

    fn add_samples(&mut self, system: &mut BandedSystem) {
        self.pieces.iter_mut().for_each(|piece| piece.curvature = [[0.0; 3]; 3]);
        let mut start = 0;
        for group in self.places.chunk_by_mut(|a, b| a.piece == b.piece) {
            let (piece, samples) = (&mut self.pieces[group[0].piece], &self.samples[start..]);
            let SampleSums { blocks, right } = dispatch!(Level::new(), simd => sum(simd, piece, group, samples));
            start += group.len();
            let used: &[usize] = if piece.seg.is_line() { &[0, 3] } else { &[0, 1, 2, 3] };
            for (count, &i) in used.iter().enumerate() {
                let row = piece.unknowns[i];
                system.add_right(row, right[0][i]);
                system.add_right(row + 1, right[1][i]);
                for &k in &used[..=count] {
                    let (column, [xx, xy, yy, _]) = (piece.unknowns[k], blocks[i][k]);
                    system.add(row, column, xx);
                    system.add(row + 1, column + 1, yy);
                    system.add(row + 1, column, xy);
                    system.add(row, column + 1, if i == k { 0.0 } else { xy });
                }
            }
            for (sums, block) in piece.curvature.iter_mut().zip([blocks[1][1], blocks[2][1], blocks[2][2]]) {
                (0..3).for_each(|entry| sums[entry] += block[entry]);
            }
        }
    }

    fn add_priors(&self, system: &mut BandedSystem) {
        let fixed = w::FIXED / (self.params.cell * self.params.cell);
        // The terms of `direction · (head − tail)`.
        let along = |tail: usize, head: usize, v: Vec2| [(tail, -v.x), (tail + 1, -v.y), (head, v.x), (head + 1, v.y)];
        for piece in self.pieces.iter().filter(|piece| !piece.seg.is_line()) {
            let (p, unknowns, length) = (piece.seg.p, piece.unknowns, piece.seg.chord().length().max(1e-3));
            let directions = [piece.seg.direction(0.0), piece.seg.direction(1.0)];
            let fair = fair_handles(piece.seg.chord() / length, directions[0], directions[1]);
            for end in 0..2 {
                let (handle, direction) = (p[2 * end + 1] - p[2 * end], directions[end]);
                let mut hold = |v: Vec2, wanted: f64, weight: f64| {
                    system.add_term(
                        &along(unknowns[2 * end], unknowns[2 * end + 1], v),
                        v.dot(handle) - wanted,
                        weight,
                    );
                };
                if piece.copy.is_some() {
                    hold(direction, direction.dot(handle), fixed);
                    hold(direction.turn_90(), 0.0, fixed);
                } else {
                    let weight = piece.fairness / (length * length);
                    hold(direction, fair[end] * length, weight);
                    for (axis, clamped) in
                        [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].into_iter().zip(piece.clamped[end])
                    {
                        if clamped {
                            let reach = w::CLAMPED_REACH * axis.dot(piece.seg.chord());
                            hold(axis, reach, w::CLAMP / (self.params.tolerance * self.params.tolerance));
                        }
                    }
                    hold(
                        piece.held[end].unwrap_or(direction).turn_90(),
                        0.0,
                        if piece.held[end].is_some() { fixed } else { w::TURN_DAMPING * weight },
                    );
                }
            }
        }
        for (index, node) in self.nodes.iter().enumerate() {
            let unknown =
                self.pieces.get(index).map_or_else(|| self.pieces[index - 1].unknowns[3], |piece| piece.unknowns[0]);
            let (at, beside) =
                (self.position(index), self.beside(index).map(|[a, b]| (&self.pieces[a], &self.pieces[b])));
            let shorter = beside.map_or(1.0, |(a, b)| a.seg.chord().hypot2().min(b.seg.chord().hypot2()));
            let weight = w::HOMING / shorter.max(1e-6) + node.anchor;
            for axis in 0..2 {
                let (wanted, weight) =
                    node.fixed[axis].map_or((coordinate(node.home, axis), weight), |value| (value, fixed));
                system.add_term(&[(unknown + axis, 1.0)], coordinate(at, axis) - wanted, weight);
            }
            let Some((a, b)) = beside.filter(|(a, b)| node.smooth && (a.held[1].is_none() || b.held[0].is_none()))
            else {
                continue;
            };
            if a.is_rigid() && b.is_rigid() && (a.copy.is_some() || b.copy.is_some()) {
                continue;
            }
            let (u, v) = (a.seg.arriving(), b.seg.leaving());
            let before = a.unknowns[if a.seg.is_line() { 0 } else { 2 }];
            let after = b.unknowns[if b.seg.is_line() { 3 } else { 1 }];
            let (du, dv) = (u.turn_90() / u.hypot2().max(1e-6), v.turn_90() / v.hypot2().max(1e-6));
            let terms = [
                (before, du.x),
                (before + 1, du.y),
                (unknown, -du.x - dv.x),
                (unknown + 1, -du.y - dv.y),
                (after, dv.x),
                (after + 1, dv.y),
            ];
            system.add_term(&terms, unit(u).cross(unit(v)), RIGID);
        }
    }
}
