//! Reads a UFO.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};
use plist::Value;

use super::fields::number;
use super::include::{Include, WholeCode};
use super::info::Keys;
use super::memory::{load, resave};
use super::{Files, Source, contours, groups, is_attachment, is_part, layout, quadratic};
use crate::error::{Error, Result, bad_font};
use crate::font::build::NewGlyph;
use crate::font::loss::Losses;
use crate::font::tables::cmap::Sequences;
use crate::font::tables::fields::{hhea, post};
use crate::font::{Component, Font, Stored, VerticalMetrics, build};
use crate::text::{MOST_XML_NESTING, decode, decode_utf_8, nests_too_deep};

/// Where ufo2ft looks for layout that takes the place of feature code.
const MONOTYPE_LAYOUT: &str = "data/com.github.googlei18n.ufo2ft.mtiFeatures";

/// The encoding that an XML declaration names. One that can be read as ASCII is not in UTF-16, whatever it says.
fn declared_encoding(xml: &[u8]) -> Option<&'static Encoding> {
    let declaration = xml.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes()).map(Encoding::output_encoding)
}

/// A text file of the UFO as plain UTF-8, if it is within the limits.
pub(in crate::font) fn clean(path: &Path, data: &[u8]) -> Result<Vec<u8>> {
    if path.extension().is_some_and(|extension| extension == "fea") {
        return decode_utf_8(data).map(String::into_bytes).map_err(|cause| cause.in_file(path));
    }
    if data.starts_with(b"bplist") {
        return Err(bad_font!("{} is a binary property list, and a UFO has XML", path.display()));
    }
    let text = decode(data, declared_encoding(data).unwrap_or(UTF_8)).map_err(|cause| cause.in_file(path))?;
    if nests_too_deep(&text) {
        return Err(bad_font!("{} nests more than {MOST_XML_NESTING} deep", path.display()));
    }
    if text.contains("<!ENTITY") {
        return Err(bad_font!("{} declares XML entities, and these are not expanded", path.display()));
    }
    let body = text.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")).map(|(_, body)| body);
    let is_plain = text.as_bytes() == data && text.starts_with('<');
    Ok(match body {
        Some(body) if !is_plain => format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>{body}").into(),
        _ => text.clone().into(),
    })
}

/// A UFO, and files that hold just that.
pub(in crate::font) struct Parsed {
    pub ufo: norad::Font,
    /// Whether it was marked as quadratic.
    pub was_quadratic: bool,
}

/// Brings the files into the form that `norad` reads and that can take cubic curves, and loads them.
pub(in crate::font) fn parse(files: &mut Files, warnings: &mut Vec<String>) -> Result<Parsed> {
    for (path, data) in files.iter_mut().filter(|(path, _)| is_part(path) && !is_attachment(path)) {
        *data = clean(path, data)?;
    }
    let mut ufo = load(files).or_else(|error| {
        warnings.push("its kerning groups were untidy, and were split so that a glyph is in one on each side".into());
        groups::tidy(files).and_then(|()| load(files).ok()).ok_or(error)
    })?;
    let changed = quadratic::make_ordinary(&mut ufo);
    if !changed.is_empty() {
        *files = resave(files, ufo.clone(), &changed, warnings)?;
    }
    Ok(Parsed { ufo, was_quadratic: !changed.is_empty() })
}

pub(crate) fn read(mut files: Files, include: Include) -> Result<Font> {
    let mut sizes = BTreeMap::<String, usize>::new();
    for (path, data) in &files {
        *sizes.entry(path.iter().next().unwrap_or_default().to_string_lossy().into()).or_default() += data.len();
    }
    let mut warnings = vec![];
    let Parsed { ufo, was_quadratic } = parse(&mut files, &mut warnings)?;
    let mut font = font_of(&ufo, files, include)?;
    font.ufo.iter_mut().for_each(|source| Arc::make_mut(source).was_quadratic = was_quadratic);
    Ok(Font { bytes: sizes.values().sum(), table_sizes: sizes.into_iter().collect(), warnings, ..font })
}

