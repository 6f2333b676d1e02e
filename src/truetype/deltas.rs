//! Rounds one contour in one master, so that its deltas are integer and cheap.

use kurbo::{Point, Vec2};

use super::band::ToleranceBand;
use super::constraints::Constraints;
use super::costs::{BitCosts, step_between};
use super::gaps::LinearGaps;
use super::goal::Price;
use super::spline::{SplinePoint, triple};
use super::viterbi::{ContourCosts, GridCandidate, JoinShape, StepCost, cheapest_ring};
use super::weights as w;
use crate::outline::{Axis, previous};

/// A place that a point must stay near.
struct Disc {
    centre: Point,
    radius: f64,
    /// Whether the glyph itself needs it, and not one that uses it as a component.
    is_own: bool,
}

/// Where one point may lie in one master.
pub(super) struct PointRoom {
    /// Where the earlier masters put it. Its delta is the integer step from there.
    base: Point,
    discs: Vec<Disc>,
    retry_level: i32,
}

impl PointRoom {
    /// Each disc has its centre as a step from `exact`, its radius, and whether the glyph itself needs it.
    pub fn new(base: Point, exact: Point, discs: &[(Vec2, f64, bool)], retry_level: i32) -> Self {
        let disc = |&(centre, radius, is_own): &(Vec2, f64, bool)| Disc { centre: exact + centre, radius, is_own };
        Self { base, discs: discs.iter().map(disc).collect(), retry_level }
    }

    /// The price of leaving its discs.
    fn breach(&self, at: Point) -> f64 {
        let price = |disc: &Disc| match disc.centre.distance(at) - disc.radius {
            ..=0.0 => 0.0,
            excess => (w::BREACH + w::BREACH_SLOPE * excess) * if disc.is_own { w::OWN_BREACH } else { 1.0 },
        };
        self.discs.iter().map(price).fold(0.0, f64::max)
    }
}

pub(super) struct MasterRing<'a> {
    ring: &'a [SplinePoint],
    rooms: Vec<PointRoom>,
    candidates: Vec<Vec<GridCandidate>>,
    joins: Vec<JoinShape>,
    /// If it lies in a band.
    gaps: Option<LinearGaps>,
    constraints: Constraints,
    /// The prices of the default master, which is stored as steps. The others are stored as deltas.
    costs: Option<&'a BitCosts>,
}

/// What one coordinate of a delta costs after that of the point before, in bits.
fn delta_bits(value: f64, before: f64) -> f64 {
    match (value == 0.0, value == before) {
        (true, true) => w::ZERO_RUN_BITS,
        (true, false) | (false, true) => w::KNOWN_DELTA_BITS,
        (false, false) => w::DELTA_BITS + f64::from((value.abs() as u32).max(1).ilog2()),
    }
}

pub(super) fn step_bits(delta: Vec2, before: Vec2) -> f64 {
    delta_bits(delta.x, before.x) + delta_bits(delta.y, before.y)
}

impl<'a> MasterRing<'a> {
    pub fn new(
        ring: &'a [SplinePoint],
        rooms: Vec<PointRoom>,
        band: Option<&ToleranceBand>,
        constraints: Constraints,
        costs: Option<&'a BitCosts>,
    ) -> Self {
        let candidates = |(point, room): (&SplinePoint, &PointRoom)| {
            let may_slide = band.is_some() && !point.is_on_curve && constraints.price == Price::Bits;
            let (fidelity, reach) = match (may_slide, band.is_none() && costs.is_some()) {
                (true, _) => (w::SLIDING_FIDELITY, w::SLIDING_REACH),
                (false, true) => (w::DEFAULT_FIDELITY, constraints.tolerance.clamp(1.0, w::VARIED_REACH)),
                (false, false) => (w::VARIED_FIDELITY, constraints.tolerance.clamp(1.0, w::VARIED_REACH)),
            };
            candidates(point, room, fidelity, reach, &constraints)
        };
        let candidates = Vec::from_iter(ring.iter().zip(&rooms).map(candidates));
        let joins = (0..ring.len()).map(|index| JoinShape::of(triple(ring, index), constraints.smoothness)).collect();
        let gaps = band.map(|band| {
            LinearGaps::new(ring, &band.ring_feet(&mut ring.to_vec()), band, &candidates, constraints.tolerance)
        });
        Self { ring, rooms, candidates, joins, gaps, constraints, costs }
    }

    pub fn cheapest(&self) -> Vec<Point> {
        let places = cheapest_ring(self, self.ring.len());
        places.into_iter().zip(&self.candidates).map(|(place, candidates)| candidates[place].at).collect()
    }

    /// The places that a point may take, from the best.
    pub fn places(&self, point: usize) -> impl Iterator<Item = Point> {
        self.candidates[point].iter().map(|candidate| candidate.at)
    }

