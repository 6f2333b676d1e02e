//! Lists of glyphs, as people write them.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::font::Font;

pub(crate) struct GlyphLookup<'a> {
    font: &'a Font,
    /// Each table is made when it is first needed, as most fits name no glyph.
    names: OnceCell<BTreeMap<&'a str, usize>>,
    characters: OnceCell<BTreeMap<u32, usize>>,
}

/// `é` or `U+00E9`. `bare` allows the digits alone, for the end of a range.
fn character(text: &str, bare: bool) -> Option<u32> {
    let digits = text.strip_prefix("U+").or(text.strip_prefix("u+")).or(bare.then_some(text));
    // Some systems save an accented letter as a letter and a mark.
    let letter = || text.parse::<char>().or_else(|_| text.nfc().collect::<String>().parse()).ok();
    digits.map_or_else(|| letter().map(u32::from), |digits| u32::from_str_radix(digits, 16).ok())
}

impl<'a> GlyphLookup<'a> {
    pub fn new(font: &'a Font) -> Self {
        Self { font, names: OnceCell::new(), characters: OnceCell::new() }
    }

    fn names(&self) -> &BTreeMap<&'a str, usize> {
        self.names.get_or_init(|| self.font.names.iter().map(String::as_str).zip(0..).collect())
    }

    fn characters(&self) -> &BTreeMap<u32, usize> {
        self.characters.get_or_init(|| self.font.tables.characters(self.font.len()))
    }

    /// The glyph with this name, or for this character.
    pub fn glyph(&self, text: &str) -> Option<usize> {
        self.names().get(text).or_else(|| self.characters().get(&character(text, false)?)).copied()
    }

    /// Names, characters and ranges such as `a-z` or `U+4E00-9FFF`, with commas between them.
    pub fn list(&self, lists: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        let mut found = vec![];
        for item in
            lists.iter().flat_map(|list| list.as_ref().split(',')).map(str::trim).filter(|item| !item.is_empty())
        {
            let range = item.split_once('-').and_then(|(from, to)| {
                Some(character(from, false)?..=character(to, from.len() > 2 && from.is_ascii())?)
            });
            match (self.glyph(item), range.filter(|range| !range.is_empty())) {
                (Some(id), _) => found.push(id),
                (None, Some(range)) => found.extend(self.characters().range(range).map(|(_, &id)| id)),
                (None, None) => {
                    return Err(Error::Options(format!(
                        "the font has no glyph {item:?}; give names, characters or ranges, with commas between them"
                    )));
                }
            }
        }
        Ok(found)
    }
}
