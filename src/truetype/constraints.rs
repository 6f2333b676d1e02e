//! What a contour must keep to, apart from its band and its pins.

use kurbo::{Point, Rect, Vec2};

use super::goal::Price;
use super::params::{Keep, SearchParams};
use super::segments::{is_horizontal, is_near};
use super::spline::{SplinePoint, bulge};
use super::weights as w;
use crate::outline::Axis;

/// In new units.
#[derive(Clone, Copy)]
pub(super) struct Constraints {
    pub price: Price,
    /// The distance by which lumps and moves are measured.
    pub tolerance: f64,
    /// The distance by which kinks are measured.
    pub smoothness: f64,
    /// The glyph's box, which no point may leave.
    pub frame: Rect,
    /// How far a curve may bulge past its ends, unless it did already.
    most_bulge: f64,
    /// A thousandth of the em, if the autohinter must find no new segment.
    autohinted_unit: Option<f64>,
}

impl Constraints {
    pub fn new(params: &SearchParams, keep: Keep, tolerance: f64, frame: Rect) -> Self {
        let smoothness = if params.price == Price::Points { tolerance.min(w::EDITABLE_SMOOTHNESS) } else { tolerance };
        let autohinted_unit = (keep >= Keep::Heights).then_some(params.bound.unit);
        let keeps_extrema = params.price == Price::Points || params.is_autohinted;
        let most_bulge = if keeps_extrema { w::MOST_BULGE * params.bound.unit } else { f64::INFINITY };
        Self { price: params.price, tolerance, smoothness, frame, most_bulge, autohinted_unit }
    }

    /// How far a place lies outside the box.
    pub fn outside(&self, at: Point) -> f64 {
        let Rect { x0, y0, x1, y1 } = self.frame;
        (x0 - at.x).max(at.x - x1).max(y0 - at.y).max(at.y - y1).max(0.0)
    }

    /// Whether the middle point's curve would get an extremum within it, with these steps to it and from it.
    #[inline]
    pub fn hides_extremum(&self, points: [&SplinePoint; 3], u: Vec2, v: Vec2) -> bool {
        let had_none = points[1].bulge * w::MOST_BULGE <= self.most_bulge;
        had_none && bulge(points, u, v) > self.most_bulge.max(points[1].bulge)
    }

    /// Whether the autohinter would gain or lose a segment if the step between two points became `step`.
    #[inline]
    pub fn changes_segment(&self, [from, to]: [&SplinePoint; 2], step: Vec2) -> bool {
        let Some(unit) = self.autohinted_unit else { return false };
        let is_pinned = |point: &SplinePoint| point.pins[Axis::Y as usize].is_some();
        let is_segment = is_pinned(from) && is_pinned(to) && is_horizontal(to.at - from.at);
        is_horizontal(step) != is_segment && !is_near(step, unit)
    }
}
