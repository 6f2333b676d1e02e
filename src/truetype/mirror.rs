//! Keeps a symmetric contour symmetric. Knot removal takes one point at a time, and so treats its two sides
//! differently.

use kurbo::Point;

use super::spline::SplinePoint;
use super::weights as w;

/// The mirror symmetry of a ring about an upright axis.
pub(super) struct RingMirror {
    axis: f64,
}

impl RingMirror {
    pub fn of(ring: &[SplinePoint]) -> Option<Self> {
        let xs = || ring.iter().map(|point| point.at.x);
        let mirror = Self { axis: xs().fold(f64::MAX, f64::min).midpoint(xs().fold(f64::MIN, f64::max)) };
        mirror.partners(ring, w::MIRROR_REACH).map(|_| mirror)
    }

    fn reflected(&self, at: Point) -> Point {
        Point::new(2.0 * self.axis - at.x, at.y)
    }

    /// For each point, the one of its kind that lies within `reach` of its reflection, if each has one.
    fn partners(&self, ring: &[SplinePoint], reach: f64) -> Option<Vec<usize>> {
        let count = ring.len();
        let gap = |a: usize, b: usize| self.reflected(ring[a].at).distance(ring[b].at);
        let first = (0..count).min_by(|&a, &b| gap(0, a).total_cmp(&gap(0, b)))?;
        let partners = Vec::from_iter((0..count).map(|index| (first + count - index) % count));
        let is_alike = |(a, &b): (usize, &usize)| ring[a].is_on_curve == ring[b].is_on_curve && gap(a, b) <= reach;
        partners.iter().enumerate().all(is_alike).then_some(partners)
    }

    /// Moves each point halfway to its partner's reflection. Fails if the two sides have lost different points.
    pub fn restore(&self, ring: &mut [SplinePoint], tolerance: f64) -> Option<()> {
        let (partners, before) = (self.partners(ring, w::MIRROR_DRIFT * tolerance)?, ring.to_vec());
        for (point, partner) in ring.iter_mut().zip(partners) {
            point.shift((self.reflected(before[partner].at) - point.at) / 2.0);
        }
        Some(())
    }
}
