//! The probability of each coded bit: a logistic model with hashed weights, trained on the font itself.
//!
//! The weights are stored as they are used, so a glyph can be decoded with no model to unpack.

use std::borrow::Cow;

/// The most contexts that one bit has.
pub(super) const FEATURES: usize = 10;
/// Probabilities are counted in this many parts.
pub(super) const ONE: u32 = 4096;

pub(super) type Contexts = [u32; FEATURES];

/// The logistic function at every half unit from 0 to 8.
const LOGISTIC: [u32; 17] =
    [2048, 2550, 2994, 3349, 3608, 3785, 3902, 3976, 4022, 4051, 4069, 4079, 4086, 4090, 4092, 4094, 4095];
/// The steps of a weight in one unit of log-odds.
const STEPS: i32 = 16;
/// A bit whose probability was missed by less teaches nothing.
const NEGLIGIBLE_MISS: f32 = 0.003;

#[inline]
pub(super) fn mix(hash: u32, value: i64) -> u32 {
    (hash.rotate_left(15) ^ value as u32).wrapping_add(1).wrapping_mul(0x9E37_79B1)
}

/// The probability of a one, from log-odds in steps.
#[inline]
fn squash(odds: i32) -> u32 {
    let size = odds.unsigned_abs().min(127);
    let (low, high) = (LOGISTIC[size as usize / 8], LOGISTIC[size as usize / 8 + 1]);
    let probability = low + (high - low) * (size % 8) / 8;
    if odds < 0 { ONE - probability } else { probability }
}

/// The place of a context's weight among `count`, which is a power of two.
#[inline]
fn slot(context: u32, count: usize) -> usize {
    (context >> (32 - count.trailing_zeros())) as usize
}

#[derive(Clone)]
pub(super) struct Model<'a> {
    /// Signed bytes.
    pub weights: Cow<'a, [u8]>,
    /// How many of a bit's contexts count. A small font cannot pay for the weights of all.
    pub features: usize,
}

impl Model<'_> {
    /// The model that gives every bit even odds.
    pub fn blank() -> Self {
        Self { weights: vec![0; 2].into(), features: 1 }
    }

    #[inline]
    pub fn probability(&self, contexts: &Contexts) -> u32 {
        squash(
            contexts[..self.features]
                .iter()
                .map(|&context| i32::from(self.weights[slot(context, self.weights.len())] as i8))
                .sum(),
        )
    }
}

/// A bit that was coded.
pub(super) struct CodedBit {
    pub contexts: Contexts,
    pub bit: bool,
}

/// Learns weights by gradient descent, with a rate for each that falls as it is used.
pub(super) struct Trainer {
    /// Each weight, and the sum of its squared gradients.
    weights: Vec<(f32, f32)>,
    features: usize,
    pub rate: f32,
}

impl Trainer {
    pub fn new(bits: u32, features: usize) -> Self {
        Self { weights: vec![(0.0, 1.0); 1 << bits], features, rate: 0.3 }
    }

    pub fn learn(&mut self, coded_bits: &[CodedBit]) {
        /// The features, padded to whole vectors.
        const LANES: usize = FEATURES.next_multiple_of(4);
        let count = self.weights.len();
        for CodedBit { contexts, bit } in coded_bits {
            let contexts = &contexts[..self.features];
            let (mut weights, mut squares, mut odds) = ([0.0f32; LANES], [1.0f32; LANES], 0.0);
            for (lane, &context) in contexts.iter().enumerate() {
                (weights[lane], squares[lane]) = self.weights[slot(context, count)];
                odds += weights[lane];
            }
            let miss = f32::from(u8::from(*bit)) - squash((odds * STEPS as f32) as i32) as f32 / ONE as f32;
            if miss.abs() < NEGLIGIBLE_MISS {
                continue;
            }
            for lane in 0..LANES {
                squares[lane] += miss * miss;
                weights[lane] = (weights[lane] + self.rate * miss / squares[lane].sqrt()).clamp(-7.9, 7.9);
            }
            for (lane, &context) in contexts.iter().enumerate() {
                self.weights[slot(context, count)] = (weights[lane], squares[lane]);
            }
        }
    }

    pub fn model(&self) -> Model<'static> {
        Model {
            weights: self.weights.iter().map(|weight| (weight.0 * STEPS as f32).round() as i8 as u8).collect(),
            features: self.features,
        }
    }
}
