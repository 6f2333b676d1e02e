//! Turns every glyph into a polygon on the grid.

use super::font::Font;
use crate::error::{Result, within};
use crate::fit::YamadaSato;
use crate::outline::flatten::flatten;
use crate::outline::overlap::prepare;
use crate::parallel::each_glyph;

impl Font {
    /// Turns every glyph into a polygon on a grid of `grid` cells per em.
    ///
    /// # Errors
    /// If the grid is out of range, or a glyph is damaged.
    pub fn flatten(&self, grid: f64) -> Result<Font> {
        let font = &self.inner;
        font.check_static("flattened")?;
        within("grid", Some(grid), 4.0, 100_000.0)?;
        let (glyphs, cell) = (font.glyphs()?, f64::from(font.units_per_em) / grid);
        let polygons = each_glyph(font.len(), |id| {
            let source = prepare(glyphs.outline(id)?, true, 0.02 * cell).outline;
            let flat = flatten(&source, cell, YamadaSato::default().flattening_error);
            Ok((flat.contours.len() < source.contours.len(), (&flat).into()))
        })?;
        let (has_lost, polygons): (Vec<bool>, _) = polygons.into_iter().unzip();
        let lost: Vec<usize> = (0..font.len()).filter(|&id| has_lost[id]).collect();
        let mut flat = font.with_glyphs(polygons);
        if let Some(&first) = lost.first() {
            let (count, name) = (lost.len(), &font.names[first]);
            flat.warnings.push(format!(
                "contours smaller than a cell vanished from {count} of the glyphs; the first is {name:?}"
            ));
        }
        Ok(Font::new(flat))
    }
}
