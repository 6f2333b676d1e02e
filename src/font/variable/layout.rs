//! Fixes GPOS, GSUB and GDEF at one location.

use read_fonts::TableProvider;
use read_fonts::tables::variations::{DeltaSetIndex, ItemVariationStore};
use read_fonts::types::F2Dot14;
use write_fonts::tables::gdef::{CaretValue, Gdef};
use write_fonts::tables::gpos::{
    AnchorTable, ExtensionSubtable, Gpos, PairPos, PositionLookup, SinglePos, ValueFormat, ValueRecord,
};
use write_fonts::tables::gsub::Gsub;
use write_fonts::tables::layout::{Condition, DeviceOrVariationIndex, FeatureList, FeatureVariations};

use crate::error::{Result, bad_font};
use crate::font::Font;
use crate::font::layout::anchors::Anchored;

struct StoreAt<'a> {
    store: Option<ItemVariationStore<'a>>,
    coords: &'a [F2Dot14],
}

/// Gives a subtable its values at the location, or `None` if it cannot.
trait Vary {
    fn vary(&mut self, deltas: &StoreAt) -> Option<()>;
}

impl StoreAt<'_> {
    fn add(&self, value: i16, device: Option<&DeviceOrVariationIndex>) -> Option<i16> {
        let Some(DeviceOrVariationIndex::VariationIndex(index)) = device else { return Some(value) };
        let index = DeltaSetIndex { outer: index.delta_set_outer_index, inner: index.delta_set_inner_index };
        let delta = self.store.as_ref()?.compute_delta(index, self.coords)?;
        Some(value.saturating_add(delta.to_f64().round() as i16))
    }

    fn each<'t, T: Vary + 't>(&self, items: impl IntoIterator<Item = &'t mut T>) -> Option<()> {
        items.into_iter().try_for_each(|item| item.vary(self))
    }
}

impl Vary for ValueRecord {
    fn vary(&mut self, deltas: &StoreAt) -> Option<()> {
        // Each field that had a device stays, so that the records of a subtable keep one format.
        let bits = self.format().bits();
        let fields = [
            (&mut self.x_placement, &mut self.x_placement_device),
            (&mut self.y_placement, &mut self.y_placement_device),
            (&mut self.x_advance, &mut self.x_advance_device),
            (&mut self.y_advance, &mut self.y_advance_device),
        ];
        for (index, (value, device)) in fields.into_iter().enumerate() {
            if bits & 0x11 << index != 0 {
                *value = Some(deltas.add(value.unwrap_or(0), device.as_ref())?);
            }
            device.clear();
        }
        self.set_explicit_value_format(ValueFormat::from_bits_truncate((bits | bits >> 4) & 15));
        Some(())
    }
}

impl Vary for AnchorTable {
    fn vary(&mut self, deltas: &StoreAt) -> Option<()> {
        if let Self::Format3(a) = self {
            *self = Self::format_1(
                deltas.add(a.x_coordinate, a.x_device.as_ref())?,
                deltas.add(a.y_coordinate, a.y_device.as_ref())?,
            );
        }
        Some(())
    }
}

impl Vary for SinglePos {
    fn vary(&mut self, deltas: &StoreAt) -> Option<()> {
        match self {
            Self::Format1(table) => table.value_record.vary(deltas),
            Self::Format2(table) => deltas.each(&mut table.value_records),
            _ => None,
        }
    }
}

impl Vary for PairPos {
    fn vary(&mut self, deltas: &StoreAt) -> Option<()> {
        match self {
            Self::Format1(table) => {
                let pairs = table.pair_sets.iter_mut().flat_map(|set| &mut set.pair_value_records);
                deltas.each(pairs.flat_map(|pair| [&mut pair.value_record1, &mut pair.value_record2]))
            }
            Self::Format2(table) => {
                let pairs = table.class1_records.iter_mut().flat_map(|row| &mut row.class2_records);
                deltas.each(pairs.flat_map(|pair| [&mut pair.value_record1, &mut pair.value_record2]))
            }
            _ => None,
        }
    }
}

