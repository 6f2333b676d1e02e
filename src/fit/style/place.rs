//! Moves a glyph's nodes to where the style's equalities hold, and fits the curves between them again.

use kurbo::{Point, Vec2};

use super::Style;
use super::draft::{Axis, Ring, level_axis, normal, with_chain};
use super::edges::{Edge, Form, Node, Role, Width, edges, widths};
use super::holds::{Holds, Kind};
use super::metrics::{Case, Class, Extreme};
use super::ties::{Freedom, Ties};
use crate::fit::round::round;
use crate::fit::scale::Scale;
use crate::fit::solve::Link;
use crate::fit::weights::style as w;
use crate::outline::{Contour, Outline};

/// The coordinates that are held, for each node of a ring.
pub(super) type Held = Vec<[Option<f64>; 2]>;

pub(super) struct Placer<'a> {
    pub style: &'a Style,
    pub scale: &'a Scale,
    pub source: &'a Outline,
    pub case: Case,
    pub rings: &'a [Ring],
}

impl Placer<'_> {
    pub fn place(&self, holds: &mut Holds) -> Vec<Held> {
        let edges = edges(self.rings, self.style.slant, self.scale.blur());
        let widths = widths(&edges, self.rings, self.scale);
        let mut held: Vec<Held> = self.rings.iter().map(|ring| vec![[None; 2]; ring.len()]).collect();
        // Heights come first, since a slanted line's x follows from its y.
        for axis in [Axis::Y, Axis::X] {
            let values = self.solve(axis, &edges, &widths, &held, holds);
            held.iter_mut().flatten().zip(values).for_each(|(node, value)| node[axis as usize] = value);
        }
        held
    }

    /// Makes the ties along one axis, from the most important, and gives each node's coordinate.
    fn solve(
        &self,
        axis: Axis,
        edges: &[Edge],
        widths: &[Width],
        held: &[Held],
        holds: &mut Holds,
    ) -> Vec<Option<f64>> {
        let firsts: Vec<usize> =
            self.rings.iter().scan(0, |sum, ring| Some(std::mem::replace(sum, *sum + ring.len()))).collect();
        let id = |node: Node| firsts[node.ring] + node.index % self.rings[node.ring].len();
        let next = |node: Node| Node { index: (node.index + 1) % self.rings[node.ring].len(), ..node };
        let y =
            |node: Node| held[node.ring][node.index][1].unwrap_or(self.rings[node.ring].at(node.index).seg.start().y);
        let lean = |slant: f64, from: Node, to: Node| slant * (y(to) - y(from));
        let mut ties = Ties::new(self.rings.iter().zip(held).flat_map(|(ring, held)| self.freedoms(ring, held, axis)));
        let own = || edges.iter().filter(|edge| edge.axis == axis);

        for edge in edges.iter().filter(|edge| edge.form == Form::Flat) {
            if edge.slant == 0.0 && edge.axis == axis {
                ties.tie(id(edge.node), id(next(edge.node)), 0.0, true);
            } else if edge.slant != 0.0 && axis == Axis::X && holds.take(Kind::Width, edge.node.ring, edge.bounds) {
                ties.tie(
                    id(edge.node),
                    id(next(edge.node)),
                    lean(edge.slant, edge.node, next(edge.node)).round(),
                    false,
                );
            }
        }
        let blur = self.scale.blur();
        for edge in own().filter(|edge| self.style.heights.is_near(edge, blur)) {
            if let Some(height) =
                self.style.heights.find(&Extreme::of(edge, &self.source.contours[edge.node.ring], self.scale), blur)
                && holds.take(Kind::Height, edge.node.ring, edge.bounds)
            {
                ties.pin(id(edge.node), height);
            }
        }
        let mut tie_widths = |ties: &mut Ties, roles: &[Role]| {
            for width in widths.iter().filter(|width| width.from.axis == axis && roles.contains(&width.role)) {
                let Width { from, to, .. } = width;
                let kind = if width.role == Role::Stem { Kind::Stem } else { Kind::Width };
                if let Some(standard) = self.style.standards.find(Class::of(width, self.case), width.value)
                    && holds.take(kind, from.node.ring, from.bounds.union(to.bounds))
                {
                    ties.tie(
                        id(from.node),
                        id(to.node),
                        (standard + lean(from.slant, from.node, to.node)).round(),
                        false,
                    );
                }
            }
        };
        if self.scale.is_drawn_bitmap() {
            // The designer put each straight edge on its pixel, so there is nothing to even out.
            for edge in own().filter(|edge| edge.form == Form::Flat && edge.slant == 0.0) {
                ties.pin(id(edge.node), axis.of(edge.at).round());
            }
        }
        tie_widths(&mut ties, &[Role::Stem]);
        for (number, ring) in self.rings.iter().enumerate() {
            for (index, piece) in ring.0.iter().enumerate().filter(|(_, piece)| piece.is_twin) {
                let node = Node { ring: number, index };
                ties.tie(id(node), id(next(node)), axis.along(piece.seg.chord()).round(), false);
            }
        }
        tie_widths(&mut ties, &[Role::Slab, Role::Bowl, Role::Ledge]);
        (0..self.rings.iter().map(Ring::len).sum()).map(|node| ties.value(node)).collect()
    }

    /// How far each node may move along `axis` before a sample beside it passes its limit.
    fn freedoms(&self, ring: &Ring, held: &Held, axis: Axis) -> Vec<Freedom> {
        let reach = w::MOST_MOVE * self.scale.blur();
        let free = |index: usize| {
            // Where two twins meet, each has its own idea of the place.
            let (before, after) = (ring.before(index), ring.at(index));
            let line = [after, before].into_iter().find(|piece| level_axis(&piece.seg) == Some(axis));
            let own = if before.is_twin && !after.is_twin { before.seg.end() } else { after.seg.start() };
            let at = axis.of(line.map_or(own, |line| line.source_start()));
            Freedom { at, weight: 1e-9, low: at - reach, high: at + reach }
        };
        let mut freedoms: Vec<Freedom> = (0..ring.len()).map(free).collect();
        for (index, piece) in ring.0.iter().enumerate() {
            let is_rigid = piece.is_twin || level_axis(&piece.seg).is_some();
            for located in &piece.samples {
                let (sample, end) = (&located.sample, usize::from(located.t > 0.5));
                let (node, home) = ((index + end) % ring.len(), piece.seg.p[3 * end]);
                let away = located.t.min(1.0 - located.t);
                let share = match () {
                    _ if is_rigid => 1.0,
                    _ if piece.seg.is_line() => 1.0 - away,
                    _ => 1.0 - away * away * (3.0 - 2.0 * away),
                };
                let normal = normal(&piece.seg, located.t) * share;
                let (bearing, freedom) = (axis.along(normal), &mut freedoms[node]);
                freedom.weight += sample.weight * bearing * bearing;
                if bearing.abs() > if is_rigid { w::RIGID_BEARING } else { w::LOOSE_BEARING } {
                    let risen = Vec2::new(0.0, held[node][1].map_or(0.0, |y| y - home.y));
                    let gap = normal.dot(piece.seg.eval(located.t) + risen - sample.at);
                    let limit = w::LIMIT_SHARE * (sample.limit + normal.dot(sample.gate).abs());
                    let [a, b] = [-limit, limit].map(|end| axis.of(home) + (end - gap) / bearing);
                    freedom.low = freedom.low.max(a.min(b));
                    freedom.high = freedom.high.min(a.max(b));
                }
            }
        }
        freedoms
    }
}

