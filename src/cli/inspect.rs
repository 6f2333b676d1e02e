//! `glyphfit audit` and `compare`, which change no font.

use std::path::PathBuf;

use super::args::{AuditArgs, CompareArgs};
use super::batch;
use super::console::Console;
use crate::check_targets;
use crate::command::{AuditCommand, CompareCommand, Input, Result};

pub(super) fn audit(args: &AuditArgs, console: &Console) -> Result<bool> {
    let items = batch::items(&args.fonts, &args.reading.options(), true, &console.reports(&args.reports.paths)?);
    let reports: Vec<_> = items.iter().flat_map(|item| item.reports.files()).collect();
    check_targets(&args.fonts.iter().map(PathBuf::as_path).collect::<Vec<_>>(), &reports)?;
    let command = AuditCommand { deny: args.deny.clone(), glyphs: args.glyphs.clone() };
    batch::run(&items, false, console, |item| {
        let (font, path) = (item.input().font()?, item.path.as_path());
        let audit = command.run(&font, item.input(), &item.reports, console)?;
        let (overview, denials) = (audit.overview(), command.denials(&audit));
        console.warn(path, &overview.notes);
        console.overview(format!("{}: {}", path.display(), audit.font), &overview);
        denials.iter().for_each(|denial| console.error(&format!("{}: {denial}", path.display())));
        Ok(denials.is_empty())
    })
}

pub(super) fn compare(args: &CompareArgs, console: &Console) -> Result<bool> {
    let (options, reports) = (args.reading.options(), console.reports(&args.reports.paths)?);
    let command = CompareCommand { tolerance: args.tolerance, strict: args.strict, glyphs: args.glyphs.clone() };
    let report = command.run([&args.before, &args.after].map(|path| Input::file(path, &options)), &reports, console)?;
    console.overview(format!("{} against {}", args.after.display(), args.before.display()), &report.overview());
    Ok(command.has_passed(&report))
}
