//! Makes the smallest WOFF2 of a font.

use super::figures::Figures;
use super::plan;
use crate::error::{Error, Result};
use crate::fit::FitOptions;
use crate::font::plain::Plain;
use crate::font::{self, Flavour, Font, Format, OpenOptions, Outlines};
use crate::measure::Distance;
use crate::outline::overlap::Overlaps;
use crate::parallel::{Watch, each_glyph};
use crate::report::{Compression, Report};
use crate::truetype::{CheckedGlyph, Guiding, TrueTypeEngine};

pub(crate) struct WebFont {
    pub woff2: Vec<u8>,
    pub font: Font,
    pub report: Report,
    /// The source as plain WOFF2.
    pub plain: Vec<u8>,
}

/// `tolerance` is in thousandths of the em. Without an `em`, the best is chosen.
pub(crate) fn run(source: &Font, tolerance: f64, em: Option<u16>, watch: Watch) -> Result<WebFont> {
    if source.family.is_some() {
        return Err(Error::Options(
            "a designspace cannot be compressed; compile it with fontmake, and compress the variable font".into(),
        ));
    }
    source.check_format(Format::Woff2)?;
    let mut losses = vec![];
    let font = source.exported_as(Flavour::TrueType, &mut losses)?;
    let plan = plan::for_font(&font.glyphs()?, &FitOptions { tolerance: Some(tolerance), ..FitOptions::default() })?;
    let mut report = plan::report(&plan, source);
    report.warnings.extend(losses);
    let engine = TrueTypeEngine::new(&font, tolerance, Guiding::for_compressing(&plan))?;
    let found = match em {
        _ if plan.scale.has_strokes => None,
        Some(em) => Some(on_first_em(&font, &engine, [em].into_iter(), watch, &mut report.warnings)?),
        None => match on_first_em(&font, &engine, engine.ems(), watch, &mut report.warnings) {
            Err(Error::Glyph { .. }) => None,
            found => Some(found?),
        },
    };
    let small = found.map(|(scaled, glyphs)| with_checked(&scaled, glyphs, &font, &mut report)).transpose()?;
    let (woff2, plain) = rayon::join(|| small.as_ref().map(Font::write_smallest).transpose(), || font.plain());
    let plain = plain?;
    watch.check()?;
    let (woff2, small) = match woff2?.zip(small) {
        Some((woff2, small)) if woff2.len() <= plain.woff2.len() => (woff2, small),
        Some((woff2, small)) if em.is_some() && small.units_per_em != font.units_per_em => {
            report.warnings.push("on the em that was asked for, it is larger than the source as plain WOFF2".into());
            (woff2, small)
        }
        found => {
            let why = if found.is_some() {
                "new outlines would make it larger"
            } else if plan.scale.has_strokes {
                "it is drawn with single strokes"
            } else {
                "whole points cannot keep so fine a bound"
            };
            let woff2 = plain.smallest()?;
            let small = as_it_is(&woff2, &font, why, &mut report)?;
            (woff2, small)
        }
    };
    let Plain { woff2: plain, hint_bytes } = plain;
    report.summary.bytes_after = woff2.len();
    report.compression = Some(Compression {
        em_before: source.units_per_em,
        em_after: small.units_per_em,
        plain_woff2_bytes: plain.len(),
        hint_bytes,
    });
    Ok(WebFont { woff2, font: small, report, plain })
}

/// The font of the `plain` file, which is entered in the report as the result.
fn as_it_is(plain: &[u8], source: &Font, why: &str, report: &mut Report) -> Result<Font> {
    let (font, glyphs) = (font::open(plain, &OpenOptions::default())?, source.glyphs()?);
    let kind = if matches!(font.outlines, Outlines::Cff(_)) { "cubic" } else { "TrueType" };
    report.warnings.push(format!("{why}, so it keeps its em and its own {kind} outlines"));
    report.glyphs = each_glyph(source.len(), |id| {
        let points = glyphs.resolved(id)?.points;
        Ok(Figures { points_before: points, points_after: points, ..Figures::default() }.row(source, id))
    })?;
    report.sum_up();
    Ok(font)
}

/// The font's tables and glyphs on the first of some ems on which every glyph keeps the bound.
fn on_first_em(
    font: &Font,
    engine: &TrueTypeEngine,
    mut ems: impl Iterator<Item = u16>,
    mut watch: Watch,
    warnings: &mut Vec<String>,
) -> Result<(Font, Vec<CheckedGlyph>)> {
    let mut em = ems.next().unwrap_or(font.units_per_em);
    loop {
        let scaled = match font.rescaled(em) {
            Ok(scaled) => scaled,
            Err(cause) => {
                warnings.push(format!("its em stays {}, as {cause}", font.units_per_em));
                return Ok((font.clone(), engine.run(font.units_per_em, watch)?));
            }
        };
        match engine.run(em, watch) {
            Err(too_fine @ Error::Glyph { .. }) => em = ems.next().ok_or(too_fine)?,
            found => return Ok((scaled, found?)),
        }
        watch = watch.silent();
    }
}

/// The `scaled` font with its new glyphs, which are entered in the report in the units of the `source`.
pub(super) fn with_checked(
    scaled: &Font,
    mut glyphs: Vec<CheckedGlyph>,
    source: &Font,
    report: &mut Report,
) -> Result<Font> {
    let before = source.glyphs()?;
    let stored = |(id, own): (usize, &mut CheckedGlyph)| {
        let mut glyph = std::mem::take(&mut own.glyph);
        // Contours may overlap only between masters, or without crossing, so the source's flag is believed.
        let may_overlap = own.overlaps != Overlaps::Removed && before.has_overlap_flag(id);
        glyph.quadratic.iter_mut().for_each(|points| points.has_overlaps |= may_overlap);
        glyph
    };
    let stored = glyphs.iter_mut().enumerate().map(stored).collect();
    let font = Font { flavour: Flavour::TrueType, ..scaled.with_glyphs(stored) };
    let (after, back) = (font.glyphs()?, source.unit() / font.unit());
    report.glyphs = each_glyph(font.len(), |id| {
        let CheckedGlyph { error, location, fallback, overlaps, .. } = glyphs[id].clone();
        let error = Distance {
            max: error.max * back,
            mean: error.mean * back,
            at: (error.at.to_vec2() * back).to_point(),
            over: vec![],
        };
        let (points_before, points_after) = (before.resolved(id)?.points, after.resolved(id)?.points);
        Ok(Figures { points_before, points_after, error, location, fallback, overlaps, ..Figures::default() }
            .row(source, id))
    })?;
    report.sum_up();
    Ok(font)
}

/// A variable font with TrueType's outlines, on its own em. The glyphs that are not `chosen` keep their points if they
/// can.
pub(super) fn varied_true_type(
    font: &Font,
    tolerance: f64,
    guiding: Guiding,
    chosen: &[bool],
    watch: Watch,
    report: &mut Report,
) -> Result<Font> {
    let mut engine = TrueTypeEngine::new(font, tolerance, guiding)?;
    engine.is_kept = chosen.iter().map(|is_chosen| !is_chosen).collect();
    with_checked(font, engine.run(font.units_per_em, watch)?, font, report)
}
