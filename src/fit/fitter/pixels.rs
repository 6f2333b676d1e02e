//! The free fits that are tried for pixels, and the choice among them.

use super::Fitter;
use crate::anatomy::Case;
use crate::fit::bevelled;
use crate::fit::evidence::{Clues, Diagonals, Evening, PixelReading};
use crate::fit::pieces::PieceFit;
use crate::fit::scale::Scale;
use crate::fit::style::{Serifs, Strokes};
use crate::fit::verify::Measured;
use crate::fit::weights::conventions::LINE_REACH;
use crate::fit::weights::pixels as w;
use crate::fit::weights::run::KINK;
use crate::fit::weights::style::LONGEST_CONTOUR;
use crate::outline::kinks;
use crate::outline::overlap::Prepared;
use crate::outline::pixels::has_steps;

impl Fitter {
    /// How many pixels a straight line may lie from a vertex of its staircase.
    pub(super) fn line_reach(&self) -> f64 {
        self.scale.pixel.map_or(0.0, |pixel| LINE_REACH * self.scale.safe() / pixel)
    }

    fn keeps_steps(&self, fit: &PieceFit) -> bool {
        fit.fallback || self.scale.pixel.is_some_and(|pixel| has_steps(&fit.outline, pixel))
    }

    /// A free fit, and the clues that led to it. The diagonals are even unless that takes more points, and the
    /// conventions are given up before any steps are kept.
    pub(super) fn fit_pixels<'a>(
        &'a self,
        source: &'a Prepared,
        case: Case,
        reading: PixelReading,
        strokes: Option<Strokes>,
        heat: u8,
    ) -> (Clues<'a>, PieceFit) {
        let fit = |reading: PixelReading, strokes: Option<Strokes>, heat: u8| {
            let clues = Clues::of_reading(&source.outline, &self.refined(case).scale, Some(reading));
            let fit = self.fit_freely(source, case, &clues, strokes, heat);
            (clues, fit)
        };
        let is_held = self.holds(case) && !reading.is_artwork() && (self.scale.leans || self.scale.is_drawn_bitmap());
        let mut agreed = reading.clone();
        self.patterns.iter().filter(|_| is_held).for_each(|patterns| patterns.apply(&mut agreed));
        let amended = |evening: Evening| {
            let (mut amended, conventions) = (agreed.clone(), self.conventions.as_ref().filter(|_| is_held));
            let diagonals =
                conventions.map_or(Diagonals::None, |own| own.apply(&mut amended, evening, self.line_reach()));
            (amended, diagonals)
        };
        let price = |fit: &PieceFit| {
            let kinks = fit.outline.contours.iter().flat_map(|contour| kinks(contour)).count();
            (self.keeps_steps(fit), fit.outline.points() as f64 + KINK * kinks as f64)
        };
        // A rasterisation shows its diagonals as they were designed.
        let is_drawn = self.scale.is_drawn_bitmap();
        let (even, diagonals) = amended(if is_drawn { Evening::StemsAndDiagonals } else { Evening::Stems });
        let mut best = fit(even, strokes, heat);
        if diagonals != Diagonals::None && is_drawn {
            let as_read = fit(amended(Evening::Stems).0, None, heat);
            let (own, other) = (price(&as_read.1), price(&best.1));
            if own < other || (own == other && diagonals == Diagonals::Even) {
                best = as_read;
            }
        }
        if reading.is_artwork() || !self.keeps_steps(&best.1) {
            return best;
        }
        let mut plain = w::SECOND_HEATS.into_iter().map(|least| fit(reading.clone(), None, heat.max(least)));
        plain.find(|(_, fit)| !self.keeps_steps(fit)).unwrap_or_else(|| match bevelled::fit(source, &self.scale) {
            Some(Measured { outline, error }) => (best.0, PieceFit { outline, error, ..PieceFit::default() }),
            None => best,
        })
    }
}

/// A free fit with its serifs in the font's form, if it has one.
pub(super) fn with_serifs(
    serifs: Option<&Serifs>,
    free: PieceFit,
    source: &Prepared,
    clues: &Clues,
    scale: &Scale,
) -> PieceFit {
    let is_paired = free.outline.contours.len() == source.outline.contours.len();
    let serifs = serifs.filter(|_| free.outline.segments().count() <= LONGEST_CONTOUR);
    let Some(serifs) = serifs.filter(|_| !free.fallback && is_paired) else {
        return free;
    };
    let fit = Measured { outline: free.outline, error: free.error };
    let Measured { outline, error } = serifs.evened(fit, source, scale, |contour| clues.samples(contour));
    PieceFit { outline, error, ..PieceFit::default() }
}
