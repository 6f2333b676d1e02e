//! Lays out the CFF2 table.

use std::collections::{BTreeMap, BTreeSet};

use super::dict;
use super::dict::Dict;
use super::operands::{VS_INDEX, integer};
use super::subroutines::subroutinise;
use super::write::index_body;
use crate::error::{Result, past_limit};
use crate::font::Font;
use crate::font::tables::store;
use crate::outline::variable::Region;

/// The major and minor version, and the size of the header.
const HEADER: [u8; 3] = [2, 0, 5];

/// A charstring or a Private DICT, and the regions that its blends have deltas for.
pub(in crate::font) struct Blended {
    pub bytes: Vec<u8>,
    pub regions: Vec<Region>,
}

fn index(out: &mut Vec<u8>, items: &[Vec<u8>]) {
    out.extend((items.len() as u32).to_be_bytes());
    index_body(out, items);
}

/// The variation store, with its length before it.
fn variation_store(font: &Font, sets: &[Vec<Region>]) -> Result<Vec<u8>> {
    let regions = Vec::from_iter(sets.iter().flatten().cloned().collect::<BTreeSet<Region>>());
    let indices =
        |set: &Vec<Region>| set.iter().map(|region| regions.partition_point(|other| other < region) as u16).collect();
    let store = store::of_sets(font.axes.len(), &regions, &sets.iter().map(indices).collect::<Vec<_>>())?;
    let length =
        u16::try_from(store.len()).map_err(|_| past_limit!("its glyphs vary in more ways than CFF2 can hold"))?;
    Ok([&length.to_be_bytes(), &store[..]].concat())
}

pub(in crate::font) fn write(font: &Font, glyphs: Vec<Blended>, private: Blended) -> Result<Vec<u8>> {
    let mut uses = BTreeMap::<&[Region], usize>::new();
    glyphs
        .iter()
        .filter(|glyph| !glyph.regions.is_empty())
        .for_each(|glyph| *uses.entry(&glyph.regions).or_default() += 1);
    // The first set needs no operator. It is that of the Private DICT, or else the commonest.
    uses.extend((!private.regions.is_empty()).then_some((&private.regions[..], usize::MAX)));
    let mut sets: Vec<Vec<Region>> = uses.keys().map(|set| set.to_vec()).collect();
    sets.sort_by_key(|set| std::cmp::Reverse(uses[&set[..]]));
    let store = if sets.is_empty() { vec![] } else { variation_store(font, &sets)? };
    let program = |glyph: Blended| {
        let mut bytes = vec![];
        if let Some(set @ 1..) = sets.iter().position(|set| *set == glyph.regions) {
            integer(&mut bytes, set as i16);
            bytes.push(VS_INDEX);
        }
        [bytes, glyph.bytes].concat()
    };
    let programs = subroutinise(glyphs.into_iter().map(program).collect()).without_ends().with_real_masks();
    let [global, local] = &programs.subroutines;
    let mut private = Dict(private.bytes);
    if !local.is_empty() {
        private.offsets(dict::SUBRS, &[private.0.len() + 6]);
    }

    // Offsets have a fixed size, so a first pass with zeros finds where everything lies.
    let [mut store_at, mut glyphs_at, mut array_at, mut private_at] = [0; 4];
    let mut out = vec![];
    for _ in 0..2 {
        let (mut top, mut font_dict) = (Dict::default(), Dict::default());
        top.font_matrix(font.units_per_em);
        top.offsets(dict::CHARSTRINGS, &[glyphs_at]);
        top.offsets(dict::FD_ARRAY, &[array_at]);
        if !store.is_empty() {
            top.offsets(dict::VARIATION_STORE, &[store_at]);
        }
        font_dict.offsets(dict::PRIVATE, &[private.0.len(), private_at]);
        out = [&HEADER[..], &(top.0.len() as u16).to_be_bytes(), &top.0].concat();
        index(&mut out, global);
        store_at = out.len();
        out.extend(&store);
        glyphs_at = out.len();
        index(&mut out, &programs.glyphs);
        array_at = out.len();
        index(&mut out, &[font_dict.0]);
        private_at = out.len();
        out.extend(&private.0);
        if !local.is_empty() {
            index(&mut out, local);
        }
    }
    Ok(out)
}
