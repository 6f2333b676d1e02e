//! What the slanted lines of a bitmap font have in common, and how that corrects the model's predictions.
//!
//! Whole pixels cannot show one slant, so each stem steps in its own way. Here the stems get one slant and their usual
//! weights, and the two sides of any other diagonal become parallel. Lengths are in pixels.

mod line_fit;
pub(super) mod patterns;
pub(super) mod serifs;
mod stretches;
pub(super) mod weights;

use kurbo::Vec2;
use line_fit::{LineScorer, clear_corners, move_onto_line};
use stretches::{Ray, SlantedStretch, stretches};
use weights as w;

use super::reading::{PixelEdge, PixelReading};
use crate::anatomy::{groups, mean};
use crate::outline::unit;

#[derive(Clone, Default)]
pub(crate) struct Conventions {
    /// The change in x for each unit of y along the stems.
    pub slant: f64,
    /// The usual widths of slanted stems, across them.
    weights: Vec<f64>,
}

/// Which slanted lines follow the conventions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum EvenedLines {
    Stems,
    StemsAndDiagonals,
}

/// What the model made of a glyph's slanted strokes that are no stems.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Diagonals {
    None,
    /// Each has an even weight, or a taper that was meant.
    Even,
    Uneven,
}

/// How much the width of a stroke changes along its shorter side.
fn taper(long: &SlantedStretch, short: &SlantedStretch) -> f64 {
    long.line.along.cross(short.line.along).abs() * short.length
}

/// The width of the stroke whose sides two stretches are, if it is even but for the noise of its pixels.
fn width(long: &SlantedStretch, short: &SlantedStretch, pixels_per_em: f64) -> Option<f64> {
    let reach = |p| long.line.along.dot(p - long.line.at).clamp(-long.length / 2.0, long.length / 2.0);
    let [from, to] = short.ends();
    let faces = reach(from) - reach(to) >= w::FACING_SHARE * short.length;
    let is_even = taper(long, short) <= w::MOST_TAPER && long.line.along.dot(short.line.along) < -w::NEARLY_PARALLEL;
    Some(long.line.depth(short.line.at))
        .filter(|width| faces && is_even && (0.0..w::WIDEST_STROKE * pixels_per_em).contains(width))
}

/// A stretch, and the width of the stroke between it and a longer one.
#[derive(Clone, Copy)]
struct StrokeSide<'a> {
    stretch: &'a SlantedStretch,
    /// Zero for the longest side itself.
    width: f64,
}

/// The sides of each stroke, from the longest. A side that a bar breaks in two is two stretches.
fn strokes(all: &[SlantedStretch], pixels_per_em: f64) -> Vec<Vec<StrokeSide<'_>>> {
    let mut longest_first = Vec::from_iter(all);
    longest_first.sort_by(|a, b| b.length.total_cmp(&a.length));
    let mut strokes: Vec<Vec<StrokeSide>> = vec![];
    for stretch in longest_first {
        let across =
            |(index, sides): (usize, &Vec<StrokeSide>)| Some((index, width(sides[0].stretch, stretch, pixels_per_em)?));
        match strokes.iter().enumerate().filter_map(across).min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, width)) => strokes[index].push(StrokeSide { stretch, width }),
            None => strokes.push(vec![StrokeSide { stretch, width: 0.0 }]),
        }
    }
    strokes
}

/// The slope that most of the stems' height has, or zero.
fn slant(readings: &[PixelReading], found: &[Vec<SlantedStretch>]) -> f64 {
    let (mut slopes, mut upright) = (vec![], 0);
    for (reading, stretches) in readings.iter().zip(found) {
        let tall = w::TALL_STEM * reading.pixels_per_em;
        for stretch in
            stretches.iter().filter(|stretch| stretch.rise() >= tall && stretch.line.slope().abs() < w::STEEPEST)
        {
            slopes.extend(std::iter::repeat_n(stretch.line.slope(), stretch.rise().round() as usize));
        }
        let sides = reading.contours.iter().flat_map(|pixel_edges| pixel_edges.chunk_by(|a, b| a.side == b.side));
        let stems = sides.filter(|side| side[0].heading[0] == 0 && side.len() as f64 >= tall);
        upright += stems.flatten().filter(|pixel_edge| pixel_edge.prediction.axis_aligned > 0.5).count();
    }
    let all = slopes.len() + upright;
    let commonest = groups(slopes, |&slope| slope, w::SLANT_WINDOW).next().unwrap_or_default();
    let enough = readings.first().map_or(0.0, |reading| w::LEAST_STEM_HEIGHT * reading.pixels_per_em);
    let is_shared = commonest.len() as f64 > enough.max(w::SLANT_SHARE * all as f64);
    if is_shared { mean(&commonest) } else { 0.0 }
}

