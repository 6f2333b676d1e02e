//! The raster fonts of Windows: a `.fnt`, or a `.fon`, which is a library that holds several.

use super::{Metrics, Properties};
use crate::error::{Error, Result, Setting, bad_font};
use crate::font::{Font, OpenOptions, Strike};

/// Offsets in the header of a font.
mod field {
    pub const VERSION: usize = 0;
    pub const SIZE: usize = 2;
    pub const COPYRIGHT: std::ops::Range<usize> = 6..66;
    pub const TYPE: usize = 66;
    pub const Y_RESOLUTION: usize = 70;
    pub const X_RESOLUTION: usize = 72;
    pub const ASCENT: usize = 74;
    pub const INTERNAL_LEADING: usize = 76;
    pub const ITALIC: usize = 80;
    pub const WEIGHT: usize = 83;
    pub const CHARSET: usize = 85;
    pub const WIDTH: usize = 86;
    pub const HEIGHT: usize = 88;
    pub const FIRST_CODE: usize = 95;
    pub const LAST_CODE: usize = 96;
    pub const DEFAULT_CODE: usize = 97;
    pub const FACE: usize = 105;
    /// The glyphs' widths and offsets follow the header, which is longer in version 3.
    pub const GLYPHS: [usize; 2] = [118, 148];
}

/// The type of a font among a library's resources.
const FONT_RESOURCE: usize = 8;
/// More fonts in one library are damage.
const MOST_FONTS: usize = 1000;

/// A little-endian number of so many bytes.
fn number(data: &[u8], at: usize, bytes: usize) -> Option<usize> {
    Some(data.get(at..at.checked_add(bytes)?)?.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
}

pub(in crate::font) fn is_windows(data: &[u8]) -> bool {
    let has_size = number(data, field::SIZE, 4).is_some_and(|size| (field::GLYPHS[0]..1 << 24).contains(&size));
    data.starts_with(b"MZ") || (matches!(data, [0, 2 | 3, ..]) && has_size)
}

/// The offsets of the fonts in a 16-bit library.
fn fonts_of_ne(data: &[u8], header: usize) -> Option<Vec<usize>> {
    let table = header + number(data, header + 0x24, 2)?;
    let shift = number(data, table, 2).filter(|&shift| shift <= 16)?;
    let mut at = table + 2;
    loop {
        let count = number(data, at + 2, 2)?;
        match number(data, at, 2)? {
            0 => return Some(vec![]),
            kind if kind == 0x8000 | FONT_RESOURCE => {
                return (0..count.min(MOST_FONTS)).map(|i| Some(number(data, at + 8 + 12 * i, 2)? << shift)).collect();
            }
            _ => at += 8 + 12 * count,
        }
    }
}

/// Where the fonts lie in a 32-bit library, whose resources form a tree of types, names and languages.
fn fonts_of_pe(data: &[u8], header: usize) -> Option<Vec<usize>> {
    let sections = header + 24 + number(data, header + 20, 2)?;
    let section = (0..number(data, header + 6, 2)?)
        .map(|i| sections + 40 * i)
        .find(|&at| data.get(at..at + 5) == Some(b".rsrc"))?;
    let (address, root) = (number(data, section + 12, 4)?, number(data, section + 20, 4)?);
    let entries = |folder: usize| -> Option<Vec<usize>> {
        let count = number(data, folder + 12, 2)? + number(data, folder + 14, 2)?;
        Some((0..count.min(MOST_FONTS)).map(|i| folder + 16 + 8 * i).collect())
    };
    let child = |entry: usize| Some(root + (number(data, entry + 4, 4)? & 0x7FFF_FFFF));
    let Some(fonts) = entries(root)?.into_iter().find(|&entry| number(data, entry, 4) == Some(FONT_RESOURCE)) else {
        return Some(vec![]);
    };
    let offset =
        |name: usize| Some(root + number(data, child(*entries(child(name)?)?.first()?)?, 4)?.checked_sub(address)?);
    entries(child(fonts)?)?.into_iter().map(offset).collect()
}

fn fonts(data: &[u8]) -> Result<Vec<&[u8]>> {
    if !data.starts_with(b"MZ") {
        return Ok(vec![data]);
    }
    let header = number(data, 0x3C, 4).unwrap_or(0);
    let offsets = match data.get(header..).and_then(<[u8]>::first_chunk) {
        Some(b"NE") => fonts_of_ne(data, header),
        Some(b"PE") => fonts_of_pe(data, header),
        _ => None,
    };
    let fonts: Option<Vec<&[u8]>> =
        offsets.and_then(|offsets| offsets.into_iter().map(|offset| data.get(offset..)).collect());
    match fonts {
        None => Err(bad_font!("its table of resources is damaged or cut short")),
        Some(fonts) if fonts.is_empty() => Err(Error::NotAFont("this Windows program or library holds no font".into())),
        Some(fonts) => Ok(fonts),
    }
}

/// The size by which Windows knows a font: its height without the room for accents.
fn pixels_per_em(font: &[u8]) -> usize {
    let height = number(font, field::HEIGHT, 2).unwrap_or(0);
    number(font, field::INTERNAL_LEADING, 2)
        .filter(|&leading| leading < height)
        .map_or(height, |leading| height - leading)
}

/// Reads the face or the strike that `options` chooses, or else the largest.
pub(in crate::font) fn read(data: &[u8], options: &OpenOptions) -> Result<Font> {
    let fonts = fonts(data)?;
    let is_wanted = |&(index, font): &(usize, &&[u8])| {
        options.face.is_none_or(|face| face as usize == index)
            && !matches!(options.strike, Some(Strike::Size(size)) if usize::from(size) != pixels_per_em(font))
    };
    let list: Vec<String> =
        fonts.iter().enumerate().map(|(index, font)| format!("{index} of {} pixels", pixels_per_em(font))).collect();
    let Some((index, chosen)) =
        fonts.iter().enumerate().filter(is_wanted).rev().max_by_key(|(_, font)| pixels_per_em(font))
    else {
        let setting = if options.face.is_some() { Setting::Face } else { Setting::Strike };
        return Err(Error::choice(setting, format!("it has no such font; its faces are {}", list.join(", "))));
    };
    let mut font = read_font(chosen, options.encoding.as_deref())?;
    if fonts.len() > 1 && options.face.is_none() && options.strike.is_none() {
        font.warnings.push(format!("only face {index} was read; its faces are {}", list.join(", ")));
    }
    Ok(font)
}

fn charset(number: usize) -> &'static str {
    match number {
        0 | 1 => "microsoft-cp1252",
        77 => "macintosh",
        128 => "shift_jis",
        129 => "euc-kr",
        134 => "gbk",
        136 => "big5",
        161 => "microsoft-cp1253",
        162 => "microsoft-cp1254",
        163 => "microsoft-cp1258",
        177 => "microsoft-cp1255",
        178 => "microsoft-cp1256",
        186 => "microsoft-cp1257",
        204 => "microsoft-cp1251",
        222 => "windows-874",
        238 => "microsoft-cp1250",
        255 => "ibm-cp437",
        _ => "microsoft-symbol",
    }
}

