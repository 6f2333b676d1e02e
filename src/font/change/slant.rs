//! The fields that tell how far a font leans.

use crate::font::Font;

/// Offsets in `post`, `hhea` and `OS/2`.
const ITALIC_ANGLE: usize = 4;
const CARET_RISE: usize = 18;
const CARET_RUN: usize = 20;
const SUBSCRIPT_X: usize = 14;
const SUBSCRIPT_Y: usize = 16;
const SUPERSCRIPT_X: usize = 22;
const SUPERSCRIPT_Y: usize = 24;

impl Font {
    /// Sets the italic angle, the caret and the offsets of small figures, from the change in x for each unit of y.
    pub fn set_slant(&mut self, slant: f64) {
        let degrees = (libm::atan(-slant).to_degrees() * 10.0).round() / 10.0;
        self.tables.overwrite(b"post", ITALIC_ANGLE, &((degrees * 65536.0).round() as i32).to_be_bytes());
        let run = |rise: i32| (f64::from(rise) * libm::tan(-degrees.to_radians())).round() as i32;
        let em = i32::from(self.units_per_em);
        self.tables.patch(b"hhea", &[(CARET_RISE, em), (CARET_RUN, run(em))]);
        let [drop, rise] =
            [SUBSCRIPT_Y, SUPERSCRIPT_Y].map(|field| self.tables.field(b"OS/2", field).map_or(0, i32::from));
        self.tables.patch(b"OS/2", &[(SUBSCRIPT_X, run(-drop)), (SUPERSCRIPT_X, run(rise))]);
    }
}
