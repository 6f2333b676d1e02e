//! The hinting values of a font's Private DICTs.

use std::collections::BTreeSet;

use unicode_script::{Script, UnicodeScript};

use super::zones::{Hints, marking_glyphs, measure, no_zones, stems};
use crate::error::Result;
use crate::font::cff::dict::{self, Dict};
use crate::font::cff::variable::Blended;
use crate::font::{Flavour, Glyphs, MOST_REGIONS};
use crate::outline::space::Space;
use crate::parallel::spread;

/// The ideographs whose stems are measured.
const SAMPLE: usize = 24;
/// The widths that are kept for a direction. More would lie too close together to snap to.
const MOST_SNAPS: usize = 4;

/// The font's Private DICTs without widths and subroutines: the source's values, or else measured ones.
pub(crate) fn privates(glyphs: &Glyphs) -> Result<Vec<Vec<u8>>> {
    let (measured, kept) = (measure(glyphs, &[])?, &glyphs.font.postscript.privates);
    Ok(if kept.is_empty() {
        vec![measured.add_to(&[])]
    } else {
        kept.iter().map(|private| measured.add_to(private)).collect()
    })
}

/// A Private DICT that has these widths of bars and of stems, each from the commonest.
pub(crate) fn standard_stems(widths: [Vec<f64>; 2]) -> Vec<u8> {
    let mut private = Dict::default();
    for (widths, [standard, snap]) in
        widths.iter().zip([[dict::STD_HW, dict::STEM_SNAP_H], [dict::STD_VW, dict::STEM_SNAP_V]])
    {
        let mut widths: Vec<f64> = widths.iter().copied().filter(|&width| width > 0.0).take(MOST_SNAPS).collect();
        private.deltas(standard, &widths[..widths.len().min(1)]);
        widths.sort_by(f64::total_cmp);
        widths.dedup();
        private.deltas(snap, &widths);
    }
    private.0
}

/// The Private DICTs that are written, and which glyph has which.
pub(crate) struct Privates {
    pub dicts: Vec<Vec<u8>>,
    /// Empty if there is one.
    pub selection: Vec<u8>,
}

fn is_ideographic(character: char) -> bool {
    matches!(
        character.script(),
        Script::Han | Script::Hiragana | Script::Katakana | Script::Hangul | Script::Bopomofo | Script::Yi
    )
}

impl Privates {
    pub fn of(glyphs: &Glyphs) -> Result<Self> {
        let (font, mut dicts) = (glyphs.font, privates(glyphs)?);
        if let Some(cid) = &font.postscript.cid {
            return Ok(Self { dicts, selection: cid.glyphs.iter().map(|&(_, private)| private).collect() });
        }
        let has_zones = font.postscript.privates.iter().any(|private| !Hints::read(private).blue_values.is_empty());
        if font.flavour != Flavour::HintedCff || has_zones {
            return Ok(Self { dicts, selection: vec![] });
        }
        let characters = font.tables.characters(font.len());
        let of_kind = |wanted: bool| -> BTreeSet<usize> {
            characters
                .iter()
                .filter(|&(&code, _)| char::from_u32(code).is_some_and(is_ideographic) == wanted)
                .map(|(_, &id)| id)
                .collect()
        };
        let (ideographs, others) = (Vec::from_iter(of_kind(true)), of_kind(false));
        let (is_most, em) = (ideographs.len() > others.len(), f64::from(font.units_per_em));
        if ideographs.is_empty() || !(is_most || font.is_cid_keyed()) {
            return Ok(Self { dicts, selection: vec![] });
        }
        let sample = spread(ideographs.len(), SAMPLE)
            .map(|index| glyphs.outline(ideographs[index]))
            .collect::<Result<Vec<_>>>()?;
        let mut own =
            Dict(Hints { blue_values: no_zones(em), other_blues: vec![], stems: stems(&sample, em) }.add_to(&[]));
        own.put(dict::LANGUAGE_GROUP, &[1.0]);
        if !font.is_cid_keyed() {
            return Ok(Self { dicts: vec![own.0], selection: vec![] });
        }
        dicts.push(own.0);
        // A glyph that has no character goes with the most.
        let is_own = |id: usize| ideographs.binary_search(&id).is_ok() || (is_most && !others.contains(&id));
        Ok(Self { dicts, selection: (0..font.len()).map(|id| is_own(id).into()).collect() })
    }

    pub fn of_glyph(&self, id: usize) -> usize {
        self.selection.get(id).map_or(0, |&private| private.into())
    }
}

/// The Private DICT of a variable font. Its zones and stems follow the masters, if those all have the same zones.
pub(in crate::font) fn blended_private(glyphs: &Glyphs, default: &[u8]) -> Result<Blended> {
    let (fixed, mut regions) = (Blended { bytes: default.into(), regions: vec![] }, BTreeSet::new());
    for id in marking_glyphs(glyphs).into_iter().filter(|_| glyphs.font.flavour == Flavour::HintedCff) {
        regions.extend(glyphs.varied_outline(id)?.regions());
    }
    let arrays = |Hints { blue_values, other_blues, stems: [bars, stems] }| [blue_values, other_blues, bars, stems];
    let own = arrays(Hints::read(default));
    if !(1..=MOST_REGIONS).contains(&regions.len()) || own != arrays(measure(glyphs, &[])?) {
        return Ok(fixed);
    }
    let space = Space::new(regions.iter().cloned().collect());
    let masters =
        space.peaks().iter().map(|peak| measure(glyphs, &peak.location).map(arrays)).collect::<Result<Vec<_>>>()?;
    const OPERATORS: [u16; 4] = [dict::BLUE_VALUES, dict::OTHER_BLUES, dict::STD_HW, dict::STD_VW];
    let mut private = Dict::default();
    for (index, op) in OPERATORS.into_iter().enumerate() {
        let alike = |master: &[Vec<f64>; 4]| {
            if master[index].len() == own[index].len() { master[index].clone() } else { own[index].clone() }
        };
        let add = |sums: &mut Vec<f64>, deltas: &Vec<f64>, share: f64| {
            sums.iter_mut().zip(deltas).for_each(|(sum, delta)| *sum += (delta * share).round())
        };
        let deltas = space.deltas(masters.iter().map(alike).collect(), add);
        let of_region =
            |region| space.regions.iter().position(|own| own == region).map(|index| deltas[index + 1].clone());
        private.blended(
            op,
            &std::iter::once(own[index].clone()).chain(regions.iter().filter_map(of_region)).collect::<Vec<_>>(),
        );
    }
    private.0.extend(dict::split(default).filter(|(op, _)| !OPERATORS.contains(op)).flat_map(|(_, entry)| entry));
    Ok(Blended { bytes: private.0, regions: regions.into_iter().collect() })
}
