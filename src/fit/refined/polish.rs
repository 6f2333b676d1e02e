//! Moves all the points of a run together, once its segments are chosen.
//!
//! Gauss–Newton steps minimise the samples' distances along the normal. Smooth joins, level handles and
//! fixed coordinates are held by stiff springs, and made exact after each step. A sample past its limit
//! gets a spring of its own, which stiffens until it is back.

use kurbo::{Point, Vec2};

use super::evidence::{Evidence, Join, RIGID, Sample};
use super::kernel::{fair_handles, fairness};
use super::run::Run;
use super::search::{Edge, misses_extremum};
use super::band::Band;
use crate::fit::{Scale, tune};
use crate::outline::{Seg, unit};

pub(super) struct Piece {
    pub seg: Seg,
    /// The source segment that it copies.
    pub copy: Option<Seg>,
    /// The direction in which each handle is held.
    pub held: [Option<Vec2>; 2],
    /// Whether it must not bulge past its ends.
    pub monotone: bool,
    /// For each handle and axis, whether it is kept from passing the other end.
    reined: [[bool; 2]; 2],
    fairness: f64,
    /// The unknowns of the four control points.
    unknowns: [usize; 4],
    /// The largest distance of its samples, as a share of their limits.
    pub excess: f64,
    /// The second derivatives of the error by the first handle, by both, and by the second: xx, xy and yy.
    pub curvature: [[f64; 3]; 3],
}

/// The start of a piece, or the end of the last.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub smooth: bool,
    /// Coordinates that may not change.
    pub fixed: [Option<f64>; 2],
    home: Point,
    sample: usize,
}

/// A sample's place on the outline.
#[derive(Clone, Copy, Default)]
struct Place {
    piece: usize,
    t: f64,
    normal: Vec2,
    /// The distance from the sample along `normal`, and what is allowed.
    gap: f64,
    limit: f64,
    spring: f64,
}

pub(super) struct Chain<'a> {
    pub pieces: Vec<Piece>,
    /// A closed chain has as many nodes as pieces, and an open one has one more.
    pub nodes: Vec<Node>,
    samples: &'a [Sample],
    places: Vec<Place>,
    system: Band,
    pub scale: &'a Scale,
}

fn coordinate(p: Point, axis: usize) -> f64 {
    if axis == 0 { p.x } else { p.y }
}

impl<'a> Chain<'a> {
    pub fn new(run: &Run, evidence: &'a Evidence, edges: &[Edge], scale: &'a Scale) -> Self {
        let (closed, knots) = (run.ends.is_none(), &evidence.knots);
        let samples = &evidence.samples[..evidence.samples.len() - usize::from(closed)];
        let (mut pieces, mut nodes, mut places) = (Vec::with_capacity(edges.len()), vec![], Vec::with_capacity(samples.len()));
        let mut next = if closed { 0 } else { 2 };
        for (index, edge) in edges.iter().enumerate() {
            let (from, to) = (&knots[edge.knots.0], &knots[edge.knots.1]);
            let copy = edge.seg.is_none().then(|| run.source[from.node.unwrap_or(0)]);
            let seg = edge.seg.or(copy).unwrap_or(run.source[0]).with_ends(from.at, to.at);
            let (start, end) = (next.max(2) - 2, next + if seg.is_line() { 0 } else { 4 });
            let unknowns = if seg.is_line() { [start, start, end, end] } else { [start, next, next + 2, end] };
            next = end + 2;
            let held = [(from, index == 0), (to, index + 1 == edges.len())].map(|(knot, is_end)| {
                (copy.is_none() && (knot.join == Join::Level || (is_end && knot.join == Join::Smooth))).then_some(knot.leave)
            });
            let monotone = copy.is_none() && !misses_extremum(&seg, scale);
            pieces.push(Piece { seg, copy, held, monotone, reined: [[false; 2]; 2], fairness: fairness(), unknowns, excess: 0.0, curvature: [[0.0; 3]; 3] });
            let (first, span) = (samples[from.sample].arc, evidence.samples[to.sample].arc - samples[from.sample].arc);
            let place = |sample: &Sample| Place { piece: index, t: (sample.arc - first) / span, ..Place::default() };
            places.extend(samples[from.sample..to.sample].iter().map(place));
        }
        for knot in edges.iter().map(|edge| &knots[edge.knots.0]).chain(knots.last().filter(|_| !closed)) {
            nodes.push(Node { smooth: knot.join != Join::Corner, fixed: [None; 2], home: knot.at, sample: knot.sample });
        }
        if closed {
            pieces[0].unknowns[0] = next - 2;
        } else {
            places.push(Place { piece: pieces.len() - 1, t: 1.0, ..Place::default() });
        }
        let mut chain = Self { pieces, nodes, samples, places, system: Band::default(), scale };
        chain.fix_nodes(run);
        chain
    }

