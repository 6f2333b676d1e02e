//! What a caller can choose.

use super::YamadaSato;
use crate::error::{Error, Result};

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

/// The options of a fit. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The fitter.
    pub method: Method,
    /// Cells per em: how coarse the source is taken to be, from 4 to 100,000. `None` works it out.
    pub grid: Option<f64>,
    /// The bound in thousandths of the em, from 0.01 to 250. `None` is one cell.
    pub tolerance: Option<f64>,
    /// Whether overlapping contours stay as they are, rather than being merged.
    pub keep_overlaps: bool,
    /// Whether the outlines keep their exact shape, and lose only the points that it does not need.
    pub keep_pixels: bool,
    /// The constants of [`Method::YamadaSato`].
    pub yamada_sato: YamadaSato,
}

pub(crate) fn within(name: &str, value: Option<f64>, least: f64, most: f64) -> Result<()> {
    match value {
        Some(value) if !(least..=most).contains(&value) => {
            Err(Error::Options(format!("the {name} must lie between {least} and {most}, not {value}")))
        }
        _ => Ok(()),
    }
}

impl FitOptions {
    pub(crate) fn check(&self) -> Result<()> {
        within("grid", self.grid, 4.0, 100_000.0)?;
        within("tolerance", self.tolerance, 0.01, 250.0)?;
        self.yamada_sato.check()
    }
}

/// The lengths that a fit works with, in font units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// A thousandth of the em.
    pub unit: f64,
    pub cell: f64,
    pub tolerance: f64,
    /// The size of a pixel, if the outlines are staircases.
    pub pixel: Option<f64>,
    /// How far the font rounds off its outer corners, from 0 to 1.
    pub softness: f64,
}

impl Scale {
    /// How far a trace may stray from its curve.
    pub fn trace_error(&self) -> f64 {
        (0.02 * self.tolerance).min(0.04 * self.unit)
    }

    pub fn precision(&self) -> f64 {
        0.5 * self.trace_error()
    }

    /// The largest true distance that the measure is sure to accept.
    pub fn safe(&self) -> f64 {
        self.tolerance - 3.5 * self.trace_error()
    }
}
