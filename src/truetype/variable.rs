//! Takes one variable glyph to integer points and deltas, and holds it to the bound at every location.

use std::collections::BTreeMap;

use kurbo::{Affine, Point};

use super::constraints::Constraints;
use super::costs::BitCosts;
use super::masters::{FarCorner, GlyphSpace, RoundedContour, VariableContour};
use super::order::ContourStart;
use super::params::{CheckedGlyph, Keep, SearchParams};
use super::pins::Pins;
use super::point_errors::{ComponentUse, PointErrors};
use super::segments::pin_glyph;
use super::spline::{SplinePoint, rings_following};
use super::stems::StemGraph;
use super::weights as w;
use crate::anatomy::GlyphClass;
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::{Overlaps, PreparedOutline, as_drawn};
use crate::outline::quadratic::{GlyfPoint, PointDeltas, Quadratic, moved};
use crate::outline::space::{Blend, Space};
use crate::outline::{Outline, Seg};
use crate::verify::{Attempt, Retry, changed_topology, distance};

/// In the source's units.
pub(super) struct VariableInput<'a> {
    pub space: &'a Space,
    pub masters: &'a [Outline],
    /// What the points follow: the masters, or a fit that lies within `slack` of them at every location.
    pub guides: &'a [Outline],
    pub slack: f64,
    /// In each master.
    pub advances: Vec<f64>,
    pub class: GlyphClass,
    pub keep: Keep,
    /// Whether deltas that a renderer can infer are left out.
    pub is_sparse: bool,
    pub uses: &'a [ComponentUse],
}

/// The tries at one glyph. Lengths are in new units.
pub(super) struct VariableSearch<'a> {
    params: &'a SearchParams<'a>,
    glyph: GlyphSpace<'a>,
    /// Each with its latest rounding, which stands until it is blamed.
    contours: Vec<(VariableContour, RoundedContour)>,
    /// The source at each peak.
    sources: Vec<(Blend, PreparedOutline)>,
    is_in_range: bool,
    within_bound: Option<RoundedGlyph>,
}

/// A try's result.
pub(super) struct RoundedGlyph {
    checked: CheckedGlyph,
    errors: PointErrors,
    keeps_bound: bool,
}

/// A point near a fault.
pub(super) struct FaultyPoint {
    contour: usize,
    point: usize,
}

impl<'a> VariableSearch<'a> {
    pub fn new(input: &VariableInput<'a>, params: &'a SearchParams, costs: &'a BitCosts) -> Self {
        let (space, SearchParams { factor, bound, .. }) = (input.space, *params);
        let scaled = |outlines: &[Outline]| {
            Vec::from_iter(outlines.iter().map(|outline| outline.transformed(Affine::scale(factor))))
        };
        let (masters, guides) = (scaled(input.masters), scaled(input.guides));
        let stretch = input.uses.iter().map(|usage| usage.stretch).fold(1.0, f64::max);
        let (limit, slack) = (params.proven_limit() / stretch, input.slack * factor);
        let spare = (limit - slack - std::f64::consts::FRAC_1_SQRT_2).max(0.0);
        // The rounding of an offset is made up for point by point.
        let cells =
            if input.uses.iter().all(ComponentUse::is_exact) { space.cells(w::MOST_PROOF_CORNERS) } else { None };
        // For each master, the ring of each contour.
        let mut rings: Vec<Vec<Vec<SplinePoint>>> = vec![vec![]; space.len()];
        for index in 0..guides[0].contours.len() {
            let contours: Vec<&[Seg]> = guides.iter().map(|guide| &guide.contours[index][..]).collect();
            let found = rings_following(&contours, space, w::VARIED_CONVERSION * spare);
            rings.iter_mut().zip(found).for_each(|(master, ring)| master.push(ring));
        }
        rings.iter_mut().flatten().flatten().for_each(|point| point.slack += slack);
        let mut constraints = vec![];
        for ((guide, &advance), rings) in input.guides.iter().zip(&input.advances).zip(&mut rings) {
            let graph = StemGraph::of(&guide.clone().visible(), advance, input.class, bound.unit / factor);
            let frame = pin_glyph(rings, &Pins::new(&graph, params.rounding(), &[]), params, input.keep, None);
            constraints.push(Constraints::new(params, input.keep, bound.tolerance, frame));
        }
        let corners = space.extremes().iter().map(|blend| FarCorner::new(blend, space, input.uses)).collect();
        let glyph = GlyphSpace {
            space,
            corners,
            cells,
            proven_limit: params.proven_limit(),
            limit,
            slack,
            constraints,
            costs,
            is_sparse: input.is_sparse,
        };
        // A delta between two such places still fits its 16 bits.
        let is_in_range = |point: &SplinePoint| point.at.x.abs().max(point.at.y.abs()) < f64::from(i16::MAX / 2);
        let is_in_range = rings.iter().flatten().flatten().all(is_in_range);
        let contour = |index: usize| {
            let guides = guides.iter().map(|guide| guide.contours[index].clone()).collect();
            let contour =
                VariableContour::new(guides, rings.iter().map(|rings| rings[index].clone()).collect(), &glyph);
            let rounded = contour.round(&glyph);
            (contour, rounded)
        };
        let contours = (0..rings[0].len()).map(contour).collect();
        let source = |peak: Blend| {
            let source = as_drawn(peak.outline(&masters).visible(), bound.flattening_error());
            (peak, source)
        };
        Self {
            params,
            glyph,
            contours,
            sources: space.peaks().into_iter().map(source).collect(),
            is_in_range,
            within_bound: None,
        }
    }

