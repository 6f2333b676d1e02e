//! Mirror images of chains, and the one form that they share.

use kurbo::{Point, Vec2};

use super::{Seg, reverse};

/// A mirroring in x, in y, in both or in neither. Each is its own inverse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Flip {
    x: f64,
    y: f64,
}

impl Flip {
    pub const NONE: Self = Self { x: 1.0, y: 1.0 };
    pub const X: Self = Self { x: -1.0, y: 1.0 };
    pub const Y: Self = Self { x: 1.0, y: -1.0 };
    pub const ALL: [Self; 4] = [Self::NONE, Self::X, Self::Y, Self { x: -1.0, y: -1.0 }];

    /// Whether a chain must be walked backwards to keep the ink on its left.
    pub fn reverses(self) -> bool {
        self.x != self.y
    }

    pub fn vector(self, v: Vec2) -> Vec2 {
        // Adding zero turns -0 into 0, which would otherwise differ in a cache's key.
        Vec2::new(v.x * self.x + 0.0, v.y * self.y + 0.0)
    }

    pub fn point(self, p: Point) -> Point {
        self.vector(p.to_vec2()).to_point()
    }

    /// A direction of travel, as the flipped chain has it.
    pub fn travel(self, v: Vec2) -> Vec2 {
        self.vector(if self.reverses() { -v } else { v })
    }

    /// Flips a chain about the origin, and then shifts it.
    pub fn chain(self, segs: &[Seg], shift: Vec2) -> Vec<Seg> {
        let mut flipped = segs.to_vec();
        self.apply(&mut flipped, shift);
        flipped
    }

    /// Flips a chain about the origin in place, and then shifts it.
    pub fn apply(self, segs: &mut [Seg], shift: Vec2) {
        segs.iter_mut().for_each(|seg| seg.p = seg.p.map(|p| self.point(p) + shift));
        if self.reverses() {
            reverse(segs);
        }
    }

    /// The flip after which an open chain is the same as any of its mirror images. It then leads up and right.
    pub fn standard(segs: &[Seg]) -> Self {
        let chord = segs[segs.len() - 1].end() - segs[0].start();
        let mut fitting =
            Self::ALL.into_iter().filter(|flip| flip.travel(chord).x >= 0.0 && flip.travel(chord).y >= 0.0);
        if chord.x != 0.0 && chord.y != 0.0 {
            return fitting.next().unwrap_or(Self::NONE);
        }
        fitting
            .min_by_key(|flip| flip.chain(segs, Vec2::ZERO).iter().map(shape).collect::<Vec<_>>())
            .unwrap_or(Self::NONE)
    }
}

/// Sixty-fourths of a unit: finer than any real difference, and coarser than the errors of arithmetic.
pub(crate) fn to_integers(v: Vec2) -> [i32; 2] {
    // `round` would be a library call on plain x86-64.
    [v.x, v.y].map(|value| (value * 64.0 + 0.5f64.copysign(value)) as i32)
}

/// A segment without its place.
pub(crate) fn shape(seg: &Seg) -> [[i32; 2]; 3] {
    [3, 1, 2].map(|k| to_integers(seg.p[k] - seg.start()))
}
