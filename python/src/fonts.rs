//! `fit`, `audit` and `compare`, on fonts that may lie in memory.

use std::borrow::Cow;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use glyphfit::{Content, Format, check_targets};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::cli::args::{Audit, Command, Compare, Fit};
use crate::cli::fit::Job;
use crate::cli::input::Source;
use crate::cli::reports::Reports;
use crate::cli::{About, Failure, Result, inspect};
use crate::worker::{self, Progress};

/// What a command gives. Python gets it as a tuple.
#[derive(Default)]
struct Outcome {
    font: Vec<u8>,
    json: String,
    passed: bool,
    warnings: Vec<String>,
    /// Why `--fail-if-larger` refused the result.
    refusal: Option<String>,
}

/// The fonts that are given as bytes, in the order of the command's arguments.
struct Memory {
    data: Vec<Option<PyBackedBytes>>,
    metrics: Option<PyBackedBytes>,
}

impl Memory {
    fn source<'a>(&'a self, index: usize, path: &'a Path) -> Source<'a> {
        Source { path, data: self.data.get(index).and_then(Option::as_deref), metrics: self.metrics.as_deref() }
    }
}

type Answer = (Cow<'static, [u8]>, String, bool, Vec<String>);

/// Runs a command line. A fitted font is stored only if `write` is set.
#[pyfunction]
pub fn run(
    py: Python,
    arguments: Vec<OsString>,
    data: Vec<Option<PyBackedBytes>>,
    metrics: Option<PyBackedBytes>,
    write: bool,
    progress: Option<Bound<PyAny>>,
) -> PyResult<Answer> {
    let memory = Memory { data, metrics };
    let outcome = worker::run(py, worker::parse(py, arguments)?, progress, move |cli, progress| match &cli.command {
        Command::Fit(args) => fit(args, &memory, write, progress),
        Command::Audit(args) => audit(args, &memory, progress),
        Command::Compare(args) => compare(args, &memory, progress),
        _ => Err(Failure::new("only fit, audit and compare are functions")),
    })?;
    match outcome.refusal {
        Some(refusal) => Err(worker::exception(py, "LargerError", &refusal)),
        None => Ok((outcome.font.into(), outcome.json, outcome.passed, outcome.warnings)),
    }
}

fn json(report: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(report).map_err(|cause| glyphfit::Error::Internal(cause.to_string()).into())
}

fn fit(args: &Fit, memory: &Memory, write: bool, progress: &Progress) -> Result<Outcome> {
    let (source, target) = (memory.source(0, &args.fonts[0]), &args.writing.output);
    let format = Format::of(target).about(target)?;
    let (job, reports) = (Job::new(args, format)?, Reports::new(&args.reports.paths)?);
    if write {
        job.make_folder(false)?;
    }
    let inputs: Vec<&Path> = args.fonts.iter().chain(&args.retouch).map(PathBuf::as_path).collect();
    check_targets(&inputs, &reports.files().chain(write.then_some(target.as_path())).collect::<Vec<_>>())?;
    let mut fitted = job.fit(source, &args.reading, progress)?;
    if let Some(refusal) = job.refusal(&fitted) {
        return Ok(Outcome { refusal: Some(refusal), ..Outcome::default() });
    }
    let font = match &fitted.content {
        Content::File(bytes) => bytes.clone(),
        Content::Family(family) => family.document.clone(),
        _ => vec![],
    };
    progress.check()?;
    job.store(&mut fitted, write.then_some(target), &reports)?;
    Ok(Outcome { font, json: json(&fitted.fit.report)?, passed: true, ..Outcome::default() })
}

fn audit(args: &Audit, memory: &Memory, progress: &Progress) -> Result<Outcome> {
    let (source, reports) = (memory.source(0, &args.fonts[0]), Reports::new(&args.reports.paths)?);
    check_targets(&[source.path], &reports.files().collect::<Vec<_>>())?;
    let font = source.font(&args.reading)?;
    let audit = inspect::audit_font(&font, source.path, args, &reports, progress)?;
    let passed = inspect::denials(&audit, args).is_empty();
    Ok(Outcome { json: json(&audit)?, passed, warnings: audit.warnings, ..Outcome::default() })
}

fn compare(args: &Compare, memory: &Memory, progress: &Progress) -> Result<Outcome> {
    let sources = [memory.source(0, &args.before), memory.source(1, &args.after)];
    let report = inspect::compare_fonts(sources, args, &Reports::new(&args.reports.paths)?, progress)?;
    Ok(Outcome { json: json(&report)?, passed: inspect::has_passed(&report, args), ..Outcome::default() })
}
