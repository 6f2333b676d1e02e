//! Every proof of the bound. Nothing here knows how an outline was made.
//!
//! | Proof | For |
//! |---|---|
//! | [`distance`](mod@distance) | any two outlines, flattened: the two-way Hausdorff distance |
//! | [`pairing`] | outlines that run side by side, on the curves themselves; several times as quick |
//! | [`filled`] | two glyphs, each taken as its contours or as the shape that it fills |
//! | [`hull`] | masters, at every location between them: cubic fits, and TrueType's rounded points |
//! | [`topology`] | that a fit has no new crossing, and no contour that has collapsed or changed sides |

mod bound;
mod distance;
mod filled;
mod hull;
mod pairing;
mod raster;
mod retry;
mod topology;

pub(crate) use bound::{Bound, MOST_FLATTENING_ERROR, Measuring};
pub(crate) use distance::{Distance, beyond, distance};
pub(crate) use filled::{FILLED_FLATTENING_ERROR, filled_distance};
pub(crate) use hull::{HullError, MovedPoint, cubic_bound};
pub(crate) use pairing::are_paired_within;
use pairing::paired_distance;
pub(crate) use raster::{PixelCount, differing_pixels};
pub(crate) use retry::{Attempt, Retry};
pub(crate) use topology::changed_topology;

use crate::outline::Outline;
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::PreparedOutline;

/// An outline and its distance from its source.
pub(crate) struct Measured {
    pub outline: Outline,
    pub error: Distance,
}

/// Measures an outline. Its faults are the places where it breaks the bound, or changes what is filled.
pub(crate) fn verify(source: &PreparedOutline, outline: Outline, bound: &Bound) -> Attempt<Measured> {
    let mut paired = None;
    if bound.measuring.tries_pairing && source.dust.is_empty() {
        paired = paired_distance(&source.outline, &outline, bound.accepted(), bound.precision());
    }
    let mut error = paired.unwrap_or_else(|| {
        let flattened = FlatOutline::new(&outline, bound.flattening_error());
        distance(source.flattened(), &flattened, bound.tolerance, bound.precision())
    });
    let mut faults = std::mem::take(&mut error.over);
    // Once a contour has vanished, the rest cannot be paired with the source's.
    if outline.contours.len() == source.outline.contours.len() {
        faults.extend(changed_topology(source, &outline, bound.tolerance, bound.flattening_error()));
    }
    Attempt { fit: Measured { outline, error }, faults }
}

#[cfg(test)]
mod tests {
    use kurbo::{ParamCurve, ParamCurveNearest, Point, Vec2};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::font::designspace::space_of;
    use crate::outline::overlap::as_drawn;
    use crate::outline::quadratic::{GlyfPoint, moved};

    const POINTS: usize = 8;
    const MASTERS: usize = 3;

    /// The two-way distance by plain sampling, with kurbo's nearest points. It shares no code with any proof.
    fn sampled(a: &Outline, b: &Outline) -> f64 {
        let one_way = |from: &Outline, to: &Outline| {
            let (from, to, mut most) = (from.to_path(), to.to_path(), 0.0f64);
            for seg in from.segments() {
                for p in (0..=60).map(|k| seg.eval(f64::from(k) / 60.0)) {
                    most = most
                        .max(to.segments().map(|other| other.nearest(p, 1e-6).distance_sq).fold(f64::MAX, f64::min));
                }
            }
            most.sqrt()
        };
        one_way(a, b).max(one_way(b, a))
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

        /// The source is a TrueType bowl with masters on two axes, and the fit has each of its points moved a little.
        #[test]
        fn all_the_proofs_agree_with_each_other_and_with_sampling(
            is_on_curve in prop::array::uniform8(prop::bool::weighted(0.3)),
            radii in prop::collection::vec(250.0..330.0, MASTERS * POINTS),
            errors in prop::collection::vec((-2.0..2.0, -2.0..2.0), MASTERS * POINTS),
            location in prop::collection::vec(0.0..=1.0, 2),
            tolerance in 1.0..5.0,
        ) {
            let (space, _) = space_of(&[vec![0, 0], vec![16384, 0], vec![0, 16384]]).unwrap();
            let points = is_on_curve.map(|is_on_curve| GlyfPoint::new(Point::ZERO, is_on_curve));
            let errors = Vec::from_iter(errors.into_iter().map(Vec2::from));
            let masters = |share: f64| {
                let place = |point: usize, master: usize| {
                    let (index, angle) = (point * MASTERS + master, -std::f64::consts::TAU * point as f64 / POINTS as f64);
                    (Vec2::from_angle(angle) * radii[index] + errors[index] * share).to_point()
                };
                let draw = |master: usize| moved([(&points[..], (0..POINTS).map(|point| place(point, master)).collect())].into_iter());
                Vec::from_iter((0..MASTERS).map(draw))
            };
            let (sources, fits, blend) = (masters(0.0), masters(1.0), space.blend(location));
            let (source, fit) = (blend.outline(&sources), blend.outline(&fits));
            let (truth, bound) = (sampled(&source, &fit), Bound::new(1.0, tolerance));
            let (prepared, slack) = (as_drawn(source.clone(), bound.flattening_error()), 0.15);

            let traced = distance(prepared.flattened(), &FlatOutline::new(&fit, bound.flattening_error()), f64::MAX, bound.precision());
            prop_assert!((traced.max - truth).abs() < slack, "traces: {} for {truth}", traced.max);
            let filled = filled_distance(source.clone(), fit.clone(), 1.0);
            prop_assert!((filled.max - truth).abs() < slack, "filled: {} for {truth}", filled.max);
            if let Some(paired) = paired_distance(&source, &fit, 10.0, bound.precision()) {
                prop_assert!((paired.max - truth).abs() < slack, "pairing: {} for {truth}", paired.max);
            }

            let verdicts = [
                verify(&prepared, fit.clone(), &bound).faults.is_empty(),
                bound.breaches(&source.contours[0], &fit.contours[0]).is_empty(),
            ];
            for is_proven in verdicts {
                let is_right = if is_proven { truth <= tolerance } else { truth > bound.safe() - slack };
                prop_assert!(is_right, "{truth} against {tolerance}");
            }

            let mut cubic = 0.0f64;
            for index in 0..source.contours[0].len() {
                let [fit, source] = [&fits, &sources].map(|masters| Vec::from_iter(masters.iter().map(|master| master.contours[0][index])));
                cubic = cubic.max(cubic_bound(&space, (&fit, 0.0..1.0), (&source, 0.0..1.0)));
            }
            let moved_point = |(is_on_curve, errors)| MovedPoint { is_on_curve, errors, slack: 0.0 };
            let contour = Vec::from_iter(is_on_curve.into_iter().zip(errors.chunks(MASTERS)).map(moved_point));
            let quadratic = HullError::all(&contour).iter().map(|corner| corner.bound(&space)).fold(0.0, f64::max);
            // Both hulls hold everywhere. That of a quadratic raised to a cubic is the tighter.
            prop_assert!(truth <= cubic + 1e-9 && cubic <= quadratic + 1e-9, "{truth}, {cubic}, {quadratic}");
        }
    }
}
