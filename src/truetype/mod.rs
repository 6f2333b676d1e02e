//! Finds the TrueType outlines that cost the fewest bytes as WOFF2, within the bound. `docs/compressing.md` explains
//! it.
//!
//! [`em`] chooses the em, and [`assembly`] the components. [`pins`] rounds what must stay equal. A static contour is
//! then [reduced](thin) and [placed](place) within its [`band`], at the prices of [`tariff`] and [`repeats`]. A
//! variable one keeps its points, gets integer [`deltas`], and loses those that can be [`inferred`]. [`offsets`] puts
//! components in place. [`weights`] has the numbers.

mod assembly;
mod band;
mod copies;
mod costs;
mod deltas;
mod em;
mod engine;
mod glyph;
mod guiding;
mod iup;
mod mend;
mod offsets;
mod order;
mod params;
mod pass;
mod pins;
mod place;
mod point_errors;
mod removal;
mod repeats;
mod retry;
mod snap;
mod spline;
mod stems;
mod varied;
mod viterbi;
mod weights;

pub(crate) use engine::TrueTypeEngine;
pub(crate) use guiding::Guiding;
pub(crate) use params::CheckedGlyph;
