//! The method of Yamada and Sato: short vectors to lines and cubics, greedily.
//!
//! The paper promises no distance to the source. Here each rounded segment is measured against the
//! stretch of the source that it stands for, and one that fails is shortened, refitted or split.

mod classes;
mod cubic;

use classes::Class;
use cubic::ModelPoint;
use kurbo::Point;

use super::params::FitParams;
use super::retry_level::{COPIED, EXACT, allowance};
use crate::error::{Result, within};
use crate::outline::flat::FlatOutline;
use crate::outline::flatten::{Vertex, vertices};
use crate::outline::{Contour, FIXED, Seg, previous, snap, unit};
use crate::verify::distance;

/// The constants of the published method. Lengths are in grid cells and angles in radians; the defaults
/// are the paper's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct YamadaSato {
    /// δa: the largest error that flattening is taken to have made.
    pub flattening_error: f64,
    /// A: a straight part is longer than this.
    pub straight_length: f64,
    /// B: a straight part is this many times longer than its neighbour.
    pub straight_ratio: f64,
    /// φref: the least turn at a tangent point.
    pub tangent_turn: f64,
    /// θref: a sharper inner angle is a corner.
    pub corner_angle: f64,
    /// δb: the slope error allowed at an inner point.
    pub slope_error: f64,
    /// δc: the distance error allowed at an inner point.
    pub distance_error: f64,
}

impl Default for YamadaSato {
    fn default() -> Self {
        Self {
            flattening_error: 0.45,
            straight_length: 15.0,
            straight_ratio: 1.8,
            tangent_turn: 0.05,
            corner_angle: 2.0,
            slope_error: 0.2,
            distance_error: 0.5,
        }
    }
}

impl YamadaSato {
    pub(super) fn check(&self) -> Result<()> {
        within("flattening error", Some(self.flattening_error), 0.01, 100.0)?;
        within("straight length", Some(self.straight_length), 0.0, 1e6)?;
        within("straight ratio", Some(self.straight_ratio), 1.0, 1e6)?;
        within("tangent turn", Some(self.tangent_turn), 0.0, 4.0)?;
        within("corner angle", Some(self.corner_angle), 0.0, 4.0)?;
        within("slope error", Some(self.slope_error), 0.0, 4.0)?;
        within("distance error", Some(self.distance_error), 0.0, 100.0)
    }
}

/// A cubic spans this many vectors at most, which keeps the time linear.
const LONGEST_REACH: usize = 48;
/// The share of the bound that a node may use, which leaves some for the curves beside it.
const NODE_REACH: f64 = 0.8;
/// The lattice, in font units, for a point that cannot be on integers.
const FRACTION: f64 = 1.0 / 16.0;
/// A curve this many times larger than its stretch is refused unmeasured, as tracing it could take long.
const WILD_SIZE: f64 = 4.0;
/// How often a vector is halved before it is copied.
const MOST_HALVINGS: u32 = 4;

/// Fits one contour, and tells whether some of it had to be copied from the source.
pub(super) fn contour(
    source: &[Seg],
    retry_levels: &[u8],
    params: &FitParams,
    constants: &YamadaSato,
) -> (Contour, bool) {
    let mut flat = vec![];
    if !source.iter().all(Seg::is_line) {
        flat = vertices(source, params.cell, constants.flattening_error);
    }
    if flat.len() < 3 {
        flat = source.iter().enumerate().map(|(i, seg)| Vertex { at: seg.start(), place: i as f64 }).collect();
    }
    let count = flat.len();
    let points: Vec<Point> = flat.iter().map(|vertex| vertex.at).collect();
    let classes = classes::classify(&points, params.cell, constants);
    let is_line = |i: usize| classes::is_line(classes[i % count], classes[(i + 1) % count]);
    let vector = |i: usize| points[(i + 1) % count] - points[i % count];
    let is_inner = |i: usize| classes[i % count] == Class::Curve && !is_line(i) && !is_line(i + count - 1);
    let mut fit = ContourFit { source, retry_levels, params, constants, fitted: vec![], copied: false };
    // The node at vertex `i`, for the part that holds vector `held`.
    let node = |fit: &ContourFit, i: usize, held: usize| {
        let (k, other) = (i % count, if held == i { i + count - 1 } else { i });
        let (at, slope) = match classes[k] {
            _ if is_inner(i) => classes::model(points[previous(k, count)], points[k], points[(k + 1) % count]),
            Class::Corner => (points[k], unit(vector(held))),
            _ => (points[k], unit(vector(if is_line(other) { other } else { held }))),
        };
        let place = flat[k].place + (i / count * source.len()) as f64;
        // The last node is the first again, so it must be rounded from the very same number.
        ModelPoint { at: fit.settle(at, flat[k].place), slope, place }
    };
    let start = (0..count).find(|&i| !is_inner(i)).unwrap_or(0);
    let mut from = start;
    while from < start + count {
        let to = (from + 1..start + count).find(|&i| !is_inner(i)).unwrap_or(start + count);
        let nodes: Vec<ModelPoint> = (from..=to).map(|i| node(&fit, i, i.min(to - 1))).collect();
        if is_line(from) {
            fit.mend(nodes[0], nodes[1], true, 0)
        } else {
            fit.curve_part(&nodes)
        }
        from = to;
    }
    (fit.fitted, fit.copied)
}

