//! Packs: fonts in fewer bytes than WOFF2. `docs/pack-format.md` specifies them.
//!
//! [`Pack`] reads single glyphs from one, and [`Font::open`](crate::Font::open) reads one like any other font.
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
mod content;
pub(crate) mod encode;
mod extras;
mod mend;
mod model;
mod number;
mod phrases;
mod shape;
mod syntax;

use std::cell::RefCell;
use std::collections::btree_map::{BTreeMap, Entry};

use container::{Container, Section, damaged};
use kurbo::{BezPath, PathEl};
use rayon::prelude::*;
use syntax::{PhraseLookup, Placed, Syntax};

use crate::error::{Error, Result};
use crate::font::{self, Font, OpenOptions, Stored};
use crate::outline::Outline;
use shape::{Phrase, Shape};

/// The most segments in one glyph, and in a whole font.
const MOST_IN_GLYPH: usize = 250_000;
const MOST_IN_FONT: usize = 40_000_000;

type Reader<'a> = Syntax<'a, coder::Decoder<'a>>;

/// Phrases quote no others.
const NO_BOOK: PhraseLookup = &|_| None;

fn read_phrase(reader: &mut Reader) -> Result<Phrase> {
    reader.phrase(&vec![]).ok_or_else(|| damaged("a phrase"))
}

fn read_shape(reader: &mut Reader) -> Result<Shape> {
    reader.shape(&Shape::default()).ok_or_else(|| damaged("a shared contour"))
}

fn read_glyph(reader: &mut Reader) -> Result<Vec<Placed>> {
    reader.glyph(&[]).ok_or_else(|| damaged("a glyph"))
}

/// A section whose blocks are each read as far as has been needed.
struct Lazy<'a, T> {
    pack: &'a Pack<'a>,
    section: Section,
    book: PhraseLookup<'a>,
    read: fn(&mut Reader) -> Result<T>,
    blocks: BTreeMap<usize, (Reader<'a>, Vec<T>)>,
}

impl<'a, T: Clone> Lazy<'a, T> {
    fn new(pack: &'a Pack<'a>, section: Section, book: PhraseLookup<'a>, read: fn(&mut Reader) -> Result<T>) -> Self {
        Self { pack, section, book, read, blocks: BTreeMap::new() }
    }

    fn get(&mut self, index: usize) -> Result<T> {
        let (block, place) = self.section.locate(index);
        let (reader, items) = match self.blocks.entry(block) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert((self.pack.syntax(block, self.book)?, vec![])),
        };
        while items.len() <= place {
            items.push((self.read)(reader)?);
        }
        Ok(items[place].clone())
    }
}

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
        let [phrases, shapes, glyphs] = self.0.header.sections();
        let phrases = RefCell::new(Lazy::new(self, phrases, NO_BOOK, read_phrase));
        let book = |index| phrases.borrow_mut().get(index).ok();
        let glyph = Lazy::new(self, glyphs, &book, read_glyph).get(id)?;
        let (mut shapes, mut shared) = (Lazy::new(self, shapes, &book, read_shape), BTreeMap::new());
        for index in glyph.iter().filter_map(|placed| placed.shared) {
            if let Entry::Vacant(entry) = shared.entry(index) {
                entry.insert(shapes.get(index)?);
            }
        }
        Ok(self.draw(&glyph, |index| &shared[&index])?.to_path())
    }

    /// Decodes one glyph into a builder of `ttf-parser`, so that a renderer built on that crate can draw packs.
    ///
    /// # Errors
    /// As [`Pack::glyph`]. Nothing is drawn then.
    pub fn outline_glyph(&self, id: usize, builder: &mut dyn ttf_parser::OutlineBuilder) -> Result<()> {
        for element in self.glyph(id)? {
            match element {
                PathEl::MoveTo(p) => builder.move_to(p.x as f32, p.y as f32),
                PathEl::LineTo(p) => builder.line_to(p.x as f32, p.y as f32),
                PathEl::QuadTo(a, p) => builder.quad_to(a.x as f32, a.y as f32, p.x as f32, p.y as f32),
                PathEl::CurveTo(a, b, p) => {
                    builder.curve_to(a.x as f32, a.y as f32, b.x as f32, b.y as f32, p.x as f32, p.y as f32)
                }
                PathEl::ClosePath => builder.close(),
            }
        }
        Ok(())
    }

    fn syntax<'s>(&'s self, block: usize, book: PhraseLookup<'s>) -> Result<Reader<'s>> {
        let data = self.0.block(block)?;
        Ok(Syntax::new(coder::Decoder::new(&self.0.model, data), &self.0.header, book, container::room(data.len())))
    }

    /// All the items of a section.
    fn section<T: Send>(
        &self,
        section: Section,
        book: &(dyn Fn(usize) -> Option<Phrase> + Sync),
        read: impl Fn(&mut Reader) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let block = |block: usize| -> Result<Vec<T>> {
            let mut syntax = self.syntax(block, book)?;
            section.items(block).map(|_| read(&mut syntax)).collect()
        };
        let blocks: Vec<Vec<T>> = (section.first..section.end()).into_par_iter().map(block).collect::<Result<_>>()?;
        Ok(blocks.into_iter().flatten().collect())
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
        let spend = |segments: usize| {
            if spent.fetch_add(segments, std::sync::atomic::Ordering::Relaxed) > MOST_IN_FONT {
                Err(Error::Limit(format!("the pack expands past the limit of {MOST_IN_FONT} segments")))
            } else {
                Ok(())
            }
        };
        let [phrases, shapes, glyphs] = header.sections();
        let phrases = self.section(phrases, &|_| None, |reader| {
            read_phrase(reader).and_then(|phrase| spend(phrase.len() * 4).map(|()| phrase))
        })?;
        let book = |index: usize| phrases.get(index).cloned();
        let shapes = self.section(shapes, &book, |reader| {
            read_shape(reader).and_then(|shape| spend(shape.size() * 4).map(|()| shape))
        })?;
        let glyphs = self.section(glyphs, &book, |reader| {
            let outline = self.draw(&read_glyph(reader)?, |index| &shapes[index])?;
            spend(outline.segments().count()).map(|()| Stored::from(&outline))
        })?;
        Ok(Font { table_sizes: self.0.sizes(), ..font.with_glyphs(glyphs) })
    }
}

pub(crate) fn is_pack(data: &[u8]) -> bool {
    data.starts_with(container::MAGIC)
}

/// Reads a pack, or a font in any other format.
pub(crate) fn open_any(data: &[u8], options: &OpenOptions) -> Result<Font> {
    if is_pack(data) { Ok(Font { bytes: data.len(), ..Pack::open(data)?.font()? }) } else { font::open(data, options) }
}
