//! Fits a variable font or a designspace: all masters of each glyph together.

use std::collections::BTreeMap;

use super::task::Task;
use crate::api::figures::{Figures, enlargements};
use crate::api::plan;
use crate::api::truetype::enter;
use crate::error::Result;
use crate::fit::{FittedMasters, MastersFitter, StoredAsIntegers};
use crate::font::designspace::{Family, Found, Redrawn};
use crate::font::loss::Losses;
use crate::font::{Font, Format, Stored, VariableGlyph};
use crate::outline::Outline;
use crate::outline::space::Space;
use crate::outline::variable::AXIS_STEPS;
use crate::parallel::{Watch, each_glyph};
use crate::report::Report;
use crate::source::Plan;
use crate::truetype;
use crate::truetype::{Goal, finest_tolerance};

struct FamilyJob<'a> {
    task: &'a Task,
    font: &'a Font,
    fitter: MastersFitter,
    enlargements: BTreeMap<&'a str, f64>,
    watch: Watch<'a>,
}

pub(super) fn run(task: &Task, font: &Font, watch: Watch) -> Result<(Font, Report)> {
    let (options, before) = (&task.options, font.glyphs()?);
    if options.truetype {
        font.check_format(Format::Ttf)?;
    }
    if !task.edits.is_empty() {
        font.check_static("retouched")?;
    }
    let mut plan = Plan::for_masters(&before, options)?;
    // Masters are fitted by another search, which would not leave single strokes as they are.
    let task = &Task {
        chosen: task.chosen.iter().map(|&is_chosen| is_chosen && !plan.source.keeps_all_shapes()).collect(),
        ..task.clone()
    };
    if options.truetype {
        if options.tolerance.or(options.grid).is_none() {
            plan = plan.with_tolerance(plan.grid.tolerance.max(finest_tolerance(font) * font.unit()));
        }
        let chosen: Vec<bool> = task.chosen.iter().map(|&is_chosen| is_chosen && !options.keep_pixels).collect();
        let result = truetype::convert(font, font, &Goal::fitting_masters(options, &plan.params(), &chosen)?, watch)?;
        let mut report = plan::report(&plan, font);
        enter(&result, font, &mut report)?;
        return Ok((result.font, report));
    }
    let job = FamilyJob {
        task,
        font,
        fitter: MastersFitter::new(options, &plan.params())?,
        enlargements: enlargements(font)?,
        watch,
    };
    let mut report = plan::report(&plan, font);
    let (fitted, mut of_contours) = match &font.family {
        Some(family) => job.family(family, &mut report)?,
        None => job.binary()?,
    };
    let after = fitted.glyphs()?;
    for (id, figures) in of_contours.iter_mut().enumerate().take(font.len()) {
        (figures.points_before, figures.points_after) = (before.get(id)?.points, after.get(id)?.points);
    }
    report.glyphs = each_glyph(font.len(), |id| {
        let (mut figures, parts) =
            (of_contours[id].clone(), before.parts(id, &before.components(id)?.unwrap_or_default())?);
        parts.iter().for_each(|(component, _)| figures.add_component(&of_contours[component.base], component.affine));
        Ok(figures.row(font, id))
    })?;
    report.sum_up();
    Ok((fitted, report))
}

impl FamilyJob<'_> {
    fn fit(
        &self,
        name: &str,
        masters: &[Outline],
        space: &Space,
        integers: StoredAsIntegers,
    ) -> (Vec<Outline>, Figures) {
        let enlargement = self.enlargements.get(name).copied().unwrap_or(1.0);
        let FittedMasters { masters, error, location, fallback, overlaps } =
            self.fitter.fit(masters, space, integers, enlargement);
        (masters, Figures { error, location, fallback, overlaps, ..Figures::default() })
    }

    /// The fitted font, and the figures of each glyph's own contours.
    fn binary(&self) -> Result<(Font, Vec<Figures>)> {
        let (font, glyphs) = (self.font, self.font.glyphs()?);
        let fit = |id: usize| {
            self.watch.step()?;
            let glyph = glyphs.varied(id)?;
            if !self.task.chosen[id] || glyph.outline.default.contours.is_empty() {
                return Ok((glyph.into(), Figures::default()));
            }
            let space = Space::new(glyph.outline.regions());
            let (masters, figures) =
                self.fit(&font.names[id], &space.masters(&glyph.outline), &space, StoredAsIntegers::Deltas);
            Ok((VariableGlyph { outline: space.varied(masters), ..glyph }.into(), figures))
        };
        let (stored, figures): (Vec<Stored>, _) = each_glyph(font.len(), fit)?.into_iter().unzip();
        Ok((font.with_glyphs(stored), figures))
    }

    fn family(&self, family: &Family, report: &mut Report) -> Result<(Font, Vec<Figures>)> {
        let (font, chosen) = (self.font, &self.task.chosen);
        // Another value of a discrete axis may have glyphs that the default lacks. They come last.
        let mut others = family.names();
        font.names.iter().for_each(|name| _ = others.remove(name.as_str()));
        let names: Vec<&str> = font.names.iter().map(String::as_str).chain(others).collect();
        let fits_all = !chosen.contains(&false);
        let fit = |id: usize| {
            if id < font.len() { self.watch.step() } else { self.watch.check() }?;
            let (mut redrawn, mut worst) = (Vec::<Redrawn>::new(), Figures::default());
            if *chosen.get(id).unwrap_or(&fits_all) {
                for group in family.groups.iter() {
                    let Found::Compatible(masters) = family.masters(group, names[id]) else { continue };
                    let (outlines, mut figures) =
                        self.fit(names[id], &masters.outlines, &masters.space, StoredAsIntegers::Masters);
                    redrawn.extend(masters.redrawn(&outlines));
                    figures.location.resize(group.origin.len(), 0.0);
                    for (at, &origin) in figures.location.iter_mut().zip(&group.origin) {
                        *at += f64::from(origin) / AXIS_STEPS;
                    }
                    let fallback = figures.fallback || worst.fallback;
                    worst = Figures { fallback, ..if figures.error.max > worst.error.max { figures } else { worst } };
                }
            }
            Ok((redrawn, worst))
        };
        let (redrawn, figures): (Vec<_>, _) = each_glyph(names.len(), fit)?.into_iter().unzip();
        report.incompatible =
            names.iter().filter(|name| family.is_incompatible(name)).map(|&name| name.into()).collect();
        let cause = "the masters of these glyphs are incompatible, so they were left as they are";
        report.warnings.lost(cause, &report.incompatible);
        let mut fitted = family.clone();
        redrawn.into_iter().flatten().for_each(|glyph| fitted.redraw(glyph));
        Ok((fitted.into_font(font.clone())?, figures))
    }
}
