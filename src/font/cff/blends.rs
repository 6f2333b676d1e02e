//! Draws a CFF2 charstring with the deltas of one region alone.
//!
//! At a real location several regions may apply. So the interpreter gets a store of our own, with one axis on which
//! each region has a single step to itself.

use read_fonts::ps::cff::blend::BlendState;
use read_fonts::ps::cff::index::Index;
use read_fonts::ps::cff::{CffFontRef, Subfont};
use read_fonts::ps::charstring;
use read_fonts::ps::charstring::CommandSink;
use read_fonts::tables::variations::ItemVariationStore;
use read_fonts::types::F2Dot14;
use read_fonts::{FontData, FontRead};

use crate::error::{Result, bad_font, past_limit};
use crate::font::tables::store;
use crate::outline::variable::{Region, Tent};

/// The most regions in a table. Each glyph is drawn once for each.
const MOST_REGIONS: usize = 2000;

pub(super) struct Blends {
    pub regions: Vec<Region>,
    store: Vec<u8>,
}

impl Blends {
    pub fn new(real: &ItemVariationStore) -> Result<Self> {
        let malformed = || bad_font!("the variation store of its CFF2 table is malformed");
        let regions = store::regions(real).ok_or_else(malformed)?;
        let data = real.item_variation_data();
        let indices: usize = data.iter().flatten().flatten().map(|set| set.region_indexes().len()).sum();
        if regions.len() > MOST_REGIONS || indices > usize::from(u16::MAX) {
            return Err(past_limit!("its CFF2 table has more than {MOST_REGIONS} regions, or too many sets of them"));
        }
        let sets = data.iter().map(|set| Some(set?.ok()?.region_indexes().iter().map(|index| index.get()).collect()));
        let sets: Vec<Vec<u16>> = sets.collect::<Option<_>>().ok_or_else(malformed)?;
        let steps: Vec<Region> =
            (1..=regions.len() as i16).map(|at| Region([Tent { start: at, peak: at, end: at }].into())).collect();
        Ok(Self { regions, store: store::of_sets(1, &steps, &sets)? })
    }

    pub fn draw(
        &self,
        font: &CffFontRef,
        subfont: &Subfont,
        id: usize,
        region: Option<usize>,
        pen: &mut impl CommandSink,
    ) -> Option<()> {
        let location = [F2Dot14::from_bits(region.map_or(0, |index| index as i16 + 1))];
        let store = ItemVariationStore::read(FontData::new(&self.store)).ok()?;
        let local = match subfont.subrs_offset() as usize {
            0 => Index::default(),
            offset => Index::new(font.data().get(offset..)?, true).ok()?,
        };
        let context = (font.data(), font.charstrings(), font.global_subrs(), &local);
        let blend = BlendState::new(store, &location, subfont.vs_index()).ok();
        charstring::evaluate(&context, blend, font.charstrings().get(id)?, pen).ok().map(drop)
    }
}
