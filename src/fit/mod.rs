//! Fits outlines, and holds every result to the bound. Nothing here knows about fonts or files.

mod glyph;
mod options;
pub(crate) mod refined;
pub(crate) mod survey;
mod yamada_sato;

pub(crate) use glyph::{Fitted, Fitter};
pub use options::{FitOptions, Method};
pub(crate) use options::{Scale, within};
pub use yamada_sato::YamadaSato;
