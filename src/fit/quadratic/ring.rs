//! One contour of a fit as lines and quadratic splines.

use std::collections::BTreeSet;
use std::ops::Range;

use kurbo::{Point, Vec2};

use super::spline::{QuadraticSpline, SplineEnd, SplineSample, SplineTarget};
use crate::fit::pose::Flip;
use crate::fit::scale::Scale;
use crate::fit::weights::quadratic as w;
use crate::outline::finder::Finder;
use crate::outline::quadratic::GlyfPoint;
use crate::outline::trace::Trace;
use crate::outline::{Seg, is_smooth, previous};

/// What lies between two stored on-curve points.
struct SplineRun {
    start: Point,
    /// Empty for a line.
    controls: Vec<Point>,
    target: Option<SplineTarget>,
}

pub(super) struct SplineRing<'a> {
    /// The fit, on whole nodes.
    segs: Vec<Seg>,
    /// The samples of the source beside each segment.
    samples: Vec<Vec<Point>>,
    /// How often each segment has been near a failure.
    heat: Vec<i32>,
    is_noisy: bool,
    scale: &'a Scale,
}

/// Solves a run in its standard position, so that twins stay twins.
fn solve(target: &SplineTarget, fit: impl Fn(&SplineTarget) -> QuadraticSpline) -> QuadraticSpline {
    let flip = Flip::standard(&target.guide);
    let shift = -flip.chain(&target.guide, Vec2::ZERO)[0].start().to_vec2().floor();
    let place = |p: Point| flip.point(p) + shift;
    let end = |end: SplineEnd| SplineEnd {
        at: place(end.at),
        direction: flip.vector(end.direction),
        control: end.control.map(place),
        ..end
    };
    let mut standard = SplineTarget {
        guide: flip.chain(&target.guide, shift),
        ends: target.ends.map(end),
        samples: target.samples.iter().map(|sample| SplineSample { at: place(sample.at), ..*sample }).collect(),
        bulge: target.bulge,
    };
    if flip.reverses() {
        standard.ends.reverse();
        standard.samples.reverse();
    }
    let mut spline = fit(&standard);
    spline.controls.iter_mut().for_each(|p| *p = flip.point(*p - shift));
    if flip.reverses() {
        spline.controls.reverse();
    }
    spline
}

impl<'a> SplineRing<'a> {
    pub fn new(fitted: &[Seg], source: &[Seg], is_noisy: bool, scale: &'a Scale) -> Self {
        let segs: Vec<Seg> = fitted.iter().map(|seg| seg.with_ends(seg.start().round(), seg.end().round())).collect();
        let mut samples = vec![vec![]; segs.len()];
        if !segs.iter().all(Seg::is_line) {
            let mut finder = Finder::new(&segs);
            for seg in source {
                let count = (seg.length() / (w::SPACING * scale.tolerance))
                    .ceil()
                    .clamp(1.0, w::SOURCE_SAMPLES[usize::from(seg.is_line())]);
                for at in (0..count as u32).map(|k| seg.eval(f64::from(k) / count)) {
                    samples[finder.foot(at).piece].push(at);
                }
            }
        }
        let mut ring = Self { heat: vec![0; segs.len()], segs, samples, is_noisy, scale };
        let first = (0..ring.segs.len()).find(|&node| ring.is_kept(node)).unwrap_or(0);
        ring.segs.rotate_left(first);
        ring.samples.rotate_left(first);
        ring
    }

    /// Holds the segments near some failed places more tightly, and to the source there. Tells whether any is near.
    pub fn warm(&mut self, places: &[Point], source: &Trace) -> bool {
        let (mut finder, mut near) = (Finder::new(&self.segs), BTreeSet::new());
        for &place in places {
            let foot = finder.foot(place);
            if foot.at.distance(place) <= w::SWERVE * self.scale.tolerance {
                near.insert(foot.piece);
                self.samples[foot.piece].push(source.foot(place));
            }
        }
        near.iter().for_each(|&piece| self.heat[piece] += 1);
        !near.is_empty()
    }

    fn beside(&self, node: usize) -> [&Seg; 2] {
        [&self.segs[previous(node, self.segs.len())], &self.segs[node % self.segs.len()]]
    }

    /// The direction at a node, if it is smooth.
    fn smooth(&self, node: usize) -> Option<Vec2> {
        let [a, b] = self.beside(node);
        let (u, v) = (a.arriving(), b.leaving());
        let leads = |seg: &Seg, own: Vec2| seg.is_line() || (own.x * own.y == 0.0 && !a.is_line() && !b.is_line());
        is_smooth(u, v).then(|| {
            if leads(a, u) {
                u
            } else if leads(b, v) {
                v
            } else {
                u + v
            }
        })
    }

    /// Whether a node is a corner, an extremum or the end of a line.
    fn is_kept(&self, node: usize) -> bool {
        let [a, b] = self.beside(node);
        let turns_back = a.chord().x * b.chord().x < 0.0 || a.chord().y * b.chord().y < 0.0;
        a.is_line() || b.is_line() || turns_back || self.smooth(node).is_none_or(|v| v.x * v.y == 0.0)
    }

