//! `glyphfit audit` and `compare`, which change no font.

use std::path::{Path, PathBuf};

use super::args::{Audit, Compare};
use super::console::Console;
use super::reports::{Content, Reports};
use super::{About, Result, batch, input, output};
use crate::job::select::Finder;
use crate::job::{audit, compare, proof};
use crate::report::csv;
use crate::report::overview::counted;
use crate::report::proof::Proof;

pub(super) fn audit(args: &Audit, console: &Console) -> Result<bool> {
    let (items, reports) =
        (batch::items(&args.fonts, &args.reading, true), Reports::new(&args.reports.paths, console)?);
    let reports: Vec<Reports> =
        items.iter().map(|item| if items.len() > 1 { reports.named(&item.name) } else { reports.clone() }).collect();
    output::check(
        &args.fonts.iter().map(PathBuf::as_path).collect::<Vec<_>>(),
        &reports.iter().flat_map(Reports::files).collect::<Vec<_>>(),
    )?;
    batch::run(&items, false, console, |index, item| {
        let (font, path) = (input::font(&item.path, &item.reading)?, item.path.as_path());
        let wanted = Finder::new(&font).list(&args.glyphs).about(path)?;
        let audit = audit::run(&font, &console.progress(font.len())).about(path)?;
        let mut overview = audit.overview();
        // Only the warnings about damage concern a font that is not rewritten.
        overview.notes = font
            .warnings
            .iter()
            .filter(|warning| warning.contains("malformed"))
            .map(|w| w.replace("was dropped", "was not read"))
            .collect();
        let proof = || {
            Ok(Proof { overview: overview.clone(), ..proof::gather(None, &font, audit.rows(), &wanted).about(path)? })
        };
        reports[index].write(&Content { data: &audit, csv: csv::of_audit, proof: &proof }, vec![])?;
        console.warn(path, &overview.notes);
        console.overview(format!("{}: {}", path.display(), audit.font), &overview);
        let denied: Vec<_> =
            audit.counts.iter().filter(|&(check, &count)| count > 0 && args.deny.contains(check)).collect();
        for &(check, &count) in &denied {
            console.error(&format!(
                "{}: {} of the denied check {}",
                path.display(),
                counted(count, "finding"),
                check.name()
            ));
        }
        Ok(denied.is_empty())
    })
}

pub(super) fn compare(args: &Compare, console: &Console) -> Result<bool> {
    let (paths, reports): ([&Path; 2], _) = ([&args.before, &args.after], Reports::new(&args.reports.paths, console)?);
    output::check(&paths, &reports.files().collect::<Vec<_>>())?;
    let read = |path: &Path| {
        let font = input::font_of_pair(path, &args.reading)?;
        // Reading every glyph now tells which of the two files a bad one is in.
        font.glyphs()
            .and_then(|glyphs| crate::job::each_glyph(font.len(), |id| glyphs.resolved(id).map(drop)))
            .about(path)?;
        Ok(font)
    };
    let (before, after) = (read(paths[0])?, read(paths[1])?);
    let wanted = Finder::new(&before).list(&args.glyphs).about(paths[0])?;
    let report = compare::run(&before, &after, args.tolerance, &console.progress(before.len())).about(paths[1])?;
    let overview = report.overview();
    let proof = || {
        let gathered = proof::gather(Some(&before), &after, report.rows(), &wanted).about(paths[1])?;
        Ok(Proof { overview: overview.clone(), tolerance: args.tolerance, ..gathered })
    };
    reports.write(&Content { data: &report, csv: csv::of_report, proof: &proof }, vec![])?;
    console.overview(format!("{} against {}", paths[1].display(), paths[0].display()), &overview);
    Ok(overview.passed)
}
