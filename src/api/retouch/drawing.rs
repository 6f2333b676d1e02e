//! Takes single glyphs through an edit list. They are drawn where the font has them, before any change of spacing.
//!
//! An edit may need another glyph as it was at that point of the list. So the list is first walked once, in order, and
//! each edit's [`Effect`] on other glyphs is kept. After that, any glyph can be drawn on its own.

use std::collections::BTreeSet;

use kurbo::{Affine, Vec2};

use super::plan::{EditPlan, PlannedEdit};
use crate::anatomy::GlyphClass;
use crate::error::{Error, Result};
use crate::font::accented::is_soft_dotted;
use crate::font::{Component, Font, Glyph, Glyphs};
use crate::outline::fill::Fill;
use crate::outline::overlap::{Overlaps, PreparedOutline, prepare};
use crate::outline::{Outline, Seg};
use crate::parallel::each_glyph;
use crate::retouch::assembly::{BuildPart, arrange};
use crate::retouch::edits::{GoodPart, Operation, Target};
use crate::retouch::{ContourChange, NearTwins, PartWithFlanks, Pattern, Retouched, Retoucher};
use crate::source::Fitter;

/// As `until`, it stands for the end of the list.
pub(super) const ALL: usize = usize::MAX;

/// The fit that the edits follow. Glyphs that are built again from their components need it.
#[derive(Clone, Copy)]
pub(crate) struct AfterFit<'a> {
    pub fitter: &'a Fitter,
    pub classes: &'a [GlyphClass],
}

/// Finds and mends the other places that an edit reaches.
enum TwinFinder {
    Exact(Pattern),
    Near(NearTwins),
}

impl TwinFinder {
    fn find(&self, outline: &Outline) -> Vec<Vec<Seg>> {
        match self {
            Self::Exact(pattern) => pattern.find(outline),
            Self::Near(near) => near.find(outline),
        }
    }

    fn mend(&self, outline: &mut Outline, fresh: &[Seg]) {
        match self {
            Self::Exact(pattern) => pattern.mend(outline, fresh),
            Self::Near(near) => near.mend(outline, fresh),
        }
    }
}

/// What an edit takes from other glyphs, and what it does to them.
#[derive(Default)]
struct Effect {
    /// The part that it copies.
    good: Option<PartWithFlanks>,
    /// The glyph that it builds anew, as it was.
    replaced: Outline,
    twins: Option<TwinFinder>,
    /// Whether its own place lies in a component, and so is mended as a twin in that component's base.
    is_in_base: bool,
    /// Whether it was recorded on this glyph, which later edits of the glyph's bases may then have changed. That is no
    /// refit, so it does what it would do without its record.
    is_as_recorded: bool,
    /// The line and the cause, if it cannot be made.
    failure: Option<(usize, String)>,
}

/// A glyph that an edit has built.
pub(super) struct Built {
    /// Where each part stands.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the editor reads it"))]
    pub offsets: Vec<Vec2>,
    pub components: Vec<Component>,
    /// The contours that no component gives.
    pub loose: Outline,
    /// What it advances by, before any change of spacing.
    pub advance: f64,
    pub whole: Outline,
    pub warning: Option<String>,
}

pub(super) struct Drawings<'a> {
    pub plan: EditPlan<'a>,
    /// The font as it was read, which tells what is built from what.
    pub source: Glyphs<'a>,
    /// The font to retouch: the source, or its fit.
    pub current: Glyphs<'a>,
    after_fit: Option<AfterFit<'a>>,
    retoucher: Retoucher,
    effects: Vec<Effect>,
    characters: Vec<Option<char>>,
    /// The change in x for each unit of y along a stem.
    slant: f64,
    ascent: f64,
}

impl<'a> Drawings<'a> {
    pub fn new(
        plan: EditPlan<'a>,
        source: &'a Font,
        current: &'a Font,
        after_fit: Option<AfterFit<'a>>,
    ) -> Result<Self> {
        let info = current.info();
        let mut drawings = Self {
            ascent: info.ascent.into(),
            plan,
            source: source.glyphs()?,
            current: current.glyphs()?,
            after_fit,
            retoucher: Retoucher::new(source.unit()),
            effects: vec![],
            characters: source.first_characters(),
            slant: -libm::tan(info.italic_angle.clamp(-45.0, 45.0).to_radians()),
        };
        for index in 0..drawings.plan.steps.len() {
            drawings.effects.push(Effect::default());
            // An edit that fails spoils only the glyphs that need it.
            match drawings.find_effect(index) {
                Err(Error::Edit { line, cause }) => drawings.effects[index].failure = Some((line, cause)),
                other => other?,
            }
        }
        Ok(drawings)
    }

