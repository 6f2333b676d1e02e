//! What the masters together say about each node and segment of a contour.

use kurbo::{Point, Vec2};

use super::Family;
use crate::fit::evidence::{Joint, against, joint, level};
use crate::fit::weights::drawn;
use crate::fit::weights::joint::SURE;
use crate::fit::weights::masters as w;
use crate::outline::{Seg, is_smooth, unit};

/// One segment in each master.
pub(super) type Stack = Vec<Seg>;

/// One way in which two fitted segments may meet at a node.
pub(super) struct Knot {
    pub node: usize,
    /// In each master, the direction if the join is smooth there.
    pub directions: Vec<Option<Vec2>>,
    pub cost: f64,
    /// Whether it is the join that the source has, at which the source can be copied.
    pub is_own: bool,
    /// Whether only lines may end here.
    pub is_unlikely: bool,
}

/// The start of a source segment.
pub(super) struct Node {
    /// Where it is written in each master.
    pub places: Vec<Point>,
    /// The cost of drawing a segment across it. It is infinite at a sure corner.
    pub toll: f64,
    /// Whether the default master has a smooth extremum here.
    pub is_extremum: bool,
}

pub(super) struct Evidence {
    pub nodes: Vec<Node>,
    /// In the order of their nodes.
    pub knots: Vec<Knot>,
    /// For each source segment, how likely it is a line of the design and no facet of a curve, from 0 to 1.
    pub straightness: Vec<f64>,
}

pub(super) fn mean_length(stack: &Stack) -> f64 {
    stack.iter().map(Seg::length).sum::<f64>() / stack.len() as f64
}

/// The log-odds of a corner, or `None` if every master draws the join smooth.
fn odds(before: &Stack, after: &Stack, family: &Family) -> Option<f64> {
    let turning = |(a, b): (&Seg, &Seg)| match joint(a, b, family.scale) {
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
            let axis = level(slope);
            let is_outermost = axis.cross(u) * axis.cross(v) <= 0.0;
            if is_outermost && axis.cross(slope).abs() < w::NEARLY_LEVEL { axis } else { slope }
        }
    }
}

fn is_level(direction: Option<Vec2>) -> bool {
    direction.is_some_and(|v| v.x == 0.0 || v.y == 0.0)
}

impl Evidence {
    pub fn new(source: &[Stack], family: &Family) -> Self {
        let count = source.len();
        let before = |node: usize| &source[(node + count - 1) % count];
        let odds: Vec<Option<f64>> = (0..count).map(|node| odds(before(node), &source[node], family)).collect();
        let straightness = |index: usize| {
            let ends = [(index, before(index)), ((index + 1) % count, &source[(index + 1) % count])];
            let facets =
                ends.iter().filter(|(node, other)| other[0].is_line() && odds[*node].is_none_or(|odds| odds < 0.0));
            let neighbour = facets.map(|(_, other)| mean_length(other)).fold(1e-9, f64::max);
            let belief = drawn::LINE_RATIO.at(mean_length(&source[index]) / neighbour);
            let is_edge = source[index].iter().all(Seg::is_level);
            if source[index].iter().all(|seg| seg.is_line() || seg.is_straight_curve()) {
                belief.max(f64::from(is_edge))
            } else {
                0.0
            }
        };
        let mut found = Self { nodes: vec![], knots: vec![], straightness: (0..count).map(straightness).collect() };
        (0..count).for_each(|node| found.add(node, [before(node), &source[node]], odds[node], family));
        found
    }

    fn add(&mut self, node: usize, [before, after]: [&Stack; 2], odds: Option<f64>, family: &Family) {
        let exact: Vec<Point> = after.iter().map(Seg::start).collect();
        let rounded = family.rounded(&exact);
        let moves: Vec<Vec2> = rounded.iter().zip(&exact).map(|(&to, &from)| to - from).collect();
        let is_whole = family.space.longest(&moves) <= w::NODE_REACH * family.scale.tolerance;
        let fraction = if is_whole { 0.0 } else { w::FRACTIONAL_NODE };
        let each = |direction: &dyn Fn(&Seg, &Seg) -> Option<Vec2>| -> Vec<Option<Vec2>> {
            before.iter().zip(after).map(|(a, b)| direction(a, b).filter(|_| !a.is_point() && !b.is_point())).collect()
        };
        let drawn_smooth = each(&|a, b| match joint(a, b, family.scale) {
            Joint::Smooth(direction) => Some(direction),
            Joint::Turning(_) => None,
        });
        let mut is_extremum = is_level(drawn_smooth[0]);
        let mut own = Knot { node, directions: drawn_smooth, cost: fraction, is_own: true, is_unlikely: false };
        let toll = odds.map_or(0.0, |odds| drawn::MISSED_CORNER * (against(odds) - drawn::NEGLIGIBLE_ODDS).max(0.0));
        let is_sure = odds.is_some_and(|odds| odds >= SURE);
        if let Some(odds) = odds.filter(|_| !is_sure) {
            let is_kink = |(a, b): &(&Seg, &Seg)| {
                a.direction(1.0).dot(b.direction(0.0)) > w::KINK_COSINE && !is_smooth(a.arriving(), b.leaving())
            };
            let kinks = before.iter().zip(after).filter(is_kink).count() as f64 / before.len() as f64;
            own.cost += (drawn::CORNER * against(-odds)).min(drawn::DEAREST_CORNER) + drawn::KINK * kinks;
            own.is_unlikely = odds < drawn::UNLIKELY_CORNER && before[0].is_line() && after[0].is_line();

            let mut smooth = vec![each(&|a, b| Some(slope(a, b)))];
            is_extremum = is_level(smooth[0][0]);
            let count = self.straightness.len();
            if before[0].is_line() && after[0].is_line() {
                smooth.extend(
                    (self.straightness[(node + count - 1) % count] > 0.0).then(|| each(&|a, _| Some(a.direction(1.0)))),
                );
                smooth.extend((self.straightness[node] > 0.0).then(|| each(&|_, b| Some(b.direction(0.0)))));
            }
            smooth.dedup();
            self.knots.extend(smooth.into_iter().map(|directions| Knot {
                cost: fraction + toll + if is_level(directions[0]) { 0.0 } else { w::OFF_EXTREMUM },
                directions,
                is_own: false,
                is_unlikely: false,
                node,
            }));
        }
        self.knots.push(own);
        let places = if is_whole { rounded } else { exact };
        self.nodes.push(Node { places, toll: if is_sure { f64::INFINITY } else { toll }, is_extremum });
    }
}
