//! Fits outlines, and holds every result to the bound. Nothing here knows about fonts or files.
//!
//! The stages pass plain data on: [`survey`], [`evidence`], [`structure`], [`solve`], [`round`] and [`style`].
//! [`fitter`] takes a glyph through them, [`free`] each of its contours, and [`refined`] each run. Every result
//! passes [`verify`]. [`models`] holds the trained networks, [`weights`] the numbers, and `docs/fitting.md` explains
//! the method.
//!
//! - A *cell* is one step of the grid, and a *unit* a thousandth of the em.
//! - *Level* means horizontal or vertical.
//! - A *run* is a stretch of a contour between two joints that every good fit keeps.
//! - A *sample* is a place that the outline must pass near, and a *knot* one where two segments may meet.
//! - A *leg* is the way from one knot to a later one by a single segment.
//! - A *kink* is a join that is neither smooth nor a clear corner.
//! - A *piece* of a bitmap is ink that hangs together, such as an accent.
//! - *Heat* counts how often a source segment has been near a breach of the bound.

mod bevelled;
mod cache;
mod evidence;
mod fitter;
mod free;
mod heat;
mod masters;
mod models;
mod options;
mod pieces;
mod pose;
mod refined;
mod round;
mod scale;
mod solve;
mod structure;
mod style;
mod survey;
mod verify;
mod weights;
mod yamada_sato;

pub(crate) use evidence::End;
pub(crate) use fitter::{Fitted, Fitter};
pub(crate) use masters::{FittedMasters, MastersFitter, Whole, closest_cubic};
pub use options::{FitOptions, Method, TreatAs};
pub(crate) use scale::Scale;
pub(crate) use solve::Band;
pub use style::{SharedHeight, SharedStem, StyleReport};
pub use survey::OutlineKind;
pub(crate) use survey::Plan;
pub(crate) use verify::{Attempt, Measured, Retry, verify};
pub use yamada_sato::YamadaSato;
