//! What else must change when glyphs get other side bearings.

use std::sync::Arc;

use read_fonts::TableProvider;
use read_fonts::tables::colr::Colr;
use read_fonts::types::GlyphId;

use crate::error::Result;
use crate::font::Font;
use crate::font::layout::anchors;
use crate::font::loss::Losses;
use crate::font::tables::fields::os2;

/// Tables that tie images for some sizes, or Apple's layout, to a glyph's origin, and that are not rewritten.
const TIED_TO_ORIGINS: [&[u8; 4]; 3] = [b"EBDT", b"ankr", b"lcar"];

impl Font {
    /// Gives the glyphs these advances, and has their anchors follow ink that has moved to the right by these shifts.
    pub fn respace(&mut self, advances: Vec<u16>, shifts: &[i16]) -> Result<()> {
        if advances != self.advances {
            let is_monospaced = self.info().fixed_pitch;
            let is_off_pitch =
                |&id: &usize| is_monospaced && advances[id] != self.advances[id] && self.advances[id] > 0;
            let off_pitch = Vec::from_iter((0..self.len()).filter(is_off_pitch).map(|id| self.names[id].clone()));
            self.warnings.lost("the font is monospaced, but these glyphs were given another advance", off_pitch);
            self.advances = advances;
            self.update_average_width();
        }
        if shifts.iter().all(|&shift| shift == 0) {
            return Ok(());
        }
        let stale = TIED_TO_ORIGINS.into_iter().filter(|tag| self.tables.has(tag));
        let stale = Vec::from_iter(stale.map(|tag| String::from_utf8_lossy(tag).trim().to_owned()));
        self.warnings.lost("glyphs were respaced, but what these tables hold for them has not moved", stale);
        if let Some(source) = self.ufo.as_mut() {
            let stored = &mut Arc::make_mut(source).shifts;
            stored.resize(shifts.len(), 0);
            stored.iter_mut().zip(shifts).for_each(|(total, &shift)| *total = total.saturating_add(shift));
        }
        anchors::shift(&mut self.tables, shifts)
    }

    /// Whether a colour table may draw a glyph in the place of its outline.
    pub fn is_in_colour(&self, id: usize) -> bool {
        let (tables, glyph) = (&self.tables, GlyphId::new(id as u32));
        let has_layers = |colr: Colr| colr.v0_base_glyph(glyph).is_some() || colr.v1_base_glyph(glyph).is_some();
        tables.colr().is_ok_and(has_layers)
            || tables.svg().is_ok_and(|svg| svg.glyph_data(glyph).is_some())
            || tables.has(b"sbix")
            || tables.has(b"CBDT")
    }

    /// Before version 3 of `OS/2`, the average has weights that are for English text, and programs make little of it.
    fn update_average_width(&mut self) {
        let widths =
            Vec::from_iter(self.advances.iter().filter(|&&advance| advance > 0).map(|&advance| f64::from(advance)));
        if self.tables.field(b"OS/2", os2::VERSION) >= Some(3) && !widths.is_empty() {
            let average = widths.iter().sum::<f64>() / widths.len() as f64;
            self.tables.patch(b"OS/2", &[(os2::X_AVG_CHAR_WIDTH, average.round() as i32)]);
        }
    }
}
