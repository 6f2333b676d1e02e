//! The pixel model's convolutions, on 16-bit integers.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{i16x16, i32x8};

use crate::source::dense::{I16Pair, LANES, Layer, Neuron, WeightReader, finished, load, pair, rectify, stored};

/// Channels come in four blocks, one for each way of mirroring the bitmap.
pub(super) const BLOCK: usize = 10;
pub(super) const CHANNELS: usize = 4 * BLOCK;

/// One pixel's blocks of channels, each padded to a vector.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Features(pub [[I16Pair; LANES]; 4]);

impl Features {
    pub const ZERO: Self = Self([[0; LANES]; 4]);

    #[inline(always)]
    pub fn of(channels: &[I16Pair]) -> Self {
        let mut features = Self::ZERO;
        for (block, channels) in features.0.iter_mut().zip(channels.as_chunks::<{ BLOCK / 2 }>().0) {
            block[..BLOCK / 2].copy_from_slice(channels);
        }
        features
    }

    #[inline(always)]
    pub fn rectified<S: Simd>(mut self, simd: S) -> Self {
        rectify(simd, self.0.as_flattened_mut());
        self
    }
}

/// A layer over 3 × 3 pixels whose four blocks share their weights, mirrored.
///
/// Sums and differences of the mirror images (the Hadamard transform) split it into four layers that do not mix.
/// Together they need a quarter of the products, and give exactly the same integers.
pub(super) struct Convolution([Quarter; 4]);

/// The pixels that share each load of a weight. Their sums fill half of the vector registers.
const AT_ONCE: usize = 4;
/// The outputs of a block that do not fit in one vector.
const SPARE: usize = BLOCK - LANES;

/// One of the four layers.
struct Quarter {
    /// Its first outputs, which fill a vector.
    most: Layer<1>,
    /// For each place, the weights of each further output, laid out as the inputs are. A vector of those outputs would
    /// be mostly empty.
    rest: [[Padded; SPARE]; 9],
    rest_biases: [i32; SPARE],
}

/// One block of values, padded to a vector.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Padded([I16Pair; LANES]);

/// For each way of mirroring, where each of the 3 × 3 places goes. Bit 0 of a way mirrors x, and bit 1 mirrors y.
const MIRRORED: [[usize; 9]; 4] = [
    [0, 1, 2, 3, 4, 5, 6, 7, 8],
    [6, 7, 8, 3, 4, 5, 0, 1, 2],
    [2, 1, 0, 5, 4, 3, 8, 7, 6],
    [8, 7, 6, 5, 4, 3, 2, 1, 0],
];

/// Done twice, it multiplies by four.
#[inline(always)]
fn hadamard<T: Copy + std::ops::Add<Output = T> + std::ops::Sub<Output = T>>([a, b, c, d]: [T; 4]) -> [T; 4] {
    let (sums, differences) = ([a + b, c + d], [a - b, c - d]);
    [sums[0] + sums[1], differences[0] + differences[1], sums[0] - sums[1], differences[0] - differences[1]]
}

impl Convolution {
    pub fn read(numbers: &mut WeightReader) -> Self {
        let rows = numbers.rows(CHANNELS, 9 * CHANNELS);
        // The first block's rows hold all the weights.
        let images = |row: &Neuron, input: usize| {
            from_fn(|way| row.weights[MIRRORED[way][input / BLOCK] * CHANNELS + way * BLOCK + input % BLOCK])
        };
        Self(from_fn(|part| {
            let weight = |output: usize, input: usize| hadamard(images(&rows[output], input))[part];
            let padded = |output: usize, place: usize| {
                let padded_weight =
                    |channel: usize| if channel < BLOCK { weight(output, place * BLOCK + channel) } else { 0 };
                Padded(from_fn(|lane| pair(padded_weight(2 * lane), padded_weight(2 * lane + 1))))
            };
            Quarter {
                most: Layer::new(9 * BLOCK, weight, |output| rows[output].bias),
                rest: from_fn(|place| from_fn(|spare| padded(LANES + spare, place))),
                rest_biases: from_fn(|spare| rows[LANES + spare].bias.into()),
            }
        }))
    }

