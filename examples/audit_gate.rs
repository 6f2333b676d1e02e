//! Fails a build if a font has kinks: `cargo run --example audit_gate FONT`.

use std::process::ExitCode;

use glyphfit::report::Check;
use glyphfit::{Font, OpenOptions, Watch};

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let font = Font::open(std::env::args().nth(1).ok_or("give a font")?, &OpenOptions::default())?;
    let audit = font.audit(Watch::default())?;
    for kink in audit.findings.iter().filter(|finding| finding.check == Check::Kink) {
        println!("{:?} at {}, {}", kink.glyph, kink.x, kink.y);
    }
    Ok(if audit.counts[&Check::Kink] == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
