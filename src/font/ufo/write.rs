//! Writes a UFO.

use std::path::PathBuf;

use norad::Name;
use read_fonts::TableProvider;

use super::memory::{load, resave, save};
use super::{Files, Source, contours, info, quadratic, spacing};
use crate::error::Result;
use crate::font::layout::kerning::{Kerning, KerningPair, PairSide};
use crate::font::layout::stored_pairs;
use crate::font::loss::Losses;
use crate::font::{Font, Glyph, VerticalMetrics, privates};
use crate::outline::PackedOutline;

pub(in crate::font) fn write(font: &Font, warnings: &mut Vec<String>) -> Result<Files> {
    match &font.ufo {
        Some(source) => update(font, source, warnings),
        None => save(&create(font, warnings)?),
    }
}

/// Puts the font's outlines into the layer that it was read from. Gives the paths of the glyphs that changed.
pub(crate) fn redraw(font: &Font, layer: &mut norad::Layer, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let (glyphs, old, mut changed) = (font.glyphs()?, layer.clone(), vec![]);
    for (id, name) in font.names.iter().enumerate() {
        let (Glyph { outline, components, .. }, Some(glyph)) = (glyphs.get(id)?, layer.get_glyph_mut(name)) else {
            continue;
        };
        if PackedOutline::new(&contours::outline(&glyph.contours)) != PackedOutline::new(&outline)
            || components.len() != glyph.components.len()
        {
            glyph.contours.retain(|contour| !contour.is_closed());
            glyph.contours.splice(0..0, contours::contours(&outline));
            glyph.components.truncate(components.len());
            changed.extend(old.get_path(name).map(|path| old.path().join(path)));
        }
    }
    note_lost_names(&old, layer, warnings);
    Ok(changed)
}

/// Names the glyphs that have lost what was tied to their points: names, and instructions.
pub(crate) fn note_lost_names(old: &norad::Layer, new: &norad::Layer, warnings: &mut Vec<String>) {
    let named = |glyph: &norad::Glyph| {
        glyph.contours.iter().flat_map(|contour| &contour.points).filter(|point| point.name.is_some()).count()
    };
    let has_lost = |glyph: &&norad::Glyph| new.get_glyph(glyph.name()).is_some_and(|new| named(new) < named(glyph));
    warnings.lost("the names of points were dropped", old.iter().filter(has_lost).map(norad::Glyph::name));
    let is_stale = |glyph: &&norad::Glyph| {
        glyph.lib.contains_key("public.truetype.instructions")
            && new.get_glyph(glyph.name()).is_some_and(|new| new.contours != glyph.contours)
    };
    warnings.lost(
        "the TrueType instructions of these glyphs are for their old points, so fontmake will leave them out",
        old.iter().filter(is_stale).map(norad::Glyph::name),
    );
}

/// The source with the outlines that changed. In a UFO 3, every other file stays as it is.
fn update(font: &Font, source: &Source, warnings: &mut Vec<String>) -> Result<Files> {
    warnings.extend(source.was_quadratic.then(|| quadratic::UNMARKED.into()));
    let mut ufo = load(&source.files)?;
    let mut changed = spacing::rearrange(font, source, ufo.default_layer_mut())?;
    changed.extend(redraw(font, ufo.default_layer_mut(), warnings)?);
    if !source.shifts.is_empty() && ["<anchor", "LigatureCaretByPos"].iter().any(|word| source.code.text.contains(word))
    {
        warnings.push("glyphs were respaced, but the anchors and carets in its feature code have not moved".into());
    }
    if let Some(names) = &source.renamed {
        info::rename(&mut ufo.font_info, names);
        changed.push("fontinfo.plist".into());
    }
    let mut files = resave(&source.files, ufo, &changed, warnings)?;
    if source.is_self_contained {
        source.code.replace_features(&mut files, warnings);
    }
    Ok(files)
}

