//! The smallest font that a browser reads.

use super::font::Font;
use crate::error::{Result, within};
use crate::font::rescale::EMS;
use crate::job::characters;
use crate::job::compress::{self, WebFont, WebTask};
use crate::parallel::Watch;
use crate::report::Report;

/// The smallest em that [`UnitsPerEm::Auto`] gives. Below it, underlines and line metrics would be rounded by over 1%.
const LEAST_AUTO_EM: f64 = 64.0;

/// The em of a compressed font. Any but the source's rounds advances, kerning and line metrics, and changes how text is
/// fitted to pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitsPerEm {
    /// One unit for each tolerance: 1,000 ÷ the tolerance, rounded up.
    Auto,
    /// The source's, so that text lays out and looks as before.
    #[default]
    Keep,
    /// This one, from 16 to 16,384.
    Exactly(u16),
}

/// What a font is compressed with. Start from the default and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct CompressOptions<'a> {
    /// The bound in thousandths of the em, from 0.01 to 250. The default is 1.
    pub tolerance: f64,
    /// The em. A font with a table that cannot be scaled keeps its own, with a warning.
    pub em: UnitsPerEm,
    /// Whether glyph names are kept. Browsers do not use them.
    pub keep_names: bool,
    /// Subsets the font to these code points, given as in CSS: `U+20-7E, U+4??`. Every feature is kept.
    pub unicodes: Option<&'a str>,
    /// Subsets it to the characters of this text, and to any `unicodes`.
    pub text: Option<&'a str>,
    /// Progress and cancellation. Progress counts the glyphs of the subset.
    pub watch: Watch<'a>,
}

impl Default for CompressOptions<'_> {
    fn default() -> Self {
        Self {
            tolerance: 1.0,
            em: UnitsPerEm::Keep,
            keep_names: false,
            unicodes: None,
            text: None,
            watch: Watch::default(),
        }
    }
}

impl CompressOptions<'_> {
    /// Checks that every option is in range. [`Font::compress`] does so too.
    ///
    /// # Errors
    /// If one is not.
    pub fn check(&self) -> Result<()> {
        let em = if let UnitsPerEm::Exactly(em) = self.em { Some(em.into()) } else { None };
        within("em", em, (*EMS.start()).into(), (*EMS.end()).into())?;
        characters::ranges(self.unicodes.unwrap_or_default())?;
        crate::FitOptions { tolerance: Some(self.tolerance), ..Default::default() }.check()
    }
}

/// A web font.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// The WOFF2 file.
    pub bytes: Vec<u8>,
    /// Its errors and sizes.
    pub report: Report,
    /// The font that the file holds.
    pub font: Font,
    /// The source or its subset, and that as plain WOFF2 without hints.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) source: Font,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) baseline: Vec<u8>,
}

impl Compressed {
    /// The `@font-face` rule for the file at `url`, with its family, weight, style, width and `unicode-range`.
    pub fn font_face(&self, url: &str) -> String {
        self.font.inner.font_face(url)
    }
}

impl Font {
    /// Finds the smallest WOFF2 that keeps the bound, and that lays out and looks as the font does. It is never larger
    /// than a WOFF2 source, or than the font as plain WOFF2 without hints, unless the options demand another em.
    ///
    /// ```
    /// use glyphfit::{CompressOptions, Font, OpenOptions};
    ///
    /// let mut options = CompressOptions::default();
    /// options.tolerance = 2.0;
    /// let web = Font::open("sample-fonts/Caladea-subset.ttf", &OpenOptions::default())?.compress(&options)?;
    /// assert!(web.bytes.starts_with(b"wOF2") && web.report.summary.max_error <= 2.0);
    /// # Ok::<(), glyphfit::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is out of range, a glyph is damaged, the font is a designspace or has none of the characters, the
    /// em that was asked for is too coarse for the tolerance, or the work is cancelled.
    pub fn compress(&self, options: &CompressOptions) -> Result<Compressed> {
        options.check()?;
        let CompressOptions { tolerance, keep_names, unicodes, text, watch, .. } = *options;
        let em = match options.em {
            UnitsPerEm::Auto => Some((1000.0 / tolerance).ceil().clamp(LEAST_AUTO_EM, (*EMS.end()).into()) as u16),
            UnitsPerEm::Keep => None,
            UnitsPerEm::Exactly(em) => Some(em),
        };
        let subset = unicodes.or(text).map(|_| (unicodes.unwrap_or_default(), text.unwrap_or_default()));
        let task = WebTask {
            tolerance,
            em,
            may_keep_em: options.em == UnitsPerEm::Auto,
            keeps_names: keep_names,
            subset,
            watch,
        };
        let WebFont { woff2, font, source, report, baseline } = compress::run(&self.inner, &task)?;
        Ok(Compressed { bytes: woff2, report, font: Font::new(font), source: Font::new(source), baseline })
    }
}
