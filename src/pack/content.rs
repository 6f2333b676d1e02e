//! Stores quantised glyphs in few bytes: what repeats goes in once, under a model trained on it all.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::coder::{BitCounter, Coder, Encoder, LinkBitCounter};
use super::container::{self, Header};
use super::model::{CodedBit, FEATURES, Model, Trainer};
use super::phrases;
use super::shape::{Phrase, Shape};
use super::syntax::{Placed, Syntax};

/// The mean number of links in a block of phrases, of shared contours and of glyphs. Smaller blocks cost
/// bytes, and larger ones slow the decoding of a single glyph.
const LINKS_IN_BLOCK: [usize; 3] = [80, 200, 480];

/// The blocks that are turned into bits while the trainer learns from those before: a few milliseconds of work.
const BLOCKS_AHEAD: usize = 16;

/// The rate of learning, and that of the last pass, which settles the weights. Tuned.
const RATE: f32 = 0.2;
const LAST_RATE: f32 = 0.05;

/// Moves out the shapes that are better stored once, and those that stand off their own lattice.
fn share(glyphs: &mut [Vec<Placed>], header: &Header) -> Vec<Shape> {
    let mut uses = FxHashMap::<u64, usize>::default();
    glyphs.iter().flatten().for_each(|placed| *uses.entry(FxBuildHasher.hash_one(&placed.shape)).or_default() += 1);
    let (mut shapes, mut indices) = (vec![], FxHashMap::<Shape, usize>::default());
    for placed in glyphs.iter_mut().flatten().filter(|placed| placed.start == placed.start.round()) {
        let astray =
            crate::outline::snap(placed.start, super::shape::step(placed.shape.level, &header.steps)) != placed.start;
        if astray || (uses[&FxBuildHasher.hash_one(&placed.shape)] > 1 && placed.shape.links.len() > 4) {
            let shape = std::mem::take(&mut placed.shape);
            placed.shared = Some(*indices.entry(shape).or_insert_with_key(|shape| {
                shapes.push(shape.clone());
                shapes.len() - 1
            }));
        }
    }
    shapes
}

/// All that is entropy-coded.
pub(super) struct Payload {
    header: Header,
    phrases: Vec<Phrase>,
    shapes: Vec<Shape>,
    glyphs: Vec<Vec<Placed>>,
}

impl Payload {
    pub fn new(header: &Header, glyphs: Vec<Vec<Placed>>) -> Self {
        Self { header: Header { glyphs: glyphs.len(), ..header.clone() }, phrases: vec![], shapes: vec![], glyphs }
    }

    /// The pack, or `None` if the glyphs are past its limits.
    pub fn write(mut self, extras: &[u8]) -> Option<Vec<u8>> {
        self.shapes = share(&mut self.glyphs, &self.header);
        self.header.shapes = self.shapes.len();
        self.find_phrases();
        self.size_blocks();
        let model = self.best_model();
        let blocks = (0..self.blocks()).into_par_iter().map(|block| self.encode(block, &model));
        Some(container::write(&self.header, &model, blocks.collect::<Option<_>>()?, extras))
    }

    /// Prices each link as it stands, and quotes phrases wherever that is cheaper.
    fn find_phrases(&mut self) {
        let model = self.train(self.model_bits(), 6, 1);
        let placed_shapes = self.glyphs.iter_mut().flatten().map(|placed| &mut placed.shape);
        let mut shapes: Vec<&mut Shape> = self.shapes.iter_mut().chain(placed_shapes).collect();
        let price = |shape: &Shape, links: &mut [f32]| {
            let bill = LinkBitCounter { meter: BitCounter { model: &model, bits: 0.0 }, links, current: None };
            Syntax::new(bill, &self.header, &|_| None, usize::MAX).shape(shape);
        };
        self.phrases = phrases::quote(&mut shapes, price);
        self.header.phrases = self.phrases.len();
    }

