//! Changes GPOS through its typed form.
//!
//! A compiler stores equal subtables once, even those of different kinds. So the same six bytes may be an anchor and a
//! kerning pair, and no value can be changed where it stands.

use std::collections::{BTreeMap, BTreeSet};

use write_fonts::NullableOffsetMarker;
use write_fonts::tables::gpos::{
    AnchorTable, CursivePos, ExtensionSubtable, Gpos, MarkArray, MarkBasePos, MarkLigPos, MarkMarkPos, PairPos,
    PairPosFormat2, PositionLookup, SinglePos, ValueRecord,
};
use write_fonts::tables::layout::{ClassDef, CoverageTable};
use write_fonts::types::GlyphId;

use super::subtables;
use crate::error::{Result, bad_font};
use crate::font::tables::Tables;

/// The anchors of a base, or of one letter of a ligature: one for each class of marks.
type AnchorRow = Vec<NullableOffsetMarker<AnchorTable>>;

/// A subtable that holds lengths, whether or not an extension wraps it.
pub(super) enum PositionSubtable<'a> {
    Values(Vec<&'a mut ValueRecord>),
    /// Each glyph with its entry and its exit.
    Cursive(Vec<(GlyphId, [&'a mut NullableOffsetMarker<AnchorTable>; 2])>),
    Marks(MarkSubtable<'a>),
    ClassPairs(&'a mut PairPosFormat2),
}

/// Attaches marks to bases, to ligatures or to other marks.
pub(super) struct MarkSubtable<'a> {
    pub coverage: &'a CoverageTable,
    pub marks: &'a mut MarkArray,
    pub carriers: Vec<MarkCarrier<'a>>,
}

pub(super) struct MarkCarrier<'a> {
    pub glyph: GlyphId,
    /// Which letter of a ligature it is, from 1, or 0 for a whole glyph.
    pub letter: usize,
    pub anchors: &'a mut AnchorRow,
}

fn whole_glyphs<'a>(coverage: &CoverageTable, rows: impl Iterator<Item = &'a mut AnchorRow>) -> Vec<MarkCarrier<'a>> {
    coverage.iter().zip(rows).map(|(glyph, anchors)| MarkCarrier { glyph, letter: 0, anchors }).collect()
}

/// Each gives `None` for the formats with 24-bit glyph numbers, which no font that is read can need.
impl<'a> PositionSubtable<'a> {
    fn single(table: &'a mut SinglePos) -> Option<Self> {
        match table {
            SinglePos::Format1(table) => Some(Self::Values(vec![&mut table.value_record])),
            SinglePos::Format2(table) => Some(Self::Values(table.value_records.iter_mut().collect())),
            _ => None,
        }
    }

    fn pair(table: &'a mut PairPos) -> Option<Self> {
        match table {
            PairPos::Format1(table) => {
                let pairs = table.pair_sets.iter_mut().flat_map(|set| &mut set.pair_value_records);
                Some(Self::Values(pairs.flat_map(|pair| [&mut pair.value_record1, &mut pair.value_record2]).collect()))
            }
            PairPos::Format2(table) => Some(Self::ClassPairs(table)),
            _ => None,
        }
    }

    fn cursive(table: &'a mut CursivePos) -> Option<Self> {
        let CursivePos::Format1(table) = table else { return None };
        let anchors = table.entry_exit_record.iter_mut().map(|row| [&mut row.entry_anchor, &mut row.exit_anchor]);
        Some(Self::Cursive(table.coverage.iter().zip(anchors).collect()))
    }

    fn mark_to_base(table: &'a mut MarkBasePos) -> Option<Self> {
        let MarkBasePos::Format1(table) = table else { return None };
        let rows = table.base_array.base_records.iter_mut().map(|row| &mut row.base_anchors);
        let carriers = whole_glyphs(&table.base_coverage, rows);
        Some(Self::Marks(MarkSubtable { coverage: &table.mark_coverage, marks: &mut table.mark_array, carriers }))
    }

    fn mark_to_ligature(table: &'a mut MarkLigPos) -> Option<Self> {
        let MarkLigPos::Format1(table) = table else { return None };
        let mut carriers = vec![];
        for (glyph, ligature) in table.ligature_coverage.iter().zip(&mut table.ligature_array.ligature_attaches) {
            for (letter, row) in (1..).zip(&mut ligature.component_records) {
                carriers.push(MarkCarrier { glyph, letter, anchors: &mut row.ligature_anchors });
            }
        }
        Some(Self::Marks(MarkSubtable { coverage: &table.mark_coverage, marks: &mut table.mark_array, carriers }))
    }

    fn mark_to_mark(table: &'a mut MarkMarkPos) -> Option<Self> {
        let MarkMarkPos::Format1(table) = table else { return None };
        let rows = table.mark2_array.mark2_records.iter_mut().map(|row| &mut row.mark2_anchors);
        let carriers = whole_glyphs(&table.mark2_coverage, rows);
        Some(Self::Marks(MarkSubtable { coverage: &table.mark1_coverage, marks: &mut table.mark1_array, carriers }))
    }

    fn extended(table: &'a mut ExtensionSubtable) -> Option<Self> {
        match table {
            ExtensionSubtable::Single(table) => Self::single(&mut table.extension),
            ExtensionSubtable::Pair(table) => Self::pair(&mut table.extension),
            ExtensionSubtable::Cursive(table) => Self::cursive(&mut table.extension),
            ExtensionSubtable::MarkToBase(table) => Self::mark_to_base(&mut table.extension),
            ExtensionSubtable::MarkToLig(table) => Self::mark_to_ligature(&mut table.extension),
            ExtensionSubtable::MarkToMark(table) => Self::mark_to_mark(&mut table.extension),
            ExtensionSubtable::Contextual(_) | ExtensionSubtable::ChainContextual(_) => Some(Self::Values(vec![])),
        }
    }

    fn of_lookup(lookup: &'a mut PositionLookup) -> Option<Vec<Self>> {
        macro_rules! each {
            ($lookup:ident, $kind:ident) => {
                $lookup.subtables.iter_mut().map(|table| Self::$kind(table)).collect()
            };
        }
        match lookup {
            PositionLookup::Single(lookup) => each!(lookup, single),
            PositionLookup::Pair(lookup) => each!(lookup, pair),
            PositionLookup::Cursive(lookup) => each!(lookup, cursive),
            PositionLookup::MarkToBase(lookup) => each!(lookup, mark_to_base),
            PositionLookup::MarkToLig(lookup) => each!(lookup, mark_to_ligature),
            PositionLookup::MarkToMark(lookup) => each!(lookup, mark_to_mark),
            PositionLookup::Extension(lookup) => each!(lookup, extended),
            // Contexts only call other lookups.
            PositionLookup::Contextual(_) | PositionLookup::ChainContextual(_) => Some(vec![]),
        }
    }
}

/// The subtables of each lookup.
pub(super) fn lookups(gpos: &mut Gpos) -> Result<Vec<Vec<PositionSubtable<'_>>>> {
    let lookups = gpos.lookup_list.as_mut().into_iter().flat_map(|list| &mut list.lookups);
    let found: Option<_> = lookups.map(|lookup| PositionSubtable::of_lookup(lookup)).collect();
    match found {
        Some(found) if gpos.lookup_list2.is_none() => Ok(found),
        _ => Err(bad_font!("its GPOS table has a format that is not known")),
    }
}

