//! Short straight sides that stand for curves. `docs/outline-models.md` explains how they are read.

mod evidence;
mod facets;
mod reading;
mod weights;

use std::sync::LazyLock;

use facets::Facets;
use weights as w;

use super::drawn;
use super::drawn::{DrawnGlyph, cuts};
use super::kind::Source;
use super::polyline::model::FontContext;
use super::polyline::tuned::Tuned;
use super::survey::weights::ROUGH_ZIGZAGS;
use super::survey::{Detected, OutlineKind, Survey, Verdict, posed, zigzags};
use crate::anatomy::GlyphClass;
use crate::fit::evidence::{End, Evidence, GlyphEvidence, Run};
use crate::fit::weights::pruning::HURRIED;
use crate::fit::weights::search::MENDABLE_BULGE;
use crate::fit::{FitParams, Grid};
use crate::outline::{Outline, Seg, previous};

static TUNED: LazyLock<Tuned> = LazyLock::new(|| Tuned::read("polygons", include_str!("tuned.json")));

#[derive(Clone, Copy)]
struct PolygonSource {
    /// The spacing of the lattice that the vertices lie on, if one was found.
    lattice: Option<f64>,
    /// Whether the roughness is the design, as in a hand-drawn font. No model then reads it, and it has no style.
    is_rough: bool,
    /// What the model makes of the font. Without it, the sides are read as if they were drawn so.
    context: Option<FontContext>,
}

pub(super) fn detect(survey: &Survey) -> Option<Detected> {
    if !survey.is_polygonal() {
        return None;
    }
    // A coarser sag is that of bevels, or of facets that are meant to show.
    let is_flattened = |&sag: &f64| survey.polygon_lattice().is_some() || sag <= w::COARSEST_SAG * survey.unit;
    Some(match Facets::of(&survey.polygons, survey.em).sag(survey.em).filter(is_flattened) {
        Some(sag) => detected(survey, sag, zigzags(&survey.polygons, survey.em) > ROUGH_ZIGZAGS),
        None => drawn::as_drawn(survey, "angular by design, so its corners are kept"),
    })
}

/// For outlines that the user says are polygons.
pub(super) fn assume(survey: &Survey) -> Detected {
    detected(survey, Facets::of(&survey.polygons, survey.em).usual_sag().unwrap_or(0.0), false)
}

/// `sag` is how far flattening strayed.
fn detected(survey: &Survey, sag: f64, is_rough: bool) -> Detected {
    let (lattice, em, stray) = (survey.polygon_lattice(), survey.em, sag / w::SAG_IN_CELL);
    let verdict = if let Some(cell) = lattice {
        Verdict::on_lattice(OutlineKind::Polygons, "polygons", cell, em)
    } else if stray <= w::LEAST_NOISE * survey.unit {
        Verdict::with_cell(OutlineKind::Polygons, survey.unit, em, "fine polygons with no coarser lattice".into())
    } else {
        let cells_per_em = ((em / stray / 10.0).ceil() * 10.0).max(w::COARSEST_GUESS);
        let reason = format!("polygons with no lattice, which stray by about {stray:.1} units");
        Verdict::with_cell(OutlineKind::Polygons, em / cells_per_em, em, reason)
    };
    Detected { source: Box::new(PolygonSource { lattice, is_rough, context: None }), verdict }
}

impl Source for PolygonSource {
    fn for_grid(&self, _: Grid) -> Box<dyn Source> {
        Box::new(*self)
    }

    fn params(&self, grid: Grid) -> FitParams {
        if self.is_rough {
            let mut params = FitParams::noisy(grid);
            params.style.is_wanted = false;
            return params;
        }
        let mut params = TUNED.params(grid, grid.cell, Some(self.lattice.unwrap_or(1.0)));
        if self.context.is_none() {
            params.mendable_bulge = MENDABLE_BULGE;
        }
        params
    }

    /// Ideographs are too many for the model, and do without it.
    fn ideograph_params(&self, grid: Grid) -> FitParams {
        FitParams { pruning: &HURRIED, ..Self { context: None, ..*self }.params(grid) }
    }

    fn evidence<'a>(
        &'a self,
        outline: &'a Outline,
        class: GlyphClass,
        params: &'a FitParams,
    ) -> Box<dyn GlyphEvidence + 'a> {
        let drawn = DrawnGlyph::new(outline, class, params);
        match &self.context {
            Some(context) if class != GlyphClass::Ideograph => Box::new(PolygonGlyph { drawn, context }),
            _ => Box::new(drawn),
        }
    }

    fn read_font(&mut self, outlines: &[&Outline], grid: Grid) {
        if !self.is_rough {
            self.context = reading::context(&posed(outlines, w::POLYGON_SAMPLE, grid.unit), grid.cell, grid.unit);
        }
    }

    fn hides_curves(&self, grid: Grid) -> bool {
        self.lattice.is_none() || grid.cell <= w::COARSE_LATTICE * grid.tolerance
    }
}

/// The model reads each run of lines. A run that has a curve is taken as it is drawn.
struct PolygonGlyph<'a> {
    drawn: DrawnGlyph<'a>,
    context: &'a FontContext,
}

impl GlyphEvidence for PolygonGlyph<'_> {
    fn runs(&self, contour: usize, retry_levels: &[u8]) -> Vec<Run> {
        cuts::runs(&self.drawn.outline.contours[contour], retry_levels, self.drawn.params, sure_end)
    }

    fn gather(&self, run: &Run) -> Evidence {
        if !run.source.iter().all(Seg::is_line) {
            return self.drawn.gather(run);
        }
        let predictions = reading::read(run, self.context, self.drawn.params, &TUNED.prices);
        evidence::gather(run, &predictions, self.drawn.params, &TUNED.prices)
    }
}

/// The joint before a segment, if every good fit keeps it.
fn sure_end(contour: &[Seg], index: usize, params: &FitParams) -> Option<End> {
    let (before, after) = (&contour[previous(index, contour.len())], &contour[index]);
    if before.is_line() && after.is_line() {
        reading::is_plain_corner(before, after, params.cell).then_some(End::Corner)
    } else {
        cuts::sure_end(contour, index, params)
    }
}
