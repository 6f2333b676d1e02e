//! The characters that a subset keeps.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::font::Font;
use crate::font::loss::Losses;

/// One item of a CSS `unicode-range`, with or without its `U+`.
fn range(item: &str) -> Option<RangeInclusive<u32>> {
    let code = |text: &str, wildcard: &str| {
        let digits = text.to_ascii_uppercase().trim_start_matches("U+").replace('?', wildcard);
        u32::from_str_radix(&digits, 16).ok().filter(|&code| code <= char::MAX.into())
    };
    let (first, last) = item.split_once('-').unwrap_or((item, item));
    Some(code(first, "0")?..=code(last, "F")?).filter(|range| !range.is_empty())
}

pub(crate) fn ranges(list: &str) -> Result<Vec<RangeInclusive<u32>>> {
    let items =
        list.split(|character: char| character == ',' || character.is_whitespace()).filter(|item| !item.is_empty());
    let refusal = |item: &str| Error::Options(format!("{item:?} is no code point or range, such as U+20-7E or U+4??"));
    items.map(|item| range(item).ok_or_else(|| refusal(item))).collect()
}

/// The characters of a font that lie in a list of ranges, or that a text needs. The ones that it lacks for the text get
/// a warning.
pub(super) fn wanted(font: &Font, list: &str, text: &str, warnings: &mut Vec<String>) -> Result<BTreeSet<u32>> {
    let (known, mut wanted) = (font.tables.characters(font.len()), BTreeSet::new());
    let selectors = BTreeSet::from_iter(font.tables.sequences(font.len()).into_keys());
    for range in ranges(list)? {
        wanted.extend(known.range(range.clone()).map(|(&code, _)| code).chain(selectors.range(range).copied()));
    }
    let has = |character: char| known.contains_key(&character.into());
    // A shaper composes a letter with its marks if the font has the result, and decomposes one that the font lacks.
    let letters = BTreeSet::from_iter(text.chars().chain(text.nfc()));
    let parts =
        letters.iter().filter(|&&character| !has(character)).flat_map(|&character| std::iter::once(character).nfd());
    wanted.extend(letters.iter().copied().chain(parts).map(u32::from));
    if !wanted.iter().any(|code| known.contains_key(code)) {
        return Err(Error::Options("it has none of the characters that were asked for".into()));
    }
    let is_missing = |&character: &char| {
        !character.is_control()
            && !selectors.contains(&character.into())
            && !has(character)
            && !std::iter::once(character).nfd().all(has)
    };
    let missing = BTreeSet::from_iter(text.chars().filter(is_missing));
    warnings.lost(
        "it lacks these characters of the text",
        missing.into_iter().map(|character| format!("U+{:04X}", u32::from(character))),
    );
    Ok(wanted)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_are_read_as_css_and_other_subsetters_write_them() {
        let expected = [0x20..=0x7E, 0xA0..=0xA0, 0x400..=0x4FF, 0x1F600..=0x1F64F];
        assert_eq!(ranges("U+0020-007E, a0\nu+4??,U+1F600-U+1F64F,").unwrap(), expected);
        for bad in ["U+", "z", "7E-20", "110000", "20-"] {
            assert!(ranges(bad).is_err(), "{bad}");
        }
    }
}
