//! Takes the contours of one static glyph through the search.

use kurbo::{Affine, Point, Rect, Vec2};

use super::band::{Allowance, ToleranceBand};
use super::constraints::Constraints;
use super::copies::{ContourKey, Original, Originals, Repetition};
use super::costs::BitCosts;
use super::goal::Price;
use super::input::GlyphInput;
use super::mirror::RingMirror;
use super::order::{ContourStart, arrangement};
use super::params::{Keep, SearchParams};
use super::pins::Pins;
use super::place::RoundingChoices;
use super::removal::{Refit, with_fewer_points};
use super::repeats::MatchDictionary;
use super::segments::{keeps_order, pin_glyph};
use super::spline::{SplinePoint, ring_following};
use super::stems::StemGraph;
use super::weights as w;
use crate::anatomy::GlyphClass;
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::PreparedOutline;
use crate::outline::projector::Projector;
use crate::outline::quadratic::GlyfPoint;
use crate::outline::{Axis, Outline, Seg, area, hull, reverse};

/// One contour's search, which is kept until a fault or another rounding of its edges outdates it.
#[derive(Default)]
struct ContourSearch {
    /// The pins of its points before knot removal, and the retry level of its band.
    pins: Vec<[Option<i32>; 2]>,
    retry_level: i32,
    ring: Vec<SplinePoint>,
    /// It is large, and so is kept only while the prices are learnt.
    placing: Option<RoundingChoices>,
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
    pub params: SearchParams<'a>,
    pub source: PreparedOutline,
    shape_keys: Vec<ContourKey>,
    repetitions: Vec<Repetition>,
    /// Whether the rings follow a fit, and not the source itself.
    pub is_guided: bool,
    guide: Outline,
    /// The trace of a guide that the bands lie round, and their limit. Otherwise they lie round the source.
    faithful: Option<(FlatOutline, f64)>,
    fidelity: Option<f64>,
    /// The guide's points, without pins.
    rings: Vec<Vec<SplinePoint>>,
    /// How far each ring may miss the guide.
    conversions: Vec<f64>,
    graph: StemGraph,
    pub allowance: Allowance,
    advance: f64,
    pub class: GlyphClass,
    pub keep: Keep,
    keeps_order: bool,
    faults: Vec<Point>,
    contours: Vec<ContourSearch>,
}

impl<'a> GlyphSearch<'a> {
    pub fn new(
        GlyphInput { params, source, guide, fidelity, allowance, advance, class, keep }: GlyphInput<'a>,
    ) -> Self {
        let mut search = Self {
            params,
            shape_keys: if keep == Keep::Points {
                vec![]
            } else {
                source.outline.contours.iter().map(ContourKey::of).collect()
            },
            repetitions: vec![Repetition::Alone; source.outline.contours.len()],
            source: if params.factor == 1.0 { source } else { source.scaled(params.factor) },
            is_guided: false,
            guide: Outline::default(),
            faithful: None,
            fidelity,
            rings: vec![],
            conversions: vec![],
            graph: StemGraph::default(),
            allowance,
            advance,
            class,
            keep,
            keeps_order: false,
            faults: vec![],
            contours: vec![],
        };
        search.follow(guide);
        if search.follows_fit() {
            // The style may have fitted one contour in two ways.
            search
                .shape_keys
                .iter_mut()
                .zip(&search.guide.contours)
                .for_each(|(shape_key, guide)| shape_key.add(guide));
        }
        search
    }

    /// Starts afresh from a fit in the source's units, or else from the source.
    pub fn follow(&mut self, fit: Option<Outline>) {
        let SearchParams { factor, bound, is_autohinted, .. } = self.params;
        let fit = fit.and_then(|fit| matching(&self.source.outline, fit));
        self.is_guided = fit.is_some();
        let guide = fit.unwrap_or_else(|| self.source.outline.transformed(Affine::scale(1.0 / factor)));
        // The autohinter would read a new node as a new segment.
        let guide = if is_autohinted { guide } else { with_heights(guide) };
        self.graph = StemGraph::of(&guide, self.advance, self.class, bound.unit / factor);
        self.guide = guide.transformed(Affine::scale(factor));
        let fidelity = if self.is_guided { self.fidelity } else { None };
        self.faithful = fidelity.map(|fidelity| (FlatOutline::new(&self.guide, bound.flattening_error()), fidelity));
        let share = if self.follows_fit() { w::FIT_CONVERSION_SHARE } else { w::CONVERSION_SHARE };
        let conversion = share * fidelity.unwrap_or(bound.tolerance);
        self.conversions = vec![conversion; self.guide.contours.len()];
        self.rings = self.guide.contours.iter().map(|contour| ring_following(contour, conversion)).collect();
        self.contours = guide.contours.iter().map(|_| ContourSearch::default()).collect();
        self.keeps_order = keeps_order(&self.rings, &self.params, self.keep);
        self.faults.clear();
    }