/// The ring with its nodes where they are held, on whole units. Curves that this does not touch keep their shape,
/// unless `is_new` says that they have not been rounded yet.
pub(super) fn refit(ring: &Ring, held: &Held, is_new: bool, scale: &Scale) -> Option<Contour> {
    let count = ring.len();
    let place = |node: usize| {
        let (before, after, [x, y]) = (ring.before(node), ring.at(node), held[node % count]);
        let own = if before.is_twin { before.seg.end() } else { after.seg.start() };
        Point::new(x.unwrap_or(own.x), y.unwrap_or(own.y))
    };
    let is_moved = |node: usize| place(node) != ring.at(node).seg.start() || place(node) != ring.before(node).seg.end();
    let is_touched = |index: usize| is_moved(index) || is_moved(index + 1);
    let is_loose = |index: usize| {
        let piece = ring.at(index);
        let beside_slanted = |node: usize, line: usize| {
            ring.at(node).smooth
                && level_axis(&ring.at(line).seg).is_none()
                && (is_touched(line) || ring.at(line).is_twin)
        };
        !piece.is_twin
            && !piece.seg.is_line()
            && (is_new
                || is_touched(index)
                || beside_slanted(index, index + count - 1)
                || beside_slanted(index + 1, index + 1))
    };
    let link = |index: usize| {
        let piece = ring.at(index);
        let is_free = is_new || is_moved(index) || is_loose(index) || is_loose(index + count - 1);
        let is_stuck = piece.is_twin || ring.before(index).is_twin;
        let at = place(index);
        let fixed =
            [Axis::X, Axis::Y].map(|axis| held[index][axis as usize].or((is_stuck || !is_free).then(|| axis.of(at))));
        Link { seg: piece.seg.with_ends(at, place(index + 1)), smooth: piece.smooth, is_rigid: !is_loose(index), fixed }
    };
    let links: Vec<Link> = (0..count).map(link).collect();
    if links.iter().all(|link| link.is_rigid && link.fixed.iter().all(Option::is_some)) {
        return Some(links.iter().map(|link| link.seg).collect());
    }
    with_chain(&links, true, &ring.0, scale, |chain| {
        chain.polish(1, w::STEPS);
        round(chain, 1.0);
        chain.segments()
    })
}
