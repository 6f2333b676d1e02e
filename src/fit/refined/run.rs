//! Fits one run: search, solve, round and check, again if the check fails.

use kurbo::Point;

use crate::fit::evidence::{self, Evidence, Join, Origin, Run, Sample, missed_gates};
use crate::fit::heat::{COPIED, EXACT};
use crate::fit::round;
use crate::fit::scale::Scale;
use crate::fit::solve::Chain;
use crate::fit::structure::{Leg, Span, faults, search};
use crate::fit::verify::{Attempt, Retry};
use crate::fit::weights::run as w;
use crate::fit::weights::search::CUBIC;
use crate::fit::weights::{haste, pixels};
use crate::measure::{are_paired_within, beyond};
use crate::outline::finder::Finder;
use crate::outline::trace::Trace;
use crate::outline::{FIXED, Kind, Seg, is_kink, neighbours, snap};

pub(super) fn fit(run: &Run, scale: &Scale) -> Vec<Seg> {
    match run.heat[0] {
        EXACT.. => return copy(run, 1.0 / FIXED),
        COPIED => return copy(run, 1.0),
        _ => {}
    }
    let drawn_well = run.is_drawn() && run.hottest() == 0 && copy(run, 1.0) == run.source;
    let standing = if drawn_well { cost(run, &run.source, scale) } else { f64::INFINITY };
    // Only a line could cost less than one sound curve.
    let is_flat = |seg: &Seg| {
        seg.p.iter().all(|&p| (p - seg.start()).cross(seg.chord()).abs() <= scale.tolerance * seg.chord().length())
    };
    if standing <= CUBIC && run.source.len() == 1 && !is_flat(&run.source[0]) {
        return copy(run, 1.0);
    }
    let fitted = solved(run, evidence::gather(run, scale), scale);
    let fitted = match scale.pixel.filter(|_| scale.is_drawn_bitmap() && matches!(run.origin, Origin::Pixels(_))) {
        Some(pixel) => without_chips(run, fitted, pixel, scale),
        None => fitted,
    };
    match fitted {
        Some(fitted) if cost(run, &fitted, scale) < standing || run.source.iter().all(Seg::is_line) => fitted,
        _ => copy(run, 1.0),
    }
}

fn solved(run: &Run, evidence: Evidence, scale: &Scale) -> Option<Vec<Seg>> {
    RunFit { run, scale, evidence, banned: vec![], legs: vec![] }.until_sound(w::ATTEMPTS).flatten()
}

/// A hand slips by a pixel now and then, and a fit that passes every gate must chip the outline there. This is the
/// better of such a `strict` fit and a lenient one.
fn without_chips(run: &Run, strict: Option<Vec<Seg>>, pixel: f64, scale: &Scale) -> Option<Vec<Seg>> {
    let chip = (pixels::CHIP * pixel).min(pixels::LONGEST_CHIP * scale.unit);
    let chips = |segs: &[Seg]| -> Vec<Point> {
        segs.iter().filter(|seg| !seg.is_level() && seg.chord().length() < chip).map(|seg| seg.eval(0.5)).collect()
    };
    let cool = strict.as_deref().filter(|_| run.hottest() == 0);
    let blemishes = cool.map(|strict| Vec::from_iter(chips(strict).into_iter().chain(kinks(run, strict))));
    if blemishes.as_ref().is_some_and(Vec::is_empty) {
        return strict;
    }
    let mut evidence = evidence::gather(run, scale);
    let samples = evidence.samples.clone();
    evidence.loosen(pixels::LENIENCE * pixel, pixels::LENIENT_TRUST);
    if let Some((strict, blemishes)) = cool.zip(blemishes).filter(|_| scale.is_hasty) {
        // Away from its blemishes, the strict fit's nodes will do.
        let last = evidence.knots.len() - 1;
        for knot in &mut evidence.knots[1..last] {
            let is_within = |p: Point, pixels: f64| p.distance_squared(knot.at) < (pixels * pixel).powi(2);
            let is_wanted = blemishes.iter().any(|&at| is_within(at, haste::LENIENT_REACH))
                || strict.iter().any(|seg| is_within(seg.start(), haste::SAME_NODE));
            knot.settled |= !is_wanted;
        }
    }
    let trace = |segs: &[Seg]| Trace::of_chain(segs, scale.trace_error());
    let price = |segs: &[Seg]| {
        let mut finder = Finder::new(segs);
        let misfit = |sample: &Sample| sample.weight * finder.foot(sample.aim).at.distance_squared(sample.aim);
        let misfit: f64 = samples.iter().map(misfit).map(|own| own.min(pixels::MOST_MISFIT)).sum();
        let breaks_bound = !beyond(&trace(&run.source), &trace(segs), scale.tolerance, scale.precision()).is_empty();
        misfit
            + pixels::BREACH * f64::from(breaks_bound)
            + cost(run, segs, scale)
            + pixels::CHIP_COST * chips(segs).len() as f64
            + pixels::MISSED_GATE * missed_gates(segs, samples.iter().copied()).len() as f64
    };
    strict.into_iter().chain(solved(run, evidence, scale)).min_by(|a, b| price(a).total_cmp(&price(b)))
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

fn kinks(run: &Run, segs: &[Seg]) -> impl Iterator<Item = Point> {
    let joins = neighbours(segs).take(segs.len() - usize::from(!run.is_closed()));
    joins.filter(|(a, b)| is_kink(a.arriving(), b.leaving())).map(|(a, _)| a.end())
}

/// Points and faults.
fn cost(run: &Run, segs: &[Seg], scale: &Scale) -> f64 {
    segs.iter().map(|seg| seg.points() as f64 + faults(seg, scale)).sum::<f64>()
        + w::KINK * kinks(run, segs).count() as f64
}

/// The searches of one run. Each bans the legs that failed in the one before.
struct RunFit<'a> {
    run: &'a Run,
    scale: &'a Scale,
    evidence: Evidence,
    banned: Vec<Span>,
    legs: Vec<Leg>,
}

