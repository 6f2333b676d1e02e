//! A tracing of printed type, whose noise is taken out. `docs/outline-models.md` explains how it is read.

mod detect;
mod evidence;
mod reading;
mod weights;

use std::sync::LazyLock;

use detect::weights::TRACING_SAMPLE;
pub(super) use detect::{assume, detect, for_means};
use reading::TracedContour;
use weights as w;

use super::drawn::{DrawnGlyph, DrawnSource};
use super::kind::Source;
use super::polyline::model::FontContext;
use super::polyline::tuned::Tuned;
use super::survey::posed;
use crate::anatomy::GlyphClass;
use crate::fit::evidence::{Cut, End, Evidence, GlyphEvidence, Run, split};
use crate::fit::retry_level::allowance;
use crate::fit::weights::joint::PIN_REACH;
use crate::fit::weights::style::StyleCosts;
use crate::fit::{FitParams, Grid};
use crate::outline::{Contour, Outline, Seg};

static TUNED: LazyLock<Tuned> = LazyLock::new(|| Tuned::read("tracings", include_str!("tuned.json")));

/// The means of scanned letters are surer than a tracing, so the style moves them less.
static TUNED_FOR_MEANS: LazyLock<Tuned> = LazyLock::new(|| {
    let mut tuned = Tuned::read("tracings", include_str!("tuned.json"));
    let StyleCosts { twin_misfit, twin_misfit_per_point, popularity, point, mirror_misfit, symmetric_template, .. } =
        &mut tuned.costs;
    for allowance in [twin_misfit, twin_misfit_per_point, popularity, point, mirror_misfit, symmetric_template] {
        *allowance *= w::MISFIT_OF_MEANS;
    }
    tuned.pooling.short_line_error *= w::SHORT_LINE_ERROR_OF_MEANS;
    tuned
});

#[derive(Clone, Copy)]
struct TracedSource {
    /// The cell that its noise calls for, in font units. It is read at this one, whatever grid was asked for.
    cell: f64,
    /// What the model makes of the font.
    context: Option<FontContext>,
    tuned: &'static Tuned,
}

impl TracedSource {
    fn can_be_restored(&self, grid: Grid) -> bool {
        grid.tolerance >= w::FINEST_TRACING_TOLERANCE * self.cell
    }
}

impl Source for TracedSource {
    fn for_grid(&self, grid: Grid) -> Box<dyn Source> {
        if self.context.is_some() && self.can_be_restored(grid) {
            Box::new(*self)
        } else {
            Box::new(DrawnSource::NOISY)
        }
    }

    fn params(&self, grid: Grid) -> FitParams {
        let leeway = (grid.tolerance / w::TRACING_TOLERANCE).max(self.cell.min(grid.tolerance));
        FitParams { leeway, ..self.tuned.params(grid, self.cell, None) }
    }

    fn evidence<'a>(
        &'a self,
        outline: &'a Outline,
        class: GlyphClass,
        params: &'a FitParams,
    ) -> Box<dyn GlyphEvidence + 'a> {
        let read = |contour: &Contour| TracedContour::read(contour, self.cell, params.unit, self.context.as_ref()?);
        let contours = outline.contours.iter().map(read).collect();
        Box::new(TracedGlyph { drawn: DrawnGlyph::new(outline, class, params), cell: self.cell, contours })
    }

    fn default_tolerance(&self) -> f64 {
        w::TRACING_TOLERANCE
    }

    fn read_font(&mut self, outlines: &[&Outline], grid: Grid) {
        if self.can_be_restored(grid) {
            self.context = reading::context(&posed(outlines, TRACING_SAMPLE, grid.unit), self.cell, grid.unit);
        }
    }
}

struct TracedGlyph<'a> {
    /// For a contour that the model cannot read, or whose reading has failed.
    drawn: DrawnGlyph<'a>,
    cell: f64,
    /// `None` for a speck, and for a contour that is far too long for a letter.
    contours: Vec<Option<TracedContour>>,
}

fn has_failed(retry_levels: &[u8]) -> bool {
    retry_levels.iter().any(|&retry_level| retry_level >= w::DRAWN_RETRY_LEVEL)
}

impl GlyphEvidence for TracedGlyph<'_> {
    fn runs(&self, contour: usize, retry_levels: &[u8]) -> Vec<Run> {
        let params = self.drawn.params;
        let traced = match &self.contours[contour] {
            Some(traced) if !has_failed(retry_levels) => traced,
            _ => {
                let raised = Vec::from_iter(retry_levels.iter().map(|&level| level.max(w::LEAST_DRAWN_RETRY_LEVEL)));
                return self.drawn.runs(contour, &raised);
            }
        };
        let cut = |index: usize, retry_level: u8| {
            let at = traced.sure_corner(index)?;
            let is_near = at.distance(traced.steps[index].start()) < PIN_REACH * params.bound().safe();
            (retry_level == 0 && is_near).then_some(Cut { index, at, end: End::Corner })
        };
        split(&traced.steps, &traced.retry_levels(retry_levels), Some(contour), params, cut)
    }

    fn gather(&self, run: &Run) -> Evidence {
        if let Some(place) = run.place
            && let Some(traced) = &self.contours[place.contour]
        {
            let predictions = Vec::from_iter(place.select(&traced.predictions, run.source.len()).copied());
            return evidence::gather(run, &predictions, self.drawn.params, &TUNED.prices, self.cell);
        }
        self.drawn.gather(run)
    }

    fn keeps_noise(&self, contour: usize, retry_levels: &[u8]) -> bool {
        let follows_noise = allowance(w::LEAST_DRAWN_RETRY_LEVEL) * self.drawn.params.tolerance < self.cell;
        if self.contours[contour].is_some() {
            return follows_noise && has_failed(retry_levels);
        }
        // A speck has no shape to restore.
        let length: f64 = self.drawn.outline.contours[contour].iter().map(Seg::length).sum();
        follows_noise && length > 2.0 * w::FEWEST_STEPS * self.cell
    }
}
