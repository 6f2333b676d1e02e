//! Takes one glyph through the stages of a fit.

mod learning;
mod pixels;

use super::evidence::{Clues, Conventions, End, Patterns, PixelReading, open_pinches};
use super::free::FreeFit;
use super::heat::COPIED;
use super::options::{FitOptions, Method};
use super::pieces::{InkPiece, KnownPieces, PieceFit, assemble};
use super::pose::Pose;
use super::refined::Refined;
use super::scale::{Scale, SourceReader};
use super::style::{Draft, Serifs, Strokes, Style, StyleFit, StyleReport};
use super::verify::Measured;
use crate::anatomy::Case;
use crate::measure::{Distance, beyond, distance};
use crate::outline::overlap::{Overlaps, Prepared, as_drawn, prepare};
use crate::outline::pixels::welded;
use crate::outline::trace::Trace;
use crate::outline::{FIXED, Outline, Seg, merge_lines, snap};

#[derive(Default)]
pub(crate) struct Fitted {
    pub outline: Outline,
    pub error: Distance,
    /// Whether some of the source had to be copied.
    pub fallback: bool,
    pub overlaps: Overlaps,
    /// Whether the bound kept a bowl from getting all of its overshoot.
    pub lacks_overshoot: bool,
}

pub(crate) struct Fitter {
    pub options: FitOptions,
    pub scale: Scale,
    refined: Refined,
    /// For ideographs. A font has tens of thousands, so they take short cuts, and do without the polygon model.
    for_strokes: Refined,
    pieces: KnownPieces,
    conventions: Option<Conventions>,
    patterns: Option<Patterns>,
    serifs: Option<Serifs>,
    style: Option<Style>,
    /// In a font of enlarged pixels: for the glyphs that are drawn with single ones.
    finer: Option<Box<Fitter>>,
}

impl Fitter {
    pub fn new(options: &FitOptions, scale: Scale) -> Self {
        let reader = match scale.reader {
            SourceReader::Polygons { lattice, .. } => SourceReader::Polygons { lattice, context: None },
            reader => reader,
        };
        let [refined, for_strokes] = [scale, Scale { reader, is_hasty: true, ..scale }].map(Refined::new);
        Self {
            options: options.clone(),
            scale,
            refined,
            for_strokes,
            pieces: KnownPieces::new(),
            conventions: None,
            patterns: None,
            serifs: None,
            style: None,
            finer: None,
        }
    }

    fn refined(&self, case: Case) -> &Refined {
        if case == Case::Strokes { &self.for_strokes } else { &self.refined }
    }

    /// Whether outlines go through the default method's search.
    fn searches(&self) -> bool {
        self.options.method == Method::Refined && !self.options.keep_pixels
    }

    /// Whether a glyph keeps its exact shape. The pixels of a tile must still meet those of its neighbours, and a glyph
    /// that has curves or diagonals among staircases, such as a logo, was drawn so.
    fn keeps_shape(&self, source: &Prepared, case: Case) -> bool {
        let is_restorable = || case != Case::Tile && source.outline.segments().all(Seg::is_level);
        self.options.keep_pixels || source.has_strokes || (self.scale.pixel.is_some() && !is_restorable())
    }

    /// Whether the style has anything to even in such glyphs. The strokes of a drawn bitmap lie on their pixels.
    fn holds(&self, case: Case) -> bool {
        case != Case::Tile && !(case == Case::Strokes && self.scale.is_drawn_bitmap())
    }

    pub fn style(&self) -> Option<StyleReport> {
        self.style.as_ref().map(Style::report)
    }

    /// The change in x for each unit of y along the stems of a bitmap font, if that has been learnt.
    pub fn slant(&self) -> Option<f64> {
        self.conventions.as_ref().map(|conventions| conventions.slant)
    }

    /// The fitter for a glyph's own size of pixel.
    fn for_pixels_of(&self, outline: &Outline) -> &Self {
        let is_enlarged = || self.scale.pixel.is_some_and(|pixel| outline.lies_on_lattice(pixel));
        self.finer.as_deref().filter(|_| !is_enlarged()).unwrap_or(self)
    }

