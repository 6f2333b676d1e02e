//! Compresses fonts, and stores them with their reports and their style sheet.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::batch::{Destination, Item};
use super::reports::{Forms, Reports, check_outputs};
use super::{About, Failure, Input, Result, Watcher, batch};
use crate::report::{Proof, grouped};
use crate::{CompressOptions, Compressed, Content, FontFolder, Format, OpenOptions, Report, Request, UnitsPerEm};

/// Bytes. The text of a large site is a few megabytes.
const MOST_TEXT: usize = 256 << 20;
/// What a part of a URL's path cannot hold as it is.
const UNSAFE_IN_URL: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

pub struct CompressCommand {
    pub tolerance: f64,
    pub em: UnitsPerEm,
    pub keep_names: bool,
    pub unicodes: Vec<String>,
    /// The text to subset to, and the files that [`add_text_files`](Self::add_text_files) has added to it.
    pub text: Option<String>,
    pub text_files: Vec<PathBuf>,
    pub css: Option<PathBuf>,
    pub fail_if_larger: bool,
    pub family_name: Option<String>,
    pub postscript_name: Option<String>,
}

/// A compressed font, and why nothing was stored, if it is larger and must not be.
pub struct WebDelivery {
    pub web: Compressed,
    pub refusal: Option<String>,
}

/// The fonts of a command, each with the file that it becomes.
pub struct WebBatch {
    pub items: Vec<Item>,
    pub targets: Vec<PathBuf>,
    /// Each with the folder that it is about.
    pub warnings: Vec<(PathBuf, String)>,
}

impl CompressCommand {
    /// Reads the `text_files` into the text.
    pub fn add_text_files(&mut self) -> Result<()> {
        for path in &self.text_files {
            let bytes = crate::disk::read::file(path, MOST_TEXT).about(path)?;
            let text = crate::text::decode_utf_8(&bytes).map_err(|cause| Failure::from(cause.in_file(path)))?;
            self.text.get_or_insert_default().extend([&text, "\n"]);
        }
        Ok(())
    }

    fn with_options<T>(&self, work: impl FnOnce(CompressOptions) -> T) -> T {
        let unicodes = (!self.unicodes.is_empty()).then(|| self.unicodes.join(","));
        let (unicodes, text) = (unicodes.as_deref(), self.text.as_deref());
        let Self { tolerance, em, keep_names, .. } = *self;
        work(CompressOptions { tolerance, em, keep_names, unicodes, text, ..CompressOptions::default() })
    }

    /// Checks the options, and refuses files that are no WOFF2 or would overwrite an input or each other.
    pub fn prepare(&self, fonts: &[&Path], targets: &[&Path], reports: &[&Reports]) -> Result<()> {
        self.with_options(|options| options.check())?;
        if let Some(target) = targets.iter().find(|target| Format::of(target).ok() != Some(Format::Woff2)) {
            return Err(Failure::at(target, "a compressed font has the extension .woff2"));
        }
        if let Some(css) = self.css.as_deref()
            && targets.is_empty()
        {
            return Err(Failure::at(css, "a style sheet needs an output for its rule to name"));
        }
        let inputs = Vec::from_iter(fonts.iter().copied().chain(self.text_files.iter().map(PathBuf::as_path)));
        check_outputs(&inputs, &Vec::from_iter(targets.iter().copied().chain(self.css.as_deref())), reports)
    }

    /// Finds the fonts in files and folders, and [prepares](Self::prepare) them.
    pub fn batch(&self, paths: &[PathBuf], out: &Path, options: &OpenOptions, reports: &Reports) -> Result<WebBatch> {
        let (mut fonts, mut warnings, mut has_folder) = (vec![], vec![], false);
        for path in paths {
            let Some(folder) = FontFolder::open(path).about(path)? else {
                fonts.push(path.clone());
                continue;
            };
            has_folder = true;
            fonts.extend(folder.fonts);
            warnings.extend(folder.warnings.into_iter().map(|warning| (path.clone(), warning)));
        }
        let out = Destination::new(out, fonts.len() > 1 || has_folder)?;
        let items = batch::items(&fonts, options, out.is_folder, reports);
        out.prepare(&items, Format::Woff2, self.postscript_name.is_some(), |fonts, targets, reports| {
            self.prepare(fonts, targets, reports)
        })?;
        Ok(WebBatch { targets: items.iter().map(|item| out.target(item, Format::Woff2)).collect(), items, warnings })
    }

    /// Compresses one font, and writes its reports. It is stored too, if it has a `target`.
    pub fn run(
        &self,
        input: Input,
        target: Option<&Path>,
        reports: &Reports,
        watcher: &impl Watcher,
    ) -> Result<WebDelivery> {
        let (family_name, postscript_name) = (self.family_name.clone(), self.postscript_name.clone());
        let naming = Request { family_name, postscript_name, ..Request::new(Format::Woff2) };
        let source = naming.named(&input.font()?).about(input.path)?;
        let web = watcher.watch(source.glyph_count(), |watch| {
            self.with_options(|options| source.compress(&CompressOptions { watch, ..options }))
        });
        let web = web.about(input.path)?;
        if self.fail_if_larger && web.bytes.len() > source.file_size() {
            let ([before, after], path) = ([source.file_size(), web.bytes.len()].map(grouped), input.path.display());
            let refusal =
                format!("{path}: the result would be larger, {after} bytes against {before}, so nothing was written");
            return Ok(WebDelivery { web, refusal: Some(refusal) });
        }
        let proof = || {
            let proof = Proof::of_report(&web.report, &web.source, &web.font, &[]).about(input.path)?;
            Ok(proof.with_web_fonts(&web.baseline, &web.bytes, web.font.characters().into_keys().collect()))
        };
        let font = target.map(|target| (target.into(), Content::File(web.bytes.clone())));
        reports.write(
            &Forms { data: &web.report, csv: Report::to_csv, proof: &proof },
            Vec::from_iter(font),
            watcher,
        )?;
        Ok(WebDelivery { web, refusal: None })
    }

    /// The rule for a font that is stored at `target`, with its URL from the style sheet. Without one it is empty.
    pub fn font_face(&self, web: &Compressed, target: &Path) -> Result<String> {
        let Some(css) = &self.css else { return Ok(String::new()) };
        let absolute = |path: &Path| {
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            folder.canonicalize().map_err(|cause| Failure::at(folder, cause))
        };
        let folder = pathdiff::diff_paths(absolute(target)?, absolute(css)?).filter(|path| path.is_relative());
        let folder = folder.ok_or_else(|| Failure::at(css, "no relative URL leads from here to the fonts"))?;
        let parts = folder.iter().chain(target.file_name());
        let url =
            Vec::from_iter(parts.map(|part| utf8_percent_encode(&part.to_string_lossy(), UNSAFE_IN_URL).to_string()));
        Ok(web.font_face(&url.join("/")))
    }

    /// Writes the style sheet, if one was asked for.
    pub fn write_css(&self, rules: &[String], watcher: &impl Watcher) -> Result<()> {
        watcher.save(&Vec::from_iter(self.css.iter().map(|css| (css.clone(), Content::File(rules.join("\n").into())))))
    }
}
