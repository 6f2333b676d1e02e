//! `fit`, `compress`, `audit` and `compare`, on fonts that may lie in memory.

use std::borrow::Cow;
use std::path::PathBuf;

use glyphfit::command::{
    About, AuditCommand, CompareCommand, CompressCommand, Delivery, FitCommand, Reports, Result, Verdict,
};
use glyphfit::{CompressOptions, Content, Format, Request, UnitsPerEm};
use pyo3::prelude::*;

use crate::options::{Fitting, FontFile, Reading, Running, choice};
use crate::worker;

/// What a command gives. Python gets it as a dictionary.
#[derive(Default, IntoPyObject)]
pub struct Outcome {
    font: Cow<'static, [u8]>,
    /// The report, as JSON.
    report: String,
    passed: bool,
    warnings: Vec<String>,
    /// Why `fail_if_larger` refused the result.
    refusal: Option<String>,
}

pub fn json(report: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(report).map_err(|cause| glyphfit::Error::Internal(cause.to_string()).into())
}

/// What is wanted of a font, beyond its [`Fitting`].
#[derive(FromPyObject)]
pub struct Wanted {
    output: Option<PathBuf>,
    format: Option<String>,
    glyphs: Vec<String>,
    skip: Vec<String>,
    retouch: Option<PathBuf>,
    family_name: Option<String>,
    postscript_name: Option<String>,
    fail_if_larger: bool,
}

impl Wanted {
    fn command(&self, fitting: &Fitting) -> Result<FitCommand> {
        let (options, named) =
            (fitting.options()?, self.format.as_deref().map(|word| choice("format", word)).transpose()?);
        let format = match &self.output {
            Some(path) => Format::of(path).about(path)?,
            None => named.unwrap_or(if options.truetype { Format::Ttf } else { Format::Otf }),
        };
        let mut request = Request::new(format);
        request.options = options;
        request.glyphs = self.glyphs.clone();
        request.skip = self.skip.clone();
        request.family_name = self.family_name.clone();
        request.postscript_name = self.postscript_name.clone();
        let out = self.output.clone().unwrap_or_else(|| format!("<result>.{}", format.extension()).into());
        FitCommand::new(request, &out, named, self.retouch.clone(), self.fail_if_larger)
    }
}

#[pyfunction]
pub fn fit(
    py: Python,
    font: FontFile,
    reading: Reading,
    fitting: Fitting,
    wanted: Wanted,
    reports: Vec<PathBuf>,
    running: Running,
) -> PyResult<Outcome> {
    worker::run(py, running, move |progress| {
        let (options, command, reports) = (reading.options(), wanted.command(&fitting)?, Reports::new(&reports)?);
        let (input, target) = (font.input(&options), wanted.output.as_deref());
        command.prepare(&[input.path], target.as_slice(), &[&reports])?;
        let Delivery { output, refusal, .. } = command.run(input, target, &reports, progress)?;
        let font = match output.content {
            Content::File(bytes) => bytes,
            Content::Family(family) => family.document,
            _ => vec![],
        };
        Ok(Outcome { font: font.into(), report: json(&output.fit.report)?, refusal, ..Outcome::default() })
    })
}

#[derive(FromPyObject)]
pub struct Compressing {
    output: Option<PathBuf>,
    tolerance: Option<f64>,
    em: Option<u16>,
    keep_em: bool,
    family_name: Option<String>,
    postscript_name: Option<String>,
}

#[pyfunction]
pub fn compress(
    py: Python,
    font: FontFile,
    reading: Reading,
    wanted: Compressing,
    reports: Vec<PathBuf>,
    running: Running,
) -> PyResult<Outcome> {
    worker::run(py, running, move |progress| {
        let Compressing { output, tolerance, em, keep_em, family_name, postscript_name } = wanted;
        let em = if keep_em { UnitsPerEm::Keep } else { em.map_or(UnitsPerEm::Auto, UnitsPerEm::Exactly) };
        let tolerance = tolerance.unwrap_or(CompressOptions::default().tolerance);
        let command = CompressCommand { tolerance, em, family_name, postscript_name };
        let (options, reports) = (reading.options(), Reports::new(&reports)?);
        let (input, target) = (font.input(&options), output.as_deref());
        command.prepare(&[input.path], target.as_slice(), &[&reports])?;
        let web = command.run(input, target, &reports, progress)?;
        Ok(Outcome { report: json(&web.report)?, font: web.bytes.into(), ..Outcome::default() })
    })
}

/// What an audit looks at, and what fails it.
#[derive(FromPyObject)]
pub struct Gate {
    deny: Vec<String>,
    glyphs: Vec<String>,
    skip: Vec<String>,
    baseline: Option<PathBuf>,
}

#[pyfunction]
pub fn audit(
    py: Python,
    font: FontFile,
    reading: Reading,
    gate: Gate,
    reports: Vec<PathBuf>,
    running: Running,
) -> PyResult<Outcome> {
    worker::run(py, running, move |progress| {
        let Gate { deny, glyphs, skip, baseline } = gate;
        let deny = deny.iter().map(|word| choice("deny", word)).collect::<Result<_>>()?;
        let (options, command) = (reading.options(), AuditCommand { deny, glyphs, skip, baseline });
        let (input, reports) = (font.input(&options), Reports::new(&reports)?);
        let font = input.font()?;
        let Verdict { audit, denials } = command.run(&font, input, &reports, progress)?;
        Ok(Outcome {
            report: json(&audit)?,
            passed: denials.is_empty(),
            warnings: audit.warnings,
            ..Outcome::default()
        })
    })
}

/// What a comparison demands, and the glyphs that its SVG report shows.
#[derive(FromPyObject)]
pub struct Demands {
    tolerance: Option<f64>,
    strict: bool,
    glyphs: Vec<String>,
}

#[pyfunction]
pub fn compare(
    py: Python,
    fonts: [FontFile; 2],
    reading: Reading,
    demands: Demands,
    reports: Vec<PathBuf>,
    running: Running,
) -> PyResult<Outcome> {
    worker::run(py, running, move |progress| {
        let (options, Demands { tolerance, strict, glyphs }) = (reading.options(), demands);
        let command = CompareCommand { tolerance, strict, glyphs };
        let report =
            command.run(fonts.each_ref().map(|font| font.input(&options)), &Reports::new(&reports)?, progress)?;
        Ok(Outcome { report: json(&report)?, passed: report.overview().passed, ..Outcome::default() })
    })
}
