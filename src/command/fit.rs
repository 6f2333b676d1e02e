//! Fits a font, and stores it with its reports.

use std::path::{Path, PathBuf};

use super::reports::{Forms, Reports, check_outputs};
use super::{About, Failure, Input, Result, Watcher, blame};
use crate::report::{Overview, Proof, Summary, grouped};
use crate::{Content, EditList, Font, Format, Output, Report, Request};

const TRY_COMPRESS: &str = "glyphfit compress makes the smallest WOFF2";

/// A request, and what is done with its result.
pub struct FitCommand {
    request: Request,
    /// The file of the request's edits.
    edit_list: Option<PathBuf>,
    fail_if_larger: bool,
}

/// A font and its fit.
pub struct Delivery {
    pub source: Font,
    pub output: Output,
    pub overview: Overview,
    /// Why nothing was stored, if the result is larger and must not be.
    pub refusal: Option<String>,
}

impl FitCommand {
    /// Checks the request, and reads its edits. `format` is one that the user named apart from that of `out`.
    pub fn new(
        mut request: Request,
        out: &Path,
        format: Option<Format>,
        edit_list: Option<PathBuf>,
        fail_if_larger: bool,
    ) -> Result<Self> {
        if format.is_some_and(|asked| asked != request.format) {
            return Err(Failure::at(out, "its extension and --format disagree"));
        }
        request.options.check()?;
        request.check().about(out)?;
        if let Some(path) = &edit_list {
            request.edits = EditList::open(path).about(path)?;
        }
        Ok(Self { request, edit_list, fail_if_larger })
    }

    /// Makes the folder of a designspace, and refuses files that would overwrite an input or each other.
    pub fn prepare(&self, fonts: &[&Path], targets: &[&Path], reports: &[&Reports]) -> Result<()> {
        let designspaces = if self.request.format == Format::Designspace { targets } else { &[] };
        for folder in designspaces.iter().filter_map(|target| target.parent()) {
            std::fs::create_dir_all(folder).map_err(|cause| Failure::at(folder, cause))?;
        }
        let inputs: Vec<&Path> = fonts.iter().copied().chain(self.edit_list.as_deref()).collect();
        check_outputs(&inputs, targets, reports)
    }

    /// Fits one font, and writes its reports. It is stored too, if it has a `target`.
    pub fn run(
        &self,
        input: Input,
        target: Option<&Path>,
        reports: &Reports,
        watcher: &impl Watcher,
    ) -> Result<Delivery> {
        self.deliver(input.font()?, input.path, target, vec![], reports, watcher)
    }

    /// As [`FitCommand::run`], for a font that has been read from `path`. The `outputs` are stored with the result.
    pub(super) fn deliver(
        &self,
        source: Font,
        path: &Path,
        target: Option<&Path>,
        mut outputs: Vec<(PathBuf, Content)>,
        reports: &Reports,
        watcher: &impl Watcher,
    ) -> Result<Delivery> {
        let request = &self.request;
        let source = target.map(|target| source.bound_for(target)).unwrap_or(source);
        let output = watcher.watch(source.glyph_count(), |watch| {
            let mut output = request.fit(&source, watch)?;
            if !reports.is_empty() {
                output.fit.report.add_findings(&source, &output.fit.font, watch)?;
            }
            // Nothing is written for a caller who has gone.
            watch.check().map(|()| output)
        });
        let output = blame(output, path, self.edit_list.as_deref().unwrap_or(path))?;
        let (report, why_larger) = (&output.fit.report, output.fit.why_larger(&source, request.format));
        let mut overview = report.overview();
        if let Some(why) = why_larger {
            overview.figures.push(("Larger because", why.into(), growth(&report.summary).unwrap_or_default()));
            overview.figures.push(("For the web", TRY_COMPRESS.into(), String::new()));
        }
        let reason_to_refuse = if self.fail_if_larger { why_larger } else { None };
        let refusal = reason_to_refuse.map(|why| {
            let ([before, after], path) = ([source.file_size(), output.content.size()].map(grouped), path.display());
            let why = growth(&report.summary).map_or(why.into(), |growth| format!("{why} ({growth})"));
            format!("{path}: the result would be larger, {after} bytes against {before}, so nothing was written: {why}. For the web, {TRY_COMPRESS}")
        });
        if refusal.is_none() {
            let proof = || {
                let proof = Proof::of_report(report, &source, &output.fit.font, &source.select(&request.glyphs)?);
                Ok(Proof { overview: overview.clone(), ..proof.about(path)? })
            };
            outputs.extend(target.map(|target| (target.into(), output.content.clone())));
            reports.write(&Forms { data: report, csv: Report::to_csv, proof: &proof }, outputs, watcher)?;
        }
        Ok(Delivery { source, output, overview, refusal })
    }
}

/// Names the part of a file that grew most.
fn growth(summary: &Summary) -> Option<String> {
    let (part, bytes) = summary.most_grown()?;
    let kind = if summary.compressed_bytes.is_some() { "compressed bytes" } else { "bytes" };
    Some(format!("{} more {kind} {}", grouped(bytes.max(0) as usize), part.label().to_lowercase()))
}
