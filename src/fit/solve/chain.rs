//! A run's chosen segments as a chain whose points all move together.
//!
//! Polishing finds each sample's [place](super::places) on the chain, takes a [`step`](super::step), and makes exact
//! the smooth joins, axis-aligned handles and fixed coordinates.

use kurbo::{Point, Vec2};

use super::band::BandedSystem;
use crate::fit::evidence::{Evidence, Join, Run, Sample};
use crate::fit::params::FitParams;
use crate::fit::search::{PathEdge, misses_extremum};
use crate::fit::weights::search::FAIRNESS;
use crate::fit::weights::solve as w;
use crate::outline::{FIXED, Seg, is_axis_aligned, previous, snap, unit};

pub(crate) struct ChainSeg {
    pub seg: Seg,
    /// The source segment that it copies.
    pub copy: Option<Seg>,
    /// The direction in which each handle is held.
    pub held: [Option<Vec2>; 2],
    /// Whether it must not bulge past its ends.
    pub monotone: bool,
    /// For each handle and axis, whether it is kept from passing the other end.
    pub clamped: [[bool; 2]; 2],
    pub fairness: f64,
    /// The unknowns of the four control points.
    pub unknowns: [usize; 4],
    /// The largest distance of its samples, as a share of their limits.
    pub excess: f64,
    /// The second derivatives of the error by the first handle, by both, and by the second: xx, xy and yy.
    pub curvature: [[f64; 3]; 3],
}

/// A segment, and what holds the node at its start.
pub(crate) struct FittedSeg {
    pub seg: Seg,
    pub smooth: bool,
    /// Whether its handles keep their lengths and directions.
    pub is_rigid: bool,
    pub fixed: [Option<f64>; 2],
}

/// The start of a piece, or the end of the last.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub smooth: bool,
    /// Coordinates that may not change.
    pub fixed: [Option<f64>; 2],
    pub home: Point,
    /// The cost of a squared unit away from home. A corner has that of its sample, and a smooth node slides freely.
    pub anchor: f64,
}

/// A sample's place on the outline.
#[derive(Clone, Copy, Default)]
pub(crate) struct Projection {
    pub piece: usize,
    pub t: f64,
    pub normal: Vec2,
    /// The distance from the sample along `normal`, and what is allowed.
    pub gap: f64,
    pub limit: f64,
    pub spring: f64,
}

pub(crate) struct Chain<'a> {
    pub pieces: Vec<ChainSeg>,
    /// A closed chain has as many nodes as pieces, and an open one has one more.
    pub nodes: Vec<Node>,
    pub samples: &'a [Sample],
    pub places: Vec<Projection>,
    pub(super) system: BandedSystem,
    pub params: &'a FitParams,
}

pub(crate) fn coordinate(p: Point, axis: usize) -> f64 {
    if axis == 0 { p.x } else { p.y }
}

impl<'a> Chain<'a> {
    pub fn new(run: &Run, evidence: &'a Evidence, edges: &[PathEdge], params: &'a FitParams) -> Self {
        let (closed, knots) = (run.ends.is_none(), &evidence.knots);
        let samples = &evidence.samples[..evidence.samples.len() - usize::from(closed)];
        let (mut pieces, mut nodes, mut places) =
            (Vec::with_capacity(edges.len()), vec![], Vec::with_capacity(samples.len()));
        for (index, edge) in edges.iter().enumerate() {
            let (from, to) = (&knots[edge.span.from], &knots[edge.span.to]);
            let copy = edge.seg.is_none().then(|| run.source[from.node.unwrap_or(0)]);
            let seg = edge.seg.or(copy).unwrap_or(run.source[0]).with_ends(from.at, to.at);
            let held = [(from, index == 0), (to, index + 1 == edges.len())].map(|(knot, is_end)| {
                (copy.is_none() && (knot.join == Join::AxisAligned || (is_end && knot.join == Join::Smooth)))
                    .then_some(knot.leave)
            });
            pieces.push(ChainSeg::new(seg, copy, held, params));
            let (first, span) = (samples[from.sample].arc, evidence.samples[to.sample].arc - samples[from.sample].arc);
            let place =
                |sample: &Sample| Projection { piece: index, t: (sample.arc - first) / span, ..Projection::default() };
            places.extend(samples[from.sample..to.sample].iter().map(place));
        }
        let last_knot = if closed { None } else { knots.last() };
        for knot in edges.iter().map(|edge| &knots[edge.span.from]).chain(last_knot) {
            nodes.push(Node {
                smooth: knot.join != Join::Corner,
                fixed: [None; 2],
                home: knot.at,
                anchor: if knot.join == Join::Corner { evidence.samples[knot.sample].weight } else { 0.0 },
            });
        }
        if !closed {
            places.push(Projection { piece: pieces.len() - 1, t: 1.0, ..Projection::default() });
        }
        let mut chain = Self::numbered(pieces, nodes, samples, places, params);
        chain.fix_nodes(run);
        chain
    }

