//! The kinds of glyph whose anatomy is learnt apart.

use unicode_script::{Script, UnicodeScript};

/// Capitals have heavier stems than small letters, often by less than a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum GlyphClass {
    Upper,
    Lower,
    /// No letter, but a shape that must meet its neighbours, such as box drawing. It is never moved to suit the style.
    Tile,
    /// An ideograph or a Hangul syllable, of which only the stems and bars are evened.
    Ideograph,
    #[default]
    Other,
}

impl GlyphClass {
    pub fn of(character: char) -> Self {
        match character {
            // Pieces of tall brackets, scan lines, boxes and blocks, triangles that fill the cell, Powerline and
            // mosaics.
            '\u{2320}'..='\u{2321}'
            | '\u{239B}'..='\u{23BD}'
            | '\u{2500}'..='\u{259F}'
            | '\u{25E2}'..='\u{25E5}'
            | '\u{E0B0}'..='\u{E0D7}'
            | '\u{1CC00}'..='\u{1CEBF}'
            | '\u{1FB00}'..='\u{1FBEF}' => Self::Tile,
            '\u{AC00}'..='\u{D7A3}' => Self::Ideograph,
            _ if matches!(character.script(), Script::Han | Script::Tangut) => Self::Ideograph,
            _ if character.is_uppercase() => Self::Upper,
            _ if character.is_lowercase() => Self::Lower,
            _ => Self::Other,
        }
    }

    /// The case of each glyph of a font, given its first character. In a font that is mostly ideographs, the symbols
    /// and the glyphs without a character count among them.
    pub fn of_each(characters: &[Option<char>]) -> Vec<Self> {
        let mut classes = Vec::from_iter(characters.iter().map(|character| character.map_or(Self::Other, Self::of)));
        let ideographs = classes.iter().filter(|&&class| class == Self::Ideograph).count();
        if 2 * ideographs > characters.iter().flatten().count() {
            let is_text = |character: char| character.is_ascii() || character.is_alphabetic();
            for (class, character) in classes.iter_mut().zip(characters) {
                if *class == Self::Other && !character.is_some_and(is_text) {
                    *class = Self::Ideograph;
                }
            }
        }
        classes
    }
}
