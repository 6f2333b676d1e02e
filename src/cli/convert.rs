//! `glyphfit flatten`, `retouch` and `edit`, and what the commands that write one font share.

use std::path::Path;

use glyphfit::report::{counted, grouped};
use glyphfit::{Content, EditList, Error, Font, Format, check_targets};

use super::args::{Edit, Flatten, Naming, Retouch, Writing};
use super::console::Console;
use super::input::Source;
use super::{About, Failure, Result, input, output};
use crate::editor::{self, Session};

/// Renames a font that is being modified, or warns that its licence may ask for that.
pub(super) fn name(font: &mut Font, naming: &Naming) -> std::result::Result<(), Error> {
    if naming.family_name.is_none() && font.has_reserved_name() {
        font.warn("its licence mentions a Reserved Font Name, which a modified font may not keep; give --family-name");
    }
    naming.family_name.iter().try_for_each(|family| font.rename(family))?;
    naming.postscript_name.iter().try_for_each(|name| font.set_postscript_name(name))
}

/// Names the edit list for an error in an edit, and the font for any other.
pub(super) fn blame<T>(result: std::result::Result<T, Error>, font: &Path, edits: &Path) -> Result<T> {
    let path = if matches!(result, Err(Error::Edit { .. })) { edits } else { font };
    result.about(path)
}

/// Checks the output before any work, and gives its format.
pub(super) fn prepare(inputs: &[&Path], writing: &Writing) -> Result<Format> {
    let format = Format::of(&writing.output).about(&writing.output)?;
    check_targets(inputs, &[&writing.output])?;
    Ok(format)
}

pub(super) fn finish(source: &Path, font: &Font, writing: &Writing, what: &str, console: &Console) -> Result<()> {
    let target = &writing.output;
    let written = font.write(Format::of(target).about(target)?).about(source)?;
    let line =
        format!("{} → {}: {what}, {} bytes", source.display(), target.display(), grouped(written.content.size()));
    output::write(&[(target.clone(), written.content)])?;
    console.warn(source, &[font.warnings(), &written.warnings].concat());
    console.say(&[line]);
    Ok(())
}

pub(super) fn flatten(args: &Flatten, console: &Console) -> Result<()> {
    prepare(&[&args.font], &args.writing)?;
    let mut font = input::font(&args.font, &args.reading)?;
    name(&mut font, &args.writing.naming).about(&args.font)?;
    let flat = font.flatten(args.grid).about(&args.font)?;
    finish(
        &args.font,
        &flat,
        &args.writing,
        &format!("{} on grid {}", counted(flat.glyph_count(), "glyph"), args.grid),
        console,
    )
}

pub(super) fn retouch(args: &Retouch, console: &Console) -> Result<()> {
    let format = prepare(&[&args.font, &args.edits], &args.writing)?;
    let (edits, mut font) = (EditList::open(&args.edits).about(&args.edits)?, input::font(&args.font, &args.reading)?);
    name(&mut font, &args.writing.naming).about(&args.font)?;
    let retouched = blame(font.retouch(&edits, format.has_components()), &args.font, &args.edits)?;
    let mut recorded = vec![];
    if let Some(path) = &args.record {
        check_targets(&[&args.font, &args.edits], &[&args.writing.output, path])?;
        let text = EditList::read_text(&args.edits).and_then(|text| editor::record(&text, &font, 0));
        recorded.push((path.clone(), Content::File(blame(text, &args.font, &args.edits)?.into())));
    }
    finish(&args.font, &retouched, &args.writing, &counted(edits.edits().len(), "edit"), console)?;
    output::write(&recorded)
}

pub(super) fn edit(args: &Edit, console: &Console) -> Result<()> {
    let path = args.edits.clone().unwrap_or(args.font.with_extension("edits.toml"));
    check_targets(&[args.font.as_path()].into_iter().chain(args.source.as_deref()).collect::<Vec<_>>(), &[&path])?;
    let mut font = Source::file(&args.font).font_of_pair(&args.reading)?;
    name(&mut font, &Naming::default()).about(&args.font)?;
    let source = args.source.as_deref().map(|source| Source::file(source).font_of_pair(&args.reading)).transpose()?;
    console.warn(&args.font, font.warnings());
    let text = if path.exists() { Some(EditList::read_text(&path).about(&path)?) } else { None };
    let session = blame(Session::new(font, source, text), &args.font, &path)?;
    let stopped = |cause| Failure::new(format!("the editor cannot run: {cause}"));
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
        self.0
            .exists()
            .then(|| EditList::read_text(&self.0).about(&self.0))
            .transpose()
            .map_err(|failure| failure.message)
    }

    fn save(&self, text: &str) -> std::result::Result<(), String> {
        output::write(&[(self.0.clone(), Content::File(text.into()))]).map_err(|failure| failure.message)
    }
}
