//! The last resort for a bitmap that the model's evidence cannot fit within the bound.
//!
//! Cutting off each corner of a staircase gives a polygon that has no steps and no pinches. That is fitted as drawn
//! outlines are, within what is left of the bound.

use kurbo::Point;

use super::weights as w;
use crate::anatomy::{GlyphClass, Joined};
use crate::fit::Grid;
use crate::fit::options::FitOptions;
use crate::outline::overlap::{PreparedOutline, as_drawn};
use crate::outline::pixels::is_seam;
use crate::outline::{Contour, Outline, Seg, merge_lines, polygon, unit};
use crate::source::drawn::{DrawnGlyph, DrawnSource};
use crate::source::kind::Source;
use crate::verify::{Bound, Measured, verify};

/// A staircase with half a pixel cut off each corner, but for those of seams and those between two long sides.
fn bevel(contour: &Contour, source: &PreparedOutline, pixel: f64) -> Contour {
    let mut vertices: Vec<Point> = vec![];
    for (index, after) in contour.iter().enumerate() {
        let (before, corner) = (contour.before(index), after.start());
        let is_square = before.length().min(after.length()) > w::SQUARE_SIDE * pixel
            && source.crossings.iter().all(|pinch| pinch.distance(corner) > pixel / 2.0);
        let ends_seam = [before, after].iter().any(|side| is_seam(side, &source.seams, pixel));
        let cut = if is_square || ends_seam { 0.0 } else { pixel / 2.0 };
        vertices.extend([corner - unit(before.chord()) * cut, corner + unit(after.chord()) * cut].map(Point::round));
    }
    vertices.dedup_by(|a, b| a.distance(*b) < pixel / 4.0);
    merge_lines(polygon(&vertices))
}

pub(super) fn fit(source: &PreparedOutline, pixel: f64, bound: &Bound) -> Option<Measured> {
    if !source.outline.segments().all(Seg::is_axis_aligned) {
        return None;
    }
    let outline =
        Outline { contours: source.outline.contours.iter().map(|contour| bevel(contour, source, pixel)).collect() };
    if outline.contours.iter().any(|contour| contour.len() < 3) {
        return None;
    }
    let engine = DrawnSource::default()
        .engine(Grid::plain(bound.unit, w::BEVELLED_SHARE * bound.tolerance), &FitOptions::default());
    let polygon = as_drawn(outline, engine.params().bound().flattening_error());
    let evidence = DrawnGlyph::new(&polygon.outline, GlyphClass::Other, engine.params());
    let smooth = engine.fit_freely(&polygon, GlyphClass::Other, &evidence, None, 0).outline;
    let mut attempts = [smooth, polygon.outline].into_iter().map(|outline| verify(source, outline, bound));
    attempts.find(|attempt| attempt.faults.is_empty()).map(|attempt| attempt.fit)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::overlap::prepare;
    use crate::outline::pixels::{Bitmap, has_steps};
    use crate::source::bitmap::pixels::Pixels;

    #[test]
    fn a_zigzag_of_single_pixels_loses_its_steps_and_its_pinches_within_the_bound() {
        let bound = Pixels::upright(50.0, 1.0).params(Grid::plain(1.0, 50.0)).bound();
        let zigzag = Bitmap::from_fn(13, 7, |x, y| x.abs_diff(6) == y);
        let source = prepare(zigzag.outline(|x, y| Point::new(50.0 * x as f64, 50.0 * y as f64)), true, 0.04);
        let Measured { outline, error } = fit(&source, 50.0, &bound).unwrap();
        assert!(has_steps(&source.outline, 50.0) && !has_steps(&outline, 50.0) && error.max < 50.0);
        assert!(as_drawn(outline, 0.04).crossings.is_empty());
    }
}
