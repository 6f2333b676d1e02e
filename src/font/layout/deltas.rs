//! Gives the lengths of a variable font's layout their values at one location.

use read_fonts::tables::variations::{DeltaSetIndex, ItemVariationStore};
use read_fonts::types::F2Dot14;
use write_fonts::tables::gdef::CaretValue;
use write_fonts::tables::gpos::{AnchorTable, ValueFormat, ValueRecord};
use write_fonts::tables::layout::DeviceOrVariationIndex;

use crate::font::tables::{Tables, store};

/// The variation store of GDEF, and a location. Each method gives `None` if a delta is not in the store.
pub(in crate::font) struct StoreAt<'a> {
    store: Option<ItemVariationStore<'a>>,
    coordinates: &'a [F2Dot14],
}

impl<'a> StoreAt<'a> {
    pub fn new(tables: &'a Tables, coordinates: &'a [F2Dot14]) -> Self {
        Self { store: store::of_layout(tables), coordinates }
    }

    fn add(&self, value: i16, device: Option<&DeviceOrVariationIndex>) -> Option<i16> {
        let Some(DeviceOrVariationIndex::VariationIndex(index)) = device else { return Some(value) };
        let index = DeltaSetIndex { outer: index.delta_set_outer_index, inner: index.delta_set_inner_index };
        let delta = self.store.as_ref()?.compute_delta(index, self.coordinates)?;
        Some(value.saturating_add(delta.to_f64().round() as i16))
    }

    pub fn fix_value(&self, record: &mut ValueRecord) -> Option<()> {
        // Each field that had a device stays, so that the records of a subtable keep one format.
        let bits = record.format().bits();
        let fields = [
            (&mut record.x_placement, &mut record.x_placement_device),
            (&mut record.y_placement, &mut record.y_placement_device),
            (&mut record.x_advance, &mut record.x_advance_device),
            (&mut record.y_advance, &mut record.y_advance_device),
        ];
        for (index, (value, device)) in fields.into_iter().enumerate() {
            if bits & 0x11 << index != 0 {
                *value = Some(self.add(value.unwrap_or(0), device.as_ref())?);
            }
            device.clear();
        }
        record.set_explicit_value_format(ValueFormat::from_bits_truncate((bits | bits >> 4) & 15));
        Some(())
    }

    pub fn fix_anchor(&self, anchor: &mut AnchorTable) -> Option<()> {
        if let AnchorTable::Format3(varying) = anchor {
            let x = self.add(varying.x_coordinate, varying.x_device.as_ref())?;
            let y = self.add(varying.y_coordinate, varying.y_device.as_ref())?;
            *anchor = AnchorTable::format_1(x, y);
        }
        Some(())
    }

    pub fn fix_caret(&self, caret: &mut CaretValue) -> Option<()> {
        if let CaretValue::Format3(varying) = caret {
            *caret = CaretValue::format_1(self.add(varying.coordinate, Some(&varying.device))?);
        }
        Some(())
    }
}
