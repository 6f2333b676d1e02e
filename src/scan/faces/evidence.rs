//! Decides whether a word is set in a face.

use super::copy::LetterCopy;
use super::face::{Face, MANY_COPIES};
use super::look::Look;
use crate::scan::page::Word;

/// The share of a word's known letters that agree with a face, if it is of that face. Of another face, only such
/// letters as o and l can agree.
const AGREEING_LETTERS: f64 = 0.6;
/// The mean misfit of those letters, in that of the usual copy. Type that is a tenth larger or smaller has more.
const WORD_MISFIT: f64 = 2.4;

/// What shows that a word is of a face, from the weakest evidence up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::scan) enum Evidence {
    /// Its letters are not those of the face.
    Against,
    /// The face has none of its letters yet.
    None,
    /// It has the face's heights, weight and slant.
    Look,
    /// It has that look, and most of its line is of the face.
    Neighbours,
    /// Its letters are those of other words of the face.
    Letters,
}

/// A word as one face reads it.
#[derive(Clone)]
pub(in crate::scan) struct ReadWord {
    pub word: usize,
    /// From left to right. Some letters may have none.
    pub copies: Vec<LetterCopy>,
    pub evidence: Evidence,
}

/// What the letters of a word say about its face. Where they say nothing, what was found before stands.
pub(super) fn of_letters(face: &Face, read: &ReadWord) -> Evidence {
    let has_letters = read.copies.iter().any(LetterCopy::is_alphanumeric);
    let (mut agreeing, mut known, mut misfits) = (0.0, 0.0, 0.0);
    // Punctuation is often roman beside an italic word. A misread letter says nothing either way.
    for copy in read.copies.iter().filter(|copy| (copy.is_alphanumeric() || !has_letters) && copy.label == copy.read_as)
    {
        let template = face.templates.get(&copy.label).filter(|template| template.sole_word != Some(read.word));
        let Some((template, misfit)) = template.zip(copy.misfit) else { continue };
        let weight = template.copies.min(MANY_COPIES) as f64;
        known += weight;
        if face.agrees(copy) {
            agreeing += weight;
            misfits += weight * misfit / (1.0 + 1.0 / template.copies as f64);
        }
    }
    if known == 0.0 {
        read.evidence.max(Evidence::None)
    } else if agreeing < AGREEING_LETTERS * known || misfits > WORD_MISFIT * face.noise * agreeing {
        Evidence::Against
    } else if read.evidence > Evidence::None && agreeing < MANY_COPIES as f64 {
        // A few words that were let in together prove nothing of each other.
        read.evidence
    } else {
        Evidence::Letters
    }
}

/// Lets in words such as numbers and the rows of a specimen, which have no letter in common with the others.
pub(super) fn admit_by_look(face: &Face, read: &mut [ReadWord], words: &[Word], weakest: Evidence) {
    let look = Look::of(&face.commonest_letters());
    for line in read.chunk_by_mut(|a, b| words[a.word].place.is_in_line_of(words[b.word].place)) {
        let Some(evidence) = of_line(line, words).filter(|&evidence| evidence >= weakest) else { continue };
        // One letter shows little of its face, so a row of a specimen is taken as a whole.
        let is_row = line.iter().all(|read| words[read.word].letters.len() == 1);
        let is_open = |read: &ReadWord| read.evidence == Evidence::None && !read.copies.is_empty();
        for run in line.chunk_by_mut(|_, _| is_row).filter(|run| run.iter().any(is_open)) {
            let letters = run.iter().flat_map(|read| &read.copies).map(|copy| (copy.label.as_str(), &*copy.patch));
            if look.admits(&Look::of(&Vec::from_iter(letters))) {
                let suits = |copy: &LetterCopy| !copy.is_alphanumeric() || face.heights.suit(&copy.label, copy.bounds);
                let admitted = run.iter_mut().filter(|read| is_open(read) && read.copies.iter().all(suits));
                admitted.for_each(|read| read.evidence = evidence);
            }
        }
    }
}

/// What the known words of a line say for its others. `None` if they speak against them.
fn of_line(line: &[ReadWord], words: &[Word]) -> Option<Evidence> {
    let letters = |evidence: Evidence| {
        line.iter().filter(|read| read.evidence == evidence).map(|read| read.copies.len()).sum::<usize>()
    };
    // Words that an earlier face has taken are against this one too.
    let taken = words[line[0].word].words_in_line - line.len();
    match (letters(Evidence::Letters), letters(Evidence::Against) + taken) {
        (0, 0) => Some(Evidence::Look),
        (with, against) => (with > against).then_some(Evidence::Neighbours),
    }
}
