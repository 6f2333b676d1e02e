//! Work on many glyphs at once, with progress and cancellation.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::error::{Error, Result};

/// Slow glyphs are often neighbours, so in longer tasks one thread would be left with them.
const GLYPHS_IN_TASK: usize = 4;

/// Follows a long call, and can stop it. The default does neither.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Watch<'a> {
    /// Is called once for each glyph of the font, from any thread.
    pub progress: Option<&'a (dyn Fn() + Sync)>,
    /// Once this is set, the call soon ends with [`Error::Cancelled`].
    pub cancel: Option<&'a AtomicBool>,
}

impl Watch<'_> {
    /// Fails if the work is cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Counts one glyph, and fails if the work is cancelled.
    pub(crate) fn step(&self) -> Result<()> {
        self.progress.inspect(|progress| progress());
        self.check()
    }

    /// For passes that can be cancelled, but do not count as progress.
    pub(crate) fn silent(self) -> Self {
        Self { progress: None, ..self }
    }
}

/// Works on all cores. Of several errors it gives the first, whichever thread met it.
pub(crate) fn each_glyph<T: Send>(count: usize, work: impl Fn(usize) -> Result<T> + Sync + Send) -> Result<Vec<T>> {
    let results = Vec::from_iter((0..count).map(|_| Mutex::new(None)));
    until_failure(count, &|id| {
        let result = work(id);
        results[id].lock().is_ok_and(|mut slot| slot.insert(result).is_ok())
    });
    results.into_iter().map_while(|slot| slot.into_inner().ok().flatten()).collect()
}

/// Works on every index below the first that fails. It is not generic, so Rayon's machinery is compiled only once.
fn until_failure(count: usize, work: &(dyn Fn(usize) -> bool + Sync)) {
    let first_bad = AtomicUsize::new(count);
    (0..count).into_par_iter().with_max_len(GLYPHS_IN_TASK).for_each(|id| {
        if id < first_bad.load(Ordering::Relaxed) && !work(id) {
            first_bad.fetch_min(id, Ordering::Relaxed);
        }
    });
}

/// About `most` indices below `count`, evenly spread.
pub(crate) fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    let taken = count.min(most);
    (0..taken).map(move |i| i * count / taken)
}
