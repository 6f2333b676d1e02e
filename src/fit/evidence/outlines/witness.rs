//! Turns what an outline model says of a run into samples, knots and tolls.

use kurbo::{Point, Vec2};

use crate::fit::evidence::guess::{LevelLine, SideGuess};
use crate::fit::evidence::model::{Evidence, Join, Knot, Sample, Tolls, by_size, surprise};
use crate::fit::evidence::run::{Origin, Run};
use crate::fit::heat::allowance;
use crate::fit::scale::Scale;
use crate::fit::weights::outlines as w;
use crate::fit::weights::tuned::Prices;
use crate::outline::{is_smooth, level, previous, unit};

struct OutlineWitness<'a> {
    run: &'a Run,
    guesses: &'a [SideGuess],
    scale: &'a Scale,
    prices: &'static Prices,
    /// Whether the sides are the even steps of a tracing, and not a polygon's own.
    is_traced: bool,
    /// The length that the spreads are in, or a longer one if the tolerance asks for a looser fit.
    noise: f64,
    found: Evidence,
}

pub(in crate::fit::evidence) fn gather(run: &Run, guesses: &[SideGuess], scale: &Scale) -> Evidence {
    let is_traced = matches!(run.origin, Origin::Traced(_));
    let (prices, count) = (&scale.tuned().prices, guesses.len());
    let noise = scale.noise().max(scale.leeway());
    let found = Evidence { cubic: prices.cubic, missed_extremum: prices.missed_extremum, ..Evidence::default() };
    let mut witness = OutlineWitness { run, guesses, scale, prices, is_traced, noise, found };
    for index in 0..count {
        if index == 0 && !run.is_closed() {
            witness.end(0)
        } else {
            witness.vertex(index)
        }
        witness.side(index);
    }
    if !run.is_closed() {
        witness.end(1);
    }
    let mut found = witness.found;
    found.thin_knots(prices.knot_spacing * noise, w::KNOT_COSINE);
    found.finish(run);
    found
}

