//! Cuts subtables of class kerning that are too large for their 16-bit offsets.
//!
//! The compiler cuts them too, but fills each piece to the brim, and can then find no place for the classes that the
//! pieces share.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use write_fonts::tables::gpos::{
    Class1Record, ExtensionPosFormat1, ExtensionSubtable, Gpos, PairPos, PairPosFormat2, PositionLookup,
};

/// The most bytes of values in one subtable: half of what an offset reaches, so that the rest can hold its classes.
const MOST_BYTES: usize = 32_000;

pub(super) fn cut_large(gpos: &mut Gpos) {
    for lookup in gpos.lookup_list.iter_mut().flat_map(|list| &mut list.lookups) {
        match &mut **lookup {
            PositionLookup::Pair(lookup) => {
                lookup.subtables =
                    lookup.subtables.iter().flat_map(|subtable| pieces(subtable)).map(Into::into).collect();
            }
            PositionLookup::Extension(lookup) => {
                let cut = |subtable: &ExtensionSubtable| match subtable {
                    ExtensionSubtable::Pair(extension) => {
                        let wrapped = |piece| ExtensionPosFormat1::new(extension.extension_lookup_type, piece);
                        pieces(&extension.extension).into_iter().map(wrapped).map(ExtensionSubtable::Pair).collect()
                    }
                    other => vec![other.clone()],
                };
                lookup.subtables = lookup.subtables.iter().flat_map(|subtable| cut(subtable)).map(Into::into).collect();
            }
            _ => {}
        }
    }
}

/// Each piece has some of the first classes with all their pairs, as shapers look no further than the first match.
fn pieces(subtable: &PairPos) -> Vec<PairPos> {
    let PairPos::Format2(table) = subtable else { return vec![subtable.clone()] };
    let rows = &table.class1_records;
    let Some(first) = rows.first().and_then(|row| row.class2_records.first()) else { return vec![subtable.clone()] };
    let record_bytes = first.value_record1.encoded_size() + first.value_record2.encoded_size();
    if rows.len() * rows[0].class2_records.len() * record_bytes <= MOST_BYTES {
        return vec![subtable.clone()];
    }
    let (mut found, mut start, mut columns) = (vec![], 0, BTreeSet::new());
    for (index, row) in rows.iter().enumerate() {
        let of_row = used_columns(row);
        if index > start && (index + 1 - start) * columns.union(&of_row).count() * record_bytes > MOST_BYTES {
            found.push(piece(table, start..index, &std::mem::take(&mut columns)));
            start = index;
        }
        columns.extend(of_row);
    }
    found.push(piece(table, start..rows.len(), &columns));
    found
}

/// Class 0, which holds all glyphs that are in no other, and the second classes that are kerned otherwise.
fn used_columns(row: &Class1Record) -> BTreeSet<usize> {
    let records = &row.class2_records;
    (0..records.len()).filter(|&column| column == 0 || records[column] != records[0]).collect()
}

fn piece(table: &PairPosFormat2, rows: Range<usize>, columns: &BTreeSet<usize>) -> PairPos {
    let classes = table.coverage.iter().map(|id| (id, table.class_def1.get(id) as usize));
    let firsts: Vec<_> = classes.filter(|(_, class)| rows.contains(class)).collect();
    let numbers: BTreeMap<usize, u32> = columns.iter().copied().zip(0..).collect();
    let seconds = table.class_def2.iter().filter_map(|(id, class)| Some((id, *numbers.get(&(class as usize))?)));
    let narrowed = |row: &Class1Record| {
        Class1Record::new(columns.iter().map(|&column| row.class2_records[column].clone()).collect())
    };
    PairPos::format_2(
        firsts.iter().map(|&(id, _)| id).collect(),
        firsts.iter().map(|&(id, class)| (id, (class - rows.start) as u32)).collect(),
        seconds.collect(),
        table.class1_records[rows.clone()].iter().map(narrowed).collect(),
    )
}
