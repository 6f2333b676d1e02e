//! Makes the template of each letter from the copies that agree with each other.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;
use unicode_normalization::char::is_combining_mark;
use unicode_script::UnicodeScript;

use super::face::Face;
use super::heights::single;
use super::ligatures;
use super::template::{CopyInWord, Template};
use crate::parallel::spread;
use crate::scan::page::Word;
use crate::scan::statistics::quantile;

/// The copies that are tried as the most typical. One of so many is of any form that a fifth of the copies have.
const CANDIDATES: usize = 12;
/// The copies that vote on those.
const VOTERS: usize = 48;
/// The misfit between the means of one shape, in those of the usual copy: what is left with many copies, and what each
/// single copy adds.
const TWIN_MISFIT: [f64; 2] = [0.3, 2.0];
/// Characters that many faces draw alike.
const HOMOGLYPHS: [&str; 3] = ["Il1|", "O0", "o0"];
/// The copies from which a small letter may have any height, as in a blackletter or a script.
const TELLING_COPIES: usize = 6;
/// The confidence of the OCR under which one copy is not enough. Most of its wrong words have less.
const SURE_WORD: f64 = 0.5;
/// The marks that OCR knows well.
const PUNCTUATION: &str = ".,:;!?-–—'\"‘’“”()&";
/// The characters that may be a mere dot, in heavy print.
const DOTS: &str = ".,-'‘’·•●■▪*°";

/// Why a character of the text is not in the font, or should be looked at.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Doubt {
    /// Its copies have the shape of another character, which has more.
    LooksLike(String),
    WrongHeight,
    /// No copy could be cut from its word.
    NotFound,
    /// Its few copies are unlike each other.
    Disagreeing,
    /// The OCR was unsure of its few copies.
    Unsure,
    /// Its words have no other letter by which to tell their face.
    UnprovenFace,
    /// Unicode has no one character for it.
    NotComposed,
}

/// The copy that most others are like.
pub(super) struct Typical {
    pub template: Template,
    /// The misfit within which a quarter of the others lie.
    pub near_misfit: Option<f64>,
}

pub(super) fn most_typical(copies: &[CopyInWord], words: &[Word]) -> Typical {
    let voters = Vec::from_iter(spread(copies.len(), VOTERS));
    let candidate = |index: usize| {
        let template = Template::of(&copies[index..=index], words);
        let others = voters.iter().filter(|&&voter| voter != index).map(|&voter| copies[voter].1);
        let misfits =
            others.map(|copy| if template.could_fill(copy.bounds) { template.misfit(copy) } else { f64::INFINITY });
        Typical { near_misfit: quantile(misfits.collect(), 0.25), template }
    };
    let candidates = spread(copies.len(), CANDIDATES).map(candidate);
    let rank = |typical: &Typical| typical.near_misfit.unwrap_or(0.0);
    candidates.min_by(|a, b| rank(a).total_cmp(&rank(b))).expect("there are copies")
}

/// Whether a shape is a disc or a square, as a bullet is.
fn is_dot(template: &Template) -> bool {
    let (size, ink) = (template.bounds.size(), f64::from(template.mean.values.iter().sum::<f32>()));
    size.max_side() < 1.4 * size.min_side() && ink > 0.7 * size.area() && template.mean.at(0, 0) > 0.9
}

struct Ballot<'a> {
    face: &'a Face,
    words: &'a [Word],
    label: &'a str,
}

