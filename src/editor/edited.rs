//! A glyph as the file leaves it, with the edits that bear on it.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde::Serialize;
use serde_json::Value;

use super::reading::ListReading;
use super::views::Views;
use crate::error::Result;

#[derive(Serialize)]
pub(super) struct ListedEdit {
    /// Its index in the document.
    #[serde(skip)]
    pub index: usize,
    label: String,
    /// The glyph that it names, which is another if this one has a twin.
    glyph: String,
    line: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EditedGlyph {
    #[serde(flatten)]
    drawing: Value,
    pub edits: Vec<ListedEdit>,
    /// A hash of the drawing and of the keys of those edits. Comments, and the edits of other glyphs, leave it alone.
    pub revision: String,
    warnings: Vec<String>,
    /// This and the next two are of the whole file.
    checksum: String,
    errors: Vec<String>,
    is_readable: bool,
}

fn hash(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// By this a page sees that the file has changed.
pub(super) fn checksum(reading: &ListReading) -> String {
    hash((&reading.text, &reading.failure))
}

impl EditedGlyph {
    pub fn new(views: &Views, id: usize, reading: &ListReading) -> Result<Self> {
        let (job, entries) = (views.font.preview(&reading.list)?.job, &reading.document.entries);
        let (find, names) = (views.font.finder(), views.font.glyph_names());
        let drawing = views.glyph(id, &job)?;
        let mut edits = vec![];
        for (step, (index, edit)) in reading.sound_edits().enumerate() {
            let Some(owner) = find(edit.glyph()) else { continue };
            if owner == id || job.reaches(step, id)? {
                edits.push(ListedEdit {
                    index,
                    label: edit.description(),
                    glyph: names[owner].clone(),
                    line: edit.line(),
                });
            }
        }
        for (&index, fault) in &reading.faults {
            let owner = entries[index].keys().get("glyph").and_then(|name| find(name.as_str()?));
            if owner == Some(id) {
                let label = format!("Left out for an error in line {}", fault.line);
                edits.push(ListedEdit { index, label, glyph: names[id].clone(), line: entries[index].lines.start });
            }
        }
        edits.sort_by_key(|edit| edit.index);
        let keys = Vec::from_iter(edits.iter().map(|edit| entries[edit.index].keys()));
        Ok(Self {
            revision: hash((&drawing, keys)),
            drawing,
            edits,
            warnings: job.warnings(),
            checksum: checksum(reading),
            errors: reading.errors(),
            is_readable: reading.failure.is_none(),
        })
    }
}
