//! Where curves meet, judged on the curves themselves.
//!
//! A trace strays from its curves, so it can miss a crossing that is shallower than its error. Here two
//! segments are halved until they are proved apart, or are flat enough to be taken as lines.

use kurbo::{ParamCurve, Point, Rect};

use crate::outline::boxes::{meet, union};
use crate::outline::{Outline, Seg, foot, unit};

/// How far a piece may stray from its chord, in font units. Pieces twice this close are taken to meet.
const FLAT: f64 = 0.004;
/// How often a curve is halved in search of a loop of its own.
const LOOP_DEPTH: u8 = 6;

/// One place for each curve that meets itself, and for each that meets another segment away from their joins.
pub(super) fn contacts(outline: &Outline) -> Vec<Point> {
    let segs: Vec<&Seg> = outline.segments().collect();
    if segs.iter().all(|seg| seg.is_line()) {
        return vec![];
    }
    let mut tree = vec![Branch::default(); 2 * segs.len()];
    for k in (1..tree.len()).rev() {
        tree[k] = match k.checked_sub(segs.len()) {
            Some(i) => Branch { bounds: segs[i].hull().inflate(FLAT, FLAT), has_curve: !segs[i].is_line() },
            None => {
                let (left, right) = (tree[2 * k], tree[2 * k + 1]);
                Branch { bounds: union(left.bounds, right.bounds), has_curve: left.has_curve || right.has_curve }
            }
        };
    }
    let mut found: Vec<Point> = segs.iter().filter_map(|seg| own_loop(seg, LOOP_DEPTH)).collect();
    let search = BoxTree { segs, tree };
    (1..search.segs.len()).for_each(|node| search.nodes(2 * node, 2 * node + 1, &mut found));
    found
}

struct BoxTree<'a> {
    segs: Vec<&'a Seg>,
    /// A heap whose leaves are the segments.
    tree: Vec<Branch>,
}

#[derive(Clone, Copy, Default)]
struct Branch {
    bounds: Rect,
    has_curve: bool,
}

impl BoxTree<'_> {
    #[inline]
    fn nodes(&self, a: usize, b: usize, found: &mut Vec<Point>) {
        if (self.tree[a].has_curve | self.tree[b].has_curve) & meet(self.tree[a].bounds, self.tree[b].bounds) {
            self.meeting_nodes(a.min(b), a.max(b), found);
        }
    }

    fn meeting_nodes(&self, low: usize, high: usize, found: &mut Vec<Point>) {
        match low.checked_sub(self.segs.len()) {
            Some(i) => {
                let (a, b) = (self.segs[i], self.segs[high - self.segs.len()]);
                found.extend(meeting(a, b, a.end() == b.start() || b.end() == a.start()));
            }
            None => [0, 1].into_iter().for_each(|side| self.nodes(2 * low + side, high, found)),
        }
    }
}

fn halves(seg: &Seg) -> [Seg; 2] {
    <[_; 2]>::from(seg.bezier().subdivide()).map(|half| Seg::cubic([half.p0, half.p1, half.p2, half.p3]))
}

fn own_loop(seg: &Seg, depth: u8) -> Option<Point> {
    let advances = seg.p.windows(2).all(|leg| (leg[1] - leg[0]).dot(seg.chord()) >= 0.0) && seg.start() != seg.end();
    if advances || depth == 0 {
        return None;
    }
    let [a, b] = halves(seg);
    meeting(&a, &b, true).or_else(|| own_loop(&a, depth - 1)).or_else(|| own_loop(&b, depth - 1))
}

/// Neighbours may run as close as they like, as at a cusp, so long as they do not cross.
fn meeting(a: &Seg, b: &Seg, neighbours: bool) -> Option<Point> {
    let joined = neighbours && (a.end() == b.start() || b.end() == a.start());
    let apart = match joined {
        true => part_at_join(a, b) || part_at_join(b, a),
        false => !a.hull().inflate(2.0 * FLAT, 2.0 * FLAT).overlaps(b.hull()) || is_beside(a, b) || is_beside(b, a),
    };
    if apart {
        return None;
    }
    let (stray_a, stray_b) = (stray(a), stray(b));
    if stray_a.max(stray_b) <= FLAT {
        return chords_meet(a, b, if neighbours { 0.0 } else { 2.0 * FLAT }).filter(|_| !joined);
    }
    let (bent, other) = if stray_a >= stray_b { (a, b) } else { (b, a) };
    halves(bent).iter().find_map(|half| meeting(half, other, neighbours))
}

/// A bound on the distance of a segment from its chord.
fn stray(seg: &Seg) -> f64 {
    let [first, second] = [seg.p[1], seg.p[2]].map(|p| foot(p, seg.start(), seg.end()).distance_squared(p));
    0.75 * first.max(second).sqrt()
}

/// Whether `b` starts where `a` ends, and a line through that point has one of them on each side.
fn part_at_join(a: &Seg, b: &Seg) -> bool {
    let onward = unit(a.chord()) + unit(b.chord());
    let ahead = |p: &Point| (*p - b.start()).dot(onward);
    a.end() == b.start()
        && ahead(&a.start()) < 0.0
        && a.p.iter().all(|p| ahead(p) <= 0.0)
        && b.p.iter().all(|p| ahead(p) >= 0.0)
}

/// Whether `b` lies clear to one side of the band along `a`'s chord that holds `a`.
fn is_beside(a: &Seg, b: &Seg) -> bool {
    let range = |seg: &Seg| {
        let offsets = seg.p.map(|p| a.chord().cross(p - a.start()));
        offsets.into_iter().fold(f64::MAX, f64::min)..offsets.into_iter().fold(f64::MIN, f64::max)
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
    use crate::outline::trace::Trace;

    #[test]
    fn a_corner_that_just_pierces_a_curve_is_found() {
        let with_corner = |x: i32| {
            Outline::from_svg(&format!("M46 441 C138 532 211 650 262 781 L46 781 Z M304 568 H{x} V546 H304 Z"))
        };
        let found = contacts(&with_corner(151));
        assert!(!found.is_empty() && found.iter().all(|p| p.distance((151.0, 568.0).into()) < 0.1), "{found:?}");
        assert_eq!(Trace::new(&with_corner(151), 0.0512).crossings(9), []);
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
    fn loops_and_neighbours_that_cross_are_found() {
        for data in ["M0 0 C140 90 -40 90 100 0 V-50 Z", "M0 0 C20 -1 200 10 300 60 V0 Z"] {
            assert_eq!(contacts(&Outline::from_svg(data)).len(), 1, "{data}");
        }
    }
}
