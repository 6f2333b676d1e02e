//! `glyphfit fit`.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::args::FitArgs;
use super::batch::{self, Item};
use super::console::Console;
use super::masters::{Structures, warn_if_broken};
use crate::command::{About, Delivery, Failure, FitCommand, Result};
use crate::{FitOptions, Format, Request};

fn request(args: &FitArgs, format: Format) -> Request {
    let &FitArgs { method, fill, keep_overlaps, keep_pixels, no_style, hints, truetype, .. } = args;
    let options =
        FitOptions { method, fill, keep_overlaps, keep_pixels, no_style, hints, truetype, ..args.bound.options() };
    Request { options, glyphs: args.glyphs.clone(), skip: args.skip.clone(), ..args.writing.naming.request(format) }
}

/// Tells whether the checks that the user asked for passed.
pub(super) fn run(args: &FitArgs, console: &Console) -> Result<bool> {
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
    let command = FitCommand::new(request(args, format), out, args.format, args.retouch.clone(), args.fail_if_larger)?;
    let items = batch::items(&args.fonts, &args.reading.options(), is_folder, &console.reports(&args.reports.paths)?);
    if items.len() > 1 && args.writing.naming.postscript_name.is_some() {
        return Err(Failure::at(out, "several fonts cannot share one --postscript-name"));
    }
    let target =
        |item: &Item| if is_folder { out.join(format!("{}.{}", item.name, format.extension())) } else { out.clone() };
    let mut names = std::collections::BTreeMap::new();
    for item in &items {
        if let Some(other) = names.insert(item.name.to_lowercase(), &item.path) {
            let cause = format!("both {} and {} would be written here", other.display(), item.path.display());
            return Err(Failure::at(&target(item), cause));
        }
    }
    if is_folder {
        std::fs::create_dir_all(out).map_err(|cause| Failure::at(out, cause))?;
    }
    let targets: Vec<PathBuf> = items.iter().map(target).collect();
    let [fonts, targets] = [&args.fonts, &targets].map(|paths| paths.iter().map(PathBuf::as_path).collect::<Vec<_>>());
    command.prepare(&fonts, &targets, &items.iter().map(|item| &item.reports).collect::<Vec<_>>())?;
    let are_ufos = items.len() > 1 && items.iter().all(|item| item.path.is_dir());
    // What is needed to tell whether the UFOs of a batch still interpolate.
    let masters = Mutex::new(vec![]);
    let done = batch::run(&items, true, console, |item| {
        let (path, target) = (item.path.as_path(), target(item));
        let Delivery { source, output, overview, refusal } =
            command.run(item.input(), Some(&target), &item.reports, console)?;
        if are_ufos {
            let [before, after] = [&source, &output.fit.font].map(|font| font.structures().about(path));
            masters.lock().unwrap_or_else(PoisonError::into_inner).push(Structures { before: before?, after: after? });
        }
        if let Some(refusal) = refusal {
            console.error(&refusal);
            return Ok(false);
        }
        console.warn(path, &output.fit.report.warnings);
        console.overview(format!("{} → {}", path.display(), target.display()), &overview);
        Ok(true)
    });
    if are_ufos {
        warn_if_broken(&masters.into_inner().unwrap_or_default(), out, console);
    }
    done
}
