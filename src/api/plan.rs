//! Surveys a font for the fitter.

use crate::error::Result;
use crate::fit::{FitOptions, Plan};
use crate::font::{Font, Glyphs};
use crate::outline::Outline;
use crate::parallel::spread;
use crate::report::Report;

/// The glyphs from which the grid is worked out.
const SAMPLE: usize = 300;

pub(crate) fn for_font(glyphs: &Glyphs, options: &FitOptions) -> Result<Plan> {
    let (font, em) = (glyphs.font, f64::from(glyphs.font.units_per_em));
    let outlines =
        spread(font.len(), SAMPLE).map(|id| Ok(glyphs.get(id)?.outline)).collect::<Result<Vec<Outline>>>()?;
    match font.pixel {
        Some(pixel) => Plan::for_bitmaps(pixel, &outlines, em, options),
        None => {
            let characters = font.tables.characters(font.len());
            let ids = ('A'..='Z').chain('a'..='z').filter_map(|letter| characters.get(&letter.into()));
            let letters = ids.map(|&id| glyphs.outline(id)).collect::<Result<_>>()?;
            Plan::for_outlines(outlines, letters, em, options)
        }
    }
}

/// A report that has the plan and nothing else.
pub(crate) fn report(plan: &Plan, font: &Font) -> Report {
    let mut report = Report {
        font: font.info().full_name(),
        outlines: Some(plan.survey.kind),
        grid: plan.survey.grid,
        grid_reason: plan.survey.reason.clone(),
        tolerance: Some(plan.tolerance()),
        warnings: font.warnings_if_modified(),
        ..Report::default()
    };
    report.summary.bytes_before = font.bytes;
    report
}
