//! Loads a UFO from files in memory, and saves it to such files.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use norad::{DataRequest, DirEntry, FontSource, FormatVersion, WriteOptions};

use super::{Files, is_inside};
use crate::error::{Error, Result, bad_font};

struct InMemory<'a>(&'a Files);

impl FontSource for InMemory<'_> {
    fn try_read(&self, path: &Path) -> Option<io::Result<Vec<u8>>> {
        self.0.get(path).cloned().map(Ok)
    }

    fn list_dir(&self, folder: &Path) -> io::Result<Vec<DirEntry>> {
        let entry = |path: &PathBuf| {
            let mut parts = path.strip_prefix(folder).ok()?.iter();
            let name = parts.next()?.into();
            Some(if parts.next().is_some() { DirEntry::Dir(name) } else { DirEntry::File(name) })
        };
        Ok(self.0.keys().filter_map(entry).collect::<BTreeSet<_>>().into_iter().collect())
    }
}

/// An error with its causes.
fn explain(error: &dyn std::error::Error) -> Error {
    let causes: Vec<String> =
        std::iter::successors(Some(error), |error| error.source()).map(ToString::to_string).collect();
    Error::Font(causes.join(": "))
}

pub(in crate::font) fn load(files: &Files) -> Result<norad::Font> {
    norad::Font::load_from_source(&DataRequest::all(), &InMemory(files)).map_err(|error| explain(&error))
}

pub(super) fn save(ufo: &norad::Font) -> Result<Files> {
    let files = Mutex::new(Files::new());
    let sink = |path: &Path, data: &[u8]| {
        files.lock().map_err(|_| std::io::ErrorKind::Other)?.insert(path.into(), data.to_vec());
        Ok(())
    };
    ufo.save_to_sink(&sink, &WriteOptions::default()).map_err(|error| explain(&error))?;
    let files = files.into_inner().unwrap_or_default();
    match files.keys().find(|path| !is_inside(path)) {
        Some(path) => Err(bad_font!("the UFO names a file outside itself: {}", path.display())),
        None => Ok(files),
    }
}

/// The files of a UFO, with these of them written anew.
pub(in crate::font) fn resave(
    old: &Files,
    mut ufo: norad::Font,
    changed: &[PathBuf],
    warnings: &mut Vec<String>,
) -> Result<Files> {
    let was_current = old.contains_key(Path::new("layercontents.plist"));
    warnings.extend((!was_current).then(|| "it was in an older format, and was rewritten as UFO 3".into()));
    ufo.meta.format_version = FormatVersion::V3;
    let (mut files, mut saved) = (old.clone(), save(&ufo)?);
    if was_current {
        // A list that has become empty is not written.
        changed.iter().for_each(|path| _ = files.remove(path));
        saved = changed.iter().filter_map(|path| saved.remove_entry(path)).collect();
    }
    files.extend(saved);
    Ok(files)
}
