//! Runs the pixel model, which `training/network.py` defines and `docs/pixel-model.md` describes.
//!
//! All arithmetic is on integers, so every instruction set gives the same answers, and a mirrored bitmap gives
//! exactly the mirrored ones.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch, i16x16, i32x8, prelude::*};

/// The side of the square of pixels that the first layer sees.
pub(super) const PATCH: usize = 7;
const CHANNELS: usize = 40;
const RESIDUALS: usize = 4;
const HIDDEN: usize = 48;
/// The inputs of a row, as the model's file pads them.
const FIRST_INPUTS: usize = 64;
const BLOCK_INPUTS: usize = 368;
/// The fractional bits of a weight, and the value that stands for one everywhere else.
const WEIGHT_BITS: u32 = 12;
const ONE: f64 = 256.0;
/// The size of bitmap for which the size inputs are zero, and the largest that the model has seen.
const USUAL_SIZE: f64 = 24.0;
const SIZES: [f64; 2] = [7.0, 120.0];

/// What the model says of half an edge. The two halves of an edge, or the two at a vertex, are summed.
#[derive(Clone, Copy)]
pub(super) struct Half {
    pub offset: f64,
    pub log_spread: f64,
    pub angle: f64,
    pub level: f64,
    pub straight: f64,
    pub corner: f64,
    /// The corner's place, outwards and towards this half's end of the edge.
    pub corner_out: f64,
    pub corner_on: f64,
}

/// The outputs that one vector holds.
const LANES: usize = 8;

/// The weights of two inputs, in turn, for one vector of outputs.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct PairWeights([i16; 2 * LANES]);

/// A dense layer with `VECTORS` vectors of outputs. One instruction multiplies two inputs into a whole vector.
struct Layer<const VECTORS: usize> {
    weights: Vec<[PairWeights; VECTORS]>,
    biases: [[i32; LANES]; VECTORS],
}

impl<const VECTORS: usize> Layer<VECTORS> {
    /// The file has a row for each output: its weights, and then its bias.
    fn read(inputs: usize, numbers: &mut impl Iterator<Item = i16>) -> Self {
        let mut next = || numbers.next().expect("the model's file has all its layers");
        let mut weights = vec![[PairWeights([0; 2 * LANES]); VECTORS]; inputs / 2];
        let mut biases = [[0; LANES]; VECTORS];
        for output in 0..VECTORS * LANES {
            let (vector, lane) = (output / LANES, output % LANES);
            for input in 0..inputs {
                weights[input / 2][vector].0[2 * lane + input % 2] = next();
            }
            biases[vector][lane] = next().into();
        }
        Self { weights, biases }
    }

    /// Sums that start at a half, so that [`Layer::finish`] rounds them.
    #[inline(always)]
    fn start<S: Simd>(simd: S) -> [i32x8<S>; VECTORS] {
        [i32x8::splat(simd, 1 << (WEIGHT_BITS - 1)); VECTORS]
    }

    /// Adds the share of the inputs from number `first` on. Any that are left out count as zero.
    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, sums: &mut [i32x8<S>; VECTORS], first: usize, inputs: &[i16]) {
        let pairs = inputs.as_chunks::<2>().0;
        for (weights, [a, b]) in self.weights[first / 2..][..pairs.len()].iter().zip(pairs) {
            let ([p, q], [r, s]) = (a.to_ne_bytes(), b.to_ne_bytes());
            let pair: i16x16<S> = i32x8::splat(simd, i32::from_ne_bytes([p, q, r, s])).bitcast();
            for vector in 0..VECTORS {
                sums[vector] += pair.pairwise_dot_product(i16x16::from_slice(simd, &weights[vector].0));
            }
        }
    }

    #[inline(always)]
    fn finish<S: Simd, const OUTPUTS: usize>(&self, simd: S, sums: [i32x8<S>; VECTORS]) -> [i16; OUTPUTS] {
        let mut outputs = [0; OUTPUTS];
        for vector in 0..VECTORS {
            let wide = (sums[vector] >> WEIGHT_BITS) + i32x8::from_slice(simd, &self.biases[vector]);
            let (low, high) = simd.split_i32x8(wide);
            let narrow: [i16; LANES] = simd.saturating_narrow_i32x4(low, high).into();
            outputs[vector * LANES..][..LANES].copy_from_slice(&narrow);
        }
        outputs
    }

    #[inline(always)]
    fn apply<S: Simd, const OUTPUTS: usize>(&self, simd: S, inputs: &[i16]) -> [i16; OUTPUTS] {
        let mut sums = Self::start(simd);
        self.add(simd, &mut sums, 0, inputs);
        self.finish(simd, sums)
    }
}

type Features = [i16; CHANNELS];
type FeatureLayer = Layer<{ CHANNELS / LANES }>;

