//! The nearest place on a chain of segments.

use kurbo::{Point, Rect};

use super::Seg;

/// The place on a chain that is nearest to a sample.
#[derive(Clone, Copy)]
pub(crate) struct Foot {
    pub piece: usize,
    pub t: f64,
    pub at: Point,
}

fn nearest_on(seg: &Seg, p: Point) -> f64 {
    /// Parameters from which Newton's method may start, and its steps. Fitted curves turn by 90° or so.
    const STARTS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
    const STEPS: usize = 3;
    let step = |t: f64| {
        let velocity = seg.velocity(t);
        (t + (p - seg.eval(t)).dot(velocity) / velocity.hypot2().max(1e-9)).clamp(0.0, 1.0)
    };
    if seg.is_line() {
        return step(0.0);
    }
    let gaps = STARTS.map(|t| (seg.eval(t).distance_squared(p), t));
    let (_, start) = gaps.into_iter().fold(gaps[0], |best, gap| if gap.0 < best.0 { gap } else { best });
    (0..STEPS).fold(start, |t, _| step(t))
}

/// Finds feet on a chain. It is quickest for points that come in order.
pub(crate) struct Finder<'a> {
    segs: &'a [Seg],
    hulls: Vec<Rect>,
    last: usize,
}

impl<'a> Finder<'a> {
    pub fn new(segs: &'a [Seg]) -> Self {
        Self { segs, hulls: segs.iter().map(Seg::hull).collect(), last: 0 }
    }

    pub fn foot(&mut self, p: Point) -> Foot {
        let (mut best, mut least) = (Foot { piece: 0, t: 0.0, at: self.segs[0].start() }, f64::INFINITY);
        for piece in (self.last..self.segs.len()).chain(0..self.last) {
            let hull = self.hulls[piece];
            if Point::new(p.x.max(hull.x0).min(hull.x1), p.y.max(hull.y0).min(hull.y1)).distance_squared(p) < least {
                let t = nearest_on(&self.segs[piece], p);
                let at = self.segs[piece].eval(t);
                if at.distance_squared(p) < least {
                    (best, least) = (Foot { piece, t, at }, at.distance_squared(p));
                }
            }
        }
        self.last = best.piece;
        best
    }
}
