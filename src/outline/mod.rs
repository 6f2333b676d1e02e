//! Closed contours of lines and curves, and the operations on them that need no font.

mod axis;
pub(crate) mod boxes;
mod builder;
mod compact;
pub(crate) mod contact;
mod dust;
pub(crate) mod fill;
pub(crate) mod flat;
pub(crate) mod flatten;
pub(crate) mod flip;
pub(crate) mod nesting;
pub(crate) mod overlap;
pub(crate) mod pixels;
pub(crate) mod placed;
pub(crate) mod projector;
pub(crate) mod quadratic;
mod segment;
mod sieve;
pub(crate) mod space;
pub(crate) mod strokes;
pub(crate) mod variable;

pub(crate) use axis::Axis;
pub(crate) use builder::Builder;
pub(crate) use compact::{FIXED, PackedOutline, put_number};
use kurbo::{Affine, BezPath, PathEl, Point, Rect, Vec2};
pub(crate) use segment::{Kind, Seg, overhang};

/// A closed chain of segments, each starting where the one before it ends.
pub(crate) type Contour = Vec<Seg>;

/// Segments. A contour that is built with room for so many seldom has to grow.
const USUAL_CONTOUR: usize = 24;

/// The contours of one glyph, filled by the non-zero rule.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Outline {
    pub contours: Vec<Contour>,
}

impl Outline {
    /// Reads a path, closing every subpath.
    pub fn from_path(path: &BezPath) -> Self {
        Self::drawn(path, Builder::default())
    }

    #[cfg(test)]
    pub fn from_svg(data: &str) -> Self {
        Self::from_path(&BezPath::from_svg(data).unwrap())
    }

    pub fn drawn(path: &BezPath, mut builder: Builder) -> Self {
        for element in path.elements() {
            match *element {
                PathEl::MoveTo(p) => builder.move_to(p),
                PathEl::LineTo(p) => builder.line_to(p),
                PathEl::QuadTo(a, p) => builder.quad_to(a, p),
                PathEl::CurveTo(a, b, p) => builder.curve_to(a, b, p),
                PathEl::ClosePath => builder.close(),
            }
        }
        builder.finish()
    }

    pub fn to_path(&self) -> BezPath {
        let mut path = BezPath::new();
        for contour in &self.contours {
            path.move_to(contour[0].start());
            for (i, seg) in contour.iter().enumerate() {
                if !seg.is_line() {
                    path.curve_to(seg.p[1], seg.p[2], seg.p[3]);
                } else if i + 1 < contour.len() {
                    path.line_to(seg.end());
                }
            }
            path.close_path();
        }
        path
    }

    /// Positive if it runs as PostScript's outlines do.
    pub fn area(&self) -> f64 {
        self.contours.iter().map(|contour| area(contour)).sum()
    }

    pub fn segments(&self) -> impl Iterator<Item = &Seg> {
        self.contours.iter().flatten()
    }

    /// Some of its contours.
    pub fn select(&self, contours: &[usize]) -> Self {
        Self { contours: contours.iter().map(|&index| self.contours[index].clone()).collect() }
    }

    /// On-curve and off-curve points, as a cubic font stores them.
    pub fn points(&self) -> usize {
        self.segments().map(Seg::points).sum()
    }

    /// The tight bounding box, or `None` without contours.
    pub fn bounds(&self) -> Option<Rect> {
        bounds(self.segments())
    }

    /// Whether all its nodes lie a whole number of steps from the first.
    pub fn lies_on_lattice(&self, step: f64) -> bool {
        let origin = self.segments().next().map_or(Point::ZERO, Seg::start);
        self.segments().map(|seg| (seg.start() - origin) / step).all(|steps| steps == steps.round())
    }

    /// Whether every coordinate is a number that a font can store.
    pub fn in_range(&self) -> bool {
        let fits = |seg: &Seg| seg.p.iter().fold(true, |all, p| all & (p.x.abs() <= 32767.0) & (p.y.abs() <= 32767.0));
        self.contours.iter().all(|contour| contour.iter().all(fits))
    }

    /// Whether it has only contours that enclose nothing: lone points, or a line there and back.
    pub fn is_dots(&self) -> bool {
        self.contours.iter().all(|contour| contour.len() <= 2 && contour.iter().all(Seg::is_line))
    }

    /// Makes lines of the curves whose handles lie on their chords.
    pub fn straightened(mut self) -> Self {
        for contour in self.contours.iter_mut().filter(|contour| contour.iter().any(Seg::is_straight_curve)) {
            let line = |seg: &Seg| if seg.is_straight_curve() { Seg::line(seg.start(), seg.end()) } else { *seg };
            *contour = merge_lines(contour.iter().map(line).collect());
        }
        self
    }

    /// Drops the segments and contours that have no extent.
    pub fn visible(mut self) -> Self {
        self.contours.iter_mut().for_each(|contour| contour.retain(|seg| !seg.is_point()));
        self.contours.retain(|contour| !contour.is_empty());
        self
    }

    pub fn transformed(&self, affine: Affine) -> Self {
        self.map(|p| affine * p)
    }

    pub fn map(&self, f: impl Fn(Point) -> Point) -> Self {
        Self { contours: self.contours.iter().map(|contour| contour.iter().map(|seg| seg.map(&f)).collect()).collect() }
    }
}

/// A chain as a path, with every segment written out.
pub(crate) fn chain_path(chain: &[Seg]) -> BezPath {
    let step = |seg: &Seg| {
        if seg.is_line() { PathEl::LineTo(seg.end()) } else { PathEl::CurveTo(seg.p[1], seg.p[2], seg.p[3]) }
    };
    chain.first().map(|seg| PathEl::MoveTo(seg.start())).into_iter().chain(chain.iter().map(step)).collect()
}

