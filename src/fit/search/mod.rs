//! Chooses a run's segments: the cheapest path through its knots, by dynamic programming.
//!
//! Each knot keeps its best arrival by a curve, whose direction can still give, and its best rigid one.
//! A curve that leaves a smooth knot takes the arrival's direction and stiffness as its prior, so the cost
//! of a smooth join is shared as a joint fit would share it.

mod curves;
mod kernel;
mod lines;

pub(super) use kernel::fair_handles;
use kernel::{LANES, SampleF32, Start};
use kurbo::{Point, Vec2};
use lines::LineStart;

use super::evidence::{Evidence, Join, Knot, Penalties, Run};
use super::params::FitParams;
use super::weights::pruning::Pruning;
use super::weights::search as w;
use crate::outline::{Kind, Seg, is_smooth, previous, unit};

/// The indices of two knots.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Span {
    pub from: usize,
    pub to: usize,
}

/// A chosen segment.
#[derive(Clone, Copy)]
pub(crate) struct PathEdge {
    pub span: Span,
    /// `None` where the source is copied.
    pub seg: Option<Seg>,
}

/// How a path arrives at a knot.
#[derive(Clone, Copy, PartialEq)]
enum ArrivalKind {
    /// By a line or a copy, whose direction cannot turn.
    Rigid,
    Curved,
}

/// A cost so far, and the arrival that has it.
#[derive(Clone, Copy)]
struct Path {
    cost: f64,
    way: ArrivalKind,
}

/// What an edge is drawn as.
#[derive(Clone, Copy)]
enum SegForm {
    Copy,
    Line,
    /// With its two handles, in the direction of travel. The kernel finds them in single precision.
    Curve([[f32; 2]; 2]),
}

