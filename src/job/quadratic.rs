//! Gives a fitted font TrueType's outlines.

use super::compress::varied_true_type;
use super::figures::Figures;
use crate::anatomy::Case;
use crate::compress::Guiding;
use crate::error::Result;
use crate::fit::{FitOptions, Fitter, Scale, fit_quadratic, quadratic_cost};
use crate::font::{Flavour, Font, Glyphs, Seams, Stored};
use crate::outline::Compact;
use crate::outline::overlap::{Overlaps, prepare};
use crate::outline::quadratic::Quadratic;
use crate::parallel::{Watch, each_glyph};
use crate::report::Report;

pub(crate) struct QuadraticJob<'a> {
    pub source: Glyphs<'a>,
    pub fitted: Glyphs<'a>,
    pub fitter: &'a Fitter,
    pub cases: &'a [Case],
    pub seams: &'a Seams,
    pub is_noisy: bool,
    /// For each glyph, whether it is held to the source. One that was skipped or retouched is held to itself.
    pub is_refitted: Vec<bool>,
    pub watch: Watch<'a>,
}

#[derive(Clone, Default)]
struct Converted {
    glyph: Stored,
    figures: Figures,
}

impl From<Quadratic> for Converted {
    fn from(glyph: Quadratic) -> Self {
        Self { figures: Figures { points_after: glyph.points(), ..Figures::default() }, glyph: glyph.into() }
    }
}

impl QuadraticJob<'_> {
    /// Converts the font, and replaces the figures of the cubic fit in the report's rows.
    pub fn run(&self, report: &mut Report) -> Result<Font> {
        let font = self.fitted.font;
        // Glyphs that must be drawn in full come with the simple ones, as they may be the bases of others.
        let simple = each_glyph(font.len(), |id| (!self.can_stay(id)?).then(|| self.simple(id)).transpose())?;
        let done = each_glyph(font.len(), |id| simple[id].clone().map_or_else(|| self.composite(id, &simple), Ok))?;
        for (row, Converted { figures, .. }) in report.glyphs.iter_mut().zip(&done) {
            (row.points_after, row.fallback) = (figures.points_after, row.fallback || figures.fallback);
            // A retouched glyph keeps the errors of its fit.
            if row.intended_change.is_none() {
                *row = std::mem::take(row).with_error(&figures.error, font.unit());
            }
        }
        report.sum_up();
        Ok(Font { flavour: Flavour::TrueType, ..font.with_glyphs(done.into_iter().map(|own| own.glyph).collect()) })
    }

    /// Whether a glyph is a composite that TrueType can hold.
    fn can_stay(&self, id: usize) -> Result<bool> {
        let Some(components) = self.fitted.components(id)? else { return Ok(false) };
        Ok(self.fitted.get(id)?.outline.contours.is_empty()
            && components.iter().all(|own| own.suits_true_type() && self.fitted.font.is_exported(own.base)))
    }

    fn composite(&self, id: usize, simple: &[Option<Converted>]) -> Result<Converted> {
        let (components, mut figures) = (self.fitted.get(id)?.components, Figures::default());
        let mut pending = components.clone();
        // This finds cycles first.
        self.fitted.parts(id, &components)?;
        while let Some(component) = pending.pop() {
            match &simple[component.base] {
                Some(base) if base.figures.bears(component.affine.spectral_norm(), &self.fitter.scale) => {
                    figures.add_component(&base.figures, component.affine)
                }
                Some(_) => return self.simple(id),
                None => pending
                    .extend(self.fitted.get(component.base)?.components.iter().map(|inner| component.then(inner))),
            }
        }
        Ok(Converted { glyph: Stored::composite(components, self.source.has_overlap_flag(id)), figures })
    }

    /// A glyph with any components drawn into it.
    fn simple(&self, id: usize) -> Result<Converted> {
        self.watch.check()?;
        let (scale, case, is_refitted) = (&self.fitter.scale, self.cases[id], self.is_refitted[id]);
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
        let cubics = std::iter::once(cubic)
            .chain(is_refitted.then(|| self.fitter.tighter_fits(&source, case)).into_iter().flatten());
        let fit = fit_quadratic(&source, cubics, self.is_noisy && is_refitted, scale);
        let is_as_drawn = |own: &Quadratic| {
            is_refitted && source.overlaps != Overlaps::Removed && own.outline().straightened() == source.outline
        };
        let is_no_worse = |own: &Quadratic| {
            fit.as_ref()
                .is_none_or(|fit| !self.is_noisy && quadratic_cost(own, scale) <= quadratic_cost(&fit.glyph, scale))
        };
        if let Some(own) = own.filter(|own| is_no_worse(own) && is_as_drawn(own)) {
            let has_overlaps = own.has_overlaps || source.overlaps != Overlaps::None;
            return Ok(Quadratic { has_overlaps, ..own }.into());
        }
        let cause =
            "TrueType has whole coordinates only, and they cannot keep so fine a bound; give a larger tolerance";
        let fit = fit.ok_or_else(|| self.source.font.glyph_error(id, cause))?;
        let mut done = Converted::from(fit.glyph);
        (done.figures.error, done.figures.fallback) = (fit.error, fit.fallback);
        Ok(done)
    }
}

/// A font that was not fitted for TrueType, converted within [`finest_tolerance`].
pub(crate) fn convert(font: &Font) -> Result<Font> {
    if font.is_variable() {
        let (unchosen, report) = (vec![false; font.len()], &mut Report::default());
        return varied_true_type(font, finest_tolerance(font), Guiding::default(), &unchosen, Watch::default(), report);
    }
    let scale = Scale { cell: font.unit(), ..Scale::plain(font.unit(), finest_tolerance(font) * font.unit()) };
    let job = QuadraticJob {
        source: font.glyphs()?,
        fitted: font.glyphs()?,
        fitter: &Fitter::new(&FitOptions::default(), scale),
        cases: &font.cases(),
        seams: &Seams::default(),
        is_noisy: false,
        is_refitted: vec![false; font.len()],
        watch: Watch::default(),
    };
    job.run(&mut Report::default())
}

/// A thousandth of the em, or one font unit if that is more: a bound that whole points can always keep.
pub(crate) fn finest_tolerance(font: &Font) -> f64 {
    (1.0 / font.unit()).max(1.0)
}
