//! A UFO in a zip archive.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use super::{Files, MOST_FILES, is_inside};
use crate::error::{Error, Result, bad_font, past_limit};
use crate::font::limits::{MOST_BYTES, room_for, too_large};

pub(crate) fn unzip(data: &[u8]) -> Result<Files> {
    let damaged = |cause: &dyn std::error::Error| bad_font!("its zip archive is damaged or cut short: {cause}");
    let mut archive = zip::ZipArchive::new(Cursor::new(data)).map_err(|cause| damaged(&cause))?;
    if archive.len() > MOST_FILES {
        return Err(past_limit!("it has more than {MOST_FILES} files"));
    }
    let (mut files, mut room) = (Files::new(), MOST_BYTES);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|cause| damaged(&cause))?;
        let is_font_file = |path: &PathBuf| entry.is_file() && is_inside(path) && !path.starts_with("__MACOSX");
        let Some(path) = entry.enclosed_name().filter(is_font_file) else { continue };
        if entry.size() > room as u64 {
            return Err(too_large());
        }
        let mut content = room_for(entry.size() as usize)?;
        entry.take(room as u64 + 1).read_to_end(&mut content).map_err(|cause| damaged(&cause))?;
        room = room.checked_sub(content.len()).ok_or_else(too_large)?;
        files.insert(path, content);
    }
    let roots: Vec<&Path> = files
        .keys()
        .filter(|path| path.ends_with("metainfo.plist") && path.iter().count() <= 2)
        .filter_map(|path| path.parent())
        .collect();
    let [root] = roots[..] else {
        return Err(Error::NotAFont("this zip archive does not hold exactly one UFO".into()));
    };
    let root = root.to_owned();
    Ok(files.into_iter().filter_map(|(path, content)| Some((path.strip_prefix(&root).ok()?.into(), content))).collect())
}
