//! What the masters together say about each node and segment of a contour.

use kurbo::{Point, Vec2};

use super::set::{MasterSegs, MasterSet};
use crate::fit::evidence::{Joint, corner_cost, joint, missed_corner};
use crate::fit::weights::joint::{KINK, LINE_RATIO, SURE, UNLIKELY_CORNER};
use crate::fit::weights::masters as w;
use crate::outline::{Seg, is_axis_aligned, is_smooth, nearest_axis, previous, unit};

/// One way in which two fitted segments may meet at a node.
pub(super) struct SharedKnot {
    pub node: usize,
    /// In each master, the direction if the join is smooth there.
    pub directions: Vec<Option<Vec2>>,
    pub cost: f64,
    /// Whether it is the join that the source has, at which the source can be copied.
    pub is_source_join: bool,
    /// Whether only lines may end here.
    pub is_unlikely: bool,
}

/// The start of a source segment.
pub(super) struct SharedNode {
    /// Where it is written in each master.
    pub places: Vec<Point>,
    /// The cost of drawing a segment across it. It is infinite at a sure corner.
    pub penalty: f64,
    /// Whether the default master has a smooth extremum here.
    pub is_extremum: bool,
    /// Whether a fitted segment may end here.
    pub is_stop: bool,
}

pub(super) struct SharedEvidence {
    pub nodes: Vec<SharedNode>,
    /// In the order of their nodes.
    pub knots: Vec<SharedKnot>,
    /// For each source segment, how likely it is a line of the design and no facet of a curve, from 0 to 1.
    pub straightness: Vec<f64>,
}

pub(super) fn mean_length(master_segs: &MasterSegs) -> f64 {
    master_segs.iter().map(Seg::length).sum::<f64>() / master_segs.len() as f64
}

/// The log-odds of a corner, or `None` if every master draws the join smooth.
fn odds(before: &MasterSegs, after: &MasterSegs, masters: &MasterSet) -> Option<f64> {
    let turning = |(a, b): (&Seg, &Seg)| match joint(a, b, masters.params.cell) {
        Joint::Turning(odds) if !a.is_point() && !b.is_point() => Some(odds),
        _ => None,
    };
    let odds: Vec<f64> = before.iter().zip(after).filter_map(turning).collect();
    let (mean, most) = (odds.iter().sum::<f64>() / odds.len() as f64, odds.iter().copied().reduce(f64::max)?);
    // One master that is sure of a corner outweighs those in which it has flattened out.
    Some(if most >= SURE { most } else { mean })
}

/// The direction of a smooth curve through a node.
fn slope(a: &Seg, b: &Seg) -> Vec2 {
    let (u, v) = (a.direction(1.0), b.direction(0.0));
    match (a.is_line(), b.is_line()) {
        (true, false) => u,
        (false, true) => v,
        (false, false) => unit(a.arriving() + b.leaving()),
        (true, true) => {
            let slope = unit(u * b.length() + v * a.length());
            let axis = nearest_axis(slope);
            let is_outermost = axis.cross(u) * axis.cross(v) <= 0.0;
            if is_outermost && axis.cross(slope).abs() < w::NEARLY_AXIS_ALIGNED { axis } else { slope }
        }
    }
}

impl SharedEvidence {
    pub fn new(source: &[MasterSegs], masters: &MasterSet) -> Self {
        let count = source.len();
        let before = |node: usize| &source[previous(node, count)];
        let odds: Vec<Option<f64>> = (0..count).map(|node| odds(before(node), &source[node], masters)).collect();
        let straightness = |index: usize| {
            let (current, next) = (&source[index], (index + 1) % count);
            if current.iter().all(Seg::is_axis_aligned) {
                return 1.0;
            }
            if !current.iter().all(|seg| seg.is_line() || seg.is_straight_curve()) {
                return 0.0;
            }
            // A line of the design is much longer than the facets beside it.
            let facet = |other: &MasterSegs, node: usize| {
                if other[0].is_line() && odds[node].is_none_or(|odds| odds < 0.0) { mean_length(other) } else { 0.0 }
            };
            LINE_RATIO.at(mean_length(current) / facet(before(index), index).max(facet(&source[next], next)).max(1e-9))
        };
        let mut found = Self { nodes: vec![], knots: vec![], straightness: (0..count).map(straightness).collect() };
        (0..count).for_each(|node| found.add(node, [before(node), &source[node]], odds[node], masters));
        found
    }

