//! Takes one variable glyph to integer points and integer deltas, and holds it to the bound at every location.
//!
//! The result has a point for each point of the source. A curve lies no farther from its source than its points do, and
//! between masters a point's miss is a blend of its misses in them, which [`Space::longest`] bounds.

use kurbo::{Affine, Point, Vec2};

use super::costs::BitCosts;
use super::deltas::{MasterRing, PointRoom};
use super::iup::sparse;
use super::order::arrangement;
use super::params::{CheckedGlyph, SearchParams};
use super::pins::Pins;
use super::point_errors::{ComponentUse, PointErrors};
use super::spline::{SplinePoint, rings_following};
use super::stems::StemGraph;
use super::weights as w;
use crate::anatomy::Case;
use crate::fit::{Attempt, Retry};
use crate::measure::{changed_topology, distance};
use crate::outline::overlap::{Overlaps, Prepared, as_drawn};
use crate::outline::quadratic::{GlyfPoint, PointDeltas, Quadratic, moved};
use crate::outline::space::{Blend, Space};
use crate::outline::trace::Trace;
use crate::outline::{Outline, Seg};

/// A variable glyph to compress, in the source's units.
pub(super) struct VariedSubject<'a> {
    pub space: &'a Space,
    pub masters: &'a [Outline],
    /// What the points follow: the masters, or a fit that lies within `slack` of them at every location.
    pub guides: &'a [Outline],
    pub slack: f64,
    /// In each master.
    pub advances: Vec<f64>,
    pub case: Case,
    pub uses: &'a [ComponentUse],
}

/// A location at which misses may be largest.
struct FarCorner {
    /// The share of the default and of each delta there.
    shares: Vec<f64>,
    /// For each master that answers for the miss there, the number of later ones that add to it. A master does not
    /// answer for a place where a later one makes up for it.
    later: Vec<Option<f64>>,
    /// How the glyph's uses move it there.
    shifts: Vec<Vec2>,
}

impl FarCorner {
    fn new(blend: &Blend, space: &Space, uses: &[ComponentUse]) -> Self {
        let shares =
            Vec::from_iter([1.0].into_iter().chain(space.regions.iter().map(|region| region.scalar(&blend.location))));
        let answers = |master: &usize| shares[*master] != 0.0 && blend.weights[*master].abs() > w::SAME_PLACE;
        let later = |master: usize| answers(&master).then(|| (master + 1..space.len()).filter(answers).count() as f64);
        let shift = |own: &ComponentUse| own.space.blend(blend.location.clone()).of(|master| own.misses[master]);
        let mut shifts: Vec<Vec2> = uses.iter().map(shift).chain([Vec2::ZERO]).collect();
        shifts.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        shifts.dedup();
        Self { later: (0..space.len()).map(later).collect(), shares, shifts }
    }
}

/// The tries at one glyph. Lengths are in new units.
pub(super) struct VariedSearch<'a> {
    params: &'a SearchParams<'a>,
    space: &'a Space,
    /// For each contour, its points in each master.
    rings: Vec<Vec<Vec<SplinePoint>>>,
    /// The source at each peak.
    sources: Vec<(Vec<f64>, Prepared)>,
    corners: Vec<FarCorner>,
    limit: f64,
    /// For each contour and point, the number of faults that were found near it.
    retry_level: Vec<Vec<i32>>,
    costs: &'a BitCosts,
    within_bound: Option<RoundedGlyph>,
}

/// A try's result.
pub(super) struct RoundedGlyph {
    checked: CheckedGlyph,
    misses: PointErrors,
    keeps_bound: bool,
}

/// A point near a fault.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Culprit {
    contour: usize,
    point: usize,
}

/// One contour on integer points.
struct RoundedContour {
    points: Vec<GlyfPoint>,
    /// For each region.
    deltas: Vec<Vec<Option<[i16; 2]>>>,
    /// For each point, in each master.
    misses: Vec<Vec<Vec2>>,
}

