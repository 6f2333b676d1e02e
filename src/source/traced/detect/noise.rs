//! Tells whether a font is noisy, and how much.

use super::weights as w;
use crate::outline::{Outline, Seg};
use crate::source::polyline::inputs::USUAL_CELL;
use crate::source::polyline::model::FontContext;
use crate::source::survey::weights::ROUGH_ZIGZAGS;
use crate::source::survey::{posed, zigzags};
use crate::source::traced::reading::context;

/// The cell that the noise of some outlines calls for, if they are as rough as a tracing.
pub(super) fn tracing_cell(outlines: &[&Outline], unit: f64) -> Option<f64> {
    let ask = |sample: &[Outline], cell: f64| context(sample, cell, unit);
    let usual = USUAL_CELL * unit;
    // Most fonts are well drawn. Their nodes and lines show that, or else the model needs only a few glyphs.
    let (bulging, zigzags) = (bulging(outlines, unit), zigzags(outlines, 1000.0 * unit));
    if bulging < w::TIDY_BULGING && axis_aligned_share(outlines) > w::TIDY_AXIS_ALIGNED && zigzags < w::TIDY_ZIGZAGS {
        return None;
    }
    if ask(&posed(outlines, w::GLANCE, unit), usual).is_some_and(|glance| glance.traced < w::PLAINLY_DRAWN) {
        return None;
    }
    let sample = posed(outlines, w::TRACING_SAMPLE, unit);
    let first = ask(&sample, usual).filter(|first| first.sides >= w::LEAST_STEPS)?;
    let least = if bulging >= w::BULGING { w::TRACED } else { w::SURELY_TRACED };
    // A few drawn letters can look as rough as a tracing to the model, so they must show their wobble too.
    let is_telling = first.sides >= w::TELLING_STEPS || zigzags > ROUGH_ZIGZAGS;
    if first.traced <= least || !is_telling {
        return None;
    }
    let cell = refined_cell(&sample, &first, unit);
    // Finer noise is no more than the rounding to integer units leaves.
    (cell > w::LEAST_TRACING_CELL * unit.max(1.0)).then_some(cell)
}

/// The cell for outlines that the user says are a tracing.
pub(super) fn cell(outlines: &[&Outline], unit: f64) -> f64 {
    let (sample, usual) = (posed(outlines, w::TRACING_SAMPLE, unit), USUAL_CELL * unit);
    context(&sample, usual, unit).map_or(usual, |first| refined_cell(&sample, &first, unit))
}

/// The model judges noise best at the right cell, so it is asked again at the one that its `first` answer gives.
fn refined_cell(sample: &[Outline], first: &FontContext, unit: f64) -> f64 {
    let guess = (USUAL_CELL * unit * libm::exp2(first.octaves)).max(w::FINEST_TRACING_CELL * unit);
    guess * context(sample, guess, unit).map_or(1.0, |second| libm::exp2(second.octaves))
}

/// The share of the curves that lack a node on an extremum, where a designer would put one. It is 1 for polygons.
pub(super) fn bulging(outlines: &[&Outline], unit: f64) -> f64 {
    let curves = || outlines.iter().flat_map(|outline| outline.segments()).filter(|seg| !seg.is_line());
    let (all, bulging) = (curves().count(), curves().filter(|seg| seg.bulge() > w::BULGE * unit).count());
    if all == 0 { 1.0 } else { bulging as f64 / all as f64 }
}

/// The share of the outlines' length that is exactly axis-aligned lines.
pub(super) fn axis_aligned_share(outlines: &[&Outline]) -> f64 {
    let segments = || outlines.iter().flat_map(|outline| outline.segments());
    segments().filter(|seg| seg.is_axis_aligned()).map(Seg::length).sum::<f64>()
        / segments().map(Seg::length).sum::<f64>()
}