    /// Fixes the ends of an open chain and of copied pieces, and the coordinate of each level line.
    fn fix_nodes(&mut self, run: &Run) {
        for (index, piece) in self.pieces.iter().enumerate() {
            for (node, p) in [(index, piece.seg.start()), ((index + 1) % self.nodes.len(), piece.seg.end())] {
                let is_end = run.ends.is_some() && (node == 0 || node == self.pieces.len());
                let node = &mut self.nodes[node];
                for axis in 0..2 {
                    let level = piece.seg.is_line() && coordinate(piece.seg.chord().to_point(), axis) == 0.0;
                    if is_end || level || piece.copy.is_some() {
                        node.fixed[axis] = Some(coordinate(p, axis));
                    }
                }
            }
        }
    }

    /// The pieces before and after a node.
    pub fn beside(&self, node: usize) -> Option<(usize, usize)> {
        let count = self.pieces.len();
        (self.nodes.len() == count || (1..count).contains(&node)).then(|| ((node + count - 1) % count, node))
    }

    pub fn position(&self, node: usize) -> Point {
        self.pieces.get(node).map_or_else(|| self.pieces[node - 1].seg.end(), |piece| piece.seg.start())
    }

    /// Takes steps until the samples are within their limits, or `most` are taken. Tells whether they are.
    pub fn polish(&mut self, least: usize, most: usize) -> bool {
        for step in 0.. {
            let excess = self.project();
            let sound = self.mend_handles();
            if (step >= least && excess <= tune!("PEX", 0.97) && sound) || step == most || !self.step() {
                return excess <= 1.0 && sound;
            }
        }
        false
    }

    /// Finds each sample's place, and gives the largest distance as a share of its limit.
    pub fn project(&mut self) -> f64 {
        self.pieces.iter_mut().for_each(|piece| piece.excess = 0.0);
        let count = self.pieces.len();
        for (place, sample) in self.places.iter_mut().zip(self.samples) {
            let (mut away, mut velocity, mut hops) = (Vec2::ZERO, Vec2::ZERO, 0);
            for _ in 0..6 {
                let seg = &self.pieces[place.piece].seg;
                (away, velocity) = (seg.eval(place.t) - sample.at, seg.velocity(place.t));
                let (ahead, speed) = (-away.dot(velocity), velocity.hypot2().max(1e-12));
                if ahead * ahead < 1e-3 * speed * self.scale.tolerance * self.scale.tolerance {
                    break;
                }
                let t = place.t + (ahead / speed).clamp(-0.25, 0.25);
                let node = if t > 1.0 { (place.piece + 1) % self.nodes.len() } else { place.piece };
                let inner = self.nodes.len() == count || (1..count).contains(&node);
                if !(0.0..=1.0).contains(&t) && (place.t == 0.0 || place.t == 1.0) {
                    if !inner || hops > 0 {
                        break;
                    }
                    hops += 1;
                    (place.piece, place.t) = if t > 1.0 { (node, 0.0) } else { ((node + count - 1) % count, 1.0) };
                } else {
                    place.t = t.clamp(0.0, 1.0);
                }
            }
            let normal = unit(velocity).turn_90();
            let beyond = away.cross(normal).abs() > 0.05 * self.scale.tolerance;
            place.normal = if beyond { unit(away) } else { normal };
            place.gap = away.dot(place.normal);
            place.limit = sample.limit + place.normal.dot(sample.gate).abs();
            let piece = &mut self.pieces[place.piece];
            if piece.copy.is_none() {
                piece.excess = piece.excess.max(place.gap.abs() / (place.limit + 1e-9));
            }
        }
        self.pieces.iter().map(|piece| piece.excess).fold(0.0, f64::max)
    }

