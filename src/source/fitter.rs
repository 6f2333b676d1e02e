//! Fits the glyphs of one font.

use super::drawn::DrawnSource;
use super::kind::{Fitted, Source, StyleSample};
use crate::anatomy::Case;
use crate::error::Result;
use crate::fit::evidence::End;
use crate::fit::heat::COPIED;
use crate::fit::style::Style;
use crate::fit::{Engine, FitOptions, FitParams, Grid, StyleReport};
use crate::outline::overlap::Prepared;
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
    pub fn prepare(&self, outline: Outline) -> Prepared {
        self.source.prepare(&self.engine, outline)
    }

    pub fn fit(&self, outline: Outline, case: Case) -> Fitted {
        self.fit_prepared(&self.prepare(outline), case)
    }

    pub fn fit_prepared(&self, glyph: &Prepared, case: Case) -> Fitted {
        self.source.fit(&self.engine, glyph, case)
    }

    /// The first fit that keeps the bound when it is enlarged so much, as a colour paint may do.
    pub fn fit_for_size(&self, glyph: &Prepared, case: Case, size: f64) -> Option<Fitted> {
        let mut fits = std::iter::once(self.fit_prepared(glyph, case)).chain(self.tighter_fits(glyph, case));
        fits.find(|fit| self.bound().holds_enlarged(fit.error.max, size))
    }

    /// Free fits that lie nearer and nearer to the glyph. Each is made only when it is asked for.
    pub fn tighter_fits(&self, glyph: &Prepared, case: Case) -> impl Iterator<Item = Fitted> {
        let heats = if self.engine.searches() && !self.engine.keeps_shape(glyph) { 1..COPIED } else { 0..0 };
        heats.map_while(move |heat| Some(Fitted::new(self.source.fit_tighter(&self.engine, glyph, case, heat)?, glyph)))
    }

    /// Fits an open chain of segments within the tolerance. Its end points stay exactly where they are.
    pub fn fit_chain(&self, chain: &[Seg], ends: [End; 2]) -> Vec<Seg> {
        let no_glyph = Outline::default();
        let evidence = self.source.evidence(&no_glyph, Case::Other, self.params());
        self.engine.fit_chain(&*evidence, chain, ends)
    }
}
