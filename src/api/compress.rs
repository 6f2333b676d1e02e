//! The smallest font that a browser reads.

use super::font::Font;
use crate::error::{Result, within};
use crate::font::rescale::EMS;
use crate::job::compress::{self, WebFont};
use crate::parallel::Watch;
use crate::report::Report;

/// The em of a compressed font.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitsPerEm {
    /// The one that costs the fewest bytes, and keeps stems even and lines their length.
    #[default]
    Auto,
    /// The source's, so that no advance and no other length changes.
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
    /// Progress and cancellation.
    pub watch: Watch<'a>,
}

impl Default for CompressOptions<'_> {
    fn default() -> Self {
        Self { tolerance: 1.0, em: UnitsPerEm::Auto, watch: Watch::default() }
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
    /// The source as plain WOFF2 without hints.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) plain: Vec<u8>,
}

impl Font {
    /// Finds the smallest WOFF2 that keeps the bound. It is never larger than the font as plain WOFF2 without hints,
    /// unless the options demand another em.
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
    /// If an option is out of range, a glyph is damaged, the font is a designspace, the em that was asked for is too
    /// coarse for the tolerance, or the work is cancelled.
    pub fn compress(&self, options: &CompressOptions) -> Result<Compressed> {
        options.check()?;
        let em = match options.em {
            UnitsPerEm::Auto => None,
            UnitsPerEm::Keep => Some(self.units_per_em()),
            UnitsPerEm::Exactly(em) => Some(em),
        };
        let WebFont { woff2, font, report, plain } = compress::run(&self.inner, options.tolerance, em, options.watch)?;
        Ok(Compressed { bytes: woff2, report, font: Font::new(font), plain })
    }
}