    pub fn prepare(&self, outline: Outline) -> Prepared {
        if self.scale.has_strokes {
            let mut source = as_drawn(outline, self.scale.trace_error());
            source.has_strokes = true;
            return source;
        }
        let mut outline = self.options.fill.apply(outline, self.scale.trace_error()).straightened();
        if self.scale.pixel.is_some() {
            outline = welded(outline);
            outline.contours =
                outline.contours.into_iter().map(merge_lines).filter(|contour| !contour.is_empty()).collect();
        }
        let scale = &self.for_pixels_of(&outline).scale;
        let source = prepare(outline, !self.options.keep_overlaps, scale.trace_error());
        let is_pinched = !source.crossings.is_empty() && source.overlaps == Overlaps::Removed && self.searches();
        let pixel = scale.pixel.filter(|_| is_pinched);
        match pixel.and_then(|pixel| open_pinches(&source.outline, pixel, scale)) {
            Some(outline) => source.redrawn(outline, |p| p),
            None => source,
        }
    }

    pub fn fit(&self, outline: Outline, case: Case) -> Fitted {
        self.fit_prepared(&self.prepare(outline), case)
    }

    pub fn fit_prepared(&self, source: &Prepared, case: Case) -> Fitted {
        let own = self.for_pixels_of(&source.outline);
        let PieceFit { outline, error, fallback, is_rough } = own.fit_glyph(source, case);
        let fallback = fallback || is_rough;
        let (mut fit, mut lacks_overshoot) = (Measured { outline, error }, false);
        let style =
            own.style.as_ref().filter(|_| own.scale.pixel.is_some() && !matches!(case, Case::Tile | Case::Strokes));
        if let Some((style, overshoot)) = style.zip(self.options.overshoot).filter(|&(_, overshoot)| overshoot > 0.0) {
            let overshot = style.overshoot(fit, source, &own.scale, overshoot * own.scale.unit);
            (fit, lacks_overshoot) = (overshot.fit, overshot.is_short);
        }
        Fitted { outline: fit.outline, error: fit.error, fallback, overlaps: source.overlaps, lacks_overshoot }
    }

    /// The first fit that keeps the bound when it is enlarged so much, as a colour paint may do.
    pub fn fit_for_size(&self, source: &Prepared, case: Case, size: f64) -> Option<Fitted> {
        let mut fits = std::iter::once(self.fit_prepared(source, case)).chain(self.tighter_fits(source, case));
        fits.find(|fit| self.scale.bears(fit.error.max, size))
    }

    fn fit_glyph(&self, source: &Prepared, case: Case) -> PieceFit {
        if self.keeps_shape(source, case) {
            // Among restored glyphs, one that could not be restored is worth a look.
            let is_asked = self.options.keep_pixels || source.has_strokes || case == Case::Tile;
            return self.exact(source, !is_asked);
        }
        if self.options.method == Method::YamadaSato {
            let scale = Scale { pixel: None, reader: SourceReader::Rules, ..self.scale };
            return self.fit_freely(source, case, &Clues::new(&source.outline, &scale), None, 0);
        }
        let by_pieces = |pieces: Vec<InkPiece>| {
            let fit = |piece: &InkPiece, heat: u8| self.fit_whole(&piece.source, piece.case, heat);
            let fits = pieces.iter().map(|piece| self.pieces.get_or(piece, || fit(piece, 0))).collect();
            assemble(source, &pieces, fits, &self.scale, fit)
        };
        InkPiece::all(source, case, &self.scale).and_then(by_pieces).unwrap_or_else(|| self.fit_whole(source, case, 0))
    }

