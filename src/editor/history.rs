//! The changes that pages have made, and how one is taken back from a file that has changed since.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::document::ListDocument;
use super::entry::EditKeys;
use crate::error::Result;

/// The most bytes of earlier texts that are kept: some thousands of changes to a list of usual size.
const MOST_BYTES: usize = 128 << 20;

/// A change adds edits that follow each other, or removes such edits, or gives one edit other keys.
pub(super) struct SavedChange {
    /// The glyph that was open.
    pub id: usize,
    pub before: Arc<str>,
    pub after: Arc<str>,
}

/// Each page holds the numbers of its own changes. Undoing a change is a change too, and undoing that redoes it.
#[derive(Default)]
pub(super) struct UndoHistory {
    pub changes: BTreeMap<usize, SavedChange>,
    count: usize,
}

impl UndoHistory {
    /// Gives the change its number.
    pub fn add(&mut self, change: SavedChange) -> usize {
        self.count += 1;
        self.changes.insert(self.count, change);
        while self.changes.values().map(|change| change.before.len()).sum::<usize>() > MOST_BYTES {
            self.changes.pop_first();
        }
        self.count
    }
}

fn count(edits: &[EditKeys], wanted: &EditKeys) -> usize {
    edits.iter().filter(|&keys| keys == wanted).count()
}

impl SavedChange {
    /// The present text without this change, and with all others. `None` if its edits have been changed since.
    pub fn reverted(&self, present: &str) -> Result<Option<ListDocument>> {
        let before = ListDocument::new(&self.before);
        if present == &*self.after {
            return Ok(Some(before));
        }
        let mut document = ListDocument::new(present);
        let (old, new, now) = (before.keys(), ListDocument::new(&self.after).keys(), document.keys());

        let start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
        let same_at_end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(a, b)| a == b).count();
        let (removed, added) = (start..old.len() - same_at_end, start..new.len() - same_at_end);
        // Where an edit of the changed text stands now. Equal edits are told apart by their order.
        let find = |index: usize| {
            let mut equals = (0..now.len()).filter(|&other| now[other] == new[index]);
            equals.nth(count(&new[..index], &new[index]))
        };
        let Some(mut places) = added.clone().map(find).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let is_back_already = |keys: &EditKeys| count(&now, keys) >= count(&old, keys);
        if old[removed.clone()].iter().any(is_back_already) {
            return Ok(None);
        }

        if let ([place], [keys]) = (&places[..], &old[removed.clone()]) {
            document.entries[*place].set(keys)?;
            return Ok(Some(document));
        }
        places.sort();
        for &place in places.iter().rev() {
            document.remove(place);
        }
        // The order of edits matters, so they return beside an edit that they stood beside.
        let after_previous = start.checked_sub(1).and_then(find).map(|place| place + 1);
        let place = after_previous.or_else(|| (start..new.len()).find_map(find)).unwrap_or(now.len());
        for (offset, entry) in before.entries[removed].iter().enumerate() {
            document.insert(place + offset, entry.clone());
        }
        Ok(Some(document))
    }
}
