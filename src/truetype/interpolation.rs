//! Proves the bound of a variable contour at every location, though it has other points than its source.
//!
//! At one location, each sample of the source is paired with its foot on the result, and the pairing is linear between
//! samples. The largest distance between partners bounds the Hausdorff distance.
//!
//! Within a cell of the design space, both outlines are a weighted mean of those at its corners. Pair a sample there
//! with the same mean of its feet. Its distance is then at most the largest at a corner, plus the covariance of the
//! feet's parameters with the result's velocities. Grüss's inequality bounds that by a quarter of the product of their
//! ranges. The product falls with the square of the cell's size, so a cell that fails is halved.

use std::collections::BTreeSet;
use std::rc::Rc;

use kurbo::{Point, Rect, Vec2};
use rustc_hash::FxHashMap;

use super::spline::{Parabola, SplinePoint, triple};
use super::weights as w;
use crate::outline::space::{DesignCell, Space};
use crate::outline::{Seg, floor};

/// The stretch of the source from one of its samples to the next.
struct SampleSpan {
    seg: usize,
    /// Its parameters on that segment. The ring runs against the source, so they fall.
    from: f64,
    to: f64,
}

/// The pairing at one location. A parameter of the result is the number of a piece, plus a parameter on that.
struct PairedAt {
    pieces: Vec<Parabola>,
    /// For each span, the parameters of its ends and a bound on its distance.
    spans: Vec<([f64; 2], f64)>,
}

/// The proof for the pieces from one on-curve point to the next, or for a whole ring that has none.
struct RunProof<'a> {
    space: &'a Space,
    limit: f64,
    /// For each piece, the point that draws it.
    owners: Vec<usize>,
    /// In each master.
    pieces: Vec<Vec<Parabola>>,
    segs: Vec<Vec<Seg>>,
    spans: Vec<SampleSpan>,
    /// For a whole ring: the parameter near which its first sample lies.
    closed_start: Option<f64>,
    /// By the bits of their locations. Neighbouring cells share corners.
    known: FxHashMap<Vec<u64>, Rc<PairedAt>>,
    /// For each span.
    has_failed: Vec<bool>,
}

/// The points whose pieces may lie beyond `limit` somewhere in these cells. Each master has a source and a ring.
pub(super) fn faults(
    space: &Space,
    cells: &[DesignCell],
    sources: &[&[Seg]],
    rings: &[Vec<SplinePoint>],
    limit: f64,
) -> BTreeSet<usize> {
    let (ring, seg_count) = (&rings[0], sources[0].len());
    let mut anchors =
        Vec::from_iter(ring.iter().enumerate().filter_map(|(point, spline_point)| Some((point, spline_point.node?))));
    let is_closed = anchors.is_empty();
    if is_closed {
        anchors.push((0, 0));
    }
    let mut faults = BTreeSet::new();
    for index in 0..anchors.len() {
        let [_, &(first, node), &(next, next_node)] = triple(&anchors, index);
        // A run from the only anchor goes all the way round.
        let (points, segs) =
            ((next + ring.len() - first - 1) % ring.len() + 1, (node + seg_count - next_node - 1) % seg_count + 1);
        let draws = |point: &usize| Parabola::of(triple(ring, *point)).is_some();
        let owners = Vec::from_iter((first..first + points).map(|point| point % ring.len()).filter(draws));
        let pieces =
            |ring: &Vec<SplinePoint>| owners.iter().filter_map(|&point| Parabola::of(triple(ring, point))).collect();
        let own_segs = |source: &&[Seg]| (1..=segs).map(|back| source[(node + seg_count - back) % seg_count]).collect();
        let (pieces, segs) = (rings.iter().map(pieces).collect(), sources.iter().map(own_segs).collect());
        let mut run = RunProof::new(space, limit, owners, pieces, segs, is_closed);
        let all = Vec::from_iter(0..run.spans.len());
        cells.iter().for_each(|cell| run.check(cell, &all, w::PROOF_HALVINGS, &mut faults));
    }
    faults
}

impl<'a> RunProof<'a> {
    fn new(
        space: &'a Space,
        limit: f64,
        owners: Vec<usize>,
        pieces: Vec<Vec<Parabola>>,
        segs: Vec<Vec<Seg>>,
        is_closed: bool,
    ) -> Self {
        let mut spans = vec![];
        for (seg, piece) in segs[0].iter().enumerate() {
            let parts = w::PROOF_SAMPLES[piece.kind as usize];
            let t = |k: u32| 1.0 - f64::from(k) / f64::from(parts);
            spans.extend((0..parts).map(|k| SampleSpan { seg, from: t(k), to: t(k + 1) }));
        }
        let (first, at) = (&pieces[0], segs[0][0].end());
        let gap = |piece: &usize| first[*piece].at(first[*piece].foot(at, 0.5)).distance(at);
        let nearest = || (0..first.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0) as f64 + 0.5;
        let (closed_start, has_failed) = (is_closed.then(nearest), vec![false; spans.len()]);
        Self { space, limit, owners, pieces, segs, spans, closed_start, known: FxHashMap::default(), has_failed }
    }

