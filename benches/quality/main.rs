//! Degrades clean fonts, fits them, and prints how near the design they come. `docs/quality.md` has the method.
//!
//!     cargo bench --bench quality -- [--peers] [FOLDER | KIND:GRID:FONT]...
//!
//! KIND is `polygon`, `pixels`, `strike` or `shipped`. Each font in a FOLDER is degraded in all three ways.
//! `--peers` adds the published method, and needs Debian's `python3-fontforge` and `potrace`.

mod case;
mod consistency;
mod degrade;
mod figures;
mod peers;
mod shape;

use std::path::{Path, PathBuf};

use case::{Case, Kind, Result};
use figures::Figures;
use glyphfit::Method;

const SAMPLES: [&str; 6] = [
    "polygon:200:sample-fonts/EBGaramond12-subset.otf",
    "pixels:100:sample-fonts/EBGaramond12-subset.otf",
    "strike:25:sample-fonts/EBGaramond12-subset.otf",
    "shipped:1000:sample-fonts/EBGaramond12-subset.otf",
    "shipped:400:sample-fonts/HanaMinA-subset.ttf",
    "shipped:128:sample-fonts/Humor-Sans.ttf",
];

struct Request {
    kind: Kind,
    grid: f64,
    font: PathBuf,
}

fn requests(argument: &str) -> Result<Vec<Request>> {
    if Path::new(argument).is_dir() {
        let mut fonts = std::fs::read_dir(argument)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        fonts.retain(|font| {
            font.extension().is_some_and(|end| end.eq_ignore_ascii_case("otf") || end.eq_ignore_ascii_case("ttf"))
        });
        fonts.sort();
        let ways = [(Kind::Polygon, 200.0), (Kind::Pixels, 100.0), (Kind::Strike, 20.0)];
        return Ok(fonts
            .iter()
            .flat_map(|font| ways.map(|(kind, grid)| Request { kind, grid, font: font.clone() }))
            .collect());
    }
    let [kind, grid, font] = argument.splitn(3, ':').collect::<Vec<_>>()[..] else {
        return Err(format!("{argument} is neither a folder nor KIND:GRID:FONT").into());
    };
    let kinds = [Kind::Shipped, Kind::Polygon, Kind::Pixels, Kind::Strike];
    let known = kinds.into_iter().find(|known| format!("{known:?}").eq_ignore_ascii_case(kind));
    Ok(vec![Request { kind: known.ok_or(format!("there is no kind {kind}"))?, grid: grid.parse()?, font: font.into() }])
}

fn print(label: &str, tool: &str, figures: &Figures) {
    let Figures {
        points, over, kinks, missed_extrema, corners_kept, edges_kept, corners_invented, from_design, ..
    } = figures;
    let even =
        figures.consistency.as_ref().map_or([f64::NAN; 4], |even| [even.twins, even.stems, even.heights, even.mirror]);
    let even = even.map(|share| if share.is_nan() { String::new() } else { format!("{share:.2}") }).join(" | ");
    println!(
        "| {label} | {tool} | {points:.3} | {over} | {kinks} | {missed_extrema} | {corners_kept:.3} | {edges_kept:.3} \
         | {corners_invented:.2} | {from_design:.2} | {even} |"
    );
}

fn measure(request: &Request, with_peers: bool) -> Result<()> {
    let case = Case::new(request.kind, request.grid, &request.font)?;
    let name = request.font.file_stem().unwrap_or_default().to_string_lossy();
    let label = format!("{name}, {} {}", format!("{:?}", case.kind).to_lowercase(), case.grid);
    print(&label, "**glyphfit**", &case.figures(&case.fit(Method::Refined)?)?);
    if with_peers {
        let (peer, result) = peers::best(&case)?;
        print("", peer, &case.figures(&result)?);
        if matches!(case.kind, Kind::Shipped | Kind::Polygon) {
            print("", "published", &case.figures(&case.fit(Method::YamadaSato)?)?);
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let (flags, mut arguments): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with("--"));
    if arguments.is_empty() {
        arguments = SAMPLES.map(String::from).into();
    }
    println!(
        "| Case | Tool | Points | Over | Kinks | Extrema missed | Corners kept | Edges kept | Corners invented \
         | From design | Twins | Stems | Heights | Mirror |\n|---|---|{}",
        "--:|".repeat(12)
    );
    for argument in arguments {
        for request in requests(&argument)? {
            if let Err(cause) = measure(&request, flags.iter().any(|flag| flag == "--peers")) {
                return Err(format!("{}: {cause}", request.font.display()).into());
            }
        }
    }
    Ok(())
}
