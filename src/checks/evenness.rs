//! Stems, overshoots and parts that just miss what the rest of the font has. Lengths are in thousandths of the em.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Point;

use super::check::Check;
use crate::anatomy::parts::{Imprint, parts};
use crate::anatomy::{Edge, Form, Joined, Role, Ruler, edges, stems};
use crate::outline::{Axis, Outline, Seg};

/// Shorter stems and smaller bowls are not reported, as a designer sizes stubs and terminals freely.
const LEAST_REPORTED: f64 = 150.0;
/// A width or a height that misses a habit by more is meant. This is just over a cell of a 200 grid, and finds
/// little more in well-drawn fonts than half of it does.
const NEAR_MISS: f64 = 6.0;
/// A part with a point that misses a habit by more is meant. Many parts are alike by design, so this is under a stem's.
const NEAR_PART: f64 = 5.0;
/// The lengths of the parts that are compared: from a serif's bracket to a dot.
const PART_SIZES: std::ops::Range<f64> = 25.0..200.0;
/// A value that so many glyphs have is a habit of the font.
const HABIT: usize = 8;
/// A value may be a slip if a habit beside it is so many times commoner.
const RARER: usize = 6;
/// The most habits of one kind that are kept, which keeps the time linear.
const MOST_HABITS: usize = 100;

/// Only the letters of one alphabet are compared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Alphabet {
    pub script: &'static str,
    pub is_capital: bool,
}

/// A measurement that letters may share, in font units.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Trait {
    Stem { axis: Axis, width: i32 },
    Bowl { is_top: bool, y: i32 },
    Part(Imprint),
}

impl Trait {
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
fn traits(outline: &Outline, unit: f64) -> Vec<(Trait, Point)> {
    // An edge that is only nearly level was not drawn to a measure.
    let (ruler, mut found) = (Ruler { is_lenient: false, ..Ruler::finished(unit) }, vec![]);
    let [upright, level] = Axis::BOTH.map(|axis| edges(&outline.contours, axis, &ruler));
    for stem in [&upright, &level].into_iter().flat_map(|edges| stems(edges, unit)) {
        let (from, to, axis) = (stem.from, stem.to, stem.from.axis);
        if stem.role == Role::Stem && from.overlap(&to) >= LEAST_REPORTED * unit {
            let middle = from.span()[0].max(to.span()[0]) + from.overlap(&to) / 2.0;
            let at = axis.other().set(from.at.midpoint(to.at), middle);
            found.push((Trait::Stem { axis, width: stem.value.round() as i32 }, at));
        }
    }
    for edge in Edge::outermost(&level).filter(|edge| edge.form == Form::Round) {
        let (contour, index) = (&outline.contours[edge.node.contour], edge.node.index);
        if contour.before(index).start().distance(contour[index].end()) >= LEAST_REPORTED * unit {
            found.push((Trait::Bowl { is_top: edge.faces_up, y: edge.at.y.round() as i32 }, edge.at));
        }
    }
    for contour in &outline.contours {
        for part in parts(contour).into_iter().map(|indices| contour.chain(indices)) {
            if part.len() < contour.len() && PART_SIZES.contains(&(part.iter().map(Seg::length).sum::<f64>() / unit)) {
                found.push((Trait::Part(Imprint::unmirrored(&part)), part[part.len() / 2].eval(0.5)));
            }
        }
    }
    found
}

/// How many letters have each trait, and the commonest traits.
#[derive(Default)]
struct Tally {
    counts: BTreeMap<Trait, usize>,
    habits: Vec<Trait>,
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
            for own in BTreeSet::from_iter(traits(outline, unit).into_iter().map(|(own, _)| own)) {
                *tallies.entry((*alphabet, own.check())).or_default().counts.entry(own).or_default() += 1;
            }
        }
        for Tally { counts, habits } in tallies.values_mut() {
            habits.extend(counts.keys().filter(|own| counts[own] >= HABIT).cloned());
            habits.sort_by_key(|habit| std::cmp::Reverse(counts[habit]));
            habits.truncate(MOST_HABITS);
        }
        Self { tallies, unit }
    }

    pub fn check(&self, alphabet: Alphabet, outline: &Outline) -> Vec<(Check, Point)> {
        let is_slip = |own: &Trait| {
            let Some(Tally { counts, habits }) = self.tallies.get(&(alphabet, own.check())) else { return false };
            let count = counts.get(own).copied().unwrap_or(1);
            let is_missed = |habit: &Trait| counts[habit] >= RARER * count && own.is_near(habit, self.unit);
            habits.iter().any(is_missed) && !habits.iter().any(|habit| own.is_same(habit, self.unit))
        };
        traits(outline, self.unit)
            .into_iter()
            .filter(|(own, _)| is_slip(own))
            .map(|(own, at)| (own.check(), at))
            .collect()
    }
}
