//! A UFO's kerning, glyph classes and feature writers.

use std::collections::BTreeMap;

use plist::{Dictionary, Value};

use super::anchors::{self, Propagation};
use super::fields::number;
use crate::font::layout::kerning::{Kerning, KerningPair, PairSide};
use crate::font::layout::writers::{Writer, WriterKind};
use crate::font::layout::{Category, Layout};
use crate::font::loss::Losses;

const WRITERS_KEY: &str = "com.github.googlei18n.ufo2ft.featureWriters";
const FILTERS_KEY: &str = "com.github.googlei18n.ufo2ft.filters";
/// How the names of kerning groups start, on the first side of a pair and on the second.
const GROUP_PREFIXES: [&str; 2] = ["public.kern1.", "public.kern2."];

/// `ids` has the glyphs that are exported.
pub(super) fn read(
    ufo: &norad::Font,
    ids: &BTreeMap<&str, usize>,
    code: Result<String, String>,
    warnings: &mut Vec<String>,
) -> Layout {
    let (layer, categories, writers) = (ufo.default_layer(), categories(&ufo.lib, ids), writers(&ufo.lib, warnings));
    let mut anchors = vec![vec![]; ids.len()];
    for (name, &id) in ids {
        anchors[id] = layer.get_glyph(name).map(anchors::of_glyph).unwrap_or_default();
    }
    let mut not_run = vec![];
    for filter in entries(&ufo.lib, FILTERS_KEY) {
        let name = text(filter, "name").unwrap_or_default();
        match name.replace(' ', "").to_lowercase().as_str() {
            "propagateanchors" => {
                Propagation { layer, ids, categories: categories.as_ref() }.apply(filter, &mut anchors)
            }
            _ => not_run.push(name),
        }
    }
    warnings.lost(&format!("these filters of {FILTERS_KEY} in its lib were not acted on"), not_run);
    let kern_writer = writers.iter().find(|writer| writer.kind == WriterKind::Kern);
    let kerning = kern_writer.map(|writer| kerning(ufo, ids, writer)).unwrap_or_default();
    Layout { code, kerning, anchors, categories, writers }
}

fn entries<'a>(lib: &'a Dictionary, key: &str) -> impl Iterator<Item = &'a Dictionary> {
    lib.get(key).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_dictionary)
}

fn text<'a>(entry: &'a Dictionary, key: &str) -> Option<&'a str> {
    entry.get(key)?.as_string()
}

fn categories(lib: &Dictionary, ids: &BTreeMap<&str, usize>) -> Option<BTreeMap<usize, Category>> {
    let given = lib.get("public.openTypeCategories")?.as_dictionary().filter(|given| !given.is_empty())?;
    let category =
        |(name, value): (&String, &Value)| Some((*ids.get(name.as_str())?, Category::named(value.as_string()?)?));
    Some(given.iter().filter_map(category).collect())
}

fn writers(lib: &Dictionary, warnings: &mut Vec<String>) -> Vec<Writer> {
    if !lib.contains_key(WRITERS_KEY) {
        return WriterKind::ALL.map(Writer::new).into();
    }
    let (mut writers, mut unknown) = (vec![], vec![]);
    for entry in entries(lib, WRITERS_KEY) {
        match writer(entry) {
            Some(writer) => writers.push(writer),
            None => unknown.push(text(entry, "class").unwrap_or("one with no class")),
        }
    }
    warnings.lost("these featureWriters of its lib, or their options, are not known, so they were not run", unknown);
    writers
}

fn writer(entry: &Dictionary) -> Option<Writer> {
    let module = text(entry, "module").unwrap_or("ufo2ft.featureWriters");
    let is_built_in = module.starts_with("ufo2ft.featureWriters") || module.starts_with("glyphsLib.featureWriters");
    if !is_built_in {
        return None;
    }
    let kind = match text(entry, "class")? {
        "CursFeatureWriter" => WriterKind::Cursive,
        "KernFeatureWriter" => WriterKind::Kern,
        "MarkFeatureWriter" | "ContextualMarkFeatureWriter" => WriterKind::Mark,
        "GdefFeatureWriter" => WriterKind::Gdef,
        _ => return None,
    };
    let mut writer = Writer::new(kind);
    for (option, value) in entry.get("options").and_then(Value::as_dictionary).into_iter().flatten() {
        let flag = || value.as_boolean().or(number(value).map(|number| number != 0.0));
        match (option.as_str(), kind) {
            ("mode", _) => {
                writer.appends = value.as_string().filter(|mode| ["skip", "append"].contains(mode))? == "append"
            }
            ("features", _) => {
                let asked: Vec<&str> = value.as_array()?.iter().filter_map(Value::as_string).collect();
                if !asked.iter().all(|tag| writer.features.contains(tag)) {
                    return None;
                }
                writer.features.retain(|tag| asked.contains(tag));
            }
            ("quantization", WriterKind::Kern | WriterKind::Mark) => {
                writer.quantum = number(value).filter(|&quantum| quantum > 0.0)?
            }
            ("ignoreMarks", WriterKind::Kern) => writer.ignores_marks = flag()?,
            ("groupMarkClasses", WriterKind::Mark) => writer.groups_mark_classes = flag()?,
            _ => return None,
        }
    }
    Some(writer)
}

fn kerning(ufo: &norad::Font, ids: &BTreeMap<&str, usize>, writer: &Writer) -> Kerning {
    let (mut kerning, mut known) = (Kerning::default(), BTreeMap::new());
    for (first, second, value) in
        ufo.kerning.iter().flat_map(|(first, row)| row.iter().map(move |(second, value)| (first, second, value)))
    {
        let mut index = |side: usize, name: &norad::Name| {
            *known.entry((side, name.clone())).or_insert_with(|| {
                // Any other name is a glyph's, even if a group has it too.
                let group = if name.starts_with(GROUP_PREFIXES[side]) { ufo.groups.get(name) } else { None };
                let members = group.map(|members| {
                    members.iter().filter_map(|member| ids.get(member.as_str()).copied()).collect::<Vec<_>>()
                });
                let found = members.map_or(ids.get(name.as_str()).map(|&id| PairSide::Glyph(id)), |ids| {
                    (!ids.is_empty()).then_some(PairSide::Group(ids))
                });
                kerning.sides[side].push(found?);
                Some(kerning.sides[side].len() - 1)
            })
        };
        if let (Some(first), Some(second)) = (index(0, first), index(1, second)) {
            kerning.pairs.push(KerningPair { first, second, value: writer.round(*value) });
        }
    }
    kerning
}
