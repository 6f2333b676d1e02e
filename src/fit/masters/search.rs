//! Chooses one contour's knots and kinds of segment for all masters: the cheapest path round it.

use std::ops::Range;

use kurbo::{Point, Vec2};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Family;
use super::curve::{End, Fit, Handle, Stretch};
use super::knots::{Evidence, Knot, Stack, mean_length};
use crate::fit::weights::masters as w;
use crate::fit::weights::search::{BAD_HANDLE, CUBIC, LINE, MISSED_EXTREMUM};
use crate::outline::{Kind, Seg};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Copy,
    Line,
    Curve,
}

/// A segment between two knots. The knots of the first node also end the contour.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub form: Form,
}

/// How far a source segment may be changed.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Freedom {
    Free,
    Rounded,
    Exact,
}

#[derive(Clone)]
struct Priced {
    fit: Fit,
    cost: f64,
}

pub(super) struct Search<'a> {
    pub family: &'a Family<'a>,
    pub source: Vec<Stack>,
    pub evidence: Evidence,
    pub freedom: Vec<Freedom>,
    pub banned: FxHashSet<Edge>,
    /// For each source segment, the first of the longest stretch that ends with it and that one curve might fit.
    earliest: Vec<usize>,
    tried: FxHashMap<Edge, Option<Priced>>,
}

impl<'a> Search<'a> {
    pub fn new(source: Vec<Stack>, family: &'a Family<'a>) -> Self {
        let mut search = Self {
            family,
            evidence: Evidence::new(&source, family),
            freedom: vec![Freedom::Free; source.len()],
            source,
            banned: FxHashSet::default(),
            earliest: vec![],
            tried: FxHashMap::default(),
        };
        let mut first = 0;
        for last in 0..search.source.len() {
            if search.evidence.nodes[last].toll.is_infinite() {
                first = last;
            }
            first = first.max((last + 1).saturating_sub(w::LONGEST_SPAN));
            while first < last && search.is_hopeless(first..last + 1) {
                first += 1;
            }
            search.earliest.push(first);
        }
        search
    }

    /// The distance that a segment may use before it is rounded.
    pub fn limit(&self) -> f64 {
        let tolerance = self.family.scale.tolerance;
        tolerance - w::ROUNDING.min(w::ROUNDING_SHARE * tolerance)
    }

    fn is_hopeless(&self, span: Range<usize>) -> bool {
        let free = |(&a, &b): (&Point, &Point)| [a, b].map(|at| End { at, handle: Handle::Free });
        let ends: Vec<[End; 2]> = self.places(span.start).iter().zip(self.places(span.end)).map(free).collect();
        let most = w::HOPELESS * self.limit();
        self.stretch(span).curve(&ends, most).error > most
    }

    pub fn places(&self, node: usize) -> &[Point] {
        &self.evidence.nodes[node % self.source.len()].places
    }

