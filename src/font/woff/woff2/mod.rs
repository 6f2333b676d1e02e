//! Writes WOFF2.

mod glyf;
mod triplet;

pub(crate) use glyf::INSTRUCTIONS;
use glyf::TransformedGlyf;
use rayon::prelude::*;
pub(crate) use triplet::{PointStep, Triplet};

use crate::error::Result;
use crate::font::tables::Tables;
use crate::font::tables::fields::{head, hhea, woff2};
use crate::font::woff;

/// The tags that WOFF2 gives by number.
const KNOWN: &[u8] = b"cmapheadhheahmtxmaxpnameOS/2postcvt fpgmglyflocaprepCFF VORGEBDTEBLCgasphdmxkernLTSHPCLTVDMXvheavmtx\
    BASEGDEFGPOSGSUBEBSCJSTFMATHCBDTCBLCCOLRCPALSVG sbixacntavarbdatblocbslncvarfdscfeatfmtxfvargvarhstyjustlcarmortmorx\
    opbdproptrakZapfSilfGlatGlocFeatSill";
const UNKNOWN_TAG: u8 = 63;
/// The flag of `hmtx` that says it is transformed. For `glyf` and `loca` that is the default.
const HMTX_TRANSFORM: u8 = 1 << 6;
/// The bit of `head.flags` which says that the font has been through a compression that may change its bytes.
const RECOMPRESSED: i32 = 1 << 11;
/// Decoders refuse a file that expands by more than a hundred times.
const MOST_EXPANSION: usize = 99;
const HEADER: usize = 48;

/// Bytes. For more, a second run of Brotli would take seconds.
const MOST_TO_TRY: usize = 1 << 20;

/// How a WOFF2 file is made.
#[derive(Default)]
pub(crate) struct Packing<'a> {
    /// Whether to leave out the instructions of TrueType glyphs.
    pub omits_instructions: bool,
    /// The left side bearings, if they follow from the outlines.
    pub omits_bearings: bool,
    /// Whether Brotli is run in several ways, for the smallest result.
    pub tries_layouts: bool,
    /// The private block, which browsers ignore.
    pub private: &'a [u8],
}

/// A table as WOFF2 stores it.
pub(crate) struct Woff2Table {
    pub tag: [u8; 4],
    /// Its streams, each with one kind of data.
    pub parts: Vec<Vec<u8>>,
    /// The size that it has again when it is decoded, if it is transformed.
    decoded_size: Option<usize>,
}

/// The tables after WOFF2's transforms, in the order of their tags.
pub(crate) fn transformed(tables: &Tables, packing: &Packing) -> Result<Vec<Woff2Table>> {
    let mut tables = tables.clone();
    let has_outlines = tables.get(b"glyf").is_some_and(|glyf| !glyf.is_empty());
    let glyf = has_outlines.then(|| glyf::transform(&tables, !packing.omits_instructions)).transpose()?;
    let flags = i32::from(tables.field(b"head", head::FLAGS).unwrap_or(0)) | RECOMPRESSED;
    tables.patch(b"head", &[(head::FLAGS, flags)]);
    glyf.iter().for_each(|glyf| tables.patch(b"head", &[(head::INDEX_TO_LOC_FORMAT, glyf.has_long_offsets.into())]));
    let stored = |(tag, data): (&read_fonts::types::Tag, &std::sync::Arc<[u8]>)| {
        let tag = tag.to_be_bytes();
        let changed = match (&tag, &glyf) {
            (b"glyf", Some(glyf)) => Some((glyf.parts.clone(), glyf.glyf_size)),
            (b"loca", Some(glyf)) => Some((vec![], glyf.loca_size)),
            (b"hmtx", Some(glyf)) if packing.omits_bearings => {
                advances_alone(&tables, glyf).map(|table| (vec![table], data.len()))
            }
            _ => None,
        };
        let (tables_changed, decoded_size) = changed.unzip();
        Woff2Table { tag, parts: tables_changed.unwrap_or_else(|| vec![data.to_vec()]), decoded_size }
    };
    Ok(tables.0.iter().map(stored).collect())
}

