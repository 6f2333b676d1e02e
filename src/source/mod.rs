//! What a font's outlines stand for, and all that follows from that.
//!
//! [`detect`] chooses one [`Source`](kind::Source) for a font. Each kind has a folder with its detection, model,
//! learning, weights and fallbacks: [`drawn`], [`polygon`], [`traced`] and [`bitmap`]. It hands [`fit`](crate::fit)
//! plain parameters and evidence. [`polyline`] has what polygons and tracings share.

pub(crate) mod bitmap;
mod dense;
mod detect;
mod drawn;
mod fitter;
mod kind;
mod plan;
mod polygon;
pub(crate) mod polyline;
mod survey;
mod traced;

pub(crate) use fitter::Fitter;
pub(crate) use kind::{Fitted, StyleSample};
pub(crate) use plan::Plan;
pub use survey::OutlineKind;
