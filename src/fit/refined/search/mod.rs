//! Chooses a run's segments: the cheapest path through its knots.
//!
//! Each knot keeps its best arrival by a curve, whose direction can still give, and its best rigid one.
//! A curve that leaves a smooth knot takes the arrival's direction and stiffness as its prior, so the cost
//! of a smooth join is shared as a joint fit would share it.

mod curves;
mod lines;

use kurbo::Vec2;

use super::evidence::{Evidence, Join, Knot, RIGID};
use super::kernel::{LANES, Probe};
use super::run::{Run, faults};
use crate::fit::Scale;
use crate::outline::{Kind, Seg, is_smooth};

/// The bulge, as a share of the tolerance, that polishing can take back.
const MENDABLE_BULGE: f64 = 0.32;

/// The cost of a curve that bulges past its ends.
pub(super) const MISSED_EXTREMUM: f64 = 8.0;
/// A segment spans this many samples at most, which keeps the time linear.
const LONGEST_SPAN: usize = 400;

/// A chosen segment, between two knots.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub knots: (usize, usize),
    /// `None` where the source is copied.
    pub seg: Option<Seg>,
}

#[derive(Clone, Copy)]
struct Arrival {
    cost: f64,
    edge: Edge,
    /// Which arrival at the edge's start it continues.
    from: usize,
    /// From the last control point to the knot.
    handle: Vec2,
    stiffness: f64,
}

const FIRM: usize = 0;
const CURVED: usize = 1;
const NONE: Arrival = Arrival {
    cost: f64::INFINITY,
    edge: Edge { knots: (0, 0), seg: None },
    from: 0,
    handle: Vec2::ZERO,
    stiffness: RIGID,
};

/// A knot from which curves are still tried.
#[derive(Clone, Copy)]
struct Open {
    knot: usize,
    arrival: usize,
    /// The error of its last curve: a longer one will hardly have less.
    error: f64,
    hopeless: bool,
}

struct Search<'a> {
    run: &'a Run,
    scale: &'a Scale,
    evidence: &'a Evidence,
    banned: &'a [(usize, usize)],
    probes: Vec<Probe>,
    /// The number of probes before each sample.
    ranks: Vec<usize>,
    /// The sums of the samples' swallow, bend, tilt and flatten tolls.
    tolls: Vec<[f64; 4]>,
    arrivals: Vec<[Arrival; 2]>,
    open: Vec<Open>,
    queue: Vec<(f64, usize)>,
    scratch: Vec<[f32; LANES]>,
}

/// The cheapest edges that are not `banned`.
pub(super) fn search(run: &Run, evidence: &Evidence, scale: &Scale, banned: &[(usize, usize)]) -> Option<Vec<Edge>> {
    let (knots, mut sums) = (&evidence.knots, [0.0; 4]);
    let tolls = evidence.samples.iter().map(|sample| {
        let next = [sums[0] + sample.swallow, sums[1] + sample.bend, sums[2] + sample.tilt, sums[3] + sample.flatten];
        std::mem::replace(&mut sums, next)
    });
    let (probes, arrivals) =
        (evidence.samples.iter().filter(|s| !s.minor).map(Probe::from).collect(), vec![[NONE; 2]; knots.len()]);
    let ranks = evidence
        .samples
        .iter()
        .scan(0, |rank, s| Some(std::mem::replace(rank, *rank + usize::from(!s.minor))))
        .collect();
    let mut search = Search {
        run,
        scale,
        evidence,
        banned,
        probes,
        ranks,
        tolls: tolls.collect(),
        arrivals,
        open: vec![],
        queue: vec![],
        scratch: vec![],
    };
    let (first, last) = (knots[0], knots.len() - 1);
    let stiffness = if first.join == Join::Corner { first.stiffness } else { RIGID };
    search.arrivals[0][FIRM] = Arrival { cost: 0.0, handle: first.leave * scale.cell.max(10.0), stiffness, ..NONE };
    search.open.push(Open { knot: 0, arrival: FIRM, error: 0.0, hopeless: false });
    // Many runs are one segment, and knowing its cost prunes the rest.
    if run.ends.is_some() && last > 1 && evidence.samples.len() < 48 {
        search.lines_to(last, 0..1, f64::INFINITY);
        search.curves_to(last, f64::INFINITY);
        search.open[0] = Open { knot: 0, arrival: FIRM, error: 0.0, hopeless: false };
    }
    let mut opened = 1;
    for to in 1..=last {
        // Whatever arrives here needs at least one more point.
        let ceiling = search.best(last).0 - if to < last { 1.0 + knots[to].cost } else { 0.0 };
        if ceiling <= 1.0 || knots[to].idle {
            continue;
        }
        while knots[opened].sample < knots[to].sample {
            search.open_at(opened);
            opened += 1;
        }
        search.lines_to(to, 0..opened, ceiling);
        search.copy_to(to, opened);
        if !knots[to].spare {
            search.curves_to(to, ceiling);
        }
    }
    let (mut edges, mut knot, (cost, mut which)) = (vec![], last, search.best(last));
    while knot > 0 && cost.is_finite() {
        let arrival = search.arrivals[knot][which];
        edges.push(arrival.edge);
        (knot, which) = (arrival.edge.knots.0, arrival.from);
    }
    edges.reverse();
    cost.is_finite().then_some(edges)
}

/// Whether a curve bulges past its ends by more than polishing can take back.
pub(super) fn misses_extremum(seg: &Seg, scale: &Scale) -> bool {
    seg.bulge() > MENDABLE_BULGE * scale.tolerance
}

