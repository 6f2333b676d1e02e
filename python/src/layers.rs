//! Fitting the glyphs of font objects, which come and go as the points of a UFO.

use std::collections::{BTreeMap, BTreeSet};

use glyphfit::command::{Failure, Result, Watcher};
use glyphfit::layers::{self, MasterInMemory};
use norad::{AffineTransform, Contour, ContourPoint, Name};
use pyo3::prelude::*;

use crate::fonts::json;
use crate::options::{Fitting, Running};
use crate::worker;

/// The first arguments of a point pen's `addPoint`: the place, the type of segment, smoothness and a name.
type PenPoint = ((f64, f64), Option<String>, bool, Option<String>);
type Contours = Vec<Vec<PenPoint>>;

#[derive(FromPyObject)]
struct Glyph {
    name: String,
    unicodes: Vec<u32>,
    /// The closed ones.
    contours: Contours,
    /// Each base's name, and its transformation.
    components: Vec<(String, [f64; 6])>,
}

#[derive(FromPyObject)]
pub struct Layer {
    glyphs: Vec<Glyph>,
    location: Vec<f64>,
}

/// What the glyphs' order, and so the sample of the style, follows from.
#[derive(FromPyObject)]
pub struct FontData {
    units_per_em: f64,
    glyph_order: Vec<String>,
    skip_export: Vec<String>,
}

#[derive(IntoPyObject)]
pub struct FittedLayers {
    /// The report, as JSON.
    report: String,
    /// For each layer, the new contours of the glyphs that changed.
    changed: Vec<BTreeMap<String, Contours>>,
}

impl Glyph {
    /// A component whose base is not `known` draws nothing, and is left out.
    fn to_norad(&self, known: &BTreeSet<&str>) -> Result<norad::Glyph> {
        let refuse = |cause: &dyn std::fmt::Display| Failure::new(format!("glyph {:?}: {cause}", self.name));
        let name = |text: &str| Name::new(text).map_err(|cause| refuse(&cause));
        let point = |((x, y), kind, smooth, label): &PenPoint| {
            let kind = kind.as_deref().unwrap_or("offcurve").parse().map_err(|cause| refuse(&cause))?;
            Ok(ContourPoint::new(*x, *y, kind, *smooth, label.as_deref().and_then(|label| name(label).ok()), None))
        };
        let mut glyph = norad::Glyph::new(&name(&self.name)?);
        glyph.codepoints.set(self.unicodes.iter().copied().filter_map(char::from_u32));
        for points in &self.contours {
            glyph.contours.push(Contour::new(points.iter().map(point).collect::<Result<_>>()?, None));
        }
        for (base, matrix) in self.components.iter().filter(|(base, _)| known.contains(base.as_str())) {
            let [x_scale, xy_scale, yx_scale, y_scale, x_offset, y_offset] = *matrix;
            let transform = AffineTransform { x_scale, xy_scale, yx_scale, y_scale, x_offset, y_offset };
            glyph.components.push(norad::Component::new(name(base)?, transform, None));
        }
        Ok(glyph)
    }
}

impl Layer {
    fn to_master(&self, font: &FontData, known: &BTreeSet<&str>) -> Result<MasterInMemory> {
        let mut ufo = norad::Font::new();
        ufo.font_info.units_per_em =
            Some(font.units_per_em.try_into().map_err(|_| Failure::new("the em is negative"))?);
        for (key, names) in [("public.glyphOrder", &font.glyph_order), ("public.skipExportGlyphs", &font.skip_export)] {
            ufo.lib.insert(key.into(), Vec::from_iter(names.iter().map(|name| name.as_str().into())).into());
        }
        for glyph in &self.glyphs {
            ufo.default_layer_mut().insert_glyph(glyph.to_norad(known)?);
        }
        Ok(MasterInMemory { ufo, location: self.location.clone() })
    }
}

fn changes(old: &norad::Layer, new: &norad::Layer) -> BTreeMap<String, Contours> {
    let point = |point: &ContourPoint| {
        let kind = (point.typ != norad::PointType::OffCurve).then(|| point.typ.to_string());
        ((point.x, point.y), kind, point.smooth, point.name.as_ref().map(Name::to_string))
    };
    let contours = |glyph: &norad::Glyph| {
        glyph.contours.iter().map(|contour| contour.points.iter().map(point).collect()).collect()
    };
    let changed =
        new.iter().filter(|glyph| old.get_glyph(glyph.name()).is_some_and(|old| old.contours != glyph.contours));
    changed.map(|glyph| (glyph.name().to_string(), contours(glyph))).collect()
}

/// Fits the `chosen` glyphs of one layer, or of the layers of several masters together.
#[pyfunction]
pub fn fit_layers(
    py: Python,
    layers: Vec<Layer>,
    font: FontData,
    chosen: BTreeSet<String>,
    fitting: Fitting,
    running: Running,
) -> PyResult<FittedLayers> {
    worker::run(py, running, move |progress| {
        let options = fitting.options()?;
        let known: BTreeSet<&str> = layers.iter().flat_map(|layer| &layer.glyphs).map(|glyph| &*glyph.name).collect();
        let mut masters: Vec<_> = layers.iter().map(|layer| layer.to_master(&font, &known)).collect::<Result<_>>()?;
        let before: Vec<norad::Layer> = masters.iter().map(|master| master.ufo.default_layer().clone()).collect();
        let report = progress.watch(known.len(), |watch| {
            layers::fit_layers(&mut masters, &options, |name| chosen.contains(name), watch)
        })?;
        let changed = before.iter().zip(&masters).map(|(old, new)| changes(old, new.ufo.default_layer())).collect();
        Ok(FittedLayers { report: json(&report)?, changed })
    })
}
