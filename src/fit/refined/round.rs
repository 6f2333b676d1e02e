//! Puts a polished run on a lattice: nodes first, then, after another step, the handles.

use kurbo::{Point, Vec2};

use super::polish::Chain;
use crate::outline::{Seg, is_smooth, snap, unit};

/// The cost of a smooth join whose node lies one step off the line between its neighbours.
const ROUGHNESS: f64 = 2.8;

/// The lattice points round `p`, from the nearest.
fn around(p: Point, step: f64) -> [Point; 9] {
    let centre = snap(p, step);
    let offsets = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)];
    offsets.map(|(x, y): (i8, i8)| centre + Vec2::new(x.into(), y.into()) * step)
}

/// What it costs to join `u` to `v` where the join should be smooth.
fn roughness(u: Vec2, v: Vec2, step: f64) -> f64 {
    let offset = u.cross(v).powi(2) / (u + v).hypot2().max(1e-12) / (step * step);
    ROUGHNESS * offset + if is_smooth(u, v) { 0.0 } else { 50.0 }
}

impl Chain<'_> {
    /// Rounds every point to a multiple of `step`. The ends of an open chain are where they belong already.
    pub fn round(&mut self, step: f64) {
        let mut moved = false;
        for index in 0..self.nodes.len() {
            let Some((before, after)) = self.beside(index) else { continue };
            let (at, node) = (self.position(index), self.nodes[index]);
            let directions = [self.pieces[before].seg.direction(1.0), self.pieces[after].seg.direction(0.0)];
            let nearest = snap(at, step);
            let allowed = |p: &Point| {
                (node.fixed[0].is_none() || p.x == nearest.x) && (node.fixed[1].is_none() || p.y == nearest.y)
            };
            // Sliding along the outline changes little.
            let cost = |p: Point| {
                directions.iter().map(|d| d.cross(p - at).powi(2)).sum::<f64>() + 0.1 * p.distance_squared(at)
            };
            let costs = around(at, step).into_iter().filter(allowed).map(|p| (cost(p), p));
            let to = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(nearest, |best| best.1);
            self.nodes[index].fixed = [Some(to.x), Some(to.y)];
            moved |= to != at;
        }
        if moved {
            self.align();
            self.project();
            self.step();
        }
        for index in 0..self.pieces.len() {
            if !self.pieces[index].seg.is_line() {
                self.pieces[index].seg = self.round_handles(index, step);
            }
        }
    }

    /// The direction that a handle should continue, and whether that is final.
    fn neighbour(&self, index: usize, end: usize) -> Option<(Vec2, bool)> {
        let node = (index + end) % self.nodes.len();
        let Some((before, after)) = self.beside(node) else {
            return self.pieces[index].held[end].map(|direction| (direction * 1e3, true));
        };
        let other = &self.pieces[[before, after][end]];
        let handle = if end == 0 { other.seg.arriving() } else { other.seg.leaving() };
        self.nodes[node].smooth.then_some((handle, other.is_firm() || [before, after][end] < index))
    }

    fn round_handles(&self, index: usize, step: f64) -> Seg {
        let piece = &self.pieces[index];
        let (p, tolerance) = (piece.seg.p, self.scale.tolerance);
        if piece.copy.is_some() && p[1..3].iter().all(|&handle| handle == snap(handle, step)) {
            return Seg::cubic(p);
        }
        // The error is scaled so that moving the whole curve by the tolerance costs about 8.
        let [own_first, both, own_second] = piece.curvature;
        let factor =
            2.0 / ((own_first[0] + own_first[2] + own_second[0] + own_second[2]).max(1e-12) * tolerance * tolerance);
        let form = |[xx, xy, yy]: [f64; 3], u: Vec2, v: Vec2| {
            factor * (xx * u.x * v.x + xy * (u.x * v.y + u.y * v.x) + yy * u.y * v.y)
        };
        let choices = [0, 1].map(|end| {
            let (node, handle, neighbour) = (p[3 * end], p[1 + end], self.neighbour(index, end));
            let travel = |q: Point| if end == 0 { q - node } else { node - q };
            let own = unit(travel(handle));
            let cost = |q: Point| {
                let v = travel(q);
                if v.dot(own) <= 0.0 || (own.x == 0.0 && v.x != 0.0) || (own.y == 0.0 && v.y != 0.0) {
                    return f64::INFINITY;
                }
                let join =
                    neighbour.map_or(0.0, |(other, last)| roughness(other, v, step) * if last { 1.0 } else { 0.1 });
                join + form([own_first, own_second][end], q - handle, q - handle)
                    + 0.01 * q.distance_squared(handle) / (step * step)
            };
            around(handle, step).map(|q| (cost(q), q))
        });
        let mut best = (f64::INFINITY, Seg::cubic([p[0], snap(p[1], step), snap(p[2], step), p[3]]));
        for &(first, b) in choices[0].iter().filter(|choice| choice.0.is_finite()) {
            for &(second, c) in &choices[1] {
                let (cost, seg) =
                    (first + second + 2.0 * form(both, b - p[1], c - p[2]), Seg::cubic([p[0], b, c, p[3]]));
                if cost < best.0 && !seg.has_bad_handle() {
                    best = (cost, seg);
                }
            }
        }
        best.1
    }
}
