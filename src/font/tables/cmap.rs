//! Character maps: reading every encoding as Unicode, and building one.

use std::collections::BTreeMap;

use encoding_rs::Encoding;
use read_fonts::tables::cmap::{Cmap, CmapSubtable, MapVariant};
use read_fonts::types::GlyphId;
use read_fonts::{FontData, FontRead, TableProvider};

use super::Tables;
use super::name::legacy_encoding;
use crate::error::{Result, bad_font};

/// Glyphs by variation selector and base character.
pub(crate) type Sequences = BTreeMap<u32, BTreeMap<u32, usize>>;

/// Windows reaches the glyphs of a symbol font by their codes plus this.
pub(crate) const SYMBOLS: u32 = 0xF000;
/// A platform and an encoding.
const SYMBOL_ENCODING: (u16, u16) = (3, 0);
/// The Unicode encodings, with those that reach all planes first.
const UNICODE_ENCODINGS: [(u16, u16); 8] = [(3, 10), (0, 6), (0, 4), (3, 1), (0, 3), (0, 2), (0, 1), (0, 0)];
/// No font has more characters or sequences; a damaged one may claim more.
const MOST_CODES: usize = 0x11_0000;

/// The private use character for a code that has no meaning in Unicode.
pub(crate) fn private(code: u32) -> Option<char> {
    char::from_u32(code.saturating_add(if code < 256 { SYMBOLS } else { 0xF_0000 }))
}

/// The character that a code of one or more bytes stands for.
pub(crate) fn decode(encoding: &'static Encoding, code: u32) -> Option<char> {
    let bytes = code.to_be_bytes();
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[(code.leading_zeros() as usize / 8).min(3)..])?;
    if text.chars().count() == 1 { text.chars().next() } else { None }
}

pub(crate) fn is_symbol(characters: &BTreeMap<u32, usize>) -> bool {
    !characters.is_empty() && characters.keys().all(|code| code & !0xFF == SYMBOLS)
}

/// The codes of a subtable of format 2, in which a first byte may lead to a second.
fn mixed_codes(table: &[u8]) -> Vec<(u32, u32)> {
    let word = |at: usize| table.get(at..)?.first_chunk().map(|&bytes| usize::from(u16::from_be_bytes(bytes)));
    let glyph = |code: usize| {
        let key = word(6 + 2 * if code < 256 { code } else { code >> 8 })?;
        let header = 518 + key;
        if (key == 0) != (code < 256) {
            return None;
        }
        let index = (code & 255).checked_sub(word(header)?)?;
        let id =
            word(header + 6 + word(header + 6)? + 2 * index).filter(|&id| id != 0 && Some(index) < word(header + 2))?;
        Some((code as u32, (id + word(header + 4)?) as u32 & 0xFFFF))
    };
    (0..=0xFFFF).filter_map(glyph).collect()
}

