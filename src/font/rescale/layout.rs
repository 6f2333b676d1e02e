//! The lengths of `GPOS`, `GDEF`, `BASE` and `kern`. Device tables count in pixels, and stay as they are.

use read_fonts::TableProvider;
use read_fonts::tables::kern::SubtableKind;
use write_fonts::tables::base::{Base, BaseCoord, MinMax};
use write_fonts::tables::gdef::Gdef;
use write_fonts::tables::gpos::Gpos;

use super::deltas;
use super::factor::Factor;
use crate::error::{Result, bad_font};
use crate::font::layout::{anchors, positioning};
use crate::font::tables::{Tables, required};

pub(super) fn gpos(tables: &mut Tables, factor: Factor) -> Result<()> {
    let mut gpos: Gpos = tables.required_editable()?;
    for value in positioning::values(&mut gpos)? {
        let lengths = [&mut value.x_placement, &mut value.y_placement, &mut value.x_advance, &mut value.y_advance];
        lengths.into_iter().flatten().try_for_each(|length| factor.scale(length))?;
    }
    for (_, anchor) in positioning::anchors(&mut gpos)? {
        positioning::coordinates(anchor).into_iter().try_for_each(|length| factor.scale(length))?;
    }
    positioning::store(gpos, tables)
}

pub(super) fn gdef(tables: &mut Tables, factor: Factor) -> Result<()> {
    let mut gdef: Gdef = tables.required_editable()?;
    if gdef.lig_caret_list.is_none() && gdef.item_var_store.is_none() {
        return Ok(());
    }
    for (_, caret) in anchors::carets(&mut gdef) {
        anchors::caret_coordinate(caret).into_iter().try_for_each(|length| factor.scale(length))?;
    }
    gdef.item_var_store.as_mut().into_iter().try_for_each(|store| deltas::store(store, factor, &[]))?;
    tables.compile(b"GDEF", &gdef)
}

fn extents(extents: &mut MinMax) -> impl Iterator<Item = &mut BaseCoord> {
    let of_features =
        extents.feat_min_max_records.iter_mut().flat_map(|feature| [&mut feature.min_coord, &mut feature.max_coord]);
    [&mut extents.min_coord, &mut extents.max_coord].into_iter().chain(of_features).filter_map(|limit| limit.as_mut())
}

pub(super) fn base(tables: &mut Tables, factor: Factor) -> Result<()> {
    let mut base: Base = tables.required_editable()?;
    let axes = [base.horiz_axis.as_mut(), base.vert_axis.as_mut()].into_iter().flatten();
    for record in axes.flat_map(|axis| &mut axis.base_script_list.base_script_records) {
        let script = &mut *record.base_script;
        let baselines = script.base_values.as_mut().into_iter().flat_map(|values| &mut values.base_coords);
        let of_languages = script.base_lang_sys_records.iter_mut().map(|language| &mut *language.min_max);
        let limits = script.default_min_max.as_mut().into_iter().chain(of_languages).flat_map(extents);
        for place in baselines.map(|baseline| &mut **baseline).chain(limits) {
            factor.scale(match place {
                BaseCoord::Format1(place) => &mut place.coordinate,
                BaseCoord::Format2(place) => &mut place.coordinate,
                BaseCoord::Format3(place) => &mut place.coordinate,
            })?;
        }
    }
    base.item_var_store.as_mut().into_iter().try_for_each(|store| deltas::store(store, factor, &[]))?;
    tables.compile(b"BASE", &base)
}

/// Lists of pairs, in Microsoft's form or Apple's. They follow each other with no offsets, and so share no bytes.
pub(super) fn kern(tables: &mut Tables, factor: Factor) -> Result<()> {
    let (source, mut fields) = (&*tables, vec![]);
    let start = source.get(b"kern").unwrap_or_default().as_ptr().addr();
    for subtable in required("kern", source.kern())?.subtables() {
        let SubtableKind::Format0(list) = required("kern", subtable.and_then(|subtable| subtable.kind()))? else {
            return Err(bad_font!("its kern table is no plain list of pairs"));
        };
        for pair in list.pairs() {
            let mut value = pair.value();
            factor.scale(&mut value)?;
            fields.push((std::ptr::from_ref(&pair.value).addr() - start, value.into()));
        }
    }
    tables.patch(b"kern", &fields);
    Ok(())
}