struct ContourFit<'a> {
    source: &'a [Seg],
    retry_levels: &'a [u8],
    params: &'a FitParams,
    constants: &'a YamadaSato,
    fitted: Contour,
    copied: bool,
}

impl ContourFit<'_> {
    fn seg(&self, place: f64) -> &Seg {
        &self.source[place as usize % self.source.len()]
    }

    fn retry_level(&self, from: f64, to: f64) -> u8 {
        (from as usize..to.ceil() as usize).map(|i| self.retry_levels[i % self.retry_levels.len()]).max().unwrap_or(0)
    }

    /// Rounds a node. One that the model puts too far from the source is moved onto it.
    fn settle(&self, at: Point, place: f64) -> Point {
        let (exact, turn) = (self.seg(place).eval(place.fract()), self.source.len() as f64);
        let retry_level = self.retry_level(place + turn - 0.5, place + turn + 0.5);
        let reach = if retry_level == COPIED {
            self.params.bound().safe()
        } else {
            NODE_REACH * self.params.bound().safe() * allowance(retry_level)
        };
        let choices = [snap(at, 1.0), snap(exact, 1.0), snap(exact, FRACTION)];
        choices.into_iter().find(|p| p.distance(exact) <= reach).unwrap_or(snap(exact, 1.0 / FIXED))
    }

    fn stretch(&self, from: f64, to: f64) -> Vec<Seg> {
        let part = |i: f64| self.seg(i).part((from - i).max(0.0), (to - i).min(1.0));
        (from as usize..to.ceil() as usize).map(|i| part(i as f64)).collect()
    }

    /// Adds the segment, rounded, if it keeps the bound.
    fn accept(&mut self, seg: Seg, from: ModelPoint, to: ModelPoint, step: f64) -> bool {
        let [a, b, c, d] = seg.p;
        let seg = if seg.is_line() { seg } else { Seg::cubic([a, snap(b, step), snap(c, step), d]) };
        let (error, limit) = (
            self.params.bound().flattening_error(),
            self.params.tolerance * allowance(self.retry_level(from.place, to.place)),
        );
        let stretch = self.stretch(from.place, to.place);
        let room = stretch.iter().fold(seg.hull(), |room, part| room.union(part.hull())).size();
        let wild = room.width.max(room.height) > WILD_SIZE * (stretch.iter().map(Seg::length).sum::<f64>() + limit);
        let flattened = |chain: &[Seg]| FlatOutline::of_chain(chain, error);
        let fits = !wild
            && limit > 0.0
            && distance(&flattened(&stretch), &flattened(&[seg]), limit, self.params.bound().precision())
                .over
                .is_empty();
        self.fitted.extend(fits.then_some(seg));
        fits
    }

    fn curve_part(&mut self, mut nodes: &[ModelPoint]) {
        while nodes.len() > 1 {
            let reach = |n: usize| cubic::through(&nodes[..=n], self.params.cell, self.constants).map(|seg| (n, seg));
            let reached: Vec<_> = (2..nodes.len().min(LONGEST_REACH)).map_while(reach).collect();
            let kept = reached.into_iter().rev().find(|&(n, seg)| self.accept(seg, nodes[0], nodes[n], 1.0));
            if kept.is_none() {
                self.mend(nodes[0], nodes[1], false, 0);
            }
            nodes = &nodes[kept.map_or(1, |(n, _)| n)..];
        }
    }

    /// Fits one vector: as the paper has it, then with the source's slopes, then in halves, then by copying.
    fn mend(&mut self, from: ModelPoint, to: ModelPoint, as_line: bool, depth: u32) {
        let stretch = self.stretch(from.place, to.place);
        let (first, last) = (stretch[0], stretch[stretch.len() - 1]);
        let true_slopes = cubic::two_points(
            ModelPoint { slope: first.direction(0.0), ..from },
            ModelPoint { slope: last.direction(1.0), ..to },
        );
        let line = Seg::line(from.at, to.at);
        let published = if as_line { line } else { cubic::two_points(from, to) };
        let refitted = if stretch.iter().all(Seg::is_line) { line } else { true_slopes };
        if [(published, 1.0), (refitted, 1.0), (refitted, FRACTION)]
            .into_iter()
            .any(|(seg, step)| self.accept(seg, from, to, step))
        {
            return;
        }
        let retry_level = self.retry_level(from.place, to.place);
        if depth < MOST_HALVINGS && retry_level < COPIED {
            let place = if stretch.len() > 1 {
                from.place.floor() + (stretch.len() / 2) as f64
            } else {
                from.place.midpoint(to.place)
            };
            let (seg, t) = (self.seg(place), place.fract());
            let middle = ModelPoint { at: self.settle(seg.eval(t), place), slope: seg.direction(t), place };
            self.mend(from, middle, as_line, depth + 1);
            return self.mend(middle, to, as_line, depth + 1);
        }
        self.copied = true;
        let step = if retry_level >= EXACT || self.params.tolerance < 1.0 { 1.0 / FIXED } else { 1.0 };
        for (i, part) in stretch.iter().map(|part| part.map(|p| snap(p, step))).enumerate() {
            let (start, end) =
                (if i == 0 { from.at } else { part.start() }, if i + 1 == stretch.len() { to.at } else { part.end() });
            self.fitted.push(part.with_ends(start, end));
        }
    }
}
