//! Solves the side bearings, the word space and the kerning from the distances between copies. Lengths are in
//! thousandths of the em.
//!
//! One system of least squares has three kinds of equation. Two neighbours in a word lie as far apart as their sides
//! reach. Two across a space lie further by the space of their line. And each side is about what its shape calls for,
//! by a rule whose factors are unknowns too, so the sides that were seen teach those that were not.

mod kerning;
mod least_squares;
mod profile;

use std::collections::BTreeMap;

use kerning::{Excess, Kerner};
use least_squares::{Equation, solve};
use profile::Profile;

use super::statistics::quantile;
use crate::anatomy::{mean, median};
use crate::outline::Outline;

/// The depths up to which the white beside a glyph counts: that of a serif or a bowl, and that under an arm.
const DEEPEST: [f64; 2] = [60.0, 200.0];
/// What a side bearing loses for each unit of mean depth, in the usual text face.
const USUAL_DEPTH_FACTORS: [f64; 2] = [-0.8, 0.0];
/// How far those differ between faces.
const DEPTH_FACTOR_DEVIATIONS: [f64; 2] = [0.3, 0.08];
/// The bearing of a flat side in the usual text face, and how far faces differ.
const USUAL_BEARING: [f64; 2] = [65.0, 30.0];
/// What each [`Kind`] has beyond that, and how far faces differ.
const KIND_BEARINGS: [[f64; 2]; 4] = [[0.0, 0.1], [10.0, 10.0], [15.0, 15.0], [5.0, 20.0]];
/// How far a side of each [`Kind`] strays from the rule.
const SIDE_DEVIATIONS: [f64; 4] = [5.0, 7.0, 12.0, 15.0];
/// The least by which an unkerned pair strays from its bearings, as ink spreads differently around each letter.
const LEAST_PAIR_DEVIATION: f64 = 2.0;
/// The share of the white that two letters could give up, as T and o can, by which such a pair is usually kerned.
const KERNED_SHARE: f64 = 0.25;
/// The white that counts for that.
const MOST_SLACK: f64 = 200.0;
/// The scatter of a distance between copies, if too few show it, and the least that is believed.
const SCATTER: [f64; 2] = [8.0, 2.0];
/// The copies from which a pair shows the scatter.
const COMMON_PAIR: usize = 6;
/// The factor on the scatter across spaces. A pair counts once however many copies it has, but each space counts.
const SPACE_DISTRUST: f64 = 1.5;
/// The word space of a face that shows none.
const USUAL_SPACE: f64 = 250.0;
/// The share by which the advances of a typewriter's letters may seem to differ.
const SAME_PITCH: f64 = 0.04;
/// Rounds of reweighting. Kerned pairs and misread words have lost their pull after about four.
const ROUNDS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Small,
    Capital,
    Figure,
    Mark,
}

/// A glyph that stands upright, with its origin anywhere.
pub(super) struct Shape {
    pub outline: Outline,
    pub kind: Kind,
    /// The height up to which it is spaced.
    pub top: Option<f64>,
    pub is_ligature: bool,
}

/// Two copies side by side.
#[derive(Clone, Copy)]
pub(super) struct Neighbours {
    pub glyphs: [usize; 2],
    /// Between their origins.
    pub distance: f64,
}

/// The word spaces of one line.
pub(super) struct LineSpaces {
    pub spaces: Vec<Neighbours>,
    pub is_short: bool,
}

pub(super) struct Spacing {
    /// How far each glyph's advance reaches from its origin: to the left, and to the right.
    pub sides: Vec<[f64; 2]>,
    /// By the glyphs on the left and on the right.
    pub kerning: BTreeMap<[usize; 2], f64>,
    pub space: f64,
    pub pitch: Option<f64>,
}

/// All the copies of a pair.
struct Pair {
    glyphs: [usize; 2],
    distance: f64,
    count: usize,
    /// How much closer they could stand than their boxes allow.
    slack: f64,
}

