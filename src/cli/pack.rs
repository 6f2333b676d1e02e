//! `glyphfit pack` and `unpack`.

use super::args::{PackArgs, UnpackArgs};
use super::console::Console;
use super::convert::{finish, prepare};
use crate::command::reports::Forms;
use crate::command::{About, Failure, Input, Result, Watcher};
use crate::report::{Proof, counted};
use crate::{Content, Font, Format, OpenOptions, PackOptions, Packed, Report, check_targets};

pub(super) fn pack(args: &PackArgs, console: &Console) -> Result<()> {
    let (path, target, reports) = (&args.font, &args.output, console.reports(&args.reports.paths)?);
    if !target.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gfp")) {
        return Err(Failure::at(target, "a pack has the extension .gfp"));
    }
    check_targets(&[path], &reports.files().chain([target.as_path()]).collect::<Vec<_>>())?;
    let font =
        args.naming.request(Format::Otf).named(&Input::file(path, &args.reading.options()).font()?).about(path)?;
    let source = (!args.no_woff2 && path.is_file()).then(|| Font::read_file(path).about(path)).transpose()?;
    let packed = console.watch(font.glyph_count(), |watch| {
        font.pack(&args.bound.options(), &PackOptions { plain: args.plain, source: source.as_deref(), watch })
    });
    let Packed { bytes, report, .. } = packed.about(path)?;
    let proof = || {
        let unpacked = Font::from_bytes(&bytes, &OpenOptions::default()).about(path)?;
        Proof::of_report(&report, &font, &unpacked, &[]).about(path)
    };
    reports.write(
        &Forms { data: &report, csv: Report::to_csv, proof: &proof },
        vec![(target.clone(), Content::File(bytes.clone()))],
        console,
    )?;
    console.warn(path, &report.warnings);
    console.overview(format!("{} → {}", path.display(), target.display()), &report.overview());
    Ok(())
}

pub(super) fn unpack(args: &UnpackArgs, console: &Console) -> Result<()> {
    let request = prepare(&[&args.pack], &args.writing)?;
    let data = Font::read_file(&args.pack).about(&args.pack)?;
    crate::pack::Pack::open(&data).about(&args.pack)?;
    let font = Font::from_bytes(&data, &OpenOptions::default()).about(&args.pack)?;
    finish(
        &args.pack,
        request.write(&font).about(&args.pack)?,
        &args.writing,
        &counted(font.glyph_count(), "glyph"),
        console,
    )
}
