//! Takes one contour of a variable glyph to integer points and deltas.
//!
//! Where it can, the contour loses points and its off-curve points slide along it, within a band round each master. Its
//! bound is then proven by [`interpolation`]. Otherwise it keeps a point for each point of the source. A curve lies
//! no farther from its source than its points do, and between masters a point's error is a blend of its errors in
//! them, which [`Space::longest`] bounds.

use kurbo::{Point, Vec2};

use super::band::{Allowance, ToleranceBand, sample_count};
use super::constraints::Constraints;
use super::costs::BitCosts;
use super::deltas::{MasterRing, PointRoom};
use super::iup::sparse;
use super::point_errors::ComponentUse;
use super::removal::{Refit, with_fewer_points};
use super::spline::{SplinePoint, triple};
use super::{interpolation, weights as w};
use crate::outline::quadratic::GlyfPoint;
use crate::outline::space::{Blend, DesignCell, Space};
use crate::outline::{Contour, Seg};
use crate::verify::{HullError, MovedPoint};

/// A location at which errors may be largest.
pub(super) struct FarCorner {
    /// The share of the default and of each delta there.
    shares: Vec<f64>,
    /// For each master that answers for the error there, the number of later ones that add to it. A master does not
    /// answer for a place where a later one makes up for it.
    later: Vec<Option<f64>>,
    /// How the glyph's uses move it there.
    shifts: Vec<Vec2>,
}

impl FarCorner {
    pub fn new(blend: &Blend, space: &Space, uses: &[ComponentUse]) -> Self {
        let shares =
            Vec::from_iter([1.0].into_iter().chain(space.regions.iter().map(|region| region.scalar(&blend.location))));
        let answers = |master: &usize| shares[*master] != 0.0 && blend.weights[*master].abs() > w::SAME_PLACE;
        let later = |master: usize| answers(&master).then(|| (master + 1..space.len()).filter(answers).count() as f64);
        let shift = |usage: &ComponentUse| usage.space.blend(blend.location.clone()).of(|master| usage.misses[master]);
        let mut shifts: Vec<Vec2> = uses.iter().map(shift).chain([Vec2::ZERO]).collect();
        shifts.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        shifts.dedup();
        Self { later: (0..space.len()).map(later).collect(), shares, shifts }
    }
}

/// The errors of one point or sample in the masters that are rounded so far.
#[derive(Clone)]
struct ErrorBudget {
    errors: Vec<Vec2>,
    /// At each corner, if the deltas still to come were exact.
    at_corners: Vec<Vec2>,
}

impl ErrorBudget {
    fn new(corners: &[FarCorner]) -> Self {
        Self { errors: vec![], at_corners: vec![Vec2::ZERO; corners.len()] }
    }

    /// The error that the next master has if its delta is exact.
    fn inherited(&self, base: &Blend) -> Vec2 {
        base.of(|earlier| self.errors[earlier])
    }

    /// The discs in which the next master's error must lie. Each has a centre, a radius, and whether the glyph itself
    /// needs it.
    fn discs(&self, corners: &[FarCorner], base: &Blend, limit: f64) -> Vec<(Vec2, f64, bool)> {
        let (master, inherited, mut discs) = (self.errors.len(), self.inherited(base), vec![]);
        for (corner, &error) in corners.iter().zip(&self.at_corners) {
            let Some(later) = corner.later[master] else { continue };
            let (limit, share) =
                ((limit - w::LATER_ROUNDING * later).max(limit / (1.0 + later)), corner.shares[master]);
            let disc = |&shift: &Vec2| (inherited - (error + shift) / share, limit / share.abs(), shift == Vec2::ZERO);
            discs.extend(corner.shifts.iter().map(disc));
        }
        discs
    }

    fn add(&mut self, corners: &[FarCorner], base: &Blend, error: Vec2) {
        let (master, added) = (self.errors.len(), error - self.inherited(base));
        corners.iter().zip(&mut self.at_corners).for_each(|(corner, sum)| *sum += added * corner.shares[master]);
        self.errors.push(error);
    }
}

/// What the contours of a variable glyph share. Lengths are in new units.
pub(super) struct GlyphSpace<'a> {
    pub space: &'a Space,
    pub corners: Vec<FarCorner>,
    /// Without cells, every point keeps a partner.
    pub cells: Option<Vec<DesignCell>>,
    /// The bound as it is proven, and as far as the search may use it.
    pub proven_limit: f64,
    pub limit: f64,
    /// How far the guide may lie from the source.
    pub slack: f64,
    /// In each master.
    pub constraints: Vec<Constraints>,
    pub costs: &'a BitCosts,
    pub is_sparse: bool,
}

