//! Knot removal: takes points out of a ring one at a time, in all masters at once, and refits their neighbours in each.

use std::ops::Range;

use super::band::{BandSample, SampleFoot, ToleranceBand};
use super::constraints::Constraints;
use super::goal::Price;
use super::spline::{SplinePoint, roughness};
use super::system::SplineSystem;
use super::weights as w;
use crate::outline::Axis;

/// A point of the ring, between those that are left of it.
#[derive(Clone, Copy)]
struct LinkedPoint {
    before: usize,
    after: usize,
    is_gone: bool,
    /// Whether it has not been tried since its neighbourhood last changed.
    is_untried: bool,
}

/// Where a ring should pass a sample.
#[derive(Clone, Copy)]
struct SampleTarget {
    gap: f64,
    /// One over the room below it and above it that knot removal may use. The rest is for the rounding.
    strictness: [f64; 2],
}

impl SampleTarget {
    fn of(sample: &BandSample, is_design: bool) -> Self {
        let gap = if is_design { 0.0 } else { sample.low.midpoint(sample.high) };
        let share = w::REMOVAL_SHARE / f64::from(1 + sample.retry_level * sample.retry_level);
        let least = (sample.ideal - gap).abs() + if is_design { w::LEAST_ROOM } else { w::SAME_PLACE };
        Self { gap, strictness: [gap - sample.low, sample.high - gap].map(|room| 1.0 / (share * room).max(least)) }
    }
}

/// A ring in one master, and the refit of the points round a gap in it.
pub(super) struct Refit<'a> {
    band: &'a ToleranceBand,
    constraints: Constraints,
    aims: Vec<SampleTarget>,
    points: Vec<SplinePoint>,
    /// The points round the gap that is being tried. The outer two at each end stay put.
    chain: Vec<SplinePoint>,
    feet: Vec<SampleFoot>,
    /// Of each foot, in the least squares.
    weights: Vec<f64>,
    system: SplineSystem,
}

struct KnotRemoval<'a> {
    masters: Vec<Refit<'a>>,
    nodes: Vec<LinkedPoint>,
    left: usize,
    /// The index of each point of the chain.
    places: Vec<usize>,
}

/// The ring in each master, without the points that all can do without.
pub(super) fn with_fewer_points(masters: Vec<Refit>) -> Vec<Vec<SplinePoint>> {
    let count = masters[0].points.len();
    let node = |index: usize| LinkedPoint {
        before: (index + count - 1) % count,
        after: (index + 1) % count,
        is_gone: false,
        is_untried: true,
    };
    let mut removal = KnotRemoval { masters, nodes: (0..count).map(node).collect(), left: count, places: vec![] };
    for _ in 0..w::REMOVAL_PASSES {
        // The order follows from the shape alone, so that a part loses the same points wherever it stands.
        let untried = (0..count).filter(|&index| removal.nodes[index].is_untried && !removal.nodes[index].is_gone);
        let mut order: Vec<_> = untried.map(|index| (removal.rank(index), index)).collect();
        order.sort_unstable();
        for (_, index) in order {
            removal.nodes[index].is_untried = false;
            removal.take_out(index);
        }
    }
    let left = Vec::from_iter((0..count).filter(|&index| !removal.nodes[index].is_gone));
    removal.masters.iter().map(|master| left.iter().map(|&index| master.points[index]).collect()).collect()
}

