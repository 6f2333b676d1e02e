//! How far each piece of a ring lies from the source, as a linear function of the moves of its three points.
//!
//! Points move by a few units, so a piece moves across the source in proportion. The distance is kept at a few places
//! along each piece, one in each SIMD *lane*. That makes each try three additions.

use kurbo::{Point, Vec2};

use super::band::{SampleFoot, ToleranceBand};
use super::spline::{Parabola, SplinePoint, triple};
use super::viterbi::GridCandidate;
use super::weights as w;
use crate::outline::unit;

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
    /// Its gap before any point moves.
    gaps: Lanes,
    /// For each of its three points: the change of each gap with its move.
    gradients: [[[f32; 2]; LANES]; 3],
    /// The most by which its gap may vary.
    sway: i16,
    /// The price of a squared part.
    fidelity: f32,
    /// Where the changes that each of its three points' candidates cause start in [`LinearGaps::changes`].
    first_change: [usize; 3],
}

pub(super) struct LinearGaps {
    pieces: Vec<Option<PieceInBand>>,
    changes: Vec<Lanes>,
}

impl LinearGaps {
    /// `feet` are where the ring passes the samples of the band.
    pub fn new(
        ring: &[SplinePoint],
        mut feet: &[SampleFoot],
        band: &ToleranceBand,
        candidates: &[Vec<GridCandidate>],
        tolerance: f64,
    ) -> Self {
        let mut all = Self { pieces: vec![], changes: vec![] };
        for index in 0..ring.len() {
            let (on_piece, later) = feet.split_at(feet.iter().take_while(|foot| foot.point == index).count());
            feet = later;
            let mut piece = Parabola::of(triple(ring, index))
                .map(|own_piece| PieceInBand::new(&own_piece, on_piece, band, tolerance));
            for (role, (point, candidates)) in
                triple(ring, index).into_iter().zip(triple(candidates, index)).enumerate()
            {
                let Some(piece) = &mut piece else { break };
                piece.first_change[role] = all.changes.len();
                all.changes.extend(candidates.iter().map(|candidate| piece.change(role, candidate.at - point.at)));
            }
            all.pieces.push(piece);
        }
        all
    }

    /// The price of a point's piece, if it and its neighbours take these of their candidates.
    #[inline]
    pub fn cost(&self, point: usize, places: [usize; 3]) -> f32 {
        let Some(piece) = &self.pieces[point] else { return 0.0 };
        let change = |role: usize| &self.changes[piece.first_change[role] + places[role]];
        let (flaws, squares) = piece.costs([change(0), change(1), change(2)]);
        flaws + squares
    }

    /// The price of a breach or a lump alone, if they move to any three places.
    pub fn flaws_at(&self, ring: &[SplinePoint], point: usize, places: [&Point; 3]) -> f32 {
        let Some(piece) = &self.pieces[point] else { return 0.0 };
        let changes: [Lanes; 3] =
            std::array::from_fn(|role| piece.change(role, *places[role] - triple(ring, point)[role].at));
        piece.costs(changes.each_ref()).0
    }
}

impl PieceInBand {
    fn new(piece: &Parabola, feet: &[SampleFoot], band: &ToleranceBand, tolerance: f64) -> Self {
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
            (low, high) = ([-band.limit; LANES], [band.limit; LANES]);
        }
        let mut gradients = [[[0.0; 2]; LANES]; 3];
        for lane in 0..LANES {
            let t = lane as f64 / (LANES - 1) as f64;
            let normal = unit(piece.velocity(t)).turn_90() * (PARTS / tolerance);
            for (gradient, share) in gradients.iter_mut().zip(piece.shares(t)) {
                gradient[lane] = [(normal.x * share) as f32, (normal.y * share) as f32];
            }
        }
        let length = piece.length();
        let weight = w::FIDELITY * (length / (w::USUAL_PIECE * tolerance)).sqrt();
        Self {
            low: std::array::from_fn(|lane| parts(gaps[lane] + low[lane])),
            high: std::array::from_fn(|lane| parts(gaps[lane] + high[lane])),
            gaps: gaps.map(parts),
            gradients,
            sway: parts(w::PLACED_SWAY * tolerance + w::SWAY_SLOPE * length),
            fidelity: (weight / (PARTS * PARTS * LANES as f64)) as f32,
            first_change: [0; 3],
        }
    }

    /// What the move of one of its points adds to its gaps.
    fn change(&self, role: usize, shift: Vec2) -> Lanes {
        let (x, y, most) = (shift.x as f32, shift.y as f32, FARTHEST as f32);
        self.gradients[role].map(|gradient| (gradient[0] * x + gradient[1] * y).clamp(-most, most) as i16)
    }

    /// The price of any breach or lump, and that of its distance.
    #[inline]
    fn costs(&self, [a, b, c]: [&Lanes; 3]) -> (f32, f32) {
        // Each of these loops is a few vector instructions.
        let (mut gaps, mut excesses) = ([0; LANES], [0; LANES]);
        for lane in 0..LANES {
            gaps[lane] = self.gaps[lane].wrapping_add(a[lane]).wrapping_add(b[lane]).wrapping_add(c[lane]);
            excesses[lane] = gaps[lane].wrapping_sub(self.high[lane]).max(self.low[lane].wrapping_sub(gaps[lane]));
        }
        let excess = excesses.iter().fold(0, |most, &lane| most.max(lane));
        let (least, most) =
            gaps.iter().fold((i16::MAX, i16::MIN), |(least, most), &gap| (least.min(gap), most.max(gap)));
        let squares = gaps.iter().fold(0i32, |sum, &gap| sum.wrapping_add(i32::from(gap) * i32::from(gap)));
        let breach = if excess > 0 { w::BREACH + w::BREACH_SLOPE / PARTS * f64::from(excess) } else { 0.0 };
        let lump = w::LUMP / PARTS * f64::from((most - least).saturating_sub(self.sway).max(0));
        ((breach + lump) as f32, self.fidelity * squares as f32)
    }
}
