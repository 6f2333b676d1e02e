//! The bound, and how closely it is measured.

use kurbo::Point;

use super::distance::beyond;
use crate::outline::Seg;
use crate::outline::flat::FlatOutline;

/// The share of the tolerance by which a flattened outline may stray from its curve. It is lost to the fit, so it is
/// small.
const FLATTENING_SHARE: f64 = 0.02;
/// Units by which a flattened outline may stray at the most, so that errors are exact to a tenth on a coarse grid too.
pub const MOST_FLATTENING_ERROR: f64 = 0.04;
/// Flattening errors that the measure may add: one for each flattened outline, its own precision twice, and a half to
/// spare.
const MEASURE_MARGIN: f64 = 3.5;

/// How a fit is measured against its source.
#[derive(Clone, Copy)]
pub(crate) struct Measuring {
    /// Thousandths of the em by which a flattened outline may stray from its curve.
    pub most_flattening_error: f64,
    /// Whether [pairing](super::pairing) is tried before the flattened outlines are measured.
    pub tries_pairing: bool,
}

impl Default for Measuring {
    fn default() -> Self {
        Self { most_flattening_error: MOST_FLATTENING_ERROR, tries_pairing: true }
    }
}

/// Lengths are in font units.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    /// A thousandth of the em.
    pub unit: f64,
    /// The farthest that a fit may lie from its source, and the source from the fit.
    pub tolerance: f64,
    pub measuring: Measuring,
}

impl Bound {
    pub fn new(unit: f64, tolerance: f64) -> Self {
        Self { unit, tolerance, measuring: Measuring::default() }
    }

    /// How far a flattened outline may stray from its curve.
    pub fn flattening_error(&self) -> f64 {
        (FLATTENING_SHARE * self.tolerance).min(self.measuring.most_flattening_error * self.unit)
    }

    /// How closely a distance between flattened outlines is found.
    pub fn precision(&self) -> f64 {
        0.5 * self.flattening_error()
    }

    /// The largest measured distance that keeps the bound, whichever measure found it.
    pub fn accepted(&self) -> f64 {
        self.tolerance - 2.0 * self.flattening_error() - self.precision()
    }

    /// The largest true distance that the measure is sure to accept.
    pub fn safe(&self) -> f64 {
        self.tolerance - MEASURE_MARGIN * self.flattening_error()
    }

    /// The largest measured error that still keeps the bound after an `enlargement`. The true error may exceed the
    /// measured one by the errors of the two flattened outlines.
    pub fn room_at(&self, enlargement: f64) -> f64 {
        if enlargement <= 1.0 { self.tolerance } else { self.tolerance / enlargement - 2.0 * self.flattening_error() }
    }

    /// Whether a fit with this error still keeps the bound when a component or a colour paint enlarges it.
    pub fn holds_enlarged(&self, error: f64, enlargement: f64) -> bool {
        enlargement <= 1.0 || error == 0.0 || error <= self.room_at(enlargement)
    }

    /// The places at which two open or closed chains could not be shown to keep the bound.
    pub fn breaches(&self, source: &[Seg], fit: &[Seg]) -> Vec<Point> {
        let [source, fit] = [source, fit].map(|chain| FlatOutline::of_chain(chain, self.flattening_error()));
        beyond(&source, &fit, self.tolerance, self.precision())
    }
}
