//! Rounds one contour in one master, so that its deltas are whole and cheap.

use kurbo::{Point, Vec2};

use super::ring::{RingPoint, triple};
use super::tariff::{Tariff, step_between};
use super::trellis::{Bend, Fare, Fares, Spot, cheapest_ring};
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
    /// Where the earlier masters put it. Its delta is the whole step from there.
    base: Point,
    discs: Vec<Disc>,
    heat: i32,
}

impl PointRoom {
    pub fn new(base: Vec2, heat: i32) -> Self {
        Self { base: base.to_point(), discs: vec![], heat }
    }

    /// At some location, `weight` times its miss of `target` adds to `earlier`, and the sum must stay within `limit`.
    pub fn keep_within(&mut self, target: Point, weight: f64, earlier: Vec2, limit: f64, is_own: bool) {
        self.discs.push(Disc { centre: target - earlier / weight, radius: limit / weight.abs(), is_own });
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
    ring: &'a [RingPoint],
    rooms: Vec<PointRoom>,
    spots: Vec<Vec<Spot>>,
    bends: Vec<Bend>,
    tolerance: f64,
    /// The prices of the default master, which is stored as steps. The others are stored as deltas.
    tariff: Option<&'a Tariff>,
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
    pub fn new(ring: &'a [RingPoint], rooms: Vec<PointRoom>, tolerance: f64, tariff: Option<&'a Tariff>) -> Self {
        let fidelity = if tariff.is_some() { w::DEFAULT_FIDELITY } else { w::VARIED_FIDELITY };
        let spots = ring.iter().zip(&rooms).map(|(point, room)| spots(point, room, fidelity, tolerance)).collect();
        let bends = (0..ring.len()).map(|index| Bend::of(triple(ring, index), tolerance)).collect();
        Self { ring, rooms, spots, bends, tolerance, tariff }
    }

    pub fn cheapest(&self) -> Vec<Point> {
        let places = cheapest_ring(self, self.ring.len());
        places.into_iter().zip(&self.spots).map(|(place, spots)| spots[place].at).collect()
    }

    /// The places that a point may take, from the best.
    pub fn places(&self, point: usize) -> impl Iterator<Item = Point> {
        self.spots[point].iter().map(|spot| spot.at)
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
        let is_held = |axis: Axis| self.ring[point].pins[axis as usize].is_some() || self.rooms[point].heat > 0;
        Axis::BOTH.into_iter().all(|axis| stays(axis) || !is_held(axis))
            && (Axis::BOTH.into_iter().all(stays) || self.rooms[point].breach(at) == 0.0)
    }

    /// The price of the join at a point, and of the step to it.
    pub fn fault(&self, point: usize, [&before, &at, &after]: [&Point; 3]) -> f32 {
        self.bends[point].cost(at - before, after - at, self.tolerance) + self.backwards(point, before, at)
    }

    /// The price of a step to `point` that runs against the source's, or that parts two points which coincide.
    fn backwards(&self, point: usize, from: Point, to: Point) -> f32 {
        let wanted = self.ring[point].at - self.ring[previous(point, self.ring.len())].at;
        let is_wrong = if wanted.length() < w::SAME_PLACE {
            from.distance(to) > w::SAME_PLACE
        } else {
            wanted.dot(to - from) < 0.0
        };
        if is_wrong { w::BACKWARDS as f32 } else { 0.0 }
    }
}

/// The places near a point that a whole delta gives it.
fn spots(point: &RingPoint, room: &PointRoom, fidelity: f64, tolerance: f64) -> Vec<Spot> {
    let wanted = point.at - room.base;
    let reach = tolerance.clamp(1.0, w::VARIED_REACH);
    let range = |axis: Axis| (axis.along(wanted) - reach).ceil() as i32..=(axis.along(wanted) + reach).floor() as i32;
    let mut spots = vec![];
    for delta in range(Axis::X).flat_map(|x| range(Axis::Y).map(move |y| Vec2::new(x.into(), y.into()))) {
        let at = room.base + delta;
        let is_off = |axis: &Axis| {
            point.pins[*axis as usize]
                .is_some_and(|pin| (f64::from(pin) - axis.of(room.base)).round() != axis.along(delta))
        };
        let unpinned = w::UNPINNED * Axis::BOTH.iter().filter(|axis| is_off(axis)).count() as f64;
        let fidelity = fidelity * libm::pow(w::HOT_FIDELITY, room.heat.into()) * at.distance_squared(point.at)
            / (tolerance * tolerance);
        spots.push(Spot { at, cost: (room.breach(at) + unpinned + fidelity) as f32 });
    }
    spots.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let least = spots[0].cost;
    spots.retain(|spot| spot.cost < least + w::BEAM);
    spots
}

impl Fares for MasterRing<'_> {
    fn spots(&self, point: usize) -> &[Spot] {
        &self.spots[point]
    }

    fn step(&self, point: usize, from: usize, to: usize) -> Fare {
        let before = previous(point, self.ring.len());
        let (from, to) = (self.spots[before][from].at, self.spots[point][to].at);
        let fare = match self.tariff {
            Some(tariff) => tariff.fare(step_between(from, to, self.ring[point].is_on_curve)),
            None => Fare { bits: step_bits(self.delta(point, to), self.delta(before, from)) as f32, flag: 0 },
        };
        Fare { bits: fare.bits + self.backwards(point, from, to), ..fare }
    }

    fn surcharge(&self, before: u8, flag: u8) -> f32 {
        self.tariff.map_or(0.0, |tariff| tariff.surcharge(before, flag))
    }

    fn shape(&self, point: usize, places: [usize; 3]) -> f32 {
        let [before, own, after] = triple(&self.spots, point);
        let at = own[places[1]].at;
        self.bends[point].cost(at - before[places[0]].at, after[places[2]].at - at, self.tolerance)
    }
}
