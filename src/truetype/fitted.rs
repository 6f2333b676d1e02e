//! A static cubic fit as the guide of TrueType's points. They keep the bound to the source of that fit.

use super::weights as w;
use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::font::{Glyphs, Seams};
use crate::outline::overlap::{Overlaps, PreparedOutline};
use crate::outline::quadratic::Quadratic;
use crate::outline::{Outline, PackedOutline, kinks};
use crate::source::Fitter;
use crate::verify::Bound;

pub(crate) struct StaticFit<'a> {
    pub source: Glyphs<'a>,
    pub fitter: &'a Fitter,
    pub classes: &'a [GlyphClass],
    pub seams: &'a Seams,
    /// For each glyph, whether it is held to the source. One that was skipped or retouched is held to itself.
    pub is_refitted: Vec<bool>,
    /// Whether the tolerance is an automatic one, which gives way to what a glyph that is painted large needs.
    pub may_widen: bool,
}

impl StaticFit<'_> {
    /// What a glyph must stay close to, with any components drawn into it.
    pub(super) fn held_to(&self, fitted: &Glyphs, id: usize) -> Result<Outline> {
        if !self.is_refitted[id] {
            return fitted.outline(id);
        }
        Ok(self.fitter.options().fill.apply(self.source.outline(id)?, self.fitter.bound().flattening_error()))
    }

    /// The source's own points, if a glyph is neither refitted nor retouched.
    pub(super) fn untouched(&self, fitted: &Glyphs, id: usize) -> Result<Option<Quadratic>> {
        let has_points = !self.is_refitted[id] && !self.source.is_composite(id);
        let quadratic = if has_points { self.source.quadratic(id) } else { None };
        let Some(source_points) = quadratic else {
            return Ok(None);
        };
        Ok((PackedOutline::new(&self.source.outline(id)?) == PackedOutline::new(&fitted.outline(id)?))
            .then_some(source_points))
    }

    /// The source's own points, if they draw what the glyph is held to.
    pub(super) fn own_if_same(&self, fitted: &Glyphs, id: usize) -> Result<Option<Quadratic>> {
        let held_to = self.held_to(fitted, id)?.straightened();
        let is_same = |quadratic: &Quadratic| quadratic.outline().straightened() == held_to || held_to.is_dots();
        Ok(self.source.quadratic(id).filter(|quadratic| !self.source.is_composite(id) && is_same(quadratic)))
    }

    /// The source of a refitted glyph, and its cubic fit.
    pub(super) fn source_and_guide(&self, fitted: &Glyphs, id: usize) -> Result<(PreparedOutline, Outline)> {
        let mut source = self.fitter.prepare(self.source.outline(id)?);
        source.seams = self.seams.of(id, &source.outline);
        let guide = if fitted.is_composite(id) {
            self.fitter.fit_prepared(&source, self.classes[id]).outline
        } else {
            fitted.outline(id)?
        };
        Ok((source, guide))
    }

    /// How far the points may leave the fit of a noisy source, whose evenness they must keep.
    pub(super) fn fidelity(&self) -> Option<f64> {
        self.fitter.params().fidelity.map(|fidelity| fidelity.max(w::LEAST_FIT_FIDELITY))
    }

    /// The source's own points, if they draw the `source` as it was prepared and are no worse than those `found`.
    pub(super) fn own_if_better(
        &self,
        id: usize,
        source: &PreparedOutline,
        found: Option<&Quadratic>,
    ) -> Option<Quadratic> {
        let (source_points, bound) = (self.source.quadratic(id)?, &self.fitter.bound());
        let is_no_worse =
            found.is_none_or(|found| self.fidelity().is_none() && cost(&source_points, bound) <= cost(found, bound));
        let is_as_drawn =
            || source.overlaps != Overlaps::Removed && source_points.outline().straightened() == source.outline;
        let has_overlaps = source_points.has_overlaps || source.overlaps != Overlaps::None;
        (is_no_worse && is_as_drawn()).then_some(Quadratic { has_overlaps, ..source_points })
    }
}

/// Points and faults, by which a glyph's own points are weighed against new ones.
fn cost(glyph: &Quadratic, bound: &Bound) -> f64 {
    let outline = glyph.outline();
    let kinks = outline.contours.iter().flat_map(|contour| kinks(contour)).count();
    let bulges = outline.segments().filter(|seg| seg.bulge() > bound.unit).count();
    glyph.points() as f64 + w::KINK_POINTS * kinks as f64 + w::MISSED_EXTREMUM_POINTS * bulges as f64
}
