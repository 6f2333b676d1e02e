//! What the source says about the joint between two of its segments, and where a contour can be cut.

use kurbo::Vec2;

use super::staircase;
use crate::fit::Scale;
use crate::fit::glyph::COPIED;
use crate::outline::{Kind, Outline, Seg, area, is_smooth, unit};

/// A level line of this many cells keeps its ends.
const LONG_LINE: f64 = 20.0;
/// The longest side of a [`jog`], and its greatest height, in cells.
const JOG: f64 = 1.95;

/// How a run meets what lies beyond it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    Corner,
    /// Smoothly, in this direction of travel.
    Along(Vec2),
}

/// The log-odds at which a corner is no longer in question, and those for a sharp one between clear sides.
const SURE: f64 = 7.0;
const SURE_IF_SHARP: f64 = 4.0;

pub(super) enum Joint {
    /// The source draws it smooth, in this direction.
    Smooth(Vec2),
    /// It turns, and these are the log-odds that the design has a corner here.
    Turning(f64),
}

/// Four times the sag, in cells, that a smooth curve would need to leave this vertex: for small turns, six
/// times the δ of Yamada and Sato. Flattening gives about 1.8, and snapping to the grid adds noise.
#[inline(always)]
fn sharpness(a: &Seg, b: &Seg, cell: f64) -> f64 {
    let (u, v, before, after) = (unit(a.arriving()), unit(b.leaving()), a.length() / cell, b.length() / cell);
    2.0 * (u.cross(v).abs() / (1.0 + u.dot(v) + 1e-9)).max(-u.dot(v)) * before * after / (before + after).max(1e-9)
}

/// How far a font rounds off its outer corners, from 0 to 1. Where few sharp outer vertices are beyond
/// doubt, the doubtful ones are more likely small round ends.
pub(crate) fn softness(outlines: &[Outline], cell: f64) -> f64 {
    let (mut clear, mut doubtful) = (10.0, 0.0);
    for outline in outlines {
        let side = outline.contours.iter().map(|contour| area(contour)).sum::<f64>().signum();
        for (a, b) in outline.contours.iter().flat_map(|contour| contour.iter().zip(contour.iter().cycle().skip(1))) {
            let (u, v) = (unit(a.arriving()), unit(b.leaving()));
            if a.is_line() && b.is_line() && u.cross(v) * side > 0.0 && u.dot(v) < 0.6 {
                match sharpness(a, b, cell) {
                    6.0.. => clear += 1.0,
                    1.8.. => doubtful += 1.0,
                    _ => {}
                }
            }
        }
    }
    (doubtful / (clear + doubtful) / 0.4 - 1.25f64).clamp(0.0, 1.0)
}

pub(super) fn joint(a: &Seg, b: &Seg, scale: &Scale) -> Joint {
    let (u, v) = (a.arriving(), b.leaving());
    let facets = a.is_line() && b.is_line();
    if !facets && is_smooth(u, v) {
        let level = |w: Vec2| w.x == 0.0 || w.y == 0.0;
        let leads = |seg: &Seg, w: Vec2, other: Vec2| (seg.is_line() && w.hypot2() > other.hypot2() / 4.0) || level(w);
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
        let tight = 4.3 * turn * turn * (1.0 - scale.softness) / shorter.max(1.0);
        let shape = (5.1 * turn.min(1.4) + tight + 5.8 * square) * (shorter / 0.7).min(1.0);
        let odds = 1.6 * sharpness + shape - 10.0;
        let soft = if u.cross(v) > 0.0 { 1.8 * scale.softness } else { 0.0 };
        return Joint::Turning(odds - soft);
    }
    // Beside a curve the directions are the source's own. A blunt join there is more often a slip than a
    // design, however long its sides.
    let odds = 2.1 * sharpness + 10.0 * turn - 11.0;
    Joint::Turning(if cosine > 0.9 { odds.min(2.0) } else { odds })
}

