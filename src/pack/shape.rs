//! A contour as a pack stores it, and the outline that it stands for.
//!
//! Only exactly rounded arithmetic is used, in a fixed order, so every platform draws the same outline.

use kurbo::{Point, Vec2};

use super::bases::Spline;
use crate::outline::{Contour, Seg, floor, previous};

/// Levels below this use the header's lattices. Level `EXACT + k` has a lattice of 2⁻ᵏ, and no rounding.
pub(super) const EXACT: i64 = 3;
pub(super) const FINEST: i64 = EXACT + 16;
/// A conic's weight is counted in this many parts.
pub(super) const WEIGHT_PARTS: f64 = 8.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Basis {
    #[default]
    Line,
    Cubic,
    Arc,
    Conic,
    CatmullRom,
    Cardinal,
}

impl Basis {
    pub const CURVES: [Self; 5] = [Self::Cubic, Self::Arc, Self::Conic, Self::CatmullRom, Self::Cardinal];

    /// The numbers that it stores, given which of its end directions are known.
    pub(super) fn numbers(self, known: [bool; 2]) -> usize {
        let unknown = known.iter().filter(|known| !**known).count();
        match self {
            Self::Cubic => 2 + unknown,
            Self::Conic => 1 + unknown,
            Self::Arc => unknown / 2,
            _ => 0,
        }
    }
}

/// How a segment meets the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum JoinCode {
    #[default]
    Corner,
    Smooth,
    Horizontal,
    Vertical,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Stride {
    /// From its start to its end, in steps.
    pub delta: [i64; 2],
    pub basis: Basis,
    pub numbers: [i64; 4],
    pub join: JoinCode,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub level: i64,
    /// For a circle, which has no links: its radius in steps, negative if it runs clockwise.
    pub radius: i64,
    pub links: Vec<Stride>,
    /// The links that an encoder is to take from phrases.
    pub quotes: Vec<PhraseUse>,
}

/// A run of links that several shapes have.
pub(super) type Phrase = Vec<Word>;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Word {
    pub link: Stride,
    /// The [`Shape::ends`] that its numbers are for.
    pub ends: i64,
}

pub(super) const LONGEST_PHRASE: usize = 64;

/// A use of a phrase, from the link `at`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PhraseUse {
    pub at: usize,
    pub phrase: usize,
}

pub(super) fn step(level: i64, steps: &[u16; 3]) -> f64 {
    steps.get(level as usize).map_or_else(|| 1.0 / f64::from(1u32 << (level - EXACT)), |&step| step.into())
}

fn round(value: f64) -> f64 {
    floor(value + 0.5)
}

fn length(v: Vec2) -> f64 {
    (v.x * v.x + v.y * v.y).sqrt()
}

/// The whole-unit vector that goes furthest along `direction`'s longer axis as `handle` does, and is
/// nearest to that direction.
fn along(direction: Vec2, handle: Vec2) -> Vec2 {
    let major = direction.x.abs().max(direction.y.abs());
    let reach = round(handle.dot(direction) * major / direction.dot(direction)).max(1.0);
    Vec2::new(round(reach * direction.x / major), round(reach * direction.y / major))
}

/// What a curve is drawn from.
pub(super) struct CurveFrame {
    /// The node before it, its own two, and the node after.
    pub nodes: [Point; 4],
    /// The directions that its joins give it.
    pub directions: [Option<Vec2>; 2],
    pub step: f64,
    pub exact: bool,
}

impl CurveFrame {
    /// The meeting of a conic's end tangents.
    pub fn apex(&self, numbers: &[i64]) -> Point {
        let ([_, start, end, _], size) = (self.nodes, |i: usize| numbers[i] as f64 * self.step);
        match self.directions {
            [Some(u), Some(v)] if u.cross(v) != 0.0 => start + u * ((end - start).cross(v) / u.cross(v)),
            [Some(_), Some(_)] => start.midpoint(end),
            [Some(u), None] => start + u * (size(1) / length(u)),
            [None, Some(v)] => end - v * (size(1) / length(v)),
            [None, None] => start + Vec2::new(size(1), size(2)),
        }
    }

    pub fn draw(&self, basis: Basis, numbers: &[i64; 4]) -> Seg {
        let ([_, start, end, _], size) = (self.nodes, |i: usize| numbers[i] as f64 * self.step);
        let chord = end - start;
        let handles = match basis {
            Basis::Line => return Seg::line(start, end),
            Basis::Cubic => {
                let handle = |end: usize, i: usize| {
                    self.directions[end].map_or_else(
                        || Vec2::new(size(i), size(i + 1)),
                        |direction| direction * (size(i) / length(direction)),
                    )
                };
                [handle(0, 0), handle(1, if self.directions[0].is_some() { 1 } else { 2 })]
            }
            Basis::Arc => {
                // The tangent of half the angle from the chord to the first direction.
                let half = |d: Vec2| chord.cross(d) / (length(chord) * length(d) + chord.dot(d)).max(1.0);
                let lean = self.directions[0]
                    .map(half)
                    .or(self.directions[1].map(|direction| -half(direction)))
                    .unwrap_or(2.0 * size(0) / length(chord).max(1.0));
                let (forwards, sideways) = (chord * ((1.0 - lean * lean) / 3.0), chord.turn_90() * (2.0 * lean / 3.0));
                [forwards + sideways, forwards - sideways]
            }
            Basis::Conic => {
                let (apex, weight) = (self.apex(numbers), numbers[0].abs() as f64 / WEIGHT_PARTS);
                [apex - start, end - apex].map(|leg| leg * (4.0 * weight / (3.0 * (1.0 + weight))))
            }
            Basis::CatmullRom | Basis::Cardinal => {
                let span =
                    if basis == Basis::Cardinal { Spline::Cardinal } else { Spline::CatmullRom }.span(self.nodes);
                [span.p1 - start, end - span.p2]
            }
        };
        let rounded = |v: Vec2| if self.exact { v } else { Vec2::new(round(v.x), round(v.y)) };
        let [first, second] = [0, 1]
            .map(|end| self.directions[end].map_or(rounded(handles[end]), |direction| along(direction, handles[end])));
        Seg::cubic([start, start + first, end - second, end])
    }
}

