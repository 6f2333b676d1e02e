//! Telling outlines that follow pixels, and bitmaps that were enlarged.

pub use crate::source::survey::weights::{FINE, LEAST_MEASURES};

// Pixels

/// This many glyphs of axis-aligned lines are a pixel font, where a few may be a logo made of bars.
pub const STAIRCASE_GLYPHS: usize = 20;
/// A single contour of axis-aligned lines is a staircase if it has so many sides: more than an E has.
pub const STAIRCASE_SIDES: usize = 16;
/// The share of sides one unit long from which a small em is a bitmap at one unit to the pixel.
pub const UNIT_STEPS: f64 = 0.2;

/// Pixels. A narrower gap is a slit. Pixels that were fattened to overlap still leave wider ones.
pub const SLIT: f64 = 0.35;
/// Font units. It is less than the finest gap that integer coordinates can leave.
pub const HAIR: f64 = 0.25;
/// The share of the glyphs that have slits in a design that is meant so. A pixel font may have a few borrowed symbols.
pub const SLIT_GLYPHS: f64 = 0.3;

/// The glyphs of a font of staircases that the pixel model is asked about.
pub const ORNAMENT_SAMPLE: usize = 100;
/// The model's mean doubt from which staircases are an ornament. `docs/pixel-model.md` has the figures.
pub const ORNAMENT_DOUBT: f64 = 0.44;

// Enlarged bitmaps

/// The most times that a bitmap font is taken to have been enlarged.
pub const MOST_ENLARGEMENT: u8 = 8;
/// The share of glyphs that must be enlarged. A console font fills its gaps from other fonts, and by chance hardly one
/// glyph in a hundred is.
pub const ENLARGED_SHARE: f64 = 0.5;
/// The sides that show it: those of two or three letters.
pub const LEAST_ENLARGED_SIDES: usize = 48;
