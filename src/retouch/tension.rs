//! Bézier curves with tension, after Satoh and Miwa.
//!
//! A curve passes *through* some points and *near* others. Of all such curves it has the least sum of
//! squared end derivatives and squared misses, with each miss divided by the tension. A small tension
//! follows the near points; a large one draws the curve to the lines between the through points.
//!
//! ```
//! use glyphfit::kurbo::Point;
//!
//! let ends = [Point::new(0.0, 0.0), Point::new(100.0, 0.0)];
//! let arch = glyphfit::retouch::tension::curve(&ends, &[(0.5, Point::new(50.0, 40.0))], 0.1, 3)?;
//! assert!((arch[0].eval(0.5).y - 30.30303).abs() < 1e-5);
//! # Ok::<(), glyphfit::Error>(())
//! ```

use kurbo::{CubicBez, ParamCurve, ParamCurveNearest, Point, Vec2};

use super::{Bezier, binomial, solve};
use crate::error::{Error, Result};

/// The samples by which a present curve holds its shape.
pub(super) const SAMPLES: u32 = 5;

/// One segment between each two `through` points, of a degree from 2 to 9. Neighbours share their
/// derivatives. Each `near` point has a parameter: 1.5 is the middle of the second segment.
///
/// # Errors
/// Unless there are 2 to 64 through points, each parameter lies on the curve, and the tension is not zero.
pub fn curve(through: &[Point], near: &[(f64, Point)], tension: f64, degree: usize) -> Result<Vec<Bezier>> {
    Problem { through, near, tension, degree, paces: &vec![1.0; through.len()], directions: [None; 2] }.solve()
}

/// Moves a cubic towards `near`, keeping its ends and its character. Each repeat moves it further.
///
/// # Errors
/// If the tension is zero, or a coordinate is not a number.
pub fn refine(present: CubicBez, near: Point, tension: f64) -> Result<CubicBez> {
    let samples = (1..=SAMPLES).map(|i| f64::from(i) / f64::from(SAMPLES + 1)).map(|u| (u, present.eval(u)));
    let near: Vec<_> = samples.chain([(present.nearest(near, 1e-9).t, near)]).collect();
    let points = &curve(&[present.p0, present.p3], &near, tension, 3)?[0].0;
    Ok(CubicBez::new(points[0], points[1], points[2], points[3]))
}

pub(super) struct Problem<'a> {
    pub through: &'a [Point],
    pub near: &'a [(f64, Point)],
    pub tension: f64,
    pub degree: usize,
    /// The factor on each segment's derivatives, so that short and long segments can share them.
    pub paces: &'a [f64],
    /// Directions that the two ends must keep.
    pub directions: [Option<Vec2>; 2],
}

