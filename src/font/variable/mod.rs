//! Variable fonts: read whole, or as one instance.

mod axes;
mod instance;
mod layout;

use std::collections::BTreeMap;

pub(crate) use axes::{VariationAxis, follow};
pub(super) use instance::instance;
use read_fonts::TableProvider;
use read_fonts::types::GlyphId;

use super::glyf::gvar::{Deltas, Phantoms};
use super::sfnt::read as sfnt;
use super::tables::{Tables, store};
use super::{Font, Outlines};
use crate::error::{Error, Result, Setting};
use crate::outline::variable::{AXIS_STEPS, Region};
use crate::parallel::each_glyph;

/// The font with its variations.
pub(super) fn read(tables: Tables) -> Result<Font> {
    let axes = VariationAxis::all(&tables)?;
    let mut font = Font { axes, ..sfnt::read(tables)? };
    if font.tables.take(b"gvar").is_some()
        && let Outlines::TrueType(tables) = font.outlines.clone()
    {
        add_metrics(&mut font, &Deltas::new(&tables)?)?;
    }
    Ok(font)
}

/// TrueType can vary a glyph's metrics by four *phantom points* after its own. CFF2 needs HVAR and VVAR.
fn add_metrics(font: &mut Font, deltas: &Deltas) -> Result<()> {
    let phantoms = each_glyph(font.len(), |id| deltas.phantoms(id).map_err(|cause| font.glyph_error(id, cause)))?;
    let metric = |value: fn(&Phantoms) -> f64| -> Vec<Vec<(Region, f64)>> {
        phantoms
            .iter()
            .map(|glyph| glyph.iter().map(|phantoms| (phantoms.region.clone(), value(phantoms))).collect())
            .collect()
    };
    if !font.tables.has(b"HVAR") {
        store::set_widths(font, &metric(|phantoms| phantoms.right - phantoms.left))?;
    }
    let moves_origins = phantoms.iter().flatten().any(|phantoms| phantoms.top != 0.0);
    if font.vertical.is_some() && (moves_origins || !font.tables.has(b"VVAR")) {
        store::set_heights(font, &metric(|phantoms| phantoms.top - phantoms.bottom), &metric(|phantoms| phantoms.top))?;
    }
    Ok(())
}

impl Font {
    pub fn is_variable(&self) -> bool {
        !self.axes.is_empty()
    }

    /// Refuses a variable font or a family, for which `what` cannot be done.
    pub fn check_static(&self, what: &str) -> Result<()> {
        if self.family.is_some() {
            return Err(Error::Options(format!("a designspace cannot be {what}; give one of its UFOs")));
        }
        if !self.is_variable() {
            return Ok(());
        }
        let ranges: Vec<String> =
            self.axes.iter().map(|axis| format!("{} {} to {}", axis.tag, axis.min, axis.max)).collect();
        let cause = format!("a variable font cannot be {what}, but an instance can. Axes: {}", ranges.join(", "));
        Err(Error::choice(Setting::Instance, cause))
    }

    /// Where one of its locations lies in another font. An axis that this one lacks is at its default.
    pub fn relocate(&self, location: &[f64], other: &Font) -> Vec<f64> {
        let values = self.axis_values(location);
        let normalised = |axis: &VariationAxis| values.get(&axis.tag).map_or(0.0, |&value| axis.normalised(value));
        other.axes.iter().map(|axis| (normalised(axis) * AXIS_STEPS).round() / AXIS_STEPS).collect()
    }

    /// The value of each axis at a location, by its tag.
    pub fn axis_values(&self, location: &[f64]) -> BTreeMap<String, f64> {
        let coordinates = location.iter().copied().chain(std::iter::repeat(0.0));
        self.axes.iter().zip(coordinates).map(|(axis, at)| (axis.tag.clone(), axis.value(at))).collect()
    }

    pub fn advance_at(&self, id: usize, location: &[f64]) -> f64 {
        let coordinates = store::coordinates(location);
        let delta =
            (&self.tables).hvar().ok().and_then(|hvar| hvar.advance_delta(GlyphId::new(id as u32), &coordinates));
        f64::from(self.advances[id]) + delta.map_or(0.0, |delta| delta.to_f64())
    }

    /// The regions in which advances vary.
    pub fn advance_regions(&self) -> Vec<Region> {
        let store = (&self.tables).hvar().and_then(|hvar| hvar.item_variation_store());
        store.ok().and_then(|store| store::regions(&store)).unwrap_or_default()
    }
}
