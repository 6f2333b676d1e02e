//! Boxes for the inner loops. Coordinates are never NaN there, so a least or a greatest is one instruction.

use kurbo::{Point, Rect};

#[inline]
pub(crate) fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
pub(crate) fn greatest(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline]
pub(crate) fn spanned(a: Point, b: Point) -> Rect {
    Rect::new(least(a.x, b.x), least(a.y, b.y), greatest(a.x, b.x), greatest(a.y, b.y))
}

#[inline]
pub(crate) fn union(a: Rect, b: Rect) -> Rect {
    Rect::new(least(a.x0, b.x0), least(a.y0, b.y0), greatest(a.x1, b.x1), greatest(a.y1, b.y1))
}

/// Whether two boxes overlap or touch. It has no branches, which would be hard to predict.
#[inline]
pub(crate) fn meet(a: Rect, b: Rect) -> bool {
    (greatest(a.x0, b.x0) <= least(a.x1, b.x1)) & (greatest(a.y0, b.y0) <= least(a.y1, b.y1))
}

/// The squared distance from a point to a box.
#[inline]
pub(crate) fn gap_squared(rect: Rect, p: Point) -> f64 {
    let x = greatest(greatest(rect.x0 - p.x, p.x - rect.x1), 0.0);
    let y = greatest(greatest(rect.y0 - p.y, p.y - rect.y1), 0.0);
    x * x + y * y
}
