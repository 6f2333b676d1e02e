//! `glyphfit flatten`, `retouch` and `edit`, and what the commands that write one font share.

use std::path::Path;

use super::args::{EditArgs, FlattenArgs, RetouchArgs, Writing};
use super::console::Console;
use crate::command::{About, Failure, Input, Result, Watcher, blame, output};
use crate::editor::Session;
use crate::report::{counted, grouped};
use crate::{Content, EditList, Format, Request, Written, check_targets, editor};

/// Checks the output before any work, and gives the request to write it.
pub(super) fn prepare(inputs: &[&Path], writing: &Writing) -> Result<Request> {
    let format = Format::of(&writing.output).about(&writing.output)?;
    check_targets(inputs, &[&writing.output])?;
    Ok(writing.naming.request(format))
}

/// Stores a font, and tells of it.
pub(super) fn finish(source: &Path, written: Written, writing: &Writing, what: &str, console: &Console) -> Result<()> {
    let line = summary(source, &written, writing, what);
    console.save(&[(writing.output.clone(), written.content)])?;
    console.warn(source, &written.warnings);
    console.say(&[line]);
    Ok(())
}

fn summary(source: &Path, written: &Written, writing: &Writing, what: &str) -> String {
    format!("{} → {}: {what}, {} bytes", source.display(), writing.output.display(), grouped(written.content.size()))
}

pub(super) fn flatten(args: &FlattenArgs, console: &Console) -> Result<()> {
    let request = prepare(&[&args.font], &args.writing)?;
    let flat = Input::file(&args.font, &args.reading.options()).font()?.flatten(args.grid).about(&args.font)?;
    let what = format!("{} on grid {}", counted(flat.glyph_count(), "glyph"), args.grid);
    finish(
        &args.font,
        request.write(&flat.bound_for(&args.writing.output)).about(&args.font)?,
        &args.writing,
        &what,
        console,
    )
}

pub(super) fn retouch(args: &RetouchArgs, console: &Console) -> Result<()> {
    let mut request = prepare(&[&args.font, &args.edits], &args.writing)?;
    request.edits = EditList::open(&args.edits).about(&args.edits)?;
    let font = Input::file(&args.font, &args.reading.options()).font()?;
    let written = blame(request.retouch(&font.bound_for(&args.writing.output)), &args.font, &args.edits)?;
    let line = summary(&args.font, &written, &args.writing, &counted(request.edits.edits().len(), "edit"));
    // Both files are stored together, so that neither is if one cannot be.
    let mut outputs = vec![(args.writing.output.clone(), written.content)];
    if let Some(path) = &args.record {
        check_targets(&[&args.font, &args.edits], &[&args.writing.output, path])?;
        let text = EditList::read_text(&args.edits).and_then(|text| editor::record(&text, &font));
        outputs.push((path.clone(), Content::File(blame(text, &args.font, &args.edits)?.into())));
    }
    console.save(&outputs)?;
    console.warn_of_edits(&args.font, Some(&args.edits), &written.warnings);
    console.say(&[line]);
    Ok(())
}

pub(super) fn edit(args: &EditArgs, console: &Console) -> Result<()> {
    let path = args.edits.clone().unwrap_or(args.font.with_extension("edits.toml"));
    check_targets(&[args.font.as_path()].into_iter().chain(args.source.as_deref()).collect::<Vec<_>>(), &[&path])?;
    let open = |path: &Path| Input::file(path, &args.reading.options()).font_of_pair();
    let (font, source) = (open(&args.font)?, args.source.as_deref().map(open).transpose()?);
    console.warn(&args.font, &font.inner.warnings_if_modified());
    let session = blame(Session::new(font, source, path.clone(), console.saver.clone()), &args.font, &path)?;
    console.warn_of_edits(&args.font, Some(&path), &session.errors());
    let stopped = |cause| Failure::new(format!("the editor cannot run: {cause}"));
    let (address, server) = editor::start(args.port.unwrap_or(0), session).map_err(stopped)?;
    output::to_stdout(format!("{address}\n").as_bytes())?;
    console.reserve_stdout();
    console.say(&[format!(
        "Open that address in a browser. Each change is saved to {}. Press Ctrl+C to stop.",
        path.display()
    )]);
    server.join().map_err(stopped)
}
