//! Gives a fitted font TrueType's outlines.

use super::compare::apart;
use super::composites::PlacedParts;
use super::compress::varied_true_type;
use super::figures::Figures;
use crate::anatomy::Case;
use crate::error::Result;
use crate::fit::{FitOptions, Fitter, Scale, fit_quadratic, quadratic_cost};
use crate::font::loss::Losses;
use crate::font::{Component, Flavour, Font, Glyphs, Seams, Stored};
use crate::outline::overlap::{Overlaps, prepare};
use crate::outline::quadratic::Quadratic;
use crate::outline::{Compact, Outline};
use crate::parallel::{Watch, each_glyph};
use crate::report::Report;
use crate::truetype::Guiding;

pub(crate) struct QuadraticJob<'a> {
    pub source: Glyphs<'a>,
    pub fitted: Glyphs<'a>,
    pub fitter: &'a Fitter,
    pub cases: &'a [Case],
    pub seams: &'a Seams,
    pub is_noisy: bool,
    /// For each glyph, whether it is held to the source. One that was skipped or retouched is held to itself.
    pub is_refitted: Vec<bool>,
    /// Whether the tolerance is an automatic one, which gives way to what whole points and offsets need.
    pub may_widen: bool,
    pub watch: Watch<'a>,
}

#[derive(Clone, Default)]
struct Converted {
    glyph: Stored,
    figures: Figures,
    /// Whether it keeps only a wider bound.
    is_beyond: bool,
    /// Whether it has the overlaps back that the cubic fit had removed.
    keeps_overlaps: bool,
}

impl From<Quadratic> for Converted {
    fn from(glyph: Quadratic) -> Self {
        let figures = Figures { points_after: glyph.points(), ..Figures::default() };
        Self { figures, glyph: glyph.into(), ..Self::default() }
    }
}

/// Font units: the furthest that rounding moves an offset.
const LONGEST_ROUNDING: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// In errors of a trace. A finer bound could not be measured.
const LEAST_TOLERANCE: f64 = 4.0;

const WIDENED: &str = "whole points and offsets could not keep the automatic bound in these glyphs, so it was widened";