    /// Fits all the contours together, and holds them to the style unless they are to have some heat.
    fn fit_whole(&self, source: &Prepared, case: Case, heat: u8) -> PieceFit {
        let (pose, posed) = Pose::of(source, self.scale.leans);
        let style = self.style.as_ref().filter(|_| self.holds(case) && heat == 0);
        // An ideograph is evened before it is measured, which saves measuring it twice.
        let strokes = style.filter(|_| case == Case::Strokes).map(|style| Strokes::new(style, &self.scale));
        let (clues, mut fitted) = self.best_free_fit(&posed, case, strokes, heat);
        // The style would move the corners of a seam.
        if let Some(style) = style.filter(|_| case != Case::Strokes && posed.seams.is_empty()) {
            fitted = pixels::with_serifs(self.serifs.as_ref(), fitted, &posed, &clues, &self.scale);
            if let Some(draft) = draft(&posed, &clues, &fitted, case)
                && let Some(Measured { outline, error }) = StyleFit::run(style, &draft, &posed, &self.scale)
            {
                fitted = PieceFit { outline, error, ..fitted };
            }
        }
        fitted.outline = pose.undo(&fitted.outline, &source.outline);
        fitted.error.at = pose.undo_point(fitted.error.at);
        fitted
    }

    /// A free fit that follows the font's conventions, if it has any, and the clues that led to it.
    fn best_free_fit<'a>(
        &'a self,
        source: &'a Prepared,
        case: Case,
        strokes: Option<Strokes>,
        heat: u8,
    ) -> (Clues<'a>, PieceFit) {
        let scale = &self.refined(case).scale;
        if let Some(reading) = PixelReading::of(&source.outline, &source.seams, scale) {
            return self.fit_pixels(source, case, reading, strokes, heat);
        }
        let clues = Clues::new(&source.outline, scale);
        let fit = self.fit_freely(source, case, &clues, strokes, heat);
        (clues, fit)
    }

    /// The source's own shape, without the points that it does not need.
    fn exact(&self, source: &Prepared, fallback: bool) -> PieceFit {
        let (scale, contours) = (&self.scale, &source.outline.contours);
        let merged = contours
            .iter()
            .map(|contour| merge_lines(contour.iter().map(|seg| seg.map(|p| snap(p, 1.0 / FIXED))).collect()));
        let outline = Outline { contours: merged.filter(|contour| !contour.is_empty()).collect() };
        let has_dust = !source.dust.is_empty();
        let error = has_dust
            .then(|| distance(source.trace(), &Trace::new(&outline, scale.trace_error()), f64::MAX, scale.precision()));
        PieceFit { outline, error: error.unwrap_or_default(), fallback, is_rough: false }
    }

    /// Fits a glyph with no regard to the others, from some heat. Where all else fails, the source is copied.
    fn fit_freely(&self, source: &Prepared, case: Case, clues: &Clues, strokes: Option<Strokes>, heat: u8) -> PieceFit {
        let mut free = FreeFit::new(source, clues, self.refined(case), &self.options, strokes, heat);
        match free.run() {
            Some(Measured { outline, error }) => {
                PieceFit { outline, error, fallback: free.has_copied(), is_rough: free.is_rough() }
            }
            None => self.exact(source, true),
        }
    }

    /// Free fits that lie nearer and nearer to the source. Each is made only when it is asked for.
    pub fn tighter_fits(&self, source: &Prepared, case: Case) -> impl Iterator<Item = Fitted> {
        let heats = (1..COPIED).filter(move |_| self.searches() && !self.keeps_shape(source, case));
        let own = self.for_pixels_of(&source.outline);
        heats.map(move |heat| {
            let (_, PieceFit { outline, error, fallback, is_rough }) = own.best_free_fit(source, case, None, heat);
            Fitted { outline, error, fallback: fallback || is_rough, overlaps: source.overlaps, lacks_overshoot: false }
        })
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

fn draft(source: &Prepared, clues: &Clues, free: &PieceFit, case: Case) -> Option<Draft> {
    Draft::new(&source.outline, &free.outline, case, |contour| clues.samples(contour)).filter(|_| !free.fallback)
}
