//! Gives each point of a ring the integer place at which the ring costs the fewest bits, within its band.
//!
//! Points move by a unit or two, so a piece moves across the source in proportion. That makes each try three additions.

use kurbo::{Point, Vec2};

use super::band::{SampleFoot, ToleranceBand};
use super::costs::{BitCosts, step_between};
use super::repeats::MatchDictionary;
use super::spline::{Parabola, SplinePoint, triple};
use super::viterbi::{ContourCosts, GridCandidate, JoinShape, StepCost, cheapest_ring};
use super::weights as w;
use crate::font::woff2::PointStep;
use crate::outline::quadratic::GlyfPoint;
use crate::outline::{Axis, unit};

/// The places along a piece at which it is looked at, from its start to its end.
const LANES: usize = 8;
/// Distances across a piece, in so many parts of the tolerance.
type Lanes = [i16; LANES];
const PARTS: f64 = 64.0;
/// Three such distances and a gap add up without overflow.
const FARTHEST: f64 = 4000.0;

/// How one piece lies in the band.
struct PieceInBand {
    low: Lanes,
    high: Lanes,
    /// The most by which its gap may vary.
    sway: i16,
    /// The price of a squared part.
    fidelity: f32,
    /// Where the moves that each of its three points' candidates cause start in [`Placing::moves`].
    moves: [usize; 3],
}

/// A ring and its choices. It does not depend on the prices, so it serves for several searches.
pub(super) struct Placing {
    ring: Vec<SplinePoint>,
    tolerance: f64,
    candidates: Vec<Vec<GridCandidate>>,
    joins: Vec<JoinShape>,
    lies: Vec<Option<PieceInBand>>,
    moves: Vec<Lanes>,
}

impl Placing {
    /// No on-curve point goes beyond the `heights`.
    pub fn new(mut ring: Vec<SplinePoint>, band: &ToleranceBand, heights: [f64; 2], tolerance: f64) -> Self {
        let (feet, count) = (band.ring_feet(&mut ring), ring.len());
        let candidates = (0..count).map(|index| candidates(triple(&ring, index), band, heights, tolerance)).collect();
        let joins = (0..count).map(|index| JoinShape::of(triple(&ring, index), tolerance)).collect();
        let mut placing = Self { ring, tolerance, candidates, joins, lies: vec![], moves: vec![] };
        let mut rest = &feet[..];
        for index in 0..count {
            let (own, later) = rest.split_at(rest.iter().take_while(|foot| foot.point == index).count());
            let lie = Parabola::of(triple(&placing.ring, index)).map(|piece| placing.lie(index, &piece, own, band));
            placing.lies.push(lie);
            rest = later;
        }
        placing
    }

    fn lie(&mut self, index: usize, piece: &Parabola, feet: &[SampleFoot], band: &ToleranceBand) -> PieceInBand {
        let tolerance = self.tolerance;
        let parts = |length: f64| (length * (PARTS / tolerance)).clamp(-FARTHEST, FARTHEST) as i16;
        let (mut gaps, mut low, mut high) = ([0.0; LANES], [f64::MIN; LANES], [f64::MAX; LANES]);
        let mut nearest = [f64::INFINITY; LANES];
        // Each sample limits the lane that is nearest to it, and a lane without one takes the sample that is nearest.
        for foot in feet {
            let sample = &band.samples[foot.sample];
            for lane in 0..LANES {
                let apart = (foot.t * (LANES - 1) as f64 - lane as f64).abs();
                if apart < nearest[lane] && nearest[lane] > 0.5 {
                    (low[lane], high[lane]) = (f64::MIN, f64::MAX);
                }
                if apart <= 0.5 || apart < nearest[lane] {
                    low[lane] = low[lane].max(sample.low - foot.gap);
                    high[lane] = high[lane].min(sample.high - foot.gap);
                }
                if apart < nearest[lane] {
                    (nearest[lane], gaps[lane]) = (apart, foot.gap - sample.ideal);
                }
            }
        }
        if feet.is_empty() {
            (low, high) = ([-band.allowance.limit; LANES], [band.allowance.limit; LANES]);
        }
        let ts: [f64; LANES] = std::array::from_fn(|lane| lane as f64 / (LANES - 1) as f64);
        let (normals, shares) = (ts.map(|t| unit(piece.velocity(t)).turn_90()), ts.map(|t| piece.shares(t)));
        let moves = std::array::from_fn(|role| {
            let (point, first) = ((index + role + self.ring.len() - 1) % self.ring.len(), self.moves.len());
            let pulls: [Vec2; LANES] = std::array::from_fn(|lane| normals[lane] * shares[lane][role]);
            for candidate in &self.candidates[point] {
                let (shift, base) = (candidate.at - self.ring[point].at, if role == 1 { gaps } else { [0.0; LANES] });
                self.moves.push(std::array::from_fn(|lane| parts(base[lane] + pulls[lane].dot(shift))));
            }
            first
        });
        let length = piece.length();
        let weight = w::FIDELITY * (length / (w::USUAL_PIECE * tolerance)).sqrt();
        PieceInBand {
            low: std::array::from_fn(|lane| parts(gaps[lane] + low[lane])),
            high: std::array::from_fn(|lane| parts(gaps[lane] + high[lane])),
            sway: parts(w::PLACED_SWAY * tolerance + w::SWAY_SLOPE * length),
            fidelity: (weight / (PARTS * PARTS * LANES as f64)) as f32,
            moves,
        }
    }

