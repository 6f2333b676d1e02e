//! Finds the *stretches* of a bitmap: the parts of its staircases that stand for one slanted line each.
//!
//! Lengths are in pixels.

use std::ops::Range;

use kurbo::{Point, Vec2};

use super::weights as w;
use crate::outline::unit;
use crate::source::bitmap::reading::{PixelEdge, PixelReading};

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
    /// Its pixel edges. The indices may go round the contour's end.
    pub pixel_edges: Range<usize>,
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

/// The sums from which the best line through some pixel edges follows.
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
    fn add(&mut self, pixel_edge: &PixelEdge, direction: Vec2) {
        let aim = pixel_edge.aim();
        self.count += 1.0;
        self.aims += aim.to_vec2();
        self.squares += Vec2::new(aim.x * aim.x, aim.y * aim.y);
        self.products += aim.x * aim.y;
        self.directions += direction;
        self.straightness += pixel_edge.prediction.straight;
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
    pixel_edges: &'a [PixelEdge],
    directions: Vec<Vec2>,
    shortest: f64,
}

impl StretchFinder<'_> {
    fn at(&self, index: usize) -> &PixelEdge {
        &self.pixel_edges[index % self.pixel_edges.len()]
    }

    /// Whether one slanted line may run from the pixel edge before this one on through it.
    fn continues(&self, index: usize) -> bool {
        let is_slanted =
            |pixel_edge: &PixelEdge| pixel_edge.prediction.axis_aligned < w::MOST_AXIS_ALIGNED && !pixel_edge.is_seam;
        let (before, edge) = (self.at(index + self.pixel_edges.len() - 1), self.at(index));
        is_slanted(before)
            && is_slanted(edge)
            && edge.prediction.corner < w::MOST_CORNER
            && before.prediction.straight.max(edge.prediction.straight) > w::SURELY_CURVED
    }

    /// Adds the best stretch within some pixel edges, and then those on either side of it.
    fn within(&self, range: Range<usize>, found: &mut Vec<SlantedStretch>) {
        let mut best: Option<(Range<usize>, Ray, f64)> = None;
        for first in range.clone() {
            let mut moments = Moments::default();
            for last in first..range.end {
                moments.add(self.at(last), self.directions[last % self.pixel_edges.len()]);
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
        let Some((mut pixel_edges, line, _)) = best else { return };
        // The model doubts a line towards its ends, though it has it in the right place.
        let lies_on = |index: usize| {
            line.depth(self.at(index).aim()).abs() < w::ON_THE_LINE
                && line.along.dot(self.directions[index % self.pixel_edges.len()]) > w::ALONG_THE_LINE
        };
        while pixel_edges.start > range.start && lies_on(pixel_edges.start - 1) {
            pixel_edges.start -= 1;
        }
        while pixel_edges.end < range.end && lies_on(pixel_edges.end) {
            pixel_edges.end += 1;
        }
        self.within(range.start..pixel_edges.start, found);
        self.within(pixel_edges.end..range.end, found);
        let [from, to] = [pixel_edges.start, pixel_edges.end].map(|index| line.foot(self.at(index).start()));
        let has_steps = pixel_edges.clone().any(|index| self.at(index).side != self.at(pixel_edges.start).side);
        if from.distance(to) >= self.shortest && has_steps {
            let line = Ray { at: from.midpoint(to), ..line };
            found.push(SlantedStretch { contour: self.contour, pixel_edges, line, length: from.distance(to) });
        }
    }
}

pub(super) fn stretches(reading: &PixelReading) -> Vec<SlantedStretch> {
    let (mut found, shortest) = (vec![], (w::SHORTEST_STRETCH * reading.pixels_per_em).max(w::FEWEST_PIXELS));
    for (contour, pixel_edges) in reading.contours.iter().enumerate() {
        let directions = pixel_edges.iter().map(PixelEdge::direction).collect();
        let finder = StretchFinder { contour, pixel_edges, directions, shortest };
        let breaks: Vec<usize> = (0..pixel_edges.len()).filter(|&index| !finder.continues(index)).collect();
        let ends = breaks.iter().skip(1).copied().chain(breaks.first().map(|first| first + pixel_edges.len()));
        breaks.iter().zip(ends).for_each(|(&start, end)| finder.within(start..end, &mut found));
    }
    found
}
