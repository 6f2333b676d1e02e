//! Takes the contours of one static glyph through the search.

use kurbo::{Affine, Point, Vec2};

use super::band::{Allowance, ToleranceBand};
use super::copies::{ContourPrint, Original, Originals, Repetition};
use super::costs::BitCosts;
use super::order::arrangement;
use super::params::SearchParams;
use super::pins::Pins;
use super::place::Placing;
use super::removal::with_fewer_points;
use super::repeats::MatchDictionary;
use super::spline::{SplinePoint, ring_following};
use super::stems::StemGraph;
use super::weights as w;
use crate::anatomy::Case;
use crate::outline::finder::Finder;
use crate::outline::overlap::{Overlaps, Prepared, as_drawn, prepare};
use crate::outline::quadratic::GlyfPoint;
use crate::outline::{Outline, Seg, area, hull, is_smooth, merge_lines, neighbours, reverse};

/// A glyph to compress, in the source's units.
pub(super) struct Subject {
    pub outline: Outline,
    pub advance: f64,
    pub case: Case,
    /// If components use it: the room that they leave it. It then keeps its overlaps, as they count on its winding.
    pub as_base: Option<Allowance>,
}

/// One contour's search, which is kept until a fault or another rounding of its edges outdates it.
#[derive(Default)]
struct ContourSearch {
    /// The pins of its points before knot removal, and the retry level of its band.
    pins: Vec<[Option<i32>; 2]>,
    retry_level: i32,
    ring: Vec<SplinePoint>,
    /// It is large, and so is kept only while the prices are learnt.
    placing: Option<Placing>,
    placed: Vec<GlyfPoint>,
}

/// What the glyphs of a font have taught so far.
#[derive(Default)]
pub(super) struct EncoderState {
    pub costs: BitCosts,
    pub matches: MatchDictionary,
    pub originals: Originals,
}

/// Which contours a pass searches, and whether it will search them again.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sweep {
    Trial,
    Originals,
    All,
}

/// The search of one glyph. Lengths are in new units.
pub(super) struct GlyphSearch<'a> {
    pub params: &'a SearchParams<'a>,
    pub source: Prepared,
    prints: Vec<ContourPrint>,
    repetitions: Vec<Repetition>,
    /// Whether the rings follow a fit, and not the source itself.
    pub is_guided: bool,
    guide: Outline,
    graph: StemGraph,
    pub allowance: Allowance,
    advance: f64,
    case: Case,
    faults: Vec<Point>,
    contours: Vec<ContourSearch>,
}

impl<'a> GlyphSearch<'a> {
    pub fn new(Subject { outline, advance, case, as_base }: Subject, params: &'a SearchParams) -> Self {
        let error = params.scale.trace_error() / params.factor;
        let mut source = as_drawn(tidied(outline), error);
        if as_base.is_none() && source.overlaps == Overlaps::Kept {
            let merged = prepare(source.outline.clone(), true, error);
            if merged.overlaps == Overlaps::Removed && stored_points(&merged.outline) <= stored_points(&source.outline)
            {
                source = merged;
            }
        }
        let fit =
            params.fitter.and_then(|fitter| guide(&source.outline, fitter.fit(source.outline.clone(), case).outline));
        let mut search = Self {
            params,
            prints: source.outline.contours.iter().map(ContourPrint::of).collect(),
            repetitions: vec![],
            source: source.scaled(params.factor),
            is_guided: false,
            guide: Outline::default(),
            graph: StemGraph::default(),
            allowance: as_base.unwrap_or(Allowance { limit: params.limit(), shifts: vec![Vec2::ZERO] }),
            advance,
            case,
            faults: vec![],
            contours: vec![],
        };
        search.follow(fit);
        search
    }

    /// Starts afresh from a fit in the source's units, or else from the source.
    pub fn follow(&mut self, fit: Option<Outline>) {
        let SearchParams { factor, scale, .. } = *self.params;
        self.is_guided = fit.is_some();
        let guide = with_heights(fit.unwrap_or_else(|| self.source.outline.transformed(Affine::scale(1.0 / factor))));
        self.graph = StemGraph::of(&guide, self.advance, self.case, scale.unit / factor);
        self.guide = guide.transformed(Affine::scale(factor));
        self.contours = guide.contours.iter().map(|_| ContourSearch::default()).collect();
        self.faults.clear();
    }

