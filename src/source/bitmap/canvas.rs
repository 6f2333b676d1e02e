//! A glyph's staircases, turned back into a bitmap.

use kurbo::Point;

use super::weights as w;
use crate::outline::{Outline, Seg, hull, neighbours};

/// A pixel by its lower left corner, or a corner of the lattice.
pub(super) type LatticePoint = [i32; 2];

/// The empty pixels round the ink: room for a stroke that goes on past a seam, and for the model's patch beyond that.
const MARGIN: i32 = 10;

/// Whether all sides are axis-aligned and about a whole number of pixels long. Some fonts fatten their pixels.
fn is_staircase(contour: &[Seg], pixel: f64) -> bool {
    let is_whole =
        |length: f64| (length - (length / pixel).round().max(1.0) * pixel).abs() <= (w::FATTENING * pixel).max(1.0);
    contour.iter().all(|seg| seg.is_axis_aligned() && is_whole(seg.length()))
}

#[derive(Clone)]
pub(super) struct Canvas {
    /// The corners of each contour on the lattice, if it is a staircase. The lowest are at 0.
    pub contours: Vec<Option<Vec<LatticePoint>>>,
    /// Where the glyph has the lattice's origin.
    pub origin: Point,
    height: usize,
    ink: Vec<bool>,
}

/// The lower left corner of the lattice, and the corners of each contour on it.
fn lattice_contours(outline: &Outline, pixel: f64) -> (Point, Vec<Option<Vec<LatticePoint>>>) {
    let stairs = outline.contours.iter().filter(|contour| is_staircase(contour, pixel)).flatten();
    let bounds = hull(stairs);
    // Fattened pixels stand out equally on all sides.
    let excess = |size: f64| (size - (size / pixel).round() * pixel) / 2.0;
    let origin = Point::new(bounds.x0 + excess(bounds.width()), bounds.y0 + excess(bounds.height()));
    let on_lattice = |contour: &Vec<Seg>| {
        let corners: Vec<LatticePoint> = contour
            .iter()
            .map(|seg| ((seg.start() - origin) / pixel).round())
            .map(|v| [v.x as i32, v.y as i32])
            .collect();
        let has_sides = neighbours(&corners).all(|(a, b)| a != b);
        (has_sides && bounds.size().max_side() <= w::LARGEST_BITMAP * pixel && is_staircase(contour, pixel))
            .then_some(corners)
    };
    (origin, outline.contours.iter().map(on_lattice).collect())
}

/// The pixel on the left of the edge that leaves a corner in a direction.
pub(super) fn left_of([x, y]: LatticePoint, [dx, dy]: LatticePoint) -> LatticePoint {
    [x + (dx - dy - 1) / 2, y + (dx + dy - 1) / 2]
}

pub(super) fn heading(from: LatticePoint, to: LatticePoint) -> LatticePoint {
    [(to[0] - from[0]).signum(), (to[1] - from[1]).signum()]
}

impl Canvas {
    pub fn new(outline: &Outline, pixel: f64) -> Self {
        let (origin, contours) = lattice_contours(outline, pixel);
        let size = |axis: usize| {
            (contours.iter().flatten().flatten().map(|corner| corner[axis]).max().unwrap_or(0) + 2 * MARGIN) as usize
        };
        let mut canvas = Self { height: size(1), ink: vec![false; size(0) * size(1)], contours: vec![], origin };
        for corners in contours.iter().flatten() {
            for (&[x, from], &[_, to]) in neighbours(corners) {
                for y in from.min(to)..from.max(to) {
                    let index = canvas.index([x, y]);
                    canvas.ink[index] ^= true;
                }
            }
        }
        for index in canvas.height..canvas.ink.len() {
            canvas.ink[index] ^= canvas.ink[index - canvas.height];
        }
        Self { contours, ..canvas }
    }

    /// The number of pixels, with the margin.
    pub fn area(&self) -> usize {
        self.ink.len()
    }

    /// The number of columns, without the margin.
    pub fn width(&self) -> i32 {
        (self.ink.len() / self.height) as i32 - 2 * MARGIN
    }

    /// Puts a bitmap and its mirror image in an order.
    pub fn is_after_its_mirror_image(&self) -> bool {
        self.ink.chunks(self.height).gt(self.ink.rchunks(self.height))
    }

    pub fn index(&self, [x, y]: LatticePoint) -> usize {
        (x + MARGIN) as usize * self.height + (y + MARGIN) as usize
    }

    pub fn is_inked(&self, cell: LatticePoint) -> bool {
        self.ink[self.index(cell)]
    }

    /// Some pixels, from one upwards.
    pub fn column(&self, lowest: LatticePoint, count: usize) -> &[bool] {
        &self.ink[self.index(lowest)..][..count]
    }

    pub fn paint(&mut self, cell: LatticePoint) {
        let index = self.index(cell);
        self.ink[index] = true;
    }

    /// Whether two inked pixels touch at this corner, and nowhere else.
    pub fn is_pinch(&self, [x, y]: LatticePoint) -> bool {
        let [a, b, c, d] = [[x - 1, y - 1], [x, y - 1], [x, y], [x - 1, y]].map(|cell| self.is_inked(cell));
        a == c && b == d && a != b
    }

    /// The contours of each *piece*: of ink that touches, if only at a corner. `None` unless all are staircases.
    pub fn pieces(&self) -> Option<Vec<Vec<usize>>> {
        let (mut labels, mut pieces) = (vec![None; self.area()], Vec::<Vec<usize>>::new());
        for (contour, corners) in self.contours.iter().enumerate() {
            let [first, second, ..] = corners.as_ref()?[..] else { return None };
            let inked = Some(left_of(first, heading(first, second))).filter(|&cell| self.is_inked(cell))?;
            if let Some(piece) = labels[self.index(inked)] {
                Vec::push(&mut pieces[piece as usize], contour);
                continue;
            }
            let mut pending = vec![inked];
            while let Some(cell @ [x, y]) = pending.pop() {
                if self.is_inked(cell) && labels[self.index(cell)].replace(pieces.len() as u32).is_none() {
                    pending.extend((0..9).map(|k| [x + k / 3 - 1, y + k % 3 - 1]));
                }
            }
            pieces.push(vec![contour]);
        }
        Some(pieces)
    }
}