/// One contour on integer points.
#[derive(Clone)]
pub(super) struct RoundedContour {
    pub points: Vec<GlyfPoint>,
    /// For each region.
    pub deltas: Vec<Vec<Option<[i16; 2]>>>,
    /// In each master, its points where a renderer puts them.
    pub rings: Vec<Vec<SplinePoint>>,
    /// No place on it has a larger error than one of these has.
    pub errors: Vec<HullError>,
    /// The points that may break the bound.
    pub faults: Vec<usize>,
}

pub(super) struct VariableContour {
    /// In each master: what it follows, and the points that do.
    guides: Vec<Contour>,
    rings: Vec<Vec<SplinePoint>>,
    /// In each master, while it may still lose points.
    bands: Option<Vec<ToleranceBand>>,
    /// For each point, the number of faults that were found near it since it has had no bands.
    retry_levels: Vec<i32>,
    failures: usize,
}

impl VariableContour {
    pub fn new(guides: Vec<Contour>, mut rings: Vec<Vec<SplinePoint>>, glyph: &GlyphSpace) -> Self {
        let allowance =
            Allowance { limit: w::VARIED_BAND_SHARE * (glyph.limit - glyph.slack), shifts: vec![Vec2::ZERO] };
        // A sample has the same number in every master.
        let count =
            |seg: usize| guides.iter().map(|guide| sample_count(&guide[seg], allowance.limit)).fold(0.0, f64::max);
        let band = |(guide, ring): (&Contour, &mut Vec<SplinePoint>)| {
            let mut band = ToleranceBand::sampled(guide, &allowance, count);
            band.admit(ring);
            band
        };
        let has_curves = rings[0].len() > w::FEWEST_POINTS && rings[0].iter().any(|point| !point.is_on_curve);
        let may_lose_points = glyph.cells.is_some() && has_curves && allowance.limit >= w::LEAST_VARIED_BAND;
        let bands = may_lose_points.then(|| guides.iter().zip(&mut rings).map(band).collect());
        Self { retry_levels: vec![0; rings[0].len()], guides, rings, bands, failures: 0 }
    }

    pub fn round(&self, glyph: &GlyphSpace) -> RoundedContour {
        let Some((bands, cells)) = self.bands.as_ref().zip(glyph.cells.as_ref()) else {
            let mut rounded = round_masters(&self.rings, None, &self.retry_levels, glyph);
            let is_over = |corner: &&HullError| corner.bound(glyph.space) > glyph.proven_limit;
            rounded.faults = rounded.errors.iter().filter(is_over).map(|corner| corner.point).collect();
            return rounded;
        };
        let rings = self.with_fewer_points(bands, glyph);
        let levels = Vec::from_iter(rings[0].iter().map(|point| bands[0].samples[point.first_sample].retry_level));
        let mut rounded = round_masters(&rings, Some(bands), &levels, glyph);
        let guides: Vec<&[Seg]> = self.guides.iter().map(Vec::as_slice).collect();
        let faults =
            interpolation::faults(glyph.space, cells, &guides, &rounded.rings, glyph.proven_limit - glyph.slack);
        rounded.faults = faults.into_iter().collect();
        let (in_masters, slack) = (vec![Vec2::ZERO; glyph.space.len()], glyph.proven_limit - w::SAME_PLACE);
        rounded.errors = vec![HullError { point: 0, in_masters, slack }];
        rounded
    }

    fn with_fewer_points(&self, bands: &[ToleranceBand], glyph: &GlyphSpace) -> Vec<Vec<SplinePoint>> {
        let is_corner = |point: usize| self.rings.iter().any(|ring| ring[point].is_corner());
        let refit = |(master, ring): (usize, &Vec<SplinePoint>)| {
            let kept = |(point, given): (usize, &SplinePoint)| SplinePoint {
                is_kept: given.is_kept || is_corner(point),
                ..*given
            };
            Refit::new(ring.iter().enumerate().map(kept).collect(), &bands[master], glyph.constraints[master])
        };
        with_fewer_points(self.rings.iter().enumerate().map(refit).collect())
    }

