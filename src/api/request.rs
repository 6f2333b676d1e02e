//! All that is wanted of one font. The command, the editor and Python fill this in, and decide nothing.

use super::edits::EditList;
use super::font::{Font, Written};
use super::operations::{Fit, FitTask};
use crate::error::{Error, Result};
use crate::fit::{FitOptions, Method};
use crate::font::{Content, Format};
use crate::parallel::Watch;

/// What is wanted of a font. The format settles its kind of curves, and whether components stay.
///
/// ```
/// use glyphfit::{Font, Format, OpenOptions, Request, Watch};
///
/// let mut request = Request::new(Format::Ttf);
/// request.options.tolerance = Some(8.0);
/// request.glyphs = vec!["A-Z".into()];
/// let font = Font::open("sample-fonts/Humor-Sans.ttf", &OpenOptions::default())?;
/// let output = request.fit(&font, Watch::default())?;
/// assert_eq!(output.fit.report.summary.bytes_after, output.content.size());
/// # Ok::<(), glyphfit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The format to write.
    pub format: Format,
    /// The grid, the bound and the method.
    pub options: FitOptions,
    /// The glyphs to fit, as [`Font::select`] takes them. If it is empty, all are fitted.
    pub glyphs: Vec<String>,
    /// The glyphs to leave as they are.
    pub skip: Vec<String>,
    /// Edits to apply after the fit.
    pub edits: EditList,
    /// A new family name.
    pub family_name: Option<String>,
    /// A new PostScript name.
    pub postscript_name: Option<String>,
}

/// A fitted font, in the format that was asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The font, and its report with every warning.
    pub fit: Fit,
    /// What [`save`](crate::save) stores.
    pub content: Content,
}

impl Request {
    /// Every glyph, with the default options.
    pub fn new(format: Format) -> Self {
        let (options, edits) = Default::default();
        Self { format, options, glyphs: vec![], skip: vec![], edits, family_name: None, postscript_name: None }
    }

    /// Checks, before any work, that the options suit each other and the format. [`Request::fit`] does so too.
    ///
    /// # Errors
    /// If they do not.
    pub fn check(&self) -> Result<()> {
        let options =
            FitOptions { truetype: self.options.truetype || self.format == Format::Ttf, ..self.options.clone() };
        options.check()?;
        let refusal = match self.format {
            Format::Otf | Format::Ufo | Format::Designspace if options.truetype => {
                "--truetype is for .ttf, .woff and .woff2"
            }
            Format::Ufo | Format::Designspace if options.hints => {
                "--hints is for .otf, .woff and .woff2; a UFO is hinted when it is compiled"
            }
            _ if options.keep_pixels && options.method != Method::Refined => {
                "--keep-pixels leaves nothing for --method to fit"
            }
            _ => return Ok(()),
        };
        Err(Error::Options(refusal.into()))
    }

    /// Renames the font, fits it, applies the edits, and writes it in memory.
    ///
    /// # Errors
    /// As [`Request::check`], [`Font::fit_with`] and [`Font::write`].
    pub fn fit(&self, font: &Font, watch: Watch) -> Result<Output> {
        self.check()?;
        let font = self.named(font)?;
        font.check_format(self.format)?;
        let glyphs = font.wanted(&self.glyphs)?;
        let task =
            FitTask { glyphs, skip: font.select(&self.skip)?, edits: Some(&self.edits), keep_components: false, watch };
        let mut fit = font.fit_for(self.format, &self.options, &task)?;
        Ok(Output { content: fit.write(self.format)?, fit })
    }

    /// The same without a fit. The warnings include those of the font.
    ///
    /// # Errors
    /// As [`Font::retouch`] and [`Font::write`].
    pub fn retouch(&self, font: &Font) -> Result<Written> {
        self.write(&font.retouch(&self.edits, self.format.has_components())?)
    }

    /// Renames a modified font and writes it. The warnings include those of the font.
    pub(crate) fn write(&self, font: &Font) -> Result<Written> {
        let font = self.named(font)?;
        let Written { content, warnings } = font.write(self.format)?;
        Ok(Written { content, warnings: [font.inner.warnings_if_modified(), warnings].concat() })
    }

    pub(crate) fn named(&self, font: &Font) -> Result<Font> {
        let mut font = font.clone();
        self.family_name.iter().try_for_each(|family| font.rename(family))?;
        self.postscript_name.iter().try_for_each(|name| font.set_postscript_name(name))?;
        Ok(font)
    }
}
