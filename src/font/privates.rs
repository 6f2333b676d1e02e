//! The hinting values of a font's Private DICTs.

use std::collections::BTreeSet;

use unicode_script::{Script, UnicodeScript};

use super::cff::dict::{self, Dict};
use super::cff::private::{Privates, tallest_zone, with_blue_scale};
use super::cff::variable::Blended;
use super::hints::FontHints;
use super::{Flavour, Glyphs, MOST_REGIONS};
use crate::anatomy::Zone;
use crate::error::Result;
use crate::outline::Axis;
use crate::outline::space::Space;
use crate::parallel::spread;

/// The ideographs whose stems are measured.
const IDEOGRAPHS: usize = 48;
/// The glyphs that are measured in a font without hints. It needs only its commonest stem and bar.
const UNHINTED_SAMPLE: usize = 250;
/// Thousandths of the em. The standard stem of a font that shares no width: that of a regular weight.
const USUAL_STEM: f64 = 80.0;
/// Font units that must lie between two zones: twice the default BlueFuzz, and one.
const ZONE_GAP: f64 = 3.0;

/// In ems.
const FAR_ZONES: [f64; 3] = [-1.1, 1.9, 1.8];

/// The values that some glyphs have at a location, with these zones.
fn measure(glyphs: &Glyphs, ids: &[usize], zones: &[Zone], location: &[f64]) -> Result<FontHints> {
    let (font, standards) = (glyphs.font, glyphs.anatomy(ids, location)?.standards);
    let widths = |axis: Axis| {
        let mut widths = standards.commonest(axis);
        if font.flavour != Flavour::HintedCff || font.is_variable() {
            widths.truncate(1);
        }
        if widths.is_empty() { vec![(USUAL_STEM * font.unit()).round()] } else { widths }
    };
    let (mut blue_values, mut other_blues) = (Vec::<f64>::new(), vec![]);
    for zone in zones {
        let [low, high] = [zone.flat.min(zone.round), zone.flat.max(zone.round)];
        // The first of the BlueValues is the baseline, and the rest are tops.
        match (blue_values.first().zip(blue_values.last()), zone.is_top) {
            (None, false) => blue_values.extend([low, high]),
            (Some((_, &highest)), true) if low >= highest + ZONE_GAP => blue_values.extend([low, high]),
            (Some((&lowest, _)), false) if high <= lowest - ZONE_GAP => other_blues.extend([low, high]),
            _ => {}
        }
    }
    if blue_values.len() < 4 {
        // Zones that no glyph reaches, as fonts of ideographs have. Two of them tell a renderer to align to the em box,
        // which it takes to be that of 1000 units whatever the font says. On any other em, a third stops that.
        let heights = if font.units_per_em == 1000 { &FAR_ZONES[..2] } else { &FAR_ZONES };
        blue_values = heights.iter().flat_map(|ems| [(ems * f64::from(font.units_per_em)).round(); 2]).collect();
        blue_values.sort_by(f64::total_cmp);
        other_blues.clear();
    }
    Ok(FontHints { blue_values, other_blues, stems: [Axis::Y, Axis::X].map(widths) })
}

/// The values of a whole font at a location. A variable one is measured in each master, and so on few glyphs.
fn measure_font(glyphs: &Glyphs, location: &[f64]) -> Result<FontHints> {
    let (font, letters) = (glyphs.font, Vec::from_iter(glyphs.font.zone_letters().into_values()));
    let mut ids = if font.is_variable() && !letters.is_empty() { letters } else { font.sample() };
    if font.flavour != Flavour::HintedCff {
        ids = spread(ids.len(), UNHINTED_SAMPLE).map(|index| ids[index]).collect();
    }
    measure(glyphs, &ids, &glyphs.zones(location)?, location)
}

/// The font's Private DICTs without widths and subroutines: the source's values, or else measured ones.
pub(crate) fn dicts(glyphs: &Glyphs) -> Result<Vec<Vec<u8>>> {
    let (measured, kept) = (measure_font(glyphs, &[])?, &glyphs.font.postscript.privates);
    Ok(if kept.is_empty() {
        vec![measured.add_to(&[])]
    } else {
        kept.iter().map(|dict| measured.add_to(dict)).collect()
    })
}

