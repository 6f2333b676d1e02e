//! Reads pair kerning from GPOS, or from the older `kern` table.

use std::collections::BTreeMap;

use read_fonts::TableProvider;
use read_fonts::tables::kern::SubtableKind;
use write_fonts::tables::gpos::{ExtensionSubtable, Gpos, PairPos, PairPosFormat2, PositionLookup, ValueRecord};
use write_fonts::types::GlyphId16;

use crate::font::Font;

/// The features that kern. Indic scripts and their kin use the second.
pub(in crate::font) const FEATURES: [&str; 2] = ["kern", "dist"];

/// Values by the index of the other side.
pub(super) type KerningRow = Vec<(usize, i16)>;

/// The glyphs that have each row.
pub(super) fn alike(rows: impl Iterator<Item = (usize, KerningRow)>) -> BTreeMap<KerningRow, Vec<usize>> {
    let mut groups: BTreeMap<KerningRow, Vec<usize>> = BTreeMap::new();
    rows.filter(|(_, row)| !row.is_empty()).for_each(|(id, row)| groups.entry(row).or_default().push(id));
    groups
}

/// The glyphs that have each row of values, and whether there is kerning of other kinds too.
pub(super) fn rows(font: &Font) -> (BTreeMap<KerningRow, Vec<usize>>, bool) {
    gpos_rows(font).unwrap_or_else(|| kern_rows(font))
}

fn kern_rows(font: &Font) -> (BTreeMap<KerningRow, Vec<usize>>, bool) {
    let (mut rows, mut more) = (BTreeMap::<usize, BTreeMap<usize, i16>>::new(), false);
    for subtable in (&font.tables).kern().iter().flat_map(|kern| kern.subtables()).flatten() {
        let (Ok(SubtableKind::Format0(list)), true) =
            (subtable.kind(), subtable.is_horizontal() && !subtable.is_cross_stream())
        else {
            more = true;
            continue;
        };
        for pair in list.pairs() {
            let [first, second] = [pair.left(), pair.right()].map(|id| usize::from(id.to_u16()));
            if first.max(second) < font.len() && pair.value() != 0 {
                let value = rows.entry(first).or_default().entry(second).or_default();
                *value = value.saturating_add(pair.value());
            }
        }
    }
    (alike(rows.into_iter().map(|(id, row)| (id, row.into_iter().collect()))), more)
}

/// What the records of a pair add between its glyphs. The first may advance further, and in text from right to left it
/// then moves as well. The second may move, and take all that follows with it. Anything else is no plain kerning.
fn gap(first: &ValueRecord, second: &ValueRecord) -> Option<i16> {
    let [first, second] = [first, second].map(|record| {
        let is_axis_aligned = record.y_placement.unwrap_or(0) == 0 && record.y_advance.unwrap_or(0) == 0;
        is_axis_aligned.then_some([record.x_placement.unwrap_or(0), record.x_advance.unwrap_or(0)])
    });
    let ([first_shift, first_advance], [second_shift, second_advance]) = (first?, second?);
    let is_plain = (first_shift == 0 || first_shift == first_advance) && second_shift == second_advance;
    is_plain.then(|| first_advance.saturating_add(second_advance))
}

/// As [`gap`], but with the first glyph's advance for what is no plain kerning.
fn value(first: &ValueRecord, second: &ValueRecord) -> i16 {
    gap(first, second).or(first.x_advance).unwrap_or(0)
}

fn is_plain(table: &PairPos) -> bool {
    match table {
        PairPos::Format1(table) => {
            let mut pairs = table.pair_sets.iter().flat_map(|set| &set.pair_value_records);
            pairs.all(|pair| gap(&pair.value_record1, &pair.value_record2).is_some())
        }
        PairPos::Format2(table) => {
            let mut pairs = table.class1_records.iter().flat_map(|row| &row.class2_records);
            pairs.all(|pair| gap(&pair.value_record1, &pair.value_record2).is_some())
        }
        _ => false,
    }
}

/// A subtable, with the place of each glyph in its coverage and each glyph's second class.
struct Pairs<'a> {
    table: &'a PairPos,
    covered: BTreeMap<usize, usize>,
    classes: Vec<(usize, usize)>,
}

