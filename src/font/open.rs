//! Recognises a font by its content.

use std::borrow::Cow;
use std::io::Read;

use image::ImageFormat;

use super::info::{id, name_entries};
use super::limits::{MOST_BYTES, room_for, too_large};
use super::sfnt::{instructed, read as sfnt};
use super::tables::Tables;
use super::{Font, OpenOptions, Strike, bitmap, type1, ufo, variable, woff};
use crate::error::{Error, Result, Setting, bad_font, past_limit};

const MOST_FACES: u32 = 1000;

/// The size is found first, with nothing stored. So a file past the limit is refused as that, however little memory
/// there is.
fn gunzip(data: &[u8]) -> Result<Vec<u8>> {
    let decoder = || flate2::read::MultiGzDecoder::new(data);
    let mut counted = decoder().take(MOST_BYTES as u64 + 1);
    let copied = std::io::copy(&mut counted, &mut std::io::sink());
    if counted.limit() == 0 {
        return Err(too_large());
    }
    let damaged = |_| bad_font!("its gzip data is damaged or cut short");
    let mut plain = room_for(copied.map_err(damaged)? as usize)?;
    decoder().read_to_end(&mut plain).map_err(damaged)?;
    Ok(plain)
}

/// The data inside gzip, WOFF or WOFF2.
fn unwrapped(data: &[u8]) -> Result<Cow<'_, [u8]>> {
    if data.len() > MOST_BYTES {
        return Err(past_limit!("it is larger than the limit of {} MB", MOST_BYTES >> 20));
    }
    let mut data = Cow::Borrowed(data);
    if data.starts_with(&[0x1F, 0x8B]) {
        data = gunzip(&data)?.into();
    }
    if data.starts_with(b"wOFF") || data.starts_with(b"wOF2") { woff::decode(&data).map(Cow::Owned) } else { Ok(data) }
}

/// The PostScript name of each face, if this is a collection.
pub(crate) fn faces(data: &[u8]) -> Result<Option<Vec<String>>> {
    let is_collection = data.starts_with(b"ttcf") || data.get(..8) == Some(b"wOF2ttcf");
    if !is_collection {
        return Ok(None);
    }
    let data = unwrapped(data)?;
    let count = data.get(8..).and_then(<[u8]>::first_chunk).map_or(0, |&count| u32::from_be_bytes(count));
    if !(1..=MOST_FACES).contains(&count) {
        return Err(past_limit!("the collection claims {count} faces; the limits are 1 and {MOST_FACES}"));
    }
    let name = |face: u32| {
        let mut tables = Tables::default();
        let font = read_fonts::FontRef::from_index(&data, face)
            .map_err(|_| bad_font!("face {face} is damaged or cut short"))?;
        font.table_data(read_fonts::types::Tag::new(b"name"))
            .into_iter()
            .for_each(|name| tables.set(b"name", name.as_bytes().to_vec()));
        Ok(super::names::postscript(name_entries(&tables).get(&id::POSTSCRIPT).map_or("", |name| name)))
    };
    (0..count).map(name).collect::<Result<_>>().map(Some)
}

