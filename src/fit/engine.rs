//! The stages of one glyph's fit that are the same for every kind of source.

use super::evidence::{End, GlyphEvidence};
use super::free::FreeFit;
use super::options::{FitOptions, Method};
use super::params::FitParams;
use super::retry_level::COPIED;
use super::runs::{PlacedFits, RunFitter};
use super::style::{Draft, IdeographStems, Style, StyleFit};
use super::weights::solve::FIXED;
use super::weights::style::LEAST_TOLERANCE;
use super::yamada_sato;
use crate::anatomy::GlyphClass;
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::{PreparedOutline, prepare};
use crate::outline::{Outline, Seg, merge_lines, snap};
use crate::verify::{Distance, Measured, distance};

/// The fit of a glyph, or of a piece of one.
#[derive(Clone, Default)]
pub(crate) struct GlyphFit {
    pub outline: Outline,
    pub error: Distance,
    /// Whether some of the source had to be copied.
    pub fallback: bool,
    /// Whether a contour was fitted with its noise.
    pub keeps_noise: bool,
}

impl From<Measured> for GlyphFit {
    fn from(Measured { outline, error }: Measured) -> Self {
        Self { outline, error, ..Self::default() }
    }
}

/// It holds what the glyphs of one font share: their parameters, the fits of their runs, and their style.
pub(crate) struct Engine {
    pub options: FitOptions,
    letters: RunFitter,
    ideographs: RunFitter,
    pub style: Option<Style>,
}

impl Engine {
    pub fn new(options: &FitOptions, letters: FitParams, ideographs: FitParams) -> Self {
        Self {
            options: options.clone(),
            letters: RunFitter::new(letters),
            ideographs: RunFitter::new(ideographs),
            style: None,
        }
    }

    /// The parameters of the font as a whole.
    pub fn params(&self) -> &FitParams {
        &self.letters.params
    }

    /// The parameters of the search. A font has tens of thousands of ideographs, so they take short cuts.
    pub fn params_for(&self, class: GlyphClass) -> &FitParams {
        &self.runs(class).params
    }

    fn runs(&self, class: GlyphClass) -> &RunFitter {
        if class == GlyphClass::Ideograph { &self.ideographs } else { &self.letters }
    }

    /// Whether outlines go through the default method's search.
    pub fn searches(&self) -> bool {
        self.options.method == Method::Refined && !self.options.keep_pixels
    }

    /// Whether a glyph keeps its exact shape, whatever the method.
    pub fn keeps_shape(&self, glyph: &PreparedOutline) -> bool {
        self.options.keep_pixels || glyph.has_strokes
    }

    pub fn wants_style(&self) -> bool {
        let params = self.params();
        params.style.is_wanted && params.tolerance >= LEAST_TOLERANCE && self.searches() && !self.options.no_style
    }

    /// Reads an outline by the fill rule that was asked for.
    pub fn filled(&self, outline: Outline) -> Outline {
        self.options.fill.apply(outline, self.params().bound().flattening_error()).straightened()
    }

    /// Orients the contours of an outline, and removes their overlaps unless those are to stay.
    pub fn merged(&self, outline: Outline) -> PreparedOutline {
        prepare(outline, !self.options.keep_overlaps, self.params().bound().flattening_error())
    }

    /// The glyph's own shape, without the points that it does not need.
    pub fn exact(&self, glyph: &PreparedOutline) -> GlyphFit {
        let mut outline = Outline::default();
        for contour in &glyph.outline.contours {
            let merged = merge_lines(contour.iter().map(|seg| seg.map(|p| snap(p, 1.0 / FIXED))).collect());
            if !merged.is_empty() {
                outline.contours.push(merged);
            }
        }
        let mut error = Distance::default();
        if !glyph.dust.is_empty() {
            let bound = self.params().bound();
            error = distance(
                glyph.flattened(),
                &FlatOutline::new(&outline, bound.flattening_error()),
                f64::MAX,
                bound.precision(),
            );
        }
        Measured { outline, error }.into()
    }

    /// The fit of a glyph that needs no evidence: it keeps its shape, or goes through the method of Yamada and Sato.
    pub fn fit_without_search(&self, glyph: &PreparedOutline, class: GlyphClass) -> Option<GlyphFit> {
        if self.keeps_shape(glyph) {
            return Some(self.exact(glyph));
        }
        if self.options.method != Method::YamadaSato {
            return None;
        }
        let (params, contours) = (self.params_for(class), &glyph.outline.contours);
        let mut method = |index: usize, retry_levels: &[u8]| {
            yamada_sato::contour(&contours[index], retry_levels, params, &self.options.yamada_sato)
        };
        Some(self.fit_or_copy(glyph, &mut FreeFit::new(glyph, params, &mut method, None, 0)))
    }

    /// Searches, solves, rounds and verifies, with no regard to other glyphs. Every segment starts at this
    /// `retry_level`.
    pub fn fit_freely(
        &self,
        glyph: &PreparedOutline,
        class: GlyphClass,
        evidence: &dyn GlyphEvidence,
        strokes: Option<IdeographStems>,
        retry_level: u8,
    ) -> GlyphFit {
        let (runs, mut placed) = (self.runs(class), PlacedFits::default());
        let mut method =
            |index: usize, retry_levels: &[u8]| (runs.contour(evidence, index, retry_levels, &mut placed), false);
        let mut free = FreeFit::new(glyph, &runs.params, &mut method, strokes, retry_level);
        let fit = self.fit_or_copy(glyph, &mut free);
        let keeps_noise =
            free.retry_levels().enumerate().any(|(index, retry_levels)| evidence.keeps_noise(index, retry_levels));
        GlyphFit { keeps_noise, ..fit }
    }

