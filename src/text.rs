//! Text as people save it, and text from a font as a terminal may see it.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::error::Error;

/// A file is not in the encoding that it should be in.
#[derive(Debug, thiserror::Error)]
#[error("this is not {encoding} text; save the file as UTF-8")]
pub(crate) struct BadEncoding {
    /// The first line that shows it, from 1.
    pub line: usize,
    encoding: &'static str,
}

impl BadEncoding {
    /// The error for a file that belongs to a font.
    pub fn in_file(&self, name: &std::path::Path) -> Error {
        Error::Font(format!("{}: line {}: {self}", name.display(), self.line))
    }
}

/// Decodes a file by its byte order mark, or else in the encoding that its format prescribes. Line ends become `\n`.
pub(crate) fn decode(bytes: &[u8], prescribed: &'static Encoding) -> Result<String, BadEncoding> {
    let (text, encoding, is_malformed) = prescribed.decode(bytes);
    let text = with_plain_line_ends(&text);
    // No text holds a zero, but UTF-16 without its mark reads as UTF-8 that is full of them.
    match text.find(|character| character == '\0' || (is_malformed && character == char::REPLACEMENT_CHARACTER)) {
        Some(at) => Err(BadEncoding { line: text[..at].matches('\n').count() + 1, encoding: encoding.name() }),
        None => Ok(text),
    }
}

/// [`decode`] for TOML, JSON and feature code, which are UTF-8.
pub(crate) fn decode_utf_8(bytes: &[u8]) -> Result<String, BadEncoding> {
    decode(bytes, UTF_8)
}

/// [`decode`] for the formats of X11, PostScript and Windows' raster fonts. They are Latin-1, so any bytes are valid.
pub(crate) fn decode_latin_1(bytes: &[u8]) -> String {
    with_plain_line_ends(&WINDOWS_1252.decode(bytes).0)
}

fn with_plain_line_ends(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

/// XML elements nest this deep at most. The parsers recurse, and have no limit of their own.
pub(crate) const MOST_XML_NESTING: usize = 100;

/// Whether the elements of some XML nest past the limit.
pub(crate) fn nests_too_deep(xml: &str) -> bool {
    let mut depth = 0usize;
    for tag in xml.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!'])) {
        let closed = tag.split('>').next().is_some_and(|inside| inside.ends_with('/'));
        depth = if tag.starts_with('/') { depth.saturating_sub(1) } else { depth + usize::from(!closed) };
        if depth > MOST_XML_NESTING {
            return true;
        }
    }
    false
}

/// `text` with control characters, and the marks that reorder a line, written out as escapes.
pub fn printable(text: &str) -> String {
    let hidden = |c: char| {
        c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
    };
    text.chars().map(|c| if hidden(c) { c.escape_unicode().to_string() } else { c.to_string() }).collect()
}

/// With commas between the thousands.
pub fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

/// A number with its noun, such as `1,200 glyphs`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf_16(text: &str, write: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(write).collect()
    }

    #[test]
    fn a_byte_order_mark_overrules_the_format() {
        let marked = "\u{FEFF}abж\r\n";
        for bytes in [marked.into(), utf_16(marked, u16::to_le_bytes), utf_16(marked, u16::to_be_bytes)] {
            assert_eq!(decode_utf_8(&bytes).unwrap(), "abж\n");
            assert_eq!(decode_latin_1(&bytes), "abж\n");
        }
        assert_eq!(decode_latin_1(b"ab\xE9\r"), "abé\n");
    }

    #[test]
    fn another_encoding_is_refused_with_its_line() {
        assert_eq!(decode_utf_8(b"a\r\nb\r\n\xE6").unwrap_err().line, 3);
        assert_eq!(decode_utf_8(&utf_16("ab", u16::to_le_bytes)).unwrap_err().line, 1);
        assert_eq!(decode_utf_8("\u{FFFD}".as_bytes()).unwrap(), "\u{FFFD}");
    }

    #[test]
    fn escape_sequences_do_not_reach_the_terminal() {
        assert_eq!(printable("a\x1b[2J\u{202E}"), "a\\u{1b}[2J\\u{202e}");
    }
}
