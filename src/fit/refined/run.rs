//! Fits one run: search, polish, round and check, again if the check fails.

use kurbo::Point;

use super::evidence::{Evidence, Join};
use super::polish::Chain;
use super::search::{Edge, MISSED_EXTREMUM, search};
use super::{End, drawn, staircase};
use crate::fit::Scale;
use crate::fit::glyph::{COPIED, EXACT};
use crate::measure::beyond;
use crate::outline::trace::Trace;
use crate::outline::{FIXED, Kind, Seg, is_kink, snap};

/// The cost of a kink, when a fit is weighed against the source.
const KINK: f64 = 3.5;

/// A stretch of the source that can be fitted on its own.
pub(super) struct Run {
    pub source: Vec<Seg>,
    /// The heat of each source segment. One that is hot enough to be copied is a run of its own.
    pub heat: Vec<u8>,
    /// Where the fit must start and end, and how; `None` for a whole contour.
    pub ends: Option<[(Point, End); 2]>,
    /// The size of a pixel, if this is a staircase.
    pub pixel: Option<f64>,
}

const ATTEMPTS: usize = 8;
/// The most steps of polishing.
const MOST_STEPS: usize = 6;

/// The cost of what a designer would mend in a segment.
pub(super) fn faults(seg: &Seg, scale: &Scale) -> f64 {
    MISSED_EXTREMUM * f64::from(seg.bulge() > scale.unit) + 1.0 * f64::from(seg.has_bad_handle())
}

/// A closed run's start was only a guess. If a neighbouring joint suggests that it cost a point, this is
/// a corner or level knot across the contour that the search chose freely.
fn better_seam(evidence: &Evidence, edges: &[Edge]) -> Option<usize> {
    let (first, last, knots) = (edges.first()?, edges.last()?, &evidence.knots);
    let is_sure =
        |edge: &Edge, knot: usize| knots[knot].join != Join::Smooth && edge.seg.is_some_and(|seg| !seg.is_line());
    let inner = edges[1..].iter().map(|edge| edge.knots.0).filter(|&knot| knots[knot].join != Join::Smooth);
    inner
        .min_by_key(|knot| knot.abs_diff(knots.len() / 2))
        .filter(|_| !is_sure(first, first.knots.1) || !is_sure(last, last.knots.0))
}

impl Run {
    pub fn fit(&self, scale: &Scale) -> Vec<Seg> {
        match self.heat[0] {
            EXACT.. => return self.copy(1.0 / FIXED),
            COPIED => return self.copy(1.0),
            _ => {}
        }
        let drawn_well =
            self.pixel.is_none() && self.heat.iter().all(|&heat| heat == 0) && self.copy(1.0) == self.source;
        let standing = if drawn_well { self.cost(&self.source, scale) } else { f64::INFINITY };
        // Only a line could cost less than one sound curve.
        let is_flat = |seg: &Seg| {
            seg.p.iter().all(|&p| (p - seg.start()).cross(seg.chord()).abs() <= scale.tolerance * seg.chord().length())
        };
        if standing <= 3.0 && self.source.len() == 1 && !is_flat(&self.source[0]) {
            return self.copy(1.0);
        }
        match self.refit(scale) {
            Some(fitted) if self.cost(&fitted, scale) < standing || self.source.iter().all(Seg::is_line) => fitted,
            _ => self.copy(1.0),
        }
    }

    /// The source, rounded, between the run's ends.
    fn copy(&self, step: f64) -> Vec<Seg> {
        let round = |seg: &Seg| {
            if seg.is_line() {
                Seg::line(snap(seg.start(), step), snap(seg.end(), step))
            } else {
                Seg::cubic(seg.p.map(|p| snap(p, step)))
            }
        };
        let mut segs: Vec<Seg> = self.source.iter().map(round).collect();
        if let Some([(start, _), (end, _)]) = self.ends {
            let last = segs.len() - 1;
            segs[0] = segs[0].with_ends(start, segs[0].end());
            segs[last] = segs[last].with_ends(segs[last].start(), end);
        }
        segs
    }

    /// Points and faults.
    fn cost(&self, segs: &[Seg], scale: &Scale) -> f64 {
        let joins = segs.iter().zip(segs.iter().cycle().skip(1)).take(segs.len() - usize::from(self.ends.is_some()));
        let kinks = joins.filter(|(a, b)| is_kink(a.arriving(), b.leaving())).count();
        segs.iter().map(|seg| seg.points() as f64 + faults(seg, scale)).sum::<f64>() + KINK * kinks as f64
    }

