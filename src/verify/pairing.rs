//! The distance between two chains that run side by side, found on the curves themselves.
//!
//! Both are walked from start to end, and each place on one is *paired* with a place on the other. No point is then
//! farther from the other chain than from its partner, so the longest pair bounds the distance both ways.
//!
//! Each node is paired with its foot. Between two such pairs both parameters advance evenly, so the difference of the
//! curves is a cubic, which lies in the hull of its control points. Where that hull reaches too far, the stretch is
//! halved at a new pair.
//!
//! This is several times as quick as measuring [flattened outlines](mod@super::distance), but it fails where a fit cuts
//! across a spike or a loop of its source, and it cannot tell where a limit is broken. The flattened outlines then
//! decide.

use kurbo::{Point, Vec2};

use super::Distance;
use crate::outline::boxes::gap_squared;
use crate::outline::projector::{Foot, Projector};
use crate::outline::{Contour, Outline, Seg};

/// Halvings of one stretch. Each quarters the slip along the curves, so a sound pairing needs three or four.
const MOST_HALVINGS: u8 = 10;
/// Newton steps towards a foot. The first guess is good, and two are usual.
const MOST_STEPS: usize = 5;
/// The most that a parameter moves in one step, as Newton's method overshoots where a handle is short.
const LONGEST_STEP: f64 = 0.3;
/// Precisions along the curve at which a foot is found. Their effect on the distance is of second order.
const FOUND: f64 = 2.0;
/// Precisions by which the longest pair may exceed the distance of its own points: a flattened outline's error.
const LONGEST_PAIR_SLACK: f64 = 2.0;

/// The distance between outlines whose contours stand in the same order. `None` unless it is at most `limit`, and the
/// longest pair is that distance and no mere bound. The true distance exceeds it by `precision` at the most.
pub(crate) fn paired_distance(source: &Outline, fit: &Outline, limit: f64, precision: f64) -> Option<Distance> {
    if source.contours.len() != fit.contours.len() {
        return None;
    }
    let restart = |(source, fit): (&Contour, &Contour)| restarted(fit, source.first()?.start(), limit);
    let chains: Vec<Vec<Seg>> = source.contours.iter().zip(&fit.contours).map(restart).collect::<Option<_>>()?;
    let mut pairing = PairWalk::new(limit, precision, source.contours.iter().map(Vec::len).sum());
    for (source, fit) in source.contours.iter().zip(&chains) {
        pairing.walk(source, fit)?;
    }
    pairing.bound_stretches()?;

    let PairWalk { longest, ends: [on_source, on_fit], sum, length, .. } = pairing;
    let is_witness = |p: Point, other: &Outline| {
        let nearer = longest - LONGEST_PAIR_SLACK * precision;
        nearer <= 0.0 || other.contours.iter().all(|contour| foot_within(contour, p, nearer).is_none())
    };
    let at = if is_witness(on_source, fit) { on_source } else { is_witness(on_fit, source).then_some(on_fit)? };
    Some(Distance { max: longest, mean: (sum / length.max(1e-12)).min(longest), at, over: vec![] })
}

/// Whether two chains that start and end together can be shown to lie within `limit` of each other.
pub(crate) fn are_paired_within(source: &[Seg], fit: &[Seg], limit: f64, precision: f64) -> bool {
    let mut pairing = PairWalk { longest: limit, ..PairWalk::new(limit, precision, source.len()) };
    pairing.walk(source, fit).and_then(|()| pairing.bound_stretches()).is_some()
}

/// The nearest place to `p` on a chain, if it is nearer than `reach`.
fn foot_within(chain: &[Seg], p: Point, reach: f64) -> Option<Foot> {
    let near = chain.iter().enumerate().filter(|(_, seg)| gap_squared(seg.hull(), p) < reach * reach);
    let feet = near.map(|(piece, seg)| Foot { piece, ..Projector::foot_on(seg, p) });
    let nearest = feet.min_by(|a, b| a.at.distance_squared(p).total_cmp(&b.at.distance_squared(p)))?;
    (nearest.at.distance_squared(p) < reach * reach).then_some(nearest)
}

/// A contour as a chain that starts and ends at its nearest place to `start`.
fn restarted(contour: &[Seg], start: Point, reach: f64) -> Option<Vec<Seg>> {
    let (piece, t) = match contour.iter().position(|seg| seg.start() == start) {
        Some(piece) => (piece, 0.0),
        None => foot_within(contour, start, reach).map(|foot| (foot.piece, foot.t))?,
    };
    let mut chain = Vec::with_capacity(contour.len() + 1);
    chain.extend((t < 1.0).then(|| contour[piece].part(t, 1.0)));
    chain.extend_from_slice(&contour[piece + 1..]);
    chain.extend_from_slice(&contour[..piece]);
    chain.extend((t > 0.0).then(|| contour[piece].part(0.0, t)));
    Some(chain)
}

