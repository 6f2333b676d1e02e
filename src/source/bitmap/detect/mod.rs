//! Tells outlines that follow pixels, and finds the size of those pixels.

pub(crate) mod stairs;
mod weights;

use weights as w;

use super::pixels::Pixels;
use super::reading::PixelReader;
use super::{BitmapSource, Origin};
use crate::error::{Error, Result};
use crate::fit::FitOptions;
use crate::outline::overlap::prepare;
use crate::outline::{Outline, Seg};
use crate::parallel::spread;
use crate::source::drawn;
use crate::source::survey::{Detected, OutlineKind, Survey, Verdict, lattice, sides};
use crate::verify::Bound;

/// Staircases that are a design of their own are taken as they are drawn.
pub(crate) fn detect(survey: &Survey) -> Option<Detected> {
    let staircases = staircases(survey);
    if !survey.are_most(&staircases) || !stairs::has_steps(&staircases) {
        return None;
    }
    let pixel = pixel_size(&staircases, survey.em)?;
    if stairs::has_slits(&staircases, pixel) {
        return Some(drawn::as_drawn(survey, "it has gaps finer than its steps, which are kept"));
    }
    let verdict = on_lattice(pixel, survey.em);
    let is_automatic = survey.options.grid.or(survey.options.tolerance).is_none();
    if is_automatic && is_ornament(survey, survey.em / verdict.cells_per_em) {
        return Some(drawn::as_drawn(survey, "its steps are an ornament, and are kept"));
    }
    Some(detected(verdict, survey.em, Origin::Outlines))
}

/// For outlines that the user says follow pixels.
pub(crate) fn assume(survey: &Survey) -> Result<Detected> {
    let staircases = staircases(survey);
    match pixel_size(&staircases, survey.em).or(survey.options.grid.map(|grid| survey.em / grid)) {
        Some(pixel) if !staircases.is_empty() => Ok(detected(on_lattice(pixel, survey.em), survey.em, Origin::Outlines)),
        _ => Err(Error::Options(
            "its outlines follow no lattice of pixels, so it cannot be treated as a bitmap; if they are staircases, give \
             their pixels per em as --grid"
                .into(),
        )),
    }
}

/// For a font that was stored as pixels of this size. `sample` has some of its glyphs.
pub(crate) fn for_bitmap_font(pixel: f64, sample: &[Outline], em: f64, options: &FitOptions) -> Detected {
    let (size, mut factor) = (em / pixel, enlargement(sample, pixel));
    // A finer grid than the enlarged one asks for the single pixels.
    if options.grid.is_some_and(|grid| grid > size / factor) {
        factor = 1.0;
    }
    let (mut reason, mut origin) = (format!("a bitmap font of {size} pixels per em"), Origin::BitmapFont);
    if factor > 1.0 {
        reason += &format!(", enlarged {factor} times");
        origin = Origin::Enlarged { single_pixel: pixel };
    }
    detected(Verdict { outlines: OutlineKind::Pixels, cells_per_em: size / factor, reason }, em, origin)
}

fn on_lattice(pixel: f64, em: f64) -> Verdict {
    Verdict::on_lattice(OutlineKind::Pixels, "staircases", pixel, em)
}

fn detected(verdict: Verdict, em: f64, origin: Origin) -> Detected {
    let pixels = Pixels::upright(em / verdict.cells_per_em, em / 1000.0);
    Detected { source: Box::new(BitmapSource::new(pixels, origin)), verdict }
}

/// The outlines that have axis-aligned lines alone.
fn staircases<'a>(survey: &Survey<'a>) -> Vec<&'a Outline> {
    survey.polygons.iter().copied().filter(|outline| outline.segments().all(Seg::is_axis_aligned)).collect()
}

fn pixel_size(staircases: &[&Outline], em: f64) -> Option<f64> {
    lattice(sides(staircases), 1.0, em)
        .or_else(|| lattice(stairs::steps(staircases), 2.0, em))
        .or_else(|| stairs::unit_steps(staircases, em))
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

/// Whether outlines that follow pixels were drawn so for their look. The model then sees no curves in them, and
/// cannot tell their corners from their steps.
fn is_ornament(survey: &Survey, pixel: f64) -> bool {
    let reader = PixelReader::new(Pixels::upright(pixel, survey.unit));
    let mut doubts = vec![];
    for index in spread(survey.sample.len(), w::ORNAMENT_SAMPLE) {
        let glyph = prepare(survey.sample[index].clone(), true, Bound::new(survey.unit, pixel).flattening_error());
        for side in reader.read(&glyph.outline, &[]).sides().iter().flatten().flatten() {
            // It is 0 if the model is sure, either way, and 1 if a corner is as likely as not.
            let chance = side.predictions[0].corner;
            doubts.push(4.0 * chance * (1.0 - chance));
        }
    }
    doubts.len() >= w::LEAST_MEASURES && doubts.iter().sum::<f64>() > w::ORNAMENT_DOUBT * doubts.len() as f64
}
