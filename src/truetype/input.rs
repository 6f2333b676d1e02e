//! What the search of one static glyph starts from.

use kurbo::Vec2;

use super::band::Allowance;
use super::goal::{Goal, GuideOutlines, Price};
use super::params::{Keep, SearchParams};
use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::font::Glyphs;
use crate::outline::overlap::{Overlaps, PreparedOutline, as_drawn, prepare};
use crate::outline::{Outline, Seg, is_smooth, merge_lines, neighbours};
use crate::verify::Bound;

/// Its outlines are in the source's units.
pub(super) struct GlyphInput<'a> {
    pub params: SearchParams<'a>,
    /// What the bound is measured from.
    pub source: PreparedOutline,
    /// A fit that the points follow in its place.
    pub guide: Option<Outline>,
    /// How far they may leave the guide, if that is the best guess at the design.
    pub fidelity: Option<f64>,
    pub allowance: Allowance,
    pub advance: f64,
    pub class: GlyphClass,
    pub keep: Keep,
}

impl<'a> GlyphInput<'a> {
    /// A glyph that `is_base` keeps its overlaps unless a fit has removed them, as components count on its winding.
    pub fn new(
        glyphs: &Glyphs,
        id: usize,
        goal: &Goal,
        mut params: SearchParams<'a>,
        class: GlyphClass,
        keep: Keep,
        is_base: bool,
    ) -> Result<Self> {
        let (mut guide, mut fidelity) = (None, None);
        let source = match goal.static_fit() {
            Some(fit) if fit.is_refitted[id] => {
                let (source, fitted) = fit.source_and_guide(glyphs, id)?;
                (guide, fidelity) = (Some(fitted), fit.fidelity());
                source
            }
            _ if goal.price == Price::Points => {
                // A glyph that was skipped or retouched is as its designer wants it, however coarse the others' source.
                let Bound { unit, tolerance, .. } = params.bound;
                params.bound = Bound::new(unit, tolerance.min(unit.max(1.0)));
                prepare(glyphs.outline(id)?, false, params.bound.flattening_error())
            }
            _ => {
                let error = params.bound.flattening_error() / params.factor;
                match keep {
                    Keep::Extrema | Keep::Heights => {
                        simplified(glyphs.outline(id)?, is_base || params.is_autohinted, error)
                    }
                    _ => as_drawn(glyphs.outline(id)?, error),
                }
            }
        };
        if let GuideOutlines::Curves(fitter) = &goal.guide
            && keep < Keep::Order
        {
            guide = Some(fitter.fit(source.outline.clone(), class).outline);
        }
        let allowance = Allowance { limit: params.limit(), shifts: vec![Vec2::ZERO] };
        Ok(Self { params, source, guide, fidelity, allowance, advance: glyphs.font.advances[id].into(), class, keep })
    }
}

/// Drops points in the middle of straight lines, and removes overlaps if that adds no points.
fn simplified(outline: Outline, is_base: bool, error: f64) -> PreparedOutline {
    let contours = outline.straightened().contours.into_iter().map(merge_lines);
    let source = as_drawn(Outline { contours: contours.filter(|contour| !contour.is_empty()).collect() }, error);
    if is_base || source.overlaps != Overlaps::Kept {
        return source;
    }
    let merged = prepare(source.outline.clone(), true, error);
    let pays = merged.overlaps == Overlaps::Removed && stored_points(&merged.outline) <= stored_points(&source.outline);
    if pays { merged } else { source }
}

/// Roughly what TrueType stores of an outline: a point for each segment, and another for each corner of a curve.
fn stored_points(outline: &Outline) -> usize {
    let joins = outline.contours.iter().flat_map(|contour| neighbours(contour));
    let points = |(a, b): (&Seg, &Seg)| {
        let is_implied = !a.is_line() && !b.is_line() && is_smooth(a.arriving(), b.leaving());
        usize::from(!b.is_line()) + usize::from(!is_implied)
    };
    joins.map(points).sum()
}
