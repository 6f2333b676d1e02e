//! What a caller can choose.

use super::yamada_sato::YamadaSato;
use crate::error::{Error, Result, within};
use crate::outline::fill::Fill;

/// How outlines are fitted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// A search for the best outline under one objective.
    #[default]
    Refined,
    /// The greedy method of Yamada and Sato, with the bound enforced around it.
    YamadaSato,
}

/// What a source's outlines are taken to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TreatAs {
    /// Whichever of the others they plainly are, and else drawn.
    #[default]
    Auto,
    /// A finished design, however rough or angular, which keeps its look.
    Drawn,
    /// Short straight sides that stand for curves.
    Polygon,
    /// A tracing of printed type, whose noise is taken out.
    Traced,
    /// Pixels, whose steps are smoothed.
    Bitmap,
}

impl TreatAs {
    /// Its word on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Drawn => "drawn",
            Self::Polygon => "polygon",
            Self::Traced => "traced",
            Self::Bitmap => "bitmap",
        }
    }
}

/// The options of a fit. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The fitter.
    pub method: Method,
    /// What the source is taken to be.
    pub treat_as: TreatAs,
    /// Cells per em: how coarse the source is taken to be, from 4 to 100,000. `None` works it out.
    pub grid: Option<f64>,
    /// The bound in thousandths of the em, from 0.01 to 250. `None` is one cell, or two for a tracing whose grid is
    /// worked out.
    pub tolerance: Option<f64>,
    /// How the source's contours are read.
    pub fill: Fill,
    /// Whether overlapping contours stay as they are, rather than being merged.
    pub keep_overlaps: bool,
    /// Whether the outlines keep their exact shape, and lose only the points that it does not need.
    pub keep_pixels: bool,
    /// Whether each glyph is fitted on its own, and not held to the heights, stems and parts that the font shares.
    pub no_style: bool,
    /// How far the bowls of a bitmap font reach past its flat heights, in thousandths of the em, from 0 to 100.
    pub overshoot: Option<f64>,
    /// Whether a font gets stem hints when it is written with CFF or CFF2 outlines.
    pub hints: bool,
    /// Whether a font gets TrueType's quadratic curves, as a `.ttf` needs. WOFF and WOFF2 then hold those too.
    pub truetype: bool,
    /// The constants of [`Method::YamadaSato`].
    pub yamada_sato: YamadaSato,
}

impl FitOptions {
    /// Checks that every option is in range. A fit does so too.
    ///
    /// # Errors
    /// If one is not.
    pub fn check(&self) -> Result<()> {
        within("grid", self.grid, 4.0, 100_000.0)?;
        within("tolerance", self.tolerance, 0.01, 250.0)?;
        within("overshoot", self.overshoot, 0.0, 100.0)?;
        if self.overshoot.is_some() && (self.keep_pixels || self.no_style || self.method != Method::Refined) {
            let cause = "an overshoot is part of the style, so it needs the default method, with the style and without kept pixels";
            return Err(Error::Options(cause.into()));
        }
        if self.hints && self.truetype {
            return Err(Error::Options(
                "hints are written for cubic outlines only; run ttfautohint on the TrueType font".into(),
            ));
        }
        self.yamada_sato.check()
    }
}
