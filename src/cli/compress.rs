//! `glyphfit compress`.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::args::CompressArgs;
use super::batch;
use super::console::Console;
use crate::command::{CompressCommand, Result, WebBatch, WebDelivery};
use crate::report::{Report, batch_total};

/// What is kept of a font that was written, until the batch ends.
struct WrittenFont {
    report: Report,
    font_face: String,
}

/// Tells whether the checks that the user asked for passed.
pub(super) fn run(args: &CompressArgs, console: &Console) -> Result<bool> {
    let mut command = CompressCommand {
        tolerance: args.tolerance,
        em: args.em,
        keep_names: args.keep_names,
        unicodes: args.unicodes.clone(),
        text: None,
        text_files: args.text_files.clone(),
        css: args.css.clone(),
        fail_if_larger: args.fail_if_larger,
        family_name: args.naming.family_name.clone(),
        postscript_name: args.naming.postscript_name.clone(),
    };
    command.add_text_files()?;
    let reports = console.reports(&args.reports.paths)?;
    let WebBatch { items, targets, warnings } =
        command.batch(&args.fonts, &args.output, &args.reading.options(), &reports)?;
    warnings.into_iter().for_each(|(folder, warning)| console.warn(&folder, &[warning]));
    let written = Mutex::new(BTreeMap::new());
    let passed = batch::run(&items, true, console, |index, item| {
        let target = &targets[index];
        let WebDelivery { mut web, refusal } = command.run(item.input(), Some(target), &item.reports, console)?;
        if let Some(refusal) = refusal {
            console.error(&refusal);
            return Ok(false);
        }
        if items.len() == 1 {
            console.warn(&item.path, &web.report.warnings);
        }
        console.overview(format!("{} → {}", item.path.display(), target.display()), &web.report.overview());
        let font_face = command.font_face(&web, target)?;
        web.report.glyphs = vec![];
        written
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(index, WrittenFont { report: web.report, font_face });
        Ok(true)
    });
    let written = written.into_inner().unwrap_or_default();
    if items.len() > 1 && !written.is_empty() {
        let warnings =
            written.iter().map(|(&index, written)| (items[index].path.as_path(), &written.report.warnings[..]));
        console.warn_once(&Vec::<(&Path, &[String])>::from_iter(warnings));
        console.say(&[batch_total(&Vec::from_iter(written.values().map(|written| &written.report)))]);
    }
    // A style sheet without some of its fonts would let a page fall back unnoticed.
    if written.len() == items.len() {
        command.write_css(&Vec::from_iter(written.into_values().map(|written| written.font_face)), console)?;
    }
    passed
}
