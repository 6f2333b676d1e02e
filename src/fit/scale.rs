//! The lengths that every stage works with.

use super::models::outlines::Context;
use super::weights::haste::{self, Pruning};
use super::weights::outlines::TRACING_TOLERANCE;
use super::weights::pixels as w;
use super::weights::style::{PIXEL_LIKENESS, RULES_LIKENESS};
use super::weights::tuned::{self, Likeness, Tuned};
use super::weights::verify;
use crate::anatomy::{Noise, Ruler};
use crate::outline::Seg;

/// What reads outlines that are no staircases.
#[derive(Clone, Copy, Debug)]
pub(crate) enum SourceReader {
    /// They are taken as they are drawn.
    Rules,
    /// The vertices lie on the `lattice`, which may be that of whole units. With a `context` the polygon model reads each
    /// run of lines, and without one the rules do.
    Polygons { lattice: f64, context: Option<Context> },
    /// The tracing model reads each contour, in steps of the `cell` that the noise calls for.
    Tracing { cell: f64, context: Context },
}

/// In font units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// A thousandth of the em.
    pub unit: f64,
    pub cell: f64,
    pub tolerance: f64,
    /// The size of a pixel, if the outlines are staircases.
    pub pixel: Option<f64>,
    pub reader: SourceReader,
    /// Whether straight sides are the design, so that a polygon stays one.
    pub is_angular: bool,
    /// Whether the contours are [single strokes](crate::outline::strokes), even those that enclose something.
    pub has_strokes: bool,
    /// Whether the pixels are known to be those of a slanted font.
    pub leans: bool,
    /// Whether the source is a bitmap font, and no outlines that follow pixels.
    pub is_bitmap_font: bool,
    /// Whether the search takes the [short cuts](super::weights::haste) for ideographs.
    pub is_hasty: bool,
}

impl Scale {
    /// For outlines that are drawn with curves.
    pub fn plain(unit: f64, tolerance: f64) -> Self {
        Self {
            unit,
            cell: tolerance,
            tolerance,
            pixel: None,
            reader: SourceReader::Rules,
            is_angular: false,
            has_strokes: false,
            leans: false,
            is_bitmap_font: false,
            is_hasty: false,
        }
    }

    /// The cell that the source is read at. A tracing has its own, whatever grid was asked for.
    pub fn noise(&self) -> f64 {
        match self.reader {
            SourceReader::Tracing { cell, .. } => cell,
            _ => self.cell,
        }
    }

    /// The tolerance, less the part of it that a tracing needs only for its corners.
    pub fn leeway(&self) -> f64 {
        match self.reader {
            SourceReader::Tracing { cell, .. } => (self.tolerance / TRACING_TOLERANCE).max(cell.min(self.tolerance)),
            _ => self.tolerance,
        }
    }

    pub(super) fn tuned(&self) -> &'static Tuned {
        tuned::for_source(matches!(self.reader, SourceReader::Tracing { .. }))
    }

    /// What the style pays for its equalities.
    pub(super) fn likeness(&self) -> &'static Likeness {
        match self.reader {
            _ if self.pixel.is_some() => &PIXEL_LIKENESS,
            SourceReader::Rules => &RULES_LIKENESS,
            _ => &self.tuned().likeness,
        }
    }

    /// The span of places that the source cannot tell apart.
    pub fn blur(&self) -> f64 {
        let of_pixels = |pixel: f64| {
            let fineness = w::FINENESS.at(self.pixels_per_em(pixel));
            pixel * (w::COARSE_BLUR + (w::FINE_BLUR - w::COARSE_BLUR) * fineness)
        };
        self.pixel.map_or(self.noise(), of_pixels).min(self.tolerance)
    }

    /// For measuring fits, whose level edges are exactly level.
    pub fn ruler(&self) -> Ruler {
        let noise = match self.reader {
            SourceReader::Rules => None,
            SourceReader::Polygons { lattice, .. } => {
                Some(Noise { cell: self.cell, lattice: Some(lattice), pooling: &self.tuned().pooling })
            }
            SourceReader::Tracing { cell, .. } => Some(Noise { cell, lattice: None, pooling: &self.tuned().pooling }),
        };
        Ruler { unit: self.unit, blur: self.blur(), pixel: self.pixel, noise, slant: 0.0, is_lenient: false }
    }

    /// Whether the source is a bitmap so small that each pixel was placed with care.
    pub fn is_drawn_bitmap(&self) -> bool {
        self.pixel.is_some_and(|pixel| w::FINENESS.at(self.pixels_per_em(pixel)) == 0.0)
    }

    /// Whether the source is pixels, and the search takes short cuts.
    pub fn hastens_pixels(&self) -> bool {
        self.is_hasty && self.pixel.is_some()
    }

    pub(super) fn pruning(&self) -> &'static Pruning {
        match (self.is_hasty, self.pixel) {
            (false, _) => &haste::THOROUGH,
            (true, None) => &haste::DRAWN,
            (true, Some(_)) => &haste::PIXELS,
        }
    }

    /// Whether a segment is too short to be anything that pixels show.
    pub fn is_nick(&self, seg: &Seg) -> bool {
        self.pixel.is_some_and(|pixel| seg.chord().hypot2() < (w::NICK * pixel).powi(2))
    }

    pub fn pixels_per_em(&self, pixel: f64) -> f64 {
        1000.0 * self.unit / pixel
    }

    /// How far a trace may stray from its curve.
    pub fn trace_error(&self) -> f64 {
        // A staircase's own trace is exact, so its fit's may stray for both.
        let traces = if self.hastens_pixels() { 2.0 } else { 1.0 };
        (verify::TRACE_SHARE * self.tolerance).min(traces * verify::MOST_TRACE_ERROR * self.unit)
    }

    /// How closely a distance between traces is found.
    pub fn precision(&self) -> f64 {
        0.5 * self.trace_error()
    }

    /// The largest measured error that keeps the bound when it is enlarged so much. The true error may exceed the
    /// measured one by that of the two traces.
    pub fn room_at(&self, stretch: f64) -> f64 {
        if stretch <= 1.0 { self.tolerance } else { self.tolerance / stretch - 2.0 * self.trace_error() }
    }

    /// Whether a fit with this error still keeps the bound when a component or a paint stretches it so much.
    pub fn bears(&self, error: f64, stretch: f64) -> bool {
        stretch <= 1.0 || error == 0.0 || error <= self.room_at(stretch)
    }

    /// The largest measured distance that keeps the bound, whichever measure found it.
    pub fn accepted(&self) -> f64 {
        self.tolerance - 2.0 * self.trace_error() - self.precision()
    }

    /// The largest true distance that the measure is sure to accept.
    pub fn safe(&self) -> f64 {
        self.tolerance - verify::MEASURE_MARGIN * self.trace_error()
    }
}
