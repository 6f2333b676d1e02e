//! Makes a path's joins smooth in the masters and between them, and rounds its handles.

use kurbo::{Point, Vec2};

use super::curve::{CurveEnd, Handle, Pairing};
use super::search::{AllowedChange, SegKind, SharedEdge, SharedSearch};
use crate::fit::weights::masters as w;
use crate::outline::space::Blend;
use crate::outline::{Kind, Seg, is_kink, previous, unit};

pub(super) struct FittedEdge {
    pub edge: SharedEdge,
    pub fit: Pairing,
    ends: Vec<[CurveEnd; 2]>,
    is_exact: bool,
}

/// A closed chain of pieces. Join `i` is at the start of piece `i`.
pub(super) struct Joins<'a> {
    search: &'a SharedSearch<'a>,
    pub pieces: Vec<FittedEdge>,
}

/// How far a node lies from the line through the control points beside it.
fn offset(u: Vec2, v: Vec2) -> f64 {
    u.cross(v).abs() / (u + v).length().max(1e-9)
}

/// Over 1 if a join is not smooth, and not a clear corner either.
fn roughness(u: Vec2, v: Vec2) -> f64 {
    let is_blunt = u.dot(v) > w::KINK_COSINE * u.length() * v.length();
    if is_blunt { (u.cross(v).abs() / u.dot(v) / w::ROUGH_TANGENT).min(offset(u, v) / w::ROUGH_OFFSET) } else { 0.0 }
}

/// The two steps between control points that meet at a join.
fn steps(a: &Seg, b: &Seg) -> [Vec2; 2] {
    [if a.is_line() { a.chord() } else { a.p[3] - a.p[2] }, if b.is_line() { b.chord() } else { b.p[1] - b.p[0] }]
}

impl<'a> Joins<'a> {
    pub fn new(search: &'a SharedSearch<'a>, path: Vec<(SharedEdge, Pairing)>) -> Self {
        let piece = |(edge, fit): (SharedEdge, Pairing)| {
            let is_exact = search.allowed_change[search.span(edge).start] == AllowedChange::Exact;
            FittedEdge { edge, fit, ends: search.ends(edge), is_exact }
        };
        let mut ring = Self { search, pieces: path.into_iter().map(piece).collect() };
        let joins = 0..ring.pieces.len();
        joins.clone().for_each(|join| ring.meet_exact_copies(join));
        joins.clone().for_each(|join| ring.follow_line(join));
        for join in joins.clone() {
            if ring.is_rough(join) {
                ring.share_ratio(join);
            }
        }
        for master in 0..search.masters.space.len() {
            joins.clone().for_each(|join| ring.round(join, master));
        }
        ring
    }

    /// The pieces before and after a join. Each has the join at its end `1 - side`.
    pub fn beside(&self, join: usize) -> [usize; 2] {
        [previous(join, self.pieces.len()), join]
    }

    fn node(&self, join: usize) -> usize {
        self.search.span(self.pieces[join].edge).start
    }

