//! Pixels to contours.

use kurbo::Point;

use super::{Outline, Seg, USUAL_CONTOUR, polygon};

/// A black and white picture. Row 0 is the lowest.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Bitmap {
    pub width: usize,
    pub height: usize,
    pub ink: Vec<bool>,
}

/// The most cells into which [`merge`] cuts a glyph.
const MOST_CELLS: usize = 1 << 22;

impl Bitmap {
    pub fn from_fn(width: usize, height: usize, mut ink: impl FnMut(usize, usize) -> bool) -> Self {
        let mut pixels = Vec::with_capacity(width * height);
        for y in 0..height {
            pixels.extend((0..width).map(|x| ink(x, y)));
        }
        Self { width, height, ink: pixels }
    }

    fn get(&self, x: isize, y: isize) -> bool {
        let inside = (0..self.width as isize).contains(&x) && (0..self.height as isize).contains(&y);
        inside && self.ink[y as usize * self.width + x as usize]
    }

    /// The boundary of the ink, with ink on its left and a point at each turn only. Pixels that touch at
    /// a corner share a contour. `place` gives the position of a pixel corner.
    pub fn outline(&self, place: impl Fn(usize, usize) -> Point) -> Outline {
        let mut outline = Outline::default();
        let mut walked = vec![false; self.ink.len()];
        for i in 0..self.ink.len() {
            // A contour starts on the lower edge of an inked pixel.
            if walked[i] | !self.ink[i] | (i >= self.width && self.ink[i - self.width]) {
                continue;
            }
            let start = ((i % self.width) as isize, (i / self.width) as isize);
            let ((mut x, mut y), (mut dx, mut dy)) = (start, (1, 0));
            let mut vertices = Vec::with_capacity(USUAL_CONTOUR);
            loop {
                if dx == 1 {
                    walked[y as usize * self.width + x as usize] = true;
                }
                (x, y) = (x + dx, y + dy);
                let ahead = |left: isize| self.get(x + (dx - dy * left - 1) / 2, y + (dy + dx * left - 1) / 2);
                let next = if ahead(-1) {
                    (dy, -dx)
                } else if ahead(1) {
                    (dx, dy)
                } else {
                    (-dy, dx)
                };
                if next != (dx, dy) {
                    vertices.push(place(x as usize, y as usize));
                }
                (dx, dy) = next;
                if (x, y) == start && dx == 1 {
                    break;
                }
            }
            vertices.rotate_right(1);
            outline.contours.push(polygon(&vertices));
        }
        outline
    }
}

/// The outline with coordinates that differ by a hair made equal. CFF adds up steps that were each rounded to 16 bits
/// of fraction, so pixels that were drawn to touch may leave a gap.
pub(crate) fn welded(outline: Outline) -> Outline {
    /// Font units. A thousand steps drift by less, and no designer draws so fine.
    const HAIR: f64 = 1.0 / 64.0;
    if outline.segments().all(|seg| seg.start() == seg.start().round()) || !outline.segments().all(Seg::is_line) {
        return outline;
    }
    let stops = |coordinate: fn(Point) -> f64| {
        let mut values = stops(&outline, coordinate);
        values.dedup_by(|next, first| *next - *first < HAIR);
        values
    };
    let (xs, ys) = (stops(|p| p.x), stops(|p| p.y));
    let stop = |stops: &[f64], value: f64| stops[stops.partition_point(|&stop| stop <= value) - 1];
    outline.map(|p| Point::new(stop(&xs, p.x), stop(&ys, p.y))).visible()
}

