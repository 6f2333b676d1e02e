//! Where each key of `fontinfo.plist` lies in the OpenType tables. One list serves both directions.

use FieldHome::*;
use plist::Value;

use crate::font::info::id;
use crate::font::tables::Tables;
use crate::font::tables::fields::{head, hhea, os2, post};
use crate::font::tables::name::{Key, NameTable};

#[derive(Clone, Copy)]
pub(super) enum FieldHome {
    /// An entry of the `name` table.
    Name(u16),
    /// Each of the others has a table and an offset.
    Signed(&'static [u8; 4], usize),
    Unsigned(&'static [u8; 4], usize),
    /// A list of the bits that are set in a 16-bit field. A UFO may give only those of the mask.
    Flags(&'static [u8; 4], usize, u16),
    /// A list of the bits that are set across a number of 32-bit fields.
    Bits(&'static [u8; 4], usize, usize),
    /// A list of so many bytes.
    Bytes(&'static [u8; 4], usize, usize),
    Tag(&'static [u8; 4], usize),
    Date(&'static [u8; 4], usize),
}

const OS2: &[u8; 4] = b"OS/2";

pub(super) const FIELDS: [(&str, FieldHome); 60] = [
    ("copyright", Name(id::COPYRIGHT)),
    ("styleMapFamilyName", Name(id::FAMILY)),
    ("trademark", Name(id::TRADEMARK)),
    ("postscriptFullName", Name(id::FULL)),
    ("openTypeNameUniqueID", Name(id::UNIQUE)),
    ("openTypeNameVersion", Name(id::VERSION)),
    ("openTypeNameManufacturer", Name(id::MANUFACTURER)),
    ("openTypeNameDesigner", Name(9)),
    ("openTypeNameDescription", Name(10)),
    ("openTypeNameManufacturerURL", Name(11)),
    ("openTypeNameDesignerURL", Name(12)),
    ("openTypeNameLicense", Name(id::LICENCE)),
    ("openTypeNameLicenseURL", Name(14)),
    ("openTypeNameCompatibleFullName", Name(id::COMPATIBLE_FULL)),
    ("openTypeNameSampleText", Name(19)),
    ("openTypeNameWWSFamilyName", Name(id::WWS_FAMILY)),
    ("openTypeNameWWSSubfamilyName", Name(id::WWS_STYLE)),
    ("openTypeHeadCreated", Date(b"head", head::CREATED)),
    ("openTypeHeadFlags", Flags(b"head", head::FLAGS, 0x7FFF)),
    ("openTypeHeadLowestRecPPEM", Unsigned(b"head", head::LOWEST_REC_PPEM)),
    ("openTypeHheaAscender", Signed(b"hhea", hhea::ASCENDER)),
    ("openTypeHheaDescender", Signed(b"hhea", hhea::DESCENDER)),
    ("openTypeHheaLineGap", Signed(b"hhea", hhea::LINE_GAP)),
    ("openTypeHheaCaretSlopeRise", Signed(b"hhea", hhea::CARET_SLOPE_RISE)),
    ("openTypeHheaCaretSlopeRun", Signed(b"hhea", hhea::CARET_SLOPE_RUN)),
    ("openTypeHheaCaretOffset", Signed(b"hhea", hhea::CARET_OFFSET)),
    ("openTypeVheaVertTypoAscender", Signed(b"vhea", hhea::ASCENDER)),
    ("openTypeVheaVertTypoDescender", Signed(b"vhea", hhea::DESCENDER)),
    ("openTypeVheaVertTypoLineGap", Signed(b"vhea", hhea::LINE_GAP)),
    ("openTypeVheaCaretSlopeRise", Signed(b"vhea", hhea::CARET_SLOPE_RISE)),
    ("openTypeVheaCaretSlopeRun", Signed(b"vhea", hhea::CARET_SLOPE_RUN)),
    ("openTypeVheaCaretOffset", Signed(b"vhea", hhea::CARET_OFFSET)),
    ("openTypeOS2WeightClass", Unsigned(OS2, os2::WEIGHT_CLASS)),
    ("openTypeOS2WidthClass", Unsigned(OS2, os2::WIDTH_CLASS)),
    ("openTypeOS2Type", Flags(OS2, os2::FS_TYPE, 0x030E)),
    ("openTypeOS2FamilyClass", Bytes(OS2, os2::FAMILY_CLASS, 2)),
    ("openTypeOS2Panose", Bytes(OS2, os2::PANOSE, 10)),
    ("openTypeOS2UnicodeRanges", Bits(OS2, os2::UNICODE_RANGE, 4)),
    ("openTypeOS2VendorID", Tag(OS2, os2::VENDOR_ID)),
    ("openTypeOS2Selection", Flags(OS2, os2::FS_SELECTION, 0x039E)),
    ("openTypeOS2WinAscent", Unsigned(OS2, os2::WIN_ASCENT)),
    ("openTypeOS2WinDescent", Unsigned(OS2, os2::WIN_DESCENT)),
    ("openTypeOS2CodePageRanges", Bits(OS2, os2::CODE_PAGE_RANGE, 2)),
    ("openTypeOS2SubscriptXSize", Signed(OS2, os2::SUBSCRIPT_X_SIZE)),
    ("openTypeOS2SubscriptYSize", Signed(OS2, os2::SUBSCRIPT_Y_SIZE)),
    ("openTypeOS2SubscriptXOffset", Signed(OS2, os2::SUBSCRIPT_X_OFFSET)),
    ("openTypeOS2SubscriptYOffset", Signed(OS2, os2::SUBSCRIPT_Y_OFFSET)),
    ("openTypeOS2SuperscriptXSize", Signed(OS2, os2::SUPERSCRIPT_X_SIZE)),
    ("openTypeOS2SuperscriptYSize", Signed(OS2, os2::SUPERSCRIPT_Y_SIZE)),
    ("openTypeOS2SuperscriptXOffset", Signed(OS2, os2::SUPERSCRIPT_X_OFFSET)),
    ("openTypeOS2SuperscriptYOffset", Signed(OS2, os2::SUPERSCRIPT_Y_OFFSET)),
    ("openTypeOS2StrikeoutSize", Signed(OS2, os2::STRIKEOUT_SIZE)),
    ("openTypeOS2StrikeoutPosition", Signed(OS2, os2::STRIKEOUT_POSITION)),
    ("openTypeOS2TypoAscender", Signed(OS2, os2::TYPO_ASCENDER)),
    ("openTypeOS2TypoDescender", Signed(OS2, os2::TYPO_DESCENDER)),
    ("openTypeOS2TypoLineGap", Signed(OS2, os2::TYPO_LINE_GAP)),
    ("xHeight", Signed(OS2, os2::X_HEIGHT)),
    ("capHeight", Signed(OS2, os2::CAP_HEIGHT)),
    ("postscriptUnderlinePosition", Signed(b"post", post::UNDERLINE_POSITION)),
    ("postscriptUnderlineThickness", Signed(b"post", post::UNDERLINE_THICKNESS)),
];

/// Seconds from 1904, when a font's time starts, to 1970.
const EPOCH: u64 = 2_082_844_800;

impl FieldHome {
    /// The table, and the bytes in it.
    fn extent(self) -> Option<(&'static [u8; 4], std::ops::Range<usize>)> {
        let (tag, offset, size) = match self {
            Name(_) => return None,
            Signed(tag, offset) | Unsigned(tag, offset) | Flags(tag, offset, _) => (tag, offset, 2),
            Bits(tag, offset, count) => (tag, offset, 4 * count),
            Bytes(tag, offset, count) => (tag, offset, count),
            Tag(tag, offset) => (tag, offset, 4),
            Date(tag, offset) => (tag, offset, 8),
        };
        Some((tag, offset..offset + size))
    }

    /// The value in the tables. A name is in `entries`.
    pub fn get(self, tables: &Tables, entries: &std::collections::BTreeMap<u16, String>) -> Option<Value> {
        if let Name(id) = self {
            return entries.get(&id).map(|text| for_xml(text).into());
        }
        let (tag, extent) = self.extent()?;
        let bytes = tables.get(tag)?.get(extent)?;
        let word = u16::from_be_bytes(*bytes.first_chunk()?);
        let list = |numbers: &mut dyn Iterator<Item = usize>| {
            Value::Array(numbers.map(|number| (number as u64).into()).collect())
        };
        Some(match self {
            Name(_) | Unsigned(..) => word.into(),
            Signed(..) => (word as i16).into(),
            Flags(_, _, mask) => list(&mut (0..16).filter(|bit| (word & mask) >> bit & 1 == 1)),
            Bits(..) => list(&mut (0..8 * bytes.len()).filter(|bit| bytes[(bit / 8) ^ 3] >> (bit % 8) & 1 == 1)),
            Bytes(..) => list(&mut bytes.iter().map(|&byte| byte.into())),
            Tag(..) => for_xml(String::from_utf8_lossy(bytes).trim_end()).into(),
            Date(..) => {
                let seconds = u64::from_be_bytes(bytes.try_into().ok()?)
                    .checked_sub(EPOCH)
                    .filter(|&seconds| seconds < 1 << 36)?;
                let date = plist::Date::from(std::time::UNIX_EPOCH + std::time::Duration::from_secs(seconds));
                date.to_xml_format().replace('-', "/").replace('T', " ").replace('Z', "").into()
            }
        })
    }

    /// Puts a value into the tables, unless it does not fit there.
    pub fn set(self, value: &Value, tables: &mut Tables) -> Option<()> {
        if let Name(id) = self {
            let mut names = NameTable::of(tables);
            let encoding = names.records.keys().next().map_or(1, |key| key.encoding);
            if !value.as_string()?.is_empty() {
                names.set(Key { encoding, ..Key::english(id) }, value.as_string()?);
            }
            return names.store(tables).ok();
        }
        let (tag, extent) = self.extent()?;
        let list = || {
            value
                .as_array()?
                .iter()
                .map(|number| u8::try_from(number.as_signed_integer()?).ok())
                .collect::<Option<Vec<u8>>>()
        };
        let bytes: Vec<u8> = match self {
            Signed(..) => i16::try_from(number(value)?.round() as i64).ok()?.to_be_bytes().into(),
            Name(_) | Unsigned(..) => u16::try_from(number(value)?.round() as i64).ok()?.to_be_bytes().into(),
            Flags(_, offset, mask) => {
                let given =
                    list()?.into_iter().try_fold(0u16, |bits, bit| Some(bits | 1u16.checked_shl(bit.into())?))?;
                (tables.field(tag, offset)? as u16 & !mask | given & mask).to_be_bytes().into()
            }
            Bits(..) => {
                let mut bytes = vec![0; extent.len()];
                for bit in list()? {
                    *bytes.get_mut(usize::from(bit / 8) ^ 3)? |= 1 << (bit % 8);
                }
                bytes
            }
            Bytes(..) => list()?,
            Tag(..) => format!("{:4}", value.as_string()?).into(),
            Date(..) => {
                let date =
                    plist::Date::from_xml_format(&(value.as_string()?.replace('/', "-").replace(' ', "T") + "Z"))
                        .ok()?;
                (std::time::SystemTime::from(date).duration_since(std::time::UNIX_EPOCH).ok()?.as_secs() + EPOCH)
                    .to_be_bytes()
                    .into()
            }
        };
        (bytes.len() == extent.len() && tables.overwrite(tag, extent.start, &bytes)).then_some(())
    }
}

pub(super) fn number(value: &Value) -> Option<f64> {
    value.as_real().or(value.as_signed_integer().map(|integer| integer as f64)).or(value.as_boolean().map(f64::from))
}

/// Text without the characters that XML forbids.
pub(super) fn for_xml(text: &str) -> String {
    text.chars()
        .filter(|&c| (!c.is_control() || c == '\n' || c == '\t') && !matches!(c, '\u{FFFE}' | '\u{FFFF}'))
        .collect()
}
