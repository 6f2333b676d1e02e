//! `glyphfit audit` and `compare`, which change no font.

use std::path::{Path, PathBuf};

use glyphfit::report::{self, Proof, counted};
use glyphfit::{Font, Report, Watch, check_targets};

use super::args::{Audit, Compare};
use super::console::Console;
use super::reports::{Forms, Reports};
use super::{About, Result, batch, input};

pub(super) fn audit(args: &Audit, console: &Console) -> Result<bool> {
    let (items, reports) =
        (batch::items(&args.fonts, &args.reading, true), Reports::new(&args.reports.paths, console)?);
    let reports: Vec<Reports> =
        items.iter().map(|item| if items.len() > 1 { reports.named(&item.name) } else { reports.clone() }).collect();
    check_targets(
        &args.fonts.iter().map(PathBuf::as_path).collect::<Vec<_>>(),
        &reports.iter().flat_map(Reports::files).collect::<Vec<_>>(),
    )?;
    batch::run(&items, false, console, |index, item| {
        let (font, path) = (input::font(&item.path, &item.reading)?, item.path.as_path());
        let wanted = font.select(&args.glyphs).about(path)?;
        let audit = console.watch(font.glyph_count(), |watch| font.audit(watch)).about(path)?;
        let overview = audit.overview();
        let proof = || Proof::of_audit(&audit, &font, &wanted).about(path);
        reports[index].write(&Forms { data: &audit, csv: report::Audit::to_csv, proof: &proof }, vec![])?;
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
    check_targets(&paths, &reports.files().collect::<Vec<_>>())?;
    let read = |path: &Path| -> Result<Font> {
        let font = input::font_of_pair(path, &args.reading)?;
        // Reading every glyph now tells which of the two files a bad one is in.
        font.points().about(path)?;
        Ok(font)
    };
    let (before, after) = (read(paths[0])?, read(paths[1])?);
    let wanted = before.select(&args.glyphs).about(paths[0])?;
    let mut report =
        console.watch(before.glyph_count(), |watch| before.compare(&after, args.tolerance, watch)).about(paths[1])?;
    if !reports.is_empty() {
        report.add_findings(&before, &after, Watch::default()).about(paths[1])?;
    }
    let overview = report.overview();
    let proof = || Proof::of_report(&report, &before, &after, &wanted).about(paths[1]);
    reports.write(&Forms { data: &report, csv: Report::to_csv, proof: &proof }, vec![])?;
    console.overview(format!("{} against {}", paths[1].display(), paths[0].display()), &overview);
    let is_same = report
        .comparison
        .iter()
        .all(|found| found.changes.is_empty() && found.changed_advances.is_empty() && found.only_before.is_empty());
    Ok(overview.passed && (is_same || !args.strict))
}
