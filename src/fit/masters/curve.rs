//! Fits one segment to the same stretch of every master, with each sample at the same parameter in all of them.
//!
//! For given parameters the handles follow by linear least squares, in each master alone. The parameters then take a
//! Gauss–Newton step that allows for how the handles will follow: the variable projection of Golub and Pereyra.

use kurbo::{Point, Vec2};

use super::set::MasterSegs;
use crate::fit::weights::masters as w;
use crate::outline::Seg;
use crate::outline::space::Space;
use crate::verify::cubic_bound;

/// What is known of a handle, in the direction of travel.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Handle {
    Free,
    Along(Vec2),
    Fixed(Vec2),
}

/// One end of a segment in one master.
#[derive(Clone, Copy)]
pub(super) struct CurveEnd {
    pub at: Point,
    pub handle: Handle,
}

/// A segment in each master, and how it is paired with the source.
#[derive(Clone)]
pub(super) struct Pairing {
    pub segs: MasterSegs,
    /// Its parameter at each sample, from 0 to 1. Between samples the pairing is linear.
    pub parameters: Vec<f64>,
    /// The largest distance of a sample from its partner, at any location.
    pub error: f64,
}

/// The samples of some source segments.
pub(super) struct SourceSpan<'a> {
    source: &'a [MasterSegs],
    space: &'a Space,
    /// For each sample, its place in each master.
    samples: Vec<Vec<Point>>,
    weights: Vec<f64>,
}

