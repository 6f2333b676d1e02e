//! The four things that can be done with a coded bit: write it, read it, price it and learn from it.

use std::borrow::Borrow;
use std::num::NonZeroU32;
use std::sync::LazyLock;

use constriction::backends::Cursor;
use constriction::stream::model::{DecoderModel, EncoderModel, EntropyModel};
use constriction::stream::queue::{DefaultRangeDecoder, DefaultRangeEncoder};
use constriction::stream::{Decode, Encode};

use super::model::{CodedBit, Contexts, Model, ONE};

pub(super) trait Coder {
    /// Codes `bit` and gives it back. A decoder gives what it reads instead, or `None` on damaged data.
    fn bit(&mut self, contexts: &Contexts, bit: bool) -> Option<bool>;

    /// Tells which link of a shape the next bits belong to.
    fn turn_to(&mut self, _link: usize) {}
}

/// A one takes the quantiles below this probability, and a zero the rest.
#[derive(Clone, Copy)]
struct Odds(u32);

impl Odds {
    fn interval(self, bit: bool) -> (u32, NonZeroU32) {
        let (start, size) = if bit { (0, self.0) } else { (self.0, ONE - self.0) };
        (start, NonZeroU32::new(size).unwrap_or(NonZeroU32::MIN))
    }
}

impl EntropyModel<12> for Odds {
    type Symbol = bool;
    type Probability = u32;
}

impl EncoderModel<12> for Odds {
    fn left_cumulative_and_probability(&self, bit: impl Borrow<bool>) -> Option<(u32, NonZeroU32)> {
        Some(self.interval(*bit.borrow()))
    }
}

impl DecoderModel<12> for Odds {
    fn quantile_function(&self, quantile: u32) -> (bool, u32, NonZeroU32) {
        let (start, size) = self.interval(quantile < self.0);
        (quantile < self.0, start, size)
    }
}

pub(super) struct Encoder<'a>(&'a Model<'a>, DefaultRangeEncoder);

impl<'a> Encoder<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self(model, DefaultRangeEncoder::new())
    }

    /// A decoder supplies the zeros at the end.
    pub fn finish(self) -> Vec<u8> {
        let mut bytes: Vec<u8> = Vec::<u32>::from(self.1).into_iter().flat_map(u32::to_be_bytes).collect();
        while bytes.pop_if(|byte| *byte == 0).is_some() {}
        bytes
    }
}

impl Coder for Encoder<'_> {
    fn bit(&mut self, contexts: &Contexts, bit: bool) -> Option<bool> {
        self.1.encode_symbol(bit, Odds(self.0.probability(contexts))).ok().map(|()| bit)
    }
}

pub(super) struct Decoder<'a>(&'a Model<'a>, DefaultRangeDecoder<Cursor<u32, Vec<u32>>>);

impl<'a> Decoder<'a> {
    pub fn new(model: &'a Model, data: &[u8]) -> Self {
        let word = |bytes: &[u8]| u32::from_be_bytes(std::array::from_fn(|i| bytes.get(i).copied().unwrap_or(0)));
        let Ok(decoder) = DefaultRangeDecoder::from_compressed(data.chunks(4).map(word).collect::<Vec<u32>>());
        Self(model, decoder)
    }
}

impl Coder for Decoder<'_> {
    #[inline]
    fn bit(&mut self, contexts: &Contexts, _: bool) -> Option<bool> {
        self.1.decode_symbol(Odds(self.0.probability(contexts))).ok()
    }
}

/// The bits that an outcome costs, by its probability.
static BITS: LazyLock<Vec<f32>> =
    LazyLock::new(|| (0..=ONE).map(|parts| -libm::log2f(parts as f32 / ONE as f32)).collect());

/// Adds up bits.
pub(super) struct BitCounter<'a> {
    pub model: &'a Model<'a>,
    pub bits: f32,
}

impl Coder for BitCounter<'_> {
    #[inline]
    fn bit(&mut self, contexts: &Contexts, bit: bool) -> Option<bool> {
        self.bits += BITS[Odds(self.model.probability(contexts)).interval(bit).1.get() as usize];
        Some(bit)
    }
}

/// Adds up the bits of each link of a shape.
pub(super) struct LinkBitCounter<'a> {
    pub meter: BitCounter<'a>,
    pub links: &'a mut [f32],
    pub current: Option<usize>,
}

impl Coder for LinkBitCounter<'_> {
    fn bit(&mut self, contexts: &Contexts, bit: bool) -> Option<bool> {
        self.meter.bit(contexts, bit)?;
        let bits = std::mem::take(&mut self.meter.bits);
        self.current.inspect(|&link| self.links[link] += bits);
        Some(bit)
    }

    fn turn_to(&mut self, link: usize) {
        self.current = Some(link);
    }
}

impl Coder for &mut Vec<CodedBit> {
    #[inline]
    fn bit(&mut self, contexts: &Contexts, bit: bool) -> Option<bool> {
        self.push(CodedBit { contexts: *contexts, bit });
        Some(bit)
    }
}