/// Each item of a closed sequence with the one after it: for a contour, the two segments at each join.
pub(crate) fn neighbours<T>(ring: &[T]) -> impl Iterator<Item = (&T, &T)> + Clone {
    (0..ring.len()).map(|index| (&ring[index], ring.get(index + 1).unwrap_or(&ring[0])))
}

/// The index before `index` in a closed sequence of `count` items.
#[inline]
pub(crate) fn previous(index: usize, count: usize) -> usize {
    // A division is slow, and most indices need none.
    if (1..=count).contains(&index) { index - 1 } else { (index + count - 1) % count }
}

/// The nodes of a contour that are [kinks](is_kink).
pub(crate) fn kinks(contour: &[Seg]) -> impl Iterator<Item = Point> {
    neighbours(contour).filter(|(a, b)| is_kink(a.arriving(), b.leaving())).map(|(a, _)| a.end())
}

/// Whether a direction is horizontal or vertical.
pub(crate) fn is_axis_aligned(v: Vec2) -> bool {
    v.x == 0.0 || v.y == 0.0
}

/// The nearest of the four axis-aligned directions.
#[inline]
pub(crate) fn nearest_axis(v: Vec2) -> Vec2 {
    if v.x.abs() >= v.y.abs() { Vec2::new(v.x.signum(), 0.0) } else { Vec2::new(0.0, v.y.signum()) }
}

/// The box of the control points of some segments.
pub(crate) fn hull<'a>(segs: impl IntoIterator<Item = &'a Seg>) -> Rect {
    segs.into_iter().map(Seg::hull).reduce(|a, b| a.union(b)).unwrap_or_default()
}

/// The tight bounding box of some segments, or `None` if there are none.
pub(crate) fn bounds<'a>(segs: impl IntoIterator<Item = &'a Seg>) -> Option<Rect> {
    segs.into_iter().map(Seg::bounds).reduce(|a, b| a.union(b))
}

/// The enclosed area, positive for a counter-clockwise contour.
pub(crate) fn area(contour: &[Seg]) -> f64 {
    contour.iter().map(Seg::area).sum()
}

pub(crate) fn reverse(contour: &mut [Seg]) {
    contour.reverse();
    contour.iter_mut().for_each(|seg| seg.p.reverse());
}

/// The polygon through `vertices`, without sides of zero length.
pub(crate) fn polygon(vertices: &[Point]) -> Contour {
    let mut sides: Contour = neighbours(vertices).map(|(&a, &b)| Seg::line(a, b)).collect();
    sides.retain(|side| side.start() != side.end());
    sides
}

/// The nearest multiple of `step`. Halves go up, so rounding commutes with whole-unit shifts.
#[inline]
pub(crate) fn snap(p: Point, step: f64) -> Point {
    Point::new(floor(p.x / step + 0.5) * step, floor(p.y / step + 0.5) * step)
}

/// Faster than [`f64::floor`], which is a library call on plain x86-64.
#[inline]
pub(crate) fn floor(value: f64) -> f64 {
    /// A sum so large has no room for a fraction, so adding this rounds.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    if value.abs() >= ROUNDER / 4.0 {
        return value.floor();
    }
    let nearest = value + ROUNDER - ROUNDER;
    nearest - f64::from(nearest > value)
}

/// `v` at length one, or the x axis if it has no length.
#[inline]
pub(crate) fn unit(v: Vec2) -> Vec2 {
    let length = v.length();
    if length > 1e-12 { Vec2::new(v.x / length, v.y / length) } else { Vec2::new(1.0, 0.0) }
}

/// The signed turn from `u` to `v` in radians, the same on every platform.
pub(crate) fn turn(u: Vec2, v: Vec2) -> f64 {
    libm::atan2(u.cross(v), u.dot(v))
}

/// The point of the segment from `a` to `b` that is nearest to `p`.
#[inline]
pub(crate) fn foot(p: Point, a: Point, b: Point) -> Point {
    let side = b - a;
    a + side * ((p - a).dot(side) / side.hypot2().max(1e-30)).clamp(0.0, 1.0)
}

/// Drops segments of no length, and points in the middle of a straight line.
pub(crate) fn merge_lines(contour: Contour) -> Contour {
    merge_lines_where(contour, Seg::is_line)
}

/// Like [`merge_lines`], for only those lines that pass a test.
pub(crate) fn merge_lines_where(mut contour: Contour, test: fn(&Seg) -> bool) -> Contour {
    let continues =
        |a: &Seg, b: &Seg| test(a) && test(b) && a.chord().cross(b.chord()) == 0.0 && a.chord().dot(b.chord()) > 0.0;
    contour.retain(|seg| !seg.is_point());
    contour.dedup_by(|next, last| {
        let merged = continues(last, next);
        if merged {
            *last = Seg::line(last.start(), next.end());
        }
        merged
    });
    if let [first, .., last] = contour.as_mut_slice()
        && continues(last, first)
    {
        *first = Seg::line(last.start(), first.end());
        contour.pop();
    }
    contour
}

/// Whether a join is neither smooth nor a corner, by more than rounding explains. `u` leads to the point
/// from the control point before it, and `v` on to the next.
#[inline]
pub(crate) fn is_kink(u: Vec2, v: Vec2) -> bool {
    // The tangent of 25°.
    !is_smooth(u, v) && u.cross(v).abs() < 0.4663 * u.dot(v)
}

/// Whether a join turns by less than 3°, or by less than 25° and no more than rounding explains.
#[inline]
pub(crate) fn is_smooth(u: Vec2, v: Vec2) -> bool {
    let (cross, dot) = (u.cross(v).abs(), u.dot(v));
    cross <= 0.0524 * dot || (cross < 0.4663 * dot && cross * cross <= 0.25 * (u + v).hypot2())
}
