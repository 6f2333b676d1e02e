//! Item variation stores, and the metrics tables that are made of them.

use read_fonts::tables::variations::{DeltaSetIndex, ItemVariationStore};
use read_fonts::{ReadError, TableProvider};
use write_fonts::tables::hvar::Hvar;
use write_fonts::tables::variations as written;
use write_fonts::tables::variations::DeltaSetIndexMap;
use write_fonts::tables::variations::ivs_builder::VariationStoreBuilder;
use write_fonts::tables::vvar::Vvar;
use write_fonts::types::F2Dot14;

use super::Tables;
use crate::error::{Result, bad_font};
use crate::font::Font;
use crate::outline::variable::{Region, Tent};

/// For each glyph, what each region adds to one of its metrics.
type Metric = [Vec<(Region, f64)>];

/// The bit of a subtable's `word_delta_count` which says that deltas take four and two bytes, and not two and one.
pub(crate) const LONG_WORDS: u16 = 0x8000;

/// A normalised location as fonts store it.
pub(crate) fn coordinates(location: &[f64]) -> Vec<read_fonts::types::F2Dot14> {
    location.iter().map(|&at| read_fonts::types::F2Dot14::from_f32(at as f32)).collect()
}

/// The store that has the deltas of GPOS and GDEF.
pub(crate) fn of_layout(tables: &Tables) -> Option<ItemVariationStore<'_>> {
    tables.gdef().ok()?.item_var_store()?.ok()
}

pub(crate) fn regions(store: &ItemVariationStore) -> Option<Vec<Region>> {
    let region = |region: read_fonts::tables::variations::VariationRegion| {
        let tents = region.region_axes().iter().map(|axis| Tent {
            start: axis.start_coord().to_bits(),
            peak: axis.peak_coord().to_bits(),
            end: axis.end_coord().to_bits(),
        });
        Region(tents.collect())
    };
    store.variation_region_list().ok()?.variation_regions().iter().map(|read| read.ok().map(region)).collect()
}

/// What each region adds to one metric of a glyph, by the store and the map of `HVAR` or `VVAR`.
pub(crate) fn glyph_deltas(
    store: Result<ItemVariationStore, ReadError>,
    map: Option<Result<read_fonts::tables::variations::DeltaSetIndexMap, ReadError>>,
    id: usize,
) -> Vec<(Region, f64)> {
    let find = || {
        let store = store.ok()?;
        let index = match map {
            Some(map) => map.ok()?.get(id as u32).ok()?,
            None => DeltaSetIndex { outer: 0, inner: id as u16 },
        };
        let (data, all) = (store.item_variation_data().get(index.outer.into())?.ok()?, regions(&store)?);
        let deltas = data.region_indexes().iter().zip(data.delta_set(index.inner)).filter(|&(_, delta)| delta != 0);
        deltas
            .map(|(region, delta)| Some((all.get(usize::from(region.get()))?.clone(), delta.into())))
            .collect::<Option<_>>()
    };
    find().unwrap_or_default()
}

fn written_region(region: &Region) -> written::VariationRegion {
    let axis = |tent: &Tent| {
        let [start, peak, end] = [tent.start, tent.peak, tent.end].map(F2Dot14::from_bits);
        written::RegionAxisCoordinates::new(start, peak, end)
    };
    written::VariationRegion::new(region.0.iter().map(axis).collect())
}

/// A store that has no deltas, as CFF2 wants it: the regions, and sets of their indices.
pub(crate) fn of_sets(axes: usize, regions: &[Region], sets: &[Vec<u16>]) -> Result<Vec<u8>> {
    let list = written::VariationRegionList::new(axes as u16, regions.iter().map(written_region).collect());
    let data = sets.iter().map(|set| Some(written::ItemVariationData::new(0, 0, set.clone(), vec![])));
    write_fonts::dump_table(&written::ItemVariationStore::new(list, data.collect()))
        .map_err(|cause| bad_font!("its regions cannot be stored: {cause}"))
}

fn of_metrics<const N: usize>(
    font: &Font,
    metrics: [&Metric; N],
) -> (written::ItemVariationStore, [DeltaSetIndexMap; N]) {
    let mut builder = VariationStoreBuilder::new(font.axes.len() as u16);
    let mut add = |deltas: &Vec<(Region, f64)>| {
        builder
            .add_deltas(deltas.iter().map(|(region, delta)| (written_region(region), delta.round() as i32)).collect())
    };
    let keys = metrics.map(|metric| metric.iter().map(&mut add).collect::<Vec<_>>());
    let (store, indices) = builder.build();
    (store, keys.map(|keys| keys.into_iter().filter_map(|key| indices.get(key)).collect()))
}

pub(crate) fn set_widths(font: &mut Font, advances: &Metric) -> Result<()> {
    let (store, [advances]) = of_metrics(font, [advances]);
    font.tables.compile(b"HVAR", &Hvar::new(store, Some(advances), None, None))
}

pub(crate) fn set_heights(font: &mut Font, advances: &Metric, origins: &Metric) -> Result<()> {
    let (store, [advances, origins]) = of_metrics(font, [advances, origins]);
    font.tables.compile(b"VVAR", &Vvar::new(store, Some(advances), None, None, Some(origins)))
}
