//! Applies one edit to an outline. Each of the four operations on curves draws a new curve, and the fitter turns that into few cubics.

use kurbo::{Point, Vec2};

use super::edits::{Edit, Operation, Target};
use super::points;
use super::record::ContourChange;
use super::round::{self, Arc};
use super::stretch::{Closest, REACH, Stretch, nearest};
use super::tension::{Problem, SAMPLES};
use super::{Bezier, log_aesthetic, multiple_polynomial};
use crate::anatomy::Case;
use crate::error::Result;
use crate::fit::{End, FitOptions, Fitter, Scale};
use crate::outline::{Outline, Seg, bounds, kinks, snap};

/// How far from its stretch a `through` or `near` point may be, in thousandths of the em.
const PULL_REACH: f64 = 300.0;

/// A glyph on its way through an edit list.
#[derive(Clone, Default)]
pub(crate) struct Retouched {
    pub outline: Outline,
    /// The smooth nodes that were made corners, so that their handles may move apart.
    pub corners: Vec<Point>,
    pub warnings: Vec<String>,
}

pub(crate) struct Retoucher {
    fitter: Fitter,
}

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

fn arc_chain(arc: Arc) -> Vec<Seg> {
    chain(&|t| arc.map * multiple_polynomial::on_circle(arc.from + arc.sweep * t), &[0.0, 1.0], 2.5 * arc.sweep.abs())
}

impl Retoucher {
    /// `unit` is a thousandth of the em.
    pub fn new(unit: f64) -> Self {
        Self { fitter: Fitter::new(&FitOptions::default(), Scale::plain(unit, (0.8 * unit).max(0.9))) }
    }

    /// Removes overlaps from a glyph that was built from components, and rounds it.
    pub fn merge(&self, outline: Outline) -> Outline {
        self.fitter.fit(outline, Case::Other).outline
    }

    pub fn apply(&self, glyph: &mut Retouched, edit: &Edit) -> Result<()> {
        let mut doubt = None;
        let (index, contour) = match &edit.record {
            Some(record) if !record.is_of(&glyph.outline) => {
                let spliced = record.splice(&glyph.outline, edit, self.fitter.scale.unit)?;
                doubt = spliced.doubt;
                (spliced.index, spliced.contour)
            }
            _ => self.draw(glyph, edit, &mut doubt)?,
        };
        let meant_to_turn = matches!(edit.target, Target::Point { .. }) || edit.record.is_some();
        if !meant_to_turn && kinks(&contour).count() > kinks(&glyph.outline.contours[index]).count() {
            doubt = Some("it leaves a kink".into());
        }
        glyph.outline.contours[index] = contour;
        if !glyph.outline.in_range() {
            return Err(edit.error("op", "the outline would leave the range of coordinates"));
        }
        glyph.warnings.extend(doubt.map(|doubt| edit.error("", doubt).to_string()));
        Ok(())
    }

    /// The part that an edit names, as a change that changes nothing.
    pub fn chosen(&self, outline: &Outline, edit: &Edit) -> Result<Option<ContourChange>> {
        let unit = self.fitter.scale.unit;
        let (contour, size) = match edit.target {
            Target::Stretch { from, to, via } => {
                let stretch = Stretch::find(outline, edit, [from, to], via, unit)?;
                let mut contour = outline.contours[stretch.contour].clone();
                contour.rotate_left(
                    nearest(&outline.contours[stretch.contour], stretch.segs[0].eval(0.5)).place as usize
                        % outline.contours[stretch.contour].len(),
                );
                (contour, stretch.segs.len())
            }
            Target::Point { at } | Target::Contour { at } => {
                let Some(found) = points::find(outline, at, true, unit) else { return Ok(None) };
                let (mut contour, size) =
                    (outline.contours[found.contour].clone(), if found.point == 0 { 2 } else { 1 });
                let first = (found.seg + contour.len() + 1 - size) % contour.len();
                contour.rotate_left(first);
                (contour, size)
            }
        };
        Ok(Some(ContourChange { kept: contour.len().saturating_sub(size), before: contour.clone(), after: contour }))
    }

