//! Audits and comparisons, with their reports.

use super::reports::{Forms, Reports};
use super::{About, Input, Result, Watcher};
use crate::report::{Audit, Check, Proof, counted};
use crate::{Font, Report, check_targets};

pub struct AuditCommand {
    /// The checks that must have no finding.
    pub deny: Vec<Check>,
    /// The glyphs that an SVG report shows.
    pub glyphs: Vec<String>,
}

impl AuditCommand {
    /// Audits the font that was read from `input`, and writes its reports.
    pub fn run<'a>(
        &self,
        font: &'a Font,
        input: Input,
        reports: &Reports,
        watcher: &impl Watcher,
    ) -> Result<Audit<'a>> {
        let wanted = font.select(&self.glyphs).about(input.path)?;
        let audit = watcher.watch(font.glyph_count(), |watch| font.audit(watch)).about(input.path)?;
        let proof = || Proof::of_audit(&audit, font, &wanted).about(input.path);
        reports.write(&Forms { data: &audit, csv: Audit::to_csv, proof: &proof }, vec![])?;
        Ok(audit)
    }

    /// A line for each denied check that has findings.
    pub fn denials(&self, audit: &Audit) -> Vec<String> {
        let denied = audit.counts.iter().filter(|&(check, &count)| count > 0 && self.deny.contains(check));
        denied
            .map(|(check, &count)| format!("{} of the denied check {}", counted(count, "finding"), check.name()))
            .collect()
    }
}

pub struct CompareCommand {
    pub tolerance: Option<f64>,
    /// Whether a change beyond the outlines fails too.
    pub strict: bool,
    /// The glyphs that an SVG report shows.
    pub glyphs: Vec<String>,
}

impl CompareCommand {
    /// Measures the second font against the first, and writes the reports.
    pub fn run(&self, inputs: [Input; 2], reports: &Reports, watcher: &impl Watcher) -> Result<Report> {
        let paths = inputs.map(|input| input.path);
        check_targets(&paths, &reports.files().collect::<Vec<_>>())?;
        let read = |input: Input| -> Result<Font> {
            let font = input.font_of_pair()?;
            // Reading every glyph now tells which of the two files a bad one is in.
            font.points().about(input.path)?;
            Ok(font)
        };
        let (before, after) = (read(inputs[0])?, read(inputs[1])?);
        let wanted = before.select(&self.glyphs).about(paths[0])?;
        let report = watcher.watch(before.glyph_count(), |watch| {
            let mut report = before.compare(&after, self.tolerance, watch)?;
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

    pub fn has_passed(&self, report: &Report) -> bool {
        let mut comparison = report.comparison.iter();
        let is_same = comparison
            .all(|found| found.changes.is_empty() && found.changed_advances.is_empty() && found.only_before.is_empty());
        report.overview().passed && (is_same || !self.strict)
    }
}
