//! Gives a font TrueType's outlines, and enters them in its report.

use super::figures::Figures;
use crate::error::Result;
use crate::font::Font;
use crate::font::loss::Losses;
use crate::outline::overlap::Overlaps;
use crate::parallel::{Watch, each_glyph};
use crate::report::Report;
use crate::truetype;
use crate::truetype::{CheckedGlyph, Goal, StaticFit, TrueTypeFont, finest_tolerance};
use crate::verify::Distance;

const WIDENED: &str = "whole points could not keep the automatic bound in these glyphs, so it was widened";

/// The figures of each glyph of a `result`, in the units of its `source`.
fn figures(result: &TrueTypeFont, source: &Font) -> Result<Vec<Figures>> {
    let (before, after, back) = (source.glyphs()?, result.font.glyphs()?, source.unit() / result.font.unit());
    each_glyph(source.len(), |id| {
        let CheckedGlyph { error, location, fallback, overlaps, .. } = &result.glyphs[id];
        let at = (error.at.to_vec2() * back).to_point();
        Ok(Figures {
            points_before: before.resolved(id)?.points,
            points_after: after.resolved(id)?.points,
            error: Distance { max: error.max * back, mean: error.mean * back, at, over: vec![] },
            location: location.clone(),
            fallback: *fallback,
            overlaps: *overlaps,
            ..Figures::default()
        })
    })
}

/// Gives the report a row for each glyph of a `result`.
pub(super) fn enter(result: &TrueTypeFont, source: &Font, report: &mut Report) -> Result<()> {
    report.glyphs = figures(result, source)?.iter().enumerate().map(|(id, figures)| figures.row(source, id)).collect();
    report.sum_up();
    Ok(())
}

/// Converts a `fitted` font, and replaces the figures of the cubic fit in the report's rows.
pub(super) fn follow_fit(fitted: &Font, fit: StaticFit, watch: Watch, report: &mut Report) -> Result<Font> {
    let bound = fit.fitter.bound();
    let result = truetype::convert(fitted, fitted, &Goal::following(fit), watch.silent())?;
    let figures = figures(&result, fitted)?;
    for (row, figures) in report.glyphs.iter_mut().zip(&figures) {
        if figures.overlaps == Overlaps::Failed {
            row.overlaps = Overlaps::Failed;
        }
        (row.points_after, row.fallback) = (figures.points_after, row.fallback || figures.fallback);
        // A retouched glyph keeps the errors of its fit.
        if row.intended_change.is_none() {
            *row = std::mem::take(row).with_error(&figures.painted_error(fitted, row.id), fitted.unit());
        }
    }
    report.sum_up();
    let beyond = Vec::from_iter(
        (0..fitted.len()).filter(|&id| !bound.holds_enlarged(figures[id].error.max, fitted.painted_size(id))),
    );
    report.warnings.lost(WIDENED, beyond.iter().map(|&id| &fitted.names[id]));
    for id in beyond {
        // The true error may exceed the measured one by that of the two flattened outlines.
        let error = (figures[id].error.max + 2.0 * bound.flattening_error()) * fitted.painted_size(id);
        report.tolerance =
            report.tolerance.map(|tolerance| tolerance.max((error / fitted.unit() * 100.0).ceil() / 100.0));
    }
    Ok(result.font)
}

/// A font that was not fitted for TrueType, converted within [`finest_tolerance`].
pub(crate) fn convert(font: &Font) -> Result<Font> {
    Ok(truetype::convert(font, font, &Goal::unchanged(finest_tolerance(font), font.len()), Watch::default())?.font)
}