    /// A chain of segments that were fitted before. `places` gives each sample's link and parameter.
    pub fn of_links(
        links: &[FittedSeg],
        closed: bool,
        samples: &'a [Sample],
        places: impl Iterator<Item = (usize, f64)>,
        params: &'a FitParams,
    ) -> Self {
        let piece = |link: &FittedSeg| {
            let is_free = !link.is_rigid && !link.seg.is_line();
            let held = [0.0, 1.0]
                .map(|t| Some(link.seg.direction(t)).filter(|&direction| is_free && is_axis_aligned(direction)));
            ChainSeg::new(link.seg, (link.is_rigid && !link.seg.is_line()).then_some(link.seg), held, params)
        };
        let anchor = w::CORNER_ANCHOR / (params.cell * params.cell);
        let node = |link: &FittedSeg| Node {
            smooth: link.smooth,
            fixed: link.fixed,
            home: link.seg.start(),
            anchor: if link.smooth { 0.0 } else { anchor },
        };
        let last_link = if closed { None } else { links.last() };
        let last = last_link.map(|link| Node { smooth: false, fixed: [None; 2], home: link.seg.end(), anchor });
        let places = places.map(|(piece, t)| Projection { piece, t, ..Projection::default() }).collect();
        Self::numbered(
            links.iter().map(piece).collect(),
            links.iter().map(node).chain(last).collect(),
            samples,
            places,
            params,
        )
    }

    /// Gives each control point its pair of unknowns.
    fn numbered(
        mut pieces: Vec<ChainSeg>,
        nodes: Vec<Node>,
        samples: &'a [Sample],
        places: Vec<Projection>,
        params: &'a FitParams,
    ) -> Self {
        let closed = nodes.len() == pieces.len();
        let mut next = if closed { 0 } else { 2 };
        for piece in &mut pieces {
            let (start, end) = (next.max(2) - 2, next + if piece.seg.is_line() { 0 } else { 4 });
            piece.unknowns = if piece.seg.is_line() { [start, start, end, end] } else { [start, next, next + 2, end] };
            next = end + 2;
        }
        if closed {
            pieces[0].unknowns[0] = next - 2;
        }
        Self { pieces, nodes, samples, places, system: BandedSystem::default(), params }
    }

    /// Fixes the ends of an open chain and of copied pieces, and the coordinate of each axis-aligned line.
    fn fix_nodes(&mut self, run: &Run) {
        for (index, piece) in self.pieces.iter().enumerate() {
            for (node, p) in [(index, piece.seg.start()), ((index + 1) % self.nodes.len(), piece.seg.end())] {
                let is_end = run.ends.is_some() && (node == 0 || node == self.pieces.len());
                let node = &mut self.nodes[node];
                for axis in 0..2 {
                    let axis_aligned = piece.seg.is_line() && coordinate(piece.seg.chord().to_point(), axis) == 0.0;
                    if is_end || axis_aligned || piece.copy.is_some() {
                        node.fixed[axis] = Some(coordinate(p, axis));
                    }
                }
            }
        }
    }

    /// The pieces before and after a node.
    pub fn beside(&self, node: usize) -> Option<[usize; 2]> {
        let count = self.pieces.len();
        (self.nodes.len() == count || (1..count).contains(&node)).then(|| [previous(node, count), node])
    }

    /// The pieces before and after a node, if they join smoothly.
    fn beside_smooth(&self, node: usize) -> Option<[usize; 2]> {
        if self.nodes[node].smooth { self.beside(node) } else { None }
    }

    pub fn position(&self, node: usize) -> Point {
        self.pieces.get(node).map_or_else(|| self.pieces[node - 1].seg.end(), |piece| piece.seg.start())
    }

    /// The result, unless the solver has lost its way.
    pub fn segments(&self) -> Option<Vec<Seg>> {
        let finite = self.pieces.iter().all(|piece| piece.seg.p.iter().all(|p| p.is_finite()));
        finite.then(|| self.pieces.iter().map(|piece| piece.seg.map(|p| snap(p, 1.0 / FIXED))).collect())
    }

    /// Takes steps until the samples are within their limits, or `most` are taken. Tells whether they are.
    pub fn polish(&mut self, least: usize, most: usize) -> bool {
        let is_fixed = self.pieces.iter().all(|piece| piece.seg.is_line())
            && self.nodes.iter().all(|node| node.fixed.iter().all(Option::is_some));
        let least = if is_fixed { 0 } else { least };
        let mut last = f64::INFINITY;
        for step in 0.. {
            let excess = self.project();
            // The gain of each step is less than that of the one before.
            let at_best = excess - (last - excess).max(0.0) * (most - step) as f64;
            if self.params.pruning.patience.is_some_and(|steps| step >= steps) && at_best > 1.0 {
                return false;
            }
            last = excess;
            let sound = self.mend_handles();
            if (step >= least && excess <= w::DONE_EXCESS && sound) || step == most || !self.step() {
                return excess <= 1.0 && sound;
            }
        }
        false
    }

