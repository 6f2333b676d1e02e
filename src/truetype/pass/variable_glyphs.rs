//! Searches a batch of variable glyphs.

use super::FontPass;
use crate::error::Result;
use crate::fit::StoredAsIntegers;
use crate::font::compressed_deltas;
use crate::outline::quadratic::GlyfPoint;
use crate::outline::space::Space;
use crate::parallel::{Watch, each_glyph, spread};
use crate::truetype::costs::BitCosts;
use crate::truetype::goal::{GuideOutlines, Price};
use crate::truetype::iup::glyph_bits;
use crate::truetype::offsets::Finished;
use crate::truetype::params::Keep;
use crate::truetype::point_errors::ComponentUse;
use crate::truetype::variable::{VariableInput, VariableSearch};
use crate::truetype::weights as w;

impl FontPass<'_> {
    pub(super) fn varied_batch(&mut self, ids: &[usize]) -> Result<Vec<Finished>> {
        let mut found = vec![];
        if std::mem::take(&mut self.must_learn) {
            let sample: Vec<usize> = spread(ids.len(), w::VARIED_TO_LEARN).map(|index| ids[index]).collect();
            let glyphs = each_glyph(sample.len(), |index| self.default_points(sample[index]))?;
            self.state.costs = BitCosts::learn(glyphs.iter());
            if self.glyphs.font.axes.len() > 1 {
                found = self.choose_sparse_or_dense(&ids[..ids.len().min(w::DENSE_TRIAL)])?;
            }
        }
        found.extend(self.varied_glyphs(&ids[found.len()..], self.is_sparse, self.watch)?);
        Ok(found)
    }

    /// With several axes, full lists of deltas may repeat each other so well that Brotli stores them in less room than
    /// sparse ones. Gives these glyphs in the better way.
    fn choose_sparse_or_dense(&mut self, ids: &[usize]) -> Result<Vec<Finished>> {
        let (sparse, dense) =
            (self.varied_glyphs(ids, true, self.watch)?, self.varied_glyphs(ids, false, self.watch.silent())?);
        let bytes = |glyphs: &[Finished]| {
            compressed_deltas(glyphs.iter().filter_map(|finished| finished.checked.glyph.quadratic.as_deref()))
        };
        let (sparse_bytes, dense_bytes) = rayon::join(|| bytes(&sparse), || bytes(&dense));
        self.is_sparse = sparse_bytes <= dense_bytes;
        Ok(if self.is_sparse { sparse } else { dense })
    }

    fn varied_glyphs(&self, ids: &[usize], is_sparse: bool, watch: Watch) -> Result<Vec<Finished>> {
        each_glyph(ids.len(), |index| {
            let id = ids[index];
            watch.step()?;
            let copy = self.copied(id);
            if (self.goal.keeps(id) || self.keep[id] == Keep::Points) && copy.is_ok() {
                return copy;
            }
            let price = |finished: &Finished| match self.goal.price {
                Price::Bits => finished.checked.glyph.quadratic.as_deref().map_or(0.0, glyph_bits),
                Price::Points => finished.checked.glyph.points as f64,
            };
            let pays = |found: &Finished| copy.as_ref().map_or(true, |copy| price(found) < price(copy));
            self.varied(id, is_sparse)?.filter(pays).map_or(copy, Ok)
        })
    }

    /// The points that a variable glyph would store if it did not vary.
    fn default_points(&self, id: usize) -> Result<Vec<GlyfPoint>> {
        let (space, masters) = (&Space::new(vec![]), &[self.glyphs.outline(id)?]);
        let input = VariableInput {
            space,
            masters,
            guides: masters,
            slack: 0.0,
            advances: vec![self.glyphs.font.advances[id].into()],
            class: self.classes[id],
            keep: self.keep[id],
            is_sparse: true,
            uses: &[],
        };
        Ok(VariableSearch::new(&input, &self.params, &self.state.costs).stored())
    }

    fn varied(&self, id: usize, is_sparse: bool) -> Result<Option<Finished>> {
        let outline = self.glyphs.variable_outline(id)?;
        let space = Space::new(outline.regions());
        let masters = space.masters(&outline);
        let input = VariableInput {
            space: &space,
            masters: &masters,
            guides: &masters,
            slack: 0.0,
            advances: space.peaks().iter().map(|peak| self.glyphs.font.advance_at(id, &peak.location)).collect(),
            class: self.classes[id],
            keep: self.keep[id],
            is_sparse,
            uses: &self.uses[id],
        };
        let search = |input: &VariableInput| VariableSearch::new(input, &self.params, &self.state.costs).finish();
        let mut found = search(&input);
        // A component's offset or size would need some of the room that a fit takes.
        let may_fit = self.uses[id].iter().all(ComponentUse::is_exact) && !self.goal.keeps(id);
        if let GuideOutlines::Masters(fitter, slack) = &self.goal.guide
            && may_fit
            && !outline.default.contours.is_empty()
        {
            let guides = fitter.fit(&masters, &space, StoredAsIntegers::Deltas, 1.0).masters;
            // A fit helps a polygon. Curves lose as many points without one.
            if found.as_ref().is_none_or(|(checked, _)| guides[0].points() < checked.glyph.points) {
                let guided = search(&VariableInput { guides: &guides, slack: *slack, ..input });
                found = found.into_iter().chain(guided).min_by_key(|(checked, _)| checked.glyph.points);
            }
        }
        Ok(found.map(|(checked, errors)| Finished { checked, errors, source: None }))
    }
}