    fn fit_or_copy(&self, glyph: &PreparedOutline, free: &mut FreeFit) -> GlyphFit {
        match free.run() {
            Some(measured) => GlyphFit { fallback: free.has_copied(), ..measured.into() },
            None => GlyphFit { fallback: true, ..self.exact(glyph) },
        }
    }

    /// What evens the strokes of an ideograph. That is done within its free fit, which saves measuring it twice.
    pub fn strokes(&self, class: GlyphClass) -> Option<IdeographStems<'_>> {
        if class == GlyphClass::Ideograph {
            Some(IdeographStems::new(self.style.as_ref()?, self.params()))
        } else {
            None
        }
    }

    /// The style that a glyph is held to after its free fit. It would move the corners of a tile or of a seam.
    pub fn style_for(&self, glyph: &PreparedOutline, class: GlyphClass) -> Option<&Style> {
        let may_move = !matches!(class, GlyphClass::Tile | GlyphClass::Ideograph) && glyph.seams.is_empty();
        if may_move { self.style.as_ref() } else { None }
    }

    /// A free fit with its samples, which the style is learnt from and works on. A fallback has no draft.
    pub fn draft(
        &self,
        glyph: &PreparedOutline,
        class: GlyphClass,
        evidence: &dyn GlyphEvidence,
        free: &GlyphFit,
    ) -> Option<Draft> {
        if free.fallback {
            return None;
        }
        let samples = |index: usize| evidence.samples(index, glyph.outline.contours[index].len(), self.params().cell);
        Draft::new(&glyph.outline, &free.outline, class, samples)
    }

    /// Holds a free fit to the font's style, as far as the bound allows.
    pub fn apply_style(
        &self,
        glyph: &PreparedOutline,
        class: GlyphClass,
        evidence: &dyn GlyphEvidence,
        free: GlyphFit,
    ) -> GlyphFit {
        if let Some(style) = self.style_for(glyph, class)
            && let Some(draft) = self.draft(glyph, class, evidence, &free)
            && let Some(Measured { outline, error }) = StyleFit::run(style, &draft, glyph, self.params())
        {
            return GlyphFit { outline, error, ..free };
        }
        free
    }

    /// Fits an open chain of segments within the tolerance. Its end points stay exactly where they are.
    pub fn fit_chain(&self, evidence: &dyn GlyphEvidence, chain: &[Seg], ends: [End; 2]) -> Vec<Seg> {
        for retry_level in 0..COPIED {
            let fitted = self.letters.chain(evidence, chain, ends, retry_level);
            if self.params().bound().breaches(chain, &fitted).is_empty() {
                return fitted;
            }
        }
        chain.to_vec()
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Point;

    use super::*;
    use crate::fit::evidence::{Cut, Evidence, Join, Knot, Run, Sample, split};
    use crate::fit::params::Grid;

    /// A kind of source that is sure of every corner but the second, and gives all its samples one weight.
    struct Unsure<'a> {
        outline: &'a Outline,
        params: &'a FitParams,
        weight: f64,
    }

    impl GlyphEvidence for Unsure<'_> {
        fn runs(&self, contour: usize, retry_levels: &[u8]) -> Vec<Run> {
            let segs = &self.outline.contours[contour];
            let cut = |index: usize, _| (index != 1).then(|| Cut { index, at: segs[index].start(), end: End::Corner });
            split(segs, retry_levels, Some(contour), self.params, cut)
        }

        fn gather(&self, run: &Run) -> Evidence {
            let mut evidence = Evidence::default();
            let sample = |at: Point, weight: f64| Sample {
                at,
                aim: at,
                weight,
                limit: 9.0,
                search_limit: 9.0,
                ..Sample::default()
            };
            for (index, seg) in run.source.iter().enumerate() {
                evidence.samples.push(sample(seg.start(), self.weight));
                if index == 0 {
                    evidence.add_end(run, 0, seg.direction(0.0), 0.0);
                } else {
                    let corner =
                        Knot::new(evidence.samples.len() - 1, seg.start(), Join::Corner, seg.direction(0.0), 0.0);
                    evidence.knots.push(corner);
                }
                evidence.samples.extend([0.25, 0.5, 0.75].map(|t| sample(seg.eval(t), self.weight)));
            }
            let last = &run.source[run.source.len() - 1];
            evidence.samples.push(sample(last.end(), 0.0));
            evidence.add_end(run, 1, last.direction(1.0), 0.0);
            evidence.finish(run);
            evidence
        }
    }

    #[test]
    fn a_new_source_needs_only_evidence_and_a_bump_stays_only_if_the_source_is_sure_of_it() {
        let params = FitParams::new(Grid::plain(1.0, 10.0));
        let engine = Engine::new(&FitOptions::default(), params, params);
        let glyph = engine.merged(Outline::from_svg("M0 0L200 -6L400 0V300H0Z"));
        let segments = |weight: f64| {
            let evidence = Unsure { outline: &glyph.outline, params: &params, weight };
            engine.fit_freely(&glyph, GlyphClass::Other, &evidence, None, 0).outline.segments().count()
        };
        assert_eq!([segments(0.001), segments(1.0)], [4, 5]);
    }
}
