//! Gives a font whose units are too coarse a multiple of its em.
//!
//! TrueType has integer coordinates only, and FreeType drops the fractions of those in CFF. On an icon font's em of 24
//! or 32 units, either would make every curve lumpy. A multiple changes no shape and no layout.

use kurbo::Affine;

use crate::error::Result;
use crate::font::{Component, Font, Glyphs, Outlines, Stored, VariableGlyph};
use crate::outline::quadratic::GlyfPoint;
use crate::parallel::each_glyph;

/// On a smaller em, dropping the fractions would move a point by more than 1.6 thousandths of it.
const LEAST_FINE_EM: u16 = 900;
/// The em that a small one is brought up to. A unit is then no more than the finest default tolerance.
const USUAL_EM: u16 = 1000;

impl Font {
    /// The em that it needs in a binary font. That of a bitmap font was chosen to suit its pixels.
    pub fn fine_em(&self) -> u16 {
        if self.units_per_em >= LEAST_FINE_EM || self.pixel.is_some() {
            return self.units_per_em;
        }
        self.units_per_em * USUAL_EM.div_ceil(self.units_per_em)
    }

    /// The font, outlines and all, on a multiple of its em.
    pub fn enlarged(&self, em: u16) -> Result<Self> {
        let mut font = self.clone();
        let mut warnings = vec![];
        font.add_layout(&mut warnings)?;
        font.warnings.extend(warnings);
        let (glyphs, factor) = (self.glyphs()?, f64::from(em) / f64::from(self.units_per_em));
        let stored = each_glyph(self.len(), |id| enlarged_glyph(&glyphs, id, factor))?;
        let mut font = Self { outlines: Outlines::Stored(stored.into()), ..font.rescaled(em)? };
        // The zones and stems are measured anew.
        font.postscript.privates.iter_mut().for_each(Vec::clear);
        Ok(font)
    }
}

fn enlarged_glyph(glyphs: &Glyphs, id: usize, factor: f64) -> Result<Stored> {
    let (VariableGlyph { mut outline, mut components }, scale) = (glyphs.varied(id)?, Affine::scale(factor));
    outline.default = outline.default.transformed(scale);
    outline.deltas.iter_mut().for_each(|delta| delta.outline = delta.outline.transformed(scale));
    if !outline.layers().all(|layer| layer.in_range()) {
        return Err(glyphs.font.glyph_error(id, "a coordinate would lie beyond ±32767"));
    }
    for (Component { affine, .. }, shifts) in &mut components {
        *affine = affine.with_translation(affine.translation() * factor);
        shifts.iter_mut().for_each(|(_, shift)| *shift *= factor);
    }
    // A TrueType glyph that the fit cannot improve keeps its points.
    let mut quadratic =
        glyphs.quadratic(id).filter(|points| !glyphs.font.is_variable() && !points.outline().contours.is_empty());
    for point in quadratic.iter_mut().flat_map(|points| &mut points.contours).flatten() {
        *point = GlyfPoint::new(scale * point.at(), point.is_on_curve);
    }
    let points = glyphs.get(id)?.points;
    Ok(Stored { points, quadratic: quadratic.map(Box::new), ..VariableGlyph { outline, components }.into() })
}
