//! The weight and slant of some letters, which tell faces apart where they have no letter in common.

use kurbo::Vec2;

use crate::anatomy::median;
use crate::scan::patch::Patch;
use crate::scan::statistics::weighted_mean;

/// The factors by which a word's strokes may be lighter and heavier than the face's. Figures are a little lighter than
/// small letters, capitals up to a sixth heavier, and bold a third heavier or more.
const SAME_WEIGHT: std::ops::Range<f64> = 0.85..1.22;
/// The change in x for each unit of y by which a word may lean otherwise than an upright face. An italic leans by 0.15
/// or more.
const SAME_SLANT: f64 = 0.08;
/// The share of an italic's slant that is added to that, as its capitals and figures often lean less.
const ITALIC_SLACK: f64 = 0.2;
/// The letters and figures that have straight stems. The bowls of the others lean with their stress.
const STEMMED: &str = "hiklmnruBDEFHIJKLPRTU14";
/// Those that have none, but are about as heavy on each side at each height, in an upright face.
const BALANCED: &str = "ACGMNOSVWXYZ0235689";
/// The letters from which some are sure to have stems, in any script.
const TELLING_LETTERS: usize = 4;
/// The rows over which the slant of an edge is measured. That spans a step of an italic stem, and is well within its
/// length.
const RISE: usize = 5;
/// The change in x for each unit of y, about 24°, past which an edge is a diagonal and no stem.
const STEEP: f64 = 0.45;

/// A label, and a copy or the mean of its copies.
pub(in crate::scan) type Labelled<'a> = (&'a str, &'a Patch);

#[derive(Clone, Copy)]
pub(in crate::scan) struct Look {
    /// The mean thickness of the strokes, in pixels.
    stroke: Option<f64>,
    /// The change in x for each unit of y.
    pub slant: Option<f64>,
}

impl Look {
    pub fn of(letters: &[Labelled]) -> Self {
        let letters =
            Vec::from_iter(letters.iter().copied().filter(|(label, _)| label.starts_with(char::is_alphanumeric)));
        let (mut ink, mut edges) = (0.0, 0.0);
        for (_, patch) in &letters {
            ink += f64::from(patch.values.iter().sum::<f32>());
            edges += patch.pixels().map(|(x, y, _)| patch.gradient(x, y).length_squared().sqrt()).sum::<f64>();
        }
        let mut stemmed = Vec::from_iter(letters.iter().copied().filter(|(label, _)| STEMMED.contains(label)));
        if stemmed.is_empty()
            && letters.iter().filter(|(label, _)| label.starts_with(char::is_alphabetic)).count() >= TELLING_LETTERS
        {
            stemmed.clone_from(&letters);
        }
        let by_axis = |&(label, patch): &Labelled| BALANCED.contains(label).then(|| (axis_slant(patch), 1.0));
        Self {
            stroke: (edges > 0.0).then(|| 2.0 * ink / edges),
            slant: if stemmed.is_empty() {
                weighted_mean(letters.iter().filter_map(by_axis))
            } else {
                stem_slant(&stemmed)
            },
        }
    }

    /// Whether a `word` could be of the face that looks like this.
    pub fn admits(&self, word: &Self) -> bool {
        let leans_alike = |(face, word): (f64, f64)| (face - word).abs() < SAME_SLANT + ITALIC_SLACK * face.abs();
        let weighs_alike = |(face, word): (f64, f64)| SAME_WEIGHT.contains(&(word / face));
        self.slant.zip(word.slant).is_none_or(leans_alike) && self.stroke.zip(word.stroke).is_none_or(weighs_alike)
    }
}

/// The regression of x on y over a letter's edges. A slant adds to it, even in a letter without stems.
fn axis_slant(patch: &Patch) -> f64 {
    let edges =
        patch.pixels().map(|(x, y, _)| (Vec2::new(x.into(), y.into()), patch.gradient(x, y).length_squared().sqrt()));
    let edges = Vec::from_iter(edges);
    let mean = |of: fn(Vec2) -> f64| weighted_mean(edges.iter().map(|&(at, weight)| (of(at), weight))).unwrap_or(0.0);
    let (x, y) = (mean(|at| at.x), mean(|at| at.y));
    (mean(|at| at.x * at.y) - x * y) / (mean(|at| at.y * at.y) - y * y).max(1.0)
}

/// Where the ink passes half along one row of a patch, and whether it rises there.
fn crossings(row: &[f32]) -> Vec<(f64, bool)> {
    let crosses = |(_, pair): &(usize, &[f32])| (pair[0] < 0.5) != (pair[1] < 0.5);
    let place =
        |(x, pair): (usize, &[f32])| (x as f64 + f64::from((0.5 - pair[0]) / (pair[1] - pair[0])), pair[0] < 0.5);
    row.windows(2).enumerate().filter(crosses).map(place).collect()
}

/// The median slant of the steep edges. Those of the stems all have one, and serifs and arches lie to both sides of it.
fn stem_slant(letters: &[Labelled]) -> Option<f64> {
    let mut slants = vec![];
    for (_, patch) in letters {
        let rows = Vec::from_iter(patch.values.chunks(patch.width).map(crossings));
        for (lower, upper) in rows.iter().zip(rows.iter().skip(RISE)) {
            for &(x, rises) in lower {
                let same_edges = upper.iter().filter(|&&(_, also_rises)| also_rises == rises);
                slants
                    .extend(same_edges.map(|(above, _)| (above - x) / RISE as f64).filter(|slant| slant.abs() < STEEP));
            }
        }
    }
    median(slants)
}
