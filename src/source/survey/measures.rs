//! Figures of a sample of outlines, by which several kinds of source are told.

use rayon::prelude::*;

use super::weights as w;
use crate::fit::pose::CanonicalPose;
use crate::outline::overlap::prepare;
use crate::outline::{Outline, Seg};
use crate::parallel::spread;
use crate::verify::MOST_FLATTENING_ERROR;

/// A sample of at most `most` outlines, as the fitter will see them.
pub(crate) fn posed(outlines: &[&Outline], most: usize, unit: f64) -> Vec<Outline> {
    let length = |index: usize| outlines[index].segments().map(Seg::length).sum::<f64>();
    let chosen: Vec<usize> =
        spread(outlines.len(), most).filter(|&index| length(index) <= w::LONGEST_OUTLINE * unit).collect();
    let pose = |&index: &usize| {
        CanonicalPose::of(&prepare(outlines[index].clone(), true, MOST_FLATTENING_ERROR * unit), false).1.outline
    };
    chosen.par_iter().map(pose).collect()
}

/// The share of the joins at which short segments turn now left and now right, or 0 if there are too few to tell. A
/// flattened curve turns one way for a while.
pub(crate) fn zigzags(outlines: &[&Outline], em: f64) -> f64 {
    let mut reversals = 0;
    for contour in outlines.iter().flat_map(|outline| &outline.contours) {
        let turn = |i: usize| {
            let (u, v) = (contour[i % contour.len()].chord(), contour[(i + 1) % contour.len()].chord());
            let is_blunt = u.dot(v) > w::ZIGZAG_COSINE * u.length() * v.length()
                && u.length().max(v.length()) < w::ZIGZAG_SIDE * em;
            if is_blunt { u.cross(v) } else { 0.0 }
        };
        reversals += (0..contour.len()).filter(|&i| turn(i) * turn(i + 1) < 0.0).count();
    }
    let joins = outlines.iter().flat_map(|outline| outline.segments()).count();
    if reversals < w::LEAST_MEASURES { 0.0 } else { reversals as f64 / joins as f64 }
}
pub(crate) fn sides<'a>(outlines: &'a [&Outline]) -> impl Iterator<Item = &'a Seg> {
    outlines.iter().flat_map(|outline| outline.segments())
}
