//! Builds the OpenType tables that a source does not have.

use std::collections::BTreeMap;

use write_fonts::tables::head::{Flags, Head, MacStyle};
use write_fonts::tables::name::{Name, NameRecord};
use write_fonts::tables::os2::{Os2, SelectionFlags};
use write_fonts::tables::{cmap::Cmap, hhea::Hhea, post::Post};
use write_fonts::types::{Fixed, GlyphId, LongDateTime, NameId, Tag};

use super::info::{Info, id};
use super::tables::Tables;
use super::{Font, Outlines, Stored, names};
use crate::error::{Result, bad_font};

/// A glyph of a font that has no OpenType tables yet.
#[derive(Clone, Default)]
pub(super) struct NewGlyph {
    pub name: String,
    pub characters: Vec<char>,
    pub advance: f64,
    pub glyph: Stored,
}

/// A complete font. The first glyph is `.notdef`, and the first glyph to claim a character gets it.
pub(super) fn font(info: &Info, glyphs: Vec<NewGlyph>) -> Result<Font> {
    if glyphs.len() > 65535 {
        return Err(bad_font!("it has {} glyphs; an OpenType font holds 65535", glyphs.len()));
    }
    if !(16..=16384).contains(&info.units_per_em) {
        return Err(bad_font!("it has {} units per em; the format allows 16 to 16384", info.units_per_em));
    }
    if let Some(glyph) = glyphs.iter().find(|glyph| !(-32768.0..=65535.0).contains(&glyph.advance)) {
        return Err(bad_font!("glyph {:?} has the advance {}, which is out of range", glyph.name, glyph.advance));
    }
    let claims = glyphs
        .iter()
        .enumerate()
        .skip(1)
        .rev()
        .flat_map(|(id, glyph)| glyph.characters.iter().map(move |&c| (c, GlyphId::new(id as u32))));
    let mut characters: BTreeMap<char, GlyphId> = claims.filter(|claim| claim.0 != '\u{FFFF}').collect();
    if characters.is_empty() {
        // A cmap needs one entry to have a subtable.
        characters.insert('\0', GlyphId::NOTDEF);
    }
    let mut tables = Tables::default();
    tables.compile(b"cmap", &Cmap::from_mappings(characters).map_err(|cause| bad_font!("{cause}"))?)?;
    let mut font = Font {
        tables,
        units_per_em: info.units_per_em,
        names: names::distinct(glyphs.iter().map(|glyph| glyph.name.clone()).collect()),
        named: true,
        advances: glyphs.iter().map(|glyph| glyph.advance.round() as u16).collect(),
        outlines: Outlines::Stored(glyphs.into_iter().map(|glyph| glyph.glyph).collect()),
        vertical: None,
        postscript: Default::default(),
        pixel: None,
        ufo: None,
        bytes: 0,
        table_sizes: vec![],
        warnings: vec![],
        malformed: vec![],
    };
    add_tables(&mut font, info)?;
    Ok(font)
}

/// Adds whichever of `head`, `hhea`, `name`, `OS/2` and `post` a font lacks.
pub(super) fn add_missing_tables(font: &mut Font) -> Result<()> {
    if [b"name", b"OS/2", b"post"].iter().all(|tag| font.tables.has(tag)) {
        Ok(())
    } else {
        add_tables(font, &font.info())
    }
}

