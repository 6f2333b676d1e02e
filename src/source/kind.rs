//! What a kind of source must tell, and the way that a glyph takes unless its source has a better one.

use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::fit::evidence::GlyphEvidence;
use crate::fit::pose::CanonicalPose;
use crate::fit::style::Style;
use crate::fit::weights::pruning::HURRIED;
use crate::fit::{Engine, FitOptions, FitParams, GlyphFit, Grid};
use crate::font::{Glyphs, Seams};
use crate::outline::Outline;
use crate::outline::overlap::{Overlaps, PreparedOutline};
use crate::parallel::{Watch, each_glyph};
use crate::verify::{Distance, PixelCount};

/// The fit of a whole glyph.
#[derive(Default)]
pub(crate) struct Fitted {
    pub outline: Outline,
    pub error: Distance,
    /// Whether some of the source had to be copied, or kept its noise.
    pub fallback: bool,
    pub overlaps: Overlaps,
    /// Whether the bound kept a bowl from getting all of its overshoot.
    pub lacks_overshoot: bool,
}

impl Fitted {
    pub fn new(fit: GlyphFit, glyph: &PreparedOutline) -> Self {
        let GlyphFit { outline, error, fallback, keeps_noise } = fit;
        Self { outline, error, fallback: fallback || keeps_noise, overlaps: glyph.overlaps, lacks_overshoot: false }
    }
}

/// What a fit has made of the pixels of its source, if that has any.
#[derive(Clone, Copy, Default)]
pub(crate) struct PixelFigures {
    pub count: PixelCount,
    /// Whether some of them are still a staircase.
    pub has_steps: bool,
}

/// The glyphs that a font's style is learnt from.
#[derive(Clone, Copy)]
pub(crate) struct StyleSample<'a> {
    pub classes: &'a [GlyphClass],
    /// Reads the glyph at an index of the sample.
    pub outline: &'a (dyn Fn(usize) -> Result<Outline> + Sync),
    pub watch: Watch<'a>,
}

/// A kind of source. Only the first three methods are required.
pub(crate) trait Source: Send + Sync {
    /// This kind of source for a new fit, with nothing learnt or remembered. If the tolerance is too fine to take its
    /// noise out, this is the source that it falls back to.
    fn for_grid(&self, grid: Grid) -> Box<dyn Source>;

    fn params(&self, grid: Grid) -> FitParams;

    /// Reads one glyph.
    fn evidence<'a>(
        &'a self,
        outline: &'a Outline,
        class: GlyphClass,
        params: &'a FitParams,
    ) -> Box<dyn GlyphEvidence + 'a>;

    fn ideograph_params(&self, grid: Grid) -> FitParams {
        FitParams { pruning: &HURRIED, ..self.params(grid) }
    }

    fn engine(&self, grid: Grid, options: &FitOptions) -> Engine {
        Engine::new(options, self.params(grid), self.ideograph_params(grid))
    }

    // Before the fit

    /// The tolerance in cells, if the user gives neither that nor a grid.
    fn default_tolerance(&self) -> f64 {
        1.0
    }

    /// Looks at some of the font's `outlines`, once the grid is settled.
    fn read_font(&mut self, _outlines: &[&Outline], _grid: Grid) {}

    /// Learns what the font's glyphs share, if the options call for that.
    fn learn(&mut self, engine: &mut Engine, sample: StyleSample) -> Result<()> {
        if !engine.wants_style() {
            return Ok(());
        }
        let drafts = each_glyph(sample.classes.len(), |index| {
            sample.watch.check()?;
            let class = sample.classes[index];
            if class == GlyphClass::Tile {
                return Ok(None);
            }
            let (_, glyph) = CanonicalPose::of(&self.prepare(engine, (sample.outline)(index)?), false);
            let evidence = self.evidence(&glyph.outline, class, engine.params_for(class));
            let free = engine.fit_freely(&glyph, class, &*evidence, None, 0);
            Ok(engine.draft(&glyph, class, &*evidence, &free))
        })?;
        engine.style = Some(Style::learn(&Vec::from_iter(drafts.into_iter().flatten()), engine.params()));
        Ok(())
    }

    // One glyph

    /// Gives the outline that the bound is measured from.
    fn prepare(&self, engine: &Engine, outline: Outline) -> PreparedOutline {
        engine.merged(engine.filled(outline))
    }

    fn fit(&self, engine: &Engine, glyph: &PreparedOutline, class: GlyphClass) -> Fitted {
        if let Some(fit) = engine.fit_without_search(glyph, class) {
            return Fitted::new(fit, glyph);
        }
        let (pose, posed) = CanonicalPose::of(glyph, false);
        let evidence = self.evidence(&posed.outline, class, engine.params_for(class));
        let free = engine.fit_freely(&posed, class, &*evidence, engine.strokes(class), 0);
        let styled = engine.apply_style(&posed, class, &*evidence, free);
        Fitted::new(pose.restore(styled, glyph), glyph)
    }

    /// A free fit that lies nearer to the glyph, the higher the `retry_level` is. `None` if the glyph must keep its
    /// shape.
    fn fit_tighter(
        &self,
        engine: &Engine,
        glyph: &PreparedOutline,
        class: GlyphClass,
        retry_level: u8,
    ) -> Option<GlyphFit> {
        let evidence = self.evidence(&glyph.outline, class, engine.params_for(class));
        Some(engine.fit_freely(glyph, class, &*evidence, None, retry_level))
    }

    // The font as a whole

    /// Where the glyphs meet each other, so that the fit must not part them.
    fn seams(&self, _glyphs: &Glyphs) -> Result<Seams> {
        Ok(Seams::default())
    }

    /// The change in x for each unit of y along the stems, if that has been learnt.
    fn slant(&self) -> Option<f64> {
        None
    }

    fn pixel_figures(&self, _glyph: &PreparedOutline, _fit: &Outline, _grid: Grid) -> PixelFigures {
        PixelFigures::default()
    }

    /// An integer step of at most `longest` units on which the source's own points lie, for storing them.
    fn lattice_step(&self, grid: Grid, longest: f64) -> Option<f64> {
        /// A finer lattice would cost more bits than its exact points save.
        const LEAST_SHARE: f64 = 0.7;
        (grid.cell.fract() == 0.0 && grid.cell <= longest && grid.cell > LEAST_SHARE * longest).then_some(grid.cell)
    }

    /// Whether no glyph may change its shape.
    fn keeps_all_shapes(&self) -> bool {
        false
    }

    /// Whether masters of such outlines can be restored together. If not, they are taken as they are drawn.
    fn suits_masters(&self) -> bool {
        true
    }

    /// Whether a cubic fit would show `compress` curves that are cheaper than the source's own points.
    fn hides_curves(&self, _grid: Grid) -> bool {
        false
    }
}