/// The font of a UFO that was loaded from `files`, or that lies in memory and has none.
pub(crate) fn font_of(ufo: &norad::Font, files: Files, include: Include) -> Result<Font> {
    let layer = ufo.default_layer();
    let list =
        |key: &str| ufo.lib.get(key).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_string);
    let skipped: BTreeSet<&str> = list("public.skipExportGlyphs").filter(|&name| name != ".notdef").collect();
    let mut seen = BTreeSet::from([".notdef"]);
    let order = list("public.glyphOrder").chain(BTreeSet::from_iter(layer.iter().map(|glyph| glyph.name().as_str())));
    let mut names: Vec<&str> =
        [".notdef"].into_iter().chain(order.filter(|name| layer.contains_glyph(name) && seen.insert(name))).collect();
    names.sort_by_key(|name| skipped.contains(name));
    let ids: BTreeMap<&str, usize> = names.iter().copied().zip(0..).collect();
    let exported: BTreeMap<&str, usize> =
        names.iter().copied().filter(|name| !skipped.contains(name)).zip(0..).collect();
    let keys = Keys::of(&ufo.font_info);
    let info = keys.info();
    let read_glyph = |name: &&str| {
        let Some(glyph) = layer.get_glyph(name) else {
            return Ok(NewGlyph { advance: (info.units_per_em / 2).into(), ..NewGlyph::default() });
        };
        let fail = |cause: String| Error::Glyph { name: (*name).into(), cause };
        let component = |component: &norad::Component| {
            let base = *ids
                .get(component.base.as_str())
                .ok_or_else(|| fail(format!("its component {:?} is not in the font", component.base.as_str())))?;
            let affine = contours::affine(&component.transform);
            Ok(Component { base, affine, turned: affine.determinant() < 0.0 })
        };
        let outline = contours::outline(&glyph.contours);
        if !outline.in_range() {
            return Err(fail("a coordinate lies beyond ±32767".into()));
        }
        let points =
            glyph.contours.iter().filter(|contour| contour.is_closed()).map(|contour| contour.points.len()).sum();
        let stored = Stored {
            components: glyph.components.iter().map(component).collect::<Result<_>>()?,
            points,
            ..(&outline).into()
        };
        Ok(NewGlyph {
            name: (*name).into(),
            characters: if skipped.contains(name) { vec![] } else { glyph.codepoints.iter().collect() },
            advance: glyph.width,
            glyph: stored,
        })
    };
    let mut font = build::font(&info, names.iter().map(read_glyph).collect::<Result<_>>()?)?;
    // They get the values that fontmake gives them.
    font.has_measured_win_metrics = false;
    let mut not_compiled = vec![];
    if keys.has_vertical_metrics() {
        add_vertical_metrics(&mut font, ufo, &names, info.ascent);
    } else if layer.iter().any(|glyph| glyph.lib.contains_key("public.verticalOrigin")) {
        not_compiled
            .push("its vertical metrics were left out, as its font info has no openTypeVheaVertTypoAscender".into());
    }
    not_compiled.lost("a binary font has no place for this font info", keys.apply(&mut font)?);
    apply_lib(&mut font, &ufo.lib, &exported, &mut not_compiled)?;
    let code = WholeCode::of(&ufo.features, include);
    let text = code.as_ref().map(|code| code.text.clone()).map_err(String::clone);
    let layout = layout::read(ufo, &exported, text, &mut not_compiled);
    not_compiled.lost(
        "layout in Monotype's format is not compiled",
        files.keys().filter(|path| path.starts_with(MONOTYPE_LAYOUT)).map(|path| path.display()),
    );
    let is_open = |contour: &norad::Contour| !contour.is_closed() && contour.points.len() > 1;
    not_compiled.lost(
        "open contours have no fill, and were left out of",
        layer.iter().filter(|glyph| glyph.contours.iter().any(is_open)).map(|glyph| glyph.name()),
    );

    let drawn = Vec::from_iter(layer.iter().filter(|glyph| !glyph.contours.is_empty()));
    let has_open_strokes = 2 * drawn.iter().filter(|glyph| glyph.contours.iter().any(is_open)).count() > drawn.len();

    let renames = ufo.lib.get("public.postscriptNames").and_then(Value::as_dictionary);
    let final_name =
        |&name: &&str| renames.and_then(|renames| renames.get(name)?.as_string()).unwrap_or(name).to_owned();
    let final_names = names[..exported.len()].iter().map(final_name).collect();
    let source = Source {
        files,
        not_compiled,
        has_open_strokes,
        final_names,
        code: code.unwrap_or_default().into(),
        ..Source::default()
    };
    Ok(Font { ufo: Some(Arc::new(source)), pending_layout: Some(Arc::new(layout.into())), ..font })
}

