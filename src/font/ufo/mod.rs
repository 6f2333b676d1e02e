//! The Unified Font Object. A UFO is handled as files in memory, so no name in it can reach the disk.

mod anchors;
pub(super) mod contours;
mod fields;
mod groups;
mod include;
mod info;
mod layout;
mod memory;
mod quadratic;
mod read;
mod spacing;
mod write;
mod zipped;

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

pub(super) use include::{IncludedFile, WholeCode};
pub(super) use memory::{load, resave};
pub(super) use quadratic::UNMARKED;
pub(super) use read::{Parsed, clean, parse};
pub(crate) use read::{font_of, read};
pub(super) use write::write;
pub(crate) use write::{note_lost_names, redraw};
pub(crate) use zipped::unzip;

use super::Font;
use super::info::Info;

/// The most files in a UFO.
pub(crate) const MOST_FILES: usize = 500_000;

/// The files of a folder, by their paths within it.
pub(crate) type Files = BTreeMap<PathBuf, Vec<u8>>;

/// A UFO that was read, for writing it back with only the outlines changed.
#[derive(Clone, Default)]
pub(crate) struct Source {
    files: Files,
    /// The names that replace its own.
    pub(super) renamed: Option<Info>,
    /// Warnings for what a binary font made from it lacks.
    pub(super) not_compiled: Vec<String>,
    /// Whether most glyphs have open contours, as in a font for engravers.
    pub(super) has_open_strokes: bool,
    /// The names in a binary font of the glyphs that are exported. Those come first.
    pub(super) final_names: Vec<String>,
    /// How far each glyph has moved to the right since it was read. It is empty if none has.
    pub(super) shifts: Vec<i16>,
    was_quadratic: bool,
    code: Arc<WholeCode>,
    /// Whether it is written with `code` in the place of its own features.
    is_self_contained: bool,
}

impl Font {
    /// Has a UFO written with its included files in place, unless `include` finds them all as they were.
    pub fn keep_included_code(&mut self, include: include::Include) {
        let Some(source) = self.ufo.as_mut() else { return };
        if source.code.included.iter().any(|file| !include(&file.name).is_some_and(|data| file.is_in(&data))) {
            Arc::make_mut(source).is_self_contained = true;
        }
    }
}

/// Whether a path stays inside the folder that it is joined to.
pub(crate) fn is_inside(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(_)))
}

/// Whether the UFO specification has a place for this file.
pub(crate) fn is_part(path: &Path) -> bool {
    const TOP: [&str; 7] = [
        "metainfo.plist",
        "fontinfo.plist",
        "groups.plist",
        "kerning.plist",
        "lib.plist",
        "layercontents.plist",
        "features.fea",
    ];
    let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
    match parts.as_slice() {
        [name] => TOP.contains(&&**name),
        [folder, name] if folder.starts_with("glyphs") => {
            name.ends_with(".glif") || ["contents.plist", "layerinfo.plist"].contains(&&**name)
        }
        _ => is_attachment(path),
    }
}

/// Whether a file is one of those, in any format, that a user or a tool keeps inside a UFO.
pub(crate) fn is_attachment(path: &Path) -> bool {
    path.starts_with("data") || path.starts_with("images")
}
