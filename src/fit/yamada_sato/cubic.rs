//! The paper's cubic through two, three, or more points with slopes.

use kurbo::{Point, Vec2};

use super::YamadaSato;
use crate::outline::{Seg, unit};

/// A point X of the model with its slope, and its place on the source.
#[derive(Clone, Copy)]
pub(super) struct ModelPoint {
    pub at: Point,
    pub slope: Vec2,
    pub place: f64,
}

fn with_handles(from: ModelPoint, to: ModelPoint, first: f64, second: f64) -> Seg {
    Seg::cubic([from.at, from.at + from.slope * first, to.at - to.slope * second, to.at])
}

pub(super) fn two_points(from: ModelPoint, to: ModelPoint) -> Seg {
    let third = from.at.distance(to.at) / 3.0;
    with_handles(from, to, third, third)
}

fn inner_weights(t: f64) -> (f64, f64) {
    (3.0 * t * (1.0 - t) * (1.0 - t), 3.0 * t * t * (1.0 - t))
}

/// The cubic that meets `x` at the parameter `t`, if both its handles point forwards.
fn meeting(from: ModelPoint, x: Point, to: ModelPoint, t: f64) -> Option<Seg> {
    let (b1, b2) = inner_weights(t);
    let (rest, det) = (x - from.at.lerp(to.at, b2 + t * t * t), from.slope.cross(to.slope));
    let (first, second) = (rest.cross(to.slope) / (b1 * det), rest.cross(from.slope) / (b2 * det));
    (det.abs() > 1e-9 && first > 0.0 && second > 0.0).then(|| with_handles(from, to, first, second))
}

/// Of the parameters at which the slope is acceptable, the one with the least slope error.
fn three_points(from: ModelPoint, middle: ModelPoint, to: ModelPoint, slope_error: f64) -> Option<(f64, Seg)> {
    let fits = (1..100).map(|i| f64::from(i) / 100.0).filter_map(|t| Some((t, meeting(from, middle.at, to, t)?)));
    let cosines = fits.map(|(t, seg)| (unit(seg.velocity(t)).dot(middle.slope), t, seg));
    let (cosine, t, seg) = cosines.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (cosine >= libm::cos(slope_error)).then_some((t, seg))
}

/// The cubic for three or more nodes: that of the inner point which suits the others best.
pub(super) fn through(nodes: &[ModelPoint], cell: f64, constants: &YamadaSato) -> Option<Seg> {
    let [from, inner @ .., to] = nodes else { return None };
    let fits: Vec<(f64, Seg)> =
        inner.iter().map(|&x| three_points(*from, x, *to, constants.slope_error)).collect::<Option<_>>()?;
    let worst = |chosen: &Seg| {
        let bound = |&(t, other): &(f64, Seg)| {
            let (b1, b2) = inner_weights(t);
            b1 * other.p[1].distance(chosen.p[1]) + b2 * other.p[2].distance(chosen.p[2])
        };
        fits.iter().map(bound).fold(0.0, f64::max)
    };
    let (error, seg) = fits.iter().map(|(_, seg)| (worst(seg), *seg)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    (error < constants.distance_error * cell).then_some(seg)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quarter_circle_has_the_published_handles() {
        let [a, x, b] = [0.0f64, 45.0, 90.0].map(|degrees| {
            let v = Vec2::from_angle(degrees.to_radians());
            ModelPoint { at: v.to_point(), slope: v.turn_90(), place: 0.0 }
        });
        let (t, seg) = three_points(a, x, b, 0.2).unwrap();
        assert_eq!(t, 0.5);
        assert!((seg.p[1].y - 0.552285).abs() < 1e-6 && (seg.p[2].x - 0.552285).abs() < 1e-6);
        let lopsided = meeting(a, x.at, b, 0.36).unwrap();
        assert!((lopsided.p[1].y - 0.93049).abs() < 1e-5 && (lopsided.p[2].x - 0.010428).abs() < 1e-6);
    }
}
