//! Takes all glyphs of a font through the search on one em. Each batch of them learns from the ones before.

use kurbo::{Affine, Vec2};
use rayon::prelude::*;

use super::assembly::Placement;
use super::copies::Repetition;
use super::costs::BitCosts;
use super::glyph::{EncoderState, GlyphSearch, Subject, Sweep};
use super::guiding::Guiding;
use super::iup::glyph_bits;
use super::offsets::{ComponentPlacer, Finished, allowance};
use super::params::{CheckedGlyph, SearchParams};
use super::point_errors::ComponentUse;
use super::retry;
use super::varied::{VariedSearch, VariedSubject};
use super::weights as w;
use crate::anatomy::Case;
use crate::error::{Error, Result};
use crate::fit::Whole;
use crate::font::{Font, Glyphs};
use crate::outline::quadratic::{GlyfPoint, Quadratic};
use crate::outline::space::Space;
use crate::parallel::{Watch, each_glyph, spread};

/// The glyphs of a font, and what is known of each whatever the em.
#[derive(Clone, Copy)]
pub(super) struct Material<'a> {
    pub glyphs: &'a Glyphs<'a>,
    pub guiding: &'a Guiding,
    pub cases: &'a [Case],
    pub assemblies: &'a [Vec<Placement>],
    pub is_kept: &'a [bool],
}

pub(super) struct FontPass<'a> {
    material: Material<'a>,
    params: &'a SearchParams<'a>,
    /// For each glyph, its uses as a component or in a colour paint.
    uses: Vec<Vec<ComponentUse>>,
    state: EncoderState,
    has_learnt: bool,
    /// The glyphs that are drawn in full.
    done: Vec<Option<Finished>>,
    watch: Watch<'a>,
}

impl<'a> FontPass<'a> {
    pub fn new(material: Material<'a>, params: &'a SearchParams, watch: Watch<'a>) -> Self {
        let count = material.assemblies.len();
        let mut uses: Vec<Vec<ComponentUse>> = (0..count).map(|_| vec![]).collect();
        material.assemblies.iter().flatten().for_each(|part| uses[part.base].push(part.usage(params.factor)));
        for (&id, &size) in material.glyphs.font.painted.iter() {
            let stretch = params.scale.tolerance / params.scale.room_at(size).max(params.scale.trace_error());
            uses[id].push(ComponentUse { stretch, space: Space::new(vec![]), misses: vec![Vec2::ZERO] });
        }
        Self {
            material,
            params,
            uses,
            state: EncoderState::default(),
            done: vec![None; count],
            has_learnt: false,
            watch,
        }
    }

    /// Bases come first, then composites, and last the composites that must be drawn in full.
    pub fn run(mut self) -> Result<Vec<CheckedGlyph>> {
        let (Material { glyphs, assemblies, cases, .. }, count) = (self.material, self.done.len());
        self.draw(&Vec::from_iter((0..count).filter(|&id| assemblies[id].is_empty())))?;
        let placer = ComponentPlacer { glyphs, params: self.params, bases: &self.done };
        let composites = each_glyph(count, |id| {
            let composite =
                if assemblies[id].is_empty() { None } else { placer.composite(&assemblies[id], cases[id])? };
            if composite.is_some() { self.watch.step() } else { self.watch.check() }.map(|()| composite)
        })?;
        self.draw(&Vec::from_iter((0..count).filter(|&id| self.done[id].is_none() && composites[id].is_none())))?;
        let either =
            |(composite, drawn): (Option<CheckedGlyph>, Option<Finished>)| composite.or(drawn.map(|own| own.checked));
        Ok(composites.into_iter().zip(self.done).filter_map(either).collect())
    }

    /// Draws some glyphs in full.
    fn draw(&mut self, ids: &[usize]) -> Result<()> {
        for batch in ids.chunks(w::BATCH) {
            let found = if self.material.glyphs.font.is_variable() {
                self.varied_batch(batch)
            } else {
                self.static_batch(batch)
            }?;
            for (&id, own) in batch.iter().zip(found) {
                // A component's use is measured when it is placed, and a paint's use here.
                let holds = self.params.scale.bears(own.checked.error.max, self.material.glyphs.font.painted_size(id));
                self.done[id] = Some(if holds { own } else { self.copied(id)? });
            }
        }
        Ok(())
    }

    fn static_batch(&mut self, ids: &[usize]) -> Result<Vec<Finished>> {
        let Material { glyphs, cases, .. } = self.material;
        let mut searches = each_glyph(ids.len(), |index| {
            let (id, uses) = (ids[index], &self.uses[ids[index]]);
            self.watch.check()?;
            let (outline, advance) = (glyphs.outline(id)?, glyphs.font.advances[id].into());
            let as_base = (!uses.is_empty()).then(|| allowance(uses, self.params));
            Ok((!outline.is_dots())
                .then(|| GlyphSearch::new(Subject { outline, advance, case: cases[id], as_base }, self.params)))
        })?;
        self.state.originals.make_room();
        searches.iter_mut().flatten().for_each(|own| own.enter(&mut self.state.originals));
        if !std::mem::replace(&mut self.has_learnt, true) {
            self.learn_from_trials(&mut searches)?;
        }
        self.sweep(&mut searches, 1, Sweep::Originals)?;
        for (repetition, ring, placed) in searches.iter().flatten().flat_map(GlyphSearch::searched) {
            if let Repetition::First(number) = repetition {
                let original = &mut self.state.originals.all[number];
                (original.ring, original.placed) = (ring.to_vec(), placed.to_vec());
            }
        }
        self.learn(&searches, w::LEAST_TO_LEARN);
        let finish = |(search, &id): (Option<GlyphSearch>, &usize)| {
            self.watch.step()?;
            let checked = match search {
                Some(search) => retry::finish(search, &self.state),
                None => Some(self.dots(id)?),
            };
            checked.map_or_else(|| self.copied(id), |checked| Ok(Finished { checked, ..Finished::default() }))
        };
        let found: Vec<Result<Finished>> =
            searches.into_par_iter().zip(ids).with_max_len(w::GLYPHS_IN_TASK).map(finish).collect();
        found.into_iter().collect()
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
        some.try_for_each(|own| self.watch.check().map(|()| own.sweep(sweep, &self.state)))
    }

