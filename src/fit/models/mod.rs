//! The trained networks, which `training` makes. They run on integers, and know nothing of the fit.

mod convolution;
mod dense;
pub(super) mod outlines;
pub(super) mod pixels;
pub(super) mod polyline;

/// The chance that has these log-odds.
pub(super) fn chance(odds: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-odds))
}