    fn directions(&self, join: usize) -> &'a [Option<Vec2>] {
        &self.search.evidence.knots[self.pieces[join].edge.from].directions
    }

    fn steps(&self, join: usize, master: usize) -> [Vec2; 2] {
        let [a, b] = self.beside(join).map(|piece| &self.pieces[piece].fit.segs[master]);
        steps(a, b)
    }

    /// Puts a node back where the source has it, if an exact copy ends there.
    fn meet_exact_copies(&mut self, join: usize) {
        let ([before, after], source) = (self.beside(join), &self.search.source[self.node(join)]);
        if !self.pieces[before].is_exact && !self.pieces[after].is_exact {
            return;
        }
        for (master, at) in source.iter().map(Seg::start).enumerate() {
            for (piece, end) in [(before, 1), (after, 0)] {
                let FittedEdge { fit, ends, .. } = &mut self.pieces[piece];
                ends[master][end].at = at;
                fit.segs[master] = fit.segs[master].with_ends(ends[master][0].at, ends[master][1].at);
            }
        }
    }

    /// The piece, fitted again with other handles at one end, if it then keeps the limit.
    fn refitted(&self, index: usize, end: usize, handle: impl Fn(usize) -> Option<Handle>) -> Option<FittedEdge> {
        let (piece, limit) = (&self.pieces[index], self.search.limit());
        let mut ends = piece.ends.clone();
        for (master, ends) in ends.iter_mut().enumerate() {
            ends[end].handle = handle(master).unwrap_or(ends[end].handle);
        }
        let fit = self.search.stretch(self.search.span(piece.edge)).curve(&ends, limit);
        (fit.error <= limit).then_some(FittedEdge { fit, ends, ..*piece })
    }

    /// Turns a curve's handle into the direction of the line that it leaves smoothly.
    fn follow_line(&mut self, join: usize) {
        let pieces = self.beside(join);
        for side in 0..2 {
            let (curve, line) = (&self.pieces[pieces[side]], &self.pieces[pieces[1 - side]].fit.segs);
            if curve.edge.kind != SegKind::Curve || !line[0].is_line() {
                continue;
            }
            let along = |master: usize| {
                let is_smooth = self.directions(join)[master].is_some() && !line[master].is_point();
                is_smooth.then(|| Handle::Along(unit(line[master].chord())))
            };
            let is_turned =
                |master: usize| along(master).is_some_and(|handle| handle != curve.ends[master][1 - side].handle);
            if (0..line.len()).any(is_turned)
                && let Some(turned) = self.refitted(pieces[side], 1 - side, along)
            {
                self.pieces[pieces[side]] = turned;
            }
        }
    }

    /// Gives a smooth join one ratio of handles in all masters, which keeps it smooth in every blend of them.
    fn share_ratio(&mut self, join: usize) {
        let pieces = self.beside(join);
        let is_rigid = pieces.map(|piece| self.pieces[piece].is_exact || self.pieces[piece].fit.segs[0].is_line());
        let steps: Vec<[Vec2; 2]> = (0..self.directions(join).len()).map(|master| self.steps(join, master)).collect();
        let ratios: Vec<f64> = steps.iter().map(|[u, v]| libm::log(v.length() / u.length())).collect();
        let shared = ratios.iter().sum::<f64>() / ratios.len() as f64;
        if self.directions(join).contains(&None) || !shared.is_finite() {
            return;
        }
        let mut tied = vec![];
        for side in (0..2).filter(|&side| !is_rigid[side]) {
            // Each handle makes half of the change, unless the other cannot.
            let share = if is_rigid[1 - side] { 1.0 } else { 0.5 };
            let share = if side == 0 { -share } else { share };
            let fixed =
                |master: usize| Some(Handle::Fixed(steps[master][side] * libm::exp(share * (shared - ratios[master]))));
            let Some(piece) = self.refitted(pieces[side], 1 - side, fixed) else { return };
            tied.push((pieces[side], piece));
        }
        tied.into_iter().for_each(|(index, piece)| self.pieces[index] = piece);
    }

    /// Whether a join is, at some location, rougher than the source's.
    pub fn is_rough(&self, join: usize) -> bool {
        let (source, node) = (&self.search.source, self.node(join));
        let (before, after) = (&source[previous(node, source.len())], &source[node]);
        let is_rough_at = |probe: &Blend| {
            let [u, v] = [0, 1].map(|side| probe.of(|master| self.steps(join, master)[side]));
            if roughness(u, v) <= 1.0 {
                return false;
            }
            let [a, b] = [0, 1].map(|side| probe.of(|master| steps(&before[master], &after[master])[side]));
            // A corner of the source may stay one, but must not become a kink.
            let was_corner = offset(a, b) > w::ROUGH_OFFSET && roughness(a, b) == 0.0;
            let is_rougher = !was_corner && roughness(u, v) > roughness(a, b) + 1e-3;
            !is_kink(a, b) && (is_kink(u, v) || is_rougher)
        };
        self.search.masters.probes.iter().any(is_rough_at)
    }

    /// The places that a handle may take in a master, from the nearest.
    fn choices(&self, index: usize, end: usize, master: usize) -> Vec<Point> {
        let FittedEdge { fit, edge, is_exact, .. } = &self.pieces[index];
        let seg = &fit.segs[master];
        let (node, handle) = (seg.p[3 * end], seg.p[1 + end]);
        if seg.is_line() || *is_exact {
            return vec![handle];
        }
        let nearest = self.search.masters.nearest(handle, master, |earlier| fit.segs[earlier].p[1 + end]);
        let is_source_handle = edge.kind == SegKind::Copy && seg.kind == Kind::Cubic && nearest.distance(handle) < 1e-6;
        // An axis-aligned handle stays axis-aligned.
        let along = |coordinate: f64, node: f64, nearest: f64| match coordinate - node {
            away if away.abs() < 1e-6 => vec![node],
            _ if is_source_handle => vec![nearest],
            _ => vec![nearest, nearest - 1.0, nearest + 1.0],
        };
        let ys = along(handle.y, node.y, nearest.y);
        along(handle.x, node.x, nearest.x).into_iter().flat_map(|x| ys.iter().map(move |&y| Point::new(x, y))).collect()
    }

    /// Rounds the two handles of a join in one master.
    fn round(&mut self, join: usize, master: usize) {
        let [before, after] = self.beside(join);
        let (a, b) = (self.pieces[before].fit.segs[master], self.pieces[after].fit.segs[master]);
        let weight = if self.directions(join)[master].is_some() { w::ROUGHNESS } else { 0.0 };
        let (mut least, seconds) = (f64::INFINITY, self.choices(after, 0, master));
        for first in self.choices(before, 1, master) {
            for &second in &seconds {
                let (mut moved_a, mut moved_b) = (a, b);
                (moved_a.p[2], moved_b.p[1]) = (first, second);
                let [u, v] = steps(&moved_a, &moved_b);
                let cost =
                    first.distance_squared(a.p[2]) + second.distance_squared(b.p[1]) + weight * offset(u, v).powi(2);
                if cost < least {
                    least = cost;
                    self.pieces[before].fit.segs[master].p[2] = first;
                    self.pieces[after].fit.segs[master].p[1] = second;
                }
            }
        }
    }
}
