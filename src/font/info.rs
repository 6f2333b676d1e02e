//! What a font says about itself, in a form that no format owns.

use std::collections::BTreeMap;

use read_fonts::TableProvider;

use super::Font;
use super::tables::Tables;
use super::tables::fields::{head, post};
use super::tables::name::NameTable;

/// Numbers of the `name` table's entries.
pub(crate) mod id {
    pub const COPYRIGHT: u16 = 0;
    pub const FAMILY: u16 = 1;
    pub const STYLE: u16 = 2;
    pub const UNIQUE: u16 = 3;
    pub const FULL: u16 = 4;
    pub const VERSION: u16 = 5;
    pub const POSTSCRIPT: u16 = 6;
    pub const TRADEMARK: u16 = 7;
    pub const MANUFACTURER: u16 = 8;
    pub const LICENCE: u16 = 13;
    pub const TYPOGRAPHIC_FAMILY: u16 = 16;
    pub const TYPOGRAPHIC_STYLE: u16 = 17;
    pub const COMPATIBLE_FULL: u16 = 18;
    pub const CID_FINDFONT: u16 = 20;
    pub const WWS_FAMILY: u16 = 21;
    pub const WWS_STYLE: u16 = 22;
    pub const VARIATIONS_PREFIX: u16 = 25;
}

/// Names, style and font-wide metrics. Lengths are in font units, with y upwards.
#[derive(Clone, Debug, Default)]
pub(crate) struct Info {
    pub family: String,
    pub style: String,
    /// Further entries of the `name` table.
    pub entries: BTreeMap<u16, String>,
    pub units_per_em: u16,
    pub ascent: i16,
    pub descent: i16,
    pub line_gap: i16,
    pub weight: Option<u16>,
    pub width: Option<u16>,
    pub italic_angle: f64,
    pub fixed_pitch: bool,
    pub underline: Option<Underline>,
    pub x_height: Option<i16>,
    pub cap_height: Option<i16>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Underline {
    pub top: i16,
    pub thickness: i16,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct StyleLink {
    pub is_bold: bool,
    pub is_italic: bool,
}

impl StyleLink {
    pub const ALL: [Self; 4] = [
        Self { is_bold: false, is_italic: false },
        Self { is_bold: true, is_italic: false },
        Self { is_bold: false, is_italic: true },
        Self { is_bold: true, is_italic: true },
    ];
    /// The bits of OS/2's `fsSelection` that say so.
    pub const SELECTION: u16 = 0x61;

    pub fn name(self) -> &'static str {
        ["Regular", "Bold", "Italic", "Bold Italic"][usize::from(self.mac_style())]
    }

    pub fn mac_style(self) -> u16 {
        u16::from(self.is_bold) | u16::from(self.is_italic) << 1
    }

    pub fn selection(self) -> u16 {
        [0x40, 0x20, 0x01, 0x21][usize::from(self.mac_style())]
    }
}

/// The names of the weight classes. A name stands before the shorter ones that it contains.
const WEIGHTS: [(&str, u16); 14] = [
    ("hairline", 100),
    ("ultrabold", 800),
    ("semilight", 350),
    ("thin", 100),
    ("extralight", 200),
    ("ultralight", 200),
    ("light", 300),
    ("medium", 500),
    ("semibold", 600),
    ("demi", 600),
    ("extrabold", 800),
    ("bold", 700),
    ("heavy", 800),
    ("black", 900),
];

/// The entries of the `name` table, in English where there is a choice.
pub(crate) fn name_entries(tables: &Tables) -> BTreeMap<u16, String> {
    let mut records: Vec<_> = NameTable::of(tables).records.into_iter().collect();
    records.sort_by_key(|(key, _)| (key.is_english(), key.platform));
    let texts = records.into_iter().filter_map(|(key, bytes)| Some((key.id, key.decode(&bytes)?)));
    texts.filter(|(_, text)| !text.is_empty()).collect()
}

impl Font {
    pub fn info(&self) -> Info {
        Info::of(&self.tables)
    }
}

impl Info {
    pub fn of(tables: &Tables) -> Self {
        let entries = name_entries(tables);
        let first =
            |ids: [u16; 2], default: &str| ids.iter().find_map(|id| entries.get(id)).map_or(default, |s| s).to_owned();
        let (os2, post) = (tables.os2().ok(), tables.post().ok());
        let line = |offset| tables.field(b"hhea", offset).unwrap_or(0);
        Info {
            family: first([id::TYPOGRAPHIC_FAMILY, id::FAMILY], "Untitled"),
            style: first([id::TYPOGRAPHIC_STYLE, id::STYLE], "Regular"),
            units_per_em: tables.field(b"head", head::UNITS_PER_EM).unwrap_or(1000) as u16,
            ascent: line(4),
            descent: line(6),
            line_gap: line(8),
            weight: os2.as_ref().map(|os2| os2.us_weight_class()),
            width: os2.as_ref().map(|os2| os2.us_width_class()),
            italic_angle: post.as_ref().map_or(0.0, |post| post.italic_angle().to_f64()),
            fixed_pitch: post.as_ref().is_some_and(|post| post.is_fixed_pitch() != 0),
            underline: tables
                .field(b"post", post::UNDERLINE_POSITION)
                .zip(tables.field(b"post", post::UNDERLINE_THICKNESS))
                .map(|(top, thickness)| Underline { top, thickness }),
            x_height: os2.as_ref().and_then(|os2| os2.sx_height()),
            cap_height: os2.as_ref().and_then(|os2| os2.s_cap_height()),
            entries,
        }
    }

