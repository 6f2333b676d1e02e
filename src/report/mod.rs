//! Reports, and their formats. Nothing here knows about fitting.

pub(crate) mod audit;
pub(crate) mod csv;
pub(crate) mod html;
mod model;
pub(crate) mod overview;
pub(crate) mod proof;
pub(crate) mod svg;

pub(crate) use model::{AdvanceChange, Comparison, PackReport, rounded};
pub use model::{GlyphReport, Report, Summary};
