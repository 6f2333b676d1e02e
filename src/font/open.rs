//! Recognises a font by its content.

use super::{Font, sfnt};
use crate::error::{Result, bad_font};

/// The largest font that is read, after any decompression.
pub(crate) const MOST_BYTES: usize = 256 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct OpenOptions {}

pub(crate) fn open(data: &[u8], _options: &OpenOptions) -> Result<Font> {
    let tables = match data.first_chunk() {
        Some(b"\0\x01\0\0" | b"OTTO" | b"true") => sfnt::tables(data, 0)?,
        _ if data.is_empty() => return Err(bad_font!("the file is empty")),
        _ => return Err(bad_font!("this is not a font in a format that glyphfit reads")),
    };
    if tables.has(b"fvar") {
        return Err(bad_font!("this is a variable font, and refitted outlines would no longer match its variations"));
    }
    Ok(Font { bytes: data.len(), ..sfnt::read(tables)? })
}