impl Retry for RunFit<'_> {
    /// `None` if the solver lost its way.
    type Fit = Option<Vec<Seg>>;
    /// The index of a leg.
    type Fault = usize;

    fn attempt(&mut self, round: usize) -> Option<Attempt<Self::Fit, usize>> {
        let Self { run, scale, evidence, banned, legs } = self;
        *legs = search(run, evidence, scale, banned).or_else(|| {
            evidence.widen(0..evidence.knots.len());
            search(run, evidence, scale, banned)
        })?;
        if round == 0
            && run.is_closed()
            && run.hottest() <= w::FREE_SEAM_HEAT
            && let Some(seam) = better_seam(evidence, legs)
        {
            evidence.move_seam(seam);
            *legs = search(run, evidence, scale, banned)?;
        }
        // The last fit stands whatever its faults, since the whole glyph is measured after it.
        let is_last = round + 1 == w::ATTEMPTS;
        let mut chain = Chain::new(run, evidence, legs, scale);
        let has_cubics = run.source.iter().any(|seg| seg.kind == Kind::Cubic);
        chain.polish(if has_cubics { w::LEAST_STEPS_ON_CUBICS } else { 1 }, w::MOST_STEPS);
        if is_last || chain.pieces.iter().all(|piece| piece.excess <= 1.0) {
            let step = lattice(scale, round.max(run.hottest().into()));
            round::round(&mut chain, step);
            if chain.project() > 1.0 && round::mend(&mut chain, step) {
                chain.project();
            }
        }
        let faults = if is_last { vec![] } else { failures(run, &chain, legs, round) };
        Some(Attempt { fit: chain.segments(), faults })
    }

    /// Settles all but the failed legs and their neighbours, and narrows the limits along the failed ones.
    fn blame(&mut self, failed: Attempt<Self::Fit, usize>, round: usize) -> bool {
        let Self { evidence, banned, legs, .. } = self;
        // Most failures need no corner that the evidence speaks against.
        let spares_corners = round == 0 && self.scale.hastens_pixels();
        let is_spared = |&knot: &usize| evidence.knots[knot].unlikely && evidence.knots[knot].join == Join::Corner;
        let spared: Vec<usize> =
            if spares_corners { (0..evidence.knots.len()).filter(is_spared).collect() } else { vec![] };
        evidence.knots[1..].iter_mut().for_each(|knot| knot.settled = true);
        legs.iter().for_each(|leg| evidence.knots[leg.span.to].settled = false);
        for index in failed.faults {
            let [before, span, after] =
                [index.saturating_sub(1), index, (index + 1).min(legs.len() - 1)].map(|own| legs[own].span);
            evidence.widen(before.from..after.to + 1);
            for sample in &mut evidence.samples[evidence.knots[span.from].sample..evidence.knots[span.to].sample] {
                sample.search_limit =
                    (sample.search_limit * w::NARROWING).min(sample.search_limit.midpoint(sample.limit));
                if self.scale.hastens_pixels() {
                    sample.search_limit = sample.search_limit.min(haste::RETRY_ROOM * sample.limit);
                }
            }
            banned.push(span);
        }
        spared.into_iter().for_each(|knot| evidence.knots[knot].unlikely = true);
        true
    }
}

