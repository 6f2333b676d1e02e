//! Tells a tracing of printed type, and the cell that its noise calls for.

mod noise;
mod print;
pub(super) mod weights;

use super::{TUNED, TUNED_FOR_MEANS, TracedSource};
use crate::source::drawn;
use crate::source::survey::{Detected, OutlineKind, Survey, Verdict, sides};
use weights as w;

/// Rough outlines that are not plainly such a tracing are taken as they are drawn.
pub(crate) fn detect(survey: &Survey) -> Option<Detected> {
    // A pixel's contour lies on a lattice too, but has shorter sides than a flattened curve.
    let has_long_sides =
        |cell: f64| sides(&survey.polygons).map(|side| side.length() - w::DENSE_SIDE * cell).sum::<f64>() > 0.0;
    if survey.is_polygonal() && survey.polygon_lattice().is_some_and(has_long_sides) {
        return None;
    }
    let cell = noise::tracing_cell(&survey.inked, survey.unit)?;
    if print::are_ornamented(&survey.latin, survey.unit)
        || !print::is_plainly_traced(survey.letters(), cell, survey.unit)
    {
        return Some(drawn::as_drawn(survey, "rough, but not plainly a tracing of printed type, so it keeps its look"));
    }
    Some(detected(survey, cell))
}

/// For outlines that the user says are a tracing.
pub(crate) fn assume(survey: &Survey) -> Detected {
    detected(survey, noise::cell(&survey.inked, survey.unit))
}

/// For the contours of the means of scanned letters.
pub(crate) fn for_means(survey: &Survey) -> Detected {
    let Detected { verdict, .. } = assume(survey);
    let source = TracedSource { cell: survey.em / verdict.cells_per_em, context: None, tuned: &TUNED_FOR_MEANS };
    Detected { source: Box::new(source), verdict }
}

fn detected(survey: &Survey, cell: f64) -> Detected {
    let what = if survey.is_polygonal() { "a noisy polyline" } else { "a tracing" };
    let reason = format!("{what} that strays by about {:.1} units", cell / w::CELL_PER_NOISE);
    let cell = cell.clamp(w::FINEST_TRACING_CELL * survey.unit, w::COARSEST_TRACING_CELL * survey.unit);
    let cells_per_em = (survey.em / cell / w::GRID_STEP).round() * w::GRID_STEP;
    Detected {
        source: Box::new(TracedSource { cell: survey.em / cells_per_em, context: None, tuned: &TUNED }),
        verdict: Verdict { outlines: OutlineKind::Tracing, cells_per_em, reason },
    }
}
