//! Fits every glyph of a font.

mod accents;
mod built;
mod family;
pub(super) mod growth;
pub(crate) mod task;

use std::borrow::Cow;

use task::{Components, Task};

use super::figures::Figures;
use super::retouch::{AfterFit, EditPlan, RetouchJob};
use super::{plan, truetype};
use crate::anatomy::GlyphClass;
use crate::error::{Result, bad_font};
use crate::fit::FitOptions;
use crate::font::loss::Losses;
use crate::font::sfnt::read::HINTS_DROPPED;
use crate::font::{Flavour, Font, Glyph, Glyphs, Seams, Stored};
use crate::outline::fill::{Fill, wrong_way};
use crate::outline::overlap::{Overlaps, prepare};
use crate::outline::reverse;
use crate::parallel::{Watch, each_glyph};
use crate::report::Report;
use crate::source::{Fitted, Fitter, OutlineKind, Plan, StyleSample};
use crate::truetype::{StaticFit, finest_tolerance};

#[derive(Clone, Default)]
struct FittedGlyph {
    glyph: Stored,
    figures: Figures,
    /// Whether a contour of the source runs the wrong way.
    is_misdirected: bool,
    /// Whether some of the source's pixels are still a staircase.
    has_steps: bool,
    lacks_overshoot: bool,
}

struct StaticJob<'a> {
    task: &'a Task,
    glyphs: Glyphs<'a>,
    fitter: Fitter,
    classes: Vec<GlyphClass>,
    seams: Seams,
    watch: Watch<'a>,
}

/// Fits a font, and then applies the edits.
pub(crate) fn run(task: &Task, font: &Font, watch: Watch) -> Result<(Font, Report)> {
    let (source_em, font) = (font.units_per_em, &*on_fine_em(task, font)?);
    let edits = task.edits.iter().map(|edit| edit.on_em(font.units_per_em, source_em)).collect();
    let task = &Task { edits, ..task.clone() };
    let (mut fitted, mut report) =
        if font.is_variable() { family::run(task, font, watch)? } else { run_static(task, font, watch)? };
    if font.units_per_em != source_em {
        report.note_em(source_em, font.units_per_em);
    }
    if task.options.hints {
        fitted.flavour = Flavour::HintedCff;
    }
    report.method = Some(task.options.method);
    report.treated_as = report.outlines.map(OutlineKind::treatment);
    if task.options.overshoot.is_some() && (report.outlines != Some(OutlineKind::Pixels) || report.style.is_none()) {
        report.warnings.push("an overshoot is given only to pixels that are smoothed, so it has no effect".into());
    }
    advise_on_hints(&mut report.warnings, &task.options);
    Ok((fitted, report))
}

/// The font on the em that its result needs. One whose em cannot change is fitted only if the user has set the bound.
fn on_fine_em<'a>(task: &Task, font: &'a Font) -> Result<Cow<'a, Font>> {
    if !task.is_for_binary || font.fine_em() == font.units_per_em {
        return Ok(Cow::Borrowed(font));
    }
    match font.enlarged(font.fine_em()) {
        Ok(enlarged) => Ok(Cow::Owned(enlarged)),
        Err(_) if task.options.tolerance.or(task.options.grid).is_some() => Ok(Cow::Borrowed(font)),
        Err(cause) => Err(bad_font!(
            "its em of {} units is too coarse for smooth curves, and cannot be enlarged, as {cause}; give --tolerance to \
             fit it on that em",
            font.units_per_em
        )),
    }
}

