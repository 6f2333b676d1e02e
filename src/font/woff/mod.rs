//! Reads WOFF and WOFF2, and writes WOFF.

pub(crate) mod woff2;

use std::io::{Read, Write};

use brotli::CompressorWriter;
use brotli::enc::BrotliEncoderParams;
use brotli::enc::backward_references::BrotliEncoderMode;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use read_fonts::FontRef;

use super::limits::{MOST_BYTES, too_large};
use super::tables::fields::woff;
use crate::error::{Result, bad_font};

pub(crate) fn decode(data: &[u8]) -> Result<Vec<u8>> {
    let field =
        |at: usize| data.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u32::from_be_bytes(bytes) as usize);
    if field(woff::LENGTH) > data.len() {
        return Err(bad_font!("the file is cut short"));
    }
    let is_woff1 = data.starts_with(b"wOFF");
    let table_count = if is_woff1 { field(woff::NUM_TABLES) >> 16 } else { 0 };
    let entries = (0..table_count).map(|table| woff::TABLE_DIRECTORY + woff::DIRECTORY_ENTRY_SIZE * table);
    let tables = entries.map(|entry| field(entry + woff::ORIG_LENGTH) as u64);
    if field(woff::TOTAL_SFNT_SIZE) > MOST_BYTES || tables.sum::<u64>() > MOST_BYTES as u64 {
        return Err(too_large());
    }
    let mut inflate = |packed: &[u8], size: usize| {
        let mut plain = vec![];
        ZlibDecoder::new(packed).take(size as u64).read_to_end(&mut plain)?;
        Ok(plain)
    };
    if is_woff1 {
        wuff::decompress_woff1_with_custom_z(data, &mut inflate).map_err(|_| bad_font!("its WOFF data is damaged"))
    } else {
        wuff::decompress_woff2(data)
            .map_err(|_| bad_font!("its WOFF2 data is damaged, or expands past 128 MB or 100 times its size"))
    }
}

struct WoffTable<'a> {
    tag: [u8; 4],
    checksum: u32,
    data: &'a [u8],
}

/// In the order of the tags.
fn tables(sfnt: &[u8]) -> Result<Vec<WoffTable<'_>>> {
    let font = FontRef::new(sfnt).map_err(|cause| bad_font!("{cause}"))?;
    let data = |tag| font.table_data(tag).map_or(&[][..], |data| data.as_bytes());
    Ok(font
        .table_directory()
        .table_records()
        .iter()
        .map(|record| WoffTable {
            tag: record.tag().to_be_bytes(),
            checksum: record.checksum(),
            data: data(record.tag()),
        })
        .collect())
}

fn pad(out: &mut Vec<u8>) {
    out.resize(out.len().next_multiple_of(4), 0);
}

pub(crate) fn encode(sfnt: &[u8]) -> Result<Vec<u8>> {
    let (tables, mut directory, mut body) = (tables(sfnt)?, vec![], vec![]);
    let start = 44 + 20 * tables.len();
    for &WoffTable { tag, checksum, data } in &tables {
        let mut encoder = ZlibEncoder::new(vec![], Compression::best());
        let packed = encoder.write_all(data).and_then(|()| encoder.finish()).map_err(|cause| bad_font!("{cause}"))?;
        let stored = if packed.len() < data.len() { &packed } else { data };
        directory.extend(tag);
        directory.extend(
            [start + body.len(), stored.len(), data.len(), checksum as usize]
                .map(|value| (value as u32).to_be_bytes())
                .concat(),
        );
        body.extend(stored);
        pad(&mut body);
    }
    // The header ends with a version and the offsets of absent metadata.
    let header = [start + body.len(), tables.len() << 16, sfnt.len(), 1 << 16, 0, 0, 0, 0, 0]
        .map(|field| (field as u32).to_be_bytes());
    Ok([b"wOFF", &sfnt[..4], &header.concat(), &directory, &body].concat())
}

/// How Brotli is run.
#[derive(Clone, Copy)]
pub(crate) struct BrotliLayout {
    mode: BrotliEncoderMode,
    /// Bytes. A part of this size gets codes of its own, which the encoder would otherwise share with its neighbours.
    large_part: usize,
}

/// The first is the better in most fonts: a smaller part seldom earns back the description of its codes. The second
/// wins in about one of three, by up to a hundredth.
pub(crate) const LAYOUTS: [BrotliLayout; 2] = [
    BrotliLayout { mode: BrotliEncoderMode::BROTLI_MODE_FONT, large_part: 30_000 },
    BrotliLayout { mode: BrotliEncoderMode::BROTLI_MODE_GENERIC, large_part: 8_000 },
];

pub(crate) fn compress(parts: &[&[u8]]) -> Vec<u8> {
    compress_as(parts, LAYOUTS[0])
}

/// Brotli at its best quality, or for more than 4 MB at the next, which is three times as fast.
pub(crate) fn compress_as(parts: &[&[u8]], BrotliLayout { mode, large_part }: BrotliLayout) -> Vec<u8> {
    let size: usize = parts.iter().map(|part| part.len()).sum();
    let quality = if size > 4 << 20 { 10 } else { 11 };
    // The encoder's memory grows with its window, which need only hold the data.
    let lgwin = (size.max(1).ilog2() as i32 + 1).clamp(16, 22);
    let parameters = BrotliEncoderParams { quality, lgwin, mode, size_hint: size, ..Default::default() };
    let mut encoder = CompressorWriter::with_params(vec![], 1 << 16, &parameters);
    for (index, part) in parts.iter().enumerate() {
        let is_border = parts.get(index + 1).is_some_and(|next| part.len().max(next.len()) >= large_part);
        let written = encoder.write_all(part).and_then(|()| if is_border { encoder.flush() } else { Ok(()) });
        written.expect("memory can be written");
    }
    encoder.into_inner()
}
