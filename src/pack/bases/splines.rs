//! Splines or lines for the spans that are no conics, and thinning.

use kurbo::{CubicBez, ParamCurve, Point};

use super::conics::PlacedPiece;
use super::{Piece, Polyline};
use crate::outline::foot;

/// A cubic spline that stores only the points that it passes through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spline {
    /// The tangent at a point is a quarter of the vector between its neighbours: a tension of ½.
    Cardinal,
    /// The tangent is half that vector.
    CatmullRom,
}

impl Spline {
    /// The span from the second of four points to the third.
    pub fn span(self, [before, from, to, after]: [Point; 4]) -> CubicBez {
        let parts = if self == Self::Cardinal { 12.0 } else { 6.0 };
        CubicBez::new(from, from + (to - before) / parts, to - (after - from) / parts, to)
    }

    pub(super) fn eval(self, points: [Point; 4], t: f64) -> Point {
        self.span(points).eval(t)
    }
}

/// What leads from a key point to the next.
#[derive(Clone, PartialEq)]
enum SpanKind {
    Line,
    Spline(Spline),
    Features(Piece),
}

struct KeySpan {
    /// The index of its key point in the polyline.
    from: usize,
    kind: SpanKind,
}

/// The last span runs back to the first point.
struct KeyPoints<'a> {
    line: &'a Polyline,
    spans: Vec<KeySpan>,
}

impl KeyPoints<'_> {
    fn around(&self, span: usize) -> [Point; 4] {
        let count = self.spans.len();
        [count - 1, 0, 1, 2].map(|step| self.line.at(self.spans[(span + step) % count].from))
    }

    fn range(&self, span: usize) -> (usize, usize) {
        (self.spans[span].from, self.spans.get(span + 1).map_or(self.line.points.len(), |next| next.from))
    }

    fn fits(&self, span: usize) -> bool {
        let (SpanKind::Spline(kind), (from, to)) = (&self.spans[span].kind, self.range(span)) else { return true };
        self.line.is_near(from, to, |t| kind.eval(self.around(span), t))
    }

    /// Gives a span the basis whose midpoint is nearest to the contour.
    fn choose(&mut self, span: usize) {
        let (points, (from, to), line) = (self.around(span), self.range(span), self.line);
        let gap = |p: Point| {
            (from..to).map(|i| foot(p, line.at(i), line.at(i + 1)).distance(p)).fold(f64::INFINITY, f64::min)
        };
        let splines = [Spline::CatmullRom, Spline::Cardinal]
            .map(|kind| (gap(kind.eval(points, 0.5)) + 1e-9, SpanKind::Spline(kind)));
        let nearest = [(gap(points[1].midpoint(points[2])), SpanKind::Line)]
            .into_iter()
            .chain(splines)
            .min_by(|(a, _), (b, _)| a.total_cmp(b));
        self.spans[span].kind = nearest.map_or(SpanKind::Line, |(_, kind)| kind);
        if !self.fits(span) {
            self.spans[span].kind = SpanKind::Line;
        }
    }

    /// Drops the point that starts `span` if the longer span passes it, and its neighbours still fit.
    fn thin(&mut self, span: usize) -> bool {
        let (SpanKind::Spline(kind), true) =
            (self.spans[span].kind.clone(), self.spans[span].kind == self.spans[span - 1].kind && self.spans.len() > 4)
        else {
            return false;
        };
        let dropped = self.spans.remove(span);
        let (points, p, count) = (self.around(span - 1), self.line.at(dropped.from), self.spans.len());
        let t = p.distance(points[1]) / (p.distance(points[1]) + p.distance(points[2]));
        let passes = kind.eval(points, t).distance(p) <= self.line.tolerance
            && (0..3).all(|step| self.fits((span + count - 2 + step) % count));
        if !passes {
            self.spans.insert(span, dropped);
        }
        passes
    }
}

/// The pieces of the whole contour, given its conics.
pub(super) fn complete(line: &Polyline, keys: &[usize], parts: Vec<PlacedPiece>) -> Vec<Piece> {
    let free =
        keys[..keys.len() - 1].iter().filter(|&key| !parts.iter().any(|part| (part.from..part.to).contains(key)));
    let mut chain = KeyPoints { line, spans: free.map(|&from| KeySpan { from, kind: SpanKind::Line }).collect() };
    chain.spans.extend(parts.into_iter().map(|part| KeySpan { from: part.from, kind: SpanKind::Features(part.piece) }));
    chain.spans.sort_by_key(|span| span.from);
    for span in 0..chain.spans.len() {
        if chain.spans[span].kind == SpanKind::Line {
            chain.choose(span);
        }
    }
    while (1..chain.spans.len()).rev().filter(|&span| chain.thin(span)).count() > 0 {}
    let mut pieces = vec![];
    for (span, KeySpan { kind: basis, .. }) in chain.spans.iter().enumerate() {
        let points = chain.around(span);
        match (basis, pieces.last_mut()) {
            (SpanKind::Spline(kind), Some(Piece::Spline(last, through))) if kind == last => through.push(points[3]),
            (SpanKind::Spline(kind), _) => pieces.push(Piece::Spline(*kind, points.into())),
            (SpanKind::Line, _) => pieces.push(Piece::Line([points[1], points[2]])),
            (SpanKind::Features(piece), _) => pieces.push(piece.clone()),
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_halves_the_points_of_a_spline_that_has_too_many() {
        let points = (0..240)
            .map(|i| (kurbo::Vec2::from_angle(f64::from(i) * 1.5f64.to_radians()) * 100.0).to_point())
            .collect();
        let keys: Vec<usize> = (0..=240).step_by(4).collect();
        let pieces = complete(&Polyline { points, tolerance: 1.5 }, &keys, vec![]);
        assert!(
            matches!(&pieces[..], [Piece::Spline(Spline::CatmullRom, through)] if through.len() - 3 <= 30),
            "{pieces:?}"
        );
    }
}
