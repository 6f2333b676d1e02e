//! Contours as TrueType stores them: integer points, with an on-curve point implied between two off-curve ones.

use kurbo::{Point, Vec2};

use super::variable::{Delta, Region, VariableOutline};
use super::{Builder, Outline, Seg, neighbours, reverse};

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
    pub deltas: Vec<PointDeltas>,
}

/// What one region adds to each point of a glyph. A renderer infers the missing moves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PointDeltas {
    pub region: Region,
    pub moves: Vec<Option<[i16; 2]>>,
}

impl Quadratic {
    /// A glyph that does not vary.
    pub fn new(contours: Vec<Vec<GlyfPoint>>, has_overlaps: bool) -> Self {
        Self { contours, has_overlaps, deltas: vec![] }
    }

    /// The nodes of contours that enclose nothing. A colour glyph takes its box from such.
    pub fn of_dots(outline: &Outline) -> Self {
        let nodes = |contour: &Vec<Seg>| contour.iter().map(|seg| GlyfPoint::new(seg.start(), true)).collect();
        Self::new(outline.contours.iter().map(nodes).collect(), false)
    }

    pub fn varied(&self) -> VariableOutline {
        let places = |contour: &[GlyfPoint]| Vec::from_iter(contour.iter().map(|point| point.at()));
        let delta = |deltas: &PointDeltas| {
            let mut moves = deltas.moves.iter().map(|step| step.map(|[x, y]| Vec2::new(x.into(), y.into())));
            let contours = self.contours.iter().map(|contour| {
                let mut given: Vec<Option<Vec2>> = moves.by_ref().take(contour.len()).collect();
                infer_untouched(&places(contour), &mut given);
                (&contour[..], given.into_iter().map(|step| step.unwrap_or_default().to_point()).collect())
            });
            Delta { region: deltas.region.clone(), outline: moved(contours) }
        };
        let default = moved(self.contours.iter().map(|contour| (&contour[..], places(contour))));
        VariableOutline::new(default, self.deltas.iter().map(delta)).tidied()
    }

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

/// Draws contours with their points in other places. Segments that have no length are kept.
pub(crate) fn moved<'a>(contours: impl Iterator<Item = (&'a [GlyfPoint], Vec<Point>)>) -> Outline {
    let mut pen = Builder::keeping_all();
    contours.for_each(|(points, places)| draw(&mut pen, &places, |index| points[index].is_on_curve));
    turned(pen)
}

/// The delta that a renderer gives a point which has none, from the nearest points before and after it that have.
pub(crate) fn inferred(p: Point, [(a, from), (b, to)]: [(Point, Vec2); 2]) -> Vec2 {
    let between = |at: f64, [a, b]: [f64; 2], [from, to]: [f64; 2]| match a == b {
        true if from == to => from,
        true => 0.0,
        false => from + (to - from) * ((at - a) / (b - a)).clamp(0.0, 1.0),
    };
    Vec2::new(between(p.x, [a.x, b.x], [from.x, to.x]), between(p.y, [a.y, b.y], [from.y, to.y]))
}

/// Fills in the missing deltas of one contour, if it has any delta.
pub(crate) fn infer_untouched(points: &[Point], deltas: &mut [Option<Vec2>]) {
    let count = points.len();
    let touched: Vec<(usize, Vec2)> = deltas.iter().enumerate().filter_map(|(i, delta)| Some((i, (*delta)?))).collect();
    for (&(first, from), &(last, to)) in neighbours(&touched) {
        for i in (first + 1..if last > first { last } else { last + count }).map(|i| i % count) {
            deltas[i] = Some(inferred(points[i], [(points[first], from), (points[last], to)]));
        }
    }
}
