//! Chooses what a designer should see in order to check a face.

use std::collections::BTreeSet;

use super::faces::{Doubt, Evidence, FoundFace};
use super::letters::{Letter, Used};
use super::page::{Ink, Word};
use super::pictures::{CopyPicture, Picture};
use crate::parallel::spread;

/// The copies of a letter that a report shows: the least like the mean, others from all over, and some that were left
/// out.
const SHOWN: [usize; 3] = [6, 6, 4];

/// A character of the text that has no glyph.
pub(crate) struct LeftOut {
    pub text: String,
    pub doubt: Doubt,
    pub shown: Vec<CopyPicture>,
}

/// A line of a page, to be shown beside the same line in the font.
pub(crate) struct SampleLine {
    pub text: String,
    pub picture: Picture,
}

/// Why a designer should look at a letter that is in the font.
pub(super) fn doubt(letter: &Letter, found: &FoundFace) -> Option<Doubt> {
    let labelled =
        found.words.iter().flat_map(|read| &read.copies).filter(|copy| copy.label == letter.label && !copy.is_omitted);
    if letter.copies.iter().any(|used| used.copy.correction.is_some()) {
        None
    } else if 2 * letter.copies.len() <= labelled.count() {
        Some(Doubt::Disagreeing)
    } else if letter.copies.iter().all(|used| used.evidence < Evidence::Letters && used.word.confidence.is_some()) {
        Some(Doubt::UnprovenFace)
    } else {
        None
    }
}

pub(super) fn shown_copies(letter: &Letter) -> Vec<CopyPicture> {
    let mut copies = letter.copies.clone();
    copies.sort_by(|a, b| b.copy.misfit.unwrap_or(0.0).total_cmp(&a.copy.misfit.unwrap_or(0.0)));
    let (worst, rest) = copies.split_at(copies.len().min(SHOWN[0]));
    let shown = spread(rest.len(), SHOWN[1]).map(|index| &rest[index]).chain(worst.iter().rev());
    shown.map(|used| CopyPicture::new(used.word, &used.copy.ink, true)).collect()
}

/// Some copies that the text calls `label`, but that are in no mean.
pub(super) fn unused_copies(label: &str, found: &FoundFace, words: &[Word]) -> Vec<CopyPicture> {
    let mut unused = vec![];
    for read in found.words.iter().filter(|read| read.copies.iter().any(|copy| copy.read_as == label)) {
        let is_used = |copy| found.used_copies(read).any(|used| std::ptr::eq(used, copy));
        let copies = read.copies.iter().filter(|&copy| copy.read_as == label && !copy.is_omitted && !is_used(copy));
        unused.extend(copies.map(|copy| (&words[read.word], &copy.ink)));
    }
    spread(unused.len(), SHOWN[2]).map(|index| CopyPicture::new(unused[index].0, unused[index].1, false)).collect()
}

pub(super) fn left_out(letters: &[Letter], found: &FoundFace, words: &[Word]) -> Vec<LeftOut> {
    let mut texts = BTreeSet::from_iter(found.words.iter().flat_map(|read| &words[read.word].letters));
    texts.retain(|text| !letters.iter().any(|letter| letter.label == *text));
    let entry = |text: &String| LeftOut {
        text: text.clone(),
        doubt: found.doubts.get(text).cloned().unwrap_or(Doubt::NotFound),
        shown: unused_copies(text, found, words),
    };
    texts.into_iter().map(entry).collect()
}

/// The longest line that can be set from its own copies, or else the longest run of such words.
pub(super) fn sample_line(used: &[Used]) -> Option<SampleLine> {
    let is_whole =
        |word: &&[Used]| word.iter().map(|used| used.copy.letters.len()).sum::<usize>() == word[0].word.letters.len();
    let words = Vec::from_iter(used.chunk_by(|a, b| a.word.place == b.word.place).filter(is_whole));
    let follows = |a: &&[Used], b: &&[Used]| {
        a[0].word.place.is_in_line_of(b[0].word.place) && a[0].word.place.word + 1 == b[0].word.place.word
    };
    let run = words.chunk_by(follows).max_by_key(|run| run.iter().map(|word| word.len()).sum::<usize>())?;
    let spelt = |word: &&[Used]| String::from_iter(word.iter().map(|used| used.copy.label.as_str()));
    let ink = Ink::joined(run.iter().flat_map(|word| &word[0].word.pieces));
    Some(SampleLine {
        text: super::text::in_reading_order(&Vec::from_iter(run.iter().map(spelt))),
        picture: Picture::of_ink(&ink),
    })
}
