//! The size of a font's pixels, and the parameters that follow from it.

use super::weights as w;
use crate::fit::weights::style::RIGID_BEARING;
use crate::fit::{FitParams, Grid};

#[derive(Clone, Copy)]
pub(super) struct Pixels {
    /// The side of one, in font units.
    pub size: f64,
    pub em: f64,
    /// Whether they are known to be those of a slanted font.
    pub leans: bool,
}

impl Pixels {
    /// `unit` is a thousandth of the em.
    pub fn upright(size: f64, unit: f64) -> Self {
        Self { size, em: 1000.0 * unit, leans: false }
    }

    pub fn per_em(self) -> f64 {
        self.em / self.size
    }

    /// It is 0 where each pixel was placed with care, and 1 for a plain rasterisation.
    pub fn fineness(self) -> f64 {
        w::FINENESS.at(self.per_em())
    }

    /// Whether the bitmap is so small that each pixel was placed with care.
    pub fn is_hand_drawn(self) -> bool {
        self.fineness() == 0.0
    }

    pub fn params(self, grid: Grid) -> FitParams {
        let mut params = FitParams::noisy(grid);
        // The step of a thin stroke often lies nearest to the stroke's other side, which no pairing sees.
        params.measuring.tries_pairing = false;
        params.mendable_bulge = w::MENDABLE_PIXEL_BULGE;
        params.overhang = w::PIXEL_OVERHANG;
        params.shortest_segment = w::NICK * self.size;
        params.keeps_tiny_curves = false;
        params.fidelity = Some(w::PIXEL_FIDELITY * self.size);

        let style = &mut params.style;
        let blur = self.size * (w::COARSE_BLUR + (w::FINE_BLUR - w::COARSE_BLUR) * self.fineness());
        style.ruler.blur = blur.min(grid.tolerance);
        style.ruler.extreme_reach = self.size / 2.0;
        style.ruler.are_lines_exact = false;
        style.costs = &w::STYLE_COSTS;
        style.least_mirror_gap = w::PIXEL_MIRROR_GAP * self.size;
        // The gates decide where a template may lie.
        style.least_x_bearing = RIGID_BEARING;
        // The conventions have given the slanted stems their weights already.
        style.evens_slanted_stems = !self.leans;

        if self.is_hand_drawn() {
            // The designer put each straight edge on its pixel, and the patterns have settled the bowls.
            style.trusts_edges = true;
            style.evens_bowls = false;
            style.height_snap = Some(w::HAIR * self.size);
            style.smallest_detail = Some(self.size);
            style.mirror_lattice = (self.size.fract() == 0.0).then_some(self.size);
            // A template would move the ends of slanted stems. Patterns and serifs even the parts of an italic.
            style.uses_templates = !self.leans;
        }
        params
    }

    pub fn ideograph_params(self, grid: Grid) -> FitParams {
        let mut params = self.params(grid);
        params.pruning = &w::PRUNING;
        // A staircase's own flattened outline is exact, so its fit's may stray for both.
        params.measuring.most_flattening_error *= 2.0;
        params
    }
}
