//! What an outline model says of a polyline.

use kurbo::{Point, Vec2};

use crate::outline::Axis;

/// What an outline model believes of one side of a polyline, and of the vertex at its start. A *spread* is a likely
/// error, in cells.
#[derive(Clone, Copy)]
pub(crate) struct SidePrediction {
    pub corner: CornerPrediction,
    /// From the vertex to the design, and the design's direction, if it has no corner there.
    pub lift: Vec2,
    pub spread: f64,
    pub direction: Vec2,
    /// How far along `normal` the design passes the side's three quarter points.
    pub normal: Vec2,
    pub offsets: [f64; 3],
    pub side_spread: f64,
    /// The chance that the design is a line here, and that it is an axis-aligned one.
    pub straight: f64,
    pub axis_aligned: f64,
    /// Where that axis-aligned line would lie.
    pub line: Option<AxisAlignedLine>,
}

impl SidePrediction {
    /// From a place on the side to the design.
    pub fn lift_at(&self, t: f64) -> Vec2 {
        let ([first, middle, last], x) = (self.offsets, 4.0 * t - 2.0);
        self.normal * (middle + x * (last - first) / 2.0 + x * x * (first.midpoint(last) - middle))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct CornerPrediction {
    pub chance: f64,
    /// From the vertex to the corner.
    pub step: Vec2,
    pub spread: f64,
    pub arrive: Vec2,
    pub leave: Vec2,
}

/// A horizontal or vertical line. All its knots must have exactly its coordinate.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct AxisAlignedLine {
    /// The direction of travel.
    pub along: Vec2,
    pub at: f64,
}

impl AxisAlignedLine {
    /// The axis on which a line in this axis-aligned direction has one coordinate.
    pub fn axis(along: Vec2) -> Axis {
        if along.x == 0.0 { Axis::X } else { Axis::Y }
    }

    pub fn foot(self, p: Point) -> Point {
        Self::axis(self.along).set(p, self.at)
    }
}
