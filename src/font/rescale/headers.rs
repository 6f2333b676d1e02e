//! The lengths of `head`, `hhea`, `vhea`, `OS/2` and `post`. These are flat records, which keep their versions and
//! sizes.

use std::ops::Range;

use read_fonts::TableProvider;

use super::factor::Factor;
use crate::error::Result;
use crate::font::tables::{Tables, required};

/// What a field holds.
#[derive(Clone, Copy)]
enum FieldKind {
    Signed,
    /// The ascent or the descent at which Windows clips.
    Clipping,
    Thickness,
}

/// A field that an older version of the table lacks is left out.
fn scale(tables: &mut Tables, tag: &[u8; 4], fields: &[Range<usize>], kind: FieldKind, factor: Factor) -> Result<()> {
    let mut changes = vec![];
    for field in fields.iter().filter(|field| !field.is_empty()) {
        let Some(mut value) = tables.field(tag, field.start) else { continue };
        match kind {
            FieldKind::Signed => factor.scale(&mut value)?,
            FieldKind::Thickness => factor.scale_thickness(&mut value)?,
            FieldKind::Clipping => {
                let mut limit = value.cast_unsigned();
                // A limit that outgrows its field clips nothing, and neither does the largest that fits.
                value = factor.scale(&mut limit).map_or(u16::MAX, |()| limit).cast_signed();
            }
        }
        changes.push((field.start, value.into()));
    }
    tables.patch(tag, &changes);
    Ok(())
}

/// `hhea` or `vhea`, which have one layout. The writer finds the extents.
pub(super) fn line_metrics(tables: &mut Tables, tag: &[u8; 4], factor: Factor) -> Result<()> {
    let hhea = required("hhea", (&*tables).hhea())?;
    let fields = [
        hhea.ascender_byte_range(),
        hhea.descender_byte_range(),
        hhea.line_gap_byte_range(),
        hhea.caret_offset_byte_range(),
    ];
    scale(tables, tag, &fields, FieldKind::Signed, factor)
}

pub(super) fn os2(tables: &mut Tables, factor: Factor) -> Result<()> {
    let os2 = required("OS/2", (&*tables).os2())?;
    let signed = [
        os2.x_avg_char_width_byte_range(),
        os2.y_subscript_x_size_byte_range(),
        os2.y_subscript_y_size_byte_range(),
        os2.y_subscript_x_offset_byte_range(),
        os2.y_subscript_y_offset_byte_range(),
        os2.y_superscript_x_size_byte_range(),
        os2.y_superscript_y_size_byte_range(),
        os2.y_superscript_x_offset_byte_range(),
        os2.y_superscript_y_offset_byte_range(),
        os2.y_strikeout_position_byte_range(),
        os2.s_typo_ascender_byte_range(),
        os2.s_typo_descender_byte_range(),
        os2.s_typo_line_gap_byte_range(),
        os2.sx_height_byte_range(),
        os2.s_cap_height_byte_range(),
    ];
    let clipping = [os2.us_win_ascent_byte_range(), os2.us_win_descent_byte_range()];
    let stroke = os2.y_strikeout_size_byte_range();
    scale(tables, b"OS/2", &signed, FieldKind::Signed, factor)?;
    scale(tables, b"OS/2", &clipping, FieldKind::Clipping, factor)?;
    scale(tables, b"OS/2", &[stroke], FieldKind::Thickness, factor)
}

pub(super) fn post(tables: &mut Tables, factor: Factor) -> Result<()> {
    let post = required("post", (&*tables).post())?;
    let (position, thickness) = (post.underline_position_byte_range(), post.underline_thickness_byte_range());
    scale(tables, b"post", &[position], FieldKind::Signed, factor)?;
    scale(tables, b"post", &[thickness], FieldKind::Thickness, factor)
}

/// The writer finds the box.
pub(super) fn head(tables: &mut Tables, em: u16) -> Result<()> {
    let field = required("head", (&*tables).head())?.units_per_em_byte_range();
    tables.patch(b"head", &[(field.start, em.into())]);
    Ok(())
}