    fn check(&mut self, cell: &DesignCell, spans: &[usize], halvings: u32, faults: &mut BTreeSet<usize>) {
        if spans.iter().all(|&span| self.has_failed[span]) {
            return;
        }
        let corners = Vec::from_iter(cell.corners().into_iter().map(|location| self.paired_at(location)));
        let mut unproven = vec![];
        for &span in spans {
            let distance = corners.iter().map(|corner| corner.spans[span].1).fold(0.0, f64::max);
            if distance + covariance(&corners, span) <= self.limit {
                continue;
            }
            if distance <= self.limit && halvings > 0 {
                unproven.push(span);
            } else {
                let [from, to] = corners[0].spans[span].0;
                faults.insert(self.owners[corners[0].number(floor(from.midpoint(to)))]);
                self.has_failed[span] = true;
            }
        }
        if !unproven.is_empty() {
            cell.halves().iter().for_each(|half| self.check(half, &unproven, halvings - 1, faults));
        }
    }

    fn paired_at(&mut self, location: Vec<f64>) -> Rc<PairedAt> {
        let key = Vec::from_iter(location.iter().map(|at| at.to_bits()));
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let blend = self.space.blend(location);
        let seg = |(index, seg): (usize, &Seg)| {
            let control = |k: usize| blend.of(|master| self.segs[master][index].p[k].to_vec2()).to_point();
            Seg { p: std::array::from_fn(control), ..*seg }
        };
        let source = Vec::from_iter(self.segs[0].iter().enumerate().map(seg));
        let piece = |index: usize| Parabola::blended(&blend, |master| &self.pieces[master][index]);
        let mut paired = PairedAt { pieces: (0..self.owners.len()).map(piece).collect(), spans: vec![] };
        let count = self.owners.len() as f64;
        let sample = |span: &SampleSpan| source[span.seg].eval(span.from);
        let range = if self.closed_start.is_some() { [-count, 3.0 * count] } else { [0.0, count] };
        let start = self.closed_start.map_or(0.0, |near| paired.foot(sample(&self.spans[0]), near, range));
        let mut from = start;
        for (index, span) in self.spans.iter().enumerate() {
            let to = self.spans.get(index + 1).map_or(start + count, |next| paired.foot(sample(next), from, range));
            paired.spans.push(([from, to], paired.distance(&source[span.seg], span, [from, to])));
            from = to;
        }
        self.known.entry(key).or_insert(Rc::new(paired)).clone()
    }
}

/// A bound on what a span's distance gains between the corners of a cell.
fn covariance(corners: &[Rc<PairedAt>], span: usize) -> f64 {
    let (mut spread, mut range) = (0.0f64, [f64::INFINITY, f64::NEG_INFINITY]);
    for end in 0..2 {
        let parameters = || corners.iter().map(|corner| corner.spans[span].0[end]);
        let (least, most) =
            (parameters().fold(f64::INFINITY, f64::min), parameters().fold(f64::NEG_INFINITY, f64::max));
        (spread, range) = (spread.max(most - least), [range[0].min(least), range[1].max(most)]);
    }
    if spread == 0.0 {
        return 0.0;
    }
    // A piece's velocity is linear, so it is extreme at the ends of the range.
    let velocities = corners
        .iter()
        .flat_map(|corner| corner.within(range))
        .flat_map(|(piece, ends)| ends.map(|t| piece.velocity(t)));
    let around = velocities.map(|v| Rect::from_origin_size(v.to_point(), (0.0, 0.0))).reduce(|a, b| a.union(b));
    around.unwrap_or_default().size().to_vec2().length() * spread / 4.0
}

impl PairedAt {
    /// The index of a piece whose number may lie before or after the first round of a ring.
    fn number(&self, number: f64) -> usize {
        let (number, count) = (number as isize, self.pieces.len() as isize);
        (if (0..count).contains(&number) { number } else { number.rem_euclid(count) }) as usize
    }

    fn piece(&self, number: f64) -> &Parabola {
        &self.pieces[self.number(number)]
    }

    /// A parameter between two pieces belongs to the earlier, so that the end of a run is on its last piece.
    fn at(&self, t: f64) -> Point {
        let number = if t == 0.0 { 0.0 } else { -floor(-t) - 1.0 };
        self.piece(number).at(t - number)
    }