fn add_tables(font: &mut Font, info: &Info) -> Result<()> {
    let (bold, italic) = (info.weight_class() == 700, info.is_italic());
    let em = |share: f64| (share * f64::from(info.units_per_em)).round() as i16;
    if !font.tables.has(b"head") {
        let version =
            info.entries.get(&id::VERSION).and_then(|text| text.split_whitespace().find_map(|w| w.parse().ok()));
        let head = Head {
            font_revision: Fixed::from_f64(version.unwrap_or(1.0)),
            flags: Flags::from_bits_truncate(3),
            units_per_em: info.units_per_em,
            mac_style: MacStyle::from_bits_truncate(u16::from(bold) | u16::from(italic) << 1),
            lowest_rec_ppem: 6,
            // The start of 1970, counted from 1904: the output may not depend on the clock.
            created: LongDateTime::new(2_082_844_800),
            modified: LongDateTime::new(2_082_844_800),
            ..Head::default()
        };
        font.tables.compile(b"head", &head)?;
    }
    if !font.tables.has(b"hhea") {
        let hhea = Hhea {
            ascender: info.ascent.into(),
            descender: info.descent.into(),
            line_gap: info.line_gap.into(),
            caret_slope_rise: 1000,
            caret_slope_run: (-1000.0 * libm::tan(info.italic_angle.to_radians())).round() as i16,
            ..Hhea::default()
        };
        font.tables.compile(b"hhea", &hhea)?;
    }
    if !font.tables.has(b"name") {
        font.tables.compile(b"name", &name(info))?;
    }
    let underline = info.underline.unwrap_or((em(-0.1), em(0.05)));
    if !font.tables.has(b"post") {
        let post = Post {
            italic_angle: Fixed::from_f64(info.italic_angle),
            underline_position: underline.0.into(),
            underline_thickness: underline.1.into(),
            is_fixed_pitch: pitch(font, info).is_some().into(),
            ..Post::default()
        };
        font.tables.compile(b"post", &post)?;
    }
    if !font.tables.has(b"OS/2") {
        let os2 = os2(font, info, underline.1)?;
        font.tables.compile(b"OS/2", &os2)?;
    }
    Ok(())
}

/// The `name` table. A style beyond regular, bold and italic goes into the legacy family name.
pub(super) fn name(info: &Info) -> Name {
    let linked = match (info.weight_class() == 700, info.is_italic()) {
        (false, false) => "Regular",
        (true, false) => "Bold",
        (false, true) => "Italic",
        (true, true) => "Bold Italic",
    };
    let plain = |word: &&str| !["Regular", "Roman", "Italic", "Oblique"].contains(word) && !linked.starts_with(word);
    let family: Vec<&str> =
        [info.family.as_str()].into_iter().chain(info.style.split_whitespace().filter(plain)).collect();
    let mut entries = BTreeMap::from([
        (id::FAMILY, family.join(" ")),
        (id::STYLE, linked.into()),
        (id::UNIQUE, info.postscript_name()),
        (id::FULL, info.full_name()),
        (id::VERSION, "Version 1.000".into()),
    ]);
    if info.style != linked {
        entries.extend([(id::TYPOGRAPHIC_FAMILY, info.family.clone()), (id::TYPOGRAPHIC_STYLE, info.style.clone())]);
    }
    entries.extend(info.entries.clone());
    entries.insert(id::POSTSCRIPT, info.postscript_name());
    // The table's offsets have 16 bits.
    let mut room = 32000usize;
    let record = |(id, text): (u16, String)| {
        let text: String = text.chars().take(room / 2).collect();
        room -= text.encode_utf16().count();
        NameRecord::new(3, 1, 0x409, NameId::new(id), text.into())
    };
    Name::new(entries.into_iter().map(record).collect())
}

/// For a character that stands for a script: its bit among the Unicode ranges, and among the code pages.
const COVERAGE: [(u32, u32, Option<u32>); 17] = [
    (0x41, 0, Some(0)),
    (0xE9, 1, Some(0)),
    (0x159, 2, Some(1)),
    (0x11F, 2, Some(4)),
    (0x173, 2, Some(7)),
    (0x3B1, 7, Some(3)),
    (0x430, 9, Some(2)),
    (0x5D0, 11, Some(5)),
    (0x627, 13, Some(6)),
    (0x915, 15, None),
    (0xE01, 24, Some(16)),
    (0x2013, 31, None),
    (0x3042, 49, Some(17)),
    (0x30A2, 50, None),
    (0xAC00, 56, Some(19)),
    (0x4EEC, 59, Some(18)),
    (0x9AD4, 59, Some(20)),
];

/// Latin text, of which only the proportion is known.
const MONOSPACED_PANOSE: [u8; 10] = [2, 0, 0, 9, 0, 0, 0, 0, 0, 0];

