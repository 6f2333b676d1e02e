//! How much the paints of a COLR table enlarge the glyphs that they use as shapes.

use std::collections::BTreeMap;

use kurbo::Affine;
use read_fonts::types::{BoundingBox, GlyphId};
use read_fonts::{FontRef, TableProvider};
use skrifa::MetadataProvider;
use skrifa::color::{Brush, ColorGlyphFormat, ColorPainter, CompositeMode, Transform};

use super::{Tables, store};
use crate::font::limits::MOST_REGIONS;
use crate::outline::space::Space;

/// The most locations at which varying paints are looked at, unless they have more masters.
const MOST_LOCATIONS: usize = 30;
/// A rotation in single precision may seem to stretch by this share.
const ROUNDING: f64 = 1e-4;

/// The glyphs that are painted larger than they are drawn, each with its largest factor.
pub(crate) fn enlargements(tables: &Tables, count: usize) -> BTreeMap<usize, f64> {
    let (Ok(colr), Some(data)) = (tables.colr(), tables.get(b"COLR")) else { return BTreeMap::new() };
    let regions = colr.item_variation_store().and_then(|store| store::regions(&store.ok()?)).unwrap_or_default();
    let space = Space::new(regions.into_iter().take(MOST_REGIONS).collect());
    let mut alone = Tables::default();
    alone.set(b"COLR", data.into());
    let (file, mut gauge) = (alone.assemble(), PaintGauge::default());
    let Ok(paints) = FontRef::new(&file).map(|font| font.color_glyphs()) else { return BTreeMap::new() };
    for blend in space.spread(&[2, 1], MOST_LOCATIONS) {
        let location = store::coordinates(&blend.location);
        for glyph in (0..count as u32).filter_map(|id| paints.get_with_format(id.into(), ColorGlyphFormat::ColrV1)) {
            gauge.transforms.clear();
            // What a damaged glyph painted before it failed still counts.
            glyph.paint(&location[..], &mut gauge).ok();
        }
    }
    gauge.found.retain(|&id, _| id < count);
    gauge.found
}

/// Paints nothing, and notes the size of each shape.
#[derive(Default)]
struct PaintGauge {
    /// Each is the product of all so far.
    transforms: Vec<Affine>,
    found: BTreeMap<usize, f64>,
}

impl ColorPainter for PaintGauge {
    fn push_transform(&mut self, Transform { xx, yx, xy, yy, .. }: Transform) {
        let outer = self.transforms.last().copied().unwrap_or_default();
        self.transforms.push(outer * Affine::new([xx, yx, xy, yy, 0.0, 0.0].map(f64::from)));
    }

    fn pop_transform(&mut self) {
        self.transforms.pop();
    }

    fn push_clip_glyph(&mut self, id: GlyphId) {
        let stretch = self.transforms.last().map_or(1.0, |transform| transform.spectral_norm());
        if stretch > 1.0 + ROUNDING && stretch.is_finite() {
            let most = self.found.entry(id.to_u32() as usize).or_default();
            *most = most.max(stretch);
        }
    }

    fn push_clip_box(&mut self, _: BoundingBox<f32>) {}

    fn pop_clip(&mut self) {}

    fn fill(&mut self, _: Brush<'_>) {}

    fn push_layer(&mut self, _: CompositeMode) {}
}
