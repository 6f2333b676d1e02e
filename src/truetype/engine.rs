//! Gives a font TrueType outlines, and searches again where the autohinter draws them differently.

use std::collections::BTreeSet;

use super::goal::{Goal, Price};
use super::order::ContourStart;
use super::params::{CheckedGlyph, SearchParams};
use super::pass::FontPass;
use super::snap::SnapTable;
use super::spline::rounded_contours;
use super::stems::StemGraph;
use super::weights as w;
use crate::error::Result;
use crate::font::{Component, Flavour, Font, Glyph, Glyphs, Stored};
use crate::outline::overlap::Overlaps;
use crate::outline::quadratic::{GlyfPoint, Quadratic};
use crate::parallel::{Watch, each_glyph};
use crate::verify::Bound;

pub(crate) struct TrueTypeFont {
    pub font: Font,
    pub glyphs: Vec<CheckedGlyph>,
    /// The glyphs that no search could make look like the goal's reference.
    pub differing: Vec<usize>,
}

/// A thousandth of the em, or one font unit if that is more: a bound that integer points can always keep.
pub(crate) fn finest_tolerance(font: &Font) -> f64 {
    (1.0 / font.unit()).max(1.0)
}

/// The glyphs of `font` with the tables and the em of `target`. A glyph that integer points cannot keep within the
/// bound gives `Error::Glyph`.
pub(crate) fn convert(font: &Font, target: &Font, goal: &Goal, watch: Watch) -> Result<TrueTypeFont> {
    let glyphs = font.glyphs()?;
    let fit = goal.static_fit();
    let classes = fit.map_or_else(|| font.glyph_classes(), |fit| fit.classes.to_vec());
    let sample = font.sample();
    let graphs = each_glyph(sample.len(), |index| {
        let id = sample[index];
        Ok(StemGraph::of(&glyphs.outline(id)?, font.advances[id].into(), classes[id], font.unit()))
    })?;
    let reach = if goal.price == Price::Bits { (w::SNAP_SHARE * goal.tolerance).min(w::SNAP_REACH) } else { 0.0 };
    let params = SearchParams {
        factor: target.unit() / font.unit(),
        bound: fit.map_or(Bound::new(target.unit(), goal.tolerance * target.unit()), |fit| fit.fitter.bound()),
        snaps: &SnapTable::learn(&graphs, reach * font.unit()),
        price: goal.price,
        is_autohinted: goal.reference.is_some(),
    };
    let mut pass = FontPass::new(&glyphs, goal, &classes, params, watch)?;
    let source = fit.map_or(&glyphs, |fit| &fit.source);
    let mut result = assembled(pass.run()?, source, target, goal);
    let Some(reference) = goal.reference else { return Ok(result) };
    let (all, references) = (Vec::from_iter(0..font.len()), reference.reference_glyphs());
    // Whether the zones and the stem widths may have changed since all glyphs were compared.
    let (mut suspects, mut are_metrics_new) = (all.clone(), false);
    loop {
        let differences = reference.differences(&result.font, &suspects, watch)?;
        result.differing = differences.iter().map(|difference| difference.id).collect();
        let mut changed = pass.keep_more_of(&differences);
        if changed.is_empty() && !differences.is_empty() {
            // These have the source's points already, so the cause must lie in the zones or the stem widths.
            changed = pass.keep_points_of(&references);
        }
        if changed.is_empty() {
            if !std::mem::take(&mut are_metrics_new) {
                return Ok(result);
            }
            suspects.clone_from(&all);
            continue;
        }
        let affected = BTreeSet::from_iter(pass.with_users(&changed));
        are_metrics_new |= references.iter().any(|id| affected.contains(id));
        suspects = Vec::from_iter(affected.union(&BTreeSet::from_iter(result.differing)).copied());
        result = assembled(pass.run_again(&changed)?, source, target, goal);
    }
}

fn assembled(glyphs: Vec<CheckedGlyph>, source: &Glyphs, target: &Font, goal: &Goal) -> TrueTypeFont {
    let stored = |(id, checked): (usize, &CheckedGlyph)| {
        let mut glyph = checked.glyph.clone();
        // Contours may overlap only between masters, or without crossing, so the source's flag is believed.
        let may_overlap = checked.overlaps != Overlaps::Removed && source.has_overlap_flag(id);
        for points in glyph.quadratic.iter_mut() {
            // FreeType rasterises a glyph with the flag in another way.
            points.has_overlaps = may_overlap || (points.has_overlaps && goal.reference.is_none());
        }
        glyph.has_exact_offsets = !source.rounds_offsets(id);
        glyph
    };
    let font = target.with_glyphs(glyphs.iter().enumerate().map(stored).collect());
    TrueTypeFont { font: Font { flavour: Flavour::TrueType, ..font }, glyphs, differing: vec![] }
}

/// An instance of a TrueType font as other tools store it: with each point and offset rounded, whatever the bound.
pub(crate) fn rounded(font: &Font) -> Result<Font> {
    let glyphs = font.glyphs()?;
    let stored = each_glyph(font.len(), |id| {
        let Glyph { outline, components, .. } = glyphs.get(id)?;
        let components = components.into_iter().map(Component::on_grid).collect();
        let as_drawn = |points: Vec<GlyfPoint>| ContourStart::as_drawn(0, &points).rotated(&points);
        let contours = rounded_contours(&outline, w::LAST_CONVERSION_SHARE).into_iter().map(as_drawn);
        let points = Quadratic::new(contours.collect(), false);
        Ok(Stored { components, ..points.into() })
    })?;
    Ok(Font { flavour: Flavour::TrueType, ..font.with_glyphs(stored) })
}
