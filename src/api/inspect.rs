//! Audits, comparisons and proofs, which change no font.

use super::font::Font;
use crate::error::Result;
use crate::job::findings::FontChecker;
use crate::job::{audit, compare, proof};
use crate::parallel::{Watch, each_glyph};
use crate::report::{Audit, Baseline, Proof, Report};

/// What an audit looks at. Start from the default and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct AuditTask<'a> {
    /// The glyphs to audit, as [`Font::select`] gives them. `None` is all of them.
    pub glyphs: Option<Vec<usize>>,
    /// Glyphs to leave out.
    pub skip: Vec<usize>,
    /// An earlier audit, against which the findings that are new are told.
    pub baseline: Option<&'a Baseline>,
    /// Progress and cancellation.
    pub watch: Watch<'a>,
}

impl Font {
    /// Tells where its bytes, points and faults are.
    ///
    /// # Errors
    /// If a glyph is damaged, or the work is cancelled.
    pub fn audit(&self, watch: Watch) -> Result<Audit<'_>> {
        self.audit_with(&AuditTask { watch, ..AuditTask::default() })
    }

    /// Audits the glyphs that `task` chooses. What is usual in the font is still learnt from all of them.
    ///
    /// # Errors
    /// As [`Font::audit`]; if the font lacks a chosen glyph.
    pub fn audit_with(&self, task: &AuditTask) -> Result<Audit<'_>> {
        let is_chosen = self.chosen(task.glyphs.as_deref(), &task.skip)?;
        let chosen = Vec::from_iter((0..is_chosen.len()).filter(|&id| is_chosen[id]));
        audit::run(&self.inner, &chosen, task.baseline, task.watch)
    }

    /// The number of findings in each glyph. This is much quicker than a whole audit.
    ///
    /// # Errors
    /// If a glyph is damaged.
    pub fn count_findings(&self) -> Result<Vec<usize>> {
        let glyphs = self.inner.glyphs()?;
        let checker = FontChecker::new(&glyphs)?;
        each_glyph(self.inner.len(), |id| Ok(checker.check(id)?.iter().map(|master| master.found.len()).sum()))
    }

    /// Measures `after` against this font, and counts the glyphs past `tolerance` thousandths of the em.
    ///
    /// # Errors
    /// If the tolerance is out of range, a glyph is damaged, or the work is cancelled.
    pub fn compare(&self, after: &Font, tolerance: Option<f64>, watch: Watch) -> Result<Report> {
        compare::run(&self.inner, &after.inner, tolerance, watch)
    }

    /// For each glyph, its glyph in `other`: by name, then by character, then by index.
    pub fn partners(&self, other: &Font) -> Vec<Option<usize>> {
        compare::partners(&self.inner, &other.inner)
    }
}

impl Report {
    /// Adds what an audit finds before and after. That takes about as long as a fit of a clean font.
    ///
    /// # Errors
    /// If a glyph is damaged, or the work is cancelled.
    pub fn add_findings(&mut self, before: &Font, after: &Font, watch: Watch) -> Result<()> {
        self.findings = Some(audit::like_for_like(&before.inner, &after.inner, watch.silent())?);
        Ok(())
    }
}

impl Proof {
    /// The proof of a fit, a pack or a comparison. The glyphs in `wanted` are sure to be drawn.
    ///
    /// # Errors
    /// If `before` lacks a glyph of the report or of `wanted`, or a glyph is damaged.
    pub fn of_report(report: &Report, before: &Font, after: &Font, wanted: &[usize]) -> Result<Self> {
        report.glyphs.iter().map(|glyph| &glyph.id).chain(wanted).try_for_each(|&id| before.check_id(id))?;
        let gathered = proof::gather(Some(&before.inner), &after.inner, report.rows(), wanted)?;
        Ok(Self { overview: report.overview(), tolerance: report.tolerance, font: report.font.clone(), ..gathered })
    }

    /// The proof of an audit.
    ///
    /// # Errors
    /// As [`Proof::of_report`].
    pub fn of_audit(audit: &Audit, font: &Font, wanted: &[usize]) -> Result<Self> {
        audit.glyphs.iter().map(|glyph| &glyph.id).chain(wanted).try_for_each(|&id| font.check_id(id))?;
        Ok(Self { overview: audit.overview(), ..proof::gather(None, &font.inner, audit.rows(), wanted)? })
    }
}
