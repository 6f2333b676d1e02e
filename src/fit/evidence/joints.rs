//! What the source says about the joint between two of its segments, and where a contour can be cut.

use kurbo::Vec2;

use super::run::End;
use crate::fit::scale::{Scale, SourceReader};
use crate::fit::weights::joint as w;
use crate::outline::{Kind, Seg, is_level, is_smooth, previous, unit};

pub(in crate::fit) enum Joint {
    /// The source draws it smooth, in this direction.
    Smooth(Vec2),
    /// It turns, and these are the log-odds that the design has a corner here.
    Turning(f64),
}

/// The measures of a joint. Each takes roots or divisions, and so is taken once.
#[derive(Clone, Copy)]
struct JointShape {
    /// That of the turn.
    cosine: f64,
    /// Four times the sag, in cells, that a smooth curve would need to leave this vertex: for small turns, six
    /// times the δ of Yamada and Sato. Flattening gives about 1.8, and snapping to the grid adds noise.
    sharpness: f64,
    /// The length of the shorter segment.
    shorter: f64,
}

impl JointShape {
    #[inline(always)]
    fn new(a: &Seg, b: &Seg, cell: f64) -> Self {
        let (u, v, before, after) = (unit(a.arriving()), unit(b.leaving()), a.length(), b.length());
        let (cosine, sine) = (u.dot(v), u.cross(v).abs());
        let sharpness =
            2.0 * (sine / (1.0 + cosine + 1e-9)).max(-cosine) * before * after / ((before + after) * cell + 1e-9);
        Self { cosine, sharpness, shorter: before.min(after) }
    }

    /// The log-odds of a corner.
    #[inline(always)]
    fn odds(self, a: &Seg, b: &Seg, cell: f64) -> f64 {
        let Self { cosine, sharpness, shorter } = self;
        // The turn as a chord of the unit circle, from 0 to 2.
        let turn = (2.0 - 2.0 * cosine).max(0.0).sqrt();
        if a.is_line() && b.is_line() {
            let square = f64::from(a.is_level() && b.is_level() && cosine.abs() < 0.5);
            // The turn and its squareness speak for a corner too, but not between sides far shorter than a cell.
            let shorter = shorter / cell;
            let tight = w::TIGHT_TURN * turn * turn / shorter.max(1.0);
            let shape = (w::FACET_TURN * turn.min(w::FULL_TURN) + tight + w::SQUARE * square)
                * (shorter / w::TELLING_SIDE).min(1.0);
            return w::FACET_SHARPNESS * sharpness + shape - w::FACET_BIAS;
        }
        let odds = w::CURVE_SHARPNESS * sharpness + w::CURVE_TURN * turn - w::CURVE_BIAS;
        if cosine > w::SLIP_COSINE { odds.min(w::SLIP_ODDS) } else { odds }
    }
}

/// Whether two sides of a polygon meet in a corner so plain that the model need not be asked. The model was trained on
/// the runs between these, so `sure_corners` in `training/outlines/flatteners.py` must agree.
pub(super) fn is_plain_corner(a: &Seg, b: &Seg, cell: f64) -> bool {
    let JointShape { cosine, sharpness, shorter } = JointShape::new(a, b, cell);
    (cosine < w::SHARP_COSINE && shorter > w::PLAIN_SIDE * cell) || sharpness >= w::SURE_SHARPNESS
}

/// Whether two sides turn by under 45°, with a sharpness under `most` font units. It needs no roots, and settles most
/// vertices of a polygon.
fn is_gentle(u: Vec2, v: Vec2, most: f64) -> bool {
    // The sharpness is at most the tangent of the turn times the shorter side.
    let (cross, dot) = (u.cross(v), u.dot(v));
    cross.abs() < dot && cross * cross * u.hypot2().min(v.hypot2()) < (most * dot).powi(2)
}

/// Whether every good fit has a corner at a joint that turns.
fn is_sure_corner(a: &Seg, b: &Seg, scale: &Scale) -> bool {
    if a.is_line() && b.is_line() && is_gentle(a.chord(), b.chord(), w::EDGE_SHARPNESS * scale.cell) {
        return false;
    }
    let shape @ JointShape { cosine, sharpness, shorter } = JointShape::new(a, b, scale.cell);
    if a.is_line() && b.is_line() && shorter >= w::LONG_EDGE * scale.unit && sharpness >= w::EDGE_SHARPNESS {
        return true;
    }
    let odds = || shape.odds(a, b, scale.cell);
    let is_clear = cosine < w::SHARP_COSINE && shorter > w::CLEAR_SIDE * scale.cell;
    (cosine <= w::SURE_COSINE || sharpness >= w::SURE_SHARPNESS)
        && odds() >= if is_clear { w::SURE_IF_SHARP } else { w::SURE }
}

/// The direction of a joint that the source draws smooth. Two lines are never taken to be so.
#[inline]
fn smooth_direction(a: &Seg, b: &Seg) -> Option<Vec2> {
    let (u, v) = (a.arriving(), b.leaving());
    if (a.is_line() && b.is_line()) || !is_smooth(u, v) {
        return None;
    }
    let leads = |seg: &Seg, own: Vec2, other: Vec2| {
        (seg.is_line() && own.hypot2() > w::LEADING_LINE * other.hypot2()) || is_level(own)
    };
    let direction = if leads(a, u, v) {
        u
    } else if leads(b, v, u) {
        v
    } else {
        u + v
    };
    Some(unit(direction))
}

pub(in crate::fit) fn joint(a: &Seg, b: &Seg, scale: &Scale) -> Joint {
    smooth_direction(a, b)
        .map_or_else(|| Joint::Turning(JointShape::new(a, b, scale.cell).odds(a, b, scale.cell)), Joint::Smooth)
}

/// The joint before segment `i` as the source draws it.
pub(super) fn as_drawn(contour: &[Seg], i: usize, scale: &Scale) -> End {
    match joint(&contour[previous(i, contour.len())], &contour[i], scale) {
        Joint::Smooth(along) => End::Along(along),
        Joint::Turning(_) => End::Corner,
    }
}

/// The joint before segment `i`, if every good fit keeps it: a sure corner, the designer's extremum or the end of a
/// long line.
pub(super) fn sure_end(contour: &[Seg], i: usize, scale: &Scale) -> Option<End> {
    let (a, b) = (&contour[if i == 0 { contour.len() } else { i } - 1], &contour[i]);
    if matches!(scale.reader, SourceReader::Polygons { context: Some(_), .. }) && a.is_line() && b.is_line() {
        return is_plain_corner(a, b, scale.cell).then_some(End::Corner);
    }
    let Some(direction) = smooth_direction(a, b) else { return is_sure_corner(a, b, scale).then_some(End::Corner) };
    // Beside a cubic a line's end is left free: only sliding it can save a point there.
    let long = |seg: &Seg, other: &Seg| {
        let least = if seg.is_level() { w::LONG_LEVEL_LINE } else { w::LONG_SLANTED_LINE } * scale.cell;
        seg.is_line()
            && seg.chord().hypot2() >= least * least
            && unit(seg.chord()).cross(direction).abs() < 1e-9
            && other.kind != Kind::Cubic
    };
    let (back, on) = (direction.cross(-a.chord()), direction.cross(b.chord()));
    let level = is_level(direction);
    let extremum = level && back * on > 0.0 && back.abs().min(on.abs()) > w::CLEAR_EXTREMUM * scale.tolerance;
    (long(a, b) || long(b, a) || extremum).then_some(End::Along(direction))
}
