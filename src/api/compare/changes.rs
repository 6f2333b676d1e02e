//! What differs between two fonts apart from their outlines.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Result, bad_font};
use crate::font::Font;
use crate::font::layout::attachments::{Attached, AttachmentMap, Displacement};
use crate::font::layout::kerning::Kerning;
use crate::font::tables::fields::{head, hhea, os2, post};
use crate::parallel::each_glyph;
use crate::report::{Change, location_in_words};

/// The most changes of one kind that are listed. A last entry counts the rest.
const MOST_LISTED: usize = 1000;

/// Each field's name, table and offset.
type TableField = (&'static str, &'static [u8; 4], usize);

const LINE_METRICS: [TableField; 6] = [
    ("hhea ascender", b"hhea", hhea::ASCENDER),
    ("hhea descender", b"hhea", hhea::DESCENDER),
    ("hhea line gap", b"hhea", hhea::LINE_GAP),
    ("typo ascender", b"OS/2", os2::TYPO_ASCENDER),
    ("typo descender", b"OS/2", os2::TYPO_DESCENDER),
    ("typo line gap", b"OS/2", os2::TYPO_LINE_GAP),
];
const WIN_METRICS: [TableField; 2] =
    [("Windows ascent", b"OS/2", os2::WIN_ASCENT), ("Windows descent", b"OS/2", os2::WIN_DESCENT)];
const STYLE_FLAGS: [TableField; 7] = [
    ("weight class", b"OS/2", os2::WEIGHT_CLASS),
    ("width class", b"OS/2", os2::WIDTH_CLASS),
    ("fsType", b"OS/2", os2::FS_TYPE),
    ("fsSelection", b"OS/2", os2::FS_SELECTION),
    ("macStyle", b"head", head::MAC_STYLE),
    ("italic angle", b"post", post::ITALIC_ANGLE),
    ("fixed pitch", b"post", post::IS_FIXED_PITCH_LOW),
];

struct FontPair<'a> {
    before: &'a Font,
    after: &'a Font,
    partners: &'a [Option<usize>],
    /// For each glyph of `after`, the one whose partner it is.
    originals: Vec<Option<usize>>,
}

fn change(kind: &'static str, what: String, before: Option<impl ToString>, after: Option<impl ToString>) -> Change {
    Change { kind, what, before: before.map(|value| value.to_string()), after: after.map(|value| value.to_string()) }
}

