//! Fits and packs a font.

use super::plan;
use crate::error::Result;
use crate::fit::FitOptions;
use crate::font::Font;
use crate::font::woff::woff2;
use crate::pack::encode::Packer;
use crate::parallel::Watch;
use crate::report::{PackReport, Report};
use crate::source::Plan;

/// What a pack is made with, beyond its [`FitOptions`]. Start from the default and set fields.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct PackOptions<'a> {
    /// Whether lines and cubics are used alone, and none of the other bases.
    pub plain: bool,
    /// The source's file, if the report is to give its size as WOFF2. That is slow for a large font.
    pub source: Option<&'a [u8]>,
    /// Progress and cancellation.
    pub watch: Watch<'a>,
}

/// A pack.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Packed {
    /// The file.
    pub bytes: Vec<u8>,
    /// Its errors and sizes.
    pub report: Report,
}

impl crate::Font {
    /// Fits the font, and stores it in the format of [`pack`](crate::pack).
    ///
    /// # Errors
    /// If an option is out of range, a glyph is damaged, the font is past the limits of a pack, or the work is
    /// cancelled.
    pub fn pack(&self, fit: &FitOptions, options: &PackOptions) -> Result<Packed> {
        let (packed, woff2_size) = std::thread::scope(|scope| {
            let woff2_size = options.source.map(|source| scope.spawn(|| woff2::size_as_woff2(source)));
            let packed = encode(&self.inner, fit, options.plain, options.watch);
            (packed, woff2_size.and_then(|thread| thread.join().ok().flatten()))
        });
        let (bytes, mut report) = packed?;
        report.pack.iter_mut().for_each(|pack| pack.source_woff2_bytes = woff2_size);
        Ok(Packed { bytes, report })
    }
}

fn encode(font: &Font, options: &FitOptions, plain: bool, watch: Watch) -> Result<(Vec<u8>, Report)> {
    font.check_static("packed")?;
    let mut losses = vec![];
    let font = &font.exported(&mut losses)?;
    let glyphs = font.glyphs()?;
    let plan = Plan::for_font(&glyphs, options)?;
    let fitter = &plan.fitter(&FitOptions { keep_overlaps: false, ..options.clone() });
    let seams = plan.source.seams(&glyphs)?;
    let packed =
        Packer { glyphs: &glyphs, fitter, classes: seams.with_tiles(font.glyph_classes()), seams, plain, watch }
            .run()?;
    let pack = Some(PackReport { source_woff2_bytes: None, bases: packed.bases });
    let mut report = Report { method: Some(options.method), glyphs: packed.glyphs, pack, ..plan::report(&plan, font) };
    report.treated_as = Some(plan.verdict.outlines.treatment());
    report.warnings.extend(losses);
    report.summary.bytes_after = packed.bytes.len();
    report.sum_up();
    Ok((packed.bytes, report))
}
