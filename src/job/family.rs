//! Fits a variable font or a designspace: all masters of each glyph together.

use std::collections::BTreeMap;

use super::fit::FitJob;
use super::plan;
use crate::error::{Error, Result};
use crate::fit::{FitOptions, FittedMasters, Method, Plan, Scale, Whole, fit_masters};
use crate::font::designspace::{Family, Found, Redrawn};
use crate::font::loss::Losses;
use crate::font::{Axis, Font, Format, Glyphs, MOST_NESTING, Stored, VariedGlyph};
use crate::outline::Outline;
use crate::outline::fill::Fill;
use crate::outline::overlap::Overlaps;
use crate::outline::space::Space;
use crate::outline::varied::AXIS_STEPS;
use crate::parallel::each_glyph;
use crate::report::{GlyphReport, Report, rounded};

/// A location in the values that users give.
pub(super) fn user_location(axes: &[Axis], location: &[f64]) -> BTreeMap<String, f64> {
    let value = |(index, axis): (usize, &Axis)| {
        (axis.tag.clone(), rounded(axis.value(location.get(index).copied().unwrap_or(0.0))))
    };
    axes.iter().enumerate().map(value).collect()
}

/// For each base glyph, the most by which components enlarge it, and with it its error.
fn enlargements<K: Ord + Copy>(uses: &[(K, K, f64)]) -> BTreeMap<K, f64> {
    let mut found = BTreeMap::new();
    for _ in 0..MOST_NESTING {
        let before = found.clone();
        for &(user, base, factor) in uses {
            let own: &mut f64 = found.entry(base).or_insert(1.0);
            *own = own.max(factor * before.get(&user).unwrap_or(&1.0));
        }
        if found == before {
            break;
        }
    }
    found
}

struct Work<'a> {
    job: &'a FitJob<'a>,
    font: &'a Font,
    scale: Scale,
}

pub(super) fn run(job: &FitJob, font: &Font) -> Result<(Font, Report)> {
    let options = job.options;
    if options.truetype {
        font.check_format(Format::Ttf)?;
    }
    if !job.edits.is_empty() {
        font.check_static("retouched")?;
    }
    if options.method != Method::Refined || options.fill != Fill::NonZero {
        return Err(Error::Options(
            "masters are fitted by the default method alone, and with their contours as they run".into(),
        ));
    }
    let mut plan: Plan = plan::for_font(&font.glyphs()?, options)?;
    if plan.scale.pixel.is_some() && options.grid.is_none() {
        // Pixels that move and grow with the axes are the design.
        plan = plan::for_font(&font.glyphs()?, &FitOptions { grid: Some(1000.0), ..options.clone() })?;
        (plan.scale.is_angular, plan.survey.reason) = (true, "its pixels vary, and are kept".into());
    }
    let work = Work { job, font, scale: Scale { pixel: None, ..plan.scale } };
    let mut report = Report { method: Some(options.method), ..plan::report(&plan, font) };
    let (fitted, own) = match &font.family {
        Some(family) => work.family(family, &mut report)?,
        None => work.binary()?,
    };
    let (before, after) = (font.glyphs()?, fitted.glyphs()?);
    report.glyphs = each_glyph(font.len(), |id| row(id, &own, &before, &after))?;
    report.sum_up();
    Ok((fitted, report))
}

/// A glyph's figures, from the fits of its own contours and of those of its components.
fn row(id: usize, fits: &[FittedMasters], before: &Glyphs, after: &Glyphs) -> Result<GlyphReport> {
    let (font, mut worst) = (before.font, fits[id].clone());
    for (component, _) in before.parts(id, &before.components(id)?.unwrap_or_default())? {
        let (base, factor) = (&fits[component.base], component.affine.spectral_norm());
        worst.fallback |= base.fallback;
        worst.overlaps = if base.overlaps == Overlaps::None { worst.overlaps } else { base.overlaps };
        if base.error.max * factor > worst.error.max {
            (worst.error.max, worst.error.mean) = (base.error.max * factor, base.error.mean * factor);
            (worst.error.at, worst.location) = (component.affine * base.error.at, base.location.clone());
        }
    }
    let row = GlyphReport {
        id,
        name: font.names[id].clone(),
        points_before: before.resolved(id)?.points,
        points_after: after.resolved(id)?.points,
        fallback: worst.fallback,
        overlaps: worst.overlaps,
        worst_location: Some(user_location(&font.axes, &worst.location)),
        ..GlyphReport::default()
    };
    Ok(row.with_error(&worst.error, font.unit()))
}

