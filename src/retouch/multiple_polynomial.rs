//! Murayama's multiple polynomials: a cubic whose bulge is itself a polynomial. Four points with plain
//! coordinates draw a conic to high accuracy, with no division.
//!
//! ```
//! let p = glyphfit::retouch::multiple_polynomial::on_circle(1.0);
//! assert!((p.to_vec2().length() - 1.0).abs() < 3e-6);
//! assert!((p.to_vec2().atan2() - 1.0).abs() < 2e-3);
//! ```

use std::f64::consts::PI;

use kurbo::Point;

use super::solve;

/// The paper's coefficients for a half circle, by multiplicity. They keep the curve outside the circle,
/// by at most 2e-2, 5e-4, 9e-6 and 2e-6 of its radius.
pub const CIRCLE: [&[f64]; 4] = [&[4.0], &[3.5, 2.0], &[3.466, 2.275, -0.556], &[3.4646, 2.3, -0.7, 0.2656]];

/// The four points of the half circle from (−1, 0) to (1, 0).
pub const HALF_CIRCLE: [Point; 4] =
    [Point::new(-1.0, 0.0), Point::new(-1.0, 1.0), Point::new(1.0, 1.0), Point::new(1.0, 0.0)];

/// The curve at `t`. The bulges `c` and `d` are polynomials in `t(1 − t)`, from the constant term up.
/// Bulges of `[3.0]` give the ordinary cubic, and of `[0.0]` the chord.
pub fn eval([p0, p1, p2, p3]: [Point; 4], c: &[f64], d: &[f64], t: f64) -> Point {
    let w = t * (1.0 - t);
    let [c, d] = [c, d].map(|bulge| bulge.iter().rev().fold(0.0, |sum, a| sum * w + a));
    p0.lerp(p3, t * t * (3.0 - 2.0 * t)) + (p1 - p0) * (c * w * (1.0 - t)) + (p2 - p3) * (d * w * t)
}

/// The bulge of multiplicity `parameters.len() − 1` that puts the curve on a conic at those parameters.
///
/// `points` must be symmetric about `t = ½`, and the parameters distinct, within (0, ½]. `conic` is the
/// conic's equation: a quadratic that is zero on it. The result is `None` if the curve cannot meet it.
pub fn collocate(points: [Point; 4], conic: impl Fn(Point) -> f64, parameters: &[f64]) -> Option<Vec<f64>> {
    let row = |&t: &f64| {
        // At one parameter the point is linear in the bulge, so the equation is a quadratic in it.
        let [low, zero, high] = [-1.0, 0.0, 1.0].map(|c| conic(eval(points, &[c], &[c], t)));
        let (a, b) = ((low + high) / 2.0 - zero, (high - low) / 2.0);
        let root = -(b + (b * b - 4.0 * a * zero).sqrt().copysign(b)) / 2.0;
        let bulge = [root / a, zero / root].into_iter().filter(|c| *c > 0.0 && c.is_finite()).min_by(f64::total_cmp)?;
        Some((0..parameters.len()).map(|power| (t * (1.0 - t)).powi(power as i32)).chain([bulge]).collect())
    };
    solve(parameters.iter().map(row).collect::<Option<_>>()?)
}

/// The parameter at which the half circle has turned through the share `t` of its angle.
pub fn equal_angle(t: f64) -> f64 {
    odd_mix(&[1.047, -0.047], t)
}

/// The inverse of [`equal_angle`], to within 3.2e-4.
pub fn angle_share(u: f64) -> f64 {
    odd_mix(&[0.953, 0.047], u)
}

/// A mix of the odd powers `4ᵏ(t − ½)²ᵏ⁺¹ + ½`. With weights that sum to 1 it keeps 0, ½ and 1 in place.
pub fn odd_mix(weights: &[f64], t: f64) -> f64 {
    weights.iter().zip(0..).map(|(weight, k)| weight * ((2.0 * t - 1.0).powi(2 * k + 1) + 1.0) / 2.0).sum()
}

