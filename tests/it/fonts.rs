//! Small TrueType fonts, built byte by byte.

use write_fonts::FontBuilder;
use write_fonts::tables::cmap::Cmap;
use write_fonts::types::{GlyphId, Tag};

pub fn words(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u16).to_be_bytes()).collect()
}

/// A simple glyph of on-curve points.
pub fn simple(contours: &[&[(i32, i32)]]) -> Vec<u8> {
    let points = contours.concat();
    let axes = [points.iter().map(|p| p.0).collect::<Vec<_>>(), points.iter().map(|p| p.1).collect()];
    let [left, bottom] = [0, 1].map(|axis| *axes[axis].iter().min().unwrap());
    let [right, top] = [0, 1].map(|axis| *axes[axis].iter().max().unwrap());
    let ends: Vec<i32> = (1..=contours.len()).map(|count| contours[..count].concat().len() as i32 - 1).collect();
    let deltas = axes.map(|values| {
        words(&values.iter().scan(0, |last, &value| Some(value - std::mem::replace(last, value))).collect::<Vec<_>>())
    });
    [
        words(&[contours.len() as i32, left, bottom, right, top]),
        words(&ends),
        words(&[0]),
        vec![1; points.len()],
        deltas.concat(),
    ]
    .concat()
}

pub const OFFSET: i32 = 2;
pub const SCALE_XY: i32 = 0x40;
pub const MY_METRICS: i32 = 0x200;

/// Each component is its flags, its glyph, its two arguments and any scales. Its `xMin` is 0.
pub fn composite(components: &[&[i32]]) -> Vec<u8> {
    let record = |(i, fields): (usize, &&[i32])| {
        words(&[&[fields[0] | 1 | if i + 1 < components.len() { 0x20 } else { 0 }], &fields[1..]].concat())
    };
    words(&[-1, 0, 0, 0, 0]).into_iter().chain(components.iter().enumerate().flat_map(record)).collect()
}

pub fn triangle() -> Vec<u8> {
    simple(&[&[(100, 0), (100, 300), (300, 0)]])
}

/// A font in which glyphs 1, 2, 3… are A, B, C… Each bearing is the glyph's `xMin`, unless `extra` has `hmtx`.
pub fn true_type(em: i32, glyphs: &[Vec<u8>], extra: &[(&[u8; 4], Vec<u8>)]) -> Vec<u8> {
    let (count, mut builder) = (glyphs.len() as i32, FontBuilder::new());
    let ends = glyphs.iter().scan(0, |end, glyph| Some((*end += glyph.len() as u32, *end).1));
    let letters = ('A'..='Z').zip((1..count as u32).map(GlyphId::new));
    let tables = [
        (b"head", words(&[1, 0, 1, 0, 0, 0, 0x5F0F, 0x3CF5, 3, em, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 1, 0])),
        (b"hhea", words(&[1, 0, 800, -200, 0, 600, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, count])),
        (b"maxp", words(&[1, 0, count, 30000, 99, 30000, 99, 1, 0, 0, 0, 0, 0, 0, 9, 9])),
        (
            b"hmtx",
            glyphs.iter().flat_map(|glyph| [&words(&[600]), glyph.get(2..4).unwrap_or(&[0, 0])].concat()).collect(),
        ),
        (b"loca", [0].into_iter().chain(ends).flat_map(u32::to_be_bytes).collect()),
        (b"glyf", glyphs.concat()),
        (b"cmap", write_fonts::dump_table(&Cmap::from_mappings(letters).unwrap()).unwrap()),
    ];
    for (tag, data) in tables.iter().chain(extra) {
        builder.add_raw(Tag::new(tag), data.clone());
    }
    builder.build()
}

/// `font` with tables added or replaced.
pub fn with_tables(font: &[u8], tables: &[(&[u8; 4], Vec<u8>)]) -> Vec<u8> {
    let mut builder = FontBuilder::new();
    for (tag, data) in tables {
        builder.add_raw(Tag::new(tag), data.clone());
    }
    builder.copy_missing_tables(write_fonts::read::FontRef::new(font).unwrap()).build()
}

/// A `post` table with these glyph names.
pub fn post(names: &[&str]) -> (&'static [u8; 4], Vec<u8>) {
    (b"post", write_fonts::dump_table(&write_fonts::tables::post::Post::new_v2(names.iter().copied())).unwrap())
}

/// The advance adjustment that the pair lookups of GPOS together give to two glyphs.
pub fn kerning(data: &[u8], first: u32, second: u32) -> i16 {
    use write_fonts::from_obj::ToOwnedTable;
    use write_fonts::read::{FontRef, TableProvider};
    use write_fonts::tables::gpos::{Gpos, PairPos, PositionLookup};
    let gpos: Gpos = FontRef::new(data).unwrap().gpos().unwrap().to_owned_table();
    let lookups = gpos.lookup_list.as_ref().unwrap().lookups.iter();
    let lookups = lookups.filter_map(|own| if let PositionLookup::Pair(pairs) = &**own { Some(pairs) } else { None });
    let [first, second] = [first, second].map(GlyphId::new);
    let value = |subtable: &PairPos| match subtable {
        PairPos::Format1(table) => {
            let set = &table.pair_sets[table.coverage.iter().position(|id| id == first)?];
            set.pair_value_records
                .iter()
                .find(|pair| GlyphId::from(pair.second_glyph) == second)?
                .value_record1
                .x_advance
        }
        PairPos::Format2(table) => {
            table.coverage.iter().find(|&id| id == first)?;
            table.class1_records[table.class_def1.get(first) as usize].class2_records
                [table.class_def2.get(second) as usize]
                .value_record1
                .x_advance
        }
        _ => None,
    };
    lookups.filter_map(|lookup| lookup.subtables.iter().find_map(|subtable| value(subtable))).sum()
}
