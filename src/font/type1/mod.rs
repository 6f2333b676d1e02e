//! Type 1 fonts, and the AFM files that hold their kerning and ligatures.

mod text;

use std::collections::BTreeMap;

use read_fonts::ps::type1::Type1Font;
use read_fonts::types::GlyphId;
use text::Cleartext;

use super::build::NewGlyph;
use super::cff::{Pen, STROKED, private};
use super::info::{Info, Underline, id};
use super::layout::kerning::{Kerning, KerningPair, PairSide};
use super::layout::{Layout, Ligature};
use super::loss::Losses;
use super::tables::cmap;
use super::tables::fields::os2;
use super::{Font, build, names};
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

        let advance = width.map_or(0.0, |width| width.to_f64() * transform.matrix.xx.to_f64());
        Ok((NewGlyph { name, characters: vec![], advance, glyph: (&outline).into() }, hinted))
    };
    let (mut glyphs, hinted): (Vec<NewGlyph>, Vec<bool>) =
        (0..source.num_glyphs()).map(read_glyph).collect::<Result<_>>()?;
    if glyphs.len() < 2 {
        return Err(bad_font!("the font has no glyphs, or is cut short"));
    }
    let (program, mut warnings) = (Cleartext::new(data), vec![]);
    warnings.lost(
        "hints and other data tied to the old outlines were dropped",
        hinted.contains(&true).then_some("stem hints"),
    );
    if program.number("PaintType").is_some_and(|kind| kind != 0.0) {
        return Err(bad_font!("{STROKED}"));
    }
    warnings.extend(
        source.multiple_master().map(|_| "only the default instance of this Multiple Master font was read".into()),
    );
    encode(&source, &mut glyphs, &mut warnings);
    let afm = metrics.map(crate::text::decode_latin_1);
    if afm
        .as_ref()
        .is_some_and(|afm| !afm.trim_start().starts_with("StartFontMetrics") || !afm.contains("EndFontMetrics"))
    {
        return Err(bad_font!("the AFM file beside it is not an AFM file, or is cut short"));
    }
    let mut font = build::font(&info(&source, &program), glyphs)?;
    font.postscript.notice = program.text("Notice");
    font.postscript.copyright = program.text("Copyright");
    font.postscript.weight = program.text("Weight");
    font.postscript.privates = vec![private::build(|value| program.numbers(value.name))];
    program.number("FSType").into_iter().for_each(|bits| font.tables.patch(b"OS/2", &[(os2::FS_TYPE, bits as i32)]));
    match afm {
        Some(afm) => layout(&afm, &font)?.compile(&font, font.len())?.add_to(&mut font, &mut warnings)?,
        None => warnings.push("no AFM file lies beside the font, so it has no kerning".into()),
    }
    Ok(Font { warnings, ..font })
}

/// Gives the glyphs the characters that their names stand for. One that has only a code keeps that.
fn encode(source: &Type1Font, glyphs: &mut [NewGlyph], warnings: &mut Vec<String>) {
    let is_dingbats = source.name().is_some_and(|name| name.contains("Dingbats") || name.starts_with("D050000"));
    let mut characters =
        names::characters(&glyphs.iter().map(|glyph| glyph.name.as_str()).collect::<Vec<_>>(), is_dingbats);
    let coded = (0..=255).filter_map(|code| Some((code, source.encoding()?.map(code)?.to_u32() as usize)));
    let coded: Vec<(u8, usize)> = coded.filter(|&(_, id)| id != 0 && id < glyphs.len()).collect();
    // A symbol font's names mean nothing in Unicode.
    let is_symbol =
        !coded.is_empty() && characters.iter().filter(|of_glyph| !of_glyph.is_empty()).count() * 4 < glyphs.len();
    let unnamed: Vec<(u8, usize)> =
        coded.into_iter().filter(|&(_, id)| is_symbol || characters[id].is_empty()).collect();
    if is_symbol {
        unnamed.iter().for_each(|&(_, id)| characters[id].clear());
        warnings.push("most glyph names have no Unicode value, so the font's own encoding was placed at U+F000".into());
    } else {
        warnings.lost(
            "these names have no Unicode value, so their glyphs have U+F000 plus their codes",
            unnamed.iter().map(|&(_, id)| &glyphs[id].name),
        );
    }
    unnamed.into_iter().for_each(|(code, id)| characters[id].extend(cmap::private(code.into())));
    if characters.iter().all(Vec::is_empty) {
        warnings.push("no glyph has a Unicode name or a code, so the font has no characters".into());
    }
    glyphs.iter_mut().zip(characters).for_each(|(glyph, of_glyph)| glyph.characters = of_glyph);
}

