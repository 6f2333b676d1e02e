//! `glyphfit audit` and `compare`, which change no font.

use std::path::{Path, PathBuf};

use glyphfit::report::{self, Proof, counted};
use glyphfit::{Font, Report, check_targets};

use super::args::{Audit, Compare};
use super::console::Console;
use super::input::{self, Source};
use super::reports::{Forms, Reports};
use super::{About, Result, Watcher, batch};

pub(super) fn audit(args: &Audit, console: &Console) -> Result<bool> {
    let (items, reports) =
        (batch::items(&args.fonts, &args.reading, true), Reports::beside(&args.reports.paths, console)?);
    let reports: Vec<Reports> =
        items.iter().map(|item| if items.len() > 1 { reports.named(&item.name) } else { reports.clone() }).collect();
    check_targets(
        &args.fonts.iter().map(PathBuf::as_path).collect::<Vec<_>>(),
        &reports.iter().flat_map(Reports::files).collect::<Vec<_>>(),
    )?;
    batch::run(&items, false, console, |index, item| {
        let (font, path) = (input::font(&item.path, &item.reading)?, item.path.as_path());
        let audit = audit_font(&font, path, args, &reports[index], console)?;
        let overview = audit.overview();
        console.warn(path, &overview.notes);
        console.overview(format!("{}: {}", path.display(), audit.font), &overview);
        let denials = denials(&audit, args);
        denials.iter().for_each(|denial| console.error(&format!("{}: {denial}", path.display())));
        Ok(denials.is_empty())
    })
}

/// Audits one font, and writes its reports.
pub(crate) fn audit_font<'a>(
    font: &'a Font,
    path: &Path,
    args: &Audit,
    reports: &Reports,
    watcher: &impl Watcher,
) -> Result<report::Audit<'a>> {
    let wanted = font.select(&args.glyphs).about(path)?;
    let audit = watcher.watch(font.glyph_count(), |watch| font.audit(watch)).about(path)?;
    let proof = || Proof::of_audit(&audit, font, &wanted).about(path);
    reports.write(&Forms { data: &audit, csv: report::Audit::to_csv, proof: &proof }, vec![])?;
    Ok(audit)
}

/// A line for each denied check that has findings.
pub(crate) fn denials(audit: &report::Audit, args: &Audit) -> Vec<String> {
    let denied = audit.counts.iter().filter(|&(check, &count)| count > 0 && args.deny.contains(check));
    denied
        .map(|(check, &count)| format!("{} of the denied check {}", counted(count, "finding"), check.name()))
        .collect()
}

pub(super) fn compare(args: &Compare, console: &Console) -> Result<bool> {
    let sources = [Source::file(&args.before), Source::file(&args.after)];
    let report = compare_fonts(sources, args, &Reports::beside(&args.reports.paths, console)?, console)?;
    console.overview(format!("{} against {}", args.after.display(), args.before.display()), &report.overview());
    Ok(has_passed(&report, args))
}

/// Measures the second font against the first, and writes the reports.
pub(crate) fn compare_fonts(
    sources: [Source; 2],
    args: &Compare,
    reports: &Reports,
    watcher: &impl Watcher,
) -> Result<Report> {
    let paths = sources.map(|source| source.path);
    check_targets(&paths, &reports.files().collect::<Vec<_>>())?;
    let read = |source: Source| -> Result<Font> {
        let font = source.font_of_pair(&args.reading)?;
        // Reading every glyph now tells which of the two files a bad one is in.
        font.points().about(source.path)?;
        Ok(font)
    };
    let (before, after) = (read(sources[0])?, read(sources[1])?);
    let wanted = before.select(&args.glyphs).about(paths[0])?;
    let report = watcher.watch(before.glyph_count(), |watch| {
        let mut report = before.compare(&after, args.tolerance, watch)?;
        if !reports.is_empty() {
            report.add_findings(&before, &after, watch)?;
        }
        Ok(report)
    });
    let report = report.about(paths[1])?;
    let proof = || Proof::of_report(&report, &before, &after, &wanted).about(paths[1]);
    reports.write(&Forms { data: &report, csv: Report::to_csv, proof: &proof }, vec![])?;
    Ok(report)
}

pub(crate) fn has_passed(report: &Report, args: &Compare) -> bool {
    let is_same = report
        .comparison
        .iter()
        .all(|found| found.changes.is_empty() && found.changed_advances.is_empty() && found.only_before.is_empty());
    report.overview().passed && (is_same || !args.strict)
}
