//! What the search of every glyph is given, and what it gives back.

use super::pins::Rounding;
use super::snap::SnapTable;
use super::weights as w;
use crate::fit::{Fitter, Scale};
use crate::font::Stored;
use crate::measure::Distance;
use crate::outline::overlap::Overlaps;

#[derive(Clone, Copy)]
pub(super) struct SearchParams<'a> {
    /// New units in one of the source's.
    pub factor: f64,
    /// In new units.
    pub scale: Scale,
    pub snaps: &'a SnapTable,
    /// For a source of polygons: what finds the curves that they stand for.
    pub fitter: Option<&'a Fitter>,
}

impl SearchParams<'_> {
    /// The distance that the search aims to stay within, in new units.
    pub fn limit(&self) -> f64 {
        w::SEARCH_SHARE * self.scale.safe()
    }

    /// The distance that each point of a variable glyph must stay within.
    pub fn point_limit(&self) -> f64 {
        w::PROVEN_SHARE * self.scale.tolerance
    }

    pub fn rounding(&self) -> Rounding<'_> {
        Rounding { snaps: self.snaps, factor: self.factor, limit: self.limit() }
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
