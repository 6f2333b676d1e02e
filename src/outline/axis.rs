//! The two axes of the plane.

use kurbo::{Point, Vec2};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Axis {
    X,
    Y,
}

impl Axis {
    pub const BOTH: [Self; 2] = [Self::X, Self::Y];

    pub fn of(self, p: Point) -> f64 {
        self.along(p.to_vec2())
    }

    pub fn along(self, v: Vec2) -> f64 {
        if self == Self::X { v.x } else { v.y }
    }

    pub fn other(self) -> Self {
        if self == Self::X { Self::Y } else { Self::X }
    }

    /// A step of this length along the axis.
    pub fn step(self, length: f64) -> Vec2 {
        if self == Self::X { Vec2::new(length, 0.0) } else { Vec2::new(0.0, length) }
    }

    /// `p` with this coordinate replaced.
    pub fn set(self, p: Point, value: f64) -> Point {
        if self == Self::X { Point::new(value, p.y) } else { Point::new(p.x, value) }
    }
}
