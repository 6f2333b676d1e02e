//! Between `fontinfo.plist` and a font's tables.

use norad::FontInfo;
use norad::fontinfo::{NonNegativeIntegerOrFloat, Os2WidthClass, StyleMapStyle};

use crate::font::Font;
use crate::font::hints::Hints;
use crate::font::info::{Info, id};
use crate::font::tables::Tables;

/// The texts that are entries of the `name` table.
fn texts(info: &mut FontInfo) -> [(u16, &mut Option<String>); 15] {
    [
        (id::COPYRIGHT, &mut info.copyright),
        (id::FAMILY, &mut info.style_map_family_name),
        (id::UNIQUE, &mut info.open_type_name_unique_id),
        (id::FULL, &mut info.postscript_full_name),
        (id::VERSION, &mut info.open_type_name_version),
        (id::POSTSCRIPT, &mut info.postscript_font_name),
        (id::TRADEMARK, &mut info.trademark),
        (id::MANUFACTURER, &mut info.open_type_name_manufacturer),
        (9, &mut info.open_type_name_designer),
        (10, &mut info.open_type_name_description),
        (11, &mut info.open_type_name_manufacturer_url),
        (12, &mut info.open_type_name_designer_url),
        (id::LICENCE, &mut info.open_type_name_license),
        (14, &mut info.open_type_name_license_url),
        (19, &mut info.open_type_name_sample_text),
    ]
}