    /// Finds which of its contours the font has already.
    pub fn enter(&mut self, originals: &mut Originals) {
        // The offsets of components leave no room for that of a copy.
        let is_shifted = self.allowance.shifts.len() > 1 || self.allowance.limit < self.params.limit();
        let repetition = |print| if is_shifted { Repetition::Alone } else { originals.add(print, self.params.factor) };
        self.repetitions = self.prints.drain(..).map(repetition).collect();
    }

    /// Places each contour that has no places yet, or outdated ones. Nothing is proven.
    pub fn sweep(&mut self, sweep: Sweep, state: &EncoderState) {
        let pins = Pins::new(&self.graph, self.params.rounding(), &self.faults);
        for index in 0..self.contours.len() {
            let mut search = std::mem::take(&mut self.contours[index]);
            let is_settled = search.placing.is_none() && !search.placed.is_empty() && self.faults.is_empty();
            let waits = matches!(self.repetitions[index], Repetition::Copy(..)) && sweep != Sweep::All;
            if !is_settled && !waits && search.placing.is_none() {
                search = self.drafted(index, search, &pins, &state.originals);
            }
            if let Some(placing) = &search.placing {
                search.placed = placing.cheapest(&state.costs, &state.matches);
            }
            search.placing.take_if(|_| sweep != Sweep::Trial);
            self.contours[index] = search;
        }
    }

    /// A contour's `earlier` search if that still holds; else a copy of its original; else a reduced ring to place.
    fn drafted(&self, index: usize, earlier: ContourSearch, pins: &Pins, originals: &Originals) -> ContourSearch {
        let (source, tolerance) = (&self.source.outline.contours[index], self.params.scale.tolerance);
        let reach = w::FAULT_REACH * self.allowance.limit;
        let around = hull(source).inflate(reach, reach);
        let faults = Vec::from_iter(self.faults.iter().copied().filter(|&fault| around.contains(fault)));
        let is_untouched = || faults.iter().all(|&fault| Finder::new(source).foot(fault).at.distance(fault) > reach);
        if let Repetition::Copy(number, offset) = self.repetitions[index]
            && let Original { ring, placed, .. } = &originals.all[number]
            && let Some(step) = pins.step_for(ring, offset).filter(|_| !placed.is_empty() && is_untouched())
        {
            let placed = placed.iter().map(|point| GlyfPoint::new(point.at() + step, point.is_on_curve)).collect();
            return ContourSearch { placed, ..ContourSearch::default() };
        }
        let allowance = match self.repetitions[index] {
            Repetition::First(number) => self.allowance.shifted(&originals.all[number].shifts),
            _ => self.allowance.clone(),
        };
        let mut ring = ring_following(&self.guide.contours[index], w::CONVERSION_SHARE * tolerance);
        let mut band = ToleranceBand::new(source, &allowance, &faults);
        pins.apply(&mut ring);
        band.narrow(&faults, self.source.trace());
        let retry_level = band.samples.iter().map(|sample| sample.retry_level).sum();
        let own_pins: Vec<_> = ring.iter().map(|point| point.pins).collect();
        if earlier.retry_level == retry_level && earlier.pins == own_pins {
            return earlier;
        }
        band.admit(&mut ring);
        for point in ring.iter_mut().filter(|point| band.samples[point.first_sample].retry_level >= w::UNPINNING_LEVEL)
        {
            point.pins = [None; 2];
        }
        let (ring, [bottom, top]) = (with_fewer_points(&ring, &band, tolerance), pins.heights());
        band.cap(bottom, -1.0);
        band.cap(top, 1.0);
        let placing = Some(Placing::new(ring.clone(), &band, [bottom, top], tolerance));
        ContourSearch { pins: own_pins, retry_level, ring, placing, placed: vec![] }
    }

    /// The number of its segments, which is about that of its points.
    pub fn size(&self) -> usize {
        self.guide.segments().count()
    }