/// A place on a segment.
#[derive(Clone, Copy)]
struct CurveStop {
    t: f64,
    at: Point,
    velocity: Vec2,
}

impl CurveStop {
    #[inline]
    fn new(seg: &Seg, t: f64) -> Self {
        let (at, velocity) = seg.point_and_velocity(t);
        Self { t, at, velocity }
    }

    #[inline]
    fn start(seg: &Seg) -> Self {
        Self { t: 0.0, at: seg.start(), velocity: seg.velocity(0.0) }
    }

    #[inline]
    fn end(seg: &Seg) -> Self {
        Self { t: 1.0, at: seg.end(), velocity: seg.velocity(1.0) }
    }
}

/// A place on the source, and its partner on the fit.
type Partners = [CurveStop; 2];

#[inline]
fn offset([on_source, on_fit]: &Partners) -> Vec2 {
    on_source.at - on_fit.at
}

/// A part of one segment of each chain, between two pairs.
struct PairedStretch<'a> {
    segs: [&'a Seg; 2],
    from: Partners,
    to: Partners,
}

struct PairWalk<'a> {
    limit: f64,
    precision: f64,
    /// The length of the longest pair so far, and its points.
    longest: f64,
    ends: [Point; 2],
    /// The stretches that may hold a longer pair. They wait until all nodes are paired, which spares most any halving.
    stretches: Vec<PairedStretch<'a>>,
    /// The integral of the distance, and the length that it was taken over.
    sum: f64,
    length: f64,
}

impl<'a> PairWalk<'a> {
    fn new(limit: f64, precision: f64, segments: usize) -> Self {
        let stretches = Vec::with_capacity(segments);
        Self { limit, precision, longest: 0.0, ends: [Point::ZERO; 2], stretches, sum: 0.0, length: 0.0 }
    }

    /// Takes a pair into account. `None` if it is past the limit.
    #[inline]
    fn note(&mut self, pair: &Partners) -> Option<()> {
        let squared = offset(pair).hypot2();
        if squared <= self.longest * self.longest {
            return Some(());
        }
        (self.longest, self.ends) = (squared.sqrt(), pair.map(|stop| stop.at));
        (self.longest <= self.limit).then_some(())
    }

    /// The foot of `p` between two parameters of a segment, found from a guess.
    #[inline(always)]
    fn foot(&self, seg: &Seg, p: Point, guess: f64, [low, high]: [f64; 2]) -> CurveStop {
        let (mut stop, found) = (CurveStop::new(seg, guess), (FOUND * self.precision).powi(2));
        for _ in 0..MOST_STEPS {
            let (ahead, speed) = ((p - stop.at).dot(stop.velocity), stop.velocity.hypot2() + 1e-12);
            if ahead * ahead <= found * speed {
                break;
            }
            let longest = if seg.is_line() { 1.0 } else { LONGEST_STEP };
            let t = (stop.t + (ahead / speed).clamp(-longest, longest)).max(low).min(high);
            if t == stop.t {
                break;
            }
            stop = CurveStop::new(seg, t);
        }
        stop
    }

    /// Pairs the end of the segment on one `side` with its foot on the rest of the other segment.
    #[inline(always)]
    fn end_and_foot(&self, segs: [&Seg; 2], from: &Partners, side: usize) -> Partners {
        let (end, other, start) = (CurveStop::end(segs[side]), segs[1 - side], from[1 - side]);
        let rest = other.end() - start.at;
        let share = ((end.at - start.at).dot(rest) / (rest.hypot2() + 1e-12)).clamp(0.0, 1.0);
        let foot = self.foot(other, end.at, (start.t + (1.0 - start.t) * share).min(1.0), [start.t, 1.0]);
        if side == 0 { [end, foot] } else { [foot, end] }
    }

