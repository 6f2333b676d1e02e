//! Settles the grid and the tolerance.

use super::{OutlineKind, Survey, survey};
use crate::error::Result;
use crate::fit::evidence::softness;
use crate::fit::options::FitOptions;
use crate::fit::scale::Scale;
use crate::fit::weights::verify::FINEST_PIXEL_TOLERANCE;
use crate::outline::{Outline, pixels};

pub(crate) struct Plan {
    pub survey: Survey,
    pub scale: Scale,
}

impl Plan {
    pub fn for_bitmaps(pixel: f64, em: f64, options: &FitOptions) -> Result<Self> {
        let reason = format!("a bitmap font of {} pixels per em", em / pixel);
        Self::new(Survey { kind: OutlineKind::Pixels, grid: em / pixel, reason }, &[], em, options)
    }

    pub fn for_outlines(outlines: Vec<Outline>, em: f64, options: &FitOptions) -> Result<Self> {
        let merged: Vec<Outline> =
            outlines.into_iter().map(Outline::straightened).map(|outline| pixels::merge(&outline).unwrap_or(outline)).collect();
        Self::new(survey(&merged, em), &merged, em, options)
    }

    fn new(mut survey: Survey, sample: &[Outline], em: f64, options: &FitOptions) -> Result<Self> {
        options.check()?;
        let pixel = (survey.kind == OutlineKind::Pixels).then_some(em / survey.grid);
        if let Some(grid) = options.grid {
            (survey.grid, survey.reason) = (grid, "as asked".into());
        }
        let is_angular = survey.kind == OutlineKind::Angular && options.grid.is_none();
let (unit, cell) = (em / 1000.0, em / survey.grid);
        let tolerance = options.tolerance.map_or(cell, |tolerance| tolerance * unit);
        let pixel = pixel.filter(|&pixel| tolerance >= FINEST_PIXEL_TOLERANCE * pixel);
        Ok(Self { survey, scale: Scale { unit, cell, tolerance, pixel, softness: softness(sample, cell), is_angular } })
    }

    /// Whether the source has noise, which pooling can take out. A font that is well drawn is left as it is.
    pub fn is_noisy(&self) -> bool {
        !matches!(self.survey.kind, OutlineKind::Curves | OutlineKind::Angular)
    }

    /// The tolerance in thousandths of the em.
    pub fn tolerance(&self) -> f64 {
        (self.scale.tolerance / self.scale.unit * 1e6).round() / 1e6
    }
}
