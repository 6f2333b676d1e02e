//! Log-aesthetic curves as polynomial Béziers, after Fukuda and others.
//!
//! Such a curve has monotone curvature and a straight logarithmic curvature graph. The graph's slope α
//! names the family: −1 is the clothoid, 0 Nielsen's spiral, 1 the logarithmic spiral, 2 the involute.
//!
//! ```
//! use glyphfit::retouch::log_aesthetic::{curvature_graph, through};
//!
//! let pieces = through(1.0, [(0.0, 0.0), (100.0, 0.0), (220.0, 120.0)].map(Into::into), 12)?;
//! assert!((curvature_graph(&pieces[0]).unwrap().slope - 1.0).abs() < 0.01);
//! # Ok::<(), glyphfit::Error>(())
//! ```

use kurbo::{Point, Vec2};

use super::{Bezier, binomial};
pub use crate::checks::curvature::CurvatureGraph;
use crate::checks::curvature::{Jet, graph};
use crate::error::{Error, Result, within};
use crate::outline::turn;

/// The product of two complex numbers.
fn times(a: Vec2, b: Vec2) -> Vec2 {
    Vec2::new(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x)
}

#[derive(Clone, Copy)]
struct Spiral {
    alpha: f64,
    lambda: f64,
}

impl Spiral {
    /// The base of the power that gives the radius. The spiral ends where it is zero.
    fn base(self, angle: f64) -> f64 {
        (self.alpha - 1.0) * self.lambda * angle + 1.0
    }

    /// The curve between two tangent angles, from the origin, by expanding its integrand about `centre`.
    fn piece(self, from: f64, to: f64, centre: f64, degree: usize) -> Bezier {
        let (Self { alpha, lambda }, base) = (self, self.base(centre));
        let radius = libm::exp(if alpha == 1.0 { lambda * centre } else { libm::log1p(base - 1.0) / (alpha - 1.0) });
        // The series of ρ and of e^{iφ}, and their product, in powers of φ − centre.
        let radii: Vec<f64> = (0..degree)
            .scan(radius, |term, k| {
                Some(std::mem::replace(
                    term,
                    *term * lambda * (1.0 - k as f64 * (alpha - 1.0)) / (base * (k + 1) as f64),
                ))
            })
            .collect();
        let turns: Vec<Vec2> = (0..degree)
            .scan(Vec2::new(libm::cos(centre), libm::sin(centre)), |term, k| {
                Some(std::mem::replace(term, term.turn_90() / (k + 1) as f64))
            })
            .collect();
        let series: Vec<Vec2> = (0..degree).map(|k| (0..=k).map(|i| turns[i] * radii[k - i]).sum()).collect();
        // The integral from `from`, in powers of the Bézier parameter.
        let power = |j: usize| {
            let shifted: Vec2 = (j - 1..degree)
                .map(|k| series[k] * (binomial(k, j - 1) * (from - centre).powi((k + 1 - j) as i32)))
                .sum();
            shifted * ((to - from).powi(j as i32) / j as f64)
        };
        let powers: Vec<Vec2> = (1..=degree).map(power).collect();
        let control =
            |i: usize| (1..=i).map(|j| powers[j - 1] * (binomial(i, j) / binomial(degree, j))).sum::<Vec2>().to_point();
        Bezier((0..=degree).map(control).collect())
    }

    /// The curve up to `angle`, in pieces that are short against their distance from the spiral's end.
    fn pieces(self, angle: f64, degree: usize) -> Vec<Bezier> {
        let (mut pieces, mut from, mut start) = (vec![], 0.0, Vec2::ZERO);
        while from < angle {
            let reach = 0.4 * self.base(from) / (self.lambda * (self.alpha - 1.0).abs().max(0.25));
            let to = (from + reach.clamp(1e-9, 0.8)).min(angle);
            let piece = Bezier(self.piece(from, to, from.midpoint(to), degree).0.iter().map(|&p| p + start).collect());
            (from, start) = (to, piece.0[degree].to_vec2());
            pieces.push(piece);
        }
        pieces
    }
}

fn check(alpha: f64, degree: usize) -> Result<()> {
    within("slope alpha", Some(alpha), -10.0, 10.0)?;
    within("degree", Some(degree as f64), 3.0, 30.0)
}

/// The paper's curve in standard form, as one Bézier: from the origin along the x axis with radius 1, up
/// to the tangent angle `theta`. It is accurate to about 1 radian from the angle at which it is expanded:
/// 0 for α < 1, and 1 otherwise.
///
/// # Errors
/// Unless α is within ±10, Λ and θ are positive, θ lies before the inflection, and the degree is 3 to 30.
pub fn standard(alpha: f64, lambda: f64, theta: f64, degree: usize) -> Result<Bezier> {
    check(alpha, degree)?;
    let spiral = Spiral { alpha, lambda };
    if !(lambda > 0.0 && theta > 0.0 && spiral.base(theta) > 0.0) {
        return Err(Error::Options("Λ and θ must be positive, and for α < 1 θ must stay below 1/((1 − α)Λ)".into()));
    }
    Ok(spiral.piece(0.0, theta, if alpha < 1.0 { 0.0 } else { 1.0 }, degree))
}

