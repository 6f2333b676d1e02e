//! The cheapest way round a ring whose points each have a few integer places to choose from.
//!
//! A piece of a TrueType contour depends on three points, and a stored step on two. So Viterbi's search over pairs of
//! neighbours finds the best choice for all points at once.

use kurbo::{Point, Vec2};

use super::constraints::Constraints;
use super::spline::{SplinePoint, roughness};
use super::weights as w;
use crate::outline::is_kink;

/// A place that a point may take, and what it costs in bits whatever its neighbours do.
#[derive(Clone, Copy)]
pub(super) struct GridCandidate {
    pub at: Point,
    pub cost: f32,
}

/// The price of a step, and WOFF2's flag for it.
pub(super) struct StepCost {
    pub bits: f32,
    pub flag: u8,
}

/// What the places of a ring's points cost, in bits. A place is given by its index among the point's candidates.
pub(super) trait ContourCosts {
    fn candidates(&self, point: usize) -> &[GridCandidate];
    /// The step from the point before `point` to it.
    fn step(&self, point: usize, from: usize, to: usize) -> StepCost;
    /// What a step with one flag costs further after a step with another. It is never negative.
    fn surcharge(&self, before: u8, flag: u8) -> f32;
    /// The shape that `point` makes with its two neighbours. It is never negative.
    fn shape(&self, point: usize, places: [usize; 3]) -> f32;
}

/// The cheapest way to a pair of places.
#[derive(Clone, Copy)]
struct ViterbiState {
    cost: f32,
    /// The place of the latest point.
    place: usize,
    /// The state that it continues.
    from: usize,
    /// The flag of its latest step.
    flag: u8,
}

/// The place of each of `count` points.
pub(super) fn cheapest_ring(costs: &impl ContourCosts, count: usize) -> Vec<usize> {
    // The ring is cut between the two points with the least choice, which a short search across the cut settles.
    let choices = |point: &usize| costs.candidates(*point).len() * costs.candidates((point + 1) % count).len();
    let cut = (0..count).min_by_key(choices).unwrap_or(0);
    let mut settled = [0, 0];
    if choices(&cut) > 1 {
        let across: Vec<usize> =
            (0..2 * w::ACROSS_CUT + 2).map(|k| (cut + k + (count - 1) * w::ACROSS_CUT) % count).collect();
        settled.copy_from_slice(&cheapest_chain(costs, &across, |_| None)[w::ACROSS_CUT..][..2]);
    }
    let round: Vec<usize> = (cut..cut + count + 2).map(|point| point % count).collect();
    let mut places = cheapest_chain(costs, &round, |k| settled.get(k % count).copied());
    places.truncate(count);
    places.rotate_right(cut);
    places
}

/// `fixed` gives the one place that some of the chain's points must take.
fn cheapest_chain(costs: &impl ContourCosts, points: &[usize], fixed: impl Fn(usize) -> Option<usize>) -> Vec<usize> {
    let choices = |k: usize| fixed(k).map_or(0..costs.candidates(points[k]).len(), |place| place..place + 1);
    let first = |place: usize| ViterbiState { cost: costs.candidates(points[0])[place].cost, place, from: 0, flag: 0 };
    let mut states: Vec<ViterbiState> = choices(0).map(first).collect();
    let (mut latest, mut longer) = (0..states.len(), vec![]);
    for (k, &point) in points.iter().enumerate().skip(1) {
        // The latest states stand in runs that end at one place, each from its cheapest.
        let mut least = f32::INFINITY;
        longer.clear();
        for place in choices(k) {
            let (candidate_cost, run_start) = (costs.candidates(point)[place].cost, longer.len());
            let mut offset = latest.start;
            for run in states[latest.clone()].chunk_by(|a, b| a.place == b.place) {
                let StepCost { bits, flag } = costs.step(point, run[0].place, place);
                let mut best = ViterbiState { cost: least + w::BEAM, place, from: usize::MAX, flag };
                for (from, state) in (offset..).zip(run) {
                    let mut cost = state.cost + candidate_cost + bits;
                    if cost >= best.cost {
                        break;
                    }
                    if k > 1 {
                        cost += costs.surcharge(state.flag, flag);
                    }
                    if k > 1 && cost < best.cost {
                        cost += costs.shape(points[k - 1], [states[state.from].place, state.place, place]);
                    }
                    if cost < best.cost {
                        best = ViterbiState { cost, from, ..best };
                    }
                }
                offset += run.len();
                if best.from != usize::MAX {
                    least = least.min(best.cost);
                    longer.push(best);
                }
            }
            longer[run_start..].sort_by(|a, b| a.cost.total_cmp(&b.cost));
        }
        latest.start = states.len();
        let kept = longer.iter().filter(|state| state.cost <= least + w::BEAM);
        states.extend(kept.map(|state| ViterbiState { cost: state.cost - least, ..*state }));
        latest.end = states.len();
    }
    let mut at = latest.min_by(|&a, &b| states[a].cost.total_cmp(&states[b].cost)).unwrap_or(0);
    let mut places = vec![0; points.len()];
    for place in places.iter_mut().rev() {
        (*place, at) = (states[at].place, states[at].from);
    }
    places
}

/// What a point's join is like before rounding, and so what rounding must not make of it.
#[derive(Clone, Copy)]
pub(super) enum JoinShape {
    /// With the roughness that it may have.
    Smooth(f64),
    /// A corner or a curve, with the sign of its turn.
    Corner {
        side: f64,
        is_kink: bool,
    },
    Curve {
        side: f64,
    },
}

impl JoinShape {
    pub fn of([before, point, after]: [&SplinePoint; 3], tolerance: f64) -> Self {
        let (u, v) = (point.at - before.at, after.at - point.at);
        let side = u.cross(v).signum();
        match (point.is_on_curve, point.is_smooth) {
            (true, true) => Self::Smooth(roughness(u, v, tolerance).max(1.0)),
            (true, false) => Self::Corner { side, is_kink: is_kink(u, v) },
            (false, _) => Self::Curve { side },
        }
    }

    /// The price of the join with these two steps.
    #[inline]
    pub fn cost(self, points: [&SplinePoint; 3], u: Vec2, v: Vec2, constraints: &Constraints) -> f32 {
        let cost = match self {
            Self::Smooth(allowed) => match roughness(u, v, constraints.smoothness) {
                offset if offset > allowed + w::SAME_PLACE => w::KINK + w::ROUGHNESS * offset.min(w::CORNER_ROUGHNESS),
                offset => w::ROUGHNESS * offset,
            },
            // The sides of a point would cross.
            Self::Corner { side, .. } if u.dot(v) < 0.0 && side * u.cross(v) <= 0.0 => w::BROKEN,
            Self::Corner { is_kink: false, .. } if is_kink(u, v) => w::KINK,
            Self::Curve { .. } if constraints.hides_extremum(points, u, v) => w::KINK,
            Self::Curve { side } if side * u.cross(v) < 0.0 => w::INFLECTION,
            _ => 0.0,
        };
        cost as f32
    }
}
