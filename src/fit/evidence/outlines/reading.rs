//! Asks an outline model about a polyline.

use kurbo::Vec2;

use crate::fit::evidence::guess::{CornerGuess, SideGuess};
use crate::fit::models::chance;
use crate::fit::models::outlines::{Context, OUTPUTS, OutlineModel};
use crate::fit::models::polyline::SideChain;
use crate::fit::weights::outlines as w;
use crate::outline::unit;

/// A direction turned to the left by so many radians.
fn turned(direction: Vec2, angle: f64) -> Vec2 {
    let (sine, cosine) = libm::sincos(angle);
    direction * cosine + direction.turn_90() * sine
}

/// `sharp_corner` is added to the log-odds of a corner where the polyline turns sharply.
pub(super) fn read(model: &OutlineModel, line: &SideChain, context: &Context, sharp_corner: f64) -> Vec<SideGuess> {
    let cell = line.cell;
    let guess = |(index, outputs): (usize, [f64; OUTPUTS])| {
        let [corner, on, left, arrive, leave, offset, angle, straight, level, first, second, third, spreads @ ..] =
            outputs;
        let [vertex_spread, side_spread, corner_spread] = [0, 1, 2].map(|k| libm::exp(spreads[k]));
        let along = line.along(index, &model.view);
        let before = line.moved(index, -1).map_or(along, |before| line.along(before, &model.view));
        let bisector = unit(before + along * (1.0 + 1e-6));
        let shorter =
            line.moved(index, -1).map_or(0.0, |before| line.sides[before].length()).min(line.sides[index].length());
        let sharpness = w::SHARP_TURN.at(1.0 - before.dot(along)) * w::TELLING_SIDE.at(shorter / cell);
        SideGuess {
            corner: CornerGuess {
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
            level: chance(level),
            line: None,
        }
    };
    model.run(line, context).into_iter().enumerate().map(guess).collect()
}