macro_rules! vary_lookups {
    ($($kind:ident),*) => {
        impl Vary for ExtensionSubtable {
            fn vary(&mut self, deltas: &StoreAt) -> Option<()> {
                match self {
                    $(Self::$kind(table) => table.extension.vary(deltas),)*
                    _ => Some(()),
                }
            }
        }

        impl Vary for PositionLookup {
            fn vary(&mut self, deltas: &StoreAt) -> Option<()> {
                match self {
                    $(Self::$kind(lookup) => deltas.each(lookup.subtables.iter_mut().map(|table| &mut **table)),)*
                    Self::Extension(lookup) => deltas.each(lookup.subtables.iter_mut().map(|table| &mut **table)),
                    _ => Some(()),
                }
            }
        }
    };
}
vary_lookups!(Single, Pair);

/// Puts in place the features of the first variation whose conditions hold.
fn substitute(
    features: Option<&mut FeatureList>,
    variations: Option<&FeatureVariations>,
    coords: &[F2Dot14],
) -> Option<()> {
    let (Some(features), Some(variations)) = (features, variations) else { return Some(()) };
    for record in &variations.feature_variation_records {
        let holds = |condition: &Condition| {
            let Condition::Format1AxisRange(range) = condition else { return None };
            let value = coords.get(usize::from(range.axis_index)).copied().unwrap_or_default();
            Some((range.filter_range_min_value..=range.filter_range_max_value).contains(&value))
        };
        let results: Option<Vec<bool>> =
            record.condition_set.as_ref().iter().flat_map(|set| &set.conditions).map(|c| holds(c)).collect();
        if !results?.contains(&false) {
            for change in record.feature_table_substitution.as_ref().iter().flat_map(|table| &table.substitutions) {
                *features.feature_records.get_mut(usize::from(change.feature_index))?.feature =
                    (*change.alternate_feature).clone();
            }
            break;
        }
    }
    Some(())
}

pub(super) fn instance(font: &mut Font, coords: &[F2Dot14]) -> Result<()> {
    let source = &font.tables.clone();
    let fail = |tag: &str| {
        bad_font!(
            "its {tag} table varies in a way that cannot be fixed at one location, so the instance would be set wrongly"
        )
    };
    let deltas = StoreAt { store: source.gdef().ok().and_then(|gdef| gdef.item_var_store()?.ok()), coords };
    if let Some(mut gpos) = source.editable::<Gpos>() {
        let lookups =
            gpos.lookup_list.as_mut().into_iter().flat_map(|list| &mut list.lookups).map(|lookup| &mut **lookup);
        deltas
            .each(lookups)
            .and(gpos.change_anchors(&mut |_, anchor| anchor.vary(&deltas)))
            .and(substitute(gpos.feature_list.as_mut(), gpos.feature_variations.as_ref(), coords))
            .ok_or_else(|| fail("GPOS"))?;
        gpos.feature_variations.clear();
        font.tables.compile(b"GPOS", &gpos)?;
    }
    if let Some(mut gsub) = source.editable::<Gsub>().filter(|gsub| gsub.feature_variations.is_some()) {
        substitute(gsub.feature_list.as_mut(), gsub.feature_variations.as_ref(), coords).ok_or_else(|| fail("GSUB"))?;
        gsub.feature_variations.clear();
        font.tables.compile(b"GSUB", &gsub)?;
    }
    if let (Some(mut gdef), Some(_)) = (source.editable::<Gdef>(), &deltas.store) {
        for caret in gdef
            .lig_caret_list
            .as_mut()
            .into_iter()
            .flat_map(|list| &mut list.lig_glyphs)
            .flat_map(|glyph| &mut glyph.caret_values)
        {
            if let CaretValue::Format3(value) = &**caret {
                **caret = CaretValue::format_1(
                    deltas.add(value.coordinate, Some(&value.device)).ok_or_else(|| fail("GDEF"))?,
                );
            }
        }
        gdef.item_var_store.clear();
        font.tables.compile(b"GDEF", &gdef)?;
    }
    let varying = [
        ("BASE", source.base().is_ok_and(|base| base.item_var_store().is_some())),
        ("COLR", source.colr().is_ok_and(|colr| colr.item_variation_store().is_some())),
        ("kerx", source.has(b"kerx")),
    ];
    let stale = varying.into_iter().filter(|table| table.1);
    font.warnings.extend(stale.map(|(tag, _)| format!("the {tag} table keeps the values of the default instance")));
    Ok(())
}