fn read_font(data: &[u8], encoding: Option<&str>) -> Result<Font> {
    let get = |at: usize, bytes: usize| {
        number(data, at, bytes).ok_or_else(|| bad_font!("its header or its table of glyphs is cut short"))
    };
    let (table, offset_bytes) = match get(field::VERSION, 2)? {
        0x200 => (field::GLYPHS[0], 2),
        0x300 => (field::GLYPHS[1], 4),
        version => {
            return Err(bad_font!(
                "it is of version {}, and only Windows fonts of versions 2 and 3 are read",
                version >> 8
            ));
        }
    };
    if get(field::TYPE, 2)? & 1 != 0 {
        return Err(bad_font!("it is a font of pen strokes, and only raster fonts of Windows are read"));
    }
    let (height, ascent, first) = (get(field::HEIGHT, 2)?, get(field::ASCENT, 2)?, get(field::FIRST_CODE, 1)?);
    let text = |bytes: Option<&[u8]>| {
        bytes.and_then(|bytes| bytes.split(|&byte| byte == 0).next()).map_or(String::new(), crate::text::decode_latin_1)
    };
    let mut properties =
        Properties::of_cells(ascent as i32, height as i32 - ascent as i32, charset(get(field::CHARSET, 1)?));
    properties.encoding = encoding.map(String::from);
    for (key, value) in [
        ("FAMILY_NAME", text(data.get(get(field::FACE, 4)?..).filter(|name| name.len() < data.len()))),
        ("COPYRIGHT", text(data.get(field::COPYRIGHT))),
        ("PIXEL_SIZE", pixels_per_em(data).to_string()),
        ("WEIGHT_NAME", if get(field::WEIGHT, 2)? >= 600 { "Bold" } else { "Regular" }.into()),
        ("SLANT", if get(field::ITALIC, 1)? & 1 == 0 { "R" } else { "I" }.into()),
        ("SPACING", if get(field::WIDTH, 2)? == 0 { "P" } else { "C" }.into()),
        ("DEFAULT_CHAR", (first + get(field::DEFAULT_CODE, 1)?).to_string()),
        ("RESOLUTION_X", get(field::X_RESOLUTION, 2)?.to_string()),
        ("RESOLUTION_Y", get(field::Y_RESOLUTION, 2)?.to_string()),
    ] {
        properties.values.insert(key.into(), value);
    }
    let mut em = properties.em()?;
    let mut coded = vec![];
    for code in first..=get(field::LAST_CODE, 1)? {
        let entry = table + (code - first) * (2 + offset_bytes);
        let (width, offset) = (get(entry, 2)?, get(entry + 2, offset_bytes)?);
        let fail = |cause: String| Error::Glyph { name: format!("0x{code:02X}"), cause };
        // Each column of bytes is stored from top to bottom.
        let bits = data
            .get(offset..offset + width.div_ceil(8) * height)
            .ok_or_else(|| fail("its bitmap is cut short".into()))?;
        let metrics = Metrics {
            advance: width as i32,
            left: 0,
            bottom: ascent as i32 - height as i32,
            width: width as i32,
            height: height as i32,
        };
        let glyph = em.glyph(metrics, |x, y| bits[x / 8 * height + y] & 0x80 >> (x % 8) != 0).map_err(fail)?;
        coded.extend((width > 0).then(|| (vec![code as u32], glyph)));
    }
    properties.font(&em, coded)
}