    pub fn delta(&self, point: usize, at: Point) -> Vec2 {
        (at - self.rooms[point].base).round()
    }

    pub fn moved_by(&self, point: usize, delta: Vec2) -> Point {
        self.rooms[point].base + delta
    }

    /// Whether a point may move from the place that was `chosen` for it.
    pub fn allows(&self, point: usize, at: Point, chosen: Point) -> bool {
        let stays = |axis: Axis| axis.along(at - chosen).abs() < w::SAME_PLACE;
        let is_held = |axis: Axis| self.ring[point].pins[axis as usize].is_some() || self.rooms[point].retry_level > 0;
        Axis::BOTH.into_iter().all(|axis| stays(axis) || !is_held(axis))
            && (Axis::BOTH.into_iter().all(stays) || self.rooms[point].breach(at) == 0.0)
    }

    /// The price of the flaws of a point, of its piece, and of the step to it.
    pub fn fault(&self, point: usize, places @ [&before, &at, &after]: [&Point; 3]) -> f32 {
        self.join(point, at - before, after - at)
            + self.step_flaws(point, before, at)
            + (w::OUTSIDE_BOX * self.constraints.outside(at)) as f32
            + self.gaps.as_ref().map_or(0.0, |gaps| gaps.flaws_at(self.ring, point, places))
    }

    fn join(&self, point: usize, u: Vec2, v: Vec2) -> f32 {
        self.joins[point].cost(triple(self.ring, point), u, v, &self.constraints)
    }

    /// The price of a step to `point` that runs against the source's, parts two points which coincide, or changes the
    /// autohinter's segments.
    fn step_flaws(&self, point: usize, from: Point, to: Point) -> f32 {
        let [before, current, _] = triple(self.ring, point);
        let wanted = current.at - before.at;
        let is_wrong = if wanted.length() < w::SAME_PLACE {
            from.distance(to) > w::SAME_PLACE
        } else {
            wanted.dot(to - from) < 0.0
        };
        let is_changed = self.constraints.changes_segment([before, current], to - from);
        (w::BACKWARDS * f64::from(is_wrong) + w::CHANGED_SEGMENT * f64::from(is_changed)) as f32
    }
}

/// The places near a point that an integer delta gives it.
fn candidates(
    point: &SplinePoint,
    room: &PointRoom,
    fidelity: f64,
    reach: f64,
    constraints: &Constraints,
) -> Vec<GridCandidate> {
    let wanted = point.at - room.base;
    let tolerance = constraints.tolerance;
    let range = |axis: Axis| (axis.along(wanted) - reach).ceil() as i32..=(axis.along(wanted) + reach).floor() as i32;
    let mut candidates = vec![];
    for delta in range(Axis::X).flat_map(|x| range(Axis::Y).map(move |y| Vec2::new(x.into(), y.into()))) {
        let at = room.base + delta;
        let is_off = |axis: &Axis| {
            point.pins[*axis as usize]
                .is_some_and(|pin| (f64::from(pin) - axis.of(room.base)).round() != axis.along(delta))
        };
        let unpinned = w::UNPINNED * Axis::BOTH.iter().filter(|axis| is_off(axis)).count() as f64;
        let fidelity = fidelity * libm::pow(w::RETRY_FIDELITY, room.retry_level.into()) * at.distance_squared(point.at)
            / (tolerance * tolerance);
        candidates.push(GridCandidate {
            at,
            cost: (room.breach(at) + unpinned + fidelity + w::OUTSIDE_BOX * constraints.outside(at)) as f32,
        });
    }
    candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let least = candidates[0].cost;
    candidates.retain(|candidate| candidate.cost < least + w::BEAM);
    candidates
}

impl ContourCosts for MasterRing<'_> {
    fn candidates(&self, point: usize) -> &[GridCandidate] {
        &self.candidates[point]
    }

    fn step(&self, point: usize, from: usize, to: usize) -> StepCost {
        let before = previous(point, self.ring.len());
        let (from, to) = (self.candidates[before][from].at, self.candidates[point][to].at);
        let step_cost = match self.costs {
            Some(costs) => costs.step_cost(step_between(from, to, self.ring[point].is_on_curve)),
            None => StepCost { bits: step_bits(self.delta(point, to), self.delta(before, from)) as f32, flag: 0 },
        };
        StepCost { bits: step_cost.bits + self.step_flaws(point, from, to), ..step_cost }
    }

    fn surcharge(&self, before: u8, flag: u8) -> f32 {
        self.costs.map_or(0.0, |costs| costs.surcharge(before, flag))
    }

    fn shape(&self, point: usize, places: [usize; 3]) -> f32 {
        let [before, current, after] = triple(&self.candidates, point);
        let at = current[places[1]].at;
        let join = self.join(point, at - before[places[0]].at, after[places[2]].at - at);
        join + self.gaps.as_ref().map_or(0.0, |gaps| gaps.cost(point, places))
    }
}
