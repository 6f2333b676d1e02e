//! Puts a solved chain on a lattice: nodes first, then, after another step, the handles.

use kurbo::{Point, Vec2};

use super::solve::{Chain, Projection};
use super::weights::round as w;
use crate::outline::{Seg, is_smooth, snap, unit};

/// A lattice point, and the cost of moving there.
#[derive(Clone, Copy)]
struct Choice {
    at: Point,
    cost: f64,
}

/// The handle or line across a smooth node, in the direction of travel.
#[derive(Clone, Copy)]
struct Neighbour {
    handle: Vec2,
    /// Whether it will not move any more.
    is_final: bool,
}

/// The lattice points round `p`, from the nearest.
fn around(p: Point, step: f64, cost: impl Fn(Point) -> f64) -> [Choice; 9] {
    let centre = snap(p, step);
    let offsets = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)];
    offsets.map(|(x, y): (i8, i8)| {
        let at = centre + Vec2::new(x.into(), y.into()) * step;
        Choice { at, cost: cost(at) }
    })
}

/// What it costs to join `u` to `v` where the join should be smooth.
fn roughness(u: Vec2, v: Vec2, step: f64) -> f64 {
    let offset = u.cross(v).powi(2) / (u + v).hypot2().max(1e-12) / (step * step);
    w::ROUGHNESS * offset + if is_smooth(u, v) { 0.0 } else { w::KINK }
}

/// Rounds every point to a multiple of `step`. The ends of an open chain are where they belong already.
pub(super) fn round(chain: &mut Chain, step: f64) {
    let mut moved = false;
    for index in 0..chain.nodes.len() {
        if let Some(to) = round_node(chain, index, step) {
            chain.nodes[index].fixed = [Some(to.x), Some(to.y)];
            moved |= to != chain.position(index);
        }
    }
    if moved {
        chain.align();
        chain.project();
        chain.step();
    }
    for index in 0..chain.pieces.len() {
        if !chain.pieces[index].seg.is_line() {
            chain.pieces[index].seg = round_handles(chain, index, step);
        }
    }
}

fn round_node(chain: &Chain, index: usize, step: f64) -> Option<Point> {
    let [before, after] = chain.beside(index)?;
    let directions = [chain.pieces[before].seg.direction(1.0), chain.pieces[after].seg.direction(0.0)];
    let (at, [fixed_x, fixed_y]) = (chain.position(index), chain.nodes[index].fixed);
    let nearest = snap(at, step);
    let cost = |p: Point| {
        if (fixed_x.is_some() && p.x != nearest.x) || (fixed_y.is_some() && p.y != nearest.y) {
            return f64::INFINITY;
        }
        directions.iter().map(|direction| direction.cross(p - at).powi(2)).sum::<f64>()
            + w::SLIDING * p.distance_squared(at)
    };
    around(at, step, cost).into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|best| best.at)
}

fn neighbour(chain: &Chain, index: usize, end: usize) -> Option<Neighbour> {
    let node = (index + end) % chain.nodes.len();
    let Some(pieces) = chain.beside(node) else {
        let held = chain.pieces[index].held[end]?;
        return Some(Neighbour { handle: held * w::PINNED_HANDLE, is_final: true });
    };
    let other = &chain.pieces[pieces[end]];
    let handle = if end == 0 { other.seg.arriving() } else { other.seg.leaving() };
    chain.nodes[node].smooth.then_some(Neighbour { handle, is_final: other.is_rigid() || pieces[end] < index })
}

