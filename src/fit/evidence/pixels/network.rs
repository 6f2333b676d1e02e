//! Runs the pixel model, which `training/network.py` defines and `docs/pixel-model.md` describes.
//!
//! All arithmetic is on integers, so every instruction set gives the same answers, and a mirrored bitmap gives
//! exactly the mirrored ones.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};

/// The side of the square of pixels that the first layer sees.
pub(super) const PATCH: usize = 7;
const CHANNELS: usize = 40;
const RESIDUALS: usize = 4;
const HIDDEN: usize = 48;
/// Rows are padded to a multiple of sixteen, for the vector instructions.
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

struct Layer<const INPUTS: usize, const OUTPUTS: usize> {
    weights: Vec<[i16; INPUTS]>,
    biases: Vec<i16>,
}

impl<const INPUTS: usize, const OUTPUTS: usize> Layer<INPUTS, OUTPUTS> {
    fn read(numbers: &mut impl Iterator<Item = i16>) -> Self {
        let mut next = || numbers.next().expect("the model's file has all its layers");
        let (weights, biases) = (0..OUTPUTS).map(|_| (std::array::from_fn::<_, INPUTS, _>(|_| next()), next())).unzip();
        Self { weights, biases }
    }

    /// The compiler turns each sum into multiply-and-add instructions on whole vectors.
    #[inline(always)]
    fn apply(&self, inputs: &[i16; INPUTS]) -> [i16; OUTPUTS] {
        let mut outputs = [0; OUTPUTS];
        for ((output, row), &bias) in outputs.iter_mut().zip(&self.weights).zip(&self.biases) {
            let mut sum = 0i32;
            for (&weight, &input) in row.iter().zip(inputs) {
                sum = sum.wrapping_add(i32::from(weight).wrapping_mul(input.into()));
            }
            let rounded = sum.wrapping_add(1 << (WEIGHT_BITS - 1)) >> WEIGHT_BITS;
            *output = (rounded + i32::from(bias)).clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        }
        outputs
    }
}

struct Model {
    first: Layer<FIRST_INPUTS, CHANNELS>,
    blocks: [[Layer<BLOCK_INPUTS, CHANNELS>; 2]; RESIDUALS],
    /// For horizontal and for vertical edges, and for each of the four ways in which a half may face.
    hidden: [[Layer<{ 2 * CHANNELS }, HIDDEN>; 4]; 2],
    last: [Layer<HIDDEN, 8>; 2],
}

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    use std::array::from_fn;
    let numbers = &mut include_bytes!("model.bin").as_chunks().0.iter().map(|&bytes| i16::from_le_bytes(bytes));
    Model {
        first: Layer::read(numbers),
        blocks: from_fn(|_| from_fn(|_| Layer::read(numbers))),
        hidden: from_fn(|_| from_fn(|_| Layer::read(numbers))),
        last: from_fn(|_| Layer::read(numbers)),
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
    dispatch!(Level::new(), _simd => forward(&MODEL, pixels, edges, size))
}

#[inline(always)]
fn convolve(layer: &Layer<BLOCK_INPUTS, CHANNELS>, pixel: &Pixel, features: &[[i16; CHANNELS]]) -> [i16; CHANNELS] {
    let mut inputs = [0; BLOCK_INPUTS];
    for (slot, neighbour) in inputs.as_chunks_mut::<CHANNELS>().0.iter_mut().zip(pixel.neighbours) {
        if let Some(neighbour) = neighbour {
            for (input, &feature) in slot.iter_mut().zip(&features[neighbour as usize]) {
                *input = feature.max(0);
            }
        }
    }
    layer.apply(&inputs)
}

/// It has plain loops and no closures, which would be compiled without the chosen instruction set.
#[inline(always)]
fn forward(model: &Model, pixels: &[Pixel], edges: &[Edge], size: [i16; 2]) -> Vec<[Half; 2]> {
    let mut features = Vec::with_capacity(pixels.len());
    for pixel in pixels {
        let mut inputs = [0; FIRST_INPUTS];
        for (bit, input) in inputs[..PATCH * PATCH].iter_mut().enumerate() {
            *input = if pixel.patch >> bit & 1 == 1 { ONE as i16 } else { -ONE as i16 };
        }
        inputs[PATCH * PATCH..][..2].copy_from_slice(&size);
        features.push(model.first.apply(&inputs));
    }
    let mut inner = features.clone();
    for [first, second] in &model.blocks {
        for (pixel, inner) in pixels.iter().zip(&mut inner) {
            *inner = convolve(first, pixel, &features);
        }
        for (pixel, features) in pixels.iter().zip(&mut features) {
            for (feature, change) in features.iter_mut().zip(convolve(second, pixel, &inner)) {
                *feature = feature.saturating_add(change);
            }
        }
    }
    let mut halves = Vec::with_capacity(edges.len());
    for edge in edges {
        let mut both = [0; 2 * CHANNELS];
        both[..CHANNELS].copy_from_slice(&features[edge.inked as usize]);
        both[CHANNELS..].copy_from_slice(&features[edge.empty as usize]);
        halves.push([half(model, edge, &both, -1), half(model, edge, &both, 1)]);
    }
    halves
}

#[inline(always)]
fn half(model: &Model, edge: &Edge, features: &[i16; 2 * CHANNELS], toward: i32) -> Half {
    let [x, y] = edge.outwards;
    let head = usize::from(x != 0);
    let way = usize::from(x - toward * y < 0) + 2 * usize::from(y + toward * x < 0);
    let hidden = model.hidden[head][way].apply(features).map(|value| value.max(0));
    let [offset, log_spread, angle, level, straight, corner, corner_out, corner_on] =
        model.last[head].apply(&hidden).map(|value| f64::from(value) / ONE);
    Half { offset, log_spread, angle, level, straight, corner, corner_out, corner_on }
}
