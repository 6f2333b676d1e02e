//! Runs the audit's checks on every master of a font's glyphs.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use kurbo::Point;
use unicode_script::UnicodeScript;

use crate::anatomy::{Ruler, zones};
use crate::checks::check::Check;
use crate::checks::checker::Checker;
use crate::checks::evenness::{Alphabet, Evenness};
use crate::checks::flaws::widest_neck;
use crate::error::Result;
use crate::font::{Font, Glyphs};
use crate::outline::flip::shape;
use crate::outline::variable::AXIS_STEPS;
use crate::outline::{Outline, Seg};
use crate::parallel::each_glyph;

/// A master's normalised location, in steps.
pub(crate) type MasterLocation = Vec<i16>;

/// The findings in one master of a glyph.
pub(crate) struct MasterFindings {
    /// `None` for the default master.
    pub location: Option<Vec<f64>>,
    pub outline: Outline,
    /// They are sorted by their checks.
    pub found: Vec<(Check, Point)>,
}

/// A hash of a contour that does not depend on where it lies, or where it starts.
pub(super) fn fingerprint(contour: &[Seg]) -> u64 {
    contour.iter().map(|seg| rustc_hash::FxBuildHasher.hash_one(shape(seg))).fold(0, u64::wrapping_add)
}

/// For each glyph, its alphabet. Only alphabets have stems and serifs that are meant to be equal, and modifier letters
/// are drawn smaller.
fn alphabets(font: &Font) -> Vec<Option<Alphabet>> {
    let alphabet = |letter: char| {
        let has_case =
            (letter.is_uppercase() || letter.to_uppercase().next() != Some(letter)) && letter.is_alphabetic();
        has_case.then(|| Alphabet { script: letter.script().short_name(), is_capital: letter.is_uppercase() })
    };
    font.first_characters().into_iter().map(|character| character.and_then(alphabet)).collect()
}

fn letter_ids(font: &Font) -> Vec<usize> {
    alphabets(font).iter().enumerate().filter(|(_, alphabet)| alphabet.is_some()).map(|(id, _)| id).collect()
}

/// A checker that knows what is usual in one master, from its flat heights and from the outlines of its letters.
fn learn(font: &Font, heights: Vec<f64>, letters: Vec<(usize, Outline)>) -> Checker {
    let (alphabets, characters) = (alphabets(font), font.first_characters());
    // An accented letter that a format draws in full is no further evidence. A to Z always are.
    let mut seen = BTreeSet::new();
    let witness = |(id, mut outline): (usize, Outline)| {
        let is_ascii = characters[id].is_some_and(|character| character.is_ascii());
        outline.contours.retain(|contour| seen.insert(fingerprint(contour)) || is_ascii);
        Some((alphabets[id]?, outline))
    };
    let letters = Vec::from_iter(letters.into_iter().filter_map(witness));
    Checker {
        unit: font.unit(),
        heights: [heights, vec![0.0]].concat(),
        evenness: Evenness::learn(&letters, font.unit()),
        alphabets,
        classes: font.glyph_classes(),
        widest_neck: widest_neck(letters.iter().map(|(_, outline)| outline), font.unit()),
        is_variable: font.is_variable(),
    }
}

/// The checker for a static font, or for the default master.
pub(crate) fn checker(glyphs: &Glyphs) -> Result<Checker> {
    let ids = letter_ids(glyphs.font);
    let letters = each_glyph(ids.len(), |index| Ok((ids[index], glyphs.get(ids[index])?.outline)))?;
    Ok(learn(glyphs.font, glyphs.zones(&[])?.iter().map(|zone| zone.flat).collect(), letters))
}

/// A glyph's own contours in each of its masters but the default.
fn other_masters(glyphs: &Glyphs, id: usize) -> Result<BTreeMap<MasterLocation, Outline>> {
    let font = glyphs.font;
    let mut masters = BTreeMap::new();
    if let Some(family) = &font.family {
        masters.extend(family.outlines(&font.names[id]));
    } else if font.is_variable() {
        let varied = glyphs.varied(id)?.outline;
        for peak in varied.deltas.iter().map(|delta| delta.region.peak()) {
            // Deltas that are inferred or shared have fractions that no designer drew.
            let outline = varied.at(&peak).map(Point::round).visible();
            masters.insert(peak.iter().map(|at| (at * AXIS_STEPS).round() as i16).collect(), outline);
        }
    }
    masters.retain(|location: &MasterLocation, _| location.iter().any(|&at| at != 0));
    Ok(masters)
}

/// A checker for each master.
pub(crate) struct FontChecker<'a> {
    glyphs: &'a Glyphs<'a>,
    default: Checker,
    masters: BTreeMap<MasterLocation, Checker>,
    /// For a master that has no letters to learn from.
    unlearnt: Checker,
}

impl<'a> FontChecker<'a> {
    pub fn new(glyphs: &'a Glyphs) -> Result<Self> {
        let font = glyphs.font;
        let ids = if font.is_variable() { letter_ids(font) } else { vec![] };
        let mut letters = BTreeMap::<MasterLocation, Vec<(usize, Outline)>>::new();
        for (&id, masters) in ids.iter().zip(each_glyph(ids.len(), |index| other_masters(glyphs, ids[index]))?) {
            for (location, outline) in masters {
                letters.entry(location).or_default().push((id, outline));
            }
        }
        let (letters, zone_letters) = (Vec::from_iter(letters), font.zone_letters());
        let masters = each_glyph(letters.len(), |index| {
            let (location, letters) = &letters[index];
            let outline = |letter: char| Some(&letters.iter().find(|(id, _)| zone_letters.get(&letter) == Some(id))?.1);
            let heights = zones(outline, &Ruler::finished(font.unit())).iter().map(|zone| zone.flat).collect();
            Ok((location.clone(), learn(font, heights, letters.clone())))
        })?;
        let unlearnt = if font.is_variable() { learn(font, vec![], vec![]) } else { Checker::default() };
        Ok(Self { glyphs, default: checker(glyphs)?, masters: masters.into_iter().collect(), unlearnt })
    }

    /// The findings in a glyph's own contours, with the default master first.
    pub fn check(&self, id: usize) -> Result<Vec<MasterFindings>> {
        let outline = self.glyphs.get(id)?.outline;
        let mut all = vec![MasterFindings { location: None, found: self.default.check_glyph(id, &outline), outline }];
        for (location, outline) in other_masters(self.glyphs, id)? {
            let found = self.masters.get(&location).unwrap_or(&self.unlearnt).check_glyph(id, &outline);
            let location = location.iter().map(|&steps| f64::from(steps) / AXIS_STEPS).collect();
            all.push(MasterFindings { location: Some(location), outline, found });
        }
        Ok(all)
    }
}
