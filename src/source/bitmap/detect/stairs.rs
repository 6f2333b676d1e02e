//! Tells staircases that follow pixels from designs of axis-aligned lines.

use super::weights as w;
use crate::outline::flat::FlatOutline;
use crate::outline::{Outline, Seg, neighbours, unit};
use crate::parallel::spread;

fn joins<'a>(outlines: &'a [&Outline]) -> impl Iterator<Item = (&'a Seg, &'a Seg)> {
    outlines.iter().flat_map(|outline| &outline.contours).flat_map(|contour| neighbours(contour))
}

/// Whether axis-aligned outlines have the many short sides of pixels, unlike a design made of bars.
pub(crate) fn has_steps(outlines: &[&Outline]) -> bool {
    let contours = outlines.iter().flat_map(|outline| &outline.contours);
    outlines.len() >= w::STAIRCASE_GLYPHS || contours.map(Vec::len).max().unwrap_or(0) > w::STAIRCASE_SIDES
}

/// Staircases whose pixel is one font unit.
pub(super) fn unit_steps(outlines: &[&Outline], em: f64) -> Option<f64> {
    let (steps, all) = (joins(outlines).filter(|(a, _)| a.length() == 1.0).count(), joins(outlines).count());
    (steps as f64 >= w::UNIT_STEPS * all as f64 && em < w::FINE).then_some(1.0)
}

/// The sides between two that run the same way. Fattening the pixels does not change their length.
pub(super) fn steps<'a>(outlines: &'a [&Outline]) -> impl Iterator<Item = &'a Seg> {
    let triples = outlines.iter().flat_map(|outline| &outline.contours).flat_map(|contour| contour.windows(3));
    triples.filter(|three| three[0].chord().dot(three[2].chord()) > 0.0).map(|three| &three[1])
}

/// Whether staircases have slits of paper that no pixel could leave, as dot matrices and inline designs do. Smoothing
/// would make each piece a blob of its own.
pub(super) fn has_slits(outlines: &[&Outline], pixel: f64) -> bool {
    let has_slit = |outline: &Outline| {
        let flattened = FlatOutline::new(outline, pixel);
        // A slit has ink just beyond the paper on one side of an edge.
        let faces_ink = |side: &Seg| {
            let across = unit(side.chord()).turn_90();
            let is_inked = |distance: f64| flattened.winding(side.eval(0.5) + across * distance) != 0;
            [1.0, -1.0].into_iter().any(|way| !is_inked(way * w::HAIR) && is_inked(way * w::SLIT * pixel))
        };
        outline.segments().any(faces_ink)
    };
    let sample = Vec::from_iter(spread(outlines.len(), w::ORNAMENT_SAMPLE).map(|index| outlines[index]));
    sample.iter().filter(|outline| has_slit(outline)).count() as f64 > w::SLIT_GLYPHS * sample.len() as f64
}