    /// The contour that an edit changes, and its new segments.
    fn draw(&self, glyph: &mut Retouched, edit: &Edit, doubt: &mut Option<String>) -> Result<(usize, Vec<Seg>)> {
        let (unit, outline) = (self.fitter.scale.unit, &mut glyph.outline);
        Ok(match edit.target {
            Target::Point { at } => {
                let is_move = matches!(edit.operation, Operation::Move { .. });
                let missing = format!("there is no point at [{}, {}]", at.x, at.y);
                let found = points::find(outline, at, is_move, unit).or_else(|| {
                    *doubt = Some(format!("{missing}, so one was added"));
                    is_move.then(|| points::insert(outline, at, unit))?
                });
                let found = found.ok_or_else(|| edit.error("at", missing))?;
                let mut contour = outline.contours[found.contour].clone();
                points::apply(&mut contour, found, &edit.operation, &mut glyph.corners)
                    .map_err(|cause| edit.error("op", cause))?;
                (found.contour, contour)
            }
            Target::Contour { at } => self.round_contour(outline, at).map_err(|cause| edit.error("at", cause))?,
            Target::Stretch { from, to, via } => {
                let stretch = Stretch::find(outline, edit, [from, to], via, unit)?;
                let mut drawn = match &edit.operation {
                    Operation::Pull { through, near, tension } => pull(&stretch, through, near, *tension, unit),
                    Operation::Round => round::arc(&stretch).map(arc_chain).map_err(String::from),
                    Operation::Bulge { amount } => bulge(&stretch, *amount),
                    Operation::Fair { alpha } => fair(&stretch, *alpha),
                    _ => return Ok((stretch.contour, points::line(stretch).map_err(|cause| edit.error("op", cause))?)),
                }
                .map_err(|cause| edit.error("op", cause))?;
                let last = drawn.len() - 1;
                drawn[0] = drawn[0].with_ends(stretch.segs[0].start(), drawn[0].end());
                drawn[last] = drawn[last].with_ends(drawn[last].start(), stretch.rest[0].start());
                if !(Outline { contours: vec![drawn.clone()] }).in_range() {
                    return Err(edit.error("op", "the curve would leave the range of coordinates"));
                }
                (stretch.contour, [self.fitter.fit_chain(&drawn, stretch.ends()), stretch.rest].concat())
            }
        })
    }

    fn round_contour(&self, outline: &Outline, at: Point) -> Result<(usize, Vec<Seg>), String> {
        let reach = REACH * self.fitter.scale.unit;
        let gaps = outline.contours.iter().enumerate().map(|(index, contour)| (nearest(contour, at).gap, index));
        let surrounds = |index: usize| bounds(&outline.contours[index]).is_some_and(|b| b.contains(at));
        let found =
            gaps.filter(|&(gap, index)| gap <= reach || surrounds(index)).min_by(|(a, _), (b, _)| a.total_cmp(b));
        let (_, index) = found.ok_or_else(|| {
            format!("at = [{}, {}] lies more than {reach:.0} units outside every contour", at.x, at.y)
        })?;
        let arcs = round::whole(&outline.contours[index]).ok_or("the contour is too thin to become an ellipse")?;
        let chains = arcs.map(arc_chain);
        let node = |i: usize| {
            let (first, v) = (chains[i % 4][0], chains[i % 4][0].leaving());
            (
                snap(first.start(), 1.0),
                End::Along(if v.x.abs() > v.y.abs() {
                    Vec2::new(v.x.signum(), 0.0)
                } else {
                    Vec2::new(0.0, v.y.signum())
                }),
            )
        };
        let quarter = |i: usize| {
            // The arc is stretched a little, to run between its rounded ends.
            let ((start, leaving), (end, arriving), own) = (node(i), node(i + 1), &chains[i]);
            let (origin, size) = (own[0].start(), own[own.len() - 1].end() - own[0].start());
            let fit = |p: Point| {
                Point::new(
                    start.x + (p.x - origin.x) * (end.x - start.x) / size.x,
                    start.y + (p.y - origin.y) * (end.y - start.y) / size.y,
                )
            };
            let mut drawn: Vec<Seg> = own.iter().map(|seg| seg.map(fit)).collect();
            drawn.last_mut().into_iter().for_each(|last| last.p[3] = end);
            self.fitter.fit_chain(&drawn, [leaving, arriving])
        };
        Ok((index, (0..4).flat_map(quarter).collect()))
    }
}

/// The tension curve through the given points, near the others and near samples of the present curve.
/// What a tension curve cannot express of the present one is added back, less of it as the tension grows.
fn pull(stretch: &Stretch, through: &[Point], near: &[Point], tension: f64, unit: f64) -> Result<Vec<Seg>, String> {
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
fn bulge(stretch: &Stretch, amount: f64) -> Result<Vec<Seg>, String> {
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

fn fair(stretch: &Stretch, alpha: f64) -> Result<Vec<Seg>, String> {
    let (start, end, [leaving, arriving]) = (stretch.at(0.0), stretch.at(1.0), stretch.directions());
    let [first, second] =
        [(end - start).cross(arriving), leaving.cross(end - start)].map(|area| area / leaving.cross(arriving));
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
