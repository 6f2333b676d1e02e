//! Where each key of `fontinfo.plist` lies in the OpenType tables. One list serves both directions.

use FieldHome::*;
use plist::Value;

use crate::font::info::id;
use crate::font::tables::Tables;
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
    /// The same across so many 32-bit fields.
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
    ("openTypeHeadCreated", Date(b"head", 20)),
    ("openTypeHeadFlags", Flags(b"head", 16, 0x7FFF)),
    ("openTypeHeadLowestRecPPEM", Unsigned(b"head", 46)),
    ("openTypeHheaAscender", Signed(b"hhea", 4)),
    ("openTypeHheaDescender", Signed(b"hhea", 6)),
    ("openTypeHheaLineGap", Signed(b"hhea", 8)),
    ("openTypeHheaCaretSlopeRise", Signed(b"hhea", 18)),
    ("openTypeHheaCaretSlopeRun", Signed(b"hhea", 20)),
    ("openTypeHheaCaretOffset", Signed(b"hhea", 22)),
    ("openTypeVheaVertTypoAscender", Signed(b"vhea", 4)),
    ("openTypeVheaVertTypoDescender", Signed(b"vhea", 6)),
    ("openTypeVheaVertTypoLineGap", Signed(b"vhea", 8)),
    ("openTypeVheaCaretSlopeRise", Signed(b"vhea", 18)),
    ("openTypeVheaCaretSlopeRun", Signed(b"vhea", 20)),
    ("openTypeVheaCaretOffset", Signed(b"vhea", 22)),
    ("openTypeOS2WeightClass", Unsigned(OS2, 4)),
    ("openTypeOS2WidthClass", Unsigned(OS2, 6)),
    ("openTypeOS2Type", Flags(OS2, 8, 0x030E)),
    ("openTypeOS2FamilyClass", Bytes(OS2, 30, 2)),
    ("openTypeOS2Panose", Bytes(OS2, 32, 10)),
    ("openTypeOS2UnicodeRanges", Bits(OS2, 42, 4)),
    ("openTypeOS2VendorID", Tag(OS2, 58)),
    ("openTypeOS2Selection", Flags(OS2, 62, 0x039E)),
    ("openTypeOS2WinAscent", Unsigned(OS2, 74)),
    ("openTypeOS2WinDescent", Unsigned(OS2, 76)),
    ("openTypeOS2CodePageRanges", Bits(OS2, 78, 2)),
    ("openTypeOS2SubscriptXSize", Signed(OS2, 10)),
    ("openTypeOS2SubscriptYSize", Signed(OS2, 12)),
    ("openTypeOS2SubscriptXOffset", Signed(OS2, 14)),
    ("openTypeOS2SubscriptYOffset", Signed(OS2, 16)),
    ("openTypeOS2SuperscriptXSize", Signed(OS2, 18)),
    ("openTypeOS2SuperscriptYSize", Signed(OS2, 20)),
    ("openTypeOS2SuperscriptXOffset", Signed(OS2, 22)),
    ("openTypeOS2SuperscriptYOffset", Signed(OS2, 24)),
    ("openTypeOS2StrikeoutSize", Signed(OS2, 26)),
    ("openTypeOS2StrikeoutPosition", Signed(OS2, 28)),
    ("openTypeOS2TypoAscender", Signed(OS2, 68)),
    ("openTypeOS2TypoDescender", Signed(OS2, 70)),
    ("openTypeOS2TypoLineGap", Signed(OS2, 72)),
    ("xHeight", Signed(OS2, 86)),
    ("capHeight", Signed(OS2, 88)),
    ("postscriptUnderlinePosition", Signed(b"post", 8)),
    ("postscriptUnderlineThickness", Signed(b"post", 10)),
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
    value.as_real().or(value.as_signed_integer().map(|whole| whole as f64)).or(value.as_boolean().map(f64::from))
}

/// Text without the characters that XML forbids.
pub(super) fn for_xml(text: &str) -> String {
    text.chars()
        .filter(|&c| (!c.is_control() || c == '\n' || c == '\t') && !matches!(c, '\u{FFFE}' | '\u{FFFF}'))
        .collect()
}
