//! FontForge's Simplify and Potrace, each at its best setting, and the command of an earlier release.

use std::fmt::Write;
use std::process::Command;

use glyphfit::kurbo::{Affine, BezPath};
use glyphfit::{Font, OpenOptions};

use super::case::{Case, Kind, Result, outlines};
use super::degrade::ink;
use super::figures::{is_over, share};

/// A peer's best setting is the one with the fewest points that keeps this share of the glyphs within the
/// tolerance, or else the one that keeps the most.
const KEPT: f64 = 0.95;

fn run(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|cause| format!("{:?}: {cause}", command.get_program()))?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Simplify, Add Extrema and Round. It merges lines of up to a tenth of the em, and smooths corners of up to 0.2 radians.
const SCRIPT: &str = "
import fontforge, sys
source, result, error, *flags = sys.argv[1:]
font = fontforge.open(source)
if font.is_cid:
    font.cidFlatten()  # FontForge would write a CID font without its matrix.
font.selection.all()
font.simplify(float(error), ('mergelines', 'choosehv', *flags), 0.2, 2 * float(error), font.em / 10)
font.addExtrema()
font.round()
font.generate(result)
";

/// `flags` and `cells` are Simplify's further flags and its error.
fn fontforge(case: &Case, flags: &[&str], cells: f64) -> Result<Font> {
    let folder = tempfile::tempdir()?;
    let (source, result) = (folder.path().join("source.otf"), folder.path().join("result.otf"));
    case.source.save(&source)?;
    let error = cells * f64::from(case.source.units_per_em()) / case.grid;
    run(Command::new("/usr/bin/python3")
        .args(["-c", SCRIPT])
        .args([&source, &result])
        .arg(error.to_string())
        .args(flags))?;
    Ok(Font::open(result, &OpenOptions::default())?)
}

fn potrace(case: &Case, corner_threshold: f64) -> Result<Font> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("glyph.pbm");
    let cell = f64::from(case.source.units_per_em()) / case.grid;
    let trace = |source: &BezPath| -> Result<BezPath> {
        let pixels = ink(source, cell, false);
        let span = |axis: usize| Some(pixels.iter().map(|p| p[axis]).min()?..=pixels.iter().map(|p| p[axis]).max()?);
        let (Some(columns), Some(rows)) = (span(0), span(1)) else { return Ok(BezPath::new()) };
        let mut image = format!("P1 {} {}\n", columns.clone().count(), rows.clone().count());
        for y in rows.clone().rev() {
            columns.clone().try_for_each(|x| writeln!(image, "{}", u8::from(pixels.contains(&[x, y]))))?;
        }
        std::fs::write(&file, image)?;
        let flags =
            ["--svg", "--flat", "--turdsize=0", "--unit=100", "--output=-", &format!("--alphamax={corner_threshold}")];
        let svg = run(Command::new("potrace").args(flags).arg(&file))?;
        let data = svg.split(" d=\"").nth(1).and_then(|rest| rest.split('"').next()).unwrap_or("");
        let corner = (f64::from(*columns.start()), f64::from(*rows.start()));
        Ok(Affine::scale(0.01).then_translate(corner.into()).then_scale(cell) * BezPath::from_svg(data)?)
    };
    Ok(case.source.with_outlines(&outlines(&case.source)?.iter().map(trace).collect::<Result<Vec<_>>>()?)?)
}

/// The fit by another build of glyphfit.
pub fn release(case: &Case, command: &str) -> Result<Font> {
    let folder = tempfile::tempdir()?;
    let (source, result) = (folder.path().join("source.otf"), folder.path().join("result.otf"));
    case.source.save(&source)?;
    run(Command::new(command).arg("fit").arg(source).arg("-o").arg(&result).arg(format!("--grid={}", case.grid)))?;
    Ok(Font::open(result, &OpenOptions::default())?)
}

/// The peer that suits a case, and its best result.
pub fn best(case: &Case) -> Result<(&'static str, Font)> {
    const FLAGS: [&[&str]; 3] = [&[], &["ignoreslopes"], &["ignoreslopes", "smoothcurves"]];
    let (name, results): (_, Result<Vec<Font>>) = match case.kind {
        Kind::Pixels | Kind::Strike => {
            ("Potrace", [0.55, 0.7, 0.85, 1.0].map(|alpha| potrace(case, alpha)).into_iter().collect())
        }
        _ => {
            let settings = FLAGS.into_iter().flat_map(|flags| [0.25, 0.5, 0.75, 1.0].map(|cells| (flags, cells)));
            ("FontForge", settings.map(|(flags, cells)| fontforge(case, flags, cells)).collect())
        }
    };
    let mut ranked = vec![];
    for result in results? {
        let kept = share(case.glyphs(&result)?.iter().map(|glyph| !is_over(glyph, case.tolerance())));
        ranked.push((kept.min(KEPT), result.points()?.iter().sum::<usize>(), result));
    }
    ranked.sort_by(|(kept, points, _), (other_kept, other_points, _)| {
        other_kept.total_cmp(kept).then(points.cmp(other_points))
    });
    let (_, _, result) = ranked.swap_remove(0);
    Ok((name, result))
}
