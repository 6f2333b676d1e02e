//! Audits and comparisons, with their reports.

use std::path::PathBuf;

use super::reports::{Forms, Reports};
use super::{About, Input, Result, Watcher};
use crate::font::loss::Losses;
use crate::report::overview::first_few;
use crate::report::{Audit, Baseline, Check, Overview, Proof, counted};
use crate::{AuditTask, Font, Report, check_targets};

pub struct AuditCommand {
    /// The checks that must have no finding, or with a baseline no new one. With a baseline, none is all that it has.
    pub deny: Vec<Check>,
    /// The glyphs to audit, which an SVG report shows. If it is empty, all are audited.
    pub glyphs: Vec<String>,
    pub skip: Vec<String>,
    pub baseline: Option<PathBuf>,
}

/// An audit, and a line for each check by which the font fails.
pub struct Verdict<'a> {
    pub audit: Audit<'a>,
    pub denials: Vec<String>,
}

impl AuditCommand {
    /// Audits the font that was read from `input`, and writes its reports.
    pub fn run<'a>(
        &self,
        font: &'a Font,
        input: Input,
        reports: &Reports,
        watcher: &impl Watcher,
    ) -> Result<Verdict<'a>> {
        let inputs = Vec::from_iter(self.baseline.as_deref().into_iter().chain([input.path]));
        check_targets(&inputs, &Vec::from_iter(reports.files()))?;
        let baseline = self.baseline.as_ref().map(|path| Baseline::open(path).about(path)).transpose()?;
        let (glyphs, skip) = (font.wanted(&self.glyphs).about(input.path)?, font.select(&self.skip).about(input.path)?);
        let mut wanted = glyphs.clone().unwrap_or_default();
        let audit = watcher.watch(font.glyph_count(), |watch| {
            font.audit(AuditTask { glyphs, skip, baseline: baseline.as_ref(), watch })
        });
        let mut audit = audit.about(input.path)?;
        wanted.retain(|id| audit.glyphs.binary_search_by_key(id, |glyph| glyph.id).is_ok());
        let mut denied = self.deny.clone();
        if let Some(baseline) = baseline
            && denied.is_empty()
        {
            // A new release of glyphfit must not break a build by its new checks.
            let (known, unknown): (Vec<Check>, _) = audit.counts.keys().partition(|&&check| baseline.has_check(check));
            let unjudged = unknown.into_iter().filter(|check| audit.counts[check] > 0).map(Check::name);
            audit.warnings.lost("these checks are newer than the baseline, and fail the font only if denied", unjudged);
            denied = known;
        }
        let denials = denials(&audit, &denied);
        let proof = || {
            let mut proof = Proof::of_audit(&audit, font, &wanted).about(input.path)?;
            judge(&mut proof.overview, &denied, &denials);
            Ok(proof)
        };
        reports.write(&Forms { data: &audit, csv: Audit::to_csv, proof: &proof }, vec![], watcher)?;
        Ok(Verdict { audit, denials })
    }
}

/// Has a font's page give the verdict that the exit status gives. Findings fail a font only if they are denied.
fn judge(overview: &mut Overview, denied: &[Check], denials: &[String]) {
    if !denials.is_empty() {
        overview.verdict += " The font fails.";
        overview.notes.splice(0..0, denials.iter().cloned());
    } else if !overview.passed {
        let reason = if denied.is_empty() { "no check was denied" } else { "no denied check fails it" };
        overview.verdict += &format!(" The font passes, as {reason}.");
    }
    overview.passed = denials.is_empty();
}

fn denials(audit: &Audit, denied: &[Check]) -> Vec<String> {
    let counts = audit.new_counts.as_ref().unwrap_or(&audit.counts);
    let denial = |(&check, &count): (&Check, &usize)| match &audit.new_findings {
        None => format!("{} of the denied check {}", counted(count, "finding"), check.name()),
        Some(news) => {
            let glyphs = first_few(news.iter().filter(|finding| finding.check == check).map(|finding| finding.glyph));
            format!("{} of the check {}, in {glyphs}", counted(count, "new finding"), check.name())
        }
    };
    counts.iter().filter(|&(check, &count)| count > 0 && denied.contains(check)).map(denial).collect()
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
        let wanted = before.wanted(&self.glyphs).about(paths[0])?.unwrap_or_default();
        let report = watcher.watch(before.glyph_count(), |watch| {
            let mut report = before.compare(&after, self.tolerance, watch)?;
            report.comparison.iter_mut().for_each(|comparison| comparison.strict = self.strict);
            if !reports.is_empty() {
                report.add_findings(&before, &after, watch)?;
            }
            Ok(report)
        });
        let report = report.about(paths[1])?;
        let proof = || Proof::of_report(&report, &before, &after, &wanted).about(paths[1]);
        reports.write(&Forms { data: &report, csv: Report::to_csv, proof: &proof }, vec![], watcher)?;
        Ok(report)
    }
}
