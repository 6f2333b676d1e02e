//! Reports, and their formats. [`Report`] and [`Audit`] give their JSON through `serde`.

pub(crate) mod audit;
mod baseline;
mod csv;
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod index;
mod model;
pub(crate) mod overview;
pub(crate) mod pictures;
pub(crate) mod proof;
mod revival;
mod svg;

pub use audit::{Audit, Block, Curvature, Finding, GlyphAudit, Saving, TableSize};
pub use baseline::Baseline;
pub use model::{
    AdvanceChange, BeforeAfter, Bytes, Change, Comparison, Compression, GlyphReport, PackReport, Report, Summary,
};
pub(crate) use model::{BytePart, location_in_words, rounded};
pub use overview::{Overview, Table};
pub use proof::{Proof, path_data};
pub use revival::{LeftOut, Revival, RevivedGlyph, ScannedFace};

pub use crate::checks::check::Check;
pub use crate::fit::{SharedHeight, SharedStem, StyleReport};
pub use crate::text::{counted, grouped, printable};
#[cfg(feature = "cli")]
pub(crate) use overview::batch_total;
