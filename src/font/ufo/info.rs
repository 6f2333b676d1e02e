//! Between `fontinfo.plist` and a font's tables. A key that a UFO leaves out gets the value that fontmake gives it.

use norad::FontInfo;
use plist::{Dictionary, Value};

use super::fields::{FIELDS, FieldHome, for_xml, number};
use crate::error::{Result, bad_font};
use crate::font::Font;
use crate::font::cff::private;
use crate::font::info::{FAMILY_NAMES, Info, StyleLink, Underline, id};
use crate::font::loss::Losses;
use crate::font::tables::fields::{head, hhea, os2};
use crate::font::tables::name::{Key, NameTable};

/// The keys that are read apart from [`FIELDS`].
const READ: [&str; 16] = [
    "familyName",
    "styleName",
    "styleMapStyleName",
    "openTypeNamePreferredFamilyName",
    "openTypeNamePreferredSubfamilyName",
    "versionMajor",
    "versionMinor",
    "unitsPerEm",
    "ascender",
    "descender",
    "italicAngle",
    "postscriptFontName",
    "postscriptIsFixedPitch",
    "postscriptWeightName",
    "openTypeNameRecords",
    "postscriptSlantAngle",
];
/// The keys that serve only an editor, or that the writer works out anew.
const NOT_FOR_BINARIES: [&str; 5] =
    ["guidelines", "note", "year", "postscriptDefaultWidthX", "postscriptNominalWidthX"];

const RECORD_KEYS: [&str; 4] = ["platformID", "encodingID", "languageID", "nameID"];

/// The contents of `fontinfo.plist`.
pub(super) struct Keys(Dictionary);

impl Keys {
    pub fn of(info: &FontInfo) -> Self {
        Self(plist::to_value(info).ok().and_then(Value::into_dictionary).unwrap_or_default())
    }

    fn text(&self, key: &str) -> Option<String> {
        self.0.get(key)?.as_string().filter(|text| !text.is_empty()).map(String::from)
    }

    fn number(&self, key: &str) -> Option<f64> {
        number(self.0.get(key)?)
    }

    pub fn has_vertical_metrics(&self) -> bool {
        self.0.contains_key("openTypeVheaVertTypoAscender")
    }

    /// What the tables are first built from.
    pub fn info(&self) -> Info {
        let em = self.number("unitsPerEm").unwrap_or(1000.0);
        let length = |key: &str, share: f64| self.number(key).unwrap_or(share * em).round() as i16;
        let (ascent, descent) = (length("ascender", 0.8), length("descender", -0.2));
        let mut info = Info {
            family: self
                .text("openTypeNamePreferredFamilyName")
                .or(self.text("familyName"))
                .unwrap_or("Untitled".into()),
            style: self
                .text("openTypeNamePreferredSubfamilyName")
                .or(self.text("styleName"))
                .unwrap_or("Regular".into()),
            units_per_em: em.round() as u16,
            ascent,
            descent,
            line_gap: ((1.2 * em).floor() - f64::from(ascent) + f64::from(descent)).max(0.0) as i16,
            weight: self.number("openTypeOS2WeightClass").map(|class| class as u16),
            italic_angle: self.number("italicAngle").or(self.number("postscriptSlantAngle")).unwrap_or(0.0),
            fixed_pitch: self.number("postscriptIsFixedPitch") == Some(1.0),
            underline: Some(Underline {
                top: length("postscriptUnderlinePosition", -0.075),
                thickness: length("postscriptUnderlineThickness", 0.05),
            }),
            x_height: self.number("xHeight").map(|height| height.round() as i16),
            ..Info::default()
        };
        let is_linked =
            |link: &&str| self.text("styleMapStyleName").is_some_and(|style| style.eq_ignore_ascii_case(link));
        let link = StyleLink::ALL.map(StyleLink::name).into_iter().find(is_linked).map(String::from);
        let version = self
            .number("versionMajor")
            .map(|major| format!("Version {major}.{:03}", self.number("versionMinor").unwrap_or(0.0)));
        let entries = [
            (id::STYLE, link),
            (id::FAMILY, self.text("styleMapFamilyName")),
            (id::POSTSCRIPT, self.text("postscriptFontName")),
            (id::VERSION, version),
        ];
        info.entries.extend(entries.into_iter().filter_map(|(id, text)| Some((id, text?))));
        info
    }