/// The unknowns are the two sides of each glyph, the factors of the rule, the pitch, and the space of each line.
struct System<'a> {
    shapes: &'a [Shape],
    /// For each side: its reach, and its depths.
    sides: &'a [[(f64, [f64; 2]); 2]],
    pairs: Vec<Pair>,
    lines: &'a [LineSpaces],
    /// The standard deviation of one distance within a word, and across a space.
    scatter: [f64; 2],
    /// How far a pair strays from its bearings if it is not kerned.
    pair_deviation: f64,
    model: Model,
}

#[derive(Clone, Copy, PartialEq)]
enum Model {
    Kerned,
    Unkerned,
    FixedPitch,
}

fn left(glyph: usize) -> usize {
    2 * glyph
}

fn right(glyph: usize) -> usize {
    2 * glyph + 1
}

/// The standard deviation of some residuals, if a few are wild.
fn robust_deviation(residuals: Vec<f64>) -> Option<f64> {
    let enough = residuals.len() >= 10;
    median(residuals.into_iter().map(f64::abs).collect())
        .filter(|_| enough)
        .map(|middle| (1.48 * middle).max(SCATTER[1]))
}

impl System<'_> {
    /// The bearing of a flat side, then two factors of depth, then one for each [`Kind`].
    fn rule(&self) -> usize {
        2 * self.shapes.len()
    }

    fn pitch(&self) -> usize {
        self.rule() + 3 + KIND_BEARINGS.len()
    }

    fn space(&self, line: usize) -> usize {
        self.pitch() + 1 + line
    }

    fn shape_equations(&self) -> Vec<Equation> {
        let rule = self.rule();
        let depth_factors = [0, 1].map(|index| [USUAL_DEPTH_FACTORS[index], DEPTH_FACTOR_DEVIATIONS[index]]);
        let priors = [USUAL_BEARING].into_iter().chain(depth_factors).chain(KIND_BEARINGS).zip(rule..);
        let prior =
            |([value, deviation], index): ([f64; 2], usize)| Equation { terms: vec![(index, 1.0)], value, deviation };
        let mut equations = Vec::from_iter(priors.map(prior));
        for (glyph, (shape, sides)) in self.shapes.iter().zip(self.sides).enumerate() {
            for (side, &(reach, [shallow, deep])) in [left(glyph), right(glyph)].into_iter().zip(sides) {
                let kind = shape.kind as usize;
                let terms =
                    vec![(side, 1.0), (rule, -1.0), (rule + 1, -shallow), (rule + 2, -deep), (rule + 3 + kind, -1.0)];
                // In a fixed pitch the shape only centres a glyph.
                let deviation = SIDE_DEVIATIONS[kind] * if self.model == Model::FixedPitch { 10.0 } else { 1.0 };
                equations.push(Equation { terms, value: reach, deviation });
            }
            if self.model == Model::FixedPitch && !shape.is_ligature {
                let terms = vec![(left(glyph), 1.0), (right(glyph), 1.0), (self.pitch(), -1.0)];
                equations.push(Equation { terms, value: 0.0, deviation: 0.5 });
            }
        }
        equations
    }

    fn standard_error(&self, pair: &Pair) -> f64 {
        self.scatter[0] / (pair.count as f64).sqrt()
    }

    /// A pair that could be kerned says little of its bearings.
    fn pair_equation(&self, pair: &Pair) -> Equation {
        let kerning = if self.model == Model::Kerned { KERNED_SHARE * pair.slack } else { 0.0 };
        Equation {
            terms: vec![(right(pair.glyphs[0]), 1.0), (left(pair.glyphs[1]), 1.0)],
            value: pair.distance,
            deviation: (self.standard_error(pair).powi(2) + self.pair_deviation.powi(2) + kerning * kerning).sqrt(),
        }
    }

    fn space_equations(&self) -> Vec<Equation> {
        let equation = |line: usize, &Neighbours { glyphs, distance }: &Neighbours| Equation {
            terms: vec![(right(glyphs[0]), 1.0), (self.space(line), 1.0), (left(glyphs[1]), 1.0)],
            value: distance,
            deviation: self.scatter[1] * SPACE_DISTRUST,
        };
        let lines = self.lines.iter().enumerate();
        lines.flat_map(|(index, line)| line.spaces.iter().map(move |space| equation(index, space))).collect()
    }

    fn solve(&mut self, unknowns: &mut [f64]) {
        for round in 0..ROUNDS {
            let mut equations = self.space_equations();
            if round > 0 {
                let telling = self.lines.iter().flat_map(|line| vec![line.spaces.len() > 3; line.spaces.len()]);
                let residuals = equations
                    .iter()
                    .zip(telling)
                    .filter(|(_, tells)| *tells)
                    .map(|(space, _)| space.residual(unknowns));
                self.scatter[1] =
                    robust_deviation(residuals.collect()).map_or(self.scatter[1], |found| found.max(self.scatter[0]));
                // A printer that sets each letter on a whole dot moves all copies of a pair alike.
                let common = self.pairs.iter().filter(|pair| pair.count >= COMMON_PAIR);
                let found = robust_deviation(common.map(|pair| self.pair_equation(pair).residual(unknowns)).collect());
                self.pair_deviation = found.unwrap_or(0.0).max(LEAST_PAIR_DEVIATION);
            }
            equations.extend(self.shape_equations());
            equations.extend(self.pairs.iter().map(|pair| self.pair_equation(pair)));
            solve(&equations, unknowns, round > 0);
        }
    }

    /// Whether the letters that were often seen have one advance, though some are narrow and some wide.
    fn is_fixed_pitch(&self, unknowns: &[f64]) -> bool {
        let seen = |glyph: usize, side: usize| {
            self.pairs.iter().filter(|pair| pair.glyphs[side] == glyph).map(|pair| pair.count).sum::<usize>()
        };
        let is_telling =
            |&glyph: &usize| self.shapes[glyph].kind != Kind::Figure && seen(glyph, 0).min(seen(glyph, 1)) >= 3;
        let advances =
            (0..self.shapes.len()).filter(is_telling).map(|glyph| unknowns[left(glyph)] + unknowns[right(glyph)]);
        let advances = Vec::from_iter(advances);
        let Some(usual) = median(advances.clone()) else { return false };
        let equal = advances.iter().filter(|&advance| (advance - usual).abs() < SAME_PITCH * usual).count();
        advances.len() >= 8 && 10 * equal >= 9 * advances.len()
    }

    /// What each pair that was seen has beyond its bearings.
    fn excesses(&self, unknowns: &[f64]) -> BTreeMap<[usize; 2], Excess> {
        let excess = |pair: &Pair| Excess { value: self.pair_equation(pair).residual(unknowns), count: pair.count };
        self.pairs.iter().map(|pair| (pair.glyphs, excess(pair))).collect()
    }

    fn spacing(&self, unknowns: &[f64], kerning: BTreeMap<[usize; 2], f64>) -> Spacing {
        let pitch = (self.model == Model::FixedPitch).then(|| unknowns[self.pitch()]);
        Spacing {
            sides: (0..self.shapes.len()).map(|glyph| [unknowns[left(glyph)], unknowns[right(glyph)]]).collect(),
            kerning,
            space: pitch.unwrap_or_else(|| self.word_space(unknowns)),
            pitch,
        }
    }

    /// A line that ends a paragraph has the natural space. Justified lines are mostly stretched.
    fn word_space(&self, unknowns: &[f64]) -> f64 {
        let spaces = |is_short: bool| {
            let lines =
                self.lines.iter().enumerate().filter(|(_, line)| line.is_short == is_short && line.spaces.len() > 1);
            Vec::from_iter(lines.map(|(index, _)| unknowns[self.space(index)]))
        };
        let natural = if spaces(true).len() >= 3 {
            median(spaces(true))
        } else {
            quantile([spaces(true), spaces(false)].concat(), 0.15)
        };
        // The letters of a specimen stand further apart than any words.
        natural.filter(|space| (0.4 * USUAL_SPACE..2.0 * USUAL_SPACE).contains(space)).unwrap_or(USUAL_SPACE)
    }
}

