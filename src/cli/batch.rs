//! Works through several fonts, and carries on past a bad one.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::args::Reading;
use super::console::Console;
use super::{Failure, Result, guarded};

/// One font, or one face of a collection.
pub(super) struct Item {
    pub path: PathBuf,
    pub reading: Reading,
    /// What its outputs are called in a folder.
    pub name: String,
}

/// The fonts, with every face of each collection if `all_faces` is set and no face is chosen.
pub(super) fn items(paths: &[PathBuf], reading: &Reading, all_faces: bool) -> Vec<Item> {
    let expand =
        |path: &PathBuf| match (all_faces && reading.face.is_none()).then(|| glyphfit::Font::faces(path)).flatten() {
            Some(faces) => {
                let name = |face: usize| {
                    if faces.iter().filter(|&name| *name == faces[face]).count() > 1 {
                        format!("{}-{face}", faces[face])
                    } else {
                        faces[face].clone()
                    }
                };
                let safe = |name: String| name.replace(|c: char| !c.is_ascii_alphanumeric() && !"-_+".contains(c), "_");
                (0..faces.len())
                    .map(|face| Item {
                        path: path.clone(),
                        reading: Reading { face: Some(face as u32), ..reading.clone() },
                        name: safe(name(face)),
                    })
                    .collect()
            }
            None => {
                let unzipped = if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
                    path.with_extension("")
                } else {
                    path.clone()
                };
                vec![Item {
                    path: path.clone(),
                    reading: reading.clone(),
                    name: unzipped.file_stem().unwrap_or_default().to_string_lossy().into(),
                }]
            }
        };
    paths.iter().flat_map(expand).collect()
}

/// Runs `work` on each item. With `together`, a few fonts share the cores, so that the parts of one that
/// use a single core leave none idle. Tells whether all passed, and lists the failures at the end.
pub(super) fn run(
    items: &[Item],
    together: bool,
    console: &Console,
    work: impl Fn(usize, &Item) -> Result<bool> + Sync,
) -> Result<bool> {
    let attempt = |index: usize| guarded(Path::new(&items[index].path), || work(index, &items[index]));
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
    results.sort_by_key(|result| result.0);
    let failures: Vec<&Failure> = results.iter().filter_map(|result| result.1.as_ref().err()).collect();
    failures.iter().for_each(|failure| console.error(&failure.message));
    match failures.len() {
        0 => Ok(results.iter().all(|result| matches!(result.1, Ok(true)))),
        count => Err(Failure::new(format!("{count} of {} fonts failed", items.len()))),
    }
}
