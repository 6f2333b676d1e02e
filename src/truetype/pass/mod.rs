//! Takes all glyphs of a font through the search. Each batch of them learns its prices from the ones before.

mod keep;
mod static_glyphs;
mod variable_glyphs;

use std::collections::BTreeSet;

use kurbo::Vec2;

use crate::anatomy::GlyphClass;
use crate::error::Result;
use crate::font::{Component, Glyph, Glyphs, Outlines, Stored};
use crate::outline::space::Space;
use crate::parallel::{Watch, each_glyph};
use crate::truetype::assembly::{Placement, assemblies};
use crate::truetype::costs::BitCosts;
use crate::truetype::glyph::EncoderState;
use crate::truetype::goal::{Goal, Price};
use crate::truetype::offsets::{ComponentPlacer, Finished};
use crate::truetype::params::{CheckedGlyph, Keep, SearchParams};
use crate::truetype::point_errors::ComponentUse;
use crate::truetype::weights as w;

const TOO_FINE: &str =
    "TrueType has whole coordinates only, and on this em they cannot keep so fine a bound; give a larger tolerance";

pub(super) struct FontPass<'a> {
    glyphs: &'a Glyphs<'a>,
    goal: &'a Goal<'a>,
    classes: &'a [GlyphClass],
    params: SearchParams<'a>,
    assemblies: Vec<Vec<Placement>>,
    /// For each glyph, its uses as a component or in a colour paint.
    uses: Vec<Vec<ComponentUse>>,
    keep: Vec<Keep>,
    state: EncoderState,
    /// Whether the prices are still to be learnt from the first batch.
    must_learn: bool,
    /// Whether deltas that a renderer can infer are left out.
    is_sparse: bool,
    /// The glyphs that are drawn in full, and those that are composites.
    drawn: Vec<Option<Finished>>,
    composites: Vec<Option<CheckedGlyph>>,
    watch: Watch<'a>,
}

impl<'a> FontPass<'a> {
    pub fn new(
        glyphs: &'a Glyphs<'a>,
        goal: &'a Goal<'a>,
        classes: &'a [GlyphClass],
        params: SearchParams<'a>,
        watch: Watch<'a>,
    ) -> Result<Self> {
        let (count, counts_bits) = (glyphs.font.len(), goal.price == Price::Bits);
        let assemblies = assemblies(glyphs, counts_bits)?;
        let mut uses: Vec<Vec<ComponentUse>> = (0..count).map(|_| vec![]).collect();
        assemblies.iter().flatten().for_each(|part| uses[part.base].push(part.usage(params.factor)));
        for (&id, &size) in glyphs.font.painted.iter() {
            let stretch = params.bound.tolerance / params.bound.room_at(size).max(params.bound.flattening_error());
            uses[id].push(ComponentUse { stretch, space: Space::new(vec![]), misses: vec![Vec2::ZERO] });
        }
        let snapped = goal.reference.map_or(vec![false; count], |reference| reference.snapped_glyphs(count));
        let keep =
            snapped.into_iter().map(|is_snapped| if is_snapped { Keep::Heights } else { Keep::Extrema }).collect();
        let costs = if counts_bits { BitCosts::first_guess() } else { BitCosts::default() };
        Ok(Self {
            glyphs,
            goal,
            classes,
            params,
            assemblies,
            uses,
            keep,
            state: EncoderState { costs, ..EncoderState::default() },
            must_learn: counts_bits,
            is_sparse: true,
            drawn: vec![None; count],
            composites: vec![None; count],
            watch,
        })
    }

    pub fn run(&mut self) -> Result<Vec<CheckedGlyph>> {
        self.search(&Vec::from_iter(0..self.drawn.len()))
    }

    /// Searches these glyphs again, and gives all.
    pub fn run_again(&mut self, changed: &BTreeSet<usize>) -> Result<Vec<CheckedGlyph>> {
        self.watch = self.watch.silent();
        self.search(&Vec::from_iter(self.with_users(changed)))
    }

    /// These glyphs, and the composites that use them.
    pub fn with_users(&self, ids: &BTreeSet<usize>) -> impl Iterator<Item = usize> {
        let uses_one = |id: usize| self.assemblies[id].iter().any(|part| ids.contains(&part.base));
        (0..self.drawn.len()).filter(move |id| ids.contains(id) || uses_one(*id))
    }

