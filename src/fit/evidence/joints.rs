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

/// Four times the sag, in cells, that a smooth curve would need to leave this vertex: for small turns, six
/// times the δ of Yamada and Sato. Flattening gives about 1.8, and snapping to the grid adds noise.
#[inline(always)]
fn sharpness(a: &Seg, b: &Seg, cell: f64) -> f64 {
    let (u, v, before, after) = (unit(a.arriving()), unit(b.leaving()), a.length(), b.length());
    2.0 * (u.cross(v).abs() / (1.0 + u.dot(v) + 1e-9)).max(-u.dot(v)) * before * after
        / ((before + after) * cell + 1e-9)
}

/// Whether two sides of a polygon meet in a corner so plain that the model need not be asked. The model was trained on
/// the runs between these, so `sure_corners` in `training/outlines/flatteners.py` must agree.
pub(super) fn is_plain_corner(a: &Seg, b: &Seg, cell: f64) -> bool {
    let is_sharp = unit(a.chord()).dot(unit(b.chord())) < w::SHARP_COSINE;
    (is_sharp && a.length().min(b.length()) > w::PLAIN_SIDE * cell) || sharpness(a, b, cell) >= w::SURE_SHARPNESS
}

pub(in crate::fit) fn joint(a: &Seg, b: &Seg, scale: &Scale) -> Joint {
    let (u, v) = (a.arriving(), b.leaving());
    let facets = a.is_line() && b.is_line();
    if !facets && is_smooth(u, v) {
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
        return Joint::Smooth(unit(direction));
    }
    let (sharpness, cosine) = (sharpness(a, b, scale.cell), unit(u).dot(unit(v)));
    // The turn as a chord of the unit circle, from 0 to 2.
    let turn = (2.0 - 2.0 * cosine).max(0.0).sqrt();
    if facets {
        let square = f64::from(a.is_level() && b.is_level() && cosine.abs() < 0.5);
        // The turn and its squareness speak for a corner too, but not between sides far shorter than a cell.
        let shorter = a.length().min(b.length()) / scale.cell;
        let tight = w::TIGHT_TURN * turn * turn / shorter.max(1.0);
        let shape = (w::FACET_TURN * turn.min(w::FULL_TURN) + tight + w::SQUARE * square)
            * (shorter / w::TELLING_SIDE).min(1.0);
        return Joint::Turning(w::FACET_SHARPNESS * sharpness + shape - w::FACET_BIAS);
    }
    let odds = w::CURVE_SHARPNESS * sharpness + w::CURVE_TURN * turn - w::CURVE_BIAS;
    Joint::Turning(if cosine > w::SLIP_COSINE { odds.min(w::SLIP_ODDS) } else { odds })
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
    match joint(a, b, scale) {
        Joint::Turning(odds) => {
            let cosine = || unit(a.arriving()).dot(unit(b.leaving()));
            let is_edge = |seg: &Seg| seg.is_line() && seg.length() >= w::LONG_EDGE * scale.unit;
            let is_sure = match odds {
                _ if is_edge(a) && is_edge(b) && sharpness(a, b, scale.cell) >= w::EDGE_SHARPNESS => true,
                w::SURE.. => cosine() <= w::SURE_COSINE || sharpness(a, b, scale.cell) >= w::SURE_SHARPNESS,
                w::SURE_IF_SHARP.. => {
                    cosine() < w::SHARP_COSINE && a.length().min(b.length()) > w::CLEAR_SIDE * scale.cell
                }
                _ => false,
            };
            is_sure.then_some(End::Corner)
        }
        Joint::Smooth(direction) => {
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
    }
}
