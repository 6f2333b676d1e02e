//! Changes the text of an edit list, and keeps the user's comments and layout.

use crate::retouch::syntax::{EM_SINCE, version_of};
use crate::{EditList, Error, Font};
use serde_json::{Map, Value};
use toml_edit::{DocumentMut, Item};

/// The version that brought records.
const RECORDS: i64 = 2;

/// The keys of an edit, in the order in which they are written.
const KEYS: [&str; 25] = [
    "glyph",
    "op",
    "at",
    "from",
    "to",
    "via",
    "through",
    "near",
    "tension",
    "amount",
    "alpha",
    "source",
    "source_at",
    "source_from",
    "source_to",
    "source_via",
    "mirror",
    "within",
    "parts",
    "offsets",
    "keep_accents",
    "left",
    "right",
    "advance",
    "twins",
];

/// A list without edits. One that is also meant for a source with another em says which em its lengths are for.
pub(super) fn empty(font: &Font, source: Option<&Font>) -> String {
    if source.is_some_and(|source| source.units_per_em() != font.units_per_em()) {
        format!("version = {EM_SINCE}\nem = {}\n", font.units_per_em())
    } else {
        format!("version = {RECORDS}\n")
    }
}

fn toml(value: &Value) -> Option<toml_edit::Value> {
    match value {
        Value::String(text) => Some(text.into()),
        Value::Bool(flag) => Some((*flag).into()),
        Value::Number(number) => number.as_i64().map(Into::into).or(number.as_f64().map(Into::into)),
        Value::Array(items) => items.iter().map(toml).collect::<Option<toml_edit::Array>>().map(Into::into),
        _ => None,
    }
}

fn parse(text: &str) -> Result<DocumentMut, String> {
    text.parse().map_err(|error: toml_edit::TomlError| error.message().to_owned())
}

/// The text with at least this version. Every edit of an earlier one means the same in it.
fn upgraded(mut document: DocumentMut, least: i64) -> DocumentMut {
    if let Some(version) = document.get_mut("version").and_then(Item::as_value_mut) {
        let decor = version.decor().clone();
        *version = version.as_integer().map_or(least, |own| own.max(least)).into();
        *version.decor_mut() = decor;
    }
    document
}

/// The text with the result on this font recorded in each edit from `first` on that has no record yet.
pub(crate) fn record(text: &str, font: &Font, first: usize) -> Result<String, Error> {
    let list = EditList::parse(text)?;
    let (preview, mut document) = (font.preview(&list)?, upgraded(parse(text).map_err(Error::Options)?, RECORDS));
    for index in (first..list.edits().len()).filter(|&index| !list.edits()[index].is_recorded()) {
        let (record, edit) = (preview.record(index)?, &mut document["edit"][index]);
        record.twin_count.into_iter().for_each(|count| edit["twin_count"] = toml_edit::value(count as i64));
        for (key, data) in [("source_shape", record.source_shape), ("was", record.was), ("result", record.result)] {
            data.into_iter().for_each(|data| edit[key] = toml_edit::value(data));
        }
    }
    Ok(document.to_string())
}

/// The text with one more edit at its end.
pub(super) fn append(text: &str, edit: &Map<String, Value>) -> Result<String, String> {
    if let Some(key) = edit.keys().find(|key| !KEYS.contains(&key.as_str())) {
        return Err(format!("the key {key:?} is not known"));
    }
    // A list stays one that earlier releases read, until it gets an edit that they lack.
    let least = edit.get("op").and_then(Value::as_str).and_then(version_of).unwrap_or(RECORDS);
    let text = upgraded(parse(text)?, least.max(RECORDS)).to_string();
    let line = |key: &&str| {
        edit.get(*key)
            .map(|value| toml(value).map(|value| format!("{key} = {value}\n")).ok_or(format!("{key} has no value")))
    };
    Ok(format!("{}\n\n[[edit]]\n{}", text.trim_end(), KEYS.iter().filter_map(line).collect::<Result<String, _>>()?))
}

/// The text without the edit at `index`. Comments on lines of their own above it stay.
pub(super) fn remove(text: &str, index: usize) -> Result<String, String> {
    let mut document = parse(text)?;
    let edits = document
        .get_mut("edit")
        .and_then(Item::as_array_of_tables_mut)
        .filter(|edits| index < edits.len())
        .ok_or("there is no such edit")?;
    let above =
        |table: &toml_edit::Table| table.decor().prefix().and_then(|prefix| prefix.as_str()).unwrap_or("").to_owned();
    let comments = edits.get(index).map(above).filter(|comments| comments.contains('#')).unwrap_or_default();
    edits.remove(index);
    match edits.get_mut(index) {
        Some(next) => {
            let prefix = comments + &above(next);
            next.decor_mut().set_prefix(prefix);
        }
        None => document.set_trailing(comments + document.trailing().as_str().unwrap_or("")),
    }
    Ok(document.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_outlive_an_added_and_a_removed_edit() {
        let text = "# Mine\nversion = 1 # still mine\n\n# The bowl\n[[edit]]\nglyph = \"o\"\n";
        let edit = serde_json::json!({"op": "round", "glyph": "a\"b", "at": [1, 2.5]});
        let longer = append(text, edit.as_object().unwrap()).unwrap();
        let text = text.replace("version = 1", "version = 2");
        assert_eq!(longer, format!("{text}\n[[edit]]\nglyph = 'a\"b'\nop = \"round\"\nat = [1, 2.5]\n"));
        assert_eq!(remove(&longer, 0).unwrap(), longer.replace("[[edit]]\nglyph = \"o\"\n", ""));
    }
}
