//! The order and the start points of a glyph's contours. Neither changes what is drawn.
//!
//! The step that closes a contour is not stored, but the jump to its start from the end of the one before is.

use kurbo::Point;

use super::costs::{BitCosts, step_between, steps};
use super::weights as w;
use crate::font::woff::woff2::{PointStep, Triplet};
use crate::outline::previous;
use crate::outline::quadratic::GlyfPoint;

/// A point at which a contour may start.
#[derive(Clone, Copy)]
pub(super) struct ContourStart {
    pub contour: usize,
    point: usize,
    first: GlyfPoint,
    /// The flag of the step after the first point.
    second_flag: u8,
    end: PenState,
    /// What the closing step and the flag after it would have cost.
    saved: f32,
}

/// The latest point, and the flag of the step to it.
#[derive(Clone, Copy, Default)]
struct PenState {
    at: Point,
    flag: u8,
}

impl ContourStart {
    /// Where the source's contour starts. A ring runs against its outline, so that is its last on-curve point.
    pub fn as_drawn(contour: usize, points: &[GlyfPoint]) -> Self {
        let point = points.iter().rposition(|point| point.is_on_curve).unwrap_or(0);
        Self { contour, point, first: points[point], second_flag: 0, end: PenState::default(), saved: 0.0 }
    }

    /// The starts that save most. A contour that repeats another has one, so that their bytes match from end to end.
    fn best(contour: usize, points: &[GlyfPoint], is_repeated: bool, costs: &BitCosts) -> Vec<Self> {
        let (count, mut arriving) = (points.len(), Vec::from_iter(steps(points)));
        arriving.rotate_right(1);
        let start = |point: usize| {
            let (last, second) = (previous(point, count), (point + 1) % count);
            let [flag, own_flag, second_flag] = [last, point, second].map(|index| Triplet::of(arriving[index]).flag);
            let saved = costs.bits(flag, arriving[point]) + costs.surcharge(own_flag, second_flag);
            Self {
                contour,
                point,
                first: points[point],
                second_flag,
                end: PenState { at: points[last].at(), flag },
                saved,
            }
        };
        if is_repeated {
            let length = |step: PointStep| (step.x.abs() + step.y.abs(), step.x, step.y);
            return Vec::from_iter((0..count).max_by_key(|&point| length(arriving[point])).map(start));
        }
        let mut starts: Vec<Self> = (0..count).map(start).collect();
        starts.sort_by(|a, b| b.saved.total_cmp(&a.saved));
        starts.truncate(w::STARTS_TRIED);
        starts
    }

    fn cost_after(&self, pen: PenState, costs: &BitCosts) -> f32 {
        let jump = step_between(pen.at, self.first.at(), self.first.is_on_curve);
        costs.bits(pen.flag, jump) + costs.surcharge(Triplet::of(jump).flag, self.second_flag) - self.saved
    }

    /// What each point of the contour has, from the new start.
    pub fn rotated<T: Clone>(self, values: &[T]) -> Vec<T> {
        [&values[self.point..], &values[..self.point]].concat()
    }
}

/// A way through some of the contours.
#[derive(Clone, Default)]
struct PartialOrder {
    starts: Vec<ContourStart>,
    cost: f32,
}

/// The cheapest way through contours, each of which comes with whether it repeats another. It is a beam search.
pub(super) fn arrangement<'a>(
    contours: impl Iterator<Item = (&'a [GlyfPoint], bool)>,
    costs: &BitCosts,
) -> Vec<ContourStart> {
    let choices = |(index, (points, is_repeated))| ContourStart::best(index, points, is_repeated, costs);
    let (all, mut found) = (Vec::from_iter(contours.enumerate().map(choices)), Vec::<ContourStart>::new());
    for some in all.chunks(w::CONTOURS_AT_ONCE) {
        let (origin, mut tours) =
            (found.last().map(|start| start.end).unwrap_or_default(), vec![PartialOrder::default()]);
        for _ in some {
            let mut longer: Vec<(f32, &PartialOrder, &ContourStart)> = vec![];
            for tour in &tours {
                let pen = tour.starts.last().map_or(origin, |start| start.end);
                let left =
                    some.iter().filter(|starts| tour.starts.iter().all(|start| start.contour != starts[0].contour));
                // Tours through different contours are compared by what each could have saved.
                for starts in left {
                    for start in starts {
                        let cost = tour.cost + start.cost_after(pen, costs) + starts[0].saved;
                        if longer.len() < w::TOURS || cost < longer[w::TOURS - 1].0 {
                            longer.truncate(w::TOURS - 1);
                            longer.insert(longer.partition_point(|other| other.0 <= cost), (cost, tour, start));
                        }
                    }
                }
            }
            let tour = |&(cost, tour, &start): &(f32, &PartialOrder, &ContourStart)| PartialOrder {
                starts: [&tour.starts[..], &[start]].concat(),
                cost,
            };
            tours = longer.iter().map(tour).collect();
        }
        found.extend(tours.swap_remove(0).starts);
    }
    found
}
