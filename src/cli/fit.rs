//! `glyphfit fit`.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use glyphfit::report::{Overview, Proof, grouped};
use glyphfit::{Content, EditList, FitOptions, FitTask, Font, Format, OutlineKind, Report, Watch, check_targets};

use super::args::{Fit, Reading};
use super::batch::{self, Item};
use super::console::Console;
use super::convert::{blame, name};
use super::input::Source;
use super::masters::{Structures, warn_if_broken};
use super::reports::{Forms, Reports};
use super::{About, Failure, Result, Watcher};

/// What is done to each font, once the flags have been checked.
pub(crate) struct Job<'a> {
    args: &'a Fit,
    pub options: FitOptions,
    edits: EditList,
    format: Format,
}

/// A font and its fit, which is not stored yet.
pub(crate) struct Fitted<'a> {
    path: &'a Path,
    source: Font,
    /// The glyphs that the flags name.
    wanted: Vec<usize>,
    pub fit: glyphfit::Fit,
    pub content: Content,
}

/// Tells whether the checks that the user asked for passed.
pub(super) fn run(args: &Fit, console: &Console) -> Result<bool> {
    let out = &args.writing.output;
    let named_as_font = Format::of(out).is_ok();
    let is_folder = !named_as_font
        && (out.is_dir()
            || out.to_string_lossy().ends_with(std::path::is_separator)
            || (args.fonts.len() > 1 && out.extension().is_none()));
    if !is_folder && args.fonts.len() > 1 {
        return Err(Failure::at(out, "with several fonts, the output must be a folder, such as out/"));
    }
    let format = if is_folder { args.format.unwrap_or(Format::Otf) } else { Format::of(out).about(out)? };
    let job = Job::new(args, format)?;
    let (items, reports) =
        (batch::items(&args.fonts, &args.reading, is_folder), Reports::beside(&args.reports.paths, console)?);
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
    job.make_folder(is_folder)?;
    let inputs: Vec<&Path> = args.fonts.iter().chain(&args.retouch).map(PathBuf::as_path).collect();
    check_targets(
        &inputs,
        &plans.iter().flat_map(|(target, reports)| reports.files().chain([target.as_path()])).collect::<Vec<_>>(),
    )?;
    let are_ufos = items.len() > 1 && items.iter().all(|item| item.path.is_dir());
    // What is needed to tell whether the UFOs of a batch still interpolate.
    let masters = Mutex::new(vec![]);
    let done = batch::run(&items, true, console, |index, item| {
        let (path, (target, reports)) = (item.path.as_path(), &plans[index]);
        let mut fitted = job.fit(Source::file(path), &item.reading, console)?;
        if are_ufos {
            let [before, after] = [&fitted.source, &fitted.fit.font].map(|font| font.structures().about(path));
            masters.lock().unwrap_or_else(PoisonError::into_inner).push(Structures { before: before?, after: after? });
        }
        if let Some(refusal) = job.refusal(&fitted) {
            console.error(&refusal);
            return Ok(false);
        }
        let overview = job.store(&mut fitted, Some(target), reports)?;
        console.warn(path, &fitted.fit.report.warnings);
        console.overview(format!("{} → {}", path.display(), target.display()), &overview);
        Ok(true)
    });
    if are_ufos {
        warn_if_broken(&masters.into_inner().unwrap_or_default(), out, console);
    }
    done
}

impl<'a> Job<'a> {
    pub fn new(args: &'a Fit, format: Format) -> Result<Self> {
        let out = &args.writing.output;
        let mut options = args.bound.options();
        options.method = args.method;
        options.keep_overlaps = args.keep_overlaps;
        options.keep_pixels = args.keep_pixels;
        options.no_style = args.no_style;
        options.fill = args.fill;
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

        let edits =
            args.retouch.as_deref().map(|path| EditList::open(path).about(path)).transpose()?.unwrap_or_default();
        Ok(Self { args, options, edits, format })
    }

    /// Makes the folder of a batch or of a designspace.
    pub fn make_folder(&self, is_batch: bool) -> Result<()> {
        let out = self.args.writing.output.as_path();
        let folder = if is_batch { Some(out) } else { out.parent().filter(|_| self.format == Format::Designspace) };
        folder.map_or(Ok(()), |folder| std::fs::create_dir_all(folder).map_err(|cause| Failure::at(folder, cause)))
    }

    pub fn fit<'s>(&self, source: Source<'s>, reading: &Reading, watcher: &impl Watcher) -> Result<Fitted<'s>> {
        let (args, path) = (self.args, source.path);
        let mut font = source.font(reading)?;
        name(&mut font, &args.writing.naming).about(path)?;
        font.check_format(self.format).about(path)?;
        let wanted = font.select(&args.glyphs).about(path)?;
        let skip = font.select(&args.skip).about(path)?;
        let fit = watcher.watch(font.glyph_count(), |watch| {
            let mut task = FitTask::default();
            task.glyphs = (!args.glyphs.is_empty()).then(|| wanted.clone());
            task.skip = skip;
            task.edits = Some(&self.edits);
            task.keep_components = self.format.has_components();
            task.watch = watch;
            font.fit_with(&self.options, &task)
        });
        let mut fit = blame(fit, path, args.retouch.as_deref().unwrap_or(path))?;
        let content = fit.write(self.format).about(path)?;
        Ok(Fitted { path, source: font, wanted, fit, content })
    }

    /// Why `--fail-if-larger` refuses a result, if it does.
    pub fn refusal(&self, fitted: &Fitted) -> Option<String> {
        let why = fitted.fit.why_larger(&fitted.source, self.format).filter(|_| self.args.fail_if_larger)?;
        let [before, after] = [fitted.source.file_size(), fitted.content.size()].map(grouped);
        let path = fitted.path.display();
        Some(format!(
            "{path}: the result would be larger, {after} bytes against {before}, so nothing was written: {why}"
        ))
    }

    /// Writes the reports, and moves the font's content to `target`. Gives the summary.
    pub fn store(&self, fitted: &mut Fitted, target: Option<&Path>, reports: &Reports) -> Result<Overview> {
        let Fitted { path, source, wanted, fit, content } = fitted;
        if !reports.is_empty() {
            fit.report.add_findings(source, &fit.font, Watch::default()).about(path)?;
        }
        let mut overview = fit.report.overview();
        overview
            .figures
            .extend(fit.why_larger(source, self.format).map(|why| ("Larger because", why.into(), String::new())));
        if fit.report.outlines == Some(OutlineKind::Angular) && self.options.grid.is_none() {
            overview.figures.push(("To smooth it", "give --grid N".into(), "the smaller N, the rounder".into()));
        }
        let proof = || {
            let mut proof = Proof::of_report(&fit.report, source, &fit.font, wanted).about(path)?;
            proof.overview = overview.clone();
            Ok(proof)
        };
        let output = target.map(|target| (target.into(), std::mem::replace(content, Content::File(vec![]))));
        reports
            .write(&Forms { data: &fit.report, csv: Report::to_csv, proof: &proof }, output.into_iter().collect())?;
        Ok(overview)
    }
}
