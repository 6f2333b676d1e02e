//! What differs between two fonts apart from their outlines.

use std::collections::{BTreeMap, BTreeSet};

use crate::font::Font;
use crate::font::layout::kerning::Kerning;
use crate::report::Change;

/// The most changes of one kind that are listed. A last entry counts the rest.
const MOST_LISTED: usize = 1000;

/// Each field's name, table and offset.
type TableField = (&'static str, &'static [u8; 4], usize);

const LINE_METRICS: [TableField; 8] = [
    ("hhea ascender", b"hhea", 4),
    ("hhea descender", b"hhea", 6),
    ("hhea line gap", b"hhea", 8),
    ("typo ascender", b"OS/2", 68),
    ("typo descender", b"OS/2", 70),
    ("typo line gap", b"OS/2", 72),
    ("Windows ascent", b"OS/2", 74),
    ("Windows descent", b"OS/2", 76),
];
const STYLE_FLAGS: [TableField; 7] = [
    ("weight class", b"OS/2", 4),
    ("width class", b"OS/2", 6),
    ("fsType", b"OS/2", 8),
    ("fsSelection", b"OS/2", 62),
    ("macStyle", b"head", 44),
    ("italic angle", b"post", 4),
    ("fixed pitch", b"post", 14),
];

struct FontPair<'a> {
    before: &'a Font,
    after: &'a Font,
    partners: &'a [Option<usize>],
}

fn change(kind: &'static str, what: String, before: Option<impl ToString>, after: Option<impl ToString>) -> Change {
    Change { kind, what, before: before.map(|value| value.to_string()), after: after.map(|value| value.to_string()) }
}

pub(super) fn find(before: &Font, after: &Font, partners: &[Option<usize>]) -> Vec<Change> {
    let pair = FontPair { before, after, partners };
    let mut all = vec![];
    let mut add = |changes: &mut dyn Iterator<Item = Change>| {
        all.extend((&mut *changes).take(MOST_LISTED));
        if let Some(next) = changes.next() {
            all.push(Change { what: format!("and {} more", changes.count() + 1), before: None, after: None, ..next });
        }
    };
    add(&mut pair.fields("line-metric", &LINE_METRICS, true));
    add(&mut pair.fields("style", &STYLE_FLAGS, false));
    add(&mut pair.characters());
    add(&mut pair.names());
    add(&mut pair.kerning());
    all
}

impl FontPair<'_> {
    /// Whether two lengths differ by more than their rounding into different ems.
    fn differ(&self, before: i16, after: i16) -> bool {
        let scale = self.before.unit() / self.after.unit();
        (f64::from(before) - f64::from(after) * scale).abs() > 0.5 * scale.max(1.0) + 1e-9
    }

    fn fields(&self, kind: &'static str, fields: &[TableField], are_lengths: bool) -> impl Iterator<Item = Change> {
        fields.iter().filter_map(move |&(name, tag, offset)| {
            let [old, new] = [self.before, self.after].map(|font| font.tables.field(tag, offset));
            let differs = old.zip(new).filter(|_| are_lengths).map_or(old != new, |(old, new)| self.differ(old, new));
            differs.then(|| change(kind, name.into(), old, new))
        })
    }

    fn characters(&self) -> impl Iterator<Item = Change> {
        let [old, new] = [self.before, self.after].map(|font| font.tables.characters(font.len()));
        let codes: BTreeSet<u32> = old.keys().chain(new.keys()).copied().collect();
        codes.into_iter().filter_map(move |code| {
            let (was, is) = (old.get(&code).copied(), new.get(&code).copied());
            let is_kept = is.is_some() && was.and_then(|id| self.partners[id]) == is;
            (!is_kept).then(|| {
                change(
                    "character",
                    format!("U+{code:04X}"),
                    was.map(|id| &self.before.names[id]),
                    is.map(|id| &self.after.names[id]),
                )
            })
        })
    }

    /// The glyphs that both fonts have.
    fn matched(&self) -> impl Iterator<Item = (usize, usize)> {
        self.partners.iter().enumerate().filter_map(|(id, partner)| Some((id, (*partner)?)))
    }

    fn names(&self) -> impl Iterator<Item = Change> {
        self.matched().filter(|_| self.before.named).filter_map(|(old, new)| {
            let (was, is) = (&self.before.names[old], self.after.named.then(|| &self.after.names[new]));
            (Some(was) != is).then(|| change("glyph-name", format!("glyph {old}"), Some(was), is))
        })
    }

    fn kerning(&self) -> impl Iterator<Item = Change> {
        let [old, new] = [self.before, self.after].map(Rows::of);
        let mut back = vec![None; self.after.len()];
        self.matched().for_each(|(id, partner)| back[partner] = Some(id));
        self.matched().flat_map(move |(first, partner)| {
            let was: BTreeMap<usize, i16> =
                old.row(first).filter(|&(second, _)| self.partners[second].is_some()).collect();
            let is: BTreeMap<usize, i16> =
                new.row(partner).filter_map(|(second, value)| Some((back[second]?, value))).collect();
            let seconds: BTreeSet<usize> = was.keys().chain(is.keys()).copied().collect();
            seconds.into_iter().filter_map(move |second| {
                let [old, new] = [&was, &is].map(|row| row.get(&second).copied().unwrap_or(0));
                self.differ(old, new).then(|| {
                    change(
                        "kerning",
                        format!("{} {}", self.before.names[first], self.before.names[second]),
                        Some(old),
                        Some(new),
                    )
                })
            })
        })
    }
}

/// Kerning by its first glyph.
struct Rows {
    kerning: Kerning,
    sides: BTreeMap<usize, usize>,
}

impl Rows {
    fn of(font: &Font) -> Self {
        // A UFO's kerning is what its code and its data compile to. One that does not compile has none.
        let mut font = font.clone();
        font.add_layout(&mut vec![]).ok();
        let (mut kerning, _) = Kerning::of(&font);
        kerning.pairs.sort_unstable();
        let sides = kerning.sides[0]
            .iter()
            .enumerate()
            .flat_map(|(index, side)| side.glyphs().iter().map(move |&id| (id, index)))
            .collect();
        Self { kerning, sides }
    }

    /// Each second glyph, with its value.
    fn row(&self, first: usize) -> impl Iterator<Item = (usize, i16)> {
        let (pairs, side) = (&self.kerning.pairs, self.sides.get(&first).copied().unwrap_or(usize::MAX));
        let own =
            pairs[pairs.partition_point(|pair| pair.first < side)..].iter().take_while(move |pair| pair.first == side);
        own.flat_map(|pair| self.kerning.sides[1][pair.second].glyphs().iter().map(|&id| (id, pair.value)))
    }
}
