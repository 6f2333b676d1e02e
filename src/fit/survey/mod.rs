//! Works out from a sample of outlines how they were made, and on what grid.

mod facets;
mod lattice;
mod noise;
mod plan;
mod print;
mod stairs;

use facets::Facets;
use lattice::lattice;
pub(crate) use plan::Plan;
use stairs::{has_slits, has_steps, sides, steps, unit_steps};

use super::options::{FitOptions, TreatAs};
use super::weights::survey as w;
use super::weights::verify::MOST_TRACE_ERROR;
use crate::error::{Error, Result};
use crate::outline::strokes::has_strokes;
use crate::outline::trace::Trace;
use crate::outline::{Outline, Seg};
use crate::parallel::spread;

/// How a font's outlines were made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OutlineKind {
    /// Drawn with curves and lines.
    Curves,
    /// Short straight sides that stand for curves.
    Polygons,
    /// Staircases that follow pixels.
    Pixels,
    /// Traced from a scan, with its noise.
    Tracing,
    /// Straight sides that are the design, and stand for no curves.
    Angular,
}

impl OutlineKind {
    /// The option that asks for outlines to be fitted as this kind is.
    pub(crate) fn treatment(self) -> TreatAs {
        match self {
            Self::Curves | Self::Angular => TreatAs::Drawn,
            Self::Polygons => TreatAs::Polygon,
            Self::Pixels => TreatAs::Bitmap,
            Self::Tracing => TreatAs::Traced,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Survey {
    pub kind: OutlineKind,
    pub grid: f64,
    pub reason: String,
    /// The spacing of the lattice that polygons were found on, in font units.
    pub lattice: Option<f64>,
    /// The cell that a tracing is read at, in font units.
    pub noise: Option<f64>,
    /// Whether the roughness of polygons is the design, as in a hand-drawn font.
    pub is_rough: bool,
    /// Whether the contours are the path of an engraver's tool.
    pub has_strokes: bool,
}

impl Survey {
    /// What is known of outlines that have no noise.
    fn plain(kind: OutlineKind, grid: f64, reason: String) -> Self {
        Self { kind, grid, reason, lattice: None, noise: None, is_rough: false, has_strokes: false }
    }

    /// The same for outlines with cells of this size.
    fn with_cell(kind: OutlineKind, cell: f64, em: f64, reason: String) -> Self {
        let grid = em / cell;
        let is_whole = (grid - grid.round()).abs() < w::WHOLE * grid;
        Self::plain(kind, if is_whole { grid.round() } else { (grid * 100.0).round() / 100.0 }, reason)
    }
}

/// The outlines from which a font's kind is told.
struct Surveyor<'a> {
    inked: Vec<&'a Outline>,
    /// The Latin letters, or all the others if there are few. A font and its subset then get the same verdict.
    letters: Vec<&'a Outline>,
    /// Whether the Latin letters are hatched, shaded or built of many parts.
    is_ornamented: bool,
    /// Those of lines alone, and those of level lines alone.
    polygons: Vec<&'a Outline>,
    stairs: Vec<&'a Outline>,
    em: f64,
}

impl<'a> Surveyor<'a> {
    fn new(sample: &'a [Outline], letters: &'a [Outline], em: f64) -> Self {
        let [inked, mut letters] =
            [sample, letters].map(|all| Vec::from_iter(all.iter().filter(|outline| !outline.contours.is_empty())));
        let is_ornamented = print::are_ornamented(&letters, em / 1000.0);
        if letters.len() < w::LEAST_LETTERS {
            letters.clone_from(&inked);
        }
        let having =
            |test: fn(&Seg) -> bool| inked.iter().copied().filter(|outline| outline.segments().all(test)).collect();
        Self { polygons: having(Seg::is_line), stairs: having(Seg::is_level), inked, letters, is_ornamented, em }
    }

    fn are_most(&self, some: &[&Outline]) -> bool {
        !some.is_empty() && some.len() as f64 >= w::MOST * self.inked.len() as f64
    }

    /// The cell of the finest grid.
    fn fine(&self) -> f64 {
        self.em / w::FINE
    }

    fn survey(&self, options: &FitOptions) -> Result<Survey> {
        Ok(match options.treat_as {
            TreatAs::Auto => self.detect(),
            TreatAs::Drawn if self.has_strokes() => self.strokes(),
            TreatAs::Drawn => self.drawn("drawn, as asked"),
            TreatAs::Polygon => {
                let sag = Facets::of(&self.polygons, self.em).usual_sag();
                self.polygons(self.polygon_lattice(), sag.unwrap_or(0.0))
            }
            TreatAs::Traced => self.tracing(noise::cell(&self.inked, self.em / 1000.0)),
            TreatAs::Bitmap => {
                let cell = self.pixel().or(options.grid.map(|grid| self.em / grid)).filter(|_| !self.stairs.is_empty());
                let cause = "its outlines follow no lattice of pixels, so it cannot be treated as a bitmap; if they are \
                             staircases, give their pixels per em as --grid";
                self.pixels(cell.ok_or_else(|| Error::Options(cause.into()))?)
            }
        })
    }

    /// Only what plainly stands for something smoother is restored. All else is a design, and keeps its look.
    fn detect(&self) -> Survey {
        if self.has_strokes() {
            return self.strokes();
        }
        if self.are_most(&self.stairs)
            && has_steps(&self.stairs)
            && let Some(pixel) = self.pixel()
        {
            if has_slits(&self.stairs, pixel) {
                return self.drawn("it has gaps finer than its steps, which are kept");
            }
            return self.pixels(pixel);
        }
        let is_sparse =
            |cell: f64| sides(&self.polygons).map(|side| side.length() - w::DENSE_SIDE * cell).sum::<f64>() > 0.0;
        let lattice = if self.are_most(&self.polygons) { self.polygon_lattice() } else { None };
        let unit = self.em / 1000.0;
        if !lattice.is_some_and(is_sparse)
            && let Some(cell) = noise::tracing_cell(&self.inked, unit)
        {
            if !self.is_ornamented && print::is_plainly_traced(&self.letters, cell, unit) {
                return self.tracing(cell);
            }
            return self.drawn("rough, but not plainly a tracing of printed type, so it keeps its look");
        }
        if !self.are_most(&self.polygons) {
            return self.drawn("drawn with curves and lines");
        }
        // A coarser sag is that of bevels, or of facets that are meant to show.
        let is_flattened = |&sag: &f64| lattice.is_some() || sag <= w::COARSEST_SAG * unit;
        match Facets::of(&self.polygons, self.em).sag(self.em).filter(is_flattened) {
            Some(sag) => {
                Survey { is_rough: noise::zigzags(&self.polygons, self.em) > w::ZIGZAGS, ..self.polygons(lattice, sag) }
            }
            None => self.drawn("angular by design, so its corners are kept"),
        }
    }

    fn has_strokes(&self) -> bool {
        let is_stroked =
            |outline: &Outline| has_strokes(outline, &Trace::new(outline, MOST_TRACE_ERROR * self.em / 1000.0));
        let stroked =
            spread(self.letters.len(), w::STROKE_SAMPLE).filter(|&index| is_stroked(self.letters[index])).count();
        stroked as f64 > w::STROKED_GLYPHS * self.letters.len().min(w::STROKE_SAMPLE) as f64
    }

    fn strokes(&self) -> Survey {
        Survey { has_strokes: true, ..self.drawn("single strokes for an engraver or a plotter, which are kept") }
    }

    fn drawn(&self, reason: &str) -> Survey {
        let kind = if self.are_most(&self.polygons) { OutlineKind::Angular } else { OutlineKind::Curves };
        Survey::plain(kind, w::FINE, reason.into())
    }

    fn pixel(&self) -> Option<f64> {
        lattice(sides(&self.stairs), 1.0, self.em)
            .or_else(|| lattice(steps(&self.stairs), 2.0, self.em))
            .or_else(|| unit_steps(&self.stairs, self.em))
    }

    fn pixels(&self, pixel: f64) -> Survey {
        Survey::with_cell(OutlineKind::Pixels, pixel, self.em, on_lattice("staircases", pixel))
    }

    fn polygon_lattice(&self) -> Option<f64> {
        lattice(sides(&self.polygons), 1.0, self.em).filter(|&cell| cell > self.fine())
    }

    /// `sag` is how far flattening strayed.
    fn polygons(&self, lattice: Option<f64>, sag: f64) -> Survey {
        let with_cell = |cell: f64, reason: String| Survey::with_cell(OutlineKind::Polygons, cell, self.em, reason);
        if let Some(cell) = lattice {
            return Survey { lattice, ..with_cell(cell, on_lattice("polygons", cell)) };
        }
        let cell = sag / w::SAG_IN_CELL;
        if cell <= w::LEAST_NOISE * self.fine() {
            return with_cell(self.fine(), "fine polygons with no coarser lattice".into());
        }
        let grid = ((self.em / cell / 10.0).ceil() * 10.0).max(w::COARSEST_GUESS);
        with_cell(self.em / grid, format!("polygons with no lattice, which stray by about {cell:.1} units"))
    }

    /// `cell` is the one that its noise calls for.
    fn tracing(&self, cell: f64) -> Survey {
        let what = if self.are_most(&self.polygons) { "a noisy polyline" } else { "a tracing" };
        let reason = format!("{what} that strays by about {:.1} units", cell / w::CELL_PER_NOISE);
        let cell = cell.clamp(w::FINEST_TRACING_CELL * self.fine(), w::COARSEST_TRACING_CELL * self.fine());
        let grid = (self.em / cell / w::GRID_STEP).round() * w::GRID_STEP;
        Survey { noise: Some(self.em / grid), ..Survey::plain(OutlineKind::Tracing, grid, reason) }
    }
}

fn on_lattice(what: &str, cell: f64) -> String {
    format!("{what} on a lattice of {} units", (cell * 100.0).round() / 100.0)
}
