//! The style as reports give it.

use serde::Serialize;

use super::Style;
use crate::anatomy::{Anatomy, GlyphClass, Height, MOST_OVERSHOOT, Role};
use crate::outline::Axis;

/// What the glyphs of a font were found to share. Lengths are in font units.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StyleReport {
    /// The glyphs that it was learnt from. All counts are among those.
    pub sample: usize,
    /// Tops and bottoms, from the commonest.
    pub heights: Vec<SharedHeight>,
    /// Stems and bars, from the commonest.
    pub stems: Vec<SharedStem>,
    /// The stems' angle from the vertical in degrees, if the font is slanted.
    pub slant: Option<f64>,
    /// The shapes that repeat, shifted or mirrored.
    pub parts: usize,
    /// The places at which they occur.
    pub part_uses: usize,
    /// The glyphs that have a symmetric contour.
    pub symmetric_glyphs: usize,
}

/// A height that several glyphs reach.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SharedHeight {
    /// The height.
    pub y: f64,
    /// `top` or `bottom`.
    pub side: &'static str,
    /// For bowls just beyond a flat height: how far beyond.
    pub overshoot: Option<f64>,
    /// The glyphs that reach it.
    pub glyphs: usize,
}

/// A width that several strokes have.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SharedStem {
    /// The width.
    pub width: f64,
    /// `stem` for an upright stroke, `bar` for a horizontal one, and `bowl` for the side of a round one.
    pub kind: &'static str,
    /// `upper`, `lower`, `ideograph` or `other`: the glyphs that have it.
    pub case: &'static str,
    /// The strokes that have it.
    pub count: usize,
}

impl Style {
    pub fn report(&self) -> StyleReport {
        let Anatomy { ruler, heights, standards } = &self.anatomy;
        let height = |height: &Height| {
            let beyond = |flat: &Height| (height.y - flat.y) * if height.is_top { 1.0 } else { -1.0 };
            let is_base = |flat: &&Height| {
                flat.is_flat
                    && flat.is_top == height.is_top
                    && (1.0..=MOST_OVERSHOOT * ruler.unit).contains(&beyond(flat))
            };
            let base =
                if height.is_flat { None } else { heights.all.iter().filter(is_base).max_by_key(|flat| flat.glyphs) };
            SharedHeight {
                y: height.y + 0.0,
                side: if height.is_top { "top" } else { "bottom" },
                overshoot: base.map(beyond),
                glyphs: height.glyphs,
            }
        };
        let mut stems = vec![];
        for standard in &standards.all {
            let class = standard.class;
            let kind = match (class.role, class.axis) {
                (Role::Stem, Axis::X) => "stem",
                (Role::Stem, Axis::Y) => "bar",
                (Role::Bowl, Axis::X) => "bowl",
                _ => continue,
            };
            let glyph_class = match class.glyph_class {
                GlyphClass::Upper => "upper",
                GlyphClass::Lower => "lower",
                GlyphClass::Ideograph => "ideograph",
                GlyphClass::Other | GlyphClass::Tile => "other",
            };
            stems.push(SharedStem { width: standard.width, kind, case: glyph_class, count: standard.count });
        }
        StyleReport {
            sample: self.glyphs,
            heights: heights.commonest_first().into_iter().map(height).collect(),
            stems,
            slant: (ruler.slant != 0.0).then(|| (libm::atan(ruler.slant).to_degrees() * 10.0).round() / 10.0),
            parts: self.templates.len(),
            part_uses: self.templates.members(),
            symmetric_glyphs: self.symmetric,
        }
    }
}
