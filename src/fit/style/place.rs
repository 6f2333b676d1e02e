//! Moves a glyph's nodes to where the style's equalities hold, and fits the curves between them again.

use kurbo::{Point, Vec2};

use super::Style;
use super::constraints::{ConstraintKind, Constraints};
use super::draft::{Ring, normal, with_chain};
use crate::anatomy::parts::stretches;
use crate::anatomy::union_find::{Interval, OffsetUnionFind, Strength, Variable};
use crate::anatomy::{Edge, ErrorModel, Extreme, Form, GlyphClass, Joined, NodeId, Noise, Role, Width, edges, widths};
use crate::fit::params::FitParams;
use crate::fit::round::round;
use crate::fit::solve::FittedSeg;
use crate::fit::weights::style as w;
use crate::outline::{Axis, Contour, Outline, hull};

/// The coordinates that are held, for each node of a ring.
pub(super) type FixedCoordinates = Vec<[Option<f64>; 2]>;

pub(super) struct Placer<'a> {
    pub style: &'a Style,
    pub params: &'a FitParams,
    pub source: &'a Outline,
    pub class: GlyphClass,
    pub rings: &'a [Ring],
}

impl Placer<'_> {
    pub fn place(&self, constraints: &mut Constraints) -> Vec<FixedCoordinates> {
        let mut held: Vec<FixedCoordinates> = self.rings.iter().map(|ring| vec![[None; 2]; ring.len()]).collect();
        // Heights come first, since a slanted line's x follows from its y.
        for axis in [Axis::Y, Axis::X] {
            let ties = self.tie(axis, &held, constraints);
            for (number, node) in held.iter_mut().flatten().enumerate() {
                node[axis as usize] = ties.value(number);
            }
        }
        held
    }

    /// A node's number among those of all rings.
    fn number(&self, node: NodeId) -> usize {
        self.rings[..node.contour].iter().map(Ring::len).sum::<usize>() + node.index
    }

    fn next(&self, node: NodeId) -> NodeId {
        NodeId { index: (node.index + 1) % self.rings[node.contour].len(), ..node }
    }

    /// Makes the ties along one axis, from the most important.
    fn tie(&self, axis: Axis, held: &[FixedCoordinates], constraints: &mut Constraints) -> OffsetUnionFind {
        let anatomy = &self.style.anatomy;
        let edges = edges(self.rings, axis, &anatomy.ruler);
        let y = |node: NodeId| {
            held[node.contour][node.index][1].unwrap_or(self.rings[node.contour].seg(node.index).start().y)
        };
        // How far a line of some slant leans between two nodes.
        let lean = |slant: f64, from: NodeId, to: NodeId| slant * (y(to) - y(from));
        let mut variables: Vec<Variable> =
            self.rings.iter().zip(held).flat_map(|(ring, held)| self.variables(ring, held, axis)).collect();
        if let Some(noise) = &anatomy.ruler.noise {
            edges.iter().for_each(|edge| self.narrow(&mut variables, edge, noise));
        }
        let style = &self.params.style;
        if axis == Axis::Y
            && let Some(snap) = style.height_snap
        {
            // A top that misses its height by a hair shows, so the curves beside it must give way.
            for edge in edges.iter().filter(|edge| edge.form != Form::Flat) {
                let is_near = self.height(edge).is_some_and(|y| (y - edge.at.y).abs() <= snap);
                variables[self.number(edge.node)].possible = is_near.then(|| Interval::around(edge.at.y, snap + 1.0));
            }
        }
        let mut ties = OffsetUnionFind::new(variables.into_iter());

        for edge in edges.iter().filter(|edge| edge.form == Form::Flat) {
            let (start, end, is_axis_aligned) = (edge.node, self.next(edge.node), edge.slant == 0.0);
            if is_axis_aligned || constraints.take(ConstraintKind::Width, start.contour, edge.bounds) {
                ties.tie(
                    self.number(start),
                    self.number(end),
                    lean(edge.slant, start, end).round(),
                    if is_axis_aligned { Strength::Absolute } else { Strength::Weak },
                );
            }
        }
        if axis == Axis::Y {
            for edge in edges.iter() {
                if let Some(height) = self.height(edge)
                    && constraints.take(ConstraintKind::Height, edge.node.contour, edge.bounds)
                {
                    ties.pin(self.number(edge.node), height);
                }
            }
        }
        if style.trusts_edges {
            for edge in edges.iter().filter(|edge| edge.form == Form::Flat && edge.slant == 0.0) {
                let (fitted, sides) = (axis.of(edge.at), self.source.contours[edge.node.contour].iter());
                let in_source =
                    sides.map(|side| axis.of(side.start())).find(|at| (at - fitted).abs() < self.params.blur());
                ties.pin(self.number(edge.node), in_source.unwrap_or(fitted).round());
            }
        }
        let mut tie_width = |ties: &mut OffsetUnionFind, width: &Width, kind: ConstraintKind| {
            let Width { from, to, .. } = width;
            let is_evened =
                (from.slant == 0.0 || style.evens_slanted_stems) && (width.role != Role::Bowl || style.evens_bowls);
            if is_evened
                && let Some(standard) = anatomy.standards.find(width, self.class)
                && constraints.take(kind, from.node.contour, from.bounds.union(to.bounds))
            {
                let distance = standard + lean(from.slant, from.node, to.node);
                ties.tie(
                    self.number(from.node),
                    self.number(to.node),
                    distance.round(),
                    if kind == ConstraintKind::Stem { Strength::Strong } else { Strength::Weak },
                );
            }
        };
        let widths = widths(&edges, self.rings, self.params.unit);
        let (stems, others) = widths.split_at(widths.partition_point(|width| width.role == Role::Stem));
        stems.iter().for_each(|stem| tie_width(&mut ties, stem, ConstraintKind::Stem));
        (0..self.rings.len()).for_each(|contour| self.tie_twins(&mut ties, contour, axis));
        others.iter().for_each(|width| tie_width(&mut ties, width, ConstraintKind::Width));
        ties
    }

    /// Keeps the shapes of a ring's twins. One whose ends are held too far apart is stretched evenly, so that it agrees
    /// with its mirror images.
    fn tie_twins(&self, ties: &mut OffsetUnionFind, contour: usize, axis: Axis) {
        let ring = &self.rings[contour];
        let number = |index: usize| self.number(NodeId { contour, index: index % ring.len() });
        let extent = |index: usize| axis.along(ring.seg(index).chord()).round();
        let continues = |index: usize| ring.at(index).is_twin && ring.behind(index).is_twin && ring.is_smooth(index);
        for twin in stretches(ring, continues).into_iter().filter(|twin| ring.at(twin.start).is_twin) {
            let held = ties.distance(number(twin.start), number(twin.end));
            let stretch = held.map_or(0.0, |held| held - twin.clone().map(extent).sum::<f64>());
            let (total, mut passed) = (twin.clone().map(|index| extent(index).abs()).sum::<f64>().max(1.0), 0.0);
            for index in twin {
                let before = (stretch * passed / total).round();
                passed += extent(index).abs();
                let extra = (stretch * passed / total).round() - before;
                ties.tie(number(index), number(index + 1), extent(index) + extra, Strength::Weak);
            }
        }
    }

    /// Keeps the nodes of an edge where the evidence lets it lie, which is nearer than the bound does.
    fn narrow(&self, variables: &mut [Variable], edge: &Edge, noise: &Noise) {
        let error_model = edge.error_model(noise);
        let reach = match error_model {
            ErrorModel::Normal(error) => noise.pooling.reach * error,
            _ => error_model.most(),
        };
        // A height that is likelier than a stray is possible, however far off it lies.
        let height = if edge.axis == Axis::Y { self.height(edge) } else { None };
        let reach = height.map_or(reach, |height| reach.max((height - edge.at.y).abs()));
        let ends = [edge.node, self.next(edge.node)];
        let seg = self.rings[edge.node.contour].seg(edge.node.index);
        for (end, node) in ends.into_iter().enumerate().take(if edge.form == Form::Flat { 2 } else { 1 }) {
            let at = edge.axis.of(edge.at) + edge.slant * seg.chord().y * end as f64;
            let variable = &mut variables[self.number(node)];
            let possible = Interval::around(at, reach);
            let room = Some(variable.room.and(possible)).filter(|room| !room.is_empty()).unwrap_or(possible);
            let shares = if edge.form == Form::Flat { 2.0 } else { 1.0 };
            *variable = Variable {
                at,
                weight: w::EDGE_WEIGHT / (shares * error_model.variance()),
                room,
                possible: (edge.form == Form::Flat).then_some(possible),
            };
        }
    }

    /// The shared height that an edge stands for.
    fn height(&self, edge: &Edge) -> Option<f64> {
        let (heights, ruler) = (&self.style.anatomy.heights, &self.style.anatomy.ruler);
        if let Some(noise) = &ruler.noise {
            return heights.likeliest(edge, noise);
        }
        let is_in_reach = |y: f64| (y - edge.at.y).abs() <= w::MOST_MOVE * ruler.blur;
        if self.params.style.trusts_edges {
            // The heights are the source's own, wherever in its glyph a piece stands.
            let y = Extreme::of(edge, self.source, ruler).source;
            let bounds = hull(self.source.segments());
            // A counter would come to a point if it were drawn out to a short side.
            let is_outer_bowl = edge.form == Form::Round
                && (self.rings[edge.node.contour].seg(edge.node.index).chord().y < 0.0) == edge.faces_up;
            let is_height = edge.form == Form::Flat || is_outer_bowl || y == bounds.y0 || y == bounds.y1;
            return is_height.then(|| y.round());
        }
        let is_near = heights.all.iter().any(|height| height.is_top == edge.faces_up && is_in_reach(height.y));
        is_near.then(|| heights.find(&Extreme::of(edge, self.source, ruler), ruler.blur))?
    }

    /// How far each node may move along `axis` before a sample beside it passes its limit.
    fn variables(&self, ring: &Ring, held: &FixedCoordinates, axis: Axis) -> Vec<Variable> {
        let reach = w::MOST_MOVE * self.params.blur();
        let free = |index: usize| {
            // Where two twins meet, each has its own idea of the place.
            let (before, after) = (ring.behind(index), ring.at(index));
            let line = [after, before].into_iter().find(|piece| piece.seg.constant_axis() == Some(axis));
            let node = if before.is_twin && !after.is_twin { before.seg.end() } else { after.seg.start() };
            let at = axis.of(line.map_or(node, |line| line.source_start()));
            Variable { at, weight: 1e-9, room: Interval::around(at, reach), possible: None }
        };
        let mut variables: Vec<Variable> = (0..ring.len()).map(free).collect();
        for (index, piece) in ring.pieces.iter().enumerate() {
            let is_rigid = piece.is_twin || piece.seg.is_axis_aligned();
            for located in &piece.samples {
                let (sample, end) = (&located.sample, usize::from(located.t > 0.5));
                let (node, home) = ((index + end) % ring.len(), piece.seg.p[3 * end]);
                let away = located.t.min(1.0 - located.t);
                // The share of the node's move that the outline makes at this sample.
                let fading = if piece.seg.is_line() { away } else { away * away * (3.0 - 2.0 * away) };
                let share = if is_rigid { 1.0 } else { 1.0 - fading };
                let normal = normal(&piece.seg, located.t) * share;
                let (bearing, variable) = (axis.along(normal), &mut variables[node]);
                variable.weight += sample.weight * bearing * bearing;
                // By the second axis, nothing else can make room for a twin.
                let least = match is_rigid {
                    true if axis == Axis::X => self.params.style.least_x_bearing,
                    true => w::RIGID_BEARING,
                    false => w::LOOSE_BEARING,
                };
                if bearing.abs() > least {
                    let risen = Vec2::new(0.0, held[node][1].map_or(0.0, |y| y - home.y));
                    let gap = normal.dot(piece.seg.eval(located.t) + risen - sample.at);
                    let limit = w::LIMIT_SHARE * (sample.limit + normal.dot(sample.gate).abs());
                    let [a, b] = [-limit, limit].map(|end| axis.of(home) + (end - gap) / bearing);
                    variable.room = variable.room.and(Interval { low: a.min(b), high: a.max(b) });
                }
            }
        }
        variables
    }
}

