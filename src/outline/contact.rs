//! Where curves meet, judged on the curves themselves.
//!
//! A flattened outline strays from its curves, so it can miss a crossing that is shallower than its error. Here two
//! segments are halved until they are proved apart, or are flat enough to be taken as lines.

use std::ops::ControlFlow;

use kurbo::{ParamCurve, Point, Vec2};

use super::boxes::{greatest, least};
use super::sieve::meeting_pairs;
use super::{Outline, Seg, foot, unit};

/// How far a piece may stray from its chord, in font units. Pieces twice this close are taken to meet.
const FLAT: f64 = 0.004;
/// How often a curve is halved in search of a loop of its own.
const LOOP_DEPTH: u8 = 6;

/// How near two segments may come.
#[derive(Clone, Copy, PartialEq)]
enum Clearance {
    /// They must keep clear of each other.
    Strangers,
    /// They must keep clear of each other, but for a node that they share.
    Parting,
    /// They may run as close as they like, as at a cusp, so long as they do not cross.
    Grazing,
}

/// One place for each curve that meets itself, and for each that meets another segment away from their joins.
pub(crate) fn contacts(outline: &Outline) -> Vec<Point> {
    let segs: Vec<&Seg> = outline.segments().collect();
    if segs.iter().all(|seg| seg.is_line()) {
        return vec![];
    }
    let mut found: Vec<Point> = segs.iter().filter_map(|seg| own_loop(seg, Clearance::Grazing, LOOP_DEPTH)).collect();
    let _ = meeting_pairs(segs.iter().map(|seg| seg.hull().inflate(FLAT, FLAT)), |first, second| {
        let (a, b) = (segs[first], segs[second]);
        if !(a.is_line() && b.is_line()) {
            found.extend(meeting(a, b, if are_joined(a, b) { Clearance::Grazing } else { Clearance::Strangers }));
        }
        ControlFlow::Continue(())
    });
    found
}

