//! Gives carets and anchors that name a point of a contour its coordinates. The fit renumbers the points.

use std::collections::BTreeMap;

use kurbo::Point;
use read_fonts::TableProvider;
use read_fonts::tables::gpos::{
    AnchorTable, CursivePos, Gpos, MarkArray, MarkBasePos, MarkLigPos, MarkMarkPos, PositionSubtables,
};
use read_fonts::tables::layout::CoverageTable;
use read_fonts::types::GlyphId;
use write_fonts::tables::gdef::{CaretValue, Gdef};

use crate::error::Result;
use crate::font::glyf::GlyfGlyphs;
use crate::font::loss::Losses;
use crate::font::{Font, Outlines};

/// More anchors than any real font has. A damaged table may claim billions.
const MOST_ANCHORS: usize = 4_000_000;

pub(in crate::font) fn resolve(font: &mut Font) -> Result<()> {
    let outlines = font.outlines.clone();
    let glyf = if let Outlines::TrueType(tables) = &outlines { GlyfGlyphs::new(tables).ok() } else { None };
    let point = |glyph: GlyphId, number: u16| glyf.as_ref()?.point(glyph.to_u32() as usize, number.into());
    carets(font, &point)?;
    let source = font.tables.clone();
    let (Ok(gpos), Some(bytes)) = ((&source).gpos(), source.get(b"GPOS")) else { return Ok(()) };
    // For each anchor's offset: its place, unless the glyphs that share it have the point in different ones.
    let mut places = BTreeMap::<usize, Option<Point>>::new();
    let mut seen = 0;
    each_anchor(&gpos, &mut |glyph, anchor| {
        if let AnchorTable::Format2(anchor) = anchor {
            let (offset, place) = (
                anchor.offset_data().as_bytes().as_ptr() as usize - bytes.as_ptr() as usize,
                point(glyph, anchor.anchor_point()),
            );
            places.entry(offset).and_modify(|known| *known = known.filter(|_| *known == place)).or_insert(place);
        }
        seen += 1;
        (seen < MOST_ANCHORS).then_some(())
    });
    let words = |(offset, place): (usize, Option<Point>)| {
        let coordinates =
            place.into_iter().flat_map(move |p| [(offset + 2, p.x.round() as i32), (offset + 4, p.y.round() as i32)]);
        coordinates.chain([(offset, 1)])
    };
    if !places.is_empty() {
        font.tables.patch(b"GPOS", &places.into_iter().flat_map(words).collect::<Vec<_>>());
    }
    Ok(())
}

fn carets(font: &mut Font, point: &dyn Fn(GlyphId, u16) -> Option<Point>) -> Result<()> {
    let Some(mut gdef) = font.tables.editable::<Gdef>() else { return Ok(()) };
    let Some(list) = gdef.lig_caret_list.as_mut() else { return Ok(()) };
    let (mut is_changed, mut lost) = (false, vec![]);
    for (glyph, carets) in list.coverage.iter().zip(&mut list.lig_glyphs) {
        for caret in &mut carets.caret_values {
            let CaretValue::Format2(value) = &**caret else { continue };
            match point(glyph, value.caret_value_point_index) {
                Some(place) => {
                    **caret = CaretValue::format_1(place.x.round() as i16);
                    is_changed = true;
                }
                None => lost.extend(font.names.get(glyph.to_u32() as usize).cloned()),
            }
        }
    }
    font.warnings.lost("the carets of these glyphs name points that cannot be found, and will be misplaced", lost);
    if is_changed { font.tables.compile(b"GDEF", &gdef) } else { Ok(()) }
}

/// Is told of an anchor and its glyph, and may end the walk.
type Visit<'a> = &'a mut dyn FnMut(GlyphId, AnchorTable) -> Option<()>;

fn each_mark(coverage: CoverageTable, marks: MarkArray, visit: Visit) -> Option<()> {
    let records = coverage.iter().zip(marks.mark_records());
    records
        .filter_map(|(glyph, record)| Some((glyph, record.mark_anchor(marks.offset_data()).ok()?)))
        .try_for_each(|(glyph, anchor)| visit(glyph, anchor))
}

fn each_anchor(gpos: &Gpos, visit: Visit) -> Option<()> {
    for lookup in gpos.lookup_list().ok()?.lookups().iter().flatten() {
        match lookup.subtables().ok()? {
            PositionSubtables::Cursive(tables) => {
                for table in tables.iter().flatten() {
                    let CursivePos::Format1(table) = table else { continue };
                    for (glyph, record) in table.coverage().ok()?.iter().zip(table.entry_exit_record()) {
                        let anchors =
                            [record.entry_anchor(table.offset_data()), record.exit_anchor(table.offset_data())];
                        anchors.into_iter().flatten().flatten().try_for_each(|anchor| visit(glyph, anchor))?;
                    }
                }
            }
            PositionSubtables::MarkToBase(tables) => {
                for table in tables.iter().flatten() {
                    let MarkBasePos::Format1(table) = table else { continue };
                    each_mark(table.mark_coverage().ok()?, table.mark_array().ok()?, visit)?;
                    let bases = table.base_array().ok()?;
                    for (glyph, record) in table.base_coverage().ok()?.iter().zip(bases.base_records().iter().flatten())
                    {
                        record
                            .base_anchors(bases.offset_data())
                            .iter()
                            .flatten()
                            .flatten()
                            .try_for_each(|anchor| visit(glyph, anchor))?;
                    }
                }
            }
            PositionSubtables::MarkToMark(tables) => {
                for table in tables.iter().flatten() {
                    let MarkMarkPos::Format1(table) = table else { continue };
                    each_mark(table.mark1_coverage().ok()?, table.mark1_array().ok()?, visit)?;
                    let bases = table.mark2_array().ok()?;
                    for (glyph, record) in
                        table.mark2_coverage().ok()?.iter().zip(bases.mark2_records().iter().flatten())
                    {
                        record
                            .mark2_anchors(bases.offset_data())
                            .iter()
                            .flatten()
                            .flatten()
                            .try_for_each(|anchor| visit(glyph, anchor))?;
                    }
                }
            }
            PositionSubtables::MarkToLig(tables) => {
                for table in tables.iter().flatten() {
                    let MarkLigPos::Format1(table) = table else { continue };
                    each_mark(table.mark_coverage().ok()?, table.mark_array().ok()?, visit)?;
                    for (glyph, letters) in table
                        .ligature_coverage()
                        .ok()?
                        .iter()
                        .zip(table.ligature_array().ok()?.ligature_attaches().iter())
                    {
                        let letters = letters.ok()?;
                        for record in letters.component_records().iter().flatten() {
                            record
                                .ligature_anchors(letters.offset_data())
                                .iter()
                                .flatten()
                                .flatten()
                                .try_for_each(|anchor| visit(glyph, anchor))?;
                        }
                    }
                }
            }
            _ => {}
        }
    }
    Some(())
}
