//! Changes the anchors and the carets of compiled layout.

use read_fonts::types::GlyphId;
use write_fonts::NullableOffsetMarker;
use write_fonts::tables::gdef::{CaretValue, Gdef};
use write_fonts::tables::gpos::{
    AnchorTable, CursivePos, ExtensionSubtable, Gpos, MarkArray, MarkBasePos, MarkLigPos, MarkMarkPos, PositionLookup,
};
use write_fonts::tables::layout::CoverageTable;

use crate::error::{Result, bad_font};
use crate::font::tables::Tables;

/// Is given an anchor and its glyph. `None` ends the walk as a failure.
type AnchorChange<'a> = &'a mut dyn FnMut(GlyphId, &mut AnchorTable) -> Option<()>;

/// A lookup or a subtable that may hold anchors.
pub(in crate::font) trait Anchored {
    /// `None` if a change fails, or the format is not known.
    fn change_anchors(&mut self, change: AnchorChange) -> Option<()>;
}

fn change_marks(coverage: &CoverageTable, marks: &mut MarkArray, change: AnchorChange) -> Option<()> {
    coverage.iter().zip(&mut marks.mark_records).try_for_each(|(glyph, record)| change(glyph, &mut record.mark_anchor))
}

/// `rows` has the anchors of each glyph that is covered.
fn change_rows<'a>(
    coverage: &CoverageTable,
    rows: impl Iterator<Item = impl IntoIterator<Item = &'a mut NullableOffsetMarker<AnchorTable>>>,
    change: AnchorChange,
) -> Option<()> {
    for (glyph, row) in coverage.iter().zip(rows) {
        row.into_iter().filter_map(|anchor| anchor.as_mut()).try_for_each(|anchor| change(glyph, anchor))?;
    }
    Some(())
}

impl Anchored for CursivePos {
    fn change_anchors(&mut self, change: AnchorChange) -> Option<()> {
        let Self::Format1(table) = self else { return None };
        let rows = table.entry_exit_record.iter_mut().map(|row| [&mut row.entry_anchor, &mut row.exit_anchor]);
        change_rows(&table.coverage, rows, change)
    }
}

impl Anchored for MarkBasePos {
    fn change_anchors(&mut self, change: AnchorChange) -> Option<()> {
        let Self::Format1(table) = self else { return None };
        change_marks(&table.mark_coverage, &mut table.mark_array, change)?;
        let rows = table.base_array.base_records.iter_mut().map(|row| &mut row.base_anchors);
        change_rows(&table.base_coverage, rows, change)
    }
}

impl Anchored for MarkLigPos {
    fn change_anchors(&mut self, change: AnchorChange) -> Option<()> {
        let Self::Format1(table) = self else { return None };
        change_marks(&table.mark_coverage, &mut table.mark_array, change)?;
        let ligatures = table.ligature_array.ligature_attaches.iter_mut();
        let rows =
            ligatures.map(|own| own.component_records.iter_mut().flat_map(|letter| &mut letter.ligature_anchors));
        change_rows(&table.ligature_coverage, rows, change)
    }
}

impl Anchored for MarkMarkPos {
    fn change_anchors(&mut self, change: AnchorChange) -> Option<()> {
        let Self::Format1(table) = self else { return None };
        change_marks(&table.mark1_coverage, &mut table.mark1_array, change)?;
        let rows = table.mark2_array.mark2_records.iter_mut().map(|row| &mut row.mark2_anchors);
        change_rows(&table.mark2_coverage, rows, change)
    }
}

macro_rules! anchored_lookups {
    ($($kind:ident),*) => {
        impl Anchored for ExtensionSubtable {
            fn change_anchors(&mut self, change: AnchorChange) -> Option<()> {
                match self {
                    $(Self::$kind(table) => table.extension.change_anchors(change),)*
                    _ => Some(()),
                }
            }
        }

        impl Anchored for PositionLookup {
            fn change_anchors(&mut self, change: AnchorChange) -> Option<()> {
                match self {
                    $(Self::$kind(lookup) => lookup.subtables.iter_mut().try_for_each(|own| own.change_anchors(change)),)*
                    Self::Extension(lookup) => lookup.subtables.iter_mut().try_for_each(|own| own.change_anchors(change)),
                    _ => Some(()),
                }
            }
        }
    };
}
anchored_lookups!(Cursive, MarkToBase, MarkToLig, MarkToMark);

impl Anchored for Gpos {
    fn change_anchors(&mut self, change: AnchorChange) -> Option<()> {
        let mut lookups = self.lookup_list.as_mut().into_iter().flat_map(|list| &mut list.lookups);
        lookups.try_for_each(|lookup| lookup.change_anchors(change))
    }
}

/// Moves the anchors and carets of each glyph to the right by its shift. A table without such stays byte for byte.
pub(in crate::font) fn shift(tables: &mut Tables, shifts: &[i16]) -> Result<()> {
    let shift_of = |glyph: GlyphId| shifts.get(glyph.to_u32() as usize).copied().unwrap_or(0);
    if let Some(mut gpos) = tables.editable::<Gpos>() {
        let mut has_changed = false;
        let moved = gpos.change_anchors(&mut |glyph, anchor| {
            let x = match anchor {
                AnchorTable::Format1(own) => &mut own.x_coordinate,
                AnchorTable::Format2(own) => &mut own.x_coordinate,
                AnchorTable::Format3(own) => &mut own.x_coordinate,
            };
            *x = x.checked_add(shift_of(glyph))?;
            has_changed |= shift_of(glyph) != 0;
            Some(())
        });
        moved.ok_or_else(|| bad_font!("the anchors of its GPOS table cannot be moved with their glyphs"))?;
        if has_changed {
            tables.compile(b"GPOS", &gpos)?;
        }
    }
    let Some(mut gdef) = tables.editable::<Gdef>() else { return Ok(()) };
    let mut has_changed = false;
    let Some(list) = gdef.lig_caret_list.as_mut() else { return Ok(()) };
    for (glyph, carets) in list.coverage.iter().zip(&mut list.lig_glyphs) {
        for caret in &mut carets.caret_values {
            let x = match &mut **caret {
                CaretValue::Format1(own) => &mut own.coordinate,
                CaretValue::Format2(_) => continue,
                CaretValue::Format3(own) => &mut own.coordinate,
            };
            *x = x.saturating_add(shift_of(glyph));
            has_changed |= shift_of(glyph) != 0;
        }
    }
    if has_changed { tables.compile(b"GDEF", &gdef) } else { Ok(()) }
}
