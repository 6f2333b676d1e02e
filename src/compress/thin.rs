//! Takes points out of a ring, one at a time, and lets their neighbours close the gap.

use std::ops::Range;

use kurbo::Vec2;

use super::corridor::{Corridor, Stake, Touch};
use super::ring::{RingPoint, roughness};
use super::weights as w;
use crate::fit::SplineSystem;
use crate::outline::Axis;

/// A point of the ring, between those that are left of it.
#[derive(Clone, Copy)]
struct Bead {
    point: RingPoint,
    before: usize,
    after: usize,
    is_gone: bool,
    /// Whether it has not been tried since its neighbourhood last changed.
    is_untried: bool,
}

/// Where a ring should pass a sample.
#[derive(Clone, Copy)]
struct Aim {
    middle: f64,
    /// One over the room on each side that thinning may use. The rest is for the rounding.
    strictness: f64,
}

impl Aim {
    fn of(sample: &Stake) -> Self {
        let (middle, half) = (sample.low.midpoint(sample.high), (sample.high - sample.low) / 2.0);
        let share = w::THINNING_SHARE / f64::from(1 + sample.heat * sample.heat);
        Self { middle, strictness: 1.0 / (share * half).max((sample.ideal - middle).abs() + w::SAME_PLACE) }
    }
}

struct Thinning<'a> {
    corridor: &'a Corridor<'a>,
    aims: Vec<Aim>,
    tolerance: f64,
    beads: Vec<Bead>,
    left: usize,
    /// The points round the gap that is being tried, and their beads. The outer two at each end stay put.
    chain: Vec<RingPoint>,
    places: Vec<usize>,
    touches: Vec<Touch>,
    system: SplineSystem,
}

/// The ring without the points that it can do without.
pub(super) fn thinned(ring: &[RingPoint], corridor: &Corridor, tolerance: f64) -> Vec<RingPoint> {
    let count = ring.len();
    let bead = |(index, &point): (usize, &RingPoint)| Bead {
        point,
        before: (index + count - 1) % count,
        after: (index + 1) % count,
        is_gone: false,
        is_untried: true,
    };
    let beads = ring.iter().enumerate().map(bead).collect();
    let aims = corridor.samples.iter().map(Aim::of).collect();
    let (chain, places, touches, system) = Default::default();
    let mut thinning = Thinning { corridor, aims, tolerance, beads, left: count, chain, places, touches, system };
    for _ in 0..w::THINNING_PASSES {
        // The order follows from the shape alone, so that a part loses the same points wherever it stands.
        let untried = (0..count).filter(|&index| thinning.beads[index].is_untried && !thinning.beads[index].is_gone);
        let mut order: Vec<(i64, usize)> = untried.map(|index| (thinning.rank(index), index)).collect();
        order.sort_unstable();
        for (_, index) in order {
            thinning.beads[index].is_untried = false;
            thinning.take_out(index);
        }
    }
    thinning.beads.iter().filter(|bead| !bead.is_gone).map(|bead| bead.point).collect()
}

