//! What the bytes of an OpenType file are spent on.

use read_fonts::TableProvider;

use crate::font::glyf::GlyfGlyphs;
use crate::font::tables::Tables;
use crate::font::woff::woff2;
use crate::font::{Flavour, Font, cff, woff};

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
    /// Whether the file that was read is smaller than its tables.
    pub fn was_compressed(&self) -> bool {
        self.table_sizes.iter().map(|&(_, size)| size).sum::<usize>() > self.bytes
    }

    /// The sizes of the file that was read.
    pub fn sizes(&self) -> Option<Sizes> {
        self.source_tables.as_ref().map(|tables| Sizes::of(tables, self.bytes))
    }
}

pub(crate) fn tables_of(file: &[u8]) -> Option<Tables> {
    let unwrapped = file.starts_with(b"wOF").then(|| woff::decode(file)).transpose().ok()?;
    Tables::read(unwrapped.as_deref().unwrap_or(file), 0).ok()
}

/// The bytes that charstrings spend on hints.
fn stem_bytes(tables: &Tables) -> usize {
    tables.get(b"CFF ").or(tables.get(b"CFF2")).map_or(0, cff::hint_size)
}

impl Sizes {
    /// The sizes of a file that was written from `font`.
    pub fn of_file(file: &[u8], font: &Font) -> Option<Self> {
        // Counting stem hints runs every charstring.
        let tables = tables_of(file)?;
        let stems = if font.flavour == Flavour::HintedCff { stem_bytes(&tables) } else { 0 };
        Some(Self::with_stems(&tables, file.len(), stems))
    }

    /// What each part takes once it is compressed on its own, as WOFF2 would.
    pub fn compressed(tables: &Tables, file: usize) -> Option<Self> {
        let stored = woff2::transformed(tables, &Default::default()).ok()?;
        let [mut outlines, mut hints, mut others] = [vec![], vec![], vec![]];
        for table in &stored {
            for (index, part) in table.parts.iter().enumerate() {
                let is_hints = HINTS.contains(&&table.tag) || (table.tag == *b"glyf" && index == woff2::INSTRUCTIONS);
                let unless_hints = if OUTLINES.contains(&&table.tag) { &mut outlines } else { &mut others };
                if is_hints { &mut hints } else { unless_hints }.push(&part[..]);
            }
        }
        let size = |parts: Vec<&[u8]>| {
            if parts.iter().all(|part| part.is_empty()) { 0 } else { woff::compress(&parts).len() as i64 }
        };
        let [outlines, hints, other_tables] = [outlines, hints, others].map(size);
        // The hints of charstrings lie among the outlines, and get their share.
        let charstrings = tables.get(b"CFF ").or(tables.get(b"CFF2"));
        let within = charstrings.map_or(0, |table| outlines * cff::hint_size(table) as i64 / table.len().max(1) as i64);
        let container = file as i64 - outlines - hints - other_tables;
        Some(Self { outlines: outlines - within, hints: hints + within, other_tables, container })
    }

    pub fn of(tables: &Tables, file: usize) -> Self {
        Self::with_stems(tables, file, stem_bytes(tables))
    }

    fn with_stems(tables: &Tables, file: usize, stems: usize) -> Self {
        let size = |tags: &[&[u8; 4]]| tags.iter().filter_map(|tag| tables.get(tag)).map(<[u8]>::len).sum::<usize>();
        let count = tables.maxp().map_or(0, |maxp| maxp.num_glyphs().into());
        let instructions =
            GlyfGlyphs::new(tables).map_or(0, |glyphs| (0..count).map(|id| glyphs.instruction_size(id)).sum());
        let within = (instructions + stems).min(size(&OUTLINES));
        let all: usize = tables.0.values().map(|table| table.len()).sum();
        Self {
            outlines: (size(&OUTLINES) - within) as i64,
            hints: (size(&HINTS) + within) as i64,
            other_tables: (all - size(&OUTLINES) - size(&HINTS)) as i64,
            container: file as i64 - all as i64,
        }
    }
}
