//! What is known of one face, and how a word is read with that.

use std::collections::BTreeMap;
use std::ops::Range;

use super::copy::LetterCopy;
use super::heights::Heights;
use super::ligatures;
use super::look::Labelled;
use super::matching::{self, Sort};
use super::template::Template;
use crate::scan::page::Word;

/// The misfit, in those of the usual copy, up to which a copy is its letter. Other letters start at about twice that.
const AGREEING: f64 = 3.5;
/// The misfit, in those of the usual copy, up to which no other letter is tried.
const BEYOND_DOUBT: f64 = 1.5;
/// The share of its own letter's misfit under which another letter takes a copy over.
const OUTVOTING: f64 = 0.6;
/// The copies that a template needs to take others over.
const FEWEST_TO_OUTVOTE: usize = 3;
/// Pixels. A copy that lies further from its template is sampled again, as the misfit is exact only for small shifts.
const RESAMPLED: f64 = 0.3;
/// The copies from which a template's own noise no longer counts.
pub(super) const MANY_COPIES: usize = 8;
/// The commonest letters, from which the weight and the slant are found.
const TELLING_LETTERS: usize = 16;

pub(in crate::scan) struct Face {
    pub templates: BTreeMap<String, Template>,
    /// The misfit of the usual copy.
    pub noise: f64,
    pub heights: Heights,
}

impl Face {
    pub fn new(templates: BTreeMap<String, Template>, noise: f64) -> Self {
        let letters = templates.iter().map(|(label, template)| (label.as_str(), template.bounds, template.copies));
        Self { heights: Heights::of(&Vec::from_iter(letters)), templates, noise }
    }

    /// The means of the letters that show its look best. A specimen has one copy of each, and then all count.
    pub fn commonest_letters(&self) -> Vec<Labelled<'_>> {
        let mut letters =
            Vec::from_iter(self.templates.iter().filter(|(label, _)| label.starts_with(char::is_alphanumeric)));
        letters.sort_by_key(|(_, template)| std::cmp::Reverse(template.copies));
        let fewest = letters.get(TELLING_LETTERS).map_or(0, |(_, template)| template.copies);
        letters.retain(|(_, template)| template.copies >= fewest);
        letters.into_iter().map(|(label, template)| (label.as_str(), &template.mean)).collect()
    }

    /// The greatest misfit of a true copy. A template of few copies has noise of its own.
    pub fn limit(&self, template: &Template) -> f64 {
        AGREEING * self.noise * (1.0 + 0.5 / template.copies as f64)
    }

    /// Whether a copy that has been judged is the letter that it is labelled as.
    pub fn agrees(&self, copy: &LetterCopy) -> bool {
        let template = self.templates.get(&copy.label);
        template.zip(copy.misfit).is_some_and(|(template, misfit)| misfit <= self.limit(template))
    }

    /// Whether a copy that has been judged is unlike the template of its label.
    pub fn rejects(&self, copy: &LetterCopy) -> bool {
        copy.misfit.is_some() && !self.agrees(copy)
    }

    /// Aligns a copy with the template of its label and measures it, and lets the other templates outvote that label.
    pub fn judge(&self, word: &Word, copy: &mut LetterCopy) {
        copy.label.clone_from(&copy.read_as);
        copy.misfit = None;
        let Some(template) = self.templates.get(&copy.read_as) else { return };
        let mut found = template.compare(&copy.patch, copy.energy);
        for _ in 0..2 {
            if found.shift.length_squared() > RESAMPLED * RESAMPLED && template.could_fill(copy.bounds) {
                copy.move_origin(word, found.shift);
                found = template.compare(&copy.patch, copy.energy);
            }
        }
        let misfit = if template.could_fill(copy.bounds) { found.misfit } else { f64::INFINITY };
        copy.misfit = Some(misfit);
        if misfit <= BEYOND_DOUBT * self.noise || copy.correction.is_some() {
            return;
        }
        let rivals = self
            .templates
            .iter()
            .filter(|(_, rival)| rival.copies >= FEWEST_TO_OUTVOTE && rival.could_fill(copy.bounds));
        let best = rivals.map(|(label, rival)| (rival.misfit(copy), label, rival)).min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((rival_misfit, label, rival)) = best
            && rival_misfit < OUTVOTING * misfit
            && rival_misfit <= self.limit(rival)
        {
            (copy.label, copy.misfit) = (label.clone(), Some(rival_misfit));
        }
    }

    /// The letters of a word that copies account for. One that is still unknown counts for less than one that agrees.
    fn explained(&self, copies: &[LetterCopy]) -> usize {
        let worth = |copy: &LetterCopy| if self.agrees(copy) { 2 } else { usize::from(copy.misfit.is_none()) };
        copies.iter().map(|copy| worth(copy) * copy.letters.len()).sum()
    }

    fn cut(&self, word: &Word, is_one: impl Fn(&str, Range<usize>) -> bool) -> Vec<LetterCopy> {
        let sort = |letters: Range<usize>| Sort {
            template: self.templates.get(&word.letters[letters.clone()].concat()),
            letters,
        };
        let mut copies =
            matching::cut(word, &Vec::from_iter(ligatures::sorts(&word.letters, is_one).into_iter().map(sort)));
        copies.iter_mut().for_each(|copy| self.judge(word, copy));
        copies
    }

    /// Cuts a word anew by the templates, unless its `copies` account for all of it.
    pub fn match_back(&self, word: &Word, copies: &mut Vec<LetterCopy>) {
        let covered: usize = copies.iter().filter(|copy| !self.rejects(copy)).map(|copy| copy.letters.len()).sum();
        if covered == word.letters.len() && copies.iter().all(|copy| copy.letters.len() == 1 || copy.misfit.is_some()) {
            return;
        }
        let is_known = |text: &str| self.templates.contains_key(text);
        let mut found = self.cut(word, |text, _| is_known(text));
        let is_suspect = |text: &str, letters: Range<usize>| {
            let parts = Vec::from_iter(found.iter().filter(|copy| letters.contains(&copy.letters.start)));
            let is_joined =
                parts.len() > 1 && parts.windows(2).all(|pair| pair[0].is_parted[1] && pair[1].is_parted[0]);
            let is_odd = parts.iter().any(|copy| self.rejects(copy));
            let is_whole = parts.last().is_some_and(|copy| copy.letters.end == letters.end)
                && parts[0].letters.start == letters.start;
            if ligatures::is_customary(text) {
                is_joined || !is_whole || (is_odd && parts.len() > 1)
            } else {
                is_joined && is_odd
            }
        };
        let suspects = ligatures::sorts(&word.letters, |text, letters| is_known(text) || is_suspect(text, letters));
        if suspects != ligatures::sorts(&word.letters, |text, _| is_known(text)) {
            let joined = self.cut(word, |_, letters| suspects.contains(&letters));
            let rejected = |copies: &[LetterCopy]| copies.iter().filter(|copy| self.rejects(copy)).count();
            if joined.len() == suspects.len() && rejected(&joined) <= rejected(&found) {
                found = joined;
            }
        } else if found.iter().any(|copy| copy.letters.len() > 1 && self.rejects(copy)) {
            // A ligature is not set across the parts of a compound.
            let apart = self.cut(word, |_, _| false);
            if self.explained(&apart) > self.explained(&found) {
                found = apart;
            }
        }
        if self.explained(&found) > self.explained(copies) {
            *copies = found;
        }
    }
}
