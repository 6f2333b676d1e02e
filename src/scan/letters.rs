//! The letters of one face: each with its copies, the outline of their mean, and its height on the line.

use kurbo::{Affine, Point};
use rayon::prelude::*;

use super::faces::{Evidence, FoundFace, LetterCopy, Template};
use super::mean::Mean;
use super::page::Word;
use super::statistics::{weighted_mean, weighted_median};
use crate::anatomy::{mean, median};
use crate::outline::Outline;

/// The copies on each side of one, in its line, that show where the baseline is there.
const NEIGHBOURS: usize = 6;
/// Pixels by which a copy stands off its letter's height, if its sort was loose in the line.
const LOOSE_SORT: f64 = 1.5;
/// The letters that have flat feet in nearly every face.
const FLAT_FOOTED: &str = "hiklmnrxzBDEFHIKLPRTZ";

/// A copy that agrees with its letter.
#[derive(Clone, Copy)]
pub(super) struct Used<'a> {
    pub word: &'a Word,
    pub copy: &'a LetterCopy,
    pub letter: usize,
    /// Where the letter's origin lies on the page, to a fraction of a pixel.
    pub origin: Point,
    pub evidence: Evidence,
    /// Pixels by which its edges lie further out than its letter's.
    pub spread: f64,
}

pub(super) struct Letter<'a> {
    pub label: &'a str,
    pub copies: Vec<Used<'a>>,
    pub mean: Mean,
    /// The height of its origin above the baseline.
    pub rise: f64,
    /// In the line, with x from the origin.
    pub outline: Outline,
}

/// The letters in the order of their labels, and all their copies in that of the text.
pub(super) fn of<'a>(found: &'a FoundFace, words: &'a [Word]) -> (Vec<Letter<'a>>, Vec<Used<'a>>) {
    let templates = Vec::from_iter(&found.face.templates);
    let mut used = vec![];
    for read in &found.words {
        for copy in found.used_copies(read) {
            let (word, letter) = (&words[read.word], templates.partition_point(|(label, _)| **label < copy.label));
            let matched = templates[letter].1.compare(&copy.patch, copy.energy);
            let origin = copy.origin + word.on_page(matched.shift);
            used.push(Used { word, copy, letter, origin, evidence: read.evidence, spread: matched.spread });
        }
    }
    let rises = rises(&used, Vec::from_iter(templates.iter().map(|(_, template)| template.rise)));
    let spreads = spreads(&used, templates.len());
    let letter = |(index, &(label, template)): (usize, &(&'a String, &Template))| {
        let copies = Vec::from_iter(used.iter().copied().filter(|used| used.letter == index));
        let placed = Vec::from_iter(copies.iter().map(|used| (used.word, used.copy, used.origin)));
        let mean = (!copies.is_empty()).then(|| Mean::of(&placed, template.mean.bounds(), spreads[index]))?;
        let outline = mean.outline().transformed(Affine::translate((0.0, rises[index])));
        (!outline.contours.is_empty()).then_some(Letter { label, copies, mean, rise: rises[index], outline })
    };
    let mut letters: Vec<Letter> = templates.par_iter().enumerate().filter_map(letter).collect();
    stand_on_baseline(&mut letters);
    used.retain_mut(|used| {
        letters
            .binary_search_by_key(&used.copy.label.as_str(), |letter| letter.label)
            .map(|index| used.letter = index)
            .is_ok()
    });
    (letters, used)
}

/// Each copy, with the mean of some measure over the other letters near it in its line. A zero counts as one more of
/// those, so a copy without neighbours gets that.
fn with_surroundings<'a>(used: &'a [Used], measure: impl Fn(&Used, &Used) -> f64) -> Vec<(&'a Used<'a>, f64)> {
    let mut found = vec![];
    for line in used.chunk_by(|a, b| a.word.place.is_in_line_of(b.word.place)) {
        for (index, this) in line.iter().enumerate() {
            let near = &line[index.saturating_sub(NEIGHBOURS)..(index + NEIGHBOURS + 1).min(line.len())];
            let others = near.iter().filter(|other| other.letter != this.letter).map(|other| measure(this, other));
            found.push((this, mean(&Vec::from_iter(others.chain([0.0])))));
        }
    }
    found
}

/// Improves the height of each letter's origin. A copy is measured against its neighbours, whose own heights are known
/// far better than the baseline is from their feet.
fn rises(used: &[Used], mut rises: Vec<f64>) -> Vec<f64> {
    for _ in 0..3 {
        let excess = |this: &Used, other: &Used| (this.word.to_line * other.origin).y - rises[other.letter];
        let mut excesses = vec![vec![]; rises.len()];
        for (this, baseline) in with_surroundings(used, excess) {
            excesses[this.letter].push(excess(this, this) - baseline);
        }
        for (rise, mut excesses) in rises.iter_mut().zip(excesses) {
            let Some(middle) = median(excesses.clone()) else { continue };
            excesses.retain(|excess| (excess - middle).abs() < LOOSE_SORT);
            *rise += mean(&excesses);
        }
    }
    rises
}

/// For each letter, how much heavier than elsewhere the ink is around its copies, in pixels. The one copy of a capital
/// may be from a corner of the page that was inked too much.
fn spreads(used: &[Used], letters: usize) -> Vec<f64> {
    let mut around = vec![vec![]; letters];
    for (this, spread) in with_surroundings(used, |_, other| other.spread) {
        around[this.letter].push((spread, 1.0));
    }
    around.into_iter().map(|spreads| weighted_mean(spreads).unwrap_or(0.0)).collect()
}

/// Moves all letters so that flat feet stand at 0.
fn stand_on_baseline(letters: &mut [Letter]) {
    let foot = |letter: &Letter| letter.outline.bounds().map(|bounds| (bounds.y0, (letter.copies.len() as f64).sqrt()));
    let flat = letters.iter().filter(|letter| letter.label.len() == 1 && FLAT_FOOTED.contains(letter.label));
    let feet = weighted_median(flat.filter_map(foot).collect());
    let drop = feet.or_else(|| weighted_median(letters.iter().filter_map(foot).collect())).unwrap_or(0.0);
    for letter in letters {
        letter.rise -= drop;
        letter.outline = letter.outline.transformed(Affine::translate((0.0, -drop)));
    }
}
