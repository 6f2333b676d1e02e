//! The two-way (Hausdorff) distance, with a bound that holds between the vertices too.
//!
//! Along a straight edge, the distance to another straight edge is convex, so it is largest at an end. Each edge of one
//! flattened outline is paired with the stretch of the other between the places nearest to its ends. The largest
//! distance at the vertices of that pairing bounds the distance of the whole edge. An edge whose bound exceeds the
//! largest distance found so far is halved, until it does not.
//!
//! A pairing bounds the stretch as well as the edge, so the walk back measures only the edges that no
//! unbroken series of pairings has passed from end to end.

use kurbo::Point;

use crate::outline::flat::{FlatOutline, Nearest, VertexRange};

/// How far two outlines are apart, in their own units.
#[derive(Clone, Debug, Default)]
pub(crate) struct Distance {
    /// The largest distance found. The true one differs from it by no more than the flattened outlines' errors.
    pub max: f64,
    /// The mean along both outlines.
    pub mean: f64,
    /// Where `max` was found.
    pub at: Point,
    /// Places that could not be shown to lie within the limit. If there are none, the limit is proven.
    pub over: Vec<Point>,
}

/// An edge is paired with this many edges at most; a longer pairing is split.
const LONGEST_PAIRING: u32 = 24;

/// Measures both ways. `precision` is the most by which a distance between the flattened outlines may be missed.
pub(crate) fn distance(a: &FlatOutline, b: &FlatOutline, limit: f64, precision: f64) -> Distance {
    measure(a, b, limit, precision, 0.0)
}

/// The places that could not be shown to lie within the limit. This is quicker than [`distance`], as the
/// largest distance need not be found.
pub(crate) fn beyond(a: &FlatOutline, b: &FlatOutline, limit: f64, precision: f64) -> Vec<Point> {
    measure(a, b, limit, precision, limit - a.error - b.error - precision).over
}

/// Distances up to `known` are not looked at more closely.
fn measure(a: &FlatOutline, b: &FlatOutline, limit: f64, precision: f64, known: f64) -> Distance {
    if a.points == b.points {
        return Distance::default();
    }
    if let (None, Some(&at)) | (Some(&at), None) = (a.points.first(), b.points.first()) {
        return Distance { max: f64::INFINITY, mean: f64::INFINITY, at, over: vec![at] };
    }
    let safe = limit - a.error - b.error - precision;
    let mut walk = Walk {
        to: b,
        result: Distance { max: known.max(0.0), ..Distance::default() },
        safe,
        precision,
        sum: 0.0,
        length: 0.0,
        passed: vec![false; b.points.len()],
        entered: false,
    };
    walk.along(a, &vec![false; a.points.len()]);
    let passed = std::mem::replace(&mut walk.passed, vec![false; a.points.len()]);
    walk.to = a;
    walk.along(b, &passed);
    Distance { mean: (walk.sum / walk.length.max(1e-12)).min(walk.result.max), ..walk.result }
}

/// A point, and a place on the other flattened outline at the distance `gap`.
#[derive(Clone, Copy)]
struct PointPair {
    p: Point,
    near: Nearest,
    gap: f64,
}

/// The distance of one edge.
#[derive(Clone, Copy)]
struct EdgeGap {
    most: f64,
    mean: f64,
}

struct Walk<'a> {
    to: &'a FlatOutline,
    result: Distance,
    safe: f64,
    precision: f64,
    sum: f64,
    length: f64,
    /// The edges of `to` that are bounded already.
    passed: Vec<bool>,
    /// Whether the pairings have run unbroken since the start of the edge that they have come to.
    entered: bool,
}

