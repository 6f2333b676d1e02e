//! Rounds the edges of a glyph so that what was equal stays equal: stems, heights, and the places where glyphs join.
//!
//! Edges that share a coordinate share its rounding, so axis-aligned lines stay axis-aligned and serifs stay in line.

use std::collections::BTreeMap;

use kurbo::{Point, Vec2};

use super::snap::SnapTable;
use super::spline::{SplinePoint, triple};
use super::stems::{EdgePosition, StemGraph, key};
use super::weights as w;
use crate::anatomy::union_find::{Interval, OffsetUnionFind, Strength, Variable};
use crate::font::rescale::whole;
use crate::outline::Axis;

/// How a font's edges are rounded.
#[derive(Clone, Copy)]
pub(super) struct Rounding<'a> {
    pub snaps: &'a SnapTable,
    /// New units in one of the source's.
    pub factor: f64,
    /// The farthest that a corner may move, in new units.
    pub limit: f64,
}

/// The integer coordinate of each edge.
pub(super) struct Pins<'a> {
    graph: &'a StemGraph,
    factor: f64,
    places: [BTreeMap<i64, i32>; 2],
}

impl<'a> Pins<'a> {
    /// The stems at the `faults`, which are in new units, are rounded edge by edge.
    pub fn new(graph: &'a StemGraph, rounding: Rounding, faults: &[Point]) -> Self {
        let mut pins = Self { graph, factor: rounding.factor, places: Default::default() };
        // A corner moves along both axes. The first leaves the second at least the half unit of plain rounding.
        let beside = |other: f64| (rounding.limit.powi(2) - other * other).max(0.25).sqrt();
        pins.settle(Axis::Y, rounding, faults, |_| beside(0.5));
        let mut misses = BTreeMap::<i64, f64>::new();
        for [x, y] in &graph.corners {
            let miss = (f64::from(pins.places[1][y]) - graph.positions[1][y].value * rounding.factor).abs();
            misses.entry(*x).and_modify(|most| *most = most.max(miss)).or_insert(miss);
        }
        pins.settle(Axis::X, rounding, faults, |edge| beside(misses.get(&edge).copied().unwrap_or(0.0)));
        pins
    }

    fn settle(
        &mut self,
        axis: Axis,
        Rounding { snaps, factor, limit }: Rounding,
        faults: &[Point],
        room: impl Fn(i64) -> f64,
    ) {
        let positions = &self.graph.positions[axis as usize];
        let alone = |(&position, edge): (&i64, &EdgePosition)| {
            let (at, room) = (edge.value * factor, room(position));
            let shared = if axis == Axis::Y { snaps.height(edge.value, factor) } else { whole(at) };
            let is_shared_height = self.is_height(axis, position) && snaps.is_common_height(edge.value);
            let [least, most] = if edge.is_joined || is_shared_height {
                [shared; 2]
            } else {
                [((at - room).ceil() as i32).min(whole(at)), ((at + room).floor() as i32).max(whole(at))]
            };
            Variable { at, weight: 1.0, room: Interval { low: least.into(), high: most.into() }, possible: None }
        };
        let mut ties = OffsetUnionFind::new(positions.iter().map(alone));
        let nodes: BTreeMap<i64, usize> = positions.keys().copied().zip(0..).collect();
        for link in &self.graph.links[axis as usize] {
            let around = link.bounds.scale_from_origin(factor).inflate(w::FAULT_REACH * limit, w::FAULT_REACH * limit);
            if faults.iter().filter(|&&fault| around.contains(fault)).count() >= w::UNLINKING_LEVEL {
                continue;
            }
            let width = snaps.width(axis, link.width, factor).max(1);
            let [near, far] = link.positions.map(|position| nodes[&position]);
            ties.tie(near, far, width.into(), Strength::Weak);
        }
        // For each root, the sum and the count of the places where the edges that are tied to it would have it.
        let mut wanted = vec![(0.0, 0.0); positions.len()];
        for (node, edge) in positions.values().enumerate() {
            let (root, offset) = ties.root(node);
            wanted[root].0 += edge.value * factor - offset;
            wanted[root].1 += 1.0;
        }
        for (&position, &node) in &nodes {
            let (root, offset) = ties.root(node);
            let ((sum, count), room) = (wanted[root], ties.room(root));
            let place = f64::from(whole(sum / count + offset)).clamp(room.low + offset, room.high + offset);
            self.places[axis as usize].insert(position, place as i32);
        }
    }

    /// The bottom and the top of the glyph's ink, in new units. Without an edge there, they are infinite.
    pub fn heights(&self) -> [f64; 2] {
        let [bottom, top] =
            self.graph.heights.unwrap_or_default().map(|y| self.places[1].get(&key(y)).map(|&y| f64::from(y)));
        [bottom.unwrap_or(f64::NEG_INFINITY), top.unwrap_or(f64::INFINITY)]
    }

    /// Pins the points of a ring, in new units, that make the edges.
    pub fn apply(&self, ring: &mut [SplinePoint]) {
        for index in 0..ring.len() {
            let [before, current, after] = triple(ring, index);
            let keys = [current.at.x, current.at.y].map(|value| key(value / self.factor));
            let is_tip = current.is_corner() && self.graph.tips.binary_search(&keys).is_ok();
            let pins = Axis::BOTH.map(|axis| {
                // A handle at a corner is no part of an edge.
                let is_edge = |other: &SplinePoint| {
                    let is_handle =
                        (current.is_corner() && !other.is_on_curve) || (other.is_corner() && !current.is_on_curve);
                    current.is_aligned_with(other, axis) && (!is_handle || self.is_height(axis, keys[1]))
                };
                let is_pinned = is_tip || is_edge(before) || is_edge(after);
                if is_pinned { self.places[axis as usize].get(&keys[axis as usize]).copied() } else { None }
            });
            ring[index].pins = pins;
        }
    }

    /// The integer step by which a ring that was placed elsewhere must move to stand `offset` away, in new units.
    /// `None` if its edges would then not lie on this glyph's edges.
    pub fn step_for(&self, ring: &[SplinePoint], offset: Vec2) -> Option<Vec2> {
        let along = |axis: Axis| {
            let step = |point: &SplinePoint| {
                let pin = point.pins[axis as usize]?;
                Some(self.places[axis as usize].get(&key(axis.of(point.at + offset) / self.factor))? - pin)
            };
            let mut steps = ring.iter().filter_map(step);
            let first = steps.next().unwrap_or(whole(axis.along(offset)));
            steps.all(|step| step == first).then_some(f64::from(first))
        };
        Some(Vec2::new(along(Axis::X)?, along(Axis::Y)?))
    }

    fn is_height(&self, axis: Axis, y: i64) -> bool {
        axis == Axis::Y && self.graph.heights.is_some_and(|heights| heights.map(key).contains(&y))
    }
}
