//! The distance between outlines, and checks on an outline. Nothing here knows how an outline was made.

pub(crate) mod check;
pub(crate) mod checker;
pub(crate) mod curvature;
mod distance;
pub(crate) mod evenness;
pub(crate) mod flaws;
mod overlaps;
mod pairing;
mod raster;
mod topology;

pub(crate) use distance::{Distance, beyond, distance};
pub(crate) use pairing::{are_paired_within, paired_distance};
pub(crate) use raster::{PixelCount, differing_pixels};
pub(crate) use topology::changed_topology;
