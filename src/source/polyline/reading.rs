//! Asks an outline model about a polyline.

use kurbo::Vec2;
use rayon::prelude::*;

use super::inputs::SideChain;
use super::model::{FeatureSums, FontContext, OUTPUTS, OutlineModel};
use super::prediction::{CornerPrediction, SidePrediction};
use super::weights as w;
use crate::outline::flip::Flip;
use crate::outline::{Contour, Outline, Seg, unit};
use crate::source::dense::chance;

/// A direction turned to the left by so many radians.
fn turned(direction: Vec2, angle: f64) -> Vec2 {
    let (sine, cosine) = libm::sincos(angle);
    direction * cosine + direction.turn_90() * sine
}

/// `sharp_corner` is added to the log-odds of a corner where the polyline turns sharply.
pub(crate) fn read(
    model: &OutlineModel,
    line: &SideChain,
    context: &FontContext,
    sharp_corner: f64,
) -> Vec<SidePrediction> {
    let cell = line.cell;
    let prediction = |(index, outputs): (usize, [f64; OUTPUTS])| {
        let [
            corner,
            on,
            left,
            arrive,
            leave,
            offset,
            angle,
            straight,
            axis_aligned,
            first,
            second,
            third,
            spreads @ ..,
        ] = outputs;
        let [vertex_spread, side_spread, corner_spread] = [0, 1, 2].map(|k| libm::exp(spreads[k]));
        let along = line.along(index, &model.view);
        let before = line.moved(index, -1).map_or(along, |before| line.along(before, &model.view));
        let bisector = unit(before + along * (1.0 + 1e-6));
        let shorter =
            line.moved(index, -1).map_or(0.0, |before| line.sides[before].length()).min(line.sides[index].length());
        let sharpness = w::SHARP_TURN.at(1.0 - before.dot(along)) * w::TELLING_SIDE.at(shorter / cell);
        SidePrediction {
            corner: CornerPrediction {
                chance: chance(corner + sharp_corner * sharpness),
                step: (bisector * on + bisector.turn_90() * left) * cell,
                spread: corner_spread,
                arrive: turned(bisector, arrive),
                leave: turned(bisector, leave),
            },
            lift: bisector.turn_90() * (offset * cell),
            spread: vertex_spread,
            direction: turned(bisector, angle),
            normal: along.turn_90(),
            offsets: [first, second, third].map(|offset| offset * cell),
            side_spread,
            straight: chance(straight),
            axis_aligned: chance(axis_aligned),
            line: None,
        }
    };
    model.run(line, context).into_iter().enumerate().map(prediction).collect()
}

/// What a model makes of a font's `sample`, whose ink must lie on the left. `tally` sums the features of a contour.
/// There is no context if the model can read none of the contours.
pub(crate) fn font_context(
    model: &OutlineModel,
    sample: &[Outline],
    tally: impl Fn(&[Seg]) -> FeatureSums + Sync,
) -> Option<FontContext> {
    let contours = sample.par_iter().flat_map_iter(|outline| &outline.contours);
    // A glyph may be mirrored before it is read, so the mirror images count too.
    let both = |contour: &Contour| tally(contour).plus(tally(&Flip::X.chain(contour, Vec2::ZERO)));
    let total = contours.map(both).reduce(|| FeatureSums::EMPTY, FeatureSums::plus);
    (total.sides > 0).then(|| model.context(&total))
}
