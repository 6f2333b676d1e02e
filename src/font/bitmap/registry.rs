//! X11's character sets.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_874, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;
use read_fonts::ps::agl;

use crate::font::tables::cmap::{decode, private};

/// The pictures that the IBM PC shows for the control codes.
const PC_PICTURES: &str = "\0☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";

pub(super) enum Registry {
    Unicode,
    /// An encoding, and the bits that turn a code into its bytes.
    Bytes(&'static Encoding, u32),
    /// ISO 8859, which leaves 0x80 to 0x9F empty where the Web's encodings fill them.
    Iso(&'static Encoding),
    /// Fonts are often labelled ISO 8859-1 for want of a better name, and hold Windows' characters or any others.
    Latin1,
    /// A code page of DOS.
    IbmPc(&'static TableType),
    JisRoman,
    Unknown,
}

impl Registry {
    /// From a name such as `JISX0208.1983-0`.
    pub fn new(charset: &str) -> Self {
        let charset = charset.to_lowercase();
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| charset.starts_with(prefix));
        let labelled =
            Encoding::for_label(charset.trim_start_matches("microsoft-").trim_start_matches("ibm-").as_bytes());
        let page = charset.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok();
        // Thai has this number on Windows too, where it has no pictures.
        let dos_page = page.filter(|&page| page != 874).and_then(|page| DECODING_TABLE_CP_MAP.get(&page));
        match labelled {
            _ if starts(&["iso10646", "unicode", "iso646", "ascii"]) => Self::Unicode,
            _ if starts(&["utf"]) => Self::Unicode,
            _ if ["iso8859-1", "iso-8859-1", "latin1"].contains(&&*charset) => Self::Latin1,
            _ if let Some(page) = dos_page => Self::IbmPc(page),
            _ if starts(&["jisx0201"]) => Self::JisRoman,
            _ if starts(&["jisx0208", "jisc6226"]) => Self::Bytes(EUC_JP, 0x8080),
            _ if starts(&["jisx0212"]) => Self::Bytes(EUC_JP, 0x8F_8080),
            _ if starts(&["gb2312"]) => Self::Bytes(GBK, 0x8080),
            _ if starts(&["gbk", "gb18030"]) => Self::Bytes(GBK, 0),
            // This one is Johab, which no table here decodes.
            _ if starts(&["ksc5601.1992-3"]) => Self::Unknown,
            _ if starts(&["jisx0213"]) && charset.ends_with("-1") => Self::Bytes(EUC_JP, 0x8080),
            _ if starts(&["ksc5601", "ksx1001"]) => Self::Bytes(EUC_KR, 0x8080),
            _ if starts(&["big5"]) => Self::Bytes(BIG5, 0),
            _ if starts(&["tis620"]) => Self::Iso(WINDOWS_874),
            Some(encoding) if starts(&["iso8859"]) => Self::Iso(encoding),
            Some(encoding) => Self::Bytes(encoding, 0),
            None => {
                Encoding::for_label(charset.replace("iso8859", "iso-8859").as_bytes()).map_or(Self::Unknown, Self::Iso)
            }
        }
    }

    pub fn character(&self, code: u32, name: &str) -> Option<char> {
        let character = match (self, code) {
            (Self::Latin1, 0x80..0xA0) => decode(WINDOWS_1252, code),
            (Self::IbmPc(_), ..0x20) => PC_PICTURES.chars().nth(code as usize),
            (Self::IbmPc(_), 0x7F) => Some('⌂'),
            (Self::IbmPc(page), 0x80..0x100) => page.decode_char_checked(code as u8),
            (Self::Unicode | Self::Latin1 | Self::IbmPc(_), _) | (Self::Iso(_), 0x100..) => char::from_u32(code),
            (Self::Iso(_), 0x80..0xA0) => None,
            (Self::Iso(encoding), _) => decode(encoding, code),
            (Self::Bytes(encoding, bits), _) => decode(encoding, code | bits),
            (Self::JisRoman, 0x5C) => Some('¥'),
            (Self::JisRoman, 0x7E) => Some('‾'),
            (Self::JisRoman, _) => decode(SHIFT_JIS, code),
            (Self::Unknown, _) => agl::name_to_char(name),
        };
        // Old fonts keep pictures at the control codes.
        character.filter(|c| !c.is_control()).or(private(code))
    }

    /// A second character for a code that the national standard and Windows map differently.
    pub fn variant(&self, character: char) -> Option<char> {
        const JAPANESE: [(char, char); 7] =
            [('～', '〜'), ('∥', '‖'), ('－', '−'), ('￠', '¢'), ('￡', '£'), ('￢', '¬'), ('―', '—')];
        const CHINESE: [(char, char); 2] = [('·', '・'), ('—', '―')];
        const KOREAN: [(char, char); 6] =
            [('·', '・'), ('\u{AD}', '‐'), ('―', '—'), ('∥', '‖'), ('∼', '〜'), ('￦', '₩')];
        let pairs: &[(char, char)] = match self {
            Self::Bytes(encoding, _) if [EUC_JP, SHIFT_JIS].contains(encoding) => &JAPANESE,
            Self::Bytes(encoding, _) if *encoding == GBK => &CHINESE,
            Self::Bytes(encoding, _) if *encoding == EUC_KR => &KOREAN,
            _ => &[],
        };
        pairs.iter().find(|&&(windows, _)| windows == character).map(|&(_, standard)| standard)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_registry_reaches_unicode() {
        for (charset, code, wanted) in [
            ("ISO8859-1", 0xE9, 'é'),
            ("ISO8859-1", 0x80, '€'),
            ("ISO8859-1", 0x2502, '│'),
            ("cp437", 0xC9, '╔'),
            ("IBM-CP437", 0xFF, '\u{A0}'),
            ("cp437", 0x1F, '▼'),
            ("cp850", 0x9D, 'Ø'),
            ("ibm852", 0xFD, 'ř'),
            ("CP858", 0xD5, '€'),
            ("cp737", 0x80, 'Α'),
            ("cp866", 0x01, '☺'),
            ("IBM-CP866", 0xA0, 'а'),
            ("ISO8859-2", 0xF8, 'ř'),
            ("ISO8859-16", 0xAA, 'Ș'),
            ("KOI8-R", 0xC1, 'а'),
            ("microsoft-cp1251", 0xE0, 'а'),
            ("JISX0201.1976-0", 0xB1, 'ｱ'),
            ("JISX0208.1983-0", 0x3021, '亜'),
            ("JISX0212.1990-0", 0x3021, '丂'),
            ("GB2312.1980-0", 0x3021, '啊'),
            ("KSC5601.1987-0", 0x3021, '가'),
            ("Big5-0", 0xA440, '一'),
            ("Adobe-FontSpecific", 0x41, '\u{F041}'),
        ] {
            assert_eq!(Registry::new(charset).character(code, "x1"), Some(wanted), "{charset}");
        }
    }
}
