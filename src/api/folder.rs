//! The fonts that a folder holds.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::font::loss::Losses;

/// Of several files with one name, the first of these is taken. A WOFF2 is what a site ships, and so what must be
/// beaten.
const EXTENSIONS: [&str; 7] = ["woff2", "ttf", "otf", "ttc", "otc", "woff", "ufo"];
const SIGNATURES: [&[u8; 4]; 6] = [b"wOF2", b"\0\x01\0\0", b"OTTO", b"true", b"ttcf", b"wOFF"];

/// The fonts of one folder, without those of the folders within it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FontFolder {
    /// Its TrueType, OpenType, WOFF and WOFF2 files and its UFOs, by name.
    pub fonts: Vec<PathBuf>,
    /// Names the files that were left out, as another has the same name but for its extension.
    pub warnings: Vec<String>,
}

/// The rank of a font's format, by its extension or else by its content.
fn rank(path: &Path) -> Option<usize> {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().position(|known| extension.eq_ignore_ascii_case(known)).or_else(|| {
        // A table directory has under 256 entries, which tells a font from text that starts with "true".
        let mut start = [0; 5];
        path.is_file().then(|| std::fs::File::open(path).ok())??.read_exact(&mut start).ok()?;
        let is_font =
            SIGNATURES.iter().any(|signature| start.starts_with(*signature)) && (start[4] == 0 || start[0] == b'w');
        is_font.then_some(EXTENSIONS.len())
    })
}

impl FontFolder {
    /// `None` if the path is no folder, or is a UFO.
    ///
    /// # Errors
    /// If the folder cannot be read, or holds no font.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        if !path.is_dir() || path.join("metainfo.plist").exists() || rank(path).is_some() {
            return Ok(None);
        }
        let unreadable = |cause| Error::io(path, cause);
        let mut by_name = BTreeMap::<_, Vec<(usize, PathBuf)>>::new();
        for entry in path.read_dir().map_err(unreadable)? {
            let file = entry.map_err(unreadable)?.path();
            let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            if let Some(rank) = rank(&file)
                && !name.starts_with('.')
            {
                by_name.entry(name).or_default().push((rank, file));
            }
        }
        if by_name.is_empty() {
            return Err(Error::NotAFont("this folder holds no font".into()));
        }
        let (mut folder, mut left_out) = (Self { fonts: vec![], warnings: vec![] }, vec![]);
        for mut files in by_name.into_values() {
            files.sort();
            let mut files = files.into_iter().map(|(_, file)| file);
            folder.fonts.extend(files.next());
            left_out.extend(files.map(|file| file.file_name().unwrap_or_default().to_string_lossy().into_owned()));
        }
        folder.warnings.lost("these were left out, as the folder has them in another format", left_out);
        Ok(Some(folder))
    }
}