/// The point of the unit circle at an angle in radians, from two half circles of multiplicity 3.
pub fn on_circle(angle: f64) -> Point {
    let halves = (angle / PI).rem_euclid(2.0);
    let p = eval(HALF_CIRCLE, CIRCLE[3], CIRCLE[3], equal_angle(1.0 - halves.fract()));
    if halves.floor() == 1.0 { Point::new(-p.x, -p.y) } else { p }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn radius(bulge: &[f64], t: f64) -> f64 {
        eval(HALF_CIRCLE, bulge, bulge, t).to_vec2().length()
    }

    fn steps() -> impl Iterator<Item = f64> {
        (0..=2000).map(|i| f64::from(i) / 2000.0)
    }

    #[test]
    fn the_circles_have_the_published_radii() {
        let radii = [
            [1.005243, 1.016297, 1.017426],
            [1.000252, 1.000485, 1.000275],
            [1.000006, 1.000001, 1.000004],
            [1.000002, 1.000001, 1.000001],
        ];
        for ((bulge, radii), most) in CIRCLE.into_iter().zip(radii).zip([2e-2, 5e-4, 9e-6, 2.5e-6]) {
            assert!(
                [2.0, 5.0, 8.0]
                    .into_iter()
                    .zip(radii)
                    .all(|(t, wanted)| (radius(bulge, t / 32.0) - wanted).abs() < 1e-6)
            );
            assert!(steps().all(|t| (-1e-9..most).contains(&(radius(bulge, t) - 1.0))), "{bulge:?}");
        }
    }

    #[test]
    fn constant_bulges_touch_the_control_polygon() {
        let s = 6.0 * 3f64.sqrt();
        assert_eq!(eval(HALF_CIRCLE, &[4.0], &[4.0], 0.5).y, 1.0);
        assert!((steps().map(|t| eval(HALF_CIRCLE, &[s], &[-s], t).y).fold(0.0, f64::max) - 1.0).abs() < 1e-5);
    }

    #[test]
    fn collocation_gives_circles_parabolas_and_hyperbolas() {
        let circle = collocate(HALF_CIRCLE, |p| p.to_vec2().hypot2() - 1.0, &[0.5, 0.25]).unwrap();
        assert!((circle[0] - 3.492).abs() < 1e-3 && (circle[1] - 2.032).abs() < 1e-3, "{circle:?}");
        let corner = |apex: Point, end: Point| [Point::new(-end.x, end.y), apex, apex, end];
        let parabola = collocate(corner((0.0, -1.0).into(), (1.0, 1.0).into()), |p| p.y - p.x * p.x, &[0.5]).unwrap();
        assert!((parabola[0] - 2.0).abs() < 1e-9);
        let (points, hyperbola) =
            (corner((0.0, 0.5).into(), (3f64.sqrt(), 2.0).into()), |p: Point| p.y * p.y - p.x * p.x - 1.0);
        let bulge = collocate(points, hyperbola, &[0.5, 0.3, 0.12]).unwrap();
        assert!(steps().all(|t| hyperbola(eval(points, &bulge, &bulge, t)).abs() < 1e-4));
    }

    #[test]
    fn the_equal_angle_parameter_has_the_published_errors() {
        let error = |u: fn(f64) -> f64| {
            let angle =
                |t: f64| 180.0 - eval(HALF_CIRCLE, CIRCLE[1], CIRCLE[1], u(t)).to_vec2().atan2().to_degrees().abs();
            steps().map(|t| (angle(t) - 180.0 * t).abs()).fold(0.0, f64::max)
        };
        assert!((error(|t| t) - 1.658).abs() < 2e-3 && (error(equal_angle) - 0.063).abs() < 2e-3);
        assert!(steps().all(|t| (angle_share(equal_angle(t)) - t).abs() < 3.25e-4));
    }
}