fn is_ideographic(character: char) -> bool {
    matches!(
        character.script(),
        Script::Han | Script::Hiragana | Script::Katakana | Script::Hangul | Script::Bopomofo | Script::Yi
    )
}

/// The DICTs that are written. Hinted ideographs get one of their own.
pub(super) fn of(glyphs: &Glyphs) -> Result<Privates> {
    let (font, mut dicts) = (glyphs.font, dicts(glyphs)?);
    if let Some(cid) = &font.postscript.cid {
        return Ok(Privates { dicts, selection: cid.glyphs.iter().map(|glyph| glyph.private).collect() });
    }
    let has_zones = font.postscript.privates.iter().any(|private| !FontHints::read(private).blue_values.is_empty());
    if font.flavour != Flavour::HintedCff || has_zones {
        return Ok(Privates { dicts, selection: vec![] });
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
    let is_most = ideographs.len() > others.len();
    if ideographs.is_empty() || !(is_most || font.is_cid_keyed()) {
        return Ok(Privates { dicts, selection: vec![] });
    }
    let sample: Vec<usize> = spread(ideographs.len(), IDEOGRAPHS).map(|index| ideographs[index]).collect();
    let mut dict = Dict(measure(glyphs, &sample, &[], &[])?.add_to(&[]));
    dict.put(dict::LANGUAGE_GROUP, &[1.0]);
    if !font.is_cid_keyed() {
        return Ok(Privates { dicts: vec![dict.0], selection: vec![] });
    }
    dicts.push(dict.0);
    // A glyph that has no character goes with the most.
    let has_ideographs_dict = |id: usize| ideographs.binary_search(&id).is_ok() || (is_most && !others.contains(&id));
    Ok(Privates { dicts, selection: (0..font.len()).map(|id| has_ideographs_dict(id).into()).collect() })
}

/// The Private DICT of a variable font. Its zones and stems follow the masters, if those all have the same zones.
pub(super) fn blended(glyphs: &Glyphs, default: &[u8]) -> Result<Blended> {
    let (fixed, mut regions) = (Blended { bytes: default.into(), regions: vec![] }, BTreeSet::new());
    if glyphs.font.flavour == Flavour::HintedCff {
        for id in glyphs.font.zone_letters().into_values() {
            regions.extend(glyphs.variable_outline(id)?.regions());
        }
    }
    let arrays = |FontHints { blue_values, other_blues, stems: [bars, stems] }| [blue_values, other_blues, bars, stems];
    let of_default = arrays(FontHints::read(default));
    if !(1..=MOST_REGIONS).contains(&regions.len()) || of_default != arrays(measure_font(glyphs, &[])?) {
        return Ok(fixed);
    }
    let space = Space::new(regions.iter().cloned().collect());
    let masters = space
        .peaks()
        .iter()
        .map(|peak| measure_font(glyphs, &peak.location).map(arrays))
        .collect::<Result<Vec<_>>>()?;
    const OPERATORS: [u16; 4] = [dict::BLUE_VALUES, dict::OTHER_BLUES, dict::STD_HW, dict::STD_VW];
    let mut private = Dict::default();
    for (index, op) in OPERATORS.into_iter().enumerate() {
        let alike = |master: &[Vec<f64>; 4]| {
            if master[index].len() == of_default[index].len() {
                master[index].clone()
            } else {
                of_default[index].clone()
            }
        };
        let add = |sums: &mut Vec<f64>, deltas: &Vec<f64>, share: f64| {
            sums.iter_mut().zip(deltas).for_each(|(sum, delta)| *sum += (delta * share).round())
        };
        let deltas = space.deltas(masters.iter().map(alike).collect(), add);
        let of_region =
            |region| space.regions.iter().position(|known| known == region).map(|index| deltas[index + 1].clone());
        private.blended(
            op,
            &std::iter::once(of_default[index].clone()).chain(regions.iter().filter_map(of_region)).collect::<Vec<_>>(),
        );
    }
    let tallest = masters.iter().map(|[blues, others, ..]| tallest_zone([blues, others])).fold(0.0, f64::max);
    let default = &with_blue_scale(default, tallest);
    private.0.extend(dict::split(default).filter(|(op, _)| !OPERATORS.contains(op)).flat_map(|(_, entry)| entry));
    Ok(Blended { bytes: private.0, regions: regions.into_iter().collect() })
}
