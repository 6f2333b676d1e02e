//! A glyph whose contours are staircases, as the search sees it.

use kurbo::Point;

use super::pixels::Pixels;
use super::prediction::Side;
use super::reading::PixelReading;
use super::{cuts, evidence, weights as w};
use crate::fit::evidence::{Cut, End, Evidence, GlyphEvidence, Run, Sample, missed_gates, split};
use crate::fit::runs::{run_cost, run_kinks};
use crate::outline::Seg;
use crate::outline::projector::Projector;
use crate::source::drawn::DrawnGlyph;

pub(super) struct BitmapGlyph<'a> {
    /// For a contour that is no staircase.
    drawn: DrawnGlyph<'a>,
    pixels: Pixels,
    /// For each contour that is a staircase, what the model says of its sides.
    sides: Vec<Option<Vec<Side>>>,
}

impl<'a> BitmapGlyph<'a> {
    pub fn new(drawn: DrawnGlyph<'a>, pixels: Pixels, reading: PixelReading) -> Self {
        Self { drawn, pixels, sides: reading.sides() }
    }

    /// The segments that are no axis-aligned lines, and so short that they follow a stray pixel. Each is given by its
    /// middle.
    fn chips(&self, fit: &[Seg]) -> Vec<Point> {
        let longest = (w::CHIP * self.pixels.size).min(w::LONGEST_CHIP * self.drawn.params.unit);
        fit.iter()
            .filter(|seg| !seg.is_axis_aligned() && seg.chord().length() < longest)
            .map(|seg| seg.eval(0.5))
            .collect()
    }

    /// What a fit of a run costs, whether it passes every gate or not.
    fn cost(&self, run: &Run, samples: &[Sample], fit: &[Seg]) -> f64 {
        let (params, mut projector, mut misfit) = (self.drawn.params, Projector::new(fit), 0.0);
        for sample in samples {
            misfit += sample.weight * projector.foot(sample.aim).at.distance_squared(sample.aim);
        }
        let breaks_bound = !params.bound().breaches(&run.source, fit).is_empty();
        misfit
            + w::BREACH * f64::from(breaks_bound)
            + run_cost(run, fit, params)
            + w::CHIP_COST * self.chips(fit).len() as f64
            + w::MISSED_GATE * missed_gates(fit, samples.iter().copied()).len() as f64
    }

    /// Leaves the search only the knots by the `blemishes` of the `strict` fit, and by that fit's nodes.
    fn narrow_search(&self, evidence: &mut Evidence, strict: &[Seg], blemishes: &[Point]) {
        let last = evidence.knots.len() - 1;
        for knot in &mut evidence.knots[1..last] {
            let is_within = |p: Point, pixels: f64| p.distance_squared(knot.at) < (pixels * self.pixels.size).powi(2);
            let is_wanted = blemishes.iter().any(|&at| is_within(at, w::LENIENT_REACH))
                || strict.iter().any(|seg| is_within(seg.start(), w::SAME_NODE));
            knot.settled |= !is_wanted;
        }
    }
}

impl GlyphEvidence for BitmapGlyph<'_> {
    fn runs(&self, contour: usize, retry_levels: &[u8]) -> Vec<Run> {
        let Some(sides) = &self.sides[contour] else { return self.drawn.runs(contour, retry_levels) };
        let staircase = &self.drawn.outline.contours[contour];
        let cut = |index: usize, retry_level: u8| {
            let at = cuts::sure_corner(staircase, sides, index, retry_level, self.pixels.size)?;
            Some(Cut { index, at, end: End::Corner })
        };
        split(staircase, retry_levels, Some(contour), self.drawn.params, cut)
    }

    fn gather(&self, run: &Run) -> Evidence {
        if let Some(place) = run.place
            && let Some(sides) = &self.sides[place.contour]
        {
            let sides = Vec::from_iter(place.select(sides, run.source.len()));
            return evidence::gather(run, &sides, self.pixels, self.drawn.params, self.drawn.is_hurried);
        }
        self.drawn.gather(run)
    }

    /// A hand slips by a pixel now and then, and a *strict* fit, which passes every gate, must chip the outline there.
    /// Where that has a chip or a kink, a *lenient* fit is made too, and the cheaper one wins.
    fn choose_fit(&self, run: &Run, solve: &dyn Fn(Evidence) -> Option<Vec<Seg>>) -> Option<Vec<Seg>> {
        let strict = solve(self.gather(run));
        if run.place.is_none() || !self.pixels.is_hand_drawn() {
            return strict;
        }
        let mut blemishes = vec![];
        if run.highest_retry_level() == 0
            && let Some(fit) = &strict
        {
            blemishes.extend(self.chips(fit).into_iter().chain(run_kinks(run, fit)));
            if blemishes.is_empty() {
                return strict;
            }
        }
        let mut evidence = self.gather(run);
        let samples = evidence.samples.clone();
        evidence.loosen(w::LENIENCE * self.pixels.size, w::LENIENT_TRUST);
        if self.drawn.is_hurried
            && !blemishes.is_empty()
            && let Some(fit) = &strict
        {
            self.narrow_search(&mut evidence, fit, &blemishes);
        }
        let fits = strict.into_iter().chain(solve(evidence));
        fits.min_by(|a, b| self.cost(run, &samples, a).total_cmp(&self.cost(run, &samples, b)))
    }
}