    /// The pair at which one of two segments ends, or both do, and which of them are then done with. A segment that
    /// is the last of its chain waits for the other chain.
    #[inline(always)]
    fn next_pair(&self, segs: [&Seg; 2], from: &Partners, is_last: [bool; 2]) -> (Partners, [bool; 2]) {
        let ending = |side: usize| (self.end_and_foot(segs, from, side), [side == 0, side == 1]);
        match is_last {
            [true, false] => return ending(1),
            [false, true] => return ending(0),
            [false, false] if segs[0].end() != segs[1].end() => {}
            _ => return (segs.map(CurveStop::end), [true; 2]),
        }
        let rest = |side: usize| segs[side].end().distance_squared(from[side].at);
        let shorter = usize::from(rest(1) < rest(0));
        let first = ending(shorter);
        if first.0[1 - shorter].t < 1.0 && offset(&first.0).hypot2() <= self.limit * self.limit {
            return first;
        }
        let second = ending(1 - shorter);
        if offset(&second.0).hypot2() < offset(&first.0).hypot2() { second } else { first }
    }

    /// Pairs the nodes of two chains.
    fn walk(&mut self, source: &'a [Seg], fit: &'a [Seg]) -> Option<()> {
        let (mut chains, mut from) = ([source, fit], [source.first()?, fit.first()?].map(CurveStop::start));
        self.note(&from)?;
        loop {
            let segs = [&chains[0][0], &chains[1][0]];
            let (to, is_done) = self.next_pair(segs, &from, chains.map(|chain| chain.len() == 1));
            self.note(&to)?;
            if !self.settles(&from, &to) {
                self.stretches.push(PairedStretch { segs, from, to });
            }
            from = to;
            for side in (0..2).filter(|&side| is_done[side]) {
                chains[side] = &chains[side][1..];
                let Some(next) = chains[side].first() else { return Some(()) };
                from[side] = CurveStop::start(next);
            }
            // It differs only if a chain has a gap.
            self.note(&from)?;
        }
    }

    fn bound_stretches(&mut self) -> Option<()> {
        let stretches = std::mem::take(&mut self.stretches);
        stretches.iter().try_for_each(|stretch| self.bound(stretch.segs, &stretch.from, &stretch.to, MOST_HALVINGS))
    }

    /// Whether no pair between two others is longer than the longest. If so, they are added to the mean.
    #[inline(always)]
    fn settles(&mut self, from: &Partners, to: &Partners) -> bool {
        let spans = [0, 1].map(|side| (to[side].t - from[side].t) * (1.0 / 3.0));
        let slope = |pair: &Partners| pair[0].velocity * spans[0] - pair[1].velocity * spans[1];
        let (first, last) = (offset(from), offset(to));
        let (second, third) = (first + slope(from), last - slope(to));
        // The inner control points of the difference's halves, whose hulls are tighter than that of the whole.
        let (early, between, late) = ((first + second) * 0.5, (second + third) * 0.5, (third + last) * 0.5);
        let (before, after) = ((early + between) * 0.5, (between + late) * 0.5);
        let reach = early.hypot2().max(before.hypot2()).max(after.hypot2()).max(late.hypot2());
        let is_settled = reach <= (self.longest + self.precision).powi(2);
        if is_settled {
            self.add_to_mean(&from[0], &to[0], [first, second, third, last]);
        }
        is_settled
    }

    /// Halves a stretch until each part is settled.
    fn bound(&mut self, segs: [&Seg; 2], from: &Partners, to: &Partners, halvings: u8) -> Option<()> {
        if self.settles(from, to) {
            return Some(());
        }
        let (left, middle) = (halvings.checked_sub(1)?, |side: usize| from[side].t.midpoint(to[side].t));
        let on_source = CurveStop::new(segs[0], middle(0));
        let halfway = if from[0].t == to[0].t {
            [on_source, CurveStop::new(segs[1], middle(1))]
        } else {
            [on_source, self.foot(segs[1], on_source.at, middle(1), [from[1].t, to[1].t])]
        };
        self.note(&halfway)?;
        self.bound(segs, from, &halfway, left)?;
        self.bound(segs, &halfway, to, left)
    }

