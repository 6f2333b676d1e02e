//! Evidence from polygons and tracings.
//!
//! A small network reads each as a polyline. It tells where the design probably passed and in what direction, whether
//! as a line, and where its corners are. It first looks at a sample of the whole font, which gives it a [`Context`].

pub(super) mod polygon;
mod reading;
mod tracing;
mod witness;

use crate::fit::models::outlines::{Context, FeatureSums, OutlineModel, POLYGONS, TRACINGS};
use kurbo::Vec2;
use rayon::prelude::*;
pub(super) use tracing::Traced;
pub(in crate::fit) use tracing::even_steps;
pub(super) use witness::gather;

use crate::fit::pose::Flip;
use crate::outline::{Contour, Outline, Seg};

/// A glyph may be mirrored before it is read, so the context is that of the sample and of its mirror image.
fn context(model: &OutlineModel, sample: &[Outline], tally: impl Fn(&[Seg]) -> FeatureSums + Sync) -> Option<Context> {
    let contours = sample.par_iter().flat_map_iter(|outline| &outline.contours);
    let both = |contour: &Contour| tally(contour).plus(tally(&Flip::X.chain(contour, Vec2::ZERO)));
    let total = contours.map(both).reduce(|| FeatureSums::EMPTY, FeatureSums::plus);
    (total.sides > 0).then(|| model.context(&total))
}

/// The samples must have their ink on the left. There is no context if the model can read none of their contours.
impl Context {
    pub(in crate::fit) fn of_polygons(sample: &[Outline], cell: f64, unit: f64) -> Option<Self> {
        context(&POLYGONS, sample, |contour| polygon::tally(contour, cell, unit))
    }

    pub(in crate::fit) fn of_tracing(sample: &[Outline], cell: f64, unit: f64) -> Option<Self> {
        context(&TRACINGS, sample, |contour| tracing::tally(contour, cell, unit))
    }
}
