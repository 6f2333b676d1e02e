//! Curvature along curved stretches, and its logarithmic graph.

use kurbo::{Point, Vec2};

use crate::anatomy::{Joined, parts};
use crate::outline::{Contour, Seg, is_axis_aligned};

/// The least-squares line through a logarithmic curvature graph: `log(ρ·ds/dρ)` against `log ρ`, for the
/// radius of curvature ρ and the arc length s.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvatureGraph {
    /// The line's slope, α.
    pub slope: f64,
    /// The variance about the line. It is zero for a log-aesthetic curve.
    pub residual: f64,
}

/// The first three derivatives of a curve at one place.
#[derive(Clone, Copy)]
pub(crate) struct Jet(pub [Vec2; 3]);

impl Jet {
    fn of(seg: &Seg, t: f64) -> Self {
        let [a, b, c, d] = seg.p;
        let (first, second) = ((c - b) - (b - a), (d - c) - (c - b));
        Self([seg.velocity(t), first.lerp(second, t) * 6.0, (second - first) * 6.0])
    }

    fn curvature(self) -> f64 {
        self.0[0].cross(self.0[1]) / self.0[0].length().powi(3).max(1e-30)
    }

    fn graph_point(self) -> Point {
        let ([v, a, jerk], curvature) = (self.0, self.curvature());
        let change = v.cross(jerk) / v.length().powi(3) - 3.0 * curvature * v.dot(a) / v.hypot2();
        Point::new(-libm::log(curvature.abs()), libm::log((curvature * v.length() / change).abs()))
    }
}

/// `None` where the curvature is constant or zero.
pub(crate) fn graph(jets: impl Iterator<Item = Jet>) -> Option<CurvatureGraph> {
    let points: Vec<Vec2> = jets.map(|jet| jet.graph_point().to_vec2()).filter(|p| p.is_finite()).collect();
    let count = points.len() as f64;
    let mean = points.iter().copied().sum::<Vec2>() / count;
    let moment = |term: &dyn Fn(Vec2) -> f64| points.iter().map(|&p| term(p - mean)).sum::<f64>() / count;
    let spread = moment(&|p| p.x * p.x);
    let slope = moment(&|p| p.x * p.y) / spread;
    (spread > 1e-12).then(|| CurvatureGraph { slope, residual: moment(&|p| (p.y - slope * p.x).powi(2)) })
}

/// The runs of smoothly joined curves between corners, lines and axis-aligned points.
pub(crate) fn stretches(contour: &Contour) -> Vec<Vec<Seg>> {
    let continues = |index: usize| contour.is_within_curve(index) && !is_axis_aligned(contour.seg(index).leaving());
    parts::stretches(contour, continues).into_iter().map(|indices| contour.chain(indices)).collect()
}

/// Places along a stretch, twelve to a segment.
pub(crate) fn jets(stretch: &[Seg]) -> impl Iterator<Item = (Point, Jet)> {
    stretch.iter().flat_map(|seg| (0..12).map(|i| (f64::from(i) + 0.5) / 12.0).map(|t| (seg.eval(t), Jet::of(seg, t))))
}

/// A flat spot in a bowl: a place with under a fifth of the curvature that the stretch has on both sides
/// of it. Only bends with a radius within `radii` count, so small rounded corners do not.
pub(crate) fn flat_spot(stretch: &[Seg], radii: std::ops::Range<f64>) -> Option<Point> {
    let (places, curvatures): (Vec<Point>, Vec<f64>) = jets(stretch).map(|(at, jet)| (at, jet.curvature())).unzip();
    let side = curvatures.iter().sum::<f64>().signum();
    let highest = |peak: &mut f64, curvature: &f64| {
        *peak = peak.max(curvature * side);
        Some(*peak)
    };
    let before: Vec<f64> = curvatures.iter().scan(0.0, highest).collect();
    let mut after: Vec<f64> = curvatures.iter().rev().scan(0.0, highest).collect();
    after.reverse();
    let is_in_bowl = |&i: &usize| radii.contains(&before[i].recip()) && radii.contains(&after[i].recip());
    let share = |i: usize| curvatures[i] * side / before[i].min(after[i]);
    let flat = (0..places.len()).filter(is_in_bowl).filter(|&i| share(i) < 0.2);
    flat.min_by(|&a, &b| share(a).total_cmp(&share(b))).map(|i| places[i])
}