    /// Holds level the handles that make a curve bulge, and pulls bad handles towards fair ones. Tells
    /// whether all were sound.
    fn mend_handles(&mut self) -> bool {
        let mut sound = true;
        for index in 0..self.pieces.len() {
            let piece = &mut self.pieces[index];
            if piece.seg.is_line() || piece.copy.is_some() {
                continue;
            }
            let ([a, b, c, d], chord) = (piece.seg.p, piece.seg.chord());
            if piece.seg.has_bad_handle() || (b - a).hypot2().min((d - c).hypot2()) < 0.003 * chord.hypot2() {
                piece.fairness *= 6.0;
                sound = false;
            }
            if !piece.monotone || piece.seg.bulge() < 0.3 * self.scale.unit {
                continue;
            }
            for (end, handle) in [b - a, d - c].into_iter().enumerate() {
                let past = [handle.x * chord.x > chord.x * chord.x, handle.y * chord.y > chord.y * chord.y];
                for (reined, past) in self.pieces[index].reined[end].iter_mut().zip(past) {
                    sound &= *reined || !past;
                    *reined |= past;
                }
                let level = match (handle.x * chord.x < 0.0, handle.y * chord.y < 0.0) {
                    (true, false) => Vec2::new(0.0, handle.y.signum()),
                    (false, true) => Vec2::new(handle.x.signum(), 0.0),
                    _ => continue,
                };
                let node = (index + end) % self.nodes.len();
                let other = self.beside(node).filter(|_| self.nodes[node].smooth).map(|(before, after)| [before, after][end]);
                let firm = |other: usize| self.pieces[other].seg.is_line() || self.pieces[other].copy.is_some();
                if self.pieces[index].held[end].is_none() && !other.is_some_and(firm) {
                    self.pieces[index].held[end] = Some(level);
                    other.into_iter().for_each(|other| self.pieces[other].held[1 - end] = Some(level));
                    sound = false;
                }
            }
        }
        sound
    }

    /// One Gauss–Newton step, from the places last found.
    pub fn step(&mut self) -> bool {
        crate::fit::cnt(6,self.pieces.len());
        let closed = self.nodes.len() == self.pieces.len();
        let mut system = std::mem::take(&mut self.system);
        system.reset(self.pieces[self.pieces.len() - 1].unknowns[3] + 2, closed);
        self.add_samples(&mut system);
        self.add_priors(&mut system);
        let Some(moves) = system.solve() else { return false };
        let of = |unknown: usize| Vec2::new(moves[unknown], moves[unknown + 1]);
        // The model is linear, so no piece may change by much of its own size at once.
        let strain = |piece: &Piece| {
            let most = piece.unknowns[1..].iter().map(|&k| (of(k) - of(piece.unknowns[0])).hypot2()).fold(0.0, f64::max);
            most / piece.seg.chord().hypot2().max(1e-9)
        };
        let share = (0.3 / self.pieces.iter().map(strain).fold(1e-9, f64::max).sqrt()).min(1.0);
        for piece in &mut self.pieces {
            let p = std::array::from_fn(|k| piece.seg.p[k] + of(piece.unknowns[k]) * share);
            piece.seg = if piece.seg.is_line() { Seg::line(p[0], p[3]) } else { Seg::cubic(p) };
        }
        self.system = system;
        self.align();
        true
    }

