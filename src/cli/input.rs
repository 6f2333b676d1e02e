//! Reads fonts and edit lists from the disk.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::args::Reading;
use super::{About, Result};
use crate::font::{self, Font, MOST_BYTES, OpenOptions, ufo};
use crate::retouch::edits::{self, Edit};

/// The most files in a UFO, and the most folders within each other.
const MOST_FILES: usize = 500_000;
const MOST_NESTING: usize = 32;

pub(super) fn read(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let (file, too_large) = (File::open(path)?, || {
        io::Error::other(format!("it is larger than the limit of {} MB", most.div_ceil(1 << 20)))
    });
    let size = usize::try_from(file.metadata()?.len()).ok().filter(|&size| size <= most).ok_or_else(too_large)?;
    let mut data = Vec::with_capacity(size + 1);
    file.take(most as u64 + 1).read_to_end(&mut data)?;
    if data.len() > most { Err(too_large()) } else { Ok(data) }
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

fn read_ufo(root: &Path) -> Result<Font> {
    if !root.join("metainfo.plist").exists() {
        return Err("this folder is not a UFO: it has no metainfo.plist").about(root);
    }
    let (real_root, mut files, mut room) = (root.canonicalize().about(root)?, ufo::Files::new(), MOST_BYTES);
    // Hidden files belong to the desktop or to version control.
    let is_hidden =
        |path: &PathBuf| !ufo::is_part(path) && path.iter().any(|part| part.as_encoded_bytes().starts_with(b"."));
    for name in list(root).about(root)?.into_iter().filter(|path| !is_hidden(path)) {
        let path = root.join(&name);
        if !path.canonicalize().is_ok_and(|real| real.starts_with(&real_root) && real.is_file()) {
            return Err("this is not a plain file inside the UFO, so it is not read").about(&path);
        }
        let data = read(&path, MOST_BYTES).about(&path)?;
        room = room
            .checked_sub(data.len())
            .ok_or(format!("it is larger than the limit of {} MB", MOST_BYTES >> 20))
            .about(root)?;
        files.insert(name, data);
    }
    ufo::read(files).about(root)
}

/// The names of the faces, if the file is a collection.
pub(super) fn faces(path: &Path) -> Option<Vec<String>> {
    let mut start = [0; 8];
    path.is_file().then(|| File::open(path).and_then(|mut file| file.read_exact(&mut start)).ok())??;
    (start.starts_with(b"ttcf") || start.ends_with(b"ttcf"))
        .then(|| font::faces(&read(path, MOST_BYTES).ok()?).ok()?)?
}

pub(super) fn font(path: &Path, reading: &Reading) -> Result<Font> {
    if path.is_dir() {
        return read_ufo(path);
    }
    let data = read(path, MOST_BYTES).about(path)?;
    let beside = ["afm", "AFM"]
        .into_iter()
        .map(|extension| path.with_extension(extension))
        .find(|afm| afm.is_file() && afm != path);
    let metrics = beside.map(|afm| read(&afm, 64 << 20).about(&afm)).transpose()?;
    let options =
        OpenOptions { face: reading.face, instance: reading.instance.clone(), strike: reading.strike, metrics };
    crate::pack::open_any(&data, &options).about(path)
}

/// A font among several, to which `--face` and `--strike` apply only if it has faces or strikes.
pub(super) fn font_of_pair(path: &Path, reading: &Reading) -> Result<Font> {
    let reading = Reading { face: reading.face.filter(|_| faces(path).is_some()), ..reading.clone() };
    font(path, &reading).or_else(|failure| match failure.0.ends_with("no embedded bitmaps") {
        true => font(path, &Reading { strike: None, ..reading }),
        false => Err(failure),
    })
}

pub(crate) fn edit_text(path: &Path) -> Result<String> {
    Ok(crate::text::decode(&read(path, edits::MOST_BYTES).about(path)?))
}

pub(super) fn edits(path: &Path) -> Result<Vec<Edit>> {
    edits::parse(&edit_text(path)?).about(path)
}
