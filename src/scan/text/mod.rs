//! The text of the pages: hOCR, ALTO or PAGE, which say where each word or line is, or plain lines.

pub(super) mod tesseract;
mod xml;

use std::path::Path;

use kurbo::{Rect, Size};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::error::{Error, Result, past_limit};
use crate::{disk, text};

/// The largest file of text. The hOCR of a book of 1,000 pages has about 60 MB.
const MOST_BYTES: usize = 128 << 20;

/// A word or a line, and where it is on the page.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub text: String,
    pub region: Rect,
    /// How sure the OCR was, from 0 to 1.
    pub confidence: Option<f64>,
}

impl Span {
    pub fn has_spaces(&self) -> bool {
        self.text.trim().contains(char::is_whitespace)
    }
}

/// The text of one page.
#[derive(Clone, Debug)]
pub(super) enum PageText {
    /// Lines of spans, and the size of the page in the units of their regions.
    Placed {
        lines: Vec<Vec<Span>>,
        size: Option<Size>,
    },
    Plain(Vec<String>),
}

impl PageText {
    pub fn letter_count(&self) -> usize {
        let count = |text: &str| text.chars().filter(|letter| !letter.is_whitespace()).count();
        match self {
            Self::Placed { lines, .. } => lines.iter().flatten().map(|span| count(&span.text)).sum(),
            Self::Plain(lines) => lines.iter().map(|line| count(line)).sum(),
        }
    }
}

/// A UTF-8 file of `most_bytes`. The errors name it.
pub(super) fn read_file(path: &Path, most_bytes: usize) -> Result<String> {
    let bytes = disk::read::file(path, most_bytes).map_err(|error| match error {
        Error::Limit(cause) => past_limit!("{}: {cause}", path.display()),
        other => other,
    })?;
    text::decode_utf_8(&bytes).map_err(|cause| Error::page(path, format!("line {}: {cause}", cause.line)))
}

/// The text of each page in a file. The format is told by the content.
pub(super) fn read(path: &Path) -> Result<Vec<PageText>> {
    parse(&read_file(path, MOST_BYTES)?).map_err(|cause| Error::page(path, cause))
}

fn parse(text: &str) -> std::result::Result<Vec<PageText>, String> {
    let text = text.trim_start_matches(['\n', ' ', '\t']);
    // The first line of a specimen may well be `<=>`.
    if text
        .strip_prefix('<')
        .is_some_and(|rest| rest.starts_with(|next: char| next.is_alphabetic() || "?!".contains(next)))
    {
        return xml::parse(text);
    }
    let lines = |page: &str| page.lines().filter(|line| !line.trim().is_empty()).map(String::from).collect();
    // A form feed parts two pages. Some programs end the last with one too.
    let text = text.trim_end_matches(['\n', ' ']);
    Ok(text.strip_suffix('\x0C').unwrap_or(text).split('\x0C').map(|page| PageText::Plain(lines(page))).collect())
}

/// Pairs of characters that are drawn as each other in text that runs from right to left.
const MIRRORED: [char; 10] = ['(', ')', '[', ']', '{', '}', '<', '>', '«', '»'];

/// The letters of each word of a line, both from left to right. A letter is a character with its combining marks.
pub(super) fn words_of(line: &str) -> Vec<Vec<String>> {
    let mut plain = String::new();
    for character in line.nfc() {
        match character {
            // A ligature is found from the ink, however it is spelt.
            'ﬅ' => plain += "ſt",
            'ﬀ'..='ﬆ' => plain.extend(character.nfkc()),
            // A soft hyphen is printed where a line ends.
            '\u{AD}' => plain.extend(line.trim_end().ends_with(character).then_some('-')),
            '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}' => {}
            _ if character.is_whitespace() || character.is_control() => plain.push(' '),
            _ => plain.push(character),
        }
    }
    let bidi = unicode_bidi::ParagraphBidiInfo::new(&plain, None);
    let (mut letters, mut levels): (Vec<String>, _) = (vec![], vec![]);
    for (at, character) in plain.char_indices() {
        match (letters.last_mut(), MIRRORED.iter().position(|&bracket| bracket == character)) {
            (Some(letter), _) if is_combining_mark(character) && letter != " " => {
                letter.push(character);
                continue;
            }
            (_, Some(index)) if bidi.levels[at].is_rtl() => letters.push(MIRRORED[index ^ 1].into()),
            _ => letters.push(character.into()),
        }
        levels.push(bidi.levels[at]);
    }
    let order = unicode_bidi::BidiInfo::reorder_visual(&levels);
    let letters = Vec::from_iter(order.into_iter().map(|index| letters[index].clone()));
    letters.split(|letter| letter == " ").filter(|word| !word.is_empty()).map(Vec::from).collect()
}

/// The text of words that are given from left to right. Reordering a line twice restores it.
pub(super) fn in_reading_order(words: &[String]) -> String {
    Vec::from_iter(words_of(&words.join(" ")).iter().map(|word| word.concat())).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_are_composed_and_ligatures_spelt_out() {
        assert_eq!(
            words_of(" e\u{301}ﬁ\u{A0}q\u{303} a\u{AD}"),
            [vec!["é", "f", "i"], vec!["q\u{303}"], vec!["a", "-"]]
        );
    }

    #[test]
    fn hebrew_comes_in_the_order_of_the_page() {
        assert_eq!(words_of("אב (ג) 12"), [vec!["1", "2"], vec!["(", "ג", ")"], vec!["ב", "א"]]);
    }

    #[test]
    fn a_form_feed_parts_pages_and_may_end_the_last() {
        let counts = |text: &str| Vec::from_iter(parse(text).unwrap().iter().map(PageText::letter_count));
        assert_eq!(counts("<=> a\n\n\x0C\x0Cb\n\x0C\n"), [4, 0, 1]);
        assert_eq!(counts("\x0Cb"), [0, 1]);
    }
}
