//! The deltas of item variation stores.

use write_fonts::tables::hvar::Hvar;
use write_fonts::tables::mvar::Mvar;
use write_fonts::tables::variations::{ItemVariationData, ItemVariationStore, VariationRegion};
use write_fonts::tables::vvar::Vvar;

use super::factor::{Factor, whole};
use crate::error::{Result, bad_font};
use crate::font::MOST_REGIONS;
use crate::font::tables::Tables;
use crate::font::tables::store::LONG_WORDS;
use crate::outline::variable::{Region, Tent};

/// A row of a store.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct DeltaRow {
    outer: u16,
    inner: u16,
}

pub(super) fn widths(tables: &mut Tables, factor: Factor) -> Result<()> {
    let mut hvar: Hvar = tables.required_editable()?;
    store(&mut hvar.item_variation_store, factor, &[])?;
    tables.compile(b"HVAR", &hvar)
}

pub(super) fn heights(tables: &mut Tables, factor: Factor) -> Result<()> {
    let mut vvar: Vvar = tables.required_editable()?;
    store(&mut vvar.item_variation_store, factor, &[])?;
    tables.compile(b"VVAR", &vvar)
}

/// The slopes of carets and the sizes of `gasp` are no lengths.
pub(super) fn metrics(tables: &mut Tables, factor: Factor) -> Result<()> {
    let mut mvar: Mvar = tables.required_editable()?;
    let (mut lengths, mut others) = (vec![], vec![]);
    for record in &mvar.value_records {
        let row = DeltaRow { outer: record.delta_set_outer_index, inner: record.delta_set_inner_index };
        match &record.value_tag.to_be_bytes() {
            b"hcrs" | b"hcrn" | b"vcrs" | b"vcrn" | [b'g', b's', b'p', b'0'..=b'9'] => others.push(row),
            _ => lengths.push(row),
        }
    }
    others.dedup();
    if lengths.iter().any(|row| others.contains(row)) {
        return Err(bad_font!("a length in its MVAR table shares its deltas with a slope"));
    }
    mvar.item_variation_store.as_mut().into_iter().try_for_each(|variations| store(variations, factor, &others))?;
    tables.compile(b"MVAR", &mvar)
}

fn region(stored: &VariationRegion) -> Region {
    let tents = stored.region_axes.iter().map(|axis| Tent {
        start: axis.start_coord.to_bits(),
        peak: axis.peak_coord.to_bits(),
        end: axis.end_coord.to_bits(),
    });
    Region(tents.collect())
}

/// Scales every row but the `kept` ones.
pub(super) fn store(store: &mut ItemVariationStore, factor: Factor, kept: &[DeltaRow]) -> Result<()> {
    let malformed = || bad_font!("a store of its variations is malformed");
    let all = Vec::from_iter(store.variation_region_list.variation_regions.iter().map(region));
    for (outer, data) in (0..=u16::MAX).zip(&mut store.item_variation_data) {
        let Some(data) = data.as_mut().filter(|data| !data.region_indexes.is_empty()) else { continue };
        let regions: Option<Vec<&Region>> =
            data.region_indexes.iter().map(|&index| all.get(usize::from(index))).collect();
        let scaler = RowScaler::new(&regions.filter(|regions| regions.len() <= MOST_REGIONS).ok_or_else(malformed)?);
        let mut rows = unpack(data).ok_or_else(malformed)?;
        for (inner, row) in (0..=u16::MAX).zip(&mut rows) {
            if !kept.contains(&DeltaRow { outer, inner }) {
                scaler.scale(row, factor);
            }
        }
        pack(&rows, data);
    }
    Ok(())
}

/// Scales the deltas of one length. Each makes up for the rounding of those that reach its peak, so that errors do not
/// add up at a master.
struct RowScaler {
    /// The columns, from the regions on the fewest axes to those on the most.
    order: Vec<usize>,
    /// For each column, the share of every column's delta that applies at its peak.
    shares: Vec<Vec<f64>>,
}

impl RowScaler {
    fn new(regions: &[&Region]) -> Self {
        let mut order = Vec::from_iter(0..regions.len());
        order.sort_by_key(|&column| regions[column].0.iter().filter(|tent| tent.is_active()).count());
        let shares_at = |peak: Vec<f64>| regions.iter().map(|region| region.scalar(&peak)).collect();
        Self { order, shares: regions.iter().map(|region| shares_at(region.peak())).collect() }
    }

    fn scale(&self, row: &mut [i32], factor: Factor) {
        let mut errors = vec![0.0; row.len()];
        for &column in &self.order {
            if row[column] != 0 {
                let exact = f64::from(row[column]) * factor.0;
                let carried: f64 = errors.iter().zip(&self.shares[column]).map(|(error, share)| error * share).sum();
                row[column] = whole(exact - carried);
                errors[column] = f64::from(row[column]) - exact;
            }
        }
    }
}

/// The bytes of a delta in each column. The wide columns come first.
fn widths_in_bytes(data: &ItemVariationData) -> Vec<usize> {
    let narrow = if data.word_delta_count & LONG_WORDS == 0 { 1 } else { 2 };
    let wide_columns = usize::from(data.word_delta_count & !LONG_WORDS);
    (0..data.region_indexes.len()).map(|column| if column < wide_columns { 2 * narrow } else { narrow }).collect()
}

fn unpack(data: &ItemVariationData) -> Option<Vec<Vec<i32>>> {
    let (widths, mut bytes) = (widths_in_bytes(data), &data.delta_sets[..]);
    let mut delta = |&width: &usize| {
        let (&first, rest) = bytes.split_off(..width)?.split_first()?;
        Some(rest.iter().fold(i32::from(first as i8), |high, &low| high << 8 | i32::from(low)))
    };
    (0..data.item_count).map(|_| widths.iter().map(&mut delta).collect()).collect()
}

fn pack(rows: &[Vec<i32>], data: &mut ItemVariationData) {
    let needs_long_words = rows.iter().flatten().any(|&delta| i16::try_from(delta).is_err());
    let is_wide =
        |&delta: &i32| if needs_long_words { i16::try_from(delta).is_err() } else { i8::try_from(delta).is_err() };
    let wide_columns = rows.iter().filter_map(|row| row.iter().rposition(is_wide)).max().map_or(0, |last| last + 1);
    data.word_delta_count = wide_columns as u16 | if needs_long_words { LONG_WORDS } else { 0 };
    let widths = widths_in_bytes(data);
    data.delta_sets.clear();
    for (delta, width) in rows.iter().flat_map(|row| row.iter().zip(&widths)) {
        data.delta_sets.extend(&delta.to_be_bytes()[4 - width..]);
    }
}
