//! Asks the model about each edge of a bitmap.

use std::num::NonZeroU32;

use kurbo::{Point, Vec2};

use super::canvas::{Canvas, Site, heading, left_of};
use super::guess::{Guess, Side};
use super::model::{Half, PATCH, Pixel, PixelFont, PixelSide, RawHalf};
use super::pixels::Pixels;
use super::recall::Answers;
use super::{model as network, weights as w};
use crate::outline::pixels::is_seam;
use crate::outline::{Outline, Seg, neighbours, previous};
use crate::source::dense::chance;

/// One pixel's edge, on the lattice. The ink lies on its left.
#[derive(Clone, Copy)]
pub(super) struct Tread {
    pub corner: Site,
    pub heading: Site,
    /// The index of its side in the contour.
    pub side: usize,
    /// Whether another glyph's ink meets it.
    pub is_seam: bool,
    pub guess: Guess,
    /// Whether a pattern has settled the guess, so that a slanted line is drawn towards it.
    pub draws_lines: bool,
    /// In a reading of pinches: half of the log-odds that the ink runs through its start, if that is one.
    pub ink_through: f64,
}

impl Tread {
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
        self.middle() + self.outwards() * self.guess.offset
    }

    pub fn direction(&self) -> Vec2 {
        self.guess.direction(self.along())
    }

    /// The pixel that lies so many steps outwards from the inked one.
    pub fn beyond(&self, steps: i32) -> Site {
        let ([x, y], [dx, dy]) = (left_of(self.corner, self.heading), self.heading);
        [x + steps * dy, y - steps * dx]
    }
}

/// The pixels beside the edges, which are all that the model works on.
struct Border<'a> {
    canvas: &'a Canvas,
    kept: Vec<Site>,
    /// For each pixel, one more than its index in `kept`.
    numbers: Vec<Option<NonZeroU32>>,
}