impl<'a> VariedSearch<'a> {
    pub fn new(subject: &VariedSubject<'a>, params: &'a SearchParams, costs: &'a BitCosts) -> Self {
        let (space, SearchParams { factor, scale, .. }) = (subject.space, *params);
        let scaled =
            |outlines: &[Outline]| Vec::from_iter(outlines.iter().map(|own| own.transformed(Affine::scale(factor))));
        let (masters, guides) = (scaled(subject.masters), scaled(subject.guides));
        let stretch = subject.uses.iter().map(|own| own.stretch).fold(1.0, f64::max);
        let (limit, slack) = (params.point_limit() / stretch, subject.slack * factor);
        let spare = (limit - slack - std::f64::consts::FRAC_1_SQRT_2).max(0.0);
        let ring = |index: usize| {
            let contours: Vec<&[Seg]> = guides.iter().map(|guide| &guide.contours[index][..]).collect();
            rings_following(&contours, space, w::VARIED_CONVERSION * spare, w::VARIED_IMPLIED * spare)
        };
        let mut rings: Vec<Vec<Vec<SplinePoint>>> = (0..guides[0].contours.len()).map(ring).collect();
        rings.iter_mut().flatten().flatten().for_each(|point| point.slack += slack);
        for (master, guide) in subject.guides.iter().enumerate() {
            let graph =
                StemGraph::of(&guide.clone().visible(), subject.advances[master], subject.case, scale.unit / factor);
            let pins = Pins::new(&graph, params.rounding(), &[]);
            rings.iter_mut().for_each(|ring| pins.apply(&mut ring[master]));
        }
        let source =
            |peak: Blend| (peak.location.clone(), as_drawn(peak.outline(&masters).visible(), scale.trace_error()));
        Self {
            params,
            space,
            retry_level: rings.iter().map(|ring| vec![0; ring[0].len()]).collect(),
            rings,
            sources: space.peaks().into_iter().map(source).collect(),
            corners: space.extremes().iter().map(|blend| FarCorner::new(blend, space, subject.uses)).collect(),
            limit,
            costs,
            within_bound: None,
        }
    }

    pub fn points(&self) -> usize {
        self.retry_level.iter().map(Vec::len).sum()
    }

    /// The points that it would store. Nothing is proven.
    pub fn stored(&self) -> Vec<GlyfPoint> {
        self.glyph(&Vec::from_iter((0..self.rings.len()).map(|contour| self.round(contour))), false).contours.concat()
    }

    /// The finished glyph, or `None` if integer points cannot keep the bound.
    pub fn finish(mut self) -> Option<(CheckedGlyph, PointErrors)> {
        // A delta between two such places still fits its 16 bits.
        let is_in_range = |point: &SplinePoint| point.at.x.abs().max(point.at.y.abs()) < f64::from(i16::MAX / 2);
        self.rings.iter().flatten().flatten().all(is_in_range).then_some(())?;
        let sound = self.until_sound(w::VARIED_ROUNDS);
        let fallback = sound.is_none();
        let RoundedGlyph { checked, misses, .. } = sound.or(self.within_bound)?;
        Some((CheckedGlyph { fallback, ..checked }, misses))
    }

    /// Rounds one master after another. Each makes up for the rounding of those that it builds on.
    fn round(&self, contour: usize) -> RoundedContour {
        let (masters, retry_level) = (&self.rings[contour], &self.retry_level[contour]);
        let mut whole = RoundedContour { points: vec![], deltas: vec![], misses: vec![vec![]; retry_level.len()] };
        // For each point, its miss at each corner if the deltas still to come were exact.
        let mut running = vec![vec![Vec2::ZERO; self.corners.len()]; retry_level.len()];
        for (master, ring) in masters.iter().enumerate() {
            let (base, mut rooms, mut exact) = (self.space.base(master), vec![], vec![]);
            for (index, point) in ring.iter().enumerate() {
                let inherited = base.of(|earlier| whole.misses[index][earlier]);
                let mut room = PointRoom::new(
                    base.of(|earlier| masters[earlier][index].at.to_vec2()) + inherited,
                    retry_level[index],
                );
                exact.push(point.at + inherited);
                for (corner, &miss) in self.corners.iter().zip(&running[index]) {
                    let Some(later) = corner.later[master] else { continue };
                    let limit = self.limit - point.slack;
                    let limit = (limit - w::LATER_ROUNDING * later).max(limit / (1.0 + later));
                    for &shift in &corner.shifts {
                        room.keep_within(exact[index], corner.shares[master], miss + shift, limit, shift == Vec2::ZERO);
                    }
                }
                rooms.push(room);
            }
            let own = MasterRing::new(ring, rooms, self.params.scale.tolerance, (master == 0).then_some(self.costs));
            let mut places = own.cheapest();
            if master == 0 {
                whole.points =
                    places.iter().zip(ring).map(|(&at, point)| GlyfPoint::new(at, point.is_on_curve)).collect();
            } else {
                let found = sparse(&own, places, &whole.points);
                whole.deltas.push(found.deltas);
                places = found.places;
            }
            for (index, (&at, point)) in places.iter().zip(ring).enumerate() {
                whole.misses[index].push(at - point.at);
                for (corner, miss) in self.corners.iter().zip(&mut running[index]) {
                    *miss += (at - exact[index]) * corner.shares[master];
                }
            }
        }
        whole
    }

