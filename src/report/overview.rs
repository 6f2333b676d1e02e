//! A report in words, for the terminal and for the top of a page.

use serde::Serialize;

use super::audit::Audit;
use super::{BeforeAfter, BytePart, Bytes, Comparison, Compression, Report};
use crate::fit::{StyleReport, TreatAs};
use crate::text::{counted, grouped};

/// A report in words.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Overview {
    /// What was done, such as `Fit`.
    pub kind: &'static str,
    /// The outcome in one sentence.
    pub verdict: String,
    /// Whether that outcome is good.
    pub passed: bool,
    /// The headline figures: a label, a figure and a remark.
    pub figures: Vec<(&'static str, String, String)>,
    /// The warnings.
    pub notes: Vec<String>,
    /// The details.
    pub tables: Vec<Table>,
}

/// A table of an overview.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// Its title.
    pub title: String,
    /// Its rows. The first holds the headings.
    pub rows: Vec<Vec<String>>,
}

pub(crate) fn percent(part: usize, whole: usize) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

fn change(label: &'static str, before: usize, after: usize) -> (&'static str, String, String) {
    let remark =
        format!("{} {}", percent(before.abs_diff(after), before), if after > before { "more" } else { "less" });
    (
        label,
        format!("{} → {}", grouped(before), grouped(after)),
        if before == after || before == 0 { String::new() } else { remark },
    )
}

/// The last line of a batch of compressions.
#[cfg(feature = "cli")]
pub(crate) fn batch_total(reports: &[&Report]) -> String {
    let sum = |bytes: fn(&Report) -> usize| reports.iter().map(|&report| bytes(report)).sum::<usize>();
    let after = sum(|report| report.summary.bytes_after);
    let (_, sizes, saving) =
        change("", sum(|report| report.compression.map_or(0, |compression| compression.plain_woff2_bytes)), after);
    let saving = if saving.is_empty() { "the same as".into() } else { format!("{saving} than") };
    let sources = grouped(sum(|report| report.summary.bytes_before));
    format!(
        "Total of {}: {sizes} bytes, {saving} plain WOFF2 without hints. The sources had {sources}.",
        counted(reports.len(), "font")
    )
}

/// The glyphs that are named for each check, and for fallbacks.
const MOST_NAMED: usize = 4;

pub(crate) fn first_few<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut names: Vec<&str> = names.collect();
    names.dedup();
    names[..names.len().min(MOST_NAMED)].join(", ") + if names.len() > MOST_NAMED { ", …" } else { "" }
}

/// The change in bytes, part by part.
fn byte_figures(bytes: &Bytes) -> impl Iterator<Item = (&'static str, String, String)> + use<> {
    bytes.parts().into_iter().filter(|(_, part)| part.growth() != 0).map(|(kind, part)| {
        let label = kind.label();
        let figure =
            format!("{}{}", if part.growth() > 0 { "+" } else { "−" }, grouped(part.growth().unsigned_abs() as usize));
        let (_, sizes, share) = change(label, part.before.max(0) as usize, part.after.max(0) as usize);
        let remark = match kind {
            _ if part.before < 0 || part.after < 0 => "by compression".into(),
            BytePart::Outlines if !share.is_empty() => format!("{sizes}, {share}"),
            _ => sizes,
        };
        (label, figure, remark)
    })
}

