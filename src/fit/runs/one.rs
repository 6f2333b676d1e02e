//! Fits one run: search, solve, round and check, again if the check fails.

use kurbo::Point;

use crate::fit::evidence::{Evidence, GlyphEvidence, Join, Run};
use crate::fit::params::FitParams;
use crate::fit::retry_level::{COPIED, EXACT};
use crate::fit::round;
use crate::fit::search::{PathEdge, Span, faults, search};
use crate::fit::solve::Chain;
use crate::fit::weights::run as w;
use crate::fit::weights::search::CUBIC;
use crate::outline::flat::FlatOutline;
use crate::outline::{FIXED, Kind, Seg, is_kink, neighbours, snap};
use crate::verify::{Attempt, Retry, are_paired_within};

pub(super) fn fit(run: &Run, glyph: &dyn GlyphEvidence, params: &FitParams) -> Vec<Seg> {
    match run.retry_levels[0] {
        EXACT.. => return copy(run, 1.0 / FIXED),
        COPIED => return copy(run, 1.0),
        _ => {}
    }
    let drawn_well = run.place.is_none() && run.highest_retry_level() == 0 && copy(run, 1.0) == run.source;
    let source_cost = if drawn_well { run_cost(run, &run.source, params) } else { f64::INFINITY };
    // Only a line could cost less than one sound curve.
    let is_flat = |seg: &Seg| {
        seg.p.iter().all(|&p| (p - seg.start()).cross(seg.chord()).abs() <= params.tolerance * seg.chord().length())
    };
    if source_cost <= CUBIC && run.source.len() == 1 && !is_flat(&run.source[0]) {
        return copy(run, 1.0);
    }
    let fitted = glyph.choose_fit(run, &|evidence| {
        RunFit { run, params, evidence, banned: vec![], edges: vec![] }.until_valid(w::ATTEMPTS).flatten()
    });
    match fitted {
        Some(fitted) if run_cost(run, &fitted, params) < source_cost || run.source.iter().all(Seg::is_line) => fitted,
        _ => copy(run, 1.0),
    }
}

/// The source, rounded, between the run's ends.
fn copy(run: &Run, step: f64) -> Vec<Seg> {
    let rounded =
        |seg: &Seg| Seg { kind: if seg.is_line() { Kind::Line } else { Kind::Cubic }, ..seg.map(|p| snap(p, step)) };
    let mut segs: Vec<Seg> = run.source.iter().map(rounded).collect();
    if let Some([start, end]) = run.ends {
        let last = segs.len() - 1;
        segs[0] = segs[0].with_ends(start.at, segs[0].end());
        segs[last] = segs[last].with_ends(segs[last].start(), end.at);
    }
    segs
}

/// The places at which the fit of a run has a kink.
pub(crate) fn run_kinks(run: &Run, segs: &[Seg]) -> impl Iterator<Item = Point> {
    let joins = neighbours(segs).take(segs.len() - usize::from(!run.is_closed()));
    joins.filter(|(a, b)| is_kink(a.arriving(), b.leaving())).map(|(a, _)| a.end())
}

/// The points of the fit of a run, plus the costs of its faults.
pub(crate) fn run_cost(run: &Run, segs: &[Seg], params: &FitParams) -> f64 {
    segs.iter().map(|seg| seg.points() as f64 + faults(seg, params)).sum::<f64>()
        + w::KINK * run_kinks(run, segs).count() as f64
}

/// The searches of one run. Each bans the edges that failed in the one before.
struct RunFit<'a> {
    run: &'a Run,
    params: &'a FitParams,
    evidence: Evidence,
    banned: Vec<Span>,
    edges: Vec<PathEdge>,
}

impl Retry for RunFit<'_> {
    /// `None` if the solver lost its way.
    type Fit = Option<Vec<Seg>>;
    /// The index of an edge.
    type Fault = usize;

    fn attempt(&mut self, round: usize) -> Option<Attempt<Self::Fit, usize>> {
        let Self { run, params, evidence, banned, edges } = self;
        *edges = search(run, evidence, params, banned).or_else(|| {
            evidence.widen(0..evidence.knots.len());
            search(run, evidence, params, banned)
        })?;
        if round == 0
            && run.is_closed()
            && run.highest_retry_level() <= w::FREE_SEAM_RETRY_LEVEL
            && let Some(seam) = better_seam(evidence, edges)
        {
            evidence.move_seam(seam);
            *edges = search(run, evidence, params, banned)?;
        }
        // The last fit stands whatever its faults, since the whole glyph is measured after it.
        let is_last = round + 1 == w::ATTEMPTS;
        let mut chain = Chain::new(run, evidence, edges, params);
        chain.polish(1, w::MOST_STEPS);
        if is_last || chain.pieces.iter().all(|piece| piece.excess <= 1.0) {
            let step = lattice(params, round.max(run.highest_retry_level().into()));
            round::round(&mut chain, step);
            if chain.project() > 1.0 && round::mend(&mut chain, step) {
                chain.project();
            }
        }
        let faults = if is_last { vec![] } else { failures(run, &chain, edges, round) };
        Some(Attempt { fit: chain.segments(), faults })
    }

    /// Settles all but the failed edges and their neighbours, and narrows the limits along the failed ones.
    fn blame(&mut self, failed: Attempt<Self::Fit, usize>, _: usize) -> bool {
        let Self { evidence, banned, edges, .. } = self;
        evidence.knots[1..].iter_mut().for_each(|knot| knot.settled = true);
        edges.iter().for_each(|edge| evidence.knots[edge.span.to].settled = false);
        for index in failed.faults {
            let [before, span, after] =
                [index.saturating_sub(1), index, (index + 1).min(edges.len() - 1)].map(|edge| edges[edge].span);
            evidence.widen(before.from..after.to + 1);
            for sample in &mut evidence.samples[evidence.knots[span.from].sample..evidence.knots[span.to].sample] {
                sample.search_limit =
                    (sample.search_limit * w::NARROWING).min(sample.search_limit.midpoint(sample.limit));
                if let Some(room) = self.params.pruning.retry_room {
                    sample.search_limit = sample.search_limit.min(room * sample.limit);
                }
            }
            banned.push(span);
        }
        true
    }
}