/// Whether each segment is sure to keep clear of all others, but for the nodes that it shares with its neighbours.
/// Most outlines pass, and then need no trace. A cusp fails, though it is no crossing.
pub(crate) fn is_simple(outline: &Outline) -> bool {
    // Each segment, and the index of the next in its contour.
    let mut links: Vec<(&Seg, usize)> = Vec::with_capacity(outline.contours.iter().map(Vec::len).sum());
    for contour in &outline.contours {
        let first = links.len();
        links.extend(contour.iter().zip((first + 1..first + contour.len()).chain([first])));
    }
    let parts = |&(seg, next): &(&Seg, usize)| {
        let (after, is_alone) = (links[next].0, std::ptr::eq(seg, links[next].0));
        let parts_from_next = || goes_on(seg, after) || meeting(seg, after, Clearance::Parting).is_none();
        own_loop(seg, Clearance::Parting, LOOP_DEPTH).is_none() && !is_alone && parts_from_next()
    };
    let keeps_clear = |first: usize, second: usize| {
        let ((a, after_a), (b, after_b)) = (links[first], links[second]);
        let is_clear = after_a == second || after_b == first || meeting(a, b, Clearance::Strangers).is_none();
        if is_clear { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let hulls = links.iter().map(|(seg, _)| seg.hull().inflate(FLAT, FLAT));
    meeting_pairs(hulls, keeps_clear).is_continue() && links.iter().all(parts)
}

fn are_joined(a: &Seg, b: &Seg) -> bool {
    a.end() == b.start() || b.end() == a.start()
}

fn halves(seg: &Seg) -> [Seg; 2] {
    <[_; 2]>::from(seg.bezier().subdivide()).map(|half| Seg::cubic([half.p0, half.p1, half.p2, half.p3]))
}

#[inline]
fn own_loop(seg: &Seg, nearness: Clearance, depth: u8) -> Option<Point> {
    let advances = || seg.p.windows(2).all(|leg| (leg[1] - leg[0]).dot(seg.chord()) >= 0.0) && seg.start() != seg.end();
    if seg.is_line() || depth == 0 || advances() {
        return None;
    }
    let [a, b] = halves(seg);
    meeting(&a, &b, nearness).or_else(|| [a, b].iter().find_map(|half| own_loop(half, nearness, depth - 1)))
}

fn meeting(a: &Seg, b: &Seg, nearness: Clearance) -> Option<Point> {
    let joined = nearness != Clearance::Strangers && are_joined(a, b);
    let apart = if joined {
        part_at_join(a, b) || part_at_join(b, a)
    } else {
        !a.hull().inflate(2.0 * FLAT, 2.0 * FLAT).overlaps(b.hull()) || is_beside(a, b) || is_beside(b, a)
    };
    if apart {
        return None;
    }
    let (stray_a, stray_b) = (stray(a), stray(b));
    if stray_a.max(stray_b) <= FLAT {
        return match nearness {
            Clearance::Grazing => {
                if joined {
                    None
                } else {
                    chords_meet(a, b, 0.0)
                }
            }
            _ => chords_meet(a, b, 2.0 * FLAT),
        };
    }
    let (bent, other) = if stray_a >= stray_b { (a, b) } else { (b, a) };
    halves(bent).iter().find_map(|half| meeting(half, other, nearness))
}

/// A bound on the distance of a segment from its chord.
fn stray(seg: &Seg) -> f64 {
    let [first, second] = [seg.p[1], seg.p[2]].map(|p| foot(p, seg.start(), seg.end()).distance_squared(p));
    0.75 * first.max(second).sqrt()
}

/// Whether `b` starts where `a` ends, and a line through that point has one of them on each side.
fn part_at_join(a: &Seg, b: &Seg) -> bool {
    part_along(a, b, unit(a.chord()) + unit(b.chord()))
}

/// Whether a line that needs no roots separates `a` from `b` at their join. It serves unless the join is sharp.
#[inline]
fn goes_on(a: &Seg, b: &Seg) -> bool {
    let size = |v: Vec2| v.x.abs() + v.y.abs();
    part_along(a, b, a.chord() * size(b.chord()) + b.chord() * size(a.chord()))
}

#[inline]
fn part_along(a: &Seg, b: &Seg, onward: Vec2) -> bool {
    let ahead = |p: Point| (p - b.start()).dot(onward);
    let is_behind = (ahead(a.p[0]) < 0.0) & (ahead(a.p[1]) <= 0.0) & (ahead(a.p[2]) <= 0.0);
    let is_ahead = (ahead(b.p[1]) >= 0.0) & (ahead(b.p[2]) >= 0.0) & (ahead(b.p[3]) >= 0.0);
    a.end() == b.start() && is_behind && is_ahead
}

/// Whether `b` lies clear to one side of the band along `a`'s chord that holds `a`.
fn is_beside(a: &Seg, b: &Seg) -> bool {
    let range = |seg: &Seg| {
        let offsets = seg.p.map(|p| a.chord().cross(p - a.start()));
        offsets.into_iter().fold(f64::MAX, least)..offsets.into_iter().fold(f64::MIN, greatest)
    };
    let (band, other) = (range(a), range(b));
    let gap = (other.start - band.end).max(band.start - other.end);
    gap > 0.0 && gap * gap > 4.0 * FLAT * FLAT * a.chord().hypot2()
}

fn chords_meet(a: &Seg, b: &Seg, clearance: f64) -> Option<Point> {
    let sides = |a: &Seg, b: &Seg| [a.start(), a.end()].map(|p| b.chord().cross(p - b.start()));
    let ([from, to], [left, right]) = (sides(a, b), sides(b, a));
    if from * to < 0.0 && left * right < 0.0 {
        return Some(a.start().lerp(a.end(), from / (from - to)));
    }
    let ends = [(a.start(), b), (a.end(), b), (b.start(), a), (b.end(), a)];
    ends.into_iter().find(|(p, seg)| foot(*p, seg.start(), seg.end()).distance(*p) < clearance).map(|(end, _)| end)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::flat::FlatOutline;

    #[test]
    fn a_corner_that_just_pierces_a_curve_is_found() {
        let with_corner = |x: i32| {
            Outline::from_svg(&format!("M46 441 C138 532 211 650 262 781 L46 781 Z M304 568 H{x} V546 H304 Z"))
        };
        let found = contacts(&with_corner(151));
        assert!(!found.is_empty() && found.iter().all(|p| p.distance((151.0, 568.0).into()) < 0.1), "{found:?}");
        assert_eq!(FlatOutline::new(&with_corner(151), 0.0512).crossings(9), []);
        assert_eq!(contacts(&with_corner(152)), []);
    }

    #[test]
    fn joins_and_cusps_are_no_contacts() {
        for data in [
            "M0 0 C55 0 100 45 100 100 C100 45 145 0 200 0 V-50 H0 Z",
            "M0 0 C0 80 100 80 100 0 C100 -80 0 -80 0 0 Z",
            "M0 0 C100 0 200 10 300 60 V0 Z",
        ] {
            assert_eq!(contacts(&Outline::from_svg(data)), [], "{data}");
        }
    }

    #[test]
    fn only_outlines_that_keep_clear_of_themselves_are_simple() {
        let is_simple = |data: &str| is_simple(&Outline::from_svg(data));
        assert!(is_simple("M0 0 C0 80 100 80 100 0 C100 -80 0 -80 0 0 Z M40 -9 V9 L60 0 Z M0 90 L300 91 L0 92 Z"));
        for (data, fault) in [
            ("M0 0 L50 50 V0 L0 50 Z", "lines that cross"),
            ("M0 0 H50 V50 Z M50 50 H90 V90 Z", "a shared node"),
            ("M0 0 H50 V50 Z M50 20 L90 0 V90 Z", "a node on a line"),
            ("M0 0 H90 H50 V50 Z", "a line that folds back"),
            ("M0 0 Q50 0 50 50 Q50 0 0 0 Z", "a curve that folds back"),
            ("M0 0 C140 90 -40 90 100 0 V-50 Z", "a loop"),
        ] {
            assert!(!is_simple(data), "{fault}");
        }
    }

    #[test]
    fn loops_and_neighbours_that_cross_are_found() {
        for data in ["M0 0 C140 90 -40 90 100 0 V-50 Z", "M0 0 C20 -1 200 10 300 60 V0 Z"] {
            assert_eq!(contacts(&Outline::from_svg(data)).len(), 1, "{data}");
        }
    }
}
