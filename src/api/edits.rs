//! Edit lists, and what they do to a font.

use std::path::Path;
use std::sync::Arc;

use kurbo::{BezPath, Point};

use super::findings::checker;
use super::font::Font;
use super::retouch::RetouchJob;
use crate::checks::check::Check;
use crate::error::{Error, Result};
use crate::outline::{Axis, Outline, Seg, chain_path};
use crate::report::overview::COMMONEST_HEIGHTS;
use crate::retouch::edits::Edit;
use crate::retouch::syntax;
use crate::verify::filled_distance;
use crate::{disk, text};

/// A retouch file. `docs/retouching.md` describes the format.
#[derive(Clone, Debug, Default)]
pub struct EditList(Vec<Edit>);

impl EditList {
    /// Reads the text of an edit list.
    ///
    /// # Errors
    /// [`Error::Edit`], with the line of the first fault.
    pub fn parse(text: &str) -> Result<Self> {
        syntax::parse(text).map(Self)
    }

    /// Reads an edit list from a file, which its warnings then name.
    ///
    /// # Errors
    /// As [`EditList::read_text`] and [`EditList::parse`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::parse(&Self::read_text(&path)?)?.named(&path.as_ref().display().to_string()))
    }

    /// Makes the list's warnings name this file.
    pub(crate) fn named(mut self, file: &str) -> Self {
        let file = Arc::<str>::from(file);
        self.0.iter_mut().for_each(|edit| edit.file = Some(file.clone()));
        self
    }

    /// The text of such a file, which is UTF-8 unless a byte order mark says UTF-16, with `\n` for line ends.
    ///
    /// # Errors
    /// If it cannot be read, is too large, or is in another encoding.
    pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
        text::decode_utf_8(&disk::read::file(path.as_ref(), syntax::MOST_BYTES)?)
            .map_err(|cause| Error::Edit { line: cause.line, cause: cause.to_string() })
    }

    /// The edits, in their order.
    pub fn edits(&self) -> &[Edit] {
        &self.0
    }
}

/// Single glyphs of a font as an edit list would leave them.
pub struct Preview<'a> {
    font: &'a Font,
    list: &'a EditList,
    pub(crate) job: RetouchJob<'a>,
}

impl Font {
    /// Applies an edit list. With `keep_components`, which suits a UFO, glyphs stay built from others.
    ///
    /// # Errors
    /// If an edit cannot be made, or a glyph is damaged.
    pub fn retouch(&self, list: &EditList, keep_components: bool) -> Result<Font> {
        self.inner.check_static("retouched")?;
        let em = self.units_per_em();
        let edits = Vec::from_iter(list.edits().iter().map(|edit| edit.on_em(em, em)));
        RetouchJob::new(&self.inner, &self.inner, &edits, None)?.run(keep_components).map(Font::new)
    }

    /// The heights and widths that an editor can snap to.
    ///
    /// # Errors
    /// If a glyph is damaged.
    pub fn guides(&self) -> Result<Guides> {
        let glyphs = self.inner.glyphs()?;
        let anatomy = glyphs.anatomy(&self.inner.sample(), &[])?;
        let zones = glyphs.zones(&[])?.into_iter().flat_map(|zone| [zone.flat, zone.round]);
        let commonest = anatomy.heights.commonest_first().into_iter().take(COMMONEST_HEIGHTS).map(|height| height.y);
        let mut heights: Vec<f64> = zones.chain(commonest).chain([0.0]).map(|y| y + 0.0).collect();
        let [mut stems, mut bars] = Axis::BOTH.map(|axis| anatomy.standards.commonest(axis));
        for lengths in [&mut heights, &mut stems, &mut bars] {
            lengths.sort_by(f64::total_cmp);
            lengths.dedup();
        }
        Ok(Guides { heights, stems, bars })
    }

    /// Prepares to show single glyphs with these edits.
    ///
    /// # Errors
    /// If an edit names a glyph that the font lacks, or the list is for another em.
    pub fn preview<'a>(&'a self, list: &'a EditList) -> Result<Preview<'a>> {
        self.inner.check_static("retouched")?;
        self.check_em(list)?;
        Ok(Preview { font: self, list, job: RetouchJob::new(&self.inner, &self.inner, list.edits(), None)? })
    }

