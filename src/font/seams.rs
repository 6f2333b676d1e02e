//! Finds where the glyphs of a pixel font meet each other, so that fitting does not part them.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::{Point, Rect};
use read_fonts::TableProvider;
use read_fonts::collections::IntSet;
use read_fonts::types::GlyphId;
use unicode_script::{Script, UnicodeScript};

use super::Glyphs;
use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::outline::{Outline, Seg};

/// The scripts whose letters are joined, on a baseline or on a headline.
const JOINED: [Script; 19] = [
    Script::Adlam,
    Script::Arabic,
    Script::Bengali,
    Script::Chorasmian,
    Script::Devanagari,
    Script::Gurmukhi,
    Script::Hanifi_Rohingya,
    Script::Mandaic,
    Script::Manichaean,
    Script::Modi,
    Script::Mongolian,
    Script::Nko,
    Script::Ogham,
    Script::Old_Uyghur,
    Script::Phags_Pa,
    Script::Psalter_Pahlavi,
    Script::Sogdian,
    Script::Syloti_Nagri,
    Script::Syriac,
];
/// The scripts that are joined in some fonts, which imitate handwriting.
const CURSIVE: [Script; 3] = [Script::Latin, Script::Cyrillic, Script::Greek];
/// The share of small letters that must reach both edges of their cells in one row, for the font to be such a one.
/// Serifs do that in a quarter of a tight roman's.
const CURSIVE_SHARE: f64 = 0.5;
/// Fewer letters may do so by chance.
const FEWEST_CURSIVE: f64 = 5.0;
/// Letters join in a row if it has this share of the ink that the busiest row has at the edges of cells.
const JOINING_SHARE: f64 = 0.15;

/// A side of a glyph that lies on the left or the right edge of its cell, and faces out of it.
struct CellSide {
    middle: Point,
    is_right: bool,
    rows: std::ops::Range<i32>,
}

/// The outline may run either way round.
fn cell_sides(outline: &Outline, advance: u16, pixel: f64) -> Vec<CellSide> {
    let turning = outline.area();
    let side = |seg: &Seg| {
        let (bounds, is_right) = (seg.hull(), seg.chord().y * turning > 0.0);
        let edge = if is_right { f64::from(advance) } else { 0.0 };
        let rows = (bounds.y0 / pixel).round() as i32..(bounds.y1 / pixel).round() as i32;
        let is_on_edge = advance > 0 && bounds.width() == 0.0 && (bounds.x0 - edge).abs() < pixel / 4.0;
        is_on_edge.then_some(CellSide { middle: bounds.center(), is_right, rows })
    };
    outline.segments().filter_map(side).collect()
}

/// The rows of pixels in which each glyph joins its neighbours, and the colour layers that meet.
#[derive(Default)]
pub(crate) struct Seams {
    pixel: f64,
    rows: Vec<BTreeSet<i32>>,
    /// For each glyph, the index of its rows.
    of_glyph: Vec<Option<usize>>,
    advances: Vec<u16>,
    layers: BTreeSet<usize>,
}

impl Seams {
    pub fn learn(glyphs: &Glyphs, pixel: f64) -> Result<Self> {
        let (font, characters) = (glyphs.font, glyphs.font.first_characters());
        let scripts: Vec<Script> = characters
            .iter()
            .map(|character| character.map_or(Script::Unknown, |character| character.script()))
            .collect();
        let mut rows = vec![];
        for script in JOINED.into_iter().chain(CURSIVE) {
            let is_cursive = CURSIVE.contains(&script);
            let tells =
                |&id: &usize| scripts[id] == script && (!is_cursive || characters[id].is_some_and(char::is_lowercase));
            // For each row, the glyphs that have ink at their left edge and at their right.
            let (mut counts, mut letters) = (BTreeMap::<i32, [u32; 2]>::new(), 0.0);
            for id in (0..font.len()).filter(tells) {
                letters += 1.0;
                for side in cell_sides(&glyphs.outline(id)?, font.advances[id], pixel) {
                    side.rows.for_each(|row| counts.entry(row).or_default()[usize::from(side.is_right)] += 1);
                }
            }
            let meetings = |[left, right]: [u32; 2]| f64::from(left.min(right));
            let busiest = counts.values().copied().map(meetings).fold(1.0, f64::max);
            let least =
                if is_cursive { (CURSIVE_SHARE * letters).max(FEWEST_CURSIVE) } else { JOINING_SHARE * busiest };
            rows.push(counts.into_iter().filter(|&(_, count)| meetings(count) >= least).map(|(row, _)| row).collect());
        }
        // A glyph without a character of its own may be a form of any of the joined letters.
        rows.push(rows.iter().flatten().copied().collect::<BTreeSet<i32>>());
        let index =
            |script: &Script| JOINED.iter().chain(&CURSIVE).chain(&[Script::Unknown]).position(|known| known == script);
        let of_glyph = scripts.iter().map(index).collect();
        Ok(Self { pixel, rows, of_glyph, advances: font.advances.clone(), layers: meeting_layers(glyphs)? })
    }

    /// The cases of a font's glyphs, with the layers that meet counted as tiles.
    pub fn with_tiles(&self, mut classes: Vec<GlyphClass>) -> Vec<GlyphClass> {
        self.layers.iter().for_each(|&id| classes[id] = GlyphClass::Tile);
        classes
    }

    /// The middle of each side of a glyph that its neighbours meet.
    pub fn of(&self, id: usize, outline: &Outline) -> Vec<Point> {
        let rows = self.of_glyph.get(id).copied().flatten().map(|index| &self.rows[index]);
        let Some(rows) = rows.filter(|rows| !rows.is_empty()) else { return vec![] };
        let sides = cell_sides(outline, self.advances[id], self.pixel).into_iter();
        sides.filter(|side| rows.range(side.rows.clone()).next().is_some()).map(|side| side.middle).collect()
    }
}

/// The layers of colour glyphs that may meet another layer. Fitted one by one, they would let the background through.
fn meeting_layers(glyphs: &Glyphs) -> Result<BTreeSet<usize>> {
    let font = glyphs.font;
    let tables = &font.tables;
    let Ok(colr) = tables.colr() else { return Ok(BTreeSet::new()) };
    let all: IntSet<GlyphId> = (0..font.len() as u32).map(GlyphId::new).collect();
    let mut meeting = BTreeSet::new();
    for base in all.iter() {
        // Paints may move their glyphs, so all of those count.
        if colr.v1_base_glyph(base).is_some() {
            let mut reached = IntSet::from([base]);
            colr.v1_closure(&mut reached, &mut IntSet::empty(), &mut IntSet::empty(), &mut IntSet::empty());
            let layers = Vec::from_iter(reached.iter().filter(|&id| id != base).map(|id| id.to_u32() as usize));
            meeting.extend(layers.iter().filter(|&&id| layers.len() > 1 && id < font.len()));
        }
        let mut boxes = vec![];
        for layer in colr.v0_base_glyph(base).unwrap_or_default() {
            let id = colr.v0_layer(layer).map(|(id, _)| usize::from(id.to_u16())).filter(|&id| id < font.len());
            let Some(id) = id else { continue };
            boxes.extend(glyphs.outline(id)?.bounds().map(|bounds| (id, bounds)));
        }
        let meets =
            |&&(id, rect): &&(usize, Rect)| boxes.iter().any(|&(other, bounds)| other != id && rect.overlaps(bounds));
        meeting.extend(boxes.iter().filter(meets).map(|(id, _)| id));
    }
    Ok(meeting)
}
