//! The new curves that `pull`, `round`, `bulge` and `fair` draw, each as a chain of many cubics.

use kurbo::{Point, Vec2};

use super::round::Arc;
use super::stretch::{Closest, Stretch, nearest, tangent_reaches};
use super::tension::{Problem, SAMPLES};
use super::{Bezier, log_aesthetic, multiple_polynomial};
use crate::outline::Seg;

/// How far from its stretch a `through` or `near` point may be, in thousandths of the em.
const PULL_REACH: f64 = 300.0;

/// A curve that is smooth between its `joints`, as a chain of about `count` cubics.
fn chain(curve: &dyn Fn(f64) -> Point, joints: &[f64], count: f64) -> Vec<Seg> {
    let span = |pair: &[f64]| {
        let (from, steps) = (pair[0], ((pair[1] - pair[0]) * count).ceil().max(1.0));
        let step = (pair[1] - from) / steps;
        // The cubic through four evenly spaced points.
        (0..steps as u32).map(move |i| {
            let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|k| curve(from + (f64::from(i) + k / 3.0) * step).to_vec2());
            Seg::cubic(
                [a, (b * 18.0 - a * 5.0 - c * 9.0 + d * 2.0) / 6.0, (c * 18.0 - d * 5.0 - b * 9.0 + a * 2.0) / 6.0, d]
                    .map(Vec2::to_point),
            )
        })
    };
    joints.windows(2).filter(|pair| pair[1] - pair[0] > 1e-9).flat_map(span).collect()
}

pub(super) fn arc_chain(arc: Arc) -> Vec<Seg> {
    chain(&|t| arc.map * multiple_polynomial::on_circle(arc.from + arc.sweep * t), &[0.0, 1.0], 2.5 * arc.sweep.abs())
}

/// The tension curve through the given points, near the others and near samples of the present curve.
/// What a tension curve cannot express of the present one is added back, less of it as the tension grows.
pub(super) fn pull(
    stretch: &Stretch,
    through: &[Point],
    near: &[Point],
    tension: f64,
    unit: f64,
) -> Result<Vec<Seg>, String> {
    let locate = |&p: &Point| match nearest(&stretch.segs, p) {
        Closest { gap, .. } if gap > PULL_REACH * unit => Err(format!(
            "[{}, {}] lies {gap:.0} units from the stretch; the limit is {:.0}",
            p.x,
            p.y,
            PULL_REACH * unit
        )),
        Closest { place, .. } => Ok((stretch.share_at(place), p)),
    };
    let mut knots: Vec<(f64, Point)> =
        through.iter().map(locate).chain([0.0, 1.0].map(|end| Ok((end, stretch.at(end))))).collect::<Result<_, _>>()?;
    knots.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let (shares, points): (Vec<f64>, Vec<Point>) = knots.into_iter().unzip();
    let paces: Vec<f64> = shares.windows(2).map(|pair| (pair[1] - pair[0]) * (shares.len() - 1) as f64).collect();
    if shares.windows(2).any(|pair| pair[1] - pair[0] < 0.01) {
        return Err(
            "a through point lies beside an end of the stretch, or beside another; choose a longer stretch".into()
        );
    }
    let split = |share: f64| {
        let segment = shares.partition_point(|&start| start <= share).clamp(1, paces.len()) - 1;
        (segment, (share - shares[segment]) / (shares[segment + 1] - shares[segment]))
    };
    let present: Vec<Point> = shares.iter().map(|&share| stretch.at(share)).collect();
    let (mut samples, mut pulled) = (vec![], vec![]);
    for (segment, u) in (0..paces.len())
        .flat_map(|segment| (1..=SAMPLES).map(move |i| (segment, f64::from(i) / f64::from(SAMPLES + 1))))
    {
        let sample = stretch.at(shares[segment] + u * (shares[segment + 1] - shares[segment]));
        // The samples follow the through points, so that they do not hold the curve back from them.
        let moved = (points[segment] - present[segment])
            .lerp(points[segment + 1] - present[segment + 1], u * u * (3.0 - 2.0 * u));
        samples.push((segment as f64 + u, sample));
        pulled.push((segment as f64 + u, sample + moved));
    }
    for found in near.iter().map(locate) {
        let (share, p) = found?;
        let (segment, u) = split(share);
        pulled.push((segment as f64 + u, p));
    }
    let directions = stretch.smooth_directions();
    let solve = |through, near, tension| {
        Problem { through, near, tension, degree: 3, paces: &paces, directions }
            .solve()
            .map_err(|error| error.to_string())
    };
    let (old, new): (Vec<Bezier>, Vec<Bezier>) = (solve(&present, &samples, 1e-4)?, solve(&points, &pulled, tension)?);
    let detail = 1.0 / (1.0 + (tension / 0.15).powi(2));
    let curve = |share: f64| {
        let (segment, u) = split(share);
        new[segment].eval(u) + (stretch.at(share) - old[segment].eval(u)) * detail
    };
    let mut joints = [stretch.joints(), &shares].concat();
    joints.sort_by(f64::total_cmp);
    let drawn = chain(&curve, &joints, 1.0);
    let forwards = [drawn[0].leaving(), drawn[drawn.len() - 1].arriving()]
        .into_iter()
        .zip(directions)
        .all(|(v, d)| d.is_none_or(|d| d.dot(v) > 0.0));
    forwards
        .then_some(drawn)
        .ok_or_else(|| "the curve would fold back at a smooth join; choose a longer stretch".into())
}