struct Model {
    first: FeatureLayer,
    blocks: [[FeatureLayer; 2]; RESIDUALS],
    /// For horizontal and for vertical edges, and for each of the four ways in which a half may face.
    hidden: [[Layer<{ HIDDEN / LANES }>; 4]; 2],
    last: [Layer<1>; 2],
}

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    use std::array::from_fn;
    let numbers = &mut include_bytes!("model.bin").as_chunks().0.iter().map(|&bytes| i16::from_le_bytes(bytes));
    Model {
        first: Layer::read(FIRST_INPUTS, numbers),
        blocks: from_fn(|_| from_fn(|_| Layer::read(BLOCK_INPUTS, numbers))),
        hidden: from_fn(|_| from_fn(|_| Layer::read(2 * CHANNELS, numbers))),
        last: from_fn(|_| Layer::read(HIDDEN, numbers)),
    }
});

/// A pixel beside an edge. Squares of pixels are listed column by column, from the lower left.
pub(super) struct Pixel {
    /// A bit for each inked pixel of the patch round it.
    pub patch: u64,
    /// The index of each pixel of its 3 × 3 block that is beside an edge too.
    pub neighbours: [Option<u32>; 9],
}

/// The side of an inked pixel that faces an empty one. It runs with the ink on its left.
pub(super) struct Edge {
    pub inked: u32,
    pub empty: u32,
    pub outwards: [i32; 2],
}

/// For each edge, what the model says of the half at its start and of the half at its end.
pub(super) fn run(pixels: &[Pixel], edges: &[Edge], pixels_per_em: f64) -> Vec<[Half; 2]> {
    let octaves = libm::log2(pixels_per_em.clamp(SIZES[0], SIZES[1]) / USUAL_SIZE);
    let size = [octaves, -octaves].map(|octaves| (octaves.max(0.0) * ONE).round() as i16);
    dispatch!(Level::new(), simd => forward(simd, &MODEL, pixels, edges, size))
}

#[inline(always)]
fn rectified<const COUNT: usize>(mut values: [i16; COUNT]) -> [i16; COUNT] {
    for value in &mut values {
        *value = (*value).max(0);
    }
    values
}

#[inline(always)]
fn convolve<S: Simd>(simd: S, layer: &FeatureLayer, pixel: &Pixel, inputs: &[Features]) -> Features {
    let mut sums = Layer::start(simd);
    for (place, neighbour) in pixel.neighbours.iter().enumerate() {
        if let Some(neighbour) = *neighbour {
            layer.add(simd, &mut sums, place * CHANNELS, &inputs[neighbour as usize]);
        }
    }
    layer.finish(simd, sums)
}

/// It has plain loops and no closures, which would be compiled without the chosen instruction set.
#[inline(always)]
fn forward<S: Simd>(simd: S, model: &Model, pixels: &[Pixel], edges: &[Edge], size: [i16; 2]) -> Vec<[Half; 2]> {
    let mut features: Vec<Features> = Vec::with_capacity(pixels.len());
    for pixel in pixels {
        let mut inputs = [0; (PATCH * PATCH + 2).next_multiple_of(2)];
        for (bit, input) in inputs[..PATCH * PATCH].iter_mut().enumerate() {
            *input = if pixel.patch >> bit & 1 == 1 { ONE as i16 } else { -ONE as i16 };
        }
        inputs[PATCH * PATCH..][..2].copy_from_slice(&size);
        features.push(model.first.apply(simd, &inputs));
    }
    let (mut outer, mut inner) = (features.clone(), features.clone());
    for [first, second] in &model.blocks {
        for (outer, features) in outer.iter_mut().zip(&features) {
            *outer = rectified(*features);
        }
        for (pixel, inner) in pixels.iter().zip(&mut inner) {
            *inner = rectified(convolve(simd, first, pixel, &outer));
        }
        for (pixel, features) in pixels.iter().zip(&mut features) {
            let changes = convolve(simd, second, pixel, &inner);
            for channel in 0..CHANNELS {
                features[channel] = features[channel].saturating_add(changes[channel]);
            }
        }
    }
    let mut halves = Vec::with_capacity(edges.len());
    for edge in edges {
        halves.push([half(simd, model, edge, &features, -1), half(simd, model, edge, &features, 1)]);
    }
    halves
}

#[inline(always)]
fn half<S: Simd>(simd: S, model: &Model, edge: &Edge, features: &[Features], toward: i32) -> Half {
    let [x, y] = edge.outwards;
    let head = usize::from(x != 0);
    let way = usize::from(x - toward * y < 0) + 2 * usize::from(y + toward * x < 0);
    let (layer, mut sums) = (&model.hidden[head][way], Layer::start(simd));
    layer.add(simd, &mut sums, 0, &features[edge.inked as usize]);
    layer.add(simd, &mut sums, CHANNELS, &features[edge.empty as usize]);
    let hidden: [i16; HIDDEN] = rectified(layer.finish(simd, sums));
    let outputs: [i16; LANES] = model.last[head].apply(simd, &hidden);
    let [offset, log_spread, angle, level, straight, corner, corner_out, corner_on] =
        outputs.map(|value| f64::from(value) / ONE);
    Half { offset, log_spread, angle, level, straight, corner, corner_out, corner_on }
}
