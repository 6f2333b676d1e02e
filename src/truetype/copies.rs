//! Contours that the font repeats. Each is searched once, and Brotli stores a copy as one reference.

use kurbo::{Point, Vec2};
use rustc_hash::FxHashMap;

use super::params::Keep;
use super::spline::SplinePoint;
use super::weights as w;
use crate::outline::quadratic::GlyfPoint;
use crate::outline::{Contour, Seg};

/// A contour's shape without its place, and its place, in the source's units.
#[derive(Clone)]
pub(super) struct ContourKey {
    pub shape: Vec<[i32; 2]>,
    pub start: Point,
}

impl ContourKey {
    pub fn of(contour: &Contour) -> Self {
        let start = contour[0].start();
        let points = contour.iter().flat_map(|seg: &Seg| &seg.p[4 - seg.points()..]);
        let steps = points.map(|&p| ((p - start) * w::KEYS_IN_UNIT).round());
        Self { shape: steps.map(|step| [step.x as i32, step.y as i32]).collect(), start }
    }

    /// Makes it the key of a pair of contours.
    pub fn add(&mut self, other: &Contour) {
        let Self { shape, start } = Self::of(other);
        let step = ((start - self.start) * w::KEYS_IN_UNIT).round();
        self.shape.push([step.x as i32, step.y as i32]);
        self.shape.extend(shape);
    }
}

/// The first contour of some shape.
#[derive(Clone, Default)]
pub(super) struct Original {
    start: Point,
    /// How far the rounding of each copy's offset moves it, in new units.
    pub shifts: Vec<Vec2>,
    /// Its points before and after they were placed.
    pub ring: Vec<SplinePoint>,
    pub placed: Vec<GlyfPoint>,
}

/// What a contour is to the others of its shape.
#[derive(Clone, Copy)]
pub(super) enum Repetition {
    Alone,
    First(usize),
    /// With its offset from the original, in new units.
    Copy(usize, Vec2),
}

#[derive(Default)]
pub(super) struct Originals {
    numbers: FxHashMap<(Vec<[i32; 2]>, Keep), usize>,
    pub all: Vec<Original>,
}

impl Originals {
    /// Forgets everything once it holds more than Brotli's window would.
    pub fn make_room(&mut self) {
        if self.all.len() > w::MOST_ORIGINALS {
            *self = Self::default();
        }
    }

    /// Enters a contour. Lengths grow by `factor`.
    pub fn add(&mut self, ContourKey { shape, start }: ContourKey, keep: Keep, factor: f64) -> Repetition {
        if shape.len() < w::SMALLEST_COPY {
            return Repetition::Alone;
        }
        // The order of contours is no matter of any one of them.
        let keep = if keep == Keep::Order { Keep::Heights } else { keep };
        let number = *self.numbers.entry((shape, keep)).or_insert(self.all.len());
        let Some(original) = self.all.get_mut(number) else {
            self.all.push(Original { start, ..Original::default() });
            return Repetition::First(number);
        };
        let offset = (start - original.start) * factor;
        original.shifts.push(offset.round() - offset);
        Repetition::Copy(number, offset)
    }
}
