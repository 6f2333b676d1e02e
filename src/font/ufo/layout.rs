//! A UFO's kerning, anchors and feature code.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use plist::{Dictionary, Value};

use super::Files;
use crate::font::layout::kerning::{Kerning, KerningPair, PairSide};
use crate::font::layout::{Layout, uncommented};

/// Gives the text of a file that feature code includes, by its path from the folder that holds the UFO.
pub(crate) type Include<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// The most files that one UFO's code may include, which also ends a cycle.
const MOST_INCLUDED: usize = 200;

/// The code with the files that it includes in place. One that cannot be read is left for the compiler to name.
pub(in crate::font) fn expanded(code: &str, include: Include, included: &mut usize) -> String {
    let mut statement = |statement: &str| {
        let (before, rest) = statement
            .split_once("include")
            .filter(|(before, _)| !before.ends_with(|c: char| c.is_alphanumeric() || "._\"".contains(c)))?;
        let (path, after) = rest.trim_start().strip_prefix('(')?.split_once(')')?;
        *included += 1;
        let text = (*included <= MOST_INCLUDED).then(|| include(path.trim().as_ref()))??;
        Some(format!(
            "{before}{}\n{}",
            expanded(&text, include, included),
            expanded(after.trim_start().trim_start_matches(';'), include, included)
        ))
    };
    uncommented(code).split_inclusive(';').map(|own| statement(own).unwrap_or(own.into())).collect()
}

/// `ids` has the glyphs that are exported.
pub(super) fn read(ufo: &norad::Font, ids: &BTreeMap<&str, usize>, include: Include) -> Layout {
    let mut layout =
        Layout { code: expanded(&ufo.features, include, &mut 0), kerning: kerning(ufo, ids), ..Layout::default() };
    layout.anchors.places.resize(ids.len(), BTreeMap::new());
    for (glyph, &id) in ufo.default_layer().iter().filter_map(|glyph| Some((glyph, ids.get(glyph.name().as_str())?))) {
        let named = glyph.anchors.iter().filter_map(|anchor| {
            Some((anchor.name.as_ref()?.to_string(), [anchor.x, anchor.y].map(|v| (v + 0.5).floor() as i16)))
        });
        layout.anchors.places[id] = named.collect();
    }
    let classes = ufo.lib.get("public.openTypeCategories").and_then(Value::as_dictionary).into_iter().flatten();
    layout.anchors.classes =
        classes.filter_map(|(name, class)| Some((*ids.get(name.as_str())?, class.as_string()?.into()))).collect();
    layout
}

/// Makes the groups and the kerning those of a valid UFO 3: a group serves one side, and a glyph is in one group on
/// each. A glyph that was in several keeps the others' values as pairs of its own.
pub(super) fn tidy_groups(files: &mut Files) -> Option<()> {
    let parse =
        |name: &str| files.get(Path::new(name)).map_or(Some(Dictionary::new()), |data| plist::from_bytes(data).ok());
    let (old_groups, old_kerning) = (parse("groups.plist")?, parse("kerning.plist")?);
    let is_for_kerning = |name: &str| name.starts_with("@MMK_") || name.starts_with("public.kern");
    let mut groups: Dictionary = old_groups.clone().into_iter().filter(|(name, _)| !is_for_kerning(name)).collect();
    let mut claimed = [BTreeSet::new(), BTreeSet::new()];
    let mut known = BTreeMap::new();
    let mut names = |side: usize, name: &str| -> Vec<String> {
        let Some(members) = old_groups.get(name).and_then(Value::as_array) else { return vec![name.into()] };
        let tidy = || -> Vec<String> {
            let (own, shared): (Vec<&str>, Vec<&str>) =
                members.iter().filter_map(Value::as_string).partition(|&glyph| claimed[side].insert(glyph));
            let group =
                format!("public.kern{}.{}", side + 1, name.trim_start_matches(&format!("public.kern{}.", side + 1)));
            groups.insert(group.clone(), Value::Array(own.into_iter().map(Value::from).collect()));
            [group].into_iter().chain(shared.into_iter().map(String::from)).collect()
        };
        known.entry((side, name.to_owned())).or_insert_with(tidy).clone()
    };
    let mut kerning = BTreeMap::<String, BTreeMap<String, Value>>::new();
    for (first, row) in &old_kerning {
        for (second, value) in row.as_dictionary()? {
            let (firsts, seconds) = (names(0, first), names(1, second));
            for (a, b) in firsts.iter().flat_map(|a| seconds.iter().map(move |b| (a, b))) {
                let slot = kerning.entry(a.clone()).or_default().entry(b.clone()).or_insert(value.clone());
                if (a, b) == (first, second) {
                    *slot = value.clone();
                }
            }
        }
    }
    for (name, value) in
        [("groups.plist", Value::Dictionary(groups)), ("kerning.plist", plist::to_value(&kerning).ok()?)]
    {
        let mut data = vec![];
        value.to_writer_xml(&mut data).ok()?;
        files.insert(name.into(), data);
    }
    Some(())
}

fn kerning(ufo: &norad::Font, ids: &BTreeMap<&str, usize>) -> Kerning {
    let (mut kerning, mut known) = (Kerning::default(), BTreeMap::new());
    for (first, second, value) in
        ufo.kerning.iter().flat_map(|(first, row)| row.iter().map(move |(second, value)| (first, second, value)))
    {
        let mut index = |side: usize, name: &norad::Name| {
            *known.entry((side, name.clone())).or_insert_with(|| {
                let members = ufo.groups.get(name).map(|members| {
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
            kerning.pairs.push(KerningPair { first, second, value: value.round() as i16 });
        }
    }
    kerning
}
