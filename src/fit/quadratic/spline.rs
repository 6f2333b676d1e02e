//! Fits a quadratic spline with whole points to the samples of one run.

use kurbo::{Point, Vec2};

use super::system::SplineSystem;
use crate::fit::weights::quadratic as w;
use crate::outline::finder::Finder;
use crate::outline::{Seg, is_smooth, unit};

#[derive(Clone, Copy)]
pub(super) struct SplineSample {
    pub at: Point,
    pub weight: f64,
    pub limit: f64,
}

#[derive(Clone, Copy)]
pub(super) struct SplineEnd {
    pub at: Point,
    /// Into the run.
    pub direction: Vec2,
    pub is_held: bool,
    /// The off-curve point beside it, if that is settled.
    pub control: Option<Point>,
}

#[derive(Clone)]
pub(super) struct SplineTarget {
    /// The cubics that the spline replaces.
    pub guide: Vec<Seg>,
    pub ends: [SplineEnd; 2],
    pub samples: Vec<SplineSample>,
    /// How far a piece may reach past the box of its ends.
    pub bulge: f64,
}

pub(super) struct QuadraticSpline {
    /// The off-curve points.
    pub controls: Vec<Point>,
    /// The largest distance of a sample, as a share of its limit.
    pub excess: f64,
}

impl SplineTarget {
    fn pieces(&self, controls: &[Point]) -> Vec<Seg> {
        let joint = |index: usize| match index {
            0 => self.ends[0].at,
            _ if index == controls.len() => self.ends[1].at,
            _ => controls[index - 1].midpoint(controls[index]),
        };
        controls
            .iter()
            .enumerate()
            .map(|(index, &control)| Seg::quad(joint(index), control, joint(index + 1)))
            .collect()
    }

    /// The largest distance of a sample as a share of its limit. It is over 1 for a spline that a designer would mend.
    pub fn excess(&self, controls: &[Point]) -> f64 {
        let pieces = self.pieces(controls);
        let keeps_direction = |(end, control): (&SplineEnd, Point)| {
            let handle = control - end.at;
            let (along, across) = (end.direction.dot(handle), end.direction.cross(handle).abs());
            match end.is_held {
                true if end.direction.x * end.direction.y == 0.0 => along > 0.0 && across == 0.0,
                true => along > 0.0 && is_smooth(end.direction * along, handle),
                false => along > 0.0 && (along >= w::CORNER_COSINE * handle.length() || across <= 0.5),
            }
        };
        let is_blemished = !self.ends.iter().zip([controls[0], controls[controls.len() - 1]]).all(keeps_direction)
            || pieces.iter().any(|piece| piece.bulge() > self.bulge)
            || controls.windows(2).any(|pair| pair[0] == pair[1]);
        let mut finder = Finder::new(&pieces);
        self.samples
            .iter()
            .map(|sample| finder.foot(sample.at).at.distance(sample.at) / sample.limit)
            .fold(if is_blemished { w::BLEMISH } else { 0.0 }, f64::max)
    }

    /// Points from which the spline follows its guide roughly: each is where the tangents of an equal part meet.
    fn first_guess(&self, count: usize) -> Vec<Point> {
        let place = |share: f64| {
            let position = share * self.guide.len() as f64;
            let index = (position as usize).min(self.guide.len() - 1);
            (self.guide[index].eval(position - index as f64), self.guide[index].direction(position - index as f64))
        };
        let control = |index: usize| {
            let [(a, u), (middle, _), (b, v)] = [0.0, 0.5, 1.0].map(|part| place((index as f64 + part) / count as f64));
            let reach = (b - a).cross(v) / u.cross(v);
            if reach > 0.0 && reach < a.distance(b) { a + u * reach } else { middle }
        };
        (0..count).map(control).collect()
    }

