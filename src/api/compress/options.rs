//! What a font is compressed with.

use super::characters;
use crate::error::{Result, within};
use crate::font::rescale::EMS;
use crate::parallel::Watch;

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
    /// Checks that every option is in range. [`Font::compress`](crate::Font::compress) does so too.
    ///
    /// # Errors
    /// If one is not.
    pub fn check(&self) -> Result<()> {
        let em = if let UnitsPerEm::Exactly(em) = self.em { Some(em.into()) } else { None };
        within("em", em, (*EMS.start()).into(), (*EMS.end()).into())?;
        characters::ranges(self.unicodes.unwrap_or_default())?;
        crate::FitOptions { tolerance: Some(self.tolerance), ..Default::default() }.check()
    }

    /// The em that is asked for, or `None` for the source's.
    pub(super) fn wanted_em(&self) -> Option<u16> {
        match self.em {
            UnitsPerEm::Auto => Some((1000.0 / self.tolerance).ceil().clamp(LEAST_AUTO_EM, (*EMS.end()).into()) as u16),
            UnitsPerEm::Keep => None,
            UnitsPerEm::Exactly(em) => Some(em),
        }
    }
}
