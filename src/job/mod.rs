//! What the commands do to whole fonts, with no files and no terminal.

pub(crate) mod audit;
pub(crate) mod compare;
pub(crate) mod fit;
pub(crate) mod flatten;
pub(crate) mod pack;
pub(crate) mod plan;
pub(crate) mod proof;
pub(crate) mod retouch;
pub(crate) mod select;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::error::Result;

/// Is told of each glyph that is done.
pub(crate) type Progress<'a> = &'a (dyn Fn() + Sync);

/// Works on all cores. Of several errors it gives the first, whichever thread met it.
pub(crate) fn each_glyph<T: Send>(count: usize, work: impl Fn(usize) -> Result<T> + Sync + Send) -> Result<Vec<T>> {
    let first_bad = AtomicUsize::new(count);
    let attempt = |id: usize| {
        let note = |_: &_| {
            first_bad.fetch_min(id, Ordering::Relaxed);
        };
        (id < first_bad.load(Ordering::Relaxed)).then(|| work(id).inspect_err(note))
    };
    let results: Vec<Option<Result<T>>> = (0..count).into_par_iter().with_max_len(16).map(attempt).collect();
    results.into_iter().map_while(|result| result).collect()
}

/// About `most` indices below `count`, evenly spread.
pub(crate) fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    let taken = count.min(most);
    (0..taken).map(move |i| i * count / taken)
}
