//! Chooses a run's segments: the cheapest path through its knots.
//!
//! Each knot keeps its best arrival by a curve, whose direction can still give, and its best rigid one.
//! A curve that leaves a smooth knot takes the arrival's direction and stiffness as its prior, so the cost
//! of a smooth join is shared as a joint fit would share it.

use kurbo::Vec2;

use super::evidence::{Evidence, Join, Knot, RIGID, Sample};
use super::kernel::{self, LANES, Probe, Start};
use super::run::{Run, faults};
use crate::fit::{Scale, tune};
use crate::outline::{Kind, Seg, foot, is_smooth, overhang, unit};

/// The cost of a curve that bulges past its ends.
pub(super) const MISSED_EXTREMUM: f64 = 8.0;
/// A segment spans this many samples at most, which keeps the time linear.
const LONGEST_SPAN: usize = 400;
/// The most starts that are tried for the curves to one knot.
const MOST_STARTS: usize = 4 * LANES;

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
const NONE: Arrival =
    Arrival { cost: f64::INFINITY, edge: Edge { knots: (0, 0), seg: None }, from: 0, handle: Vec2::ZERO, stiffness: RIGID };

/// A knot from which curves are still tried.
#[derive(Clone, Copy)]
struct Open {
    knot: usize,
    arrival: usize,
    /// The error of its last curve: a longer one will hardly have less.
    error: f64,
    failures: u8,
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
    let (probes, arrivals) = (evidence.samples.iter().filter(|s| !s.minor).map(Probe::from).collect(), vec![[NONE; 2]; knots.len()]);
    let ranks = evidence.samples.iter().scan(0, |rank, s| Some(std::mem::replace(rank, *rank + usize::from(!s.minor)))).collect();
    let mut search =
        Search { run, scale, evidence, banned, probes, ranks, tolls: tolls.collect(), arrivals, open: vec![], queue: vec![], scratch: vec![] };
    let (first, last) = (knots[0], knots.len() - 1);
    let stiffness = if first.join == Join::Corner { first.stiffness } else { RIGID };
    search.arrivals[0][FIRM] = Arrival { cost: 0.0, handle: first.leave * scale.cell.max(10.0), stiffness, ..NONE };
    search.open.push(Open { knot: 0, arrival: FIRM, error: 0.0, failures: 0 });
    // Many runs are one segment, and knowing its cost prunes the rest.
    if run.ends.is_some() && last > 1 && evidence.samples.len() < 48 {
        search.lines_to(last, 0..1, f64::INFINITY);
        search.curves_to(last, f64::INFINITY);
        search.open[0] = Open { knot: 0, arrival: FIRM, error: 0.0, failures: 0 };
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
    seg.bulge() > tune!("BULGE", 0.32) * scale.tolerance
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
                self.open.push(Open { knot, arrival, error: 0.0, failures: 0 });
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
                    let is_facet = arrival.handle.hypot2().min(handle.hypot2()) < self.evidence.facet * self.evidence.facet;
                    let sharp = if is_facet { tune!("PSHARP", 1.5) } else { 0.586 };
                    knot.kink * ((sharp - squared) / (sharp - 0.234)).clamp(0.0, 1.0)
                }
                _ if which == CURVED && knot.join == Join::Smooth => if squared < 0.1 { arrival.stiffness * squared } else { f64::INFINITY },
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
            let end = self.run.ends.is_some() && node % count == 0;
            (end && (u == a.arriving() || v == b.leaving()))
                || (!(a.is_line() && b.is_line()) && (u == a.arriving() || v == b.leaving()) && is_smooth(u, v))
        };
        squared_angle(u, v) < tune!("AGREE", 0.00001) || knot.node.is_some_and(own)
    }

    /// Records an arrival that cannot turn, if it is the best so far.
    fn arrive_firmly(&mut self, edge: Edge, (cost, from): (f64, usize), handle: Vec2) {
        let (index, knot) = (edge.knots.1, &self.evidence.knots[edge.knots.1]);
        let fixed = knot.join == Join::Level || (knot.join == Join::Smooth && index + 1 == self.arrivals.len());
        let turning = match knot.join {
            _ if fixed => if self.continues(knot, handle, knot.arrive * self.scale.cell.max(10.0)) { 0.0 } else { f64::INFINITY },
            Join::Smooth => knot.stiffness * squared_angle(handle, knot.arrive),
            _ => 0.0,
        };
        let cost = cost + turning + knot.cost;
        if cost < self.arrivals[index][FIRM].cost {
            self.arrivals[index][FIRM] = Arrival { cost, edge, from, handle, stiffness: RIGID };
        }
    }

    /// A line's weighted squared error, and its samples' largest distance as a share of their limits. A
    /// slanted line may shift at each inner knot, at the price of that knot's sample.
    fn line_error(&self, from: usize, to: usize, is_level: bool) -> (f64, f64) {
        let (knots, samples) = (&self.evidence.knots, &self.evidence.samples);
        let (start, end) = (&knots[from], &knots[to]);
        let (inner, chord) = (&samples[start.sample + 1..end.sample], end.at - start.at);
        if inner.is_empty() {
            return (0.0, 0.0);
        }
        let (along, per_length) = (unit(chord), 1.0 / chord.length());
        let pinned = |knot: usize| is_level || (self.run.ends.is_some() && (knot == 0 || knot + 1 == knots.len()));
        let [first, last] = [from, to].map(|knot| if pinned(knot) { 1e9 } else { tune!("GIVE", 1.3) * samples[knots[knot].sample].weight });
        let (mut matrix, mut right, mut error) = ([first, 0.0, last], [0.0; 2], 0.0);
        for sample in inner {
            let (t, residual) = (along.dot(sample.aim - start.at) * per_length, along.cross(sample.aim - start.at));
            if residual.abs() > 2.5 * self.scale.tolerance {
                return (0.0, f64::INFINITY);
            }
            let (a, b) = (sample.weight * (1.0 - t), sample.weight * t);
            matrix = [matrix[0] + a * (1.0 - t), matrix[1] + a * t, matrix[2] + b * t];
            right = [right[0] + a * residual, right[1] + b * residual];
            error += sample.weight * residual * residual;
        }
        let det = matrix[0] * matrix[2] - matrix[1] * matrix[1];
        let shifts = [right[0] * matrix[2] - right[1] * matrix[1], right[1] * matrix[0] - right[0] * matrix[1]].map(|v| v / det);
        let (a, b) = (start.at + along.turn_90() * shifts[0], end.at + along.turn_90() * shifts[1]);
        let share = |sample: &Sample| foot(sample.at, a, b).distance_squared(sample.at) / (sample.search_limit + along.cross(sample.gate).abs() + 1e-6).powi(2);
        let moved = shifts[0].abs().max(shifts[1].abs()) / (tune!("SHIFT", 0.8) * self.scale.tolerance);
        (error - shifts[0] * right[0] - shifts[1] * right[1], inner.iter().map(share).fold(0.0, f64::max).sqrt().max(moved))
    }

    fn lines_to(&mut self, to: usize, starts: std::ops::Range<usize>, ceiling: f64) {
        let (end, samples) = (&self.evidence.knots[to], &self.evidence.samples);
        let mut failures = 0;
        for from in starts.rev() {
            let start = &self.evidence.knots[from];
            let (chord, inner) = (end.at - start.at, &samples[start.sample + 1..end.sample]);
            if failures > 1 || inner.len() > LONGEST_SPAN {
                break;
            }
            // The middle sample alone tells most spans that are not straight, and so ends the search.
            let off = inner.get(inner.len() / 2).map_or(0.0, |sample| chord.cross(sample.at - start.at).powi(2) / chord.hypot2().max(1e-12));
            let reach = tune!("LOFF", 1.5) * self.scale.tolerance;
            failures = if off > reach * reach { failures + 1 } else { 0 };
            let is_level = chord.x == 0.0 || chord.y == 0.0;
            if failures > 0 || chord == Vec2::ZERO || (!is_level && (start.join == Join::Level || end.join == Join::Level)) {
                continue;
            }
            let smooth_ends = f64::from(u8::from(start.join != Join::Corner) + u8::from(end.join != Join::Corner));
            let flattened = (self.tolls[end.sample][3] - self.tolls[start.sample][3]).min(tune!("FLM", 1.5)) * smooth_ends;
            let (own, bar) = (1.0 + flattened + self.toll(start, end, (!is_level).then_some(2)), ceiling.min(self.arrivals[to][FIRM].cost - end.cost));
            if self.best(from).0 + own >= bar || self.banned.contains(&(from, to)) {
                continue;
            }
            let (before, arrival) = self.leave(from, chord);
            if before + own < bar
                && let (error, ..=1.0) = self.line_error(from, to, is_level)
            {
                self.arrive_firmly(Edge { knots: (from, to), seg: Some(Seg::line(start.at, end.at)) }, (before + own + error, arrival), chord);
            }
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
            self.arrive_firmly(Edge { knots: (from, to), seg: None }, (before + cost + banned, arrival), seg.arriving());
        }
    }

    fn curves_to(&mut self, to: usize, ceiling: f64) {
        let (knots, end) = (&self.evidence.knots, &self.evidence.knots[to]);
        self.open.retain(|open| open.failures < tune!("NFAIL", 2.0) as u8 && end.sample - knots[open.knot].sample <= LONGEST_SPAN);
        let mut queue = std::mem::take(&mut self.queue);
        queue.clear();
        let ceiling = ceiling.min(self.arrivals[to][FIRM].cost - end.cost + tune!("FSL", 4.0));
        for (index, open) in self.open.iter().enumerate() {
            let start = &knots[open.knot];
            let least = self.arrivals[open.knot][open.arrival].cost + self.evidence.cubic + self.toll(start, end, Some(1)) + tune!("ERRLB", 0.6) * open.error;
            let chord = end.at - start.at;
            // Both ends must point along the chord, roughly.
            let forwards = |direction: Vec2| direction.dot(chord) > 0.0;
            if least < ceiling && forwards(start.leave) && forwards(end.arrive) && !self.banned.contains(&(open.knot, to)) {
                queue.push((least, index));
            }
        }
        queue.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        if queue.len() > MOST_STARTS {
            // Spread the starts out, as the cheapest are the likeliest to be out of reach.
            let (stride, mut position) = (queue.len().div_ceil(MOST_STARTS - LANES), 0);
            queue.retain(|_| (position += 1, position <= LANES || position % stride == 0).1);
        }
        for batch in queue.chunks(LANES) {
            if batch[0].0 + end.cost >= self.arrivals[to][CURVED].cost {
                break;
            }
            let start = |lane: usize| {
                let open = &self.open[batch[lane.min(batch.len() - 1)].1];
                let (knot, arrival) = (&knots[open.knot], &self.arrivals[open.knot][open.arrival]);
                let (direction, stiffness) = match knot.join {
                    Join::Smooth => (unit(arrival.handle), arrival.stiffness),
                    _ => (knot.leave, knot.stiffness),
                };
                Start { probe: self.ranks[knot.sample + 1], arc: self.evidence.samples[knot.sample].arc, at: knot.at, direction, stiffness }
            };
            let starts: [Start; LANES] = std::array::from_fn(start);
            let curves = kernel::fit(&self.probes[..self.ranks[end.sample]], &starts, (end, self.evidence.samples[end.sample].arc), &mut self.scratch);
            for (&(_, index), curve) in batch.iter().zip(&curves) {
                self.offer(index, to, curve);
            }
        }
        self.queue = queue;
    }

    fn offer(&mut self, index: usize, to: usize, curve: &kernel::Curve) {
        let open = &mut self.open[index];
        let (start, end) = (&self.evidence.knots[open.knot], &self.evidence.knots[to]);
        // A level end may just be the wrong knot; the start is not to blame.
        if end.join != Join::Level {
            open.failures = if curve.excess > tune!("DEAD", 1.6) { open.failures + 1 } else { 0 };
            open.error = curve.cost.min(20.0);
        }
        let (from, mut arrival) = (open.knot, open.arrival);
        let mut cost = self.evidence.cubic + curve.cost + end.cost + self.toll(start, end, Some(1));
        if !(curve.excess <= 1.0 && self.arrivals[from][arrival].cost + cost < self.arrivals[to][CURVED].cost) {
            return;
        }
        let seg = Seg::cubic([start.at, start.at + curve.handles[0], end.at - curve.handles[1], end.at]);
        if seg.has_bad_handle() || (seg.p[2] - seg.p[1]).dot(seg.chord()) < 0.0 {
            return;
        }
        // Handles belong in the box of the ends. Polishing can bring them in from a little way out.
        let reach = overhang(seg.hull(), start.at, end.at);
        if reach > 0.0 {
            let misses = misses_extremum(&seg, self.scale);
            cost += if misses { MISSED_EXTREMUM } else { (tune!("BULC", 0.6) * reach / self.scale.tolerance).min(MISSED_EXTREMUM) };
        }
        let mut before = self.arrivals[from][arrival].cost;
        if start.join == Join::Corner {
            (before, arrival) = self.leave(from, curve.handles[0]);
        }
        if before + cost < self.arrivals[to][CURVED].cost {
            let edge = Edge { knots: (from, to), seg: Some(seg) };
            let handle = if end.join == Join::Level { end.arrive * curve.handles[1].length() } else { curve.handles[1] };
            self.arrivals[to][CURVED] = Arrival { cost: before + cost, edge, from: arrival, handle, stiffness: curve.stiffness };
        }
    }
}