impl<'a> Ballot<'a> {
    fn like(&self, template: &Template, copies: &[CopyInWord<'a>]) -> Vec<CopyInWord<'a>> {
        let is_like = |(_, copy): &CopyInWord| {
            template.could_fill(copy.bounds) && template.misfit(copy) <= self.face.limit(template)
        };
        copies.iter().copied().filter(is_like).collect()
    }

    /// How far one copy can be trusted: a whole one from a sure word most.
    fn credit(&self, &(word, copy): &CopyInWord) -> f64 {
        self.words[word].confidence.unwrap_or(1.0) - if copy.is_parted == [false; 2] { 0.0 } else { 0.2 }
    }

    /// The largest group of copies that are like each other.
    fn commonest_form(&self, copies: &[CopyInWord<'a>]) -> Vec<CopyInWord<'a>> {
        let corrected = Vec::from_iter(copies.iter().copied().filter(|(_, copy)| copy.correction.is_some()));
        let agreeing = Vec::from_iter(copies.iter().copied().filter(|(_, copy)| self.face.agrees(copy)));
        let is_settled = agreeing.len() > 1 && 2 * agreeing.len() > copies.len();
        if is_settled && (corrected.is_empty() || corrected.iter().any(|(_, copy)| self.face.agrees(copy))) {
            return agreeing;
        }
        let typical = most_typical(if corrected.is_empty() { copies } else { &corrected }, self.words);
        let group = self.like(&typical.template, copies);
        if group.len() > 1 || !corrected.is_empty() {
            return group;
        }
        Vec::from_iter(copies.iter().copied().max_by(|a, b| self.credit(a).total_cmp(&self.credit(b))))
    }

    /// The label of a template with more copies that has the same shape.
    fn twin(&self, template: &Template) -> Option<&'a String> {
        let most = self.face.noise * (TWIN_MISFIT[0] + TWIN_MISFIT[1] / template.copies as f64);
        let others = self.face.templates.iter().filter(|(label, other)| {
            *label != self.label && other.copies > template.copies && other.could_fill(template.bounds)
        });
        let misfits = others.map(|(label, other)| (other.compare(&template.mean, template.energy).misfit, label));
        misfits.filter(|&(misfit, _)| misfit < most).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, label)| label)
    }

    /// Whether a character may have the shape of its `twin`, and stands where only it would.
    fn is_homoglyph(&self, twin: &str, group: &[CopyInWord]) -> bool {
        let (Some(letter), Some(twin)) = (single(self.label), single(twin)) else { return false };
        let are_alike = HOMOGLYPHS.iter().any(|set| set.contains(letter) && set.contains(twin))
            || (letter.is_alphabetic() && twin.is_alphabetic() && letter.script() != twin.script());
        let is_in_place = |&&(word, copy): &&CopyInWord| {
            let (word, Range { start, end }) = (&self.words[word], copy.letters.clone());
            let [before, after] =
                [start.wrapping_sub(1), end].map(|at| word.letters.get(at).and_then(|text| single(text)));
            let beside = || before.into_iter().chain(after);
            match letter {
                _ if word.confidence.is_none() => true,
                '0'..='9' => {
                    // I and O are words, but l is none.
                    (twin == 'l' || beside().any(|next| next.is_ascii_digit())) && !beside().any(char::is_alphabetic)
                }
                '|' => false,
                _ if letter.script() != twin.script() && twin.is_alphabetic() => {
                    beside().any(|next| next.script() == letter.script())
                }
                _ if letter.is_uppercase() => {
                    !before.is_some_and(char::is_lowercase) && !beside().any(char::is_numeric)
                }
                _ => beside().any(char::is_lowercase),
            }
        };
        are_alike && 2 * group.iter().filter(is_in_place).count() > group.len()
    }

    /// OCR makes rare symbols of whatever it cannot read, so several copies of one prove little.
    fn is_unsure(&self, group: &[CopyInWord]) -> bool {
        let is_symbol = !self.label.starts_with(char::is_alphanumeric) && !PUNCTUATION.contains(self.label);
        let is_sure =
            |&(word, _): &CopyInWord| self.words[word].confidence.is_none_or(|confidence| confidence >= SURE_WORD);
        (group.len() == 1 || is_symbol) && 2 * group.iter().filter(|found| is_sure(found)).count() <= group.len()
    }

    /// The template, or why there is none. There is one copy at least.
    fn count(&self, all: &[CopyInWord<'a>]) -> Result<Template, Doubt> {
        if self.label.chars().any(is_combining_mark) {
            return Err(Doubt::NotComposed);
        }
        let suits =
            |(_, copy): &CopyInWord| copy.correction.is_some() || self.face.heights.suit(self.label, copy.bounds);
        let mut copies = Vec::from_iter(all.iter().copied().filter(suits));
        if self.label.starts_with(char::is_lowercase) && all.len() >= TELLING_COPIES && 5 * copies.len() < all.len() {
            copies = all.into();
        }
        let mut doubt = Doubt::WrongHeight;
        // The commonest form may be another letter that was misread, and so may the next.
        for _ in 0..3 {
            if copies.is_empty() {
                break;
            }
            let group = self.commonest_form(&copies);
            let template = Template::of(&group, self.words);
            if group.iter().any(|(_, copy)| copy.correction.is_some()) {
                return Ok(template);
            }
            match self.twin(&template) {
                Some(twin) if !self.is_homoglyph(twin, &group) => doubt = Doubt::LooksLike(twin.clone()),
                _ if group.len() == 1 && copies.len() > 3 => return Err(Doubt::Disagreeing),
                _ if self.is_unsure(&group) => return Err(Doubt::Unsure),
                _ if is_dot(&template) && !DOTS.contains(self.label) => doubt = Doubt::LooksLike("•".into()),
                _ => return Ok(template),
            }
            copies.retain(|(_, copy)| !group.iter().any(|(_, other)| std::ptr::eq(*copy, *other)));
        }
        Err(doubt)
    }
}

/// The new template of each label, or why it has none. The copies have been judged by `face`, and come word by word.
pub(super) fn count(face: &Face, copies: &[CopyInWord], words: &[Word]) -> BTreeMap<String, Result<Template, Doubt>> {
    let mut by_label: BTreeMap<&str, Vec<CopyInWord>> = BTreeMap::new();
    copies.iter().for_each(|&found| by_label.entry(&found.1.label).or_default().push(found));
    by_label.retain(|label, found| {
        let is_corrected = found.iter().any(|(_, copy)| copy.correction.is_some());
        !ligatures::is_ligature(label)
            || is_corrected
            || ligatures::is_cast(label, found.len(), times_apart(label, copies))
    });
    by_label
        .into_par_iter()
        .map(|(label, copies)| (label.to_owned(), Ballot { face, words, label }.count(&copies)))
        .collect()
}

/// How often the letters of a ligature were found side by side.
fn times_apart(ligature: &str, copies: &[CopyInWord]) -> usize {
    let spells = |pair: &&[CopyInWord]| {
        let [(word, first), (next_word, second)] = [pair[0], pair[1]];
        let is_next = word == next_word && first.letters.end == second.letters.start;
        is_next && ligature.strip_prefix(&first.label) == Some(&second.label)
    };
    copies.windows(2).filter(spells).count()
}
