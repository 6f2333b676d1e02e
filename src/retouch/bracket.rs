//! Makes the wedge between a stem and its serif a bracket.

use kurbo::Vec2;

use super::stretch::{Stretch, aim, tangent_reaches};
use crate::fit::evidence::End;
use crate::outline::{Contour, Seg, nearest_axis, unit};
use crate::source::Fitter;

/// How far the handles reach towards the corner that the bracket fills. A circle has 0.55, and brackets are drawn a
/// little tighter, so that they leave the stem and the serif gently.
const FULLNESS: f64 = 0.6;

/// Font units by which the curve may pass its ends, as beside a diagonal, before it gets a point at its extremum.
const MOST_BULGE: f64 = 1.0;

/// The contour with one curve in the place of the stretch.
pub(super) fn draw(stretch: &Stretch, fitter: &Fitter) -> Result<Contour, &'static str> {
    let rest = stretch.rest_on_whole_points();
    let (before, after) = (rest[rest.len() - 1], rest[0]);
    let (start, end) = (before.end(), after.start());
    let (chord, [arriving, leaving]) = (end - start, [before.direction(1.0), after.direction(0.0)]);
    // The curve runs on from each neighbour that turns into the hollow. At the tip of a serif it ends square instead.
    let square = |stem: Vec2| {
        let across = nearest_axis(stem).turn_90();
        across * across.dot(chord).signum()
    };
    let directions = match [arriving.cross(chord) < 0.0, chord.cross(leaving) < 0.0] {
        [true, false] => [arriving, square(arriving)],
        [false, true] => [square(leaving), leaving],
        _ => [arriving, leaving],
    };
    let reaches = tangent_reaches(chord, directions);
    if !reaches.iter().all(|reach| (1.0..4.0 * chord.length()).contains(reach)) {
        return Err(
            "there is no corner here to fill; choose the wedge between a stem and its serif, or a place on each side of a corner",
        );
    }
    let [first, second] = [0, 1].map(|side| unit(directions[side]) * (FULLNESS * reaches[side]).max(1.0));
    let mut curve = Seg::cubic([start, start + first, end - second, end]);
    (0..2).for_each(|side| aim(&mut curve, side, directions[side]));
    let ends = directions.map(|direction| End::Along(unit(direction)));
    let curves = if curve.bulge() > MOST_BULGE { fitter.fit_chain(&[curve], ends) } else { vec![curve] };
    Ok([curves, rest].concat())
}
