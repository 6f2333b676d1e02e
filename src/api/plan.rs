//! Starts a report.

use crate::font::Font;
use crate::report::Report;
use crate::source::Plan;

/// A report that has the plan and nothing else.
pub(crate) fn report(plan: &Plan, font: &Font) -> Report {
    let mut report = Report {
        font: font.info().full_name(),
        outlines: Some(plan.verdict.outlines),
        grid: plan.verdict.cells_per_em,
        grid_reason: plan.verdict.reason.clone(),
        tolerance: Some(plan.tolerance()),
        warnings: font.warnings_if_modified(),
        ..Report::default()
    };
    report.summary.bytes_before = font.bytes;
    report
}