impl QuadraticJob<'_> {
    /// Converts the font, and replaces the figures of the cubic fit in the report's rows.
    pub fn run(&self, report: &mut Report) -> Result<Font> {
        let (font, roundings) = (self.fitted.font, self.roundings()?);
        // Glyphs that must be drawn in full come with the simple ones, as they may be the bases of others.
        let simple = |id: usize| (!self.can_stay(id)?).then(|| self.simple(id, roundings[id])).transpose();
        let mut done = each_glyph(font.len(), simple)?;
        // Each pass adds the composites whose bases are done.
        while done.iter().any(Option::is_none) {
            let new =
                each_glyph(font.len(), |id| if done[id].is_none() { self.composite(id, &done) } else { Ok(None) })?;
            done = done.into_iter().zip(new).map(|(old, new)| old.or(new)).collect();
        }
        let done: Vec<Converted> = done.into_iter().flatten().collect();
        for (row, Converted { figures, keeps_overlaps, .. }) in report.glyphs.iter_mut().zip(&done) {
            if *keeps_overlaps && row.overlaps == Overlaps::Removed {
                row.overlaps = Overlaps::Failed;
            }
            (row.points_after, row.fallback) = (figures.points_after, row.fallback || figures.fallback);
            // A retouched glyph keeps the errors of its fit.
            if row.intended_change.is_none() {
                let error = figures.painted_error(font, row.id);
                *row = std::mem::take(row).with_error(&error, font.unit());
            }
        }
        report.sum_up();
        self.widen_bound(&done, report);
        Ok(Font { flavour: Flavour::TrueType, ..font.with_glyphs(done.into_iter().map(|own| own.glyph).collect()) })
    }

    /// Makes the report's tolerance one that every glyph keeps.
    fn widen_bound(&self, done: &[Converted], report: &mut Report) {
        let font = self.fitted.font;
        let beyond = Vec::from_iter((0..done.len()).filter(|&id| done[id].is_beyond));
        report.warnings.lost(WIDENED, beyond.iter().map(|&id| &font.names[id]));
        for id in beyond {
            // The true error may exceed the measured one by that of the two traces.
            let error = (done[id].figures.error.max + 2.0 * self.fitter.scale.trace_error()) * font.painted_size(id);
            report.tolerance = report.tolerance.map(|own| own.max((error / font.unit() * 100.0).ceil() / 100.0));
        }
    }

    /// For each glyph, the furthest that a composite moves it by rounding its offset. A bound that may widen needs no
    /// room for that.
    fn roundings(&self) -> Result<Vec<f64>> {
        let mut roundings = vec![0.0f64; self.fitted.font.len()];
        for id in 0..roundings.len() {
            // This finds cycles too.
            for (part, _) in self.fitted.parts(id, &self.fitted.components(id)?.unwrap_or_default())? {
                let moved = (part.on_grid().affine.translation() - part.affine.translation()).length();
                roundings[part.base] = roundings[part.base].max(if self.may_widen { 0.0 } else { moved });
            }
        }
        Ok(roundings)
    }

    /// Whether a glyph is a composite that TrueType can hold.
    fn can_stay(&self, id: usize) -> Result<bool> {
        let Some(components) = self.fitted.components(id)? else { return Ok(false) };
        Ok(self.fitted.get(id)?.outline.contours.is_empty()
            && components.iter().all(|&own| own.on_grid().suits_true_type() && self.fitted.font.is_exported(own.base)))
    }

    /// What a glyph must stay close to, with any components drawn into it.
    fn held_to(&self, id: usize) -> Result<Outline> {
        if !self.is_refitted[id] {
            return self.fitted.outline(id);
        }
        Ok(self.fitter.options.fill.apply(self.source.outline(id)?, self.fitter.scale.trace_error()))
    }

    /// A composite, which is drawn in full if it must be. `None` until its bases are done.
    fn composite(&self, id: usize, done: &[Option<Converted>]) -> Result<Option<Converted>> {
        let (given, scale, size) =
            (self.fitted.get(id)?.components, &self.fitter.scale, self.fitted.font.painted_size(id));
        let Some(bases) = given.iter().map(|own| done[own.base].as_ref()).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let (components, mut figures) =
            (Vec::from_iter(given.iter().copied().map(Component::on_grid)), Figures::default());
        let (mut holds, mut is_beyond) = (true, bases.iter().any(|base| base.is_beyond));
        for (component, base) in components.iter().zip(bases) {
            figures.add_component(&base.figures, component.affine);
            holds &= scale.bears(base.figures.error.max, component.affine.spectral_norm() * size);
        }
        let parts = placed(&components, done);
        if components == given {
            holds &= parts.fill_as(|| self.held_to(id), figures.error.max, scale)?;
        } else {
            figures.error = apart(self.held_to(id)?, parts.whole(), scale.unit);
            let room = if self.may_widen { LONGEST_ROUNDING } else { 0.0 };
            holds &= figures.error.max * size <= scale.safe() + room;
            is_beyond = figures.error.max * size > scale.safe();
        }
        if !holds {
            return self.simple(id, 0.0).map(Some);
        }
        let has_overlaps = self.source.has_overlap_flag(id) || parts.overlap(scale);
        Ok(Some(Converted {
            glyph: Stored::composite(components, has_overlaps),
            figures,
            is_beyond,
            keeps_overlaps: false,
        }))
    }

    /// A glyph with any components drawn into it. If it can, it leaves room in the bound for a `rounding` of its offset.
    fn simple(&self, id: usize, rounding: f64) -> Result<Converted> {
        self.watch.check()?;
        let (case, is_refitted) = (self.cases[id], self.is_refitted[id]);
        // A glyph that was skipped or retouched is as its designer wants it, however coarse the source of the others.
        let exact = exact_scale(self.fitted.font);
        let scale =
            if is_refitted || self.fitter.scale.tolerance <= exact.tolerance { &self.fitter.scale } else { &exact };
        let (drawn, own) = (self.fitted.outline(id)?, self.source.quadratic(id));
        // A colour glyph takes its box from contours that enclose nothing.
        if drawn.is_dots() {
            return Ok(own
                .filter(|own| own.outline().contours.is_empty())
                .unwrap_or(Quadratic::of_dots(&drawn))
                .into());
        }
        if let Some(own) = own.as_ref().filter(|_| !is_refitted)
            && Compact::new(&self.source.outline(id)?) == Compact::new(&drawn)
        {
            return Ok(own.clone().into());
        }
        let mut source = match is_refitted {
            true => self.fitter.prepare(self.source.outline(id)?),
            false => prepare(drawn.clone(), false, scale.trace_error()),
        };
        source.seams = self.seams.of(id, &source.outline);
        let cubic = match is_refitted {
            true if self.fitted.is_composite(id) => self.fitter.fit_prepared(&source, case).outline,
            true => drawn,
            false => source.outline.clone(),
        };
        let fit_within = |tolerance: f64| {
            let tighter = is_refitted.then(|| self.fitter.tighter_fits(&source, case).map(|fit| fit.outline));
            let cubics = std::iter::once(cubic.clone()).chain(tighter.into_iter().flatten());
            let is_possible = tolerance > LEAST_TOLERANCE * scale.trace_error();
            is_possible
                .then(|| fit_quadratic(&source, cubics, self.is_noisy && is_refitted, &Scale { tolerance, ..*scale }))?
        };
        let size = self.fitted.font.painted_size(id);
        let roomy = (rounding > 0.0).then(|| fit_within(scale.room_at(size) - rounding)).flatten();
        let mut fit = roomy.filter(|fit| !fit.fallback).or_else(|| fit_within(scale.room_at(size)));
        let is_beyond = fit.is_none() && size > 1.0;
        if is_beyond {
            if let Some(own) = own {
                return Ok(own.into());
            }
            fit = self.may_widen.then(|| fit_within(scale.tolerance)).flatten();
        }
        let is_as_drawn = |own: &Quadratic| {
            is_refitted && source.overlaps != Overlaps::Removed && own.outline().straightened() == source.outline
        };
        let is_no_worse = |own: &Quadratic| {
            fit.as_ref()
                .is_none_or(|fit| !self.is_noisy && quadratic_cost(own, scale) <= quadratic_cost(&fit.glyph, scale))
        };
        if let Some(own) = own.as_ref().filter(|own| is_no_worse(own) && is_as_drawn(own)) {
            let has_overlaps = own.has_overlaps || source.overlaps != Overlaps::None;
            return Ok(Quadratic { has_overlaps, ..own.clone() }.into());
        }
        // Contours that cross at a shallow angle leave slivers that whole points cannot draw. They may stay as they are.
        if let Some(own) = own.filter(|_| fit.is_none() && is_refitted)
            && own.outline().straightened() == self.held_to(id)?.straightened()
        {
            let mut done = Converted { keeps_overlaps: true, ..Quadratic { has_overlaps: true, ..own }.into() };
            done.figures.fallback = true;
            return Ok(done);
        }
        let cause =
            "TrueType has whole coordinates only, and they cannot keep so fine a bound; give a larger tolerance";
        let fit = fit.ok_or_else(|| self.source.font.glyph_error(id, cause))?;
        let mut done = Converted { is_beyond, ..fit.glyph.into() };
        (done.figures.error, done.figures.fallback) = (fit.error, fit.fallback);
        Ok(done)
    }
}