/// Every value record: what a single glyph or a glyph of a pair moves and advances by.
pub(in crate::font) fn values(gpos: &mut Gpos) -> Result<Vec<&mut ValueRecord>> {
    let mut all = vec![];
    for subtable in lookups(gpos)?.into_iter().flatten() {
        match subtable {
            PositionSubtable::Values(values) => all.extend(values),
            PositionSubtable::ClassPairs(table) => {
                let pairs = table.class1_records.iter_mut().flat_map(|row| &mut row.class2_records);
                all.extend(pairs.flat_map(|pair| [&mut pair.value_record1, &mut pair.value_record2]));
            }
            PositionSubtable::Cursive(_) | PositionSubtable::Marks(_) => {}
        }
    }
    Ok(all)
}

/// Every anchor, with its glyph.
pub(in crate::font) fn anchors(gpos: &mut Gpos) -> Result<Vec<(GlyphId, &mut AnchorTable)>> {
    let mut all = vec![];
    for subtable in lookups(gpos)?.into_iter().flatten() {
        match subtable {
            PositionSubtable::Cursive(glyphs) => {
                for (glyph, ends) in glyphs {
                    all.extend(ends.into_iter().filter_map(|anchor| Some((glyph, anchor.as_mut()?))));
                }
            }
            PositionSubtable::Marks(MarkSubtable { coverage, marks, carriers }) => {
                all.extend(coverage.iter().zip(marks.mark_records.iter_mut().map(|mark| &mut *mark.mark_anchor)));
                for MarkCarrier { glyph, anchors, .. } in carriers {
                    all.extend(anchors.iter_mut().filter_map(|anchor| Some((glyph, anchor.as_mut()?))));
                }
            }
            PositionSubtable::Values(_) | PositionSubtable::ClassPairs(_) => {}
        }
    }
    Ok(all)
}

