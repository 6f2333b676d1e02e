//! `glyphfit fit`.

use std::sync::{Mutex, PoisonError};

use super::args::FitArgs;
use super::batch;
use super::console::Console;
use super::masters::{Structures, warn_if_broken};
use crate::command::batch::{Destination, items};
use crate::command::{About, Delivery, FitCommand, Result};
use crate::{FitOptions, Format, Request};

fn request(args: &FitArgs, format: Format) -> Request {
    let &FitArgs { method, fill, keep_overlaps, keep_pixels, no_style, overshoot, hints, truetype, .. } = args;
    let options = FitOptions {
        method,
        fill,
        keep_overlaps,
        keep_pixels,
        no_style,
        overshoot,
        hints,
        truetype,
        ..args.bound.options()
    };
    Request { options, glyphs: args.glyphs.clone(), skip: args.skip.clone(), ..args.writing.naming.request(format) }
}

/// Tells whether the checks that the user asked for passed.
pub(super) fn run(args: &FitArgs, console: &Console) -> Result<bool> {
    let (out, destination) = (&args.writing.output, Destination::new(&args.writing.output, args.fonts.len() > 1)?);
    let format = if destination.is_folder { args.format.unwrap_or(Format::Otf) } else { Format::of(out).about(out)? };
    let command = FitCommand::new(request(args, format), out, args.format, args.retouch.clone(), args.fail_if_larger)?;
    let items =
        items(&args.fonts, &args.reading.options(), destination.is_folder, &console.reports(&args.reports.paths)?);
    destination.prepare(&items, format, args.writing.naming.postscript_name.is_some(), |fonts, targets, reports| {
        command.prepare(fonts, targets, reports)
    })?;
    let are_ufos = items.len() > 1 && items.iter().all(|item| item.path.is_dir());
    // What is needed to tell whether the UFOs of a batch still interpolate.
    let masters = Mutex::new(vec![]);
    let done = batch::run(&items, true, console, |_, item| {
        let (path, target) = (item.path.as_path(), destination.target(item, format));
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
        console.warn_of_edits(path, args.retouch.as_deref(), &output.fit.report.warnings);
        console.overview(format!("{} → {}", path.display(), target.display()), &overview);
        Ok(true)
    });
    if are_ufos {
        warn_if_broken(&masters.into_inner().unwrap_or_default(), out, console);
    }
    done
}