    /// One least-squares step. Gives each sample's distance before it, as a share of its limit.
    fn step(&self, controls: &mut [Point], weights: &[f64]) -> Option<Vec<f64>> {
        let (pieces, last, mut system) = (self.pieces(controls), controls.len() - 1, SplineSystem::default());
        let (mut finder, mut shares) = (Finder::new(&pieces), vec![]);
        system.reset(controls.len());
        for (sample, &weight) in self.samples.iter().zip(weights) {
            let foot = finder.foot(sample.at);
            let (index, t, gap) = (foot.piece, foot.t, foot.at - sample.at);
            shares.push(gap.length() / sample.limit);
            let before = if index == 0 { 0.0 } else { (1.0 - t) * (1.0 - t) / 2.0 };
            let after = if index == last { 0.0 } else { t * t / 2.0 };
            let basis = [
                (index.max(1) - 1, before),
                (index, before + 2.0 * t * (1.0 - t) + after),
                (last.min(index + 1), after),
            ];
            let tangent = pieces[index].direction(t);
            for (v, share) in [(tangent.turn_90(), 1.0), (tangent, w::SLIDING)] {
                system.pull(basis, v, v.dot(gap), weight * share);
            }
        }
        let mut hold = |index: usize, v: Vec2, to: Point, weight: f64| {
            system.hold(index, v, v.dot(controls[index] - to), weight);
        };
        for (end, index) in self.ends.iter().zip([0, last]) {
            match end.control {
                Some(control) => {
                    [end.direction, end.direction.turn_90()].into_iter().for_each(|v| hold(index, v, control, w::RIGID))
                }
                None => hold(index, end.direction.turn_90(), end.at, if end.is_held { w::RIGID } else { w::CORNER }),
            }
        }
        controls.iter_mut().zip(system.solve(w::SLIDING * w::SLIDING)?).for_each(|(control, own)| *control += own);
        controls.iter().all(|control| control.x.abs() < 32767.0 && control.y.abs() < 32767.0).then_some(shares)
    }

    fn rounded(&self, controls: &[Point]) -> Vec<Point> {
        let round = |(index, &control): (usize, &Point)| {
            let ends = || {
                self.ends.iter().zip([0, controls.len() - 1]).filter(move |&(_, own)| own == index).map(|(end, _)| end)
            };
            let off = |end: &SplineEnd, p: Point| end.direction.cross(p - end.at).powi(2);
            let cost = |&p: &Point| {
                p.distance_squared(control)
                    + w::ROUGHNESS * ends().filter(|end| end.is_held).map(|end| off(end, p)).sum::<f64>()
            };
            let best = around(control.round()).min_by(|a, b| cost(a).total_cmp(&cost(b)));
            ends().find_map(|end| end.control).or(best).unwrap_or(control)
        };
        controls.iter().enumerate().map(round).collect()
    }

    /// Moves each point by a unit where that helps.
    fn nudge(&self, QuadraticSpline { controls, excess }: &mut QuadraticSpline) {
        let free =
            usize::from(self.ends[0].control.is_some())..controls.len() - usize::from(self.ends[1].control.is_some());
        for index in free {
            let mut best = controls[index];
            for p in around(best).skip(1) {
                controls[index] = p;
                let own = self.excess(controls);
                if own < *excess {
                    (best, *excess) = (p, own);
                }
            }
            controls[index] = best;
            if *excess <= 1.0 {
                return;
            }
        }
    }

    /// The best spline of so many off-curve points.
    pub fn fit_with(&self, count: usize) -> QuadraticSpline {
        let mut controls = self.first_guess(count);
        let mut weights: Vec<f64> = self.samples.iter().map(|sample| sample.weight).collect();
        let mut best = QuadraticSpline { controls: self.rounded(&controls), excess: f64::MAX };
        for step in 0..w::STEPS {
            let Some(shares) = self.step(&mut controls, &weights) else { break };
            if step < w::FIRST_STEPS {
                continue;
            }
            let rounded = self.rounded(&controls);
            let (excess, worst) = (self.excess(&rounded), shares.iter().copied().fold(0.0, f64::max));
            if excess < best.excess {
                best = QuadraticSpline { controls: rounded, excess };
            }
            if excess <= 1.0 || worst > w::HOPELESS {
                break;
            }
            for (weight, _) in weights.iter_mut().zip(shares).filter(|&(_, share)| share > w::TIGHT * worst) {
                *weight = (*weight * w::GROWTH).max(1.0);
            }
        }
        if best.excess > 1.0 && best.excess < w::NEAR_MISS {
            self.nudge(&mut best);
        }
        best
    }

    /// The spline with the fewest points that keeps the limits, or else the one that comes nearest.
    pub fn fit(&self) -> QuadraticSpline {
        let mut best = self.fit_with(1);
        for count in 2..=w::MOST_CONTROLS * self.guide.len() {
            if best.excess <= 1.0 || (best.excess < w::NEAR_MISS && count > best.controls.len() + w::MENDING_POINTS) {
                break;
            }
            best = Some(self.fit_with(count)).filter(|next| next.excess < best.excess).unwrap_or(best);
        }
        best
    }
}

impl SplineEnd {
    pub fn new(at: Point, into_run: Vec2, is_held: bool) -> Self {
        Self { at, direction: unit(into_run), is_held, control: None }
    }
}

/// A whole point, and then its eight neighbours.
fn around(p: Point) -> impl Iterator<Item = Point> {
    [0.0, -1.0, 1.0].into_iter().flat_map(move |x| [0.0, -1.0, 1.0].map(|y| p + Vec2::new(x, y)))
}