fn run_static(task: &Task, font: &Font, watch: Watch) -> Result<(Font, Report)> {
    // An unknown glyph is better found before the fit than after it.
    EditPlan::new(font, &task.edits)?;
    let (glyphs, options) = (font.glyphs()?, &task.options);
    let (plan, (classes, sample)) =
        rayon::join(|| Plan::for_font(&glyphs, options), || (font.glyph_classes(), font.sample()));
    let mut plan = plan?;
    let (finest, is_automatic) = (finest_tolerance(font), options.tolerance.or(options.grid).is_none());
    if options.truetype && is_automatic && plan.tolerance() < finest {
        plan = plan.with_tolerance(finest * font.unit());
    }
    let seams = plan.source.seams(&glyphs)?;
    let classes = seams.with_tiles(classes);
    let sampled: Vec<GlyphClass> = sample.iter().map(|&id| classes[id]).collect();
    let mut fitter = plan.fitter(options);
    fitter.learn(StyleSample { classes: &sampled, outline: &|index| Ok(glyphs.get(sample[index])?.outline), watch })?;
    let mut report = Report { style: fitter.style(), ..plan::report(&plan, font) };
    let job = StaticJob { task, glyphs, fitter, classes, seams, watch };
    let mut fitted = font.with_glyphs(job.run(&mut report)?);
    if font.may_clip(job.fitter.bound().tolerance) {
        fitted.avoid_clipping(font)?;
    }
    if let Some(slant) = job.fitter.source().slant() {
        fitted.set_slant(slant);
    }
    if !task.edits.is_empty() {
        let after_fit = AfterFit { fitter: &job.fitter, classes: &job.classes };
        let retouch = RetouchJob::new(font, &fitted, &task.edits, Some(after_fit))?;
        let retouched = retouch.run(task.components != Components::DrawnIn)?;
        retouch.note(&retouched, &mut report)?;
        fitted = retouched;
    }
    let is_refitted = |id: usize| task.chosen[id] && report.glyphs[id].intended_change.is_none();
    let (mut is_refitted, mut source) = (Vec::from_iter((0..font.len()).map(is_refitted)), Cow::Borrowed(font));
    if font.pixel.is_some() && task.components == Components::Kept && font.vertical.is_none() {
        let composed = accents::compose(font, &fitted, &job.fitter, |id| is_refitted[id])?;
        (source, fitted) = (Cow::Owned(composed.source), composed.fitted);
    }
    if options.truetype {
        let mut classes = job.classes.clone();
        classes.resize(source.len(), GlyphClass::Other);
        is_refitted.resize(source.len(), true);
        let fit = StaticFit {
            source: source.glyphs()?,
            fitter: &job.fitter,
            classes: &classes,
            seams: &job.seams,
            is_refitted,
            may_widen: is_automatic,
        };
        fitted = truetype::follow_fit(&fitted, fit, watch, &mut report)?;
    }
    if task.components == Components::Kept {
        let result = fitted.glyphs()?;
        let drawn_in = (0..font.len()).filter(|&id| job.glyphs.is_composite(id) && !result.is_composite(id));
        let cause = "these glyphs were drawn in full, as their components could not keep the bound and the fill, or suit the format";
        report.warnings.lost(cause, drawn_in.map(|id| &font.names[id]));
    }
    Ok((fitted, report))
}

/// Says what can be done about the source's hints.
fn advise_on_hints(warnings: &mut Vec<String>, options: &FitOptions) {
    warnings.retain(|warning| !(options.hints && *warning == format!("{HINTS_DROPPED}: stem hints")));
    for warning in warnings.iter_mut().filter(|warning| warning.starts_with(HINTS_DROPPED)) {
        *warning += match (options.hints, options.truetype) {
            (true, _) => "; new hints were written",
            (_, true) => "; ttfautohint can write new hints",
            _ => "; --hints writes new hints",
        };
    }
}