    /// Bases come first, then composites, and last the composites that must be drawn in full.
    fn search(&mut self, ids: &[usize]) -> Result<Vec<CheckedGlyph>> {
        ids.iter().for_each(|&id| (self.drawn[id], self.composites[id]) = (None, None));
        let (simple, built): (Vec<usize>, Vec<usize>) = ids.iter().partition(|&&id| self.assemblies[id].is_empty());
        self.draw(&simple)?;
        let placer = ComponentPlacer { glyphs: self.glyphs, goal: self.goal, params: &self.params, bases: &self.drawn };
        let composites = each_glyph(built.len(), |index| {
            let id = built[index];
            let composite = placer.composite(id, &self.assemblies[id], self.classes[id])?;
            if composite.is_some() { self.watch.step() } else { self.watch.check() }.map(|()| composite)
        })?;
        built.iter().zip(composites).for_each(|(&id, composite)| self.composites[id] = composite);
        self.draw(&Vec::from_iter(built.into_iter().filter(|&id| self.composites[id].is_none())))?;
        let drawn = self.drawn.iter().map(|glyph| glyph.as_ref().map(|finished| &finished.checked));
        Ok(self
            .composites
            .iter()
            .zip(drawn)
            .filter_map(|(composite, drawn)| composite.as_ref().or(drawn))
            .cloned()
            .collect())
    }

    /// Draws some glyphs in full.
    fn draw(&mut self, ids: &[usize]) -> Result<()> {
        let (font, may_widen) = (self.glyphs.font, self.goal.static_fit().is_some_and(|fit| fit.may_widen));
        for batch in ids.chunks(w::BATCH) {
            let found = if font.is_variable() { self.varied_batch(batch) } else { self.static_batch(batch) }?;
            for (&id, finished) in batch.iter().zip(found) {
                // A component's use is measured when it is placed, and a paint's use here.
                let holds = self.params.bound.holds_enlarged(finished.checked.error.max, font.painted_size(id));
                self.drawn[id] = Some(if holds {
                    finished
                } else {
                    self.copied(id).or_else(|too_fine| if may_widen { Ok(finished) } else { Err(too_fine) })?
                });
            }
        }
        Ok(())
    }

    /// A composite as a TrueType file has it. It keeps the bound only if all its bases keep their points.
    fn own_components(&self, id: usize) -> Option<Finished> {
        if !matches!(self.glyphs.font.outlines, Outlines::TrueType(_)) || !self.glyphs.is_composite(id) {
            return None;
        }
        let (components, shifts): (Vec<Component>, _) = self.glyphs.varied(id).ok()?.components.into_iter().unzip();
        let glyph = components
            .iter()
            .all(Component::suits_true_type)
            .then(|| Stored { shifts, ..Stored::composite(components, false) })?;
        Some(Finished { checked: CheckedGlyph { glyph, ..CheckedGlyph::default() }, ..Finished::default() })
    }

    /// The source's own points, which only its own em can hold.
    fn copied(&self, id: usize) -> Result<Finished> {
        if self.keep[id] == Keep::Points
            && let Some(components) = self.own_components(id)
        {
            let is_as_it_was = |(part, base): &(Component, Glyph)| {
                let is_copied = self.keep[part.base] == Keep::Points;
                if self.glyphs.is_composite(part.base) {
                    is_copied && self.own_components(part.base).is_some()
                } else {
                    base.points == 0 || (is_copied && self.glyphs.quadratic(part.base).is_some())
                }
            };
            if self.glyphs.parts(id, &components.checked.glyph.components)?.iter().all(is_as_it_was) {
                return Ok(components);
            }
        }
        let quadratic = match self.goal.static_fit() {
            Some(fit) => fit.own_if_same(self.glyphs, id)?,
            None => {
                if self.params.factor == 1.0 && !self.glyphs.is_composite(id) {
                    self.glyphs.quadratic(id)
                } else {
                    None
                }
            }
        };
        quadratic.map(Finished::from).ok_or_else(|| self.glyphs.font.glyph_error(id, TOO_FINE))
    }
}
