//! Which of a font's glyphs Unicode takes an accented letter to be made of.

use std::collections::BTreeMap;

use unicode_normalization::char::{canonical_combining_class, decompose_canonical, is_combining_mark};

use super::Font;

/// The combining class of marks that stand above their letter.
const ABOVE: u8 = 230;

/// Combining marks, and the spacing accents that a font has for them.
const SPACING_ACCENTS: [(char, char); 13] = [
    ('\u{300}', '`'),
    ('\u{301}', '´'),
    ('\u{302}', 'ˆ'),
    ('\u{303}', '˜'),
    ('\u{304}', '¯'),
    ('\u{306}', '˘'),
    ('\u{307}', '˙'),
    ('\u{308}', '¨'),
    ('\u{30A}', '˚'),
    ('\u{30B}', '˝'),
    ('\u{30C}', 'ˇ'),
    ('\u{327}', '¸'),
    ('\u{328}', '˛'),
];

/// Whether a letter loses its dot under an accent.
pub(crate) fn is_soft_dotted(letter: char) -> bool {
    ['i', 'j', '\u{456}', '\u{458}'].contains(&letter)
}

/// The glyphs that an accented letter is made of.
pub(crate) struct Decomposition {
    /// Its plain letter.
    pub letter: usize,
    /// The plain letter, without its dot if need be, and its accents. `None` if the font lacks an accent.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the editor reads it"))]
    pub parts: Option<Vec<usize>>,
}

impl Font {
    /// The accented letters whose plain letter the font has.
    pub fn decompositions(&self) -> BTreeMap<usize, Decomposition> {
        let characters = self.tables.characters(self.len());
        let glyph = |character: char| characters.get(&character.into()).copied();
        let accent = |&mark: &char| {
            let spacing = SPACING_ACCENTS.iter().find(|&&(combining, _)| combining == mark);
            glyph(mark).or_else(|| glyph(spacing?.1))
        };
        let decompose = |(id, character): (usize, Option<char>)| {
            let mut codes = vec![];
            decompose_canonical(character?, |code| codes.push(code));
            let (&plain, marks) = codes.split_first()?;
            if marks.is_empty() || is_combining_mark(plain) || !marks.iter().all(|&mark| is_combining_mark(mark)) {
                return None;
            }
            let letter = glyph(plain).filter(|&letter| letter != id)?;
            let is_covered = marks.iter().any(|&mark| canonical_combining_class(mark) == ABOVE);
            let dotless = match plain {
                'i' if is_covered => glyph('ı'),
                'j' if is_covered => glyph('ȷ'),
                _ => None,
            };
            let parts = std::iter::once(dotless.or(Some(letter))).chain(marks.iter().map(accent)).collect();
            Some((id, Decomposition { letter, parts }))
        };
        self.first_characters().into_iter().enumerate().filter_map(decompose).collect()
    }
}
