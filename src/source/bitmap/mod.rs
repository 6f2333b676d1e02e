//! Outlines that follow pixels. `docs/pixel-model.md` explains how they are read.
//!
//! A staircase's vertices are not data. What is certain is that the design passed between each inked pixel's centre
//! and that of its empty neighbour: through a *gate*, one pixel wide, across each edge. A small network tells where in
//! each gate it probably passed, in what direction, whether as a line, and where its corners are.

mod attempts;
mod bevelled;
mod canvas;
mod conventions;
mod cuts;
mod detect;
mod evidence;
mod glyph;
mod learning;
mod model;
mod output_cache;
mod overshoot;
mod pieces;
mod pinches;
mod pixels;
mod prediction;
mod reading;
pub(crate) mod weights;

use conventions::Conventions;
use conventions::patterns::Patterns;
use conventions::serifs::Serifs;
pub(super) use detect::{assume, detect, for_bitmap_font};
use glyph::BitmapGlyph;
use pieces::{InkPiece, KnownPieces, assemble};
use pinches::open_pinches;
use pixels::Pixels;
use reading::PixelReader;
use weights as w;

use super::drawn::{DrawnGlyph, DrawnSource};
use super::kind::{Fitted, PixelFigures, Source, StyleSample};
use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::fit::evidence::GlyphEvidence;
use crate::fit::pose::CanonicalPose;
use crate::fit::{Engine, FitParams, GlyphFit, Grid};
use crate::font::{Glyphs, Seams};
use crate::outline::flat::FlatOutline;
use crate::outline::overlap::{Overlaps, PreparedOutline};
use crate::outline::pixels::{has_steps, welded};
use crate::outline::{Outline, Seg, merge_lines};
use crate::verify::differing_pixels;

/// Where the pixels come from.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// Outlines that follow them.
    Outlines,
    BitmapFont,
    /// A bitmap font, most of whose glyphs were enlarged from a smaller one. The rest are drawn with single pixels.
    Enlarged {
        single_pixel: f64,
    },
}

struct BitmapSource {
    reader: PixelReader,
    origin: Origin,
    pieces: KnownPieces,
    conventions: Option<Conventions>,
    patterns: Option<Patterns>,
    serifs: Option<Serifs>,
    /// In an enlarged font: for the glyphs that are drawn with single pixels.
    finer: Option<Box<(BitmapSource, Engine)>>,
}

impl BitmapSource {
    fn new(pixels: Pixels, origin: Origin) -> Self {
        Self {
            reader: PixelReader::new(pixels),
            origin,
            pieces: KnownPieces::new(),
            conventions: None,
            patterns: None,
            serifs: None,
            finer: None,
        }
    }

    fn pixels(&self) -> Pixels {
        self.reader.pixels
    }

    /// The source and the engine for an outline's own size of pixel.
    fn for_outline<'a>(&'a self, engine: &'a Engine, outline: &Outline) -> (&'a Self, &'a Engine) {
        match self.finer.as_deref() {
            Some((finer, engine)) if !outline.lies_on_lattice(self.pixels().size) => (finer, engine),
            _ => (self, engine),
        }
    }

    /// Whether the font's conventions and style have anything to even in such glyphs. The strokes of a hand-drawn
    /// ideograph lie on their pixels.
    fn is_evened(&self, class: GlyphClass) -> bool {
        class != GlyphClass::Tile && !(class == GlyphClass::Ideograph && self.pixels().is_hand_drawn())
    }

    fn fit_glyph(&self, engine: &Engine, glyph: &PreparedOutline, class: GlyphClass) -> GlyphFit {
        if !is_restorable(glyph, class) {
            // Among restored glyphs, one that could not be restored is worth a look.
            return GlyphFit {
                fallback: class != GlyphClass::Tile && !engine.keeps_shape(glyph),
                ..engine.exact(glyph)
            };
        }
        if let Some(fit) = engine.fit_without_search(glyph, class) {
            return fit;
        }
        if let Some(pieces) = self.pieces_of(glyph, class) {
            let fit_piece =
                |piece: &InkPiece, retry_level: u8| self.fit_together(engine, &piece.source, piece.class, retry_level);
            let fits = pieces.iter().map(|piece| self.pieces.get_or(piece, || fit_piece(piece, 0))).collect();
            if let Some(fit) = assemble(glyph, &pieces, fits, &engine.params().bound(), fit_piece) {
                return fit;
            }
        }
        self.fit_together(engine, glyph, class, 0)
    }

    /// The pieces of a glyph, if it is fitted piece by piece.
    fn pieces_of(&self, glyph: &PreparedOutline, class: GlyphClass) -> Option<Vec<InkPiece>> {
        // Pieces are better evened together in a large ideograph, and in a scan, which never repeats its pixels.
        let repeats_pieces = self.origin != Origin::Outlines && class != GlyphClass::Ideograph;
        if self.pixels().is_hand_drawn() || repeats_pieces { InkPiece::all(glyph, class, self.pixels()) } else { None }
    }

    /// Fits all the contours together, and holds them to the style unless they start above retry level 0.
    fn fit_together(&self, engine: &Engine, glyph: &PreparedOutline, class: GlyphClass, retry_level: u8) -> GlyphFit {
        let (pose, posed) = CanonicalPose::of(glyph, self.pixels().leans);
        let has_style = self.is_evened(class) && retry_level == 0;
        let strokes = if has_style { engine.strokes(class) } else { None };
        let (evidence, mut fit) = self.best_free_fit(engine, &posed, class, strokes, retry_level);
        if has_style && engine.style_for(&posed, class).is_some() {
            fit = self.with_serifs(engine, fit, &posed, &evidence);
            fit = engine.apply_style(&posed, class, &evidence, fit);
        }
        pose.restore(fit, glyph)
    }
}