    /// Gives the `outputs` of the pixels that have these neighbours among the `inputs`, which must be rectified.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, neighbours: &[[u32; 9]], inputs: &[Features], outputs: &mut [Features]) {
        let (mut parts, mut rest) = ([[[Padded([0; LANES]); AT_ONCE]; 9]; 4], [[[0; 4]; SPARE]; AT_ONCE]);
        for (neighbours, outputs) in neighbours.chunks(AT_ONCE).zip(outputs.chunks_mut(AT_ONCE)) {
            for (pixel, neighbours) in (0..AT_ONCE).zip(neighbours) {
                let mut around = [&Features::ZERO; 9];
                for place in 0..9 {
                    around[place] = &inputs[neighbours[place] as usize];
                }
                let mut sums = [[i32x8::splat(simd, 0); 4]; SPARE];
                for place in 0..9 {
                    let mut images = [i16x16::splat(simd, 0); 4];
                    for way in 0..4 {
                        images[way] = load(simd, &around[MIRRORED[way][place]].0[way]);
                    }
                    let transformed = hadamard(images);
                    for part in 0..4 {
                        parts[part][place][pixel].0 = stored(transformed[part]);
                        for (sums, weights) in sums.iter_mut().zip(&self.0[part].rest[place]) {
                            sums[part] += transformed[part].pairwise_dot_product(load(simd, &weights.0));
                        }
                    }
                }
                for (rest, [a, b, c, d]) in rest[pixel].iter_mut().zip(sums) {
                    *rest = hadamard([a.reduce_sum(), b.reduce_sum(), c.reduce_sum(), d.reduce_sum()]);
                }
            }
            // Broadcasts straight from memory are far quicker than those that the compiler would pick out of registers.
            let parts = std::hint::black_box(&parts);
            let mut most = [[i32x8::splat(simd, 0); AT_ONCE]; 4];
            for part in 0..4 {
                most[part] = self.0[part].first_sums(simd, &parts[part]);
            }
            for (pixel, output) in (0..AT_ONCE).zip(outputs).take(neighbours.len()) {
                let first = hadamard([most[0][pixel], most[1][pixel], most[2][pixel], most[3][pixel]]);
                for (way, block) in output.0.iter_mut().enumerate() {
                    let further = [rest[pixel][0][way] >> 2, rest[pixel][1][way] >> 2];
                    *block = self.0[0].finish(simd, first[way] >> 2, further);
                }
            }
        }
    }
}

impl Quarter {
    /// The sums of its first outputs, for each pixel.
    #[inline(always)]
    fn first_sums<S: Simd>(&self, simd: S, inputs: &[[Padded; AT_ONCE]; 9]) -> [i32x8<S>; AT_ONCE] {
        let mut sums = [[i32x8::splat(simd, 0)]; AT_ONCE];
        for (place, inputs) in inputs.iter().enumerate() {
            for (sum, inputs) in sums.iter_mut().zip(inputs) {
                self.most.add(simd, sum, place * BLOCK, &inputs.0[..BLOCK / 2]);
            }
        }
        [sums[0][0], sums[1][0], sums[2][0], sums[3][0]]
    }

    /// Rounds the sums of one block, and adds its biases.
    #[inline(always)]
    fn finish<S: Simd>(&self, simd: S, first: i32x8<S>, rest: [i32; SPARE]) -> [I16Pair; LANES] {
        let [[a, b, c, d]] = self.most.finish(simd, [first + Layer::<1>::start(simd)[0]]);
        [a, b, c, d, pair(finished(rest[0], self.rest_biases[0]), finished(rest[1], self.rest_biases[1])), 0, 0, 0]
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::source::dense::WEIGHT_BITS;

    #[test]
    fn the_split_convolution_gives_the_sums_of_the_dense_one() {
        let at_convolution = || {
            let mut numbers = WeightReader(include_bytes!("upright.bin").as_chunks().0);
            numbers.rows(CHANNELS, 64);
            numbers
        };
        let (rows, split) = (at_convolution().rows(CHANNELS, 9 * CHANNELS), Convolution::read(&mut at_convolution()));
        let input = |index: usize| (index * index * 7919 % 1500) as i16;
        let features = |channel: &dyn Fn(usize) -> i16| {
            Features::of(&from_fn::<_, { CHANNELS / 2 }, _>(|k| pair(channel(2 * k), channel(2 * k + 1))))
        };
        let pixels: Vec<Features> = (0..9).map(|place| features(&|k| input(place * CHANNELS + k))).collect();
        let dense = |row: &Neuron| {
            let sum: i32 =
                row.weights.iter().enumerate().map(|(k, &weight)| i32::from(weight) * i32::from(input(k))).sum();
            ((sum + (1 << (WEIGHT_BITS - 1))) >> WEIGHT_BITS) as i16 + row.bias
        };
        let (neighbours, mut found) = ([from_fn(|place| place as u32); AT_ONCE + 1], [Features::ZERO; AT_ONCE + 1]);
        dispatch!(Level::new(), simd => split.apply(simd, &neighbours, &pixels, &mut found));
        assert!(found.iter().all(|found| found.0 == features(&|output| dense(&rows[output])).0));
    }
}