impl Shape {
    pub fn size(&self) -> usize {
        self.links.len().max(4)
    }

    /// Whether the joins give each end of link `i` its direction.
    pub fn known(&self, i: usize) -> [bool; 2] {
        let count = self.links.len();
        let (before, link, after) = (&self.links[previous(i, count)], &self.links[i], &self.links[(i + 1) % count]);
        let gives = |join: JoinCode, has_direction: bool| {
            join != JoinCode::Corner && (join != JoinCode::Smooth || has_direction)
        };
        [
            gives(before.join, before.basis == Basis::Line || i > 0),
            gives(link.join, after.basis == Basis::Line || i + 1 == count),
        ]
    }

    /// [`Self::known`] as two bits.
    pub fn ends(&self, i: usize) -> i64 {
        let [start, end] = self.known(i);
        i64::from(start) + 2 * i64::from(end)
    }

    pub fn nodes(&self, start: Point, step: f64) -> Vec<Point> {
        let advance = |at: &mut Point, link: &Stride| {
            Some(std::mem::replace(at, *at + Vec2::new(link.delta[0] as f64, link.delta[1] as f64) * step))
        };
        self.links.iter().scan(start, advance).collect()
    }

    /// The setting of link `i`, given the segments before it.
    pub fn setting(&self, i: usize, nodes: &[Point], drawn: &[Seg], step: f64) -> CurveFrame {
        let count = nodes.len();
        let nodes = [count - 1, 0, 1, 2].map(|offset| nodes[(i + offset) % count]);
        let (chord, known) = (nodes[2] - nodes[1], self.known(i));
        let direction = |end: usize| {
            let (join, other) = if end == 0 {
                (self.links[previous(i, count)].join, previous(i, count))
            } else {
                (self.links[i].join, (i + 1) % count)
            };
            let direction = match (join, drawn.get(other).filter(|seg| !seg.is_line())) {
                (JoinCode::Horizontal, _) => Vec2::new(if chord.x < 0.0 { -1.0 } else { 1.0 }, 0.0),
                (JoinCode::Vertical, _) => Vec2::new(0.0, if chord.y < 0.0 { -1.0 } else { 1.0 }),
                (_, Some(curve)) => curve.p[3 - 2 * end] - curve.p[2 - 2 * end],
                (_, None) => nodes[2 * end + 1] - nodes[2 * end],
            };
            if direction == Vec2::ZERO { Vec2::new(1.0, 0.0) } else { direction }
        };
        CurveFrame {
            nodes,
            directions: [0, 1].map(|end| known[end].then(|| direction(end))),
            step,
            exact: self.level >= EXACT,
        }
    }

    /// The contour, from `start`. A circle has its centre there.
    pub fn draw(&self, start: Point, steps: &[u16; 3]) -> Contour {
        let step = step(self.level, steps);
        if self.links.is_empty() {
            let (radius, way) = (self.radius.abs() as f64 * step, if self.radius < 0 { -1.0 } else { 1.0 });
            let axes = [(1.0, 0.0), (0.0, way), (-1.0, 0.0), (0.0, -way), (1.0, 0.0)].map(Vec2::from);
            let handle = round(radius * 0.5523);
            let quarter = |pair: &[Vec2]| {
                Seg::cubic(
                    [
                        pair[0] * radius,
                        pair[0] * radius + pair[1] * handle,
                        pair[1] * radius + pair[0] * handle,
                        pair[1] * radius,
                    ]
                    .map(|v| start + v),
                )
            };
            return axes.windows(2).map(quarter).collect();
        }
        // Drawing from the origin makes a shared contour the same wherever it is placed.
        let (nodes, mut drawn) = (self.nodes(Point::ZERO, step), Contour::with_capacity(self.links.len()));
        for (i, link) in self.links.iter().enumerate() {
            let line = Seg::line(nodes[i], nodes[(i + 1) % nodes.len()]);
            drawn.push(if link.basis == Basis::Line {
                line
            } else {
                self.setting(i, &nodes, &drawn, step).draw(link.basis, &link.numbers)
            });
        }
        drawn.iter().map(|seg| seg.map(|p| p + start.to_vec2())).collect()
    }
}