fn is_staircase(glyph: &PreparedOutline) -> bool {
    glyph.outline.segments().all(Seg::is_axis_aligned)
}

/// The pixels of a tile must still meet those of its neighbours, and a glyph that has curves or diagonals among
/// staircases, such as a logo, was drawn so.
fn is_restorable(glyph: &PreparedOutline, class: GlyphClass) -> bool {
    class != GlyphClass::Tile && is_staircase(glyph)
}

impl Source for BitmapSource {
    fn for_grid(&self, grid: Grid) -> Box<dyn Source> {
        if grid.tolerance < w::FINEST_PIXEL_TOLERANCE * self.pixels().size {
            return Box::new(DrawnSource::NOISY);
        }
        Box::new(Self::new(self.pixels(), self.origin))
    }

    fn params(&self, grid: Grid) -> FitParams {
        self.pixels().params(grid)
    }

    fn ideograph_params(&self, grid: Grid) -> FitParams {
        self.pixels().ideograph_params(grid)
    }

    fn evidence<'a>(
        &'a self,
        outline: &'a Outline,
        class: GlyphClass,
        params: &'a FitParams,
    ) -> Box<dyn GlyphEvidence + 'a> {
        Box::new(BitmapGlyph::new(
            DrawnGlyph::new(outline, class, params),
            self.pixels(),
            self.reader.read(outline, &[]),
        ))
    }

    fn learn(&mut self, engine: &mut Engine, sample: StyleSample) -> Result<()> {
        if let Origin::Enlarged { single_pixel } = self.origin {
            let finer = Self::new(Pixels { size: single_pixel, ..self.pixels() }, Origin::BitmapFont);
            let grid = engine.params().grid();
            let grid = Grid { cell: single_pixel, tolerance: grid.tolerance.min(single_pixel), ..grid };
            let finer_engine = finer.engine(grid, &engine.options);
            self.finer = Some(Box::new((finer, finer_engine)));
        }
        if engine.wants_style() { self.learn_style(engine, sample) } else { Ok(()) }
    }

    fn prepare(&self, engine: &Engine, outline: Outline) -> PreparedOutline {
        let mut outline = welded(engine.filled(outline));
        outline.contours =
            outline.contours.into_iter().map(merge_lines).filter(|contour| !contour.is_empty()).collect();
        let (source, engine) = self.for_outline(engine, &outline);
        let glyph = engine.merged(outline);
        let is_pinched = !glyph.crossings.is_empty() && glyph.overlaps == Overlaps::Removed;
        if is_pinched
            && engine.searches()
            && let Some(opened) = open_pinches(&glyph.outline, &source.reader)
        {
            return glyph.redrawn(opened, |p| p);
        }
        glyph
    }

    fn fit(&self, engine: &Engine, glyph: &PreparedOutline, class: GlyphClass) -> Fitted {
        let (source, engine) = self.for_outline(engine, &glyph.outline);
        let mut fitted = Fitted::new(source.fit_glyph(engine, glyph, class), glyph);
        if !matches!(class, GlyphClass::Tile | GlyphClass::Ideograph)
            && let Some(style) = &engine.style
            && let Some(overshoot) = engine.options.overshoot.filter(|&overshoot| overshoot > 0.0)
        {
            let bound = engine.params().bound();
            overshoot::add(&mut fitted, glyph, &style.anatomy, &bound, overshoot * bound.unit);
        }
        fitted
    }

    fn fit_tighter(
        &self,
        engine: &Engine,
        glyph: &PreparedOutline,
        class: GlyphClass,
        retry_level: u8,
    ) -> Option<GlyphFit> {
        let (source, engine) = self.for_outline(engine, &glyph.outline);
        is_restorable(glyph, class).then(|| source.best_free_fit(engine, glyph, class, None, retry_level).1)
    }

    fn seams(&self, glyphs: &Glyphs) -> Result<Seams> {
        Seams::learn(glyphs, self.pixels().size)
    }

    /// A font of outlines gives its own italic angle.
    fn slant(&self) -> Option<f64> {
        let slant = self.conventions.as_ref()?.slant;
        (slant != 0.0 && self.origin != Origin::Outlines).then_some(slant)
    }

    fn pixel_figures(&self, glyph: &PreparedOutline, fit: &Outline, grid: Grid) -> PixelFigures {
        if !is_staircase(glyph) {
            return PixelFigures::default();
        }
        let pixel = self.pixels().size;
        let count = differing_pixels(glyph.flattened(), &FlatOutline::new(fit, 0.01 * grid.cell), pixel);
        PixelFigures { count, has_steps: has_steps(fit, pixel) }
    }

    /// A quarter of a pixel or less, so that the edges of the pixels lie on it.
    fn lattice_step(&self, _: Grid, longest: f64) -> Option<f64> {
        let mut steps = (4..=16).map(|parts| self.pixels().size / f64::from(parts));
        Some(steps.find(|step| step.fract() == 0.0).unwrap_or(1.0)).filter(|&step| step <= longest)
    }

    /// Pixels that move and grow with the axes are the design.
    fn suits_masters(&self) -> bool {
        false
    }
}
