//! Revives a font from scanned pages, and stores it with its reports.

use std::path::{Path, PathBuf};

use super::{About, Delivery, FitCommand, Reports, Result, Watcher};
use crate::{Format, Scans};

/// The pages, and what is done with them before the fit.
#[derive(Default)]
pub struct ReviveCommand {
    pub pages: Vec<PathBuf>,
    pub texts: Vec<PathBuf>,
    pub face: usize,
    pub language: Option<String>,
    pub corrections: Option<PathBuf>,
    /// Where the font of the means is stored.
    pub means: Option<PathBuf>,
}

impl ReviveCommand {
    /// The font is stored if it has a `target`.
    pub fn run(
        &self,
        fit: &FitCommand,
        target: Option<&Path>,
        reports: &Reports,
        watcher: &impl Watcher,
    ) -> Result<Delivery> {
        let inputs =
            Vec::from_iter(self.pages.iter().chain(&self.texts).chain(&self.corrections).map(PathBuf::as_path));
        fit.prepare(&inputs, &Vec::from_iter(target.into_iter().chain(self.means.as_deref())), &[reports])?;
        let means_format = self.means.as_deref().map(|path| Format::of(path).about(path)).transpose()?;
        let mut scans = Scans::open(&self.pages, &self.texts)?;
        (scans.face, scans.language, scans.corrections) = (self.face, self.language.clone(), self.corrections.clone());
        let means = watcher.watch_pages(scans.page_count(), |watch| scans.means(watch))?;
        let mut others = vec![];
        if let Some((path, format)) = self.means.as_ref().zip(means_format) {
            others.push((path.clone(), means.write(format).about(path)?.content));
        }
        fit.deliver(means, &self.pages[0], target, others, reports, watcher)
    }
}
