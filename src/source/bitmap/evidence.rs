//! The samples and knots of a staircase.

use kurbo::{Point, Vec2};

use super::cuts::outwards;
use super::pixels::Pixels;
use super::prediction::{EdgePrediction, Side};
use super::{pinches, weights as w};
use crate::fit::evidence::run::Run;
use crate::fit::evidence::{Evidence, FlatCurve, Join, Knot, Penalties, Sample, surprisal};
use crate::fit::params::FitParams;
use crate::fit::retry_level::{COPIED, allowance};
use crate::outline::unit;

/// One pixel's edge in a run.
#[derive(Clone, Copy)]
struct StairStep<'a> {
    side: usize,
    /// Whether the side starts here.
    is_first: bool,
    starts_at_pinch: bool,
    start: Point,
    /// The middle of its gate.
    middle: Point,
    along: Vec2,
    prediction: &'a EdgePrediction,
    /// From the edge to the side's axis-aligned line, in integer font units.
    to_aligned_line: Vec2,
    /// From the edge to where the design passes.
    lift: Vec2,
}

impl StairStep<'_> {
    fn aim(&self) -> Point {
        self.middle + self.lift
    }

    fn direction(&self) -> Vec2 {
        self.prediction.direction(self.along)
    }
}

struct EvidenceBuilder<'a> {
    run: &'a Run,
    params: &'a FitParams,
    is_hurried: bool,
    pixel: f64,
    /// It is 0 where each pixel was placed with care, and 1 for a plain rasterisation.
    fineness: f64,
    /// The share of a small bitmap's evidence that one edge gives. In a large one, neighbours say the same.
    share: f64,
    found: Evidence,
}

pub(super) fn gather(run: &Run, sides: &[&Side], pixels: Pixels, params: &FitParams, is_hurried: bool) -> Evidence {
    let (pixel, size) = (pixels.size, pixels.per_em());
    let mut steps = vec![];
    for (side, (seg, Side { predictions, axis_aligned_offset, starts_at_pinch, .. })) in
        run.source.iter().zip(sides).enumerate()
    {
        let at = |edges: f64| seg.eval(edges / predictions.len() as f64);
        let to_aligned_line = outwards(seg) * (axis_aligned_offset * pixel).round();
        steps.extend(predictions.iter().enumerate().map(|(k, prediction)| StairStep {
            side,
            is_first: k == 0,
            starts_at_pinch: k == 0 && *starts_at_pinch,
            start: at(k as f64),
            middle: at(k as f64 + 0.5)
                + prediction.shift * (pixel * allowance(run.retry_levels[side]).powi(w::SHIFT_FADING)),
            along: unit(seg.chord()),
            prediction,
            to_aligned_line,
            lift: outwards(seg) * (prediction.offset * pixel),
        }));
    }
    let flat_curve = FlatCurve { swerve: w::FLAT_SWERVE * pixel, length: w::FLAT_LENGTH * pixel, cost: w::FLAT_CURVE };
    let found = Evidence {
        cubic: w::CUBIC,
        facet: w::FACET * pixel,
        needle: w::NEEDLE,
        shortest: w::SHORTEST * pixel,
        flat_curve: Some(flat_curve),
        ..Evidence::default()
    };
    let share = libm::pow(w::USUAL_SIZE / size, w::REDUNDANCY);
    let mut gather = EvidenceBuilder { run, params, is_hurried, pixel, fineness: pixels.fineness(), share, found };
    let stride = (size / w::MOST_EDGES_PER_EM).ceil() as usize;
    let count = steps.len();
    for (index, step) in steps.iter().enumerate() {
        let neighbour = |index: usize| (run.is_closed() || index / count == 1).then(|| &steps[index % count]);
        let (before, after) = (neighbour(count + index - 1), neighbour(count + index + 1));
        let is_dense = stride == 1 || run.retry_levels[step.side] > 1;
        let offers_axis_aligned = offers_axis_aligned(before, step, after);
        let is_used = is_dense
            || index % stride == 0
            || step.prediction.corner > w::POSSIBLE_CORNER
            || (offers_axis_aligned && index % stride.isqrt() == 0);
        if is_used {
            gather.vertex(before, step);
            gather.gate(step, offers_axis_aligned, if is_dense { 1.0 } else { stride as f64 });
        }
    }
    if let Some([_, end]) = run.ends {
        let last = &steps[count - 1];
        gather.push_vertex(run.source[last.side].end(), end.at, last.side);
        gather.found.add_end(run, 1, last.direction(), w::STIFFNESS);
    }
    gather.found.thin_knots(w::KNOT_SPACING * pixel * (size / w::USUAL_SIZE).sqrt(), w::KNOT_COSINE);
    gather.found.finish(run);
    gather.found
}