/// Integers come first. Fractions are for a fine bound that they have failed to keep.
fn lattice(scale: &Scale, failures: usize) -> f64 {
    if scale.tolerance < w::FINE_TOLERANCE && failures >= w::INTEGER_ATTEMPTS {
        1.0 / (w::STEPS_IN_TOLERANCE / scale.tolerance).log2().ceil().exp2()
    } else {
        1.0
    }
}

/// A closed run's start was only a guess. If a neighbouring joint suggests that it cost a point, this is
/// a corner or level knot across the contour that the search chose freely.
fn better_seam(evidence: &Evidence, legs: &[Leg]) -> Option<usize> {
    let (first, last, knots) = (legs.first()?, legs.last()?, &evidence.knots);
    let is_sure =
        |leg: &Leg, knot: usize| knots[knot].join != Join::Smooth && leg.seg.is_some_and(|seg| !seg.is_line());
    let is_sure_corner = knots[0].join == Join::Corner && knots[0].rank >= w::SURE_SEAM;
    if is_sure_corner || (is_sure(first, first.span.to) && is_sure(last, last.span.from)) {
        return None;
    }
    let inner = legs[1..].iter().map(|leg| leg.span.from).filter(|&knot| knots[knot].join != Join::Smooth);
    inner.min_by_key(|knot| knot.abs_diff(knots.len() / 2))
}

/// The pieces that should be chosen again.
fn failures(run: &Run, chain: &Chain, legs: &[Leg], attempt: usize) -> Vec<usize> {
    let scale = chain.scale;
    // A corner that was priced as sharp must not have become a kink.
    let is_dulled = |[before, after]: [usize; 2]| {
        let chosen = legs[before].seg.zip(legs[after].seg);
        is_kink(chain.pieces[before].seg.arriving(), chain.pieces[after].seg.leaving())
            && chosen.is_some_and(|(a, b)| !is_kink(a.arriving(), b.leaving()))
    };
    let is_failed = |&index: &usize| {
        let piece = &chain.pieces[index];
        let is_unsound =
            piece.excess > 1.0 || piece.seg.has_bad_handle() || piece.seg.is_point() || scale.is_nick(&piece.seg);
        let is_blemished = || {
            (piece.monotone && piece.seg.bulge() > w::BLEMISHING_BULGE * scale.unit)
                || chain.beside(index).is_some_and(is_dulled)
        };
        piece.copy.is_none() && (is_unsound || (attempt < w::FUSSY_ATTEMPTS && is_blemished()))
    };
    let failed: Vec<usize> = (0..legs.len()).filter(is_failed).collect();
    let is_close = chain.pieces.iter().any(|piece| piece.excess > w::CLOSE_EXCESS);
    if failed.is_empty() && is_close && !run.source.iter().all(Seg::is_line) { breaches(run, chain) } else { failed }
}

/// The pieces that break the bound between their samples. Measuring here, and not only in the whole glyph, mends a
/// run once for all the glyphs that share it.
fn breaches(run: &Run, chain: &Chain) -> Vec<usize> {
    let scale = chain.scale;
    let trace = |segs: &[Seg]| Trace::of_chain(segs, scale.trace_error());
    let segs: Vec<Seg> = chain.pieces.iter().map(|piece| piece.seg).collect();
    if are_paired_within(&run.source, &segs, scale.accepted(), scale.precision()) {
        return vec![];
    }
    let over = beyond(&trace(&run.source), &trace(&segs), scale.tolerance, scale.precision());
    let is_beside = |&index: &usize| {
        let reach = w::BLAME_REACH * scale.tolerance;
        let room = segs[index].hull().inflate(reach, reach);
        let is_near = |p| trace(&segs[index..=index]).nearest(p, None).squared < reach * scale.tolerance;
        over.iter().any(|&p| room.contains(p) && is_near(p))
    };
    (0..segs.len()).filter(is_beside).collect()
}
