//! A font to read.

use std::path::Path;

use super::{About, Result};
use crate::{Error, Font, OpenOptions};

/// A font's file. If its bytes are given, the path only names it in messages.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub path: &'a Path,
    pub data: Option<&'a [u8]>,
    pub options: &'a OpenOptions,
}

impl<'a> Input<'a> {
    pub fn file(path: &'a Path, options: &'a OpenOptions) -> Self {
        Self { path, data: None, options }
    }

    fn open(self, options: &OpenOptions) -> std::result::Result<Font, Error> {
        self.data.map_or_else(|| Font::open(self.path, options), |data| Font::from_bytes(data, options))
    }

    pub fn font(self) -> Result<Font> {
        self.open(self.options).about(self.path)
    }

    /// A font among several, to which a face and a strike apply only if it has faces or strikes.
    pub fn font_of_pair(self) -> Result<Font> {
        let is_collection = |data: &[u8]| data.starts_with(b"ttcf") || data.starts_with(b"wOF2ttcf");
        let has_faces = || self.data.map_or_else(|| Font::faces(self.path).is_some(), is_collection);
        let options = OpenOptions { face: if has_faces() { self.options.face } else { None }, ..self.options.clone() };
        match self.open(&options) {
            Err(Error::NoBitmaps) => self.open(&OpenOptions { strike: None, ..options }).about(self.path),
            opened => opened.about(self.path),
        }
    }
}