/// A style's name in whole words: `BoldItal` becomes `Bold Italic`.
fn spelled_out(style: &str) -> String {
    const SHORT: [(&str, &str); 7] = [
        ("Ital", "Italic"),
        ("It", "Italic"),
        ("Obli", "Oblique"),
        ("Regu", "Regular"),
        ("Medi", "Medium"),
        ("Ligh", "Light"),
        ("Cond", "Condensed"),
    ];
    let mut spaced = String::new();
    for c in style.chars() {
        let is_prefix =
            ["Semi", "Demi", "Extra", "Ultra"].iter().any(|prefix| spaced.ends_with(prefix)) && !"IO".contains(c);
        spaced.extend((c.is_uppercase() && spaced.ends_with(char::is_lowercase) && !is_prefix).then_some(' '));
        spaced.push(if c == '-' { ' ' } else { c });
    }
    let whole = |word| SHORT.iter().find(|&&(short, _)| short == word).map_or(word, |&(_, long)| long);
    spaced.split_whitespace().map(whole).collect::<Vec<_>>().join(" ")
}

fn info(source: &Type1Font, program: &Cleartext) -> Info {
    let (name, em) = (source.name().unwrap_or("Untitled"), source.upem());
    let (family, full) = (program.text("FamilyName").unwrap_or(name.into()), program.text("FullName"));
    let weight = Info { style: program.text("Weight").unwrap_or_default(), ..Info::default() };
    let rest = full.as_deref().and_then(|full| full.strip_prefix(&family)).map(|rest| rest.trim_matches([' ', '-']));
    let style = rest.filter(|rest| !rest.is_empty()).or(name.split_once('-').map(|(_, style)| style));
    let mut style = spelled_out(style.unwrap_or_default());
    // Medium is what many old fonts call their regular weight.
    let is_weighty = ![400, 500].contains(&weight.weight_class());
    if is_weighty && (Info { style: style.clone(), ..Info::default() }).weight_class() == 400 {
        style = format!("{} {}", spelled_out(&weight.style), style.replace("Regular", "")).trim().into();
    }
    let mut notices: Vec<String> = ["Copyright", "Notice"].into_iter().filter_map(|key| program.text(key)).collect();
    notices.dedup();
    let texts = [
        (id::COPYRIGHT, Some(notices.join(" "))),
        (id::FULL, full),
        (id::VERSION, program.text("version").map(|version| format!("Version {version}"))),
        (id::POSTSCRIPT, Some(name.to_owned())),
    ];
    let thickness = source.underline_thickness();
    Info {
        family,
        style: if style.is_empty() { "Regular".into() } else { style },
        entries: texts.into_iter().filter_map(|(id, text)| Some((id, text.filter(|text| !text.is_empty())?))).collect(),
        units_per_em: u16::try_from(em).unwrap_or(0),
        // The format has no line metrics. Its box differs between the styles of a family, and the em does not.
        ascent: (em / 10 * 9) as i16,
        descent: (-em / 10 * 3) as i16,
        weight: is_weighty.then(|| weight.weight_class()),
        italic_angle: program.number("ItalicAngle").filter(|angle| angle.abs() < 90.0).unwrap_or(0.0),
        fixed_pitch: source.is_fixed_pitch(),
        underline: (thickness > 0).then(|| Underline {
            top: source.underline_position().saturating_add(thickness / 2) as i16,
            thickness: thickness as i16,
        }),
        ..Info::default()
    }
}

fn layout(afm: &str, font: &Font) -> Result<Layout> {
    let ids: BTreeMap<&str, usize> = font.names.iter().map(String::as_str).zip(0..).collect();
    let mut kerning =
        Kerning { sides: [(); 2].map(|()| (0..font.len()).map(PairSide::Glyph).collect()), pairs: vec![] };
    let mut ligatures = BTreeMap::new();
    for (number, line) in afm.lines().enumerate() {
        let mut character = None;
        for entry in line.split(';') {
            match entry.split_whitespace().collect::<Vec<_>>()[..] {
                ["N", name] => character = ids.get(name),
                ["L", next, both]
                    if let (Some(&first), Some(&next), Some(&both)) = (character, ids.get(next), ids.get(both)) =>
                {
                    ligatures.entry(vec![first, next]).or_insert(both);
                }
                ["KPX" | "KP", ref rest @ ..] => {
                    let value = rest.get(2).and_then(|word| word.parse::<f64>().ok());
                    let value = value.ok_or_else(|| {
                        bad_font!("line {} of the AFM file beside it is not a kerning pair", number + 1)
                    })?;
                    if let (Some(&first), Some(&second)) = (ids.get(rest[0]), ids.get(rest[1])) {
                        kerning.pairs.push(KerningPair { first, second, value: (value * font.unit()).round() as i16 });
                    }
                }
                _ => {}
            }
        }
    }
    let ligatures: Vec<Ligature> = ligatures.into_iter().map(|(parts, whole)| Ligature { parts, whole }).collect();
    Ok(Layout::of_pairs(font, kerning, &ligatures))
}
