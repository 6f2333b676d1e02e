//! Reports, and their formats. Nothing here knows about fitting.

mod model;

pub(crate) use model::rounded;
pub use model::{GlyphReport, Report, Summary};