/// Each glyph's second class. Class 0 holds all that are in no other, and is left out unless it has a value.
fn second_classes(table: &PairPosFormat2, glyphs: usize) -> Vec<(usize, usize)> {
    let mut classes: BTreeMap<usize, usize> =
        table.class_def2.iter().map(|(id, class)| (id.to_u32() as usize, class as usize)).collect();
    let mut of_zero = table.class1_records.iter().filter_map(|record| record.class2_records.first());
    if of_zero.any(|record| value(&record.value_record1, &record.value_record2) != 0) {
        (0..glyphs).for_each(|id| _ = classes.entry(id).or_insert(0));
    }
    classes.into_iter().collect()
}

impl<'a> Pairs<'a> {
    fn new(table: &'a PairPos, glyphs: usize) -> Option<Self> {
        let (coverage, classes) = match table {
            PairPos::Format1(table) => (&table.coverage, vec![]),
            PairPos::Format2(table) => (&table.coverage, second_classes(table, glyphs)),
            _ => return None,
        };
        Some(Self {
            table,
            covered: coverage.iter().enumerate().map(|(place, id)| (id.to_u32() as usize, place)).collect(),
            classes,
        })
    }

    /// Adds the values for `first` that no earlier subtable gave. Tells whether later ones are shut out.
    fn add(&self, first: usize, row: &mut BTreeMap<usize, i16>) -> bool {
        match (self.table, self.covered.get(&first)) {
            (PairPos::Format1(table), Some(&place)) => {
                for pair in table.pair_sets.get(place).iter().flat_map(|set| &set.pair_value_records) {
                    row.entry(pair.second_glyph.to_u16().into())
                        .or_insert(value(&pair.value_record1, &pair.value_record2));
                }
                false
            }
            (PairPos::Format2(table), Some(_)) => {
                let Some(records) =
                    table.class1_records.get(table.class_def1.get(GlyphId16::new(first as u16)) as usize)
                else {
                    return false;
                };
                for &(second, class) in &self.classes {
                    if let Some(value) = records
                        .class2_records
                        .get(class)
                        .map(|record| value(&record.value_record1, &record.value_record2))
                        .filter(|&value| value != 0)
                    {
                        row.entry(second).or_insert(value);
                    }
                }
                true
            }
            _ => false,
        }
    }
}

fn gpos_rows(font: &Font) -> Option<(BTreeMap<KerningRow, Vec<usize>>, bool)> {
    let gpos: Gpos = font.tables.editable()?;
    let records = gpos.feature_list.as_ref()?.feature_records.iter();
    let kerns = records.filter(|record| FEATURES.iter().any(|&tag| record.feature_tag == tag));
    let mut features: Vec<&Vec<u16>> = kerns.map(|record| &record.feature.lookup_list_indices).collect();
    features.sort();
    features.dedup();
    let (lookups, mut more) = (&gpos.lookup_list.as_ref()?.lookups, false);
    let mut subtables = |index: &u16| -> Vec<Pairs> {
        let extended = |subtable: &'_ ExtensionSubtable| matches!(subtable, ExtensionSubtable::Pair(_));
        let tables: Vec<&PairPos> = match lookups.get(usize::from(*index)).map(|lookup| &**lookup) {
            Some(PositionLookup::Pair(lookup)) => lookup.subtables.iter().map(|table| &**table).collect(),
            Some(PositionLookup::Extension(lookup)) if lookup.subtables.iter().all(|table| extended(table)) => lookup
                .subtables
                .iter()
                .filter_map(
                    |table| if let ExtensionSubtable::Pair(pair) = &**table { Some(&*pair.extension) } else { None },
                )
                .collect(),
            _ => vec![],
        };
        more |= tables.is_empty() || !tables.iter().all(|table| is_plain(table));
        tables.into_iter().filter_map(|table| Pairs::new(table, font.len())).collect()
    };
    let features: Vec<Vec<Vec<Pairs>>> =
        features.into_iter().map(|indices| indices.iter().map(&mut subtables).collect()).collect();
    // The lookups of one feature add up. Features are for different scripts, so the first with a value wins.
    let row = |first: usize| {
        let mut row = BTreeMap::new();
        for lookups in &features {
            let mut sum = BTreeMap::<usize, i16>::new();
            for lookup in lookups {
                let mut values = BTreeMap::new();
                let _ = lookup.iter().any(|subtable| subtable.add(first, &mut values));
                for (second, value) in values {
                    sum.entry(second).and_modify(|sum| *sum = sum.saturating_add(value)).or_insert(value);
                }
            }
            sum.into_iter().filter(|&(second, value)| value != 0 && second < font.len()).for_each(|(second, value)| {
                row.entry(second).or_insert(value);
            });
        }
        (first, row.into_iter().collect())
    };
    (!features.is_empty()).then(|| (alike((0..font.len()).map(row)), more))
}
