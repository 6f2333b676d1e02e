//! What the text of an edit list means for a font: the edits that can be made, and why the others cannot.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::document::ListDocument;
use super::entry::EditKeys;
use crate::error::{Error, Result};
use crate::{Edit, EditList, Font, Format, Request, Written};

/// The most edits that are left out because the font does not suit them. Finding each takes a pass over the list, and
/// a list with more is for another font.
const MOST_UNSUITED: usize = 100;

/// Why an edit is left out.
pub(super) struct EditFault {
    pub line: usize,
    pub cause: String,
}

#[derive(Default)]
pub(super) struct ListReading {
    pub text: Arc<str>,
    /// The name of its file.
    file: String,
    pub document: ListDocument,
    /// The edits that can be made.
    pub list: EditList,
    /// The others, by their indices in the document.
    pub faults: BTreeMap<usize, EditFault>,
    /// Why the file as a whole cannot be used. The list is then empty.
    pub failure: Option<String>,
    retouched: OnceLock<Result<Written, String>>,
}

impl ListReading {
    /// Fails only for an error that lies in no single edit.
    pub fn new(text: Arc<str>, file: &str, font: &Font) -> Result<Self> {
        let mut reading = Self { document: ListDocument::new(&text), text, file: file.into(), ..Self::default() };
        let mut list = EditList::parse(&reading.text).or_else(|_| reading.parse_each_edit())?;
        font.check_em(&list)?;
        let mut unsuited = 0;
        while let Err(error) = font.preview(&list).and_then(|preview| preview.check()) {
            let Error::Edit { line, cause } = error else { return Err(error) };
            match reading.document.entries.iter().position(|entry| entry.lines.contains(&line)) {
                Some(index) if unsuited < MOST_UNSUITED => reading.faults.insert(index, EditFault { line, cause }),
                _ => return Err(Error::Edit { line, cause }),
            };
            unsuited += 1;
            list = EditList::parse(&reading.sound_text())?;
        }
        reading.list = list.named(file);
        Ok(reading)
    }

    /// The reading of a file that cannot be used.
    pub fn failed(text: Arc<str>, failure: String) -> Self {
        Self { text, failure: Some(failure), ..Self::default() }
    }

    /// Notes the edits that cannot be parsed, and gives the others. Each is parsed alone, since an open bracket would
    /// else be blamed on the next.
    fn parse_each_edit(&mut self) -> Result<EditList> {
        let head = &self.document.head;
        EditList::parse(head)?;
        let head_lines = head.lines().count();
        for (index, entry) in self.document.entries.iter().enumerate().filter(|(_, entry)| !entry.lines.is_empty()) {
            if let Err(Error::Edit { line, cause }) = EditList::parse(&format!("{head}{}", entry.body)) {
                let line = (entry.lines.start + line.saturating_sub(head_lines + 1)).min(entry.lines.end - 1);
                self.faults.insert(index, EditFault { line, cause });
            }
        }
        EditList::parse(&self.sound_text())
    }

    /// The text with empty lines for the edits that are left out, so that all others keep their line numbers.
    fn sound_text(&self) -> String {
        let mut lines = Vec::from_iter(self.text.lines());
        for &index in self.faults.keys() {
            let numbers = &self.document.entries[index].lines;
            lines[numbers.start - 1..numbers.end - 1].fill("");
        }
        lines.join("\n")
    }

    /// Each edit of the list, with its index in the document.
    pub fn sound_edits(&self) -> impl Iterator<Item = (usize, &Edit)> {
        let indices = (0..self.document.entries.len()).filter(|index| !self.faults.contains_key(index));
        indices.zip(self.list.edits())
    }

    /// What is wrong with the file, each with its name and line.
    pub fn errors(&self) -> Vec<String> {
        let faults = self.faults.values().map(|fault| format!("{}: line {}: {}", self.file, fault.line, fault.cause));
        self.failure.iter().cloned().chain(faults).collect()
    }

    /// Refuses to go on from a file that cannot be used.
    pub fn check(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), |failure| Err(Error::Options(failure)))
    }

    /// The line of an edit that can be made in this text and not in the `next`, with the cause.
    pub fn edit_spoilt_in<'a>(&self, next: &'a Self) -> Option<(usize, &'a str)> {
        let keys = |reading: &Self, index: usize| reading.document.entries[index].keys();
        let mut known = Vec::from_iter(self.faults.keys().map(|&index| keys(self, index)));
        for (&index, fault) in &next.faults {
            let failing = keys(next, index);
            if let Some(place) = known.iter().position(|keys| *keys == failing) {
                known.swap_remove(place);
                continue;
            }
            if let Some((_, edit)) = self.sound_edits().find(|&(index, _)| keys(self, index) == failing) {
                return Some((edit.line(), &fault.cause));
            }
        }
        None
    }

    /// The list with more edits at its end.
    pub fn with(&self, edits: &[EditKeys]) -> Result<EditList> {
        self.check()?;
        let mut document = ListDocument::new(&self.sound_text());
        edits.iter().try_for_each(|edit| document.push(edit))?;
        Ok(EditList::parse(&document.to_string())?.named(&self.file))
    }

    /// The font and the warnings that `glyphfit retouch` gives for the list. They are made when first asked for.
    pub fn retouched(&self, font: &Font) -> Result<&Written> {
        let written = self.retouched.get_or_init(|| {
            let request = Request { edits: self.list.clone(), ..Request::new(Format::Otf) };
            request.retouch(font).map_err(|error| error.to_string())
        });
        written.as_ref().map_err(|cause| Error::Options(cause.clone()))
    }
}