/// Whether an axis-aligned line may end at this edge, or a bowl have its top there.
fn offers_axis_aligned(before: Option<&StairStep>, step: &StairStep, after: Option<&StairStep>) -> bool {
    let prediction = step.prediction;
    let beside =
        [before, after].map(|other| other.filter(|other| other.side == step.side).map(|other| other.prediction));
    let is_flattest = beside.iter().flatten().all(|other| other.angle.abs() >= prediction.angle.abs());
    let is_inside_line = prediction.axis_aligned > w::SURELY_AXIS_ALIGNED
        && beside.iter().flatten().all(|other| other.axis_aligned > w::SURELY_AXIS_ALIGNED);
    let is_side_end = beside.iter().any(Option::is_none);
    (prediction.angle.abs() < w::NEARLY_AXIS_ALIGNED && is_flattest && !is_inside_line)
        || (prediction.axis_aligned > w::POSSIBLY_AXIS_ALIGNED && (!is_inside_line || is_side_end))
}

impl EvidenceBuilder<'_> {
    /// A point of the staircase holds the outline to the bound, and says little else.
    fn push_vertex(&mut self, at: Point, aim: Point, side: usize) -> usize {
        let limit = w::LIMIT * self.params.bound().safe() * allowance(self.run.retry_levels[side]).sqrt();
        let weight = w::VERTEX_WEIGHT / (self.pixel * allowance(self.run.retry_levels[side].min(COPIED - 1))).powi(2);
        self.found.samples.push(Sample {
            at,
            aim,
            weight,
            limit,
            search_limit: w::SEARCH_ROOM * limit,
            minor: true,
            ..Sample::default()
        });
        self.found.samples.len() - 1
    }

    /// Holds the outline to one side of the pinch that a sample lies on. Gives the least distance that it keeps.
    fn keep_aside(&mut self, sample: usize, aside: Vec2) -> f64 {
        let sample = &mut self.found.samples[sample];
        let least = (w::HALF_NECK * self.pixel).min(sample.limit / 2.0);
        sample.at += aside * least.midpoint(sample.limit);
        sample.search_limit -= least.midpoint(sample.limit);
        sample.limit = (sample.limit - least) / 2.0;
        least
    }

    fn vertex(&mut self, before: Option<&StairStep>, step: &StairStep) {
        let Some(before) = before else {
            self.push_vertex(step.start, self.run.ends.map_or(step.start, |[start, _]| start.at), step.side);
            return self.found.add_end(self.run, 0, step.direction(), w::STIFFNESS);
        };
        let chance = step.prediction.corner;
        let is_possible = chance > w::POSSIBLE_CORNER;
        if !step.is_first && !is_possible {
            return;
        }
        let retry_level = self.run.retry_levels[step.side].max(self.run.retry_levels[before.side]);
        let is_retried = retry_level > 1;
        // The design's corner may lie further from the staircase than the bound allows.
        let reach = w::CORNER_REACH * self.params.bound().safe() * allowance(retry_level).powi(2);
        let to_corner = step.prediction.corner_at * self.pixel;
        let to_corner = to_corner * (reach / to_corner.length().max(1e-9)).min(1.0);
        let between = before.aim().midpoint(step.aim());
        let mut corner = if is_possible { step.start + to_corner } else { between };
        for line in [before, step].into_iter().filter(|line| line.prediction.axis_aligned > w::AXIS_ALIGNED_AT_CORNER) {
            // Both ends of an axis-aligned line must have exactly its coordinate.
            let axis_aligned = line.middle + line.to_aligned_line;
            corner = if line.along.x == 0.0 {
                Point::new(axis_aligned.x, corner.y)
            } else {
                Point::new(corner.x, axis_aligned.y)
            };
        }
        let sample = self.push_vertex(step.start, if chance > 0.5 { corner } else { between }, step.side);
        let mut step_corner = step.start;
        if step.starts_at_pinch {
            let aside = pinches::aside(before.along, step.along);
            step_corner += aside * self.keep_aside(sample, aside);
        }
        if chance > 0.5 {
            self.found.samples[sample].weight *= w::CORNER_WEIGHT;
        }
        self.found.samples[sample].penalties.missed_corner =
            (w::MISSED_CORNER + w::MISSED_SMALL_CORNER * (1.0 - self.fineness)) * surprisal(1.0 - chance);
        let knot = Knot {
            arrive: before.direction(),
            cost: (w::CORNER + w::FINE_CORNER * self.fineness) * surprisal(chance),
            kink: w::KINK,
            rank: surprisal(1.0 - chance) - surprisal(chance),
            unlikely: !is_possible,
            settled: self.is_hurried && chance < w::HOPELESS_PIXEL_CORNER,
            ..Knot::new(sample, corner, Join::Corner, step.direction(), w::STIFFNESS)
        };
        self.found.knots.push(knot);
        if step.is_first && is_retried {
            // The staircase itself is always a way out.
            self.found.knots.push(Knot { at: step_corner, node: Some(step.side), cost: knot.cost + 1.0, ..knot });
        }
    }

    /// Adds the sample in an edge's gate, which stands for so many edges, and the smooth knots there.
    fn gate(&mut self, step: &StairStep, offers_axis_aligned: bool, edges: f64) {
        let (prediction, retry_level, share) = (step.prediction, self.run.retry_levels[step.side], self.share * edges);
        let narrowed = w::HALF_GATE * self.pixel * (1.0 - w::NARROWING * f64::from(retry_level));
        let open = if retry_level >= COPIED { 0.0 } else { narrowed.min(w::MOST_GATE * self.params.bound().safe()) };
        let spread = (prediction.spread + w::LEAST_SPREAD) * self.pixel;
        let sample = self.found.samples.len();
        self.found.samples.push(Sample {
            at: step.middle,
            aim: step.aim(),
            weight: (w::GATE_WEIGHT + w::SMALL_GATE_WEIGHT * (1.0 - self.fineness)) * share / (spread * spread),
            limit: (w::COARSE_SLACK + (w::FINE_SLACK - w::COARSE_SLACK) * self.fineness) * open,
            search_limit: w::SEARCH_SLACK * open * allowance(retry_level),
            gate: step.along.turn_90() * open,
            penalties: Penalties {
                missed_corner: 0.0,
                bend: share * (w::BEND * prediction.straight.powi(2) + w::AXIS_ALIGNED_BEND * prediction.axis_aligned),
                tilt: share * w::TILT * prediction.axis_aligned,
                flatten: share * w::FLATTEN * (1.0 - prediction.straight),
            },
            ..Sample::default()
        });
        if offers_axis_aligned {
            let rank = w::AXIS_ALIGNED_RANK * (1.0 - prediction.axis_aligned) - prediction.angle.abs();
            self.found.knots.push(Knot {
                rank,
                ..Knot::new(sample, step.middle + step.to_aligned_line, Join::AxisAligned, step.along, 0.0)
            });
        } else if prediction.axis_aligned < 0.5 {
            let knot = Knot::new(sample, step.aim(), Join::Smooth, step.direction(), w::STIFFNESS);
            self.found.knots.push(Knot { cost: w::OFF_EXTREMUM, ..knot });
        }
    }
}
