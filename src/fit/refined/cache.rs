//! Remembers the fits of runs, which repeat across a font.
//!
//! A fit depends on its run alone, so a hit gives exactly what a miss would compute.

use std::hash::BuildHasher;
use std::sync::{Mutex, OnceLock};

use rustc_hash::FxBuildHasher;

use crate::fit::evidence::Run;
use crate::outline::{Compact, Outline, Seg};

/// A page is made when it is first used, so that fitting one path costs little.
const PAGES: usize = 512;
const SLOTS_IN_PAGE: usize = 1024;
/// Longer runs seldom repeat, and would make the cache large.
const LONGEST: usize = 96;

type Slot = Mutex<Option<(Box<[u8]>, Compact)>>;

/// A table in which a new run replaces the one with the same hash.
pub(super) struct Cache(Vec<OnceLock<Box<[Slot]>>>);

impl Cache {
    pub fn new() -> Self {
        Self((0..PAGES).map(|_| OnceLock::new()).collect())
    }

    pub fn get_or(&self, run: &Run, fit: impl FnOnce() -> Vec<Seg>) -> Vec<Seg> {
        if run.source.len() > LONGEST {
            return fit();
        }
        let key = run.key();
        let hash = FxBuildHasher.hash_one(&key) as usize;
        let page = self.0[hash % PAGES].get_or_init(|| (0..SLOTS_IN_PAGE).map(|_| Slot::default()).collect());
        let slot = &page[hash / PAGES % SLOTS_IN_PAGE];
        if let Ok(Some((known, fitted))) = slot.lock().as_deref()
            && **known == *key
        {
            return fitted.outline().contours.pop().unwrap_or_default();
        }
        let mut outline = Outline { contours: vec![fit()] };
        if let Ok(mut slot) = slot.lock() {
            *slot = Some((key.as_slice().into(), Compact::new(&outline)));
        }
        outline.contours.pop().unwrap_or_default()
    }
}
