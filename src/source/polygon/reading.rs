//! Reads a polygon, one run at a time. A run's fit so depends on nothing round it, and serves wherever it repeats.

use std::sync::LazyLock;

use super::weights as w;
use crate::fit::evidence::JointShape;
use crate::fit::evidence::run::Run;
use crate::fit::params::FitParams;
use crate::outline::{Outline, Seg, neighbours, previous, unit};
use crate::source::polyline::inputs::{ReceptiveField, SideChain};
use crate::source::polyline::model::{FeatureSums, FontContext, OutlineModel};
use crate::source::polyline::prediction::{AxisAlignedLine, SidePrediction};
use crate::source::polyline::reading;
use crate::source::polyline::reading::font_context;
use crate::source::polyline::tuned::SearchCosts;

static MODEL: LazyLock<OutlineModel> = LazyLock::new(|| {
    let view = ReceptiveField { smoothing: 0, reaches: [1, 2, 3, 4, 5], dilations: &[1, 1, 2, 1] };
    OutlineModel::read(include_bytes!("model.bin"), view)
});

/// Whether two sides of a polygon meet in a corner so plain that the model need not be asked. The model was trained on
/// the runs between these, so `sure_corners` in `training/outlines/flatteners.py` must agree.
pub(super) fn is_plain_corner(a: &Seg, b: &Seg, cell: f64) -> bool {
    let JointShape { cosine, sharpness, shorter } = JointShape::new(a, b, cell);
    (cosine < w::SHARP_COSINE && shorter > w::PLAIN_SIDE * cell) || sharpness >= w::SURE_SHARPNESS
}

pub(super) fn context(sample: &[Outline], cell: f64, unit: f64) -> Option<FontContext> {
    font_context(&MODEL, sample, |contour| tally(contour, cell, unit))
}

/// The features of a contour's runs, if it is a polygon.
fn tally(contour: &[Seg], cell: f64, unit: f64) -> FeatureSums {
    let count = contour.len();
    if !contour.iter().all(Seg::is_line) {
        return FeatureSums::EMPTY;
    }
    let cuts: Vec<usize> =
        (0..count).filter(|&i| is_plain_corner(&contour[previous(i, count)], &contour[i], cell)).collect();
    if cuts.is_empty() {
        return MODEL.tally(&SideChain { sides: contour, is_closed: true, cell, unit });
    }
    let twice = contour.repeat(2);
    let run = |(&from, &to): (&usize, &usize)| {
        let sides = &twice[from..if to > from { to } else { to + count }];
        MODEL.tally(&SideChain { sides, is_closed: false, cell, unit })
    };
    neighbours(&cuts).map(run).fold(FeatureSums::EMPTY, FeatureSums::plus)
}

pub(crate) fn read(run: &Run, context: &FontContext, params: &FitParams, prices: &SearchCosts) -> Vec<SidePrediction> {
    let line = SideChain { sides: &run.source, is_closed: run.is_closed(), cell: params.cell, unit: params.unit };
    let mut predictions = reading::read(&MODEL, &line, context, prices.sharp_corner);
    for (prediction, side) in predictions.iter_mut().zip(&run.source) {
        // Snapping keeps an axis-aligned line axis-aligned, and says nothing of where in its cell it lay.
        let line =
            side.constant_axis().map(|axis| AxisAlignedLine { along: unit(side.chord()), at: axis.of(side.start()) });
        prediction.line = if prediction.axis_aligned > w::POSSIBLY_AXIS_ALIGNED_SIDE
            || w::LONG_AXIS_ALIGNED.at(side.length() / params.unit) > 0.0
        {
            line
        } else {
            None
        };
        prediction.axis_aligned *= f64::from(line.is_some());
    }
    predictions
}
