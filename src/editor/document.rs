//! The text of an edit list, cut into its edits by their lines, so that a broken edit spoils no other.

use std::fmt;

use toml_edit::{DocumentMut, Item};

use super::entry::{EditKeys, ListEntry, comments, keys_of, set_value};
use crate::Font;
use crate::error::Result;
use crate::retouch::syntax::{EM_SINCE, version_of};

/// The version that brought records.
pub(super) const RECORDS: i64 = 2;

#[derive(Clone, Default)]
pub(super) struct ListDocument {
    /// The lines up to the last key before the first edit.
    pub head: String,
    pub entries: Vec<ListEntry>,
    /// The empty lines and the comments after the last edit.
    tail: String,
}

/// A list without edits. One that is also meant for a source with another em says which em its lengths are for.
pub(super) fn empty(font: &Font, source: Option<&Font>) -> String {
    if source.is_some_and(|source| source.units_per_em() != font.units_per_em()) {
        format!("version = {EM_SINCE}\nem = {}\n", font.units_per_em())
    } else {
        format!("version = {RECORDS}\n")
    }
}

/// Whether a line starts a table, even a misspelt one. A place in a long list starts with `[` too, but then a number.
fn is_header(line: &str) -> bool {
    let Some(rest) = line.trim_start().strip_prefix('[') else { return false };
    rest.trim_start_matches(['[', ' ', '\t', '"', '\'']).starts_with(char::is_alphabetic)
}

impl ListDocument {
    pub fn new(text: &str) -> Self {
        let mut document = Self::default();
        for (number, line) in (1..).zip(text.lines()) {
            let line = format!("{line}\n");
            if line.trim().is_empty() || line.trim_start().starts_with('#') {
                document.tail += &line;
                continue;
            }
            let above = std::mem::take(&mut document.tail);
            if is_header(&line) {
                document.entries.push(ListEntry { above, body: line, lines: number..number + 1 });
            } else if let Some(entry) = document.entries.last_mut() {
                entry.body += &(above + &line);
                entry.lines.end = number + 1;
            } else {
                document.head += &(above + &line);
            }
        }
        if document.entries.is_empty() {
            document.expand_inline_edits();
        }
        document
    }

    /// Some programs write a list as `edit = [{…}, {…}]`. Each of those edits gets lines of its own.
    fn expand_inline_edits(&mut self) -> Option<()> {
        let parsed = toml_edit::Document::parse(self.head.clone()).ok()?;
        let (key, item) = parsed.get_key_value("edit")?;
        let span = key.span()?.start..item.span()?.end;
        let entry = |value: &toml_edit::Value| ListEntry::new(&keys_of(value.as_inline_table()?)).ok();
        self.entries = item.as_array()?.iter().map(entry).collect::<Option<_>>()?;
        let before = self.head[..span.start].to_owned() + &comments(&self.head[span.clone()]).concat();
        self.head = before + self.head[span.end..].trim_start();
        Some(())
    }

    /// The keys of each edit.
    pub fn keys(&self) -> Vec<EditKeys> {
        self.entries.iter().map(ListEntry::keys).collect()
    }

    /// Raises the version, if it is lower. Every edit of an earlier version means the same in a later one.
    pub fn require_version(&mut self, least: i64) {
        let Ok(mut head) = self.head.parse::<DocumentMut>() else { return };
        if head.get("version").and_then(Item::as_integer).is_some_and(|version| version < least) {
            set_value(&mut head, "version", least.into());
            self.head = head.to_string();
        }
    }

    /// The empty lines and the comments before the edit at `index`, or after the last edit.
    fn gap(&mut self, index: usize) -> &mut String {
        self.entries.get_mut(index).map_or(&mut self.tail, |entry| &mut entry.above)
    }

    /// Adds an edit at the end of the text.
    pub fn push(&mut self, keys: &EditKeys) -> Result<()> {
        let mut entry = ListEntry::new(keys)?;
        if !self.tail.trim().is_empty() {
            entry.above = format!("{}\n\n", self.tail.trim_end());
        }
        self.insert(self.entries.len(), entry);
        self.tail.clear();
        Ok(())
    }

    /// Puts an edit before the one at `index`. If its removal has left its comments there, it takes them back.
    pub fn insert(&mut self, index: usize, entry: ListEntry) {
        // A list stays one that earlier releases read, until it gets an edit that they lack.
        let since = entry.keys().get("op").and_then(|op| version_of(op.as_str()?));
        self.require_version(since.unwrap_or(RECORDS).max(RECORDS));
        let gap = self.gap(index);
        if let Some(rest) = gap.strip_prefix(&entry.remains()) {
            *gap = rest.to_owned();
        }
        self.entries.insert(index, entry);
    }

    /// Removes an edit, but none of its comments.
    pub fn remove(&mut self, index: usize) {
        let remains = self.entries.remove(index).remains();
        self.gap(index).insert_str(0, &remains);
    }
}

impl fmt::Display for ListDocument {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.head)?;
        for entry in &self.entries {
            write!(out, "{}{}", entry.above, entry.body)?;
        }
        out.write_str(&self.tail)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_outlive_an_added_and_a_removed_edit() {
        let text = "# Mine\nversion = 1 # still mine\n\n# The bowl\n[[edit]]\nglyph = \"o\" # not O\n# The end\n";
        let mut document = ListDocument::new(text);
        assert_eq!(document.to_string(), text);
        let edit = serde_json::json!({"op": "round", "glyph": "a\"b", "at": [1, 2.5]});
        document.push(edit.as_object().unwrap()).unwrap();
        let longer =
            text.replace("version = 1", "version = 2") + "\n[[edit]]\nglyph = 'a\"b'\nop = \"round\"\nat = [1, 2.5]\n";
        assert_eq!(document.to_string(), longer);

        let first = document.entries[0].clone();
        document.remove(0);
        assert_eq!(document.to_string(), longer.replace("[[edit]]\nglyph = \"o\" ", ""));
        document.insert(0, first);
        assert_eq!(document.to_string(), longer);
    }

    #[test]
    fn an_edit_ends_at_the_next_header_whatever_it_holds() {
        let document = ListDocument::new("version = 2\n[[edit]]\nnear = [\n  # one\n  [1, 2],\n\n [[ edti ]]\nop = \"");
        assert_eq!(Vec::from_iter(document.entries.iter().map(|entry| entry.lines.clone())), [2..6, 7..9]);
    }

    #[test]
    fn inline_edits_get_lines_of_their_own() {
        let document = ListDocument::new("version = 3\nedit = [\n  {op = \"add\", glyph = \"o\"}, # why\n]\n");
        assert_eq!(document.to_string(), "version = 3\n# why\n\n[[edit]]\nglyph = \"o\"\nop = \"add\"\n");
    }
}
