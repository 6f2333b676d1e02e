//! Gives each point of a static ring the integer place at which the ring costs least, within its band.

use kurbo::Point;

use super::band::ToleranceBand;
use super::constraints::Constraints;
use super::costs::{BitCosts, step_between};
use super::gaps::LinearGaps;
use super::goal::Price;
use super::repeats::MatchDictionary;
use super::spline::{SplinePoint, triple};
use super::viterbi::{ContourCosts, GridCandidate, JoinShape, StepCost, cheapest_ring};
use super::weights as w;
use crate::font::woff::woff2::PointStep;
use crate::outline::Axis;
use crate::outline::quadratic::GlyfPoint;

/// A ring and its choices. It does not depend on the prices, so it serves for several searches.
pub(super) struct RoundingChoices {
    ring: Vec<SplinePoint>,
    constraints: Constraints,
    candidates: Vec<Vec<GridCandidate>>,
    joins: Vec<JoinShape>,
    gaps: LinearGaps,
}

impl RoundingChoices {
    pub fn new(mut ring: Vec<SplinePoint>, band: &ToleranceBand, constraints: Constraints) -> Self {
        let (feet, count) = (band.ring_feet(&mut ring), ring.len());
        let candidates = Vec::from_iter((0..count).map(|index| candidates(triple(&ring, index), band, &constraints)));
        let joins = (0..count).map(|index| JoinShape::of(triple(&ring, index), constraints.smoothness)).collect();
        let gaps = LinearGaps::new(&ring, &feet, band, &candidates, constraints.tolerance);
        Self { ring, constraints, candidates, joins, gaps }
    }

    /// The ring on integer places.
    pub fn cheapest(&self, costs: &BitCosts, matches: &MatchDictionary) -> Vec<GlyfPoint> {
        let costs = RoundingCosts { placing: self, costs, repeated: matches.suggestions(&self.ring) };
        let places = cheapest_ring(&costs, self.ring.len());
        let placed = |(point, place): (usize, usize)| {
            GlyfPoint::new(self.candidates[point][place].at, self.ring[point].is_on_curve)
        };
        places.into_iter().enumerate().map(placed).collect()
    }
}

/// The integer places near a point that its pins allow, from the nearest.
fn candidates(points: [&SplinePoint; 3], band: &ToleranceBand, constraints: &Constraints) -> Vec<GridCandidate> {
    let ([before, current, after], tolerance) = (points, constraints.tolerance);
    let shortest = current.at.distance(before.at).min(current.at.distance(after.at));
    let reach = if current.is_on_curve { w::ON_CURVE_REACH } else { w::OFF_CURVE_REACH };
    let (most, pull) = match constraints.price {
        Price::Bits => (w::MOST_REACH, 0.0),
        Price::Points => (w::EDITABLE_REACH, w::EDITABLE_PULL),
    };
    let stretch = if current.pins == [None; 2] || current.is_corner() { 1.0 } else { w::PINNED_REACH };
    let reach = ((reach * tolerance).min(most) * stretch).min(w::STEP_SHARE * shortest).max(w::LEAST_REACH);
    let range = |axis: Axis| match current.pins[axis as usize] {
        Some(pin) => (pin..=pin, f64::from(pin)),
        None => (
            (axis.of(current.at) - reach).ceil() as i32..=(axis.of(current.at) + reach).floor() as i32,
            axis.of(current.at),
        ),
    };
    let ((xs, x), (ys, y)) = (range(Axis::X), range(Axis::Y));
    let places = xs.flat_map(|x| ys.clone().map(move |y| Point::new(x.into(), y.into())));
    // The linearised distance is unreliable in a tight turn, which is where faults are. Only a short move is safe
    // there.
    let caution = pull + w::CAUTION * f64::from(band.samples[current.first_sample].retry_level.pow(3));
    let candidate = |at: Point| {
        let excess = if current.is_corner() { band.corner_excess(points, at) } else { 0.0 };
        let breach = if excess > 0.0 { w::BREACH + w::BREACH_SLOPE * excess / tolerance } else { 0.0 };
        let cost = breach + w::OUTSIDE_BOX * constraints.outside(at) + caution * at.distance_squared(current.at);
        GridCandidate { at, cost: cost as f32 }
    };
    let centre = Point::new(x, y);
    let mut candidates: Vec<GridCandidate> =
        places.filter(|at| at.distance_squared(centre) <= reach * reach).map(candidate).collect();
    candidates.sort_by(|a, b| a.at.distance_squared(centre).total_cmp(&b.at.distance_squared(centre)));
    let least = candidates.iter().map(|candidate| candidate.cost).fold(f32::INFINITY, f32::min);
    candidates.retain(|candidate| candidate.cost < least + w::BREACH as f32);
    candidates
}

struct RoundingCosts<'a> {
    placing: &'a RoundingChoices,
    costs: &'a BitCosts,
    /// For each point, the step to it that would repeat earlier bytes.
    repeated: Vec<Option<PointStep>>,
}

impl ContourCosts for RoundingCosts<'_> {
    fn candidates(&self, point: usize) -> &[GridCandidate] {
        &self.placing.candidates[point]
    }

    #[inline]
    fn step(&self, point: usize, from: usize, to: usize) -> StepCost {
        let RoundingChoices { ring, candidates, constraints, .. } = self.placing;
        let ([before, current, _], [earlier_candidates, own_candidates, _]) =
            (triple(ring, point), triple(candidates, point));
        let (from, to) = (earlier_candidates[from].at, own_candidates[to].at);
        let step = step_between(from, to, current.is_on_curve);
        let StepCost { mut bits, flag } = self.costs.step_cost(step);
        if self.repeated[point] == Some(step) {
            bits *= w::REPEAT_SHARE as f32;
        }
        if (to - from).dot(current.at - before.at) <= 0.0 {
            bits += w::BACKWARDS as f32;
        }
        if constraints.changes_segment([before, current], to - from) {
            bits += w::CHANGED_SEGMENT as f32;
        }
        StepCost { bits, flag }
    }

    #[inline]
    fn surcharge(&self, before: u8, flag: u8) -> f32 {
        self.costs.surcharge(before, flag)
    }

    #[inline]
    fn shape(&self, point: usize, places: [usize; 3]) -> f32 {
        let RoundingChoices { ring, candidates, joins, gaps, constraints } = self.placing;
        let [before, current, after] = triple(candidates, point);
        let at = current[places[1]].at;
        let (u, v) = (at - before[places[0]].at, after[places[2]].at - at);
        joins[point].cost(triple(ring, point), u, v, constraints) + gaps.cost(point, places)
    }
}
