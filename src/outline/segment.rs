//! One line or curve.

use kurbo::{CubicBez, ParamCurve, ParamCurveArea, Point, Rect, Vec2};

use super::boxes::{greatest, spanned, union};
use super::{Axis, unit};

/// What a segment was drawn as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Line,
    /// A quadratic, held as the cubic of the same shape.
    Quad,
    Cubic,
}

/// Four control points. A line's inner two repeat its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seg {
    pub p: [Point; 4],
    pub kind: Kind,
}

impl Seg {
    pub fn line(a: Point, b: Point) -> Self {
        Self { p: [a, a, b, b], kind: Kind::Line }
    }

    pub fn quad(a: Point, control: Point, b: Point) -> Self {
        Self { p: [a, a + (control - a) * 2.0 / 3.0, b + (control - b) * 2.0 / 3.0, b], kind: Kind::Quad }
    }

    pub fn cubic(p: [Point; 4]) -> Self {
        Self { p, kind: Kind::Cubic }
    }

    pub fn is_line(&self) -> bool {
        self.kind == Kind::Line
    }

    /// Whether this is a horizontal or vertical line.
    pub fn is_axis_aligned(&self) -> bool {
        self.is_line() && (self.p[0].x == self.p[3].x || self.p[0].y == self.p[3].y)
    }

    /// The axis whose coordinate does not change along it, if this is an axis-aligned line.
    pub fn constant_axis(&self) -> Option<Axis> {
        Axis::BOTH.into_iter().find(|axis| self.is_line() && axis.along(self.chord()) == 0.0)
    }

    /// Whether this is a line that is stored as a curve.
    #[inline]
    pub fn is_straight_curve(&self) -> bool {
        let is_on_chord = |&p: &Point| super::foot(p, self.start(), self.end()).distance_squared(p) < 1e-6;
        !self.is_line() && self.start() != self.end() && self.p[1..3].iter().all(is_on_chord)
    }

    /// Whether all control points coincide.
    pub fn is_point(&self) -> bool {
        self.p[1..].iter().all(|&p| p == self.p[0])
    }

    pub fn start(&self) -> Point {
        self.p[0]
    }

    pub fn end(&self) -> Point {
        self.p[3]
    }

    pub fn chord(&self) -> Vec2 {
        self.p[3] - self.p[0]
    }

    /// The points that this segment adds to a cubic outline.
    pub fn points(&self) -> usize {
        if self.is_line() { 1 } else { 3 }
    }

    #[inline]
    pub fn map(&self, f: impl Fn(Point) -> Point) -> Self {
        let (a, d) = (f(self.p[0]), f(self.p[3]));
        Self { p: if self.is_line() { [a, a, d, d] } else { [a, f(self.p[1]), f(self.p[2]), d] }, kind: self.kind }
    }

    /// A copy of the segment between other ends; each handle moves with its end.
    #[inline]
    pub fn with_ends(&self, a: Point, b: Point) -> Self {
        if self.is_line() {
            return Self::line(a, b);
        }
        Self { p: [a, self.p[1] + (a - self.p[0]), self.p[2] + (b - self.p[3]), b], kind: self.kind }
    }

    pub fn bezier(&self) -> CubicBez {
        CubicBez::new(self.p[0], self.p[1], self.p[2], self.p[3])
    }

    #[inline]
    pub fn eval(&self, t: f64) -> Point {
        if self.is_line() { self.p[0].lerp(self.p[3], t) } else { self.bezier().eval(t) }
    }

    #[inline]
    pub fn velocity(&self, t: f64) -> Vec2 {
        if self.is_line() {
            return self.chord();
        }
        let ([a, b, c, d], s) = (self.p, 1.0 - t);
        ((b - a) * (s * s) + (c - b) * (2.0 * s * t) + (d - c) * (t * t)) * 3.0
    }

    /// Both at once, by de Casteljau's steps.
    #[inline]
    pub fn point_and_velocity(&self, t: f64) -> (Point, Vec2) {
        let [a, b, c, d] = self.p;
        if self.is_line() {
            return (a.lerp(d, t), d - a);
        }
        let middle = b.lerp(c, t);
        let (before, after) = (a.lerp(b, t).lerp(middle, t), middle.lerp(c.lerp(d, t), t));
        (before.lerp(after, t), (after - before) * 3.0)
    }

    /// From the start to the first control point that differs from it.
    #[inline]
    pub fn leaving(&self) -> Vec2 {
        let [a, b, c, d] = self.p;
        first_with_length([b - a, c - a, d - a])
    }

