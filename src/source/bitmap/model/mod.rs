//! Runs the pixel model, which `training/pixels/network.py` defines and `docs/pixel-model.md` describes.
//!
//! All arithmetic is on integers, so every instruction set gives the same answers, and a mirrored bitmap gives
//! exactly the mirrored ones.

mod convolution;

use std::sync::LazyLock;

use convolution::{BLOCK, CHANNELS, Convolution, Features};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::source::dense::{I16Pair, LANES, Layer, ONE, WeightReader, load, pair, rectify, stored};

/// The side of the square of pixels that the first layer sees.
pub(crate) const PATCH: usize = 7;
const RESIDUALS: usize = 4;
const HIDDEN: usize = 48;
/// The first layer's inputs, as the model's file pads them.
const FIRST_INPUTS: usize = 64;
/// The size of bitmap for which the size inputs are zero, and the largest that the model has seen.
const USUAL_SIZE: f64 = 24.0;
const SIZES: [f64; 2] = [7.0, 120.0];

/// What the model says of half an edge. The halves of an edge, or those at a vertex, are summed.
#[derive(Clone, Copy)]
pub(crate) struct Half {
    pub offset: f64,
    pub log_spread: f64,
    pub angle: f64,
    pub axis_aligned: f64,
    pub straight: f64,
    pub corner: f64,
    /// The corner's place, outwards and towards this half's end of the edge.
    pub corner_out: f64,
    pub corner_on: f64,
    /// For a pinch, where four halves meet.
    pub ink_through: f64,
}

/// A [`Half`] as the model's integers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct RawHalf([i16; LANES + 1]);

impl From<RawHalf> for Half {
    fn from(raw: RawHalf) -> Self {
        let [offset, log_spread, angle, axis_aligned, straight, corner, corner_out, corner_on, ink_through] =
            raw.0.map(|value| f64::from(value) / ONE);
        Self { offset, log_spread, angle, axis_aligned, straight, corner, corner_out, corner_on, ink_through }
    }
}

struct Network {
    first: Layer<{ CHANNELS / LANES }>,
    blocks: [[Convolution; 2]; RESIDUALS],
    /// For horizontal and for vertical edges, and for each of the four ways in which a half may face.
    hidden: [[Layer<{ HIDDEN / LANES }>; 4]; 2],
    last: [Layer<2>; 2],
}

static UPRIGHT: LazyLock<Network> = LazyLock::new(|| Network::read(include_bytes!("upright.bin")));
static SLANTED: LazyLock<Network> = LazyLock::new(|| Network::read(include_bytes!("slanted.bin")));

impl Network {
    fn read(bytes: &'static [u8]) -> Self {
        use std::array::from_fn;
        let numbers = &mut WeightReader(bytes.as_chunks().0);
        Self {
            first: Layer::read(FIRST_INPUTS, numbers),
            blocks: from_fn(|_| from_fn(|_| Convolution::read(numbers))),
            hidden: from_fn(|_| from_fn(|_| Layer::read(2 * CHANNELS, numbers))),
            last: from_fn(|_| Layer::read(HIDDEN, numbers)),
        }
    }
}

/// A pixel beside an edge. Squares of pixels are listed column by column, from the lower left.
pub(crate) struct Pixel {
    /// A bit for each inked pixel of the patch round it.
    pub patch: u64,
    /// The index of each of the 3 × 3 pixels round it. One that is beside no edge has the index past the last.
    pub neighbours: [u32; 9],
}

/// The side of an inked pixel that faces an empty one. It runs with the ink on its left.
pub(crate) struct PixelSide {
    pub inked: u32,
    pub empty: u32,
    pub outwards: [i32; 2],
}

/// What is known of the whole font.
#[derive(Clone, Copy)]
pub(crate) struct PixelFont {
    pub pixels_per_em: f64,
    pub leans: bool,
}