/// The width of a cell, if the font is monospaced. Terminals take it from the average width, and give ideographs two.
fn pitch(font: &Font, info: &Info) -> Option<u16> {
    let characters = font.tables.characters(font.len());
    let of = |c: char| characters.get(&c.into()).map(|&id| font.advances[id]);
    let all = || characters.values().map(|&id| font.advances[id]).filter(|&advance| advance > 0);
    let cell = of('m').or_else(|| super::metrics::commonest(all())).filter(|&cell| cell > 0)?;
    // A bitmap font may be monospaced without saying so.
    let looks_so =
        of('i').is_some() && of('i') == of('m') && of('i') == of('W') && all().all(|advance| advance % cell == 0);
    (info.fixed_pitch || looks_so).then_some(cell)
}

fn os2(font: &Font, info: &Info, stroke: i16) -> Result<Os2> {
    let em = |share: f64| (share * f64::from(info.units_per_em)).round() as i16;
    let (characters, glyphs) = (font.tables.characters(font.len()), font.glyphs()?);
    let (mut ranges, mut pages) = (0u64, 0u32);
    for &(_, range, page) in COVERAGE.iter().filter(|(code, ..)| characters.contains_key(code)) {
        ranges |= 1 << range;
        pages |= page.map_or(0, |page| 1 << page);
    }
    let last = characters.keys().next_back().copied().unwrap_or(0);
    ranges |= u64::from(last > 0xFFFF) << 57;
    let top = |c: char| Some(glyphs.outline(*characters.get(&c.into())?).ok()?.bounds()?.y1.round() as i16);
    let (mut highest, mut lowest) = (f64::from(info.ascent), f64::from(info.descent));
    for id in 0..font.len() {
        if let Some(bounds) = glyphs.outline(id)?.bounds() {
            (highest, lowest) = (highest.max(bounds.y1), lowest.min(bounds.y0));
        }
    }
    let widths: Vec<u64> = font.advances.iter().filter(|&&w| w > 0).map(|&w| w.into()).collect();
    let style = u16::from(info.is_italic()) | u16::from(info.weight_class() == 700) << 5;
    Ok(Os2 {
        x_avg_char_width: pitch(font, info)
            .map_or((widths.iter().sum::<u64>() / widths.len().max(1) as u64) as i16, |pitch| pitch as i16),
        panose_10: if pitch(font, info).is_some() { MONOSPACED_PANOSE } else { [0; 10] },
        us_weight_class: info.weight_class(),
        us_width_class: info.width_class(),
        y_subscript_x_size: em(0.65),
        y_subscript_y_size: em(0.6),
        y_subscript_y_offset: em(0.075),
        y_superscript_x_size: em(0.65),
        y_superscript_y_size: em(0.6),
        y_superscript_y_offset: em(0.35),
        y_strikeout_size: stroke,
        y_strikeout_position: em(0.3),
        ul_unicode_range_1: ranges as u32,
        ul_unicode_range_2: (ranges >> 32) as u32,
        ach_vend_id: Tag::new(b"NONE"),
        fs_selection: SelectionFlags::from_bits_truncate(if style == 0 { 0x40 } else { style } | 0x80),
        us_first_char_index: characters.keys().next().map_or(0, |&code| code.min(0xFFFF) as u16),
        us_last_char_index: last.min(0xFFFF) as u16,
        s_typo_ascender: info.ascent,
        s_typo_descender: info.descent,
        s_typo_line_gap: info.line_gap,
        us_win_ascent: highest.ceil() as u16,
        us_win_descent: (-lowest).ceil() as u16,
        ul_code_page_range_1: Some(pages.max(1)),
        ul_code_page_range_2: Some(0),
        sx_height: Some(info.x_height.or_else(|| top('x')).unwrap_or(0)),
        s_cap_height: Some(info.cap_height.or_else(|| top('H')).unwrap_or(0)),
        us_default_char: Some(0),
        us_break_char: Some(32),
        us_max_context: Some(2),
        ..Os2::default()
    })
}
