//! Fits one run: search, polish, round and check, again if the check fails.

use kurbo::Point;

use super::polish::Chain;
use super::search::{MISSED_EXTREMUM, search};
use super::{End, drawn, staircase};
use crate::fit::glyph::EXACT;
use crate::fit::{Scale, tune};
use crate::outline::{FIXED, Seg, is_kink, snap};

/// A stretch of the source that can be fitted on its own.
pub(super) struct Run {
    pub source: Vec<Seg>,
    /// The heat of each source segment.
    pub heat: Vec<u8>,
    /// Where the fit must start and end, and how; `None` for a whole contour.
    pub ends: Option<[(Point, End); 2]>,
    /// The size of a pixel, if this is a staircase.
    pub pixel: Option<f64>,
}

const ATTEMPTS: usize = 8;

/// The cost of what a designer would mend in a segment.
pub(super) fn faults(seg: &Seg, scale: &Scale) -> f64 {
    MISSED_EXTREMUM * f64::from(seg.bulge() > scale.unit) + 1.0 * f64::from(seg.has_bad_handle())
}

impl Run {
    pub fn fit(&self, scale: &Scale) -> Vec<Seg> {
        let drawn_well = self.pixel.is_none() && self.heat.iter().all(|&heat| heat == 0) && self.copy(1.0) == self.source;
        let standing = if drawn_well { self.cost(&self.source, scale) } else { f64::INFINITY };
        // Only a line could cost less than one sound curve.
        let is_flat = |seg: &Seg| seg.p.iter().all(|&p| (p - seg.start()).cross(seg.chord()).abs() <= scale.tolerance * seg.chord().length());
        if standing <= 3.0 && self.source.len() == 1 && !is_flat(&self.source[0]) {
            return self.copy(1.0);
        }
        match self.refit(scale) {
            Some(fitted) if self.cost(&fitted, scale) < standing || self.source.iter().all(Seg::is_line) => fitted,
            _ => self.copy(if self.heat.iter().any(|&heat| heat >= EXACT) { 1.0 / FIXED } else { 1.0 }),
        }
    }

    /// The source, rounded, between the run's ends.
    fn copy(&self, step: f64) -> Vec<Seg> {
        let round = |seg: &Seg| if seg.is_line() { Seg::line(snap(seg.start(), step), snap(seg.end(), step)) } else { Seg::cubic(seg.p.map(|p| snap(p, step))) };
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
        segs.iter().map(|seg| seg.points() as f64 + faults(seg, scale)).sum::<f64>() + tune!("SKINK", 3.5) * kinks as f64
    }

    fn refit(&self, scale: &Scale) -> Option<Vec<Seg>> {
        let mut evidence = self.pixel.map_or_else(|| drawn::gather(self, scale), |pixel| staircase::gather(self, scale, pixel));
        let (hottest, mut banned) = (self.heat.iter().copied().max().unwrap_or(0), vec![]);
        for attempt in 0..ATTEMPTS {
            let edges = search(self, &evidence, scale, &banned).or_else(|| {
                evidence.widen(0..evidence.knots.len());
                search(self, &evidence, scale, &banned)
            })?;
crate::fit::cnt(1, (attempt==0).into()); crate::fit::cnt(2,1); crate::fit::cnt(3,evidence.knots.len()); crate::fit::cnt(10,evidence.samples.len());
            // Integers come first. Fractions are for a bound that they have failed to keep.
            let step = match scale.tolerance {
                _ if hottest >= EXACT => 1.0 / FIXED,
                ..0.75 if attempt >= 2 || hottest >= 2 => 1.0 / (8.0 / scale.tolerance).log2().ceil().exp2(),
                _ => 1.0,
            };
            let mut chain = Chain::new(self, &evidence, &edges, scale);
            if chain.polish(tune!("PMIN", 2.0) as usize, tune!("PMAX", 7.0) as usize) || attempt + 1 == ATTEMPTS {
                chain.round(step);
                crate::fit::cnt(8,(chain.project() > 1.0).into());
            } else if chain.pieces.iter().all(|piece| piece.excess <= 1.0) {
                chain.round(step);
                chain.project();
            } else { crate::fit::cnt(7,1); }
            // A corner that was priced as sharp must not have become a kink.
            let dulled = |node: usize| {
                let Some((before, after)) = chain.beside(node % chain.nodes.len()).filter(|_| attempt < 2) else { return false };
                let kinked = |a: Option<Seg>, b: Option<Seg>| a.zip(b).map(|(a, b)| is_kink(a.arriving(), b.leaving()));
                kinked(Some(chain.pieces[before].seg), Some(chain.pieces[after].seg)) == Some(true)
                    && kinked(edges[before].seg, edges[after].seg) == Some(false)
            };
            let failed = |index: &usize| {
                let piece = &chain.pieces[*index];
                let bulges = piece.monotone && attempt < 3 && piece.seg.bulge() > 0.95 * scale.unit;
 crate::fit::cnt(9, bulges.into());
                piece.copy.is_none() && (bulges || dulled(*index) || piece.excess > 1.0 || piece.seg.has_bad_handle() || piece.seg.is_point())
            };
            let failed: Vec<usize> = (0..edges.len()).filter(failed).collect();
            if failed.is_empty() || attempt + 1 == ATTEMPTS {
                let rounded = chain.pieces.iter().all(|piece| piece.seg.p.iter().all(|p| p.is_finite()));
                return rounded.then(|| chain.pieces.iter().map(|piece| piece.seg.map(|p| snap(p, 1.0 / FIXED))).collect());
            }
            // The next search reopens only the failed edges and their neighbours.
            evidence.knots[1..].iter_mut().for_each(|knot| knot.idle = true);
            edges.iter().for_each(|edge| evidence.knots[edge.knots.1].idle = false);
            for index in failed {
                let (from, to) = edges[index].knots;
                banned.push((from, to));
                evidence.widen(edges[index.saturating_sub(1)].knots.0..edges[(index + 1).min(edges.len() - 1)].knots.1 + 1);
                let span = evidence.knots[from].sample..evidence.knots[to].sample;
                evidence.samples[span].iter_mut().for_each(|sample| sample.search_limit *= tune!("TIGHT", 0.9));
            }
        }
        None
    }
}
