//! `fit`, `revive`, `compress`, `audit` and `compare`, on fonts that may lie in memory.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use glyphfit::command::{
    About, AuditCommand, CompareCommand, CompressCommand, Delivery, FitCommand, Input, Reports, Result, ReviveCommand,
    Verdict, WebBatch, WebDelivery,
};
use glyphfit::{CompressOptions, Content, Format, Request, UnitsPerEm};
use pyo3::prelude::*;

use crate::options::{Fitting, FontFile, Reading, Running, choice};
use crate::worker::{self, Progress};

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
        delivered(command.run(input, target, &reports, progress)?)
    })
}

fn delivered(Delivery { output, refusal, .. }: Delivery) -> Result<Outcome> {
    let font = match output.content {
        Content::File(bytes) => bytes,
        Content::Family(family) => family.document,
        _ => vec![],
    };
    Ok(Outcome { font: font.into(), report: json(&output.fit.report)?, refusal, ..Outcome::default() })
}

#[derive(FromPyObject)]
pub struct Reviving {
    pages: Vec<PathBuf>,
    texts: Vec<PathBuf>,
    face: usize,
    language: Option<String>,
    corrections: Option<PathBuf>,
    means: Option<PathBuf>,
}

#[pyfunction]
pub fn revive(
    py: Python,
    reviving: Reviving,
    fitting: Fitting,
    wanted: Wanted,
    reports: Vec<PathBuf>,
    running: Running,
) -> PyResult<Outcome> {
    worker::run(py, running, move |progress| {
        let Reviving { pages, texts, face, language, corrections, means } = reviving;
        let command = ReviveCommand { pages, texts, face, language, corrections, means };
        let (fit, reports) = (wanted.command(&fitting)?, Reports::new(&reports)?);
        delivered(command.run(&fit, wanted.output.as_deref(), &reports, progress)?)
    })
}

#[derive(FromPyObject)]
pub struct Compressing {
    output: Option<PathBuf>,
    tolerance: Option<f64>,
    em: Option<u16>,
    auto_em: bool,
    keep_names: bool,
    unicodes: Vec<String>,
    text: Option<String>,
    text_files: Vec<PathBuf>,
    css: Option<PathBuf>,
    fail_if_larger: bool,
    family_name: Option<String>,
    postscript_name: Option<String>,
}

impl Compressing {
    fn command(self) -> Result<CompressCommand> {
        let mut command = CompressCommand {
            tolerance: self.tolerance.unwrap_or(CompressOptions::default().tolerance),
            em: if self.auto_em { UnitsPerEm::Auto } else { self.em.map_or(UnitsPerEm::Keep, UnitsPerEm::Exactly) },
            keep_names: self.keep_names,
            unicodes: self.unicodes,
            text: self.text,
            text_files: self.text_files,
            css: self.css,
            fail_if_larger: self.fail_if_larger,
            family_name: self.family_name,
            postscript_name: self.postscript_name,
        };
        command.add_text_files()?;
        Ok(command)
    }
}

/// Compresses fonts in turn, up to any that is refused. The style sheet is written if none is.
fn compress_each<'a>(
    command: &CompressCommand,
    fonts: impl Iterator<Item = (Input<'a>, Option<&'a Path>, &'a Reports)>,
    progress: &Progress,
) -> Result<Vec<Outcome>> {
    let (mut outcomes, mut rules) = (vec![], vec![]);
    for (input, target, reports) in fonts {
        let WebDelivery { web, refusal } = command.run(input, target, reports, progress)?;
        if refusal.is_some() {
            return Ok(vec![Outcome { refusal, ..Outcome::default() }]);
        }
        rules.extend(target.map(|target| command.font_face(&web, target)).transpose()?);
        outcomes.push(Outcome { report: json(&web.report)?, font: web.bytes.into(), ..Outcome::default() });
    }
    command.write_css(&rules, progress)?;
    Ok(outcomes)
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
        let (output, command) = (wanted.output.clone(), wanted.command()?);
        let (options, reports) = (reading.options(), Reports::new(&reports)?);
        let (input, target) = (font.input(&options), output.as_deref());
        command.prepare(&[input.path], target.as_slice(), &[&reports])?;
        Ok(compress_each(&command, std::iter::once((input, target, &reports)), progress)?.remove(0))
    })
}

/// Gives the files that were written, their outcomes, and the warnings about folders.
#[pyfunction]
pub fn compress_all(
    py: Python,
    paths: Vec<PathBuf>,
    reading: Reading,
    wanted: Compressing,
    reports: Vec<PathBuf>,
    running: Running,
) -> PyResult<(Vec<PathBuf>, Vec<Outcome>, Vec<String>)> {
    worker::run(py, running, move |progress| {
        let (output, command) = (wanted.output.clone().unwrap_or_default(), wanted.command()?);
        let WebBatch { items, targets, warnings } =
            command.batch(&paths, &output, &reading.options(), &Reports::new(&reports)?)?;
        let fonts =
            items.iter().zip(&targets).map(|(item, target)| (item.input(), Some(target.as_path()), &item.reports));
        let outcomes = compress_each(&command, fonts, progress)?;
        Ok((
            targets,
            outcomes,
            warnings.iter().map(|(folder, warning)| format!("{}: {warning}", folder.display())).collect(),
        ))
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
