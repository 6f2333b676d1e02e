//! Refits font outlines with few, clean cubic curves, within a checked error bound.
//!
//! [`Font`] opens a font of any format, and compresses, audits, compares, flattens, retouches, packs and writes it.
//! A [`Request`] fits it, and [`PathFitter`] refits single outlines.
//!
//! Every result is measured against its source, both ways and on the rounded coordinates, and is fitted again
//! until it keeps the tolerance.
//! The same input and options give the same bytes on any machine.
//!
//! The masters of a variable font or a designspace are fitted together, so that they still interpolate.

mod anatomy;
mod api;
mod checks;
// The hidden modules serve the binary and the Python package, which are released with the library. They are no public
// API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(missing_docs)]
pub mod command;
mod disk;
#[cfg(feature = "cli")]
mod editor;
mod error;
mod fit;
mod font;
mod outline;
pub mod pack;
mod parallel;
pub mod report;
pub mod retouch;
mod scan;
mod source;
mod text;
mod truetype;
mod verify;

#[doc(hidden)]
pub use api::layers;
pub use api::{
    AuditTask, CompressOptions, Compressed, EditList, EditRecord, Fit, FittedPath, Font, FontFolder, Guides, Output,
    PackOptions, Packed, PathFitter, Preview, Request, Scans, UnitsPerEm, Written,
};
pub use disk::save::{check_targets, save};
pub use error::{Error, Setting};
pub use fit::{FitOptions, Method, TreatAs, YamadaSato};
pub use font::{Content, FamilyFiles, Format, OpenOptions, Strike};
pub use outline::fill::Fill;
pub use outline::overlap::Overlaps;
pub use parallel::Watch;
pub use report::{GlyphReport, Report, Summary};
pub use retouch::edits::Edit;
pub use source::OutlineKind;
pub use {kurbo, ttf_parser};
