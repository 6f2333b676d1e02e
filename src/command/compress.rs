//! Compresses a font, and stores it with its reports.

use std::path::Path;

use super::reports::{Forms, Reports, check_outputs};
use super::{About, Failure, Input, Result, Watcher};
use crate::report::Proof;
use crate::{CompressOptions, Compressed, Content, Format, Report, Request, UnitsPerEm};

pub struct CompressCommand {
    pub tolerance: f64,
    pub em: UnitsPerEm,
    pub family_name: Option<String>,
    pub postscript_name: Option<String>,
}

impl CompressCommand {
    fn options(&self) -> CompressOptions<'static> {
        CompressOptions { tolerance: self.tolerance, em: self.em, ..CompressOptions::default() }
    }

    /// Checks the options, and refuses files that are no WOFF2 or would overwrite an input or each other.
    pub fn prepare(&self, fonts: &[&Path], targets: &[&Path], reports: &[&Reports]) -> Result<()> {
        self.options().check()?;
        if let Some(target) = targets.iter().find(|target| Format::of(target).ok() != Some(Format::Woff2)) {
            return Err(Failure::at(target, "a compressed font has the extension .woff2"));
        }
        check_outputs(fonts, targets, reports)
    }

    /// Compresses one font, and writes its reports. It is stored too, if it has a `target`.
    pub fn run(
        &self,
        input: Input,
        target: Option<&Path>,
        reports: &Reports,
        watcher: &impl Watcher,
    ) -> Result<Compressed> {
        let (family_name, postscript_name) = (self.family_name.clone(), self.postscript_name.clone());
        let naming = Request { family_name, postscript_name, ..Request::new(Format::Woff2) };
        let source = naming.named(&input.font()?).about(input.path)?;
        let web =
            watcher.watch(source.glyph_count(), |watch| source.compress(&CompressOptions { watch, ..self.options() }));
        let web = web.about(input.path)?;
        let proof = || {
            let proof = Proof::of_report(&web.report, &source, &web.font, &[]).about(input.path)?;
            Ok(proof.with_web_fonts(&web.plain, &web.bytes, web.font.characters().into_keys().collect()))
        };
        let font = target.map(|target| (target.into(), Content::File(web.bytes.clone())));
        reports.write(&Forms { data: &web.report, csv: Report::to_csv, proof: &proof }, Vec::from_iter(font))?;
        Ok(web)
    }
}
