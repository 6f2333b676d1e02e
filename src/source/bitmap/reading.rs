//! Asks the model about each edge of a bitmap.

use std::num::NonZeroU32;

use kurbo::{Point, Vec2};

use super::canvas::{Canvas, LatticePoint, heading, left_of};
use super::model::{Half, PATCH, Pixel, PixelFont, PixelSide, RawHalf};
use super::output_cache::OutputCache;
use super::pixels::Pixels;
use super::prediction::{EdgePrediction, Side};
use super::{model as network, weights as w};
use crate::outline::pixels::is_seam;
use crate::outline::{Outline, Seg, neighbours, previous};
use crate::source::dense::chance;

/// One pixel's edge, on the lattice. The ink lies on its left.
#[derive(Clone, Copy)]
pub(super) struct PixelEdge {
    pub corner: LatticePoint,
    pub heading: LatticePoint,
    /// The index of its side in the contour.
    pub side: usize,
    /// Whether another glyph's ink meets it.
    pub is_seam: bool,
    pub prediction: EdgePrediction,
    /// Whether a pattern has settled the prediction, so that a slanted line is drawn towards it.
    pub draws_lines: bool,
    /// In a reading of pinches: half of the log-odds that the ink runs through its start, if that is one.
    pub ink_through: f64,
}

impl PixelEdge {
    pub fn start(&self) -> Point {
        Point::new(self.corner[0].into(), self.corner[1].into())
    }

    pub fn along(&self) -> Vec2 {
        Vec2::new(self.heading[0].into(), self.heading[1].into())
    }

    pub fn outwards(&self) -> Vec2 {
        -self.along().turn_90()
    }

    pub fn middle(&self) -> Point {
        self.start() + self.along() / 2.0
    }

    /// Where the design probably passes.
    pub fn aim(&self) -> Point {
        self.middle() + self.outwards() * self.prediction.offset
    }

    pub fn direction(&self) -> Vec2 {
        self.prediction.direction(self.along())
    }

    /// The pixel that lies so many steps outwards from the inked one.
    pub fn beyond(&self, steps: i32) -> LatticePoint {
        let ([x, y], [dx, dy]) = (left_of(self.corner, self.heading), self.heading);
        [x + steps * dy, y - steps * dx]
    }
}

/// The pixels beside the edges, which are all that the model works on.
struct Border<'a> {
    canvas: &'a Canvas,
    kept: Vec<LatticePoint>,
    /// For each pixel, one more than its index in `kept`.
    numbers: Vec<Option<NonZeroU32>>,
}

impl Border<'_> {
    fn keep(&mut self, pixel: LatticePoint) -> u32 {
        let index = self.canvas.index(pixel);
        if self.numbers[index].is_none() {
            self.kept.push(pixel);
            self.numbers[index] = NonZeroU32::new(self.kept.len() as u32);
        }
        self.numbers[index].map_or(0, |number| number.get() - 1)
    }

    fn edge(&mut self, pixel_edge: &PixelEdge) -> PixelSide {
        let [dx, dy] = pixel_edge.heading;
        PixelSide {
            inked: self.keep(pixel_edge.beyond(0)),
            empty: self.keep(pixel_edge.beyond(1)),
            outwards: [dy, -dx],
        }
    }

    fn pixels(&self) -> Vec<Pixel> {
        let pixel = |&[x, y]: &LatticePoint| {
            let reach = PATCH as i32 / 2;
            let mut patch = 0;
            for column in 0..PATCH {
                for (row, &ink) in self.canvas.column([x + column as i32 - reach, y - reach], PATCH).iter().enumerate()
                {
                    patch |= u64::from(ink) << (column * PATCH + row);
                }
            }
            let number = |k: usize| self.numbers[self.canvas.index([x + k as i32 / 3 - 1, y + k as i32 % 3 - 1])];
            let neighbour = |k: usize| number(k).map_or(self.kept.len() as u32, |number| number.get() - 1);
            Pixel { patch, neighbours: std::array::from_fn(neighbour) }
        };
        self.kept.iter().map(pixel).collect()
    }
}

/// What the model says of a bitmap. A contour that is no staircase has no pixel edges.
#[derive(Clone)]
pub(crate) struct PixelReading {
    pub(super) canvas: Canvas,
    pub(super) contours: Vec<Vec<PixelEdge>>,
    pub(super) pixels_per_em: f64,
}

/// Asks the model about the bitmaps of one font, and remembers its answers.
pub(super) struct PixelReader {
    pub pixels: Pixels,
    outputs: OutputCache,
}

impl PixelReader {
    pub fn new(pixels: Pixels) -> Self {
        Self { pixels, outputs: OutputCache::new() }
    }

    /// `seams` has the middle of each side that meets another glyph.
    pub fn read(&self, outline: &Outline, seams: &[Point]) -> PixelReading {
        self.ask(outline, seams, |pixel_edges, halves| {
            sum_halves(pixel_edges, halves);
            pool_corners(pixel_edges);
        })
    }

