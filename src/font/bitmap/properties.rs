//! What a bitmap font says of itself, in the terms of X11, and the complete font that follows from that.

use std::collections::BTreeMap;

use super::registry::Registry;
use super::{Em, marks};
use crate::error::{Error, Result, bad_font};
use crate::font::build::NewGlyph;
use crate::font::info::{Info, Underline, id};
use crate::font::loss::Losses;
use crate::font::{Font, names};

/// The properties of an X11 font.
#[derive(Default)]
pub(super) struct Properties {
    pub values: BTreeMap<String, String>,
    /// The character set that the user gave, in place of the font's own.
    pub encoding: Option<String>,
}

impl Properties {
    /// The properties of a monospaced font that says no more of itself.
    pub fn of_cells(ascent: i32, descent: i32, charset: &str) -> Self {
        let values = [
            ("FONT_ASCENT", ascent.to_string()),
            ("FONT_DESCENT", descent.to_string()),
            ("SPACING", "C".into()),
            ("CHARSET_REGISTRY", charset.into()),
        ];
        Self { values: values.into_iter().map(|(key, value)| (key.into(), value)).collect(), encoding: None }
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.values.get(key).map(|text| text.trim()).filter(|text| !text.is_empty())
    }

    fn number(&self, key: &str) -> Option<i32> {
        self.text(key)?.parse().ok()
    }

    /// Takes the properties that are missing from the font's long name.
    pub fn complete(&mut self) {
        const FIELDS: &str = "FOUNDRY FAMILY_NAME WEIGHT_NAME SLANT SETWIDTH_NAME ADD_STYLE_NAME PIXEL_SIZE POINT_SIZE RESOLUTION_X RESOLUTION_Y SPACING AVERAGE_WIDTH CHARSET_REGISTRY CHARSET_ENCODING";
        let name = self.text("FONT").unwrap_or_default().to_owned();
        let values: Vec<&str> = name.split('-').skip(1).collect();
        if values.len() == 14 {
            for (key, value) in FIELDS.split(' ').zip(&values) {
                self.values.entry(key.into()).or_insert_with(|| (*value).into());
            }
        }
        // A long name that lacks a field still starts with the foundry and the family.
        let family = match values.get(1) {
            Some(&family) if name.starts_with('-') => family.into(),
            _ => name.clone(),
        };
        self.values.entry("FAMILY_NAME".into()).or_insert(family);
    }

    pub fn em(&self) -> Result<Em> {
        let lines = || Some(self.number("FONT_ASCENT")?.saturating_add(self.number("FONT_DESCENT")?));
        let points = || match self.text("SIZE")?.split_whitespace().map(str::parse).collect::<Vec<_>>()[..] {
            [Ok::<f64, _>(points), _, Ok(dots_per_inch), ..] => Some((points * dots_per_inch / 72.0).round() as i32),
            _ => None,
        };
        // Some fonts give a size in points that has nothing to do with their pixels.
        let is_plausible =
            |size: &i32| lines().is_none_or(|lines: i32| (lines / 2..=lines.saturating_mul(2)).contains(size));
        Em::new(
            self.number("PIXEL_SIZE")
                .filter(|&size| size > 0)
                .or_else(|| points().filter(is_plausible))
                .or_else(lines)
                .unwrap_or(0),
        )
    }

    fn info(&self, em: &Em) -> Info {
        // In X11, Medium is the regular weight.
        let plain = |word: &&str| !["medium", "regular", "normal", "r", "roman"].contains(&&*word.to_lowercase());
        let slant = self.text("SLANT").and_then(|slant| {
            [("I", "Italic"), ("O", "Oblique")].into_iter().find(|style| slant.eq_ignore_ascii_case(style.0))
        });
        let capital = |word: &str| {
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>()
        };
        let words = ["SETWIDTH_NAME", "WEIGHT_NAME"]
            .into_iter()
            .filter_map(|key| self.text(key))
            .filter(plain)
            .chain(slant.map(|style| style.1));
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
            underline: length("UNDERLINE_POSITION")
                .map(|below| -below.abs())
                .zip(length("UNDERLINE_THICKNESS"))
                .map(|(top, thickness)| Underline { top, thickness }),
            ..Info::default()
        }
    }

    /// Builds the font from glyphs with their codes in the font's own encoding, and orders them by character.
    pub fn font(&self, em: &Em, coded: Vec<(Vec<u32>, NewGlyph)>) -> Result<Font> {
        if coded.is_empty() {
            return Err(bad_font!("the font has no glyphs"));
        }
        let label = ["CHARSET_REGISTRY", "CHARSET_ENCODING"]
            .into_iter()
            .filter_map(|key| self.text(key))
            .collect::<Vec<_>>()
            .join("-");
        let charset = self.encoding.clone().unwrap_or(if label.is_empty() { "ISO10646-1".into() } else { label });
        let registry = Registry::new(&charset);
        if self.encoding.is_some() && matches!(registry, Registry::Unknown) {
            return Err(Error::Options(format!(
                "the encoding {charset:?} is not known; give one such as iso10646-1, iso8859-2, koi8-r, cp850, cp1251 or jisx0208"
            )));
        }
        let default = self.number("DEFAULT_CHAR").map(|code| code as u32);
        let missing = coded
            .iter()
            .find(|(codes, glyph)| glyph.name == ".notdef" || default.is_some_and(|code| codes.contains(&code)));
        let missing = missing
            .map_or(NewGlyph { advance: em.units(em.pixels / 2).into(), ..NewGlyph::default() }, |glyph| {
                glyph.1.clone()
            });
        let name = |(codes, glyph): (Vec<u32>, NewGlyph)| {
            let mut characters: Vec<char> =
                codes.iter().filter_map(|&code| registry.character(code, &glyph.name)).collect();
            characters.extend(characters.first().and_then(|&first| registry.variant(first)));
            let bits =
                || glyph.name.chars().filter(|c| c.is_ascii_alphanumeric() || "._".contains(*c)).take(60).collect();
            NewGlyph {
                name: characters.first().map_or_else(bits, |&c| names::of_character(c.into())),
                characters,
                ..glyph
            }
        };
        let mut glyphs: Vec<NewGlyph> =
            coded.into_iter().filter(|(_, glyph)| glyph.name != ".notdef").map(name).collect();
        glyphs.sort_by_key(|glyph| glyph.characters.first().copied().unwrap_or(char::MAX));
        glyphs.insert(0, missing);
        let moved = marks::overstrike(&mut glyphs[1..]);
        let mut font = em.font(self.info(em), glyphs)?;
        font.warnings.lost("these combining marks had a cell of their own, and now lie over the letter before", moved);
        if let Some((x, y)) =
            self.number("RESOLUTION_X").zip(self.number("RESOLUTION_Y")).filter(|&(x, y)| x != y && x > 0 && y > 0)
        {
            font.warnings
                .push(format!("it was drawn for {x} × {y} dots per inch, but its pixels were taken to be square"));
        }
        if matches!(registry, Registry::Unknown) {
            font.warnings.push(format!(
                "the encoding {charset} is not known, so glyphs were mapped by name, or else to private use codes"
            ));
        }
        Ok(font)
    }
}
