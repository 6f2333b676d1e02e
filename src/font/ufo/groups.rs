//! Mends kerning groups that a UFO 3 may not have.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use plist::{Dictionary, Value};

use super::Files;

/// Makes the groups and the kerning those of a valid UFO 3: a group serves one side, and a glyph is in one group on
/// each. A glyph that was in several keeps the others' values as pairs of its own.
pub(super) fn tidy(files: &mut Files) -> Option<()> {
    let parse =
        |name: &str| files.get(Path::new(name)).map_or(Some(Dictionary::new()), |data| plist::from_bytes(data).ok());
    let (old_groups, old_kerning) = (parse("groups.plist")?, parse("kerning.plist")?);
    let glyphs = parse("glyphs/contents.plist")?;
    let is_for_kerning = |name: &str| name.starts_with("@MMK_") || name.starts_with("public.kern");
    let mut groups: Dictionary = old_groups.clone().into_iter().filter(|(name, _)| !is_for_kerning(name)).collect();
    let mut claimed = [BTreeSet::new(), BTreeSet::new()];
    let mut known = BTreeMap::new();
    let mut names = |side: usize, name: &str| -> Vec<String> {
        let Some(members) = old_groups.get(name).and_then(Value::as_array) else { return vec![name.into()] };
        if !is_for_kerning(name) && glyphs.contains_key(name) {
            return vec![name.into()];
        }
        let tidy = || -> Vec<String> {
            let (distinct, shared): (Vec<&str>, Vec<&str>) =
                members.iter().filter_map(Value::as_string).partition(|&glyph| claimed[side].insert(glyph));
            let group =
                format!("public.kern{}.{}", side + 1, name.trim_start_matches(&format!("public.kern{}.", side + 1)));
            groups.insert(group.clone(), Value::Array(distinct.into_iter().map(Value::from).collect()));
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
