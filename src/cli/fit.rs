//! `glyphfit fit`.

use std::path::{Path, PathBuf};

use super::args::Fit;
use super::batch::{self, Item};
use super::console::Console;
use super::convert::{blame, name};
use super::reports::{Content, Reports};
use super::{About, Failure, Result, input, output};
use crate::FitOptions;
use crate::font::{Font, Format};
use crate::job::fit::FitJob;
use crate::job::retouch::RetouchJob;
use crate::job::{proof, select};
use crate::report::proof::Proof;
use crate::report::{Report, csv};
use crate::retouch::edits::Edit;

struct Task<'a> {
    args: &'a Fit,
    options: FitOptions,
    edits: Vec<Edit>,
    format: Format,
    console: &'a Console,
}

pub(super) fn run(args: &Fit, console: &Console) -> Result<()> {
    let out = &args.writing.output;
    let (method, keep_overlaps, keep_pixels) = (args.method, args.keep_overlaps, args.keep_pixels);
    let options = FitOptions {
        method,
        grid: args.bound.grid.0,
        tolerance: args.bound.tolerance,
        keep_overlaps,
        keep_pixels,
        ..Default::default()
    };
    options.check().map_err(|cause| Failure(cause.to_string()))?;
    let named_as_font = Format::of(out).is_ok();
    let is_folder = !named_as_font
        && (out.is_dir()
            || out.to_string_lossy().ends_with(std::path::is_separator)
            || (args.fonts.len() > 1 && out.extension().is_none()));
    if !is_folder && args.fonts.len() > 1 {
        return Err("with several fonts, the output must be a folder, such as out/").about(out);
    }
    let format = if is_folder { args.format.unwrap_or(Format::Otf) } else { Format::of(out).about(out)? };
    if args.format.is_some_and(|asked| asked != format) {
        return Err("its extension and --format disagree").about(out);
    }
    let (items, reports) =
        (batch::items(&args.fonts, &args.reading, is_folder), Reports::new(&args.reports.paths, console)?);
    let plan = |item: &Item| {
        let target = if is_folder { out.join(format!("{}.{}", item.name, format.extension())) } else { out.clone() };
        (target, if items.len() > 1 { reports.named(&item.name) } else { reports.clone() })
    };
    let plans: Vec<(PathBuf, Reports)> = items.iter().map(plan).collect();
    let mut names = std::collections::BTreeMap::new();
    for (item, (target, _)) in items.iter().zip(&plans) {
        if let Some(other) = names.insert(item.name.to_lowercase(), &item.path) {
            return Err(format!("both {} and {} would be written here", other.display(), item.path.display()))
                .about(target);
        }
    }
    let edits = args.retouch.as_deref().map(input::edits).transpose()?.unwrap_or_default();
    if is_folder {
        std::fs::create_dir_all(out).about(out)?;
    }
    let inputs: Vec<&Path> = args.fonts.iter().chain(&args.retouch).map(PathBuf::as_path).collect();
    output::check(
        &inputs,
        &plans.iter().flat_map(|(target, reports)| reports.files().chain([target.as_path()])).collect::<Vec<_>>(),
    )?;
    let task = Task { args, options, edits, format, console };
    batch::run(&items, true, console, |index, item| task.fit(item, &plans[index].0, &plans[index].1).map(|()| true))
        .map(drop)
}

impl Task<'_> {
    fn fit(&self, item: &Item, target: &Path, reports: &Reports) -> Result<()> {
        let (args, path) = (self.args, item.path.as_path());
        let mut font = input::font(path, &item.reading)?;
        name(&mut font, args.writing.family_name.as_deref()).about(path)?;
        let (chosen, edits) =
            (select::choose(&font, &args.glyphs, &args.skip).about(path)?, args.retouch.as_deref().unwrap_or(path));
        // An unknown glyph is better found before the fit than after it.
        RetouchJob::new(&font, &font, &self.edits).about(edits)?;
        let progress = self.console.progress(font.len());
        let keep_components = self.format == Format::Ufo;
        let job = FitJob {
            options: &self.options,
            chosen: chosen.as_deref(),
            keep_components,
            edits: &self.edits,
            progress: &progress,
        };
        let (fitted, mut report) = job.run(&font).map_err(|error| blame(&error, path, edits))?;
        let written = fitted.write(self.format, &mut report.warnings).about(path)?;
        report.summary.bytes_after = written.size();

        let mut overview = report.overview();
        overview.figures.insert(0, ("Grid", report.grid.to_string(), report.grid_reason.clone()));
        if written.size() > font.bytes {
            overview.figures.push(("Larger because", why_larger(&font, &report, self.format).into(), String::new()));
        }
        let proof = || {
            let wanted = select::Finder::new(&font).list(&args.glyphs).about(path)?;
            let gathered = proof::gather(Some(&font), &fitted, report.rows(), &wanted).about(path)?;
            Ok(Proof { overview: overview.clone(), tolerance: report.tolerance, ..gathered })
        };
        reports
            .write(&Content { data: &report, csv: csv::of_report, proof: &proof }, vec![(target.into(), written)])?;
        self.console.warn(path, &report.warnings);
        self.console.overview(format!("{} → {}", path.display(), target.display()), &overview);
        Ok(())
    }
}

fn why_larger(source: &Font, report: &Report, format: Format) -> &'static str {
    let has_components = || {
        source.glyphs().is_ok_and(|glyphs| (0..source.len()).any(|id| glyphs.components(id).is_ok_and(|c| c.is_some())))
    };
    match format {
        Format::Ufo => "a UFO is text",
        _ if source.pixel.is_some() => "outlines take more room than small bitmaps",
        _ if source.table_sizes.iter().map(|table| table.1).sum::<usize>() > source.bytes => {
            "the source was compressed; try .woff2"
        }
        _ if report.summary.points_after > report.summary.points_before => {
            "smooth cubics with points at extrema need more points here; try a larger --tolerance"
        }
        _ if has_components() => "CFF has no components, and scaled or overlapping ones are drawn in full",
        _ => "the fitted glyphs repeat less of each other than the source's did",
    }
}
