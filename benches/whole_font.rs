//! Times the command on whole fonts beside FontForge, and weighs its CFF table against cffsubr's.
//!
//!     cargo bench --bench whole_font -- [GRID:FONT]...
//!
//! It needs GNU `time`, `fontforge` and `cffsubr`. Without fonts it does nothing.

use std::path::Path;
use std::process::Command;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Each figure is the median of so many runs.
const RUNS: usize = 3;

struct Cost {
    seconds: f64,
    megabytes: f64,
}

fn run(words: &[&str]) -> Result<Cost> {
    let output = Command::new("time").args(["-f", "%e %M"]).args(words).output()?;
    let said = String::from_utf8_lossy(&output.stderr);
    let figures = said.lines().last().and_then(|line| line.split_once(' ')).filter(|_| output.status.success());
    let (seconds, kilobytes) = figures.ok_or(format!("{} failed: {said}", words[0]))?;
    Ok(Cost { seconds: seconds.parse()?, megabytes: kilobytes.parse::<f64>()? / 1024.0 })
}

fn median(words: &[&str]) -> Result<Cost> {
    let mut costs = (0..RUNS).map(|_| run(words)).collect::<Result<Vec<_>>>()?;
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(costs.swap_remove(RUNS / 2))
}

fn cff_size(path: &str) -> Result<f64> {
    let file = std::fs::read(path)?;
    let table = ttf_parser::RawFace::parse(&file, 0)?.table(ttf_parser::Tag::from_bytes(b"CFF "));
    Ok(table.ok_or("no CFF table")?.len() as f64)
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [ours, theirs] = ["ours.otf", "theirs.otf"].map(|name| folder.path().join(name).to_string_lossy().into_owned());
    println!("| Font, grid | FontForge | Our time ÷ its | On one core | Its memory | Ours | Our CFF | ÷ cffsubr's |");
    println!("|---|{}", "--:|".repeat(7));
    for argument in std::env::args().skip(1).filter(|word| !word.starts_with("--")) {
        let (grid, font) = argument.split_once(':').ok_or("give GRID:FONT")?;
        let fit =
            |jobs| median(&[env!("CARGO_BIN_EXE_glyphfit"), "fit", font, "-o", &ours, "--grid", grid, "-j", jobs]);
        let (two_cores, one_core) = (fit("2")?, fit("1")?);
        let script = format!("Open($1); SelectAll(); Simplify(0, $em / {grid}.0); AddExtrema(); RoundToInt()");
        let peer = median(&["fontforge", "-quiet", "-lang=ff", "-c", &script, font])?;
        run(&["cffsubr", "-o", &theirs, &ours])?;
        println!(
            "| {}, {grid} | {:.2} s | {:.2} | {:.2} | {:.0} MB | {:.0} MB | {} B | {:.3} |",
            Path::new(font).file_stem().unwrap_or_default().display(),
            peer.seconds,
            two_cores.seconds / peer.seconds,
            one_core.seconds / peer.seconds,
            peer.megabytes,
            two_cores.megabytes,
            cff_size(&ours)?,
            cff_size(&ours)? / cff_size(&theirs)?,
        );
    }
    Ok(())
}
