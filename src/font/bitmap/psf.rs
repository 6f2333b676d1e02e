//! The PC Screen Font of the Linux console, in its versions 1 and 2.

use super::{Metrics, Properties};
use crate::error::{Result, bad_font};
use crate::font::Font;

pub(in crate::font) const MAGIC_1: &[u8] = &[0x36, 0x04];
pub(in crate::font) const MAGIC_2: &[u8] = &[0x72, 0xB5, 0x4A, 0x86];

/// Bits of the mode of version 1, and of the flags of version 2.
const HAS_512_GLYPHS: u8 = 1;
const HAS_TABLE_1: u8 = 2 | 4;
const HAS_TABLE_2: usize = 1;

struct PsfHeader {
    size: usize,
    glyphs: usize,
    glyph_bytes: usize,
    width: usize,
    height: usize,
    has_table: bool,
}

fn header(data: &[u8]) -> Option<PsfHeader> {
    if let Some(&[mode, height, ..]) = data.strip_prefix(MAGIC_1) {
        let (glyphs, height) = (if mode & HAS_512_GLYPHS == 0 { 256 } else { 512 }, height.into());
        return Some(PsfHeader {
            size: 4,
            glyphs,
            glyph_bytes: height,
            width: 8,
            height,
            has_table: mode & HAS_TABLE_1 != 0,
        });
    }
    let [_, _, size, flags, glyphs, glyph_bytes, height, width] =
        data.as_chunks().0.first_chunk()?.map(|bytes| u32::from_le_bytes(bytes) as usize);
    Some(PsfHeader { size, glyphs, glyph_bytes, width, height, has_table: flags & HAS_TABLE_2 != 0 })
}

/// What the Unicode table says of one glyph.
struct Entry {
    characters: Vec<u32>,
    /// Whether it also stands for a letter with combining marks.
    has_sequences: bool,
}

fn entries(table: &[u8], is_utf8: bool) -> Vec<Entry> {
    if is_utf8 {
        let entry = |bytes: &[u8]| {
            let singles = bytes.strip_suffix(&[0xFF])?.split(|&byte| byte == 0xFE).next()?;
            Some(Entry {
                characters: str::from_utf8(singles).ok()?.chars().map(u32::from).collect(),
                has_sequences: bytes.contains(&0xFE),
            })
        };
        return table.split_inclusive(|&byte| byte == 0xFF).map_while(entry).collect();
    }
    let words: Vec<u32> = table.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes).into()).collect();
    let entry = |words: &[u32]| {
        let singles = words.strip_suffix(&[0xFFFF])?.split(|&word| word == 0xFFFE).next()?;
        Some(Entry { characters: singles.to_vec(), has_sequences: words.contains(&0xFFFE) })
    };
    words.split_inclusive(|&word| word == 0xFFFF).map_while(entry).collect()
}

/// `encoding` names the character set of the glyphs' positions, in place of the Unicode table.
pub(in crate::font) fn read(data: &[u8], encoding: Option<&str>) -> Result<Font> {
    let PsfHeader { size, glyphs, glyph_bytes, width, height, has_table } =
        header(data).ok_or_else(|| bad_font!("its header is cut short"))?;
    let stride = width.div_ceil(8);
    if width == 0 || height == 0 || glyph_bytes / stride < height || glyphs > 65535 {
        return Err(bad_font!(
            "its header is damaged: it gives {glyphs} glyphs of {width} × {height} pixels in {glyph_bytes} bytes each"
        ));
    }
    let split = data.get(size..).and_then(|rest| rest.split_at_checked(glyphs.checked_mul(glyph_bytes)?));
    let (bitmaps, table) = split.ok_or_else(|| bad_font!("its bitmaps are cut short"))?;
    let table = (has_table && encoding.is_none()).then(|| entries(table, data.starts_with(MAGIC_2)));
    if table.as_ref().is_some_and(|table| table.len() < glyphs) {
        return Err(bad_font!("its Unicode table is damaged or cut short"));
    }
    let codes = |index: usize| table.as_ref().map_or(vec![index as u32], |table| table[index].characters.clone());
    let ink =
        |index: usize, x: usize, y: usize| bitmaps[index * glyph_bytes + y * stride + x / 8] & 0x80 >> (x % 8) != 0;
    // The format has no baseline, so it is taken from the foot of a capital.
    let foot = |index: usize| (0..height).rposition(|y| (0..width).any(|x| ink(index, x, y)));
    let capital = (0..glyphs).filter(|&index| codes(index).contains(&'H'.into())).find_map(foot);
    let [width, height] = [width, height].map(|pixels| i32::try_from(pixels).unwrap_or(i32::MAX));
    let ascent = capital.map_or(height - height / 4, |row| row as i32 + 1);

    let mut properties =
        Properties::of_cells(ascent, height - ascent, if table.is_some() { "ISO10646-1" } else { "IBM-CP437" });
    properties.encoding = encoding.map(String::from);
    let mut em = properties.em()?;
    let mut coded = vec![];
    for index in 0..glyphs {
        let metrics = Metrics { advance: width, left: 0, bottom: ascent - height, width, height };
        let glyph = em.glyph(metrics, |x, y| ink(index, x, y)).map_err(|cause| bad_font!("glyph {index}: {cause}"))?;
        coded.push((codes(index), glyph));
    }
    let mut font = properties.font(&em, coded)?;
    if table.is_none() && encoding.is_none() {
        font.warnings.push("it has no Unicode table, so its encoding was taken to be code page 437".into());
    }
    let sequences = table.iter().flatten().filter(|entry| entry.has_sequences).count();
    if sequences > 0 {
        font.warnings
            .push(format!("the sequences of characters that {sequences} of its glyphs stand for were dropped"));
    }
    Ok(font)
}
