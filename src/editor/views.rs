//! What the page is shown of a font under an edit list.
//!
//! Outlines are given where the places of edits have them, with the `shift` that takes them to their side bearings.

use std::collections::BTreeMap;

use kurbo::Affine;
use serde_json::{Value, json};

use super::ranking::MendingNeed;
use crate::anatomy::{Accented, GlyphClass};
use crate::api::findings::checker;
use crate::api::retouch::{RetouchJob, Spaced};
use crate::checks::checker::Checker;
use crate::error::Result;
use crate::font::accented::Decomposition;
use crate::outline::{Outline, Seg, chain_path};
use crate::parallel::each_glyph;
use crate::report::path_data;
use crate::verify::filled_distance;
use crate::{EditList, Font, Guides, Watch};

/// The most glyphs in the answer to a search: all of a font of one code page.
const MOST_LISTED: usize = 256;
/// The most glyphs with twins that are shown, and the most characters in a line of text.
const MOST_SHOWN: usize = 120;
/// The most findings that are marked in a glyph.
const MOST_MARKED: usize = 200;

/// The font that the edited one was fitted from.
struct FitSource {
    font: Font,
    /// Each glyph's place in it.
    partners: Vec<Option<usize>>,
}

pub(super) struct Views {
    pub font: Font,
    source: Option<FitSource>,
    /// What each glyph needs before any edit.
    needs: Vec<MendingNeed>,
    /// For each glyph, its points.
    points: Vec<usize>,
    checker: Checker,
    guides: Guides,
    decompositions: BTreeMap<usize, Decomposition>,
}

fn data(outline: &Outline) -> String {
    path_data(&outline.to_path())
}

impl Views {
    pub fn new(font: Font, source: Option<Font>) -> Result<Self> {
        let mut errors = vec![0.0; font.glyph_count()];
        if let Some(source) = &source {
            font.compare(source, None, Watch::default())?.glyphs.iter().for_each(|row| errors[row.id] = row.max_error);
        }
        let (checker, needs) = {
            let glyphs = font.inner.glyphs()?;
            let checker = checker(&glyphs)?;
            // A composite is mended in its bases.
            let needs = each_glyph(errors.len(), |id| Ok(need(&checker, id, &glyphs.get(id)?.outline, errors[id])))?;
            (checker, needs)
        };
        let source = source.map(|source| FitSource { partners: font.partners(&source), font: source });
        Ok(Self {
            points: font.points()?,
            guides: font.guides()?,
            decompositions: font.inner.decompositions(),
            font,
            source,
            needs,
            checker,
        })
    }

    fn name(&self, id: usize) -> &str {
        &self.font.glyph_names()[id]
    }

    /// The glyph in the source, or else before its edits.
    fn beneath(&self, id: usize) -> Result<Outline> {
        let partner = self.source.as_ref().and_then(|source| Some((&source.font.inner, source.partners[id]?)));
        let (font, id) = partner.unwrap_or((&self.font.inner, id));
        Ok(font.glyphs()?.outline(id)?.transformed(Affine::scale(self.font.inner.unit() / font.unit())))
    }

    /// In thousandths of the em.
    fn distance(&self, beneath: Outline, outline: &Outline) -> f64 {
        filled_distance(beneath, outline.clone(), self.checker.unit).max / self.checker.unit
    }

    /// The glyphs that a query finds, from the one that most needs mending.
    pub fn search(&self, query: &str, list: &EditList, file: &str) -> Result<Value> {
        let (font, job) = (&self.font, self.font.preview(list)?.job);
        let (exact, query) = (font.finder()(query), query.to_lowercase());
        let is_named = |id: usize| !query.is_empty() && self.name(id).to_lowercase().contains(&query);
        // A glyph without ink needs no mending, but may be looked up to be spaced or built.
        let matches = |&id: &usize| Some(id) == exact || is_named(id) || (query.is_empty() && self.points[id] > 0);
        let ids = Vec::from_iter((0..font.glyph_count()).filter(matches));
        let needs = each_glyph(ids.len(), |index| {
            let id = ids[index];
            if !job.redraws(id)? {
                return Ok(self.needs[id].clone());
            }
            let outline = job.unspaced(id)?;
            let error = if self.source.is_some() { self.distance(self.beneath(id)?, &outline) } else { 0.0 };
            Ok(need(&self.checker, id, &outline, error))
        })?;
        let largest = self.needs.iter().map(|need| need.error).fold(0.0, f64::max);
        let mut found = Vec::from_iter(ids.into_iter().zip(needs));
        found.sort_by(|(_, a), (_, b)| b.urgency(largest).total_cmp(&a.urgency(largest)));
        found.sort_by_key(|&(id, _)| Some(id) != exact);
        let entry = |(id, need): &(usize, MendingNeed)| {
            let score = if self.source.is_some() { need.error } else { need.findings as f64 };
            Ok(
                json!({"id": id, "name": self.name(*id), "score": score, "need": need.reason, "path": data(&job.unspaced(*id)?)}),
            )
        };
        let glyphs = found.iter().take(MOST_LISTED).map(entry).collect::<Result<Vec<_>>>()?;
        Ok(json!({
            "font": font.full_name(), "export": font.postscript_name() + ".otf", "file": file,
            "ascent": font.ascent(), "descent": font.descent(), "em": font.units_per_em(),
            "isMonospaced": font.inner.info().fixed_pitch, "guides": self.guides, "byError": self.source.is_some(),
            "total": found.len(), "needy": found.iter().filter(|(_, need)| need.reason.is_some()).count(), "glyphs": glyphs,
        }))
    }

