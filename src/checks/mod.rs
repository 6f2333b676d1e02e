//! The checks of an audit: what a type designer would mend in an outline. Nothing here knows how it was made.

pub(crate) mod check;
pub(crate) mod checker;
pub(crate) mod curvature;
pub(crate) mod evenness;
pub(crate) mod flaws;
mod overlaps;