    /// Holds the next rounding more tightly near some points of a `failed` one.
    pub fn blame(&mut self, failed: &RoundedContour, points: &[usize]) {
        self.failures += 1;
        let Some(bands) = &mut self.bands else {
            return points.iter().for_each(|&point| self.retry_levels[point] += 1);
        };
        let mut ring = failed.rings[0].clone();
        let mut is_near = vec![false; bands[0].samples.len()];
        for foot in bands[0].ring_feet(&mut ring) {
            is_near[foot.sample] |= points.contains(&foot.point);
        }
        for &point in points {
            let [_, current, after] = triple(&ring, point);
            (is_near[current.first_sample], is_near[after.first_sample]) = (true, true);
        }
        for (sample, _) in
            bands.iter_mut().flat_map(|band| band.samples.iter_mut().zip(&is_near)).filter(|(_, is_near)| **is_near)
        {
            sample.retry_level += 1;
            sample.low *= w::VARIED_NARROWING;
            sample.high *= w::VARIED_NARROWING;
        }
        if self.failures == w::ROUNDS_IN_BANDS {
            self.bands = None;
        }
    }
}

/// Rounds one master after another. Each makes up for the rounding of those that it builds on.
fn round_masters(
    masters: &[Vec<SplinePoint>],
    bands: Option<&[ToleranceBand]>,
    retry_levels: &[i32],
    glyph: &GlyphSpace,
) -> RoundedContour {
    let GlyphSpace { space, corners, .. } = glyph;
    let mut rounded = RoundedContour { points: vec![], deltas: vec![], rings: vec![], errors: vec![], faults: vec![] };
    let mut of_points = vec![ErrorBudget::new(corners); retry_levels.len()];
    // A sample's error is its gap, which is kept as the x of a vector.
    let mut of_samples = vec![ErrorBudget::new(corners); bands.map_or(0, |bands| bands[0].samples.len())];
    for (master, ring) in masters.iter().enumerate() {
        let (base, constraints) = (space.base(master), glyph.constraints[master]);
        let mut band = bands.map(|bands| bands[master].clone());
        if let Some(ToleranceBand { samples, limit, .. }) = &mut band {
            for (sample, budget) in samples.iter_mut().zip(&of_samples) {
                for (centre, radius, _) in budget.discs(corners, &base, *limit) {
                    (sample.low, sample.high) = (sample.low.max(centre.x - radius), sample.high.min(centre.x + radius));
                }
            }
        }
        let room = |(index, point): (usize, &SplinePoint)| {
            let start = base.of(|earlier| rounded.rings[earlier][index].at.to_vec2()).to_point();
            let discs = match &band {
                Some(_) if !point.is_on_curve => {
                    vec![(Vec2::ZERO, slide(triple(ring, index), constraints.tolerance), true)]
                }
                Some(band) => of_points[index].discs(
                    corners,
                    &base,
                    band.limit * libm::pow(w::VARIED_NARROWING, retry_levels[index].into()),
                ),
                None => of_points[index].discs(corners, &base, glyph.limit - point.slack),
            };
            PointRoom::new(start, point.at, &discs, retry_levels[index])
        };
        let rooms = ring.iter().enumerate().map(room).collect();
        let master_ring =
            MasterRing::new(ring, rooms, band.as_ref(), constraints, (master == 0).then_some(glyph.costs));
        let mut places = master_ring.cheapest();
        if master == 0 {
            rounded.points =
                places.iter().zip(ring).map(|(&at, point)| GlyfPoint::new(at, point.is_on_curve)).collect();
        } else {
            let found = sparse(&master_ring, places, &rounded.points, glyph.is_sparse);
            rounded.deltas.push(found.deltas);
            places = found.places;
        }
        for ((budget, point), &at) in of_points.iter_mut().zip(ring).zip(&places) {
            budget.add(corners, &base, at - point.at);
        }
        let placed = |(point, at): (&SplinePoint, Point)| SplinePoint { at, ..*point };
        let mut ring = Vec::from_iter(ring.iter().zip(places).map(placed));
        let mut gaps = vec![0.0; of_samples.len()];
        band.iter().flat_map(|band| band.ring_feet(&mut ring)).for_each(|foot| gaps[foot.sample] = foot.gap);
        of_samples.iter_mut().zip(gaps).for_each(|(budget, gap)| budget.add(corners, &base, Vec2::new(gap, 0.0)));
        rounded.rings.push(ring);
    }
    let moved = masters[0].iter().zip(&of_points).map(|(point, budget)| MovedPoint {
        is_on_curve: point.is_on_curve,
        errors: &budget.errors,
        slack: point.slack,
    });
    rounded.errors = HullError::all(&Vec::from_iter(moved));
    rounded
}

/// How far an off-curve point may slide within a band.
fn slide([before, point, after]: [&SplinePoint; 3], tolerance: f64) -> f64 {
    let shortest = point.at.distance(before.at).min(point.at.distance(after.at));
    (w::SLIDE_SHARE * shortest).min(w::MOST_SLIDE * tolerance).max(tolerance)
}
