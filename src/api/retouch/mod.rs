//! Applies an edit list to a font.

mod drawing;
mod plan;
mod spacing;

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

pub(crate) use drawing::AfterFit;
use drawing::{ALL, Drawings};
use kurbo::{Affine, Vec2};
pub(crate) use plan::EditPlan;
pub(crate) use spacing::Spaced;
use spacing::Spacer;

use crate::error::Result;
use crate::font::{Component, Font, Glyph, Stored};
use crate::outline::{Outline, Seg, reverse};
use crate::parallel::each_glyph;
use crate::report::{Report, rounded};
use crate::retouch::Retouched;
use crate::retouch::edits::{Edit, Operation, Record};
use crate::verify::filled_distance;

pub(crate) struct RetouchJob<'a> {
    drawings: Drawings<'a>,
    spacer: Spacer,
    warnings: Mutex<BTreeSet<String>>,
}

impl<'a> RetouchJob<'a> {
    /// `current` is the font to retouch: `source`, or its fit.
    pub fn new(source: &'a Font, current: &'a Font, list: &'a [Edit], after_fit: Option<AfterFit<'a>>) -> Result<Self> {
        let drawings = Drawings::new(EditPlan::new(source, list)?, source, current, after_fit)?;
        Ok(Self { spacer: Spacer::new(&drawings), drawings, warnings: Mutex::default() })
    }

    /// What an edit replaces, and with what. `None` for one that needs no record to survive a refit.
    pub fn record(&self, index: usize) -> Result<Option<Record>> {
        let mut record = self.drawings.change(index)?.map(|change| change.record());
        // A record has two decimals, and may not hold a segment that they make a point.
        for chain in record.iter_mut().flat_map(|record| [&mut record.was, &mut record.result]) {
            chain.retain(|seg| seg.hull().size().max_side() > 0.01);
        }
        let record = record.filter(|record| !record.was.is_empty());
        Ok(match self.drawings.plan.steps[index].edit.operation {
            Operation::Add => None,
            Operation::Remove => record,
            _ => record.filter(|record| !record.result.is_empty()),
        })
    }

    /// The part that an edit copies, between its flanks.
    pub fn copied(&self, index: usize) -> Option<Vec<Seg>> {
        self.drawings.copied(index)
    }

    /// The places of the part that an edit names, its own among them.
    pub fn twins(&self, index: usize) -> Result<Vec<(usize, Vec<Seg>)>> {
        self.drawings.twins(index)
    }

    /// The number of other places that an edit reaches.
    pub fn twin_count(&self, index: usize) -> Result<usize> {
        self.drawings.twin_count(index)
    }

    /// Whether an edit changes a twin in a glyph.
    #[cfg(feature = "cli")]
    pub fn reaches(&self, index: usize, id: usize) -> Result<bool> {
        self.drawings.reaches(index, id)
    }

    /// Whether a glyph is made of others: by its components, or by an edit.
    #[cfg(feature = "cli")]
    pub fn is_built(&self, id: usize) -> bool {
        self.drawings.source.is_composite(id) || self.drawings.plan.build(id, ALL).is_some()
    }

    /// Where the parts of a glyph that an edit has built stand.
    #[cfg(feature = "cli")]
    pub fn offsets(&self, id: usize) -> Result<Vec<Vec2>> {
        Ok(self.drawings.built(id, ALL)?.map_or(vec![], |built| built.offsets))
    }

    pub fn spaced(&self, id: usize) -> Result<Spaced> {
        self.spacer.spaced(&self.drawings, id)
    }

    /// A glyph's whole outline, with the edits of its bases and then its own, where the places of edits have it.
    pub fn unspaced(&self, id: usize) -> Result<Outline> {
        Ok(self.noted(self.drawings.drawn(id, ALL)?))
    }

    /// A glyph's whole edited outline, placed at its side bearings.
    pub fn outline(&self, id: usize) -> Result<Outline> {
        Ok(shifted(self.unspaced(id)?, self.spaced(id)?.shift))
    }

    /// Whether the edits change a glyph's shape.
    pub fn redraws(&self, id: usize) -> Result<bool> {
        Ok(self.drawings.touches(id)? || self.drawings.follows(id)?)
    }

    fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).extend(warnings);
    }

    fn noted(&self, glyph: Retouched) -> Outline {
        self.warn(glyph.warnings);
        glyph.outline
    }

    /// What the user should know of the edits that were applied so far.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }

    /// A glyph's own contours and its components, unless an edit of its own needs them drawn into it.
    fn with_components(&self, id: usize) -> Result<Option<Glyph>> {
        let Drawings { plan, current, .. } = &self.drawings;
        if let Some(built) = self.drawings.built(id, ALL)? {
            let is_last_edit = plan.build(id, ALL) == plan.outline_edits[&id].last().copied();
            self.warn(built.warning);
            return Ok(is_last_edit.then(|| Glyph { components: built.components, ..built.loose.into() }));
        }
        let Glyph { outline, components, .. } = current.get(id)?;
        if components.is_empty() && self.drawings.follows(id)? {
            return Ok(None);
        }
        if !self.drawings.touches(id)? {
            return Ok(Some(Glyph { components, ..outline.into() }));
        }
        // An edit that finds no place on a glyph's own contours is meant for its components.
        let (runs_backwards, has_contours) = (outline.area() < 0.0, !outline.contours.is_empty());
        let edited = self.drawings.apply(id, self.drawings.oriented(outline).outline, ALL, true).ok();
        let Some(edited) =
            edited.filter(|retouched| components.is_empty() || (has_contours && retouched.warnings.is_empty()))
        else {
            return Ok(None);
        };
        let mut outline = self.noted(edited);
        // It keeps its direction, on which the holes that it cuts as a component depend.
        if runs_backwards {
            outline.contours.iter_mut().for_each(|contour| reverse(contour));
        }
        Ok(Some(Glyph { components, ..outline.into() }))
    }

    fn glyph(&self, id: usize, spacing: &[Spaced], keep_components: bool) -> Result<Stored> {
        let kept = if keep_components { self.with_components(id)? } else { None };
        let Glyph { outline, components, .. } = kept.map_or_else(|| self.unspaced(id).map(Glyph::from), Ok)?;
        // A component moves with this glyph, and not with its base.
        let step = |id: usize| Affine::translate((spacing[id].shift, 0.0));
        let place = |component: Component| Component {
            affine: step(id) * component.affine * step(component.base).inverse(),
            ..component
        };
        let components = components.into_iter().map(place).collect();
        Ok(Stored { components, ..(&shifted(outline, spacing[id].shift)).into() })
    }

    /// Tries the edits, without building the rest of the font.
    pub fn check(&self) -> Result<()> {
        let (plan, font) = (&self.drawings.plan, self.drawings.current.font);
        for &id in plan.outline_edits.keys().chain(plan.spacings.keys()) {
            self.outline(id)?;
        }
        // A colour glyph cannot move, even if it only follows a respaced letter.
        for id in (0..font.len()).filter(|&id| !plan.spacings.is_empty() && font.is_in_colour(id)) {
            self.spaced(id)?;
        }
        Ok(())
    }

    pub fn run(&self, keep_components: bool) -> Result<Font> {
        let (plan, current) = (&self.drawings.plan, self.drawings.current.font);
        let spacing = each_glyph(current.len(), |id| self.spaced(id))?;
        let mut font = current.with_glyphs(each_glyph(current.len(), |id| self.glyph(id, &spacing, keep_components))?);
        font.avoid_clipping(current)?;
        font.warnings.extend(self.warnings());
        let shifts = Vec::from_iter(spacing.iter().map(|spaced| spaced.shift as i16));
        font.respace(spacing.iter().map(|spaced| spaced.advance as u16).collect(), &shifts)?;
        for &index in &plan.shared {
            let edit = plan.steps[index].edit;
            let Some(meant) = edit.twin_count else { continue };
            let found = self.twin_count(index)?;
            let doubt = format!("it was made in {meant} more places, and only {found} of them are twins in this fit");
            font.warnings.extend((found < meant).then(|| edit.warning(doubt)));
        }
        Ok(font)
    }

    /// Notes how far the edits moved each glyph. The errors stay those of the fit.
    pub fn note(&self, retouched: &Font, report: &mut Report) -> Result<()> {
        let (glyphs, current, unit) = (retouched.glyphs()?, &self.drawings.current, retouched.unit());
        let has_shifted = each_glyph(retouched.len(), |id| Ok(self.spaced(id)?.shift != 0.0))?;
        for row in &mut report.glyphs {
            // The offsets of a composite that stays in its place still change if a base moves.
            let parts = current.parts(row.id, &current.components(row.id)?.unwrap_or_default())?;
            let has_moved = has_shifted[row.id] || parts.iter().any(|(part, _)| has_shifted[part.base]);
            if has_moved || self.redraws(row.id)? {
                let outline = glyphs.outline(row.id)?;
                row.points_after = outline.points();
                row.intended_change =
                    Some(rounded(filled_distance(current.outline(row.id)?, outline, unit).max / unit));
            }
        }
        report.warnings.extend(retouched.warnings[current.font.warnings.len()..].iter().cloned());
        report.sum_up();
        Ok(())
    }
}

fn shifted(outline: Outline, shift: f64) -> Outline {
    if shift == 0.0 { outline } else { outline.map(|p| p + Vec2::new(shift, 0.0)) }
}
