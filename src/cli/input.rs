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

pub(super) fn font(path: &Path, reading: &Reading) -> Result<Font> {
    Font::open(path, &options(reading)).about(path)
}

/// A font among several, to which `--face` and `--strike` apply only if it has faces or strikes.
pub(super) fn font_of_pair(path: &Path, reading: &Reading) -> Result<Font> {
    let mut options = options(reading);
    options.face = options.face.filter(|_| Font::faces(path).is_some());
    match Font::open(path, &options) {
        Err(Error::NoBitmaps) => {
            options.strike = None;
            Font::open(path, &options).about(path)
        }
        opened => opened.about(path),
    }
}
