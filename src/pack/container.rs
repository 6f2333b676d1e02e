//! The layout of a pack's bytes, and its checksums.

use std::io::Read;
use std::ops::Range;

use super::model::{FEATURES, Model};
use crate::error::{Error, Result, bad_font};
use crate::font::{MOST_BYTES, woff};

pub(super) const MAGIC: &[u8; 4] = b"GFPK";
const VERSION: u16 = 1;
/// The most links and contours in a block, whatever its size.
const MOST_IN_BLOCK: usize = 8_000_000;
const FIXED_SIZE: usize = 39;
/// Where the header's checksum is.
const CHECKSUM: usize = FIXED_SIZE - 4;

#[derive(Clone)]
pub(super) struct Header {
    pub units_per_em: u16,
    pub glyphs: usize,
    /// The number of shared contours.
    pub shapes: usize,
    pub phrases: usize,
    /// The spacings of the three lattices, in font units.
    pub steps: [u16; 3],
    /// How many phrases, shared contours and glyphs make a block.
    pub per_block: [u8; 3],
}

impl Header {
    /// Of the phrases, the shared contours and the glyphs.
    pub fn sections(&self) -> [Section; 3] {
        let mut first = 0;
        std::array::from_fn(|kind| {
            let (count, per_block) = ([self.phrases, self.shapes, self.glyphs][kind], self.per_block[kind].into());
            let section = Section { first, count, per_block };
            first = section.end();
            section
        })
    }
}

/// The blocks that hold one kind of item.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub first: usize,
    count: usize,
    per_block: usize,
}

impl Section {
    /// The block after its last.
    pub fn end(self) -> usize {
        self.first + self.count.div_ceil(self.per_block)
    }

    /// An item's block, and its place there.
    pub fn locate(self, item: usize) -> (usize, usize) {
        (self.first + item / self.per_block, item % self.per_block)
    }

    /// The items of a block, which are none if it belongs to another section.
    pub fn items(self, block: usize) -> Range<usize> {
        let start = |block: usize| (block.saturating_sub(self.first) * self.per_block).min(self.count);
        start(block)..start(block + 1)
    }
}

pub(super) struct Container<'a> {
    pub header: Header,
    pub model: Model<'a>,
    /// For each block, and last for the tables: where it ends in `body`, and its checksum.
    index: &'a [[u8; 8]],
    body: &'a [u8],
    extras_size: usize,
}

pub(super) fn damaged(part: &str) -> Error {
    bad_font!("the pack is damaged: {part} cannot be decoded")
}

/// The most segments and contours that a block of this many bytes may hold.
pub(super) fn room(bytes: usize) -> usize {
    (4096 + 64 * bytes).min(MOST_IN_BLOCK)
}

fn number(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |value, &byte| value << 8 | usize::from(byte))
}

impl<'a> Container<'a> {
    pub fn read(data: &'a [u8]) -> Result<Self> {
        let cut = || bad_font!("the pack is cut short, or its header is damaged");
        if !data.starts_with(MAGIC) {
            return Err(bad_font!("this is not a pack"));
        }
        let version = number(data.get(4..6).ok_or_else(cut)?);
        if version != usize::from(VERSION) {
            return Err(bad_font!(
                "this is a pack of version {version}, and this glyphfit reads version {VERSION}; it needs a newer glyphfit"
            ));
        }
        let fixed = data.get(..FIXED_SIZE).ok_or_else(cut)?;
        let (steps, field) =
            ([20, 22, 24].map(|at| number(&fixed[at..at + 2]) as u16), |at: usize| number(&fixed[at..at + 4]));
        let header = Header {
            units_per_em: number(&fixed[6..8]) as u16,
            glyphs: field(8),
            shapes: field(12),
            phrases: field(16),
            per_block: [28, 29, 30].map(|at| fixed[at]),
            steps,
        };
        let (bits, features) = (u32::from(fixed[26]), usize::from(fixed[27]));
        let sound = (1..=65535).contains(&header.glyphs)
            && header.shapes.max(header.phrases) < 1 << 24
            && !steps.contains(&0)
            && !header.per_block.contains(&0)
            && field(31) <= MOST_BYTES;
        if !sound || !(1..=24).contains(&bits) || !(1..=FEATURES).contains(&features) {
            return Err(damaged("its header"));
        }
        let (index_at, entries) = (FIXED_SIZE + (1 << bits), header.sections()[2].end() + 1);
        let (head, body) = data.split_at_checked(index_at + 8 * entries).ok_or_else(cut)?;
        if checksum(head) != field(CHECKSUM) as u32 {
            return Err(bad_font!("the pack is damaged: the checksum of its header is wrong"));
        }
        let index = head[index_at..].as_chunks().0;
        match number(&index[entries - 1][..4]).cmp(&body.len()) {
            std::cmp::Ordering::Greater => Err(bad_font!("the pack is cut short")),
            std::cmp::Ordering::Less => Err(bad_font!("the pack is damaged: it has bytes past its end")),
            _ => Ok(Self {
                header,
                model: Model { weights: head[FIXED_SIZE..index_at].into(), features },
                index,
                body,
                extras_size: field(31),
            }),
        }
    }

