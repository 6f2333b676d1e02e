//! What the bytes of an OpenType file are spent on.

use read_fonts::TableProvider;

use super::glyf::GlyfGlyphs;
use super::tables::Tables;
use super::{Font, cff, woff};

const OUTLINES: [&[u8; 4]; 5] = [b"glyf", b"loca", b"gvar", b"CFF ", b"CFF2"];
const HINTS: [&[u8; 4]; 9] = [b"fpgm", b"prep", b"cvt ", b"cvar", b"hdmx", b"LTSH", b"VDMX", b"gasp", b"TTFA"];

/// The parts add up to the size of the file.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub outlines: i64,
    pub hints: i64,
    pub other_tables: i64,
    pub container: i64,
}

impl Font {
    /// Those of the file that was read.
    pub fn sizes(&self) -> Option<Sizes> {
        self.source_tables.as_ref().map(|tables| Sizes::of(tables, self.bytes))
    }
}

impl Sizes {
    pub fn of_file(file: &[u8]) -> Option<Self> {
        let unwrapped = file.starts_with(b"wOF").then(|| woff::decode(file)).transpose().ok()?;
        Some(Self::of(&Tables::read(unwrapped.as_deref().unwrap_or(file), 0).ok()?, file.len()))
    }

    pub fn of(tables: &Tables, file: usize) -> Self {
        let size = |tags: &[&[u8; 4]]| tags.iter().filter_map(|tag| tables.get(tag)).map(<[u8]>::len).sum::<usize>();
        let count = tables.maxp().map_or(0, |maxp| maxp.num_glyphs().into());
        let instructions =
            GlyfGlyphs::new(tables).map_or(0, |glyphs| (0..count).map(|id| glyphs.instruction_size(id)).sum());
        let charstrings = tables.get(b"CFF ").or(tables.get(b"CFF2")).map_or(0, cff::hint_size);
        let within = (instructions + charstrings).min(size(&OUTLINES));
        let all: usize = tables.0.values().map(|table| table.len()).sum();
        Self {
            outlines: (size(&OUTLINES) - within) as i64,
            hints: (size(&HINTS) + within) as i64,
            other_tables: (all - size(&OUTLINES) - size(&HINTS)) as i64,
            container: file as i64 - all as i64,
        }
    }
}
