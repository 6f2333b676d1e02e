//! Degrades clean fonts, fits them, and prints how near the design they come. `docs/quality.md` has the method.
//!
//!     cargo bench --bench quality -- [--peers] [--tighten] [--release=NAME:COMMAND] [FOLDER | KIND:GRID:FONT]...
//!
//! KIND is `polygon`, `pixels`, `strike` or `shipped`. Each font in a FOLDER is degraded in all three ways. The default
//! cases are those that the tests hold. For `flattened` and `traced`, FONT is DESIGN+SOURCE: two files.
//!
//! - `--peers` adds FontForge, Potrace and the published method. It needs Debian's `python3-fontforge` and `potrace`.
//! - `--tighten` stores each figure that is better than the held one, or new.
//! - `--release` measures the command of an earlier release in the place of this code.

mod case;
mod consistency;
mod degrade;
mod figures;
#[expect(dead_code, reason = "the tests use the rest")]
mod held;
mod peers;
mod shape;

use std::path::Path;

use case::{Case, Kind, Result};
use figures::Figures;
use glyphfit::Method;
use held::Held;

struct Release<'a> {
    name: &'a str,
    command: &'a str,
}

/// The cases that an argument stands for.
fn case_names(argument: &str) -> Result<Vec<String>> {
    if !Path::new(argument).is_dir() {
        return Ok(vec![argument.into()]);
    }
    let mut fonts = std::fs::read_dir(argument)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    fonts.retain(|font| {
        font.extension().is_some_and(|end| end.eq_ignore_ascii_case("otf") || end.eq_ignore_ascii_case("ttf"))
    });
    fonts.sort();
    let ways = ["polygon:200", "pixels:100", "strike:20"];
    Ok(fonts.iter().flat_map(|font| ways.map(|way| format!("{way}:{}", font.display()))).collect())
}

fn print(label: &str, tool: &str, figures: &Figures) {
    let Figures {
        points, over, kinks, missed_extrema, corners_kept, edges_kept, corners_invented, from_design, ..
    } = figures;
    let even = &figures.consistency;
    let cell = |share: f64| if share.is_nan() { String::new() } else { format!("{share:.3}") };
    let even = [even.twins, even.stems, even.heights, even.mirror].map(cell).join(" | ");
    println!(
        "| {label} | {tool} | {points:.3} | {over} | {kinks} | {missed_extrema} | {corners_kept:.3} | {edges_kept:.3} \
         | {corners_invented:.3} | {from_design:.3} | {even} |"
    );
}

/// Prints the rows of one case, and gives the figures of the first.
fn measure(name: &str, release: Option<&Release>, with_peers: bool) -> Result<Figures> {
    let case = Case::named(name)?;
    let font = name.splitn(3, ':').last().and_then(|path| Path::new(path).file_stem()).unwrap_or_default();
    let label = format!("{}, {} {}", font.display(), format!("{:?}", case.kind).to_lowercase(), case.grid);
    let fitted = match release {
        Some(release) => peers::release(&case, release.command)?,
        None => case.fit(Method::Refined)?,
    };
    let figures = case.figures(&fitted)?;
    print(&label, release.map_or("**glyphfit**", |release| release.name), &figures);
    if with_peers {
        let (peer, result) = peers::best(&case)?;
        print("", peer, &case.figures(&result)?);
        if matches!(case.kind, Kind::Shipped | Kind::Polygon) {
            print("", "published", &case.figures(&case.fit(Method::YamadaSato)?)?);
        }
    }
    Ok(figures)
}

fn main() -> Result<()> {
    let (flags, mut arguments): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with("--"));
    let has_flag = |wanted: &str| flags.iter().any(|flag| flag == wanted);
    let release = match flags.iter().find_map(|flag| flag.strip_prefix("--release=")) {
        Some(text) => {
            let (name, command) = text.split_once(':').ok_or("give --release=NAME:COMMAND")?;
            Some(Release { name, command })
        }
        None => None,
    };
    let mut held = Held::load()?;
    if arguments.is_empty() {
        arguments = held.cases();
    }
    println!(
        "| Case | Tool | Points | Over | Kinks | Extrema missed | Corners kept | Edges kept | Corners invented \
         | From design | Twins | Stems | Heights | Mirror |\n|---|---|{}",
        "--:|".repeat(12)
    );
    let mut breaches = vec![];
    for argument in arguments {
        for name in case_names(&argument)? {
            let measured = measure(&name, release.as_ref(), has_flag("--peers"));
            let figures = measured.map_err(|cause| format!("{name}: {cause}"))?;
            if release.is_none() {
                breaches.extend(held.breaches(&name, &figures));
            }
            held.tighten(&name, &figures, release.as_ref().map(|release| release.name));
        }
    }
    breaches.iter().for_each(|breach| println!("{breach}"));
    if has_flag("--tighten") {
        held.store()?;
        for row in &held.0 {
            if let Some(release) = &row.best_in {
                println!("{}: {} is {}, and was {} in release {release}", row.case, row.figure, row.held, row.best);
            }
        }
    }
    Ok(())
}
