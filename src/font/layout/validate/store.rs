//! The flaws of an item variation store.

use read_fonts::ReadError;
use read_fonts::tables::variations::ItemVariationStore;

use super::{Checked, Validator, require, whole};
use crate::font::tables::store::LONG_WORDS;

impl Validator {
    /// Browsers skip the store of a font that has no axes.
    pub(super) fn store(&self, store: Option<Result<ItemVariationStore, ReadError>>) -> Checked {
        if self.axes == 0 {
            return Ok(());
        }
        let Some(store) = store.map(whole).transpose()? else { return Ok(()) };
        let list = whole(store.variation_region_list())?;
        self.count(usize::from(list.region_count()) * usize::from(list.axis_count()))?;
        require(list.region_count() == 0 || list.axis_count() == self.axes, "has regions for other axes than fvar's")?;
        for region in list.variation_regions().iter() {
            for axis in region?.region_axes() {
                let [start, peak, end] =
                    [axis.start_coord(), axis.peak_coord(), axis.end_coord()].map(|at| at.to_f32());
                let is_on_one_side = peak == 0.0 || start * end >= 0.0;
                require(
                    [-1.0, start, peak, end, 1.0].is_sorted() && is_on_one_side,
                    "has a region that is out of order",
                )?;
            }
        }
        self.each(store.item_variation_data().iter().flatten(), |validator, deltas| {
            let regions = deltas.region_indexes();
            validator.count(regions.len())?;
            let has_columns = usize::from(deltas.word_delta_count() & !LONG_WORDS) <= regions.len();
            let has_regions = regions.iter().all(|region| region.get() < list.region_count());
            require(has_columns && has_regions, "has deltas for a region that does not exist")
        })
    }
}
