//! Fits every glyph of a font.

use kurbo::{Affine, Point, Rect};

use super::plan;
use super::quadratic::{self, QuadraticJob};
use super::retouch::RetouchJob;
use crate::error::Result;
use crate::fit::{Case, FitOptions, Fitted, Fitter, StyleReport};
use crate::font::loss::Losses;
use crate::font::sfnt::HINTS_DROPPED;
use crate::font::{Component, Flavour, Font, Glyph, Glyphs, Stored, hints};
use crate::measure::{Distance, differing_pixels};
use crate::outline::fill::{Fill, wrong_way};
use crate::outline::overlap::{Overlaps, prepare};
use crate::outline::trace::Trace;
use crate::outline::{Outline, Seg};
use crate::parallel::{Watch, each_glyph};
use crate::report::{GlyphReport, Report};
use crate::retouch::edits::Edit;

pub(crate) struct FitJob<'a> {
    pub options: &'a FitOptions,
    /// For each glyph, whether it is fitted.
    pub chosen: &'a [bool],
    /// Whether the output format has components.
    pub keep_components: bool,
    pub edits: &'a [Edit],
    pub watch: Watch<'a>,
}

/// One fitted glyph.
#[derive(Clone, Default)]
struct Done {
    glyph: Stored,
    points: (usize, usize),
    error: Distance,
    fallback: bool,
    overlaps: Overlaps,
    /// Whether a contour of the source runs the wrong way.
    is_misdirected: bool,
    /// The pixels that differ, and those that the source inks.
    pixels: (usize, usize),
}

struct Work<'a> {
    job: &'a FitJob<'a>,
    glyphs: Glyphs<'a>,
    fitter: Fitter,
    cases: Vec<Case>,
}

impl FitJob<'_> {
    /// Fits the font, and then applies the edits.
    pub fn run(&self, font: &Font) -> Result<(Font, Report)> {
        let (mut fitted, mut report) =
            if font.is_variable() { super::family::run(self, font)? } else { self.run_static(font)? };
        if self.options.hints {
            fitted.flavour = Flavour::HintedCff;
            report.style.iter().for_each(|style| add_stems(&mut fitted, style));
        }
        advise_on_hints(&mut report.warnings, self.options);
        Ok((fitted, report))
    }

    fn run_static(&self, font: &Font) -> Result<(Font, Report)> {
        // An unknown glyph is better found before the fit than after it.
        RetouchJob::new(font, font, self.edits)?;
        let glyphs = font.glyphs()?;
        let mut plan = plan::for_font(&glyphs, self.options)?;
        let finest = quadratic::finest_tolerance(font);
        if self.options.truetype
            && self.options.tolerance.is_none()
            && self.options.grid.is_none()
            && plan.tolerance() < finest
        {
            plan.scale.tolerance = finest * font.unit();
        }
        let fitter = plan::fitter(&plan, &glyphs, self.options, self.watch)?;
        let mut report =
            Report { method: Some(self.options.method), style: fitter.style(), ..plan::report(&plan, font) };
        let work = Work { job: self, glyphs, fitter, cases: plan::cases(font) };
        // Bases come first, so that the glyphs built from them can use their fits.
        let bases = each_glyph(font.len(), |id| work.base(id))?;
        let built = each_glyph(font.len(), |id| work.built(id, &bases))?;
        let done: Vec<Done> = built.into_iter().zip(bases).map(|(built, base)| built.unwrap_or(base)).collect();

        let row = |(id, done): (usize, &Done)| {
            let (name, (points_before, points_after)) = (font.names[id].clone(), done.points);
            let row = GlyphReport {
                id,
                name,
                points_before,
                points_after,
                fallback: done.fallback,
                overlaps: done.overlaps,
                ..Default::default()
            };
            row.with_error(&done.error, font.unit())
        };
        report.glyphs = done.iter().enumerate().map(row).collect();
        report.sum_up();
        let (differing, inked) = done.iter().fold((0, 0), |sum, done| (sum.0 + done.pixels.0, sum.1 + done.pixels.1));
        report.summary.pixels_differing = (inked > 0).then(|| (differing as f64 / inked as f64 * 1e5).round() / 1e5);
        if let Some(first) = report.glyphs.iter().find(|glyph| glyph.overlaps == Overlaps::Failed) {
            let (count, name) = (report.summary.overlaps_failed, &first.name);
            report.warnings.push(format!("overlaps could not be removed from {count} of the glyphs, which keep their contours; the first is {name:?}"));
        }
        let misdirected = done.iter().zip(&font.names).filter(|(done, _)| done.is_misdirected).map(|(_, name)| name);
        report.warnings.lost(
            "a contour seems to run the wrong way, which makes a hole or fills a counter; the fill `repair` would mend",
            misdirected,
        );
        let mut fitted = font.with_glyphs(done.into_iter().map(|done| done.glyph).collect());
        if !self.edits.is_empty() {
            let mut retouch = RetouchJob::new(font, &fitted, self.edits)?;
            (retouch.fitter, retouch.keep_components) = (Some(&work.fitter), self.keep_components);
            let retouched = retouch.run()?;
            retouch.note(&retouched, &mut report)?;
            fitted = retouched;
        }
        if !self.options.truetype {
            return Ok((fitted, report));
        }
        let job = QuadraticJob {
            source: font.glyphs()?,
            fitted: fitted.glyphs()?,
            fitter: &work.fitter,
            is_noisy: plan.is_noisy(),
            is_refitted: report.glyphs.iter().map(|row| self.chosen[row.id] && row.intended_change.is_none()).collect(),
            watch: self.watch,
        };
        let (converted, done) = job.run()?;
        quadratic::note(&converted, &done, &mut report)?;
        Ok((converted, report))
    }
}

