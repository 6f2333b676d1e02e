//! Writes the deltas of TrueType glyphs.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Vec2;
use read_fonts::TableProvider;
use write_fonts::dump_table;
use write_fonts::tables::variations::{PackedDeltas, PackedPointNumbers};

use crate::error::Result;
use crate::font::glyf::gvar::PHANTOMS;
use crate::font::metrics::commonest;
use crate::font::tables::store::glyph_deltas;
use crate::font::{Font, Glyphs, woff};
use crate::outline::quadratic::{PointDeltas, Quadratic};
use crate::outline::variable::Region;
use crate::parallel::each_glyph;

const HEADER: usize = 20;
/// The peaks that tuples can give by number.
const MOST_SHARED: usize = 0xFFF;
/// The flag of a glyph whose tuples share a list of points.
const SHARED_POINTS: u16 = 0x8000;
/// The flags of a tuple.
const OWN_PEAK: u16 = 0x8000;
const INTERMEDIATE: u16 = 0x4000;
const PRIVATE_POINTS: u16 = 0x2000;

/// The kinds of run of packed deltas, and the most that one holds.
const BYTES: u8 = 0;
const WORDS: u8 = 0x40;
const ZEROS: u8 = 0x80;
const LONGEST_RUN: usize = 64;

/// The moves of a glyph's points in one region. A renderer infers the missing ones.
type Tuple = Vec<Option<[i16; 2]>>;

/// What each region adds to the advance, the top and the bottom of a glyph, as `HVAR` and `VVAR` have it.
fn phantom_moves(font: &Font, id: usize) -> BTreeMap<Region, [Vec2; PHANTOMS]> {
    let (tables, mut moves) = (&font.tables, BTreeMap::<Region, [Vec2; PHANTOMS]>::new());
    if let Ok(hvar) = tables.hvar() {
        for (region, delta) in glyph_deltas(hvar.item_variation_store(), hvar.advance_width_mapping(), id) {
            moves.entry(region).or_default()[1].x += delta;
        }
    }
    let Ok(vvar) = tables.vvar() else { return moves };
    for (region, delta) in glyph_deltas(vvar.item_variation_store(), vvar.advance_height_mapping(), id) {
        moves.entry(region).or_default()[3].y -= delta;
    }
    for (region, delta) in
        vvar.v_org_mapping().into_iter().flat_map(|map| glyph_deltas(vvar.item_variation_store(), Some(map), id))
    {
        moves.entry(region).or_default()[2..].iter_mut().for_each(|point| point.y += delta);
    }
    moves
}

fn tuples(glyphs: &Glyphs, id: usize) -> Result<BTreeMap<Region, Tuple>> {
    let (quadratic, components) = (glyphs.quadratic(id).unwrap_or_default(), glyphs.varied(id)?.components);
    let (count, short) = (quadratic.points() + components.len(), |v: Vec2| {
        Some([v.x as i16, v.y as i16]).filter(|&delta| delta != [0, 0])
    });
    let mut tuples: BTreeMap<Region, Tuple> =
        quadratic.deltas.into_iter().map(|deltas| (deltas.region, deltas.moves)).collect();
    for (index, (_, shifts)) in components.into_iter().enumerate() {
        for (region, shift) in shifts {
            tuples.entry(region).or_insert_with(|| vec![None; count])[index] = short(shift);
        }
    }
    tuples.values_mut().for_each(|tuple| tuple.resize(count + PHANTOMS, None));
    for (region, moves) in phantom_moves(glyphs.font, id) {
        tuples.entry(region).or_insert_with(|| vec![None; count + PHANTOMS])[count..]
            .copy_from_slice(&moves.map(short));
    }
    for tuple in tuples.values_mut() {
        // Nothing is inferred for a component or a phantom point, so a list that lacks only those may be dense.
        if tuple[..quadratic.contours.iter().map(Vec::len).sum()].iter().all(Option::is_some) {
            tuple.iter_mut().for_each(|delta| _ = delta.get_or_insert([0, 0]));
        }
    }
    tuples.retain(|_, tuple| tuple.iter().flatten().any(|&delta| delta != [0, 0]));
    Ok(tuples)
}

/// Packs one coordinate of a tuple's deltas. The header of a run costs Brotli more than plain zeros do, so only a whole
/// run of zeros is stored as one.
fn pack_for_brotli(mut deltas: &[i16], out: &mut Vec<u8>) {
    let is_byte = |delta: &i16| i8::try_from(*delta).is_ok();
    // Fewer bytes between words would not pay for two more headers.
    let are_bytes = |rest: &[i16]| rest.iter().take(3).all(is_byte);
    while !deltas.is_empty() {
        let most = deltas.len().min(LONGEST_RUN);
        let (kind, end) = if deltas[..most].iter().all(|&delta| delta == 0) {
            (ZEROS, None)
        } else if are_bytes(deltas) {
            (BYTES, (1..most).find(|&k| !is_byte(&deltas[k])))
        } else {
            (WORDS, (1..most).find(|&k| are_bytes(&deltas[k..])))
        };
        let (run, rest) = deltas.split_at(end.unwrap_or(most));
        out.push(kind | (run.len() - 1) as u8);
        match kind {
            BYTES => out.extend(run.iter().map(|&delta| delta as u8)),
            WORDS => out.extend(run.iter().flat_map(|delta| delta.to_be_bytes())),
            _ => {}
        }
        deltas = rest;
    }
}

