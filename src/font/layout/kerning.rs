//! Pair kerning in groups, and how it is found in a binary font.

use std::collections::BTreeMap;

use super::stored_pairs::{self, KerningRow, alike};
use crate::font::Font;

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

    pub(super) fn is_group(&self) -> bool {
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
    /// The pair kerning of GPOS or else of `kern`, and whether there is kerning of other kinds too.
    /// Glyphs that kern alike on a side form a group.
    pub fn of(font: &Font) -> (Self, bool) {
        let (rows, more) = stored_pairs::rows(font);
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
