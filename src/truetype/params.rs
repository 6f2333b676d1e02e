//! What the search of every glyph is given, and what it gives back.

use super::goal::Price;
use super::pins::Rounding;
use super::snap::SnapTable;
use super::weights as w;
use crate::font::Stored;
use crate::outline::overlap::Overlaps;
use crate::verify::{Bound, Distance};

#[derive(Clone, Copy)]
pub(super) struct SearchParams<'a> {
    /// New units in one of the source's.
    pub factor: f64,
    /// In new units.
    pub bound: Bound,
    pub snaps: &'a SnapTable,
    pub price: Price,
    /// Whether the autohinter must draw the result as it does the source.
    pub is_autohinted: bool,
}

impl SearchParams<'_> {
    /// The distance that the search aims to stay within, in new units.
    pub fn limit(&self) -> f64 {
        w::SEARCH_SHARE * self.bound.safe()
    }

    /// The distance that a variable glyph must be proven to stay within.
    pub fn proven_limit(&self) -> f64 {
        w::PROVEN_SHARE * self.bound.tolerance
    }

    pub fn rounding(&self) -> Rounding<'_> {
        Rounding { snaps: self.snaps, factor: self.factor, limit: self.limit() }
    }
}

/// How much of a glyph's points the search must keep. It rises for a glyph that the autohinter draws differently.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Keep {
    /// Its box and its axis-aligned edges and extrema. That is enough for the CJK autohinter, which shifts its segments
    /// by a fraction of a pixel.
    #[default]
    Extrema,
    /// Also the heights of its segments, which the autohinter of other scripts flattens onto the pixel grid.
    Heights,
    /// Also its overlaps, and the order and the starts of its contours.
    Order,
    /// Also its segments, point for point. Their lengths decide which of them make a stem.
    Segments,
    /// All its points, which are only rounded.
    Points,
}

impl Keep {
    pub fn more(self) -> Self {
        match self {
            Self::Extrema | Self::Heights => Self::Order,
            Self::Order => Self::Segments,
            Self::Segments | Self::Points => Self::Points,
        }
    }
}

/// A glyph on integer points that keeps the bound. Lengths are in new units.
#[derive(Clone, Default)]
pub(crate) struct CheckedGlyph {
    pub glyph: Stored,
    pub error: Distance,
    /// Where in a variable font the error is largest.
    pub location: Vec<f64>,
    /// Whether the search failed, so that the glyph keeps the bound and promises no more.
    pub fallback: bool,
    pub overlaps: Overlaps,
}