/// The values that one coordinate of the nodes takes, in order.
fn stops(outline: &Outline, coordinate: fn(Point) -> f64) -> Vec<f64> {
    let mut values: Vec<f64> = outline.segments().map(|seg| coordinate(seg.start())).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// The exact boundary of the filled shape, for an outline made of axis-aligned lines alone.
pub(crate) fn merge(outline: &Outline) -> Option<Outline> {
    if !outline.segments().all(Seg::is_axis_aligned) {
        return None;
    }
    let (xs, ys) = (stops(outline, |p| p.x), stops(outline, |p| p.y));
    let cells = xs.len().checked_mul(ys.len()).filter(|&cells| cells <= MOST_CELLS)?;
    let index = |stops: &[f64], value: f64| stops.partition_point(|&stop| stop < value);
    let mut changes = vec![0i32; cells];
    for seg in outline.segments() {
        let (x, from, to) = (index(&xs, seg.start().x), index(&ys, seg.start().y), index(&ys, seg.end().y));
        for y in from.min(to)..from.max(to) {
            changes[y * xs.len() + x] += if from < to { 1 } else { -1 };
        }
    }
    let mut winding = 0;
    let bitmap = Bitmap::from_fn(xs.len(), ys.len(), |x, y| {
        winding += changes[y * xs.len() + x];
        winding != 0
    });
    Some(bitmap.outline(|x, y| Point::new(xs[x], ys[y])))
}

/// Whether a side of a staircase is one of some seams, which are given by their middles.
pub(crate) fn is_seam(side: &Seg, seams: &[Point], pixel: f64) -> bool {
    seams.iter().any(|seam| seam.distance(side.eval(0.5)) < pixel / 4.0)
}

/// Whether an outline has a staircase of pixels of this size.
pub(crate) fn has_steps(outline: &Outline, pixel: f64) -> bool {
    /// In pixels. A longer side is a stem or a bar.
    const LONGEST: f64 = 3.5;
    staircases(outline, LONGEST * pixel, LONGEST * pixel).next().is_some()
}

/// A place on each staircase: five or more axis-aligned lines in a row, shorter than `longest`, that turn left and
/// right by turns. Every other one is shorter than `riser`.
pub(crate) fn staircases(outline: &Outline, longest: f64, riser: f64) -> impl Iterator<Item = Point> {
    const SIDES: usize = 5;
    outline.contours.iter().flat_map(move |contour| {
        let side = |index: usize| &contour[index % contour.len()];
        let starts_at = move |first: usize| {
            (first..first + SIDES).all(|index| side(index).is_axis_aligned() && side(index).length() < longest)
                && (first + 2..first + SIDES).all(|index| side(index).chord().dot(side(index - 2).chord()) > 0.0)
                && side(first).chord().dot(side(first + 1).chord()) == 0.0
                && [first, first + 1]
                    .iter()
                    .any(|&one| (one..first + SIDES).step_by(2).all(|index| side(index).length() < riser))
        };
        let firsts = (0..contour.len()).filter(move |&first| starts_at(first) && !starts_at(first + contour.len() - 1));
        firsts.map(move |first| side(first + SIDES / 2).eval(0.5))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::area;

    fn outline(rows: &[&str]) -> Outline {
        let bitmap = Bitmap::from_fn(rows[0].len(), rows.len(), |x, y| rows[y].as_bytes()[x] == b'#');
        bitmap.outline(|x, y| Point::new(x as f64, y as f64))
    }

    #[test]
    fn a_ring_has_an_outer_contour_and_a_hole() {
        let ring = outline(&["###", "#.#", "###"]);
        assert_eq!(ring.contours.iter().map(|c| (c.len(), area(c))).collect::<Vec<_>>(), [(4, 9.0), (4, -1.0)]);
        assert_eq!(merge(&ring), Some(ring));
    }

    #[test]
    fn pixels_that_miss_each_other_by_a_hair_are_joined() {
        let pixel = |left: f64| outline(&["#"]).map(|p| Point::new(left + p.x * 41.66666, p.y * 41.66666)).contours;
        let pair = Outline { contours: [pixel(0.0), pixel(41.66667)].concat() };
        assert_eq!([merge(&pair), merge(&welded(pair))].map(|merged| merged.unwrap().points()), [8, 4]);
    }

    #[test]
    fn pixels_that_touch_at_a_corner_share_a_contour() {
        for rows in [["#.", ".#"], [".#", "#."]] {
            let pair = outline(&rows);
            assert_eq!((pair.contours.len(), pair.points(), area(&pair.contours[0])), (1, 8, 2.0));
        }
    }
}
