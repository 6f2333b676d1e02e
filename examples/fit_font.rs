//! Refits a font of any format, with a count of the glyphs done: `cargo run --example fit_font IN OUT`.

use std::sync::atomic::{AtomicUsize, Ordering};

use glyphfit::{Error, Font, Format, OpenOptions, Request, Setting, Watch};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [source, target] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("give the font to read and the one to write".into());
    };
    let mut reading = OpenOptions::default();
    let font = match Font::open(source, &reading) {
        Err(Error::Choice { setting: Setting::Face, .. }) => {
            reading.face = Some(0);
            Font::open(source, &reading)?
        }
        opened => opened?,
    };

    let done = AtomicUsize::new(0);
    let count = || eprint!("\r{} of {}", done.fetch_add(1, Ordering::Relaxed) + 1, font.glyph_count());
    let mut watch = Watch::default();
    watch.progress = Some(&count);
    let output = Request::new(Format::of(target.as_ref())?).fit(&font, watch)?;
    glyphfit::save(&[(target.into(), output.content)])?;

    for warning in &output.fit.report.warnings {
        eprint!("\nwarning: {}", glyphfit::report::printable(warning));
    }
    eprintln!("\n{}", output.fit.report.overview().verdict);
    Ok(())
}