    fn unit(&self) -> f64 {
        self.source.font.unit()
    }

    fn find_effect(&mut self, index: usize) -> Result<()> {
        let (edit, glyph, unit) = (self.plan.steps[index].edit, self.plan.steps[index].glyph, self.unit());
        let twins = match &edit.operation {
            Operation::Build(_) => {
                self.effects[index].replaced = self.drawn(glyph, index)?.outline;
                None
            }
            Operation::Copy(wanted) => {
                let good = self.good_part(wanted, index)?;
                let before = edit.twins.then(|| self.drawn(glyph, index)).transpose()?;
                let bad =
                    before.and_then(|before| PartWithFlanks::of(&before.outline, edit, edit.target, "", unit).ok());
                let near = edit.twins.then(|| NearTwins::new(&good, bad.as_ref(), wanted.within, unit));
                self.effects[index].good = Some(good);
                near.map(TwinFinder::Near)
            }
            _ if edit.twins => {
                self.change(index)?.and_then(|change| Pattern::new(&change, unit)).map(TwinFinder::Exact)
            }
            _ => None,
        };
        let bases = self.bases(glyph, index)?;
        if let Some(record) = edit.record.as_ref()
            && !bases.is_empty()
        {
            self.effects[index].is_as_recorded = record.is_of(&self.drawn(glyph, index)?.outline);
        }
        if let Some(twins) = &twins {
            for base in bases {
                self.effects[index].is_in_base |= !twins.find(&self.drawn(base, index)?.outline).is_empty();
            }
        }
        self.effects[index].twins = twins;
        Ok(())
    }

    fn good_part(&self, wanted: &GoodPart, index: usize) -> Result<PartWithFlanks> {
        let PlannedEdit { edit, others, .. } = &self.plan.steps[index];
        let good = match &wanted.shape {
            Some(shape) => PartWithFlanks::from_chain(shape, matches!(wanted.target, Target::Contour { .. })),
            None => {
                PartWithFlanks::of(&self.drawn(others[0], index)?.outline, edit, wanted.target, "source_", self.unit())?
            }
        };
        good.rounded().ok_or_else(|| edit.error("source", "the part is too small to copy"))
    }

    /// The part that an edit copies, with its flanks.
    pub fn copied(&self, index: usize) -> Option<Vec<Seg>> {
        self.effects[index].good.as_ref().map(PartWithFlanks::chain)
    }

    /// The glyphs that one is built from directly, before the edit `until`.
    fn bases(&self, id: usize, until: usize) -> Result<Vec<usize>> {
        Ok(match self.plan.build(id, until) {
            Some(index) => self.plan.steps[index].others.clone(),
            None => self.source.components(id)?.into_iter().flatten().map(|component| component.base).collect(),
        })
    }

    /// Whether a glyph has its twins mended in its bases, and has no contours of its own to mend.
    fn is_only_built(&self, id: usize, until: usize) -> Result<bool> {
        Ok(self.plan.build(id, until).is_some()
            || (self.source.is_composite(id) && self.source.get(id)?.outline.contours.is_empty()))
    }

    fn effect(&self, index: usize) -> Result<&Effect> {
        let effect = &self.effects[index];
        effect.failure.clone().map_or(Ok(effect), |(line, cause)| Err(Error::Edit { line, cause }))
    }

    /// Applies a glyph's own edits since it was last built and before `until`. `with_twins` adds those of other glyphs.
    pub fn apply(&self, id: usize, outline: Outline, until: usize, with_twins: bool) -> Result<Retouched> {
        let mut glyph = Retouched { outline, ..Retouched::default() };
        let shared = if with_twins { &self.plan.shared[..] } else { &[] };
        let indices: BTreeSet<usize> =
            self.plan.outline_edits.get(&id).into_iter().flatten().chain(shared).copied().collect();
        let first = self.plan.build(id, until).map_or(0, |index| index + 1);
        for &index in indices.range(first..until) {
            let (step, twins) = (&self.plan.steps[index], self.effects[index].twins.as_ref());
            if step.glyph != id {
                twins.into_iter().for_each(|twins| twins.mend(&mut glyph.outline, &[]));
                continue;
            }
            let Effect { good, is_in_base, is_as_recorded, .. } = self.effect(index)?;
            if *is_in_base {
                continue;
            }
            // The edit comes before its twins, which would else change the outline that it was recorded on.
            let before = twins.map(|_| glyph.outline.clone());
            if !(*is_as_recorded && self.retoucher.apply_as(&mut glyph, step.edit, good.as_ref(), None).is_ok()) {
                self.retoucher.apply(&mut glyph, step.edit, good.as_ref())?;
            }
            if let Some((twins, before)) = twins.zip(before) {
                let fresh = ContourChange::between(&before, &glyph.outline).map_or(vec![], |change| change.fresh());
                twins.mend(&mut glyph.outline, &fresh);
            }
        }
        Ok(glyph)
    }