/// The `hmtx` table without its bearings, if each is the left of its glyph's box.
fn advances_alone(tables: &Tables, glyf: &TransformedGlyf) -> Option<Vec<u8>> {
    let (long, hmtx) = (usize::from(tables.field(b"hhea", hhea::NUMBER_OF_LONG_METRICS)? as u16), tables.get(b"hmtx")?);
    let (pairs, rest) = hmtx.split_at_checked(4 * long)?;
    // fontTools cannot read the result if the last advance is stored twice.
    if let [.., a, b, _, _, c, d, _, _] = pairs
        && (a, b) == (c, d)
    {
        return None;
    }
    let bearings = pairs.chunks(4).map(|pair| &pair[2..]).chain(rest.chunks(2));
    let both_absent = 0b11;
    let advances = pairs.chunks(4).flat_map(|pair| &pair[..2]).copied();
    bearings
        .eq(glyf.lefts.iter().map(|left| left.to_be_bytes()))
        .then(|| [both_absent].into_iter().chain(advances).collect())
}

/// The specification's `UIntBase128`.
fn put_size(out: &mut Vec<u8>, size: usize) {
    let digits = (0..5).rev().filter(|&place| place == 0 || size >> (7 * place) != 0);
    out.extend(digits.map(|place| (size >> (7 * place)) as u8 & 127 | u8::from(place > 0) << 7));
}

pub(crate) fn encode(tables: &Tables, packing: &Packing) -> Result<Vec<u8>> {
    let (stored, mut rest) = (transformed(tables, packing)?, vec![]);
    let mut decoded_size = 12 + 16 * stored.len();
    for Woff2Table { tag, parts, decoded_size: own_size } in &stored {
        let size: usize = parts.iter().map(Vec::len).sum();
        let transform = match (tag, own_size) {
            (b"hmtx", Some(_)) => HMTX_TRANSFORM,
            // This value says that a `glyf` or a `loca` is as it was given.
            (b"glyf" | b"loca", None) => 3 << 6,
            _ => 0,
        };
        match KNOWN.chunks(4).position(|known| known == tag) {
            Some(number) => rest.push(number as u8 | transform),
            None => rest.extend([UNKNOWN_TAG].iter().chain(tag)),
        }
        own_size.iter().chain([&size]).for_each(|&size| put_size(&mut rest, size));
        decoded_size += own_size.unwrap_or(size).next_multiple_of(4);
    }
    let parts = Vec::from_iter(stored.iter().flat_map(|table| &table.parts).map(Vec::as_slice));
    let layouts = if packing.tries_layouts && decoded_size <= MOST_TO_TRY { woff::LAYOUTS.len() } else { 1 };
    let tries: Vec<Vec<u8>> =
        woff::LAYOUTS[..layouts].par_iter().map(|&layout| woff::compress_as(&parts, layout)).collect();
    let packed = tries.into_iter().min_by_key(Vec::len).unwrap_or_default();
    rest.extend(&packed);
    let end = (HEADER + rest.len()).next_multiple_of(4);
    rest.resize(end - HEADER, 0);
    rest.extend(packing.private);
    let expanded = decoded_size.max(parts.iter().map(|part| part.len()).sum());
    // A font that repeats itself very much is padded within its private block.
    let length = (HEADER + rest.len()).next_multiple_of(4).max((expanded / MOST_EXPANSION).next_multiple_of(4));
    rest.resize(length - HEADER, 0);
    let flavour =
        if tables.has(b"CFF ") || tables.has(b"CFF2") { u32::from_be_bytes(*b"OTTO") as usize } else { 1 << 16 };
    let private = if length > end { [end, length - end] } else { [0, 0] };
    let fields =
        [flavour, length, stored.len() << 16, decoded_size, packed.len(), 1 << 16, 0, 0, 0, private[0], private[1]];
    Ok([&b"wOF2"[..], &fields.map(|field| (field as u32).to_be_bytes()).concat(), &rest].concat())
}

pub(crate) fn private_block(file: &[u8]) -> Option<&[u8]> {
    let field = |at: usize| Some(u32::from_be_bytes(*file.get(at..)?.first_chunk()?) as usize);
    file.get(field(woff2::PRIV_OFFSET)?..)?.get(..field(woff2::PRIV_LENGTH)?)
}

/// The size that a single TrueType, OpenType or WOFF font has as WOFF2, with its outlines as they are.
pub(crate) fn size_as_woff2(file: &[u8]) -> Option<usize> {
    match file.first_chunk()? {
        b"wOF2" => Some(file.len()),
        b"wOFF" => size_as_woff2(&woff::decode(file).ok().filter(|sfnt| !sfnt.starts_with(b"wOF"))?),
        b"OTTO" | b"\0\x01\0\0" | b"true" => {
            Some(encode(&Tables::read(file, 0).ok()?, &Packing::default()).ok()?.len())
        }
        _ => None,
    }
}
