//! The glyphs of a static font that are built from components: they stay so, or are drawn in full.

use std::collections::BTreeSet;

use kurbo::{Affine, Rect};

use super::task::Components;
use super::{FittedGlyph, StaticJob, unchanged};
use crate::api::figures::enlargements;
use crate::error::Result;
use crate::font::loss::Losses;
use crate::font::{Component, Glyph};
use crate::outline::fill::Fill;
use crate::outline::placed::{MOST_PARTS, PlacedParts};
use crate::parallel::each_glyph;
use crate::report::Report;
use crate::verify::filled_distance;

impl StaticJob<'_> {
    /// A glyph that has components.
    pub(super) fn built(&self, id: usize, bases: &[FittedGlyph]) -> Result<FittedGlyph> {
        let components = self.glyphs.get(id)?.components;
        self.watch.step()?;
        let (parts, mut done) = (self.glyphs.parts(id, &components)?, bases[id].clone());
        parts
            .iter()
            .for_each(|(component, _)| done.figures.add_component(&bases[component.base].figures, component.affine));
        let size = self.glyphs.font.painted_size(id);
        let keeps_bound = |(component, _): &(Component, Glyph)| {
            self.fitter
                .bound()
                .holds_enlarged(bases[component.base].figures.error.max, component.affine.spectral_norm() * size)
        };
        let keeps_bound = parts.iter().all(keeps_bound);
        let stays = match self.task.components {
            Components::DrawnIn => false,
            // TrueType's points have other errors, and its engine decides by those.
            Components::Kept if self.task.options.truetype => true,
            Components::Kept => keeps_bound && self.keeps_fill(id, &parts, bases)?,
            Components::Untouched => true,
        };
        if stays {
            done.glyph.components = components;
            return Ok(done);
        }
        if keeps_bound && bases[id].figures.points_before == 0 && self.are_reusable(id, &parts) {
            let place = |(component, _): &(Component, Glyph)| {
                component.on_grid().place(&bases[component.base].glyph.outline.outline())
            };
            let (outline, bound) = (PlacedParts(parts.iter().map(place).collect()).whole(), &self.fitter.bound());
            if !outline.in_range() {
                return Err(self.glyphs.font.glyph_error(id, "a coordinate lies beyond ±32767"));
            }
            done.glyph = (&outline).into();
            if parts.iter().all(|(component, _)| component.on_grid() == *component) {
                return Ok(done);
            }
            // Outlines with equal points share their charstrings, so it pays to round offsets wherever the bound has
            // room.
            done.figures.error = filled_distance(self.glyphs.outline(id)?, outline, bound.unit);
            if self.task.chosen[id] && done.figures.error.max * size <= bound.safe() {
                return Ok(done);
            }
        }
        Ok(self.fit(id, self.glyphs.resolved(id)?))
    }

    /// Whether the fits of a glyph's bases can stand for its own: they are only shifted, and lie apart.
    fn are_reusable(&self, id: usize, parts: &[(Component, Glyph)]) -> bool {
        let (tolerance, mut boxes) = (self.fitter.bound().tolerance, Vec::<Rect>::new());
        let is_reusable = |(component, base): &(Component, Glyph)| {
            let Some(bounds) = base.outline.bounds() else { return true };
            let room = component.affine.transform_rect_bbox(bounds).inflate(tolerance, tolerance);
            let is_apart = boxes.iter().all(|other| !other.overlaps(room));
            boxes.push(room);
            let is_shift = !component.turned && component.affine == Affine::translate(component.affine.translation());
            is_apart && is_shift && self.task.chosen[component.base] == self.task.chosen[id]
        };
        parts.len() <= MOST_PARTS && parts.iter().all(is_reusable)
    }

    /// Whether a composite of fitted bases fills what its source does.
    fn keeps_fill(&self, id: usize, parts: &[(Component, Glyph)], bases: &[FittedGlyph]) -> Result<bool> {
        let loose = bases[id].glyph.outline.outline();
        let placed = parts.iter().map(|(part, _)| part.place(&bases[part.base].glyph.outline.outline()));
        let error = |(part, _): &(Component, Glyph)| bases[part.base].figures.error.max * part.affine.spectral_norm();
        let error = parts.iter().map(error).fold(bases[id].figures.error.max, f64::max);
        let bound = &self.fitter.bound();
        let fill = if self.task.chosen[id] { self.task.options.fill } else { Fill::NonZero };
        let source = || Ok(fill.apply(self.glyphs.outline(id)?, bound.flattening_error()));
        PlacedParts(placed.chain([loose]).collect()).fill_as(source, error, bound.flattening_error())
    }

    /// Takes back the fits that a composite could not bear, where none may be drawn in full.
    pub(super) fn restore_bases(&self, bases: &mut [FittedGlyph], report: &mut Report) -> Result<()> {
        let font = self.glyphs.font;
        let (enlargements, mut left) = (enlargements(font)?, vec![]);
        for (id, name) in font.names.iter().enumerate() {
            if enlargements
                .get(name.as_str())
                .is_some_and(|&most| !self.fitter.bound().holds_enlarged(bases[id].figures.error.max, most))
            {
                bases[id] = unchanged(self.glyphs.get(id)?);
                left.push(format!("'{name}'"));
            }
        }
        report.warnings.lost("left as they are, since a component enlarges them and would break the bound", left);
        let mut left = BTreeSet::new();
        // A base that is taken back may upset another composite that uses it.
        loop {
            let upset = each_glyph(font.len(), |id| {
                let parts = self.glyphs.parts(id, &self.glyphs.components(id)?.unwrap_or_default())?;
                let is_upset = !parts.is_empty() && !self.keeps_fill(id, &parts, bases)?;
                if !is_upset {
                    return Ok(vec![]);
                }
                Ok(Vec::from_iter(parts.iter().map(|(component, _)| component.base).chain([id])))
            })?;
            let new: Vec<usize> = upset.into_iter().flatten().filter(|&id| left.insert(id)).collect();
            if new.is_empty() {
                break;
            }
            for id in new {
                bases[id] = unchanged(self.glyphs.get(id)?);
            }
        }
        let names = left.into_iter().map(|id| format!("'{}'", font.names[id]));
        report.warnings.lost("left as they are, since their fits would change what a composite fills", names);
        Ok(())
    }
}