impl Thinning<'_> {
    fn triple(&self, index: usize) -> [RingPoint; 3] {
        let own = &self.beads[index];
        [self.beads[own.before].point, own.point, self.beads[own.after].point]
    }

    /// How much the outline changes without a point, before its neighbours move.
    fn harm(&self, index: usize) -> f64 {
        let [before, own, after] = self.triple(index);
        let (u, v) = (own.at - before.at, after.at - own.at);
        let offset = u.cross(v).abs() / (u + v).length().max(w::SAME_PLACE);
        if own.is_smooth { offset + w::IMBALANCE_HARM * (u - v).length() } else { offset }
    }

    fn rank(&self, index: usize) -> i64 {
        (self.harm(index) / self.tolerance * w::RANKS_IN_TOLERANCE) as i64
    }

    /// Whether the design can do without a point: a straight edge stays straight, and a clear corner stays.
    fn may_go(&self, index: usize) -> bool {
        let [before, own, after] = self.triple(index);
        let is_edge = |other: &RingPoint| {
            let is_level = Axis::BOTH.iter().any(|&axis| own.is_level_with(other, axis));
            let shortest = if is_level { w::SHORTEST_LEVEL_EDGE } else { w::SHORTEST_EDGE };
            own.is_on_curve && other.is_on_curve && own.at.distance(other.at) >= shortest * self.tolerance
        };
        let is_between_lines = before.is_on_curve && after.is_on_curve;
        let is_pinned = own.pins != [None; 2];
        if (is_edge(&before) || is_edge(&after)) && (is_pinned || !is_between_lines) {
            return false;
        }
        let most = match (own.is_corner(), is_between_lines) {
            (true, _) | (_, true) => w::MOST_CORNER_HARM,
            _ => w::MOST_HARM,
        };
        self.left > w::FEWEST_POINTS && !(own.is_corner() && is_pinned) && self.harm(index) <= most * self.tolerance
    }

    /// Gathers the points on both sides of a gap, as far as they can help to close it. Gives the place of the gap.
    fn gather(&mut self, index: usize) -> usize {
        let (gone, mut spare) = (self.beads[index], self.left - 3);
        self.places.clear();
        let mut gap = 0;
        for is_before in [true, false] {
            let next = |bead: &Bead| if is_before { bead.before } else { bead.after };
            let (mut at, mut taken) = (next(&gone), 0);
            // A corner moves only to stand in for another, and nothing beyond an on-curve point need move.
            let most = w::WINDOW.min(if is_before { spare.div_ceil(2) } else { spare });
            while taken < most && (!self.beads[at].point.is_corner() || (taken == 0 && gone.point.is_corner())) {
                let (own, beyond) = (self.beads[at], next(&self.beads[at]));
                self.places.push(at);
                (at, taken) = (beyond, taken + 1);
                if own.point.is_corner() || (own.point.is_on_curve && self.beads[beyond].point.is_on_curve) {
                    break;
                }
            }
            spare -= taken;
            self.places.extend([at, next(&self.beads[at])]);
            if is_before {
                self.places.reverse();
                gap = self.places.len();
            }
        }
        self.chain.clear();
        self.chain.extend(self.places.iter().map(|&place| self.beads[place].point));
        gap
    }

    fn movable(&self) -> Range<usize> {
        2..self.chain.len() - 2
    }

    /// Hands a level tangent on to the point that now sets it. Fails if that point cannot take it.
    fn pass_on_pins(&mut self, gone: &RingPoint, gap: usize) -> Option<()> {
        for axis in Axis::BOTH {
            let Some(pin) = gone.pins[axis as usize] else { continue };
            let lacks = |&side: &usize| self.chain[side].pins[axis as usize] != Some(pin);
            let Some(heir) = [gap - 1, gap].into_iter().find(lacks) else { continue };
            let is_movable = self.movable().contains(&heir);
            let own = &mut self.chain[heir];
            (is_movable && !own.is_on_curve && own.pins[axis as usize].is_none()).then_some(())?;
            (own.pins[axis as usize], own.at) = (Some(pin), axis.set(own.at, axis.of(gone.at)));
        }
        Some(())
    }

    fn take_out(&mut self, index: usize) -> Option<()> {
        self.may_go(index).then_some(())?;
        let (gone, gap) = (self.beads[index], self.gather(index));
        self.pass_on_pins(&gone.point, gap)?;
        let last = self.chain.len() - 2;
        let end = if self.chain[last].is_on_curve { last } else { last + 1 };
        self.relax(1..end, self.corridor.spanned(&self.chain[1..=end]))?;
        for (&place, &point) in self.places.iter().zip(&self.chain).take(last + 1).skip(1) {
            self.beads[place].point = point;
        }
        self.beads[index].is_gone = true;
        self.beads[gone.before].after = gone.after;
        self.beads[gone.after].before = gone.before;
        [gone.before, gone.after].into_iter().for_each(|place| self.beads[place].is_untried = true);
        self.left -= 1;
        Some(())
    }

    /// Moves the chain until the pieces of some of its points follow `count` samples. Fails if they will not.
    fn relax(&mut self, pieces: Range<usize>, count: usize) -> Option<()> {
        for step in 0..=w::RELAXING_STEPS {
            self.corridor.walk(&mut self.chain, pieces.clone(), count, &mut self.touches);
            let excess = self.touches.iter().map(|touch| self.share_of_room(touch)).fold(0.0, f64::max);
            // Even a chain that fits takes one step, which leaves more room for the next gap and for the rounding.
            let is_settled = step > 0 || self.movable().is_empty();
            if is_settled && excess <= 1.0 && self.is_fair() {
                return Some(());
            }
            let hopeless = w::HOPELESS[step.min(w::HOPELESS.len() - 1)];
            (excess < hopeless && step < w::RELAXING_STEPS && !self.movable().is_empty()).then_some(())?;
            self.step(step > 0)?;
        }
        None
    }

    /// A sample's gap, as a share of the room that thinning may use.
    #[inline]
    fn share_of_room(&self, touch: &Touch) -> f64 {
        let Aim { middle, strictness } = self.aims[touch.sample];
        (touch.gap - middle).abs() * strictness
    }

    /// Whether the chain has no lump, no kink and no stray corner.
    fn is_fair(&self) -> bool {
        // A lump is a gap that changes quickly along the outline.
        let (mut highest, mut lowest) = (f64::NEG_INFINITY, f64::INFINITY);
        for (touch, before) in self.touches.iter().zip([None].into_iter().chain(self.touches.iter().map(Some))) {
            let sample = &self.corridor.samples[touch.sample];
            let is_past_corner = before.is_some_and(|before| before.normal.dot(touch.normal) < w::PAST_CORNER);
            let drift = if is_past_corner { f64::INFINITY } else { w::SWAY_SLOPE * sample.step };
            let gap = touch.gap - sample.ideal;
            (highest, lowest) = ((highest - drift).max(gap), (lowest + drift).min(gap));
            let is_passed_by = touch.aside > w::MOST_ASIDE * self.tolerance;
            if is_passed_by || (highest - gap).max(gap - lowest) > w::SWAY * self.tolerance {
                return false;
            }
        }
        (1..self.chain.len() - 1).all(|index| {
            let [before, own, after] = [&self.chain[index - 1], &self.chain[index], &self.chain[index + 1]];
            let (u, v) = (own.at - before.at, after.at - own.at);
            let is_moved = self.movable().contains(&index);
            match (own.is_on_curve, own.is_smooth) {
                (false, _) => u.dot(v) > w::SHARPEST_CURVE * u.length() * v.length(),
                (true, true) => roughness(u, v, self.tolerance) <= w::THINNED_ROUGHNESS,
                (true, false) => {
                    !is_moved
                        || self.corridor.corner_excess([before, own, after], own.at) < -w::CORNER_ROOM * self.tolerance
                }
            }
        })
    }

    /// One least-squares step. With `is_strict`, the worst samples weigh most.
    fn step(&mut self, is_strict: bool) -> Option<()> {
        let movable = self.movable();
        let basis = |point: usize, shares: [f64; 3]| -> [(usize, f64); 3] {
            std::array::from_fn(|k| match point + k - 1 {
                own if movable.contains(&own) => (own - movable.start, shares[k]),
                own => (own.clamp(movable.start, movable.end - 1) - movable.start, 0.0),
            })
        };
        self.system.reset(movable.len());
        for touch in &self.touches {
            let weight = if is_strict { 1.0 + w::STRICTNESS * self.share_of_room(touch).powi(2) } else { 1.0 };
            let miss = touch.gap - self.aims[touch.sample].middle;
            self.system.pull(basis(touch.point, touch.shares), touch.normal, miss, weight);
        }
        for index in (1..self.chain.len() - 1).filter(|&index| self.chain[index].is_smooth) {
            let [before, own, after] = [index - 1, index, index + 1].map(|own| self.chain[own].at);
            let (chord, length) = (after - before, before.distance(after).max(w::SAME_PLACE));
            let (share, normal) = ((own - before).dot(chord) / (length * length), chord.turn_90() / length);
            self.system.pull(basis(index, [share - 1.0, 1.0, -share]), normal, normal.dot(own - before), w::SMOOTHING);
        }
        for (unknown, point) in self.chain[movable.clone()].iter().enumerate() {
            for axis in Axis::BOTH.into_iter().filter(|&axis| point.pins[axis as usize].is_some()) {
                self.system.hold(unknown, axis.step(1.0), 0.0, w::RIGID);
            }
        }
        for (point, shift) in self.chain[movable].iter_mut().zip(self.system.solve(w::DAMPING)?) {
            let free = |axis: Axis| if point.pins[axis as usize].is_some() { 0.0 } else { axis.along(shift) };
            point.at += Vec2::new(free(Axis::X), free(Axis::Y));
        }
        Some(())
    }
}
