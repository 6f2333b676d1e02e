//! The style as reports give it.

use serde::Serialize;

use super::Style;
use super::draft::Axis;
use super::edges::Role;
use super::metrics::{Case, Height};
use crate::fit::scale::Scale;
use crate::fit::weights::style as w;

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
    pub fn report(&self, scale: &Scale) -> StyleReport {
        let height = |height: &Height| {
            let beyond = |flat: &Height| (height.y - flat.y) * if height.is_top { 1.0 } else { -1.0 };
            let is_base = |flat: &&Height| {
                flat.is_flat
                    && flat.is_top == height.is_top
                    && (1.0..=w::MOST_OVERSHOOT * scale.unit).contains(&beyond(flat))
            };
            let base = self.heights.0.iter().filter(is_base).max_by_key(|flat| flat.glyphs).filter(|_| !height.is_flat);
            SharedHeight {
                y: height.y + 0.0,
                side: if height.is_top { "top" } else { "bottom" },
                overshoot: base.map(beyond),
                glyphs: height.glyphs,
            }
        };
        let mut heights: Vec<SharedHeight> = self.heights.0.iter().map(height).collect();
        heights.sort_by_key(|height| std::cmp::Reverse(height.glyphs));
        let mut stems = vec![];
        for (class, standards) in &self.standards.0 {
            let kind = match (class.role, class.axis) {
                (Role::Stem, Axis::X) => "stem",
                (Role::Stem, Axis::Y) => "bar",
                (Role::Bowl, Axis::X) => "bowl",
                _ => continue,
            };
            let case = match class.case {
                Case::Upper => "upper",
                Case::Lower => "lower",
                Case::Strokes => "ideograph",
                Case::Other | Case::Tile => "other",
            };
            stems.extend(standards.iter().map(|standard| SharedStem {
                width: standard.width,
                kind,
                case,
                count: standard.count,
            }));
        }
        stems.sort_by_key(|stem| std::cmp::Reverse(stem.count));
        StyleReport {
            sample: self.glyphs,
            heights,
            stems,
            slant: (self.slant != 0.0).then(|| (libm::atan(self.slant).to_degrees() * 10.0).round() / 10.0),
            parts: self.templates.len(),
            part_uses: self.templates.members(),
            symmetric_glyphs: self.symmetric,
        }
    }
}
