//! `glyphfit pack` and `unpack`.

use super::args::{Pack, Unpack};
use super::console::Console;
use super::convert::{finish, name, prepare};
use super::reports::{Content, Reports};
use super::{About, Result, input, output};
use crate::FitOptions;
use crate::font::{MOST_BYTES, OpenOptions, Written, woff};
use crate::job::{pack, proof};
use crate::report::csv;
use crate::report::overview::counted;
use crate::report::proof::Proof;

pub(super) fn pack(args: &Pack, console: &Console) -> Result<()> {
    let (path, target, reports) = (&args.font, &args.output, Reports::new(&args.reports.paths, console)?);
    if !target.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gfp")) {
        return Err("a pack has the extension .gfp").about(target);
    }
    output::check(&[path], &reports.files().chain([target.as_path()]).collect::<Vec<_>>())?;
    let options = FitOptions { grid: args.bound.grid.0, tolerance: args.bound.tolerance, ..FitOptions::default() };
    let mut font = input::font(path, &args.reading)?;
    name(&mut font, args.family_name.as_deref()).about(path)?;
    let source = (!args.no_woff2 && path.is_file()).then(|| input::read(path, MOST_BYTES).about(path)).transpose()?;
    let (packed, woff2) = std::thread::scope(|scope| {
        let woff2 = scope.spawn(|| source.as_deref().and_then(woff::size_as_woff2));
        (pack::run(&font, &options, args.plain, &console.progress(font.len())), woff2.join().ok().flatten())
    });
    let (bytes, mut report) = packed.about(path)?;
    report.pack.iter_mut().for_each(|pack| pack.source_woff2_bytes = woff2);
    let mut overview = report.overview();
    overview.figures.insert(0, ("Grid", report.grid.to_string(), report.grid_reason.clone()));
    let proof = || {
        let gathered = crate::pack::open_any(&bytes, &OpenOptions::default())
            .and_then(|packed| proof::gather(Some(&font), &packed, report.rows(), &[]));
        Ok(Proof { overview: overview.clone(), tolerance: report.tolerance, ..gathered.about(path)? })
    };
    reports.write(
        &Content { data: &report, csv: csv::of_report, proof: &proof },
        vec![(target.clone(), Written::File(bytes.clone()))],
    )?;
    console.warn(path, &report.warnings);
    console.overview(format!("{} → {}", path.display(), target.display()), &overview);
    Ok(())
}

pub(super) fn unpack(args: &Unpack, console: &Console) -> Result<()> {
    prepare(&[&args.pack], &args.writing)?;
    let data = input::read(&args.pack, MOST_BYTES).about(&args.pack)?;
    crate::pack::Pack::open(&data).about(&args.pack)?;
    let mut font = crate::pack::open_any(&data, &OpenOptions::default()).about(&args.pack)?;
    name(&mut font, args.writing.family_name.as_deref()).about(&args.pack)?;
    finish(&args.pack, &font, &args.writing, &counted(font.len(), "glyph"), console)
}
