//! Fits glyphs that another program holds in memory, just as a UFO or a designspace of them is fitted.

use super::fit::task::{Components, Task};
use crate::error::{Error, Result};
use crate::fit::FitOptions;
use crate::font::designspace::{Family, steps};
use crate::font::{VariationAxis, ufo};
use crate::parallel::Watch;
use crate::report::Report;

/// A static font, or one master.
pub struct MasterInMemory {
    /// Its glyphs are those of the default layer.
    pub ufo: norad::Font,
    /// Its place on each axis, from -1 to 1. A static font has none.
    pub location: Vec<f64>,
}

/// Refits the closed contours of the glyphs that `is_chosen` names, in place. Components stay as they are.
///
/// # Errors
/// As [`Request::fit`](crate::Request::fit), or if no master lies at the default.
pub fn fit_layers(
    masters: &mut [MasterInMemory],
    options: &FitOptions,
    is_chosen: impl Fn(&str) -> bool,
    watch: Watch,
) -> Result<Report> {
    let default = masters.iter().position(|master| master.location.iter().all(|&at| at == 0.0));
    let default = default.ok_or_else(|| Error::Options("no master lies at the default location".into()))?;
    let mut font = ufo::font_of(&masters[default].ufo, ufo::Files::new(), &|_| None)?;
    if !masters[default].location.is_empty() {
        let locations = steps(masters.iter().map(|master| &master.location))?;
        font.axes = (0..locations[0].len()).map(VariationAxis::normalised_only).collect();
        font = Family::of_layers(masters.iter().map(|master| master.ufo.layers.clone()).collect(), locations)
            .into_font(font)?;
    }
    let chosen = font.names.iter().map(|name| is_chosen(name)).collect();
    let task = Task {
        options: options.clone(),
        chosen,
        components: Components::Untouched,
        edits: vec![],
        is_for_binary: false,
    };
    let (fitted, mut report) = super::fit::run(&task, &font, watch)?;
    for (index, layer) in masters.iter_mut().map(|master| master.ufo.default_layer_mut()).enumerate() {
        match &fitted.family {
            Some(family) => ufo::note_lost_names(
                &std::mem::replace(layer, family.layer(index).clone()),
                layer,
                &mut report.warnings,
            ),
            None => _ = ufo::redraw(&fitted, layer, &mut report.warnings)?,
        }
    }
    Ok(report)
}
