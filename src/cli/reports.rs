//! The reports that a command was asked for.

use std::path::{Path, PathBuf};

use glyphfit::Content;
use glyphfit::report::Proof;

use super::console::{Console, to_stdout};
use super::{Failure, Result, output};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Stdout,
    Json,
    Csv,
    Svg,
    Html,
}

#[derive(Clone)]
pub(crate) struct Reports(Vec<(PathBuf, Kind)>);

/// Makes each form of one report, if it is wanted.
pub(crate) struct Forms<'a, T> {
    pub data: &'a T,
    pub csv: fn(&T) -> Vec<u8>,
    pub proof: &'a dyn Fn() -> Result<Proof>,
}

impl Reports {
    /// Keeps the console off standard output if a report goes there.
    pub(super) fn beside(paths: &[PathBuf], console: &Console) -> Result<Self> {
        if paths.iter().any(|path| path == Path::new("-")) {
            console.reserve_stdout();
        }
        Self::new(paths)
    }

    pub fn new(paths: &[PathBuf]) -> Result<Self> {
        let kind = |path: &PathBuf| match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
            _ if path == Path::new("-") => Ok(Kind::Stdout),
            "json" => Ok(Kind::Json),
            "csv" => Ok(Kind::Csv),
            "svg" => Ok(Kind::Svg),
            "html" | "htm" => Ok(Kind::Html),
            _ => Err(Failure::at(
                path,
                "a report's format follows from the extension: use .json, .csv, .svg or .html, or -",
            )),
        };
        paths.iter().map(|path| Ok((path.clone(), kind(path)?))).collect::<Result<_>>().map(Self)
    }

    /// The reports for one font of several: `report.json` becomes `report-NAME.json`.
    pub fn named(&self, name: &str) -> Self {
        let rename = |(path, kind): &(PathBuf, Kind)| {
            let [stem, extension] =
                [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
            (path.with_file_name(format!("{stem}-{name}.{extension}")), *kind)
        };
        Self(self.0.iter().map(rename).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().filter(|report| report.1 != Kind::Stdout).map(|report| report.0.as_path())
    }

    /// Writes the reports together with `outputs`.
    pub fn write<T: serde::Serialize>(&self, forms: &Forms<T>, mut outputs: Vec<(PathBuf, Content)>) -> Result<()> {
        let json = |path: &Path| {
            serde_json::to_string(forms.data)
                .map(|json| (json + "\n").into_bytes())
                .map_err(|cause| Failure::at(path, cause))
        };
        let proof = self
            .0
            .iter()
            .any(|report| matches!(report.1, Kind::Svg | Kind::Html))
            .then(forms.proof)
            .transpose()?
            .unwrap_or_default();
        for (path, kind) in &self.0 {
            let bytes = match kind {
                Kind::Stdout => continue,
                Kind::Json => json(path)?,
                Kind::Csv => (forms.csv)(forms.data),
                Kind::Svg => proof.to_svg().into(),
                Kind::Html => proof.to_html().into(),
            };
            outputs.push((path.clone(), Content::File(bytes)));
        }
        output::write(&outputs)?;
        self.0.iter().find(|report| report.1 == Kind::Stdout).map_or(Ok(()), |report| to_stdout(&json(&report.0)?))
    }
}