    fn size_blocks(&mut self) {
        let links = [
            self.phrases.iter().map(Vec::len).sum::<usize>(),
            self.shapes.iter().map(Shape::size).sum(),
            self.glyphs.iter().flatten().map(|placed| 1 + placed.shape.links.len()).sum(),
        ];
        let counts = [self.phrases.len(), self.shapes.len(), self.glyphs.len()];
        self.header.per_block =
            [0, 1, 2].map(|kind| (LINKS_IN_BLOCK[kind] * counts[kind] / links[kind].max(1)).clamp(1, 64) as u8);
    }

    fn blocks(&self) -> usize {
        self.header.sections()[2].end()
    }

    /// Codes a block, and tells how much of its room that took.
    fn code<C: Coder>(&self, block: usize, coder: C) -> Option<(C, usize)> {
        let book = |index: usize| self.phrases.get(index).cloned();
        let [phrases, shapes, glyphs] = self.header.sections().map(|section| section.items(block));
        let mut syntax = Syntax::new(coder, &self.header, &book, usize::MAX);
        self.phrases[phrases].iter().try_for_each(|phrase| syntax.phrase(phrase).map(drop))?;
        self.shapes[shapes].iter().try_for_each(|shape| syntax.shape(shape).map(drop))?;
        self.glyphs[glyphs].iter().try_for_each(|glyph| syntax.glyph(glyph).map(drop))?;
        Some((syntax.coder, usize::MAX - syntax.room))
    }

    fn encode(&self, block: usize, model: &Model) -> Option<Vec<u8>> {
        let (encoder, needed) = self.code(block, Encoder::new(model))?;
        let mut bytes = encoder.finish();
        bytes.resize(bytes.len().max(needed.saturating_sub(container::room(0)).div_ceil(64)), 0);
        (container::room(bytes.len()) >= needed).then_some(bytes)
    }

    fn links(&self) -> usize {
        self.shapes
            .iter()
            .chain(self.glyphs.iter().flatten().map(|placed| &placed.shape))
            .map(|shape| shape.links.len())
            .sum()
    }

    /// The logarithm of the number of weights that suits this much content.
    fn model_bits(&self) -> u32 {
        (self.links().max(64) / 8).ilog2().min(19)
    }

    pub fn train(&self, bits: u32, features: usize, passes: usize) -> Model<'static> {
        let (mut trainer, count) = (Trainer::new(bits, features), self.blocks());
        // A stride that is coprime to the count shuffles the blocks.
        let coprime =
            |stride: &usize| (2..=*stride).all(|factor| !stride.is_multiple_of(factor) || count % factor != 0);
        let stride = (count * 5 / 8..).find(coprime).unwrap_or(1);
        for pass in 0..passes {
            trainer.rate = if pass + 1 == passes { LAST_RATE } else { RATE };
            let (mut ready, mut next): (Vec<CodedBit>, Vec<CodedBit>) = Default::default();
            for first in (0..count).step_by(BLOCKS_AHEAD) {
                let prepare = || {
                    next.clear();
                    for turn in first..count.min(first + BLOCKS_AHEAD) {
                        self.code(turn * stride % count, &mut next);
                    }
                };
                rayon::join(|| trainer.learn(&ready), prepare);
                std::mem::swap(&mut ready, &mut next);
            }
            trainer.learn(&ready);
        }
        trainer.model()
    }

    /// The model with which the weights and the blocks are smallest together, of a few sizes that suit.
    fn best_model(&self) -> Model<'static> {
        let bits = self.model_bits();
        let sizes = match self.links() {
            ..400_000 => vec![(bits - 1, 4), (bits, 4), (bits + 1, 5), (bits + 1, 7)],
            _ => return self.train(bits, FEATURES, 2),
        };
        let weigh = |(bits, features)| {
            let model = self.train(bits, features, 4);
            let coded = (0..self.blocks())
                .filter_map(|block| self.code(block, BitCounter { model: &model, bits: 0.0 }))
                .map(|coded| coded.0.bits as usize / 8);
            let total = coded.sum::<usize>() + model.weights.len();
            (total, model)
        };
        sizes.into_par_iter().map(weigh).min_by_key(|weighed| weighed.0).map_or_else(Model::blank, |weighed| weighed.1)
    }
}