pub(super) fn table<const N: usize>(
    title: &str,
    headings: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Table {
    Table { title: title.into(), rows: [headings.map(String::from)].into_iter().chain(rows).map(Vec::from).collect() }
}

/// The heights that the summary names, and that the editor always shows. The JSON report has them all.
pub(crate) const COMMONEST_HEIGHTS: usize = 6;
/// The stems, and the bars, that the summary names.
const COMMONEST_WIDTHS: usize = 3;

impl Overview {
    /// Sets the result against plain WOFF2, as most of the saving on the source's file is any WOFF2's.
    fn add_compression(&mut self, compression: &Compression, report: &Report) {
        let &Compression { em_before, em_after, plain_woff2_bytes, source_is_baseline, hint_bytes } = compression;
        let (_, sizes, saving) = change("", plain_woff2_bytes, report.summary.bytes_after);
        let saving = if saving.is_empty() { "the same as" } else { &format!("{saving} than") };
        let mut figures = vec![
            (
                "Em",
                if em_before == em_after { em_after.to_string() } else { format!("{em_before} → {em_after}") },
                String::new(),
            ),
            ("Source file", grouped(report.summary.bytes_before), "bytes".into()),
        ];
        figures.extend(
            (hint_bytes > 0)
                .then(|| ("Hints dropped", grouped(hint_bytes), "bytes as WOFF2, not counted below".into())),
        );
        let baseline = if source_is_baseline { "the source" } else { "plain WOFF2 without hints" };
        figures.push(("Bytes as WOFF2", sizes, format!("{saving} {baseline}")));
        self.figures.splice(2..3, figures);
        self.kind = "Compression";
        self.verdict =
            format!("Every glyph is within {} ‰ of the em.", super::rounded(report.tolerance.unwrap_or(0.0)));
    }

    /// Adds to the verdict on the outlines that on all else.
    fn judge_strictly(&mut self, comparison: &Comparison) {
        let mut kinds = Vec::from_iter(comparison.changes.iter().map(|change| change.kind.replace('-', " ")));
        kinds.dedup();
        if !comparison.changed_advances.is_empty() {
            kinds.insert(0, "advance".into());
        }
        let mut faults = vec![];
        if !comparison.only_before.is_empty() {
            faults.push(format!("{} missing", counted(comparison.only_before.len(), "glyph")));
        }
        if !kinds.is_empty() {
            faults.push(format!("changes of {}", kinds.join(", ")));
        }
        if faults.is_empty() {
            self.verdict += " Nothing else has changed.";
        } else {
            // Good news of the outlines would read as a pass.
            let outlines = if self.passed { String::new() } else { format!(" {}", self.verdict) };
            self.verdict = format!("The strict comparison fails: {}.{outlines}", faults.join(", and "));
            self.passed = false;
        }
    }

    fn add_style(&mut self, style: &StyleReport) {
        let mut heights: Vec<_> = style.heights.iter().take(COMMONEST_HEIGHTS).collect();
        heights.sort_by(|a, b| a.y.total_cmp(&b.y));
        let overshoots: Vec<String> =
            heights.iter().filter_map(|height| height.overshoot).map(|by| by.to_string()).collect();
        let remark =
            if overshoots.is_empty() { String::new() } else { format!("bowls overshoot by {}", overshoots.join(", ")) };
        let heights: Vec<String> = heights.iter().map(|height| height.y.to_string()).collect();
        self.figures.extend((!heights.is_empty()).then(|| ("Heights", heights.join(", "), remark)));
        for (label, kind) in [("Stems", "stem"), ("Bars", "bar")] {
            let mut widths: Vec<f64> = style
                .stems
                .iter()
                .filter(|stem| stem.kind == kind)
                .take(COMMONEST_WIDTHS)
                .map(|stem| stem.width)
                .collect();
            widths.sort_by(f64::total_cmp);
            widths.dedup();
            let widths: Vec<String> = widths.iter().map(f64::to_string).collect();
            self.figures.extend((!widths.is_empty()).then(|| (label, widths.join(", "), String::new())));
        }
        self.figures.extend(style.slant.map(|slant| ("Slant", format!("{slant}°"), String::new())));
        let among = format!("of {}", grouped(style.sample));
        self.figures.push((
            "Repeated parts",
            grouped(style.parts),
            format!("in {}", counted(style.part_uses, "place")),
        ));
        self.figures.push(("Symmetries", format!("in {}", counted(style.symmetric_glyphs, "glyph")), among));
    }
}

impl Report {
    /// The report in words.
    pub fn overview(&self) -> Overview {
        let (summary, tolerance) = (&self.summary, self.tolerance.map(super::rounded));
        let retouched = self.glyphs.iter().filter(|glyph| glyph.intended_change.is_some()).count();
        let worst = self.glyphs.iter().find(|glyph| Some(&glyph.name) == summary.worst_glyph.as_ref());
        let location =
            worst.and_then(|glyph| glyph.location()).map_or(String::new(), |location| format!(" at {location}"));
        let mut overview = Overview {
            kind: "Fit",
            verdict: format!("Every glyph was fitted to within {} ‰ of the em.", tolerance.unwrap_or(0.0)),
            passed: true,
            figures: vec![
                ("Glyphs", grouped(summary.glyphs), String::new()),
                change("Points", summary.points_before, summary.points_after),
                change("Bytes", summary.bytes_before, summary.bytes_after),
                (
                    "Largest error",
                    format!("{:.2} ‰", summary.max_error),
                    summary.worst_glyph.as_ref().map_or(String::new(), |name| format!("in {name}{location}")),
                ),
            ],
            notes: self.warnings.clone(),
            tables: vec![],
        };
        let findings =
            self.findings.iter().flatten().map(|(check, count)| {
                [check.name().into(), grouped(count.before as usize), grouped(count.after as usize)]
            });
        overview.tables.push(table("Findings in the same glyphs", ["Check", "Before", "After"], findings));
        overview.tables.retain(|table| table.rows.len() > 1);
        overview.figures.splice(3..3, summary.compressed_bytes.or(summary.bytes).iter().flat_map(byte_figures));
        let Some(comparison) = &self.comparison else {
            overview.figures.push((
                "Fallbacks",
                grouped(summary.fallbacks),
                first_few(self.glyphs.iter().filter(|glyph| glyph.fallback).map(|glyph| &*glyph.name)),
            ));
            overview.figures.extend(
                summary
                    .pixels_differing
                    .map(|share| ("Pixels changed", format!("{:.2}%", 100.0 * share), "of those inked".into())),
            );
            overview.figures.extend(
                (retouched > 0)
                    .then(|| ("Retouched", counted(retouched, "glyph"), "errors are those of the fit".into())),
            );
            if let Some(pack) = &self.pack {
                let beside = |bytes| {
                    (
                        "Source as WOFF2",
                        grouped(bytes),
                        format!("the pack is {} of that", percent(summary.bytes_after, bytes)),
                    )
                };
                let total = pack.bases.values().sum();
                overview.kind = "Pack";
                overview.figures.splice(3..3, pack.source_woff2_bytes.map(beside));
                let rows =
                    pack.bases.iter().map(|(&basis, &count)| [basis.into(), grouped(count), percent(count, total)]);
                overview.tables.push(table("Bases", ["Basis", "Segments", "Share"], rows));
            }
            if let Some(BeforeAfter { before, after }) = self.em {
                overview.figures.push(("Em", format!("{before} → {after}"), "finer units keep curves smooth".into()));
            }
            self.style.iter().for_each(|style| overview.add_style(style));
            match &self.compression {
                Some(compression) => overview.add_compression(compression, self),
                None => overview.figures.insert(0, ("Grid", self.grid.to_string(), self.grid_reason.clone())),
            }
            if let Some(chosen) = self.treated_as {
                let others = [TreatAs::Drawn, TreatAs::Polygon, TreatAs::Traced, TreatAs::Bitmap];
                let others = Vec::from_iter(others.into_iter().filter(|&other| other != chosen).map(TreatAs::name));
                let advice = format!("to choose otherwise, give --treat-as {}", others.join("|"));
                overview.figures.insert(0, ("Treated as", chosen.name().into(), advice));
            }
            self.revival.iter().for_each(|revival| revival.add_to(&mut overview));
            return overview;
        };
        let (over, missing) = (comparison.over_tolerance, comparison.only_before.len());
        overview.kind = "Comparison";
        overview.passed = tolerance.is_none() || over + missing == 0;
        overview.verdict = match tolerance {
            None => format!("The outlines differ by {:.2} ‰ of the em at most.", summary.max_error),
            Some(bound) if overview.passed => format!("Every glyph is within {bound} ‰ of the em."),
            Some(bound) => format!(
                "Past the bound of {bound} ‰ of the em: {}, and {} missing.",
                counted(over, "glyph"),
                grouped(missing)
            ),
        };
        if comparison.strict {
            overview.judge_strictly(comparison);
        }
        let advances = comparison
            .changed_advances
            .iter()
            .map(|change| [change.glyph.clone(), change.before.to_string(), change.after.to_string()]);
        overview.tables.extend([
            table("Only in the first font", ["Glyph"], comparison.only_before.iter().map(|name| [name.clone()])),
            table("Only in the second font", ["Glyph"], comparison.only_after.iter().map(|name| [name.clone()])),
            table("Changed advances", ["Glyph", "Before", "After"], advances),
        ]);
        for same in comparison.changes.chunk_by(|a, b| a.kind == b.kind) {
            let value = |value: &Option<String>| value.clone().unwrap_or("none".into());
            let rows = same.iter().map(|change| [change.what.clone(), value(&change.before), value(&change.after)]);
            overview.tables.push(table(
                &format!("Changes of {}", same[0].kind.replace('-', " ")),
                ["What", "Before", "After"],
                rows,
            ));
        }
        overview.tables.retain(|table| table.rows.len() > 1);
        overview
    }
}

impl Audit<'_> {
    /// The audit in words.
    pub fn overview(&self) -> Overview {
        let (total, faulty) =
            (self.counts.values().sum(), self.glyphs.iter().filter(|glyph| glyph.findings > 0).count());
        let savings = self.savings.iter().map(|s| {
            [format!("{} ‰", s.tolerance), format!("{:.0}%", 100.0 * s.points_ratio), grouped(s.charstring_bytes)]
        });
        let sampled = if self.savings_sample < self.glyphs.len() {
            format!(", from a sample of {} glyphs", self.savings_sample)
        } else {
            String::new()
        };
        let stored = self.tables.iter().map(|table| table.bytes).sum();
        let mut heaviest: Vec<_> = self.glyphs.iter().collect();
        heaviest.sort_by_key(|glyph| std::cmp::Reverse(glyph.points));
        let mut overview = Overview {
            kind: "Audit",
            verdict: if total == 0 {
                "No findings.".into()
            } else {
                format!(
                    "{} in {} of {}.",
                    counted(total, "finding"),
                    grouped(faulty),
                    counted(self.glyphs.len(), "glyph")
                )
            },
            passed: total == 0,
            figures: vec![
                ("Glyphs", grouped(self.glyphs.len()), String::new()),
                ("Points", grouped(self.points), String::new()),
                ("Bytes", grouped(self.bytes), String::new()),
                ("Grid", self.grid.to_string(), self.grid_reason.clone()),
            ],
            notes: self.warnings.clone(),
            tables: vec![
                table(
                    "Findings",
                    ["Check", "Count", "Distinct", "First glyphs"],
                    self.counts.iter().map(|(check, &count)| {
                        let glyphs =
                            self.findings.iter().filter(|finding| finding.check == *check).map(|finding| finding.glyph);
                        [check.name().into(), grouped(count), grouped(self.distinct_counts[check]), first_few(glyphs)]
                    }),
                ),
                table(
                    &format!("What a fit would leave{sampled}"),
                    ["Tolerance", "Points", "Bytes before subroutines"],
                    savings,
                ),
                table(
                    "Bytes by table",
                    ["Table", "Bytes", "Share"],
                    self.tables.iter().map(|t| [t.tag.clone(), grouped(t.bytes), percent(t.bytes, stored)]),
                ),
                table(
                    "Points by Unicode block",
                    ["Block", "Glyphs", "Points"],
                    self.blocks.iter().map(|block| [block.name.into(), grouped(block.glyphs), grouped(block.points)]),
                ),
                table(
                    "Glyphs with the most points",
                    ["Glyph", "Points"],
                    heaviest.iter().take(10).map(|glyph| [glyph.name.into(), grouped(glyph.points)]),
                ),
            ],
        };
        if let Some((counts, findings)) = self.new_counts.as_ref().zip(self.new_findings.as_ref()) {
            let new: usize = counts.values().sum();
            overview.passed = new == 0;
            overview.verdict += &match new {
                0 => " Nothing is new since the baseline.".into(),
                _ => format!(" New since the baseline: {}.", grouped(new)),
            };
            let row = |finding: &super::Finding| {
                let place = format!("{}, {} {}", finding.x, finding.y, finding.master());
                [finding.glyph.into(), finding.check.name().into(), place.trim_end().into()]
            };
            let news = table("New since the baseline", ["Glyph", "Check", "Place"], findings.iter().map(row));
            overview.tables.splice(1..1, (new > 0).then_some(news));
        }
        overview
    }
}
