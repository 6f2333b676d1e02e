//! Stems, overshoots and parts that just miss what the rest of the font has. Lengths are in thousandths of the em.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Point;

use super::check::Check;
use crate::anatomy::parts::{ShapeKey, parts};
use crate::anatomy::{Edge, Form, Joined, Role, Ruler, edges, stems};
use crate::outline::{Axis, Outline, Seg};

/// Shorter stems and smaller bowls are not reported, as a designer sizes stubs and terminals freely.
const LEAST_REPORTED: f64 = 150.0;
/// A width or a height that misses a usual value by more is meant. This is just over a cell of a 200 grid, and finds
/// little more in well-drawn fonts than half of it does.
const NEAR_MISS: f64 = 6.0;
/// A part with a point that misses a usual value by more is meant. Many parts are alike by design, so this is under a
/// stem's.
const NEAR_PART: f64 = 5.0;
/// The lengths of the parts that are compared: from a serif's bracket to a dot.
const PART_SIZES: std::ops::Range<f64> = 25.0..200.0;
/// A value that so many glyphs have is usual in the font.
const LEAST_COMMON: usize = 8;
/// A value may be a slip if a usual value beside it is so many times commoner.
const RARER: usize = 6;
/// The most usual values of one kind that are kept, which keeps the time linear.
const MOST_COMMON: usize = 100;

/// Only the letters of one alphabet are compared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Alphabet {
    pub script: &'static str,
    pub is_capital: bool,
}

/// A measurement that letters may share, in font units.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Feature {
    Stem { axis: Axis, width: i32 },
    Bowl { is_top: bool, y: i32 },
    Part(ShapeKey),
}

impl Feature {
    fn check(&self) -> Check {
        match self {
            Self::Stem { .. } => Check::UnevenStem,
            Self::Bowl { .. } => Check::OffOvershoot,
            Self::Part(_) => Check::UnevenPart,
        }
    }

    fn is_same(&self, other: &Self, unit: f64) -> bool {
        if let (Self::Part(a), Self::Part(b)) = (self, other) { a.is_twin_of(b, unit) } else { self == other }
    }

    fn is_near(&self, other: &Self, unit: f64) -> bool {
        let is_near = |a: &i32, b: &i32| f64::from(a.abs_diff(*b)) <= (NEAR_MISS * unit).max(1.0);
        match (self, other) {
            (Self::Stem { axis, width: a }, Self::Stem { axis: other, width: b }) => axis == other && is_near(a, b),
            (Self::Bowl { is_top, y: a }, Self::Bowl { is_top: other, y: b }) => is_top == other && is_near(a, b),
            (Self::Part(a), Self::Part(b)) => a.gap(b) <= NEAR_PART * unit,
            _ => false,
        }
    }
}

/// The traits of a letter, each with its place.
fn features(outline: &Outline, unit: f64) -> Vec<(Feature, Point)> {
    // An edge that is only nearly axis-aligned was not drawn to a measure.
    let (ruler, mut found) = (Ruler { is_lenient: false, ..Ruler::finished(unit) }, vec![]);
    let [vertical, horizontal] = Axis::BOTH.map(|axis| edges(&outline.contours, axis, &ruler));
    for stem in [&vertical, &horizontal].into_iter().flat_map(|edges| stems(edges, unit)) {
        let (from, to, axis) = (stem.from, stem.to, stem.from.axis);
        if stem.role == Role::Stem && from.overlap(&to) >= LEAST_REPORTED * unit {
            let middle = from.span()[0].max(to.span()[0]) + from.overlap(&to) / 2.0;
            let at = axis.other().set(from.at.midpoint(to.at), middle);
            found.push((Feature::Stem { axis, width: stem.value.round() as i32 }, at));
        }
    }
    for edge in Edge::outermost(&horizontal).filter(|edge| edge.form == Form::Round) {
        let (contour, index) = (&outline.contours[edge.node.contour], edge.node.index);
        if contour.before(index).start().distance(contour[index].end()) >= LEAST_REPORTED * unit {
            found.push((Feature::Bowl { is_top: edge.faces_up, y: edge.at.y.round() as i32 }, edge.at));
        }
    }
    for contour in &outline.contours {
        for part in parts(contour).into_iter().map(|indices| contour.chain(indices)) {
            if part.len() < contour.len() && PART_SIZES.contains(&(part.iter().map(Seg::length).sum::<f64>() / unit)) {
                found.push((Feature::Part(ShapeKey::unmirrored(&part)), part[part.len() / 2].eval(0.5)));
            }
        }
    }
    found
}

/// How many letters have each trait, and the commonest traits.
#[derive(Default)]
struct Tally {
    counts: BTreeMap<Feature, usize>,
    common: Vec<Feature>,
}

#[derive(Default)]
pub(crate) struct Evenness {
    tallies: BTreeMap<(Alphabet, Check), Tally>,
    unit: f64,
}

impl Evenness {
    pub fn learn(letters: &[(Alphabet, Outline)], unit: f64) -> Self {
        let mut tallies = BTreeMap::<_, Tally>::new();
        for (alphabet, outline) in letters {
            for feature in BTreeSet::from_iter(features(outline, unit).into_iter().map(|(feature, _)| feature)) {
                *tallies.entry((*alphabet, feature.check())).or_default().counts.entry(feature).or_default() += 1;
            }
        }
        for Tally { counts, common } in tallies.values_mut() {
            common.extend(counts.keys().filter(|feature| counts[feature] >= LEAST_COMMON).cloned());
            common.sort_by_key(|usual| std::cmp::Reverse(counts[usual]));
            common.truncate(MOST_COMMON);
        }
        Self { tallies, unit }
    }

    pub fn check(&self, alphabet: Alphabet, outline: &Outline) -> Vec<(Check, Point)> {
        let is_slip = |feature: &Feature| {
            let Some(Tally { counts, common }) = self.tallies.get(&(alphabet, feature.check())) else { return false };
            let count = counts.get(feature).copied().unwrap_or(1);
            let is_missed = |usual: &Feature| counts[usual] >= RARER * count && feature.is_near(usual, self.unit);
            common.iter().any(is_missed) && !common.iter().any(|usual| feature.is_same(usual, self.unit))
        };
        features(outline, self.unit)
            .into_iter()
            .filter(|(feature, _)| is_slip(feature))
            .map(|(feature, at)| (feature.check(), at))
            .collect()
    }
}
