//! The specks that are left where a contour curled over itself.
//!
//! A union makes each curl a contour of its own that touches its parent. No fit could keep it on integers,
//! and no designer would. It still counts as source when the result is measured.

use super::flat::FlatOutline;
use super::{Contour, Outline, Seg};

/// Takes out the small contours that lie within 36 times `error` of the large ones. That is at most 72%
/// of a tolerance, and 1.5 thousandths of the em.
pub(super) fn take(outline: &mut Outline, error: f64) -> Vec<Contour> {
    let is_small = |contour: &Contour| contour.iter().map(Seg::length).sum::<f64>() < 500.0 * error;
    if !outline.contours.iter().any(is_small) {
        return vec![];
    }
    let large =
        FlatOutline::of_chains(outline.contours.iter().filter(|contour| !is_small(contour)).map(Vec::as_slice), error);
    let is_near = |seg: &Seg| {
        // A curve's speed is at most six times its length, so each point is within 3 errors of a sample.
        let count = (seg.length() / error).ceil().max(1.0);
        (0..count as u32).all(|i| large.nearest(seg.eval(f64::from(i) / count), None).squared.sqrt() <= 32.0 * error)
    };
    outline.contours.extract_if(.., |contour| is_small(contour) && contour.iter().all(is_near)).collect()
}
