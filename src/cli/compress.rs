//! `glyphfit compress`.

use super::args::CompressArgs;
use super::batch::{self, Destination};
use super::console::Console;
use crate::Format;
use crate::command::{CompressCommand, Result};

pub(super) fn run(args: &CompressArgs, console: &Console) -> Result<bool> {
    let (family_name, postscript_name) = (args.naming.family_name.clone(), args.naming.postscript_name.clone());
    let command = CompressCommand { tolerance: args.tolerance, em: args.em, family_name, postscript_name };
    let out = Destination::new(&args.output, args.fonts.len())?;
    let items =
        batch::items(&args.fonts, &args.reading.options(), out.is_folder, &console.reports(&args.reports.paths)?);
    out.prepare(&items, Format::Woff2, &args.naming, |fonts, targets, reports| {
        command.prepare(fonts, targets, reports)
    })?;
    batch::run(&items, true, console, |item| {
        let target = out.target(item, Format::Woff2);
        let web = command.run(item.input(), Some(&target), &item.reports, console)?;
        console.warn(&item.path, &web.report.warnings);
        console.overview(format!("{} → {}", item.path.display(), target.display()), &web.report.overview());
        Ok(true)
    })
}