fn point_numbers(tuple: &Tuple) -> Vec<u8> {
    let given: Vec<u16> =
        (0..=u16::MAX).zip(tuple).filter(|(_, delta)| delta.is_some()).map(|(point, _)| point).collect();
    let numbers = if given.len() == tuple.len() { PackedPointNumbers::All } else { PackedPointNumbers::Some(given) };
    dump_table(&numbers).expect("packed numbers have no offsets that could overflow")
}

/// One glyph's variation data. `write-fonts` would store the missing deltas too where that is shorter, which moves
/// their points.
fn glyph_data(tuples: &BTreeMap<Region, Tuple>, peaks: &[Vec<i16>], is_for_brotli: bool) -> Option<Vec<u8>> {
    if tuples.is_empty() {
        return Some(vec![]);
    }
    let numbers: Vec<Vec<u8>> = tuples.values().map(point_numbers).collect();
    let shared = commonest(numbers.iter())?;
    let (mut headers, mut data) = (vec![], shared.clone());
    for ((region, tuple), numbers) in tuples.iter().zip(&numbers) {
        let (start, number) =
            (data.len(), peaks.binary_search(&peak(region)).ok().filter(|&number| number < MOST_SHARED));
        if numbers != shared {
            data.extend(numbers.iter());
        }
        for axis in 0..2 {
            let deltas = tuple.iter().flatten().map(|delta| delta[axis]);
            if is_for_brotli {
                pack_for_brotli(&Vec::from_iter(deltas), &mut data)
            } else {
                data.extend(dump_table(&PackedDeltas::new(deltas.map(i32::from).collect())).ok()?)
            }
        }
        let is_intermediate =
            region.0.iter().any(|tent| tent.start != tent.peak.min(0) || tent.end != tent.peak.max(0));
        let flags = if is_intermediate { INTERMEDIATE } else { 0 } | if numbers == shared { 0 } else { PRIVATE_POINTS };
        headers
            .extend([u16::try_from(data.len() - start).ok()?, flags | number.map_or(OWN_PEAK, |number| number as u16)]);
        let sides = region.0.iter().map(|tent| tent.start).chain(region.0.iter().map(|tent| tent.end));
        let mut coordinates = vec![];
        if number.is_none() {
            coordinates.extend(peak(region));
        }
        if is_intermediate {
            coordinates.extend(sides);
        }
        let coordinates = coordinates.into_iter();
        headers.extend(coordinates.map(|steps| steps as u16));
    }
    let header = [SHARED_POINTS | tuples.len() as u16, u16::try_from(4 + 2 * headers.len()).ok()?];
    data.resize(data.len().next_multiple_of(2), 0);
    Some(header.into_iter().chain(headers).flat_map(u16::to_be_bytes).chain(data).collect())
}

/// About the bytes that the deltas of some glyphs take in a WOFF2 file.
pub(crate) fn compressed_deltas<'a>(glyphs: impl Iterator<Item = &'a Quadratic>) -> usize {
    let data = |glyph: &Quadratic| {
        let is_moving = |deltas: &&PointDeltas| deltas.moves.iter().flatten().any(|&delta| delta != [0, 0]);
        let tuples = glyph.deltas.iter().filter(is_moving).map(|deltas| (deltas.region.clone(), deltas.moves.clone()));
        glyph_data(&tuples.collect(), &[], true)
    };
    woff::compress(&[&Vec::from_iter(glyphs.filter_map(data).flatten())]).len()
}

fn peak(region: &Region) -> Vec<i16> {
    region.0.iter().map(|tent| tent.peak).collect()
}

pub(crate) fn table(glyphs: &Glyphs, is_for_brotli: bool) -> Result<Vec<u8>> {
    let font = glyphs.font;
    let all = each_glyph(font.len(), |id| tuples(glyphs, id))?;
    let peaks = Vec::from_iter(BTreeSet::from_iter(all.iter().flat_map(BTreeMap::keys).map(peak)));
    let too_large = |id: usize| font.glyph_error(id, "it has more deltas than TrueType allows");
    let data = each_glyph(font.len(), |id| glyph_data(&all[id], &peaks, is_for_brotli).ok_or_else(|| too_large(id)))?;
    let is_long = data.iter().map(Vec::len).sum::<usize>() > 2 * 0xFFFF;
    let (mut offsets, mut end) = (vec![], 0);
    for size in [0].into_iter().chain(data.iter().map(Vec::len)) {
        end += size as u32;
        if is_long { offsets.extend(end.to_be_bytes()) } else { offsets.extend(((end / 2) as u16).to_be_bytes()) }
    }
    let shared: Vec<u8> = peaks.iter().take(MOST_SHARED).flatten().flat_map(|steps| steps.to_be_bytes()).collect();
    let pair = |high: usize, low: usize| high << 16 | low;
    let header = [
        pair(1, 0),
        pair(font.axes.len(), peaks.len().min(MOST_SHARED)),
        HEADER + offsets.len(),
        pair(font.len(), is_long.into()),
        HEADER + offsets.len() + shared.len(),
    ];
    Ok([header.map(|field| (field as u32).to_be_bytes()).concat(), offsets, shared, data.concat()].concat())
}