pub(crate) fn open(file: &[u8], options: &OpenOptions) -> Result<Font> {
    let data = unwrapped(file)?;
    let faces = faces(&data)?;
    let list = |faces: &[String]| {
        faces.iter().enumerate().map(|(i, name)| format!("{i} {name}")).collect::<Vec<_>>().join(", ")
    };
    let is_windows = bitmap::windows::is_windows(&data);
    let face = match (options.face, &faces) {
        _ if is_windows => 0,
        (None, Some(faces)) if faces.len() > 1 => {
            return Err(Error::choice(Setting::Face, format!("this is a collection, with the faces {}", list(faces))));
        }
        (Some(face), Some(faces)) if face as usize >= faces.len() => {
            return Err(Error::choice(
                Setting::Face,
                format!("there is no face {face}; the faces are {}", list(faces)),
            ));
        }
        (Some(face @ 1..), None) => {
            return Err(Error::choice(Setting::Face, format!("there is no face {face}: this is not a collection")));
        }
        (face, _) => face.unwrap_or(0),
    };
    let start = crate::text::decode_latin_1(&data[..data.len().min(4096)]);
    let encoding = options.encoding.as_deref();
    let mut font = match data.first_chunk() {
        Some(b"\0\x01\0\0" | b"OTTO" | b"true" | b"ttcf") => open_sfnt(&data, face, options)?,
        Some(b"PK\x03\x04") => ufo::read(ufo::unzip(&data)?, &|_| None)?,
        Some(b"\x01fcp") => bitmap::read_pcf(&data, encoding)?,
        _ if is_windows => bitmap::windows::read(&data, options)?,
        _ if data.starts_with(bitmap::psf::MAGIC_1) || data.starts_with(bitmap::psf::MAGIC_2) => {
            bitmap::psf::read(&data, encoding)?
        }
        _ if bitmap::hex::is_hex(&start) => bitmap::hex::read(&data, encoding)?,
        _ if start.trim_start().starts_with("STARTFONT")
            || (start.starts_with("COMMENT") && start.contains("STARTFONT")) =>
        {
            bitmap::read_bdf(&data, encoding)?
        }
        _ if data.starts_with(&[0x80, 1]) || start.trim_start().starts_with("%!") => {
            type1::read(&data, options.metrics.as_deref())?
        }
        _ if matches!(image::guess_format(&data), Ok(ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Tiff)) => {
            return Err(Error::NotAFont("this is an image; glyphfit revive makes a font from scanned pages".into()));
        }
        _ if data.is_empty() => return Err(Error::NotAFont("the file is empty".into())),
        _ => return Err(Error::NotAFont("this is not a font in a format that glyphfit reads".into())),
    };
    if options.strike.is_some() && font.pixel.is_none() {
        return Err(Error::NoBitmaps);
    }
    if encoding.is_some() && (font.pixel.is_none() || !font.table_sizes.is_empty()) {
        font.warnings
            .push("the font has a character map of its own, so the choice of an encoding has no effect".into());
    }
    // The length of the extended metadata.
    let metadata = match file.first_chunk() {
        Some(b"wOFF") => file.get(28..32),
        Some(b"wOF2") => file.get(32..36),
        _ => None,
    };
    font.warnings.extend(metadata.filter(|length| length != &[0; 4]).map(|_| "its WOFF metadata was dropped".into()));
    font.bytes = file.len();
    font.woff2 = (file.starts_with(b"wOF2") && faces.is_none()).then(|| file.into());
    if font.table_sizes.is_empty() {
        font.table_sizes.push(("whole file".into(), data.len()));
    }
    Ok(font)
}

/// Whether no character has an outline. Font editors write a `.notdef` even into a font of bitmaps.
fn draws_nothing(tables: &Tables) -> bool {
    let Ok(font) = sfnt::read(tables.clone()) else { return false };
    let Ok(glyphs) = font.glyphs() else { return false };
    let is_blank = |id: usize| id == 0 || glyphs.outline(id).is_ok_and(|outline| outline.is_dots());
    tables.characters(font.len()).into_values().all(is_blank)
}

fn open_sfnt(data: &[u8], face: u32, options: &OpenOptions) -> Result<Font> {
    let tables = Tables::read(data, face)?;
    let has_outlines =
        [b"glyf", b"CFF ", b"CFF2"].iter().any(|tag| tables.get(tag).is_some_and(|table| !table.is_empty()));
    let table_sizes = tables.0.iter().map(|(tag, table)| (tag.to_string(), table.len())).collect();
    let source_tables = Some(tables.clone());
    let font = if tables.has(b"EBLC") && (options.strike.is_some() || !has_outlines || draws_nothing(&tables)) {
        bitmap::read_strike(&tables, options.strike.unwrap_or(Strike::Largest))?
    } else if !has_outlines {
        return Err(bad_font!("the font has neither outlines nor black-and-white bitmaps"));
    } else if tables.has(b"VARC") {
        return Err(bad_font!("its glyphs have variable components, which are not read"));
    } else if tables.has(b"fvar") {
        match &options.instance {
            Some(instance) => variable::instance(tables, instance)?,
            None => variable::read(tables)?,
        }
    } else {
        let mut font = sfnt::read(tables)?;
        if let Ok(file) = read_fonts::FontRef::from_index(data, face) {
            instructed::assemble(&mut font, &file)?;
        }
        font.warnings.extend(
            options
                .instance
                .as_ref()
                .map(|_| "the font is not variable, so the choice of an instance has no effect".into()),
        );
        font
    };
    Ok(Font { table_sizes, source_tables, ..font })
}
