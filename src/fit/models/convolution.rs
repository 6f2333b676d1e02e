//! The pixel model's convolutions, on 16-bit integers.

use std::array::from_fn;

use fearless_simd::{i16x16, i32x8, prelude::*};

use super::dense::{Halves, LANES, Layer, Neuron, Numbers, load, rectify, stored};

/// Channels come in four blocks, one for each way of mirroring the bitmap.
pub(super) const BLOCK: usize = 10;
pub(super) const CHANNELS: usize = 4 * BLOCK;

/// One pixel's blocks of channels, each padded to a vector.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Features(pub [[Halves; LANES]; 4]);

impl Features {
    pub const ZERO: Self = Self([[0; LANES]; 4]);

    #[inline(always)]
    pub fn of(channels: &[Halves]) -> Self {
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
pub(super) struct Convolution([Layer<2>; 4]);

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
    pub fn read(numbers: &mut Numbers) -> Self {
        let rows = numbers.rows(CHANNELS, 9 * CHANNELS);
        // The first block's rows hold all the weights.
        let row = |output: usize| rows[..BLOCK].get(output);
        let images = |row: &Neuron, input: usize| {
            from_fn(|way| row.weights[MIRRORED[way][input / BLOCK] * CHANNELS + way * BLOCK + input % BLOCK])
        };
        Self(from_fn(|part| {
            let weight = |output, input| row(output).map_or(0, |row| hadamard(images(row, input))[part]);
            Layer::new(9 * BLOCK, weight, |output| row(output).map_or(0, |row| row.bias))
        }))
    }

    /// The outputs for the pixel that has these neighbours among the `inputs`, which must be rectified.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, neighbours: &[u32; 9], inputs: &[Features]) -> Features {
        let (mut around, mut parts) = ([&Features::ZERO; 9], [Features::ZERO; 9]);
        for place in 0..9 {
            around[place] = &inputs[neighbours[place] as usize];
        }
        for place in 0..9 {
            let mut images = [i16x16::splat(simd, 0); 4];
            for way in 0..4 {
                images[way] = load(simd, &around[MIRRORED[way][place]].0[way]);
            }
            for (part, sum) in parts[place].0.iter_mut().zip(hadamard(images)) {
                *part = stored(sum);
            }
        }
        // Broadcasts straight from memory are far quicker than those that the compiler would pick out of registers.
        let parts = std::hint::black_box(&parts);
        let mut sums = [[i32x8::splat(simd, 0); 2]; 4];
        for (place, parts) in parts.iter().enumerate() {
            for (part, sum) in sums.iter_mut().enumerate() {
                self.0[part].add(simd, sum, place * BLOCK, &parts.0[part][..BLOCK / 2]);
            }
        }
        let low = hadamard([sums[0][0], sums[1][0], sums[2][0], sums[3][0]]);
        let high = hadamard([sums[0][1], sums[1][1], sums[2][1], sums[3][1]]);
        let (mut features, [half, _]) = (Features::ZERO, Layer::<2>::start(simd));
        for way in 0..4 {
            let outputs = self.0[0].finish(simd, [(low[way] >> 2) + half, (high[way] >> 2) + half]);
            features.0[way].copy_from_slice(outputs.as_flattened());
        }
        features
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::fit::models::dense::{WEIGHT_BITS, pair};

    #[test]
    fn the_split_convolution_gives_the_sums_of_the_dense_one() {
        let at_convolution = || {
            let mut numbers = Numbers(include_bytes!("upright.bin").as_chunks().0);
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
        let found = dispatch!(Level::new(), simd => split.apply(simd, &from_fn(|place| place as u32), &pixels));
        assert_eq!(found.0, features(&|output| dense(&rows[output])).0);
    }
}
