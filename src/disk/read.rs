//! Reads files, and the fonts in them, from the disk.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, past_limit};
use crate::font::ufo::MOST_FILES;
use crate::font::{self, Font, MOST_BYTES, OpenOptions, designspace, ufo};

/// The largest file of feature code that a UFO may include.
const MOST_FEATURES: usize = 16 << 20;
/// The most folders within each other.
const MOST_NESTING: usize = 32;

/// The largest AFM file, in bytes.
const MOST_METRICS: usize = 64 << 20;

fn too_large(most: usize) -> Error {
    past_limit!("it is larger than the limit of {} MB", most.div_ceil(1 << 20))
}

/// A file of `most` bytes at most.
pub(crate) fn file(path: &Path, most: usize) -> Result<Vec<u8>> {
    let failed = |cause| Error::io(path, cause);
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    if size > most as u64 {
        return Err(too_large(most));
    }
    let mut data = Vec::with_capacity(size as usize + 1);
    file.take(most as u64 + 1).read_to_end(&mut data).map_err(failed)?;
    if data.len() > most { Err(too_large(most)) } else { Ok(data) }
}

/// The paths within `root` of all that is not a folder. Links are listed, and not followed.
pub(super) fn list(root: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut pending, mut files, mut seen) = (vec![PathBuf::new()], vec![], 0);
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(root.join(&folder))? {
            let entry = entry?;
            seen += 1;
            if seen > MOST_FILES || folder.iter().count() > MOST_NESTING {
                return Err(io::Error::other(format!(
                    "it has more than {MOST_FILES} files, or folders more than {MOST_NESTING} deep"
                )));
            }
            if entry.file_type()?.is_dir() { &mut pending } else { &mut files }.push(folder.join(entry.file_name()));
        }
    }
    files.sort();
    Ok(files)
}

/// The real path of a UFO, and its files.
fn ufo_files(root: &Path) -> Result<(PathBuf, ufo::Files)> {
    if !root.join("metainfo.plist").exists() {
        return Err(Error::NotAFont("this folder is not a UFO: it has no metainfo.plist".into()));
    }
    let failed = |cause| Error::io(root, cause);
    let real_root = root.canonicalize().map_err(failed)?;
    let mut files = ufo::Files::new();
    let mut room = MOST_BYTES;
    // Hidden files belong to the desktop or to version control.
    let is_hidden =
        |path: &PathBuf| !ufo::is_part(path) && path.iter().any(|part| part.as_encoded_bytes().starts_with(b"."));
    for name in list(root).map_err(failed)?.into_iter().filter(|path| !is_hidden(path)) {
        let path = root.join(&name);
        if !path.canonicalize().is_ok_and(|real| real.starts_with(&real_root) && real.is_file()) {
            return Err(Error::refused(&path, "this is not a plain file inside the UFO, so it is not read"));
        }
        let data = file(&path, MOST_BYTES)?;
        room = room.checked_sub(data.len()).ok_or_else(|| too_large(MOST_BYTES))?;
        files.insert(name, data);
    }
    Ok((real_root, files))
}

/// The real path and the bytes of a file, if its name says that it is feature code. No other file is read.
fn feature_file(path: &Path) -> Option<(PathBuf, Vec<u8>)> {
    let path = path.canonicalize().ok().filter(|path| path.is_file())?;
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    // Adobe's tools have names such as `features.kern`.
    if !(name.ends_with(".fea") || name.starts_with("features")) {
        return None;
    }
    let data = file(&path, MOST_FEATURES).ok()?;
    Some((path, data))
}

/// A file that a UFO's feature code includes.
fn included(ufo: &Path, name: &Path) -> Option<(PathBuf, Vec<u8>)> {
    // The specification counts from the folder that holds the UFO, and older tools from the UFO itself.
    [ufo.parent()?, ufo].into_iter().find_map(|folder| feature_file(&folder.join(name)))
}

/// Makes sure that a font from a UFO keeps the feature code that it includes, if it is saved as the UFO `target`.
pub(crate) fn keep_included_code(font: &mut Font, target: &Path) {
    let folder = target.with_file_name("");
    font.keep_included_code(&|name| Some(feature_file(&folder.join(name))?.1));
}

/// The real path of a designspace document.
struct Beside(PathBuf);

impl designspace::Folder for Beside {
    fn document(&self) -> &Path {
        &self.0
    }

    fn ufo(&self, name: &Path) -> Result<(PathBuf, ufo::Files)> {
        let path = self.0.with_file_name("").join(name);
        let real = path.canonicalize().map_err(|cause| Error::io(&path, cause))?;
        if real.is_file() { Ok((real, ufo::unzip(&file(&path, MOST_BYTES)?)?)) } else { ufo_files(&real) }
    }

    fn included(&self, ufo: &Path, name: &Path) -> Option<(PathBuf, Vec<u8>)> {
        included(ufo, name)
    }
}

/// The names of the faces, if the file is a collection.
pub(crate) fn faces(path: &Path) -> Option<Vec<String>> {
    let mut start = [0; 8];
    path.is_file().then(|| File::open(path).and_then(|mut file| file.read_exact(&mut start)).ok())??;
    (start.starts_with(b"ttcf") || start.ends_with(b"ttcf"))
        .then(|| font::faces(&file(path, MOST_BYTES).ok()?).ok()?)?
}

pub(crate) fn font(path: &Path, options: &OpenOptions) -> Result<Font> {
    if path.is_dir() {
        let (root, files) = ufo_files(path)?;
        return ufo::read(files, &|name| included(&root, name).map(|(_, data)| data));
    }
    let data = file(path, MOST_BYTES)?;
    if designspace::is_designspace(&data) {
        if options.instance.is_some() {
            return Err(Error::Options("a designspace is read whole; for one instance, compile it first".into()));
        }
        return designspace::read(&data, &Beside(path.canonicalize().map_err(|cause| Error::io(path, cause))?));
    }
    let mut options = options.clone();
    if options.metrics.is_none() {
        let beside = ["afm", "AFM"].map(|extension| path.with_extension(extension));
        let found = beside.iter().find(|afm| afm.is_file() && *afm != path);
        options.metrics = found.map(|afm| file(afm, MOST_METRICS)).transpose()?;
    }
    let mut font = crate::pack::open_any(&data, &options)?;
    // Console fonts and Unifont's format have no name but their file's.
    if font.pixel.is_some() && font.info().family == "Untitled" {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        font.rename_family(name.split('.').next().unwrap_or_default()).ok();
    }
    Ok(font)
}
