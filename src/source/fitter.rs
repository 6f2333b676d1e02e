//! Fits the glyphs of one font.

use super::drawn::DrawnSource;
use super::kind::{Fitted, Source, StyleSample};
use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::fit::evidence::End;
use crate::fit::retry_level::COPIED;
use crate::fit::style::Style;
use crate::fit::{Engine, FitOptions, FitParams, Grid, StyleReport};
use crate::outline::overlap::PreparedOutline;
use crate::outline::{Outline, Seg};
use crate::verify::Bound;

/// A source and the engine that it feeds. Threads can share it, and all that it remembers goes with it.
pub(crate) struct Fitter {
    source: Box<dyn Source>,
    engine: Engine,
}

impl Fitter {
    pub(super) fn new(source: Box<dyn Source>, grid: Grid, options: &FitOptions) -> Self {
        Self { engine: source.engine(grid, options), source }
    }

    /// For outlines that are drawn with curves.
    pub fn plain(unit: f64, tolerance: f64) -> Self {
        Self::new(Box::new(DrawnSource::default()), Grid::plain(unit, tolerance), &FitOptions::default())
    }

    /// Learns what the font's glyphs share, if the source and the options call for that.
    pub fn learn(&mut self, sample: StyleSample) -> Result<()> {
        self.source.learn(&mut self.engine, sample)
    }

    pub fn source(&self) -> &dyn Source {
        &*self.source
    }

    pub fn options(&self) -> &FitOptions {
        &self.engine.options
    }

    pub fn params(&self) -> &FitParams {
        self.engine.params()
    }

    pub fn bound(&self) -> Bound {
        self.params().bound()
    }

    pub fn style(&self) -> Option<StyleReport> {
        self.engine.style.as_ref().map(Style::report)
    }

    /// Gives the outline that the bound is measured from.
    pub fn prepare(&self, outline: Outline) -> PreparedOutline {
        self.source.prepare(&self.engine, outline)
    }

    pub fn fit(&self, outline: Outline, class: GlyphClass) -> Fitted {
        self.fit_prepared(&self.prepare(outline), class)
    }

    pub fn fit_prepared(&self, glyph: &PreparedOutline, class: GlyphClass) -> Fitted {
        self.source.fit(&self.engine, glyph, class)
    }

    /// The first fit that keeps the bound when it is enlarged so much, as a colour paint may do.
    pub fn fit_for_size(&self, glyph: &PreparedOutline, class: GlyphClass, size: f64) -> Option<Fitted> {
        let mut fits = std::iter::once(self.fit_prepared(glyph, class)).chain(self.tighter_fits(glyph, class));
        fits.find(|fit| self.bound().holds_enlarged(fit.error.max, size))
    }

    /// Free fits that lie nearer and nearer to the glyph. Each is made only when it is asked for.
    pub fn tighter_fits(&self, glyph: &PreparedOutline, class: GlyphClass) -> impl Iterator<Item = Fitted> {
        let retry_levels = if self.engine.searches() && !self.engine.keeps_shape(glyph) { 1..COPIED } else { 0..0 };
        retry_levels.map_while(move |retry_level| {
            Some(Fitted::new(self.source.fit_tighter(&self.engine, glyph, class, retry_level)?, glyph))
        })
    }

    /// Fits an open chain of segments within the tolerance. Its end points stay exactly where they are.
    pub fn fit_chain(&self, chain: &[Seg], ends: [End; 2]) -> Vec<Seg> {
        let no_glyph = Outline::default();
        let evidence = self.source.evidence(&no_glyph, GlyphClass::Other, self.params());
        self.engine.fit_chain(&*evidence, chain, ends)
    }
}
