//! Fixes GPOS, GSUB and GDEF at one location.

use read_fonts::TableProvider;
use read_fonts::types::F2Dot14;
use write_fonts::tables::gdef::Gdef;
use write_fonts::tables::gpos::Gpos;
use write_fonts::tables::gsub::Gsub;
use write_fonts::tables::layout::{Condition, FeatureList, FeatureVariations};

use crate::error::{Result, bad_font};
use crate::font::Font;
use crate::font::layout::anchors::carets;
use crate::font::layout::deltas::StoreAt;
use crate::font::layout::positioning;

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
        let results: Option<Vec<bool>> = record
            .condition_set
            .as_ref()
            .iter()
            .flat_map(|set| &set.conditions)
            .map(|condition| holds(condition))
            .collect();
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
    let deltas = StoreAt::new(source, coords);
    if let Some(mut gpos) = source.editable::<Gpos>() {
        for value in positioning::values(&mut gpos)? {
            deltas.fix_value(value).ok_or_else(|| fail("GPOS"))?;
        }
        for (_, anchor) in positioning::anchors(&mut gpos)? {
            deltas.fix_anchor(anchor).ok_or_else(|| fail("GPOS"))?;
        }
        substitute(gpos.feature_list.as_mut(), gpos.feature_variations.as_ref(), coords).ok_or_else(|| fail("GPOS"))?;
        gpos.feature_variations.clear();
        positioning::store(gpos, &mut font.tables)?;
    }
    if let Some(mut gsub) = source.editable::<Gsub>().filter(|gsub| gsub.feature_variations.is_some()) {
        substitute(gsub.feature_list.as_mut(), gsub.feature_variations.as_ref(), coords).ok_or_else(|| fail("GSUB"))?;
        gsub.feature_variations.clear();
        font.tables.compile(b"GSUB", &gsub)?;
    }
    if let Some(mut gdef) = source.editable::<Gdef>().filter(|gdef| gdef.item_var_store.is_some()) {
        for (_, caret) in carets(&mut gdef) {
            deltas.fix_caret(caret).ok_or_else(|| fail("GDEF"))?;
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