    /// Whether its guide is the result of `fit`.
    fn follows_fit(&self) -> bool {
        self.is_guided && self.params.price == Price::Points
    }

    /// Finds which of its contours the font has already.
    pub fn enter(&mut self, originals: &mut Originals) {
        // The offsets of components leave no room for that of a copy.
        if self.allowance.shifts.len() == 1 && self.allowance.limit >= self.params.limit() {
            for (repetition, shape_key) in self.repetitions.iter_mut().zip(self.shape_keys.drain(..)) {
                *repetition = originals.add(shape_key, self.keep, self.params.factor);
            }
        }
    }

    /// Places each contour that has no places yet, or outdated ones. Nothing is proven.
    pub fn sweep(&mut self, sweep: Sweep, state: &EncoderState) {
        // The edges of a fit are sound where they are.
        let faults = if self.faithful.is_some() { &[] } else { &self.faults[..] };
        let (pins, mut rings) = (Pins::new(&self.graph, self.params.rounding(), faults), self.rings.clone());
        // Curves that stand for a polygon take its box.
        let wanted =
            if self.is_guided && self.params.price == Price::Bits { self.source.outline.bounds() } else { None };
        let frame = pin_glyph(&mut rings, &pins, &self.params, self.keep, wanted);
        for (index, ring) in rings.into_iter().enumerate() {
            let mut search = std::mem::take(&mut self.contours[index]);
            let is_settled = search.placing.is_none() && !search.placed.is_empty() && self.faults.is_empty();
            let waits = matches!(self.repetitions[index], Repetition::Copy(..)) && sweep != Sweep::All;
            if !is_settled && !waits && search.placing.is_none() {
                search = match self.copy(index, &ring, &pins, frame, &state.originals) {
                    Some(placed) => ContourSearch { placed, ..ContourSearch::default() },
                    None => self.drafted(index, search, ring, frame, pins.heights(), &state.originals),
                };
            }
            if let Some(placing) = &search.placing {
                search.placed = placing.cheapest(&state.costs, &state.matches);
            }
            search.placing.take_if(|_| sweep != Sweep::Trial);
            self.contours[index] = search;
        }
    }

    /// The faults that may be a contour's, within the reach of a band of this limit.
    fn faults_near(&self, contour: &[Seg], limit: f64) -> Vec<Point> {
        let around = hull(contour).inflate(w::FAULT_REACH * limit, w::FAULT_REACH * limit);
        self.faults.iter().copied().filter(|&fault| around.contains(fault)).collect()
    }

    /// The points of a contour's original, if they suit its place in this glyph.
    fn copy(
        &self,
        index: usize,
        ring: &[SplinePoint],
        pins: &Pins,
        frame: Rect,
        originals: &Originals,
    ) -> Option<Vec<GlyfPoint>> {
        let Repetition::Copy(number, offset) = self.repetitions[index] else { return None };
        let (Original { ring: original, placed, .. }, source) =
            (&originals.all[number], &self.source.outline.contours[index]);
        let is_touched = |fault: Point| {
            Projector::new(source).foot(fault).at.distance(fault) <= w::FAULT_REACH * self.allowance.limit
        };
        if placed.is_empty() || self.faults_near(source, self.allowance.limit).into_iter().any(is_touched) {
            return None;
        }
        let step = pins.step_for(original, offset)?;
        let placed = Vec::from_iter(placed.iter().map(|point| GlyfPoint::new(point.at() + step, point.is_on_curve)));
        let keeps_side = |(axis, side, outwards): (Axis, f64, f64)| {
            let beyond = placed.iter().map(|point| (axis.of(point.at()) - side) * outwards).fold(f64::MIN, f64::max);
            let makes_side = ring.iter().any(|point| point.pins[axis as usize] == Some(side as i32));
            beyond == 0.0 || (beyond < 0.0 && !makes_side)
        };
        let sides =
            [(Axis::X, frame.x0, -1.0), (Axis::Y, frame.y0, -1.0), (Axis::X, frame.x1, 1.0), (Axis::Y, frame.y1, 1.0)];
        sides.into_iter().all(keeps_side).then_some(placed)
    }