    /// What one edit changes in the outline of its own glyph.
    pub fn change(&self, index: usize) -> Result<Option<ContourChange>> {
        let (step, effect) = (&self.plan.steps[index], self.effect(index)?);
        if matches!(step.edit.target, Target::Glyph) {
            return Ok(None);
        }
        let before = self.drawn(step.glyph, index)?;
        let mut after = before.clone();
        self.retoucher.apply(&mut after, step.edit, effect.good.as_ref())?;
        Ok(ContourChange::between(&before.outline, &after.outline))
    }

    /// Every place of a part in the glyphs that draw it, as they are before the edit `until`.
    fn places(&self, twins: &TwinFinder, until: usize) -> Result<Vec<(usize, Vec<Seg>)>> {
        let of_glyph = |id: usize| {
            let chains =
                if self.is_only_built(id, until)? { vec![] } else { twins.find(&self.drawn(id, until)?.outline) };
            Ok(chains.into_iter().map(|chain| (id, chain)).collect::<Vec<_>>())
        };
        Ok(each_glyph(self.current.font.len(), of_glyph)?.concat())
    }

    /// The places that an edit reaches if it has twins, and else those of the part that it names. Its own is among
    /// them.
    pub fn twins(&self, index: usize) -> Result<Vec<(usize, Vec<Seg>)>> {
        if let Some(twins) = &self.effect(index)?.twins {
            return self.places(twins, index);
        }
        let step = &self.plan.steps[index];
        let chosen = self.retoucher.chosen(&self.drawn(step.glyph, index)?.outline, step.edit)?;
        let pattern = chosen.and_then(|chosen| Pattern::new(&chosen, self.unit()));
        pattern.map_or(Ok(vec![]), |pattern| self.places(&TwinFinder::Exact(pattern), index))
    }

    /// The number of other places that an edit reaches.
    pub fn twin_count(&self, index: usize) -> Result<usize> {
        let places = self.effect(index)?.twins.as_ref().map(|twins| self.places(twins, index)).transpose()?;
        Ok(places.map_or(0, |places| places.len().saturating_sub(1)))
    }

    /// Whether an edit changes a twin in a glyph.
    #[cfg(feature = "cli")]
    pub fn reaches(&self, index: usize, id: usize) -> Result<bool> {
        let Some(twins) = &self.effects[index].twins else { return Ok(false) };
        let before = self.drawn(id, index)?.outline;
        let mut after = before.clone();
        twins.mend(&mut after, &[]);
        Ok(after != before)
    }

    /// Whether the edits change a glyph's own contours.
    pub fn touches(&self, id: usize) -> Result<bool> {
        if self.plan.outline_edits.contains_key(&id) || self.plan.shared.is_empty() {
            return Ok(self.plan.outline_edits.contains_key(&id));
        }
        let outline = self.oriented(self.current.get(id)?.outline).outline;
        Ok(self.apply(id, outline.clone(), ALL, true)?.outline != outline)
    }

    /// Whether the source builds a glyph, at any depth, from one that the edits change.
    pub fn follows(&self, id: usize) -> Result<bool> {
        let parts = self.source.parts(id, &self.source.components(id)?.unwrap_or_default())?;
        parts.iter().try_fold(false, |follows, (component, _)| Ok(follows || self.touches(component.base)?))
    }

    pub fn oriented(&self, outline: Outline) -> PreparedOutline {
        /// Thousandths of the em: far under a font unit, which is enough to tell which way a contour runs.
        const FLATTENING_ERROR: f64 = 0.04;
        prepare(outline, false, FLATTENING_ERROR * self.unit())
    }

