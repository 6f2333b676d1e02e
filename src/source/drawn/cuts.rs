//! Cuts a contour that is taken as it is drawn into runs.

use std::borrow::Cow;

use kurbo::Vec2;

use super::thin::thin;
use super::weights as w;
use crate::fit::FitParams;
use crate::fit::evidence::{Cut, End, JointShape, Run, smooth_direction, split};
use crate::fit::weights::joint::{LONGEST_RUN, SURE};
use crate::outline::{Kind, Seg, is_axis_aligned, unit};

/// `sure_end` tells the joint before a segment, if every good fit keeps it.
pub(crate) fn runs(
    contour: &[Seg],
    retry_levels: &[u8],
    params: &FitParams,
    sure_end: fn(&[Seg], usize, &FitParams) -> Option<End>,
) -> Vec<Run> {
    let (mut contour, mut retry_levels) = thin(contour, retry_levels, params);
    halve_flats(&mut contour, &mut retry_levels, params);
    let cut =
        |index: usize, _| sure_end(&contour, index, params).map(|end| Cut { index, at: contour[index].start(), end });
    split(&contour, &retry_levels, None, params, cut)
}

/// Halves the short axis-aligned sides of a contour that may be broken. A lattice makes the top of a bowl flat, and
/// only the middle of that flat is axis-aligned in the design.
fn halve_flats(contour: &mut Cow<[Seg]>, retry_levels: &mut Cow<[u8]>, params: &FitParams) {
    if contour.len() <= LONGEST_RUN {
        return;
    }
    let (mut segs, mut levels) = (vec![], vec![]);
    for (seg, &level) in contour.iter().zip(retry_levels.iter()) {
        if seg.is_axis_aligned() && (2.0 * params.cell..w::LONG_EDGE * params.unit).contains(&seg.length()) {
            segs.extend([seg.part(0.0, 0.5), seg.part(0.5, 1.0)]);
        } else {
            segs.push(*seg);
        }
        levels.resize(segs.len(), level);
    }
    (*contour, *retry_levels) = (segs.into(), levels.into());
}

/// Whether two sides turn by under 45°, with a sharpness under `most` font units. It needs no roots, and settles most
/// vertices of a polygon.
fn is_gentle(u: Vec2, v: Vec2, most: f64) -> bool {
    // The sharpness is at most the tangent of the turn times the shorter side.
    let (cross, dot) = (u.cross(v), u.dot(v));
    cross.abs() < dot && cross * cross * u.hypot2().min(v.hypot2()) < (most * dot).powi(2)
}

/// Whether every good fit has a corner at a joint that turns.
fn is_sure_corner(a: &Seg, b: &Seg, params: &FitParams) -> bool {
    if a.is_line() && b.is_line() && is_gentle(a.chord(), b.chord(), w::EDGE_SHARPNESS * params.cell) {
        return false;
    }
    let shape @ JointShape { cosine, sharpness, shorter } = JointShape::new(a, b, params.cell);
    if a.is_line() && b.is_line() && shorter >= w::LONG_EDGE * params.unit && sharpness >= w::EDGE_SHARPNESS {
        return true;
    }
    let odds = || shape.odds(a, b, params.cell);
    let is_clear = cosine < w::SHARP_COSINE && shorter > w::CLEAR_SIDE * params.cell;
    (cosine <= w::SURE_COSINE || sharpness >= w::SURE_SHARPNESS)
        && odds() >= if is_clear { w::SURE_IF_SHARP } else { SURE }
}

/// The joint before segment `i`, if every good fit keeps it: a sure corner, the designer's extremum or the end of a
/// long axis-aligned line.
pub(crate) fn sure_end(contour: &[Seg], i: usize, params: &FitParams) -> Option<End> {
    let (a, b) = (&contour[if i == 0 { contour.len() } else { i } - 1], &contour[i]);
    let Some(direction) = smooth_direction(a, b) else { return is_sure_corner(a, b, params).then_some(End::Corner) };
    // Beside a cubic a line's end is left free: only sliding it can save a point there.
    let long = |seg: &Seg, other: &Seg| {
        seg.is_axis_aligned()
            && seg.chord().hypot2() >= (w::LONG_AXIS_ALIGNED_LINE * params.cell).powi(2)
            && unit(seg.chord()).cross(direction).abs() < 1e-9
            && other.kind != Kind::Cubic
    };
    let (back, on) = (direction.cross(-a.chord()), direction.cross(b.chord()));
    let axis_aligned = is_axis_aligned(direction);
    let extremum = axis_aligned && back * on > 0.0 && back.abs().min(on.abs()) > w::CLEAR_EXTREMUM * params.tolerance;
    (long(a, b) || long(b, a) || extremum).then_some(End::Along(direction))
}