    /// The band that a contour must stay in.
    fn band(&self, index: usize, originals: &Originals) -> ToleranceBand {
        if let Some((flattened, fidelity)) = &self.faithful {
            let (guide, allowance) =
                (&self.guide.contours[index], Allowance { limit: *fidelity, shifts: vec![Vec2::ZERO] });
            let faults = self.faults_near(guide, *fidelity);
            let mut band = ToleranceBand::new(guide, &allowance, &faults);
            band.narrow(&faults, w::GUIDE_NARROWING, flattened);
            let shifted = self.allowance.shifts.iter().map(|shift| shift.length()).fold(0.0, f64::max);
            band.keep_near(self.source.flattened(), self.allowance.limit - shifted);
            return band;
        }
        let allowance = match self.repetitions[index] {
            Repetition::First(number) => self.allowance.shifted(&originals.all[number].shifts),
            _ => self.allowance.clone(),
        };
        let source = &self.source.outline.contours[index];
        let faults = self.faults_near(source, allowance.limit);
        let mut band = ToleranceBand::new(source, &allowance, &faults);
        if !faults.is_empty() {
            band.narrow(&faults, w::NARROWING, self.source.flattened());
        }
        band
    }

    /// A contour's `earlier` search if that still holds, or else a ring with fewer points to place.
    fn drafted(
        &self,
        index: usize,
        earlier: ContourSearch,
        mut ring: Vec<SplinePoint>,
        frame: Rect,
        [bottom, top]: [f64; 2],
        originals: &Originals,
    ) -> ContourSearch {
        let mut band = self.band(index, originals);
        let retry_level = band.samples.iter().map(|sample| sample.retry_level).sum();
        let pins: Vec<_> = ring.iter().map(|point| point.pins).collect();
        if earlier.retry_level == retry_level && earlier.pins == pins {
            return earlier;
        }
        band.admit(&mut ring);
        for point in ring.iter_mut().filter(|point| {
            band.samples[point.first_sample].retry_level >= w::UNPINNING_LEVEL && self.faithful.is_none()
        }) {
            point.pins = [None; 2];
        }
        let tolerance = self.faithful.as_ref().map_or(self.params.bound.tolerance, |&(_, fidelity)| fidelity);
        let constraints = Constraints::new(&self.params, self.keep, tolerance, frame);
        let mirror = if self.params.price == Price::Points { RingMirror::of(&ring) } else { None };
        let mut ring = with_fewer_points(vec![Refit::new(ring, &band, constraints)]).swap_remove(0);
        if let Some(mirror) = mirror {
            mirror.restore(&mut ring, tolerance);
        }
        if !self.params.is_autohinted {
            // A curve with no node at its top is held by no pin, and its handle may lie far higher.
            band.cap(bottom, -1.0);
            band.cap(top, 1.0);
        }
        let placing = Some(RoundingChoices::new(ring.clone(), &band, constraints));
        ContourSearch { pins, retry_level, ring, placing, placed: vec![] }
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
        let starts = if !self.keeps_order {
            arrangement(placed.iter().map(|&index| (contours[index], is_repeated(index))), &state.costs)
        } else {
            placed.iter().enumerate().map(|(number, &index)| ContourStart::as_drawn(number, contours[index])).collect()
        };
        starts.into_iter().map(|start| start.rotated(contours[placed[start.contour]])).collect()
    }

    /// The latest places of all contours.
    pub fn placed(&self) -> Vec<Vec<GlyfPoint>> {
        self.contours.iter().map(|contour| contour.placed.clone()).collect()
    }

    /// Makes the next sweep search again near the faults of one try. Those in one place count once.
    pub fn note(&mut self, faults: &[Point]) {
        let (flattened, limit) = match &self.faithful {
            Some((flattened, fidelity)) => (flattened, *fidelity),
            None => (self.source.flattened(), self.allowance.limit),
        };
        let (known, reach) = (self.faults.len(), w::FAULT_REACH * limit);
        for at in faults.iter().map(|&fault| flattened.foot(fault)) {
            if self.faults[known..].iter().rev().take(w::FAULTS_COMPARED).all(|other| other.distance(at) > reach) {
                self.faults.push(at);
            }
        }
        // The search only removes points, so a ring that follows a fit loosely needs more to start from.
        let follows_fit = self.follows_fit();
        if follows_fit {
            for (index, contour) in self.guide.contours.iter().enumerate() {
                let around = hull(contour).inflate(limit, limit);
                if self.faults[known..].iter().any(|&fault| around.contains(fault)) {
                    self.conversions[index] *= w::CONVERSION_NARROWING;
                    self.rings[index] = ring_following(contour, self.conversions[index]);
                }
            }
        }
    }
}

/// A fit whose contours run as those of its source do, unless it has other contours.
fn matching(source: &Outline, mut fit: Outline) -> Option<Outline> {
    if fit.contours.len() != source.contours.len() {
        return None;
    }
    for (contour, source) in fit.contours.iter_mut().zip(&source.contours) {
        if area(contour) * area(source) < 0.0 {
            reverse(contour);
        }
    }
    Some(fit)
}

/// Gives the outline a node at its top and at its bottom, which a pin can hold.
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
