//! The lengths that every stage works with.

use super::weights::pixels as w;
use super::weights::verify;
use crate::anatomy::Ruler;

/// In font units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// A thousandth of the em.
    pub unit: f64,
    pub cell: f64,
    pub tolerance: f64,
    /// The size of a pixel, if the outlines are staircases.
    pub pixel: Option<f64>,
    /// How far the font rounds off its outer corners, from 0 to 1.
    pub softness: f64,
    /// Whether straight sides are the design, so that a polygon stays one.
    pub is_angular: bool,
}

impl Scale {
    /// For outlines that are drawn with curves.
    pub fn plain(unit: f64, tolerance: f64) -> Self {
        Self { unit, cell: tolerance, tolerance, pixel: None, softness: 0.0, is_angular: false }
    }

    /// The span of places that the source cannot tell apart.
    pub fn blur(&self) -> f64 {
        let of_pixels = |pixel: f64| {
            let fineness = w::FINENESS.at(1000.0 * self.unit / pixel);
            pixel * (w::COARSE_BLUR + (w::FINE_BLUR - w::COARSE_BLUR) * fineness)
        };
        self.pixel.map_or(self.cell, of_pixels).min(self.tolerance)
    }

    /// For measuring fits, whose level edges are exactly level.
    pub fn ruler(&self) -> Ruler {
        Ruler { unit: self.unit, blur: self.blur(), pixel: self.pixel, slant: 0.0, is_lenient: false }
    }

    /// Whether the source is a bitmap so small that each pixel was placed with care.
    pub fn is_drawn_bitmap(&self) -> bool {
        self.pixel.is_some_and(|pixel| w::FINENESS.at(1000.0 * self.unit / pixel) == 0.0)
    }

    /// How far a trace may stray from its curve.
    pub fn trace_error(&self) -> f64 {
        (verify::TRACE_SHARE * self.tolerance).min(verify::MOST_TRACE_ERROR * self.unit)
    }

    /// How closely a distance between traces is found.
    pub fn precision(&self) -> f64 {
        0.5 * self.trace_error()
    }

    /// The largest true distance that the measure is sure to accept.
    pub fn safe(&self) -> f64 {
        self.tolerance - verify::MEASURE_MARGIN * self.trace_error()
    }
}