    /// To the end from the last control point that differs from it.
    #[inline]
    pub fn arriving(&self) -> Vec2 {
        let [a, b, c, d] = self.p;
        first_with_length([d - c, d - b, d - a])
    }

    /// The unit tangent, defined even where a handle has no length.
    #[inline]
    pub fn direction(&self, t: f64) -> Vec2 {
        unit(match t {
            ..=0.0 => self.leaving(),
            1.0.. => self.arriving(),
            _ => self.velocity(t),
        })
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        if from == 0.0 && to == 1.0 {
            return *self;
        }
        if self.is_line() {
            return Self::line(self.eval(from), self.eval(to));
        }
        let part = self.bezier().subsegment(from..to);
        Self { p: [part.p0, part.p1, part.p2, part.p3], kind: self.kind }
    }

    /// The arc length, to within a few percent.
    #[inline]
    pub fn length(&self) -> f64 {
        let chord = self.chord().length();
        let [a, b, c, d] = self.p;
        if self.is_line() { chord } else { (chord + (a.distance(b) + b.distance(c) + c.distance(d))) / 2.0 }
    }

    #[inline]
    pub fn area(&self) -> f64 {
        if self.is_line() { self.p[0].to_vec2().cross(self.p[3].to_vec2()) / 2.0 } else { self.bezier().signed_area() }
    }

    /// The box of the control points.
    #[inline]
    pub fn hull(&self) -> Rect {
        union(spanned(self.p[0], self.p[3]), spanned(self.p[1], self.p[2]))
    }

    /// Whether the points that a font stores of it all have integer coordinates.
    pub fn is_on_integers(&self) -> bool {
        self.p.iter().step_by(if self.is_line() { 3 } else { 1 }).all(|p| *p == p.round())
    }

    /// Parameters strictly inside the curve at which x (axis 0) or y (axis 1) turns back.
    #[inline]
    pub fn extrema(&self, axis: usize) -> impl Iterator<Item = f64> + use<> {
        let [p, q, r, s] = self.p.map(|p| if axis == 0 { p.x } else { p.y });
        let (a, b, c) = (s - p + 3.0 * (q - r), p - 2.0 * q + r, q - p);
        let discriminant = b * b - a * c;
        let mut roots = [f64::NAN; 2];
        if !self.is_line() && discriminant > 0.0 {
            let k = -(b + discriminant.sqrt().copysign(b));
            roots = [k / a, c / k];
        }
        roots.into_iter().filter(|&t| t > 1e-6 && t < 1.0 - 1e-6)
    }

    #[inline]
    pub fn bounds(&self) -> Rect {
        let ends = spanned(self.p[0], self.p[3]);
        if self.is_line() || self.hull() == ends {
            return ends;
        }
        self.extrema(0).chain(self.extrema(1)).fold(ends, |rect, t| rect.union_pt(self.eval(t)))
    }

    /// How far the curve reaches past the box of its ends: zero if it misses no extremum.
    #[inline]
    pub fn bulge(&self) -> f64 {
        if self.hull() != spanned(self.p[0], self.p[3]) { overhang(self.bounds(), self.p[0], self.p[3]) } else { 0.0 }
    }

    /// Whether the two handles cross each other.
    #[inline]
    pub fn handles_cross(&self) -> bool {
        let (u, v, chord) = (self.p[1] - self.p[0], self.p[2] - self.p[3], self.chord());
        let det = u.cross(v);
        let inside = |share: f64| share > 0.0 && share < 1.0;
        det != 0.0 && inside(chord.cross(v) / det) && inside(chord.cross(u) / det)
    }

    /// Whether a handle has no length, points away from the other end, or crosses its partner.
    #[inline]
    pub fn has_bad_handle(&self) -> bool {
        let ([a, b, c, d], chord) = (self.p, self.chord());
        !self.is_line()
            && (b == a || c == d || (b - a).dot(chord) < 0.0 || (d - c).dot(chord) < 0.0 || self.handles_cross())
    }
}

#[inline]
fn first_with_length([u, v, w]: [Vec2; 3]) -> Vec2 {
    if u.hypot2() > 1e-12 {
        u
    } else if v.hypot2() > 1e-12 {
        v
    } else {
        w
    }
}

/// How far `rect` reaches past the box of `a` and `b`.
#[inline]
pub(crate) fn overhang(rect: Rect, a: Point, b: Point) -> f64 {
    let ends = spanned(a, b);
    [ends.x0 - rect.x0, rect.x1 - ends.x1, ends.y0 - rect.y0, rect.y1 - ends.y1].into_iter().fold(0.0, greatest)
}