fn parts(master_segs: &MasterSegs) -> usize {
    w::SAMPLES[usize::from(!master_segs[0].is_line())]
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// How the weighted samples of one master move with one unknown, made orthonormal to the earlier unknowns.
struct Column {
    moves: Vec<Vec2>,
    /// The change in the two handles that moves them so.
    handles: [Vec2; 2],
}

impl<'a> SourceSpan<'a> {
    pub fn new(source: &'a [MasterSegs], space: &'a Space) -> Self {
        let mut stretch = Self { source, space, samples: vec![], weights: vec![1.0] };
        stretch.samples.push(source[0].iter().map(Seg::start).collect());
        for master_segs in source {
            for k in 1..=parts(master_segs) {
                let t = k as f64 / parts(master_segs) as f64;
                stretch.samples.push(master_segs.iter().map(|seg| seg.eval(t)).collect());
                stretch.weights.push(if master_segs[0].is_line() && t < 1.0 { w::FACET_WEIGHT } else { 1.0 });
            }
        }
        stretch
    }

    /// Parameters in proportion to the length so far.
    fn by_length(&self) -> Vec<f64> {
        let mut lengths = vec![0.0];
        for pair in self.samples.windows(2) {
            let step: f64 = pair[0].iter().zip(&pair[1]).map(|(a, b)| a.distance(*b)).sum();
            lengths.push(lengths[lengths.len() - 1] + step + 1e-9);
        }
        lengths.iter().map(|length| length / lengths[lengths.len() - 1]).collect()
    }

    fn errors(&self, segs: &[Seg], parameters: &[f64]) -> Vec<f64> {
        let mut gaps = vec![];
        let error = |(places, &t): (&Vec<Point>, &f64)| {
            gaps.clear();
            gaps.extend(segs.iter().zip(places).map(|(seg, &place)| seg.eval(t) - place));
            self.space.longest(&gaps)
        };
        self.samples.iter().zip(parameters).map(error).collect()
    }

    fn measured(&self, segs: MasterSegs, parameters: Vec<f64>) -> Pairing {
        Pairing { error: self.errors(&segs, &parameters).into_iter().fold(0.0, f64::max), segs, parameters }
    }

    /// A curve's single source segment, copied between other ends.
    pub fn copy(&self, from: &[Point], to: &[Point]) -> Pairing {
        let segs = self.source[0].iter().enumerate().map(|(master, seg)| seg.with_ends(from[master], to[master]));
        let last = (self.samples.len() - 1) as f64;
        self.measured(segs.collect(), (0..self.samples.len()).map(|k| k as f64 / last).collect())
    }

    pub fn line(&self, from: &[Point], to: &[Point]) -> Pairing {
        let segs: MasterSegs = from.iter().zip(to).map(|(&a, &b)| Seg::line(a, b)).collect();
        let size = segs.iter().map(|seg| seg.chord().hypot2()).sum::<f64>().max(1e-12);
        let along = |places: &Vec<Point>| {
            segs.iter().zip(places).map(|(seg, &place)| seg.chord().dot(place - seg.start())).sum::<f64>() / size
        };
        let mut parameters: Vec<f64> = self.samples.iter().map(along).collect();
        put_in_order(&mut parameters);
        self.measured(segs, parameters)
    }

    /// `ends` has the start and the end in each master. A curve that nearly keeps `limit` gets more work.
    pub fn curve(&self, ends: &[[CurveEnd; 2]], limit: f64) -> Pairing {
        let (mut parameters, mut weights) = (self.by_length(), self.weights.clone());
        let mut best: Option<Pairing> = None;
        for step in 0.. {
            let roots: Vec<f64> = weights.iter().map(|weight| weight.sqrt()).collect();
            let solve = |(master, ends)| self.solve(master, ends, &parameters, &roots);
            let (segs, columns): (MasterSegs, Vec<_>) = ends.iter().enumerate().map(solve).unzip();
            if step >= w::STEPS {
                let errors = self.errors(&segs, &parameters);
                let error = errors.iter().copied().fold(0.0, f64::max);
                if best.as_ref().is_none_or(|best| error < best.error) {
                    best = Some(Pairing { segs: segs.clone(), parameters: parameters.clone(), error });
                }
                if error <= limit || error > w::NEAR_MISS * limit || step == w::STEPS + w::MINIMAX_STEPS {
                    break;
                }
                weights
                    .iter_mut()
                    .zip(errors)
                    .for_each(|(weight, sample_error)| *weight *= (sample_error / error).powi(2) + 1e-2);
            }
            self.slide(&segs, &columns, &roots, &mut parameters);
        }
        best.expect("the loop ends only after a measurement")
    }

    /// The best handles in one master.
    fn solve(&self, master: usize, ends: &[CurveEnd; 2], parameters: &[f64], roots: &[f64]) -> (Seg, Vec<Column>) {
        let ([a, d], chord) = (ends.map(|end| end.at), ends[1].at - ends[0].at);
        let mut handles = ends.map(|end| match end.handle {
            Handle::Free => chord / 3.0,
            Handle::Along(direction) => direction * chord.length() / 3.0,
            Handle::Fixed(handle) => handle,
        });
        let cubic = |handles: [Vec2; 2]| Seg::cubic([a, a + handles[0], d - handles[1], d]);
        let inner = |u: &[Vec2], v: &[Vec2]| u.iter().zip(v).map(|(u, v)| u.dot(*v)).sum::<f64>();
        let first = cubic(handles);
        let gap = |k: usize| (self.samples[k][master] - first.eval(parameters[k])) * roots[k];
        let gaps: Vec<Vec2> = (0..parameters.len()).map(gap).collect();
        let mut columns: Vec<Column> = vec![];
        for (which, end) in ends.iter().enumerate() {
            let freedoms: &[Vec2] = match end.handle {
                Handle::Free => &[Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)],
                Handle::Along(direction) => &[direction],
                Handle::Fixed(_) => &[],
            };
            for &direction in freedoms {
                let basis = |t: f64| 3.0 * t * (1.0 - t) * if which == 0 { 1.0 - t } else { -t };
                let moves = parameters.iter().zip(roots).map(|(&t, root)| direction * (basis(t) * root)).collect();
                let mut column = Column { moves, handles: [Vec2::ZERO; 2] };
                column.handles[which] = direction;
                let size = inner(&column.moves, &column.moves);
                for earlier in &columns {
                    let share = inner(&column.moves, &earlier.moves);
                    column.moves.iter_mut().zip(&earlier.moves).for_each(|(step, &other)| *step -= other * share);
                    column.handles = [0, 1].map(|end| column.handles[end] - earlier.handles[end] * share);
                }
                // Too few samples leave an unknown where it started.
                let left = inner(&column.moves, &column.moves);
                if left > w::DAMPING * size {
                    column.moves.iter_mut().chain(&mut column.handles).for_each(|step| *step /= left.sqrt());
                    let amount = inner(&column.moves, &gaps);
                    handles = [0, 1].map(|end| handles[end] + column.handles[end] * amount);
                    columns.push(column);
                }
            }
        }
        for (handle, end) in handles.iter_mut().zip(ends) {
            if let Handle::Along(direction) = end.handle {
                *handle = direction * handle.dot(direction).max(w::SHORTEST_HANDLE * chord.length());
            }
        }
        (cubic(handles), columns)
    }

    /// One Gauss–Newton step of the inner parameters, by conjugate gradients.
    fn slide(&self, segs: &[Seg], columns: &[Vec<Column>], roots: &[f64], parameters: &mut [f64]) {
        let count = parameters.len();
        let (mut diagonal, mut residual, mut couplings) = (vec![1e-12; count], vec![0.0; count], vec![]);
        for (master, seg) in segs.iter().enumerate() {
            let velocity =
                |k: usize| if k == 0 || k + 1 == count { Vec2::ZERO } else { seg.velocity(parameters[k]) * roots[k] };
            let velocities: Vec<Vec2> = (0..count).map(velocity).collect();
            for (k, velocity) in velocities.iter().enumerate() {
                diagonal[k] += velocity.hypot2() * (1.0 + w::DAMPING);
                residual[k] += velocity.dot(self.samples[k][master] - seg.eval(parameters[k])) * roots[k];
            }
            for column in &columns[master] {
                couplings.extend(column.moves.iter().zip(&velocities).map(|(u, v)| u.dot(*v)));
            }
        }
        let scaled = |residual: &[f64]| residual.iter().zip(&diagonal).map(|(r, d)| r / d).collect::<Vec<f64>>();
        let mut direction = scaled(&residual);
        let mut size = dot(&residual, &direction);
        for _ in 0..w::GRADIENT_STEPS {
            let mut image: Vec<f64> = direction.iter().zip(&diagonal).map(|(v, d)| v * d).collect();
            for coupling in couplings.chunks(count) {
                let share = dot(coupling, &direction);
                image.iter_mut().zip(coupling).for_each(|(entry, other)| *entry -= share * other);
            }
            let length = size / dot(&direction, &image);
            if !(size > 1e-9 && length.is_finite()) {
                break;
            }
            parameters.iter_mut().zip(&direction).for_each(|(t, v)| *t += length * v);
            residual.iter_mut().zip(&image).for_each(|(r, v)| *r -= length * v);
            let next = scaled(&residual);
            let last_size = std::mem::replace(&mut size, dot(&residual, &next));
            direction.iter_mut().zip(next).for_each(|(v, new)| *v = new + *v * size / last_size);
        }
        put_in_order(parameters);
    }

    /// A proven bound on the distance between the fit and the source, both ways and at every location.
    pub fn bound(&self, fit: &Pairing) -> f64 {
        // Each part of the source lies between two samples, and the fit has a parameter for each sample.
        let source_parts =
            self.source.iter().flat_map(|master_segs| (0..parts(master_segs)).map(move |k| (master_segs, k as f64)));
        let mut bound = 0.0f64;
        for ((master_segs, k), t) in source_parts.zip(fit.parameters.windows(2)) {
            let count = parts(master_segs) as f64;
            bound = bound.max(cubic_bound(
                self.space,
                (&fit.segs, t[0]..t[1]),
                (master_segs, k / count..(k + 1.0) / count),
            ));
        }
        let is_finite = fit.segs.iter().flat_map(|seg| seg.p).all(|p| p.is_finite())
            && fit.parameters.iter().all(|t| t.is_finite());
        if is_finite { bound } else { f64::INFINITY }
    }
}

/// Makes parameters rise from 0 to 1.
fn put_in_order(parameters: &mut [f64]) {
    let last = parameters.len() - 1;
    (parameters[0], parameters[last]) = (0.0, 1.0);
    (1..last).for_each(|k| parameters[k] = parameters[k].max(parameters[k - 1]).min(1.0));
}
