//! Turns a glyph's staircases back into a bitmap, and asks the model about each edge of it.

use std::num::NonZeroU32;

use kurbo::{Point, Vec2};

use crate::fit::evidence::guess::{Guess, Side};
use crate::fit::models::chance;
use crate::fit::models::pixels::{self as network, Half, PATCH, Pixel, PixelSide};
use crate::fit::weights::pixels as w;
use crate::outline::{Outline, Seg, hull, neighbours, previous, unit};

/// Whether all sides are level and about a whole number of pixels long. Some fonts fatten their pixels.
pub(super) fn is_staircase(contour: &[Seg], pixel: f64) -> bool {
    let is_whole =
        |length: f64| (length - (length / pixel).round().max(1.0) * pixel).abs() <= (w::FATTENING * pixel).max(1.0);
    contour.iter().all(|seg| seg.is_level() && is_whole(seg.length()))
}

/// The corners of each contour on the lattice of pixels, if it is a staircase. The lowest are at 0.
fn lattice_contours(outline: &Outline, pixel: f64) -> Vec<Option<Vec<[i32; 2]>>> {
    let stairs = outline.contours.iter().filter(|contour| is_staircase(contour, pixel)).flatten();
    let bounds = hull(stairs);
    // Fattened pixels stand out equally on all sides.
    let excess = |size: f64| (size - (size / pixel).round() * pixel) / 2.0;
    let origin = Point::new(bounds.x0 + excess(bounds.width()), bounds.y0 + excess(bounds.height()));
    let on_lattice = |contour: &Vec<Seg>| {
        let corners: Vec<[i32; 2]> = contour
            .iter()
            .map(|seg| ((seg.start() - origin) / pixel).round())
            .map(|v| [v.x as i32, v.y as i32])
            .collect();
        let has_sides = neighbours(&corners).all(|(a, b)| a != b);
        (has_sides && bounds.size().max_side() <= w::LARGEST_BITMAP * pixel && is_staircase(contour, pixel))
            .then_some(corners)
    };
    outline.contours.iter().map(on_lattice).collect()
}

/// A bitmap with an empty margin, and the pixels beside its edges.
struct Canvas {
    height: usize,
    ink: Vec<bool>,
    kept: Vec<[i32; 2]>,
    /// For each pixel, one more than its index in `kept`.
    numbers: Vec<Option<NonZeroU32>>,
}

const MARGIN: i32 = PATCH as i32;

impl Canvas {
    fn new(contours: &[Option<Vec<[i32; 2]>>]) -> Self {
        let size = |axis: usize| {
            (contours.iter().flatten().flatten().map(|corner| corner[axis]).max().unwrap_or(0) + 2 * MARGIN) as usize
        };
        let area = size(0) * size(1);
        let mut canvas = Self { height: size(1), ink: vec![false; area], kept: vec![], numbers: vec![None; area] };
        for corners in contours.iter().flatten() {
            for (&[x, from], &[_, to]) in neighbours(corners) {
                for y in from.min(to)..from.max(to) {
                    let index = canvas.index(x, y);
                    canvas.ink[index] ^= true;
                }
            }
        }
        for index in canvas.height..canvas.ink.len() {
            canvas.ink[index] ^= canvas.ink[index - canvas.height];
        }
        canvas
    }

    fn index(&self, x: i32, y: i32) -> usize {
        (x + MARGIN) as usize * self.height + (y + MARGIN) as usize
    }

    fn keep(&mut self, pixel: [i32; 2]) -> u32 {
        let index = self.index(pixel[0], pixel[1]);
        if self.numbers[index].is_none() {
            self.kept.push(pixel);
            self.numbers[index] = NonZeroU32::new(self.kept.len() as u32);
        }
        self.numbers[index].map_or(0, |number| number.get() - 1)
    }

    fn is_pinch(&self, [x, y]: [i32; 2]) -> bool {
        let [a, b, c, d] = [(x - 1, y - 1), (x, y - 1), (x, y), (x - 1, y)].map(|(x, y)| self.ink[self.index(x, y)]);
        a == c && b == d && a != b
    }

    /// The edges from one corner to the next.
    fn edges(&mut self, from: [i32; 2], to: [i32; 2]) -> Vec<PixelSide> {
        let [dx, dy] = [(to[0] - from[0]).signum(), (to[1] - from[1]).signum()];
        let edge = |step: i32| {
            let [x, y] = [from[0] + step * dx + (dx - dy - 1) / 2, from[1] + step * dy + (dx + dy - 1) / 2];
            PixelSide { inked: self.keep([x, y]), empty: self.keep([x + dy, y - dx]), outwards: [dy, -dx] }
        };
        (0..(to[0] - from[0]).abs() + (to[1] - from[1]).abs()).map(edge).collect()
    }