/// The direction of the stroke, if the joint before segment `i` belongs to a *jog*: a few sides too short
/// for the grid to tell from noise, after which the outline carries on as it came. Joined strokes leave them.
pub(super) fn jog(segs: &[Seg], i: usize, closed: bool, scale: &Scale) -> Option<Vec2> {
    let (count, noise) = (segs.len(), JOG * scale.cell.min(scale.tolerance));
    let is_tiny = |seg: &Seg| seg.chord().hypot2() < noise * noise;
    if (closed && count < 6) || !(is_tiny(&segs[i]) || is_tiny(&segs[if i == 0 { count } else { i } - 1])) {
        return None;
    }
    let at = |k: usize| Some(&segs[k % count]).filter(|seg| seg.is_line() && (closed || k / count == 1));
    let is_short = |k: &usize| at(*k).is_some_and(is_tiny);
    let ahead = (count + i..count + i + 4).take_while(is_short).count();
    let behind = (0..count + i).rev().take(4).take_while(is_short).count();
    if !(1..=3).contains(&(ahead + behind)) {
        return None;
    }
    let (a, b) = (at((count + i).checked_sub(behind + 1)?)?, at(count + i + ahead)?);
    let (u, v) = (unit(a.chord()), unit(b.chord()));
    let height = unit(u + v).cross(b.start() - a.end()).abs();
    // A step from one level line to another is the design's.
    let is_step = a.is_level() && b.is_level() && height > 0.0;
    (u.dot(v) > 0.85 && height < noise && !is_step).then(|| unit(u + v))
}

/// The joints that every good fit keeps: sure corners, the designer's extrema and the ends of long lines.
/// Segments that are hot enough to be copied are cut out too.
pub(super) fn cuts(contour: &[Seg], heat: &[u8], scale: &Scale, pixel: Option<f64>) -> Vec<(usize, End)> {
    let cut = |i: usize| {
        let before = if i == 0 { contour.len() } else { i } - 1;
        let (a, b) = (&contour[before], &contour[i]);
        if heat[before].max(heat[i]) >= COPIED {
            return Some(if let Joint::Smooth(along) = joint(a, b, scale) { End::Along(along) } else { End::Corner });
        }
        if let Some(pixel) = pixel {
            // A lone rectangle of ink is a dot or a dash.
            return ((contour.len() == 4 && area(contour) > 0.0) || staircase::is_sure_corner(a, b, pixel))
                .then_some(End::Corner);
        }
        match joint(a, b, scale) {
            // A short, blunt corner is left to the search, which sees whether it would become a kink.
            Joint::Turning(odds) => {
                let cosine = || unit(a.arriving()).dot(unit(b.leaving()));
                let is_sure = match odds {
                    SURE.. => cosine() <= 0.46 || sharpness(a, b, scale.cell) >= 9.3,
                    SURE_IF_SHARP.. => cosine() < 0.3 && a.length().min(b.length()) > 2.5 * scale.cell,
                    _ => false,
                };
                (is_sure && jog(contour, i, true, scale).is_none()).then_some(End::Corner)
            }
            Joint::Smooth(direction) => {
                // Beside a cubic a line's end is left free: only sliding it can save a point there.
                let long = |seg: &Seg, other: &Seg| {
                    let least = if seg.is_level() { LONG_LINE } else { 1000.0 } * scale.cell;
                    seg.is_line()
                        && seg.chord().hypot2() >= least * least
                        && unit(seg.chord()).cross(direction).abs() < 1e-9
                        && other.kind != Kind::Cubic
                };
                let (back, on) = (direction.cross(-a.chord()), direction.cross(b.chord()));
                let level = direction.x == 0.0 || direction.y == 0.0;
                let extremum = level && back * on > 0.0 && back.abs().min(on.abs()) > 0.78 * scale.tolerance;
                (long(a, b) || long(b, a) || extremum).then_some(End::Along(direction))
            }
        }
    };
    (0..contour.len()).filter_map(|i| Some((i, cut(i)?))).collect()
}
