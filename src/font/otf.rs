//! Writes an OpenType font with a CFF table.

use rayon::prelude::*;
use write_fonts::FontBuilder;

use super::tables::Tables;
use super::{Font, cff, hints, metrics, read_back};
use crate::error::{Result, bad_font};

/// The bytes of the file, which have been read back and found true.
pub(crate) fn write(font: &Font) -> Result<Vec<u8>> {
    if font.len() < 2 {
        return Err(bad_font!("the font has no glyphs but .notdef, and browsers refuse such a font"));
    }
    let (glyphs, widths) = (font.glyphs()?, cff::Widths::choose(&font.advances));
    let encode = |id: usize| {
        let outline = glyphs.outline(id)?;
        let program = cff::charstring(&outline, widths.operand(font.advances[id]));
        // A curve's extreme may miss a whole number by a rounding error.
        let bounds =
            outline.bounds().map(|b| b.inset(-1e-6).abs().expand()).map(|b| [b.x0, b.y0, b.x1, b.y1].map(|v| v as i32));
        Ok((program.ok_or_else(|| font.glyph_error(id, "it spans more than the 32767 units that CFF allows"))?, bounds))
    };
    let encoded: Vec<Result<_>> = (0..font.len()).into_par_iter().map(encode).collect();
    let (programs, boxes): (Vec<_>, Vec<_>) = encoded.into_iter().collect::<Result<_>>()?;
    let (mut tables, privates) = (tables(font, &boxes), hints::privates(&glyphs)?);
    tables.set(b"CFF ", cff::write(font, programs, &privates, widths, metrics::union(&boxes))?);
    let bytes = assemble(&tables);
    read_back::check(font, &bytes)?;
    Ok(bytes)
}

/// The tables that go with a CFF table whose glyphs have these boxes.
pub(crate) fn tables(font: &Font, boxes: &[Option<metrics::Bounds>]) -> Tables {
    let mut tables = font.tables.clone();
    metrics::update(&mut tables, font, boxes);
    // Version 3 leaves the glyph names to the CFF table.
    let post = tables.get(b"post").and_then(|post| post.get(4..32)).unwrap_or(&[0; 28]);
    tables.set(b"post", [&[0, 3, 0, 0], post].concat());
    tables
}

/// The file that holds these tables.
pub(crate) fn assemble(tables: &Tables) -> Vec<u8> {
    let mut builder = FontBuilder::new();
    for (&tag, data) in &tables.0 {
        builder.add_raw(tag, &**data);
    }
    builder.build()
}
