//! Chooses one contour's knots and kinds of segment for all masters: the cheapest path round it, by dynamic
//! programming.

use std::ops::Range;

use kurbo::{Point, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::curve::{CurveEnd, Handle, Pairing, SourceSpan};
use super::knots::{SharedEvidence, SharedKnot, mean_length};
use super::set::{MasterSegs, MasterSet};
use super::stops;
use crate::fit::weights::masters as w;
use crate::fit::weights::search::{BAD_HANDLE, CUBIC, LINE, MISSED_EXTREMUM};
use crate::outline::{Kind, Seg};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SegKind {
    Copy,
    Line,
    Curve,
}

/// A segment between two knots. The knots of the first node also end the contour.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SharedEdge {
    pub from: usize,
    pub to: usize,
    pub kind: SegKind,
}

/// How far a source segment may be changed.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum AllowedChange {
    Free,
    Rounded,
    Exact,
}

/// An edge, and the cost of the whole way to its end.
#[derive(Clone, Copy)]
struct EdgeOffer {
    edge: SharedEdge,
    cost: f64,
}

#[derive(Clone)]
struct Priced {
    fit: Pairing,
    cost: f64,
}

pub(super) struct SharedSearch<'a> {
    pub masters: &'a MasterSet<'a>,
    pub source: Vec<MasterSegs>,
    pub evidence: SharedEvidence,
    pub allowed_change: Vec<AllowedChange>,
    pub banned: FxHashSet<SharedEdge>,
    /// For each source segment, the first of the longest stretch that ends with it and that one curve might fit.
    earliest: Vec<usize>,
    tried: FxHashMap<SharedEdge, Option<Priced>>,
}

impl<'a> SharedSearch<'a> {
    pub fn new(source: Vec<MasterSegs>, masters: &'a MasterSet<'a>) -> Self {
        let mut search = Self {
            masters,
            evidence: SharedEvidence::new(&source, masters),
            allowed_change: vec![AllowedChange::Free; source.len()],
            source,
            banned: FxHashSet::default(),
            earliest: vec![],
            tried: FxHashMap::default(),
        };
        let count = search.source.len();
        let places: Vec<Point> = (0..count).map(|node| search.places(node)[0]).collect();
        let is_corner = |node: usize| search.evidence.nodes[node].penalty.is_infinite();
        let stops = stops::choose(&places, |span| !span.clone().skip(1).any(is_corner) && !search.is_hopeless(span));
        search.evidence.thin(&stops, &search.source);
        // Between stops the source can only be copied.
        search.earliest = (0..count).collect();
        let mut first = 0;
        for (last, &end) in stops[1..].iter().chain([&count]).enumerate() {
            if search.evidence.nodes[stops[last]].penalty.is_infinite() {
                first = last;
            }
            first = first.max((last + 1).saturating_sub(w::LONGEST_SPAN));
            while first < last && search.is_hopeless(stops[first]..end) {
                first += 1;
            }
            search.earliest[end - 1] = stops[first];
        }
        search
    }

    /// The distance that a segment may use before it is rounded.
    pub fn limit(&self) -> f64 {
        let tolerance = self.masters.params.tolerance;
        tolerance - w::ROUNDING.min(w::ROUNDING_SHARE * tolerance)
    }

    fn is_hopeless(&self, span: Range<usize>) -> bool {
        let free = |(&a, &b): (&Point, &Point)| [a, b].map(|at| CurveEnd { at, handle: Handle::Free });
        let ends: Vec<[CurveEnd; 2]> = self.places(span.start).iter().zip(self.places(span.end)).map(free).collect();
        let most = w::HOPELESS * self.limit();
        self.stretch(span).curve(&ends, most).error > most
    }

    pub fn places(&self, node: usize) -> &[Point] {
        &self.evidence.nodes[node % self.source.len()].places
    }

