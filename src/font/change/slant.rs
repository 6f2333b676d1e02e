//! The fields that tell how far a font leans.

use crate::font::Font;
use crate::font::tables::fields::{hhea, os2, post};

impl Font {
    /// Sets the italic angle, the caret and the offsets of small figures, from the change in x for each unit of y.
    pub fn set_slant(&mut self, slant: f64) {
        let degrees = (libm::atan(-slant).to_degrees() * 10.0).round() / 10.0;
        self.tables.overwrite(b"post", post::ITALIC_ANGLE, &((degrees * 65536.0).round() as i32).to_be_bytes());
        let run = |rise: i32| (f64::from(rise) * libm::tan(-degrees.to_radians())).round() as i32;
        let em = i32::from(self.units_per_em);
        self.tables.patch(b"hhea", &[(hhea::CARET_SLOPE_RISE, em), (hhea::CARET_SLOPE_RUN, run(em))]);
        let [drop, rise] = [os2::SUBSCRIPT_Y_OFFSET, os2::SUPERSCRIPT_Y_OFFSET]
            .map(|field| self.tables.field(b"OS/2", field).map_or(0, i32::from));
        self.tables.patch(b"OS/2", &[(os2::SUBSCRIPT_X_OFFSET, run(-drop)), (os2::SUPERSCRIPT_X_OFFSET, run(rise))]);
    }
}