/// The outlines of components whose bases are done.
fn placed(components: &[Component], done: &[Option<Converted>]) -> PlacedParts {
    let part = |component: &Component| {
        let base = &done[component.base].as_ref()?.glyph;
        let is_simple = base.components.is_empty();
        let outline =
            if is_simple { base.quadratic.as_ref()?.outline() } else { placed(&base.components, done).whole() };
        Some(component.place(&outline))
    };
    PlacedParts(components.iter().filter_map(part).collect())
}

/// A font that was not fitted for TrueType, converted within [`finest_tolerance`].
pub(crate) fn convert(font: &Font) -> Result<Font> {
    if font.is_variable() {
        let (unchosen, report) = (vec![false; font.len()], &mut Report::default());
        return varied_true_type(font, finest_tolerance(font), Guiding::default(), &unchosen, Watch::default(), report);
    }
    let job = QuadraticJob {
        source: font.glyphs()?,
        fitted: font.glyphs()?,
        fitter: &Fitter::new(&FitOptions::default(), exact_scale(font)),
        cases: &font.cases(),
        seams: &Seams::default(),
        is_noisy: false,
        is_refitted: vec![false; font.len()],
        may_widen: false,
        watch: Watch::default(),
    };
    job.run(&mut Report::default())
}

/// For outlines that are to stay as they are.
fn exact_scale(font: &Font) -> Scale {
    Scale { cell: font.unit(), ..Scale::plain(font.unit(), finest_tolerance(font) * font.unit()) }
}

/// A thousandth of the em, or one font unit if that is more: a bound that whole points can always keep.
pub(crate) fn finest_tolerance(font: &Font) -> f64 {
    (1.0 / font.unit()).max(1.0)
}
