//! Outlines that are the design, up to the noise that the grid stands for. The other kinds fall back to this one.

pub(super) mod cuts;
mod evidence;
mod thin;
pub(super) mod weights;

use weights as w;

use super::kind::Source;
use super::survey::weights::FINE;
use super::survey::{Detected, OutlineKind, Survey, Verdict};
use crate::anatomy::GlyphClass;
use crate::fit::evidence::{Evidence, GlyphEvidence, Run};
use crate::fit::{Engine, FitParams, Grid};
use crate::outline::Outline;
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::PreparedOutline;
use crate::outline::strokes::has_strokes;
use crate::parallel::spread;
use crate::verify::MOST_FLATTENING_ERROR;

#[derive(Clone, Copy, Default)]
pub(super) struct DrawnSource {
    /// Whether it stands in for a noisy source, whose style is still worth evening.
    is_noisy: bool,
    /// Whether straight sides are the design, so that a polygon stays one.
    is_angular: bool,
    /// Whether the contours are [single strokes](crate::outline::strokes), even those that enclose something.
    has_strokes: bool,
}

impl DrawnSource {
    /// For a noisy source whose tolerance is too fine for its model.
    pub const NOISY: Self = Self { is_noisy: true, is_angular: false, has_strokes: false };

    fn detected(has_strokes: bool, survey: &Survey, reason: &str) -> Detected {
        let outlines = if survey.is_polygonal() { OutlineKind::Angular } else { OutlineKind::Curves };
        // A grid that the user gives says that the polygons stand for curves.
        let is_angular = survey.is_polygonal() && survey.options.grid.is_none();
        Detected {
            source: Box::new(Self { is_noisy: false, is_angular, has_strokes }),
            verdict: Verdict { outlines, cells_per_em: FINE, reason: reason.into() },
        }
    }
}

pub(super) fn as_drawn(survey: &Survey, reason: &str) -> Detected {
    DrawnSource::detected(false, survey, reason)
}

/// Finds a font whose contours are the path of an engraver's tool.
pub(super) fn detect_strokes(survey: &Survey) -> Option<Detected> {
    let letters = survey.letters();
    let is_stroked = |&index: &usize| {
        has_strokes(letters[index], &FlatOutline::new(letters[index], MOST_FLATTENING_ERROR * survey.em / 1000.0))
    };
    let stroked = spread(letters.len(), w::STROKE_SAMPLE).filter(is_stroked).count();
    let reason = "single strokes for an engraver or a plotter, which are kept";
    (stroked as f64 > w::STROKED_GLYPHS * letters.len().min(w::STROKE_SAMPLE) as f64)
        .then(|| DrawnSource::detected(true, survey, reason))
}

impl Source for DrawnSource {
    fn for_grid(&self, _: Grid) -> Box<dyn Source> {
        Box::new(*self)
    }

    fn params(&self, grid: Grid) -> FitParams {
        let params = if self.is_noisy { FitParams::noisy(grid) } else { FitParams::new(grid) };
        FitParams { keeps_polygons: self.is_angular, ..params }
    }

    fn evidence<'a>(
        &'a self,
        outline: &'a Outline,
        class: GlyphClass,
        params: &'a FitParams,
    ) -> Box<dyn GlyphEvidence + 'a> {
        Box::new(DrawnGlyph::new(outline, class, params))
    }

    fn prepare(&self, engine: &Engine, outline: Outline) -> PreparedOutline {
        if !self.has_strokes {
            return engine.merged(engine.filled(outline));
        }
        let mut glyph = crate::outline::overlap::as_drawn(outline, engine.params().bound().flattening_error());
        glyph.has_strokes = true;
        glyph
    }

    fn keeps_all_shapes(&self) -> bool {
        self.has_strokes
    }
}

/// A glyph whose runs are read one by one, from their own segments.
pub(super) struct DrawnGlyph<'a> {
    pub outline: &'a Outline,
    pub params: &'a FitParams,
    /// Whether fewer knots are offered, to save time.
    pub is_hurried: bool,
}

impl<'a> DrawnGlyph<'a> {
    pub fn new(outline: &'a Outline, class: GlyphClass, params: &'a FitParams) -> Self {
        Self { outline, params, is_hurried: class == GlyphClass::Ideograph }
    }
}

impl GlyphEvidence for DrawnGlyph<'_> {
    fn runs(&self, contour: usize, retry_levels: &[u8]) -> Vec<Run> {
        cuts::runs(&self.outline.contours[contour], retry_levels, self.params, cuts::sure_end)
    }

    fn gather(&self, run: &Run) -> Evidence {
        evidence::gather(run, self.params, self.is_hurried)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::evidence::{End, Pin};
    use crate::fit::search::{PathEdge, Span, search};

    /// The edges that are chosen for an open polygon between two corners.
    fn edges(polygon: &str, banned: &[Span]) -> Vec<PathEdge> {
        let mut source = Outline::from_svg(polygon).contours.remove(0);
        let closing = source.pop().unwrap();
        let ends = [closing.end(), closing.start()].map(|at| Pin { at, end: End::Corner });
        let run = Run { retry_levels: vec![0; source.len()], source, ends: Some(ends), place: None };
        let params = FitParams::new(Grid::plain(1.0, 5.0));
        search(&run, &evidence::gather(&run, &params, false), &params, banned).unwrap()
    }

    fn points(edges: &[PathEdge]) -> Vec<usize> {
        edges.iter().map(|edge| edge.seg.map_or(0, |seg| seg.points())).collect()
    }

    const ARC: &str = "M300 0L295 60L275 115L250 165L210 210L165 250L115 275L60 295L0 300";

    #[test]
    fn noise_on_a_line_gives_a_line_the_facets_of_an_arc_a_curve_and_a_corner_stays() {
        assert_eq!(points(&edges("M0 0L100 52L200 98L300 152L400 200", &[])), [1]);
        assert_eq!(points(&edges(ARC, &[])), [3]);
        assert_eq!(points(&edges(&format!("M100 -200L{}", &ARC[1..]), &[])), [1, 3]);
    }

    #[test]
    fn a_banned_leg_gives_way_to_a_dearer_path_between_the_same_ends() {
        let whole = edges(ARC, &[])[0].span;
        let others = edges(ARC, &[whole]);
        assert!(others.len() > 1 && others.windows(2).all(|pair| pair[0].span.to == pair[1].span.from));
        assert_eq!([others[0].span.from, others[others.len() - 1].span.to], [whole.from, whole.to]);
    }
}
