//! Turns what an outline model says of a run into samples, knots and penalties.

use kurbo::{Point, Vec2};

use super::prediction::{AxisAlignedLine, SidePrediction};
use super::tuned::SearchCosts;
use super::weights as w;
use crate::fit::evidence::run::Run;
use crate::fit::evidence::{Evidence, Join, Knot, Penalties, Sample, surprisal};
use crate::fit::params::FitParams;
use crate::fit::retry_level::allowance;
use crate::outline::{is_smooth, nearest_axis, previous, unit};

/// Builds the evidence of one run. The caller walks its sides, and says which samples and knots each gets.
pub(crate) struct EvidenceBuilder<'a> {
    pub run: &'a Run,
    pub predictions: &'a [SidePrediction],
    pub params: &'a FitParams,
    pub prices: &'static SearchCosts,
    /// The length that the model's spreads are in.
    pub cell: f64,
    pub found: Evidence,
}

/// What is offered at one vertex.
pub(crate) struct Vertex {
    pub index: usize,
    pub sample: usize,
    /// The index of the source segment that starts here, if a fit may copy that.
    pub node: Option<usize>,
}

impl<'a> EvidenceBuilder<'a> {
    pub fn new(
        run: &'a Run,
        predictions: &'a [SidePrediction],
        params: &'a FitParams,
        prices: &'static SearchCosts,
        cell: f64,
    ) -> Self {
        let found = Evidence { cubic: prices.cubic, missed_extremum: prices.missed_extremum, ..Evidence::default() };
        Self { run, predictions, params, prices, cell, found }
    }

    /// Calls `vertex` for each inner vertex and `side` for each side, in their order.
    pub fn build(mut self, vertex: fn(&mut Self, usize), side: fn(&mut Self, usize)) -> Evidence {
        for index in 0..self.predictions.len() {
            if index == 0 && !self.run.is_closed() {
                self.end(0);
            } else {
                vertex(&mut self, index);
            }
            side(&mut self, index);
        }
        if !self.run.is_closed() {
            self.end(1);
        }
        self.found.thin_knots(self.prices.knot_spacing * self.noise(), w::KNOT_COSINE);
        self.found.finish(self.run);
        self.found
    }

    /// The cell, or a longer length if the tolerance asks for a looser fit.
    fn noise(&self) -> f64 {
        self.cell.max(self.params.leeway)
    }

    /// The higher retry level of the two sides at a vertex.
    pub fn retry_level_at(&self, index: usize) -> u8 {
        self.run.retry_levels[index].max(self.run.retry_levels[previous(index, self.predictions.len())])
    }

    fn limit(&self, retry_level: u8) -> f64 {
        w::LIMIT * self.params.bound().safe() * allowance(retry_level)
    }

    /// A move from the source, shortened to what the bound allows.
    pub fn allowed(&self, step: Vec2, retry_level: u8) -> Vec2 {
        step * (w::REACH * self.limit(retry_level) / step.length().max(1e-9)).min(1.0)
    }

    /// The cost of a squared unit at a place that has this spread.
    pub fn weight(&self, price: f64, spread: f64) -> f64 {
        price / ((spread + self.prices.least_spread) * self.noise()).powi(2)
    }

    pub fn push(&mut self, at: Point, lift: Vec2, weight: f64, retry_level: u8) -> usize {
        let (aim, limit) = (at + self.allowed(lift, retry_level), self.limit(retry_level));
        let search_limit = limit * self.prices.search_room;
        self.found.samples.push(Sample { at, aim, weight, limit, search_limit, ..Sample::default() });
        self.found.samples.len() - 1
    }

    /// The side that lies so many steps after another. An open run ends at its first and its last.
    pub fn beside(&self, index: usize, steps: isize) -> &SidePrediction {
        let (count, other) = (self.predictions.len() as isize, index as isize + steps);
        &self.predictions
            [if self.run.is_closed() { other.rem_euclid(count) } else { other.clamp(0, count - 1) } as usize]
    }