impl Tables {
    /// The subtable in the first of these encodings that the font has.
    fn subtable(&self, encodings: &[(u16, u16)]) -> Option<CmapSubtable<'_>> {
        let cmap = self.cmap().ok()?;
        let find = |&encoding: &(u16, u16)| {
            let mut records = cmap.encoding_records().iter();
            records
                .find(|record| (record.platform_id() as u16, record.encoding_id()) == encoding)?
                .subtable(cmap.offset_data())
                .ok()
        };
        encodings.iter().find_map(find)
    }

    /// Whether the font has a subtable that today's systems read.
    pub fn has_unicode(&self) -> bool {
        self.subtable(&UNICODE_ENCODINGS).or(self.subtable(&[SYMBOL_ENCODING])).is_some()
    }

    /// Glyphs by character.
    pub fn characters(&self, glyphs: usize) -> BTreeMap<u32, usize> {
        let Ok(cmap) = self.cmap() else { return BTreeMap::new() };
        let listed = |table: CmapSubtable| -> Vec<(u32, u32)> {
            table.iter().take(MOST_CODES).map(|(code, id)| (code, id.to_u32())).collect()
        };
        let legacy = || -> Option<Vec<(u32, u32)>> {
            let record = cmap.encoding_records().iter().max_by_key(|record| record.platform_id() as u16)?;
            let bytes = self.get(b"cmap")?.get(record.subtable_offset().to_u32() as usize..)?;
            let codes: Vec<(u32, u32)> = if bytes.starts_with(&[0, 2]) {
                mixed_codes(bytes)
            } else {
                listed(record.subtable(cmap.offset_data()).ok()?)
            };
            let encoding = legacy_encoding(record.platform_id() as u16, record.encoding_id());
            let character = |code: u32| encoding.and_then(|encoding| decode(encoding, code)).or(private(code));
            Some(codes.into_iter().filter_map(|(code, id)| Some((character(code)?.into(), id))).collect())
        };
        // Some systems prefer a symbol subtable and others Unicode's, so both count. The later one wins.
        let both = [self.subtable(&[SYMBOL_ENCODING]), self.subtable(&UNICODE_ENCODINGS)];
        let pairs =
            if self.has_unicode() { Some(both.into_iter().flatten().flat_map(listed).collect()) } else { legacy() };
        let pairs = pairs.into_iter().flatten().map(|(code, id): (u32, u32)| (code, id as usize));
        pairs.filter(|&(_, id)| id != 0 && id < glyphs).collect()
    }

    pub(crate) fn sequences(&self, glyphs: usize) -> Sequences {
        let (characters, mut found) = (self.characters(glyphs), Sequences::new());
        let Some((_, table)) = self.cmap().ok().and_then(|cmap| cmap.uvs_subtable()) else { return found };
        for (base, selector, variant) in table.iter().take(MOST_CODES) {
            let id = match variant {
                MapVariant::UseDefault => characters.get(&base).copied(),
                MapVariant::Variant(id) => Some(id.to_u32() as usize).filter(|&id| id < glyphs),
            };
            found.entry(selector).or_default().extend(id.map(|id| (base, id)));
        }
        found
    }

    /// Builds the `cmap`. Characters that are all a symbol font's get that encoding.
    pub fn set_characters(&mut self, characters: &BTreeMap<u32, usize>, sequences: &Sequences) -> Result<()> {
        let pairs = characters.iter().filter_map(|(&code, &id)| Some((char::from_u32(code)?, GlyphId::new(id as u32))));
        let mut pairs: Vec<_> = pairs.filter(|&(character, _)| character != '\u{FFFF}').collect();
        if pairs.is_empty() {
            // A cmap needs one entry to have a subtable.
            pairs.push(('\0', GlyphId::NOTDEF));
        }
        self.compile(
            b"cmap",
            &write_fonts::tables::cmap::Cmap::from_mappings(pairs).map_err(|cause| bad_font!("{cause}"))?,
        )?;
        let plain = self.get(b"cmap").unwrap_or_default();
        let records = Cmap::read(FontData::new(plain)).map_err(|cause| bad_font!("{cause}"))?.encoding_records();
        let start = 4 + 8 * records.len();
        // Each record's platform and encoding, and its offset among the subtables.
        let mut records: Vec<([u16; 2], usize)> = records
            .iter()
            .map(|record| {
                (
                    [record.platform_id() as u16, record.encoding_id()],
                    record.subtable_offset().to_u32() as usize - start,
                )
            })
            .collect();
        let mut subtables = plain[start..].to_vec();
        if is_symbol(characters) {
            records = vec![([0, 3], 0), ([3, 0], 0)];
        } else if !sequences.is_empty() {
            records.push(([0, 5], subtables.len()));
            subtables.extend(sequences_subtable(sequences, characters));
        }
        records.sort_unstable();
        let mut table = [0, records.len() as u16].map(u16::to_be_bytes).concat();
        for &(kind, offset) in &records {
            table.extend(kind.map(u16::to_be_bytes).concat());
            table.extend(((4 + 8 * records.len() + offset) as u32).to_be_bytes());
        }
        self.set(b"cmap", [table, subtables].concat());
        Ok(())
    }
}

/// A subtable of format 14.
fn sequences_subtable(sequences: &Sequences, characters: &BTreeMap<u32, usize>) -> Vec<u8> {
    let start = 10 + 11 * sequences.len();
    let (mut records, mut lists) = (vec![], vec![]);
    for (selector, bases) in sequences {
        records.extend(&selector.to_be_bytes()[1..]);
        for is_default in [true, false] {
            let mappings: Vec<_> =
                bases.iter().filter(|&(base, id)| (characters.get(base) == Some(id)) == is_default).collect();
            records.extend((if mappings.is_empty() { 0 } else { start + lists.len() } as u32).to_be_bytes());
            lists.extend((!mappings.is_empty()).then(|| (mappings.len() as u32).to_be_bytes()).into_iter().flatten());
            for (base, &id) in mappings {
                lists.extend(&base.to_be_bytes()[1..]);
                // A default sequence is a range with no further characters.
                lists.extend(if is_default { vec![0] } else { (id as u16).to_be_bytes().to_vec() });
            }
        }
    }
    let counts = [start + lists.len(), sequences.len()].map(|count| (count as u32).to_be_bytes()).concat();
    [vec![0, 14], counts, records, lists].concat()
}
