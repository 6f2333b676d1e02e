//! The hinting values of a Private dictionary, which Type 1, CFF and UFO all have.

use super::dict::{self, Dict};
use crate::font::hints::FontHints;

pub(crate) struct Value {
    /// Its key in Type 1. A UFO puts `postscript` before that.
    pub name: &'static str,
    op: u16,
    /// The most numbers that it may have. An array is stored as differences.
    pub most: usize,
}

const fn value(name: &'static str, op: u16, most: usize) -> Value {
    Value { name, op, most }
}

pub(crate) const VALUES: [Value; 14] = [
    value("BlueValues", dict::BLUE_VALUES, 14),
    value("OtherBlues", dict::OTHER_BLUES, 10),
    value("FamilyBlues", 8, 14),
    value("FamilyOtherBlues", 9, 10),
    value("BlueScale", dict::BLUE_SCALE, 1),
    value("BlueShift", 0x0C0A, 1),
    value("BlueFuzz", 0x0C0B, 1),
    value("StdHW", dict::STD_HW, 1),
    value("StdVW", dict::STD_VW, 1),
    value("StemSnapH", dict::STEM_SNAP_H, 12),
    value("StemSnapV", dict::STEM_SNAP_V, 12),
    value("ForceBold", 0x0C0E, 1),
    value("LanguageGroup", dict::LANGUAGE_GROUP, 1),
    value("ExpansionFactor", 0x0C12, 1),
];

/// A DICT of the values that `given` has. Those that no font could have are left out.
pub(crate) fn build(given: impl Fn(&Value) -> Option<Vec<f64>>) -> Vec<u8> {
    let mut private = Dict::default();
    for value in &VALUES {
        let is_sound = |numbers: &Vec<f64>| {
            numbers.len() <= value.most
                && numbers.iter().all(|number| number.abs() < 16000.0)
                && !(value.is_zones() && numbers.len() % 2 == 1)
        };
        let mut numbers = given(value).filter(is_sound).unwrap_or_default();
        numbers.sort_by(f64::total_cmp);
        private.deltas(value.op, &numbers);
    }
    private.0
}

impl Value {
    fn is_zones(&self) -> bool {
        self.name.contains("Blues") || self.name == "BlueValues"
    }

    pub fn get(&self, private: &[u8]) -> Option<Vec<f64>> {
        let (_, entry) = dict::split(private).find(|&(op, _)| op == self.op)?;
        let sums = dict::operands(entry).into_iter().scan(0.0, |sum, step| {
            *sum += step;
            Some(*sum)
        });
        Some(sums.take(self.most).collect()).filter(|numbers: &Vec<f64>| !numbers.is_empty())
    }
}

/// The Private DICTs that are written, and which glyph has which.
pub(crate) struct Privates {
    pub dicts: Vec<Vec<u8>>,
    /// Empty if there is one.
    pub selection: Vec<u8>,
}

impl Privates {
    pub fn of_glyph(&self, id: usize) -> usize {
        self.selection.get(id).map_or(0, |&private| private.into())
    }
}

/// The BlueScale of a DICT that gives none.
const DEFAULT_BLUE_SCALE: f64 = 0.039625;
/// The height of the tallest zone at the largest size without overshoot, if the default would pass a pixel.
const SUPPRESSED_PIXELS: f64 = 0.9;

impl FontHints {
    /// Reads a Private DICT. Of the stems, it takes the standard ones alone.
    pub fn read(private: &[u8]) -> Self {
        let [blue_values, other_blues, bars, stems] =
            [dict::BLUE_VALUES, dict::OTHER_BLUES, dict::STD_HW, dict::STD_VW].map(|op| values(private, op));
        Self { blue_values, other_blues, stems: [bars, stems] }
    }

    /// Adds to a Private DICT whichever of these values it lacks.
    pub fn add_to(&self, private: &[u8]) -> Vec<u8> {
        let lacks = |wanted: u16| dict::split(private).all(|(op, _)| op != wanted);
        let mut dict = Dict(private.to_vec());
        if lacks(dict::BLUE_VALUES) {
            dict.deltas(dict::BLUE_VALUES, &self.blue_values);
            if lacks(dict::OTHER_BLUES) {
                dict.deltas(dict::OTHER_BLUES, &self.other_blues);
            }
        }
        let operators = [[dict::STD_HW, dict::STEM_SNAP_H], [dict::STD_VW, dict::STEM_SNAP_V]];
        for (mut widths, [standard, snap]) in self.stems.clone().into_iter().zip(operators) {
            if lacks(standard) {
                dict.put(standard, &widths[..1]);
            }
            if lacks(standard) && lacks(snap) && widths.len() > 1 {
                widths.sort_by(f64::total_cmp);
                dict.deltas(snap, &widths);
            }
        }
        let zones: Vec<Vec<f64>> =
            VALUES.iter().filter(|value| value.is_zones()).filter_map(|value| value.get(&dict.0)).collect();
        with_blue_scale(&dict.0, tallest_zone(&zones))
    }
}

pub(crate) fn tallest_zone<'a>(arrays: impl IntoIterator<Item = &'a Vec<f64>>) -> f64 {
    arrays.into_iter().flat_map(|zones| zones.chunks_exact(2)).map(|zone| zone[1] - zone[0]).fold(0.0, f64::max)
}

/// The DICT with a BlueScale that suppresses overshoot only while its tallest zone is under a pixel, as the format
/// demands.
pub(crate) fn with_blue_scale(private: &[u8], tallest: f64) -> Vec<u8> {
    let given = values(private, dict::BLUE_SCALE).first().copied();
    if given.unwrap_or(DEFAULT_BLUE_SCALE) * tallest < 1.0 {
        return private.into();
    }
    let others = dict::split(private).filter(|&(op, _)| op != dict::BLUE_SCALE);
    let mut dict = Dict(others.flat_map(|(_, entry)| entry).copied().collect());
    dict.put(dict::BLUE_SCALE, &[(SUPPRESSED_PIXELS / tallest * 1e4).floor() / 1e4]);
    dict.0
}

fn values(private: &[u8], op: u16) -> Vec<f64> {
    VALUES.iter().find(|value| value.op == op).and_then(|value| value.get(private)).unwrap_or_default()
}
