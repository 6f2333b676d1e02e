//! Puts glyphs and runs in one standard position, so that mirror images get the same fit.

use kurbo::{Point, Vec2};

use crate::outline::overlap::Prepared;
use crate::outline::trace::Trace;
use crate::outline::{Contour, Outline, Seg, merge_lines_where, polygon, reverse};

/// A mirroring in x, in y, in both or in neither. Each is its own inverse.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Flip {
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
        let mut flipped: Vec<Seg> = segs.iter().map(|seg| seg.map(|p| self.point(p) + shift)).collect();
        if self.reverses() {
            reverse(&mut flipped);
        }
        flipped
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
fn whole(v: Vec2) -> [i32; 2] {
    [v.x, v.y].map(|value| (value * 64.0).round() as i32)
}

/// A segment without its place.
fn shape(seg: &Seg) -> [[i32; 2]; 3] {
    [3, 1, 2].map(|k| whole(seg.p[k] - seg.start()))
}

/// How a glyph was brought into its standard position: mirrored or not, with its contours in a standard order and
/// each starting at its lowest point.
pub(super) struct Pose {
    flip: Flip,
    shift: Vec2,
    /// The source's index of each posed contour.
    order: Vec<usize>,
}

impl Pose {
    fn with(flip: Flip, outline: &Outline) -> (Self, Outline) {
        let left = outline.segments().map(|seg| flip.point(seg.start()).x).reduce(f64::min).unwrap_or(0.0);
        let shift = Vec2::new(-left.floor(), 0.0);
        let place = |seg: &Seg| {
            let [x, y] = whole(seg.start().to_vec2());
            (y, x, whole(seg.chord()))
        };
        let restart = |contour: &Contour| {
            // A point within a level line is no part of the shape, and some writers drop it.
            let mut posed = merge_lines_where(flip.chain(contour, shift), Seg::is_level);
            let lowest = (0..posed.len()).min_by_key(|&i| place(&posed[i])).unwrap_or(0);
            posed.rotate_left(lowest);
            posed
        };
        let mut contours: Vec<(usize, Contour)> = outline.contours.iter().map(restart).enumerate().collect();
        contours.sort_by_key(|(_, contour)| contour.first().map(place));
        let (order, contours) = contours.into_iter().unzip();
        (Self { flip, shift, order }, Outline { contours })
    }

    pub fn of(source: &Prepared) -> (Self, Prepared) {
        let [plain, mirrored] = [Flip::NONE, Flip::X].map(|flip| Self::with(flip, &source.outline));
        let key = |seg: &Seg| (whole(seg.start().to_vec2()), shape(seg));
        let (pose, outline) =
            if mirrored.1.segments().map(key).lt(plain.1.segments().map(key)) { mirrored } else { plain };
        let posed = |p: &Point| pose.flip.point(*p) + pose.shift;
        let dust = source.trace.chains[outline.contours.len()..].iter();
        let dust: Vec<Contour> = dust
            .map(|&(first, last)| polygon(&source.trace.points[first..last].iter().map(posed).collect::<Vec<_>>()))
            .collect();
        let chains = outline.contours.iter().chain(dust.iter().filter(|speck| !speck.is_empty()));
        let trace = Trace::of_chains(chains.map(Vec::as_slice), source.trace.error);
        let crossings = source.crossings.iter().map(posed).collect();
        (pose, Prepared { outline, trace, crossings, overlaps: source.overlaps })
    }

    pub fn undo_point(&self, p: Point) -> Point {
        self.flip.point(p - self.shift)
    }

    /// Puts a fit of the posed glyph back. Each contour starts as near as it can to where the source's did.
    pub fn undo(&self, fitted: &Outline, source: &Outline) -> Outline {
        let restore = |posed: &Contour| self.flip.chain(posed, -self.flip.vector(self.shift));
        if fitted.contours.len() != self.order.len() {
            // A contour without area has vanished, so the rest cannot be told apart.
            return Outline { contours: fitted.contours.iter().map(restore).collect() };
        }
        let mut contours = vec![vec![]; source.contours.len()];
        for (posed, &index) in fitted.contours.iter().zip(&self.order) {
            let mut contour = restore(posed);
            let gap = |i: usize| contour[i].start().distance_squared(source.contours[index][0].start());
            let start = (0..contour.len()).min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
            contour.rotate_left(start);
            contours[index] = contour;
        }
        Outline { contours }
    }
}
