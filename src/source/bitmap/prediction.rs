//! What the pixel model says of a staircase.

use kurbo::Vec2;

use crate::outline::unit;

/// What the model believes of one pixel's edge. Lengths are in pixels, and odds are logarithms.
#[derive(Clone, Copy, Default)]
pub(crate) struct EdgePrediction {
    /// How far outside the edge's middle the design passes, and the likely error of that.
    pub offset: f64,
    pub spread: f64,
    /// How far the font's conventions move the edge's gate.
    pub shift: Vec2,
    /// The design's turn from the edge, outwards, in radians.
    pub angle: f64,
    /// The chance that the design is an axis-aligned line here, and that it is any line.
    pub axis_aligned: f64,
    pub straight: f64,
    /// The chance of a corner by the edge's start, and its place from there.
    pub corner: f64,
    pub corner_at: Vec2,
}

/// The predictions along one side of a staircase.
#[derive(Clone)]
pub(crate) struct Side {
    pub predictions: Vec<EdgePrediction>,
    /// The offset of the axis-aligned line, or of the top of the bowl, that the side may stand for.
    pub axis_aligned_offset: f64,
    /// Whether two inked pixels touch by their corners alone at its start.
    pub starts_at_pinch: bool,
    /// Whether another glyph's ink meets it.
    pub is_seam: bool,
}

impl EdgePrediction {
    /// The design's direction, by an edge that runs `along`.
    pub fn direction(&self, along: Vec2) -> Vec2 {
        unit(along * libm::cos(self.angle) - along.turn_90() * libm::sin(self.angle))
    }
}