    /// Samples the part of a cubic difference that lies across the source, in the middle of each third of a stretch.
    #[inline]
    fn add_to_mean(&mut self, from: &CurveStop, to: &CurveStop, [a, b, c, d]: [Vec2; 4]) {
        let chord = to.at - from.at;
        // The change of the source's velocity from the middle to the first sample and to the last, near enough.
        let turn = (to.velocity - from.velocity) * ((to.t - from.t) * (1.0 / 3.0));
        let early = (chord - turn).cross(a * 125.0 + b * 75.0 + c * 15.0 + d);
        let middle = chord.cross(a + (b + c) * 3.0 + d) * 27.0;
        let late = (chord + turn).cross(a + b * 15.0 + c * 75.0 + d * 125.0);
        // The Bernstein weights of each sample add up to 216.
        self.sum += (early.abs() + middle.abs() + late.abs()) * (1.0 / (3.0 * 216.0));
        self.length += chord.length();
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::outline::flat::FlatOutline;
    use crate::outline::neighbours;
    use crate::verify::distance;

    const PRECISION: f64 = 0.01;

    fn traced(a: &Outline, b: &Outline) -> Distance {
        distance(&FlatOutline::new(a, 0.001), &FlatOutline::new(b, 0.001), f64::INFINITY, 0.001)
    }

    #[test]
    fn quadratics_are_measured_against_the_cubics_that_replace_them_wherever_those_start() {
        let source = Outline::from_svg("M0 0 H200 Q200 83 141 141 Q83 200 0 200 Z");
        let fit = Outline::from_svg("M0 200 V0 H200 C200 112 112 200 0 200 Z");
        let (found, truth) = (paired_distance(&source, &fit, 2.0, PRECISION).unwrap(), traced(&source, &fit));
        assert!(truth.max > 0.5 && (found.max - truth.max).abs() < 2.0 * PRECISION, "{found:?} for {truth:?}");
        let (flattened, length) = (FlatOutline::new(&fit, 0.001), source.segments().map(Seg::length).sum::<f64>());
        let share = |seg: &Seg, t: f64| flattened.nearest(seg.eval(t), None).squared.sqrt() * seg.velocity(t).length();
        let integral = |seg: &Seg| (0..100).map(|k| share(seg, (f64::from(k) + 0.5) / 100.0) / 100.0).sum::<f64>();
        let mean = source.segments().map(integral).sum::<f64>() / length;
        assert!((found.mean / mean - 1.0).abs() < 0.05, "{found:?} for {mean}");
        assert!(paired_distance(&source, &fit, truth.max - 3.0 * PRECISION, PRECISION).is_none());
        assert_eq!(paired_distance(&fit, &fit, 2.0, PRECISION).unwrap().max, 0.0);
    }

    #[test]
    fn a_pair_that_is_longer_than_the_distance_is_not_reported_as_it() {
        // The fit's lower side lies on the source's upper one.
        let [source, fit] = ["M0 0 H50 V1 H0 Z M0 1 H50 V2 H0 Z", "M0 1 H50 V2 H0 Z M0 0 H50 V1 H0 Z"];
        assert!(paired_distance(&Outline::from_svg(source), &Outline::from_svg(fit), 3.0, PRECISION).is_none());
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

        /// The fit has the source's segments, cut at other places and shaken.
        #[test]
        fn a_pairing_never_claims_less_than_the_distance(
            nodes in prop::collection::vec((prop::array::uniform6(-60..60), 0.2..0.8, prop::bool::ANY), 2..6),
            shakes in prop::collection::vec(-0.7..0.7, 16),
            limit in 0.4..2.0,
        ) {
            let at = |values: &[i32; 6], k: usize| Point::new(values[2 * k].into(), values[2 * k + 1].into());
            let segs = neighbours(&nodes).map(|((node, cut, is_line), (next, ..))| match is_line {
                true => (Seg::line(at(node, 0), at(next, 0)), *cut),
                false => (Seg::cubic([at(node, 0), at(node, 1), at(node, 2), at(next, 0)]), *cut),
            });
            let shake = |v: f64| shakes[(v * 64.0).round().abs() as usize % shakes.len()];
            let shaken = |p: Point| p + Vec2::new(shake(p.x + 3.0 * p.y), shake(p.y + 5.0 * p.x));
            let halves = segs.clone().flat_map(|(seg, cut)| {
                let [first, second] = [seg.part(0.0, cut), seg.part(cut, 1.0)];
                [first, second.with_ends(first.end(), seg.end())]
            });
            let source = Outline { contours: vec![halves.collect()] };
            let fit = Outline { contours: vec![segs.map(|(seg, _)| seg.map(shaken)).collect()] };
            for (a, b) in [(&source, &fit), (&fit, &source)] {
                let truth = traced(a, b).max;
                if let Some(found) = paired_distance(a, b, limit, PRECISION) {
                    prop_assert!(found.max <= limit && truth <= found.max + PRECISION + 0.003, "{found:?} for {truth}");
                }
                if are_paired_within(&a.contours[0], &b.contours[0], limit, PRECISION) {
                    prop_assert!(truth <= limit + PRECISION + 0.003, "{} against {}", truth, limit);
                }
            }
        }
    }
}
