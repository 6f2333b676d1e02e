//! Pair kerning, to and from GPOS.

use std::collections::BTreeMap;

use read_fonts::TableProvider;
use read_fonts::tables::kern::SubtableKind;
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::tables::gpos::{ExtensionSubtable, Gpos, PairPos, PairPosFormat2, PositionLookup, ValueRecord};
use write_fonts::types::{GlyphId16, Tag};

use super::FeatureGlyphs;
use crate::error::{Result, past_limit};
use crate::font::Font;

/// The most glyph pairs into which exceptions are spelled out.
const MOST_PAIRS: usize = 5_000_000;

/// One side of a pair.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum PairSide {
    Glyph(usize),
    Group(Vec<usize>),
}

impl PairSide {
    pub fn glyphs(&self) -> &[usize] {
        match self {
            Self::Glyph(id) => std::slice::from_ref(id),
            Self::Group(ids) => ids,
        }
    }

    fn is_group(&self) -> bool {
        matches!(self, Self::Group(_))
    }
}

/// Two sides, by their indices, and their value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct KerningPair {
    pub first: usize,
    pub second: usize,
    pub value: i16,
}

/// Values for pairs of sides. A glyph is in one group at most on each side.
#[derive(Default)]
pub(crate) struct Kerning {
    pub sides: [Vec<PairSide>; 2],
    pub pairs: Vec<KerningPair>,
}

impl Kerning {
    /// The `kern` feature. Pairs with a single glyph are exceptions to pairs of groups.
    pub(super) fn feature(&self, glyphs: &FeatureGlyphs) -> Result<String> {
        let [firsts, seconds] = &self.sides;
        let mut text = String::new();
        let mut names = [vec![], vec![]];
        for (side, members) in self.sides.iter().enumerate() {
            for (index, member) in members.iter().enumerate() {
                let list = glyphs.list(member.glyphs());
                if member.is_group() {
                    text += &format!("@glyphfit{side}_{index} = [{list}];\n");
                }
                names[side].push(if member.is_group() { format!("@glyphfit{side}_{index}") } else { list });
            }
        }
        let mut pairs = self.pairs.clone();
        pairs.sort_by_key(|&pair| {
            (firsts[pair.first].is_group(), seconds[pair.second].is_group(), pair.first, pair.second)
        });
        let has = |flags: &[bool]| {
            self.sides
                .each_ref()
                .map(|sides| sides.iter().map(|side| side.glyphs().iter().any(|&id| flags[id])).collect::<Vec<_>>())
        };
        let (leftward, marks) = (has(&glyphs.is_leftward), has(&glyphs.is_mark));
        let (mut lookups, mut spelled) = ([String::new(), String::new()], 0);
        for &KerningPair { first: a, second: b, value } in &pairs {
            let is_exception = firsts[a].is_group() != seconds[b].is_group();
            spelled += if is_exception { firsts[a].glyphs().len() * seconds[b].glyphs().len() } else { 1 };
            // From right to left, the first glyph must move as well as advance less.
            let is_leftward = leftward[0][a] || leftward[1][b];
            let record = if is_leftward { format!("<{value} 0 {value} 0>") } else { value.to_string() };
            lookups[usize::from(is_leftward)] +=
                &format!("{}pos {} {} {record};\n", if is_exception { "enum " } else { "" }, names[0][a], names[1][b]);
        }
        if spelled > MOST_PAIRS {
            return Err(past_limit!("its kerning has more than {MOST_PAIRS} pairs of glyphs"));
        }
        let kerns_marks = pairs.iter().any(|pair| marks[0][pair.first] || marks[1][pair.second]);
        let flag = if kerns_marks || !glyphs.is_mark.contains(&true) { "0" } else { "IgnoreMarks" };
        Ok(text
            + &super::feature(
                "kern",
                lookups
                    .into_iter()
                    .filter(|rules| !rules.is_empty())
                    .map(|rules| format!("lookupflag {flag};\n{rules}")),
            ))
    }

    /// The pair kerning of GPOS or else of `kern`, and whether there is kerning of other kinds too.
    /// Glyphs that kern alike on a side form a group.
    pub fn of(font: &Font) -> (Self, bool) {
        let (rows, more) = gpos_rows(font).unwrap_or_else(|| kern_rows(font));
        let mut columns: BTreeMap<usize, KerningRow> = BTreeMap::new();
        for (first, row) in rows.keys().enumerate() {
            row.iter().for_each(|&(second, value)| columns.entry(second).or_default().push((first, value)));
        }
        let columns = alike(columns.into_iter());
        let pairs = columns
            .keys()
            .enumerate()
            .flat_map(|(second, column)| column.iter().map(move |&(first, value)| KerningPair { first, second, value }))
            .collect();
        let side = |ids: Vec<usize>| if ids.len() == 1 { PairSide::Glyph(ids[0]) } else { PairSide::Group(ids) };
        (Self { sides: [rows, columns].map(|groups| groups.into_values().map(side).collect()), pairs }, more)
    }
}

/// Values by the index of the other side.
type KerningRow = Vec<(usize, i16)>;

/// The glyphs that have each row.
fn alike(rows: impl Iterator<Item = (usize, KerningRow)>) -> BTreeMap<KerningRow, Vec<usize>> {
    let mut groups: BTreeMap<KerningRow, Vec<usize>> = BTreeMap::new();
    rows.filter(|(_, row)| !row.is_empty()).for_each(|(id, row)| groups.entry(row).or_default().push(id));
    groups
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
    if of_zero.any(|record| record.value_record1.x_advance.is_some_and(|value| value != 0)) {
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
        let advance = |record: &ValueRecord| record.x_advance.unwrap_or(0);
        match (self.table, self.covered.get(&first)) {
            (PairPos::Format1(table), Some(&place)) => {
                for pair in table.pair_sets.get(place).iter().flat_map(|set| &set.pair_value_records) {
                    row.entry(pair.second_glyph.to_u16().into()).or_insert(advance(&pair.value_record1));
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
                        .map(|record| advance(&record.value_record1))
                        .filter(|&v| v != 0)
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
    let gpos: Gpos = (&font.tables).gpos().ok()?.to_owned_table();
    let kerns =
        gpos.feature_list.as_ref()?.feature_records.iter().filter(|record| record.feature_tag == Tag::new(b"kern"));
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
        more |= tables.is_empty();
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