    /// Refuses a list whose lengths are for another em.
    pub(crate) fn check_em(&self, list: &EditList) -> Result<()> {
        let em = self.units_per_em();
        match list.edits().iter().find_map(|edit| Some((edit, edit.em.filter(|&other| other != em)?))) {
            Some((edit, other)) => {
                Err(edit.error("", format!("the list is for an em of {other} units, and the font has {em}")))
            }
            None => Ok(()),
        }
    }
}

/// What an edit must record to give the same shape on another fit: the values of its keys of these names.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EditRecord {
    /// The segments that it replaces, as SVG path data. `None` if it changes none, or needs no record.
    pub was: Option<String>,
    /// The segments that replace the original ones. `None` also for a contour that is removed.
    pub result: Option<String>,
    /// The part that it copies, if it is a `copy`.
    pub source_shape: Option<String>,
    /// The number of other places that it reaches, if it has twins.
    pub twin_count: Option<usize>,
}

/// The lengths that a font's glyphs share, in font units.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Guides {
    /// The baseline, the other flat heights, and their overshoots.
    pub heights: Vec<f64>,
    /// The commonest widths of upright stems.
    pub stems: Vec<f64>,
    /// The commonest widths of horizontal bars.
    pub bars: Vec<f64>,
}

impl Preview<'_> {
    fn edit(&self, index: usize) -> Result<&Edit> {
        self.list.edits().get(index).ok_or_else(|| Error::Options(format!("there is no edit {index}")))
    }

    /// What the edit at an index should record.
    ///
    /// # Errors
    /// If there is no such edit, or it cannot be made.
    pub fn record(&self, index: usize) -> Result<EditRecord> {
        let twin_count = self.edit(index)?.twins.then(|| self.job.twin_count(index)).transpose()?;
        let data = |chain: &[Seg]| {
            crate::report::proof::path(&Outline {
                contours: vec![chain.iter().map(|seg| if seg.is_line() { *seg } else { Seg::cubic(seg.p) }).collect()],
            })
            .replace('Z', "")
        };
        let record = self.job.record(index)?;
        Ok(EditRecord {
            was: record.as_ref().map(|record| data(&record.was)),
            result: record.filter(|record| !record.result.is_empty()).map(|record| data(&record.result)),
            source_shape: self.job.copied(index).map(|chain| data(&chain)),
            twin_count,
        })
    }

    /// Where the part that the edit at an index names occurs, before that edit: each glyph, and the part in it.
    ///
    /// # Errors
    /// If there is no such edit, or its place is not on the outline.
    pub fn twins(&self, index: usize) -> Result<Vec<(usize, BezPath)>> {
        self.edit(index)?;
        Ok(self.job.twins(index)?.into_iter().map(|(id, chain)| (id, chain_path(&chain))).collect())
    }

    /// The largest distance of a glyph from another outline, in thousandths of the em.
    ///
    /// # Errors
    /// As [`Preview::outline`]; if a coordinate is not a number within ±32767.
    pub fn distance(&self, id: usize, other: &BezPath) -> Result<f64> {
        self.font.check_id(id)?;
        let unit = self.font.inner.unit();
        Ok(filled_distance(super::path::outline(other)?, self.job.outline(id)?, unit).max / unit)
    }

    /// The doubts about the edits of the glyphs that were asked for so far, each with its line.
    pub fn warnings(&self) -> Vec<String> {
        self.job.warnings()
    }

    /// Tries every edit.
    ///
    /// # Errors
    /// If one cannot be made.
    pub fn check(&self) -> Result<()> {
        self.job.check()
    }

    /// A glyph's outline, with its own edits and those of its components, at its side bearings.
    ///
    /// # Errors
    /// If there is no such glyph, or one of those edits cannot be made.
    pub fn outline(&self, id: usize) -> Result<BezPath> {
        self.font.check_id(id)?;
        Ok(self.job.outline(id)?.to_path())
    }

    /// A glyph's advance, with its own spacing and that of the letter which it follows.
    ///
    /// # Errors
    /// As [`Preview::outline`].
    pub fn advance(&self, id: usize) -> Result<u16> {
        self.font.check_id(id)?;
        Ok(self.job.spaced(id)?.advance as u16)
    }

    /// What an audit would find in its outline, and where.
    ///
    /// # Errors
    /// As [`Preview::outline`].
    pub fn findings(&self, id: usize) -> Result<Vec<(Check, Point)>> {
        self.font.check_id(id)?;
        Ok(checker(&self.font.inner.glyphs()?)?.check_glyph(id, &self.job.outline(id)?))
    }
}