/// Drops the distances that are far from the others of their pair, and gives the standard deviation of the rest.
/// Without grey, two stems lie a whole number of pixels apart, so a distance that is one `pixel` off is as true as any.
fn trim(distances: &mut BTreeMap<[usize; 2], Vec<f64>>, pixel: f64) -> f64 {
    let off_middle = |all: &Vec<f64>| {
        let middle = median(all.clone()).unwrap_or(0.0);
        Vec::from_iter(all.iter().map(|distance| distance - middle))
    };
    let rough =
        robust_deviation(distances.values().filter(|all| all.len() >= COMMON_PAIR).flat_map(off_middle).collect());
    let reach = (3.0 * rough.unwrap_or(SCATTER[0])).max(1.3 * pixel);
    let (mut squares, mut freedom) = (0.0, 0);
    for all in distances.values_mut() {
        let mut offsets = off_middle(all).into_iter();
        all.retain(|_| offsets.next().is_some_and(|offset| offset.abs() <= reach));
        let middle = mean(all);
        squares += all.iter().map(|distance| (distance - middle).powi(2)).sum::<f64>();
        freedom += all.len() - 1;
    }
    if freedom >= 10 { (squares / freedom as f64).sqrt().max(SCATTER[1]) } else { SCATTER[0] }
}