impl Problem<'_> {
    /// A control point as a through point plus multiples of the unknown derivatives at that point.
    fn control(&self, segment: usize, index: usize) -> (Point, Vec<(usize, f64)>) {
        let (degree, orders) = (self.degree, self.degree / 2);
        let (node, steps, way) =
            if index <= orders { (segment, index, 1.0) } else { (segment + 1, degree - index, -1.0) };
        let factor = |order: usize| {
            (0..order).map(|k| way * self.paces[segment] / (degree - k) as f64).product::<f64>()
                * binomial(steps, order)
        };
        (self.through[node], (1..=steps).map(|order| (node * orders + order - 1, factor(order))).collect())
    }

    pub fn solve(&self) -> Result<Vec<Bezier>> {
        let (segments, degree) = (self.through.len().saturating_sub(1), self.degree);
        let refuse = |cause: &str| Error::Options(format!("a tension curve needs {cause}"));
        if !(1..64).contains(&segments) || !(2..=9).contains(&degree) {
            return Err(refuse("2 to 64 through points and a degree from 2 to 9"));
        }
        if !(1e-6..=1e6).contains(&self.tension.abs())
            || self.near.iter().any(|near| !(0.0..=segments as f64).contains(&near.0))
        {
            return Err(refuse("a tension of size 0.000001 to 1000000, and near points with parameters on the curve"));
        }
        // The x and y of each derivative, in turn.
        let size = 2 * self.through.len() * (degree / 2);
        let mut rows = vec![vec![0.0; size + 1]; size];
        (0..size).for_each(|i| rows[i][i] = self.tension * self.tension);
        let mut ask = |terms: &[(usize, f64)], wanted: f64| {
            for &(i, a) in terms {
                terms.iter().for_each(|&(k, b)| rows[i][k] += a * b);
                rows[i][size] += a * wanted;
            }
        };
        for &(parameter, point) in self.near {
            let segment = (parameter as usize).min(segments - 1);
            let (u, mut rest, mut terms) = (parameter - segment as f64, point.to_vec2(), vec![]);
            for index in 0..=degree {
                let weight = binomial(degree, index) * u.powi(index as i32) * (1.0 - u).powi((degree - index) as i32);
                let (base, factors) = self.control(segment, index);
                rest -= base.to_vec2() * weight;
                terms.extend(factors.into_iter().map(|(unknown, factor)| (unknown, factor * weight)));
            }
            for (axis, wanted) in [rest.x, rest.y].into_iter().enumerate() {
                ask(&terms.iter().map(|&(unknown, factor)| (2 * unknown + axis, factor)).collect::<Vec<_>>(), wanted);
            }
        }
        for (node, direction) in [0, segments].into_iter().zip(self.directions) {
            let (unknown, firmly) = (2 * node * (degree / 2), 1e3 * (1.0 + self.tension.abs()));
            direction.into_iter().for_each(|d| ask(&[(unknown, -d.y * firmly), (unknown + 1, d.x * firmly)], 0.0));
        }
        let x = solve(rows).ok_or_else(|| refuse("coordinates that are numbers"))?;
        let point = |(base, factors): (Point, Vec<(usize, f64)>)| {
            factors.iter().fold(base, |p, &(k, f)| p + Vec2::new(x[2 * k], x[2 * k + 1]) * f)
        };
        Ok((0..segments)
            .map(|segment| Bezier((0..=degree).map(|index| point(self.control(segment, index))).collect()))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENDS: [Point; 2] = [Point::new(0.0, 0.0), Point::new(100.0, 0.0)];

    #[test]
    fn one_near_point_gives_the_check_values() {
        for (tension, handle, middle) in
            [(-0.0001, 53.3333, 39.99999), (0.1, 40.4040, 30.30303), (1.0, 1.6162, 1.21212)]
        {
            let arch = &curve(&ENDS, &[(0.5, Point::new(50.0, 40.0))], tension, 3).unwrap()[0];
            assert!(
                arch.0[1].distance((0.0, handle).into()) < 1e-4 && arch.0[2].distance((100.0, handle).into()) < 1e-4
            );
            assert!(arch.eval(0.5).distance((50.0, middle).into()) < 1e-5);
        }
    }

    #[test]
    fn three_near_points_give_the_check_values() {
        let near = [(0.25, (20.0, 30.0).into()), (0.5, (50.0, 45.0).into()), (0.75, (85.0, 20.0).into())];
        let arch = &curve(&ENDS, &near, -0.0001, 3).unwrap()[0];
        assert!(
            arch.0[1].distance((9.0196, 69.5425).into()) < 1e-4 && arch.0[2].distance((95.6863, 33.9869).into()) < 1e-4
        );
    }

    #[test]
    fn segments_of_any_degree_join_smoothly_and_reach_their_near_points() {
        let (through, near) = (
            [ENDS[0], ENDS[1], Point::new(150.0, 80.0)],
            [(0.5, Point::new(50.0, -30.0)), (1.5, Point::new(140.0, 30.0))],
        );
        for degree in 3..=7 {
            let parts = curve(&through, &near, 1e-6, degree).unwrap();
            assert!(parts[0].derivative().eval(1.0).distance(parts[1].derivative().eval(0.0)) < 1e-6);
            assert!(parts[0].eval(0.5).distance(near[0].1) < 1e-3 && parts[1].eval(0.5).distance(near[1].1) < 1e-3);
        }
    }

    #[test]
    fn each_refinement_comes_closer() {
        let (mut arch, near) =
            (CubicBez::new((0.0, 0.0), (20.0, 40.0), (80.0, 40.0), (100.0, 0.0)), Point::new(50.0, 50.0));
        for _ in 0..5 {
            let gap = arch.nearest(near, 1e-9).distance_sq;
            arch = refine(arch, near, 1e-4).unwrap();
            assert!(arch.nearest(near, 1e-9).distance_sq < 0.7 * gap);
        }
    }
}