    /// A reading that tells only what runs through each pinch.
    pub fn read_pinches(&self, outline: &Outline) -> PixelReading {
        self.ask(outline, &[], |pixel_edges, halves| {
            for index in 0..pixel_edges.len() {
                let [last, back] = [halves[previous(index, pixel_edges.len())][1], halves[index][0]].map(Half::from);
                pixel_edges[index].ink_through = last.ink_through + back.ink_through;
            }
        })
    }

    /// `enter` gets the pixel edges of each contour, and what the model says of them.
    fn ask(&self, outline: &Outline, seams: &[Point], enter: fn(&mut [PixelEdge], &[[RawHalf; 2]])) -> PixelReading {
        let (pixel, pixels_per_em) = (self.pixels.size, self.pixels.per_em());
        let mut canvas = Canvas::new(outline, pixel);
        let mut contours = vec![];
        for (corners, contour) in canvas.contours.iter().zip(&outline.contours) {
            let mut pixel_edges = Vec::with_capacity(
                (contour.iter().map(Seg::length).sum::<f64>() / pixel).min(w::MOST_EDGES as f64) as usize,
            );
            for (side, (&[x, y], &to)) in corners.iter().flat_map(|corners| neighbours(corners)).enumerate() {
                let heading @ [dx, dy] = heading([x, y], to);
                let is_seam = is_seam(&contour[side], seams, pixel);
                for step in 0..(to[0] - x).abs() + (to[1] - y).abs() {
                    let corner = [x + step * dx, y + step * dy];
                    let prediction = EdgePrediction::default();
                    pixel_edges.push(PixelEdge {
                        corner,
                        heading,
                        side,
                        is_seam,
                        prediction,
                        draws_lines: false,
                        ink_through: 0.0,
                    });
                }
            }
            contours.push(pixel_edges);
        }
        // The model sees a stroke that goes on into the next glyph, and so does not taper it.
        let seams = contours.iter().flatten().filter(|pixel_edge| pixel_edge.is_seam);
        let stubs: Vec<LatticePoint> =
            seams.flat_map(|pixel_edge| (1..=w::STROKE_PAST_SEAM).map(|steps| pixel_edge.beyond(steps))).collect();
        stubs.iter().for_each(|&cell| canvas.paint(cell));
        let (all, font) =
            (Vec::from_iter(contours.iter().flatten()), PixelFont { pixels_per_em, leans: self.pixels.leans });
        let run = || {
            let mut border = Border { canvas: &canvas, kept: vec![], numbers: vec![None; canvas.area()] };
            let edges: Vec<PixelSide> = all.iter().map(|pixel_edge| border.edge(pixel_edge)).collect();
            for &[x, y] in &stubs {
                (y - 1..=y + 1).for_each(|y| _ = border.keep([x, y]));
            }
            network::run(&border.pixels(), &edges, font)
        };
        let edges = Vec::from_iter(all.iter().map(|pixel_edge| [pixel_edge.corner, pixel_edge.heading]));
        let halves = if stubs.is_empty() { self.outputs.halves(&canvas, &edges, run) } else { run() };
        let mut first = 0;
        for pixel_edges in &mut contours {
            let of_contour = &halves[first..first + pixel_edges.len()];
            first += pixel_edges.len();
            enter(pixel_edges, of_contour);
        }
        PixelReading { canvas, contours, pixels_per_em }
    }
}

impl PixelReading {
    pub fn is_artwork(&self) -> bool {
        self.contours.iter().map(Vec::len).sum::<usize>() > w::MOST_EDGES
    }

    /// The sides of each contour that is a staircase.
    pub(crate) fn sides(mut self) -> Vec<Option<Vec<Side>>> {
        for pixel_edges in &mut self.contours {
            super::pinches::give_width(pixel_edges, &self.canvas);
            square_seams(pixel_edges);
        }
        let side = |pixel_edges: &[PixelEdge]| {
            Side::new(pixel_edges, self.canvas.is_pinch(pixel_edges[0].corner), self.pixels_per_em)
        };
        let sides = |pixel_edges: &Vec<PixelEdge>| pixel_edges.chunk_by(|a, b| a.side == b.side).map(side).collect();
        self.contours.iter().map(|pixel_edges| (!pixel_edges.is_empty()).then(|| sides(pixel_edges))).collect()
    }
}

/// Sums the halves along one contour.
fn sum_halves(pixel_edges: &mut [PixelEdge], halves: &[[RawHalf; 2]]) {
    for index in 0..pixel_edges.len() {
        let before = previous(index, pixel_edges.len());
        let [last, back, on] = [halves[before][1], halves[index][0], halves[index][1]].map(Half::from);
        let by_end = pixel_edges[before].outwards() * last.corner_out + pixel_edges[before].along() * last.corner_on;
        let by_start = pixel_edges[index].outwards() * back.corner_out - pixel_edges[index].along() * back.corner_on;
        pixel_edges[index].prediction = EdgePrediction {
            offset: (back.offset + on.offset).clamp(-w::HALF_GATE, w::HALF_GATE),
            spread: libm::exp(back.log_spread + on.log_spread),
            shift: Vec2::ZERO,
            angle: on.angle - back.angle,
            axis_aligned: chance(back.axis_aligned + on.axis_aligned),
            straight: chance(back.straight + on.straight),
            corner: chance(last.corner + back.corner),
            corner_at: by_end + by_start,
        };
    }
}

