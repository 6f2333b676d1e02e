//! Gives a fitted font TrueType's outlines.

use super::plan;
use crate::error::Result;
use crate::fit::{Case, FitOptions, Fitter, fit_quadratic, quadratic_cost};
use crate::font::{Flavour, Font, Glyphs, Stored};
use crate::measure::Distance;
use crate::outline::overlap::{Overlaps, Prepared, prepare};
use crate::outline::quadratic::{Node, Quadratic};
use crate::outline::{Compact, Outline, Seg};
use crate::parallel::{Watch, each_glyph};
use crate::report::Report;

pub(crate) struct QuadraticJob<'a> {
    pub source: Glyphs<'a>,
    pub fitted: Glyphs<'a>,
    pub fitter: &'a Fitter,
    pub is_noisy: bool,
    /// For each glyph, whether it is held to the source. One that was skipped or retouched is held to itself.
    pub is_refitted: Vec<bool>,
    pub watch: Watch<'a>,
}

#[derive(Clone, Default)]
pub(crate) struct Done {
    glyph: Stored,
    error: Distance,
    fallback: bool,
}

impl QuadraticJob<'_> {
    pub fn run(&self) -> Result<(Font, Vec<Done>)> {
        let font = self.fitted.font;
        let simple = |id: usize| match self.fitted.components(id)? {
            None => self.simple(id, Some(self.fitted.outline(id)?)).map(Some),
            Some(_) => Ok(None),
        };
        let mut done = each_glyph(font.len(), simple)?;
        // Those that must be drawn in full come next, as they may be the bases of others.
        let drawn = each_glyph(font.len(), |id| {
            (done[id].is_none() && !self.can_stay(id)?).then(|| self.simple(id, None)).transpose()
        })?;
        done.iter_mut().zip(drawn).filter(|(_, drawn)| drawn.is_some()).for_each(|(own, drawn)| *own = drawn);
        let mut done = each_glyph(font.len(), |id| done[id].clone().map_or_else(|| self.composite(id, &done), Ok))?;
        let glyphs = done.iter_mut().map(|own| std::mem::take(&mut own.glyph)).collect();
        Ok((Font { flavour: Flavour::TrueType, ..font.with_glyphs(glyphs) }, done))
    }

    fn can_stay(&self, id: usize) -> Result<bool> {
        let glyph = self.fitted.get(id)?;
        Ok(glyph.outline.contours.is_empty()
            && glyph.components.iter().all(|own| own.suits_true_type() && self.fitted.font.is_exported(own.base)))
    }

    fn composite(&self, id: usize, done: &[Option<Done>]) -> Result<Done> {
        let (components, scale) = (self.fitted.get(id)?.components, &self.fitter.scale);
        let mut own = Done::default();
        for (component, _) in self.fitted.parts(id, &components)? {
            let (Some(base), factor) = (&done[component.base], component.affine.spectral_norm()) else { continue };
            // An enlarged component enlarges its base's error too.
            if factor > 1.0
                && base.error.max > 0.0
                && (base.error.max + 2.0 * scale.trace_error()) * factor > scale.tolerance
            {
                return self.simple(id, None);
            }
            own.fallback |= base.fallback;
            if base.error.max * factor > own.error.max {
                (own.error.max, own.error.mean) = (base.error.max * factor, base.error.mean * factor);
                own.error.at = component.affine * base.error.at;
            }
        }
        own.glyph.components = components;
        Ok(own)
    }

    /// A glyph without components. `cubic` is its fit, if it has one as a whole.
    fn simple(&self, id: usize, cubic: Option<Outline>) -> Result<Done> {
        self.watch.check()?;
        let (scale, drawn) = (&self.fitter.scale, self.fitted.outline(id)?);
        let own = self.source.quadratic(id);
        // A colour glyph takes its box from contours that enclose nothing.
        if drawn.contours.iter().all(|contour| contour.len() <= 2 && contour.iter().all(Seg::is_line)) {
            let nodes = |contour: &Vec<Seg>| contour.iter().map(|seg| Node::new(seg.start(), true)).collect();
            let dots = Quadratic { contours: drawn.contours.iter().map(nodes).collect(), has_overlaps: false };
            return Ok(Done {
                glyph: own.filter(|own| own.outline().contours.is_empty()).unwrap_or(dots).into(),
                ..Done::default()
            });
        }
        let (source, cubic): (Prepared, Outline) = if self.is_refitted[id] {
            let source = self.fitter.prepare(self.source.outline(id)?);
            let cubic = cubic.unwrap_or_else(|| self.fitter.fit_prepared(&source, Case::Other).outline);
            (source, cubic)
        } else {
            let is_untouched = || self.source.outline(id).map(|source| Compact::new(&source) == Compact::new(&drawn));
            if let Some(own) = own.clone()
                && is_untouched()?
            {
                return Ok(Done { glyph: own.into(), ..Done::default() });
            }
            let source = prepare(drawn, false, scale.trace_error());
            let cubic = source.outline.clone();
            (source, cubic)
        };
        let tighter = self.is_refitted[id].then(|| self.fitter.tighter_fits(&source)).into_iter().flatten();
        let cubics = std::iter::once(cubic).chain(tighter);
        let fit = fit_quadratic(&source, cubics, self.is_noisy && self.is_refitted[id], scale);
        let is_as_drawn = |own: &Quadratic| {
            self.is_refitted[id]
                && source.overlaps != Overlaps::Removed
                && own.outline().straightened() == source.outline
        };
        let is_no_worse = |own: &Quadratic| {
            fit.as_ref()
                .is_none_or(|fit| !self.is_noisy && quadratic_cost(own, scale) <= quadratic_cost(&fit.glyph, scale))
        };
        if let Some(own) = own.filter(|own| is_no_worse(own) && is_as_drawn(own)) {
            return Ok(Done { glyph: own.into(), ..Done::default() });
        }
        let cause =
            "TrueType has whole coordinates only, and they cannot keep so fine a bound; give a larger tolerance";
        let fit = fit.ok_or_else(|| self.source.font.glyph_error(id, cause))?;
        Ok(Done { glyph: fit.glyph.into(), error: fit.error, fallback: fit.fallback })
    }
}

