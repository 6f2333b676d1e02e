//! Bitmap fonts. Each is read as a complete font whose outlines follow its pixels.

mod bdf;
pub(super) mod hex;
mod marks;
mod pcf;
mod properties;
pub(super) mod psf;
mod registry;
mod strike;
pub(super) mod windows;

pub(super) use bdf::read as read_bdf;
use kurbo::Point;
pub(super) use pcf::read as read_pcf;
use properties::Properties;
pub(super) use strike::read as read_strike;

use super::build::NewGlyph;
use super::info::Info;
use super::{Font, build};
use crate::error::{Result, past_limit};
use crate::outline::pixels::Bitmap;

/// The most pixels along the em, or along a side of a glyph.
const LARGEST: i32 = 2048;
/// The most pixels in all the glyphs of a font.
const MOST_PIXELS: usize = 1 << 29;

/// A glyph's advance and box, in pixels.
#[derive(Clone, Copy, Default)]
struct Metrics {
    advance: i32,
    left: i32,
    bottom: i32,
    width: i32,
    height: i32,
}

/// The em of a bitmap font. It has 1000 units or a few more, so that a pixel is a whole number of them.
struct Em {
    pixels: i32,
    pixel: i32,
    drawn: usize,
}

impl Em {
    fn new(pixels: i32) -> Result<Self> {
        if !(1..=LARGEST).contains(&pixels) {
            return Err(past_limit!("it has {pixels} pixels per em; the limits are 1 and {LARGEST}"));
        }
        Ok(Self { pixels, pixel: ((1000 + pixels - 1) / pixels).max(4), drawn: 0 })
    }

    fn units(&self, pixels: i32) -> i16 {
        pixels.saturating_mul(self.pixel).clamp(-32767, 32767) as i16
    }

    /// Draws a glyph. `ink` takes a column and a row from the top.
    fn glyph(&mut self, metrics: Metrics, ink: impl Fn(usize, usize) -> bool) -> Result<NewGlyph, String> {
        let Metrics { advance, left, bottom, width, height } = metrics;
        let reach = [left, bottom, left.saturating_add(width), bottom.saturating_add(height)];
        if !(0..=LARGEST).contains(&width)
            || !(0..=LARGEST).contains(&height)
            || reach.iter().any(|edge| edge.unsigned_abs() > (32000 / self.pixel) as u32)
        {
            return Err(format!(
                "its box of {width} × {height} pixels is past the limit of {LARGEST}, or far outside the em"
            ));
        }
        let (width, height) = (width as usize, height as usize);
        self.drawn += width * height;
        if self.drawn > MOST_PIXELS {
            return Err(format!("the font has more than {MOST_PIXELS} pixels"));
        }
        let place = |x: usize, y: usize| {
            Point::new(((left + x as i32) * self.pixel).into(), ((bottom + y as i32) * self.pixel).into())
        };
        let outline = Bitmap::from_fn(width, height, |x, y| ink(x, height - 1 - y)).outline(place);
        Ok(NewGlyph {
            advance: f64::from(advance) * f64::from(self.pixel),
            glyph: (&outline).into(),
            ..NewGlyph::default()
        })
    }

    fn font(&self, info: Info, glyphs: Vec<NewGlyph>) -> Result<Font> {
        let (units_per_em, fixed_pitch) =
            ((self.pixels * self.pixel) as u16, info.fixed_pitch || is_monospaced(&glyphs));
        let font = build::font(&Info { units_per_em, fixed_pitch, ..info }, glyphs)?;
        Ok(Font { pixel: Some(self.pixel.into()), named: false, ..font })
    }
}

/// Many monospaced fonts do not say so. All that is in ASCII then takes one cell, and the rest none, one or two.
fn is_monospaced(glyphs: &[NewGlyph]) -> bool {
    let spacing = || glyphs.iter().filter(|glyph| glyph.advance > 0.0 && !glyph.characters.is_empty());
    let cell = spacing().map(|glyph| glyph.advance).fold(f64::INFINITY, f64::min);
    let is_ascii = |glyph: &NewGlyph| glyph.characters.iter().any(char::is_ascii_graphic);
    spacing().nth(1).is_some()
        && spacing().all(|glyph| glyph.advance == cell || (glyph.advance == 2.0 * cell && !is_ascii(glyph)))
}
