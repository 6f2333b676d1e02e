//! Contours as TrueType stores them: whole points, with an on-curve point implied between two off-curve ones.

use kurbo::Point;

use super::{Builder, Outline, reverse};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GlyfPoint {
    pub x: i16,
    pub y: i16,
    pub is_on_curve: bool,
}

impl GlyfPoint {
    pub fn new(p: Point, is_on_curve: bool) -> Self {
        Self { x: p.x.round() as i16, y: p.y.round() as i16, is_on_curve }
    }

    pub fn at(self) -> Point {
        Point::new(self.x.into(), self.y.into())
    }
}

/// The contours run TrueType's way, with the ink on their right.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Quadratic {
    pub contours: Vec<Vec<GlyfPoint>>,
    pub has_overlaps: bool,
}

impl Quadratic {
    pub fn points(&self) -> usize {
        self.contours.iter().map(Vec::len).sum()
    }

    pub fn outline(&self) -> Outline {
        let mut pen = Builder::default();
        for contour in &self.contours {
            let points: Vec<Point> = contour.iter().map(|node| node.at()).collect();
            draw(&mut pen, &points, |index| contour[index].is_on_curve);
        }
        turned(pen)
    }
}

/// Draws one contour.
pub(crate) fn draw(pen: &mut Builder, p: &[Point], is_on_curve: impl Fn(usize) -> bool) {
    let Some(last) = p.len().checked_sub(1) else { return };
    let first = (0..p.len()).find(|&index| is_on_curve(index));
    pen.move_to(first.map_or(p[last].midpoint(p[0]), |first| p[first]));
    let from = first.map_or(0, |first| first + 1);
    for i in (from..p.len()).chain(0..from) {
        let (before, next) = (if i == 0 { last } else { i - 1 }, if i == last { 0 } else { i + 1 });
        if !is_on_curve(i) {
            pen.quad_to(p[i], if is_on_curve(next) { p[next] } else { p[i].midpoint(p[next]) });
        } else if is_on_curve(before) {
            pen.line_to(p[i]);
        }
    }
}

/// What a pen drew, turned from TrueType's direction to PostScript's.
pub(crate) fn turned(pen: Builder) -> Outline {
    let mut outline = pen.finish();
    outline.contours.iter_mut().for_each(|contour| reverse(contour));
    outline
}
