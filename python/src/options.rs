//! The dataclasses of `_options.py`, and the library's options that they stand for.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueEnum;
use glyphfit::command::{Failure, Input, Result};
use glyphfit::{FitOptions, OpenOptions, Strike};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

/// One of a fixed set of words. A wrong one gets the message of the command's `--flag`.
pub fn choice<T: ValueEnum>(flag: &str, word: &str) -> Result<T> {
    T::from_str(word, false).map_err(|_| {
        let known = T::value_variants().iter().filter_map(T::to_possible_value);
        let known = Vec::from_iter(known.map(|value| value.get_name().to_owned())).join(", ");
        let value = flag.to_uppercase().replace('-', "_");
        Failure::new(format!("invalid value '{word}' for '--{flag} <{value}>'\n  [possible values: {known}]"))
    })
}

#[derive(FromPyObject)]
pub struct Fitting {
    treat_as: String,
    grid: Option<f64>,
    tolerance: Option<f64>,
    method: String,
    fill: String,
    keep_overlaps: bool,
    keep_pixels: bool,
    no_style: bool,
    overshoot: Option<f64>,
    hints: bool,
    truetype: bool,
}

impl Fitting {
    pub fn options(&self) -> Result<FitOptions> {
        let mut options = FitOptions::default();
        options.treat_as = choice("treat-as", &self.treat_as)?;
        options.grid = self.grid;
        options.tolerance = self.tolerance;
        options.method = choice("method", &self.method)?;
        options.fill = choice("fill", &self.fill)?;
        options.keep_overlaps = self.keep_overlaps;
        options.keep_pixels = self.keep_pixels;
        options.no_style = self.no_style;
        options.overshoot = self.overshoot;
        options.hints = self.hints;
        options.truetype = self.truetype;
        Ok(options)
    }
}

#[derive(FromPyObject)]
pub struct Reading {
    face: Option<u32>,
    instance: Option<String>,
    strike: Option<u8>,
    largest_strike: bool,
    encoding: Option<String>,
    metrics: Option<PyBackedBytes>,
}

impl Reading {
    pub fn options(&self) -> OpenOptions {
        let mut options = OpenOptions::default();
        options.face = self.face;
        options.instance = self.instance.clone();
        options.strike = if self.largest_strike { Some(Strike::Largest) } else { self.strike.map(Strike::Size) };
        options.encoding = self.encoding.clone();
        options.metrics = self.metrics.as_deref().map(Vec::from);
        options
    }
}

/// A path, or bytes and a name for them.
#[derive(FromPyObject)]
pub struct FontFile {
    name: PathBuf,
    data: Option<PyBackedBytes>,
}

impl FontFile {
    pub fn input<'a>(&'a self, options: &'a OpenOptions) -> Input<'a> {
        Input { path: &self.name, data: self.data.as_deref(), options }
    }
}

#[derive(FromPyObject)]
pub struct Running<'py> {
    pub jobs: Option<NonZeroUsize>,
    pub progress: Option<Bound<'py, PyAny>>,
}
