//! The lines that can arrive at a knot.

use kurbo::{Point, Vec2};

use super::{Path, Search, SegForm, Span};
use crate::fit::evidence::{Join, Sample};
use crate::fit::weights::search as w;
use crate::outline::{foot, is_axis_aligned, unit};

/// A knot whose arrivals are final. Most are ruled out by these few fields, which are quicker to read than the whole.
#[derive(Clone, Copy)]
pub(super) struct LineStart {
    knot: usize,
    at: Point,
    sample: usize,
    /// The cost of the best arrival.
    cost: f64,
    /// The penalties for missed corners up to it, which a line from it is spared.
    spared: f64,
    is_axis_aligned: bool,
}

/// The farthest that a line may pass from a sample, whichever way it runs.
#[inline]
fn most_room(sample: &Sample) -> f64 {
    sample.search_limit + sample.gate.x.abs() + sample.gate.y.abs() + 1e-3
}

impl Search<'_> {
    pub(super) fn line_start(&self, index: usize) -> LineStart {
        let (knot, cost) = (&self.evidence.knots[index], self.arrivals[index].best().cost);
        let spared = self.penalties[knot.sample + 1].missed_corner;
        LineStart {
            spared,
            knot: index,
            at: knot.at,
            sample: knot.sample,
            cost,
            is_axis_aligned: knot.join == Join::AxisAligned,
        }
    }

    /// A line's weighted squared error, if it keeps its samples' limits. A slanted line may shift at each
    /// inner knot, at the price of that knot's sample.
    fn line_error(&self, from: usize, to: usize, is_axis_aligned: bool) -> Option<f64> {
        let (knots, samples) = (&self.evidence.knots, &self.evidence.samples);
        let (start, end) = (&knots[from], &knots[to]);
        let (inner, chord) = (&samples[start.sample + 1..end.sample], end.at - start.at);
        if inner.is_empty() {
            return Some(0.0);
        }
        let (along, per_length) = (unit(chord), 1.0 / chord.length());
        let pinned =
            |knot: usize| is_axis_aligned || (self.run.ends.is_some() && (knot == 0 || knot + 1 == knots.len()));
        let [first, last] = [from, to]
            .map(|knot| if pinned(knot) { 1e9 } else { w::LINE_END_WEIGHT * samples[knots[knot].sample].weight });
        let (mut matrix, mut right, mut error) = ([first, 0.0, last], [0.0; 2], 0.0);
        let shift = if is_axis_aligned { 0.0 } else { w::MOST_LINE_SHIFT * self.params.tolerance };
        for sample in inner {
            let (t, residual) = (along.dot(sample.aim - start.at) * per_length, along.cross(sample.aim - start.at));
            let is_out_of_reach = along.cross(sample.at - start.at).abs() > most_room(sample) + shift;
            if is_out_of_reach | (residual.abs() > w::HOPELESS_RESIDUAL * self.params.tolerance) {
                return None;
            }
            let (a, b) = (sample.weight * (1.0 - t), sample.weight * t);
            matrix = [matrix[0] + a * (1.0 - t), matrix[1] + a * t, matrix[2] + b * t];
            right = [right[0] + a * residual, right[1] + b * residual];
            error += sample.weight * residual * residual;
        }
        let det = matrix[0] * matrix[2] - matrix[1] * matrix[1];
        let shifts = [right[0] * matrix[2] - right[1] * matrix[1], right[1] * matrix[0] - right[0] * matrix[1]]
            .map(|value| value / det);
        let (a, b) = (start.at + along.turn_90() * shifts[0], end.at + along.turn_90() * shifts[1]);
        let is_near = |sample: &Sample| {
            foot(sample.at, a, b).distance_squared(sample.at)
                <= (sample.search_limit + along.cross(sample.gate).abs() + 1e-6).powi(2)
        };
        let moved = shifts[0].abs().max(shifts[1].abs());
        (moved <= w::MOST_LINE_SHIFT * self.params.tolerance && inner.iter().all(is_near))
            .then_some(error - shifts[0] * right[0] - shifts[1] * right[1])
    }

    /// Tries the lines from the knots that are open, from the nearest.
    pub(super) fn lines_to(&mut self, to: usize, ceiling: f64) {
        let (end, samples) = (&self.evidence.knots[to], &self.evidence.samples);
        let (reach, ends_axis_aligned) =
            (self.pruning.bent_middle * self.params.tolerance, end.join == Join::AxisAligned);
        let (mut limit, mut has_failed) = (ceiling.min(self.arrivals[to].rigid.cost - end.cost), false);
        let shift = w::MOST_LINE_SHIFT * self.params.tolerance;
        let corners = self.penalties[end.sample].missed_corner;
        for index in (0..self.line_starts.len()).rev() {
            let start = &self.line_starts[index];
            let (chord, inner) = (end.at - start.at, end.sample - start.sample - 1);
            // The middle sample alone tells most spans that are not straight. Two in a row end the search.
            let middle = &samples[start.sample + 1 + inner / 2];
            let off = chord.cross(middle.at - start.at);
            let is_bent = (inner > 0) & (off * off > reach * reach * chord.hypot2());
            let missed = corners - start.spared;
            if (is_bent & has_failed) | (inner > w::LONGEST_SPAN) | (missed > self.pruning.missed_by_line) {
                break;
            }
            has_failed = is_bent;
            // These have no branches, which would be hard to predict.
            let is_axis_aligned = (chord.x == 0.0) | (chord.y == 0.0);
            let room = most_room(middle) + if is_axis_aligned { 0.0 } else { shift };
            let may_pass = !is_bent & ((inner == 0) | (off * off <= room * room * chord.hypot2()));
            if may_pass
                & (start.cost + w::LINE + missed < limit)
                & (is_axis_aligned | !(start.is_axis_aligned | ends_axis_aligned))
            {
                self.offer_line(Span { from: start.knot, to }, start.cost, limit);
                limit = ceiling.min(self.arrivals[to].rigid.cost - end.cost);
            }
        }
    }

    /// Takes a line if it arrives for less than `limit`. Its start is reached for `least`.
    fn offer_line(&mut self, span: Span, least: f64, limit: f64) {
        let (start, end) = (&self.evidence.knots[span.from], &self.evidence.knots[span.to]);
        let chord = end.at - start.at;
        let is_axis_aligned = is_axis_aligned(chord);
        let smooth_ends = f64::from(u8::from(start.join != Join::Corner) + u8::from(end.join != Join::Corner));
        let flattening = self.penalties[end.sample].flatten - self.penalties[start.sample].flatten;
        let penalty = self.penalty(start, end, |penalties| if is_axis_aligned { 0.0 } else { penalties.tilt });
        let line_cost = w::LINE + flattening.min(w::MOST_FLATTENING) * smooth_ends + penalty;
        if least + line_cost >= limit || chord == Vec2::ZERO || self.banned.contains(&span) {
            return;
        }
        let before = self.leave(span.from, chord);
        if before.cost + line_cost < limit
            && let Some(error) = self.line_error(span.from, span.to, is_axis_aligned)
        {
            self.arrive_rigidly(span, SegForm::Line, Path { cost: before.cost + line_cost + error, ..before }, chord);
        }
    }
}
