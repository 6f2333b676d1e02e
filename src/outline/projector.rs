//! The nearest place on a chain of segments.

use kurbo::{Point, Rect, Vec2};

use super::Seg;
use super::boxes::gap_squared;

/// The place on a chain that is nearest to a sample.
#[derive(Clone, Copy)]
pub(crate) struct Foot {
    pub piece: usize,
    pub t: f64,
    pub at: Point,
}

/// Newton's method starts from the nearest of the points that cut a curve into so many parts. Fitted curves turn by
/// 90° or so.
const PARTS: usize = 4;
const MOST_STEPS: usize = 3;
/// A step of the parameter after which the next would not matter.
const LAST_STEP: f64 = 0.01;

/// A segment in the power basis, in which it is quickest to evaluate.
struct Polynomial {
    hull: Rect,
    is_line: bool,
    start: Point,
    terms: [Vec2; 3],
    marks: [Point; PARTS + 1],
}

impl Polynomial {
    fn new(seg: &Seg) -> Self {
        let [a, b, c, d] = seg.p;
        let (first, second) = ((c - b) - (b - a), (d - c) - (c - b));
        let terms =
            if seg.is_line() { [d - a, Vec2::ZERO, Vec2::ZERO] } else { [(b - a) * 3.0, first * 3.0, second - first] };
        let mut piece = Self { hull: seg.hull(), is_line: seg.is_line(), start: a, terms, marks: [d; PARTS + 1] };
        for mark in 0..PARTS {
            piece.marks[mark] = piece.at(mark as f64 / PARTS as f64);
        }
        piece
    }

    #[inline]
    fn at(&self, t: f64) -> Point {
        let [linear, square, cube] = self.terms;
        self.start + (linear + (square + cube * t) * t) * t
    }

    /// One step from `t` towards the foot of `p`.
    #[inline]
    fn step(&self, p: Point, t: f64) -> f64 {
        let [linear, square, cube] = self.terms;
        let velocity = linear + (square * 2.0 + cube * (3.0 * t)) * t;
        (t + (p - self.at(t)).dot(velocity) / (velocity.hypot2() + 1e-9)).clamp(0.0, 1.0)
    }

    #[inline]
    fn nearest(&self, p: Point) -> f64 {
        if self.is_line {
            return self.step(p, 0.0);
        }
        let (mut nearest, mut least) = (0, f64::INFINITY);
        for (mark, at) in self.marks.iter().enumerate() {
            if at.distance_squared(p) < least {
                (nearest, least) = (mark, at.distance_squared(p));
            }
        }
        let mut t = nearest as f64 / PARTS as f64;
        for _ in 0..MOST_STEPS {
            let before = t;
            t = self.step(p, t);
            if (t - before).abs() < LAST_STEP {
                break;
            }
        }
        t
    }
}

/// Finds feet on a chain. It is quickest for points that come in order.
pub(crate) struct Projector {
    pieces: Vec<Polynomial>,
    last: usize,
}

impl Projector {
    pub fn new(segs: &[Seg]) -> Self {
        Self { pieces: segs.iter().map(Polynomial::new).collect(), last: 0 }
    }

    /// The foot of one point on one segment.
    pub fn foot_on(seg: &Seg, p: Point) -> Foot {
        let t = Polynomial::new(seg).nearest(p);
        Foot { piece: 0, t, at: seg.eval(t) }
    }

    pub fn foot(&mut self, p: Point) -> Foot {
        let (mut best, mut least) = (Foot { piece: 0, t: 0.0, at: self.pieces[0].start }, f64::INFINITY);
        let count = self.pieces.len();
        for index in self.last..self.last + count {
            let index = if index < count { index } else { index - count };
            let piece = &self.pieces[index];
            if gap_squared(piece.hull, p) < least {
                let t = piece.nearest(p);
                let at = if t < 1.0 { piece.at(t) } else { piece.marks[PARTS] };
                if at.distance_squared(p) < least {
                    (best, least) = (Foot { piece: index, t, at }, at.distance_squared(p));
                }
            }
        }
        self.last = best.piece;
        best
    }
}
