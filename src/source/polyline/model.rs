//! Runs the outline models, which `training/outlines/network.py` defines and `docs/outline-models.md` describes.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::inputs::{INPUTS, ReceptiveField, SideChain};
use crate::source::dense::{I16Pair, LANES, Layer, ONE, WeightReader, load, pair, rectify, stored, values};

const CHANNELS: usize = 64;
/// The blocks that run before the font's context is known.
const EARLY_BLOCKS: usize = 2;
/// The factor on a font's mean features. Rare ones have small means, which the fixed point would lose.
const CONTEXT_GAIN: f64 = 4.0;
pub(crate) const OUTPUTS: usize = 16;

type Channels = [I16Pair; CHANNELS / 2];
type Hidden = Layer<{ CHANNELS / LANES }>;

struct Residual {
    /// It takes a side and two neighbours.
    wide: Hidden,
    narrow: Hidden,
}

pub(crate) struct OutlineModel {
    pub view: ReceptiveField,
    first: Hidden,
    blocks: Vec<Residual>,
    font: Hidden,
    context: Hidden,
    verdict: Layer<1>,
    last: Layer<{ OUTPUTS / LANES }>,
}

/// What a font as a whole says about each of its glyphs, such as how it was flattened and whether its corners are
/// round.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FontContext {
    features: Channels,
    /// The log-odds that it is a tracing, and the octaves by which its noise exceeds the cell that it was read at.
    pub traced: f64,
    pub octaves: f64,
    /// The sides that it was found from.
    pub sides: usize,
}

/// The sums of the features of many sides. They are integers, so the order of the sides does not matter.
#[derive(Clone, Copy)]
pub(crate) struct FeatureSums {
    sums: [f64; CHANNELS],
    pub sides: usize,
}

impl FeatureSums {
    pub const EMPTY: Self = Self { sums: [0.0; CHANNELS], sides: 0 };

    pub fn plus(self, other: Self) -> Self {
        Self { sums: from_fn(|k| self.sums[k] + other.sums[k]), sides: self.sides + other.sides }
    }
}

fn fixed(numbers: [f64; CHANNELS]) -> Channels {
    let quantised = |value: f64| (value * ONE + 0.5f64.copysign(value)) as i16;
    from_fn(|k| pair(quantised(numbers[2 * k]), quantised(numbers[2 * k + 1])))
}

impl OutlineModel {
    pub fn read(file: &'static [u8], view: ReceptiveField) -> Self {
        let numbers = &mut WeightReader(file.as_chunks().0);
        let first = Layer::read(INPUTS, numbers);
        let block = |_| Residual { wide: Layer::read(3 * CHANNELS, numbers), narrow: Layer::read(CHANNELS, numbers) };
        let blocks = view.dilations.iter().map(block).collect();
        let [font, context] = from_fn(|_| Layer::read(CHANNELS, numbers));
        let (verdict, last) = (Layer::read(CHANNELS, numbers), Layer::read(CHANNELS, numbers));
        Self { view, first, blocks, font, context, verdict, last }
    }

    fn inputs(&self, line: &SideChain) -> Vec<Channels> {
        (0..line.sides.len()).map(|index| fixed(line.inputs(index, &self.view))).collect()
    }

    pub fn tally(&self, line: &SideChain) -> FeatureSums {
        let mut features = self.inputs(line);
        dispatch!(Level::new(), simd => self.early(simd, line, &mut features));
        let mut sums = [0.0; CHANNELS];
        for side in &features {
            for (sum, value) in sums.iter_mut().zip(side.map(values).as_flattened()) {
                *sum += value.max(0.0);
            }
        }
        FeatureSums { sums, sides: features.len() }
    }

    pub fn context(&self, tally: &FeatureSums) -> FontContext {
        let means = fixed(tally.sums.map(|sum| CONTEXT_GAIN * sum / tally.sides.max(1) as f64));
        dispatch!(Level::new(), simd => {
            let font = rectified(simd, apply(simd, &self.font, &means));
            let [traced, octaves] = values(self.verdict.apply(simd, &font)[0][0]);
            FontContext { features: apply(simd, &self.context, &font), traced, octaves, sides: tally.sides }
        })
    }

    /// The outputs for each side.
    pub fn run(&self, line: &SideChain, context: &FontContext) -> Vec<[f64; OUTPUTS]> {
        let mut features = self.inputs(line);
        let outputs = dispatch!(Level::new(), simd => self.forward(simd, line, context, &mut features));
        outputs.iter().map(|side| from_fn(|k| values(side.as_flattened()[k / 2])[k % 2])).collect()
    }

    // What follows has plain loops and no closures, which would be compiled without the chosen instruction set.

    #[inline(always)]
    fn forward<S: Simd>(
        &self,
        simd: S,
        line: &SideChain,
        context: &FontContext,
        features: &mut [Channels],
    ) -> Vec<[[I16Pair; LANES / 2]; OUTPUTS / LANES]> {
        self.early(simd, line, features);
        for side in features.iter_mut() {
            add(simd, side, &context.features);
        }
        self.convolve(simd, EARLY_BLOCKS..self.blocks.len(), line, features);
        let mut outputs = Vec::with_capacity(features.len());
        for side in features {
            outputs.push(self.last.apply(simd, &rectified(simd, *side)));
        }
        outputs
    }

    #[inline(always)]
    fn early<S: Simd>(&self, simd: S, line: &SideChain, features: &mut [Channels]) {
        for side in features.iter_mut() {
            *side = apply(simd, &self.first, side);
        }
        self.convolve(simd, 0..EARLY_BLOCKS, line, features);
    }

    #[inline(always)]
    fn convolve<S: Simd>(&self, simd: S, blocks: std::ops::Range<usize>, line: &SideChain, features: &mut [Channels]) {
        let mut inputs = features.to_vec();
        for number in blocks {
            let (Residual { wide, narrow }, steps) = (&self.blocks[number], self.view.dilations[number]);
            for (input, side) in inputs.iter_mut().zip(features.iter()) {
                *input = rectified(simd, *side);
            }
            for (index, side) in features.iter_mut().enumerate() {
                let mut sums = Hidden::start(simd);
                for (place, steps) in [-steps, 0, steps].into_iter().enumerate() {
                    if let Some(other) = line.moved(index, steps) {
                        wide.add(simd, &mut sums, place * CHANNELS, &inputs[other]);
                    }
                }
                let hidden = rectified(simd, flat(wide.finish(simd, sums)));
                add(simd, side, &apply(simd, narrow, &hidden));
            }
        }
    }
}

#[inline(always)]
fn flat(vectors: [[I16Pair; LANES / 2]; CHANNELS / LANES]) -> Channels {
    let mut features = [0; CHANNELS / 2];
    features.copy_from_slice(vectors.as_flattened());
    features
}

#[inline(always)]
fn apply<S: Simd>(simd: S, layer: &Hidden, inputs: &Channels) -> Channels {
    flat(layer.apply(simd, inputs))
}

#[inline(always)]
fn rectified<S: Simd>(simd: S, mut features: Channels) -> Channels {
    rectify(simd, &mut features);
    features
}

#[inline(always)]
fn add<S: Simd>(simd: S, features: &mut Channels, changes: &Channels) {
    for (values, change) in features.as_chunks_mut::<LANES>().0.iter_mut().zip(changes.as_chunks::<LANES>().0) {
        *values = stored(load(simd, values).saturating_add(load(simd, change)));
    }
}
