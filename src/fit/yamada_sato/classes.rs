//! The equal-area model, and the four classes of vertex.

use std::f64::consts::PI;

use kurbo::{Point, Vec2};

use super::YamadaSato;
use crate::outline::{previous, turn, unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// CO.
    Corner,
    /// TL: a curve runs into a line.
    IntoLine,
    /// TR: a line runs into a curve.
    OutOfLine,
    /// CU.
    Curve,
}

/// The point X and the slope θ of the curve under the vertex `p`.
pub(super) fn model(before: Point, p: Point, after: Point) -> (Point, Vec2) {
    let (a, b) = (p.lerp(before, 1.0 / 6.0), p.lerp(after, 1.0 / 6.0));
    (a.midpoint(b), unit(b - a))
}

/// δ: the distance from the vertex to the model's tangent.
fn flattening_error(before: Point, p: Point, after: Point) -> f64 {
    let (x, slope) = model(before, p, after);
    slope.cross(p - x).abs()
}

pub(super) fn classify(points: &[Point], cell: f64, constants: &YamadaSato) -> Vec<Class> {
    let count = points.len();
    let class = |i: usize| {
        let (before, p, after) = (points[previous(i, count)], points[i], points[(i + 1) % count]);
        let (arriving, leaving) = (p.distance(before) / cell, p.distance(after) / cell);
        let turn = turn(p - before, after - p).abs();
        let straight = |length: f64, other: f64| {
            length > constants.straight_length
                && length > constants.straight_ratio * other
                && turn > constants.tangent_turn
        };
        if PI - turn < constants.corner_angle || flattening_error(before, p, after) / cell > constants.flattening_error
        {
            Class::Corner
        } else if straight(leaving, arriving) {
            Class::IntoLine
        } else if straight(arriving, leaving) {
            Class::OutOfLine
        } else {
            Class::Curve
        }
    };
    (0..count).map(class).collect()
}

/// Whether the vector between two classes is a line. This agrees with the paper's table. In the pairs
/// that it rules out, the vector is the long one that made a TL or TR, and so it is a line too.
pub(super) fn is_line(from: Class, to: Class) -> bool {
    from == Class::IntoLine || to == Class::OutOfLine || (from, to) == (Class::Corner, Class::Corner)
}

#[cfg(test)]
mod tests {
    use super::Class::*;
    use super::*;

    #[test]
    fn the_twelve_gon_has_the_published_values() {
        let [a, p, b] = [-1.0, 0.0, 1.0].map(|k| (Vec2::from_angle(k * PI / 6.0) * 51.166335).to_point());
        assert!((model(a, p, b).0.to_vec2().length() - 50.023837).abs() < 1e-6);
        assert!((flattening_error(a, p, b) - 1.142498).abs() < 1e-6);
    }

    #[test]
    fn a_rounded_corner_has_all_four_classes() {
        let points = [(0.0, 0.0), (40.0, 0.0), (44.0, 1.0), (47.0, 4.0), (48.0, 8.0), (48.0, 48.0)].map(Point::from);
        assert_eq!(classify(&points, 1.0, &YamadaSato::default()), [Corner, OutOfLine, Curve, Curve, IntoLine, Corner]);
    }

    #[test]
    fn vectors_follow_the_published_table() {
        let row = |from| [Corner, IntoLine, OutOfLine, Curve].map(|to| is_line(from, to));
        assert_eq!(row(Corner), [true, false, true, false]);
        assert_eq!(row(IntoLine), [true; 4]);
        assert_eq!([row(OutOfLine), row(Curve)], [[false, false, true, false]; 2]);
    }
}
