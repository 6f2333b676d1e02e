//! Applies an edit list to a font.

use std::collections::BTreeMap;

use super::compare::apart;
use super::select::Finder;
use crate::error::{Error, Result};
use crate::fit::Fitter;
use crate::font::{Font, Glyph, Glyphs, Stored};
use crate::outline::Outline;
use crate::outline::overlap::prepare;
use crate::parallel::each_glyph;
use crate::report::{Report, rounded};
use crate::retouch::Retoucher;
use crate::retouch::edits::Edit;

pub(crate) struct RetouchJob<'a> {
    /// The font as it was read, which tells what is built from what.
    source: Glyphs<'a>,
    /// The font to retouch: the source, or its fit.
    current: Glyphs<'a>,
    edits: BTreeMap<usize, Vec<&'a Edit>>,
    retoucher: Retoucher,
    /// After a fit: the fitter, for glyphs that are built again from their components.
    pub fitter: Option<&'a Fitter>,
    pub keep_components: bool,
}

impl<'a> RetouchJob<'a> {
    pub fn new(source: &'a Font, current: &'a Font, list: &'a [Edit]) -> Result<Self> {
        let (finder, mut edits) = (Finder::new(source), BTreeMap::<usize, Vec<&Edit>>::new());
        for edit in list {
            let unknown = || Error::Edit {
                line: edit.line_of("glyph"),
                cause: format!("the font has no glyph {:?}", edit.glyph),
            };
            edits.entry(finder.glyph(&edit.glyph).ok_or_else(unknown)?).or_default().push(edit);
        }
        let retoucher = Retoucher::new(source.unit());
        Ok(Self {
            source: source.glyphs()?,
            current: current.glyphs()?,
            edits,
            retoucher,
            fitter: None,
            keep_components: false,
        })
    }

    fn apply(&self, id: usize, outline: Outline) -> Result<Outline> {
        self.edits.get(&id).into_iter().flatten().try_fold(outline, |outline, edit| self.retoucher.apply(outline, edit))
    }

    /// Whether a glyph is built, at any depth, from one that has edits.
    fn follows(&self, id: usize) -> Result<bool> {
        let parts = self.source.parts(id, &self.source.components(id)?.unwrap_or_default())?;
        Ok(parts.iter().any(|(component, _)| self.edits.contains_key(&component.base)))
    }

    /// A glyph's whole outline, with the edits of its bases and then its own.
    pub fn outline(&self, id: usize) -> Result<Outline> {
        let oriented = |outline| prepare(outline, false, 0.04 * self.source.font.unit()).outline;
        if !self.follows(id)? {
            return self.apply(id, oriented(self.current.outline(id)?));
        }
        let Glyph { mut outline, components, .. } = self.source.get(id)?;
        if let Some(fitter) = self.fitter {
            outline = fitter.fit(outline, super::plan::cases(self.source.font)[id]).outline;
        }
        for component in components {
            let turned = component.affine.determinant() < 0.0;
            outline
                .contours
                .extend(crate::font::Component { turned, ..component }.place(&self.outline(component.base)?).contours);
        }
        let merges = self.fitter.is_some_and(|fitter| !fitter.options.keep_overlaps);
        self.apply(id, if merges { self.retoucher.merge(outline) } else { oriented(outline) })
    }

    fn glyph(&self, id: usize) -> Result<Stored> {
        let glyph = self.current.get(id)?;
        if self.keep_components {
            // An edit that finds no place on a glyph's own contours is meant for its components.
            match self.apply(id, glyph.outline) {
                Ok(outline) if !glyph.components.is_empty() || !self.follows(id)? => {
                    return Ok(Stored { components: glyph.components, ..(&outline).into() });
                }
                _ => {}
            }
        }
        Ok((&self.outline(id)?).into())
    }

    /// Tries the edits, without building the rest of the font.
    pub fn check(&self) -> Result<()> {
        self.edits.keys().try_for_each(|&id| self.outline(id).map(drop))
    }

    pub fn run(&self) -> Result<Font> {
        Ok(self.current.font.with_glyphs(each_glyph(self.current.font.len(), |id| self.glyph(id))?))
    }

    /// Notes how far the edits moved each glyph. The errors stay those of the fit.
    pub fn note(&self, retouched: &Font, report: &mut Report) -> Result<()> {
        let (glyphs, unit) = (retouched.glyphs()?, retouched.unit());
        for row in &mut report.glyphs {
            if self.edits.contains_key(&row.id) || self.follows(row.id)? {
                let outline = glyphs.outline(row.id)?;
                row.points_after = outline.points();
                row.intended_change = Some(rounded(apart(self.current.outline(row.id)?, outline, unit).max / unit));
            }
        }
        report.sum_up();
        Ok(())
    }
}
