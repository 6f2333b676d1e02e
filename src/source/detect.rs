//! Chooses the kind of source for a font. This is the one place that lists the kinds.

use super::survey::{Detected, Survey};
use super::{bitmap, drawn, polygon, traced};
use crate::error::Result;
use crate::fit::TreatAs;

pub(super) fn choose(survey: &Survey) -> Result<Detected> {
    Ok(match survey.options.treat_as {
        TreatAs::Auto => detect(survey),
        TreatAs::Drawn => drawn::detect_strokes(survey).unwrap_or_else(|| drawn::as_drawn(survey, "drawn, as asked")),
        TreatAs::Polygon => polygon::assume(survey),
        TreatAs::Traced => traced::assume(survey),
        TreatAs::Bitmap => bitmap::assume(survey)?,
    })
}

/// Only what plainly stands for something smoother is restored. All else is a design, and keeps its look.
fn detect(survey: &Survey) -> Detected {
    drawn::detect_strokes(survey)
        .or_else(|| bitmap::detect(survey))
        .or_else(|| traced::detect(survey))
        .or_else(|| polygon::detect(survey))
        .unwrap_or_else(|| drawn::as_drawn(survey, "drawn with curves and lines"))
}
