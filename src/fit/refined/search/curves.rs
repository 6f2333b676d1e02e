//! The cubics that can arrive at a knot, tried from the start that promises most.

use kurbo::Vec2;

use super::{Arrival, CURVED, Edge, FIRM, LONGEST_SPAN, MISSED_EXTREMUM, Search, misses_extremum};
use crate::fit::refined::evidence::Join;
use crate::fit::refined::kernel::{self, LANES, Start};
use crate::outline::{Seg, overhang, unit};

/// The most starts that are tried for the curves to one knot.
const MOST_STARTS: usize = 4 * LANES;
/// The cost of a handle that lies one tolerance outside the box of its ends.
const OVERHANG: f64 = 0.4;
/// A start is given up once its curve is this many times over its limits.
const HOPELESS: f64 = 2.0;
/// A curve that costs this much more than a line to the same knot is not worth its freer direction.
const CURVE_SLACK: f64 = 4.0;

impl Search<'_> {
    pub(super) fn curves_to(&mut self, to: usize, ceiling: f64) {
        let (knots, end) = (&self.evidence.knots, &self.evidence.knots[to]);
        self.open.retain(|open| !open.hopeless && end.sample - knots[open.knot].sample <= LONGEST_SPAN);
        let mut queue = std::mem::take(&mut self.queue);
        queue.clear();
        let ceiling = ceiling.min(self.arrivals[to][FIRM].cost - end.cost + CURVE_SLACK);
        for (index, open) in self.open.iter().enumerate() {
            let start = &knots[open.knot];
            let least = self.arrivals[open.knot][open.arrival].cost
                + self.evidence.cubic
                + self.toll(start, end, Some(1))
                + 0.7 * open.error;
            let chord = end.at - start.at;
            // Both ends must point along the chord, roughly.
            let forwards = |direction: Vec2| direction.dot(chord) > 0.0;
            if least < ceiling
                && forwards(start.leave)
                && forwards(end.arrive)
                && !self.banned.contains(&(open.knot, to))
            {
                queue.push((least, index));
            }
        }
        queue.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        if queue.len() > MOST_STARTS {
            // Spread the starts out, as the cheapest are the likeliest to be out of reach.
            let (stride, mut position) = (queue.len().div_ceil(MOST_STARTS - LANES), 0);
            queue.retain(|_| {
                position += 1;
                position <= LANES || position % stride == 0
            });
        }
        for batch in queue.chunks(LANES) {
            if batch[0].0 + end.cost >= self.arrivals[to][CURVED].cost {
                break;
            }
            let start = |lane: usize| {
                let open = &self.open[batch[lane.min(batch.len() - 1)].1];
                let (knot, arrival) = (&knots[open.knot], &self.arrivals[open.knot][open.arrival]);
                let (direction, stiffness) = match knot.join {
                    Join::Smooth => (unit(arrival.handle), arrival.stiffness),
                    _ => (knot.leave, knot.stiffness),
                };
                Start {
                    probe: self.ranks[knot.sample + 1],
                    arc: self.evidence.samples[knot.sample].arc,
                    at: knot.at,
                    direction,
                    stiffness,
                }
            };
            let starts: [Start; LANES] = std::array::from_fn(start);
            let curves = kernel::fit(
                &self.probes[..self.ranks[end.sample]],
                &starts,
                (end, self.evidence.samples[end.sample].arc),
                &mut self.scratch,
            );
            for (&(_, index), curve) in batch.iter().zip(&curves) {
                self.offer(index, to, curve);
            }
        }
        self.queue = queue;
    }

    fn offer(&mut self, index: usize, to: usize, curve: &kernel::Curve) {
        let open = &mut self.open[index];
        let (start, end) = (&self.evidence.knots[open.knot], &self.evidence.knots[to]);
        // A level end may just be the wrong knot; the start is not to blame.
        if end.join != Join::Level {
            open.hopeless = curve.excess > HOPELESS;
            open.error = curve.cost.min(20.0);
        }
        let (from, mut arrival) = (open.knot, open.arrival);
        let mut cost = self.evidence.cubic + curve.cost + end.cost + self.toll(start, end, Some(1));
        if !(curve.excess <= 1.0 && self.arrivals[from][arrival].cost + cost < self.arrivals[to][CURVED].cost) {
            return;
        }
        let seg = Seg::cubic([start.at, start.at + curve.handles[0], end.at - curve.handles[1], end.at]);
        if seg.has_bad_handle() || (seg.p[2] - seg.p[1]).dot(seg.chord()) < 0.0 {
            return;
        }
        // A curve that is straight to within the noise of pixels should be a line.
        let swerve = |handle: Vec2| unit(seg.chord()).cross(handle).abs();
        if self.run.pixel.is_some_and(|pixel| {
            swerve(curve.handles[0]).max(swerve(curve.handles[1])) < 0.8 * pixel && seg.length() > 8.0 * pixel
        }) {
            cost += 3.0;
        }
        // Handles belong in the box of the ends. Polishing can bring them in from a little way out.
        let reach = overhang(seg.hull(), start.at, end.at);
        if reach > 0.0 {
            let misses = misses_extremum(&seg, self.scale);
            cost +=
                if misses { MISSED_EXTREMUM } else { (OVERHANG * reach / self.scale.tolerance).min(MISSED_EXTREMUM) };
        }
        let mut before = self.arrivals[from][arrival].cost;
        if start.join == Join::Corner {
            (before, arrival) = self.leave(from, curve.handles[0]);
        }
        if before + cost < self.arrivals[to][CURVED].cost {
            let edge = Edge { knots: (from, to), seg: Some(seg) };
            let handle =
                if end.join == Join::Level { end.arrive * curve.handles[1].length() } else { curve.handles[1] };
            self.arrivals[to][CURVED] =
                Arrival { cost: before + cost, edge, from: arrival, handle, stiffness: curve.stiffness };
        }
    }
}