    /// A glyph's whole outline before the edit `until`, with the edits of its bases and then its own.
    pub fn drawn(&self, id: usize, until: usize) -> Result<Retouched> {
        let keeps_overlaps = self.after_fit.is_some_and(|fit| fit.fitter.options().keep_overlaps);
        if let Some(built) = self.built(id, until)? {
            let whole = self.oriented(built.whole);
            let merges = whole.overlaps != Overlaps::None && !keeps_overlaps;
            let outline = if merges { self.retoucher.merge(whole.outline) } else { whole.outline };
            let mut glyph = self.apply(id, outline, until, false)?;
            glyph.warnings.extend(built.warning);
            return Ok(glyph);
        }
        // Whether a base is changed cannot be told until all effects are known.
        let follows = if until == ALL { self.follows(id)? } else { self.source.is_composite(id) };
        if !follows {
            return self.apply(id, self.oriented(self.current.outline(id)?).outline, until, true);
        }
        let Glyph { mut outline, components, .. } = self.source.get(id)?;
        let has_contours = !outline.contours.is_empty();
        if let Some(AfterFit { fitter, classes }) = self.after_fit {
            outline = fitter.fit(outline, classes[id]).outline;
        }
        let whole = self.source.outline(id)?.area();
        let mends_directions = self.after_fit.is_some_and(|fit| fit.fitter.options().fill != Fill::NonZero);
        for component in components {
            // A retouched base runs the usual way, so one that ran against the others and may cut a hole is turned.
            let runs_against = component.place(&self.source.outline(component.base)?).area() * whole < 0.0;
            let turned = (component.affine.determinant() < 0.0) != (runs_against && !mends_directions);
            let base = self.drawn(component.base, until)?.outline;
            outline.contours.extend(Component { turned, ..component }.place(&base).contours);
        }
        let merges = self.after_fit.is_some() && !keeps_overlaps;
        let outline = if merges { self.retoucher.merge(outline) } else { self.oriented(outline).outline };
        self.apply(id, outline, until, has_contours)
    }

    /// A glyph as the last `build` before the edit `until` makes it, of its parts as they are at `until`.
    pub fn built(&self, id: usize, until: usize) -> Result<Option<Built>> {
        let Some(index) = self.plan.build(id, until) else { return Ok(None) };
        let PlannedEdit { edit, others, .. } = &self.plan.steps[index];
        let Operation::Build(wanted) = &edit.operation else { return Ok(None) };
        let build_part = |&part: &usize| {
            Ok(BuildPart {
                outline: self.drawn(part, until)?.outline,
                advance: self.current.font.advances[part].into(),
                is_soft_dotted: self.characters[part].is_some_and(is_soft_dotted),
            })
        };
        let parts = others.iter().map(build_part).collect::<Result<Vec<_>>>()?;
        let arranged = arrange(wanted, &parts, &self.effect(index)?.replaced, self.slant, self.unit());
        let arranged = arranged.map_err(|cause| edit.error("keep_accents", cause))?;
        let mut built = Built {
            offsets: arranged.offsets.clone(),
            components: vec![],
            loose: arranged.accents,
            advance: arranged.advance,
            whole: Outline::default(),
            warning: None,
        };
        for &later in self.plan.shared.iter().filter(|&&later| (index..until).contains(&later)) {
            self.effects[later].twins.iter().for_each(|twins| twins.mend(&mut built.loose, &[]));
        }
        for (place, (part, &offset)) in parts.iter().zip(&arranged.offsets).enumerate() {
            let component = Component { base: others[place], affine: Affine::translate(offset), turned: false };
            let dotless = if place == 0 { arranged.dotless.as_ref() } else { None };
            match dotless {
                Some(dotless) => _ = built.loose.contours.splice(0..0, component.place(dotless).contours),
                None => {
                    built.whole.contours.extend(component.place(&part.outline).contours);
                    built.components.push(component);
                }
            }
        }
        built.whole.contours.extend(built.loose.contours.iter().cloned());
        if !built.whole.in_range() {
            return Err(edit.error("offsets", "the outline would leave the range of coordinates"));
        }
        let [top, old_top] =
            [&built.whole, &self.effects[index].replaced].map(|outline| outline.bounds().map_or(0.0, |ink| ink.y1));
        if top > old_top.max(self.ascent) {
            let doubt =
                format!("it reaches up to {top:.0}, past the ascent of {}, where some programs clip", self.ascent);
            built.warning = Some(edit.warning(doubt));
        }
        Ok(Some(built))
    }
}
