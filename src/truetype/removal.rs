//! Takes points out of a ring, one at a time, and lets their neighbours close the gap.

use std::ops::Range;

use kurbo::Vec2;

use super::band::{BandSample, SampleFoot, ToleranceBand};
use super::spline::{SplinePoint, roughness};
use super::weights as w;
use crate::fit::SplineSystem;
use crate::outline::Axis;

/// A point of the ring, between those that are left of it.
#[derive(Clone, Copy)]
struct LinkedPoint {
    point: SplinePoint,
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
    /// One over the room on each side that knot removal may use. The rest is for the rounding.
    strictness: f64,
}

impl Aim {
    fn of(sample: &BandSample) -> Self {
        let (middle, half) = (sample.low.midpoint(sample.high), (sample.high - sample.low) / 2.0);
        let share = w::REMOVAL_SHARE / f64::from(1 + sample.retry_level * sample.retry_level);
        Self { middle, strictness: 1.0 / (share * half).max((sample.ideal - middle).abs() + w::SAME_PLACE) }
    }
}

struct KnotRemoval<'a> {
    band: &'a ToleranceBand<'a>,
    aims: Vec<Aim>,
    tolerance: f64,
    nodes: Vec<LinkedPoint>,
    left: usize,
    /// The points round the gap that is being tried, and their nodes. The outer two at each end stay put.
    chain: Vec<SplinePoint>,
    places: Vec<usize>,
    feet: Vec<SampleFoot>,
    system: SplineSystem,
}

/// The ring without the points that it can do without.
pub(super) fn with_fewer_points(ring: &[SplinePoint], band: &ToleranceBand, tolerance: f64) -> Vec<SplinePoint> {
    let count = ring.len();
    let node = |(index, &point): (usize, &SplinePoint)| LinkedPoint {
        point,
        before: (index + count - 1) % count,
        after: (index + 1) % count,
        is_gone: false,
        is_untried: true,
    };
    let nodes = ring.iter().enumerate().map(node).collect();
    let aims = band.samples.iter().map(Aim::of).collect();
    let (chain, places, feet, system) = Default::default();
    let mut removal = KnotRemoval { band, aims, tolerance, nodes, left: count, chain, places, feet, system };
    for _ in 0..w::REMOVAL_PASSES {
        // The order follows from the shape alone, so that a part loses the same points wherever it stands.
        let untried = (0..count).filter(|&index| removal.nodes[index].is_untried && !removal.nodes[index].is_gone);
        let mut order: Vec<(i64, usize)> = untried.map(|index| (removal.rank(index), index)).collect();
        order.sort_unstable();
        for (_, index) in order {
            removal.nodes[index].is_untried = false;
            removal.take_out(index);
        }
    }
    removal.nodes.iter().filter(|node| !node.is_gone).map(|node| node.point).collect()
}

