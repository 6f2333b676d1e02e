//! The [anatomy](crate::anatomy) of a finished font, and the glyphs that it is learnt from.

use std::collections::{BTreeMap, BTreeSet};

use super::{Font, Glyphs};
use crate::anatomy::{Anatomy, GlyphClass, Ruler, Specimen, ZONE_LETTERS, Zone, zones};
use crate::error::Result;
use crate::outline::Outline;
use crate::parallel::{each_glyph, spread};

/// The characters, from the first, that are always learnt from: the Latin letters, where a font has them.
const FIRST_CHARACTERS: usize = 256;
/// The glyphs that are added to them, evenly spread. The cost of learning then does not grow with the font.
const SPREAD: usize = 1200;

impl Font {
    /// The character with the lowest code that each glyph has.
    pub fn first_characters(&self) -> Vec<Option<char>> {
        let mut first = vec![None; self.len()];
        for (code, id) in self.tables.characters(self.len()).into_iter().rev() {
            first[id] = char::from_u32(code);
        }
        first
    }

    pub fn glyph_classes(&self) -> Vec<GlyphClass> {
        GlyphClass::of_each(&self.first_characters())
    }

    /// The glyphs that the style and the anatomy are learnt from.
    pub fn sample(&self) -> Vec<usize> {
        let first = self.tables.characters(self.len()).into_values().take(FIRST_CHARACTERS);
        Vec::from_iter(first.chain(spread(self.len(), SPREAD)).collect::<BTreeSet<usize>>())
    }

    /// The glyphs of those letters that mark the zones.
    pub fn zone_letters(&self) -> BTreeMap<char, usize> {
        let characters = self.tables.characters(self.len());
        let letters = ZONE_LETTERS.iter().flat_map(|zone| zone.flat.chars().chain(zone.round.chars()));
        letters.filter_map(|letter| Some((letter, *characters.get(&letter.into())?))).collect()
    }
}

impl Glyphs<'_> {
    /// What the own contours of some glyphs share at a location.
    pub fn anatomy(&self, ids: &[usize], location: &[f64]) -> Result<Anatomy> {
        let outline =
            |id| Ok(if location.is_empty() { self.get(id)?.outline } else { self.varied(id)?.outline.at(location) });
        let (outlines, classes) = (each_glyph(ids.len(), |index| outline(ids[index]))?, self.font.glyph_classes());
        let glyphs = outlines.iter().zip(ids).filter(|&(_, &id)| classes[id] != GlyphClass::Tile);
        let specimens = glyphs.map(|(source, &id)| Specimen { contours: &source.contours, source, class: classes[id] });
        Ok(Anatomy::learn(&specimens.collect::<Vec<_>>(), Ruler::finished(self.font.unit())))
    }

    /// The zones at a location.
    pub fn zones(&self, location: &[f64]) -> Result<Vec<Zone>> {
        let draw = |(letter, id)| Ok((letter, self.variable_outline(id)?.at(location).visible()));
        let letters: BTreeMap<char, Outline> = self.font.zone_letters().into_iter().map(draw).collect::<Result<_>>()?;
        Ok(zones(|letter| letters.get(&letter), &Ruler::finished(self.font.unit())))
    }
}