impl KnotRemoval<'_> {
    fn around(&self, index: usize) -> [usize; 3] {
        [self.nodes[index].before, index, self.nodes[index].after]
    }

    /// Extrema come last. To be implied, one needs equal handles, which would keep other points of its curves from
    /// going.
    fn rank(&self, index: usize) -> (bool, i64) {
        let harm = self.masters.iter().map(|master| master.harm(self.around(index))).fold(0.0, f64::max);
        let is_extremum = self.is_on_curve(index) && self.masters[0].points[index].pins != [None; 2];
        (is_extremum, (harm * w::RANKS_IN_TOLERANCE) as i64)
    }

    fn is_corner(&self, index: usize) -> bool {
        self.masters.iter().any(|master| master.points[index].is_corner())
    }

    fn is_on_curve(&self, index: usize) -> bool {
        self.masters[0].points[index].is_on_curve
    }

    /// Finds the points on both sides of a gap, as far as they can help to close it. Gives the place of the gap.
    fn gather(&mut self, index: usize) -> usize {
        let (mut spare, mut gap) = (self.left - 3, 0);
        self.places.clear();
        for is_before in [true, false] {
            let next = |node: &LinkedPoint| if is_before { node.before } else { node.after };
            let (mut at, mut taken) = (next(&self.nodes[index]), 0);
            // A corner moves only to stand in for another, and nothing beyond an on-curve point need move.
            let most = w::WINDOW.min(if is_before { spare.div_ceil(2) } else { spare });
            while taken < most && (!self.is_corner(at) || (taken == 0 && self.is_corner(index))) {
                let current = at;
                self.places.push(current);
                (at, taken) = (next(&self.nodes[current]), taken + 1);
                if self.is_corner(current) || (self.is_on_curve(current) && self.is_on_curve(at)) {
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
        gap
    }

    fn take_out(&mut self, index: usize) {
        let around @ [before, _, after] = self.around(index);
        if self.left <= w::FEWEST_POINTS || !self.masters.iter().all(|master| master.may_go(around)) {
            return;
        }
        let gap = self.gather(index);
        if !self.masters.iter_mut().all(|master| master.close(index, &self.places, gap).is_some()) {
            return;
        }
        for Refit { points, chain, .. } in &mut self.masters {
            for (&place, &point) in self.places.iter().zip(&*chain).take(chain.len() - 1).skip(1) {
                points[place] = point;
            }
        }
        self.nodes[index].is_gone = true;
        self.nodes[before].after = after;
        self.nodes[after].before = before;
        self.places.iter().for_each(|&place| self.nodes[place].is_untried = true);
        self.left -= 1;
    }
}

impl<'a> Refit<'a> {
    pub fn new(points: Vec<SplinePoint>, band: &'a ToleranceBand, constraints: Constraints) -> Self {
        let (chain, feet, weights, system) = Default::default();
        Self {
            band,
            constraints,
            aims: band.samples.iter().map(|sample| SampleTarget::of(sample, band.is_round_design)).collect(),
            points,
            chain,
            feet,
            weights,
            system,
        }
    }

    /// Tolerances by which the outline changes without the middle point, before its neighbours move.
    fn harm(&self, around: [usize; 3]) -> f64 {
        let [before, current, after] = around.map(|index| &self.points[index]);
        let (u, v) = (current.at - before.at, after.at - current.at);
        let offset = u.cross(v).abs() / (u + v).length().max(w::SAME_PLACE);
        let imbalance = if current.is_smooth { w::IMBALANCE_HARM * (u - v).length() } else { 0.0 };
        (offset + imbalance) / self.constraints.tolerance
    }

    /// Whether the design can do without the middle point: a straight edge stays straight, and a clear corner stays.
    fn may_go(&self, around: [usize; 3]) -> bool {
        let [before, current, after] = around.map(|index| &self.points[index]);
        let is_edge = |other: &SplinePoint| {
            let is_aligned = Axis::BOTH.iter().any(|&axis| current.is_aligned_with(other, axis));
            let shortest = if is_aligned { w::SHORTEST_ALIGNED_EDGE } else { w::SHORTEST_EDGE };
            current.is_on_curve
                && other.is_on_curve
                && current.at.distance(other.at) >= shortest * self.constraints.tolerance
        };
        let is_between_lines = before.is_on_curve && after.is_on_curve;
        let is_pinned = current.pins != [None; 2];
        if current.is_kept || ((is_edge(before) || is_edge(after)) && (is_pinned || !is_between_lines)) {
            return false;
        }
        let most = if current.is_corner() || is_between_lines { w::MOST_CORNER_HARM } else { w::MOST_HARM };
        !(current.is_corner() && is_pinned) && self.harm(around) <= most
    }

    /// Refits the points at `places` as a chain without the point that is `gone`. Fails if they cannot close the gap.
    fn close(&mut self, gone: usize, places: &[usize], gap: usize) -> Option<()> {
        self.chain.clear();
        self.chain.extend(places.iter().map(|&place| self.points[place]));
        self.pass_on_pins(self.points[gone], gap)?;
        let last = self.chain.len() - 2;
        let end = if self.chain[last].is_on_curve { last } else { last + 1 };
        self.relax(1..end, self.band.spanned(&self.chain[1..=end]))
    }

    fn movable(&self) -> Range<usize> {
        2..self.chain.len() - 2
    }

    /// Hands an axis-aligned tangent on to the point that now sets it. Fails if that point cannot take it.
    fn pass_on_pins(&mut self, gone: SplinePoint, gap: usize) -> Option<()> {
        for axis in Axis::BOTH {
            let Some(pin) = gone.pins[axis as usize] else { continue };
            let lacks = |&side: &usize| self.chain[side].pins[axis as usize] != Some(pin);
            let Some(heir) = [gap - 1, gap].into_iter().find(lacks) else { continue };
            let is_movable = self.movable().contains(&heir);
            let inheritor = &mut self.chain[heir];
            if !is_movable || inheritor.is_on_curve || inheritor.pins[axis as usize].is_some() {
                return None;
            }
            (inheritor.pins[axis as usize], inheritor.at) = (Some(pin), axis.set(inheritor.at, axis.of(gone.at)));
        }
        Some(())
    }

    /// Moves the chain until the pieces of some of its points follow `count` samples. Fails if they will not.
    fn relax(&mut self, pieces: Range<usize>, count: usize) -> Option<()> {
        self.weights.clear();
        for step in 0..=w::RELAXING_STEPS {
            self.band.walk(&mut self.chain, pieces.clone(), count, &mut self.feet);
            let excess = self.feet.iter().map(|foot| self.share_of_room(foot)).fold(0.0, f64::max);
            // Even a chain that fits takes one step, which leaves more room for the next gap and for the rounding.
            let is_settled = step > 0 || self.movable().is_empty();
            if is_settled && excess <= 1.0 && !self.has_lump() && self.has_fair_points() {
                return Some(());
            }
            let hopeless = w::HOPELESS[step.min(w::HOPELESS.len() - 1)];
            let may_recover = excess < hopeless && step < w::RELAXING_STEPS && !self.movable().is_empty();
            if !may_recover {
                return None;
            }
            self.step(step > 0)?;
        }
        None
    }

    /// A sample's gap, as a share of the room that knot removal may use.
    #[inline]
    fn share_of_room(&self, foot: &SampleFoot) -> f64 {
        let SampleTarget { gap, strictness } = self.aims[foot.sample];
        (foot.gap - gap).abs() * strictness[usize::from(foot.gap > gap)]
    }

    /// Whether the gap changes quickly along the chain, or a sample lies beyond its piece.
    fn has_lump(&self) -> bool {
        let (mut highest, mut lowest, tolerance) = (f64::NEG_INFINITY, f64::INFINITY, self.constraints.tolerance);
        let sway = if self.constraints.price == Price::Points { w::EDITABLE_SWAY } else { w::SWAY };
        for (foot, before) in self.feet.iter().zip([None].into_iter().chain(self.feet.iter().map(Some))) {
            let sample = &self.band.samples[foot.sample];
            let is_past_corner = before.is_some_and(|before| before.normal.dot(foot.normal) < w::PAST_CORNER);
            let drift = if is_past_corner { f64::INFINITY } else { w::SWAY_SLOPE * sample.step };
            let gap = foot.gap - sample.ideal;
            (highest, lowest) = ((highest - drift).max(gap), (lowest + drift).min(gap));
            if foot.aside > w::MOST_ASIDE * tolerance || (highest - gap).max(gap - lowest) > sway * tolerance {
                return true;
            }
        }
        false
    }

    /// Whether the chain keeps its box and its segments, and has no kink and no stray corner.
    fn has_fair_points(&self) -> bool {
        let Constraints { tolerance, smoothness, .. } = self.constraints;
        (1..self.chain.len() - 1).all(|index| {
            let [before, current, after] = [&self.chain[index - 1], &self.chain[index], &self.chain[index + 1]];
            let (u, v) = (current.at - before.at, after.at - current.at);
            let is_moved = self.movable().contains(&index);
            if (is_moved && self.constraints.outside(current.at) > 0.5)
                || self.constraints.changes_segment([before, current], u)
            {
                return false;
            }
            match (current.is_on_curve, current.is_smooth) {
                (false, _) => {
                    u.dot(v) > w::SHARPEST_CURVE * u.length() * v.length()
                        && !self.constraints.hides_extremum([before, current, after], u, v)
                }
                (true, true) => roughness(u, v, smoothness) <= w::UNROUNDED_ROUGHNESS,
                (true, false) => {
                    !is_moved
                        || self.band.corner_excess([before, current, after], current.at) < -w::CORNER_ROOM * tolerance
                }
            }
        })
    }

    /// One least-squares step. With `is_strict`, the worst samples gain weight, as in Lawson's minimax algorithm.
    fn step(&mut self, is_strict: bool) -> Option<()> {
        let movable = self.movable();
        let basis = |point: usize, shares: [f64; 3]| -> [(usize, f64); 3] {
            std::array::from_fn(|k| match point + k - 1 {
                inside if movable.contains(&inside) => (inside - movable.start, shares[k]),
                outside => (outside.clamp(movable.start, movable.end - 1) - movable.start, 0.0),
            })
        };
        self.system.reset(movable.len());
        self.weights.resize(self.feet.len(), 1.0);
        for (index, foot) in self.feet.iter().enumerate() {
            if is_strict {
                self.weights[index] *= w::LEAST_REWEIGHTING * (1.0 + w::STRICTNESS * self.share_of_room(foot).powi(2));
            }
            let weight = self.weights[index];
            let miss = foot.gap - self.aims[foot.sample].gap;
            self.system.pull(basis(foot.point, foot.shares), foot.normal, miss, weight);
        }
        for index in (1..self.chain.len() - 1).filter(|&index| self.chain[index].is_smooth) {
            let [before, current, after] = [index - 1, index, index + 1].map(|neighbour| self.chain[neighbour].at);
            let (chord, length) = (after - before, before.distance(after).max(w::SAME_PLACE));
            let (share, normal) = ((current - before).dot(chord) / (length * length), chord.turn_90() / length);
            self.system.pull(
                basis(index, [share - 1.0, 1.0, -share]),
                normal,
                normal.dot(current - before),
                w::SMOOTHING,
            );
        }
        for (unknown, point) in self.chain[movable.clone()].iter().enumerate() {
            for axis in Axis::BOTH.into_iter().filter(|&axis| point.is_held(axis)) {
                self.system.hold(unknown, axis.step(1.0), 0.0, w::RIGID);
            }
        }
        for (point, shift) in self.chain[movable].iter_mut().zip(self.system.solve(w::DAMPING)?) {
            point.shift(shift);
        }
        Some(())
    }
}
