//! Opens fonts as the flags ask.

use std::path::Path;

use glyphfit::{Error, Font, OpenOptions};

use super::args::Reading;
use super::{About, Result};

fn options(reading: &Reading) -> OpenOptions {
    let mut options = OpenOptions::default();
    options.face = reading.face;
    options.instance = reading.instance.clone();
    options.strike = reading.strike;
    options.encoding = reading.encoding.clone();
    options
}

/// A font's file. If its bytes are given, the path only names it in messages.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub path: &'a Path,
    pub data: Option<&'a [u8]>,
    /// An AFM, in place of one beside the file.
    pub metrics: Option<&'a [u8]>,
}

impl<'a> Source<'a> {
    pub fn file(path: &'a Path) -> Self {
        Self { path, data: None, metrics: None }
    }

    fn open(self, options: &OpenOptions) -> std::result::Result<Font, Error> {
        let mut options = options.clone();
        options.metrics = self.metrics.map(Vec::from);
        self.data.map_or_else(|| Font::open(self.path, &options), |data| Font::from_bytes(data, &options))
    }

    pub fn font(self, reading: &Reading) -> Result<Font> {
        self.open(&options(reading)).about(self.path)
    }

    /// A font among several, to which `--face` and `--strike` apply only if it has faces or strikes.
    pub fn font_of_pair(self, reading: &Reading) -> Result<Font> {
        let mut options = options(reading);
        let is_collection = |data: &[u8]| data.starts_with(b"ttcf") || data.starts_with(b"wOF2ttcf");
        options.face =
            options.face.filter(|_| self.data.map_or_else(|| Font::faces(self.path).is_some(), is_collection));
        match self.open(&options) {
            Err(Error::NoBitmaps) => {
                options.strike = None;
                self.open(&options).about(self.path)
            }
            opened => opened.about(self.path),
        }
    }
}

pub(super) fn font(path: &Path, reading: &Reading) -> Result<Font> {
    Source::file(path).font(reading)
}