    pub fn full_name(&self) -> String {
        let plain =
            || if self.style == "Regular" { self.family.clone() } else { format!("{} {}", self.family, self.style) };
        self.entries.get(&id::FULL).cloned().unwrap_or_else(plain)
    }

    pub fn postscript_name(&self) -> String {
        let plain = || format!("{}-{}", self.family, self.style);
        super::names::postscript(&self.entries.get(&id::POSTSCRIPT).cloned().unwrap_or_else(plain))
    }

    pub fn is_italic(&self) -> bool {
        self.italic_angle != 0.0 || ["Italic", "Oblique"].iter().any(|word| self.style.contains(word))
    }

    /// Its place among the four styles that a word processor's buttons link.
    pub fn link(&self) -> StyleLink {
        let given = StyleLink::ALL
            .into_iter()
            .find(|link| self.entries.get(&id::STYLE).is_some_and(|name| name == link.name()));
        // Foundries name many other weights Bold too, but a family has only one that its regular links to.
        let is_bold = self.weight_class() == 700
            && !["Semi", "Demi", "Extra", "Ultra"].iter().any(|word| self.style.contains(word));
        given.unwrap_or(StyleLink { is_bold, is_italic: self.is_italic() })
    }

    /// The width class, from the names if it is not given.
    pub fn width_class(&self) -> u16 {
        const WORDS: [(&str, u16); 11] = [
            ("ultracondensed", 1),
            ("extracondensed", 2),
            ("semicondensed", 4),
            ("condensed", 3),
            ("narrow", 3),
            ("compressed", 2),
            ("semiexpanded", 6),
            ("extraexpanded", 8),
            ("ultraexpanded", 9),
            ("expanded", 7),
            ("extended", 7),
        ];
        let name = format!("{}{}", self.family, self.style).to_lowercase().replace([' ', '-'], "");
        self.width.or_else(|| WORDS.iter().find(|(word, _)| name.contains(word)).map(|&(_, class)| class)).unwrap_or(5)
    }

    /// The family that all weights share. Web fonts often lack the typographic family, and the name that is left
    /// ends in the weight, as "Lato Light" does. "Archivo Black" is of regular weight, so that is its whole name.
    pub fn family_without_weight(&self) -> &str {
        if self.entries.contains_key(&id::TYPOGRAPHIC_FAMILY) {
            return &self.family;
        }
        let class = self.weight_class();
        // The thinnest weights are often stored as 250 or 275, since Windows emboldens anything less.
        let names_class = |weight: u16| weight == class || (weight < 250 && (250..300).contains(&class));
        for (at, _) in self.family.match_indices(' ') {
            let ending = self.family[at..].to_lowercase().replace([' ', '-'], "");
            if WEIGHTS.iter().any(|&(word, weight)| word == ending && names_class(weight)) {
                return &self.family[..at];
            }
        }
        &self.family
    }

    /// The weight class, from the style's name if it is not given.
    pub fn weight_class(&self) -> u16 {
        let style = self.style.to_lowercase().replace([' ', '-'], "");
        self.weight
            .or_else(|| WEIGHTS.iter().find(|(word, _)| style.contains(word)).map(|&(_, class)| class))
            .unwrap_or(400)
    }
}

/// The entries of the `name` table that spell out the family.
pub(crate) const FAMILY_NAMES: [u16; 9] = [
    id::FAMILY,
    id::UNIQUE,
    id::FULL,
    id::POSTSCRIPT,
    id::TYPOGRAPHIC_FAMILY,
    id::COMPATIBLE_FULL,
    id::CID_FINDFONT,
    id::WWS_FAMILY,
    id::VARIATIONS_PREFIX,
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_family_loses_only_the_name_of_its_own_weight() {
        for (name, weight, family) in [
            ("Lato Light", 300, "Lato"),
            ("Lato Hairline", 250, "Lato"),
            ("Source Sans Extra Light", 275, "Source Sans"),
            ("Archivo Black", 400, "Archivo Black"),
            ("Shadows Into Light", 400, "Shadows Into Light"),
            ("Light", 300, "Light"),
        ] {
            let mut info = Info { family: name.into(), weight: Some(weight), ..Info::of(&Tables::default()) };
            assert_eq!(info.family_without_weight(), family);
            info.entries.insert(id::TYPOGRAPHIC_FAMILY, name.into());
            assert_eq!(info.family_without_weight(), name);
        }
    }
}
