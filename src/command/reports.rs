//! The reports that a command was asked for.

use std::path::{Path, PathBuf};

use super::{Failure, Result, Watcher, output};
use crate::Content;
use crate::report::Proof;

#[derive(Clone, Copy, PartialEq)]
enum Medium {
    Stdout,
    Json,
    Csv,
    Svg,
    Html,
}

#[derive(Clone)]
pub struct Reports(Vec<(PathBuf, Medium)>);

/// Makes each form of one report, if it is wanted.
pub(crate) struct Forms<'a, T> {
    pub data: &'a T,
    pub csv: fn(&T) -> Vec<u8>,
    pub proof: &'a dyn Fn() -> Result<Proof>,
}

/// The file for one font of several: `report.json` becomes `report-NAME.json`.
pub(crate) fn named(path: &Path, name: &str) -> PathBuf {
    let [stem, extension] = [path.file_stem(), path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
    path.with_file_name(format!("{stem}-{name}.{extension}"))
}

impl Reports {
    pub fn new(paths: &[PathBuf]) -> Result<Self> {
        let kind = |path: &PathBuf| match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
            _ if path == Path::new("-") => Ok(Medium::Stdout),
            "json" => Ok(Medium::Json),
            "csv" => Ok(Medium::Csv),
            "svg" => Ok(Medium::Svg),
            "html" | "htm" => Ok(Medium::Html),
            _ => Err(Failure::at(
                path,
                "a report's format follows from the extension: use .json, .csv, .svg or .html, or -",
            )),
        };
        paths.iter().map(|path| Ok((path.clone(), kind(path)?))).collect::<Result<_>>().map(Self)
    }

    /// The reports for one font of several.
    pub fn named(&self, name: &str) -> Self {
        Self(self.0.iter().map(|(path, kind)| (named(path, name), *kind)).collect())
    }

    /// The reports that are HTML.
    pub(crate) fn pages(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().filter(|(_, kind)| *kind == Medium::Html).map(|(path, _)| path.as_path())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().filter(|(_, kind)| *kind != Medium::Stdout).map(|(path, _)| path.as_path())
    }

    /// Writes the reports together with `outputs`.
    pub(crate) fn write<T: serde::Serialize>(
        &self,
        forms: &Forms<T>,
        mut outputs: Vec<(PathBuf, Content)>,
        watcher: &impl Watcher,
    ) -> Result<()> {
        let json = |path: &Path| {
            serde_json::to_string(forms.data)
                .map(|json| (json + "\n").into_bytes())
                .map_err(|cause| Failure::at(path, cause))
        };
        let is_drawn = self.0.iter().any(|(_, kind)| matches!(kind, Medium::Svg | Medium::Html));
        let proof = is_drawn.then(forms.proof).transpose()?.unwrap_or_default();
        for (path, kind) in &self.0 {
            let bytes = match kind {
                Medium::Stdout => continue,
                Medium::Json => json(path)?,
                Medium::Csv => (forms.csv)(forms.data),
                Medium::Svg => proof.to_svg().into(),
                Medium::Html => proof.to_html().into(),
            };
            outputs.push((path.clone(), Content::File(bytes)));
        }
        watcher.save(&outputs)?;
        self.0
            .iter()
            .find(|(_, kind)| *kind == Medium::Stdout)
            .map_or(Ok(()), |(path, _)| output::to_stdout(&json(path)?))
    }
}

/// Refuses fonts and reports that would overwrite an input or each other.
pub(super) fn check_outputs(inputs: &[&Path], targets: &[&Path], reports: &[&Reports]) -> Result<()> {
    let outputs: Vec<&Path> =
        reports.iter().flat_map(|reports| reports.files()).chain(targets.iter().copied()).collect();
    Ok(crate::check_targets(inputs, &outputs)?)
}
