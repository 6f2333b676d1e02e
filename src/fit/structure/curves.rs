//! The cubics that can arrive at a knot, tried from the start that promises most.

use kurbo::Vec2;

use super::kernel::{self, LANES, Start};
use super::{Arrival, Leg, Path, Promise, Search, Span, misses_extremum};
use crate::fit::evidence::Join;
use crate::fit::weights::search as w;
use crate::outline::{Seg, overhang, unit};

impl Search<'_> {
    pub(super) fn curves_to(&mut self, to: usize, ceiling: f64) {
        let (knots, end) = (&self.evidence.knots, &self.evidence.knots[to]);
        self.open.retain(|open| !open.hopeless && end.sample - open.sample <= w::LONGEST_SPAN);
        let mut queue = std::mem::take(&mut self.queue);
        queue.clear();
        let ceiling = ceiling.min(self.arrivals[to].rigid.cost - end.cost + w::CURVE_SLACK);
        let ceiling = ceiling.min(self.arrivals[to].curved.cost - end.cost);
        let price = self.evidence.cubic + self.tolls[end.sample].missed_corner + self.tolls[end.sample].bend;
        for (index, open) in self.open.iter().enumerate() {
            let least = open.standing + price + w::ERROR_CARRIED * open.error;
            if least >= ceiling {
                continue;
            }
            let start = &knots[open.knot];
            let chord = end.at - start.at;
            // Both ends must point along the chord, roughly.
            let forwards = |direction: Vec2| direction.dot(chord) > 0.0;
            if forwards(start.leave) && forwards(end.arrive) && !self.banned.contains(&Span { from: open.knot, to }) {
                queue.push(Promise { least, open: index });
            }
        }
        queue.sort_unstable_by(|a, b| a.least.total_cmp(&b.least).then(a.open.cmp(&b.open)));
        if queue.len() > w::MOST_STARTS {
            // Spread the starts out, as the cheapest are the likeliest to be out of reach.
            let (stride, mut position) = (queue.len().div_ceil(w::MOST_STARTS - LANES), 0);
            queue.retain(|_| {
                position += 1;
                position <= LANES || position % stride == 0
            });
        }
        for batch in queue.chunks(LANES) {
            if batch[0].least + end.cost >= self.arrivals[to].curved.cost {
                break;
            }
            let start = |lane: usize| {
                let open = &self.open[batch[lane].open];
                let (knot, arrival) = (&knots[open.knot], self.arrivals[open.knot].by(open.way));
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
            let mut starts = [start(0); LANES];
            (1..batch.len()).for_each(|lane| starts[lane] = start(lane));
            let curves = kernel::fit(
                &self.probes[..self.ranks[end.sample]],
                &starts[..batch.len()],
                end,
                self.evidence.samples[end.sample].arc,
                &mut self.scratch,
            );
            for (promise, curve) in batch.iter().zip(&curves) {
                self.offer(promise.open, to, curve);
            }
        }
        self.queue = queue;
    }

    fn offer(&mut self, index: usize, to: usize, curve: &kernel::Curve) {
        let open = &mut self.open[index];
        let (start, end) = (&self.evidence.knots[open.knot], &self.evidence.knots[to]);
        // A level end may just be the wrong knot; the start is not to blame.
        if end.join != Join::Level {
            open.hopeless = curve.excess > w::HOPELESS;
            open.error = curve.cost.min(w::MOST_ERROR_CARRIED);
        }
        let from = open.knot;
        let mut before = Path { cost: self.arrivals[from].by(open.way).cost, way: open.way };
        let mut cost = self.evidence.cubic + curve.cost + end.cost + self.toll(start, end, |tolls| tolls.bend);
        if !(curve.excess <= 1.0 && before.cost + cost < self.arrivals[to].curved.cost) {
            return;
        }
        let seg = Seg::cubic([start.at, start.at + curve.handles[0], end.at - curve.handles[1], end.at]);
        if seg.has_bad_handle() || (seg.p[2] - seg.p[1]).dot(seg.chord()) < 0.0 {
            return;
        }
        if let Some(flat) = self.evidence.flat_curve {
            let swerve = |handle: Vec2| unit(seg.chord()).cross(handle).abs();
            if swerve(curve.handles[0]).max(swerve(curve.handles[1])) < flat.swerve && seg.length() > flat.length {
                cost += flat.cost;
            }
        }
        // Handles belong in the box of the ends. Solving can bring them in from a little way out.
        let reach = overhang(seg.hull(), start.at, end.at);
        if reach > 0.0 {
            let price = if self.scale.pixel.is_some() { w::PIXEL_OVERHANG } else { w::OVERHANG };
            cost += if misses_extremum(&seg, self.scale) {
                self.evidence.missed_extremum
            } else {
                (price * reach / self.scale.leeway()).min(w::MISSED_EXTREMUM)
            };
        }
        if start.join == Join::Corner {
            before = self.leave(from, curve.handles[0]);
        }
        if before.cost + cost < self.arrivals[to].curved.cost {
            let leg = Leg { span: Span { from, to }, seg: Some(seg) };
            let handle =
                if end.join == Join::Level { end.arrive * curve.handles[1].length() } else { curve.handles[1] };
            self.arrivals[to].curved =
                Arrival { cost: before.cost + cost, leg, from: before.way, handle, stiffness: curve.stiffness };
        }
    }
}
