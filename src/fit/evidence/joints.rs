//! What the source says about the joint between two of its segments, from their shapes alone.

use kurbo::Vec2;

use super::run::End;
use crate::fit::weights::joint as w;
use crate::outline::{Seg, is_axis_aligned, is_smooth, previous, unit};

pub(crate) enum Joint {
    /// The source draws it smooth, in this direction.
    Smooth(Vec2),
    /// It turns, and these are the log-odds that the design has a corner here.
    Turning(f64),
}

impl Joint {
    /// The cost of smoothing it away.
    pub fn missed_corner(self) -> f64 {
        match self {
            Self::Smooth(_) => 0.0,
            Self::Turning(odds) => missed_corner(odds),
        }
    }
}

/// The measures of a joint. Each takes roots or divisions, and so is taken once.
#[derive(Clone, Copy)]
pub(crate) struct JointShape {
    /// The cosine of the turn.
    pub cosine: f64,
    /// Four times the sag, in cells, that a smooth curve would need to leave this vertex: for small turns, six
    /// times the δ of Yamada and Sato. Flattening gives about 1.8, and snapping to the grid adds noise.
    pub sharpness: f64,
    /// The length of the shorter segment.
    pub shorter: f64,
}

impl JointShape {
    #[inline(always)]
    pub fn new(a: &Seg, b: &Seg, cell: f64) -> Self {
        let (u, v, before, after) = (unit(a.arriving()), unit(b.leaving()), a.length(), b.length());
        let (cosine, sine) = (u.dot(v), u.cross(v).abs());
        let sharpness =
            2.0 * (sine / (1.0 + cosine + 1e-9)).max(-cosine) * before * after / ((before + after) * cell + 1e-9);
        Self { cosine, sharpness, shorter: before.min(after) }
    }

    /// The log-odds of a corner.
    #[inline(always)]
    pub fn odds(self, a: &Seg, b: &Seg, cell: f64) -> f64 {
        let Self { cosine, sharpness, shorter } = self;
        // The turn as a chord of the unit circle, from 0 to 2.
        let turn = (2.0 - 2.0 * cosine).max(0.0).sqrt();
        if a.is_line() && b.is_line() {
            let square = f64::from(a.is_axis_aligned() && b.is_axis_aligned() && cosine.abs() < 0.5);
            // The turn and its squareness speak for a corner too, but not between sides far shorter than a cell.
            let shorter = shorter / cell;
            let tight = w::TIGHT_TURN * turn * turn / shorter.max(1.0);
            let shape = (w::FACET_TURN * turn + tight + w::SQUARE * square) * (shorter / w::TELLING_SIDE).min(1.0);
            return w::FACET_SHARPNESS * sharpness + shape - w::FACET_BIAS;
        }
        let odds = w::CURVE_SHARPNESS * sharpness + w::CURVE_TURN * turn - w::CURVE_BIAS;
        if cosine > w::SLIP_COSINE { odds.min(w::SLIP_ODDS) } else { odds }
    }
}

/// The direction of a joint that the source draws smooth. Two lines are never taken to be so.
#[inline]
pub(crate) fn smooth_direction(a: &Seg, b: &Seg) -> Option<Vec2> {
    let (u, v) = (a.arriving(), b.leaving());
    if (a.is_line() && b.is_line()) || !is_smooth(u, v) {
        return None;
    }
    let leads = |seg: &Seg, handle: Vec2, other: Vec2| {
        (seg.is_line() && handle.hypot2() > w::LEADING_LINE * other.hypot2()) || is_axis_aligned(handle)
    };
    let direction = if leads(a, u, v) {
        u
    } else if leads(b, v, u) {
        v
    } else {
        u + v
    };
    Some(unit(direction))
}

pub(crate) fn joint(a: &Seg, b: &Seg, cell: f64) -> Joint {
    match smooth_direction(a, b) {
        Some(direction) => Joint::Smooth(direction),
        None => Joint::Turning(JointShape::new(a, b, cell).odds(a, b, cell)),
    }
}

/// The joint before segment `index`, as the source draws it.
pub(super) fn end_as_drawn(contour: &[Seg], index: usize) -> End {
    smooth_direction(&contour[previous(index, contour.len())], &contour[index]).map_or(End::Corner, End::Along)
}

/// The cost of drawing a corner that has these log-odds.
pub(crate) fn corner_cost(odds: f64) -> f64 {
    (w::CORNER * soft_positive(-odds)).min(w::DEAREST_CORNER)
}

/// The cost of smoothing away a corner that has these log-odds.
pub(crate) fn missed_corner(odds: f64) -> f64 {
    w::MISSED_CORNER * (soft_positive(odds) - w::NEGLIGIBLE_ODDS).max(0.0)
}

/// A smooth `max(x, 0)`: the cost of going against log-odds of `x`.
fn soft_positive(x: f64) -> f64 {
    (x + (x * x + 2.0).sqrt()) / 2.0
}