/// Changes the bulge of Murayama's modified Bézier from 3 to 3(1 + amount).
pub(super) fn bulge(stretch: &Stretch, amount: f64) -> Result<Vec<Seg>, String> {
    let (start, end, [leaving, arriving]) = (stretch.at(0.0), stretch.at(1.0), stretch.directions());
    if [leaving, arriving].iter().all(|direction| direction.cross(end - start).abs() < 1e-3 * stretch.length()) {
        return Err("the stretch starts and ends along its chord, so it has no bulge to change; pull it instead".into());
    }
    let points = match stretch.segs.as_slice() {
        [only] if !only.is_line() => only.p,
        _ => [start, start + leaving * (0.36 * stretch.length()), end - arriving * (0.36 * stretch.length()), end],
    };
    let bulged = |c: f64, t: f64| multiple_polynomial::eval(points, &[c], &[c], t);
    Ok(chain(&|t| stretch.at(t) + (bulged(3.0 * (1.0 + amount), t) - bulged(3.0, t)), stretch.joints(), 1.0))
}

pub(super) fn fair(stretch: &Stretch, alpha: f64) -> Result<Vec<Seg>, String> {
    let (start, end, [leaving, arriving]) = (stretch.at(0.0), stretch.at(1.0), stretch.directions());
    let [first, second] = tangent_reaches(end - start, [leaving, arriving]);
    if !(first > 0.0 && second > 0.0 && (first + second).is_finite()) {
        return Err("no curve of monotone curvature has these end directions: the stretch is straight, S-shaped, or turns by 180° or more; fair it in shorter parts".into());
    }
    let pieces =
        log_aesthetic::through(alpha, [start, start + leaving * first, end], 10).map_err(|error| error.to_string())?;
    // Pieces near an inflection or a point of the spiral can be far smaller than a font unit.
    let mut drawn: Vec<Seg> = vec![];
    for seg in pieces.iter().flat_map(|piece| chain(&|t| piece.eval(t), &[0.0, 1.0], 2.0)) {
        match drawn.last_mut().filter(|last| last.length().min(seg.length()) < 0.01 * stretch.length()) {
            Some(last) => {
                let third = last.start().distance(seg.end()) / 3.0;
                *last = Seg::cubic([
                    last.start(),
                    last.start() + last.direction(0.0) * third,
                    seg.end() - seg.direction(1.0) * third,
                    seg.end(),
                ]);
            }
            None => drawn.push(seg),
        }
    }
    Ok(drawn)
}
