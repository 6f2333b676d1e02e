//! X11's Portable Compiled Format.

use super::{Metrics, Properties};
use crate::error::{Error, Result, bad_font};
use crate::font::Font;

const PROPERTIES: i32 = 1;
const ACCELERATORS: i32 = 2;
const METRICS: i32 = 4;
const BITMAPS: i32 = 8;
const ENCODINGS: i32 = 32;
const NAMES: i32 = 128;
const BDF_ACCELERATORS: i32 = 256;

/// Reads a table in the byte order that its format word gives.
struct PcfTable<'a> {
    data: &'a [u8],
    format: i32,
}

impl<'a> PcfTable<'a> {
    fn find(file: &'a [u8], wanted: i32) -> Option<Self> {
        let mut directory = Self { data: file.get(4..)?, format: 0 };
        for _ in 0..directory.long()? {
            let [kind, _, _, offset] = [(); 4].map(|()| directory.long());
            if kind? == wanted {
                let mut table = Self { data: file.get(usize::try_from(offset?).ok()?..)?, format: 0 };
                table.format = table.long()?;
                return Some(table);
            }
        }
        None
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes: [u8; N] = self.data.split_off(..N)?.try_into().ok()?;
        if self.format & 4 == 0 {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn long(&mut self) -> Option<i32> {
        self.take().map(i32::from_be_bytes)
    }

    fn word(&mut self) -> Option<u16> {
        self.take().map(u16::from_be_bytes)
    }

    /// A count, and that many items.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.long()?).map(|_| item(self)).collect()
    }

    fn text(&self, offset: i32) -> Option<String> {
        let rest = self.data.get(usize::try_from(offset).ok()?..)?;
        Some(crate::text::decode_latin_1(rest[..rest.len().min(4096)].split(|&byte| byte == 0).next()?))
    }
}

fn properties(file: &[u8]) -> Option<Properties> {
    let mut table = PcfTable::find(file, PROPERTIES)?;
    let entries = table.list(|table| Some((table.long()?, table.take::<1>()?, table.long()?)))?;
    table.data.split_off(..(4 - entries.len() % 4) % 4 + 4)?;
    let entry = |&(name, is_text, value): &(i32, [u8; 1], i32)| {
        Some((table.text(name)?, if is_text != [0] { table.text(value)? } else { value.to_string() }))
    };
    let mut properties =
        Properties { values: entries.iter().take(1000).map(entry).collect::<Option<_>>()?, encoding: None };
    if let Some(mut table) = PcfTable::find(file, BDF_ACCELERATORS).or_else(|| PcfTable::find(file, ACCELERATORS)) {
        table.take::<8>()?;
        for key in ["FONT_ASCENT", "FONT_DESCENT"] {
            properties.values.insert(key.into(), table.long()?.to_string());
        }
    }
    properties.complete();
    Some(properties)
}

fn metrics(file: &[u8]) -> Option<Vec<Metrics>> {
    let mut table = PcfTable::find(file, METRICS)?;
    let short = table.format & 0x100 != 0;
    let count = if short { table.word()?.into() } else { table.long()? };
    let read = |_| {
        let [left, right, advance, ascent, descent] = [(); 5].map(|()| {
            if short {
                table.take().map(|[byte]| i32::from(byte) - 128)
            } else {
                table.word().map(|word| i32::from(word as i16))
            }
        });
        if !short {
            table.word()?;
        }
        Some(Metrics {
            advance: advance?,
            left: left?,
            bottom: -descent?,
            width: right? - left?,
            height: ascent? + descent?,
        })
    };
    (0..count).map(read).collect()
}

/// The codes of each glyph, and the default character.
fn codes(file: &[u8], count: usize) -> Option<(Vec<Vec<u32>>, u16)> {
    let (mut table, mut codes) = (PcfTable::find(file, ENCODINGS)?, vec![vec![]; count]);
    let [first_low, last_low, first_high, last_high, default] = [(); 5].map(|()| table.word());
    for high in first_high?..=last_high?.min(255) {
        for low in first_low?..=last_low?.min(255) {
            codes
                .get_mut(usize::from(table.word()?))
                .into_iter()
                .for_each(|codes| codes.push(u32::from(high << 8 | low)));
        }
    }
    Some((codes, default?))
}

fn names(file: &[u8]) -> Option<Vec<String>> {
    let mut table = PcfTable::find(file, NAMES)?;
    let offsets = table.list(PcfTable::long)?;
    table.long()?;
    offsets.into_iter().take(65536).map(|offset| table.text(offset)).collect()
}

pub(in crate::font) fn read(file: &[u8], encoding: Option<&str>) -> Result<Font> {
    let damaged = |part: &str| bad_font!("its {part} are damaged or cut short");
    let mut properties = properties(file).ok_or_else(|| damaged("properties"))?;
    properties.encoding = encoding.map(String::from);
    let metrics = metrics(file).ok_or_else(|| damaged("metrics"))?;
    let (codes, default) = codes(file, metrics.len()).ok_or_else(|| damaged("encodings"))?;
    properties.values.insert("DEFAULT_CHAR".into(), default.to_string());
    let mut table = PcfTable::find(file, BITMAPS).ok_or_else(|| damaged("bitmaps"))?;
    let offsets =
        table.list(PcfTable::long).filter(|offsets| offsets.len() == metrics.len() && table.take::<16>().is_some());
    let (offsets, names) = (offsets.ok_or_else(|| damaged("bitmaps"))?, names(file).unwrap_or_default());
    let (padding, high_bit_first) = (1usize << (table.format & 3), table.format & 8 != 0);
    // Where bit and byte order differ, the bytes of each scan unit are reversed.
    let swap = if high_bit_first == (table.format & 4 != 0) { 0 } else { (1 << (table.format >> 4 & 3)) - 1 };
    let (mut em, mut glyphs) = (properties.em()?, vec![]);
    for (index, ((metrics, offset), codes)) in metrics.into_iter().zip(offsets).zip(codes).enumerate() {
        let name = names.get(index).cloned().unwrap_or_default();
        let fail = |cause: String| Error::Glyph {
            name: if name.is_empty() { index.to_string() } else { name.clone() },
            cause,
        };
        let stride = (metrics.width.max(0) as usize).div_ceil(8).next_multiple_of(padding);
        let bits =
            table.data.get(offset as usize..).filter(|bits| bits.len() >= stride * metrics.height.max(0) as usize);
        let bits = bits.ok_or_else(|| fail("its bitmap is cut short".into()))?;
        let ink = |x: usize, y: usize| {
            bits.get((y * stride + x / 8) ^ swap)
                .is_some_and(|byte| byte >> if high_bit_first { 7 - x % 8 } else { x % 8 } & 1 != 0)
        };
        let mut glyph = em.glyph(metrics, ink).map_err(fail)?;
        glyph.name = name;
        glyphs.push((codes, glyph));
    }
    properties.font(&em, glyphs)
}
