//! `glyphfit fit`.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use glyphfit::report::{Proof, grouped};
use glyphfit::{EditList, FitOptions, FitTask, Format, OutlineKind, Report, Watch, check_targets};

use super::args::Fit;
use super::batch::{self, Item};
use super::console::Console;
use super::convert::{blame, name};
use super::masters::{Structures, warn_if_broken};
use super::reports::{Forms, Reports};
use super::{About, Failure, Result, input};

struct Task<'a> {
    args: &'a Fit,
    options: FitOptions,
    edits: EditList,
    format: Format,
    console: &'a Console,
    /// What is needed to tell whether the UFOs of a batch still interpolate.
    masters: Option<Mutex<Vec<Structures>>>,
}

/// Tells whether the checks that the user asked for passed.
pub(super) fn run(args: &Fit, console: &Console) -> Result<bool> {
    let out = &args.writing.output;
    let mut options = args.bound.options();
    options.method = args.method;
    options.keep_overlaps = args.keep_overlaps;
    options.keep_pixels = args.keep_pixels;
    options.no_style = args.no_style;
    options.fill = args.fill;
    let named_as_font = Format::of(out).is_ok();
    let is_folder = !named_as_font
        && (out.is_dir()
            || out.to_string_lossy().ends_with(std::path::is_separator)
            || (args.fonts.len() > 1 && out.extension().is_none()));
    if !is_folder && args.fonts.len() > 1 {
        return Err(Failure::at(out, "with several fonts, the output must be a folder, such as out/"));
    }
    let format = if is_folder { args.format.unwrap_or(Format::Otf) } else { Format::of(out).about(out)? };
    if args.format.is_some_and(|asked| asked != format) {
        return Err(Failure::at(out, "its extension and --format disagree"));
    }
    options.hints = args.hints;
    options.truetype = args.truetype || format == Format::Ttf;
    options.check()?;
    if options.truetype && !matches!(format, Format::Ttf | Format::Woff | Format::Woff2) {
        return Err(Failure::at(out, "--truetype is for .ttf, .woff and .woff2"));
    }
    if args.hints && matches!(format, Format::Ufo | Format::Designspace) {
        return Err(Failure::at(out, "--hints is for .otf, .woff and .woff2; a UFO is hinted when it is compiled"));
    }
    let (items, reports) =
        (batch::items(&args.fonts, &args.reading, is_folder), Reports::new(&args.reports.paths, console)?);
    if items.len() > 1 && args.writing.naming.postscript_name.is_some() {
        return Err(Failure::at(out, "several fonts cannot share one --postscript-name"));
    }
    let plan = |item: &Item| {
        let target = if is_folder { out.join(format!("{}.{}", item.name, format.extension())) } else { out.clone() };
        (target, if items.len() > 1 { reports.named(&item.name) } else { reports.clone() })
    };
    let plans: Vec<(PathBuf, Reports)> = items.iter().map(plan).collect();
    let mut names = std::collections::BTreeMap::new();
    for (item, (target, _)) in items.iter().zip(&plans) {
        if let Some(other) = names.insert(item.name.to_lowercase(), &item.path) {
            return Err(Failure::at(
                target,
                format!("both {} and {} would be written here", other.display(), item.path.display()),
            ));
        }
    }
    let edits = args.retouch.as_deref().map(|path| EditList::open(path).about(path)).transpose()?.unwrap_or_default();
    if let Some(folder) =
        if is_folder { Some(out.as_path()) } else { out.parent().filter(|_| format == Format::Designspace) }
    {
        std::fs::create_dir_all(folder).map_err(|cause| Failure::at(folder, cause))?;
    }
    let inputs: Vec<&Path> = args.fonts.iter().chain(&args.retouch).map(PathBuf::as_path).collect();
    check_targets(
        &inputs,
        &plans.iter().flat_map(|(target, reports)| reports.files().chain([target.as_path()])).collect::<Vec<_>>(),
    )?;
    let are_ufos = items.len() > 1 && items.iter().all(|item| item.path.is_dir());
    let task = Task { args, options, edits, format, console, masters: are_ufos.then(Mutex::default) };
    let done = batch::run(&items, true, console, |index, item| task.fit(item, &plans[index].0, &plans[index].1));
    if let Some(masters) = task.masters {
        warn_if_broken(&masters.into_inner().unwrap_or_default(), out, console);
    }
    done
}

impl Task<'_> {
    fn fit(&self, item: &Item, target: &Path, reports: &Reports) -> Result<bool> {
        let (args, path) = (self.args, item.path.as_path());
        let mut font = input::font(path, &item.reading)?;
        name(&mut font, &args.writing.naming).about(path)?;
        font.check_format(self.format).about(path)?;
        let wanted = font.select(&args.glyphs).about(path)?;
        let skip = font.select(&args.skip).about(path)?;
        let fit = self.console.watch(font.glyph_count(), |watch| {
            let mut task = FitTask::default();
            task.glyphs = (!args.glyphs.is_empty()).then(|| wanted.clone());
            task.skip = skip;
            task.edits = Some(&self.edits);
            task.keep_components = self.format.has_components();
            task.watch = watch;
            font.fit_with(&self.options, &task)
        });
        let mut fit = blame(fit, path, args.retouch.as_deref().unwrap_or(path))?;
        let written = fit.write(self.format).about(path)?;

        if let Some(masters) = &self.masters {
            let own = Structures { before: font.structures().about(path)?, after: fit.font.structures().about(path)? };
            masters.lock().unwrap_or_else(PoisonError::into_inner).push(own);
        }
        if let Some(why) = fit.why_larger(&font, self.format).filter(|_| args.fail_if_larger) {
            let [before, after] = [font.file_size(), written.size()].map(grouped);
            self.console.error(&format!(
                "{}: the result would be larger, {after} bytes against {before}, so nothing was written: {why}",
                path.display()
            ));
            return Ok(false);
        }
        if !reports.is_empty() {
            fit.report.add_findings(&font, &fit.font, Watch::default()).about(path)?;
        }
        let mut overview = fit.report.overview();
        overview
            .figures
            .extend(fit.why_larger(&font, self.format).map(|why| ("Larger because", why.into(), String::new())));
        if fit.report.outlines == Some(OutlineKind::Angular) && self.options.grid.is_none() {
            overview.figures.push(("To smooth it", "give --grid N".into(), "the smaller N, the rounder".into()));
        }
        let proof = || {
            let mut proof = Proof::of_report(&fit.report, &font, &fit.font, &wanted).about(path)?;
            proof.overview = overview.clone();
            Ok(proof)
        };
        reports
            .write(&Forms { data: &fit.report, csv: Report::to_csv, proof: &proof }, vec![(target.into(), written)])?;
        self.console.warn(path, &fit.report.warnings);
        self.console.overview(format!("{} → {}", path.display(), target.display()), &overview);
        Ok(true)
    }
}