    fn target(&self, span: Range<usize>) -> SplineTarget {
        let (guide, scale) = (self.segs[span.clone()].to_vec(), self.scale);
        let (first, last) = (guide[0], guide[guide.len() - 1]);
        // A corner that has turned may have crossed its neighbour, so a retry holds it as it is.
        let is_held = |node: usize, seg: usize| self.smooth(node).is_some() || self.heat[seg] > 0;
        let ends = [
            SplineEnd::new(
                first.start(),
                self.smooth(span.start).unwrap_or(first.leaving()),
                is_held(span.start, span.start),
            ),
            SplineEnd::new(
                last.end(),
                -self.smooth(span.end).unwrap_or(last.arriving()),
                is_held(span.end, span.end - 1),
            ),
        ];
        let fidelity =
            scale.pixel.map_or(w::FIDELITY * scale.tolerance, |pixel| w::PIXEL_FIDELITY * pixel).max(w::LEAST_FIDELITY);
        // A clean source is the design. Of a noisy one, the fit is the best guess at it.
        let (source_weight, guide_weight, guide_limit) =
            if self.is_noisy { (0.0, 1.0, fidelity) } else { (1.0, w::GUIDE_WEIGHT, w::SWERVE * scale.tolerance) };
        let mut samples = vec![];
        for index in span {
            let (seg, heat) = (&self.segs[index], self.heat[index]);
            let guide_limit = (guide_limit * libm::pow(w::GUIDE_NARROWING, heat.into())).max(w::LEAST_GUIDE_LIMIT);
            let limit = scale.safe() * libm::pow(w::NARROWING, heat.into());
            let mut finder = Finder::new(std::slice::from_ref(seg));
            // The cubic keeps the bound, and beside its nodes no spline can do better.
            let own = |&at: &Point| SplineSample {
                at,
                weight: source_weight,
                limit: limit.max(finder.foot(at).at.distance(at) + 1e-6),
            };
            samples.extend(self.samples[index].iter().map(own));
            let places = (0..w::CUBIC_SAMPLES).map(|k| seg.eval((k as f64 + 0.5) / w::CUBIC_SAMPLES as f64));
            samples.extend(places.map(|at| SplineSample { at, weight: guide_weight, limit: guide_limit }));
        }
        let bulge =
            if guide.iter().any(|seg| seg.bulge() > scale.unit) { f64::INFINITY } else { w::BULGE * scale.unit };
        SplineTarget { guide, ends, samples, bulge }
    }

    fn runs(&self, span: Range<usize>) -> Vec<SplineRun> {
        let first = &self.segs[span.start];
        let line = || vec![SplineRun { start: first.start(), controls: vec![], target: None }];
        if first.is_line() {
            return line();
        }
        let target = self.target(span.clone());
        let QuadraticSpline { controls, excess } = solve(&target, SplineTarget::fit);
        match excess > 1.0 {
            true if span.len() > 1 => span.flat_map(|index| self.runs(index..index + 1)).collect(),
            // A curve of a few units has no room for a point of its own.
            true if first.length() < w::SMALLEST_CURVE => line(),
            _ => vec![SplineRun { start: first.start(), controls, target: Some(target) }],
        }
    }

    /// The points in TrueType's direction.
    pub fn nodes(&self) -> Vec<GlyfPoint> {
        let (mut runs, mut first) = (vec![], 0);
        while first < self.segs.len() {
            let ends_run =
                |&node: &usize| node == self.segs.len() || node - first == w::LONGEST_RUN || self.is_kept(node);
            let after = (first + 1..).find(ends_run).unwrap_or(first + 1);
            runs.extend(self.runs(first..after));
            first = after;
        }
        (0..runs.len()).for_each(|index| _ = imply(&mut runs, index));
        let mut nodes = vec![];
        for (index, run) in runs.iter().enumerate() {
            let before = &runs[previous(index, runs.len())];
            let is_implied =
                before.controls.last().zip(run.controls.first()).is_some_and(|(a, b)| a.midpoint(*b) == run.start);
            let is_repeated = before.controls.is_empty() && before.start == run.start && index > 0;
            nodes.extend((!is_implied && !is_repeated).then(|| GlyfPoint::new(run.start, true)));
            nodes.extend(run.controls.iter().map(|&control| GlyfPoint::new(control, false)));
        }
        // The contour still starts on the curve, if it has such a point.
        nodes.reverse();
        let start = nodes.iter().rposition(|node| node.is_on_curve).unwrap_or(0);
        nodes.rotate_left(start);
        nodes
    }
}

/// Tries to put the smooth node at the start of a run halfway between its neighbours, so that it need not be stored.
fn imply(runs: &mut [SplineRun], index: usize) -> Option<()> {
    let pair = [previous(index, runs.len()), index];
    let (node, a, b) = (runs[index].start, *runs[pair[0]].controls.last()?, *runs[index].controls.first()?);
    let (u, v) = (node - a, b - node);
    let is_near_enough = u.length().max(v.length()) <= w::MOST_IMBALANCE * u.length().min(v.length());
    if pair[0] == pair[1] || u == v || !is_near_enough || !is_smooth(u, v) {
        return None;
    }
    // The node stays if it can, as a mirror would have it. Otherwise it slides along its tangent.
    let handles = [((u + v) / 2.0).round(), u, v];
    let choices = handles.map(|handle| [node - handle, node + handle]).into_iter().chain([[a, b]]);
    for controls in choices {
        let at = controls[0].midpoint(controls[1]);
        let refit = |side: usize| {
            let run = &runs[pair[side]];
            let mut target = run.target.clone()?;
            (target.ends[1 - side].at, target.ends[1 - side].control) = (at, Some(controls[side]));
            let is_settled =
                run.controls.len() == 1 && target.ends[side].control.is_some_and(|other| other != controls[side]);
            let spline = (!is_settled).then(|| solve(&target, |target| target.fit_with(run.controls.len())));
            let controls = spline.filter(|spline| spline.excess <= 1.0)?.controls;
            Some(SplineRun { start: target.ends[0].at, controls, target: Some(target) })
        };
        if let Some((before, after)) = refit(0).and_then(|before| Some((before, refit(1)?))) {
            (runs[pair[0]], runs[pair[1]]) = (before, after);
            return Some(());
        }
    }
    None
}