    fn add_samples(&mut self, system: &mut Band) {
        self.pieces.iter_mut().for_each(|piece| piece.curvature = [[0.0; 3]; 3]);
        let mut start = 0;
        for group in self.places.chunk_by_mut(|a, b| a.piece == b.piece) {
            let piece = &mut self.pieces[group[0].piece];
            // For each pair of control points: xx, xy and yy.
            let (mut blocks, mut right) = ([[[0.0; 3]; 4]; 4], [Vec2::ZERO; 4]);
            for (place, sample) in group.iter_mut().zip(&self.samples[start..]) {
                let (t, s, n) = (place.t, 1.0 - place.t, place.normal);
                let mut pull = sample.weight * (place.gap - n.dot(sample.aim - sample.at));
                let (mut weight, target) = (sample.weight, tune!("TARGET", 0.88) * place.limit);
                if place.gap.abs() > 0.95 * place.limit {
                    place.spring = (3.0 * place.spring).max(tune!("SPRING", 20.0) / (place.limit * place.limit + 1e-4));
                }
                if place.gap.abs() > 0.9 * target && piece.copy.is_none() {
                    weight += place.spring;
                    pull += place.spring * (place.gap - target.copysign(place.gap));
                }
                let b = if piece.seg.is_line() { [s, 0.0, 0.0, t] } else { [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t] };
                let outer = [weight * n.x * n.x, weight * n.x * n.y, weight * n.y * n.y];
                for i in 0..4 {
                    right[i] -= n * (pull * b[i]);
                    (0..=i).for_each(|k| (0..3).for_each(|entry| blocks[i][k][entry] += b[i] * b[k] * outer[entry]));
                }
            }
            start += group.len();
            let used: &[usize] = if piece.seg.is_line() { &[0, 3] } else { &[0, 1, 2, 3] };
            for (count, &i) in used.iter().enumerate() {
                let row = piece.unknowns[i];
                system.add_right(row, right[i].x);
                system.add_right(row + 1, right[i].y);
                for &k in &used[..=count] {
                    let (column, [xx, xy, yy]) = (piece.unknowns[k], blocks[i][k]);
                    system.add(row, column, xx);
                    system.add(row + 1, column + 1, yy);
                    system.add(row + 1, column, xy);
                    system.add(row, column + 1, if i == k { 0.0 } else { xy });
                }
            }
            for (sums, block) in piece.curvature.iter_mut().zip([blocks[1][1], blocks[2][1], blocks[2][2]]) {
                (0..3).for_each(|entry| sums[entry] += block[entry]);
            }
        }
    }

