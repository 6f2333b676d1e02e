//! The figures of a fitted glyph, and how those of components add up.

use std::collections::BTreeMap;

use kurbo::Affine;

use crate::error::Result;
use crate::font::designspace::Use;
use crate::font::{Font, MOST_NESTING};
use crate::outline::overlap::Overlaps;
use crate::report::{GlyphReport, rounded};
use crate::verify::{Distance, PixelCount};

/// Lengths are in font units.
#[derive(Clone, Default)]
pub(super) struct Figures {
    pub points_before: usize,
    pub points_after: usize,
    pub error: Distance,
    /// Where in a variable font the error is largest.
    pub location: Vec<f64>,
    pub fallback: bool,
    pub overlaps: Overlaps,
    pub pixels: PixelCount,
}

impl Figures {
    /// Adds the figures of a base that a component places by `affine`. An enlarged base has an enlarged error.
    pub fn add_component(&mut self, base: &Self, affine: Affine) {
        let stretch = affine.spectral_norm();
        if base.error.max * stretch > self.error.max {
            (self.error.max, self.error.at) = (base.error.max * stretch, affine * base.error.at);
            self.location.clone_from(&base.location);
        }
        self.points_before += base.points_before;
        self.points_after += base.points_after;
        let share = base.points_after as f64 / self.points_after.max(1) as f64;
        self.error.mean += (base.error.mean * stretch - self.error.mean) * share;
        self.pixels.inked += base.pixels.inked;
        self.pixels.differing += base.pixels.differing;
        self.fallback |= base.fallback;
        if base.overlaps != Overlaps::None {
            self.overlaps = base.overlaps;
        }
    }

    pub fn row(&self, font: &Font, id: usize) -> GlyphReport {
        let row = GlyphReport {
            id,
            name: font.names[id].clone(),
            points_before: self.points_before,
            points_after: self.points_after,
            worst_location: font.is_variable().then(|| reported_location(font, &self.location)),
            fallback: self.fallback,
            overlaps: self.overlaps,
            ..GlyphReport::default()
        };
        row.with_error(&self.painted_error(font, id), font.unit())
    }

    /// The error of a glyph where a colour paint makes it largest.
    pub fn painted_error(&self, font: &Font, id: usize) -> Distance {
        let size = font.painted_size(id);
        Distance { max: self.error.max * size, mean: self.error.mean * size, ..self.error.clone() }
    }
}

/// A location as reports give it.
pub(super) fn reported_location(font: &Font, location: &[f64]) -> BTreeMap<String, f64> {
    font.axis_values(location).into_iter().map(|(tag, value)| (tag, rounded(value))).collect()
}

/// For each base glyph, by name, the most by which components and colour paints enlarge it, at any depth and in any
/// master.
pub(super) fn enlargements(font: &Font) -> Result<BTreeMap<&str, f64>> {
    let (glyphs, mut uses) = (font.glyphs()?, Vec::from_iter(font.family.iter().flat_map(|family| family.uses())));
    for id in 0..font.len() {
        let components = glyphs.components(id)?.unwrap_or_default();
        uses.extend(components.iter().map(|component| Use {
            user: &font.names[id],
            base: &font.names[component.base],
            affine: component.affine,
        }));
    }
    let painted = font.painted.iter().map(|(&id, &size)| (font.names[id].as_str(), size));
    let mut found: BTreeMap<&str, f64> = painted.collect();
    // Each pass carries the stretch one level down.
    for _ in 0..MOST_NESTING {
        let before = found.clone();
        for Use { user, base, affine } in &uses {
            let most: &mut f64 = found.entry(*base).or_insert(1.0);
            *most = most.max(affine.spectral_norm() * before.get(user).unwrap_or(&1.0));
        }
        if found == before {
            break;
        }
    }
    Ok(found)
}