pub(super) fn find(before: &Font, after: &Font, partners: &[Option<usize>]) -> Result<Vec<Change>> {
    // A UFO's layout is what its code and its data compile to.
    let [mut before, mut after] = [before.clone(), after.clone()];
    before.add_layout(&mut vec![]).map_err(|cause| bad_font!("the font that it is compared with: {cause}"))?;
    after.add_layout(&mut vec![])?;
    let mut originals = vec![None; after.len()];
    for (id, partner) in partners.iter().enumerate() {
        partner.iter().for_each(|&partner| originals[partner] = Some(id));
    }
    let pair = FontPair { before: &before, after: &after, partners, originals };
    let mut all = vec![];
    let mut add = |changes: &mut dyn Iterator<Item = Change>| {
        all.extend((&mut *changes).take(MOST_LISTED));
        if let Some(next) = changes.next() {
            all.push(Change { what: format!("and {} more", changes.count() + 1), before: None, after: None, ..next });
        }
    };
    add(&mut pair.fields("line-metric", &LINE_METRICS, true));
    if !before.has_measured_win_metrics {
        add(&mut pair.fields("line-metric", &WIN_METRICS, true));
    }
    add(&mut pair.fields("style", &STYLE_FLAGS, false));
    add(&mut pair.characters());
    add(&mut pair.names());
    add(&mut pair.kerning());
    let (marks, joins): (Vec<Change>, _) = pair.attachments()?.into_iter().partition(|change| change.kind == "mark");
    add(&mut marks.into_iter());
    add(&mut joins.into_iter());
    Ok(all)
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
            let differs = match (old, new) {
                (Some(old), Some(new)) if are_lengths => self.differ(old, new),
                _ => old != new,
            };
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
        self.matched().filter_map(|(old, new)| {
            if !self.before.named {
                return None;
            }
            let (was, is) = (&self.before.names[old], self.after.named.then(|| &self.after.names[new]));
            (Some(was) != is).then(|| change("glyph-name", format!("glyph {old}"), Some(was), is))
        })
    }

    fn kerning(&self) -> impl Iterator<Item = Change> {
        let [old, new] = [self.before, self.after].map(Rows::of);
        self.matched().flat_map(move |(first, partner)| {
            let was: BTreeMap<usize, i16> =
                old.row(first).filter(|&(second, _)| self.partners[second].is_some()).collect();
            let is: BTreeMap<usize, i16> =
                new.row(partner).filter_map(|(second, value)| Some((self.originals[second]?, value))).collect();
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

/// Marks and cursive joins.
impl FontPair<'_> {
    /// The changes in the default master, or else in the first master that has any.
    fn attachments(&self) -> Result<Vec<Change>> {
        let (before, after) = (self.before, self.after);
        let has_same_glyphs =
            before.len() == after.len() && self.matched().filter(|(old, new)| old == new).count() == before.len();
        let has_same_tables =
            [b"GPOS", b"GDEF", b"fvar", b"avar"].iter().all(|tag| before.tables.get(tag) == after.tables.get(tag));
        if has_same_glyphs && has_same_tables && before.units_per_em == after.units_per_em {
            return Ok(vec![]);
        }
        let of_second = AttachmentMap::locations(after).into_iter().map(|location| after.relocate(&location, before));
        let mut seen = vec![];
        for location in AttachmentMap::locations(before).into_iter().chain(of_second) {
            if seen.contains(&location) {
                continue;
            }
            let fonts =
                [AttachmentMap::of(before, &location)?, AttachmentMap::of(after, &before.relocate(&location, after))?];
            let changes = each_glyph(before.len(), |id| Ok(self.attachments_on(id, &fonts, &location)))?.concat();
            if !changes.is_empty() {
                return Ok(changes);
            }
            seen.push(location);
        }
        Ok(vec![])
    }

    fn attachments_on(&self, id: usize, [old, new]: &[AttachmentMap; 2], location: &[f64]) -> Vec<Change> {
        let Some(partner) = self.partners[id] else { return vec![] };
        // Only the marks that both fonts have count, by their numbers in the first.
        let mut places = BTreeMap::<Attached, [Vec<Displacement>; 2]>::new();
        for (attached, offsets) in old.on(id) {
            if let Attached::Mark { glyph, .. } = attached
                && self.partners.get(glyph).is_none_or(Option::is_none)
            {
                continue;
            }
            places.entry(attached).or_default()[0] = offsets;
        }
        for (mut attached, offsets) in new.on(partner) {
            if let Attached::Mark { glyph, .. } = &mut attached {
                let Some(&Some(original)) = self.originals.get(*glyph) else { continue };
                *glyph = original;
            }
            places.entry(attached).or_default()[1] = offsets;
        }
        let is_default = location.iter().all(|&at| at == 0.0);
        let moved = places.into_iter().filter(|(_, [was, is])| !self.are_same_places(was, is, is_default));
        let describe = |(attached, [was, is]): (Attached, [Vec<Displacement>; 2])| {
            let names = &self.before.names;
            let (kind, mut what) = match attached {
                Attached::Mark { glyph, letter: 0 } => ("mark", format!("{} on {}", names[glyph], names[id])),
                Attached::Mark { glyph, letter } => {
                    ("mark", format!("{} on letter {letter} of {}", names[glyph], names[id]))
                }
                Attached::Entry => ("cursive-join", format!("entry of {}", names[id])),
                Attached::Exit => ("cursive-join", format!("exit of {}", names[id])),
            };
            if !is_default {
                what += &format!(" at {}", location_in_words(&self.before.axis_values(location)));
            }
            change(kind, what, places_in_words(&was), places_in_words(&is))
        };
        moved.map(describe).collect()
    }

    /// Whether each place of either font is one of the other's, and the last lookups agree.
    fn are_same_places(&self, was: &[Displacement], is: &[Displacement], is_default: bool) -> bool {
        let scale = self.before.unit() / self.after.unit();
        // On another em, each of two anchors is rounded, and so is its delta.
        let slack = if scale == 1.0 { 0.0 } else { scale.max(1.0) * if is_default { 1.0 } else { 3.0 } };
        let agree = |old: &Displacement, new: &Displacement| {
            (0..2).all(|axis| (f64::from(old[axis]) - f64::from(new[axis]) * scale).abs() <= slack + 1e-9)
        };
        was.last().zip(is.last()).is_some_and(|(old, new)| agree(old, new))
            && was.iter().all(|old| is.iter().any(|new| agree(old, new)))
            && is.iter().all(|new| was.iter().any(|old| agree(old, new)))
    }
}

fn places_in_words(places: &[Displacement]) -> Option<String> {
    let words = Vec::from_iter(places.iter().map(|[x, y]| format!("{x}, {y}")));
    (!words.is_empty()).then(|| words.join(" or "))
}

/// Kerning by its first glyph.
struct Rows {
    kerning: Kerning,
    sides: BTreeMap<usize, usize>,
}

impl Rows {
    fn of(font: &Font) -> Self {
        let (mut kerning, _) = Kerning::of(font);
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
        let unbarred =
            pairs[pairs.partition_point(|pair| pair.first < side)..].iter().take_while(move |pair| pair.first == side);
        unbarred.flat_map(|pair| self.kerning.sides[1][pair.second].glyphs().iter().map(|&id| (id, pair.value)))
    }
}