    pub fn stretch(&self, span: Range<usize>) -> Stretch<'_> {
        Stretch::new(&self.source[span], self.family.space)
    }

    /// The source segments that an edge stands for.
    pub fn span(&self, edge: Edge) -> Range<usize> {
        let [from, to] = [edge.from, edge.to].map(|knot| self.evidence.knots[knot].node);
        from..if to == 0 { self.source.len() } else { to }
    }

    pub fn ends(&self, edge: Edge) -> Vec<[End; 2]> {
        let end = |knot: &Knot, master: usize| End {
            at: self.places(knot.node)[master],
            handle: knot.directions[master].map_or(Handle::Free, Handle::Along),
        };
        let ends = |master| [edge.from, edge.to].map(|knot| end(&self.evidence.knots[knot], master));
        (0..self.family.space.len()).map(ends).collect()
    }

    /// The least that an edge costs, or `None` if it is not allowed.
    fn least(&self, edge: Edge) -> Option<f64> {
        let (span, knots) = (self.span(edge), [edge.from, edge.to].map(|knot| &self.evidence.knots[knot]));
        let is_own = knots.iter().all(|knot| knot.is_own);
        if edge.form == Form::Copy {
            let seg = &self.source[span.start][0];
            let cost = seg.points() as f64 - if seg.kind == Kind::Cubic { w::OWN_CUBIC } else { 0.0 };
            return (is_own && span.len() == 1).then_some(cost);
        }
        if self.banned.contains(&edge) || self.freedom[span.clone()].iter().any(|&freedom| freedom != Freedom::Free) {
            return None;
        }
        let (straightness, source) = (&self.evidence.straightness, &self.source);
        let corners: f64 = self.evidence.nodes[span.start + 1..span.end].iter().map(|node| node.toll).sum();
        if edge.form == Form::Line {
            let smooth_ends = knots.iter().filter(|knot| !knot.is_own).count() as f64;
            let is_facet = 1.0 - span.map(|index| straightness[index]).fold(0.0, f64::max);
            return Some(LINE + corners + w::FLATTEN * smooth_ends * is_facet);
        }
        let is_polygon = self.family.scale.is_angular && source[span.clone()].iter().all(|stack| stack[0].is_line());
        let is_allowed = !(is_polygon || knots.iter().any(|knot| knot.is_unlikely) || (is_own && span.len() == 1));
        let bend =
            |index: usize| straightness[index] * w::EDGE.at(mean_length(&source[index]) / self.family.scale.unit);
        is_allowed.then(|| CUBIC + corners + w::BEND * span.map(bend).sum::<f64>())
    }

    /// An edge's fit, and what it costs beyond the least.
    fn price(&self, edge: Edge) -> Option<Priced> {
        let (span, scale) = (self.span(edge), self.family.scale);
        let (from, to) = (self.places(span.start), self.places(span.end));
        let fit = match edge.form {
            Form::Copy => return Some(Priced { fit: self.stretch(span).copy(from, to), cost: 0.0 }),
            Form::Line => {
                let follows = |knot: usize| {
                    let directions = self.evidence.knots[knot].directions.iter().enumerate();
                    { directions }.all(|(master, direction)| is_along(*direction, to[master] - from[master]))
                };
                (follows(edge.from) && follows(edge.to)).then(|| self.stretch(span.clone()).line(from, to))?
            }
            Form::Curve => self.stretch(span.clone()).curve(&self.ends(edge), self.limit()),
        };
        let is_bad = |seg: &&Seg| seg.has_bad_handle() && seg.length() > scale.tolerance;
        let skips_extremum = self.evidence.nodes[span.start + 1..span.end].iter().any(|node| node.is_extremum);
        let faults = BAD_HANDLE * fit.segs.iter().filter(is_bad).count() as f64 / fit.segs.len() as f64
            + MISSED_EXTREMUM * f64::from(skips_extremum && fit.segs[0].bulge() > scale.unit);
        let cost = faults + w::ERROR * (fit.error / scale.tolerance).powi(2);
        (fit.error <= self.limit()).then_some(Priced { fit, cost })
    }

    fn priced(&mut self, edge: Edge) -> Option<&Priced> {
        if !self.tried.contains_key(&edge) {
            self.tried.insert(edge, self.price(edge));
        }
        self.tried[&edge].as_ref()
    }

    /// The cheapest path that starts and ends with one knot of the first node, and its cost.
    fn path_from(&mut self, first: usize) -> Option<(f64, Vec<Edge>)> {
        let (count, knots) = (self.source.len(), self.evidence.knots.len());
        let starts = |search: &Self, node: usize| search.evidence.knots.partition_point(|knot| knot.node < node);
        let mut costs = vec![f64::INFINITY; knots];
        let mut arrivals: Vec<Option<Edge>> = vec![None; knots];
        costs[first] = 0.0;
        for to in (starts(self, 1)..knots).chain([first]) {
            let node = if to == first { count } else { self.evidence.knots[to].node };
            let mut offers = vec![];
            for (from, &cost) in
                costs.iter().enumerate().take(starts(self, node)).skip(starts(self, self.earliest[node - 1]))
            {
                for edge in [Form::Copy, Form::Line, Form::Curve].map(|form| Edge { from, to, form }) {
                    let least = (cost.is_finite() && from != to).then(|| self.least(edge)).flatten();
                    offers.extend(least.map(|least| (cost + least, edge)));
                }
            }
            offers.sort_by(|(a, _), (b, _)| a.total_cmp(b));
            let (mut best, mut curves) = (f64::INFINITY, 0);
            for (least, edge) in offers {
                curves += usize::from(edge.form == Form::Curve);
                if least < best
                    && (edge.form != Form::Curve || curves <= w::MOST_TRIED)
                    && let Some(priced) = self.priced(edge).filter(|priced| least + priced.cost < best)
                {
                    (best, arrivals[to]) = (least + priced.cost, Some(edge));
                }
            }
            costs[to] = best + self.evidence.knots[to].cost;
        }
        let back = |edge: &Edge| arrivals[edge.from].filter(|_| edge.from != first);
        let mut path: Vec<Edge> = std::iter::successors(Some(arrivals[first]?), back).collect();
        path.reverse();
        Some((costs[first], path))
    }

    /// The cheapest path, with its fits. The source itself is always one.
    pub fn path(&mut self) -> Option<Vec<(Edge, Fit)>> {
        let firsts = self.evidence.knots.iter().take_while(|knot| knot.node == 0).count();
        let (_, path) =
            (0..firsts).filter_map(|first| self.path_from(first)).min_by(|(a, _), (b, _)| a.total_cmp(b))?;
        path.into_iter().map(|edge| Some((edge, self.priced(edge)?.fit.clone()))).collect()
    }
}

fn is_along(direction: Option<Vec2>, line: Vec2) -> bool {
    direction.is_none_or(|direction| direction.cross(line).abs() <= w::ALONG * direction.dot(line))
}