    /// The pieces between two parameters, each with the part of it that lies between them.
    fn within(&self, [from, to]: [f64; 2]) -> impl Iterator<Item = (&Parabola, [f64; 2])> {
        let numbers = (floor(from) as i64..-floor(-to) as i64).map(|number| number as f64);
        numbers.map(move |number| (self.piece(number), [from, to].map(|t| (t - number).clamp(0.0, 1.0))))
    }

    /// The parameter in a range that is nearest to `p`, by Newton's method from `t`.
    fn foot(&self, p: Point, mut t: f64, [from, to]: [f64; 2]) -> f64 {
        for _ in 0..w::PROOF_FOOT_STEPS {
            let number = floor(t.min(to - w::SAME_PLACE));
            let (piece, within) = (self.piece(number), t - number);
            let velocity = piece.velocity(within.clamp(w::FOOT_MARGIN, 1.0 - w::FOOT_MARGIN));
            let step = (p - piece.at(within)).dot(velocity) / (velocity.hypot2() + w::SAME_PLACE);
            t = (t + step.clamp(-w::LONGEST_FOOT_STEP, w::LONGEST_FOOT_STEP)).clamp(from, to);
            if step.abs() * velocity.length() < w::PROOF_FOOT_ERROR {
                break;
            }
        }
        t
    }

    /// A bound on the distance between partners along a span. Between on-curve points the result's velocity is
    /// continuous, so their difference leaves its chord by at most an eighth of its second derivative.
    fn distance(&self, seg: &Seg, span: &SampleSpan, ends: [f64; 2]) -> f64 {
        let at_ends = self.at(ends[0]).distance(seg.eval(span.from)).max(self.at(ends[1]).distance(seg.eval(span.to)));
        let [a, b, c, d] = seg.p.map(Point::to_vec2);
        let acceleration = |t: f64| {
            if seg.is_line() {
                Vec2::ZERO
            } else {
                (a - b * 2.0 + c).lerp(b - c * 2.0 + d, t) * (6.0 * (span.to - span.from).powi(2))
            }
        };
        let pieces = self.within([ends[0].min(ends[1]), ends[0].max(ends[1])]);
        let bends = pieces.map(|(piece, _)| piece.acceleration() * (ends[1] - ends[0]).powi(2));
        let mut bend = 0.0f64;
        for on_source in bends.chain((ends[0] == ends[1]).then_some(Vec2::ZERO)) {
            bend = bend
                .max((on_source - acceleration(span.from)).length())
                .max((on_source - acceleration(span.to)).length());
        }
        at_ends + bend / 8.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::outline::variable::{Region, Tent};

    /// The faults of a spline of two parabolas as the stand-in for one, whose middle is at `joint` in each master.
    fn fault_count(controls: [(f64, f64); 2], joints: [f64; 2], limit: f64) -> usize {
        let space = Space::new(vec![Region([Tent { start: 0, peak: 16384, end: 16384 }].into())]);
        let (start, end) = (Point::ZERO, Point::new(400.0, 0.0));
        let sources = controls.map(|control| [Seg::quad(start, control.into(), end), Seg::line(end, start)]);
        let on = |at: Point, node: usize| SplinePoint { at, is_on_curve: true, node: Some(node), ..Default::default() };
        let off = |at: Point| SplinePoint { at, ..Default::default() };
        let ring = |master: usize| {
            let (control, t) = (Point::from(controls[master]), joints[master]);
            vec![on(end, 1), off(control.lerp(end, t)), off(start.lerp(control, t)), on(start, 0)]
        };
        let (sources, rings) = ([&sources[0][..], &sources[1][..]], [ring(0), ring(1)]);
        faults(&space, &space.cells(9).unwrap(), &sources, &rings, limit).len()
    }

    #[test]
    fn an_exact_contour_is_proven_and_one_that_strays_is_not() {
        assert_eq!(fault_count([(200.0, 300.0), (100.0, 500.0)], [0.5, 0.5], 0.05), 0);
        assert!(fault_count([(200.0, 300.0), (100.0, 500.0)], [0.5, 0.3], 1.0) > 0);
    }

    #[test]
    fn what_is_right_in_both_masters_may_be_wrong_between_them() {
        // In one master the curve is straight, so any joint draws it exactly.
        assert!(fault_count([(200.0, 300.0), (200.0, 0.0)], [0.5, 0.2], 5.0) > 0);
        assert_eq!(fault_count([(200.0, 0.0), (200.0, 0.0)], [0.5, 0.2], 5.0), 0);
    }
}
