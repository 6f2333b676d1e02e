//! Keeps the anchors and the carets of compiled layout in their places when outlines change.

use kurbo::Point;
use write_fonts::tables::gdef::{CaretValue, Gdef};
use write_fonts::tables::gpos::{AnchorTable, Gpos};
use write_fonts::tables::math::Math;
use write_fonts::types::GlyphId;

use super::positioning;
use crate::error::{Result, bad_font};
use crate::font::glyf::GlyfGlyphs;
use crate::font::tables::Tables;
use crate::font::{Font, Outlines};

/// Every caret, with its ligature.
pub(in crate::font) fn carets(gdef: &mut Gdef) -> Vec<(GlyphId, &mut CaretValue)> {
    let Some(list) = gdef.lig_caret_list.as_mut() else { return vec![] };
    let mut all = vec![];
    for (glyph, ligature) in list.coverage.iter().zip(&mut list.lig_glyphs) {
        all.extend(ligature.caret_values.iter_mut().map(|caret| (glyph, &mut **caret)));
    }
    all
}

/// `None` for a caret that names a point.
pub(in crate::font) fn caret_coordinate(caret: &mut CaretValue) -> Option<&mut i16> {
    match caret {
        CaretValue::Format1(caret) => Some(&mut caret.coordinate),
        CaretValue::Format2(_) => None,
        CaretValue::Format3(caret) => Some(&mut caret.coordinate),
    }
}

/// An anchor may name a point of a contour besides, for hints to move it by. New outlines have other points and none
/// of those hints, so it keeps only its coordinates, which are what counts without hints.
pub(in crate::font) fn unlink_anchors_from_points(tables: &mut Tables) -> Result<()> {
    let Some(mut gpos) = tables.editable::<Gpos>() else { return Ok(()) };
    for (_, anchor) in positioning::anchors(&mut gpos)? {
        if let AnchorTable::Format2(linked) = anchor {
            *anchor = AnchorTable::format_1(linked.x_coordinate, linked.y_coordinate);
        }
    }
    positioning::store(gpos, tables)
}

/// A caret that names a point has no coordinate, and gets that of the point. Shapers put it at 0 if there is none.
pub(in crate::font) fn unlink_carets_from_points(font: &mut Font) -> Result<()> {
    let Some(mut gdef) = font.tables.editable::<Gdef>() else { return Ok(()) };
    let glyf = if let Outlines::TrueType(tables) = &font.outlines { GlyfGlyphs::new(tables).ok() } else { None };
    let mut has_changed = false;
    for (glyph, caret) in carets(&mut gdef) {
        let CaretValue::Format2(linked) = caret else { continue };
        let number = usize::from(linked.caret_value_point_index);
        let place = glyf.as_ref().and_then(|glyf| glyf.point(glyph.to_u32() as usize, number)).unwrap_or(Point::ZERO);
        *caret = CaretValue::format_1(place.x.round() as i16);
        has_changed = true;
    }
    if has_changed { font.tables.compile(b"GDEF", &gdef) } else { Ok(()) }
}

/// Moves the anchors and carets of each glyph to the right by its shift. A table without such stays byte for byte.
pub(in crate::font) fn shift(tables: &mut Tables, shifts: &[i16]) -> Result<()> {
    if let Some(mut gpos) = tables.editable::<Gpos>() {
        let mut places = vec![];
        for (glyph, anchor) in positioning::anchors(&mut gpos)? {
            let [x, _] = positioning::coordinates(anchor);
            places.push((glyph, x));
        }
        if shift_each(places, shifts)? {
            positioning::store(gpos, tables)?;
        }
    }
    if let Some(mut gdef) = tables.editable::<Gdef>() {
        let places = carets(&mut gdef).into_iter().filter_map(|(glyph, caret)| Some((glyph, caret_coordinate(caret)?)));
        if shift_each(places, shifts)? {
            tables.compile(b"GDEF", &gdef)?;
        }
    }
    if let Some(mut math) = tables.editable::<Math>()
        && let Some(accents) = math.math_glyph_info.math_top_accent_attachment.as_mut()
    {
        let mut values = Vec::from_iter(accents.top_accent_attachment.iter().map(|record| record.value.to_i16()));
        if shift_each(accents.top_accent_coverage.iter().zip(&mut values), shifts)? {
            accents.top_accent_attachment.iter_mut().zip(values).for_each(|(record, x)| record.value = x.into());
            tables.compile(b"MATH", &math)?;
        }
    }
    Ok(())
}

/// Tells whether any has moved.
fn shift_each<'a>(places: impl IntoIterator<Item = (GlyphId, &'a mut i16)>, shifts: &[i16]) -> Result<bool> {
    let mut has_moved = false;
    for (glyph, x) in places {
        let shift = shifts.get(glyph.to_u32() as usize).copied().unwrap_or(0);
        *x = x.checked_add(shift).ok_or_else(|| bad_font!("an anchor would leave the range of coordinates"))?;
        has_moved |= shift != 0;
    }
    Ok(has_moved)
}