    fn pixels(&self) -> Vec<Pixel> {
        let pixel = |&[x, y]: &[i32; 2]| {
            let reach = PATCH as i32 / 2;
            let mut patch = 0;
            for column in 0..PATCH {
                let inks = &self.ink[self.index(x + column as i32 - reach, y - reach)..][..PATCH];
                for (row, &ink) in inks.iter().enumerate() {
                    patch |= u64::from(ink) << (column * PATCH + row);
                }
            }
            let number = |k: usize| self.numbers[self.index(x + k as i32 / 3 - 1, y + k as i32 % 3 - 1)];
            let neighbour = |k: usize| number(k).map_or(self.kept.len() as u32, |number| number.get() - 1);
            Pixel { patch, neighbours: std::array::from_fn(neighbour) }
        };
        self.kept.iter().map(pixel).collect()
    }
}

/// The sides of each contour that is a staircase.
pub(crate) fn read(outline: &Outline, pixel: f64, pixels_per_em: f64) -> Vec<Option<Vec<Side>>> {
    let contours = lattice_contours(outline, pixel);
    let mut canvas = Canvas::new(&contours);
    let (mut edges, mut lengths) = (vec![], vec![]);
    for corners in &contours {
        let sides = corners.iter().flat_map(|corners| neighbours(corners));
        let sides: Vec<Vec<PixelSide>> = sides.map(|(&from, &to)| canvas.edges(from, to)).collect();
        lengths.push(sides.iter().map(Vec::len).collect::<Vec<_>>());
        edges.extend(sides.into_iter().flatten());
    }
    let halves = network::run(&canvas.pixels(), &edges, pixels_per_em);
    let mut first = 0;
    let sides = |(lengths, corners): (Vec<usize>, &Option<Vec<[i32; 2]>>)| {
        let own = first..first + lengths.iter().sum::<usize>();
        first = own.end;
        let mut guesses = guesses(&edges[own.clone()], &halves[own]).into_iter();
        let side = |(&length, &start): (&usize, &[i32; 2])| {
            Side::new(guesses.by_ref().take(length).collect(), canvas.is_pinch(start), pixels_per_em)
        };
        Some(lengths.iter().zip(corners.as_ref().filter(|corners| !corners.is_empty())?).map(side).collect())
    };
    lengths.into_iter().zip(&contours).map(sides).collect()
}

/// Sums the halves along one contour.
fn guesses(edges: &[PixelSide], halves: &[[Half; 2]]) -> Vec<Guess> {
    let count = edges.len();
    let place = |index: usize, end: usize| {
        let outwards = Vec2::new(edges[index].outwards[0].into(), edges[index].outwards[1].into());
        let half = halves[index][end];
        outwards * half.corner_out + outwards.turn_90() * if end == 1 { half.corner_on } else { -half.corner_on }
    };
    let guess = |index: usize| {
        let ([back, on], before) = (halves[index], previous(index, count));
        Guess {
            offset: (back.offset + on.offset).clamp(-w::HALF_GATE, w::HALF_GATE),
            spread: libm::exp(back.log_spread + on.log_spread),
            angle: on.angle - back.angle,
            level: chance(back.level + on.level),
            straight: chance(back.straight + on.straight),
            corner: chance(halves[before][1].corner + back.corner),
            corner_at: place(before, 1) + place(index, 0),
        }
    };
    let own: Vec<Guess> = (0..count).map(guess).collect();
    // The model may be sure of a corner, and unsure at which of two vertices it lies. The likelier gets both chances.
    let mut pooled = own.clone();
    for (index, next) in (0..count).map(|index| (index, (index + 1) % count)) {
        let step = Vec2::new((-edges[index].outwards[1]).into(), edges[index].outwards[0].into());
        let is_same = (step + own[next].corner_at - own[index].corner_at).length() < w::SAME_CORNER;
        let (less, more) = if own[index].corner < own[next].corner { (index, next) } else { (next, index) };
        if is_same && own[less].corner < 0.5 && own[less].corner < own[more].corner {
            pooled[more].corner = (pooled[more].corner + own[less].corner).min(own[more].corner.max(w::SUREST_POOLED));
        }
    }
    pooled
}

impl Guess {
    /// The design's direction, by an edge that runs `along`.
    pub fn direction(&self, along: Vec2) -> Vec2 {
        unit(along * libm::cos(self.angle) - along.turn_90() * libm::sin(self.angle))
    }
}

impl Side {
    fn new(mut guesses: Vec<Guess>, starts_at_pinch: bool, pixels_per_em: f64) -> Self {
        // Where the design is level, by a line or at the top of a bowl, the offset is the side's.
        let weight = |guess: &Guess| guess.level + w::TOP_WEIGHT / (1.0 + (guess.angle / w::TOP_ANGLE).powi(2));
        let mean = guesses.iter().map(|guess| weight(guess) * guess.offset).sum::<f64>()
            / guesses.iter().map(weight).sum::<f64>();
        let level_offset = if mean.abs() < w::ON_THE_EDGE * (1.0 - w::FINENESS.at(pixels_per_em)) { 0.0 } else { mean };
        guesses.iter_mut().filter(|guess| guess.level > 0.5).for_each(|guess| guess.offset = level_offset);
        Self { guesses, level_offset, starts_at_pinch }
    }
}
