//! `glyphfit pack` and `unpack`.

use glyphfit::report::{Proof, counted};
use glyphfit::{Content, Font, OpenOptions, PackOptions, Packed, Report, check_targets};

use super::args::{Pack, Unpack};
use super::console::Console;
use super::convert::{finish, name, prepare};
use super::reports::{Forms, Reports};
use super::{About, Failure, Result, Watcher, input};

pub(super) fn pack(args: &Pack, console: &Console) -> Result<()> {
    let (path, target, reports) = (&args.font, &args.output, Reports::beside(&args.reports.paths, console)?);
    if !target.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gfp")) {
        return Err(Failure::at(target, "a pack has the extension .gfp"));
    }
    check_targets(&[path], &reports.files().chain([target.as_path()]).collect::<Vec<_>>())?;
    let mut font = input::font(path, &args.reading)?;
    name(&mut font, &args.naming).about(path)?;
    let source = (!args.no_woff2 && path.is_file()).then(|| Font::read_file(path).about(path)).transpose()?;
    let packed = console.watch(font.glyph_count(), |watch| {
        let mut options = PackOptions::default();
        options.plain = args.plain;
        options.source = source.as_deref();
        options.watch = watch;
        font.pack(&args.bound.options(), &options)
    });
    let Packed { bytes, report, .. } = packed.about(path)?;
    let proof = || {
        let unpacked = Font::from_bytes(&bytes, &OpenOptions::default()).about(path)?;
        Proof::of_report(&report, &font, &unpacked, &[]).about(path)
    };
    reports.write(
        &Forms { data: &report, csv: Report::to_csv, proof: &proof },
        vec![(target.clone(), Content::File(bytes.clone()))],
    )?;
    console.warn(path, &report.warnings);
    console.overview(format!("{} → {}", path.display(), target.display()), &report.overview());
    Ok(())
}

pub(super) fn unpack(args: &Unpack, console: &Console) -> Result<()> {
    prepare(&[&args.pack], &args.writing)?;
    let data = Font::read_file(&args.pack).about(&args.pack)?;
    glyphfit::pack::Pack::open(&data).about(&args.pack)?;
    let mut font = Font::from_bytes(&data, &OpenOptions::default()).about(&args.pack)?;
    name(&mut font, &args.writing.naming).about(&args.pack)?;
    finish(&args.pack, &font, &args.writing, &counted(font.glyph_count(), "glyph"), console)
}