    fn add(&mut self, node: usize, [before, after]: [&MasterSegs; 2], odds: Option<f64>, masters: &MasterSet) {
        let exact: Vec<Point> = after.iter().map(Seg::start).collect();
        let rounded = masters.rounded(&exact);
        let moves: Vec<Vec2> = rounded.iter().zip(&exact).map(|(&to, &from)| to - from).collect();
        let is_roundable = masters.space.longest(&moves) <= w::NODE_REACH * masters.params.tolerance;
        let fraction = if is_roundable { 0.0 } else { w::FRACTIONAL_NODE };
        let each = |direction: &dyn Fn(&Seg, &Seg) -> Option<Vec2>| -> Vec<Option<Vec2>> {
            before
                .iter()
                .zip(after)
                .map(|(a, b)| if !a.is_point() && !b.is_point() { direction(a, b) } else { None })
                .collect()
        };
        let drawn_smooth = each(&|a, b| match joint(a, b, masters.params.cell) {
            Joint::Smooth(direction) => Some(direction),
            Joint::Turning(_) => None,
        });
        let mut is_extremum = drawn_smooth[0].is_some_and(is_axis_aligned);
        let mut as_drawn =
            SharedKnot { node, directions: drawn_smooth, cost: fraction, is_source_join: true, is_unlikely: false };
        let penalty = odds.map_or(0.0, missed_corner);
        let is_sure = odds.is_some_and(|odds| odds >= SURE);
        if let Some(odds) = odds
            && !is_sure
        {
            let is_kink = |(a, b): &(&Seg, &Seg)| {
                a.direction(1.0).dot(b.direction(0.0)) > w::KINK_COSINE && !is_smooth(a.arriving(), b.leaving())
            };
            let kinks = before.iter().zip(after).filter(is_kink).count() as f64 / before.len() as f64;
            as_drawn.cost += corner_cost(odds) + KINK * kinks;
            as_drawn.is_unlikely = odds < UNLIKELY_CORNER && before[0].is_line() && after[0].is_line();

            let mut smooth = vec![each(&|a, b| Some(slope(a, b)))];
            is_extremum = smooth[0][0].is_some_and(is_axis_aligned);
            // Beside a line of the design, a curve may leave along that line.
            let is_vertex = before[0].is_line() && after[0].is_line();
            if is_vertex && self.straightness[previous(node, self.straightness.len())] > 0.0 {
                smooth.push(each(&|a, _| Some(a.direction(1.0))));
            }
            if is_vertex && self.straightness[node] > 0.0 {
                smooth.push(each(&|_, b| Some(b.direction(0.0))));
            }
            smooth.dedup();
            self.knots.extend(smooth.into_iter().map(|directions| SharedKnot {
                cost: fraction
                    + penalty
                    + if directions[0].is_some_and(is_axis_aligned) { 0.0 } else { w::OFF_EXTREMUM },
                directions,
                is_source_join: false,
                is_unlikely: false,
                node,
            }));
        }
        self.knots.push(as_drawn);
        let places = if is_roundable { rounded } else { exact };
        let penalty = if is_sure { f64::INFINITY } else { penalty };
        self.nodes.push(SharedNode { places, penalty, is_extremum, is_stop: true });
    }

    /// Leaves the nodes between `stops` only the knot at which the source can be copied. The turns of such short
    /// facets are mostly rounding, so a stop among them takes its direction from the stops beside it.
    pub fn thin(&mut self, stops: &[usize], source: &[MasterSegs]) {
        let count = self.nodes.len();
        for (node, shared_node) in
            self.nodes.iter_mut().enumerate().filter(|(node, _)| stops.binary_search(node).is_err())
        {
            shared_node.is_extremum &= !source[node][0].is_line();
            (shared_node.is_stop, shared_node.penalty) = (false, 0.0);
        }
        let mut smooth = vec![];
        for (index, &node) in stops.iter().enumerate() {
            let is_vertex = source[previous(node, count)][0].is_line() && source[node][0].is_line();
            let is_thinned =
                [previous(node, count), (node + 1) % count].iter().any(|&beside| !self.nodes[beside].is_stop);
            if !is_vertex || !is_thinned || self.nodes[node].penalty.is_infinite() {
                continue;
            }
            let around = [stops[previous(index, stops.len())], node, stops[(index + 1) % stops.len()]];
            let direction = |master: usize| {
                let [a, b, c] = around.map(|stop| source[stop][master].start());
                (a != b && b != c).then(|| slope(&Seg::line(a, b), &Seg::line(b, c)))
            };
            let directions: Vec<Option<Vec2>> = (0..source[node].len()).map(direction).collect();
            let is_extremum = directions[0].is_some_and(is_axis_aligned);
            (self.nodes[node].penalty, self.nodes[node].is_extremum) = (0.0, is_extremum);
            let cost = if is_extremum { 0.0 } else { w::OFF_EXTREMUM };
            smooth.push(SharedKnot { node, directions, cost, is_source_join: false, is_unlikely: false });
        }
        let is_replaced = |node: usize| smooth.binary_search_by_key(&node, |knot| knot.node).is_ok();
        self.knots.retain(|knot| knot.is_source_join || (self.nodes[knot.node].is_stop && !is_replaced(knot.node)));
        self.knots.extend(smooth);
        self.knots.sort_by_key(|knot| knot.node);
    }
}