impl Conventions {
    /// `reach` is as for [`Conventions::apply`].
    pub fn learn(readings: &[PixelReading], reach: f64) -> Self {
        let found: Vec<Vec<SlantedStretch>> = readings.iter().map(stretches).collect();
        let mut learnt = Self { slant: slant(readings, &found), weights: vec![] };
        if learnt.slant != 0.0 {
            learnt.slant = learnt.truest_slant(readings, &found, reach);
        }
        let mut widths = vec![];
        for (reading, stretches) in readings.iter().zip(&found) {
            for sides in strokes(stretches, reading.pixels_per_em) {
                if learnt.stem_direction(&sides).is_some() {
                    widths.extend(sides[1..].iter().map(|side| side.width));
                }
            }
        }
        let usual = groups(widths, |&width| width, w::WEIGHT_WINDOW).filter(|group| group.len() >= w::LEAST_SHARING);
        for weight in usual.map(|group| mean(&group)) {
            if learnt.weights.iter().all(|commoner| (commoner - weight).abs() > w::MOST_WIDENING) {
                learnt.weights.push(weight);
            }
        }
        learnt
    }

    /// The slant near this one that leaves the fewest pixels on the wrong side. It is often a ratio of small numbers,
    /// which the mean of the stems' own slopes misses.
    fn truest_slant(&self, readings: &[PixelReading], found: &[Vec<SlantedStretch>], reach: f64) -> f64 {
        let slants =
            Vec::from_iter((-w::SLANT_TRIES..=w::SLANT_TRIES).map(|k| self.slant + f64::from(k) * w::SLANT_STEP));
        let mut costs = vec![0.0; slants.len()];
        for (reading, stretches) in readings.iter().zip(found) {
            for stretch in
                stretches.iter().filter(|stretch| (stretch.line.slope() - self.slant).abs() < w::SLANT_WINDOW)
            {
                for (&slant, cost) in slants.iter().zip(&mut costs) {
                    let line =
                        Ray { along: unit(Vec2::new(slant, 1.0)) * stretch.line.along.y.signum(), ..stretch.line };
                    let laid = LineScorer { reading, reach }.together(&[stretch], &[line]);
                    *cost += laid.cost.min(w::WORTH_OF_SLANT * stretch.length);
                }
            }
        }
        slants.into_iter().zip(costs).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(self.slant, |(slant, _)| slant)
    }

    /// The direction that a stroke's longest side should have, if the stroke is a stem.
    fn stem_direction(&self, sides: &[StrokeSide]) -> Option<Vec2> {
        let direction = mean_direction(sides);
        let slanted = unit(Vec2::new(self.slant, 1.0)) * direction.y.signum();
        let off = direction.cross(slanted).abs();
        (self.slant != 0.0 && off < w::MOST_TURN && off * sides[0].stretch.length / 2.0 < w::MOST_SWING)
            .then_some(slanted)
    }

    /// The lines of a stem's sides, with the usual weight between them. They share the move that this takes.
    fn weighted(&self, sides: &[StrokeSide], along: Vec2) -> Vec<Ray> {
        let mut lines = turned(sides, along);
        let first = lines[0];
        let widening = |line: &Ray| {
            let width = first.depth(line.at);
            let changes = self.weights.iter().map(|weight| weight - width);
            changes.filter(|change| change.abs() <= w::MOST_WIDENING).min_by(|a, b| a.abs().total_cmp(&b.abs()))
        };
        let moves: Vec<f64> = lines.iter().map(|line| widening(line).unwrap_or(0.0)).collect();
        let length: f64 = sides.iter().map(|side| side.stretch.length).sum();
        let mean = sides.iter().zip(&moves).map(|(side, shift)| side.stretch.length * shift).sum::<f64>() / length;
        lines.iter_mut().zip(moves).for_each(|(line, shift)| line.at += along.turn_90() * (shift - mean));
        lines
    }