/// Integers come first. Fractions are for a fine bound that they have failed to keep.
fn lattice(params: &FitParams, failures: usize) -> f64 {
    if params.tolerance < w::FINE_TOLERANCE && failures >= w::INTEGER_ATTEMPTS {
        1.0 / (w::STEPS_IN_TOLERANCE / params.tolerance).log2().ceil().exp2()
    } else {
        1.0
    }
}

/// A closed run's start was only a guess. If a neighbouring joint suggests that it cost a point, this is a corner or
/// axis-aligned knot across the contour that the search chose freely.
fn better_seam(evidence: &Evidence, edges: &[PathEdge]) -> Option<usize> {
    let (first, last, knots) = (edges.first()?, edges.last()?, &evidence.knots);
    let is_sure =
        |edge: &PathEdge, knot: usize| knots[knot].join != Join::Smooth && edge.seg.is_some_and(|seg| !seg.is_line());
    let is_sure_corner = knots[0].join == Join::Corner && knots[0].rank >= w::SURE_SEAM;
    if is_sure_corner || (is_sure(first, first.span.to) && is_sure(last, last.span.from)) {
        return None;
    }
    let inner = edges[1..].iter().map(|edge| edge.span.from).filter(|&knot| knots[knot].join != Join::Smooth);
    inner.min_by_key(|knot| knot.abs_diff(knots.len() / 2))
}

/// The pieces that should be chosen again.
fn failures(run: &Run, chain: &Chain, edges: &[PathEdge], attempt: usize) -> Vec<usize> {
    let params = chain.params;
    // A corner that was priced as sharp must not have become a kink.
    let is_dulled = |[before, after]: [usize; 2]| {
        let chosen = edges[before].seg.zip(edges[after].seg);
        is_kink(chain.pieces[before].seg.arriving(), chain.pieces[after].seg.leaving())
            && chosen.is_some_and(|(a, b)| !is_kink(a.arriving(), b.leaving()))
    };
    let is_failed = |&index: &usize| {
        let piece = &chain.pieces[index];
        let is_unsound =
            piece.excess > 1.0 || piece.seg.has_bad_handle() || piece.seg.is_point() || params.is_nick(&piece.seg);
        let is_blemished = || {
            (piece.monotone && piece.seg.bulge() > w::BLEMISHING_BULGE * params.unit)
                || chain.beside(index).is_some_and(is_dulled)
        };
        piece.copy.is_none() && (is_unsound || (attempt < w::STRICT_ATTEMPTS && is_blemished()))
    };
    let failed: Vec<usize> = (0..edges.len()).filter(is_failed).collect();
    let is_close = chain.pieces.iter().any(|piece| piece.excess > w::CLOSE_EXCESS);
    if failed.is_empty() && is_close && !run.source.iter().all(Seg::is_line) { breaches(run, chain) } else { failed }
}

/// The pieces that break the bound between their samples. Measuring here, and not only in the whole glyph, mends a
/// run once for all the glyphs that share it.
fn breaches(run: &Run, chain: &Chain) -> Vec<usize> {
    let params = chain.params;
    let flattened = |segs: &[Seg]| FlatOutline::of_chain(segs, params.bound().flattening_error());
    let segs: Vec<Seg> = chain.pieces.iter().map(|piece| piece.seg).collect();
    if are_paired_within(&run.source, &segs, params.bound().accepted(), params.bound().precision()) {
        return vec![];
    }
    let over = params.bound().breaches(&run.source, &segs);
    let is_beside = |&index: &usize| {
        let reach = w::BLAME_REACH * params.tolerance;
        let room = segs[index].hull().inflate(reach, reach);
        let is_near = |p| flattened(&segs[index..=index]).nearest(p, None).squared < reach * params.tolerance;
        over.iter().any(|&p| room.contains(p) && is_near(p))
    };
    (0..segs.len()).filter(is_beside).collect()
}