    pub fn stretch(&self, span: Range<usize>) -> SourceSpan<'_> {
        SourceSpan::new(&self.source[span], self.masters.space)
    }

    /// The source segments that an edge stands for.
    pub fn span(&self, edge: SharedEdge) -> Range<usize> {
        let [from, to] = [edge.from, edge.to].map(|knot| self.evidence.knots[knot].node);
        from..if to == 0 { self.source.len() } else { to }
    }

    pub fn ends(&self, edge: SharedEdge) -> Vec<[CurveEnd; 2]> {
        let end = |knot: &SharedKnot, master: usize| CurveEnd {
            at: self.places(knot.node)[master],
            handle: knot.directions[master].map_or(Handle::Free, Handle::Along),
        };
        let ends = |master| [edge.from, edge.to].map(|knot| end(&self.evidence.knots[knot], master));
        (0..self.masters.space.len()).map(ends).collect()
    }

    /// The least that an edge costs, or `None` if it is not allowed.
    fn least(&self, edge: SharedEdge) -> Option<f64> {
        let (span, knots) = (self.span(edge), [edge.from, edge.to].map(|knot| &self.evidence.knots[knot]));
        let is_source_join = knots.iter().all(|knot| knot.is_source_join);
        if edge.kind == SegKind::Copy {
            let seg = &self.source[span.start][0];
            let cost = seg.points() as f64 - if seg.kind == Kind::Cubic { w::COPIED_CUBIC } else { 0.0 };
            return (is_source_join && span.len() == 1).then_some(cost);
        }
        if !knots.iter().all(|knot| self.evidence.nodes[knot.node].is_stop) {
            return None;
        }
        if self.banned.contains(&edge)
            || self.allowed_change[span.clone()].iter().any(|&allowed_change| allowed_change != AllowedChange::Free)
        {
            return None;
        }
        let (straightness, source) = (&self.evidence.straightness, &self.source);
        let corners: f64 = self.evidence.nodes[span.start + 1..span.end].iter().map(|node| node.penalty).sum();
        if edge.kind == SegKind::Line {
            let smooth_ends = knots.iter().filter(|knot| !knot.is_source_join).count() as f64;
            let is_facet = 1.0 - span.map(|index| straightness[index]).fold(0.0, f64::max);
            return Some(LINE + corners + w::FLATTEN * smooth_ends * is_facet);
        }
        let is_polygon = self.masters.params.keeps_polygons
            && source[span.clone()].iter().all(|master_segs| master_segs[0].is_line());
        let is_allowed =
            !(is_polygon || knots.iter().any(|knot| knot.is_unlikely) || (is_source_join && span.len() == 1));
        let bend =
            |index: usize| straightness[index] * w::EDGE.at(mean_length(&source[index]) / self.masters.params.unit);
        is_allowed.then(|| CUBIC + corners + w::BEND * span.map(bend).sum::<f64>())
    }

    /// An edge's fit, and what it costs beyond the least.
    fn price(&self, edge: SharedEdge) -> Option<Priced> {
        let (span, params) = (self.span(edge), self.masters.params);
        let (from, to) = (self.places(span.start), self.places(span.end));
        let fit = match edge.kind {
            SegKind::Copy => return Some(Priced { fit: self.stretch(span).copy(from, to), cost: 0.0 }),
            SegKind::Line => {
                let follows = |knot: usize| {
                    let mut directions = self.evidence.knots[knot].directions.iter().enumerate();
                    directions.all(|(master, direction)| is_along(*direction, to[master] - from[master]))
                };
                (follows(edge.from) && follows(edge.to)).then(|| self.stretch(span.clone()).line(from, to))?
            }
            SegKind::Curve => self.stretch(span.clone()).curve(&self.ends(edge), self.limit()),
        };
        let is_bad = |seg: &&Seg| seg.has_bad_handle() && seg.length() > params.tolerance;
        let skips_extremum = self.evidence.nodes[span.start + 1..span.end].iter().any(|node| node.is_extremum);
        let faults = BAD_HANDLE * fit.segs.iter().filter(is_bad).count() as f64 / fit.segs.len() as f64
            + MISSED_EXTREMUM * f64::from(skips_extremum && fit.segs[0].bulge() > params.unit);
        let cost = faults + w::ERROR * (fit.error / params.tolerance).powi(2);
        (fit.error <= self.limit()).then_some(Priced { fit, cost })
    }

    fn priced(&mut self, edge: SharedEdge) -> Option<&Priced> {
        if !self.tried.contains_key(&edge) {
            self.tried.insert(edge, self.price(edge));
        }
        self.tried[&edge].as_ref()
    }

    /// The cheapest edge to a knot, given the cost of the way to each earlier one. `end` is the index of its node.
    fn best_arrival(&mut self, to: usize, end: usize, costs: &[f64]) -> Option<EdgeOffer> {
        let first_knot = |node: usize| self.evidence.knots.partition_point(|knot| knot.node < node);
        let starts =
            (first_knot(self.earliest[end - 1])..first_knot(end)).filter(|&from| from != to && costs[from].is_finite());
        let edges = starts
            .flat_map(|from| [SegKind::Copy, SegKind::Line, SegKind::Curve].map(|kind| SharedEdge { from, to, kind }));
        let mut offers: Vec<EdgeOffer> =
            edges.filter_map(|edge| Some(EdgeOffer { edge, cost: costs[edge.from] + self.least(edge)? })).collect();
        offers.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let (mut best, mut curves) = (None::<EdgeOffer>, 0);
        for EdgeOffer { edge, cost: least } in offers {
            curves += usize::from(edge.kind == SegKind::Curve);
            let bar = best.map_or(f64::INFINITY, |best| best.cost);
            if least < bar
                && (edge.kind != SegKind::Curve || curves <= w::MOST_TRIED)
                && let Some(priced) = self.priced(edge).filter(|priced| least + priced.cost < bar)
            {
                best = Some(EdgeOffer { edge, cost: least + priced.cost });
            }
        }
        best
    }

    /// The cheapest path that starts and ends with one knot of the first node, and its cost.
    fn path_from(&mut self, first: usize) -> Option<(f64, Vec<SharedEdge>)> {
        let knots = self.evidence.knots.len();
        let (mut costs, mut arrivals) = (vec![f64::INFINITY; knots], vec![None; knots]);
        costs[first] = 0.0;
        let later = self.evidence.knots.partition_point(|knot| knot.node == 0)..knots;
        for to in later.chain([first]) {
            let end = if to == first { self.source.len() } else { self.evidence.knots[to].node };
            let best = self.best_arrival(to, end, &costs);
            arrivals[to] = best.map(|best| best.edge);
            costs[to] = best.map_or(f64::INFINITY, |best| best.cost) + self.evidence.knots[to].cost;
        }
        let back = |edge: &SharedEdge| if edge.from != first { arrivals[edge.from] } else { None };
        let mut path: Vec<SharedEdge> = std::iter::successors(Some(arrivals[first]?), back).collect();
        path.reverse();
        Some((costs[first], path))
    }

    /// The cheapest path, with its fits. The source itself is always one.
    pub fn path(&mut self) -> Option<Vec<(SharedEdge, Pairing)>> {
        let firsts = self.evidence.knots.iter().take_while(|knot| knot.node == 0).count();
        let (_, path) =
            (0..firsts).filter_map(|first| self.path_from(first)).min_by(|(a, _), (b, _)| a.total_cmp(b))?;
        path.into_iter().map(|edge| Some((edge, self.priced(edge)?.fit.clone()))).collect()
    }
}

fn is_along(direction: Option<Vec2>, line: Vec2) -> bool {
    direction.is_none_or(|direction| direction.cross(line).abs() <= w::ALONG * direction.dot(line))
}
