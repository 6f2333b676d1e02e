//! Bounds that hold at every location of a design space, from the convex hull of a difference of curves.
//!
//! If two Bézier curves are paired at equal parameters, their difference is a Bézier curve too, which lies in the hull
//! of its control points. Those vary with the location as points do, so [`Space::longest`] bounds each of them.

use std::ops::Range;

use kurbo::Vec2;

use crate::outline::space::Space;
use crate::outline::{Seg, previous};

/// A bound on the distance between a part of a `fit` and a part of its `source`, both ways. Each has a segment for
/// every master of the `space`, and the parameters of its part.
pub(crate) fn cubic_bound(space: &Space, fit: (&[Seg], Range<f64>), source: (&[Seg], Range<f64>)) -> f64 {
    let controls = |seg: &Seg, &Range { start, end }: &Range<f64>| {
        let (a, d, third) = (seg.eval(start), seg.eval(end), (end - start) / 3.0);
        [a, a + seg.velocity(start) * third, d - seg.velocity(end) * third, d]
    };
    let mut hulls = vec![];
    for (fit_seg, source_seg) in fit.0.iter().zip(source.0) {
        let (on_fit, on_source) = (controls(fit_seg, &fit.1), controls(source_seg, &source.1));
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| on_fit[k] - on_source[k]);
        // The hulls of the two halves are tighter than that of the whole.
        hulls.push([a, (a + b) / 2.0, (a + b * 2.0 + c) / 4.0, (b + c * 2.0 + d) / 4.0, (c + d) / 2.0, d]);
    }
    let longest = |corner: usize| space.longest(&Vec::from_iter(hulls.iter().map(|hull| hull[corner])));
    (0..6).map(longest).fold(0.0, f64::max)
}

/// A point of a TrueType contour that has been moved, as rounding does.
pub(crate) struct MovedPoint<'a> {
    pub is_on_curve: bool,
    /// Its move in each master.
    pub errors: &'a [Vec2],
    /// How far its curve lay from the source before the move.
    pub slack: f64,
}

/// A corner of the convex hull of the error along half a quadratic curve.
#[derive(Clone)]
pub(crate) struct HullError {
    /// The index of the point that it belongs to.
    pub point: usize,
    pub in_masters: Vec<Vec2>,
    /// How far the curve lay from the source before it was moved.
    pub slack: f64,
}

impl HullError {
    /// All the corners for a closed contour.
    pub fn all(contour: &[MovedPoint]) -> Vec<Self> {
        let mut corners = vec![];
        for (index, point) in contour.iter().enumerate() {
            let (before, after) = (&contour[previous(index, contour.len())], &contour[(index + 1) % contour.len()]);
            let mut add = |other: &MovedPoint, share: f64, slack: f64| {
                let in_masters = point.errors.iter().zip(other.errors).map(|(error, &other)| error.lerp(other, share));
                corners.push(Self { point: index, in_masters: in_masters.collect(), slack });
            };
            if point.is_on_curve {
                add(point, 0.0, point.slack);
                continue;
            }
            // Each half has its control point halfway to the curve's end, which is a neighbour or lies halfway to one.
            add(before, if before.is_on_curve { 0.5 } else { 0.25 }, point.slack);
            add(after, if after.is_on_curve { 0.5 } else { 0.25 }, point.slack);
            if !after.is_on_curve {
                add(after, 0.5, point.slack.max(after.slack));
            }
        }
        corners
    }

    /// A bound on the error at this corner, at every location.
    pub fn bound(&self, space: &Space) -> f64 {
        space.longest(&self.in_masters) + self.slack
    }
}
