//! Finds the coordinates of a chain of segments whose structure is chosen: all its points move together.

mod band;
mod chain;
mod places;
mod step;

pub(crate) use band::BandedSystem;
pub(super) use chain::{Chain, FittedSeg, Projection};
