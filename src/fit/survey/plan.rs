//! Settles the grid and the tolerance.

use super::noise::posed;
use super::{OutlineKind, Survey, Surveyor};
use crate::error::Result;
use crate::fit::evidence::Clues;
use crate::fit::models::outlines::Context;
use crate::fit::options::{FitOptions, TreatAs};
use crate::fit::scale::{Scale, SourceReader};
use crate::fit::weights::outlines::{FINEST_TRACING_TOLERANCE, TRACING_TOLERANCE};
use crate::fit::weights::style::LEAST_TOLERANCE;
use crate::fit::weights::survey as w;
use crate::fit::weights::verify::FINEST_PIXEL_TOLERANCE;
use crate::outline::overlap::prepare;
use crate::outline::{Outline, pixels};
use crate::parallel::spread;

pub(crate) struct Plan {
    pub survey: Survey,
    pub scale: Scale,
    /// The size of a bitmap's own pixels, if most of its glyphs were enlarged from a smaller font.
    pub single_pixel: Option<f64>,
}

impl Plan {
    /// `sample` has some of the font's glyphs.
    pub fn for_bitmaps(pixel: f64, sample: &[Outline], em: f64, options: &FitOptions) -> Result<Self> {
        if !matches!(options.treat_as, TreatAs::Auto | TreatAs::Bitmap) {
            return Self::for_outlines(sample.to_vec(), vec![], em, options);
        }
        let (size, factor) = (em / pixel, enlargement(sample, pixel));
        let mut reason = format!("a bitmap font of {size} pixels per em");
        // A finer grid than the enlarged one asks for the single pixels.
        let factor = if options.grid.is_some_and(|grid| grid > size / factor) { 1.0 } else { factor };
        if factor > 1.0 {
            reason += &format!(", enlarged {factor} times");
        }
        let mut plan = Self::new(Survey::plain(OutlineKind::Pixels, size / factor, reason), &[], em, options)?;
        plan.scale.is_bitmap_font = true;
        plan.single_pixel = (factor > 1.0 && plan.scale.pixel.is_some()).then_some(pixel);
        Ok(plan)
    }

    /// `letters` has the font's Latin letters, if they are known.
    pub fn for_outlines(sample: Vec<Outline>, letters: Vec<Outline>, em: f64, options: &FitOptions) -> Result<Self> {
        options.check()?;
        let merged = |outline: Outline| {
            let outline = pixels::welded(outline.straightened());
            pixels::merge(&outline).unwrap_or(outline)
        };
        let sample = Vec::from_iter(sample.into_iter().map(merged));
        let letters = Vec::from_iter(letters.into_iter().map(Outline::straightened));
        Self::new(Surveyor::new(&sample, &letters, em).survey(options)?, &sample, em, options)
    }

    fn new(mut survey: Survey, sample: &[Outline], em: f64, options: &FitOptions) -> Result<Self> {
        options.check()?;
        let pixel = (survey.kind == OutlineKind::Pixels).then_some(em / survey.grid);
        if let Some(grid) = options.grid {
            (survey.grid, survey.reason) = (grid, "as asked".into());
        }
        let is_angular = survey.kind == OutlineKind::Angular && options.grid.is_none();
        let (unit, cell) = (em / 1000.0, em / survey.grid);
        let cells = if survey.noise.is_some() && options.grid.is_none() { TRACING_TOLERANCE } else { 1.0 };
        let tolerance = options.tolerance.map_or(cells * cell, |tolerance| tolerance * unit);
        let pixel = pixel.filter(|&pixel| tolerance >= FINEST_PIXEL_TOLERANCE * pixel);
        let mut scale =
            Scale { cell, pixel, is_angular, has_strokes: survey.has_strokes, ..Scale::plain(unit, tolerance) };
        scale.reader = reader(&survey, sample, &scale).unwrap_or(SourceReader::Rules);
        let is_automatic = options.treat_as == TreatAs::Auto && options.grid.or(options.tolerance).is_none();
        if pixel.is_some() && is_automatic && is_ornament(sample, &scale) {
            survey = Survey::plain(OutlineKind::Angular, w::FINE, "its steps are an ornament, and are kept".into());
            scale = Scale { cell: unit, tolerance: unit, pixel: None, is_angular: true, ..scale };
        }
        Ok(Self { survey, scale, single_pixel: None })
    }

    /// Whether the source has noise, which pooling can take out. A font that is well drawn is left as it is.
    pub fn is_noisy(&self) -> bool {
        !matches!(self.survey.kind, OutlineKind::Curves | OutlineKind::Angular)
    }

    /// Whether glyphs are to be held to a style. A rough font has none that its designer meant.
    pub fn has_style(&self) -> bool {
        self.is_noisy() && !self.survey.is_rough && self.scale.tolerance >= LEAST_TOLERANCE
    }

    /// The tolerance in thousandths of the em.
    pub fn tolerance(&self) -> f64 {
        (self.scale.tolerance / self.scale.unit * 1e6).round() / 1e6
    }
}

/// The number of a bitmap's pixels that stand for one each way, in most of its glyphs that have any steps.
fn enlargement(sample: &[Outline], pixel: f64) -> f64 {
    let shaped: Vec<&Outline> =
        sample.iter().filter(|outline| outline.contours.iter().any(|sides| sides.len() > 4)).collect();
    let sides: usize = shaped.iter().map(|outline| outline.segments().count()).sum();
    let suits = |factor: &f64| {
        let enlarged = shaped.iter().filter(|outline| outline.lies_on_lattice(factor * pixel)).count();
        sides >= w::LEAST_ENLARGED_SIDES && enlarged as f64 >= w::ENLARGED_SHARE * shaped.len() as f64
    };
    (2..=w::MOST_ENLARGEMENT).rev().map(f64::from).find(suits).unwrap_or(1.0)
}

/// The model that reads a font, if one does.
fn reader(survey: &Survey, sample: &[Outline], scale: &Scale) -> Option<SourceReader> {
    let inked: Vec<&Outline> = sample.iter().filter(|outline| !outline.contours.is_empty()).collect();
    let Scale { unit, tolerance, .. } = *scale;
    if let Some(cell) = survey.noise.filter(|noise| tolerance >= FINEST_TRACING_TOLERANCE * noise) {
        let context = Context::of_tracing(&posed(&inked, w::TRACING_SAMPLE, unit), cell, unit)?;
        return Some(SourceReader::Tracing { cell, context });
    }
    (survey.kind == OutlineKind::Polygons && !survey.is_rough).then(|| SourceReader::Polygons {
        lattice: survey.lattice.unwrap_or(1.0),
        context: Context::of_polygons(&posed(&inked, w::POLYGON_SAMPLE, unit), scale.cell, unit),
    })
}

/// Whether outlines that follow pixels were drawn so for their look. The model then sees no curves in them, and
/// cannot tell their corners from their steps.
fn is_ornament(sample: &[Outline], scale: &Scale) -> bool {
    let doubts =
        |outline: &Outline| Clues::new(&prepare(outline.clone(), true, scale.trace_error()).outline, scale).doubts();
    let doubts: Vec<f64> = spread(sample.len(), w::ORNAMENT_SAMPLE).flat_map(|index| doubts(&sample[index])).collect();
    doubts.len() >= w::LEAST_MEASURES && doubts.iter().sum::<f64>() > w::ORNAMENT_DOUBT * doubts.len() as f64
}
