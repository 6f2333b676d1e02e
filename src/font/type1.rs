//! Type 1 fonts, and the AFM files that hold their kerning.

use std::collections::BTreeMap;

use read_fonts::ps::{agl, type1::Type1Font};
use read_fonts::types::GlyphId;

use super::Font;
use super::build::{self, NewGlyph};
use super::cff::Pen;
use super::info::{Info, id};
use super::kerning::{Kerning, Side};
use crate::error::{Error, Result, bad_font};

pub(super) fn read(data: &[u8], metrics: Option<&[u8]>) -> Result<Font> {
    let data = data.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(data).trim_ascii_start();
    let source = Type1Font::new(data)
        .map_err(|_| bad_font!("this PostScript file is not a Type 1 font, or is damaged or cut short"))?;
    let read_glyph = |id: u32| {
        let (glyph, mut pen) = (GlyphId::new(id), Pen::default());
        let name = source.glyph_name(glyph).unwrap_or_default().to_owned();
        let fail = |cause: String| Error::Glyph { name: name.clone(), cause };
        let width = source
            .evaluate_charstring(glyph, &mut pen)
            .map_err(|_| fail("its charstring is malformed, or never ends".into()))?;
        let subfont = source
            .subfont_index(glyph)
            .and_then(|index| source.subfont(index))
            .ok_or_else(|| fail("it has no Private dictionary".into()))?;
        let (transform, hinted) = (subfont.transform(None, source.upem()), pen.hinted);
        let outline = pen.finish(transform).map_err(fail)?;
        let characters = agl::name_to_char(&name).filter(|_| !name.contains(['.', '_'])).into_iter().collect();
        let advance = width.map_or(0.0, |width| width.to_f64() * transform.matrix.xx.to_f64());
        Ok((NewGlyph { name, characters, advance, glyph: (&outline).into() }, hinted))
    };
    let (mut glyphs, hinted): (Vec<NewGlyph>, Vec<bool>) =
        (0..source.num_glyphs()).map(read_glyph).collect::<Result<_>>()?;
    if glyphs.len() < 2 {
        return Err(bad_font!("the font has no glyphs, or is cut short"));
    }
    let mut warnings = vec![];
    warnings.extend(
        hinted.contains(&true).then(|| "hints and other data tied to the old outlines were dropped: stem hints".into()),
    );
    // A symbol font's names mean nothing in Unicode, so its glyphs keep their own codes.
    if glyphs.iter().filter(|glyph| !glyph.characters.is_empty()).count() * 4 < glyphs.len() {
        for (code, id) in (0..=255).filter_map(|code| Some((code, source.encoding()?.map(code)?.to_u32() as usize))) {
            glyphs
                .get_mut(id)
                .into_iter()
                .for_each(|glyph| glyph.characters.extend(char::from_u32(0xF000 + u32::from(code))));
        }
        warnings.push("most glyph names have no Unicode value, so the font's own encoding was placed at U+F000".into());
    }
    let afm = metrics.map(crate::text::decode);
    if afm
        .as_ref()
        .is_some_and(|afm| !afm.trim_start().starts_with("StartFontMetrics") || !afm.contains("EndFontMetrics"))
    {
        return Err(bad_font!("the AFM file beside it is not an AFM file, or is cut short"));
    }
    let mut font = build::font(&info(&source, data), glyphs)?;
    font.postscript.notice = source.notice().map(str::to_owned);
    match afm {
        Some(afm) => kerning(&afm, &font)?.add_to(&mut font)?,
        None => warnings.push("no AFM file lies beside the font, so it has no kerning".into()),
    }
    Ok(Font { warnings, ..font })
}

fn info(source: &Type1Font, data: &[u8]) -> Info {
    let (name, em) = (source.name().unwrap_or("Untitled"), source.upem());
    let family = source.family_name().unwrap_or(name).trim();
    let rest = source.full_name().and_then(|full| full.strip_prefix(family)).map(|rest| rest.trim_matches([' ', '-']));
    let style =
        rest.or(name.split_once('-').map(|parts| parts.1)).or(source.weight()).filter(|style| !style.is_empty());
    let clear = crate::text::decode(&data[..data.len().min(8192)]);
    let entry = |key: &str| clear.lines().find_map(|line| line.trim_start().strip_prefix(key));
    let copyright = entry("/Copyright").and_then(|rest| Some(rest.split_once('(')?.1.rsplit_once(')')?.0));
    let mut notices: Vec<&str> = copyright.into_iter().chain(source.notice()).collect();
    notices.dedup();
    let texts = [
        (id::COPYRIGHT, Some(notices.join(" "))),
        (id::FULL, source.full_name().map(str::to_owned)),
        (id::VERSION, source.version().map(|version| format!("Version {version}"))),
        (id::POSTSCRIPT, Some(name.to_owned())),
    ];
    let (top, bottom, thickness) =
        (source.bbox().y_max.to_i32(), source.bbox().y_min.to_i32(), source.underline_thickness());
    let angle = entry("/ItalicAngle").and_then(|rest| rest.split_whitespace().next()?.parse().ok());
    Info {
        family: family.into(),
        style: style.unwrap_or("Regular").into(),
        entries: texts.into_iter().filter_map(|(id, text)| Some((id, text.filter(|text| !text.is_empty())?))).collect(),
        units_per_em: u16::try_from(em).unwrap_or(0),
        ascent: top.max(em / 5 * 4) as i16,
        descent: bottom.min(-em / 5) as i16,
        italic_angle: angle.filter(|angle: &f64| angle.abs() < 90.0).unwrap_or(0.0),
        fixed_pitch: source.is_fixed_pitch(),
        underline: (thickness > 0)
            .then(|| (source.underline_position().saturating_add(thickness / 2) as i16, thickness as i16)),
        ..Info::default()
    }
}

fn kerning(afm: &str, font: &Font) -> Result<Kerning> {
    let ids: BTreeMap<&str, usize> = font.names.iter().enumerate().map(|(id, name)| (name.as_str(), id)).collect();
    let mut kerning = Kerning { sides: [(); 2].map(|()| (0..font.len()).map(Side::Glyph).collect()), pairs: vec![] };
    for (number, line) in afm.lines().enumerate() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let ["KPX" | "KP", rest @ ..] = words.as_slice() else { continue };
        let value = rest.get(2).and_then(|word| word.trim_end_matches(';').parse::<f64>().ok());
        let value =
            value.ok_or_else(|| bad_font!("line {} of the AFM file beside it is not a kerning pair", number + 1))?;
        if let (Some(&first), Some(&second)) = (ids.get(rest[0]), ids.get(rest[1])) {
            kerning.pairs.push((first, second, (value * font.unit()).round() as i16));
        }
    }
    Ok(kerning)
}
