//! CSV as spreadsheets want it: UTF-8 with a byte order mark, and CRLF.

use super::audit::Audit;
use super::{Report, Revival};
use crate::text::printable;

/// A name that a spreadsheet would take for a formula, a number or a date gets a leading apostrophe.
fn text(name: &str) -> String {
    let name = printable(name);
    let risky = name.starts_with(|c: char| "=+-@'".contains(c) || c.is_ascii_digit() || c.is_whitespace());
    if risky { format!("'{name}") } else { name }
}

fn write<const N: usize>(headings: [&str; N], mut rows: impl Iterator<Item = [String; N]>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{FEFF}"));
    let written = writer.write_record(headings).and_then(|()| rows.try_for_each(|row| writer.write_record(row)));
    written.ok().and(writer.into_inner().ok()).expect("memory can be written")
}

impl Report {
    /// The figures of each glyph, as CSV.
    pub fn to_csv(&self) -> Vec<u8> {
        if let Some(revival) = &self.revival {
            return self.revival_csv(revival);
        }
        let headings = [
            "id",
            "name",
            "points_before",
            "points_after",
            "max_error",
            "mean_error",
            "fallback",
            "overlaps",
            "intended_change",
            "worst_location",
        ];
        let rows = self.glyphs.iter().map(|glyph| {
            [
                glyph.id.to_string(),
                text(&glyph.name),
                glyph.points_before.to_string(),
                glyph.points_after.to_string(),
                glyph.max_error.to_string(),
                glyph.mean_error.to_string(),
                glyph.fallback.to_string(),
                format!("{:?}", glyph.overlaps).to_lowercase(),
                glyph.intended_change.map_or(String::new(), |change| change.to_string()),
                text(&glyph.location().unwrap_or_default()),
            ]
        });
        write(headings, rows)
    }

    fn revival_csv(&self, revival: &Revival) -> Vec<u8> {
        let rows = revival.glyphs.iter().filter_map(|glyph| {
            let fit = self.glyphs.get(glyph.id)?;
            Some([
                glyph.id.to_string(),
                text(&fit.name),
                text(&glyph.text),
                glyph.copies.to_string(),
                glyph.uncertainty.to_string(),
                fit.points_after.to_string(),
                fit.max_error.to_string(),
                text(glyph.doubt.as_deref().unwrap_or_default()),
            ])
        });
        write(["id", "name", "text", "copies", "uncertainty", "points", "max_error", "doubt"], rows)
    }
}

impl Audit<'_> {
    /// The findings, as CSV.
    pub fn to_csv(&self) -> Vec<u8> {
        let rows = self.findings.iter().map(|f| {
            [
                f.id.to_string(),
                text(f.glyph),
                f.check.name().into(),
                f.x.to_string(),
                f.y.to_string(),
                text(&f.master()),
            ]
        });
        write(["id", "glyph", "check", "x", "y", "location"], rows)
    }
}