    fn add_priors(&self, system: &mut Band) {
        let fixed = 1e7 / (self.scale.cell * self.scale.cell);
        // The terms of `direction · (head − tail)`.
        let along = |tail: usize, head: usize, v: Vec2| [(tail, -v.x), (tail + 1, -v.y), (head, v.x), (head + 1, v.y)];
        for piece in self.pieces.iter().filter(|piece| !piece.seg.is_line()) {
            let (p, unknowns, length) = (piece.seg.p, piece.unknowns, piece.seg.chord().length().max(1e-3));
            let directions = [piece.seg.direction(0.0), piece.seg.direction(1.0)];
            let fair = fair_handles(piece.seg.chord() / length, directions[0], directions[1]);
            for end in 0..2 {
                let (handle, direction) = (p[2 * end + 1] - p[2 * end], directions[end]);
                let mut hold = |v: Vec2, wanted: f64, weight: f64| {
                    system.add_term(&along(unknowns[2 * end], unknowns[2 * end + 1], v), v.dot(handle) - wanted, weight);
                };
                if piece.copy.is_some() {
                    hold(direction, direction.dot(handle), fixed);
                    hold(direction.turn_90(), 0.0, fixed);
                } else {
                    let weight = piece.fairness / (length * length);
                    hold(direction, fair[end] * length, weight);
                    for axis in [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].into_iter().zip(piece.reined[end]).filter(|axis| axis.1) {
                        hold(axis.0, 0.95 * axis.0.dot(piece.seg.chord()), 20.0 / (self.scale.tolerance * self.scale.tolerance));
                    }
                    hold(piece.held[end].unwrap_or(direction).turn_90(), 0.0, if piece.held[end].is_some() { fixed } else { tune!("ANG", 2.0) * weight });
                }
            }
        }
        for (index, node) in self.nodes.iter().enumerate() {
            let unknown = self.pieces.get(index).map_or_else(|| self.pieces[index - 1].unknowns[3], |piece| piece.unknowns[0]);
            let (at, beside) = (self.position(index), self.beside(index).map(|(a, b)| (&self.pieces[a], &self.pieces[b])));
            let shorter = beside.map_or(1.0, |(a, b)| a.seg.chord().hypot2().min(b.seg.chord().hypot2()));
            let weight = tune!("HOME", 5.0) / shorter.max(1e-6) + if node.smooth { 0.0 } else { self.samples[node.sample].weight };
            for axis in 0..2 {
                let (wanted, weight) = node.fixed[axis].map_or((coordinate(node.home, axis), weight), |value| (value, fixed));
                system.add_term(&[(unknown + axis, 1.0)], coordinate(at, axis) - wanted, weight);
            }
            let Some((a, b)) = beside.filter(|(a, b)| node.smooth && (a.held[1].is_none() || b.held[0].is_none())) else { continue };
            if a.is_firm() && b.is_firm() && (a.copy.is_some() || b.copy.is_some()) {
                continue;
            }
            let (u, v) = (a.seg.arriving(), b.seg.leaving());
            let before = a.unknowns[if a.seg.is_line() { 0 } else { 2 }];
            let after = b.unknowns[if b.seg.is_line() { 3 } else { 1 }];
            let (du, dv) = (u.turn_90() / u.hypot2().max(1e-6), v.turn_90() / v.hypot2().max(1e-6));
            let terms = [(before, du.x), (before + 1, du.y), (unknown, -du.x - dv.x), (unknown + 1, -du.y - dv.y), (after, dv.x), (after + 1, dv.y)];
            system.add_term(&terms, unit(u).cross(unit(v)), RIGID);
        }
    }

    /// Moves a node, and its handles with it.
    pub fn move_node(&mut self, node: usize, to: Point) {
        let count = self.pieces.len();
        if let Some(piece) = self.pieces.get_mut(node) {
            piece.seg = piece.seg.with_ends(to, piece.seg.end());
        }
        if node > 0 || self.nodes.len() == count {
            let piece = &mut self.pieces[(node + count - 1) % count];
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
            let Some((before, after)) = self.beside(index).filter(|_| self.nodes[index].smooth) else { continue };
            let (a, b) = (&self.pieces[before], &self.pieces[after]);
            let (u, v) = (a.seg.arriving(), b.seg.leaving());
            let direction = a.held[1].or(b.held[0]).unwrap_or(unit(if a.is_firm() { u } else if b.is_firm() { v } else { u + v }));
            self.pieces[before].aim(1, direction);
            self.pieces[after].aim(0, direction);
        }
    }
}

impl Piece {
    /// Whether it has no handles that may turn.
    pub fn is_firm(&self) -> bool {
        self.seg.is_line() || self.copy.is_some()
    }

    /// Turns a handle into a direction of travel.
    fn aim(&mut self, end: usize, direction: Vec2) {
        if !self.is_firm() {
            let [a, b, c, d] = self.seg.p;
            let length = |handle: Vec2| handle.dot(direction).max(1e-3);
            self.seg.p[1 + end] = if end == 0 { a + direction * length(b - a) } else { d - direction * length(d - c) };
        }
    }
}