impl Work<'_> {
    fn fit(&self, masters: &[Outline], space: &Space, whole: Whole, enlargement: Option<&f64>) -> FittedMasters {
        let tolerance = self.scale.tolerance / enlargement.unwrap_or(&1.0);
        // A base that is enlarged so much that it could hardly move is left as it is.
        if self.job.options.keep_pixels || tolerance < 0.01 * self.scale.unit {
            return FittedMasters { masters: masters.to_vec(), ..FittedMasters::default() };
        }
        fit_masters(masters, space, whole, &Scale { tolerance, ..self.scale })
    }

    /// The fitted font, and the figures of each glyph's own contours.
    fn binary(&self) -> Result<(Font, Vec<FittedMasters>)> {
        let (font, glyphs) = (self.font, self.font.glyphs()?);
        let components = each_glyph(font.len(), |id| Ok(glyphs.components(id)?.unwrap_or_default()))?;
        let uses = components
            .iter()
            .enumerate()
            .flat_map(|(id, all)| all.iter().map(move |own| (id, own.base, own.affine.spectral_norm())));
        let enlargements = enlargements(&uses.collect::<Vec<_>>());
        let fit = |id: usize| {
            self.job.watch.step()?;
            let glyph = glyphs.varied(id)?;
            if !self.job.chosen[id] || glyph.outline.default.contours.is_empty() {
                return Ok((glyph.into(), FittedMasters::default()));
            }
            let space = Space::new(glyph.outline.regions());
            let mut fitted = self.fit(&space.masters(&glyph.outline), &space, Whole::Deltas, enlargements.get(&id));
            let outline = space.varied(std::mem::take(&mut fitted.masters));
            Ok((VariedGlyph { outline, ..glyph }.into(), fitted))
        };
        let (stored, fits): (Vec<Stored>, _) = each_glyph(font.len(), fit)?.into_iter().unzip();
        Ok((font.with_glyphs(stored), fits))
    }

    fn family(&self, family: &Family, report: &mut Report) -> Result<(Font, Vec<FittedMasters>)> {
        let (font, enlargements) = (self.font, enlargements(&family.uses().collect::<Vec<_>>()));
        // Another value of a discrete axis may have glyphs that the default lacks. They come last.
        let mut others = family.names();
        font.names.iter().for_each(|name| _ = others.remove(name.as_str()));
        let names: Vec<&str> = font.names.iter().map(String::as_str).chain(others).collect();
        let fits_all = !self.job.chosen.contains(&false);
        let fit = |id: usize| {
            if id < font.len() { self.job.watch.step() } else { self.job.watch.check() }?;
            let (mut redrawn, mut worst) = (Vec::<Redrawn>::new(), FittedMasters::default());
            for group in family.groups.iter().filter(|_| *self.job.chosen.get(id).unwrap_or(&fits_all)) {
                let Found::Compatible(masters) = family.masters(group, names[id]) else { continue };
                let mut fitted =
                    self.fit(&masters.outlines, &masters.space, Whole::Masters, enlargements.get(names[id]));
                redrawn.extend(masters.redrawn(&std::mem::take(&mut fitted.masters)));
                fitted.location.resize(group.origin.len(), 0.0);
                fitted
                    .location
                    .iter_mut()
                    .zip(&group.origin)
                    .for_each(|(at, &origin)| *at += f64::from(origin) / AXIS_STEPS);
                let fallback = fitted.fallback || worst.fallback;
                worst = FittedMasters { fallback, ..if fitted.error.max > worst.error.max { fitted } else { worst } };
            }
            Ok((redrawn, worst))
        };
        let (redrawn, fits): (Vec<_>, _) = each_glyph(names.len(), fit)?.into_iter().unzip();
        report.incompatible =
            names.iter().filter(|name| family.is_incompatible(name)).map(|&name| name.into()).collect();
        report
            .warnings
            .lost("the masters of these glyphs are incompatible, so they were left as they are", &report.incompatible);
        let mut fitted = family.clone();
        redrawn.into_iter().flatten().for_each(|glyph| fitted.redraw(glyph));
        Ok((fitted.into_font(font.clone())?, fits))
    }
}