    /// The ring on integer places.
    pub fn cheapest(&self, costs: &BitCosts, matches: &MatchDictionary) -> Vec<GlyfPoint> {
        let costs = PlacingCosts { placing: self, costs, repeated: matches.suggestions(&self.ring) };
        let places = cheapest_ring(&costs, self.ring.len());
        let placed = |(point, place): (usize, usize)| {
            GlyfPoint::new(self.candidates[point][place].at, self.ring[point].is_on_curve)
        };
        places.into_iter().enumerate().map(placed).collect()
    }
}

/// The integer places near a point that its pins allow, from the nearest.
fn candidates(
    points: [&SplinePoint; 3],
    band: &ToleranceBand,
    [bottom, top]: [f64; 2],
    tolerance: f64,
) -> Vec<GridCandidate> {
    let [before, own, after] = points;
    let shortest = own.at.distance(before.at).min(own.at.distance(after.at));
    let reach = if own.is_on_curve { w::ON_CURVE_REACH } else { w::OFF_CURVE_REACH };
    let reach = (reach * tolerance).min(w::STEP_SHARE * shortest).clamp(w::LEAST_REACH, w::MOST_REACH);
    let range = |axis: Axis| match own.pins[axis as usize] {
        Some(pin) => (pin..=pin, f64::from(pin)),
        None => ((axis.of(own.at) - reach).ceil() as i32..=(axis.of(own.at) + reach).floor() as i32, axis.of(own.at)),
    };
    let ((xs, x), (ys, y)) = (range(Axis::X), range(Axis::Y));
    let places = xs.flat_map(|x| ys.clone().map(move |y| Point::new(x.into(), y.into())));
    // Near a fault the lanes have misled, as they do in a tight turn. Only a short move is safe there.
    let caution = w::CAUTION * f64::from(band.samples[own.first_sample].retry_level.pow(3));
    let candidate = |at: Point| {
        let excess = if own.is_corner() { band.corner_excess(points, at) } else { 0.0 };
        let beyond = if own.is_on_curve { (at.y - top).max(bottom - at.y) } else { 0.0 };
        let breach = if excess > 0.0 { w::BREACH + w::BREACH_SLOPE * excess / tolerance } else { 0.0 };
        GridCandidate { at, cost: (breach + w::KINK * beyond.max(0.0) + caution * at.distance_squared(own.at)) as f32 }
    };
    let centre = Point::new(x, y);
    let mut candidates: Vec<GridCandidate> =
        places.filter(|at| at.distance_squared(centre) <= reach * reach).map(candidate).collect();
    candidates.sort_by(|a, b| a.at.distance_squared(centre).total_cmp(&b.at.distance_squared(centre)));
    let least = candidates.iter().map(|candidate| candidate.cost).fold(f32::INFINITY, f32::min);
    candidates.retain(|candidate| candidate.cost < least + w::BREACH as f32);
    candidates
}

struct PlacingCosts<'a> {
    placing: &'a Placing,
    costs: &'a BitCosts,
    /// For each point, the step to it that would repeat earlier bytes.
    repeated: Vec<Option<PointStep>>,
}

impl ContourCosts for PlacingCosts<'_> {
    fn candidates(&self, point: usize) -> &[GridCandidate] {
        &self.placing.candidates[point]
    }

    #[inline]
    fn step(&self, point: usize, from: usize, to: usize) -> StepCost {
        let Placing { ring, candidates, .. } = self.placing;
        let ([before, own, _], [earlier_candidates, own_candidates, _]) =
            (triple(ring, point), triple(candidates, point));
        let (from, to) = (earlier_candidates[from].at, own_candidates[to].at);
        let step = step_between(from, to, own.is_on_curve);
        let turns_back = (to - from).dot(own.at - before.at) <= 0.0;
        let StepCost { mut bits, flag } = self.costs.step_cost(step);
        if self.repeated[point] == Some(step) {
            bits *= w::REPEAT_SHARE as f32;
        }
        StepCost { bits: bits + if turns_back { w::BACKWARDS as f32 } else { 0.0 }, flag }
    }

    #[inline]
    fn surcharge(&self, before: u8, flag: u8) -> f32 {
        self.costs.surcharge(before, flag)
    }

    #[inline]
    fn shape(&self, point: usize, places: [usize; 3]) -> f32 {
        let Placing { candidates, joins, lies, moves, tolerance, .. } = self.placing;
        let [before, own, after] = triple(candidates, point);
        let at = own[places[1]].at;
        let join = joins[point].cost(at - before[places[0]].at, after[places[2]].at - at, *tolerance);
        let Some(lie) = &lies[point] else { return join };
        let (a, b, c) =
            (&moves[lie.moves[0] + places[0]], &moves[lie.moves[1] + places[1]], &moves[lie.moves[2] + places[2]]);
        // Each of these loops is a few vector instructions.
        let (mut gaps, mut excesses) = ([0; LANES], [0; LANES]);
        for lane in 0..LANES {
            gaps[lane] = a[lane].wrapping_add(b[lane]).wrapping_add(c[lane]);
            excesses[lane] = gaps[lane].wrapping_sub(lie.high[lane]).max(lie.low[lane].wrapping_sub(gaps[lane]));
        }
        let excess = excesses.iter().fold(0, |most, &own| most.max(own));
        let (least, most) =
            gaps.iter().fold((i16::MAX, i16::MIN), |(least, most), &gap| (least.min(gap), most.max(gap)));
        let squares = gaps.iter().fold(0i32, |sum, &gap| sum.wrapping_add(i32::from(gap) * i32::from(gap)));
        let breach = if excess > 0 { w::BREACH + w::BREACH_SLOPE / PARTS * f64::from(excess) } else { 0.0 };
        let lump = w::LUMP / PARTS * f64::from((most - least - lie.sway).max(0));
        join + (breach + lump) as f32 + lie.fidelity * squares as f32
    }
}