/// The model may be sure of a corner, and unsure at which of two vertices it lies. The likelier gets both chances.
fn pool_corners(pixel_edges: &mut [PixelEdge]) {
    let before_pooling: Vec<EdgePrediction> = pixel_edges.iter().map(|pixel_edge| pixel_edge.prediction).collect();
    for (index, next) in (0..before_pooling.len()).map(|index| (index, (index + 1) % before_pooling.len())) {
        let is_same = (pixel_edges[index].along() + before_pooling[next].corner_at - before_pooling[index].corner_at)
            .length()
            < w::SAME_CORNER;
        let (less, more) =
            if before_pooling[index].corner < before_pooling[next].corner { (index, next) } else { (next, index) };
        if is_same && before_pooling[less].corner < 0.5 && before_pooling[less].corner < before_pooling[more].corner {
            let pooled = &mut pixel_edges[more].prediction.corner;
            *pooled = (*pooled + before_pooling[less].corner).min(before_pooling[more].corner.max(w::SUREST_POOLED));
        }
    }
}

/// Makes each seam an axis-aligned line between two corners, which the stroke reaches at its full width.
fn square_seams(pixel_edges: &mut [PixelEdge]) {
    let count = pixel_edges.len();
    for index in 0..count {
        let [before, is_seam, after] =
            [previous(index, count), index, (index + 1) % count].map(|k| pixel_edges[k].is_seam);
        let prediction = &mut pixel_edges[index].prediction;
        if is_seam {
            *prediction = EdgePrediction { axis_aligned: 1.0, straight: 1.0, ..EdgePrediction::default() };
        }
        if is_seam != before {
            (prediction.corner, prediction.corner_at) = (1.0, Vec2::ZERO);
        }
        if !is_seam && (before || after) {
            prediction.offset *= w::OFFSET_BESIDE_SEAM;
        }
    }
}

impl Side {
    fn new(pixel_edges: &[PixelEdge], starts_at_pinch: bool, pixels_per_em: f64) -> Self {
        let mut predictions: Vec<EdgePrediction> = pixel_edges.iter().map(|pixel_edge| pixel_edge.prediction).collect();
        // Where the design is axis-aligned, by a line or at the top of a bowl, the offset is the side's.
        let weight = |prediction: &EdgePrediction| {
            prediction.axis_aligned + w::TOP_WEIGHT / (1.0 + (prediction.angle / w::TOP_ANGLE).powi(2))
        };
        let mean = predictions.iter().map(|prediction| weight(prediction) * prediction.offset).sum::<f64>()
            / predictions.iter().map(weight).sum::<f64>();
        let axis_aligned_offset =
            if mean.abs().min(w::HALF_GATE) < w::ON_THE_EDGE * (1.0 - w::FINENESS.at(pixels_per_em)) {
                0.0
            } else {
                mean
            };
        predictions
            .iter_mut()
            .filter(|prediction| prediction.axis_aligned > 0.5)
            .for_each(|prediction| prediction.offset = axis_aligned_offset);
        Self { predictions, axis_aligned_offset, starts_at_pinch, is_seam: pixel_edges[0].is_seam }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::pixels::Bitmap;

    fn read_afresh(reading: &PixelReading, leans: bool) -> Vec<[RawHalf; 2]> {
        let canvas = &reading.canvas;
        let mut border = Border { canvas, kept: vec![], numbers: vec![None; canvas.area()] };
        let edges: Vec<PixelSide> =
            reading.contours.iter().flatten().map(|pixel_edge| border.edge(pixel_edge)).collect();
        network::run(&border.pixels(), &edges, PixelFont { pixels_per_em: reading.pixels_per_em, leans })
    }

    #[test]
    fn what_is_recalled_of_a_mirror_image_is_what_the_model_would_say() {
        let rows = ["##...##.", "#.#.#..#", "#..#...#", "#..###.#", "###....#"].map(str::as_bytes);
        for leans in [false, true] {
            let reader = PixelReader::new(Pixels { leans, ..Pixels::upright(50.0, 1.0) });
            let [plain, mirrored] = [false, true].map(|is_mirrored| {
                let bitmap = Bitmap::from_fn(8, 5, |x, y| rows[y][if is_mirrored { 7 - x } else { x }] == b'#');
                bitmap.outline(|x, y| Point::new(50.0 * x as f64, 50.0 * y as f64))
            });
            let [_, mirrored] = [plain, mirrored].map(|outline| reader.read(&outline, &[]));
            let edges = Vec::from_iter(
                mirrored.contours.iter().flatten().map(|pixel_edge| [pixel_edge.corner, pixel_edge.heading]),
            );
            let recalled = reader.outputs.halves(&mirrored.canvas, &edges, || unreachable!("it was read just now"));
            assert!(recalled == read_afresh(&mirrored, leans));
        }
    }
}
