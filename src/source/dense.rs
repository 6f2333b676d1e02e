//! Dense layers on 16-bit integers, of which all the models are built. Every instruction set gives the same answers.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, i32x4, i32x8};

/// The fractional bits of a weight.
pub(super) const WEIGHT_BITS: u32 = 12;
/// The value that stands for one.
pub(super) const ONE: f64 = 256.0;
/// The most that a convolution takes in, so that four inputs can be summed. It stands for 32, far above any real one.
const LARGEST_INPUT: i16 = i16::MAX / 4;

/// What is left of a model's file. Each layer has a row for each output.
pub(super) struct WeightReader(pub &'static [[u8; 2]]);

pub(super) struct Neuron {
    pub weights: Vec<i16>,
    pub bias: i16,
}

impl WeightReader {
    /// A row holds its weights, padded to a multiple of sixteen, and then its bias.
    pub fn rows(&mut self, outputs: usize, inputs: usize) -> Vec<Neuron> {
        let padded = inputs.next_multiple_of(16);
        let (layer, rest) = self.0.split_at(outputs * (padded + 1));
        self.0 = rest;
        let row = |row: &[[u8; 2]]| Neuron {
            weights: row[..inputs].iter().map(|&bytes| i16::from_le_bytes(bytes)).collect(),
            bias: i16::from_le_bytes(row[padded]),
        };
        layer.chunks(padded + 1).map(row).collect()
    }
}

/// The outputs that one vector holds.
pub(super) const LANES: usize = 8;

/// The weights of two inputs, in turn, for one vector of outputs.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct PairWeights([i16; 2 * LANES]);

/// A dense layer with `VECTORS` vectors of outputs. One instruction multiplies two inputs into a whole vector.
pub(super) struct Layer<const VECTORS: usize> {
    weights: Vec<[PairWeights; VECTORS]>,
    biases: [[i32; LANES]; VECTORS],
}

impl<const VECTORS: usize> Layer<VECTORS> {
    pub fn read(inputs: usize, numbers: &mut WeightReader) -> Self {
        let rows = numbers.rows(VECTORS * LANES, inputs);
        Self::new(inputs, |output, input| rows[output].weights[input], |output| rows[output].bias)
    }

    pub fn new(inputs: usize, weight: impl Fn(usize, usize) -> i16, bias: impl Fn(usize) -> i16) -> Self {
        let vector =
            |pair: usize, vector: usize| PairWeights(from_fn(|k| weight(vector * LANES + k / 2, 2 * pair + k % 2)));
        Self {
            weights: (0..inputs / 2).map(|pair| from_fn(|index| vector(pair, index))).collect(),
            biases: from_fn(|vector| from_fn(|lane| bias(vector * LANES + lane).into())),
        }
    }

    /// Sums that start at a half, so that [`Layer::finish`] rounds them.
    #[inline(always)]
    pub fn start<S: Simd>(simd: S) -> [i32x8<S>; VECTORS] {
        [i32x8::splat(simd, 1 << (WEIGHT_BITS - 1)); VECTORS]
    }

    /// Adds the share of the inputs from number `first` on. Any that are left out count as zero.
    #[inline(always)]
    pub fn add<S: Simd>(&self, simd: S, sums: &mut [i32x8<S>; VECTORS], first: usize, pairs: &[I16Pair]) {
        for (weights, &pair) in self.weights[first / 2..][..pairs.len()].iter().zip(pairs) {
            let pair: i16x16<S> = i32x8::splat(simd, pair).bitcast();
            for vector in 0..VECTORS {
                sums[vector] += pair.pairwise_dot_product(i16x16::from_slice(simd, &weights[vector].0));
            }
        }
    }

    #[inline(always)]
    pub fn finish<S: Simd>(&self, simd: S, sums: [i32x8<S>; VECTORS]) -> [[I16Pair; LANES / 2]; VECTORS] {
        let mut outputs = [[0; LANES / 2]; VECTORS];
        for vector in 0..VECTORS {
            let wide = (sums[vector] >> WEIGHT_BITS) + i32x8::from_slice(simd, &self.biases[vector]);
            let (low, high) = simd.split_i32x8(wide);
            outputs[vector] = simd.saturating_narrow_i32x4(low, high).bitcast::<i32x4<S>>().into();
        }
        outputs
    }

    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, pairs: &[I16Pair]) -> [[I16Pair; LANES / 2]; VECTORS] {
        let mut sums = Self::start(simd);
        self.add(simd, &mut sums, 0, pairs);
        self.finish(simd, sums)
    }
}

/// One output from its sum, as [`Layer::start`] and [`Layer::finish`] give a vector of them.
#[inline(always)]
pub(super) fn finished(sum: i32, bias: i32) -> i16 {
    (((sum + (1 << (WEIGHT_BITS - 1))) >> WEIGHT_BITS) + bias).clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

/// Two 16-bit values, as they lie side by side in memory.
pub(super) type I16Pair = i32;

pub(super) const fn pair(first: i16, second: i16) -> I16Pair {
    let ([a, b], [c, d]) = (first.to_ne_bytes(), second.to_ne_bytes());
    I16Pair::from_ne_bytes([a, b, c, d])
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, pairs: &[I16Pair]) -> i16x16<S> {
    i32x8::from_slice(simd, pairs).bitcast()
}

#[inline(always)]
pub(super) fn stored<S: Simd>(values: i16x16<S>) -> [I16Pair; LANES] {
    values.bitcast::<i32x8<S>>().into()
}

#[inline(always)]
pub(super) fn rectify<S: Simd>(simd: S, pairs: &mut [I16Pair]) {
    let (least, most) = (i16x16::splat(simd, 0), i16x16::splat(simd, LARGEST_INPUT));
    for vector in pairs.as_chunks_mut::<LANES>().0 {
        *vector = stored(load(simd, vector).max(least).min(most));
    }
}

/// The numbers that two outputs stand for.
pub(super) fn values(halves: I16Pair) -> [f64; 2] {
    let [a, b, c, d] = halves.to_ne_bytes();
    [[a, b], [c, d]].map(|bytes| f64::from(i16::from_ne_bytes(bytes)) / ONE)
}

/// The chance that has these log-odds.
pub(crate) fn chance(odds: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-odds))
}
