//! Sorts the words into faces, and finds the copies of each letter in them.
//!
//! A face grows from the commonest form of one letter. The words that have it give the other letters, and those tell
//! more words. What is left over is searched for the next face.

mod copy;
mod evidence;
mod face;
pub(super) mod heights;
mod ligatures;
pub(super) mod look;
mod matching;
mod template;
mod vote;

use std::collections::BTreeMap;

pub(super) use copy::LetterCopy;
pub(super) use evidence::Evidence;
use evidence::ReadWord;
pub(super) use face::Face;
use face::MANY_COPIES;
use rayon::prelude::*;
use template::CopyInWord;
pub(super) use template::Template;
pub(crate) use vote::Doubt;

use super::page::Word;
use crate::anatomy::median;
use crate::error::Result;
use crate::parallel::Watch;

/// The faces that are looked for. A dictionary has about six.
const MOST_FACES: usize = 12;
/// The printed letters, and the different ones, of a face other than the commonest. Fewer are a word that was badly
/// inked, a page number or dirt.
const SMALLEST_FACE: [usize; 2] = [12, 6];
/// Square pixels: the least misfit that is believed of the usual copy, what a scan mostly has, and what the worst print
/// has. Without grey, many copies of a plain letter can be equal, and yet the next have a stem one pixel wider.
const NOISE: [f64; 3] = [0.035, 0.05, 0.25];
/// The misfit between the means of two faces, in that of the usual copy, under which they are one, differently inked.
const SAME_FACE: f64 = 2.0;

/// A face, and the words that are set in it.
pub(super) struct FoundFace {
    pub face: Face,
    pub words: Vec<ReadWord>,
    /// The labels that have copies but no template.
    pub doubts: BTreeMap<String, Doubt>,
}

impl FoundFace {
    /// The copies of a word that go into the means.
    pub fn used_copies<'a>(&self, read: &'a ReadWord) -> impl Iterator<Item = &'a LetterCopy> {
        let usable = (0..read.copies.len()).filter(|&index| is_usable(&self.face, &read.copies, index));
        usable.map(|index| &read.copies[index]).filter(|copy| self.face.agrees(copy))
    }

    pub fn letter_count(&self) -> usize {
        self.words.iter().map(|read| read.copies.len()).sum()
    }
}

/// Whether the templates are laid on the words that they do not explain, and the weakest evidence that lets a word in.
/// Letters are first learnt from the surest words, so that a doubtful word can be checked against them.
const ROUNDS: [(bool, Evidence); 8] = [
    (false, Evidence::Letters),
    (false, Evidence::Letters),
    (true, Evidence::Letters),
    (false, Evidence::Letters),
    (true, Evidence::Neighbours),
    (false, Evidence::Neighbours),
    (false, Evidence::Look),
    (true, Evidence::Look),
];

/// The faces, from the commonest down. `words` are in the order of the text.
pub(super) fn find(words: &[Word], watch: Watch) -> Result<Vec<FoundFace>> {
    let first_cut = |(index, word)| ReadWord { word: index, copies: cut_at_gaps(word), evidence: Evidence::None };
    let mut free: Vec<ReadWord> = words.par_iter().enumerate().map(first_cut).collect();
    let mut faces: Vec<FoundFace> = vec![];
    for _ in 0..MOST_FACES {
        let noise = faces.first().map(|found| found.face.noise);
        let Some((face, seed_word)) = seed(&free, words, noise) else { break };
        let mut found = FoundFace { face, words: free.clone(), doubts: BTreeMap::new() };
        found.words.iter_mut().filter(|read| read.word == seed_word).for_each(|read| read.evidence = Evidence::Letters);
        for (matches_back, weakest) in ROUNDS {
            watch.check()?;
            found.read(words, matches_back, weakest);
            found.learn(words, noise);
        }
        found.read(words, false, Evidence::Letters);
        found.words.retain(|read| read.evidence > Evidence::None);
        free.retain(|read| {
            read.word != seed_word && found.words.binary_search_by_key(&read.word, |taken| taken.word).is_err()
        });
        let is_large = found.letter_count() >= SMALLEST_FACE[0] && found.face.templates.len() >= SMALLEST_FACE[1];
        let is_new = is_large && !faces.iter().any(|known| are_one(&known.face, &found.face));
        if (faces.is_empty() || is_new) && !found.face.templates.is_empty() {
            faces.push(found);
        }
    }
    faces.sort_by_key(|found| std::cmp::Reverse(found.letter_count()));
    Ok(faces)
}

/// The copies of a word that has as many stacks of pieces as letters, with or without the customary ligatures.
fn cut_at_gaps(word: &Word) -> Vec<LetterCopy> {
    let stacks = word.stacks(&word.pieces);
    let sorts =
        ligatures::sorts(&word.letters, |text, _| stacks.len() < word.letters.len() && ligatures::is_customary(text));
    let inks = word.share_out(&sorts, &stacks).unwrap_or_default();
    sorts.into_iter().zip(inks).map(|(letters, ink)| LetterCopy::centred(word, letters, ink)).collect()
}

