//! Works through several fonts, and carries on past a bad one.

use std::sync::{Mutex, PoisonError};

use super::console::Console;
use crate::command::{Failure, Item, Result, guarded};
use crate::report::index::failed_fonts;

/// Runs `work` on each item, with its index. With `together`, a few fonts share the cores, so that the parts of one
/// that use a single core leave none idle. Tells whether all passed, and lists the failures at the end.
pub(super) fn run(
    items: &[Item],
    together: bool,
    console: &Console,
    work: impl Fn(usize, &Item) -> Result<bool> + Sync,
) -> Result<bool> {
    let attempt = |index: usize| guarded(&items[index].path, || work(index, &items[index]));
    if items.len() == 1 {
        return attempt(0);
    }
    let (queue, results) = (Mutex::new(0..items.len()), Mutex::new(vec![]));
    std::thread::scope(|scope| {
        for _ in 0..if together { rayon::current_num_threads().min(4) } else { 1 } {
            scope.spawn(|| {
                while let Some(index) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                    let result = attempt(index);
                    results.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
                }
            });
        }
    });
    let mut results = results.into_inner().unwrap_or_default();
    results.sort_by_key(|&(index, _)| index);
    let failures: Vec<&Failure> = results.iter().filter_map(|(_, result)| result.as_ref().err()).collect();
    failures.iter().for_each(|failure| console.error(&failure.message));
    // A font fails by an error, or by a check that was asked for. Only an error is the batch's too.
    let failed = results.iter().filter(|(_, result)| !matches!(result, Ok(true))).count();
    let tally = failed_fonts(failed, items.len());
    if !failures.is_empty() {
        return Err(Failure::new(tally));
    }
    if failed > 0 {
        console.error(&tally);
    }
    Ok(failed == 0)
}
