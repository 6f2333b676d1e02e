//! What a point costs in bits, after WOFF2's transform and Brotli.
//!
//! The transform makes a flag byte and one to four more of each step. Brotli gives each of the two streams a Huffman
//! code, so a byte costs about the logarithm of how rare it is. Flags also follow each other in runs that Brotli has
//! seen, so a flag is priced after the one before it.

use kurbo::Point;

use super::viterbi::StepCost;
use super::weights as w;
use crate::font::woff::woff2::{PointStep, Triplet};
use crate::outline::neighbours;
use crate::outline::quadratic::GlyfPoint;

#[inline]
pub(super) fn step_between(from: Point, to: Point, is_on_curve: bool) -> PointStep {
    PointStep { x: (to.x - from.x) as i32, y: (to.y - from.y) as i32, is_on_curve }
}

/// The step to each point of a contour, from the second to the first.
pub(super) fn steps(contour: &[GlyfPoint]) -> impl Iterator<Item = PointStep> {
    neighbours(contour).map(|(from, to)| step_between(from.at(), to.at(), to.is_on_curve))
}

const BYTES: usize = 256;

pub(super) struct BitCosts {
    /// For each flag, the least that it costs after any other.
    least: [f32; BYTES],
    /// For each flag, what each costs after it beyond that least.
    surcharges: Vec<[f32; BYTES]>,
    data: [f32; BYTES],
}

/// Every step is free.
impl Default for BitCosts {
    fn default() -> Self {
        Self { least: [0.0; BYTES], surcharges: vec![[0.0; BYTES]; BYTES], data: [0.0; BYTES] }
    }
}

impl BitCosts {
    /// Before anything is known, only the number of bytes counts.
    pub fn first_guess() -> Self {
        Self { data: [8.0; BYTES], ..Self::default() }
    }

    /// Each glyph is given as the points that it stores, in their order.
    pub fn learn<'a>(glyphs: impl Iterator<Item = &'a Vec<GlyfPoint>>) -> Self {
        let (mut flags, mut data, mut pairs) = ([w::UNSEEN; BYTES], [w::UNSEEN; BYTES], vec![[0.0; BYTES]; BYTES]);
        let mut before = 0;
        let stored = |points: &'a Vec<GlyfPoint>| {
            let earlier = [Point::ZERO].into_iter().chain(points.iter().map(|point| point.at()));
            earlier.zip(points).map(|(from, to)| step_between(from, to.at(), to.is_on_curve))
        };
        for triplet in glyphs.flat_map(stored).map(Triplet::of) {
            let flag = usize::from(triplet.flag);
            flags[flag] += 1.0;
            pairs[std::mem::replace(&mut before, flag)][flag] += 1.0;
            triplet.data().iter().for_each(|&byte| data[usize::from(byte)] += 1.0);
        }
        let all_flags: f64 = flags.iter().sum();
        let bits = |counts: &[f64; BYTES]| {
            let total: f64 = counts.iter().sum();
            counts.map(|count| libm::log2f((total / count) as f32))
        };
        let alone = bits(&flags);
        let after = |counts: &[f64; BYTES]| {
            if counts.iter().all(|&count| count == 0.0) {
                alone
            } else {
                bits(&std::array::from_fn(|flag| counts[flag] + w::PAIRS_TO_TRUST * flags[flag] / all_flags))
            }
        };
        let mut surcharges: Vec<[f32; BYTES]> = pairs.iter().map(after).collect();
        let least = std::array::from_fn(|flag| surcharges.iter().map(|row| row[flag]).fold(f32::INFINITY, f32::min));
        surcharges.iter_mut().for_each(|row| row.iter_mut().zip(least).for_each(|(price, least)| *price -= least));
        Self { least, surcharges, data: bits(&data) }
    }

    /// What a step costs after one with this flag.
    #[inline]
    pub fn bits(&self, before: u8, step: PointStep) -> f32 {
        let StepCost { bits, flag } = self.step_cost(step);
        bits + self.surcharge(before, flag)
    }

    /// The least that a step costs after any other.
    #[inline]
    pub fn step_cost(&self, step: PointStep) -> StepCost {
        let triplet = Triplet::of(step);
        let data: f32 = triplet.data().iter().map(|&byte| self.data[usize::from(byte)]).sum();
        StepCost { bits: self.least[usize::from(triplet.flag)] + data, flag: triplet.flag }
    }

    /// What a flag costs after another, beyond its cost alone.
    #[inline]
    pub fn surcharge(&self, before: u8, flag: u8) -> f32 {
        self.surcharges[usize::from(before)][usize::from(flag)]
    }
}
