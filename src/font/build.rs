//! Builds the OpenType tables that a source does not have.

use std::collections::BTreeMap;

use write_fonts::tables::head::{Flags, Head, MacStyle};
use write_fonts::tables::hhea::Hhea;
use write_fonts::tables::os2::{Os2, SelectionFlags};
use write_fonts::tables::post::Post;
use write_fonts::types::{Fixed, LongDateTime, Tag};

use super::info::{Info, Underline, id};
use super::limits::MOST_GLYPHS;
use super::tables::name::{Key, NameTable};
use super::tables::{Tables, cmap, coverage};
use super::{Font, Outlines, Stored, names};
use crate::error::{Result, bad_font};

/// A glyph of a font that has no OpenType tables yet.
#[derive(Clone, Default)]
pub(crate) struct NewGlyph {
    pub name: String,
    pub characters: Vec<char>,
    pub advance: f64,
    pub glyph: Stored,
}

/// A complete font. The first glyph is `.notdef`, and the first glyph to claim a character gets it.
pub(crate) fn font(info: &Info, glyphs: Vec<NewGlyph>) -> Result<Font> {
    if glyphs.len() > MOST_GLYPHS {
        return Err(bad_font!("it has {} glyphs; an OpenType font holds {MOST_GLYPHS}", glyphs.len()));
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
        .flat_map(|(id, glyph)| glyph.characters.iter().map(move |&c| (c.into(), id)));
    let mut tables = Tables::default();
    tables.set_characters(&claims.collect(), &Default::default())?;
    let mut font = Font {
        tables,
        units_per_em: info.units_per_em,
        names: names::distinct(glyphs.iter().map(|glyph| glyph.name.clone()).collect()),
        named: true,
        advances: glyphs.iter().map(|glyph| glyph.advance.round() as u16).collect(),
        outlines: Outlines::Stored(glyphs.into_iter().map(|glyph| glyph.glyph).collect()),
        ..Font::default()
    };
    add_tables(&mut font, info)?;
    Ok(font)
}

/// Adds whichever of `head`, `hhea`, `name`, `OS/2` and `post` a font lacks.
pub(crate) fn add_missing_tables(font: &mut Font) -> Result<()> {
    if [b"name", b"OS/2", b"post"].iter().all(|tag| font.tables.has(tag)) {
        Ok(())
    } else {
        add_tables(font, &font.info())
    }
}

fn add_tables(font: &mut Font, info: &Info) -> Result<()> {
    let em = |share: f64| (share * f64::from(info.units_per_em)).round() as i16;
    if !font.tables.has(b"head") {
        let version =
            info.entries.get(&id::VERSION).and_then(|text| text.split_whitespace().find_map(|word| word.parse().ok()));
        let head = Head {
            font_revision: Fixed::from_f64(version.unwrap_or(1.0)),
            flags: Flags::from_bits_truncate(3),
            units_per_em: info.units_per_em,
            mac_style: MacStyle::from_bits_truncate(info.link().mac_style()),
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
            caret_slope_rise: info.units_per_em as i16,
            caret_slope_run: (-f64::from(info.units_per_em) * libm::tan(info.italic_angle.to_radians())).round() as i16,
            ..Hhea::default()
        };
        font.tables.compile(b"hhea", &hhea)?;
    }
    if !font.tables.has(b"name") {
        let mut table = NameTable::default();
        let encoding = u16::from(!cmap::is_symbol(&font.tables.characters(font.len())));
        for (id, text) in name_entries(info) {
            table.set(Key { encoding, ..Key::english(id) }, &text);
        }
        table.store(&mut font.tables)?;
    }
    let underline = info.underline.unwrap_or(Underline { top: em(-0.1), thickness: em(0.05) });
    if !font.tables.has(b"post") {
        let post = Post {
            italic_angle: Fixed::from_f64(info.italic_angle),
            underline_position: underline.top.into(),
            underline_thickness: underline.thickness.into(),
            is_fixed_pitch: pitch(font, info).is_some().into(),
            ..Post::default()
        };
        font.tables.compile(b"post", &post)?;
    }
    if !font.tables.has(b"OS/2") {
        let os2 = os2(font, info, underline.thickness)?;
        font.tables.compile(b"OS/2", &os2)?;
        font.has_measured_win_metrics = true;
    }
    Ok(())
}

/// The entries of the `name` table. A style beyond regular, bold and italic goes into the legacy family name.
pub(crate) fn name_entries(info: &Info) -> BTreeMap<u16, String> {
    let linked = info.link().name();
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
    if info.style != linked || info.entries.get(&id::FAMILY).is_some_and(|name| *name != info.family) {
        entries.extend([(id::TYPOGRAPHIC_FAMILY, info.family.clone()), (id::TYPOGRAPHIC_STYLE, info.style.clone())]);
    }
    entries.extend(info.entries.clone());
    entries.insert(id::POSTSCRIPT, info.postscript_name());
    entries
}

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
    let lean = |share: f64| (f64::from(em(share)) * libm::tan(-info.italic_angle.to_radians())).round() as i16;
    let (characters, glyphs) = (font.tables.characters(font.len()), font.glyphs()?);
    let ranges = coverage::unicode_ranges(&characters);
    let last = characters.keys().next_back().copied().unwrap_or(0);

    let top = |c: char| Some(glyphs.outline(*characters.get(&c.into())?).ok()?.bounds()?.y1.round() as i16);
    let [_, lowest, _, highest] = glyphs.ink()?;
    let widths: Vec<u64> = font.advances.iter().filter(|&&width| width > 0).map(|&width| width.into()).collect();

    Ok(Os2 {
        x_avg_char_width: pitch(font, info)
            .map_or((widths.iter().sum::<u64>() / widths.len().max(1) as u64) as i16, |pitch| pitch as i16),
        panose_10: if pitch(font, info).is_some() { MONOSPACED_PANOSE } else { [0; 10] },
        us_weight_class: info.weight_class(),
        us_width_class: info.width_class(),
        y_subscript_x_size: em(0.65),
        y_subscript_y_size: em(0.6),
        y_subscript_y_offset: em(0.075),
        y_subscript_x_offset: lean(-0.075),
        y_superscript_x_offset: lean(0.35),
        y_superscript_x_size: em(0.65),
        y_superscript_y_size: em(0.6),
        y_superscript_y_offset: em(0.35),
        y_strikeout_size: stroke,
        y_strikeout_position: info.x_height.map_or(em(0.3), |height| (0.6 * f64::from(height)).round() as i16),
        ul_unicode_range_1: ranges[0],
        ul_unicode_range_2: ranges[1],
        ul_unicode_range_3: ranges[2],
        ul_unicode_range_4: ranges[3],
        ach_vend_id: Tag::new(b"NONE"),
        fs_selection: SelectionFlags::from_bits_truncate(info.link().selection()) | SelectionFlags::USE_TYPO_METRICS,
        us_first_char_index: characters.keys().next().map_or(0, |&code| code.min(0xFFFF) as u16),
        us_last_char_index: last.min(0xFFFF) as u16,
        s_typo_ascender: info.ascent,
        s_typo_descender: info.descent,
        s_typo_line_gap: info.line_gap,
        us_win_ascent: highest.max(info.ascent.into()).max(0) as u16,
        us_win_descent: (-lowest.min(info.descent.into())).max(0) as u16,
        ul_code_page_range_1: Some(coverage::code_pages(&characters)),
        ul_code_page_range_2: Some(0),
        sx_height: Some(info.x_height.or_else(|| top('x')).unwrap_or(0)),
        s_cap_height: Some(info.cap_height.or_else(|| top('H')).unwrap_or(0)),
        us_default_char: Some(0),
        us_break_char: Some(32),
        us_max_context: Some(2),
        ..Os2::default()
    })
}
