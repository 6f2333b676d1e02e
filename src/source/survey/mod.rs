//! The outlines from which a font's kind is told, and what is found.

mod lattice;
mod measures;
pub(super) mod weights;

use std::cell::OnceCell;
use weights as w;

pub(super) use lattice::lattice;
pub(super) use measures::{posed, sides, zigzags};

use super::kind::Source;
use crate::fit::{FitOptions, TreatAs};
use crate::outline::{Outline, Seg};

/// How a font's outlines were made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OutlineKind {
    /// Drawn with curves and lines.
    Curves,
    /// Short straight sides that stand for curves.
    Polygons,
    /// Staircases that follow pixels.
    Pixels,
    /// Traced from a scan, with its noise.
    Tracing,
    /// Straight sides that are the design, and stand for no curves.
    Angular,
}

impl OutlineKind {
    /// The option that asks for outlines to be fitted as this kind is.
    pub(crate) fn treatment(self) -> TreatAs {
        match self {
            Self::Curves | Self::Angular => TreatAs::Drawn,
            Self::Polygons => TreatAs::Polygon,
            Self::Pixels => TreatAs::Bitmap,
            Self::Tracing => TreatAs::Traced,
        }
    }
}

/// What a report says of the source. Nothing in the fit reads its kind.
#[derive(Clone)]
pub(crate) struct Verdict {
    pub outlines: OutlineKind,
    pub cells_per_em: f64,
    pub reason: String,
}

impl Verdict {
    /// For outlines with cells of this size.
    pub fn with_cell(outlines: OutlineKind, cell: f64, em: f64, reason: String) -> Self {
        let cells = em / cell;
        let is_integer = (cells - cells.round()).abs() < w::NEARLY_INTEGER * cells;
        Self {
            outlines,
            cells_per_em: if is_integer { cells.round() } else { (cells * 100.0).round() / 100.0 },
            reason,
        }
    }

    /// For outlines that lie on a lattice. `what` names them in the reason.
    pub fn on_lattice(outlines: OutlineKind, what: &str, cell: f64, em: f64) -> Self {
        Self::with_cell(outlines, cell, em, format!("{what} on a lattice of {} units", (cell * 100.0).round() / 100.0))
    }
}

pub(crate) struct Detected {
    pub source: Box<dyn Source>,
    pub verdict: Verdict,
}

pub(crate) struct Survey<'a> {
    pub sample: &'a [Outline],
    /// The outlines of the sample that have any contour.
    pub inked: Vec<&'a Outline>,
    /// The inked outlines that have lines alone.
    pub polygons: Vec<&'a Outline>,
    /// The Latin letters that have any contour.
    pub latin: Vec<&'a Outline>,
    pub em: f64,
    /// A thousandth of the em.
    pub unit: f64,
    pub options: &'a FitOptions,
    polygon_lattice: OnceCell<Option<f64>>,
}

impl<'a> Survey<'a> {
    pub fn new(sample: &'a [Outline], latin: &'a [Outline], em: f64, options: &'a FitOptions) -> Self {
        let [inked, latin] =
            [sample, latin].map(|all| Vec::from_iter(all.iter().filter(|outline| !outline.contours.is_empty())));
        let polygons = inked.iter().copied().filter(|outline| outline.segments().all(Seg::is_line)).collect();
        Self { sample, inked, polygons, latin, em, unit: em / 1000.0, options, polygon_lattice: OnceCell::new() }
    }

    /// The Latin letters, or all the glyphs if there are few. A font and its subset then get the same verdict.
    pub fn letters(&self) -> &[&'a Outline] {
        if self.latin.len() < w::LEAST_LETTERS { &self.inked } else { &self.latin }
    }

    pub fn are_most(&self, some: &[&Outline]) -> bool {
        !some.is_empty() && some.len() as f64 >= w::MOST * self.inked.len() as f64
    }

    pub fn is_polygonal(&self) -> bool {
        self.are_most(&self.polygons)
    }

    /// The spacing of the lattice that the polygons lie on, if that is coarser than a thousandth of the em.
    pub fn polygon_lattice(&self) -> Option<f64> {
        *self
            .polygon_lattice
            .get_or_init(|| lattice(sides(&self.polygons), 1.0, self.em).filter(|&cell| cell > self.unit))
    }
}
