//! The cubics that can arrive at a knot, tried from the start that promises most.

use kurbo::Vec2;

use super::kernel::LANES;
use super::{Arrival, Path, QueuedStart, Search, SegForm, Span, kernel, misses_extremum};
use crate::fit::evidence::Join;
use crate::fit::weights::search as w;
use crate::outline::{Seg, overhang, unit};

impl Search<'_> {
    pub(super) fn curves_to(&mut self, to: usize, ceiling: f64) {
        let end = &self.evidence.knots[to];
        self.open.retain(|open| !open.hopeless && end.sample - open.sample <= w::LONGEST_SPAN);
        let mut queue = std::mem::take(&mut self.queue);
        let pruning = self.pruning;
        let slack = if end.join == Join::Corner { pruning.corner_slack } else { pruning.curve_slack };
        let ceiling = ceiling.min(self.arrivals[to].rigid.cost - end.cost + slack);
        let ceiling = ceiling.min(self.arrivals[to].curved.cost - end.cost);
        let price = self.evidence.cubic + self.penalties[end.sample].missed_corner + self.penalties[end.sample].bend;
        queue.resize(self.open.len(), QueuedStart { least: 0.0, open: 0 });
        let mut count = 0;
        for (index, open) in self.open.iter().enumerate() {
            let (least, chord) = (open.base_cost + price + pruning.error_carried * open.error, end.at - open.start.at);
            // Both ends must point along the chord, roughly. A branch here would be hard to predict.
            queue[count] = QueuedStart { least, open: index };
            count += usize::from((least < ceiling) & (open.leave.dot(chord) > 0.0) & (end.arrive.dot(chord) > 0.0));
        }
        queue.truncate(count);
        if self.tried.iter().chain(self.banned).any(|span| span.to == to) {
            let is_barred = |span: Span| self.tried == Some(span) || self.banned.contains(&span);
            queue.retain(|queued| !is_barred(Span { from: self.open[queued.open].knot, to }));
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
            let start = |lane: usize| self.open[batch[lane].open].start;
            let mut starts = [start(0); LANES];
            (1..batch.len()).for_each(|lane| starts[lane] = start(lane));
            let curves = kernel::fit(
                &self.probes[..self.ranks[end.sample]],
                &starts[..batch.len()],
                end,
                self.evidence.samples[end.sample].arc,
                &mut self.scratch,
            );
            for (queued, curve) in batch.iter().zip(&curves) {
                self.offer(queued.open, to, curve);
            }
        }
        self.queue = queue;
    }

    fn offer(&mut self, index: usize, to: usize, curve: &kernel::Curve) {
        let open = &mut self.open[index];
        let (start, end) = (&self.evidence.knots[open.knot], &self.evidence.knots[to]);
        // An axis-aligned end may just be the wrong knot; the start is not to blame.
        if end.join != Join::AxisAligned {
            open.hopeless = curve.excess > self.pruning.hopeless;
            open.error = curve.cost.min(w::MOST_ERROR_CARRIED);
        }
        let from = open.knot;
        let mut before = Path { cost: self.arrivals[from].by(open.way).cost, way: open.way };
        let mut cost =
            self.evidence.cubic + curve.cost + end.cost + self.penalty(start, end, |penalties| penalties.bend);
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
        if start.join == Join::Corner {
            before = self.leave(from, curve.handles[0]);
        }
        if before.cost + cost >= self.arrivals[to].curved.cost {
            return;
        }
        // Handles belong in the box of the ends. Solving can bring them in from a little way out.
        let reach = overhang(seg.hull(), start.at, end.at);
        if reach > 0.0 {
            cost += if misses_extremum(&seg, self.params) {
                self.evidence.missed_extremum
            } else {
                (self.params.overhang * reach / self.params.leeway).min(w::MISSED_EXTREMUM)
            };
        }
        if before.cost + cost < self.arrivals[to].curved.cost {
            let form = SegForm::Curve(curve.handles.map(kernel::narrow));
            let handle =
                if end.join == Join::AxisAligned { end.arrive * curve.handles[1].length() } else { curve.handles[1] };
            self.arrivals[to].curved = Arrival {
                cost: before.cost + cost,
                start: from,
                from: before.way,
                form,
                handle,
                stiffness: curve.stiffness,
            };
        }
    }
}
