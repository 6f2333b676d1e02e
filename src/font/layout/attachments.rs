//! Where GPOS puts marks, and where it joins cursive letters.

use std::collections::BTreeMap;

use read_fonts::TableProvider;
use read_fonts::collections::IntSet;
use write_fonts::tables::gpos::{AnchorTable, Gpos};
use write_fonts::types::GlyphId;

use super::deltas::StoreAt;
use super::positioning;
use super::positioning::{MarkSubtable, PositionSubtable};
use crate::error::Result;
use crate::font::Font;
use crate::font::tables::store;

/// An x and a y in font units.
pub(crate) type Displacement = [i32; 2];

/// What is attached to a glyph.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Attached {
    /// A mark. `letter` counts the letters of a ligature from 1, and is 0 on any other glyph.
    Mark { glyph: usize, letter: usize },
    /// The letter before, in a cursive script.
    Entry,
    /// The letter after.
    Exit,
}

/// One subtable's marks, each with its class and its anchor.
type MarkList = Vec<(usize, usize, Displacement)>;

/// What one subtable says of a glyph.
enum Rule {
    Marks { list: usize, letter: usize, anchors: Vec<Option<Displacement>> },
    Cursive([Option<Displacement>; 2]),
}

/// A font's attachments at one location.
#[derive(Default)]
pub(crate) struct AttachmentMap {
    mark_lists: Vec<MarkList>,
    /// For each glyph, its rules with the numbers of their lookups, in order.
    rules: BTreeMap<usize, Vec<(usize, Rule)>>,
}

impl AttachmentMap {
    /// Only the lookups that some feature can reach count. `location` has normalised coordinates.
    pub fn of(font: &Font, location: &[f64]) -> Result<Self> {
        let (mut found, tables) = (Self::default(), &font.tables);
        let Some((stored, mut gpos)) = tables.gpos().ok().zip(tables.editable::<Gpos>()) else { return Ok(found) };
        let mut reached = stored.collect_lookups(&IntSet::all()).unwrap_or_default();
        // What was reached before a damaged lookup still counts.
        stored.closure_lookups(&(0..font.len() as u32).map(Into::into).collect(), &mut reached).ok();
        let coordinates = store::coordinates(location);
        let deltas = StoreAt::new(tables, &coordinates);
        let place = |anchor: &mut AnchorTable| {
            // A delta that is not there adds nothing.
            deltas.fix_anchor(anchor);
            positioning::coordinates(anchor).map(|value| i32::from(*value))
        };
        let index = |glyph: GlyphId| glyph.to_u32() as usize;
        for (lookup, subtables) in positioning::lookups(&mut gpos)?.into_iter().enumerate() {
            if !reached.contains(lookup as u16) {
                continue;
            }
            let mut add =
                |glyph: GlyphId, rule: Rule| found.rules.entry(index(glyph)).or_default().push((lookup, rule));
            for subtable in subtables {
                match subtable {
                    PositionSubtable::Cursive(glyphs) => {
                        for (glyph, ends) in glyphs {
                            add(glyph, Rule::Cursive(ends.map(|anchor| anchor.as_mut().map(place))));
                        }
                    }
                    PositionSubtable::Marks(MarkSubtable { coverage, marks, carriers }) => {
                        let list = found.mark_lists.len();
                        let marks = coverage.iter().zip(&mut marks.mark_records);
                        let marks =
                            marks.map(|(id, mark)| (index(id), mark.mark_class.into(), place(&mut mark.mark_anchor)));
                        found.mark_lists.push(marks.collect());
                        for carrier in carriers {
                            let anchors = carrier.anchors.iter_mut().map(|anchor| anchor.as_mut().map(place)).collect();
                            add(carrier.glyph, Rule::Marks { list, letter: carrier.letter, anchors });
                        }
                    }
                    PositionSubtable::Values(_) | PositionSubtable::ClassPairs(_) => {}
                }
            }
        }
        Ok(found)
    }

    /// The default location, and the peak of each region in which anchors vary.
    pub fn locations(font: &Font) -> Vec<Vec<f64>> {
        let variations = store::of_layout(&font.tables);
        let regions = variations.and_then(|variations| store::regions(&variations)).unwrap_or_default();
        let peaks = regions.iter().take(crate::font::MOST_REGIONS).map(|region| region.peak());
        [vec![0.0; font.axes.len()]].into_iter().chain(peaks).collect()
    }

    /// Where things are attached to a glyph, from its origin: the origin of a mark, or a cursive anchor. Contexts and
    /// languages choose among the lookups, so each that gives a new place adds one.
    pub fn on(&self, glyph: usize) -> BTreeMap<Attached, Vec<Displacement>> {
        let mut places = BTreeMap::<Attached, (Option<usize>, Vec<Displacement>)>::new();
        for (lookup, rule) in self.rules.get(&glyph).into_iter().flatten() {
            let mut add = |attached: Attached, place: Displacement| {
                let (last_lookup, list) = places.entry(attached).or_default();
                // Within a lookup, the first subtable that has the pair decides.
                if last_lookup.replace(*lookup) != Some(*lookup) && list.last() != Some(&place) {
                    list.push(place);
                }
            };
            match rule {
                Rule::Cursive([entry, exit]) => {
                    entry.iter().for_each(|&place| add(Attached::Entry, place));
                    exit.iter().for_each(|&place| add(Attached::Exit, place));
                }
                Rule::Marks { list, letter, anchors } => {
                    for &(mark, class, [mark_x, mark_y]) in &self.mark_lists[*list] {
                        if let Some(&Some([x, y])) = anchors.get(class) {
                            add(Attached::Mark { glyph: mark, letter: *letter }, [x - mark_x, y - mark_y]);
                        }
                    }
                }
            }
        }
        places.into_iter().map(|(attached, (_, list))| (attached, list)).collect()
    }
}
