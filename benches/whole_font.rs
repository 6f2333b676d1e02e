//! Times the command on whole fonts beside FontForge, and weighs its CFF table against cffsubr's.
//!
//!     cargo bench --bench whole_font -- [GRID:FONT]...
//!
//! It needs GNU `time`, Debian's `python3-fontforge` and `cffsubr`. Without fonts it does nothing.
//! `GLYPHFIT` may name another build of the command.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Each figure is the median of so many runs at the least.
const RUNS: usize = 3;
/// Short runs are noisy, so they are repeated until a font has taken this long.
const LEAST_TIME: Duration = Duration::from_secs(15);
/// FontForge's error setting, in cells. It is no bound, and at a whole cell many glyphs pass our tolerance.
const PEER_ERROR: f64 = 0.75;
/// FontForge's nearest equal of a fit. It writes nothing, and leaves without tidying up.
const PEER_SCRIPT: &str = "
import fontforge, os, sys
font = fontforge.open(sys.argv[1])
font.selection.all()
font.unlinkReferences()
font.is_quadratic = False
font.simplify(float(sys.argv[2]) * font.em, ('mergelines', 'choosehv'))
font.addExtrema()
font.round()
os._exit(0)
";

struct Cost {
    seconds: f64,
    megabytes: f64,
}

fn run(words: &[&str]) -> Result<Cost> {
    // `time` gives only hundredths of a second.
    let start = Instant::now();
    let output = Command::new("time").args(["-f", "%M"]).args(words).output()?;
    let (seconds, said) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    let kilobytes = said.lines().last().filter(|_| output.status.success());
    let kilobytes: f64 = kilobytes.ok_or(format!("{} failed: {said}", words[0]))?.parse()?;
    Ok(Cost { seconds, megabytes: kilobytes / 1024.0 })
}

/// The median cost of each command. They take turns, so that a busy minute slows them all.
fn medians<const N: usize>(commands: [&[&str]; N]) -> Result<[Cost; N]> {
    let mut costs = [const { Vec::new() }; N];
    let start = Instant::now();
    while costs[0].len() < RUNS || start.elapsed() < LEAST_TIME {
        for (words, costs) in commands.iter().zip(&mut costs) {
            costs.push(run(words)?);
        }
    }
    Ok(costs.map(|mut costs| {
        costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        costs.swap_remove(costs.len() / 2)
    }))
}

fn cff_size(path: &str) -> Result<f64> {
    let file = std::fs::read(path)?;
    let table = ttf_parser::RawFace::parse(&file, 0)?.table(ttf_parser::Tag::from_bytes(b"CFF "));
    Ok(table.ok_or("no CFF table")?.len() as f64)
}

fn main() -> Result<()> {
    let command = std::env::var("GLYPHFIT").unwrap_or(env!("CARGO_BIN_EXE_glyphfit").into());
    let folder = tempfile::tempdir()?;
    let [ours, theirs] = ["ours.otf", "theirs.otf"].map(|name| folder.path().join(name).to_string_lossy().into_owned());
    println!("| Font, grid | FontForge | Our time ÷ its | On one core | Its memory | Ours | Our CFF | ÷ cffsubr's |");
    println!("|---|{}", "--:|".repeat(7));
    for argument in std::env::args().skip(1).filter(|word| !word.starts_with("--")) {
        let (grid, font) = argument.split_once(':').ok_or("give GRID:FONT")?;
        let fit = |jobs| [&*command, "fit", font, "-o", &ours, "--grid", grid, "-j", jobs];
        let error = (PEER_ERROR / grid.parse::<f64>()?).to_string();
        let simplify = ["/usr/bin/python3", "-c", PEER_SCRIPT, font, &error];
        let [two_cores, one_core, peer] = medians([&fit("2"), &fit("1"), &simplify])?;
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