    fn rounded(&self) -> impl Iterator<Item = &RoundedContour> {
        self.contours.iter().map(|(_, rounded)| rounded)
    }

    /// The points that it would store. Nothing is proven.
    pub fn stored(&self) -> Vec<GlyfPoint> {
        self.quadratic(false).contours.concat()
    }

    /// The finished glyph, or `None` if integer points cannot keep the bound.
    pub fn finish(mut self) -> Option<(CheckedGlyph, PointErrors)> {
        if !self.is_in_range {
            return None;
        }
        let rounds = w::VARIED_ROUNDS + if self.glyph.cells.is_some() { w::ROUNDS_IN_BANDS } else { 0 };
        let sound = self.until_valid(rounds);
        let fallback = sound.is_none();
        let RoundedGlyph { checked, errors, .. } = sound.or(self.within_bound)?;
        Some((CheckedGlyph { fallback, ..checked }, errors))
    }

    fn quadratic(&self, has_overlaps: bool) -> Quadratic {
        let mut glyph = Quadratic::new(vec![], has_overlaps);
        let empty = |region: &_| PointDeltas { region: Clone::clone(region), moves: vec![] };
        glyph.deltas = self.glyph.space.regions.iter().map(empty).collect();
        // The designer has started like contours alike, so that their deltas match.
        for (index, rounded) in self.rounded().enumerate() {
            let start = ContourStart::as_drawn(index, &rounded.points);
            glyph.contours.push(start.rotated(&rounded.points));
            glyph
                .deltas
                .iter_mut()
                .zip(&rounded.deltas)
                .for_each(|(all, moves)| all.moves.extend(start.rotated(moves)));
        }
        glyph
    }

    /// The points that lie nearest to a place in one master.
    fn faulty_points(&self, place: Point, master: usize) -> Vec<FaultyPoint> {
        let mut gaps = vec![];
        for (contour, rounded) in self.rounded().enumerate() {
            let points = rounded.rings[master].iter().enumerate();
            gaps.extend(
                points.map(|(point, candidate)| (candidate.at.distance(place), FaultyPoint { contour, point })),
            );
        }
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        gaps.into_iter().take(w::CULPRITS).map(|(_, fault)| fault).collect()
    }

    fn outline_at(&self, blend: &Blend) -> Outline {
        let places = |rounded: &RoundedContour| {
            let at = |point: usize| blend.of(|master| rounded.rings[master][point].at.to_vec2()).to_point();
            Vec::from_iter((0..rounded.points.len()).map(at))
        };
        moved(self.rounded().map(|rounded| (&rounded.points[..], places(rounded)))).visible()
    }
}

impl Retry for VariableSearch<'_> {
    type Fit = RoundedGlyph;
    type Fault = FaultyPoint;

    fn attempt(&mut self, _: usize) -> Option<Attempt<RoundedGlyph, FaultyPoint>> {
        let mut faults = vec![];
        for (contour, rounded) in self.rounded().enumerate() {
            faults.extend(rounded.faults.iter().map(|&point| FaultyPoint { contour, point }));
        }
        let errors = PointErrors::new(self.glyph.space, self.rounded().flat_map(|rounded| &rounded.errors));
        let (keeps_bound, mut checked, bound) = (faults.is_empty(), CheckedGlyph::default(), &self.params.bound);
        if keeps_bound {
            for (master, (peak, source)) in self.sources.iter().enumerate() {
                let result = self.outline_at(peak);
                let error = distance(
                    source.flattened(),
                    &FlatOutline::new(&result, bound.flattening_error()),
                    f64::INFINITY,
                    bound.precision(),
                );
                if source.overlaps == Overlaps::Kept {
                    checked.overlaps = Overlaps::Kept;
                } else if result.contours.len() == source.outline.contours.len() {
                    let places = changed_topology(source, &result, bound.tolerance, bound.flattening_error());
                    faults.extend(
                        places.into_iter().take(w::FAULTS_COMPARED).flat_map(|place| self.faulty_points(place, master)),
                    );
                }
                if error.max > checked.error.max {
                    (checked.error, checked.location) = (error, peak.location.clone());
                }
            }
        }
        checked.glyph = self.quadratic(checked.overlaps == Overlaps::Kept).into();
        Some(Attempt { fit: RoundedGlyph { checked, errors, keeps_bound }, faults })
    }

    fn blame(&mut self, failed: Attempt<RoundedGlyph, FaultyPoint>, _: usize) -> bool {
        let mut blamed = BTreeMap::<usize, Vec<usize>>::new();
        failed.faults.iter().for_each(|fault| blamed.entry(fault.contour).or_default().push(fault.point));
        for (index, mut points) in blamed {
            let (contour, rounded) = &mut self.contours[index];
            points.sort_unstable();
            points.dedup();
            contour.blame(rounded, &points);
            *rounded = contour.round(&self.glyph);
        }
        if failed.fit.keeps_bound {
            self.within_bound.get_or_insert(failed.fit);
        }
        true
    }
}