impl OutlineWitness<'_> {
    fn limit(&self, heat: u8) -> f64 {
        w::LIMIT * self.scale.safe() * allowance(heat)
    }

    /// A move from the source, shortened to what the bound allows.
    fn allowed(&self, step: Vec2, heat: u8) -> Vec2 {
        step * (w::REACH * self.limit(heat) / step.length().max(1e-9)).min(1.0)
    }

    /// The cost of a squared unit at a place that has this spread.
    fn weight(&self, price: f64, spread: f64) -> f64 {
        price / ((spread + self.prices.least_spread) * self.noise).powi(2)
    }

    fn push(&mut self, at: Point, lift: Vec2, weight: f64, heat: u8) -> usize {
        let (aim, limit) = (at + self.allowed(lift, heat), self.limit(heat));
        let search_limit = limit * self.prices.search_room;
        self.found.samples.push(Sample {
            at,
            aim,
            weight,
            limit,
            search_limit,
            is_traced: self.is_traced,
            ..Sample::default()
        });
        self.found.samples.len() - 1
    }

    /// The side that lies so many steps after another. An open run ends at its first and its last.
    fn beside(&self, index: usize, steps: isize) -> &SideGuess {
        let (count, other) = (self.guesses.len() as isize, index as isize + steps);
        &self.guesses[if self.run.is_closed() { other.rem_euclid(count) } else { other.clamp(0, count - 1) } as usize]
    }

    /// Adds the sample and the knot at an end of an open run.
    fn end(&mut self, which: usize) {
        let index = which * (self.guesses.len() - 1);
        let (side, guess) = (&self.run.source[index], &self.guesses[index]);
        let pin = self.run.ends.map_or(side.start(), |ends| ends[which].at);
        let [first, middle, last] = guess.offsets;
        // By this much the parabola through the three places leans from the side at its ends.
        let bow = 16.0 * (middle - first.midpoint(last));
        let direction = match guess.line {
            Some(line) if guess.level > 0.5 => line.along,
            _ => unit(side.chord() + guess.normal * if which == 0 { bow } else { -bow }),
        };
        let at = side.p[3 * which];
        let weight = self.weight(self.prices.vertex_weight, guess.side_spread) * (1 - which) as f64;
        self.push(at, pin - at, weight, self.run.heat[index]);
        self.found.add_end(self.run, which, direction, self.prices.stiffness);
    }

    /// Adds the sample at the start of a side, and the knots there.
    fn vertex(&mut self, index: usize) {
        let (guess, at) = (self.guesses[index], self.run.source[index].start());
        let heat = self.run.heat[index].max(self.run.heat[previous(index, self.guesses.len())]);
        let corner = self.corner_place(index, heat);
        let (lift, weight) = match guess.corner.chance > 0.5 {
            true => (corner - at, self.weight(self.prices.corner_weight, guess.corner.spread)),
            false => (guess.lift, self.weight(self.prices.vertex_weight, guess.spread)),
        };
        // A tracing has far more steps than the search needs knots.
        let is_cool_step = self.is_traced && heat == 0;
        let is_plain_step = is_cool_step && guess.corner.chance <= w::POSSIBLE_CORNER;
        let is_spare = |spacing: usize| is_plain_step && !index.is_multiple_of(spacing);
        let is_inside_line = is_cool_step && self.are_around(index, 1, |side| side.straight > w::SURELY_STRAIGHT);

        let sample = self.push(at, lift, if is_spare(2) { w::MINOR_WEIGHT * weight } else { weight }, heat);
        let missed =
            self.prices.missed_corner * (surprise(1.0 - guess.corner.chance) - w::NEGLIGIBLE_SURPRISE).max(0.0);
        self.found.samples[sample].tolls.missed_corner = missed;
        self.found.samples[sample].minor = is_spare(2);

        let node = (!self.is_traced).then_some(index);
        if !is_spare(if is_inside_line { w::SPARE_CORNERS_ON_LINES } else { w::SPARE_CORNERS }) {
            self.found.knots.push(Knot { node, ..self.corner(index, sample, corner) });
        }
        let place = at + self.allowed(guess.lift, heat);
        let smooth = Knot {
            node,
            cost: missed,
            ..Knot::new(sample, place, Join::Smooth, guess.direction, self.prices.stiffness)
        };
        let level_knots = [self.line_end(index, &smooth, heat), self.top(index, &smooth)];
        let is_level =
            level_knots.iter().any(Option::is_some) && level(guess.direction).cross(guess.direction).abs() < w::FLAT;
        self.found.knots.extend(level_knots.into_iter().flatten());
        if !is_level && !is_inside_line && !is_spare(2) {
            let change =
                |steps: isize| (self.beside(index, -1 - steps).straight - self.beside(index, steps).straight).abs();
            let may_end_line = change(0) > w::LINE_END || (self.is_traced && change(2) > w::LINE_END);
            let rank = if may_end_line { w::LINE_END_RANK } else { smooth.rank };
            self.found.knots.push(Knot { cost: missed + self.prices.off_extremum, rank, ..smooth });
        }
    }

    /// Whether a test holds for the sides that lie so many steps beyond the two at a vertex.
    fn are_around(&self, index: usize, steps: isize, test: impl Fn(&SideGuess) -> bool) -> bool {
        test(self.beside(index, -1 - steps)) && test(self.beside(index, steps))
    }

    /// Where the corner by a vertex would lie. Both ends of a level line must have exactly its coordinate.
    fn corner_place(&self, index: usize, heat: u8) -> Point {
        let (guess, at) = (&self.guesses[index], self.run.source[index].start());
        let step = match guess.corner.chance {
            _ if heat >= w::PLAIN_HEAT => Vec2::ZERO,
            chance if chance > w::POSSIBLE_CORNER => guess.corner.step,
            _ => guess.lift,
        };
        let mut place = at + self.allowed(step, heat);
        // In a tracing, the steps right beside a corner belong to neither of its sides.
        let reach = if self.is_traced { 2 } else { 1 };
        let mut before = (1..=reach).filter_map(|steps| self.beside(index, -steps).line);
        let mut after = (0..reach).filter_map(|steps| self.beside(index, steps).line);
        let suits =
            |line: &LevelLine, direction: Vec2| !self.is_traced || line.along.dot(direction) > w::LINE_AT_CORNER;
        let lines =
            [before.find(|line| suits(line, guess.corner.arrive)), after.find(|line| suits(line, guess.corner.leave))];
        for line in lines.into_iter().flatten() {
            if line.foot(place).distance(at) <= self.limit(heat) {
                place = line.foot(place);
            } else if line.foot(at).distance(at) <= self.limit(heat) {
                place = line.foot(at);
            }
        }
        place
    }

    fn corner(&self, index: usize, sample: usize, at: Point) -> Knot {
        let (guess, source) = (&self.guesses[index].corner, &self.run.source);
        let is_possible = guess.chance > w::POSSIBLE_CORNER;
        let (before, after) = (&source[previous(index, source.len())], &source[index]);
        let [arrive, leave] =
            if is_possible { [guess.arrive, guess.leave] } else { [before, after].map(|side| unit(side.chord())) };
        // Two long lines may meet almost straight: no eye sees a kink there.
        let is_slight = before.length().min(after.length()) > w::SLIGHT_SIDE * self.scale.cell
            && is_smooth(before.chord(), after.chord());
        Knot {
            arrive,
            cost: if is_slight { w::SLIGHT_CORNER } else { self.prices.corner * surprise(guess.chance) },
            kink: self.prices.kink * (1.0 - self.prices.sure_kink_discount * guess.chance),
            rank: surprise(1.0 - guess.chance) - surprise(guess.chance),
            unlikely: !is_possible && !is_slight,
            ..Knot::new(sample, at, Join::Corner, leave, self.prices.stiffness)
        }
    }

    /// The likelier of the level lines that the sides at a vertex may be, and its chance.
    fn line_beside(&self, index: usize) -> Option<(LevelLine, f64)> {
        let lines = [-1, 0].map(|steps| self.beside(index, steps)).map(|side| Some((side.line?, side.level)));
        lines.into_iter().flatten().max_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    /// The knot at which a level line may run into a curve by a vertex.
    fn line_end(&self, index: usize, smooth: &Knot, heat: u8) -> Option<Knot> {
        let (line, chance) = self.line_beside(index)?;
        let is_inside = self.are_around(index, 2, |side| side.level > w::SURELY_STRAIGHT);
        let carries_on = self.beside(index, -1).line == self.guesses[index].line;
        let is_spare = self.is_traced && carries_on && (is_inside || index % 2 == 1);
        let at = line.foot(smooth.at);
        let is_near = at.distance(self.run.source[index].start()) <= self.limit(heat);
        let runs_along = line.along.dot(smooth.leave) > w::ALONG_LINE;
        (!is_spare && is_near && runs_along).then(|| levelled(smooth, at, line.along, chance - 0.5))
    }

    /// The knot at which a bowl may have its top by a vertex.
    fn top(&self, index: usize, smooth: &Knot) -> Option<Knot> {
        let axis = level(smooth.leave);
        let [back, tilt, on] = [-1, 0, 1].map(|steps| axis.cross(self.beside(index, steps).direction));
        let is_top = if self.is_traced {
            (tilt * back <= 0.0 && tilt.abs() <= back.abs()) || (tilt * on <= 0.0 && tilt.abs() < on.abs())
        } else {
            let sides = [previous(index, self.guesses.len()), index].map(|side| self.run.source[side].chord());
            let turns_back = axis.cross(sides[0]) * axis.cross(sides[1]) <= 0.0;
            (turns_back || tilt.abs() < w::NEARLY_LEVEL) && sides.iter().all(|side| axis.dot(*side) > 0.0)
        };
        let is_on_line = self.line_beside(index).is_some_and(|(_, chance)| chance > w::SURELY_LEVEL);
        (is_top && !is_on_line).then(|| levelled(smooth, smooth.at, axis, w::TOP_RANK - w::TILT_RANK * tilt.abs()))
    }

    /// Adds the samples inside a side, and sets the tolls for all of it.
    fn side(&mut self, index: usize) {
        let (side, guess, heat) = (self.run.source[index], self.guesses[index], self.run.heat[index]);
        let (first, cells) = (self.found.samples.len() - 1, side.length() / self.scale.noise());
        let fine = side.length() / self.scale.noise().min(self.scale.tolerance);
        let parts = if self.is_traced { 1 } else { by_size(&w::SIDE_PARTS, fine) << heat.min(1) };
        let weight = self.weight(self.prices.side_weight, guess.side_spread) * w::INDEPENDENT_SIDE.at(cells);
        for part in 1..parts {
            let t = f64::from(part) / f64::from(parts);
            let sample = self.push(side.eval(t), guess.lift_at(t), weight / f64::from(parts - 1), heat);
            if 2 * part == parts {
                self.apex(index, sample);
            } else {
                self.found.samples[sample].minor = fine < w::MINOR_SIDE;
            }
        }
        // A polygon's side is one witness however long it is, and so are many steps of a tracing together.
        let prices = self.prices;
        let (size, edge) = match self.is_traced {
            true => (cells, cells),
            false => (w::SIZE.at(cells), w::EDGE.at(side.length() / self.scale.unit)),
        };
        let against = |chance: f64| (surprise(1.0 - chance) - surprise(chance)).max(0.0);
        let share = 1.0 / f64::from(parts);
        let looks_level =
            f64::from(!self.is_traced && side.is_level()) * w::LONG_LEVEL.at(side.length() / self.scale.unit);
        let level = surprise(1.0 - guess.level) + prices.long_level * looks_level;
        for sample in &mut self.found.samples[first..] {
            sample.tolls = Tolls {
                bend: share * (prices.bend * size * against(guess.straight) + prices.level_bend * edge * level),
                tilt: share * prices.tilt * size.max(edge) * level,
                flatten: share * prices.flatten * size * against(1.0 - guess.straight),
                ..sample.tolls
            };
        }
    }

    /// Adds a level knot if the top of a bowl lies over the middle part of a side.
    fn apex(&mut self, index: usize, sample: usize) {
        let (side, guess) = (self.run.source[index], &self.guesses[index]);
        let (axis, [first, middle, last]) = (level(side.chord()), guess.offsets);
        // The design is taken as the parabola through the side's three places.
        let bow = 16.0 * (2.0 * middle - first - last) * axis.cross(guess.normal);
        let rise = axis.cross(side.chord() + guess.normal * (2.0 * (last - first)));
        let t = if side.is_level() && bow.abs() <= 4.0 * rise.abs() { 0.5 } else { 0.5 + rise / bow };
        if w::APEX.contains(&t) && guess.level < w::SURELY_STRAIGHT {
            let at = side.eval(t) + self.allowed(guess.lift_at(t), self.run.heat[index]);
            let rank = w::TOP_RANK * (1.0 - 2.0 * guess.straight);
            self.found.knots.push(Knot { rank, ..Knot::new(sample, at, Join::Level, axis, 0.0) });
        }
    }
}

/// A level knot in the stead of a smooth one.
fn levelled(smooth: &Knot, at: Point, along: Vec2, rank: f64) -> Knot {
    let level = Knot::new(smooth.sample, at, Join::Level, along, 0.0);
    Knot { node: smooth.node, cost: smooth.cost, rank: rank - smooth.cost, ..level }
}