fn add_vertical_metrics(font: &mut Font, ufo: &norad::Font, names: &[&str], ascent: i16) {
    let usual = ufo.font_info.open_type_os2_typo_ascender.map_or(ascent.into(), f64::from);
    let metrics = |name: &&str| {
        let glyph = ufo.default_layer().get_glyph(name);
        let origin = glyph.and_then(|glyph| number(glyph.lib.get("public.verticalOrigin")?));
        let advance = glyph.map_or(font.units_per_em, |glyph| glyph.height.round() as u16);
        VerticalMetrics { advance, origin: origin.unwrap_or(usual).round() as i16 }
    };
    font.vertical = Some(names.iter().map(metrics).collect());
    // Version 1.1, with a level caret.
    font.tables.set(b"vhea", vec![0; 36]);
    font.tables.patch(b"vhea", &[(hhea::MAJOR_VERSION, 1), (hhea::MINOR_VERSION, 0x1000), (hhea::CARET_SLOPE_RUN, 1)]);
}

/// The public keys of a UFO's `lib` that are read elsewhere, or that serve only an editor.
const KNOWN_KEYS: [&str; 5] = ["glyphOrder", "skipExportGlyphs", "postscriptNames", "openTypeCategories", "objectLibs"];
/// The keys of ufo2ft that change what a font looks like.
const COMPILER_KEYS: [&str; 3] = ["colorLayers", "colorPalettes", "colorLayerMapping"];

fn apply_lib(
    font: &mut Font,
    lib: &plist::Dictionary,
    ids: &BTreeMap<&str, usize>,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let mut lost = vec![];
    for (key, value) in lib {
        match key.strip_prefix("public.") {
            Some("unicodeVariationSequences") => {
                let code =
                    |text: &str| u32::from_str_radix(text, 16).ok().filter(|&code| char::from_u32(code).is_some());
                let pair = |(base, name): (&String, &Value)| Some((code(base)?, *ids.get(name.as_string()?)?));
                let selector = |(selector, bases): (&String, &Value)| {
                    Some((code(selector)?, bases.as_dictionary()?.iter().filter_map(pair).collect()))
                };
                let sequences: Sequences = value.as_dictionary().into_iter().flatten().filter_map(selector).collect();
                font.tables.set_characters(&font.tables.characters(font.len()), &sequences)?;
            }
            Some("openTypePostUnderlinePosition") if let Some(y) = number(value) => {
                font.tables.patch(b"post", &[(post::UNDERLINE_POSITION, y.round() as i32)])
            }
            Some(public) if !KNOWN_KEYS.contains(&public) => lost.push(key),
            _ => lost.extend(
                key.strip_prefix("com.github.googlei18n.ufo2ft.")
                    .filter(|key| COMPILER_KEYS.contains(key))
                    .map(|_| key),
            ),
        }
    }
    warnings.lost("these keys of its lib were not acted on", lost);
    Ok(())
}
