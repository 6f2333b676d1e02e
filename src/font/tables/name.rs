//! The `name` table as its records are stored, so that one in any encoding outlives a change to another.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, MACINTOSH, SHIFT_JIS, UTF_16BE, X_MAC_CYRILLIC};

use super::Tables;
use crate::error::{Result, past_limit};

pub(crate) const MAC: u16 = 1;
pub(crate) const WINDOWS: u16 = 3;
pub(crate) const ENGLISH: u16 = 0x409;

/// The encoding of names and characters on a platform, if that is not Unicode.
pub(crate) fn legacy_encoding(platform: u16, encoding: u16) -> Option<&'static Encoding> {
    match (platform, encoding) {
        (MAC, 0) => Some(MACINTOSH),
        (MAC, 7) => Some(X_MAC_CYRILLIC),
        (MAC, 1) | (WINDOWS, 2) => Some(SHIFT_JIS),
        (MAC, 25) | (WINDOWS, 3) => Some(GBK),
        (MAC, 2) | (WINDOWS, 4) => Some(BIG5),
        (MAC, 3) | (WINDOWS, 5) => Some(EUC_KR),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub platform: u16,
    pub encoding: u16,
    pub language: u16,
    pub id: u16,
}

impl Key {
    pub fn english(id: u16) -> Self {
        Self { platform: WINDOWS, encoding: 1, language: ENGLISH, id }
    }

    pub fn is_english(self) -> bool {
        matches!((self.platform, self.language), (WINDOWS, ENGLISH) | (0 | MAC, 0))
    }

    fn is_unicode(self) -> bool {
        matches!((self.platform, self.encoding), (0 | 2, _) | (WINDOWS, 0 | 1 | 10))
    }

    pub fn decode(self, bytes: &[u8]) -> Option<String> {
        if self.is_unicode() {
            return Some(UTF_16BE.decode_without_bom_handling(bytes).0.replace('\0', ""));
        }
        // Windows pads the single bytes of its old encodings to two.
        let bytes: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
        Some(legacy_encoding(self.platform, self.encoding)?.decode_without_bom_handling(&bytes).0.into())
    }

    fn encode(self, text: &str) -> Option<Vec<u8>> {
        if self.is_unicode() {
            return Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, is_lossy) = legacy_encoding(self.platform, self.encoding)?.encode(text);
        (!is_lossy).then(|| bytes.into())
    }
}

#[derive(Default)]
pub(crate) struct NameTable {
    pub records: std::collections::BTreeMap<Key, Vec<u8>>,
    /// The languages from 0x8000 on.
    language_tags: Vec<Vec<u8>>,
}

impl NameTable {
    pub fn of(tables: &Tables) -> Self {
        let data = tables.get(b"name").unwrap_or_default();
        let word = |at: usize| data.get(at..)?.first_chunk().map(|&bytes| u16::from_be_bytes(bytes));
        let text = |at: usize| {
            Some(data.get(usize::from(word(4)?) + usize::from(word(at + 2)?)..)?.get(..word(at)?.into())?.to_vec())
        };
        let record = |at: usize| {
            Some((
                Key { platform: word(at)?, encoding: word(at + 2)?, language: word(at + 4)?, id: word(at + 6)? },
                text(at + 8)?,
            ))
        };
        // Records may share their texts, so a damaged table could claim gigabytes.
        let count = usize::from(word(2).unwrap_or(0));
        let mut room = 1usize << 22;
        let mut fits = |text: &Vec<u8>| room.checked_sub(text.len()).map(|left| room = left).is_some();
        let records =
            (0..count).filter_map(|index| record(6 + 12 * index)).take_while(|(_, text)| fits(text)).collect();
        let tags = if word(0) == Some(1) { usize::from(word(6 + 12 * count).unwrap_or(0)) } else { 0 };
        Self {
            records,
            language_tags: (0..tags).map_while(|index| text(8 + 12 * count + 4 * index)).take_while(fits).collect(),
        }
    }

    /// Sets a record, and tells whether its encoding could hold the text. If not, the record is removed.
    pub fn set(&mut self, key: Key, text: &str) -> bool {
        self.records.remove(&key);
        key.encode(text).map(|bytes| self.records.insert(key, bytes)).is_some()
    }

    pub fn store(&self, tables: &mut Tables) -> Result<()> {
        let has_tags = !self.language_tags.is_empty();
        let start = 6 + 12 * self.records.len() + if has_tags { 2 + 4 * self.language_tags.len() } else { 0 };
        let mut words = vec![has_tags.into(), self.records.len(), start];
        let (mut storage, mut stored) = (vec![], std::collections::BTreeMap::new());
        let mut place = |text: &Vec<u8>| {
            let offset = *stored.entry(text.clone()).or_insert(storage.len());
            if offset == storage.len() {
                storage.extend(text);
            }
            [text.len(), offset]
        };
        for (key, text) in &self.records {
            words.extend([key.platform, key.encoding, key.language, key.id].map(usize::from));
            words.extend(place(text));
        }
        words.extend(has_tags.then_some(self.language_tags.len()));
        words.extend(self.language_tags.iter().flat_map(place));
        let words: Option<Vec<[u8; 2]>> =
            words.into_iter().map(|word| u16::try_from(word).ok().map(u16::to_be_bytes)).collect();
        let words = words.ok_or_else(|| past_limit!("its names are past the limit of 64 kB that a name table has"))?;
        tables.set(b"name", [words.concat(), storage].concat());
        Ok(())
    }
}