/// The ring with its nodes where they are held, on integer units. Curves that this does not touch keep their shape,
/// unless `is_new` says that they have not been rounded yet.
pub(super) fn refit(ring: &Ring, held: &FixedCoordinates, is_new: bool, params: &FitParams) -> Option<Contour> {
    let count = ring.len();
    let place = |node: usize| {
        let (before, after, [x, y]) = (ring.behind(node), ring.at(node), held[node % count]);
        let unheld = if before.is_twin { before.seg.end() } else { after.seg.start() };
        Point::new(x.unwrap_or(unheld.x), y.unwrap_or(unheld.y))
    };
    let is_moved = |node: usize| place(node) != ring.seg(node).start() || place(node) != ring.before(node).end();
    let is_touched = |index: usize| is_moved(index) || is_moved(index + 1);
    let is_loose = |index: usize| {
        let piece = ring.at(index);
        let beside_slanted = |node: usize, line: usize| {
            ring.is_smooth(node) && !ring.seg(line).is_axis_aligned() && (is_touched(line) || ring.at(line).is_twin)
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
        let is_stuck = piece.is_twin || ring.behind(index).is_twin;
        let at = place(index);
        let fixed = Axis::BOTH.map(|axis| held[index][axis as usize].or((is_stuck || !is_free).then(|| axis.of(at))));
        FittedSeg {
            seg: piece.seg.with_ends(at, place(index + 1)),
            smooth: piece.smooth,
            is_rigid: !is_loose(index),
            fixed,
        }
    };
    let links: Vec<FittedSeg> = (0..count).map(link).collect();
    if links.iter().all(|link| link.is_rigid && link.fixed.iter().all(Option::is_some)) {
        return Some(links.iter().map(|link| link.seg).collect());
    }
    with_chain(&links, true, &ring.pieces, params, |chain| {
        chain.polish(1, w::STEPS);
        round(chain, 1.0);
        chain.segments()
    })
}
