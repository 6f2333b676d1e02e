//! All that is wanted of one font. The command, the editor and Python fill this in, and decide nothing.

use super::edits::EditList;
use super::fit;
use super::fit::growth;
use super::fit::task::{Components, Task};
use super::font::{Font, Written};
use crate::error::{Error, Result};
use crate::fit::{FitOptions, Method};
use crate::font::{Content, Format};
use crate::parallel::Watch;
use crate::report::Report;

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

/// A fitted font in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The font.
    pub font: Font,
    /// What the fit did, with every warning.
    pub report: Report,
}

impl Fit {
    /// The likely reason why the file, written in `format`, is larger than `source`. `None` if it is not.
    pub fn why_larger(&self, source: &Font, format: Format) -> Option<&'static str> {
        (self.report.summary.bytes_after > source.file_size() && source.provenance.is_none())
            .then(|| growth::reason(&source.inner, &self.font.inner, &self.report.summary, format))
    }
}

/// A fitted font, in the format that was asked for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The font and its report.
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

    fn options_for_format(&self) -> FitOptions {
        FitOptions { truetype: self.options.truetype || self.format == Format::Ttf, ..self.options.clone() }
    }

    /// Checks, before any work, that the options suit each other and the format. [`Request::fit`] does so too.
    ///
    /// # Errors
    /// If they do not.
    pub fn check(&self) -> Result<()> {
        let options = self.options_for_format();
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
    /// As [`Request::check`] and [`Font::write`]; if a glyph is damaged, the font lacks a chosen glyph, an edit cannot
    /// be made, or the work is cancelled.
    pub fn fit(&self, font: &Font, watch: Watch) -> Result<Output> {
        self.check()?;
        let font = self.named(font)?;
        font.check_format(self.format)?;
        let options = self.options_for_format();
        let task = Task {
            chosen: font.chosen(font.wanted(&self.glyphs)?.as_deref(), &font.select(&self.skip)?)?,
            components: if options.truetype || self.format.has_components() {
                Components::Kept
            } else {
                Components::DrawnIn
            },
            edits: self.edits.edits().to_vec(),
            is_for_binary: !matches!(self.format, Format::Ufo | Format::Designspace),
            options,
        };
        let (fitted, mut report) = fit::run(&task, &font.inner, watch)?;

        let mut warnings = vec![];
        let content = fitted.write(self.format, &mut warnings)?;
        warnings.retain(|warning| !report.warnings.contains(warning));
        report.warnings.append(&mut warnings);
        report.revival = font.provenance.as_ref().map(|provenance| provenance.revival.clone());
        growth::account(&mut report.summary, &fitted, &content);
        Ok(Output { fit: Fit { font: Font::new(fitted), report }, content })
    }

    /// Renames the font, applies the edits, and writes it in memory, with no fit. The warnings include those of the
    /// font.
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
