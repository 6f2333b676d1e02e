//! Applies an edit list to a font.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::compare::apart;
use super::select::GlyphLookup;
use crate::anatomy::Case;
use crate::error::{Error, Result};
use crate::fit::Fitter;
use crate::font::{Font, Glyph, Glyphs, Stored};
use crate::outline::fill::Fill;
use crate::outline::overlap::prepare;
use crate::outline::{Outline, Seg};
use crate::parallel::each_glyph;
use crate::report::{Report, rounded};
use crate::retouch::edits::Edit;
use crate::retouch::{ContourChange, Pattern, Retouched, Retoucher};

struct PlannedEdit<'a> {
    edit: &'a Edit,
    glyph: usize,
    /// What it does to its twins.
    pattern: OnceLock<Option<Pattern>>,
}

pub(crate) struct RetouchJob<'a> {
    /// The font as it was read, which tells what is built from what.
    source: Glyphs<'a>,
    /// The font to retouch: the source, or its fit.
    current: Glyphs<'a>,
    steps: Vec<PlannedEdit<'a>>,
    /// For each glyph that has edits of its own, their indices.
    own: BTreeMap<usize, Vec<usize>>,
    /// The indices of the edits that have twins.
    shared: Vec<usize>,
    warnings: Mutex<BTreeSet<String>>,
    retoucher: Retoucher,
    /// After a fit: the fitter and each glyph's case, for glyphs that are built again from their components.
    pub fitter: Option<&'a Fitter>,
    pub cases: &'a [Case],
    pub keep_components: bool,
}

impl<'a> RetouchJob<'a> {
    pub fn new(source: &'a Font, current: &'a Font, list: &'a [Edit]) -> Result<Self> {
        let (finder, mut steps, mut own) = (GlyphLookup::new(source), vec![], BTreeMap::<usize, Vec<usize>>::new());
        for edit in list {
            let unknown = || Error::Edit {
                line: edit.line_of("glyph"),
                cause: format!("the font has no glyph {:?}", edit.glyph),
            };
            let glyph = finder.glyph(&edit.glyph).ok_or_else(unknown)?;
            own.entry(glyph).or_default().push(steps.len());
            steps.push(PlannedEdit { edit, glyph, pattern: OnceLock::new() });
        }
        let retoucher = Retoucher::new(source.unit());
        Ok(Self {
            source: source.glyphs()?,
            current: current.glyphs()?,
            steps,
            own,
            shared: (0..list.len()).filter(|&index| list[index].twins).collect(),
            warnings: Mutex::default(),
            retoucher,
            fitter: None,
            cases: &[],
            keep_components: false,
        })
    }

    /// Applies the edits before `until` that are a glyph's own or have twins.
    fn apply(&self, id: usize, outline: Outline, until: usize) -> Result<Retouched> {
        let mut glyph = Retouched { outline, ..Retouched::default() };
        let indices: BTreeSet<usize> = self.own.get(&id).into_iter().flatten().chain(&self.shared).copied().collect();
        for &index in indices.range(..until) {
            let (PlannedEdit { edit, glyph: owner, .. }, pattern) = (&self.steps[index], self.pattern(index));
            if *owner == id {
                // The twins come first, so that the place itself is not taken for one of them.
                let own = pattern.and_then(|_| self.change(index).ok()?).and_then(|change| {
                    change.record().was.into_iter().min_by(|a, b| a.length().total_cmp(&b.length()))
                });
                pattern.into_iter().for_each(|pattern| pattern.mend(&mut glyph.outline, own.as_ref()));
                self.retoucher.apply(&mut glyph, edit)?;
            } else if let Some(pattern) = pattern {
                pattern.mend(&mut glyph.outline, None);
            }
        }
        Ok(glyph)
    }

    /// What one edit changes in its own glyph.
    pub fn change(&self, index: usize) -> Result<Option<ContourChange>> {
        let before = self.retouched(self.steps[index].glyph, index)?;
        let mut after = before.clone();
        self.retoucher.apply(&mut after, self.steps[index].edit)?;
        Ok(ContourChange::between(&before.outline, &after.outline))
    }

    /// An edit that fails has none, and its own glyph tells why.
    fn pattern(&self, index: usize) -> Option<&Pattern> {
        let make = || Pattern::new(&self.change(index).ok()??, self.source.font.unit());
        self.steps[index].edit.twins.then(|| self.steps[index].pattern.get_or_init(make))?.as_ref()
    }

    /// Every place of a part in the glyphs that draw it, as they are before the edit `until`.
    fn places(&self, pattern: &Pattern, until: usize) -> Result<Vec<(usize, Vec<Seg>)>> {
        self.shared.iter().for_each(|&index| _ = self.pattern(index));
        let of_glyph = |id: usize| {
            let is_built = self.source.components(id)?.is_some() && self.source.get(id)?.outline.contours.is_empty();
            let chains = if is_built { vec![] } else { pattern.find(&self.retouched(id, until)?.outline) };
            Ok(chains.into_iter().map(|chain| (id, chain)).collect::<Vec<_>>())
        };
        Ok(each_glyph(self.current.font.len(), of_glyph)?.concat())
    }