/// The squared angle between two directions, near enough.
fn squared_angle(u: Vec2, v: Vec2) -> f64 {
    (2.0 - 2.0 * u.dot(v) / (u.hypot2() * v.hypot2()).sqrt().max(1e-12)).max(0.0)
}

impl Search<'_> {
    fn best(&self, knot: usize) -> (f64, usize) {
        let [firm, curved] = &self.arrivals[knot];
        if firm.cost <= curved.cost { (firm.cost, FIRM) } else { (curved.cost, CURVED) }
    }

    fn toll(&self, from: &Knot, to: &Knot, kind: Option<usize>) -> f64 {
        let swallowed = self.tolls[to.sample][0] - self.tolls[from.sample + 1][0];
        swallowed + kind.map_or(0.0, |k| self.tolls[to.sample][k] - self.tolls[from.sample][k])
    }

    fn open_at(&mut self, knot: usize) {
        let (cost, best) = self.best(knot);
        if self.evidence.knots[knot].spare && self.evidence.knots[knot].join == Join::Corner {
            return;
        }
        let both = self.evidence.knots[knot].join == Join::Smooth;
        for arrival in [FIRM, CURVED] {
            if cost.is_finite() && (arrival == best || (both && self.arrivals[knot][arrival].cost < cost + 2.0)) {
                self.open.push(Open { knot, arrival, error: 0.0, hopeless: false });
            }
        }
    }

    /// The cheapest way to leave a knot along `handle`, which cannot turn: the cost so far, and the arrival.
    fn leave(&self, index: usize, handle: Vec2) -> (f64, usize) {
        let knot = &self.evidence.knots[index];
        let cost = |which: usize| {
            let arrival = &self.arrivals[index][which];
            if arrival.cost.is_infinite() {
                return arrival.cost;
            }
            let squared = squared_angle(arrival.handle, handle);
            let join = match knot.join {
                Join::Corner if index == 0 || (knot.cost < 1.0 && squared < 0.0025) => 0.0,
                // Full price up to 28°, and nothing from 45°, or beside a facet from 75°.
                Join::Corner => {
                    let is_facet =
                        arrival.handle.hypot2().min(handle.hypot2()) < self.evidence.facet * self.evidence.facet;
                    let sharp = if is_facet { 1.5 } else { 0.586 };
                    knot.kink * ((sharp - squared) / (sharp - 0.234)).clamp(0.0, 1.0)
                }
                Join::Smooth if which == CURVED && squared < 0.1 => arrival.stiffness * squared,
                _ if self.continues(knot, arrival.handle, handle) => 0.0,
                _ => f64::INFINITY,
            };
            arrival.cost + join
        };
        let (firm, curved) = (cost(FIRM), cost(CURVED));
        if firm <= curved { (firm, FIRM) } else { (curved, CURVED) }
    }

    /// Whether two fixed directions may meet at a smooth knot: if they agree, or one is the source's own
    /// and the join is as smooth as the source's.
    fn continues(&self, knot: &Knot, u: Vec2, v: Vec2) -> bool {
        let (source, count) = (&self.run.source, self.run.source.len());
        let own = |node: usize| {
            let (a, b) = (&source[(node + count - 1) % count], &source[node % count]);
            let end = self.run.ends.is_some() && node.is_multiple_of(count);
            (end && (u == a.arriving() || v == b.leaving()))
                || (!(a.is_line() && b.is_line()) && (u == a.arriving() || v == b.leaving()) && is_smooth(u, v))
        };
        squared_angle(u, v) < 0.001 || knot.node.is_some_and(own)
    }

    /// Records an arrival that cannot turn, if it is the best so far.
    fn arrive_firmly(&mut self, edge: Edge, (cost, from): (f64, usize), handle: Vec2) {
        let (index, knot) = (edge.knots.1, &self.evidence.knots[edge.knots.1]);
        let fixed = knot.join == Join::Level || (knot.join == Join::Smooth && index + 1 == self.arrivals.len());
        let turning = match knot.join {
            _ if fixed => {
                if self.continues(knot, handle, knot.arrive * self.scale.cell.max(10.0)) {
                    0.0
                } else {
                    f64::INFINITY
                }
            }
            Join::Smooth => knot.stiffness * squared_angle(handle, knot.arrive),
            _ => 0.0,
        };
        let cost = cost + turning + knot.cost;
        if cost < self.arrivals[index][FIRM].cost {
            self.arrivals[index][FIRM] = Arrival { cost, edge, from, handle, stiffness: RIGID };
        }
    }

    /// Copies the source segment that ends at a knot. This edge always exists, so a path does.
    fn copy_to(&mut self, to: usize, opened: usize) {
        let (knots, count) = (&self.evidence.knots, self.run.source.len());
        let Some(index) = knots[to].node.map(|node| (node + count - 1) % count) else { return };
        let seg = self.run.source[index];
        // A line of the source is an ordinary edge too, and a quadratic is better refitted.
        if seg.is_line() && self.arrivals[to][FIRM].cost.is_finite() {
            return;
        }
        let cost = seg.points() as f64 + faults(&seg, self.scale) + [4.0, 1.0, 0.0][seg.kind as usize];
        let nodes = (0..opened).rev().filter_map(|from| Some((from, knots[from].node?)));
        for (from, _) in nodes.take_while(|&(_, node)| node == index) {
            let (before, arrival) = self.leave(from, seg.leaving());
            let banned = if seg.kind != Kind::Line && self.banned.contains(&(from, to)) { 20.0 } else { 0.0 };
            self.arrive_firmly(
                Edge { knots: (from, to), seg: None },
                (before + cost + banned, arrival),
                seg.arriving(),
            );
        }
    }
}
