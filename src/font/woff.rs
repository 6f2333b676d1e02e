//! WOFF and WOFF2.

use std::io::{Read, Write};

use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};
use read_fonts::FontRef;

use super::limits::{MOST_BYTES, too_large};
use crate::error::{Result, bad_font};

pub(super) fn decode(data: &[u8]) -> Result<Vec<u8>> {
    let field =
        |at: usize| data.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u32::from_be_bytes(bytes) as usize);
    if field(8) > data.len() {
        return Err(bad_font!("the file is cut short"));
    }
    let is_first = data.starts_with(b"wOFF");
    let tables = (0..field(12) >> 16).filter(|_| is_first).map(|table| field(56 + 20 * table) as u64);
    if field(16) > MOST_BYTES || tables.sum::<u64>() > MOST_BYTES as u64 {
        return Err(too_large());
    }
    let mut inflate = |packed: &[u8], size: usize| {
        let mut plain = vec![];
        ZlibDecoder::new(packed).take(size as u64).read_to_end(&mut plain)?;
        Ok(plain)
    };
    match is_first {
        true => {
            wuff::decompress_woff1_with_custom_z(data, &mut inflate).map_err(|_| bad_font!("its WOFF data is damaged"))
        }
        false => wuff::decompress_woff2(data)
            .map_err(|_| bad_font!("its WOFF2 data is damaged, or expands past 128 MB or 100 times its size")),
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
        .map(|own| WoffTable { tag: own.tag().to_be_bytes(), checksum: own.checksum(), data: data(own.tag()) })
        .collect())
}

fn pad(out: &mut Vec<u8>) {
    out.resize(out.len().next_multiple_of(4), 0);
}

/// The header, which ends with a version and the offsets of absent metadata.
fn header(magic: &[u8; 4], sfnt: &[u8], length: usize, tables: usize, packed: Option<usize>) -> Vec<u8> {
    let fields = [length, tables << 16, sfnt.len()].into_iter().chain(packed).chain([1 << 16, 0, 0, 0, 0, 0]);
    magic.iter().chain(&sfnt[..4]).copied().chain(fields.flat_map(|field| (field as u32).to_be_bytes())).collect()
}

pub(super) fn encode(sfnt: &[u8]) -> Result<Vec<u8>> {
    let (tables, mut directory, mut body) = (tables(sfnt)?, vec![], vec![]);
    let start = 44 + 20 * tables.len();
    for &WoffTable { tag, checksum, data } in &tables {
        let mut encoder = ZlibEncoder::new(vec![], Compression::best());
        let packed = encoder.write_all(data).and_then(|()| encoder.finish()).map_err(|cause| bad_font!("{cause}"))?;
        let stored = if packed.len() < data.len() { &packed } else { data };
        directory.extend(tag);
        directory.extend(
            [start + body.len(), stored.len(), data.len(), checksum as usize]
                .map(|v| (v as u32).to_be_bytes())
                .concat(),
        );
        body.extend(stored);
        pad(&mut body);
    }
    Ok([header(b"wOFF", sfnt, start + body.len(), tables.len(), None), directory, body].concat())
}

/// Brotli at its best quality, or for more than 4 MB at the next, which is three times as fast.
pub(crate) fn compress(data: &[u8]) -> Vec<u8> {
    let quality = if data.len() > 4 << 20 { 10 } else { 11 };
    let mode = brotli::enc::backward_references::BrotliEncoderMode::BROTLI_MODE_FONT;
    let parameters = brotli::enc::BrotliEncoderParams { quality, lgwin: 22, mode, ..Default::default() };
    let mut packed = vec![];
    brotli::BrotliCompress(&mut &*data, &mut packed, &parameters).expect("memory can be read and written");
    packed
}

/// The tags of WOFF2's first table numbers.
const KNOWN: [&[u8; 4]; 8] = [b"cmap", b"head", b"hhea", b"hmtx", b"maxp", b"name", b"OS/2", b"post"];

pub(crate) fn encode2(sfnt: &[u8]) -> Result<Vec<u8>> {
    if !sfnt.starts_with(b"OTTO") {
        let quality = if sfnt.len() > 4 << 20 { 10 } else { 11 };
        let options =
            ttf2woff2::EncodeOptions { quality: quality.into(), transform_glyf_loca: true, ..Default::default() };
        return ttf2woff2::encode_with_options(sfnt, options)
            .map_err(|cause| bad_font!("it cannot be written as WOFF2: {cause}"));
    }
    // A font with CFF outlines needs none of WOFF2's transforms.
    let (tables, mut rest) = (tables(sfnt)?, vec![]);
    for WoffTable { tag, data, .. } in &tables {
        match KNOWN.iter().position(|&known| known == tag) {
            Some(number) => rest.push(number as u8),
            None => rest.extend([63].iter().chain(tag)),
        }
        let digits = (0..5).rev().filter(|&place| place == 0 || data.len() >> (7 * place) != 0);
        rest.extend(digits.map(|place| (data.len() >> (7 * place)) as u8 & 127 | u8::from(place > 0) << 7));
    }
    let packed = compress(&tables.iter().map(|table| table.data).collect::<Vec<_>>().concat());
    rest.extend(&packed);
    pad(&mut rest);
    Ok([header(b"wOF2", sfnt, 48 + rest.len(), tables.len(), Some(packed.len())), rest].concat())
}

/// The size that a single TrueType, OpenType or WOFF font has as WOFF2, with its outlines as they are.
pub(crate) fn size_as_woff2(file: &[u8]) -> Option<usize> {
    match file.first_chunk()? {
        b"wOF2" => Some(file.len()),
        b"wOFF" => size_as_woff2(&decode(file).ok().filter(|sfnt| !sfnt.starts_with(b"wOF"))?),
        b"OTTO" | b"\0\x01\0\0" | b"true" => encode2(file).ok().map(|woff2| woff2.len()),
        _ => None,
    }
}
