//! One edit as the text of a list has it. Changing it keeps its layout and every comment.

use std::ops::Range;

use serde_json::{Map, Value};
use toml_edit::{DocumentMut, Item, Table, TableLike};
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use crate::error::{Error, Result};

/// The keys of an edit with their values. Two edits are the same if these are, however they are written.
pub(super) type EditKeys = Map<String, Value>;

/// The order in which new keys are written.
const ORDER: &str = "glyph op at from to via through near tension amount alpha source source_at source_from source_to \
    source_via mirror within parts offsets keep_accents left right advance twins twin_count source_shape was result";

#[derive(Clone, Default)]
pub(super) struct ListEntry {
    /// The empty lines and the comments between the edit before and this one.
    pub above: String,
    /// Its lines, from `[[edit]]` to its last value.
    pub body: String,
    /// Their numbers in the file, from 1. An edit that was not read from such lines has none.
    pub lines: Range<usize>,
}

fn to_toml(value: &Value) -> Option<toml_edit::Value> {
    match value {
        Value::String(text) => Some(text.into()),
        Value::Bool(flag) => Some((*flag).into()),
        Value::Number(number) => number.as_i64().map(Into::into).or(number.as_f64().map(Into::into)),
        Value::Array(items) => items.iter().map(to_toml).collect::<Option<toml_edit::Array>>().map(Into::into),
        _ => None,
    }
}

fn to_json(value: &toml_edit::Value) -> Value {
    match value {
        toml_edit::Value::String(text) => text.value().as_str().into(),
        toml_edit::Value::Boolean(flag) => (*flag.value()).into(),
        toml_edit::Value::Integer(number) => (*number.value()).into(),
        // `10.0` is the same as `10`.
        toml_edit::Value::Float(number) if number.value().fract() == 0.0 => (*number.value() as i64).into(),
        toml_edit::Value::Float(number) => (*number.value()).into(),
        toml_edit::Value::Array(items) => items.iter().map(to_json).collect(),
        _ => Value::Null,
    }
}

pub(super) fn keys_of(table: &dyn TableLike) -> EditKeys {
    table.iter().map(|(key, item)| (key.to_owned(), item.as_value().map_or(Value::Null, to_json))).collect()
}

/// The comments in some TOML, each as a line of its own.
pub(super) fn comments(text: &str) -> Vec<String> {
    let tokens = Source::new(text).lex().filter(|token| token.kind() == TokenKind::Comment);
    tokens.map(|token| format!("{}\n", &text[token.span().start()..token.span().end()])).collect()
}

/// Sets a key, and keeps the spaces and the comment around its old value.
pub(super) fn set_value(table: &mut Table, key: &str, mut value: toml_edit::Value) {
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => table[key] = value.into(),
    }
}

fn edit_table(document: &mut DocumentMut) -> Option<&mut Table> {
    document.get_mut("edit")?.as_array_of_tables_mut()?.get_mut(0)
}

impl ListEntry {
    pub fn new(keys: &EditKeys) -> Result<Self> {
        let mut entry = Self { above: "\n".into(), body: "[[edit]]\n".into(), lines: 0..0 };
        entry.set(keys)?;
        Ok(entry)
    }

    /// An edit that is not valid TOML has its text under the empty key, so that it too can be told from others.
    pub fn keys(&self) -> EditKeys {
        let mut document = self.body.parse().unwrap_or_default();
        match edit_table(&mut document) {
            Some(table) => keys_of(table),
            None => EditKeys::from_iter([(String::new(), self.body.as_str().into())]),
        }
    }

    /// Gives the edit these keys and no others. A comment whose key goes is moved above the edit.
    pub fn set(&mut self, keys: &EditKeys) -> Result<()> {
        let mut document = self.body.parse().unwrap_or_default();
        let table = edit_table(&mut document).ok_or(Error::Internal("a broken edit was to be changed".into()))?;
        let old_keys = keys_of(table);
        table.retain(|key, _| keys.contains_key(key));
        let mut changed = Vec::from_iter(keys.iter().filter(|&(key, value)| old_keys.get(key) != Some(value)));
        changed.sort_by_key(|&(key, _)| ORDER.split_whitespace().position(|known| known == key));
        for (key, value) in changed {
            set_value(table, key, to_toml(value).ok_or_else(|| Error::Options(format!("{key} has no value")))?);
        }

        let body = document.to_string();
        let mut kept = comments(&body).into_iter().peekable();
        for comment in comments(&self.body) {
            if kept.next_if_eq(&comment).is_none() {
                self.above += &comment;
            }
        }
        self.body = body;
        Ok(())
    }

    /// What stays in the file when the edit is removed: the comments above it and within it.
    pub fn remains(&self) -> String {
        let text = self.above.clone() + &comments(&self.body).concat();
        if text.trim().is_empty() { String::new() } else { text }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_changed_edit_keeps_its_layout_and_its_comments() {
        let body = "[[edit]] # H\nglyph = '#'\nop=\"space\"\n# wide\nadvance = 700 # was 600\nleft   = 10.0 # tight\n";
        let mut entry = ListEntry { body: body.into(), ..ListEntry::default() };
        let mut keys = entry.keys();
        assert_eq!(Value::from(keys.clone()), json!({"glyph": "#", "op": "space", "advance": 700, "left": 10}));
        keys.remove("advance");
        keys.extend([("left".into(), 60.into()), ("right".into(), 30.into())]);
        entry.set(&keys).unwrap();
        assert_eq!(entry.above, "# wide\n# was 600\n");
        assert_eq!(entry.body, "[[edit]] # H\nglyph = '#'\nop=\"space\"\nleft   = 60 # tight\nright = 30\n");
        assert_eq!(entry.remains(), "# wide\n# was 600\n# H\n# tight\n");
    }
}
