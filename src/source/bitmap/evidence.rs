//! The samples and knots of a staircase.

use kurbo::{Point, Vec2};

use super::cuts::outwards;
use super::guess::{Guess, Side};
use super::pixels::Pixels;
use super::{pinches, weights as w};
use crate::fit::evidence::run::Run;
use crate::fit::evidence::{Evidence, FlatCurve, Join, Knot, Sample, Tolls, surprise};
use crate::fit::heat::{COPIED, allowance};
use crate::fit::params::FitParams;
use crate::outline::unit;

/// One pixel's edge in a run.
#[derive(Clone, Copy)]
struct StairStep<'a> {
    side: usize,
    /// Whether the side starts here.
    is_first: bool,
    starts_at_pinch: bool,
    start: Point,
    /// That of its gate.
    middle: Point,
    along: Vec2,
    guess: &'a Guess,
    /// From the edge to the side's level line, in whole font units.
    to_level: Vec2,
    /// From the edge to where the design passes.
    lift: Vec2,
}

impl StairStep<'_> {
    fn aim(&self) -> Point {
        self.middle + self.lift
    }

    fn direction(&self) -> Vec2 {
        self.guess.direction(self.along)
    }
}

struct PixelWitness<'a> {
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
    for (side, (seg, Side { guesses, level_offset, starts_at_pinch, .. })) in run.source.iter().zip(sides).enumerate() {
        let at = |edges: f64| seg.eval(edges / guesses.len() as f64);
        let to_level = outwards(seg) * (level_offset * pixel).round();
        steps.extend(guesses.iter().enumerate().map(|(k, guess)| StairStep {
            side,
            is_first: k == 0,
            starts_at_pinch: k == 0 && *starts_at_pinch,
            start: at(k as f64),
            middle: at(k as f64 + 0.5) + guess.shift * (pixel * allowance(run.heat[side]).powi(w::SHIFT_FADING)),
            along: unit(seg.chord()),
            guess,
            to_level,
            lift: outwards(seg) * (guess.offset * pixel),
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
    let mut gather = PixelWitness { run, params, is_hurried, pixel, fineness: pixels.fineness(), share, found };
    let stride = (size / w::MOST_EDGES_PER_EM).ceil() as usize;
    let count = steps.len();
    for (index, step) in steps.iter().enumerate() {
        let neighbour = |index: usize| (run.is_closed() || index / count == 1).then(|| &steps[index % count]);
        let (before, after) = (neighbour(count + index - 1), neighbour(count + index + 1));
        let is_dense = stride == 1 || run.heat[step.side] > 1;
        let offers_level = offers_level(before, step, after);
        let is_used = is_dense
            || index % stride == 0
            || step.guess.corner > w::POSSIBLE_CORNER
            || (offers_level && index % stride.isqrt() == 0);
        if is_used {
            gather.vertex(before, step);
            gather.gate(step, offers_level, if is_dense { 1.0 } else { stride as f64 });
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

/// Whether a level line may end at this edge, or a bowl have its top there.
fn offers_level(before: Option<&StairStep>, step: &StairStep, after: Option<&StairStep>) -> bool {
    let own = step.guess;
    let beside = [before, after].map(|other| other.filter(|other| other.side == step.side).map(|other| other.guess));
    let is_flattest = beside.iter().flatten().all(|other| other.angle.abs() >= own.angle.abs());
    let is_inside_line =
        own.level > w::SURELY_LEVEL && beside.iter().flatten().all(|other| other.level > w::SURELY_LEVEL);
    let is_side_end = beside.iter().any(Option::is_none);
    (own.angle.abs() < w::NEARLY_LEVEL && is_flattest && !is_inside_line)
        || (own.level > w::POSSIBLY_LEVEL && (!is_inside_line || is_side_end))
}

impl PixelWitness<'_> {
    /// A point of the staircase holds the outline to the bound, and says little else.
    fn push_vertex(&mut self, at: Point, aim: Point, side: usize) -> usize {
        let limit = w::LIMIT * self.params.bound().safe() * allowance(self.run.heat[side]).sqrt();
        let weight = w::VERTEX_WEIGHT / (self.pixel * allowance(self.run.heat[side].min(COPIED - 1))).powi(2);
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
        let chance = step.guess.corner;
        let is_possible = chance > w::POSSIBLE_CORNER;
        if !step.is_first && !is_possible {
            return;
        }
        let heat = self.run.heat[step.side].max(self.run.heat[before.side]);
        let is_hot = heat > 1;
        // The design's corner may lie further from the staircase than the bound allows.
        let reach = w::CORNER_REACH * self.params.bound().safe() * allowance(heat).powi(2);
        let to_corner = step.guess.corner_at * self.pixel;
        let to_corner = to_corner * (reach / to_corner.length().max(1e-9)).min(1.0);
        let between = before.aim().midpoint(step.aim());
        let mut corner = if is_possible { step.start + to_corner } else { between };
        for line in [before, step].into_iter().filter(|line| line.guess.level > w::LEVEL_AT_CORNER) {
            // Both ends of a level line must have exactly its coordinate.
            let level = line.middle + line.to_level;
            corner = if line.along.x == 0.0 { Point::new(level.x, corner.y) } else { Point::new(corner.x, level.y) };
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
        self.found.samples[sample].tolls.missed_corner =
            (w::MISSED_CORNER + w::MISSED_SMALL_CORNER * (1.0 - self.fineness)) * surprise(1.0 - chance);
        let knot = Knot {
            arrive: before.direction(),
            cost: (w::CORNER + w::FINE_CORNER * self.fineness) * surprise(chance),
            kink: w::KINK,
            rank: surprise(1.0 - chance) - surprise(chance),
            unlikely: !is_possible,
            settled: self.is_hurried && chance < w::HOPELESS_PIXEL_CORNER,
            ..Knot::new(sample, corner, Join::Corner, step.direction(), w::STIFFNESS)
        };
        self.found.knots.push(knot);
        if step.is_first && is_hot {
            // The staircase itself is always a way out.
            self.found.knots.push(Knot { at: step_corner, node: Some(step.side), cost: knot.cost + 1.0, ..knot });
        }
    }

    /// Adds the sample in an edge's gate, which stands for so many edges, and the smooth knots there.
    fn gate(&mut self, step: &StairStep, offers_level: bool, edges: f64) {
        let (guess, heat, share) = (step.guess, self.run.heat[step.side], self.share * edges);
        let narrowed = w::HALF_GATE * self.pixel * (1.0 - w::NARROWING * f64::from(heat));
        let open = if heat >= COPIED { 0.0 } else { narrowed.min(w::MOST_GATE * self.params.bound().safe()) };
        let spread = (guess.spread + w::LEAST_SPREAD) * self.pixel;
        let sample = self.found.samples.len();
        self.found.samples.push(Sample {
            at: step.middle,
            aim: step.aim(),
            weight: (w::GATE_WEIGHT + w::SMALL_GATE_WEIGHT * (1.0 - self.fineness)) * share / (spread * spread),
            limit: (w::COARSE_SLACK + (w::FINE_SLACK - w::COARSE_SLACK) * self.fineness) * open,
            search_limit: w::SEARCH_SLACK * open * allowance(heat),
            gate: step.along.turn_90() * open,
            tolls: Tolls {
                missed_corner: 0.0,
                bend: share * (w::BEND * guess.straight.powi(2) + w::LEVEL_BEND * guess.level),
                tilt: share * w::TILT * guess.level,
                flatten: share * w::FLATTEN * (1.0 - guess.straight),
            },
            ..Sample::default()
        });
        if offers_level {
            let rank = w::LEVEL_RANK * (1.0 - guess.level) - guess.angle.abs();
            self.found
                .knots
                .push(Knot { rank, ..Knot::new(sample, step.middle + step.to_level, Join::Level, step.along, 0.0) });
        } else if guess.level < 0.5 {
            let knot = Knot::new(sample, step.aim(), Join::Smooth, step.direction(), w::STIFFNESS);
            self.found.knots.push(Knot { cost: w::OFF_EXTREMUM, ..knot });
        }
    }
}
