//! Settles the source, the grid and the tolerance of a font's fit.

use super::fitter::Fitter;
use super::kind::Source;
use super::survey::{Detected, Survey, Verdict};
use super::{bitmap, detect, traced};
use crate::error::Result;
use crate::fit::{FitOptions, FitParams, Grid, TreatAs};
use crate::font::Glyphs;
use crate::outline::Outline;
use crate::outline::pixels::welded;
use crate::parallel::spread;

/// The glyphs from which the kind of source and its grid are worked out.
const SAMPLE: usize = 300;

pub(crate) struct Plan {
    pub source: Box<dyn Source>,
    pub grid: Grid,
    pub verdict: Verdict,
}

impl Plan {
    pub fn for_font(glyphs: &Glyphs, options: &FitOptions) -> Result<Self> {
        let (font, em) = (glyphs.font, f64::from(glyphs.font.units_per_em));
        let sample =
            spread(font.len(), SAMPLE).map(|id| Ok(glyphs.get(id)?.outline)).collect::<Result<Vec<Outline>>>()?;
        match font.pixel {
            Some(pixel) if matches!(options.treat_as, TreatAs::Auto | TreatAs::Bitmap) => {
                options.check()?;
                Ok(Self::new(bitmap::for_bitmap_font(pixel, &sample, em, options), &[], em, options))
            }
            Some(_) => Self::for_outlines(sample, vec![], em, options),
            None if font.is_scanned && options.treat_as == TreatAs::Auto => {
                options.check()?;
                let survey = Survey::new(&sample, &[], em, options);
                Ok(Self::new(traced::for_means(&survey), &survey.inked, em, options))
            }
            None => {
                let characters = font.tables.characters(font.len());
                let ids = ('A'..='Z').chain('a'..='z').filter_map(|letter| characters.get(&letter.into()));
                let letters = ids.map(|&id| glyphs.outline(id)).collect::<Result<_>>()?;
                Self::for_outlines(sample, letters, em, options)
            }
        }
    }

    /// For a variable font or a designspace.
    pub fn for_masters(glyphs: &Glyphs, options: &FitOptions) -> Result<Self> {
        let plan = Self::for_font(glyphs, options)?;
        if plan.source.suits_masters() || options.grid.is_some() || options.treat_as != TreatAs::Auto {
            return Ok(plan);
        }
        let mut plan = Self::for_font(glyphs, &FitOptions { treat_as: TreatAs::Drawn, ..options.clone() })?;
        plan.verdict.reason = "its pixels vary, and are kept".into();
        Ok(plan)
    }

    /// `letters` has the font's Latin letters, if they are known.
    pub fn for_outlines(sample: Vec<Outline>, letters: Vec<Outline>, em: f64, options: &FitOptions) -> Result<Self> {
        options.check()?;
        let merged = |outline: Outline| {
            let outline = welded(outline.straightened());
            crate::outline::pixels::merge(&outline).unwrap_or(outline)
        };
        let sample = Vec::from_iter(sample.into_iter().map(merged));
        let letters = Vec::from_iter(letters.into_iter().map(Outline::straightened));
        let survey = Survey::new(&sample, &letters, em, options);
        Ok(Self::new(detect::choose(&survey)?, &survey.inked, em, options))
    }

    fn new(
        Detected { mut source, mut verdict }: Detected,
        outlines: &[&Outline],
        em: f64,
        options: &FitOptions,
    ) -> Self {
        let mut cells = source.default_tolerance();
        if let Some(cells_per_em) = options.grid {
            (verdict.cells_per_em, verdict.reason, cells) = (cells_per_em, "as asked".into(), 1.0);
        }
        let (unit, cell) = (em / 1000.0, em / verdict.cells_per_em);
        let grid = Grid { unit, cell, tolerance: options.tolerance.map_or(cells * cell, |tolerance| tolerance * unit) };
        source.read_font(outlines, grid);
        Self { source: source.for_grid(grid), grid, verdict }
    }

    /// A copy of the plan with a tolerance in font units.
    pub fn with_tolerance(&self, tolerance: f64) -> Self {
        let grid = Grid { tolerance, ..self.grid };
        Self { source: self.source.for_grid(grid), grid, verdict: self.verdict.clone() }
    }

    /// The tolerance in thousandths of the em.
    pub fn tolerance(&self) -> f64 {
        (self.grid.tolerance / self.grid.unit * 1e6).round() / 1e6
    }

    pub fn params(&self) -> FitParams {
        self.source.params(self.grid)
    }

    pub fn fitter(&self, options: &FitOptions) -> Fitter {
        Fitter::new(self.source.for_grid(self.grid), self.grid, options)
    }
}
