//! The glyphs of fonts for engravers and plotters. Their contours are the path of a tool, and enclose no ink.

use kurbo::Vec2;

use super::flat::FlatOutline;
use super::{Outline, Seg, unit};

/// Font units to either side of a segment at which ink is looked for. Rounding alone parts the way out from the way
/// back by less, and the thinnest ink on integer units is wider.
const SIDE_STEP: f64 = 0.6;
/// The share of a glyph's length that must bound no ink. The stray lines that are left in ordinary glyphs are shorter.
const STROKE_SHARE: f64 = 0.2;

/// Whether much of an outline has no ink on either side. `flattened` is its own.
pub(crate) fn has_strokes(outline: &Outline, flattened: &FlatOutline) -> bool {
    let is_bare = |seg: &&Seg| {
        let direction = unit(seg.direction(0.5));
        let aside = Vec2::new(-direction.y, direction.x) * SIDE_STEP;
        flattened.winding(seg.eval(0.5) + aside) == 0 && flattened.winding(seg.eval(0.5) - aside) == 0
    };
    let bare: f64 = outline.segments().filter(is_bare).map(Seg::length).sum();
    bare > STROKE_SHARE * outline.segments().map(Seg::length).sum::<f64>()
}
