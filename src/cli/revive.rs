//! `glyphfit revive`.

use super::args::ReviveArgs;
use super::console::Console;
use crate::command::{About, Delivery, FitCommand, Result, ReviveCommand};
use crate::{FitOptions, Format, Request};

pub(super) fn run(args: &ReviveArgs, console: &Console) -> Result<()> {
    let (&ReviveArgs { tolerance, no_style, hints, truetype, face, .. }, out) = (args, &args.writing.output);
    let options = FitOptions { tolerance, no_style, hints, truetype, ..FitOptions::default() };
    let request = Request { options, ..args.writing.naming.request(Format::of(out).about(out)?) };
    let fit = FitCommand::new(request, out, None, args.retouch.clone(), false)?;
    let command = ReviveCommand {
        pages: args.pages.clone(),
        texts: args.texts.clone(),
        face,
        language: args.language.clone(),
        corrections: args.corrections.clone(),
        means: args.means.clone(),
    };
    let Delivery { output, overview, .. } =
        command.run(&fit, Some(out), &console.reports(&args.reports.paths)?, console)?;
    console.warn_of_edits(out, args.retouch.as_deref(), &output.fit.report.warnings);
    let others = if args.pages.len() > 1 { format!(" and {} more", args.pages.len() - 1) } else { String::new() };
    console.overview(format!("{}{others} → {}", args.pages[0].display(), out.display()), &overview);
    Ok(())
}
