//! Fits outlines, and holds every result to the bound. Nothing here knows about fonts, files or kinds of source.
//!
//! A source hands over [`FitParams`] and [`evidence`]. The [`Engine`] takes a glyph through [`search`], [`solve`],
//! [`round`] and [`style`], with [`free`] for its contours and [`runs`] for their runs. [`weights`] holds the numbers,
//! and `docs/fitting.md` explains the method.
//!
//! - A *cell* is one step of the grid, and a *unit* a thousandth of the em.
//! - A *run* is a stretch of a contour between two joints that every good fit keeps.
//! - A *sample* is a place that the outline must pass near, and a *knot* one where two segments may meet.
//! - A *kink* is a join that is neither smooth nor a clear corner.

pub(crate) mod cache;
mod engine;
pub(crate) mod evidence;
pub(crate) mod free;
mod masters;
pub(crate) mod options;
pub(crate) mod params;
pub(crate) mod pose;
pub(crate) mod retry_level;
mod round;
pub(crate) mod runs;
pub(crate) mod search;
mod solve;
pub(crate) mod style;
pub(crate) mod weights;
mod yamada_sato;

pub(crate) use engine::{Engine, GlyphFit};
pub(crate) use masters::{FittedMasters, MastersFitter, StoredAsIntegers, closest_cubic};
pub use options::{FitOptions, Method, TreatAs};
pub(crate) use params::{FitParams, Grid};
pub(crate) use solve::BandedSystem;
pub use style::{SharedHeight, SharedStem, StyleReport};
pub use yamada_sato::YamadaSato;