/// `in_words` has the neighbours within words, and `pixel` is the size of the scan's.
pub(super) fn of(shapes: &[Shape], in_words: &[Neighbours], lines: &[LineSpaces], pixel: f64) -> Spacing {
    let profiles = Vec::from_iter(shapes.iter().map(|shape| Profile::of(&shape.outline)));
    let side = |(shape, profile): (&Shape, &Profile)| [0, 1].map(|side| profile.side(side, shape.top, DEEPEST));
    let sides = Vec::from_iter(shapes.iter().zip(&profiles).map(side));

    let mut distances: BTreeMap<[usize; 2], Vec<f64>> = BTreeMap::new();
    in_words.iter().for_each(|found| distances.entry(found.glyphs).or_default().push(found.distance));
    let scatter = trim(&mut distances, pixel);
    let slack = |[first, second]: [usize; 2]| {
        let boxes = sides[first][1].0 + sides[second][0].0;
        profiles[first].contact(&profiles[second]).map_or(MOST_SLACK, |contact| (boxes - contact).abs().min(MOST_SLACK))
    };
    let pair = |(glyphs, all): ([usize; 2], Vec<f64>)| Pair {
        glyphs,
        distance: mean(&all),
        count: all.len(),
        slack: slack(glyphs),
    };
    let pairs = distances.into_iter().map(pair).collect();

    let mut system = System {
        shapes,
        sides: &sides,
        pairs,
        lines,
        scatter: [scatter, 5.0 * SCATTER[0]],
        pair_deviation: LEAST_PAIR_DEVIATION,
        model: Model::Kerned,
    };
    let kerning = |system: &System, unknowns: &[f64]| {
        Kerner { seen: system.excesses(unknowns), profiles: &profiles, slack: &slack, scatter }.kerning()
    };
    let mut unknowns = vec![0.0; system.space(lines.len())];
    system.solve(&mut unknowns);
    let kerned = system.spacing(&unknowns, kerning(&system, &unknowns));

    // Kerning is kept only if no bearings can explain the pairs without it.
    system.model = if system.is_fixed_pitch(&unknowns) { Model::FixedPitch } else { Model::Unkerned };
    system.solve(&mut unknowns);
    if system.model == Model::FixedPitch || kerning(&system, &unknowns).is_empty() {
        system.spacing(&unknowns, BTreeMap::new())
    } else {
        kerned
    }
}
