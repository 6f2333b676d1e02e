//! The free fits that are tried for pixels, and the choice among them.

use super::conventions::weights::LINE_REACH;
use super::conventions::{Diagonals, EvenedLines};
use super::glyph::BitmapGlyph;
use super::reading::PixelReading;
use super::{BitmapSource, bevelled, weights as w};
use crate::anatomy::GlyphClass;
use crate::fit::evidence::GlyphEvidence;
use crate::fit::style::IdeographStems;
use crate::fit::weights::run::KINK;
use crate::fit::weights::style::LONGEST_CONTOUR;
use crate::fit::{Engine, GlyphFit};
use crate::outline::kinks;
use crate::outline::overlap::PreparedOutline;
use crate::outline::pixels::has_steps;
use crate::source::drawn::DrawnGlyph;
use crate::verify::Measured;

/// A free fit, and the evidence that led to it.
pub(super) type FreeFit<'a> = (BitmapGlyph<'a>, GlyphFit);

impl BitmapSource {
    /// How many pixels a straight line may lie from a vertex of its staircase.
    pub(super) fn line_reach(&self, engine: &Engine) -> f64 {
        LINE_REACH * engine.params().bound().safe() / self.pixels().size
    }

    fn keeps_steps(&self, fit: &GlyphFit) -> bool {
        fit.fallback || has_steps(&fit.outline, self.pixels().size)
    }

    /// Any fit without steps is better than one with them. After that, points and kinks decide.
    fn rank(&self, fit: &GlyphFit) -> (bool, f64) {
        let kinks = fit.outline.contours.iter().flat_map(|contour| kinks(contour)).count();
        (self.keeps_steps(fit), fit.outline.points() as f64 + KINK * kinks as f64)
    }

    /// Follows the font's conventions. The diagonals are even unless that takes more points, and the conventions are
    /// given up before any steps are kept.
    pub(super) fn best_free_fit<'a>(
        &self,
        engine: &'a Engine,
        glyph: &'a PreparedOutline,
        class: GlyphClass,
        strokes: Option<IdeographStems>,
        retry_level: u8,
    ) -> FreeFit<'a> {
        let (pixels, reading) = (self.pixels(), self.reader.read(&glyph.outline, &glyph.seams));
        let fit = |reading: PixelReading, strokes: Option<IdeographStems>, retry_level: u8| {
            let evidence =
                BitmapGlyph::new(DrawnGlyph::new(&glyph.outline, class, engine.params_for(class)), pixels, reading);
            let fit = engine.fit_freely(glyph, class, &evidence, strokes, retry_level);
            (evidence, fit)
        };
        let follows_font = self.is_evened(class) && !reading.is_artwork() && (pixels.leans || pixels.is_hand_drawn());
        let mut with_patterns = reading.clone();
        if follows_font && let Some(patterns) = &self.patterns {
            patterns.apply(&mut with_patterns);
        }
        let with_conventions = |evening: EvenedLines| {
            let (mut amended, mut diagonals) = (with_patterns.clone(), Diagonals::None);
            if follows_font && let Some(conventions) = &self.conventions {
                diagonals = conventions.apply(&mut amended, evening, self.line_reach(engine));
            }
            (amended, diagonals)
        };

        // A rasterisation shows its diagonals as they were designed.
        let evening = if pixels.is_hand_drawn() { EvenedLines::StemsAndDiagonals } else { EvenedLines::Stems };
        let (evened, diagonals) = with_conventions(evening);
        let mut best = fit(evened, strokes, retry_level);
        if diagonals != Diagonals::None && pixels.is_hand_drawn() {
            let as_read = fit(with_conventions(EvenedLines::Stems).0, None, retry_level);
            let (rank, best_rank) = (self.rank(&as_read.1), self.rank(&best.1));
            if rank < best_rank || (rank == best_rank && diagonals == Diagonals::Even) {
                best = as_read;
            }
        }
        if reading.is_artwork() || !self.keeps_steps(&best.1) {
            return best;
        }

        for least_retry_level in w::SECOND_RETRY_LEVELS {
            let plain = fit(reading.clone(), None, retry_level.max(least_retry_level));
            if !self.keeps_steps(&plain.1) {
                return plain;
            }
        }
        if let Some(measured) = bevelled::fit(glyph, pixels.size, &engine.params().bound()) {
            best.1 = measured.into();
        }
        best
    }

    /// A free fit with its serifs in the font's form, if it has one.
    pub(super) fn with_serifs(
        &self,
        engine: &Engine,
        free: GlyphFit,
        glyph: &PreparedOutline,
        evidence: &BitmapGlyph,
    ) -> GlyphFit {
        let contours = &glyph.outline.contours;
        let is_letter =
            free.outline.contours.len() == contours.len() && free.outline.segments().count() <= LONGEST_CONTOUR;
        match &self.serifs {
            Some(serifs) if is_letter && !free.fallback => {
                let samples = |index: usize| evidence.samples(index, contours[index].len(), engine.params().cell);
                serifs
                    .evened(Measured { outline: free.outline, error: free.error }, glyph, engine.params(), samples)
                    .into()
            }
            _ => free,
        }
    }
}
