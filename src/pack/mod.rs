//! Packs: fonts in fewer bytes than WOFF2. `docs/pack-format.md` specifies them.
//!
//! [`Pack`] reads single glyphs from one, and [`fit_font`](crate::fit_font) reads one like any other font.
//!
//! ```
//! let data = std::fs::read("tests/fixtures/version-1.gfp")?;
//! let pack = glyphfit::pack::Pack::open(&data)?;
//! assert!(pack.glyph(5)?.segments().count() > 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod bases;
mod choose;
mod coder;
mod container;
pub(crate) mod encode;
mod extras;
mod model;
mod shape;
mod syntax;

use std::collections::BTreeMap;

use container::{BLOCK, Container, damaged};
use kurbo::BezPath;
use rayon::prelude::*;
use syntax::{Placed, Syntax};

use crate::error::{Error, Result};
use crate::font::{self, Font, OpenOptions, Stored};
use crate::outline::Outline;
use shape::Shape;

/// The most segments in one glyph, and in a whole font.
const MOST_IN_GLYPH: usize = 250_000;
const MOST_IN_FONT: usize = 40_000_000;

/// A pack, of which only the header has been read.
pub struct Pack<'a>(Container<'a>);

impl<'a> Pack<'a> {
    /// Checks the header and its checksum.
    ///
    /// # Errors
    /// If the data is no pack, is damaged or cut short, or is of a newer version.
    pub fn open(data: &'a [u8]) -> Result<Self> {
        Container::read(data).map(Self)
    }

    /// The number of glyphs.
    pub fn glyph_count(&self) -> usize {
        self.0.header.glyphs
    }

    /// The size of the em, in the units of the outlines.
    pub fn units_per_em(&self) -> u16 {
        self.0.header.units_per_em
    }

    /// Decodes one glyph's outline, reading only the blocks that hold it.
    ///
    /// # Errors
    /// If there is no such glyph, or one of those blocks is damaged.
    pub fn glyph(&self, id: usize) -> Result<BezPath> {
        if id >= self.glyph_count() {
            return Err(Error::Options(format!("there is no glyph {id}; the pack has {}", self.glyph_count())));
        }
        let glyph = self.glyphs(id / BLOCK, id % BLOCK + 1)?.pop().unwrap_or_default();
        let mut blocks = BTreeMap::new();
        for index in glyph.iter().filter_map(|placed| placed.shared) {
            if let std::collections::btree_map::Entry::Vacant(entry) = blocks.entry(index / BLOCK) {
                entry.insert(self.shapes(index / BLOCK)?);
            }
        }
        Ok(self.draw(&glyph, |index| &blocks[&(index / BLOCK)][index % BLOCK])?.to_path())
    }

    fn syntax(&self, block: usize) -> Result<Syntax<coder::Decoder<'_>>> {
        let data = self.0.block(block)?;
        Ok(Syntax::new(coder::Decoder::new(&self.0.model, data), &self.0.header, container::room(data.len())))
    }

    /// The first `count` glyphs of a block.
    fn glyphs(&self, block: usize, count: usize) -> Result<Vec<Vec<Placed>>> {
        let mut syntax = self.syntax(self.0.header.shapes.div_ceil(BLOCK) + block)?;
        (0..count).map(|_| syntax.glyph(&[]).ok_or_else(|| damaged("a glyph"))).collect()
    }

    fn shapes(&self, block: usize) -> Result<Vec<Shape>> {
        let (mut syntax, count) = (self.syntax(block)?, BLOCK.min(self.0.header.shapes - block * BLOCK));
        (0..count).map(|_| syntax.shape(&Shape::default()).ok_or_else(|| damaged("a shared contour"))).collect()
    }

    fn draw<'s>(&self, glyph: &'s [Placed], shared: impl Fn(usize) -> &'s Shape) -> Result<Outline> {
        let shapes = || glyph.iter().map(|placed| (placed.shared.map_or(&placed.shape, &shared), placed.start));
        if shapes().map(|(shape, _)| shape.size()).sum::<usize>() > MOST_IN_GLYPH {
            return Err(damaged("a glyph"));
        }
        let outline =
            Outline { contours: shapes().map(|(shape, start)| shape.draw(start, &self.0.header.steps)).collect() };
        if outline.in_range() { Ok(outline) } else { Err(damaged("a glyph")) }
    }

    fn font(&self) -> Result<Font> {
        let (header, font) = (&self.0.header, extras::read(&self.0.extras()?)?);
        if (font.len(), font.units_per_em) != (header.glyphs, header.units_per_em) {
            return Err(damaged("its table section"));
        }
        let spent = std::sync::atomic::AtomicUsize::new(0);
        let spend =
            |segments: usize| match spent.fetch_add(segments, std::sync::atomic::Ordering::Relaxed) > MOST_IN_FONT {
                true => Err(Error::Font(format!("the pack expands past the limit of {MOST_IN_FONT} segments"))),
                false => Ok(()),
            };
        let shapes = |block| {
            self.shapes(block)
                .and_then(|shapes| spend(shapes.iter().map(Shape::size).sum::<usize>() * 4).map(|()| shapes))
        };
        let shapes: Vec<Vec<Shape>> =
            (0..header.shapes.div_ceil(BLOCK)).into_par_iter().map(shapes).collect::<Result<_>>()?;
        let block = |block: usize| -> Result<Vec<Stored>> {
            let glyphs = self.glyphs(block, BLOCK.min(header.glyphs - block * BLOCK))?;
            let outlines = glyphs.iter().map(|glyph| self.draw(glyph, |index| &shapes[index / BLOCK][index % BLOCK]));
            outlines
                .map(|outline| {
                    outline.and_then(|outline| spend(outline.segments().count()).map(|()| (&outline).into()))
                })
                .collect()
        };
        let blocks: Vec<Vec<Stored>> =
            (0..header.glyphs.div_ceil(BLOCK)).into_par_iter().map(block).collect::<Result<_>>()?;
        Ok(Font { table_sizes: self.0.sizes(), ..font.with_glyphs(blocks.into_iter().flatten().collect()) })
    }
}

pub(crate) fn is_pack(data: &[u8]) -> bool {
    data.starts_with(container::MAGIC)
}

/// Reads a pack, or a font in any other format.
pub(crate) fn open_any(data: &[u8], options: &OpenOptions) -> Result<Font> {
    if is_pack(data) { Ok(Font { bytes: data.len(), ..Pack::open(data)?.font()? }) } else { font::open(data, options) }
}