    /// Puts the rest into the tables. Gives the keys that they have no place for.
    pub fn apply(&self, font: &mut Font) -> Result<Vec<String>> {
        let built = self.info();
        let gap = self.number("openTypeOS2TypoLineGap").map_or(built.line_gap.into(), |gap| gap as i32);
        let top = i32::from(built.ascent) + gap;
        font.tables.patch(b"hhea", &[(hhea::ASCENDER, top), (hhea::LINE_GAP, 0)]);
        let selection = built.link().selection().into();
        font.tables.patch(
            b"OS/2",
            &[
                (os2::FS_SELECTION, selection),
                (os2::WIN_ASCENT, top.max(0)),
                (os2::WIN_DESCENT, i32::from(built.descent).abs()),
            ],
        );

        let mut lost = vec![];
        for (key, value) in
            self.0.iter().filter(|(key, _)| !READ.contains(&key.as_str()) && !NOT_FOR_BINARIES.contains(&key.as_str()))
        {
            let is_private = private::VALUES.iter().any(|value| key.strip_prefix("postscript") == Some(value.name));
            let place = FIELDS.iter().find(|(name, _)| name == key).map(|&(_, place)| place);
            let is_empty = value.as_array().is_some_and(Vec::is_empty) || value.as_string() == Some("");
            if !is_private && place.and_then(|place| place.set(value, &mut font.tables)).is_none() && !is_empty {
                lost.push(key.clone());
            }
        }
        let mut names = NameTable::of(&font.tables);
        for record in self
            .0
            .get("openTypeNameRecords")
            .and_then(Value::as_array)
            .into_iter()
            .flatten()
            .filter_map(Value::as_dictionary)
        {
            let [platform, encoding, language, id] =
                RECORD_KEYS.map(|key| record.get(key).and_then(number).unwrap_or(0.0) as u16);
            if !names.set(
                Key { platform, encoding, language, id },
                record.get("string").and_then(Value::as_string).unwrap_or(""),
            ) {
                lost.push(format!("name {id} for platform {platform}"));
            }
        }
        names.store(&mut font.tables)?;

        let numbers = |name: &str| {
            let value = self.0.get(&format!("postscript{name}"))?;
            value.as_array().map_or_else(|| Some(vec![number(value)?]), |array| array.iter().map(number).collect())
        };
        let given = |value: &private::Value| match value.name {
            "StdHW" => Some(vec![*numbers("StemSnapH")?.first()?]),
            "StdVW" => Some(vec![*numbers("StemSnapV")?.first()?]),
            name => numbers(name),
        };
        font.postscript.privates = vec![private::build(given)];
        font.postscript.weight = self.text("postscriptWeightName");
        Ok(lost)
    }
}

/// The font info of a font that is no UFO. `private` is its first Private DICT.
pub(super) fn write(font: &Font, private: &[u8], warnings: &mut Vec<String>) -> Result<FontInfo> {
    let info = font.info();
    let field = |tag, offset| font.tables.field(tag, offset);
    let revision = f64::from(field(b"head", head::FONT_REVISION).unwrap_or(1))
        + f64::from(field(b"head", head::FONT_REVISION_FRACTION).unwrap_or(0) as u16) / 65536.0;
    let thousandths = (revision.max(0.0) * 1000.0).round() as u32;
    let mut keys: Vec<(String, Value)> = [
        ("familyName", for_xml(&info.family).into()),
        ("styleName", for_xml(&info.style).into()),
        (
            "styleMapStyleName",
            ["regular", "bold", "italic", "bold italic"][(field(b"head", head::MAC_STYLE).unwrap_or(0) & 3) as usize]
                .into(),
        ),
        ("postscriptFontName", info.postscript_name().into()),
        ("versionMajor", (thousandths / 1000).into()),
        ("versionMinor", (thousandths % 1000).into()),
        ("unitsPerEm", info.units_per_em.into()),
        ("ascender", field(b"OS/2", os2::TYPO_ASCENDER).unwrap_or(info.ascent).into()),
        ("descender", field(b"OS/2", os2::TYPO_DESCENDER).unwrap_or(info.descent).into()),
        ("italicAngle", shortest_decimal(info.italic_angle).into()),
        ("postscriptIsFixedPitch", info.fixed_pitch.into()),
        ("openTypeNameRecords", name_records(font, &info, warnings).into()),
    ]
    .map(|(key, value): (&str, Value)| (key.to_owned(), value))
    .into();
    keys.extend(
        font.postscript.weight.as_deref().map(|weight| ("postscriptWeightName".into(), for_xml(weight).into())),
    );
    keys.extend(FIELDS.iter().filter_map(|&(key, place)| Some((key.into(), place.get(&font.tables, &info.entries)?))));
    let get = |name: &str| private::VALUES.iter().find(|value| value.name == name).and_then(|value| value.get(private));
    for value in private::VALUES.iter().filter(|value| !value.name.starts_with("Std")) {
        // A UFO gives the standard stem as the first of the list.
        let standard =
            value.name.strip_prefix("StemSnap").and_then(|axis| get(&format!("Std{axis}W"))).unwrap_or_default();
        let others = value.get(private).into_iter().flatten().filter(|number| !standard.contains(number));
        let numbers: Vec<f64> = standard.iter().copied().chain(others).take(value.most).collect();
        let plist = match numbers[..] {
            [] => continue,
            [flag] if value.name == "ForceBold" => (flag != 0.0).into(),
            [only] if value.most == 1 => only.into(),
            _ => Value::Array(numbers.into_iter().map(Value::from).collect()),
        };
        keys.push((format!("postscript{}", value.name), plist));
    }
    let parse = |keys: &[(String, Value)]| {
        let info: FontInfo = plist::from_value(&Value::Dictionary(keys.iter().cloned().collect())).ok()?;
        info.validate().is_ok().then_some(info)
    };
    let (kept, lost): (Vec<_>, Vec<_>) =
        keys.into_iter().partition(|entry| parse(std::slice::from_ref(entry)).is_some());
    warnings.lost(
        "a UFO does not allow the values that the font has for this info, so they were dropped",
        lost.into_iter().map(|(key, _)| key),
    );
    parse(&kept).ok_or_else(|| bad_font!("its information does not make a valid UFO"))
}

