//! The edit list as the editor has it, with its history, and the requests that change it.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::views::Views;
use super::{Store, document};
use crate::error::Result;
use crate::retouch::edits::Operation;
use crate::{Content, EditList, Error, Font, Format, Request};

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
pub(super) enum Question {
    Search {
        query: String,
    },
    Glyph {
        id: usize,
    },
    /// The glyph as it would be with this edit.
    Preview {
        id: usize,
        edit: Map<String, Value>,
    },
    Text {
        text: String,
        /// A glyph that the line must show, whether the text has it or not.
        id: Option<usize>,
    },
    Apply {
        id: usize,
        edit: Map<String, Value>,
        /// Further edits, which are undone together with it.
        #[serde(default)]
        more: Vec<Map<String, Value>>,
    },
    /// Where else the part occurs that this edit names.
    Twins {
        edit: Map<String, Value>,
    },
    Remove {
        id: usize,
        index: usize,
    },
    Undo {
        id: usize,
    },
    Redo {
        id: usize,
    },
}

/// The edit list as it was, and the glyph whose change followed.
#[derive(Clone)]
struct Snapshot {
    text: String,
    id: usize,
}

pub(crate) struct Session {
    views: Views,
    text: String,
    edits: EditList,
    undone: Vec<Snapshot>,
    done: Vec<Snapshot>,
}

fn refuse(cause: String) -> Error {
    Error::Options(cause)
}

impl Session {
    pub fn new(font: Font, source: Option<Font>, text: Option<String>) -> Result<Self> {
        let text =
            text.filter(|text| !text.trim().is_empty()).unwrap_or_else(|| document::empty(&font, source.as_ref()));
        let edits = EditList::parse(&text)?;
        font.preview(&edits)?.check()?;
        Ok(Self { views: Views::new(font, source)?, text, edits, undone: vec![], done: vec![] })
    }

    fn glyph(&self, id: usize, list: &EditList, store: &dyn Store) -> Result<Value> {
        let mut glyph = self.views.glyph(id, &list.clone().named(&store.name()))?;
        (glyph["canUndo"], glyph["canRedo"]) = ((!self.done.is_empty()).into(), (!self.undone.is_empty()).into());
        Ok(glyph)
    }

    /// Takes over a change that was made to the file from outside.
    fn reload(&mut self, store: &dyn Store) -> Result<()> {
        let Some(text) = store.load().map_err(refuse)?.filter(|text| *text != self.text && !text.trim().is_empty())
        else {
            return Ok(());
        };
        self.edits = EditList::parse(&text).map_err(|error| refuse(format!("{}: {error}", store.name())))?;
        // Undoing would now throw away what the user wrote.
        (self.text, self.done, self.undone) = (text, vec![], vec![]);
        Ok(())
    }

    /// Saves `text`, if all its edits apply, and gives the text that it replaces.
    fn commit(&mut self, text: String, store: &dyn Store) -> Result<String> {
        let edits = EditList::parse(&text)?;
        self.views.font.preview(&edits)?.check()?;
        store.save(&text).map_err(refuse)?;
        self.edits = edits;
        Ok(std::mem::replace(&mut self.text, text))
    }

    fn change(&mut self, id: usize, text: Result<String, String>, store: &dyn Store) -> Result<Value> {
        self.views.font.outline(id)?;
        let old = self.commit(text.map_err(refuse)?, store)?;
        self.done.push(Snapshot { text: old, id });
        self.undone.clear();
        self.glyph(id, &self.edits, store)
    }

    fn travel(&mut self, id: usize, back: bool, store: &dyn Store) -> Result<Value> {
        let Some(Snapshot { text, id }) = if back { &self.done } else { &self.undone }.last().cloned() else {
            return self.glyph(id, &self.edits, store);
        };
        let old = self.commit(text, store)?;
        let (from, to) = if back { (&mut self.done, &mut self.undone) } else { (&mut self.undone, &mut self.done) };
        from.pop();
        to.push(Snapshot { text: old, id });
        self.glyph(id, &self.edits, store)
    }

    pub(super) fn answer(&mut self, request: Question, store: &dyn Store) -> Result<Value> {
        self.reload(store)?;
        match request {
            Question::Search { query } => self.views.search(query.trim(), &self.edits, &store.name()),
            Question::Glyph { id } => self.glyph(id, &self.edits, store),
            Question::Preview { id, edit } => self.glyph(id, &self.with(&edit)?, store),
            Question::Text { text, id } => self.views.line(&text, id, &self.edits),
            Question::Twins { edit } => self.views.twins(&self.with(&edit)?, &self.edits),
            Question::Apply { id, edit, more } => {
                let mut text = self.text.clone();
                for edit in std::iter::once(&edit).chain(&more) {
                    text = document::append(&text, edit).map_err(refuse)?;
                }
                let text = document::record(&text, &self.views.font, self.edits.edits().len())?;
                self.change(id, Ok(self.without_outdated_spacing(text)?), store)
            }
            Question::Remove { id, index } => self.change(id, document::remove(&self.text, index), store),
            Question::Undo { id } => self.travel(id, true, store),
            Question::Redo { id } => self.travel(id, false, store),
        }
    }

    /// The list with one more edit.
    fn with(&self, edit: &Map<String, Value>) -> Result<EditList> {
        EditList::parse(&document::append(&self.text, edit).map_err(refuse)?)
    }

    /// If the last edit settles all of a glyph's spacing, the earlier ones of that go. Dragging would else fill the list.
    fn without_outdated_spacing(&self, mut text: String) -> Result<String> {
        let (list, find) = (EditList::parse(&text)?, self.views.font.finder());
        let Some((last, earlier)) = list.edits().split_last() else { return Ok(text) };
        let Operation::Space(new) = last.operation else { return Ok(text) };
        let is_whole = [new.left, new.right, new.advance].iter().flatten().count() == 2;
        for (index, edit) in
            earlier.iter().enumerate().rev().filter(|(_, edit)| find(edit.glyph()) == find(last.glyph()))
        {
            if let Operation::Space(old) = edit.operation
                && (is_whole || (new.advance.is_some() && old.left.or(old.right).is_none()))
            {
                text = document::remove(&text, index).map_err(refuse)?;
            }
        }
        Ok(text)
    }

    /// The font as `glyphfit retouch` writes it.
    pub(super) fn export(&mut self, store: &dyn Store) -> Result<Vec<u8>> {
        self.reload(store)?;
        match (Request { edits: self.edits.clone(), ..Request::new(Format::Otf) }).retouch(&self.views.font)?.content {
            Content::File(bytes) => Ok(bytes),
            _ => Err(Error::Internal("an OpenType font is one file".into())),
        }
    }
}
