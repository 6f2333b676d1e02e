//! Reads and changes the edit list. Its file is the only truth: each request reads it, and each change is saved to it.
//!
//! A change names the revision of the glyph that it was made on, and is refused if the file now gives another.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::document;
use super::document::ListDocument;
use super::edited::EditedGlyph;
use super::entry::EditKeys;
use super::history::{SavedChange, UndoHistory};
use super::reading::ListReading;
use super::record::recorded;
use super::views::Views;
use crate::command::About;
use crate::command::output::Saver;
use crate::error::{Error, Result, past_limit};
use crate::retouch::edits::Operation;
use crate::retouch::syntax::MOST_BYTES;
use crate::{Content, EditList, Font};

/// The values of a `space` edit. Any two of them settle the third.
const SPACING: [&str; 3] = ["left", "right", "advance"];

pub(crate) struct Session {
    pub(super) views: Views,
    path: PathBuf,
    saver: Saver,
    /// What a missing or empty file stands for.
    empty: Arc<str>,
    /// The last reading. It serves for as long as the file has its text.
    cache: Mutex<Arc<ListReading>>,
    /// Its lock is held from the reading of the file to the saving of a change, so that changes take turns.
    history: Mutex<UndoHistory>,
}

/// A change that has been saved.
pub(super) struct Saved {
    /// The number by which it is undone.
    pub change: usize,
    /// The glyph that it was made in.
    pub id: usize,
    pub reading: Arc<ListReading>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Session {
    /// Fails if the file is there, and cannot be read as an edit list.
    pub fn new(font: Font, source: Option<Font>, path: PathBuf, saver: Saver) -> Result<Self> {
        let empty = document::empty(&font, source.as_ref()).into();
        let (cache, history) = Default::default();
        let session = Self { views: Views::new(font, source)?, path, saver, empty, cache, history };
        *lock(&session.cache) = Arc::new(session.reading_of(session.load()?)?);
        Ok(session)
    }

    /// Why edits of the file are left out.
    pub fn errors(&self) -> Vec<String> {
        self.read().errors()
    }

    pub(super) fn file(&self) -> String {
        self.path.display().to_string()
    }

    fn load(&self) -> Result<Arc<str>> {
        match EditList::read_text(&self.path) {
            Ok(text) if !text.trim().is_empty() => Ok(text.into()),
            Ok(_) | Err(Error::Io { kind: ErrorKind::NotFound, .. }) => Ok(self.empty.clone()),
            Err(error) => Err(error),
        }
    }

    fn reading_of(&self, text: Arc<str>) -> Result<ListReading> {
        ListReading::new(text, &self.file(), &self.views.font)
    }

    /// The file as it is now.
    pub(super) fn read(&self) -> Arc<ListReading> {
        let mut cache = lock(&self.cache);
        let text = match self.load().about(&self.path) {
            Ok(text) => text,
            Err(failure) => return Arc::new(ListReading::failed("".into(), failure.message)),
        };
        if cache.text != text {
            let reading = self.reading_of(text.clone()).about(&self.path);
            *cache = Arc::new(reading.unwrap_or_else(|failure| ListReading::failed(text, failure.message)));
        }
        cache.clone()
    }

    pub(super) fn stale(&self) -> Error {
        let file = self.file();
        Error::Options(format!("Nothing was done, as {file} had changed meanwhile. This is how it stands now."))
    }

    /// The file and the glyph, if that is still at the revision which a change was made on.
    fn read_at(&self, id: usize, revision: &str) -> Result<(Arc<ListReading>, EditedGlyph)> {
        let reading = self.read();
        reading.check()?;
        let glyph = EditedGlyph::new(&self.views, id, &reading)?;
        if glyph.revision == revision { Ok((reading, glyph)) } else { Err(self.stale()) }
    }

    /// Adds edits with their records. New spacing is written into the glyph's old, as dragging would else fill the
    /// list.
    pub(super) fn apply(&self, id: usize, revision: &str, edits: &[EditKeys]) -> Result<Saved> {
        let mut history = lock(&self.history);
        let (now, _) = self.read_at(id, revision)?;
        let mut document = now.document.clone();
        let changed = if let [edit] = edits
            && let Some((index, keys)) = self.respaced(&now, edit)
        {
            document.entries[index].set(&keys)?;
            index..index + 1
        } else {
            let tried = now.with(edits)?;
            let preview = self.views.font.preview(&tried)?;
            for (index, edit) in (now.list.edits().len()..).zip(edits) {
                document.push(&recorded(edit.clone(), &preview, index)?)?;
            }
            now.document.entries.len()..document.entries.len()
        };
        let next = self.reading_after(&document)?;
        if let Some((_, fault)) = next.faults.range(changed).next() {
            return Err(Error::Options(fault.cause.clone()));
        }
        self.save(id, &now, next, &mut history)
    }

    /// The glyph's last `space` edit with the values of `edit` for its own, if those leave nothing of its effect.
    fn respaced(&self, now: &ListReading, edit: &EditKeys) -> Option<(usize, EditKeys)> {
        if edit.get("op")? != "space" {
            return None;
        }
        let find = self.views.font.finder();
        let id = find(edit.get("glyph")?.as_str()?);
        let spacings = now.sound_edits().filter(|(_, old)| matches!(old.operation, Operation::Space(_)));
        let (index, _) = spacings.filter(|(_, old)| find(old.glyph()) == id).last()?;

        let mut keys = now.document.entries[index].keys();
        let given = |keys: &EditKeys| Vec::from_iter(SPACING.into_iter().filter(|&key| keys.contains_key(key)));
        if given(edit).len() != 2 && given(edit) != given(&keys) {
            return None;
        }
        keys.retain(|key, _| !SPACING.contains(&key.as_str()));
        keys.extend(given(edit).into_iter().map(|key| (key.into(), edit[key].clone())));
        Some((index, keys))
    }

    /// Removes the edit at this place among those that are shown with the glyph.
    pub(super) fn remove(&self, id: usize, revision: &str, place: usize) -> Result<Saved> {
        let mut history = lock(&self.history);
        let (now, glyph) = self.read_at(id, revision)?;
        let edit = glyph.edits.get(place).ok_or(Error::Options("there is no such edit".into()))?;
        let mut document = now.document.clone();
        document.remove(edit.index);
        self.save(id, &now, self.reading_after(&document)?, &mut history)
    }

    /// Takes one change back, and leaves all others. `None` if its edits are no longer as it left them.
    pub(super) fn revert(&self, number: usize) -> Result<Option<Saved>> {
        let mut history = lock(&self.history);
        let now = self.read();
        now.check()?;
        let Some(change) = history.changes.get(&number) else { return Ok(None) };
        let Some(document) = change.reverted(&now.text)? else { return Ok(None) };
        let saved = self.save(change.id, &now, self.reading_after(&document)?, &mut history)?;
        history.changes.remove(&number);
        Ok(Some(saved))
    }

    /// What the file would mean with this text.
    fn reading_after(&self, document: &ListDocument) -> Result<ListReading> {
        let text = document.to_string();
        if text.len() > MOST_BYTES {
            return Err(past_limit!("{} would be larger than the limit of {} MB", self.file(), MOST_BYTES >> 20));
        }
        self.reading_of(text.into())
    }

    /// Replaces the file that was read as `now`, unless it has changed since, or one of its edits would fail.
    fn save(&self, id: usize, now: &ListReading, next: ListReading, history: &mut UndoHistory) -> Result<Saved> {
        if let Some((line, cause)) = now.edit_spoilt_in(&next) {
            let file = self.file();
            return Err(Error::Options(format!("Nothing was done, as line {line} of {file} would fail: {cause}")));
        }
        // The work so far may have taken a second, in which someone may have saved the file.
        if self.load()? != now.text {
            return Err(self.stale());
        }
        let outputs = [(self.path.clone(), Content::File(next.text.as_bytes().into()))];
        self.saver
            .save(&outputs)
            .map_err(|failure| Error::Options(format!("Nothing was saved. {}", failure.message)))?;
        let next = Arc::new(next);
        *lock(&self.cache) = next.clone();
        let change = history.add(SavedChange { id, before: now.text.clone(), after: next.text.clone() });
        Ok(Saved { change, id, reading: next })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::OpenOptions;

    #[test]
    fn a_file_that_is_saved_while_a_change_is_worked_out_is_not_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("edits.toml");
        let font = Font::open("sample-fonts/Humor-Sans.ttf", &OpenOptions::default()).unwrap();
        let session = Session::new(font, None, path.clone(), Saver::default()).unwrap();
        let now = session.read();
        std::fs::write(&path, "version = 3 # mine\n").unwrap();
        let next = session.reading_after(&now.document).unwrap();
        let refusal = session.save(1, &now, next, &mut UndoHistory::default()).err().unwrap();
        assert!(refusal.to_string().contains("had changed meanwhile"), "{refusal}");
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "version = 3 # mine\n");
    }
}
