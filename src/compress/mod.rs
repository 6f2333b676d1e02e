//! Finds the TrueType outlines that cost the fewest bytes as WOFF2, within the bound. `docs/compressing.md` explains
//! it.
//!
//! [`em`] chooses the em, and [`assembly`] the components. [`pins`] rounds what must stay equal. A static contour is
//! then [thinned](thin) and [placed](place) within its [`corridor`], at the prices of [`tariff`] and [`repeats`]. A
//! variable one keeps its points, gets whole [`deltas`], and loses those that can be [`inferred`]. [`offsets`] puts
//! components in place. [`weights`] has the numbers.

mod assembly;
mod brief;
mod compressor;
mod copies;
mod corridor;
mod deltas;
mod em;
mod glyph;
mod guiding;
mod inferred;
mod kinship;
mod mend;
mod misses;
mod offsets;
mod order;
mod pass;
mod pins;
mod place;
mod repeats;
mod ring;
mod scaffold;
mod tariff;
mod thin;
mod trellis;
mod tries;
mod varied;
mod weights;

pub(crate) use brief::Shrunk;
pub(crate) use compressor::Compressor;
pub(crate) use guiding::Guiding;
