//! Finds the *stretches* of a bitmap: the parts of its staircases that stand for one slanted line each.
//!
//! Lengths are in pixels.

use std::ops::Range;

use kurbo::{Point, Vec2};

use super::weights as w;
use crate::outline::unit;
use crate::source::bitmap::reading::{PixelReading, Tread};

#[derive(Clone, Copy)]
pub(super) struct Ray {
    pub at: Point,
    /// The direction of travel, of length one.
    pub along: Vec2,
}

impl Ray {
    /// How far a point lies on the side of the ink.
    pub fn depth(&self, p: Point) -> f64 {
        self.along.cross(p - self.at)
    }

    pub fn foot(&self, p: Point) -> Point {
        p - self.along.turn_90() * self.depth(p)
    }

    /// The change in x for each unit of y.
    pub fn slope(&self) -> f64 {
        self.along.x / self.along.y
    }
}

pub(super) struct SlantedStretch {
    pub contour: usize,
    /// Its treads. The indices may go round the contour's end.
    pub treads: Range<usize>,
    /// The line that suits it best, from its middle.
    pub line: Ray,
    pub length: f64,
}

impl SlantedStretch {
    pub fn ends(&self) -> [Point; 2] {
        [-0.5, 0.5].map(|share| self.line.at + self.line.along * (share * self.length))
    }

    pub fn rise(&self) -> f64 {
        self.line.along.y.abs() * self.length
    }
}

/// The sums from which the best line through some treads follows.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    aims: Vec2,
    squares: Vec2,
    products: f64,
    directions: Vec2,
    straightness: f64,
}

impl Moments {
    fn add(&mut self, tread: &Tread, direction: Vec2) {
        let aim = tread.aim();
        self.count += 1.0;
        self.aims += aim.to_vec2();
        self.squares += Vec2::new(aim.x * aim.x, aim.y * aim.y);
        self.products += aim.x * aim.y;
        self.directions += direction;
        self.straightness += tread.guess.straight;
    }

    /// The best line, and what speaks for it less what speaks against it.
    fn line(&self) -> (Ray, f64) {
        let mean = self.aims / self.count;
        let (xx, yy) = (self.squares.x - mean.x * self.aims.x, self.squares.y - mean.y * self.aims.y);
        let xy = self.products - mean.x * self.aims.y;
        let misses = xx.midpoint(yy) - ((xx - yy).powi(2) / 4.0 + xy * xy).sqrt();
        let axis = unit(if xx > yy { Vec2::new(xx - misses, xy) } else { Vec2::new(xy, yy - misses) });
        let along = axis * axis.dot(self.directions).signum();
        let turns = 2.0 * (self.count - along.dot(self.directions));
        let against = self.count * w::LEAST_STRAIGHT + misses / w::WOBBLE.powi(2) + turns / w::SWERVE.powi(2);
        (Ray { at: mean.to_point(), along }, self.straightness - against)
    }
}

/// The stretches of one contour.
struct StretchFinder<'a> {
    contour: usize,
    treads: &'a [Tread],
    directions: Vec<Vec2>,
    shortest: f64,
}

impl StretchFinder<'_> {
    fn at(&self, index: usize) -> &Tread {
        &self.treads[index % self.treads.len()]
    }

    /// Whether one slanted line may run from the tread before this one on through it.
    fn continues(&self, index: usize) -> bool {
        let is_slanted = |tread: &Tread| tread.guess.level < w::MOST_LEVEL && !tread.is_seam;
        let (before, own) = (self.at(index + self.treads.len() - 1), self.at(index));
        is_slanted(before)
            && is_slanted(own)
            && own.guess.corner < w::MOST_CORNER
            && before.guess.straight.max(own.guess.straight) > w::SURELY_CURVED
    }

    /// Adds the best stretch within some treads, and then those on either side of it.
    fn within(&self, range: Range<usize>, found: &mut Vec<SlantedStretch>) {
        let mut best: Option<(Range<usize>, Ray, f64)> = None;
        for first in range.clone() {
            let mut moments = Moments::default();
            for last in first..range.end {
                moments.add(self.at(last), self.directions[last % self.treads.len()]);
                if moments.count >= self.shortest {
                    let (line, merit) = moments.line();
                    if merit > best.as_ref().map_or(0.0, |best| best.2) {
                        best = Some((first..last + 1, line, merit));
                    } else if merit < -w::HOPELESS_STRETCH {
                        break;
                    }
                }
            }
        }
        let Some((mut treads, line, _)) = best else { return };
        // The model doubts a line towards its ends, though it has it in the right place.
        let lies_on = |index: usize| {
            line.depth(self.at(index).aim()).abs() < w::ON_THE_LINE
                && line.along.dot(self.directions[index % self.treads.len()]) > w::ALONG_THE_LINE
        };
        while treads.start > range.start && lies_on(treads.start - 1) {
            treads.start -= 1;
        }
        while treads.end < range.end && lies_on(treads.end) {
            treads.end += 1;
        }
        self.within(range.start..treads.start, found);
        self.within(treads.end..range.end, found);
        let [from, to] = [treads.start, treads.end].map(|index| line.foot(self.at(index).start()));
        let has_steps = treads.clone().any(|index| self.at(index).side != self.at(treads.start).side);
        if from.distance(to) >= self.shortest && has_steps {
            let line = Ray { at: from.midpoint(to), ..line };
            found.push(SlantedStretch { contour: self.contour, treads, line, length: from.distance(to) });
        }
    }
}

pub(super) fn stretches(reading: &PixelReading) -> Vec<SlantedStretch> {
    let (mut found, shortest) = (vec![], (w::SHORTEST_STRETCH * reading.pixels_per_em).max(w::FEWEST_PIXELS));
    for (contour, treads) in reading.contours.iter().enumerate() {
        let directions = treads.iter().map(Tread::direction).collect();
        let finder = StretchFinder { contour, treads, directions, shortest };
        let breaks: Vec<usize> = (0..treads.len()).filter(|&index| !finder.continues(index)).collect();
        let ends = breaks.iter().skip(1).copied().chain(breaks.first().map(|first| first + treads.len()));
        breaks.iter().zip(ends).for_each(|(&start, end)| finder.within(start..end, &mut found));
    }
    found
}
