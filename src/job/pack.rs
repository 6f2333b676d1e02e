//! Fits and packs a font.

use super::plan;
use crate::error::Result;
use crate::fit::{FitOptions, Fitter};
use crate::font::{Font, Seams};
use crate::pack::encode::Packer;
use crate::parallel::Watch;
use crate::report::{PackReport, Report};

pub(crate) fn run(font: &Font, options: &FitOptions, plain: bool, watch: Watch) -> Result<(Vec<u8>, Report)> {
    font.check_static("packed")?;
    let mut losses = vec![];
    let font = &font.exported(&mut losses)?;
    let glyphs = font.glyphs()?;
    let plan = plan::for_font(&glyphs, options)?;
    let fitter = &Fitter::new(&FitOptions { keep_overlaps: false, ..options.clone() }, plan.scale);
    let seams = Seams::learn(&glyphs, plan.scale.pixel)?;
    let packed =
        Packer { glyphs: &glyphs, fitter, cases: seams.with_tiles(font.cases()), seams, plain, watch }.run()?;
    let pack = Some(PackReport { source_woff2_bytes: None, bases: packed.bases });
    let mut report = Report { method: Some(options.method), glyphs: packed.glyphs, pack, ..plan::report(&plan, font) };
    report.treated_as = Some(plan.survey.kind.treatment());
    report.warnings.extend(losses);
    report.summary.bytes_after = packed.bytes.len();
    report.sum_up();
    Ok((packed.bytes, report))
}