impl Walk<'_> {
    fn along(&mut self, from: &FlatOutline, skipped: &[bool]) {
        for &VertexRange { lo: first, hi: last, .. } in &from.chains {
            let mut edge = first;
            while let Some(ahead) = skipped[edge..last].iter().position(|&skipped| !skipped) {
                edge += ahead;
                let mut before = self.searched(from.points[edge], None);
                self.entered = false;
                while edge < last && !skipped[edge] {
                    edge += 1;
                    let pair = self.followed(from.points[edge], before.near);
                    self.edge(&before, &pair);
                    before = pair;
                }
            }
        }
    }

    /// The edge after `edge` in its chain; a closed chain wraps round.
    #[inline]
    fn next(&self, edge: usize, chain: usize) -> Option<usize> {
        let VertexRange { lo: first, hi: last, .. } = self.to.chains[chain];
        if edge + 1 < last { Some(edge + 1) } else { (self.to.points[first] == self.to.points[last]).then_some(first) }
    }

    /// Pairs `p` by walking on from the last place, and searches only if the distance found would matter.
    #[inline]
    fn followed(&mut self, p: Point, from: Nearest) -> PointPair {
        let (points, last, matters) = (&self.to.points, self.to.chains[from.chain].hi, self.result.max.min(self.safe));
        // Along a gentle bend, the side of a vertex that `p` lies on is quicker to tell than its distance.
        let is_past = |three: &&[Point]| {
            let (u, v) = (three[1] - three[0], three[2] - three[1]);
            (p - three[1]).dot(v) > 0.0 && u.dot(v) > 0.0
        };
        let edge = from.edge + points[from.edge..=last].windows(3).take_while(is_past).count();
        let mut near = Nearest { squared: self.to.squared_to(p, edge), edge, ..from };
        if near.squared > matters * matters {
            near = Nearest { squared: self.to.squared_to(p, from.edge), ..from };
            while let Some(edge) = self.next(near.edge, near.chain) {
                let squared = self.to.squared_to(p, edge);
                if squared >= near.squared {
                    break;
                }
                near = Nearest { squared, edge, ..near };
            }
        }
        let gap = near.squared.sqrt();
        if gap > matters { self.searched(p, Some(near)) } else { PointPair { p, near, gap } }
    }

    fn searched(&mut self, p: Point, known: Option<Nearest>) -> PointPair {
        let near = self.to.nearest(p, known);
        let gap = near.squared.sqrt();
        if gap > self.result.max {
            (self.result.max, self.result.at) = (gap, p);
        }
        if gap > self.safe && self.result.over.last().is_none_or(|last| last.distance(p) > 2.0 * self.safe) {
            self.result.over.push(p);
        }
        PointPair { p, near, gap }
    }

    /// The largest and the mean distance from the edge `a`–`b` to the stretch that it is paired with.
    #[inline(always)]
    fn paired(&self, a: &PointPair, b: &PointPair, length: f64) -> Option<EdgeGap> {
        if a.near.chain != b.near.chain {
            return None;
        }
        let (mut edge, mut most, mut sum) = (a.near.edge, a.gap.max(b.gap), (a.gap + b.gap) / 2.0);
        let along = (b.p - a.p) / length;
        for count in 1..=LONGEST_PAIRING {
            if edge == b.near.edge {
                return Some(EdgeGap { most, mean: sum / f64::from(count) });
            }
            edge = self.next(edge, a.near.chain)?;
            let vertex = self.to.points[edge];
            let gap = match along.dot(vertex - a.p) {
                ahead if ahead > length => vertex.distance(b.p),
                0.0.. => along.cross(vertex - a.p).abs(),
                _ => vertex.distance(a.p),
            };
            (most, sum) = (most.max(gap), sum + gap);
        }
        None
    }

    /// Notes the edges that a pairing has passed.
    #[inline]
    fn pass(&mut self, from: Nearest, to: Nearest) {
        let mut edge = from.edge;
        while edge != to.edge {
            self.passed[edge] |= std::mem::replace(&mut self.entered, true);
            edge = self.next(edge, from.chain).unwrap_or(to.edge);
        }
    }

    fn edge(&mut self, a: &PointPair, b: &PointPair) {
        let length = a.p.distance(b.p);
        // Past the limit the largest distance no longer settles an edge: each place over it is wanted.
        let settled = if a.gap.max(b.gap) > self.safe { self.result.max } else { self.result.max.min(self.safe) };
        let precision = self.precision;
        let fits = |gap: &EdgeGap| gap.most <= settled + precision;
        if let Some(EdgeGap { mean, .. }) = self.paired(a, b, length).filter(fits) {
            self.pass(a.near, b.near);
            // It stands for the stretch too.
            return self.add(mean, 2.0 * length);
        }
        let by_slope = EdgeGap { most: (a.gap + b.gap + length) / 2.0, mean: (a.gap + b.gap) / 2.0 };
        let bound = self.paired(b, a, length).filter(fits);
        if let Some(EdgeGap { mean, .. }) = bound.or(Some(by_slope).filter(|bound| fits(bound) || length < precision)) {
            self.entered = false;
            self.add(mean, length);
        } else {
            let middle = self.searched(a.p.midpoint(b.p), None);
            self.edge(a, &middle);
            self.edge(&middle, b);
        }
    }

    fn add(&mut self, mean: f64, length: f64) {
        self.sum += mean * length;
        self.length += length;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::outline::{Seg, foot, neighbours};

    fn polygon(points: &[Point]) -> Vec<Seg> {
        neighbours(points).map(|(&a, &b)| Seg::line(a, b)).collect()
    }

    fn sampled(from: &[Seg], to: &[Seg]) -> f64 {
        let gap = |p: Point| to.iter().map(|seg| foot(p, seg.start(), seg.end()).distance(p)).fold(f64::MAX, f64::min);
        from.iter().flat_map(|seg| (0..400).map(|i| gap(seg.eval(f64::from(i) / 400.0)))).fold(0.0, f64::max)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

        /// The second polygon moves the first one's vertices, and drops some.
        #[test]
        fn the_distance_agrees_with_sampling(
            vertices in prop::collection::vec((0..40, 0..40, -2..3, -2..3, prop::bool::weighted(0.85)), 3..12),
            limit in 1.0..6.0,
        ) {
            let at = |x: i32, y: i32| Point::new(x.into(), y.into());
            let first: Vec<Point> = vertices.iter().map(|v| at(v.0, v.1)).collect();
            let second: Vec<Point> = vertices.iter().filter(|v| v.4).map(|v| at(v.0 + v.2, v.1 + v.3)).collect();
            prop_assume!(!second.is_empty());
            let (a, b) = (polygon(&first), polygon(&second));
            let truth = sampled(&a, &b).max(sampled(&b, &a));
            let [a, b] = [&a, &b].map(|segs| FlatOutline::of_chain(segs, 0.01));
            for (a, b) in [(&a, &b), (&b, &a)] {
                let found = distance(a, b, limit, 0.01);
                // The samples are at most 0.16 apart.
                prop_assert!((truth - 0.011..=truth + 0.08).contains(&found.max), "{} for {}", found.max, truth);
                for over in [found.over, beyond(a, b, limit, 0.01)] {
                    let is_right = if over.is_empty() { truth <= limit } else { truth > limit - 0.1 };
                    prop_assert!(is_right, "{} against {}", truth, limit);
                }
            }
        }
    }
}
