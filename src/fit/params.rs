//! The plain numbers that a source hands to the later stages. They never ask what the source is.

use super::weights::pruning::Pruning;
use super::weights::style::StyleCosts;
use super::weights::{pruning, search, style};
use crate::anatomy::Ruler;
use crate::outline::Seg;
use crate::verify::{Bound, Measuring};

/// The lengths of a fit, in font units.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    /// A thousandth of the em.
    pub unit: f64,
    /// One step of the grid: how coarse the source is taken to be.
    pub cell: f64,
    pub tolerance: f64,
}

impl Grid {
    /// A grid whose cell is the tolerance.
    pub fn plain(unit: f64, tolerance: f64) -> Self {
        Self { unit, cell: tolerance, tolerance }
    }
}

/// Lengths are in font units. [`FitParams::new`] suits outlines without noise, and a source changes what it must.
#[derive(Clone, Copy)]
pub(crate) struct FitParams {
    /// A thousandth of the em.
    pub unit: f64,
    pub cell: f64,
    pub tolerance: f64,
    pub measuring: Measuring,
    /// The part of the tolerance that curves may use. The rest is for corners.
    pub leeway: f64,
    pub pruning: &'static Pruning,
    /// Leeways by which a curve may bulge past its ends in the search, as solving can take that back.
    pub mendable_bulge: f64,
    /// The cost of a handle that lies one leeway outside the box of its curve's ends.
    pub overhang: f64,
    /// A shorter segment is a nick, which the source is too coarse to have meant.
    pub shortest_segment: f64,
    /// Whether a contour of lines must stay one.
    pub keeps_polygons: bool,
    /// Whether a tiny curve that rounds a corner stays a curve, although rounding has crushed it.
    pub keeps_tiny_curves: bool,
    /// How far TrueType's points may leave the fit, if it has taken noise out. `None` if the source has no noise.
    pub fidelity: Option<f64>,
    pub style: StyleParams,
}

/// What the style may change, and what it pays for that.
#[derive(Clone, Copy)]
pub(crate) struct StyleParams {
    /// Whether the glyphs are held to a style at all.
    pub is_wanted: bool,
    /// Measures stems and heights, and tells how far the measurements can be trusted.
    pub ruler: Ruler,
    pub costs: &'static StyleCosts,

    /// Whether straight edges and outermost points lie where the designer put them, and so must stay there.
    pub trusts_edges: bool,
    /// A round or pointed extremum that misses its height by less is moved to it, even if its curves must change.
    pub height_snap: Option<f64>,
    pub evens_bowls: bool,
    pub evens_slanted_stems: bool,

    /// Whether repeated parts are replaced by their templates.
    pub uses_templates: bool,
    /// A sample limits the move of a line or a template along x if this share of the move lies across the outline.
    pub least_x_bearing: f64,

    /// The halves of a symmetric contour may lie this far apart, however small the blur is.
    pub least_mirror_gap: f64,
    /// A mirror's axis that lies near a multiple of half this length is moved there.
    pub mirror_lattice: Option<f64>,
    /// A symmetry must not add or remove most of a square of this size, and must not miss any gate.
    pub smallest_detail: Option<f64>,
}

impl FitParams {
    pub fn new(Grid { unit, cell, tolerance }: Grid) -> Self {
        Self {
            unit,
            cell,
            tolerance,
            measuring: Measuring::default(),
            leeway: tolerance,
            pruning: &pruning::THOROUGH,
            mendable_bulge: search::MENDABLE_BULGE,
            overhang: search::OVERHANG,
            shortest_segment: 0.0,
            keeps_polygons: false,
            keeps_tiny_curves: true,
            fidelity: None,
            style: StyleParams {
                is_wanted: false,
                ruler: Ruler::for_fits(unit, cell.min(tolerance)),
                costs: &style::STYLE_COSTS,
                trusts_edges: false,
                height_snap: None,
                evens_bowls: true,
                evens_slanted_stems: true,
                uses_templates: true,
                least_x_bearing: style::LAST_BEARING,
                least_mirror_gap: 0.0,
                mirror_lattice: None,
                smallest_detail: None,
            },
        }
    }

    /// For a source whose noise the fit takes out, and the style evens.
    pub fn noisy(grid: Grid) -> Self {
        let mut params = Self::new(grid);
        params.fidelity = Some(style::FIT_FIDELITY * grid.tolerance);
        params.style.is_wanted = true;
        params
    }

    pub fn grid(&self) -> Grid {
        Grid { unit: self.unit, cell: self.cell, tolerance: self.tolerance }
    }

    pub fn bound(&self) -> Bound {
        Bound { unit: self.unit, tolerance: self.tolerance, measuring: self.measuring }
    }

    /// The span of places that the source cannot tell apart.
    pub fn blur(&self) -> f64 {
        self.style.ruler.blur
    }

    pub fn is_nick(&self, seg: &Seg) -> bool {
        seg.chord().hypot2() < self.shortest_segment.powi(2)
    }
}
