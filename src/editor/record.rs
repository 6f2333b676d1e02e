//! Writes into an edit what it replaces and with what, so that it survives a refit.

use super::document::{ListDocument, RECORDS};
use super::entry::EditKeys;
use crate::error::Result;
use crate::{EditList, Font, Preview};

/// The keys of the edit at `index` of a preview's list, with those of its record added.
pub(super) fn recorded(mut keys: EditKeys, preview: &Preview, index: usize) -> Result<EditKeys> {
    let record = preview.record(index)?;
    keys.extend(record.twin_count.map(|count| ("twin_count".into(), count.into())));
    for (key, path) in [("source_shape", record.source_shape), ("was", record.was), ("result", record.result)] {
        keys.extend(path.map(|path| (key.into(), path.into())));
    }
    Ok(keys)
}

/// The text of a list, with the result on this font recorded in each edit that has no record yet.
pub(crate) fn record(text: &str, font: &Font) -> Result<String> {
    let list = EditList::parse(text)?;
    let preview = font.preview(&list)?;
    let mut document = ListDocument::new(text);
    document.require_version(RECORDS);
    for (index, (edit, entry)) in list.edits().iter().zip(&mut document.entries).enumerate() {
        if !edit.is_recorded() {
            entry.set(&recorded(entry.keys(), &preview, index)?)?;
        }
    }
    Ok(document.to_string())
}