    /// The places of the part that an edit names, its own among them.
    pub fn twins(&self, index: usize) -> Result<Vec<(usize, Vec<Seg>)>> {
        let chosen =
            self.retoucher.chosen(&self.retouched(self.steps[index].glyph, index)?.outline, self.steps[index].edit)?;
        let pattern = chosen.and_then(|chosen| Pattern::new(&chosen, self.source.font.unit()));
        pattern.map_or(Ok(vec![]), |pattern| self.places(&pattern, index))
    }

    /// The number of other places that an edit reaches.
    pub fn twin_count(&self, index: usize) -> Result<usize> {
        self.pattern(index).map_or(Ok(0), |pattern| Ok(self.places(pattern, index)?.len().saturating_sub(1)))
    }

    /// Whether the edits change a glyph's own contours.
    fn touches(&self, id: usize) -> Result<bool> {
        if self.own.contains_key(&id) || self.shared.is_empty() {
            return Ok(self.own.contains_key(&id));
        }
        let outline = self.oriented(self.current.get(id)?.outline);
        Ok(self.apply(id, outline.clone(), usize::MAX)?.outline != outline)
    }

    /// Whether a glyph is built, at any depth, from one that the edits change.
    fn follows(&self, id: usize) -> Result<bool> {
        let parts = self.source.parts(id, &self.source.components(id)?.unwrap_or_default())?;
        parts.iter().try_fold(false, |follows, (component, _)| Ok(follows || self.touches(component.base)?))
    }

    fn oriented(&self, outline: Outline) -> Outline {
        prepare(outline, false, 0.04 * self.source.font.unit()).outline
    }

    /// A glyph's whole outline, with the edits of its bases and then its own.
    pub fn outline(&self, id: usize) -> Result<Outline> {
        Ok(self.noted(self.retouched(id, usize::MAX)?))
    }

    fn noted(&self, glyph: Retouched) -> Outline {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).extend(glyph.warnings);
        glyph.outline
    }

    /// What the user should know of the edits that were applied so far.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    fn retouched(&self, id: usize, until: usize) -> Result<Retouched> {
        // Asking whether a base is changed would ask for the pattern that is being made.
        let is_partial = until < self.steps.len();
        let follows = if is_partial { self.source.components(id)?.is_some() } else { self.follows(id)? };
        if !follows {
            return self.apply(id, self.oriented(self.current.outline(id)?), until);
        }
        let Glyph { mut outline, components, .. } = self.source.get(id)?;
        if let Some(fitter) = self.fitter {
            outline = fitter.fit(outline, self.cases[id]).outline;
        }
        let whole = self.source.outline(id)?.area();
        let mends_directions = self.fitter.is_some_and(|fitter| fitter.options.fill != Fill::NonZero);
        for component in components {
            // A retouched base runs the usual way, so one that ran against the others and may cut a hole is turned.
            let runs_against = component.place(&self.source.outline(component.base)?).area() * whole < 0.0;
            let turned = (component.affine.determinant() < 0.0) != (runs_against && !mends_directions);
            outline.contours.extend(
                crate::font::Component { turned, ..component }
                    .place(&self.retouched(component.base, until)?.outline)
                    .contours,
            );
        }
        let merges = self.fitter.is_some_and(|fitter| !fitter.options.keep_overlaps);
        self.apply(id, if merges { self.retoucher.merge(outline) } else { self.oriented(outline) }, until)
    }

    fn glyph(&self, id: usize) -> Result<Stored> {
        let glyph = self.current.get(id)?;
        if self.keep_components {
            // An edit that finds no place on a glyph's own contours is meant for its components.
            match self.apply(id, glyph.outline, usize::MAX) {
                Ok(own) if !glyph.components.is_empty() || !self.follows(id)? => {
                    return Ok(Stored { components: glyph.components, ..(&self.noted(own)).into() });
                }
                _ => {}
            }
        }
        Ok((&self.outline(id)?).into())
    }

    /// Tries the edits, without building the rest of the font.
    pub fn check(&self) -> Result<()> {
        self.own.keys().try_for_each(|&id| self.outline(id).map(drop))
    }

    pub fn run(&self) -> Result<Font> {
        // Each pattern needs those before it. Making them in order keeps that from recursing.
        self.shared.iter().for_each(|&index| _ = self.pattern(index));
        let mut font = self.current.font.with_glyphs(each_glyph(self.current.font.len(), |id| self.glyph(id))?);
        font.warnings.extend(self.warnings());
        for &index in &self.shared {
            let (edit, found) = (self.steps[index].edit, self.twin_count(index)?);
            if let Some(meant) = edit.twin_count.filter(|&meant| found < meant) {
                font.warnings.push(
                    edit.error(
                        "",
                        format!("it was made in {meant} more places, and only {found} of them are twins in this fit"),
                    )
                    .to_string(),
                );
            }
        }
        Ok(font)
    }

    /// Notes how far the edits moved each glyph. The errors stay those of the fit.
    pub fn note(&self, retouched: &Font, report: &mut Report) -> Result<()> {
        let (glyphs, unit) = (retouched.glyphs()?, retouched.unit());
        for row in &mut report.glyphs {
            if self.touches(row.id)? || self.follows(row.id)? {
                let outline = glyphs.outline(row.id)?;
                row.points_after = outline.points();
                row.intended_change = Some(rounded(apart(self.current.outline(row.id)?, outline, unit).max / unit));
            }
        }
        report.warnings.extend(retouched.warnings[self.current.font.warnings.len()..].iter().cloned());
        report.sum_up();
        Ok(())
    }
}
