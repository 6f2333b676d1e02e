//! Takes one glyph through the stages of a fit.

use super::evidence::{Clues, End};
use super::free::FreeFit;
use super::heat::COPIED;
use super::options::{FitOptions, Method};
use super::pose::Pose;
use super::refined::Refined;
use super::scale::{Scale, SourceReader};
use super::style::{Draft, Strokes, Style, StyleFit, StyleReport};
use super::survey::Plan;
use super::verify::Measured;
use crate::anatomy::Case;
use crate::error::Result;
use crate::measure::{Distance, beyond, distance};
use crate::outline::overlap::{Overlaps, Prepared, prepare};
use crate::outline::trace::Trace;
use crate::outline::{FIXED, Outline, Seg, merge_lines, snap};
use crate::parallel::{Watch, each_glyph};

#[derive(Default)]
pub(crate) struct Fitted {
    pub outline: Outline,
    pub error: Distance,
    /// Whether some of the source had to be copied.
    pub fallback: bool,
    pub overlaps: Overlaps,
}

pub(crate) struct Fitter {
    pub options: FitOptions,
    pub scale: Scale,
    refined: Refined,
    /// For ideographs. A font has tens of thousands, and the polygon model would add a third to their time.
    for_strokes: Refined,
    style: Option<Style>,
}

impl Fitter {
    pub fn new(options: &FitOptions, scale: Scale) -> Self {
        let reader = match scale.reader {
            SourceReader::Polygons { lattice, .. } => SourceReader::Polygons { lattice, context: None },
            reader => reader,
        };
        let [refined, for_strokes] = [scale, Scale { reader, ..scale }].map(Refined::new);
        Self { options: options.clone(), scale, refined, for_strokes, style: None }
    }

    /// A fitter that has learnt the style of a sample of glyphs, if the source and the options call for that.
    pub fn with_style(
        plan: &Plan,
        options: &FitOptions,
        cases: &[Case],
        outline: impl Fn(usize) -> Result<Outline> + Sync,
        watch: Watch,
    ) -> Result<Self> {
        let fitter = Self::new(options, plan.scale);
        if !(plan.has_style() && fitter.searches() && !options.no_style) {
            return Ok(fitter);
        }
        let drafts = each_glyph(cases.len(), |index| {
            watch.check()?;
            if !fitter.holds(cases[index]) {
                return Ok(None);
            }
            let (_, source) = Pose::of(&fitter.prepare(outline(index)?));
            let clues = fitter.clues(&source, cases[index]);
            Ok(draft(&source, &clues, &fitter.fit_freely(&source, cases[index], &clues, None, 0), cases[index]))
        })?;
        let style = Style::learn(&Vec::from_iter(drafts.into_iter().flatten()), &fitter.scale);
        Ok(Self { style: Some(style), ..fitter })
    }

    fn refined(&self, case: Case) -> &Refined {
        if case == Case::Strokes { &self.for_strokes } else { &self.refined }
    }

    fn clues<'a>(&'a self, source: &'a Prepared, case: Case) -> Clues<'a> {
        Clues::new(&source.outline, &self.refined(case).scale)
    }

    /// Whether outlines go through the default method's search.
    fn searches(&self) -> bool {
        self.options.method == Method::Refined && !self.options.keep_pixels
    }

    /// Whether a glyph keeps its exact shape. The pixels of a tile must still meet those of its neighbours.
    fn keeps_shape(&self, source: &Prepared, case: Case) -> bool {
        let is_staircase = || self.scale.pixel.is_some() && source.outline.segments().all(Seg::is_level);
        self.options.keep_pixels || (case == Case::Tile && is_staircase())
    }

    /// Whether the style has anything to even in such glyphs. The strokes of a drawn bitmap lie on their pixels.
    fn holds(&self, case: Case) -> bool {
        case != Case::Tile && !(case == Case::Strokes && self.scale.is_drawn_bitmap())
    }

    pub fn style(&self) -> Option<StyleReport> {
        self.style.as_ref().map(Style::report)
    }

    pub fn prepare(&self, outline: Outline) -> Prepared {
        let mut outline = self.options.fill.apply(outline, self.scale.trace_error()).straightened();
        if self.scale.pixel.is_some() {
            outline.contours =
                outline.contours.into_iter().map(merge_lines).filter(|contour| !contour.is_empty()).collect();
        }
        prepare(outline, !self.options.keep_overlaps, self.scale.trace_error())
    }