/// A face of one letter, in the form that has most copies, and the word that it is taken from.
fn seed(free: &[ReadWord], words: &[Word], noise: Option<f64>) -> Option<(Face, usize)> {
    let mut by_label: BTreeMap<&str, Vec<CopyInWord>> = BTreeMap::new();
    for read in free {
        let letters = read.copies.iter().filter(|copy| copy.is_alphanumeric() && !copy.is_omitted);
        letters.for_each(|copy| by_label.entry(&copy.read_as).or_default().push((read.word, copy)));
    }
    let mut labels = Vec::from_iter(by_label);
    // Among equals, a small letter tells most about the others.
    labels.sort_by_key(|(label, copies)| (std::cmp::Reverse(copies.len()), !label.starts_with(char::is_lowercase)));
    let mut best: Option<(usize, Face, usize)> = None;
    for (label, copies) in labels {
        if best.as_ref().is_some_and(|(most, ..)| *most >= copies.len()) {
            break;
        }
        let vote::Typical { template, near_misfit } = vote::most_typical(&copies, words);
        let measured =
            near_misfit.filter(|_| copies.len() >= MANY_COPIES).map(|misfit| misfit.clamp(NOISE[0], NOISE[2]));
        let (noise, word) = (noise.or(measured).unwrap_or(NOISE[1]), template.sole_word?);
        let face = Face::new([(label.to_owned(), template)].into(), noise);
        let template = &face.templates[label];
        let count = copies.iter().filter(|(_, copy)| template.misfit(copy) <= face.limit(template)).count();
        if best.as_ref().is_none_or(|(most, ..)| count > *most) {
            best = Some((count, face, word));
        }
    }
    // After the first, a face must repeat a letter, unless it is on a specimen whose text someone has typed.
    let (count, face, word) = best?;
    (noise.is_none() || count > 1 || words[word].confidence.is_none()).then_some((face, word))
}

fn are_one(known: &Face, new: &Face) -> bool {
    let misfit = |(label, template): (&String, &Template)| {
        let misfit = known.templates.get(label)?.compare(&template.mean, template.energy).misfit;
        Some(misfit / (1.0 + 1.0 / template.copies as f64))
    };
    median(new.templates.iter().filter_map(misfit).collect()).is_some_and(|misfit| misfit < SAME_FACE * known.noise)
}

impl FoundFace {
    /// Judges every copy, and decides which words are of the face.
    fn read(&mut self, words: &[Word], matches_back: bool, weakest: Evidence) {
        let face = &self.face;
        self.words.par_iter_mut().for_each(|read| {
            let word = &words[read.word];
            read.copies.iter_mut().for_each(|copy| face.judge(word, copy));
            if matches_back {
                face.match_back(word, &mut read.copies);
            }
            read.evidence = evidence::of_letters(face, read);
        });
        if weakest < Evidence::Letters {
            evidence::admit_by_look(face, &mut self.words, words, weakest);
        }
    }

    /// Makes the templates anew from the words of the face. A later face has the `noise` of the first.
    fn learn(&mut self, words: &[Word], noise: Option<f64>) {
        let mut copies = vec![];
        for read in self.words.iter().filter(|read| read.evidence > Evidence::None) {
            let is_usable = |index: &usize| is_usable(&self.face, &read.copies, *index);
            copies.extend((0..read.copies.len()).filter(is_usable).map(|index| (read.word, &read.copies[index])));
        }
        let is_common = |copy: &LetterCopy| {
            self.face.templates.get(&copy.label).is_some_and(|template| template.copies >= MANY_COPIES)
        };
        let misfits = copies.iter().filter(|(_, copy)| is_common(copy)).filter_map(|(_, copy)| copy.misfit);
        let measured = median(misfits.collect()).map(|misfit| misfit.clamp(NOISE[0], NOISE[2]));
        // Larger type has rougher edges, in pixels, but a few faces in one must not pass for that.
        let noise =
            noise.map_or(measured, |first| measured.map(|noise| noise.min(1.5 * first))).unwrap_or(self.face.noise);
        let mut templates = BTreeMap::new();
        self.doubts.clear();
        for (label, outcome) in vote::count(&self.face, &copies, words) {
            match outcome {
                Ok(template) => drop(templates.insert(label, template)),
                Err(doubt) => drop(self.doubts.insert(label, doubt)),
            }
        }
        self.face = Face::new(templates, noise);
    }
}

/// Whether a copy may teach its letter. One beside a letter that is wrong may have been cut wrongly, or have its label.
fn is_usable(face: &Face, copies: &[LetterCopy], index: usize) -> bool {
    let copy = &copies[index];
    let is_wrong = |at: usize| copies.get(at).is_some_and(|next| face.rejects(next) || next.label != next.read_as);
    let is_well_attested = face.agrees(copy) && face.templates[&copy.label].copies > 2;
    let is_beside_wrong = is_wrong(index.wrapping_sub(1)) || is_wrong(index + 1);
    !copy.is_omitted && (is_well_attested || copy.correction.is_some() || !is_beside_wrong)
}