    /// Clamps to an axis the handles that make a curve bulge, and pulls bad handles towards fair ones. Tells whether
    /// all were sound.
    fn mend_handles(&mut self) -> bool {
        let mut sound = true;
        for index in 0..self.pieces.len() {
            let piece = &mut self.pieces[index];
            if piece.seg.is_line() || piece.copy.is_some() {
                continue;
            }
            let ([a, b, c, d], chord) = (piece.seg.p, piece.seg.chord());
            if piece.seg.has_bad_handle()
                || (b - a).hypot2().min((d - c).hypot2()) < w::SHORTEST_HANDLE * chord.hypot2()
            {
                piece.fairness *= w::FAIRNESS_GROWTH;
                sound = false;
            }
            if !piece.monotone || piece.seg.bulge() < w::HARMLESS_BULGE * self.params.unit {
                continue;
            }
            for (end, handle) in [b - a, d - c].into_iter().enumerate() {
                let past = [handle.x * chord.x > chord.x * chord.x, handle.y * chord.y > chord.y * chord.y];
                for (clamped, past) in self.pieces[index].clamped[end].iter_mut().zip(past) {
                    sound &= *clamped || !past;
                    *clamped |= past;
                }
                let axis_aligned = match (handle.x * chord.x < 0.0, handle.y * chord.y < 0.0) {
                    (true, false) => Vec2::new(0.0, handle.y.signum()),
                    (false, true) => Vec2::new(handle.x.signum(), 0.0),
                    _ => continue,
                };
                let node = (index + end) % self.nodes.len();
                let other = self.beside_smooth(node).map(|pieces| pieces[end]);
                if self.pieces[index].held[end].is_none() && !other.is_some_and(|other| self.pieces[other].is_rigid()) {
                    self.pieces[index].held[end] = Some(axis_aligned);
                    other.into_iter().for_each(|other| self.pieces[other].held[1 - end] = Some(axis_aligned));
                    sound = false;
                }
            }
        }
        sound
    }

    /// Moves a node, and its handles with it.
    pub fn move_node(&mut self, node: usize, to: Point) {
        let count = self.pieces.len();
        if let Some(piece) = self.pieces.get_mut(node) {
            piece.seg = piece.seg.with_ends(to, piece.seg.end());
        }
        if node > 0 || self.nodes.len() == count {
            let piece = &mut self.pieces[previous(node, count)];
            piece.seg = piece.seg.with_ends(piece.seg.start(), to);
        }
    }

    /// Makes exact what the springs held nearly.
    pub fn align(&mut self) {
        for index in 0..self.nodes.len() {
            let (at, [x, y]) = (self.position(index), self.nodes[index].fixed);
            self.move_node(index, Point::new(x.unwrap_or(at.x), y.unwrap_or(at.y)));
        }
        for piece in &mut self.pieces {
            if let Some(copy) = piece.copy {
                piece.seg = copy.with_ends(piece.seg.start(), piece.seg.end());
            }
            for end in 0..2 {
                piece.held[end].into_iter().for_each(|direction| piece.aim(end, direction));
            }
        }
        for index in 0..self.nodes.len() {
            let Some([before, after]) = self.beside_smooth(index) else { continue };
            let (a, b) = (&self.pieces[before], &self.pieces[after]);
            let (u, v) = (a.seg.arriving(), b.seg.leaving());
            let direction = a.held[1].or(b.held[0]).unwrap_or(unit(if a.is_rigid() {
                u
            } else if b.is_rigid() {
                v
            } else {
                u + v
            }));
            self.pieces[before].aim(1, direction);
            self.pieces[after].aim(0, direction);
        }
    }
}

impl ChainSeg {
    fn new(seg: Seg, copy: Option<Seg>, held: [Option<Vec2>; 2], params: &FitParams) -> Self {
        Self {
            seg,
            copy,
            held,
            monotone: copy.is_none() && !misses_extremum(&seg, params),
            clamped: [[false; 2]; 2],
            fairness: FAIRNESS,
            unknowns: [0; 4],
            excess: 0.0,
            curvature: [[0.0; 3]; 3],
        }
    }

    /// Whether it has no handles that may turn.
    pub fn is_rigid(&self) -> bool {
        self.seg.is_line() || self.copy.is_some()
    }

    /// Turns a handle into a direction of travel.
    fn aim(&mut self, end: usize, direction: Vec2) {
        if !self.is_rigid() {
            let [a, b, c, d] = self.seg.p;
            let length = |handle: Vec2| handle.dot(direction).max(1e-3);
            self.seg.p[1 + end] = if end == 0 { a + direction * length(b - a) } else { d - direction * length(d - c) };
        }
    }
}
