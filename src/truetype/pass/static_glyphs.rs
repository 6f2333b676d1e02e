//! Searches a batch of static glyphs, which share their repeats and their prices.

use kurbo::Affine;
use rayon::prelude::*;

use super::FontPass;
use crate::error::Result;
use crate::outline::overlap::Overlaps;
use crate::outline::quadratic::{GlyfPoint, Quadratic};
use crate::parallel::each_glyph;
use crate::truetype::copies::Repetition;
use crate::truetype::costs::BitCosts;
use crate::truetype::glyph::{GlyphSearch, Sweep};
use crate::truetype::goal::Price;
use crate::truetype::input::GlyphInput;
use crate::truetype::offsets::{Finished, allowance};
use crate::truetype::params::Keep;
use crate::truetype::{retry, weights as w};

impl FontPass<'_> {
    pub(super) fn static_batch(&mut self, ids: &[usize]) -> Result<Vec<Finished>> {
        let started = each_glyph(ids.len(), |index| {
            let (id, uses) = (ids[index], &self.uses[ids[index]]);
            self.watch.check()?;
            if let Some(finished) = self.as_it_is(id)? {
                return Ok((Some(finished), None));
            }
            let mut input = GlyphInput::new(
                self.glyphs,
                id,
                self.goal,
                self.params,
                self.classes[id],
                self.keep[id],
                !uses.is_empty(),
            )?;
            input.allowance = allowance(uses, &input.params);
            Ok((None, Some(GlyphSearch::new(input))))
        })?;
        let (finished, mut searches): (Vec<_>, Vec<_>) = started.into_iter().unzip();
        self.share_repeats(&mut searches)?;
        let finish = |((search, finished), &id): ((Option<GlyphSearch>, Option<Finished>), &usize)| {
            self.watch.step()?;
            search.map_or_else(|| Ok(finished.unwrap_or_default()), |search| self.finish(id, search))
        };
        let all = searches.into_par_iter().zip(finished).zip(ids);
        let found: Vec<Result<Finished>> = all.with_max_len(w::GLYPHS_IN_TASK).map(finish).collect();
        found.into_iter().collect()
    }

    /// A static glyph that needs no search.
    fn as_it_is(&self, id: usize) -> Result<Option<Finished>> {
        let outline = self.glyphs.outline(id)?;
        if outline.is_dots() {
            // Contours that enclose nothing may still give a colour glyph its box.
            let dots = || Quadratic::of_dots(&outline.transformed(Affine::scale(self.params.factor))).into();
            let copied =
                self.copied(id).ok().filter(|finished| finished.checked.glyph.varied().outline.default.is_dots());
            return Ok(Some(copied.unwrap_or_else(dots)));
        }
        Ok(match self.goal.static_fit() {
            Some(fit) => fit.untouched(self.glyphs, id)?.map(Finished::from),
            None if self.goal.keeps(id) || self.keep[id] == Keep::Points => self.copied(id).ok(),
            None => None,
        })
    }

    fn finish(&self, id: usize, mut search: GlyphSearch) -> Result<Finished> {
        let fit = self.goal.static_fit().filter(|fit| fit.is_refitted[id]);
        let checked = retry::finish(&mut search, &self.state, fit.map(|fit| fit.fitter));
        let found = checked.as_ref().and_then(|checked| checked.glyph.quadratic.as_deref());
        if let Some(source_points) = fit.and_then(|fit| fit.own_if_better(id, &search.source, found)) {
            return Ok(source_points.into());
        }
        let source = (fit.is_some() && !self.uses[id].is_empty()).then_some(search.source.outline);
        match checked {
            Some(checked) => Ok(Finished { checked, source, ..Finished::default() }),
            None if fit.is_some() && search.source.overlaps == Overlaps::Removed => {
                // Contours that cross at a shallow angle leave slivers that integer points cannot draw.
                let mut copied = self.copied(id)?;
                copied.checked.glyph.quadratic.iter_mut().for_each(|points| points.has_overlaps = true);
                (copied.checked.fallback, copied.checked.overlaps) = (true, Overlaps::Failed);
                Ok(copied)
            }
            None => self.copied(id),
        }
    }

    /// Places the first contour of each shape, so that its copies can take its points, and learns the prices from
    /// those.
    fn share_repeats(&mut self, searches: &mut [Option<GlyphSearch>]) -> Result<()> {
        self.state.originals.make_room();
        searches.iter_mut().flatten().for_each(|search| search.enter(&mut self.state.originals));
        if std::mem::take(&mut self.must_learn) {
            self.learn_from_trials(searches)?;
        }
        self.sweep(searches, 1, Sweep::Originals)?;
        for (repetition, ring, placed) in searches.iter().flatten().flat_map(GlyphSearch::searched) {
            if let Repetition::First(number) = repetition {
                let original = &mut self.state.originals.all[number];
                (original.ring, original.placed) = (ring.to_vec(), placed.to_vec());
            }
        }
        if self.goal.price == Price::Bits {
            self.learn(searches, w::LEAST_TO_LEARN);
        }
        Ok(())
    }

    /// Learns the first prices and repeats from some of the glyphs.
    fn learn_from_trials(&mut self, searches: &mut [Option<GlyphSearch>]) -> Result<()> {
        let stride =
            searches.iter().flatten().map(GlyphSearch::size).sum::<usize>().div_ceil(w::POINTS_TO_LEARN).max(1);
        for _ in 0..w::TRIALS {
            self.sweep(searches, stride, Sweep::Trial)?;
            self.learn(searches, 0);
        }
        let searched = searches.iter().flatten().flat_map(GlyphSearch::searched);
        searched.for_each(|(_, ring, placed)| self.state.matches.add(ring, placed));
        Ok(())
    }

    fn sweep(&self, searches: &mut [Option<GlyphSearch>], stride: usize, sweep: Sweep) -> Result<()> {
        let some = searches.par_iter_mut().step_by(stride).with_max_len(w::GLYPHS_IN_TASK).flatten();
        some.try_for_each(|search| self.watch.check().map(|()| search.sweep(sweep, &self.state)))
    }

    /// Takes the prices from the contours that have been searched, if they have at least so many points.
    fn learn(&mut self, searches: &[Option<GlyphSearch>], least: usize) {
        let glyphs: Vec<Vec<GlyfPoint>> =
            searches.par_iter().flatten().map(|search| search.stored(&self.state)).collect();
        if glyphs.iter().map(Vec::len).sum::<usize>() >= least {
            self.state.costs = BitCosts::learn(glyphs.iter());
        }
    }
}