impl StaticJob<'_> {
    /// Fits all glyphs, and enters them in the report.
    fn run(&self, report: &mut Report) -> Result<Vec<Stored>> {
        let font = self.glyphs.font;
        // Bases come first, so that the glyphs built from them can use their fits.
        let mut bases = each_glyph(font.len(), |id| self.base(id))?;
        if self.task.components == Components::Untouched {
            self.restore_bases(&mut bases, report)?;
        }
        let composites = Vec::from_iter((0..font.len()).filter(|&id| self.glyphs.is_composite(id)));
        let built = each_glyph(composites.len(), |index| self.built(composites[index], &bases))?;
        let mut done = bases;
        composites.into_iter().zip(built).for_each(|(id, glyph)| done[id] = glyph);

        report.glyphs = done.iter().enumerate().map(|(id, glyph)| glyph.figures.row(font, id)).collect();
        report.sum_up();
        let inked: usize = done.iter().map(|glyph| glyph.figures.pixels.inked).sum();
        let differing: usize = done.iter().map(|glyph| glyph.figures.pixels.differing).sum();
        report.summary.pixels_differing = (inked > 0).then(|| (differing as f64 / inked as f64 * 1e5).round() / 1e5);
        if let Some(first) = report.glyphs.iter().find(|glyph| glyph.overlaps == Overlaps::Failed) {
            let (count, name) = (report.summary.overlaps_failed, &first.name);
            report.warnings.push(format!("overlaps could not be removed from {count} of the glyphs, which keep their contours; the first is {name:?}"));
        }
        let misdirected = done.iter().zip(&font.names).filter(|(done, _)| done.is_misdirected).map(|(_, name)| name);
        let cause =
            "a contour seems to run the wrong way, which makes a hole or fills a counter; the fill `repair` would mend";
        report.warnings.lost(cause, misdirected);
        let named = |test: &dyn Fn(usize) -> bool| {
            Vec::from_iter((0..font.len()).filter(|&id| test(id)).map(|id| &font.names[id]))
        };
        let is_tile = |id: usize| self.classes[id] == GlyphClass::Tile;
        let cause = "these glyphs keep the steps of their pixels, so that they still meet their neighbours or their other colours";
        report.warnings.lost(cause, named(&|id| done[id].has_steps && is_tile(id)));
        let cause = "these glyphs keep some of the steps of their pixels, and may need retouching";
        report.warnings.lost(cause, named(&|id| done[id].has_steps && !is_tile(id)));
        let cause = "the bound leaves no room for the whole overshoot in these glyphs; a larger tolerance would";
        report.warnings.lost(cause, named(&|id| done[id].lacks_overshoot));
        Ok(done.into_iter().map(|done| done.glyph).collect())
    }

    fn fit(&self, id: usize, glyph: Glyph) -> FittedGlyph {
        let (bound, is_chosen) = (&self.fitter.bound(), self.task.chosen[id]);
        // A colour glyph takes its box from contours that enclose nothing.
        let is_box = [b"COLR", b"sbix"].iter().any(|tag| self.glyphs.font.tables.has(tag)) && glyph.outline.is_dots();
        if is_box || (!is_chosen && self.task.components != Components::DrawnIn) {
            return unchanged(glyph);
        }
        let mut source = if is_chosen {
            self.fitter.prepare(glyph.outline.clone())
        } else {
            prepare(glyph.outline.clone(), false, bound.flattening_error())
        };
        source.seams = self.seams.of(id, &source.outline);
        // The contours of a bitmap font are our own.
        let may_be_misdirected = self.glyphs.font.pixel.is_none()
            && is_chosen
            && self.task.options.fill == Fill::NonZero
            && source.overlaps != Overlaps::None;
        let is_misdirected = may_be_misdirected && !wrong_way(&glyph.outline, bound.unit).is_empty();
        let fit = if is_chosen {
            self.fitter.fit_for_size(&source, self.classes[id], self.glyphs.font.painted_size(id))
        } else {
            Some(Fitted { outline: source.outline.clone(), overlaps: source.overlaps, ..Fitted::default() })
        };
        let Some(Fitted { mut outline, error, fallback, overlaps, lacks_overshoot }) = fit else {
            return unchanged(glyph);
        };
        // What another program holds keeps its direction, on which the holes that its components cut depend.
        if self.task.components == Components::Untouched && outline.area() * glyph.outline.area() < 0.0 {
            outline.contours.iter_mut().for_each(|contour| reverse(contour));
        }
        let pixel_figures = self.fitter.source().pixel_figures(&source, &outline, self.fitter.params().grid());
        let (points_before, points_after, pixels) = (glyph.points, outline.points(), pixel_figures.count);
        let figures = Figures { points_before, points_after, error, location: vec![], fallback, overlaps, pixels };
        let is_smoothed = is_chosen && !self.task.options.keep_pixels;
        let has_steps = is_smoothed && pixel_figures.has_steps;
        FittedGlyph { glyph: (&outline).into(), figures, is_misdirected, has_steps, lacks_overshoot }
    }

    /// A glyph's own contours, fitted. Those of a glyph with components may be fitted again with them.
    fn base(&self, id: usize) -> Result<FittedGlyph> {
        let glyph = self.glyphs.get(id)?;
        if glyph.components.is_empty() {
            self.watch.step()?;
        }
        Ok(self.fit(id, glyph))
    }
}

fn unchanged(glyph: Glyph) -> FittedGlyph {
    let figures = Figures { points_before: glyph.points, points_after: glyph.outline.points(), ..Figures::default() };
    FittedGlyph { glyph: (&glyph.outline).into(), figures, ..FittedGlyph::default() }
}
