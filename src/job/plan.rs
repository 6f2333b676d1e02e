//! Settles the grid and the tolerance for a font.

use super::spread;
use crate::error::Result;
use crate::fit::refined::softness;
use crate::fit::survey::{OutlineKind, Survey, survey};
use crate::fit::{FitOptions, Scale};
use crate::font::Glyphs;
use crate::outline::{Outline, pixels};
use crate::report::Report;

/// The glyphs that are surveyed.
const SAMPLE: usize = 300;

pub(crate) struct Plan {
    pub survey: Survey,
    pub scale: Scale,
}

impl Plan {
    pub fn for_font(glyphs: &Glyphs, options: &FitOptions) -> Result<Self> {
        let (font, em) = (glyphs.font, f64::from(glyphs.font.units_per_em));
        if let Some(pixel) = font.pixel {
            let reason = format!("a bitmap font of {} pixels per em", em / pixel);
            return Self::new(Survey { kind: OutlineKind::Pixels, grid: em / pixel, reason }, &[], em, options);
        }
        let outlines: Result<Vec<Outline>> = spread(font.len(), SAMPLE).map(|id| Ok(glyphs.get(id)?.outline)).collect();
        Self::for_outlines(outlines?, em, options)
    }

    pub fn for_outlines(outlines: Vec<Outline>, em: f64, options: &FitOptions) -> Result<Self> {
        let merged: Vec<Outline> =
            outlines.into_iter().map(|outline| pixels::merge(&outline).unwrap_or(outline)).collect();
        Self::new(survey(&merged, em), &merged, em, options)
    }

    fn new(mut survey: Survey, sample: &[Outline], em: f64, options: &FitOptions) -> Result<Self> {
        options.check()?;
        let pixel = (survey.kind == OutlineKind::Pixels).then_some(em / survey.grid);
        if let Some(grid) = options.grid {
            (survey.grid, survey.reason) = (grid, "as asked".into());
        }
        let (unit, cell) = (em / 1000.0, em / survey.grid);
        let tolerance = options.tolerance.map_or(cell, |tolerance| tolerance * unit);
        // Under a much finer tolerance the steps are features, and no longer noise.
        let pixel = pixel.filter(|&pixel| tolerance >= 0.6 * pixel);
        Ok(Self { survey, scale: Scale { unit, cell, tolerance, pixel, softness: softness(sample, cell) } })
    }

    /// A report that has the plan and nothing else.
    pub fn report(&self, glyphs: &Glyphs) -> Report {
        let mut report = Report {
            font: glyphs.font.info().full_name(),
            outlines: Some(self.survey.kind),
            grid: self.survey.grid,
            grid_reason: self.survey.reason.clone(),
            tolerance: Some((self.scale.tolerance / self.scale.unit * 1e6).round() / 1e6),
            warnings: glyphs.font.warnings.clone(),
            ..Report::default()
        };
        report.summary.bytes_before = glyphs.font.bytes;
        report
    }
}