    /// Takes the prices from the contours that have been searched, if they have at least so many points.
    fn learn(&mut self, searches: &[Option<GlyphSearch>], least: usize) {
        let glyphs: Vec<Vec<GlyfPoint>> = searches.par_iter().flatten().map(|own| own.stored(&self.state)).collect();
        if glyphs.iter().map(Vec::len).sum::<usize>() >= least {
            self.state.costs = BitCosts::learn(glyphs.iter());
        }
    }

    /// A glyph whose contours enclose nothing. They may still give a colour glyph its box.
    fn dots(&self, id: usize) -> Result<CheckedGlyph> {
        let outline = self.material.glyphs.outline(id)?.transformed(Affine::scale(self.params.factor));
        Ok(CheckedGlyph { glyph: Quadratic::of_dots(&outline).into(), ..CheckedGlyph::default() })
    }

    fn varied_batch(&mut self, ids: &[usize]) -> Result<Vec<Finished>> {
        if !std::mem::replace(&mut self.has_learnt, true) {
            let sample: Vec<usize> = spread(ids.len(), w::VARIED_TO_LEARN).map(|index| ids[index]).collect();
            let glyphs = each_glyph(sample.len(), |index| self.default_points(sample[index]))?;
            self.state.costs = BitCosts::learn(glyphs.iter());
        }
        each_glyph(ids.len(), |index| {
            let id = ids[index];
            self.watch.step()?;
            let copy = self.copied(id);
            if self.material.is_kept[id] && copy.is_ok() {
                return copy;
            }
            let bits = |own: &Finished| own.checked.glyph.quadratic.as_deref().map_or(0.0, glyph_bits);
            let pays = |found: &Finished| copy.as_ref().map_or(true, |copy| bits(found) < bits(copy));
            self.varied(id)?.filter(pays).map_or(copy, Ok)
        })
    }

    /// The points that a variable glyph would store if it did not vary.
    fn default_points(&self, id: usize) -> Result<Vec<GlyfPoint>> {
        let (glyphs, space) = (self.material.glyphs, &Space::new(vec![]));
        let (masters, advances) = (&[glyphs.outline(id)?], vec![glyphs.font.advances[id].into()]);
        let subject = VariedSubject {
            space,
            masters,
            guides: masters,
            slack: 0.0,
            advances,
            case: self.material.cases[id],
            uses: &[],
        };
        Ok(VariedSearch::new(&subject, self.params, &self.state.costs).stored())
    }

    fn varied(&self, id: usize) -> Result<Option<Finished>> {
        let Material { glyphs, cases, guiding, is_kept, .. } = self.material;
        let outline = glyphs.varied_outline(id)?;
        let space = Space::new(outline.regions());
        let masters = space.masters(&outline);
        let advances = space.peaks().iter().map(|peak| glyphs.font.advance_at(id, &peak.location)).collect();
        let subject = VariedSubject {
            space: &space,
            masters: &masters,
            guides: &masters,
            slack: 0.0,
            advances,
            case: cases[id],
            uses: &self.uses[id],
        };
        let plain = VariedSearch::new(&subject, self.params, &self.state.costs);
        // A component's offset or size would need some of the room that a fit takes.
        let is_free =
            self.uses[id].iter().all(|own| own.stretch <= 1.0 && own.misses.iter().all(|&miss| miss == Vec2::ZERO));
        let guided = || {
            let (fitter, slack) = guiding.masters.as_ref().filter(|_| is_free && !is_kept[id] && plain.points() > 0)?;
            let guides = fitter.fit(&masters, &space, Whole::Deltas, 1.0).masters;
            let subject = VariedSubject { guides: &guides, slack: *slack, ..subject };
            let search = VariedSearch::new(&subject, self.params, &self.state.costs);
            (search.points() < plain.points()).then(|| search.finish())?
        };
        Ok(guided().or_else(|| plain.finish()).map(|(checked, misses)| Finished { checked, misses }))
    }

    /// The source's own points, which only its own em can hold.
    fn copied(&self, id: usize) -> Result<Finished> {
        let glyphs = self.material.glyphs;
        let own = (self.params.factor == 1.0)
            .then(|| glyphs.quadratic(id))
            .flatten()
            .ok_or_else(|| too_fine(glyphs.font, id))?;
        Ok(Finished { checked: CheckedGlyph { glyph: own.into(), ..CheckedGlyph::default() }, ..Finished::default() })
    }
}

fn too_fine(font: &Font, id: usize) -> Error {
    font.glyph_error(
        id,
        "TrueType has whole coordinates only, and on this em they cannot keep so fine a bound; give a larger tolerance",
    )
}