/// For each edge, what the model says of the half at its start and of the half at its end.
pub(crate) fn run(pixels: &[Pixel], edges: &[PixelSide], font: PixelFont) -> Vec<[RawHalf; 2]> {
    let octaves = libm::log2(font.pixels_per_em.clamp(SIZES[0], SIZES[1]) / USUAL_SIZE);
    let size = [octaves, -octaves].map(|octaves| (octaves.max(0.0) * ONE).round() as i16);
    let model: &Network = if font.leans { &SLANTED } else { &UPRIGHT };
    dispatch!(Level::new(), simd => forward(simd, model, pixels, edges, size))
}

/// It has plain loops and no closures, which would be compiled without the chosen instruction set.
#[inline(always)]
fn forward<S: Simd>(
    simd: S,
    model: &Network,
    pixels: &[Pixel],
    edges: &[PixelSide],
    size: [i16; 2],
) -> Vec<[RawHalf; 2]> {
    // Two pixels at a time, by their bits. The last pixel shares its pair with the first of the size's inputs.
    const SQUARE: usize = PATCH * PATCH;
    const INKS: [i16; 2] = [-ONE as i16, ONE as i16];
    const PAIRS: [I16Pair; 4] =
        [pair(INKS[0], INKS[0]), pair(INKS[1], INKS[0]), pair(INKS[0], INKS[1]), pair(INKS[1], INKS[1])];
    let mut features: Vec<Features> = Vec::with_capacity(pixels.len());
    for pixel in pixels {
        let mut inputs = [pair(size[1], 0); SQUARE / 2 + 2];
        for (index, input) in inputs[..SQUARE / 2].iter_mut().enumerate() {
            *input = PAIRS[(pixel.patch >> (2 * index) & 3) as usize];
        }
        inputs[SQUARE / 2] = pair(INKS[(pixel.patch >> (SQUARE - 1) & 1) as usize], size[0]);
        features.push(Features::of(model.first.apply(simd, &inputs).as_flattened()));
    }
    // The last of each stands for the pixels that are beside no edge.
    let (mut outer, mut inner) = (vec![Features::ZERO; pixels.len() + 1], vec![Features::ZERO; pixels.len() + 1]);
    let neighbours = Vec::from_iter(pixels.iter().map(|pixel| pixel.neighbours));
    for [first, second] in &model.blocks {
        for (outer, features) in outer.iter_mut().zip(&features) {
            *outer = features.rectified(simd);
        }
        first.apply(simd, &neighbours, &outer, &mut inner);
        for inner in &mut inner {
            *inner = inner.rectified(simd);
        }
        second.apply(simd, &neighbours, &inner, &mut outer);
        for (features, changes) in features.iter_mut().zip(&outer) {
            for (block, change) in features.0.iter_mut().zip(&changes.0) {
                *block = stored(load(simd, block).saturating_add(load(simd, change)));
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
fn half<S: Simd>(simd: S, model: &Network, edge: &PixelSide, features: &[Features], toward: i32) -> RawHalf {
    let [x, y] = edge.outwards;
    let head = usize::from(x != 0);
    let way = usize::from(x - toward * y < 0) + 2 * usize::from(y + toward * x < 0);
    let (layer, mut sums) = (&model.hidden[head][way], Layer::start(simd));
    for (first, pixel) in [(0, edge.inked), (CHANNELS, edge.empty)] {
        for (block, inputs) in features[pixel as usize].0.iter().enumerate() {
            layer.add(simd, &mut sums, first + block * BLOCK, &inputs[..BLOCK / 2]);
        }
    }
    let mut hidden = layer.finish(simd, sums);
    rectify(simd, hidden.as_flattened_mut());
    let outputs = model.last[head].apply(simd, hidden.as_flattened());
    let outputs: [i16; 2 * LANES] = load(simd, outputs.as_flattened()).into();
    let mut raw = [0; LANES + 1];
    raw.copy_from_slice(&outputs[..LANES + 1]);
    RawHalf(raw)
}
