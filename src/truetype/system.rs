//! The least-squares step for the points of a TrueType contour.

use kurbo::Vec2;

use crate::fit::BandedSystem;

#[derive(Default)]
pub(super) struct SplineSystem {
    band: BandedSystem,
    points: usize,
}

impl SplineSystem {
    /// Starts again, with so many points to move.
    pub fn reset(&mut self, points: usize) {
        self.points = points;
        self.band.reset(2 * points, false);
    }

    /// Asks a place to move back along `direction` by `miss`. It is made of three neighbouring points, in these shares.
    #[inline]
    pub fn pull(&mut self, shares: [(usize, f64); 3], direction: Vec2, miss: f64, weight: f64) {
        let terms: [_; 6] =
            std::array::from_fn(|k| (2 * shares[k / 2].0 + k % 2, shares[k / 2].1 * [direction.x, direction.y][k % 2]));
        self.band.add_term(&terms, miss, weight);
    }

    /// Asks one point to move back along `direction` by `miss`.
    pub fn hold(&mut self, point: usize, direction: Vec2, miss: f64, weight: f64) {
        self.band.add_term(&[(2 * point, direction.x), (2 * point + 1, direction.y)], miss, weight);
    }

    /// The move of each point. `damping` is the weight against any move.
    pub fn solve(&mut self, damping: f64) -> Option<impl Iterator<Item = Vec2>> {
        (0..2 * self.points).for_each(|unknown| self.band.add(unknown, unknown, damping));
        Some(self.band.solve()?.chunks(2).map(|pair| Vec2::new(pair[0], pair[1])))
    }
}