    /// The places of the part that the last edit of `tried` names, in the glyphs as `list` leaves them.
    pub fn twins(&self, tried: &EditList, list: &EditList) -> Result<Value> {
        let (places, job) = (self.font.preview(tried)?.job.twins(list.edits().len())?, self.font.preview(list)?.job);
        let glyphs = places.chunk_by(|(a, _), (b, _)| a == b);
        let entry = |same: &[(usize, Vec<Seg>)]| {
            let (id, parts) = (same[0].0, same.iter().map(|(_, part)| chain_path(part).to_svg()).collect::<String>());
            Ok(json!({"id": id, "name": self.name(id), "path": data(&job.unspaced(id)?), "parts": parts}))
        };
        let shown = glyphs.clone().take(MOST_SHOWN).map(entry).collect::<Result<Vec<_>>>()?;
        Ok(json!({"places": places.len(), "total": glyphs.count(), "glyphs": shown}))
    }

    /// The edit that would build an accented letter from its plain one: with its own accents if they stand apart, as
    /// those were drawn for it, and else with the font's.
    fn rebuilding(&self, id: usize, job: &RetouchJob) -> Result<Option<Value>> {
        let Some(Decomposition { letter, parts }) = self.decompositions.get(&id) else { return Ok(None) };
        let names = |ids: &[usize]| Vec::from_iter(ids.iter().map(|&id| self.name(id)));
        let (glyph, first) = (self.name(id), parts.as_ref().map_or(*letter, |parts| parts[0]));
        Ok(match Accented::of(&job.unspaced(id)?) {
            Some(_) => Some(json!({"glyph": glyph, "op": "build", "parts": names(&[first]), "keep_accents": true})),
            None => parts.as_ref().map(|parts| json!({"glyph": glyph, "op": "build", "parts": names(parts)})),
        })
    }

    /// What the page offers to build: this glyph from its parts, and the accented letters from this one.
    fn suggestions(&self, id: usize, job: &RetouchJob) -> Result<Value> {
        let decomposition = self.decompositions.get(&id);
        let parts = decomposition
            .map_or(vec![], |decomposition| decomposition.parts.clone().unwrap_or(vec![decomposition.letter]));
        let mut accented = vec![];
        for (&other, _) in self
            .decompositions
            .iter()
            .filter(|&(&other, decomposition)| decomposition.letter == id && !job.is_built(other))
        {
            accented.extend(self.rebuilding(other, job)?);
        }
        Ok(json!({
            "parts": Vec::from_iter(parts.into_iter().map(|id| self.name(id))),
            "lacksAccent": decomposition.is_some_and(|decomposition| decomposition.parts.is_none()), "accented": accented,
        }))
    }

    /// A glyph as the edits of `job` leave it.
    pub fn glyph(&self, id: usize, job: &RetouchJob) -> Result<Value> {
        self.font.check_id(id)?;
        let (outline, beneath, Spaced { shift, advance }) = (job.unspaced(id)?, self.beneath(id)?, job.spaced(id)?);
        let findings = self.checker.check_glyph(id, &outline).into_iter().take(MOST_MARKED);
        let findings = Vec::from_iter(findings.map(|(check, at)| (check, at.x.round(), at.y.round())));
        let ink = outline.bounds().map_or(0.0..0.0, |ink| ink.x0 + shift..ink.x1 + shift);
        let offsets = Vec::from_iter(job.offsets(id)?.into_iter().map(|offset| [offset.x, offset.y]));
        Ok(json!({
            "id": id, "name": self.name(id), "before": data(&beneath), "after": data(&outline), "shift": shift,
            "advance": advance as u16, "bearings": {"left": ink.start, "right": advance - ink.end},
            "distance": self.distance(beneath, &outline), "points": outline.points(),
            "findings": findings, "offsets": offsets, "suggestions": self.suggestions(id, job)?,
        }))
    }

    /// A line of text, at its side bearings. If it lacks the glyph `shown`, that is added between letters of its case.
    pub fn line(&self, text: &str, shown: Option<usize>, list: &EditList) -> Result<Value> {
        let (preview, characters) = (self.font.preview(list)?, self.font.characters());
        let glyph = |character: char| characters.get(&character.into()).copied();
        let mut ids = Vec::from_iter(text.chars().take(MOST_SHOWN).map(|character| glyph(character).unwrap_or(0)));
        if let Some(shown) = shown.filter(|shown| !ids.contains(shown)) {
            let is_small = self.font.inner.glyph_classes().get(shown) == Some(&GlyphClass::Lower);
            let [straight, round] = if is_small { ['n', 'o'] } else { ['H', 'O'] }.map(glyph);
            ids.splice(
                0..0,
                [straight, Some(shown), straight, round, Some(shown), round, glyph(' ')].into_iter().flatten(),
            );
        }
        let entry = |id: usize| {
            Ok(json!({"id": id, "path": path_data(&preview.outline(id)?), "advance": preview.advance(id)?}))
        };
        ids.into_iter().map(entry).collect()
    }
}

fn need(checker: &Checker, id: usize, outline: &Outline, error: f64) -> MendingNeed {
    let checks = Vec::from_iter(checker.check_glyph(id, outline).into_iter().map(|(check, _)| check));
    MendingNeed::new(&checks, outline, error, checker.unit)
}
