//! Contour compression by choice of basis, after Kudo and Shinagawa.
//!
//! [`analyse`] describes each stretch of a closed polyline as a line, a circle, an arc, a conic or a
//! spline. The paper gives no thresholds; here every choice is held to one tolerance.
//!
//! ```
//! use glyphfit::kurbo::Vec2;
//! use glyphfit::pack::bases::{Piece, analyse};
//!
//! let ring: Vec<_> = (0..360).map(|i| (Vec2::from_angle(f64::from(i).to_radians()) * 80.0).to_point()).collect();
//! assert!(matches!(analyse(&ring, 0.5)[..], [Piece::Circle { radius, .. }] if (radius - 80.0).abs() < 0.01));
//! ```

mod conics;
mod keys;
mod splines;

pub(super) use conics::weight;
use kurbo::Point;
pub use splines::Spline;

use crate::outline::foot;

/// A stretch of a contour in one basis.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Piece {
    /// A line between two points.
    Line([Point; 2]),
    /// A whole contour that is a circle.
    Circle {
        /// Its centre.
        centre: Point,
        /// Its radius.
        radius: f64,
    },
    /// A circular arc by its start, a point between, and its end.
    Arc([Point; 3]),
    /// A run of conics. Each has its start, the meeting of its end tangents and its end, and a weight:
    /// under 1 for an ellipse, 1 for a parabola, over 1 for a hyperbola.
    Conics(Vec<([Point; 3], f64)>),
    /// A spline. It runs through all its points but the first and the last, which set its end tangents.
    Spline(Spline, Vec<Point>),
}

/// A closed polyline. Its indices run on round it.
struct Polyline {
    points: Vec<Point>,
    tolerance: f64,
}

impl Polyline {
    fn at(&self, index: usize) -> Point {
        self.points[index % self.points.len()]
    }

    /// Whether a curve, given by points along it, and the stretch `from..=to` keep within the tolerance.
    fn is_near(&self, from: usize, to: usize, curve: impl Fn(f64) -> Point) -> bool {
        let drawn: Vec<Point> = (0..=48).map(|i| curve(f64::from(i) / 48.0)).collect();
        let points: Vec<Point> = (from..=to).map(|index| self.at(index)).collect();
        let close = |p: &Point, line: &[Point]| {
            line.windows(2).any(|side| foot(*p, side[0], side[1]).distance(*p) <= self.tolerance)
        };
        drawn.iter().all(|p| close(p, &points)) && points.iter().all(|p| close(p, &drawn))
    }
}

/// Describes a closed polyline to within `tolerance`. The pieces follow each other round it, from one of
/// its points. Fewer than three distinct points give no pieces.
pub fn analyse(points: &[Point], tolerance: f64) -> Vec<Piece> {
    let mut points: Vec<Point> = points.iter().copied().filter(|p| p.is_finite()).collect();
    points.dedup();
    if points.first() == points.last() {
        points.pop();
    }
    if points.len() < 3 {
        return vec![];
    }
    // The sharpest point is the likeliest to end a piece.
    let mut line = Polyline { points, tolerance: tolerance.max(0.0) };
    let sharpest =
        (0..line.points.len()).max_by(|&a, &b| keys::curvature(&line, a).total_cmp(&keys::curvature(&line, b)));
    line.points.rotate_left(sharpest.unwrap_or(0));
    let keys = keys::key_points(&line);
    let mut parts = vec![];
    for group in keys::groups(&line, &keys) {
        conics::find(&line, group, &mut parts);
    }
    let parts = conics::merge(&line, parts);
    conics::whole_circle(&line, &parts).map_or_else(|| splines::complete(&line, &keys, parts), |circle| vec![circle])
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;

    fn sampled(count: u32, curve: impl Fn(f64) -> (f64, f64)) -> Vec<Point> {
        (0..count).map(|i| curve(f64::from(i) / f64::from(count)).into()).collect()
    }

    #[test]
    fn a_densely_drawn_square_is_four_lines() {
        let sides = [|t: f64| (t, 0.0), |t| (100.0, t), |t| (100.0 - t, 100.0), |t| (0.0, 100.0 - t)];
        let pieces = analyse(&sides.iter().flat_map(|side| sampled(25, |t| side(100.0 * t))).collect::<Vec<_>>(), 0.5);
        assert_eq!(
            pieces.iter().filter(|piece| matches!(piece, Piece::Line([a, b]) if a.distance(*b) == 100.0)).count(),
            4
        );
        assert_eq!(pieces.len(), 4);
    }

    #[test]
    fn a_half_disc_is_an_arc_and_a_line() {
        let points = sampled(91, |t| (100.0 * (t * 91.0 / 90.0 * PI).cos(), 100.0 * (t * 91.0 / 90.0 * PI).sin()));
        let pieces = analyse(&points, 0.2);
        assert!(matches!(pieces[..], [Piece::Arc(_), Piece::Line(_)] | [Piece::Line(_), Piece::Arc(_)]), "{pieces:?}");
    }

    #[test]
    fn an_ellipse_is_one_run_of_elliptic_conics() {
        let pieces = analyse(&sampled(400, |t| (300.0 * (t * TAU).cos(), 120.0 * (t * TAU).sin())), 0.2);
        assert!(
            matches!(&pieces[..], [Piece::Conics(run)] if run.len() <= 6 && run.iter().all(|conic| conic.1 < 1.0)),
            "{pieces:?}"
        );
    }

    #[test]
    fn a_parabola_has_the_weight_one() {
        let pieces = analyse(&sampled(101, |t| (202.0 * t - 100.0, (202.0 * t - 100.0).powi(2) / 200.0)), 0.1);
        let weights: Vec<f64> = pieces
            .iter()
            .flat_map(|p| if let Piece::Conics(run) = p { run.clone() } else { vec![] })
            .map(|priced| priced.1)
            .collect();
        assert!(!weights.is_empty() && weights.iter().all(|weight| (weight - 1.0).abs() < 0.02), "{pieces:?}");
    }

    #[test]
    fn a_wavy_ring_takes_splines_and_is_thinned_within_the_tolerance() {
        let points = sampled(600, |t| {
            (
                (200.0 + 12.0 * (9.0 * t * TAU).sin()) * (t * TAU).cos(),
                (200.0 + 12.0 * (9.0 * t * TAU).sin()) * (t * TAU).sin(),
            )
        });
        let (line, pieces) = (Polyline { points: points.clone(), tolerance: 1.0 }, analyse(&points, 1.0));
        let splines: Vec<_> = pieces
            .iter()
            .filter_map(|p| if let Piece::Spline(kind, through) = p { Some((kind, through)) } else { None })
            .collect();
        for (kind, span) in splines.iter().flat_map(|(kind, through)| through.windows(4).map(move |span| (kind, span)))
        {
            let middle = kind.eval([span[0], span[1], span[2], span[3]], 0.5);
            assert!((0..600).any(|i| foot(middle, line.at(i), line.at(i + 1)).distance(middle) <= 1.0));
        }
        assert!(!splines.is_empty(), "{pieces:?}");
    }
}