impl KnotRemoval<'_> {
    fn triple(&self, index: usize) -> [SplinePoint; 3] {
        let own = &self.nodes[index];
        [self.nodes[own.before].point, own.point, self.nodes[own.after].point]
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
        let is_edge = |other: &SplinePoint| {
            let is_aligned = Axis::BOTH.iter().any(|&axis| own.is_aligned_with(other, axis));
            let shortest = if is_aligned { w::SHORTEST_ALIGNED_EDGE } else { w::SHORTEST_EDGE };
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
        let (gone, mut spare) = (self.nodes[index], self.left - 3);
        self.places.clear();
        let mut gap = 0;
        for is_before in [true, false] {
            let next = |node: &LinkedPoint| if is_before { node.before } else { node.after };
            let (mut at, mut taken) = (next(&gone), 0);
            // A corner moves only to stand in for another, and nothing beyond an on-curve point need move.
            let most = w::WINDOW.min(if is_before { spare.div_ceil(2) } else { spare });
            while taken < most && (!self.nodes[at].point.is_corner() || (taken == 0 && gone.point.is_corner())) {
                let (own, beyond) = (self.nodes[at], next(&self.nodes[at]));
                self.places.push(at);
                (at, taken) = (beyond, taken + 1);
                if own.point.is_corner() || (own.point.is_on_curve && self.nodes[beyond].point.is_on_curve) {
                    break;
                }
            }
            spare -= taken;
            self.places.extend([at, next(&self.nodes[at])]);
            if is_before {
                self.places.reverse();
                gap = self.places.len();
            }
        }
        self.chain.clear();
        self.chain.extend(self.places.iter().map(|&place| self.nodes[place].point));
        gap
    }

    fn movable(&self) -> Range<usize> {
        2..self.chain.len() - 2
    }

    /// Hands an axis-aligned tangent on to the point that now sets it. Fails if that point cannot take it.
    fn pass_on_pins(&mut self, gone: &SplinePoint, gap: usize) -> Option<()> {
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
        let (gone, gap) = (self.nodes[index], self.gather(index));
        self.pass_on_pins(&gone.point, gap)?;
        let last = self.chain.len() - 2;
        let end = if self.chain[last].is_on_curve { last } else { last + 1 };
        self.relax(1..end, self.band.spanned(&self.chain[1..=end]))?;
        for (&place, &point) in self.places.iter().zip(&self.chain).take(last + 1).skip(1) {
            self.nodes[place].point = point;
        }
        self.nodes[index].is_gone = true;
        self.nodes[gone.before].after = gone.after;
        self.nodes[gone.after].before = gone.before;
        [gone.before, gone.after].into_iter().for_each(|place| self.nodes[place].is_untried = true);
        self.left -= 1;
        Some(())
    }

    /// Moves the chain until the pieces of some of its points follow `count` samples. Fails if they will not.
    fn relax(&mut self, pieces: Range<usize>, count: usize) -> Option<()> {
        for step in 0..=w::RELAXING_STEPS {
            self.band.walk(&mut self.chain, pieces.clone(), count, &mut self.feet);
            let excess = self.feet.iter().map(|foot| self.share_of_room(foot)).fold(0.0, f64::max);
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

    /// A sample's gap, as a share of the room that knot removal may use.
    #[inline]
    fn share_of_room(&self, foot: &SampleFoot) -> f64 {
        let Aim { middle, strictness } = self.aims[foot.sample];
        (foot.gap - middle).abs() * strictness
    }

    /// Whether the chain has no lump, no kink and no stray corner.
    fn is_fair(&self) -> bool {
        // A lump is a gap that changes quickly along the outline.
        let (mut highest, mut lowest) = (f64::NEG_INFINITY, f64::INFINITY);
        for (foot, before) in self.feet.iter().zip([None].into_iter().chain(self.feet.iter().map(Some))) {
            let sample = &self.band.samples[foot.sample];
            let is_past_corner = before.is_some_and(|before| before.normal.dot(foot.normal) < w::PAST_CORNER);
            let drift = if is_past_corner { f64::INFINITY } else { w::SWAY_SLOPE * sample.step };
            let gap = foot.gap - sample.ideal;
            (highest, lowest) = ((highest - drift).max(gap), (lowest + drift).min(gap));
            let is_passed_by = foot.aside > w::MOST_ASIDE * self.tolerance;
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
                (true, true) => roughness(u, v, self.tolerance) <= w::UNROUNDED_ROUGHNESS,
                (true, false) => {
                    !is_moved
                        || self.band.corner_excess([before, own, after], own.at) < -w::CORNER_ROOM * self.tolerance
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
        for foot in &self.feet {
            let weight = if is_strict { 1.0 + w::STRICTNESS * self.share_of_room(foot).powi(2) } else { 1.0 };
            let miss = foot.gap - self.aims[foot.sample].middle;
            self.system.pull(basis(foot.point, foot.shares), foot.normal, miss, weight);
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
