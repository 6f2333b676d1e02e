//! Fitting, flattening and packing whole fonts.

use super::edits::EditList;
use super::font::Font;
use crate::error::{Error, Result};
use crate::fit::FitOptions;
use crate::font::{self, Format, OpenOptions, woff2};
use crate::job::recipe::{Made, Recipe};
use crate::job::task::{Components, Task};
use crate::job::{flatten, growth, pack};
use crate::parallel::Watch;
use crate::report::Report;

/// What a fit does beyond its [`FitOptions`]. Start from the default and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct FitTask<'a> {
    /// The glyphs to fit, as [`Font::select`] gives them. `None` is all of them.
    pub glyphs: Option<Vec<usize>>,
    /// Glyphs to leave as they are.
    pub skip: Vec<usize>,
    /// Edits to apply after the fit.
    pub edits: Option<&'a EditList>,
    /// Whether glyphs stay built from components. They do so in any case when the result is written in a format that
    /// [has them](Format::has_components).
    pub keep_components: bool,
    /// Progress and cancellation.
    pub watch: Watch<'a>,
}

/// A refitted font in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The font.
    pub font: Font,
    /// What the fit did. [`Fit::write`] completes it.
    pub report: Report,
}

/// What a pack is made with, beyond its [`FitOptions`]. Start from the default and set fields.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct PackOptions<'a> {
    /// Whether lines and cubics are used alone, and none of the other bases.
    pub plain: bool,
    /// The source's file, if the report is to give its size as WOFF2. That is slow for a large font.
    pub source: Option<&'a [u8]>,
    /// Progress and cancellation.
    pub watch: Watch<'a>,
}

/// A pack.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Packed {
    /// The file.
    pub bytes: Vec<u8>,
    /// Its errors and sizes.
    pub report: Report,
}

impl Fit {
    fn new(Made { font, report, recipe }: Made) -> Self {
        Self { font: Font { inner: font, recipe: Some(recipe) }, report }
    }

    /// Writes the font in memory, and adds its size and the warnings of [`Font::write`] to the report. If the
    /// format needs another fit, that replaces the font and the report.
    ///
    /// # Errors
    /// As [`Font::write`].
    pub fn write(&mut self, format: Format) -> Result<font::Content> {
        if let Some(recipe) = &self.font.recipe
            && let Some(made) = recipe.refit(&self.font.inner, format)?
        {
            *self = Self::new(made);
        }
        let mut written = self.font.write(format)?;
        written.warnings.retain(|warning| !self.report.warnings.contains(warning));
        self.report.warnings.append(&mut written.warnings);
        self.report.summary.bytes_after = written.content.size();
        let file = if let font::Content::File(file) = &written.content { Some(&file[..]) } else { None };
        growth::account(&mut self.report.summary, &self.font.inner, file);
        Ok(written.content)
    }

    /// If the font, as last written in `format`, is larger than `source`: the likely reason.
    pub fn why_larger(&self, source: &Font, format: Format) -> Option<&'static str> {
        (self.report.summary.bytes_after > source.file_size())
            .then(|| growth::reason(&source.inner, &self.font.inner, &self.report.summary, format))
    }
}

impl Font {
    /// Refits every glyph.
    ///
    /// # Errors
    /// If an option is out of range, or a glyph is damaged.
    pub fn fit(&self, options: &FitOptions) -> Result<Fit> {
        self.fit_with(options, &FitTask::default())
    }

    /// Refits the glyphs that `task` chooses, and then applies its edits.
    ///
    /// # Errors
    /// As [`Font::fit`]; if the font lacks a chosen glyph, an edit cannot be made, or the work is cancelled.
    pub fn fit_with(&self, options: &FitOptions, task: &FitTask) -> Result<Fit> {
        self.fit_for(Format::Otf, options, task)
    }

    pub(super) fn fit_for(&self, format: Format, options: &FitOptions, task: &FitTask) -> Result<Fit> {
        options.check()?;
        let chosen = self.chosen(task.glyphs.as_deref(), &task.skip)?;
        let edits = task.edits.map_or(vec![], |list| list.edits().to_vec());
        let components = if task.keep_components { Components::Kept } else { Components::DrawnIn };
        let whole = Task { options: options.clone(), chosen, components, edits, is_for_binary: true };
        Recipe { source: self.inner.clone().into(), task: whole.into(), format }.follow(task.watch).map(Fit::new)
    }

    /// Turns every glyph into a polygon on a grid of `grid` cells per em.
    ///
    /// # Errors
    /// If the grid is out of range, or a glyph is damaged.
    pub fn flatten(&self, grid: f64) -> Result<Font> {
        flatten::run(&self.inner, grid).map(Font::new)
    }

    /// Fits the font, and stores it in the format of [`pack`](crate::pack).
    ///
    /// # Errors
    /// As [`Font::fit`]; if the font is past the limits of a pack, or the work is cancelled.
    pub fn pack(&self, fit: &FitOptions, options: &PackOptions) -> Result<Packed> {
        let (packed, woff2_size) = std::thread::scope(|scope| {
            let woff2_size = options.source.map(|source| scope.spawn(|| woff2::size_as_woff2(source)));
            let packed = pack::run(&self.inner, fit, options.plain, options.watch);
            (packed, woff2_size.and_then(|thread| thread.join().ok().flatten()))
        });
        let (bytes, mut report) = packed?;
        report.pack.iter_mut().for_each(|pack| pack.source_woff2_bytes = woff2_size);
        Ok(Packed { bytes, report })
    }
}

/// A refitted font.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FittedFont {
    /// The OpenType file.
    pub bytes: Vec<u8>,
    /// What the fit did.
    pub report: Report,
}

/// Refits a font, given as the bytes of its file. It uses the current `rayon` thread pool.
///
/// ```
/// let source = std::fs::read("sample-fonts/Humor-Sans.ttf")?;
/// let fitted = glyphfit::fit_font(&source, &glyphfit::FitOptions::default())?;
///
/// assert!(fitted.bytes.starts_with(b"OTTO"));
/// assert!(Some(fitted.report.summary.max_error) <= fitted.report.tolerance);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If an option is out of range, or the font is damaged, a collection or past a limit. Such a
/// font gives [`Error::Font`] or [`Error::Options`]; [`Font::from_bytes`] tells more kinds apart.
pub fn fit_font(data: &[u8], options: &FitOptions) -> Result<FittedFont, Error> {
    let fit = || {
        let mut fit = Font::from_bytes(data, &OpenOptions::default())?.fit(options)?;
        match fit.write(if options.truetype { Format::Ttf } else { Format::Otf })? {
            font::Content::File(bytes) => Ok(FittedFont { bytes, report: fit.report }),
            _ => Err(Error::Internal("a binary font was not written as one file".into())),
        }
    };
    fit().map_err(Error::coarse)
}
