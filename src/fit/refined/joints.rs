//! What the source says about the joint between two of its segments, and where a contour can be cut.

use kurbo::Vec2;

use super::staircase;
use crate::fit::{Scale, tune};
use crate::outline::{Seg, is_smooth, unit};

/// How a run meets what lies beyond it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    Corner,
    /// Smoothly, in this direction of travel.
    Along(Vec2),
}

/// The log-odds at which a corner is no longer in question.
pub(super) const SURE: f64 = 9.0;

pub(super) enum Joint {
    /// The source draws it smooth, in this direction.
    Smooth(Vec2),
    /// It turns, and these are the log-odds that the design has a corner here.
    Turning(f64),
}

pub(super) fn joint(a: &Seg, b: &Seg, scale: &Scale) -> Joint {
    let (u, v) = (a.arriving(), b.leaving());
    let facets = a.is_line() && b.is_line();
    if !facets && is_smooth(u, v) {
        let level = |w: Vec2| w.x == 0.0 || w.y == 0.0;
        let leads = |seg: &Seg, w: Vec2, other: Vec2| (seg.is_line() && w.hypot2() > other.hypot2() / 4.0) || level(w);
        let direction = if leads(a, u, v) { u } else if leads(b, v, u) { v } else { u + v };
        return Joint::Smooth(unit(direction));
    }
    let (before, after) = (a.length() / scale.cell, b.length() / scale.cell);
    let (sine, cosine) = (unit(u).cross(unit(v)).abs(), unit(u).dot(unit(v)));
    // Four times the sag that a smooth curve would need to leave this vertex: for small turns, six times
    // the δ of Yamada and Sato. Flattening gives about 1.8, and snapping to the grid adds noise.
    let sharpness = 2.0 * (sine / (1.0 + cosine + 1e-9)).max(-cosine) * before * after / (before + after).max(1e-9);
    let threshold = if facets { tune!("Z0", 2.9) } else { tune!("Z0C", 2.0) };
    let square = a.is_level() && b.is_level() && cosine.abs() < 0.5;
    let odds = tune!("ZS", 3.0) * (sharpness - threshold) + tune!("ZT", 3.0) * (tune!("ZC", 0.7) - cosine) + tune!("ZQ", 2.0) * f64::from(square);
    // A blunt join beside a curve is more often a slip than a design, however long its sides.
    Joint::Turning(if !facets && cosine > 0.9 { odds.min(tune!("BLUNT", 1.0)) } else { odds })
}

/// The joints that every good fit keeps: sure corners, the designer's extrema and the ends of long lines.
pub(super) fn cuts(contour: &[Seg], scale: &Scale, pixel: Option<f64>) -> Vec<(usize, End)> {
    let cut = |i: usize| {
        let (a, b) = (&contour[if i == 0 { contour.len() } else { i } - 1], &contour[i]);
        if let Some(pixel) = pixel {
            return staircase::is_sure_corner(a, b, pixel).then_some(End::Corner);
        }
        match joint(a, b, scale) {
            Joint::Turning(odds) => (odds >= SURE).then_some(End::Corner),
            Joint::Smooth(direction) => {
                let long = |seg: &Seg| {
                    let least = if seg.is_level() { tune!("LL", 20.0) } else { tune!("LD", 1000.0) } * scale.cell;
                    seg.is_line() && seg.chord().hypot2() >= least * least && unit(seg.chord()).cross(direction).abs() < 1e-9
                };
                let (back, on) = (direction.cross(-a.chord()), direction.cross(b.chord()));
                let level = direction.x == 0.0 || direction.y == 0.0;
                let extremum = level && back * on > 0.0 && back.abs().min(on.abs()) > tune!("PROM", 1.5) * scale.tolerance;
                (long(a) || long(b) || extremum).then_some(End::Along(direction))
            }
        }
    };
    (0..contour.len()).filter_map(|i| Some((i, cut(i)?))).collect()
}