    fn glyph(&self, contours: &[RoundedContour], has_overlaps: bool) -> Quadratic {
        let mut glyph = Quadratic::new(vec![], has_overlaps);
        glyph.deltas =
            self.space.regions.iter().map(|region| PointDeltas { region: region.clone(), moves: vec![] }).collect();
        // Like contours start alike, so that their deltas can match.
        for start in arrangement(contours.iter().map(|own| (&own.points[..], true)), self.costs) {
            let own = &contours[start.contour];
            glyph.contours.push(start.rotated(&own.points));
            glyph.deltas.iter_mut().zip(&own.deltas).for_each(|(all, moves)| all.moves.extend(start.rotated(moves)));
        }
        glyph
    }

    /// The points that lie nearest to a place at one peak.
    fn culprits(&self, place: Point, peak: usize) -> Vec<Culprit> {
        let mut gaps = vec![];
        for (contour, masters) in self.rings.iter().enumerate() {
            gaps.extend(
                masters[peak]
                    .iter()
                    .enumerate()
                    .map(|(point, own)| (own.at.distance(place), Culprit { contour, point })),
            );
        }
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        gaps.into_iter().take(w::CULPRITS).map(|(_, culprit)| culprit).collect()
    }
}

impl Retry for VariedSearch<'_> {
    type Fit = RoundedGlyph;
    type Fault = Culprit;

    fn attempt(&mut self, _: usize) -> Option<Attempt<RoundedGlyph, Culprit>> {
        let contours: Vec<RoundedContour> = (0..self.rings.len()).map(|contour| self.round(contour)).collect();
        let (mut faults, mut points) = (vec![], vec![]);
        for (contour, own) in contours.iter().enumerate() {
            for (point, miss) in own.misses.iter().enumerate() {
                let slack = self.rings[contour][0][point].slack;
                let is_over = self.space.longest(miss) + slack > self.params.point_limit();
                faults.extend(is_over.then_some(Culprit { contour, point }));
                points.push((miss, slack));
            }
        }
        let misses = PointErrors::new(self.space, points.into_iter());
        let (keeps_bound, mut checked) = (faults.is_empty(), CheckedGlyph::default());
        for (peak, (location, source)) in self.sources.iter().enumerate() {
            let blend = self.space.blend(location.clone());
            let placed = |contour: usize| {
                let (own, masters) = (&contours[contour], &self.rings[contour]);
                let at = |index: usize| {
                    blend.of(|master| masters[master][index].at.to_vec2() + own.misses[index][master]).to_point()
                };
                (&own.points[..], (0..own.points.len()).map(at).collect())
            };
            let result = moved((0..contours.len()).map(placed)).visible();
            let (scale, trace) = (&self.params.scale, Trace::new(&result, self.params.scale.trace_error()));
            let error = distance(source.trace(), &trace, f64::INFINITY, scale.precision());
            if source.overlaps == Overlaps::Kept {
                checked.overlaps = Overlaps::Kept;
            } else if result.contours.len() == source.outline.contours.len() {
                let places = changed_topology(source, &result, scale.tolerance, scale.trace_error());
                faults.extend(places.into_iter().take(w::FAULTS_COMPARED).flat_map(|place| self.culprits(place, peak)));
            }
            if error.max > checked.error.max {
                (checked.error, checked.location) = (error, location.clone());
            }
        }
        checked.glyph = self.glyph(&contours, checked.overlaps == Overlaps::Kept).into();
        Some(Attempt { fit: RoundedGlyph { checked, misses, keeps_bound }, faults })
    }

    fn blame(&mut self, mut failed: Attempt<RoundedGlyph, Culprit>, _: usize) -> bool {
        failed.faults.sort();
        failed.faults.dedup();
        failed.faults.iter().for_each(|own| self.retry_level[own.contour][own.point] += 1);
        if failed.fit.keeps_bound {
            self.within_bound.get_or_insert(failed.fit);
        }
        true
    }
}
