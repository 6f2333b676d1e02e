//! Fits outlines, and holds every result to the bound. Nothing here knows about fonts or files.
//!
//! The stages pass plain data on, and none imports a later one: [`survey`], [`evidence`], [`structure`],
//! [`solve`], [`round`], [`style`] and [`verify`]. [`refined`] takes each run from evidence to rounding, and
//! [`weights`] holds the numbers. `docs/fitting.md` explains the method.
//!
//! - A *cell* is one step of the grid, and a *unit* a thousandth of the em.
//! - *Level* means horizontal or vertical.
//! - A *run* is a stretch of a contour between two joints that every good fit keeps.
//! - A *sample* is a place that the outline must pass near, and a *knot* one where two segments may meet.
//! - A *kink* is a join that is neither smooth nor a clear corner.
//! - *Heat* counts how often a source segment has been near a breach of the bound.

mod evidence;
mod heat;
mod masters;
mod options;
mod pose;
mod quadratic;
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
pub(crate) use masters::{FittedMasters, Whole, closest_cubic, fit_masters};
pub use options::{FitOptions, Method};
pub(crate) use quadratic::{fit_quadratic, quadratic_cost};
pub(crate) use scale::Scale;
pub(crate) use style::Case;
pub use style::{SharedHeight, SharedStem, StyleReport};
pub use survey::OutlineKind;
pub(crate) use survey::Plan;
pub(crate) use verify::{Fitted, Fitter};
pub use yamada_sato::YamadaSato;