    /// Adds the sample and the knot at an end of an open run.
    fn end(&mut self, which: usize) {
        let index = which * (self.predictions.len() - 1);
        let (side, prediction) = (&self.run.source[index], &self.predictions[index]);
        let pin = self.run.ends.map_or(side.start(), |ends| ends[which].at);
        let [first, middle, last] = prediction.offsets;
        // By this much the parabola through the three places leans from the side at its ends.
        let bow = 16.0 * (middle - first.midpoint(last));
        let direction = match prediction.line {
            Some(line) if prediction.axis_aligned > 0.5 => line.along,
            _ => unit(side.chord() + prediction.normal * if which == 0 { bow } else { -bow }),
        };
        let at = side.p[3 * which];
        let weight = self.weight(self.prices.vertex_weight, prediction.side_spread) * (1 - which) as f64;
        self.push(at, pin - at, weight, self.run.retry_levels[index]);
        self.found.add_end(self.run, which, direction, self.prices.stiffness);
    }

    /// Adds the sample at the start of a side, whose corner would lie at `corner`. Gives its index.
    pub fn push_vertex(&mut self, index: usize, corner: Point) -> usize {
        let (prediction, at) = (self.predictions[index], self.run.source[index].start());
        let (lift, weight) = if prediction.corner.chance > 0.5 {
            (corner - at, self.weight(self.prices.corner_weight, prediction.corner.spread))
        } else {
            (prediction.lift, self.weight(self.prices.vertex_weight, prediction.spread))
        };
        let sample = self.push(at, lift, weight, self.retry_level_at(index));
        self.found.samples[sample].penalties.missed_corner =
            self.prices.missed_corner * (surprisal(1.0 - prediction.corner.chance) - w::NEGLIGIBLE_SURPRISAL).max(0.0);
        sample
    }

    /// The smooth knot at a vertex, before it is known whether that is axis-aligned.
    pub fn smooth_knot(&self, &Vertex { index, sample, node }: &Vertex) -> Knot {
        let prediction = &self.predictions[index];
        let at = self.run.source[index].start() + self.allowed(prediction.lift, self.retry_level_at(index));
        let cost = self.found.samples[sample].penalties.missed_corner;
        Knot { node, cost, ..Knot::new(sample, at, Join::Smooth, prediction.direction, self.prices.stiffness) }
    }

    /// Adds the axis-aligned knots of a vertex, and tells whether they leave any use for the `smooth` one.
    pub fn add_axis_aligned_knots(&mut self, smooth: &Knot, knots: [Option<Knot>; 2]) -> bool {
        let is_axis_aligned = nearest_axis(smooth.leave).cross(smooth.leave).abs() < w::FLAT;
        let is_replaced = is_axis_aligned && knots.iter().any(Option::is_some);
        self.found.knots.extend(knots.into_iter().flatten());
        !is_replaced
    }

    /// Adds a smooth knot that is no extremum. One that `may_end_line` is never thinned out.
    pub fn add_slanted_knot(&mut self, smooth: Knot, may_end_line: bool) {
        let rank = if may_end_line { w::LINE_END_RANK } else { smooth.rank };
        self.found.knots.push(Knot { cost: smooth.cost + self.prices.off_extremum, rank, ..smooth });
    }

    /// Whether one of the sides that lie so many steps beyond the two at a vertex is much straighter than the other.
    pub fn straightness_changes(&self, index: usize, steps: isize) -> bool {
        (self.beside(index, -1 - steps).straight - self.beside(index, steps).straight).abs() > w::LINE_END
    }

    /// Whether a test holds for the sides that lie so many steps beyond the two at a vertex.
    pub fn are_around(&self, index: usize, steps: isize, test: impl Fn(&SidePrediction) -> bool) -> bool {
        test(self.beside(index, -1 - steps)) && test(self.beside(index, steps))
    }

    /// Where the corner by a vertex would lie. It gets exactly the coordinates of the axis-aligned `lines` that end
    /// there.
    pub fn corner_place(&self, index: usize, lines: [Option<AxisAlignedLine>; 2]) -> Point {
        let retry_level = self.retry_level_at(index);
        let (prediction, at) = (&self.predictions[index], self.run.source[index].start());
        let step = match prediction.corner.chance {
            _ if retry_level >= w::PLAIN_RETRY_LEVEL => Vec2::ZERO,
            chance if chance > w::POSSIBLE_CORNER => prediction.corner.step,
            _ => prediction.lift,
        };
        let mut place = at + self.allowed(step, retry_level);
        for line in lines.into_iter().flatten() {
            if line.foot(place).distance(at) <= self.limit(retry_level) {
                place = line.foot(place);
            } else if line.foot(at).distance(at) <= self.limit(retry_level) {
                place = line.foot(at);
            }
        }
        place
    }