impl SegForm {
    fn between(self, start: Point, end: Point) -> Option<Seg> {
        match self {
            Self::Copy => None,
            Self::Line => Some(Seg::line(start, end)),
            Self::Curve(handles) => {
                let [first, second] = handles.map(|[x, y]| Vec2::new(x.into(), y.into()));
                Some(Seg::cubic([start, start + first, end - second, end]))
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Arrival {
    cost: f64,
    /// The knot at which its last edge starts, and which arrival there it continues.
    start: usize,
    from: ArrivalKind,
    form: SegForm,
    /// From the last control point to the knot.
    handle: Vec2,
    stiffness: f64,
}

const NONE: Arrival = Arrival {
    cost: f64::INFINITY,
    start: 0,
    from: ArrivalKind::Rigid,
    form: SegForm::Copy,
    handle: Vec2::ZERO,
    stiffness: w::RIGID,
};

/// The best arrivals at one knot.
#[derive(Clone, Copy)]
struct Arrivals {
    rigid: Arrival,
    curved: Arrival,
}

impl Arrivals {
    fn by(&self, way: ArrivalKind) -> &Arrival {
        match way {
            ArrivalKind::Rigid => &self.rigid,
            ArrivalKind::Curved => &self.curved,
        }
    }

    fn best(&self) -> Path {
        cheaper(|way| self.by(way).cost)
    }
}

fn cheaper(cost: impl Fn(ArrivalKind) -> f64) -> Path {
    let (rigid, curved) = (cost(ArrivalKind::Rigid), cost(ArrivalKind::Curved));
    if rigid <= curved {
        Path { cost: rigid, way: ArrivalKind::Rigid }
    } else {
        Path { cost: curved, way: ArrivalKind::Curved }
    }
}

/// A knot from which curves are still tried.
#[derive(Clone, Copy)]
struct OpenKnot {
    knot: usize,
    sample: usize,
    way: ArrivalKind,
    start: Start,
    /// The knot's own direction, which the arrival's may differ from.
    leave: Vec2,
    /// The cost of its arrival, less the penalties that a curve would have paid up to here.
    base_cost: f64,
    /// The error of its last curve: a longer one will hardly have less.
    error: f64,
    hopeless: bool,
}

/// An entry of [`Search::open`], and the least that a path through it can cost.
#[derive(Clone, Copy)]
struct QueuedStart {
    least: f64,
    open: usize,
}

struct Search<'a> {
    run: &'a Run,
    params: &'a FitParams,
    pruning: &'a Pruning,
    evidence: &'a Evidence,
    banned: &'a [Span],
    /// A span whose curve was tried ahead of its turn.
    tried: Option<Span>,
    probes: Vec<SampleF32>,
    /// The number of probes before each sample.
    ranks: Vec<usize>,
    /// The sums of the penalties before each sample.
    penalties: Vec<Penalties>,
    arrivals: Vec<Arrivals>,
    /// For each knot, what the search for lines reads of it.
    line_starts: Vec<LineStart>,
    open: Vec<OpenKnot>,
    queue: Vec<QueuedStart>,
    scratch: Vec<[f32; LANES]>,
}

/// The cheapest edges that are not `banned`.
pub(crate) fn search(run: &Run, evidence: &Evidence, params: &FitParams, banned: &[Span]) -> Option<Vec<PathEdge>> {
    let knots = &evidence.knots;
    let last = knots.len() - 1;
    let mut search = Search::new(run, evidence, params, banned);
    if !run.is_closed() && last > 1 && evidence.samples.len() < w::SHORT_RUN {
        search.lines_to(last, f64::INFINITY);
        search.curves_to(last, f64::INFINITY);
        search.open = vec![search.opening(0, ArrivalKind::Rigid)];
        search.tried = Some(Span { from: 0, to: last });
    }
    let mut opened = 1;
    for to in 1..=last {
        // Whatever arrives here needs at least one more point.
        let ceiling = search.arrivals[last].best().cost - if to < last { w::LINE + knots[to].cost } else { 0.0 };
        if ceiling <= w::LINE || knots[to].settled {
            continue;
        }
        while knots[opened].sample < knots[to].sample {
            search.open_at(opened);
            opened += 1;
        }
        search.lines_to(to, ceiling);
        search.copy_to(to, opened);
        if !knots[to].unlikely {
            search.curves_to(to, ceiling);
            if search.pruning.behind.is_finite() {
                search.close_behind(to);
            }
        }
    }
    search.cheapest_path()
}

/// The cost of what a designer would mend in a segment.
pub(crate) fn faults(seg: &Seg, params: &FitParams) -> f64 {
    w::MISSED_EXTREMUM * f64::from(seg.bulge() > params.unit) + w::BAD_HANDLE * f64::from(seg.has_bad_handle())
}

/// Whether a curve bulges past its ends by more than solving can take back.
pub(crate) fn misses_extremum(seg: &Seg, params: &FitParams) -> bool {
    seg.bulge() > params.mendable_bulge * params.leeway
}

/// The squared angle between two directions, near enough.
#[inline]
fn squared_angle(u: Vec2, v: Vec2) -> f64 {
    (2.0 - 2.0 * u.dot(v) / (u.hypot2() * v.hypot2() + 1e-24).sqrt()).abs()
}

impl<'a> Search<'a> {
    fn new(run: &'a Run, evidence: &'a Evidence, params: &'a FitParams, banned: &'a [Span]) -> Self {
        let count = evidence.samples.len();
        let mut search = Search {
            run,
            params,
            pruning: params.pruning,
            evidence,
            banned,
            tried: None,
            probes: Vec::with_capacity(count),
            ranks: Vec::with_capacity(count),
            penalties: Vec::with_capacity(count),
            arrivals: vec![Arrivals { rigid: NONE, curved: NONE }; evidence.knots.len()],
            line_starts: Vec::with_capacity(evidence.knots.len()),
            open: Vec::with_capacity(LANES * 2),
            queue: Vec::with_capacity(LANES * 2),
            scratch: Vec::with_capacity(count.min(w::LONGEST_SPAN)),
        };
        let mut sums = Penalties::default();
        for sample in &evidence.samples {
            search.ranks.push(search.probes.len());
            search.penalties.push(sums);
            sums += sample.penalties;
            if !sample.minor {
                search.probes.push(sample.into());
            }
        }
        let first = &evidence.knots[0];
        let stiffness = if first.join == Join::Corner { first.stiffness } else { w::RIGID };
        search.arrivals[0].rigid = Arrival { cost: 0.0, handle: search.pinned(first.leave), stiffness, ..NONE };
        search.open.push(search.opening(0, ArrivalKind::Rigid));
        search.line_starts.push(search.line_start(0));
        search
    }

    fn cheapest_path(&self) -> Option<Vec<PathEdge>> {
        let mut knot = self.arrivals.len() - 1;
        let mut way = Some(self.arrivals[knot].best()).filter(|best| best.cost.is_finite())?.way;
        let mut edges = vec![];
        while knot > 0 {
            let arrival = self.arrivals[knot].by(way);
            let seg = arrival.form.between(self.evidence.knots[arrival.start].at, self.evidence.knots[knot].at);
            edges.push(PathEdge { span: Span { from: arrival.start, to: knot }, seg });
            (knot, way) = (arrival.start, arrival.from);
        }
        edges.reverse();
        Some(edges)
    }

    /// The handle that stands for a given direction.
    fn pinned(&self, direction: Vec2) -> Vec2 {
        direction * self.params.cell.max(w::PINNED_HANDLE)
    }

    /// The cost of the corners that a segment between two knots misses, of being a nick, and of one more kind of
    /// penalty.
    #[inline]
    fn penalty(&self, from: &Knot, to: &Knot, kind: impl Fn(&Penalties) -> f64) -> f64 {
        let missed = self.penalties[to.sample].missed_corner - self.penalties[from.sample + 1].missed_corner;
        let is_nick = from.at.distance_squared(to.at) < self.evidence.shortest.powi(2);
        missed + w::NICK * f64::from(is_nick) + (kind(&self.penalties[to.sample]) - kind(&self.penalties[from.sample]))
    }

    fn opening(&self, index: usize, way: ArrivalKind) -> OpenKnot {
        let (knot, arrival) = (&self.evidence.knots[index], self.arrivals[index].by(way));
        let Knot { sample, at, leave, .. } = *knot;
        let (direction, stiffness) = match knot.join {
            Join::Smooth => (unit(arrival.handle), arrival.stiffness),
            _ => (leave, knot.stiffness),
        };
        let start =
            Start { probe: self.ranks[sample + 1], arc: self.evidence.samples[sample].arc, at, direction, stiffness };
        let base_cost = arrival.cost - (self.penalties[sample + 1].missed_corner + self.penalties[sample].bend);
        OpenKnot { knot: index, sample, way, start, leave, base_cost, error: 0.0, hopeless: false }
    }

    fn open_at(&mut self, index: usize) {
        let (knot, best) = (&self.evidence.knots[index], self.arrivals[index].best());
        if best.cost.is_infinite() {
            return;
        }
        self.line_starts.push(self.line_start(index));
        if knot.unlikely && knot.join == Join::Corner {
            return;
        }
        for way in [ArrivalKind::Rigid, ArrivalKind::Curved] {
            let is_close = self.arrivals[index].by(way).cost < best.cost + self.pruning.arrival_slack;
            if way == best.way || (knot.join == Join::Smooth && is_close) {
                self.open.push(self.opening(index, way));
            }
        }
    }

    /// Gives up the starts whose penalties have put them far behind the best path to a knot. They could only fall
    /// further.
    fn close_behind(&mut self, to: usize) {
        let penalties = &self.penalties[self.evidence.knots[to].sample];
        let most = self.arrivals[to].best().cost + self.pruning.behind - penalties.missed_corner - penalties.bend;
        self.open.iter_mut().for_each(|open| open.hopeless |= open.base_cost > most);
    }

    /// The cheapest way to leave a knot along `handle`, which cannot turn.
    #[inline]
    fn leave(&self, index: usize, handle: Vec2) -> Path {
        let knot = &self.evidence.knots[index];
        let cost = |way: ArrivalKind| {
            let arrival = self.arrivals[index].by(way);
            if arrival.cost.is_infinite() {
                return arrival.cost;
            }
            if knot.join == Join::Corner && index == 0 {
                return arrival.cost;
            }
            let squared = squared_angle(arrival.handle, handle);
            let join = match knot.join {
                Join::Corner if knot.cost < w::CHEAP_CORNER && squared < w::STRAIGHT_ON => 0.0,
                Join::Corner => {
                    let is_facet = arrival.handle.hypot2().min(handle.hypot2()) < self.evidence.facet.powi(2);
                    let sharp = if is_facet { w::FACET_CORNER_FROM } else { w::CORNER_FROM };
                    let needle = if arrival.handle.cross(handle) > 0.0 {
                        self.evidence.needle * w::NEEDLE_TURN.at(squared)
                    } else {
                        0.0
                    };
                    knot.kink * ((sharp - squared) / (sharp - w::KINK_BELOW)).clamp(0.0, 1.0) + needle
                }
                Join::Smooth if way == ArrivalKind::Curved && squared < w::MOST_GIVE => arrival.stiffness * squared,
                _ if self.continues(knot, arrival.handle, handle) => 0.0,
                _ => f64::INFINITY,
            };
            arrival.cost + join
        };
        let best = self.arrivals[index].best().way;
        let other = if best == ArrivalKind::Rigid { ArrivalKind::Curved } else { ArrivalKind::Rigid };
        let path = Path { cost: cost(best), way: best };
        // No join costs less than nothing.
        if self.arrivals[index].by(other).cost > path.cost {
            return path;
        }
        cheaper(|way| if way == best { path.cost } else { cost(other) })
    }

    /// Whether two fixed directions may meet at a smooth knot: if they agree, or one is the source's own
    /// and the join is as smooth as the source's.
    fn continues(&self, knot: &Knot, u: Vec2, v: Vec2) -> bool {
        let (source, count) = (&self.run.source, self.run.source.len());
        let is_as_drawn = |node: usize| {
            let (a, b) = (&source[previous(node, count)], &source[node % count]);
            let end = self.run.ends.is_some() && node.is_multiple_of(count);
            (end && (u == a.arriving() || v == b.leaving()))
                || (!(a.is_line() && b.is_line()) && (u == a.arriving() || v == b.leaving()) && is_smooth(u, v))
        };
        squared_angle(u, v) < w::SAME_DIRECTION || knot.node.is_some_and(is_as_drawn)
    }

    /// Records an arrival that cannot turn, if it is the best so far.
    #[inline]
    fn arrive_rigidly(&mut self, span: Span, form: SegForm, path: Path, handle: Vec2) {
        let (index, knot) = (span.to, &self.evidence.knots[span.to]);
        let fixed = knot.join == Join::AxisAligned || (knot.join == Join::Smooth && index + 1 == self.arrivals.len());
        if fixed && !self.continues(knot, handle, self.pinned(knot.arrive)) {
            return;
        }
        let turns = !fixed && knot.join == Join::Smooth;
        let turning = if turns { knot.stiffness * squared_angle(handle, knot.arrive) } else { 0.0 };
        let cost = path.cost + turning + knot.cost;
        if cost < self.arrivals[index].rigid.cost {
            self.arrivals[index].rigid =
                Arrival { cost, start: span.from, from: path.way, form, handle, stiffness: w::RIGID };
        }
    }

    /// Copies the source segment that ends at a knot. This edge always exists, so a path does.
    fn copy_to(&mut self, to: usize, opened: usize) {
        let (knots, count) = (&self.evidence.knots, self.run.source.len());
        let Some(index) = knots[to].node.map(|node| previous(node, count)) else { return };
        let seg = self.run.source[index];
        let surcharge = match seg.kind {
            Kind::Line if self.arrivals[to].rigid.cost.is_finite() => return,
            Kind::Line => w::COPIED_LINE,
            Kind::Quad => w::COPIED_QUADRATIC,
            Kind::Cubic => 0.0,
        };
        let copy_cost = seg.points() as f64 + faults(&seg, self.params) + surcharge;
        let nodes = (0..opened).rev().filter_map(|from| Some((from, knots[from].node?)));
        for (from, _) in nodes.take_while(|&(_, node)| node == index) {
            let (span, before) = (Span { from, to }, self.leave(from, seg.leaving()));
            let banned = if !seg.is_line() && self.banned.contains(&span) { w::BANNED_COPY } else { 0.0 };
            let path = Path { cost: before.cost + copy_cost + banned, ..before };
            self.arrive_rigidly(span, SegForm::Copy, path, seg.arriving());
        }
    }
}