    /// Polishes and rounds a chain, and gives the pieces that should be chosen again.
    fn finish(&self, chain: &mut Chain, edges: &[Edge], step: f64, attempt: usize) -> Vec<usize> {
        let scale = chain.scale;
        chain.polish(if self.source.iter().any(|seg| seg.kind == Kind::Cubic) { 2 } else { 1 }, MOST_STEPS);
        if attempt + 1 == ATTEMPTS || chain.pieces.iter().all(|piece| piece.excess <= 1.0) {
            chain.round(step);
            chain.project();
        }
        // A corner that was priced as sharp must not have become a kink.
        let is_dulled = |(before, after): (usize, usize)| {
            let kinked = |a: Option<Seg>, b: Option<Seg>| a.zip(b).map(|(a, b)| is_kink(a.arriving(), b.leaving()));
            kinked(Some(chain.pieces[before].seg), Some(chain.pieces[after].seg)) == Some(true)
                && kinked(edges[before].seg, edges[after].seg) == Some(false)
        };
        let is_failed = |&index: &usize| {
            let piece = &chain.pieces[index];
            let is_blemished = || {
                (piece.monotone && piece.seg.bulge() > 0.95 * scale.unit) || chain.beside(index).is_some_and(is_dulled)
            };
            piece.copy.is_none()
                && (piece.excess > 1.0
                    || piece.seg.has_bad_handle()
                    || piece.seg.is_point()
                    || (attempt < 3 && is_blemished()))
        };
        let failed: Vec<usize> = (0..edges.len()).filter(is_failed).collect();
        // The samples of a curve say little of what lies between them. Measuring here, and not only in the
        // whole glyph, mends a run once for all the glyphs that share it.
        let is_close = chain.pieces.iter().any(|piece| piece.excess > 0.75);
        if !failed.is_empty() || !is_close || self.source.iter().all(Seg::is_line) {
            return failed;
        }
        let trace = |segs: &[Seg]| Trace::of_chains([segs].into_iter(), scale.trace_error());
        let segs: Vec<Seg> = chain.pieces.iter().map(|piece| piece.seg).collect();
        let over = beyond(&trace(&self.source), &trace(&segs), scale.tolerance, scale.precision());
        let is_beside = |&index: &usize| {
            let room = segs[index].hull().inflate(2.0 * scale.tolerance, 2.0 * scale.tolerance);
            over.iter().any(|&p| {
                room.contains(p)
                    && trace(&segs[index..=index]).nearest(p, None).squared < 2.0 * scale.tolerance * scale.tolerance
            })
        };
        (0..segs.len()).filter(is_beside).collect()
    }

    fn refit(&self, scale: &Scale) -> Option<Vec<Seg>> {
        let mut evidence =
            self.pixel.map_or_else(|| drawn::gather(self, scale), |pixel| staircase::gather(self, scale, pixel));
        let (hottest, mut banned) = (self.heat.iter().copied().max().unwrap_or(0), vec![]);
        for attempt in 0..ATTEMPTS {
            let mut edges = search(self, &evidence, scale, &banned).or_else(|| {
                evidence.widen(0..evidence.knots.len());
                search(self, &evidence, scale, &banned)
            })?;
            if let Some(seam) =
                better_seam(&evidence, &edges).filter(|_| attempt == 0 && self.ends.is_none() && hottest <= 2)
            {
                evidence.move_seam(seam);
                edges = search(self, &evidence, scale, &banned)?;
            }
            // Integers come first. Fractions are for a bound that they have failed to keep.
            let step = match scale.tolerance {
                ..0.75 if attempt >= 2 || hottest >= 2 => 1.0 / (8.0 / scale.tolerance).log2().ceil().exp2(),
                _ => 1.0,
            };
            let mut chain = Chain::new(self, &evidence, &edges, scale);
            let is_last = attempt + 1 == ATTEMPTS;
            let failed = self.finish(&mut chain, &edges, step, attempt);
            if failed.is_empty() || is_last {
                let finite = chain.pieces.iter().all(|piece| piece.seg.p.iter().all(|p| p.is_finite()));
                return finite
                    .then(|| chain.pieces.iter().map(|piece| piece.seg.map(|p| snap(p, 1.0 / FIXED))).collect());
            }
            // The next search reopens only the failed edges and their neighbours.
            evidence.knots[1..].iter_mut().for_each(|knot| knot.idle = true);
            edges.iter().for_each(|edge| evidence.knots[edge.knots.1].idle = false);
            for index in failed {
                let (from, to) = edges[index].knots;
                banned.push((from, to));
                evidence
                    .widen(edges[index.saturating_sub(1)].knots.0..edges[(index + 1).min(edges.len() - 1)].knots.1 + 1);
                let span = evidence.knots[from].sample..evidence.knots[to].sample;
                evidence.samples[span].iter_mut().for_each(|sample| {
                    sample.search_limit = (sample.search_limit * 0.85).min(sample.search_limit.midpoint(sample.limit))
                });
            }
        }
        None
    }
}
