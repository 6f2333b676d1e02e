//! What a page can ask of the server, and the answers.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Deserialize;
use serde_json::{Value, json};

use super::edited::{EditedGlyph, checksum};
use super::entry::EditKeys;
use super::session::{Saved, Session};
use crate::Content;
use crate::error::{Error, Result};

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
pub(super) enum Question {
    Search {
        query: String,
    },
    Glyph {
        id: usize,
        /// The checksum of the file that the page shows. While that holds, the answer is null.
        unless: Option<String>,
    },
    /// The glyph as it would be with this edit.
    Preview {
        id: usize,
        edit: EditKeys,
    },
    Text {
        text: String,
        /// A glyph that the line must show, whether the text has it or not.
        id: Option<usize>,
    },
    /// Where else the part occurs that this edit names.
    Twins {
        edit: EditKeys,
    },
    /// All that `glyphfit retouch` would warn of.
    Warnings,
    /// The font as `glyphfit retouch` writes it, in Base64.
    Export {
        /// The checksum of the file that the page shows.
        checksum: String,
    },
    /// Adds edits, which are undone together.
    Apply {
        id: usize,
        revision: String,
        edits: Vec<EditKeys>,
    },
    Remove {
        id: usize,
        revision: String,
        /// Its place among the edits that are shown with the glyph.
        place: usize,
    },
    /// Takes back the change with this number. The answer is null if that can no longer be done.
    Revert {
        change: usize,
    },
}

pub(super) fn answer(session: &Session, question: Question) -> Result<Value> {
    let views = &session.views;
    let changed = |Saved { change, id, reading }: Saved| {
        Ok(json!({"change": change, "glyph": EditedGlyph::new(views, id, &reading)?}))
    };
    match question {
        Question::Search { query } => views.search(query.trim(), &session.read().list, &session.file()),
        Question::Glyph { id, unless } => {
            let reading = session.read();
            let is_shown = unless == Some(checksum(&reading));
            Ok(if is_shown { Value::Null } else { json!(EditedGlyph::new(views, id, &reading)?) })
        }
        Question::Preview { id, edit } => {
            let list = session.read().with(&[edit])?;
            let job = views.font.preview(&list)?.job;
            let mut glyph = views.glyph(id, &job)?;
            glyph["warnings"] = job.warnings().into();
            Ok(glyph)
        }
        Question::Text { text, id } => views.line(&text, id, &session.read().list),
        Question::Twins { edit } => {
            let reading = session.read();
            views.twins(&reading.with(&[edit])?, &reading.list)
        }
        Question::Warnings => Ok(json!(session.read().retouched(&views.font)?.warnings)),
        Question::Export { checksum } => export(session, &checksum),
        Question::Apply { id, revision, edits } => changed(session.apply(id, &revision, &edits)?),
        Question::Remove { id, revision, place } => changed(session.remove(id, &revision, place)?),
        Question::Revert { change } => session.revert(change)?.map_or(Ok(Value::Null), changed),
    }
}

fn export(session: &Session, shown: &str) -> Result<Value> {
    let reading = session.read();
    if let Some(error) = reading.errors().first() {
        return Err(Error::Options(format!("Nothing was exported. {error}")));
    }
    if checksum(&reading) != shown {
        return Err(session.stale());
    }
    match &reading.retouched(&session.views.font)?.content {
        Content::File(bytes) => Ok(STANDARD.encode(bytes).into()),
        _ => Err(Error::Internal("an OpenType font is one file".into())),
    }
}