/// The numbers that are fields of a table, by its tag and their offset.
fn fields(info: &mut FontInfo) -> [(&'static [u8; 4], usize, &mut Option<i32>); 11] {
    [
        (b"hhea", 4, &mut info.open_type_hhea_ascender),
        (b"hhea", 6, &mut info.open_type_hhea_descender),
        (b"hhea", 8, &mut info.open_type_hhea_line_gap),
        (b"hhea", 18, &mut info.open_type_hhea_caret_slope_rise),
        (b"hhea", 20, &mut info.open_type_hhea_caret_slope_run),
        (b"hhea", 22, &mut info.open_type_hhea_caret_offset),
        (b"OS/2", 26, &mut info.open_type_os2_strikeout_size),
        (b"OS/2", 28, &mut info.open_type_os2_strikeout_position),
        (b"OS/2", 68, &mut info.open_type_os2_typo_ascender),
        (b"OS/2", 70, &mut info.open_type_os2_typo_descender),
        (b"OS/2", 72, &mut info.open_type_os2_typo_line_gap),
    ]
}

const STYLES: [(StyleMapStyle, &str); 4] = [
    (StyleMapStyle::Regular, "Regular"),
    (StyleMapStyle::Italic, "Italic"),
    (StyleMapStyle::Bold, "Bold"),
    (StyleMapStyle::BoldItalic, "Bold Italic"),
];

pub(super) fn read(source: &FontInfo) -> Info {
    let (mut copy, em) = (source.clone(), source.units_per_em.map_or(1000.0, |em| em.as_f64()));
    let (whole, given) =
        (|value: f64| value.round() as i16, |text: &Option<String>| text.clone().filter(|text| !text.is_empty()));
    let mut info = Info {
        family: given(&source.open_type_name_preferred_family_name)
            .or(given(&source.family_name))
            .unwrap_or("Untitled".into()),
        style: given(&source.open_type_name_preferred_subfamily_name)
            .or(given(&source.style_name))
            .unwrap_or("Regular".into()),
        entries: texts(&mut copy).into_iter().filter_map(|(id, text)| Some((id, given(text)?))).collect(),
        units_per_em: em.round() as u16,
        ascent: whole(source.ascender.unwrap_or(0.8 * em)),
        descent: whole(source.descender.unwrap_or(-0.2 * em)),
        line_gap: 0,
        weight: source.open_type_os2_weight_class.map(|class| class.clamp(1, 1000) as u16),
        width: source.open_type_os2_width_class.map(|class| class as u16),
        italic_angle: source.italic_angle.unwrap_or(0.0),
        fixed_pitch: source.postscript_is_fixed_pitch.unwrap_or(false),
        underline: source
            .postscript_underline_position
            .map(whole)
            .zip(source.postscript_underline_thickness.map(whole)),
        x_height: source.x_height.map(whole),
        cap_height: source.cap_height.map(whole),
    };
    info.line_gap = whole((1.2 * em - f64::from(info.ascent) + f64::from(info.descent)).max(0.0));
    info.entries.extend(
        STYLES
            .iter()
            .find(|style| Some(&style.0) == source.style_map_style_name.as_ref())
            .map(|style| (id::STYLE, style.1.into())),
    );
    if let Some(major) = source.version_major {
        info.entries.entry(id::VERSION).or_insert(format!("Version {major}.{:03}", source.version_minor.unwrap_or(0)));
    }
    info
}

/// Puts into the tables the values that [`Info`] does not carry.
pub(super) fn apply(source: &FontInfo, tables: &mut Tables) {
    for (tag, offset, value) in fields(&mut source.clone()) {
        value.iter().for_each(|&value| tables.patch(tag, &[(offset, value)]));
    }
    let embedding =
        source.open_type_os2_type.as_ref().map(|bits| bits.iter().filter(|&&bit| bit < 16).map(|bit| 1 << bit).sum());
    for (offset, value) in
        [(8, embedding), (74, source.open_type_os2_win_ascent), (76, source.open_type_os2_win_descent)]
    {
        value.iter().for_each(|&value| tables.patch(b"OS/2", &[(offset, value as i32)]));
    }
}

pub(super) fn hints(source: &FontInfo) -> Hints {
    let values =
        |values: &Option<Vec<f64>>| values.iter().flatten().copied().filter(|value| value.abs() < 16000.0).collect();
    let stems = [values(&source.postscript_stem_snap_h), values(&source.postscript_stem_snap_v)];
    Hints {
        blue_values: values(&source.postscript_blue_values),
        other_blues: values(&source.postscript_other_blues),
        stems,
    }
}

pub(super) fn write(font: &Font, hints: Hints) -> FontInfo {
    use Os2WidthClass::*;
    let (info, field) = (font.info(), |tag, offset| font.tables.field(tag, offset));
    let widths = [
        UltraCondensed,
        ExtraCondensed,
        Condensed,
        SemiCondensed,
        Normal,
        SemiExpanded,
        Expanded,
        ExtraExpanded,
        UltraExpanded,
    ];
    let (some, [across, up]) = (|values: Vec<f64>| (!values.is_empty()).then_some(values), hints.stems);
    let revision =
        f64::from(field(b"head", 4).unwrap_or(1)) + f64::from(field(b"head", 6).unwrap_or(0) as u16) / 65536.0;
    let mut target = FontInfo {
        family_name: Some(info.family.clone()),
        style_name: Some(info.style.clone()),
        style_map_style_name: STYLES
            .into_iter()
            .find(|style| info.entries.get(&id::STYLE).is_some_and(|name| name == style.1))
            .map(|style| style.0),
        version_major: Some(revision as i32),
        version_minor: Some((revision.fract() * 1000.0).round() as u32),
        units_per_em: NonNegativeIntegerOrFloat::new(info.units_per_em.into()),
        ascender: Some(field(b"OS/2", 68).unwrap_or(info.ascent).into()),
        descender: Some(field(b"OS/2", 70).unwrap_or(info.descent).into()),
        x_height: info.x_height.map(f64::from),
        cap_height: info.cap_height.map(f64::from),
        italic_angle: Some(info.italic_angle),
        open_type_os2_weight_class: info.weight.map(u32::from),
        open_type_os2_width_class: widths.into_iter().find(|&class| Some(class as u16) == info.width),
        open_type_os2_type: field(b"OS/2", 8).map(|bits| (0..15).filter(|bit| bits >> bit & 1 != 0).collect()),
        open_type_os2_win_ascent: field(b"OS/2", 74).map(|value| value.unsigned_abs().into()),
        open_type_os2_win_descent: field(b"OS/2", 76).map(|value| value.unsigned_abs().into()),
        postscript_is_fixed_pitch: Some(info.fixed_pitch),
        postscript_underline_position: info.underline.map(|line| line.0.into()),
        postscript_underline_thickness: info.underline.map(|line| line.1.into()),
        postscript_blue_values: some(hints.blue_values),
        postscript_other_blues: some(hints.other_blues.into_iter().take(10).collect()),
        postscript_stem_snap_h: some(across),
        postscript_stem_snap_v: some(up),
        ..FontInfo::default()
    };
    let for_xml = |text: &String| text.chars().filter(|&c| !c.is_control() || c == '\n' || c == '\t').collect();
    texts(&mut target).into_iter().for_each(|(id, text)| *text = info.entries.get(&id).map(for_xml));
    fields(&mut target).into_iter().for_each(|(tag, offset, value)| *value = field(tag, offset).map(i32::from));
    target
}

/// Replaces every name that holds the family.
pub(super) fn rename(target: &mut FontInfo, info: &Info) {
    for (id, text) in texts(target)
        .into_iter()
        .filter(|(id, text)| [id::FAMILY, id::UNIQUE, id::FULL, id::POSTSCRIPT].contains(id) && text.is_some())
    {
        *text = info.entries.get(&id).cloned();
    }
    target.family_name = Some(info.family.clone());
    for name in [
        &mut target.open_type_name_preferred_family_name,
        &mut target.open_type_name_wws_family_name,
        &mut target.macintosh_fond_name,
    ] {
        name.iter_mut().for_each(|name| name.clone_from(&info.family));
    }
    target.open_type_name_compatible_full_name.iter_mut().for_each(|name| *name = info.full_name());
    target
        .open_type_name_records
        .iter_mut()
        .for_each(|records| records.retain(|record| ![1, 3, 4, 6, 16, 18, 20, 21, 25].contains(&record.name_id)));
}