/// Rounds again the handles of the curves that rounding has taken past their limits, which is far quicker than another
/// search. The samples must be in their places. Tells whether anything moved.
pub(super) fn mend(chain: &mut Chain, step: f64) -> bool {
    let mut has_moved = false;
    for index in 0..chain.pieces.len() {
        let piece = &chain.pieces[index];
        if piece.excess <= 1.0 || piece.is_rigid() {
            continue;
        }
        let (places, p) = (Vec::from_iter(chain.places.iter().filter(|place| place.piece == index)), piece.seg.p);
        let keeps_limits = |seg: &Seg| {
            let keeps_limit = |place: &&Projection| {
                let shift = (seg.p[1] - p[1]) * (1.0 - place.t) + (seg.p[2] - p[2]) * place.t;
                let gap = place.gap + 3.0 * place.t * (1.0 - place.t) * place.normal.dot(shift);
                gap.abs() <= w::MENDED_EXCESS * place.limit
            };
            places.iter().all(keeps_limit)
        };
        if let Some(seg) = cheapest_handles(chain, index, step, HandlePass::Mending, keeps_limits) {
            (chain.pieces[index].seg, has_moved) = (seg, true);
        }
    }
    has_moved
}

/// Which pass rounds the handles.
#[derive(Clone, Copy, PartialEq)]
enum HandlePass {
    /// The later pieces are not rounded yet.
    First,
    /// All are, and a kink is no way out.
    Mending,
}

fn round_handles(chain: &Chain, index: usize, step: f64) -> Seg {
    let (piece, p) = (&chain.pieces[index], chain.pieces[index].seg.p);
    if piece.copy.is_some() && p[1..3].iter().all(|&handle| handle == snap(handle, step)) {
        return Seg::cubic(p);
    }
    let nearest = || Seg::cubic([p[0], snap(p[1], step), snap(p[2], step), p[3]]);
    cheapest_handles(chain, index, step, HandlePass::First, |_| true).unwrap_or_else(nearest)
}

/// Of the sound curves with nearby lattice points for handles, the cheapest that `suits`.
fn cheapest_handles(
    chain: &Chain,
    index: usize,
    step: f64,
    pass: HandlePass,
    suits: impl Fn(&Seg) -> bool,
) -> Option<Seg> {
    let piece = &chain.pieces[index];
    let (p, tolerance, is_mending) = (piece.seg.p, chain.params.tolerance, pass == HandlePass::Mending);
    let [of_first, both, of_second] = piece.curvature;
    let total = of_first[0] + of_first[2] + of_second[0] + of_second[2];
    let factor = w::ERROR_SCALE / (total.max(1e-12) * tolerance * tolerance);
    let form = |[xx, xy, yy]: [f64; 3], u: Vec2, v: Vec2| {
        factor * (xx * u.x * v.x + xy * (u.x * v.y + u.y * v.x) + yy * u.y * v.y)
    };
    let [firsts, seconds] = [0, 1].map(|end| {
        let (node, handle) = (p[3 * end], p[1 + end]);
        let travel = |q: Point| if end == 0 { q - node } else { node - q };
        let (heading, neighbour) = (unit(travel(handle)), neighbour(chain, index, end));
        around(handle, step, |q| {
            let v = travel(q);
            if v.dot(heading) <= 0.0 || (heading.x == 0.0 && v.x != 0.0) || (heading.y == 0.0 && v.y != 0.0) {
                return f64::INFINITY;
            }
            let join = neighbour.map_or(0.0, |other| {
                roughness(other.handle, v, step) * if other.is_final || is_mending { 1.0 } else { w::PROVISIONAL }
            });
            let error = form([of_first, of_second][end], q - handle, q - handle);
            join + error + w::DRIFT * q.distance_squared(handle) / (step * step)
        })
    });
    let (mut best, mut least) = (None, if is_mending { w::KINK } else { f64::INFINITY });
    for first in firsts.iter().filter(|choice| choice.cost.is_finite()) {
        for second in &seconds {
            let cost = first.cost + second.cost + 2.0 * form(both, first.at - p[1], second.at - p[2]);
            let seg = Seg::cubic([p[0], first.at, second.at, p[3]]);
            if cost < least && !seg.has_bad_handle() && suits(&seg) {
                (least, best) = (cost, Some(seg));
            }
        }
    }
    best
}