    pub fn add_corner(&mut self, &Vertex { index, sample, node }: &Vertex, at: Point) {
        let (prediction, source) = (&self.predictions[index].corner, &self.run.source);
        let is_possible = prediction.chance > w::POSSIBLE_CORNER;
        let (before, after) = (&source[previous(index, source.len())], &source[index]);
        let [arrive, leave] = if is_possible {
            [prediction.arrive, prediction.leave]
        } else {
            [before, after].map(|side| unit(side.chord()))
        };
        // Two long lines may meet almost straight: no eye sees a kink there.
        let is_slight = before.length().min(after.length()) > w::SLIGHT_SIDE * self.params.cell
            && is_smooth(before.chord(), after.chord());
        let knot = Knot {
            node,
            arrive,
            cost: if is_slight { w::SLIGHT_CORNER } else { self.prices.corner * surprisal(prediction.chance) },
            kink: self.prices.kink * (1.0 - self.prices.sure_kink_discount * prediction.chance),
            rank: surprisal(1.0 - prediction.chance) - surprisal(prediction.chance),
            unlikely: !is_possible && !is_slight,
            ..Knot::new(sample, at, Join::Corner, leave, self.prices.stiffness)
        };
        self.found.knots.push(knot);
    }

    /// The likelier of the axis-aligned lines that the sides at a vertex may be, and its chance.
    fn line_beside(&self, index: usize) -> Option<(AxisAlignedLine, f64)> {
        let lines = [-1, 0].map(|steps| self.beside(index, steps)).map(|side| Some((side.line?, side.axis_aligned)));
        lines.into_iter().flatten().max_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    /// The knot at which an axis-aligned line may run into a curve by a vertex.
    pub fn line_end(&self, index: usize, smooth: &Knot) -> Option<Knot> {
        let (line, chance) = self.line_beside(index)?;
        let at = line.foot(smooth.at);
        let is_near = at.distance(self.run.source[index].start()) <= self.limit(self.retry_level_at(index));
        let runs_along = line.along.dot(smooth.leave) > w::ALONG_LINE;
        (is_near && runs_along).then(|| axis_aligned_knot(smooth, at, line.along, chance - 0.5))
    }

    /// The knot for the top of a bowl by a vertex, unless an axis-aligned line is sure to lie there.
    pub fn top(&self, index: usize, smooth: &Knot) -> Option<Knot> {
        let axis = nearest_axis(smooth.leave);
        let rank = w::TOP_RANK - w::TILT_RANK * axis.cross(smooth.leave).abs();
        let is_on_line = self.line_beside(index).is_some_and(|(_, chance)| chance > w::SURELY_AXIS_ALIGNED);
        (!is_on_line).then(|| axis_aligned_knot(smooth, smooth.at, axis, rank))
    }

    /// Shares the penalties of a side among its samples, from the one at `first` on.
    pub fn set_penalties(&mut self, index: usize, first: usize, SideSize { size, edge, looks_axis_aligned }: SideSize) {
        let (prediction, prices) = (&self.predictions[index], self.prices);
        let against = |chance: f64| (surprisal(1.0 - chance) - surprisal(chance)).max(0.0);
        let share = 1.0 / (self.found.samples.len() - first) as f64;
        let axis_aligned = surprisal(1.0 - prediction.axis_aligned) + prices.long_axis_aligned * looks_axis_aligned;
        for sample in &mut self.found.samples[first..] {
            sample.penalties = Penalties {
                bend: share
                    * (prices.bend * size * against(prediction.straight)
                        + prices.axis_aligned_bend * edge * axis_aligned),
                tilt: share * prices.tilt * size.max(edge) * axis_aligned,
                flatten: share * prices.flatten * size * against(1.0 - prediction.straight),
                ..sample.penalties
            };
        }
    }
}

/// The factors on the penalties of a side.
pub(crate) struct SideSize {
    /// How much it matters whether the side is drawn straight.
    pub size: f64,
    /// How much a reader would see an axis-aligned line there as an edge.
    pub edge: f64,
    /// How much it looks like an axis-aligned line, whatever the model says.
    pub looks_axis_aligned: f64,
}

/// An axis-aligned knot in place of a smooth one.
fn axis_aligned_knot(smooth: &Knot, at: Point, along: Vec2, rank: f64) -> Knot {
    let axis_aligned = Knot::new(smooth.sample, at, Join::AxisAligned, along, 0.0);
    Knot { node: smooth.node, cost: smooth.cost, rank: rank - smooth.cost, ..axis_aligned }
}
