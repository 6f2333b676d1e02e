//! The samples and knots of a tracing's steps. It has far more steps than the search needs knots.

use super::weights as w;
use crate::fit::FitParams;
use crate::fit::evidence::{Evidence, Run};
use crate::outline::nearest_axis;
use crate::source::polyline::evidence::{EvidenceBuilder, SideSize, Vertex};
use crate::source::polyline::prediction::{AxisAlignedLine, SidePrediction};
use crate::source::polyline::tuned::SearchCosts;

/// `cell` is the length of a step.
pub(super) fn gather(
    run: &Run,
    predictions: &[SidePrediction],
    params: &FitParams,
    prices: &'static SearchCosts,
    cell: f64,
) -> Evidence {
    let mut evidence = EvidenceBuilder::new(run, predictions, params, prices, cell).build(add_vertex, add_step);
    // A tracing wobbles even along a line.
    evidence.samples.iter_mut().for_each(|sample| sample.is_off_line = true);
    evidence
}

fn add_vertex(builder: &mut EvidenceBuilder, index: usize) {
    let is_first_try = builder.retry_level_at(index) == 0;
    let is_plain = is_first_try && builder.predictions[index].corner.chance <= w::POSSIBLE_CORNER;
    let is_spare = |spacing: usize| is_plain && !index.is_multiple_of(spacing);
    let is_inside_line = is_first_try && builder.are_around(index, 1, |step| step.straight > w::SURELY_STRAIGHT);

    let corner = builder.corner_place(index, lines_at_corner(builder, index));
    let vertex = Vertex { index, sample: builder.push_vertex(index, corner), node: None };
    if is_spare(2) {
        let sample = &mut builder.found.samples[vertex.sample];
        sample.weight *= w::MINOR_WEIGHT;
        sample.minor = true;
    }
    if !is_spare(if is_inside_line { w::SPARE_CORNERS_ON_LINES } else { w::SPARE_CORNERS }) {
        builder.add_corner(&vertex, corner);
    }

    let smooth = builder.smooth_knot(&vertex);
    let line_end = if may_end_line(builder, index) { builder.line_end(index, &smooth) } else { None };
    let top = if is_flattest(builder, index) { builder.top(index, &smooth) } else { None };
    if builder.add_axis_aligned_knots(&smooth, [line_end, top]) && !is_inside_line && !is_spare(2) {
        builder
            .add_slanted_knot(smooth, builder.straightness_changes(index, 0) || builder.straightness_changes(index, 2));
    }
}

/// The axis-aligned lines that would arrive at a corner and leave it. The steps right beside a corner belong to
/// neither.
fn lines_at_corner(builder: &EvidenceBuilder, index: usize) -> [Option<AxisAlignedLine>; 2] {
    let corner = &builder.predictions[index].corner;
    [([-1, -2], corner.arrive), ([0, 1], corner.leave)].map(|(near, direction)| {
        let mut lines = near.into_iter().filter_map(|steps| builder.beside(index, steps).line);
        lines.find(|line| line.along.dot(direction) > w::LINE_AT_CORNER)
    })
}

/// An axis-aligned line may end where it starts or stops, and at every other step where it is in doubt.
fn may_end_line(builder: &EvidenceBuilder, index: usize) -> bool {
    let carries_on = builder.beside(index, -1).line == builder.predictions[index].line;
    let is_sure = builder.are_around(index, 2, |step| step.axis_aligned > w::SURELY_STRAIGHT);
    !carries_on || (!is_sure && index.is_multiple_of(2))
}

/// Whether the design passes an axis direction beside a vertex, and is nearer to that there than at the next one.
fn is_flattest(builder: &EvidenceBuilder, index: usize) -> bool {
    let axis = nearest_axis(builder.predictions[index].direction);
    let [before, tilt, after] = [-1, 0, 1].map(|steps| axis.cross(builder.beside(index, steps).direction));
    (tilt * before <= 0.0 && tilt.abs() <= before.abs()) || (tilt * after <= 0.0 && tilt.abs() < after.abs())
}

/// A step has no samples inside it, and its penalties grow with its length.
fn add_step(builder: &mut EvidenceBuilder, index: usize) {
    let cells = builder.run.source[index].length() / builder.cell;
    builder.set_penalties(
        index,
        builder.found.samples.len() - 1,
        SideSize { size: cells, edge: cells, looks_axis_aligned: 0.0 },
    );
}