impl Border<'_> {
    fn keep(&mut self, pixel: Site) -> u32 {
        let index = self.canvas.index(pixel);
        if self.numbers[index].is_none() {
            self.kept.push(pixel);
            self.numbers[index] = NonZeroU32::new(self.kept.len() as u32);
        }
        self.numbers[index].map_or(0, |number| number.get() - 1)
    }

    fn edge(&mut self, tread: &Tread) -> PixelSide {
        let [dx, dy] = tread.heading;
        PixelSide { inked: self.keep(tread.beyond(0)), empty: self.keep(tread.beyond(1)), outwards: [dy, -dx] }
    }

    fn pixels(&self) -> Vec<Pixel> {
        let pixel = |&[x, y]: &Site| {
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

/// What the model says of a bitmap. A contour that is no staircase has no treads.
#[derive(Clone)]
pub(crate) struct PixelReading {
    pub(super) canvas: Canvas,
    pub(super) contours: Vec<Vec<Tread>>,
    pub(super) pixels_per_em: f64,
}

/// Asks the model about the bitmaps of one font, and remembers its answers.
pub(super) struct PixelReader {
    pub pixels: Pixels,
    answers: Answers,
}

impl PixelReader {
    pub fn new(pixels: Pixels) -> Self {
        Self { pixels, answers: Answers::new() }
    }

    /// `seams` has the middle of each side that meets another glyph.
    pub fn read(&self, outline: &Outline, seams: &[Point]) -> PixelReading {
        self.ask(outline, seams, |treads, halves| {
            sum_halves(treads, halves);
            pool_corners(treads);
        })
    }

    /// A reading that tells only what runs through each pinch.
    pub fn read_pinches(&self, outline: &Outline) -> PixelReading {
        self.ask(outline, &[], |treads, halves| {
            for index in 0..treads.len() {
                let [last, back] = [halves[previous(index, treads.len())][1], halves[index][0]].map(Half::from);
                treads[index].ink_through = last.ink_through + back.ink_through;
            }
        })
    }

    /// `enter` gets the treads of each contour, and what the model says of them.
    fn ask(&self, outline: &Outline, seams: &[Point], enter: fn(&mut [Tread], &[[RawHalf; 2]])) -> PixelReading {
        let (pixel, pixels_per_em) = (self.pixels.size, self.pixels.per_em());
        let mut canvas = Canvas::new(outline, pixel);
        let mut contours = vec![];
        for (corners, contour) in canvas.contours.iter().zip(&outline.contours) {
            let mut treads = Vec::with_capacity(
                (contour.iter().map(Seg::length).sum::<f64>() / pixel).min(w::MOST_EDGES as f64) as usize,
            );
            for (side, (&[x, y], &to)) in corners.iter().flat_map(|corners| neighbours(corners)).enumerate() {
                let heading @ [dx, dy] = heading([x, y], to);
                let is_seam = is_seam(&contour[side], seams, pixel);
                for step in 0..(to[0] - x).abs() + (to[1] - y).abs() {
                    let corner = [x + step * dx, y + step * dy];
                    let guess = Guess::default();
                    treads.push(Tread { corner, heading, side, is_seam, guess, draws_lines: false, ink_through: 0.0 });
                }
            }
            contours.push(treads);
        }
        // The model sees a stroke that goes on into the next glyph, and so does not taper it.
        let seams = contours.iter().flatten().filter(|tread| tread.is_seam);
        let stubs: Vec<Site> =
            seams.flat_map(|tread| (1..=w::STROKE_PAST_SEAM).map(|steps| tread.beyond(steps))).collect();
        stubs.iter().for_each(|&cell| canvas.paint(cell));
        let (all, font) =
            (Vec::from_iter(contours.iter().flatten()), PixelFont { pixels_per_em, leans: self.pixels.leans });
        let run = || {
            let mut border = Border { canvas: &canvas, kept: vec![], numbers: vec![None; canvas.area()] };
            let edges: Vec<PixelSide> = all.iter().map(|tread| border.edge(tread)).collect();
            for &[x, y] in &stubs {
                (y - 1..=y + 1).for_each(|y| _ = border.keep([x, y]));
            }
            network::run(&border.pixels(), &edges, font)
        };
        let edges = Vec::from_iter(all.iter().map(|tread| [tread.corner, tread.heading]));
        let halves = if stubs.is_empty() { self.answers.halves(&canvas, &edges, run) } else { run() };
        let mut first = 0;
        for treads in &mut contours {
            let own = &halves[first..first + treads.len()];
            first += treads.len();
            enter(treads, own);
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
        for treads in &mut self.contours {
            super::pinches::give_width(treads, &self.canvas);
            square_seams(treads);
        }
        let side = |treads: &[Tread]| Side::new(treads, self.canvas.is_pinch(treads[0].corner), self.pixels_per_em);
        let sides = |treads: &Vec<Tread>| treads.chunk_by(|a, b| a.side == b.side).map(side).collect();
        self.contours.iter().map(|treads| (!treads.is_empty()).then(|| sides(treads))).collect()
    }
}

/// Sums the halves along one contour.
fn sum_halves(treads: &mut [Tread], halves: &[[RawHalf; 2]]) {
    for index in 0..treads.len() {
        let before = previous(index, treads.len());
        let [last, back, on] = [halves[before][1], halves[index][0], halves[index][1]].map(Half::from);
        let by_end = treads[before].outwards() * last.corner_out + treads[before].along() * last.corner_on;
        let by_start = treads[index].outwards() * back.corner_out - treads[index].along() * back.corner_on;
        treads[index].guess = Guess {
            offset: (back.offset + on.offset).clamp(-w::HALF_GATE, w::HALF_GATE),
            spread: libm::exp(back.log_spread + on.log_spread),
            shift: Vec2::ZERO,
            angle: on.angle - back.angle,
            level: chance(back.level + on.level),
            straight: chance(back.straight + on.straight),
            corner: chance(last.corner + back.corner),
            corner_at: by_end + by_start,
        };
    }
}

/// The model may be sure of a corner, and unsure at which of two vertices it lies. The likelier gets both chances.
fn pool_corners(treads: &mut [Tread]) {
    let own: Vec<Guess> = treads.iter().map(|tread| tread.guess).collect();
    for (index, next) in (0..own.len()).map(|index| (index, (index + 1) % own.len())) {
        let is_same = (treads[index].along() + own[next].corner_at - own[index].corner_at).length() < w::SAME_CORNER;
        let (less, more) = if own[index].corner < own[next].corner { (index, next) } else { (next, index) };
        if is_same && own[less].corner < 0.5 && own[less].corner < own[more].corner {
            let pooled = &mut treads[more].guess.corner;
            *pooled = (*pooled + own[less].corner).min(own[more].corner.max(w::SUREST_POOLED));
        }
    }
}

/// Makes each seam a level line between two corners, which the stroke reaches at its full width.
fn square_seams(treads: &mut [Tread]) {
    let count = treads.len();
    for index in 0..count {
        let [before, own, after] = [previous(index, count), index, (index + 1) % count].map(|k| treads[k].is_seam);
        let guess = &mut treads[index].guess;
        if own {
            *guess = Guess { level: 1.0, straight: 1.0, ..Guess::default() };
        }
        if own != before {
            (guess.corner, guess.corner_at) = (1.0, Vec2::ZERO);
        }
        if !own && (before || after) {
            guess.offset *= w::OFFSET_BESIDE_SEAM;
        }
    }
}

impl Side {
    fn new(treads: &[Tread], starts_at_pinch: bool, pixels_per_em: f64) -> Self {
        let mut guesses: Vec<Guess> = treads.iter().map(|tread| tread.guess).collect();
        // Where the design is level, by a line or at the top of a bowl, the offset is the side's.
        let weight = |guess: &Guess| guess.level + w::TOP_WEIGHT / (1.0 + (guess.angle / w::TOP_ANGLE).powi(2));
        let mean = guesses.iter().map(|guess| weight(guess) * guess.offset).sum::<f64>()
            / guesses.iter().map(weight).sum::<f64>();
        let level_offset = if mean.abs().min(w::HALF_GATE) < w::ON_THE_EDGE * (1.0 - w::FINENESS.at(pixels_per_em)) {
            0.0
        } else {
            mean
        };
        guesses.iter_mut().filter(|guess| guess.level > 0.5).for_each(|guess| guess.offset = level_offset);
        Self { guesses, level_offset, starts_at_pinch, is_seam: treads[0].is_seam }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::pixels::Bitmap;

    fn read_afresh(reading: &PixelReading, leans: bool) -> Vec<[RawHalf; 2]> {
        let canvas = &reading.canvas;
        let mut border = Border { canvas, kept: vec![], numbers: vec![None; canvas.area()] };
        let edges: Vec<PixelSide> = reading.contours.iter().flatten().map(|tread| border.edge(tread)).collect();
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
            let edges = Vec::from_iter(mirrored.contours.iter().flatten().map(|tread| [tread.corner, tread.heading]));
            let recalled = reader.answers.halves(&mirrored.canvas, &edges, || unreachable!("it was read just now"));
            assert!(recalled == read_afresh(&mirrored, leans));
        }
    }
}
