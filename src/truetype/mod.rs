//! Finds TrueType outlines within the bound, static or variable, at the least price in points or in bits.
//! `docs/truetype.md` explains it.
//!
//! [`goal`] says what is wanted, and [`pass`] takes a font through the stages. [`assembly`] and [`offsets`] decide on
//! components. [`pins`] and [`segments`] fix the coordinates that must not move. A contour then loses points by knot
//! [`removal`] within its tolerance [`band`]. A static one is [placed](place) on integers at the [`costs`] of its
//! steps. A variable one gets integer [`deltas`], loses some of them to [`iup`], and has its bound proven by
//! [`interpolation`]. [`weights`] has the numbers.

mod assembly;
mod band;
mod constraints;
mod copies;
mod costs;
mod deltas;
mod engine;
mod fitted;
mod gaps;
mod glyph;
mod goal;
mod input;
mod interpolation;
mod iup;
mod masters;
mod mend;
mod mirror;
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
mod segments;
mod snap;
mod spline;
mod stems;
mod system;
mod variable;
mod viterbi;
mod weights;

pub(crate) use engine::{TrueTypeFont, convert, finest_tolerance, rounded};
pub(crate) use fitted::StaticFit;
pub(crate) use goal::Goal;
pub(crate) use params::CheckedGlyph;
