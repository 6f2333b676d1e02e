//! The letters that printers have cast as one.

use std::ops::Range;

/// These are a ligature wherever they are joined. The longer come first.
const CUSTOMARY: [&str; 13] = ["ffi", "ffl", "ſſi", "ſſl", "ff", "fi", "fl", "fj", "ſſ", "ſi", "ſl", "ſt", "ſh"];
/// These are one only where they are joined, and do not look like their letters.
const OCCASIONAL: [&str; 10] = ["ct", "st", "sp", "Th", "tt", "ft", "ch", "ck", "tz", "gy"];
/// The copies from which an occasional ligature is no accident of the ink.
const FEWEST_OCCASIONAL: usize = 3;

pub(super) fn is_customary(text: &str) -> bool {
    CUSTOMARY.contains(&text)
}

pub(super) fn is_ligature(text: &str) -> bool {
    is_customary(text) || OCCASIONAL.contains(&text)
}

/// Whether a face has a ligature, given how often its letters were found as one and how often apart.
pub(super) fn is_cast(text: &str, as_one: usize, apart: usize) -> bool {
    as_one > apart && (is_customary(text) || as_one >= FEWEST_OCCASIONAL)
}

/// Parts a word into its letters, and the ligatures for which `is_one` holds.
pub(super) fn sorts(letters: &[String], is_one: impl Fn(&str, Range<usize>) -> bool) -> Vec<Range<usize>> {
    let (mut sorts, mut start) = (vec![], 0);
    while start < letters.len() {
        let is_joined = |&end: &usize| {
            let text = letters.get(start..end).map(<[String]>::concat);
            text.is_some_and(|text| is_ligature(&text) && is_one(&text, start..end))
        };
        let end = [start + 3, start + 2].into_iter().find(is_joined).unwrap_or(start + 1);
        sorts.push(start..end);
        start = end;
    }
    sorts
}
