//! Edit lists, and what they do to a font.

use std::path::Path;

use kurbo::{BezPath, Point};

use super::font::Font;
use crate::error::Result;
use crate::job::audit::checker;
use crate::job::retouch::RetouchJob;
use crate::measure::checks::Check;
use crate::retouch::edits::{self, Edit};
use crate::{disk, text};

/// A retouch file. `docs/retouching.md` describes the format.
#[derive(Clone, Debug, Default)]
pub struct EditList(Vec<Edit>);

impl EditList {
    /// Reads the text of an edit list.
    ///
    /// # Errors
    /// [`Error::Edit`](crate::Error::Edit), with the line of the first fault.
    pub fn parse(text: &str) -> Result<Self> {
        edits::parse(text).map(Self)
    }

    /// Reads an edit list from a file.
    ///
    /// # Errors
    /// As [`EditList::read_text`] and [`EditList::parse`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&Self::read_text(path)?)
    }

    /// The text of such a file, from UTF-8, UTF-16 or Latin-1, with `\n` for line ends.
    ///
    /// # Errors
    /// If it cannot be read, or is too large.
    pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
        Ok(text::decode(&disk::read::file(path.as_ref(), edits::MOST_BYTES)?))
    }

    /// The edits, in their order.
    pub fn edits(&self) -> &[Edit] {
        &self.0
    }
}

/// Single glyphs of a font as an edit list would leave them.
pub struct Preview<'a> {
    font: &'a Font,
    job: RetouchJob<'a>,
}

impl Font {
    /// Applies an edit list. With `keep_components`, which suits a UFO, glyphs stay built from others.
    ///
    /// # Errors
    /// If an edit cannot be made, or a glyph is damaged.
    pub fn retouch(&self, list: &EditList, keep_components: bool) -> Result<Font> {
        self.0.check_static("retouched")?;
        let mut job = RetouchJob::new(&self.0, &self.0, list.edits())?;
        job.keep_components = keep_components;
        job.run().map(Font)
    }

    /// Prepares to show single glyphs with these edits.
    ///
    /// # Errors
    /// If an edit names a glyph that the font lacks.
    pub fn preview<'a>(&'a self, list: &'a EditList) -> Result<Preview<'a>> {
        self.0.check_static("retouched")?;
        Ok(Preview { font: self, job: RetouchJob::new(&self.0, &self.0, list.edits())? })
    }
}

impl Preview<'_> {
    /// Tries every edit.
    ///
    /// # Errors
    /// If one cannot be made.
    pub fn check(&self) -> Result<()> {
        self.job.check()
    }

    /// A glyph's outline, with its own edits and those of its components.
    ///
    /// # Errors
    /// If there is no such glyph, or one of those edits cannot be made.
    pub fn outline(&self, id: usize) -> Result<BezPath> {
        self.font.check_id(id)?;
        Ok(self.job.outline(id)?.to_path())
    }

    /// What an audit would find in that outline, and where.
    ///
    /// # Errors
    /// As [`Preview::outline`].
    pub fn findings(&self, id: usize) -> Result<Vec<(Check, Point)>> {
        self.font.check_id(id)?;
        Ok(checker(&self.font.0.glyphs()?)?.check(&self.job.outline(id)?))
    }
}
