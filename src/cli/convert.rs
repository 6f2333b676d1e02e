//! `glyphfit flatten`, `retouch` and `edit`, and what the commands that write one font share.

use std::path::Path;

use super::args::{Edit, Flatten, Retouch, Writing};
use super::console::Console;
use super::{About, Failure, Result, input, output};
use crate::editor::{self, Session};
use crate::error::Error;
use crate::font::{Font, Format};
use crate::job::flatten;
use crate::job::retouch::RetouchJob;
use crate::report::overview::{counted, grouped};

/// Renames a font that is being modified, or warns that its licence may ask for that.
pub(super) fn name(font: &mut Font, family: Option<&str>) -> crate::error::Result<()> {
    if family.is_none() && font.has_reserved_name() {
        font.warnings.push(
            "its licence mentions a Reserved Font Name, which a modified font may not keep; give --family-name".into(),
        );
    }
    family.map_or(Ok(()), |family| font.rename_family(family))
}

/// Names the edit list for an error in an edit, and the font for any other.
pub(super) fn blame(error: &Error, font: &Path, edits: &Path) -> Failure {
    Failure(format!("{}: {error}", if matches!(error, Error::Edit { .. }) { edits } else { font }.display()))
}

/// Checks the output before any work, and gives its format.
pub(super) fn prepare(inputs: &[&Path], writing: &Writing) -> Result<Format> {
    let format = Format::of(&writing.output).about(&writing.output)?;
    output::check(inputs, &[&writing.output]).map(|()| format)
}

pub(super) fn finish(source: &Path, font: &Font, writing: &Writing, what: &str, console: &Console) -> Result<()> {
    let (target, mut warnings) = (&writing.output, font.warnings.clone());
    let written = font.write(Format::of(target).about(target)?, &mut warnings).about(source)?;
    let line = format!("{} → {}: {what}, {} bytes", source.display(), target.display(), grouped(written.size()));
    output::write(&[(target.clone(), written)])?;
    console.warn(source, &warnings);
    console.say(&[line]);
    Ok(())
}

pub(super) fn flatten(args: &Flatten, console: &Console) -> Result<()> {
    prepare(&[&args.font], &args.writing)?;
    let mut font = input::font(&args.font, &args.reading)?;
    name(&mut font, args.writing.family_name.as_deref()).about(&args.font)?;
    let flat = flatten::run(&font, args.grid).about(&args.font)?;
    finish(
        &args.font,
        &flat,
        &args.writing,
        &format!("{} on grid {}", counted(flat.len(), "glyph"), args.grid),
        console,
    )
}

pub(super) fn retouch(args: &Retouch, console: &Console) -> Result<()> {
    let format = prepare(&[&args.font, &args.edits], &args.writing)?;
    let (edits, mut font) = (input::edits(&args.edits)?, input::font(&args.font, &args.reading)?);
    name(&mut font, args.writing.family_name.as_deref()).about(&args.font)?;
    let retouched = RetouchJob::new(&font, &font, &edits).and_then(|mut job| {
        job.keep_components = format == Format::Ufo;
        job.run()
    });
    let retouched = retouched.map_err(|error| blame(&error, &args.font, &args.edits))?;
    finish(&args.font, &retouched, &args.writing, &counted(edits.len(), "edit"), console)
}

pub(super) fn edit(args: &Edit, console: &Console) -> Result<()> {
    let path = args.edits.clone().unwrap_or(args.font.with_extension("edits.toml"));
    output::check(&[args.font.as_path()].into_iter().chain(args.source.as_deref()).collect::<Vec<_>>(), &[&path])?;
    let mut font = input::font_of_pair(&args.font, &args.reading)?;
    name(&mut font, None).about(&args.font)?;
    let source = args.source.as_deref().map(|source| input::font_of_pair(source, &args.reading)).transpose()?;
    console.warn(&args.font, &font.warnings);
    let text = if path.exists() { Some(input::edit_text(&path)?) } else { None };
    let session = Session::new(font, source, text).map_err(|error| blame(&error, &args.font, &path))?;
    let stopped = |cause| Failure(format!("the editor cannot run: {cause}"));
    let (address, server) =
        editor::start(args.port.unwrap_or(0), session, Box::new(EditFile(path.clone()))).map_err(stopped)?;
    super::console::to_stdout(format!("{address}\n").as_bytes())?;
    console.reserve_stdout();
    console.say(&[format!(
        "Open that address in a browser. Each change is saved to {}. Press Ctrl+C to stop.",
        path.display()
    )]);
    server.join().map_err(stopped)
}

struct EditFile(std::path::PathBuf);

impl editor::Store for EditFile {
    fn name(&self) -> String {
        self.0.display().to_string()
    }

    fn load(&self) -> std::result::Result<Option<String>, String> {
        self.0.exists().then(|| input::edit_text(&self.0)).transpose().map_err(|failure| failure.0)
    }

    fn save(&self, text: &str) -> std::result::Result<(), String> {
        output::write(&[(self.0.clone(), crate::font::Written::File(text.into()))]).map_err(|failure| failure.0)
    }
}