/// The curve from the first point to the last whose end tangents meet at the middle one. It comes in as
/// many pieces as accuracy needs.
///
/// # Errors
/// If the points lie on a line, or no curve of this α fits their triangle. The message says why.
pub fn through(alpha: f64, [start, corner, end]: [Point; 3], degree: usize) -> Result<Vec<Bezier>> {
    check(alpha, degree)?;
    // Curvature only falls along the spiral, so it starts at the end with the shorter tangent.
    if corner.distance(end) < corner.distance(start) {
        let backwards = through(alpha, [end, corner, start], degree)?;
        return Ok(backwards.into_iter().rev().map(|piece| Bezier(piece.0.into_iter().rev().collect())).collect());
    }
    let (angle, lead) = (turn(corner - start, end - corner), turn(corner - start, end - start).abs());
    if !(1e-4..std::f64::consts::PI - 1e-3).contains(&angle.abs()) {
        return Err(Error::Options("the end directions must turn by more than nothing and less than 180°".into()));
    }
    let trial = |lambda: f64, degree| Spiral { alpha, lambda }.pieces(angle.abs(), degree);
    let chord = |pieces: &[Bezier]| pieces[pieces.len() - 1].eval(1.0).to_vec2();
    let reached = |lambda: f64| turn(Vec2::new(1.0, 0.0), chord(&trial(lambda, 12)));
    let (mut low, mut high) = (
        0.0,
        if alpha < 1.0 {
            (0.99999 / ((1.0 - alpha) * angle.abs())).min(100.0 / angle.abs())
        } else {
            100.0 / angle.abs()
        },
    );
    if reached(high) < lead {
        let ratio = |lead: f64| libm::sin(lead) / libm::sin(angle.abs() - lead);
        return Err(Error::Options(format!(
            "no curve with alpha {alpha} has these end directions: one tangent is {:.2} times as long as the other, and this alpha reaches {:.2}; try an alpha between 0 and 1",
            ratio(lead),
            ratio(reached(high)),
        )));
    }
    for _ in 0..50 {
        let middle = f64::midpoint(low, high);
        *if reached(middle) < lead { &mut low } else { &mut high } = middle;
    }
    let pieces = trial(high, degree);
    let mirrored = |v: Vec2| Vec2::new(v.x, v.y * angle.signum());
    let mirrored_chord = mirrored(chord(&pieces));
    let similarity = times(end - start, Vec2::new(mirrored_chord.x, -mirrored_chord.y)) / mirrored_chord.hypot2();
    Ok(pieces
        .into_iter()
        .map(|piece| Bezier(piece.0.iter().map(|p| start + times(similarity, mirrored(p.to_vec2()))).collect()))
        .collect())
}

/// The line through a curve's logarithmic curvature graph, from 2,001 samples. `None` if its curvature
/// does not change.
pub fn curvature_graph(curve: &Bezier) -> Option<CurvatureGraph> {
    let derivatives: Vec<Bezier> =
        std::iter::successors(Some(curve.derivative()), |last| Some(last.derivative())).take(3).collect();
    graph((0..=2000).map(|i| Jet([0, 1, 2].map(|order| derivatives[order].eval(f64::from(i) / 2000.0).to_vec2()))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standard_curves_have_the_check_values() {
        for (alpha, lambda, end, errors, slopes) in [
            (-1.0, 0.25, (0.969689, 0.566965), [9.3e-4, 2.8e-5, 1.1e-8], [-1.55, -1.06, -1.0]),
            (0.0, 0.5, (1.127829, 0.704386), [4.1e-3, 1.6e-4, 8.7e-8], [-0.36, -0.06, 0.0]),
            (1.0, 1.0, (1.378025, 0.909331), [3.8e-3, 2.0e-6, 0.0], [0.66, 1.0, 1.0]),
            (2.0, 1.0, (1.223244, 0.760866), [1.2e-3, 2.5e-7, 0.0], [2.0, 2.0, 2.0]),
        ] {
            let exact = Spiral { alpha, lambda }.pieces(1.0, 24).pop().unwrap().eval(1.0);
            assert!(exact.distance(end.into()) < 1e-6);
            for ((degree, error), slope) in [6, 10, 20].into_iter().zip(errors).zip(slopes) {
                let curve = standard(alpha, lambda, 1.0, degree).unwrap();
                assert!((curve.eval(1.0).distance(exact) - error).abs() < 0.05 * error + 1e-11, "{alpha} {degree}");
                assert!((curvature_graph(&curve).unwrap().slope - slope).abs() < 0.011, "{alpha} {degree}");
            }
        }
    }

    #[test]
    fn a_curve_through_three_points_has_their_ends_and_directions() {
        for points in [[(0.0, 0.0), (100.0, 0.0), (190.0, 90.0)], [(0.0, 0.0), (0.0, 130.0), (100.0, 130.0)]]
            .map(|p| p.map(Point::from))
        {
            for alpha in [-1.0, 0.0, 1.0, 2.0] {
                let pieces = through(alpha, points, 12).unwrap();
                let (first, last) = (&pieces[0], &pieces[pieces.len() - 1]);
                assert!(first.eval(0.0).distance(points[0]) < 1e-9 && last.eval(1.0).distance(points[2]) < 1e-9);
                assert!(turn(first.0[1] - first.0[0], points[1] - points[0]).abs() < 1e-6);
                assert!(turn(last.0[12] - last.0[11], points[2] - points[1]).abs() < 1e-6);
                assert!((curvature_graph(first).unwrap().slope - alpha).abs() < 0.01);
            }
        }
    }

    #[test]
    fn a_triangle_too_lopsided_for_a_clothoid_is_refused_with_the_reason() {
        let error = through(-1.0, [(0.0, 0.0), (10.0, 0.0), (10.0, 100.0)].map(Point::from), 10).unwrap_err();
        assert!(error.to_string().contains("10.00 times as long"), "{error}");
    }
}
