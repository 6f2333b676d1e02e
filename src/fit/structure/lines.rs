//! The lines that can arrive at a knot.

use kurbo::Vec2;

use super::{Leg, Path, Search, Span};
use crate::fit::evidence::{Join, Sample};
use crate::fit::weights::search as w;
use crate::outline::{Seg, foot, is_level, unit};

impl Search<'_> {
    /// A line's weighted squared error, if it keeps its samples' limits. A slanted line may shift at each
    /// inner knot, at the price of that knot's sample.
    fn line_error(&self, from: usize, to: usize, is_level: bool) -> Option<f64> {
        let (knots, samples) = (&self.evidence.knots, &self.evidence.samples);
        let (start, end) = (&knots[from], &knots[to]);
        let (inner, chord) = (&samples[start.sample + 1..end.sample], end.at - start.at);
        if inner.is_empty() {
            return Some(0.0);
        }
        let (along, per_length) = (unit(chord), 1.0 / chord.length());
        let pinned = |knot: usize| is_level || (self.run.ends.is_some() && (knot == 0 || knot + 1 == knots.len()));
        let [first, last] = [from, to]
            .map(|knot| if pinned(knot) { 1e9 } else { w::LINE_END_WEIGHT * samples[knots[knot].sample].weight });
        let (mut matrix, mut right, mut error) = ([first, 0.0, last], [0.0; 2], 0.0);
        for sample in inner {
            let (t, residual) = (along.dot(sample.aim - start.at) * per_length, along.cross(sample.aim - start.at));
            if residual.abs() > w::HOPELESS_RESIDUAL * self.scale.tolerance {
                return None;
            }
            let (a, b) = (sample.weight * (1.0 - t), sample.weight * t);
            matrix = [matrix[0] + a * (1.0 - t), matrix[1] + a * t, matrix[2] + b * t];
            right = [right[0] + a * residual, right[1] + b * residual];
            error += sample.weight * residual * residual;
        }
        let det = matrix[0] * matrix[2] - matrix[1] * matrix[1];
        let shifts =
            [right[0] * matrix[2] - right[1] * matrix[1], right[1] * matrix[0] - right[0] * matrix[1]].map(|v| v / det);
        let (a, b) = (start.at + along.turn_90() * shifts[0], end.at + along.turn_90() * shifts[1]);
        let is_near = |sample: &Sample| {
            foot(sample.at, a, b).distance_squared(sample.at)
                <= (sample.search_limit + along.cross(sample.gate).abs() + 1e-6).powi(2)
        };
        let moved = shifts[0].abs().max(shifts[1].abs());
        (moved <= w::MOST_LINE_SHIFT * self.scale.tolerance && inner.iter().all(is_near))
            .then_some(error - shifts[0] * right[0] - shifts[1] * right[1])
    }

    pub(super) fn lines_to(&mut self, to: usize, starts: std::ops::Range<usize>, ceiling: f64) {
        let (end, samples) = (&self.evidence.knots[to], &self.evidence.samples);
        let mut failures = 0;
        for from in starts.rev() {
            let start = &self.evidence.knots[from];
            let (chord, inner) = (end.at - start.at, &samples[start.sample + 1..end.sample]);
            if failures > 1 || inner.len() > w::LONGEST_SPAN {
                break;
            }
            // The middle sample alone tells most spans that are not straight, and so ends the search.
            let off = inner.get(inner.len() / 2).map_or(0.0, |sample| chord.cross(sample.at - start.at));
            let reach = w::BENT_MIDDLE * self.scale.tolerance;
            failures = if off * off > reach * reach * chord.hypot2() { failures + 1 } else { 0 };
            let is_level = is_level(chord);
            if failures > 0
                || chord == Vec2::ZERO
                || (!is_level && (start.join == Join::Level || end.join == Join::Level))
            {
                continue;
            }
            let smooth_ends = f64::from(u8::from(start.join != Join::Corner) + u8::from(end.join != Join::Corner));
            let flattening = self.tolls[end.sample].flatten - self.tolls[start.sample].flatten;
            let toll = self.toll(start, end, |tolls| if is_level { 0.0 } else { tolls.tilt });
            let own = w::LINE + flattening.min(w::MOST_FLATTENING) * smooth_ends + toll;
            let (span, bar) = (Span { from, to }, ceiling.min(self.arrivals[to].rigid.cost - end.cost));
            if self.arrivals[from].best().cost + own >= bar || self.banned.contains(&span) {
                continue;
            }
            let before = self.leave(from, chord);
            if before.cost + own < bar
                && let Some(error) = self.line_error(from, to, is_level)
            {
                let leg = Leg { span, seg: Some(Seg::line(start.at, end.at)) };
                self.arrive_rigidly(leg, Path { cost: before.cost + own + error, ..before }, chord);
            }
        }
    }
}