fn create(font: &Font, warnings: &mut Vec<String>) -> Result<norad::Font> {
    let (glyphs, mut ufo) = (font.glyphs()?, norad::Font::new());
    let name = |(id, name): (usize, &String)| {
        Name::new(name).map_err(|_| font.glyph_error(id, "a UFO does not allow its name"))
    };
    let names: Vec<Name> = font.names.iter().enumerate().map(name).collect::<Result<_>>()?;
    ufo.meta.creator = Some("glyphfit".into());
    ufo.font_info = info::write(font, &privates::dicts(&glyphs)?[0], warnings)?;
    ufo.lib.insert(
        "public.glyphOrder".into(),
        font.names.iter().map(|name| name.as_str().into()).collect::<Vec<plist::Value>>().into(),
    );
    let sequences = font.tables.sequences(font.len());
    if !sequences.is_empty() {
        let bases = |bases: &std::collections::BTreeMap<u32, usize>| {
            plist::Value::Dictionary(
                bases.iter().map(|(base, &id)| (format!("{base:04X}"), font.names[id].as_str())).collect(),
            )
        };
        let selectors = sequences.iter().map(|(selector, variants)| (format!("{selector:04X}"), bases(variants)));
        ufo.lib.insert("public.unicodeVariationSequences".into(), plist::Value::Dictionary(selectors.collect()));
    }
    let mut characters = vec![vec![]; font.len()];
    font.tables.characters(font.len()).into_iter().for_each(|(code, id)| characters[id].extend(char::from_u32(code)));
    for (id, characters) in characters.into_iter().enumerate() {
        let (Glyph { outline, components, .. }, mut glyph) = (glyphs.get(id)?, norad::Glyph::new(&names[id]));
        (glyph.width, glyph.contours) = (font.advances[id].into(), contours::contours(&outline));
        glyph.codepoints.set(characters);
        glyph.components = components
            .iter()
            .map(|component| {
                norad::Component::new(names[component.base].clone(), contours::transform(component.affine), None)
            })
            .collect();
        if let Some(VerticalMetrics { advance, origin }) = font.vertical.as_ref().map(|vertical| vertical[id]) {
            glyph.height = advance.into();
            glyph.lib.insert("public.verticalOrigin".into(), i64::from(origin).into());
        }
        ufo.default_layer_mut().insert_glyph(glyph);
    }

    let (kerning, more) = Kerning::of(font);
    let sides = [0, 1].map(|side| {
        let named = kerning.sides[side].iter().map(|member| match member {
            PairSide::Glyph(id) => names[*id].clone(),
            PairSide::Group(ids) => {
                let group =
                    Name::new(&format!("public.kern{}.{}", side + 1, names[ids[0]])).unwrap_or(names[ids[0]].clone());
                ufo.groups.insert(group.clone(), ids.iter().map(|&id| names[id].clone()).collect());
                group
            }
        });
        named.collect::<Vec<Name>>()
    });
    for KerningPair { first, second, value } in kerning.pairs {
        ufo.kerning.entry(sides[0][first].clone()).or_default().insert(sides[1][second].clone(), value.into());
    }
    warnings.lost("a UFO gets pair kerning only; this was not carried over", lost_layout(font, more));
    Ok(ufo)
}

/// The tables whose contents a UFO holds, or whose losses are named one by one.
const CARRIED: [&str; 14] =
    ["head", "hhea", "hmtx", "maxp", "name", "OS/2", "post", "cmap", "vhea", "vmtx", "VORG", "kern", "GPOS", "GSUB"];

/// The features and tables that a new UFO does not hold.
fn lost_layout(font: &Font, other_kerning: bool) -> Vec<String> {
    let tables = &font.tables;
    let lists =
        [tables.gsub().and_then(|gsub| gsub.feature_list()), tables.gpos().and_then(|gpos| gpos.feature_list())];
    let mut lost: Vec<String> = lists
        .iter()
        .flatten()
        .flat_map(|list| list.feature_records())
        .map(|record| record.feature_tag().to_string())
        .collect();
    lost.retain(|tag| !stored_pairs::FEATURES.contains(&tag.as_str()));
    lost.sort();
    lost.dedup();
    lost.extend(other_kerning.then(|| "kerning that is not a plain gap between two glyphs".into()));
    let others = tables.0.keys().map(ToString::to_string).filter(|tag| !CARRIED.contains(&&**tag));
    lost.extend(font.postscript.cid.as_ref().map(|_| "its CID keys".into()));
    lost.extend(others.map(|tag| format!("the {} table", tag.trim())));
    lost
}
