//! The flat places of an outline, which hints can hold. Here all are horizontal; the outline is turned for the others.

use kurbo::Vec2;

use super::weights as w;
use crate::outline::trace::Trace;
use crate::outline::{Outline, Seg};

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub y: f64,
    pub left: f64,
    pub right: f64,
    /// Whether the ink lies below it.
    pub is_top: bool,
    pub is_tip: bool,
    pub contour: usize,
    /// The segment and the parameter that give `y`, in every master.
    pub seg: usize,
    pub t: f64,
    /// The first and last node that lie on it. A node is the start of a segment.
    pub nodes: [usize; 2],
}

impl Edge {
    pub fn length(&self) -> f64 {
        self.right - self.left
    }
}

/// `ink_side` is 1 if the ink lies on the left of the contours, and -1 if not.
pub(super) fn edges(outline: &Outline, ink_side: f64, unit: f64) -> Vec<Edge> {
    let is_flat = |v: Vec2| v.x != 0.0 && v.y.abs() <= (w::FLAT_SLOPE * v.x.abs()).min(w::FLAT_RISE * unit);
    let is_flat_seg = |seg: &Seg| is_flat(seg.chord()) && seg.hull().height() <= w::FLAT_RISE * unit;
    let mut found = vec![];
    for (contour, segs) in outline.contours.iter().enumerate() {
        for (index, seg) in segs.iter().enumerate().filter(|(_, seg)| !seg.is_point()) {
            let (before, next) = (&segs[(index + segs.len() - 1) % segs.len()], (index + 1) % segs.len());
            let (at, u, v) = (seg.start(), before.arriving(), seg.leaving());
            let edge = |t: f64, [from, to]: [f64; 2], nodes: [usize; 2]| Edge {
                y: seg.eval(t).y,
                left: from.min(to),
                right: from.max(to),
                is_top: (to - from) * ink_side < 0.0,
                is_tip: false,
                contour,
                seg: index,
                t,
                nodes,
            };
            // How far the outline runs on flat from a node, by a curve that continues it.
            let reach = |own: &Seg, handle: Vec2, way: f64| {
                if !own.is_line() && !is_flat_seg(own) && is_flat(handle) && handle.x * way > 0.0 {
                    w::HANDLE_SHARE * handle.x
                } else {
                    0.0
                }
            };
            if is_flat_seg(seg) {
                let way = seg.chord().x;
                let ends = [at.x - reach(before, u, way), seg.end().x + reach(&segs[next], segs[next].leaving(), way)];
                let is_end_outer = seg.chord().y * way * ink_side < 0.0;
                found.push(edge(f64::from(is_end_outer), ends, [index, next]));
                continue;
            }
            if !is_flat_seg(before) {
                let (arrives, leaves) = (reach(before, u, u.x), reach(seg, v, v.x));
                if arrives * leaves < 0.0 {
                    found.extend(
                        [[at.x - arrives, at.x], [at.x, at.x + leaves]].map(|ends| edge(0.0, ends, [index; 2])),
                    );
                } else if arrives + leaves != 0.0 {
                    found.push(edge(0.0, [at.x - arrives, at.x + leaves], [index; 2]));
                } else if u.y * v.y < 0.0 && u.cross(v) * ink_side > 0.0 {
                    let half = w::TIP * unit / 2.0;
                    found.push(Edge {
                        is_top: u.y > 0.0,
                        is_tip: true,
                        ..edge(0.0, [at.x - half, at.x + half], [index; 2])
                    });
                }
            }
            for t in seg.extrema(1) {
                let (p, half) =
                    (seg.eval(t), (w::BULGE_SHARE * seg.chord().length() / 2.0).copysign(seg.velocity(t).x));
                if (p.y - at.y).abs().min((p.y - seg.end().y).abs()) > w::BULGE * unit {
                    found.push(edge(t, [p.x - half, p.x + half], [next; 2]));
                }
            }
        }
    }
    if found.len() > w::MOST_EDGES {
        found.sort_by(|a, b| b.length().total_cmp(&a.length()));
        found.truncate(w::MOST_EDGES);
    }
    found
}

/// Drops the edges that lie within the ink of overlapping contours.
pub(super) fn drop_hidden(edges: &mut Vec<Edge>, outline: &Outline, unit: f64) {
    let trace = Trace::new(outline, unit);
    edges.retain(|edge| {
        let outside = edge.y + if edge.is_top { 2.0 * unit } else { -2.0 * unit };
        let is_ink = |share: f64| {
            let (x, mut winding) = (edge.left + share * edge.length(), 0);
            trace.scan(outside, |crossing, direction, _| winding += if crossing < x { direction } else { 0 });
            winding != 0
        };
        ![0.1, 0.5, 0.9].into_iter().all(is_ink)
    });
}
