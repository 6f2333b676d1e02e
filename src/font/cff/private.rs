//! The hinting values of a Private dictionary, which Type 1, CFF and UFO all have.

use super::dict::{self, Dict};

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
        let is_zones = value.name.contains("Blues") || value.name == "BlueValues";
        let is_sound = |numbers: &Vec<f64>| {
            numbers.len() <= value.most
                && numbers.iter().all(|number| number.abs() < 16000.0)
                && !(is_zones && numbers.len() % 2 == 1)
        };
        let mut numbers = given(value).filter(is_sound).unwrap_or_default();
        numbers.sort_by(f64::total_cmp);
        private.deltas(value.op, &numbers);
    }
    private.0
}

impl Value {
    pub fn get(&self, private: &[u8]) -> Option<Vec<f64>> {
        let (_, entry) = dict::split(private).find(|&(op, _)| op == self.op)?;
        let sums = dict::operands(entry).into_iter().scan(0.0, |sum, step| {
            *sum += step;
            Some(*sum)
        });
        Some(sums.take(self.most).collect()).filter(|numbers: &Vec<f64>| !numbers.is_empty())
    }
}