/// A font that was not fitted for TrueType, converted with as little change as whole points allow. Gives the bound too.
pub(crate) fn convert(font: &Font) -> Result<(Font, f64)> {
    let options = FitOptions { grid: Some(1000.0), tolerance: Some(finest_tolerance(font)), ..FitOptions::default() };
    let plan = plan::for_font(&font.glyphs()?, &options)?;
    let job = QuadraticJob {
        source: font.glyphs()?,
        fitted: font.glyphs()?,
        fitter: &Fitter::new(&options, plan.scale),
        is_noisy: false,
        is_refitted: vec![false; font.len()],
        watch: Watch::default(),
    };
    Ok((job.run()?.0, plan.tolerance()))
}

/// A thousandth of the em, or one font unit if that is more: a bound that whole points can always keep.
pub(crate) fn finest_tolerance(font: &Font) -> f64 {
    (1.0 / font.unit()).max(1.0)
}

/// Replaces the figures of the cubic fit. A retouched glyph keeps the errors of its fit.
pub(crate) fn note(font: &Font, done: &[Done], report: &mut Report) -> Result<()> {
    let glyphs = font.glyphs()?;
    let points = each_glyph(font.len(), |id| Ok(glyphs.resolved(id)?.points))?;
    for ((row, done), points) in report.glyphs.iter_mut().zip(done).zip(points) {
        (row.points_after, row.fallback) = (points, row.fallback || done.fallback);
        if row.intended_change.is_none() {
            *row = std::mem::take(row).with_error(&done.error, font.unit());
        }
    }
    report.sum_up();
    Ok(())
}