/// The records that no other key gives back.
fn name_records(font: &Font, info: &Info, warnings: &mut Vec<String>) -> Vec<Value> {
    let has_key = |id: u16| {
        let is_built = |id| {
            crate::font::build::name_entries(&Info { entries: Default::default(), ..info.clone() }).get(&id)
                == info.entries.get(&id)
        };
        id == id::POSTSCRIPT
            || FIELDS.iter().any(|(_, place)| matches!(*place, FieldHome::Name(name_id) if name_id == id))
            || is_built(id)
            || (id == id::STYLE && info.entries.get(&id).is_some_and(|style| style == info.link().name()))
    };
    let (mut records, mut lost) = (vec![], vec![]);
    for (key, bytes) in NameTable::of(&font.tables)
        .records
        .into_iter()
        .filter(|&(key, _)| key != Key::english(key.id) || !has_key(key.id))
    {
        let decoded = if key.language < 0x8000 { key.decode(&bytes) } else { None };
        let Some(text) = decoded else {
            lost.push(key.id);
            continue;
        };
        let numbers = RECORD_KEYS.into_iter().zip([key.platform, key.encoding, key.language, key.id].map(Value::from));
        records.push(Value::Dictionary(numbers.chain([("string", for_xml(&text).into())]).collect()));
    }
    warnings.lost("a UFO cannot hold the encoding or the language of some records of these names", lost);
    records
}

/// Replaces every name that holds the family, or only the PostScript name if the family is the same.
pub(super) fn rename(target: &mut FontInfo, info: &Info) {
    target.postscript_font_name = Some(info.postscript_name());
    let is_same = Keys::of(target).info().family == info.family;
    let stale: &[u16] = if is_same { &[id::POSTSCRIPT] } else { &FAMILY_NAMES };
    target
        .open_type_name_records
        .iter_mut()
        .for_each(|records| records.retain(|record| !stale.contains(&(record.name_id as u16))));
    if is_same {
        return;
    }
    target.family_name = Some(info.family.clone());
    for (id, text) in [
        (id::FAMILY, &mut target.style_map_family_name),
        (id::FAMILY, &mut target.macintosh_fond_name),
        (id::UNIQUE, &mut target.open_type_name_unique_id),
        (id::FULL, &mut target.postscript_full_name),
        (id::COMPATIBLE_FULL, &mut target.open_type_name_compatible_full_name),
        (id::WWS_FAMILY, &mut target.open_type_name_wws_family_name),
    ] {
        *text = text.as_ref().and(info.entries.get(&id).cloned());
    }
    target.open_type_name_preferred_family_name.iter_mut().for_each(|name| name.clone_from(&info.family));
}

/// The number with the fewest decimals that stands for a 16.16 one.
fn shortest_decimal(fixed: f64) -> f64 {
    let rounded = [1e1, 1e2, 1e3, 1e4].map(|scale: f64| (fixed * scale).round() / scale);
    rounded.into_iter().find(|rounded_value| (rounded_value - fixed).abs() <= 0.5 / 65536.0).unwrap_or(fixed)
}
