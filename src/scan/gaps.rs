//! Measures what the spacing is solved from: the shapes of the letters, and the distances between their copies.

use kurbo::Affine;

use super::faces::heights::{Heights, single};
use super::letters::{Letter, Used};
use super::spacing::{self, Kind, LineSpaces, Neighbours, Shape, Spacing};

/// Units by which the letters of a word stand further apart than elsewhere, if it is letterspaced.
const LETTERSPACED: f64 = 30.0;

/// `upright` leads from the line to font units, and takes out the slant.
pub(super) fn spacing(letters: &[Letter], used: &[Used], upright: Affine, heights: &Heights) -> Spacing {
    let [.., scale, _, _] = upright.as_coeffs();
    let shapes = Vec::from_iter(letters.iter().map(|letter| shape(letter, upright, heights)));
    let pixel = scale * used.first().map_or(1.0, |used| used.word.scale());
    spacing::of(&shapes, &neighbours_in_words(used, scale), &word_spaces(used, scale), pixel)
}

fn shape(letter: &Letter, upright: Affine, heights: &Heights) -> Shape {
    let outline = letter.outline.transformed(upright);
    let scale = upright.as_coeffs()[3];
    let (kind, top) = match letter.label.chars().next() {
        Some(first) if first.is_lowercase() => (Kind::Small, Some(heights.unit * scale)),
        Some(first) if first.is_uppercase() => (Kind::Capital, heights.capital.map(|top| top * scale)),
        Some(first) if first.is_alphabetic() => (Kind::Small, None),
        Some(first) if first.is_numeric() => (Kind::Figure, None),
        _ => (Kind::Mark, None),
    };
    Shape { outline, kind, top, is_ligature: single(letter.label).is_none() }
}

fn neighbours(first: &Used, second: &Used, scale: f64) -> Neighbours {
    Neighbours {
        glyphs: [first.letter, second.letter],
        distance: scale * first.word.along(second.origin - first.origin).x,
    }
}

/// The neighbours within words, but for words that are letterspaced for emphasis.
fn neighbours_in_words(used: &[Used], scale: f64) -> Vec<Neighbours> {
    let in_word = |word: &[Used]| {
        let pairs = word.windows(2).filter(|pair| pair[0].copy.letters.end == pair[1].copy.letters.start);
        let gap = |pair: &[Used]| scale * (pair[1].copy.bounds.x0 - pair[0].copy.bounds.x1);
        let narrowest = pairs.clone().map(gap).fold(f64::INFINITY, f64::min);
        (Vec::from_iter(pairs.map(|pair| neighbours(&pair[0], &pair[1], scale))), narrowest)
    };
    let words = Vec::from_iter(used.chunk_by(|a, b| a.word.place == b.word.place).map(in_word));
    let narrowest =
        Vec::from_iter(words.iter().filter(|(pairs, _)| !pairs.is_empty()).map(|&(_, narrowest)| narrowest));
    let widest = super::statistics::quantile(narrowest, 0.9).unwrap_or(0.0) + LETTERSPACED;
    words
        .into_iter()
        .filter(|(pairs, narrowest)| pairs.len() < 3 || *narrowest < widest)
        .flat_map(|(pairs, _)| pairs)
        .collect()
}

/// The spaces between letters. Printers put wider ones after punctuation.
fn word_spaces(used: &[Used], scale: f64) -> Vec<LineSpaces> {
    let is_space = |pair: &&[Used]| {
        let ([first, second], is_next) = ([pair[0], pair[1]], pair[0].word.place.word + 1 == pair[1].word.place.word);
        let are_at_ends = first.copy.letters.end == first.word.letters.len() && second.copy.letters.start == 0;
        is_next && are_at_ends && first.copy.is_alphanumeric() && second.copy.is_alphanumeric()
    };
    let line = |line: &[Used]| LineSpaces {
        spaces: line.windows(2).filter(is_space).map(|pair| neighbours(&pair[0], &pair[1], scale)).collect(),
        is_short: line[0].word.is_in_short_line,
    };
    used.chunk_by(|a, b| a.word.place.is_in_line_of(b.word.place))
        .map(line)
        .filter(|line| line.spaces.len() > 1)
        .collect()
}