    /// Each contour that has been searched: what it is to others, and its points before and after they were placed.
    pub fn searched(&self) -> impl Iterator<Item = (Repetition, &[SplinePoint], &[GlyfPoint])> {
        let all = self.repetitions.iter().zip(&self.contours).filter(|(_, contour)| !contour.ring.is_empty());
        all.map(|(&repetition, contour)| (repetition, &contour.ring[..], &contour.placed[..]))
    }

    /// The points that it would store of the contours that have been placed so far.
    pub fn stored(&self, state: &EncoderState) -> Vec<GlyfPoint> {
        self.arranged(&Vec::from_iter(self.contours.iter().map(|contour| &contour.placed[..])), state).concat()
    }

    /// These places of its contours, in the order and from the starts that cost least.
    pub fn arranged(&self, contours: &[&[GlyfPoint]], state: &EncoderState) -> Vec<Vec<GlyfPoint>> {
        let is_repeated = |index: usize| match self.repetitions[index] {
            Repetition::Alone => false,
            Repetition::First(number) => !state.originals.all[number].shifts.is_empty(),
            Repetition::Copy(..) => self.contours[index].ring.is_empty(),
        };
        let placed: Vec<usize> = (0..contours.len()).filter(|&index| !contours[index].is_empty()).collect();
        let starts = arrangement(placed.iter().map(|&index| (contours[index], is_repeated(index))), &state.costs);
        starts.into_iter().map(|start| start.rotated(contours[placed[start.contour]])).collect()
    }

    /// The latest places of all contours.
    pub fn placed(&self) -> Vec<Vec<GlyfPoint>> {
        self.contours.iter().map(|contour| contour.placed.clone()).collect()
    }

    /// Makes the next sweep search again near the faults of one try. Those in one place count once.
    pub fn note(&mut self, faults: &[Point]) {
        let (known, reach) = (self.faults.len(), w::FAULT_REACH * self.allowance.limit);
        for at in faults.iter().map(|&fault| self.source.trace().foot(fault)) {
            if self.faults[known..].iter().rev().take(w::FAULTS_COMPARED).all(|other| other.distance(at) > reach) {
                self.faults.push(at);
            }
        }
    }
}

/// The same shape, without points in the middle of straight lines.
fn tidied(outline: Outline) -> Outline {
    let contours = outline.straightened().contours.into_iter().map(merge_lines);
    Outline { contours: contours.filter(|contour| !contour.is_empty()).collect() }
}

/// Roughly what TrueType stores of an outline: a point for each segment, and another for each corner of a curve.
fn stored_points(outline: &Outline) -> usize {
    let joins = outline.contours.iter().flat_map(|contour| neighbours(contour));
    let points = |(a, b): (&Seg, &Seg)| {
        let is_implied = !a.is_line() && !b.is_line() && is_smooth(a.arriving(), b.leaving());
        usize::from(!b.is_line()) + usize::from(!is_implied)
    };
    joins.map(points).sum()
}

/// A fit whose contours run as those of its source do, unless it has other contours.
fn guide(source: &Outline, mut fit: Outline) -> Option<Outline> {
    (fit.contours.len() == source.contours.len()).then_some(())?;
    for (own, source) in fit.contours.iter_mut().zip(&source.contours) {
        if area(own) * area(source) < 0.0 {
            reverse(own);
        }
    }
    Some(fit)
}

/// The same shape with a node at its top and at its bottom, which a pin can hold.
fn with_heights(mut outline: Outline) -> Outline {
    let Some(bounds) = outline.bounds() else { return outline };
    let split = |seg: &Seg| {
        let is_outermost = |y: f64| (y - bounds.y0).min(bounds.y1 - y) < w::SAME_PLACE;
        let at = seg
            .extrema(1)
            .find(|&t| is_outermost(seg.eval(t).y) && (w::LEAST_SPLIT..1.0 - w::LEAST_SPLIT).contains(&t));
        let Some(t) = at else { return [Some(*seg), None] };
        let (mut before, mut after) = (seg.part(0.0, t), seg.part(t, 1.0));
        (before.p[2].y, after.p[1].y, after.p[0]) = (before.end().y, before.end().y, before.end());
        [Some(before), Some(after)]
    };
    for contour in &mut outline.contours {
        *contour = contour.iter().flat_map(split).flatten().collect();
    }
    outline
}