/// An anchor's x and y.
pub(in crate::font) fn coordinates(anchor: &mut AnchorTable) -> [&mut i16; 2] {
    match anchor {
        AnchorTable::Format1(anchor) => [&mut anchor.x_coordinate, &mut anchor.y_coordinate],
        AnchorTable::Format2(anchor) => [&mut anchor.x_coordinate, &mut anchor.y_coordinate],
        AnchorTable::Format3(anchor) => [&mut anchor.x_coordinate, &mut anchor.y_coordinate],
    }
}

/// Compiles a table that was read from a font and then changed.
pub(in crate::font) fn store(mut gpos: Gpos, tables: &mut Tables) -> Result<()> {
    // A font may count classes that no glyph is in. The compiler counts only the others, but writes all the columns.
    for subtable in lookups(&mut gpos)?.into_iter().flatten() {
        match subtable {
            PositionSubtable::Marks(table) => drop_unused_mark_classes(table),
            PositionSubtable::ClassPairs(table) => drop_unused_pair_classes(table),
            PositionSubtable::Values(_) | PositionSubtable::Cursive(_) => {}
        }
    }
    tables.compile(b"GPOS", &gpos).or_else(|_| {
        subtables::cut_large(&mut gpos);
        tables.compile(b"GPOS", &gpos)
    })
}

fn drop_unused_mark_classes(table: MarkSubtable) {
    let used = Vec::from_iter(BTreeSet::from_iter(table.marks.mark_records.iter().map(|mark| mark.mark_class)));
    for mark in &mut table.marks.mark_records {
        mark.mark_class = used.partition_point(|&class| class < mark.mark_class) as u16;
    }
    for MarkCarrier { anchors, .. } in table.carriers {
        *anchors = used.iter().map(|&class| anchors.get(usize::from(class)).cloned().unwrap_or_default()).collect();
    }
}

fn drop_unused_pair_classes(table: &mut PairPosFormat2) {
    let used_rows = renumber(&mut table.class_def1);
    retain_indices(&mut table.class1_records, &used_rows);
    let used_columns = renumber(&mut table.class_def2);
    for row in &mut table.class1_records {
        retain_indices(&mut row.class2_records, &used_columns);
    }
}

/// Closes the gaps among the numbers of the classes, and gives their old numbers. Class 0 always counts.
fn renumber(classes: &mut ClassDef) -> BTreeSet<u32> {
    let used = BTreeSet::from_iter(classes.iter().map(|(_, class)| class).chain([0]));
    let numbers = BTreeMap::from_iter(used.iter().copied().zip(0u32..));
    if numbers.iter().any(|(old, new)| old != new) {
        *classes = classes.iter().map(|(glyph, class)| (glyph, numbers[&class])).collect();
    }
    used
}

fn retain_indices<T>(items: &mut Vec<T>, kept: &BTreeSet<u32>) {
    let mut indices = 0..;
    items.retain(|_| indices.next().is_some_and(|index| kept.contains(&index)));
}