    pub fn fit(&self, outline: Outline, case: Case) -> Fitted {
        self.fit_prepared(&self.prepare(outline), case)
    }

    pub fn fit_prepared(&self, source: &Prepared, case: Case) -> Fitted {
        if self.keeps_shape(source, case) {
            return self.exact(source, false);
        }
        if self.options.method == Method::YamadaSato {
            return self.fit_freely(
                source,
                case,
                &Clues::new(&source.outline, &Scale { pixel: None, reader: SourceReader::Rules, ..self.scale }),
                None,
                0,
            );
        }
        let (pose, posed) = Pose::of(source);
        let clues = self.clues(&posed, case);
        let style = self.style.as_ref().filter(|_| self.holds(case));
        // An ideograph is evened before it is measured, which saves measuring it twice.
        let strokes = style.filter(|_| case == Case::Strokes).map(|style| Strokes::new(style, &self.scale));
        let mut fitted = self.fit_freely(&posed, case, &clues, strokes, 0);
        if let Some(style) = style.filter(|_| case != Case::Strokes)
            && let Some(draft) = draft(&posed, &clues, &fitted, case)
            && let Some(Measured { outline, error }) = StyleFit::run(style, &draft, &posed, &self.scale)
        {
            fitted = Fitted { outline, error, ..fitted };
        }
        fitted.outline = pose.undo(&fitted.outline, &source.outline);
        fitted.error.at = pose.undo_point(fitted.error.at);
        fitted
    }

    /// The source's own shape, without the points that it does not need.
    fn exact(&self, source: &Prepared, fallback: bool) -> Fitted {
        let (scale, contours) = (&self.scale, &source.outline.contours);
        let merged = contours
            .iter()
            .map(|contour| merge_lines(contour.iter().map(|seg| seg.map(|p| snap(p, 1.0 / FIXED))).collect()));
        let outline = Outline { contours: merged.filter(|contour| !contour.is_empty()).collect() };
        let has_dust = source.trace.chains.len() > contours.len();
        let error = has_dust
            .then(|| distance(&source.trace, &Trace::new(&outline, scale.trace_error()), f64::MAX, scale.precision()));
        Fitted { outline, error: error.unwrap_or_default(), fallback, overlaps: source.overlaps }
    }

    /// Fits a glyph with no regard to the others, from some heat. Where all else fails, the source is copied.
    fn fit_freely(&self, source: &Prepared, case: Case, clues: &Clues, strokes: Option<Strokes>, heat: u8) -> Fitted {
        let mut free = FreeFit::new(source, clues, self.refined(case), &self.options, strokes, heat);
        match free.run() {
            Some(Measured { outline, error }) => {
                Fitted { outline, error, fallback: free.has_copied(), overlaps: source.overlaps }
            }
            None => self.exact(source, true),
        }
    }

    /// Free fits that lie nearer and nearer to the source. Each is made only when it is asked for.
    pub fn tighter_fits(&self, source: &Prepared, case: Case) -> impl Iterator<Item = Outline> {
        let heats = (1..COPIED).filter(move |_| self.searches() && !self.keeps_shape(source, case));
        heats.map(move |heat| self.fit_freely(source, case, &self.clues(source, case), None, heat).outline)
    }

    /// Fits an open chain of segments within the tolerance. Its end points stay exactly where they are.
    pub fn fit_chain(&self, chain: &[Seg], ends: [End; 2]) -> Vec<Seg> {
        let trace = |segs: &[Seg]| Trace::of_chain(segs, self.scale.trace_error());
        let keeps_bound = |fitted: &Vec<Seg>| {
            beyond(&trace(chain), &trace(fitted), self.scale.tolerance, self.scale.precision()).is_empty()
        };
        (0..COPIED)
            .map(|heat| self.refined.chain(chain, ends, heat))
            .find(keeps_bound)
            .unwrap_or_else(|| chain.to_vec())
    }
}

fn draft(source: &Prepared, clues: &Clues, free: &Fitted, case: Case) -> Option<Draft> {
    Draft::new(&source.outline, &free.outline, case, |contour| clues.samples(contour)).filter(|_| !free.fallback)
}
