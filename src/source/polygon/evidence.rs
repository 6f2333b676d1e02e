//! The samples and knots of a polygon's sides.

use kurbo::Vec2;

use super::weights as w;
use crate::fit::FitParams;
use crate::fit::evidence::{Evidence, Join, Knot, Run, by_size};
use crate::outline::{nearest_axis, previous};
use crate::source::polyline::evidence::{EvidenceBuilder, SideSize, Vertex};
use crate::source::polyline::prediction::SidePrediction;
use crate::source::polyline::tuned::SearchCosts;

pub(super) fn gather(
    run: &Run,
    predictions: &[SidePrediction],
    params: &FitParams,
    prices: &'static SearchCosts,
) -> Evidence {
    EvidenceBuilder::new(run, predictions, params, prices, params.cell).build(add_vertex, add_side)
}

fn add_vertex(builder: &mut EvidenceBuilder, index: usize) {
    let corner = builder.corner_place(index, [-1, 0].map(|steps| builder.beside(index, steps).line));
    let vertex = Vertex { index, sample: builder.push_vertex(index, corner), node: Some(index) };
    builder.add_corner(&vertex, corner);

    let smooth = builder.smooth_knot(&vertex);
    let top = if may_be_top(builder.run, index, smooth.leave) { builder.top(index, &smooth) } else { None };
    if builder.add_axis_aligned_knots(&smooth, [builder.line_end(index, &smooth), top]) {
        builder.add_slanted_knot(smooth, builder.straightness_changes(index, 0));
    }
}

/// Whether a bowl may have its top by a vertex, where the design runs in this direction.
fn may_be_top(run: &Run, index: usize, direction: Vec2) -> bool {
    let axis = nearest_axis(direction);
    let [before, after] = [previous(index, run.source.len()), index].map(|side| run.source[side].chord());
    let turns_back = axis.cross(before) * axis.cross(after) <= 0.0;
    (turns_back || axis.cross(direction).abs() < w::NEARLY_AXIS_ALIGNED)
        && axis.dot(before) > 0.0
        && axis.dot(after) > 0.0
}

/// Adds the samples inside a side, and sets the penalties for all of it.
fn add_side(builder: &mut EvidenceBuilder, index: usize) {
    let (side, prediction, retry_level) =
        (builder.run.source[index], builder.predictions[index], builder.run.retry_levels[index]);
    let FitParams { unit, cell, tolerance, .. } = *builder.params;
    let (first, cells) = (builder.found.samples.len() - 1, side.length() / cell);
    let fine_cells = side.length() / cell.min(tolerance);
    let parts = by_size(&w::SIDE_PARTS, fine_cells) << retry_level.min(1);
    let weight = builder.weight(builder.prices.side_weight, prediction.side_spread) * w::INDEPENDENT_SIDE.at(cells);
    for part in 1..parts {
        let t = f64::from(part) / f64::from(parts);
        let sample = builder.push(side.eval(t), prediction.lift_at(t), weight / f64::from(parts - 1), retry_level);
        if 2 * part == parts {
            add_apex(builder, index, sample);
        } else {
            builder.found.samples[sample].minor = fine_cells < w::MINOR_SIDE;
        }
    }
    // A side is one observation, however long it is.
    let units = side.length() / unit;
    let looks_axis_aligned = if side.is_axis_aligned() { w::LONG_AXIS_ALIGNED.at(units) } else { 0.0 };
    builder.set_penalties(
        index,
        first,
        SideSize { size: w::SIZE.at(cells), edge: w::EDGE.at(units), looks_axis_aligned },
    );
}

/// Adds an axis-aligned knot if the top of a bowl lies over the middle part of a side.
fn add_apex(builder: &mut EvidenceBuilder, index: usize, sample: usize) {
    let (side, prediction) = (builder.run.source[index], &builder.predictions[index]);
    let (axis, [first, middle, last]) = (nearest_axis(side.chord()), prediction.offsets);
    // The design is taken as the parabola through the side's three places.
    let bow = 16.0 * (2.0 * middle - first - last) * axis.cross(prediction.normal);
    let rise = axis.cross(side.chord() + prediction.normal * (2.0 * (last - first)));
    let t = if side.is_axis_aligned() && bow.abs() <= 4.0 * rise.abs() { 0.5 } else { 0.5 + rise / bow };
    if w::APEX.contains(&t) && prediction.axis_aligned < w::SURELY_STRAIGHT {
        let at = side.eval(t) + builder.allowed(prediction.lift_at(t), builder.run.retry_levels[index]);
        let rank = w::TOP_RANK * (1.0 - 2.0 * prediction.straight);
        builder.found.knots.push(Knot { rank, ..Knot::new(sample, at, Join::AxisAligned, axis, 0.0) });
    }
}