/// Makes the style's commonest widths the standard stems, unless the source had its own.
fn add_stems(font: &mut Font, style: &StyleReport) {
    let widths = |kind| style.stems.iter().filter(|stem| stem.kind == kind).map(|stem| stem.width).collect();
    if font.postscript.privates.is_empty() {
        font.postscript.privates = vec![hints::standard_stems([widths("bar"), widths("stem")])];
    }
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

impl Work<'_> {
    fn is_chosen(&self, id: usize) -> bool {
        self.job.chosen[id]
    }

    fn fit(&self, id: usize, glyph: Glyph) -> Done {
        let (scale, chosen) = (&self.fitter.scale, self.is_chosen(id));
        // A colour glyph takes its box from contours that enclose nothing.
        let has_colour = [b"COLR", b"sbix"].iter().any(|tag| self.glyphs.font.tables.has(tag));
        let is_box = has_colour
            && glyph.outline.contours.iter().all(|contour| contour.len() <= 2 && contour.iter().all(Seg::is_line));
        if is_box || (!chosen && self.job.keep_components) {
            return Done {
                glyph: (&glyph.outline).into(),
                points: (glyph.points, glyph.outline.points()),
                ..Done::default()
            };
        }
        let given = (chosen && self.job.options.fill == Fill::NonZero && glyph.outline.contours.len() > 1)
            .then(|| glyph.outline.clone());
        let source = if chosen {
            self.fitter.prepare(glyph.outline)
        } else {
            prepare(glyph.outline, false, scale.trace_error())
        };
        let is_misdirected =
            source.overlaps != Overlaps::None && given.is_some_and(|given| !wrong_way(&given, scale.unit).is_empty());
        let Fitted { outline, error, fallback, overlaps } = match chosen {
            true => self.fitter.fit_prepared(&source, self.cases[id]),
            false => Fitted {
                outline: source.outline.clone(),
                error: Distance::default(),
                fallback: false,
                overlaps: source.overlaps,
            },
        };
        let compare = |pixel| differing_pixels(&source.trace, &Trace::new(&outline, 0.01 * scale.cell), pixel);
        let pixels =
            scale.pixel.filter(|_| source.outline.segments().all(|seg| seg.is_level())).map_or((0, 0), compare);
        Done {
            glyph: (&outline).into(),
            points: (glyph.points, outline.points()),
            error,
            fallback,
            overlaps,
            is_misdirected,
            pixels,
        }
    }

    /// A glyph's own contours, fitted. Those of a glyph with components may be fitted again with them.
    fn base(&self, id: usize) -> Result<Done> {
        let glyph = self.glyphs.get(id)?;
        if glyph.components.is_empty() {
            self.job.watch.step()?;
        }
        Ok(self.fit(id, glyph))
    }

    /// A glyph that has components.
    fn built(&self, id: usize, bases: &[Done]) -> Result<Option<Done>> {
        let Some(components) = self.glyphs.components(id)? else { return Ok(None) };
        self.job.watch.step()?;
        let (parts, tolerance) = (self.glyphs.parts(id, &components)?, self.fitter.scale.tolerance);
        let mut done = bases[id].clone();
        let mut boxes: Vec<Rect> = vec![];
        let mut reusable = done.points.0 == 0 && parts.len() <= 64;
        for (component, source) in &parts {
            let (base, stretch) = (&bases[component.base], component.affine.spectral_norm());
            let weight = base.points.1 as f64 / (done.points.1 + base.points.1).max(1) as f64;
            if base.error.max * stretch > done.error.max {
                (done.error.max, done.error.at) = (base.error.max * stretch, component.affine * base.error.at);
            }
            done.error.mean += (base.error.mean * stretch - done.error.mean) * weight;
            done.points = (done.points.0 + base.points.0, done.points.1 + base.points.1);
            done.pixels = (done.pixels.0 + base.pixels.0, done.pixels.1 + base.pixels.1);
            done.fallback |= base.fallback;
            done.overlaps = if base.overlaps == Overlaps::None { done.overlaps } else { base.overlaps };
            if let Some(bounds) = source.outline.bounds().filter(|_| reusable) {
                let room = component.affine.transform_rect_bbox(bounds).inflate(tolerance, tolerance);
                let apart = boxes.iter().all(|other| !other.overlaps(room));
                reusable = apart && is_whole_shift(component) && self.is_chosen(component.base) == self.is_chosen(id);
                boxes.push(room);
            }
        }
        // An enlarged component enlarges its base's error too.
        let is_rigid = |(component, _): &(Component, Glyph)| component.affine.spectral_norm() <= 1.0;
        let room = tolerance
            - 2.0
                * self.fitter.scale.trace_error()
                * parts.iter().map(|part| part.0.affine.spectral_norm()).fold(1.0, f64::max);
        if self.job.keep_components && (parts.iter().all(is_rigid) || done.error.max <= room.max(0.0)) {
            done.glyph.components = components;
        } else if reusable {
            let placed = parts
                .iter()
                .flat_map(|(component, _)| component.place(&bases[component.base].glyph.outline.outline()).contours);
            let outline = Outline { contours: placed.collect() };
            if !outline.in_range() {
                return Err(self.glyphs.font.glyph_error(id, "a coordinate lies beyond ±32767"));
            }
            done.glyph = (&outline).into();
        } else {
            done = self.fit(id, self.glyphs.resolved(id)?);
        }
        Ok(Some(done))
    }
}

fn is_whole_shift(component: &Component) -> bool {
    let shift = component.affine * Point::ZERO;
    !component.turned && component.affine == Affine::translate(shift.round().to_vec2())
}