    fn end(&self, block: Option<usize>) -> usize {
        block.map_or(0, |block| number(&self.index[block][..4]))
    }

    pub fn block(&self, block: usize) -> Result<&'a [u8]> {
        let data = self.body.get(self.end(block.checked_sub(1))..self.end(Some(block)));
        let sound = data.filter(|data| crc32fast::hash(data) as usize == number(&self.index[block][4..]));
        sound.ok_or_else(|| bad_font!("the pack is damaged: the checksum of block {block} is wrong"))
    }

    pub fn extras(&self) -> Result<Vec<u8>> {
        let (mut plain, decoder) = (vec![], brotli::Decompressor::new(self.block(self.index.len() - 1)?, 4096));
        let read = decoder.take(self.extras_size as u64 + 1).read_to_end(&mut plain);
        if read.ok() == Some(self.extras_size) { Ok(plain) } else { Err(damaged("its table section")) }
    }

    /// The bytes of each part.
    pub fn sizes(&self) -> Vec<(String, usize)> {
        let [phrases, shapes, glyphs] = self.header.sections().map(|section| self.end(section.end().checked_sub(1)));
        let sizes = [
            FIXED_SIZE + 8 * self.index.len(),
            self.model.weights.len(),
            phrases,
            shapes.saturating_sub(phrases),
            glyphs.saturating_sub(shapes),
            self.body.len().saturating_sub(glyphs),
        ];
        ["index", "model", "phrases", "shared contours", "glyphs", "tables"]
            .map(String::from)
            .into_iter()
            .zip(sizes)
            .collect()
    }
}

/// Of the header, the model and the index, but for the checksum's own place.
fn checksum(head: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&head[..CHECKSUM]);
    hasher.update(&head[FIXED_SIZE..]);
    hasher.finalize()
}

/// `blocks` holds those of the phrases, the shared contours and the glyphs.
pub(super) fn write(header: &Header, model: &Model, mut blocks: Vec<Vec<u8>>, extras: &[u8]) -> Vec<u8> {
    blocks.push(woff::compress(&[extras]));
    let mut out = [&MAGIC[..], &VERSION.to_be_bytes(), &header.units_per_em.to_be_bytes()].concat();
    out.extend([header.glyphs, header.shapes, header.phrases].map(|count| (count as u32).to_be_bytes()).concat());
    out.extend(header.steps.map(u16::to_be_bytes).concat());
    out.extend([model.weights.len().ilog2() as u8, model.features as u8]);
    out.extend(header.per_block);
    out.extend([extras.len() as u32, 0].map(u32::to_be_bytes).concat());
    out.extend(&*model.weights);
    let mut end = 0;
    for block in &blocks {
        end += block.len() as u32;
        out.extend([end, crc32fast::hash(block)].map(u32::to_be_bytes).concat());
    }
    let sum = checksum(&out);
    out[CHECKSUM..FIXED_SIZE].copy_from_slice(&sum.to_be_bytes());
    [out, blocks.concat()].concat()
}
