//! Bitmap fonts. Each is read as a complete font whose outlines follow its pixels.

mod bdf;
mod pcf;
mod registry;
mod strike;

use std::collections::BTreeMap;

pub(super) use bdf::read as read_bdf;
use kurbo::Point;
pub(super) use pcf::read as read_pcf;
pub(super) use strike::read as read_strike;

use super::build::{self, NewGlyph};
use super::info::{Info, id};
use super::{Font, names};
use crate::error::{Result, bad_font, past_limit};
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
        let font = build::font(&Info { units_per_em: (self.pixels * self.pixel) as u16, ..info }, glyphs)?;
        Ok(Font { pixel: Some(self.pixel.into()), named: false, ..font })
    }
}

/// The properties of an X11 font.
#[derive(Default)]
struct Properties(BTreeMap<String, String>);

impl Properties {
    fn text(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(|text| text.trim()).filter(|text| !text.is_empty())
    }

    fn number(&self, key: &str) -> Option<i32> {
        self.text(key)?.parse().ok()
    }

    /// Takes the properties that are missing from the font's long name.
    fn complete(&mut self) {
        const FIELDS: &str = "FOUNDRY FAMILY_NAME WEIGHT_NAME SLANT SETWIDTH_NAME ADD_STYLE_NAME PIXEL_SIZE POINT_SIZE RESOLUTION_X RESOLUTION_Y SPACING AVERAGE_WIDTH CHARSET_REGISTRY CHARSET_ENCODING";
        let name = self.text("FONT").unwrap_or_default().to_owned();
        let values: Vec<&str> = name.split('-').skip(1).collect();
        for (key, value) in FIELDS.split(' ').zip(&values).filter(|_| values.len() == 14) {
            self.0.entry(key.into()).or_insert_with(|| (*value).into());
        }
        self.0.entry("FAMILY_NAME".into()).or_insert(name);
    }

    fn em(&self) -> Result<Em> {
        let lines = || Some(self.number("FONT_ASCENT")?.saturating_add(self.number("FONT_DESCENT")?));
        Em::new(self.number("PIXEL_SIZE").filter(|&size| size > 0).or_else(lines).unwrap_or(0))
    }

    fn info(&self, em: &Em) -> Info {
        // In X11, Medium is the regular weight.
        let plain = |word: &&str| !["medium", "regular", "normal", "r", "roman"].contains(&&*word.to_lowercase());
        let slant = self.text("SLANT").and_then(|slant| {
            [("I", "Italic"), ("O", "Oblique")].into_iter().find(|s| slant.eq_ignore_ascii_case(s.0))
        });
        let capital = |word: &str| {
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>()
        };
        let words = ["SETWIDTH_NAME", "WEIGHT_NAME"]
            .into_iter()
            .filter_map(|key| self.text(key))
            .filter(plain)
            .chain(slant.map(|s| s.1));
        let style = words.map(capital).collect::<Vec<_>>().join(" ");
        let texts = [(id::COPYRIGHT, "COPYRIGHT"), (id::MANUFACTURER, "FOUNDRY"), (id::LICENCE, "NOTICE")];
        let length = |key: &str| self.number(key).map(|pixels| em.units(pixels));
        Info {
            family: self.text("FAMILY_NAME").unwrap_or("Untitled").into(),
            style: if style.is_empty() { "Regular".into() } else { style },
            entries: texts.into_iter().filter_map(|(id, key)| Some((id, self.text(key)?.into()))).collect(),
            ascent: length("FONT_ASCENT").unwrap_or(em.units(em.pixels * 4 / 5)),
            descent: -length("FONT_DESCENT").unwrap_or(em.units(em.pixels / 5)),
            italic_angle: if slant.is_some() { -12.0 } else { 0.0 },
            fixed_pitch: self.text("SPACING").is_some_and(|spacing| ["m", "c"].contains(&&*spacing.to_lowercase())),
            underline: length("UNDERLINE_POSITION").map(|below| -below.abs()).zip(length("UNDERLINE_THICKNESS")),
            ..Info::default()
        }
    }

    /// Builds the font from glyphs with their codes in the font's own encoding, and orders them by character.
    fn font(&self, em: &Em, coded: Vec<(Vec<u32>, NewGlyph)>) -> Result<Font> {
        if coded.is_empty() {
            return Err(bad_font!("the font has no glyphs"));
        }
        let charset = format!(
            "{}-{}",
            self.text("CHARSET_REGISTRY").unwrap_or("ISO10646"),
            self.text("CHARSET_ENCODING").unwrap_or("1")
        );
        let (registry, default) =
            (registry::Registry::new(&charset), self.number("DEFAULT_CHAR").map(|code| code as u32));
        let missing = coded
            .iter()
            .find(|(codes, glyph)| glyph.name == ".notdef" || default.is_some_and(|code| codes.contains(&code)));
        let missing = missing
            .map_or(NewGlyph { advance: em.units(em.pixels / 2).into(), ..NewGlyph::default() }, |glyph| {
                glyph.1.clone()
            });
        let name = |(codes, glyph): (Vec<u32>, NewGlyph)| {
            let characters: Vec<char> =
                codes.iter().filter_map(|&code| registry.character(code, &glyph.name)).collect();
            let own =
                || glyph.name.chars().filter(|c| c.is_ascii_alphanumeric() || "._".contains(*c)).take(60).collect();
            NewGlyph {
                name: characters.first().map_or_else(own, |&c| names::of_character(c.into())),
                characters,
                ..glyph
            }
        };
        let mut glyphs: Vec<NewGlyph> =
            coded.into_iter().filter(|(_, glyph)| glyph.name != ".notdef").map(name).collect();
        glyphs.sort_by_key(|glyph| glyph.characters.first().copied().unwrap_or(char::MAX));
        glyphs.insert(0, missing);
        let mut font = em.font(self.info(em), glyphs)?;
        if matches!(registry, registry::Registry::Unknown) {
            font.warnings.push(format!(
                "the encoding {charset} is not known, so glyphs were mapped by name, or else to private use codes"
            ));
        }
        Ok(font)
    }
}