    /// Puts the predictions along each stretch on the line that the conventions give it. No vertex of the staircase may
    /// lie further than `reach` from that.
    pub fn apply(&self, reading: &mut PixelReading, evening: EvenedLines, reach: f64) -> Diagonals {
        if self.slant == 0.0 {
            stand_upright(reading);
        }
        let (found, mut diagonals) = (stretches(reading), Diagonals::None);
        for sides in strokes(&found, reading.pixels_per_em) {
            let stem = self.stem_direction(&sides);
            let taper = sides.iter().map(|side| taper(sides[0].stretch, side.stretch)).fold(0.0, f64::max);
            let is_uneven = (w::UNSEEN_TAPER..w::SLIGHT_TAPER).contains(&taper);
            if stem.is_none() {
                diagonals = diagonals.max(if is_uneven { Diagonals::Uneven } else { Diagonals::Even });
            }
            if stem.is_none() && evening == EvenedLines::Stems {
                continue;
            }
            let (scorer, stretches) =
                (LineScorer { reading, reach }, Vec::from_iter(sides.iter().map(|side| side.stretch)));
            let length: f64 = stretches.iter().map(|stretch| stretch.length).sum();
            let as_read = Vec::from_iter(stretches.iter().map(|stretch| stretch.line));
            let mut best = scorer.apart(&stretches, &as_read, true).plus(w::WORTH_OF_PARALLELS * length);
            if sides.len() > 1 && taper < w::SLIGHT_TAPER {
                best = best.or(scorer.apart(&stretches, &turned(&sides, mean_direction(&sides)), false));
            }
            if let Some(along) = stem {
                let slanted = scorer.apart(&stretches, &turned(&sides, along), false).plus(w::WORTH_OF_WEIGHT * length);
                let weighted = scorer.together(&stretches, &self.weighted(&sides, along));
                // A pattern may move a stem, but is no reason for it to lean on its own.
                let even = weighted.or(slanted);
                if even.cost <= best.cost + w::WORTH_OF_SLANT * length {
                    best = even;
                }
            }
            if best.cost.is_finite() {
                for (stretch, line) in stretches.iter().zip(best.lines) {
                    move_onto_line(reading, stretch, line);
                    if stem.is_some() {
                        clear_corners(reading, stretch, line);
                    }
                }
            }
        }
        diagonals
    }
}

/// In an upright font, a tall side without a step is upright, where it is straight or lies between two corners. The
/// model may tilt that of a beak, or of a stem beside a slit.
fn stand_upright(reading: &mut PixelReading) {
    for pixel_edges in &mut reading.contours {
        let mut first = 0;
        while first < pixel_edges.len() {
            let end = first
                + pixel_edges[first..]
                    .iter()
                    .take_while(|pixel_edge| pixel_edge.side == pixel_edges[first].side)
                    .count();
            let height =
                if pixel_edges[first].heading[0] == 0 { (end - first) as f64 / reading.pixels_per_em } else { 0.0 };
            let has_corners =
                [first, end % pixel_edges.len()].iter().all(|&index| pixel_edges[index].prediction.corner > 0.5);
            for PixelEdge { prediction, .. } in &mut pixel_edges[first..end] {
                let is_stem =
                    height >= w::TALL_STEM && prediction.straight > 0.5 && prediction.angle.abs() < w::NEARLY_UPRIGHT;
                if is_stem || (has_corners && height >= w::TALL_BEAK) {
                    (prediction.axis_aligned, prediction.straight, prediction.angle) = (1.0, 1.0, 0.0);
                }
            }
            first = end;
        }
    }
}

/// The direction of a stroke, in which its longest side runs. A longer side shows it far better.
fn mean_direction(sides: &[StrokeSide]) -> Vec2 {
    let first = sides[0].stretch.line.along;
    let weighed =
        |SlantedStretch { line, length, .. }: &SlantedStretch| line.along * (line.along.dot(first) * length * length);
    unit(sides.iter().fold(Vec2::ZERO, |sum, side| sum + weighed(side.stretch)))
}

/// The lines of a stroke's sides, each turned about its middle to run in one direction.
fn turned(sides: &[StrokeSide], along: Vec2) -> Vec<Ray> {
    let turn = |line: Ray| Ray { along: along * along.dot(line.along).signum(), ..line };
    sides.iter().map(|side| turn(side.stretch.line)).collect()
}
