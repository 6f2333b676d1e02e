//! A font's `@font-face` rule.

use std::fmt::Write;

use crate::font::Font;
use crate::font::tables::fields::os2;

/// The percentage of each width class.
const WIDTHS: [f64; 9] = [50.0, 62.5, 75.0, 87.5, 100.0, 112.5, 125.0, 150.0, 200.0];
/// The bits of `fsSelection` that say italic and oblique.
const ITALIC: i16 = 1;
const OBLIQUE: i16 = 1 << 9;

/// A CSS string. It is ASCII, and cannot end a rule or a `<style>` element.
fn quoted(text: &str) -> String {
    let escaped = |character: char| {
        if character.is_ascii_alphanumeric() || " -_./%".contains(character) {
            character.to_string()
        } else {
            format!("\\{:06X}", u32::from(character)) + " "
        }
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

fn range(from: f64, to: f64, unit: &str) -> String {
    // Adding zero turns -0 into 0.
    let [from, to] = [from, to].map(|value| (value * 100.0).round() / 100.0 + 0.0);
    if from == to { format!("{from}{unit}") } else { format!("{from}{unit} {to}{unit}") }
}

impl Font {
    pub fn font_face(&self, url: &str) -> String {
        let info = self.info();
        let axis = |tag: &str, value: f64| {
            self.axes.iter().find(|axis| axis.tag == tag).map_or([value; 2], |axis| [axis.min, axis.max])
        };
        let [light, heavy] = axis("wght", info.weight_class().into()).map(|weight| weight.clamp(1.0, 1000.0));
        let [narrow, wide] = axis("wdth", WIDTHS[usize::from(info.width.unwrap_or(5).clamp(1, 9)) - 1]);
        let selection = self.tables.field(b"OS/2", os2::FS_SELECTION).unwrap_or(0);
        let styles = match (axis("ital", 0.0), axis("slnt", 0.0)) {
            // A browser sets the axis from the rule that matches.
            ([upright, italic], _) if upright < italic => vec!["normal".into(), "italic".into()],
            // CSS counts a slant clockwise, and OpenType against the clock.
            (_, [least, most]) if least < most => vec![format!("oblique {}", range(-most, -least, "deg"))],
            _ if selection & ITALIC != 0 || info.link().is_italic => vec!["italic".into()],
            _ if selection & OBLIQUE != 0 => vec!["oblique".into()],
            _ => vec!["normal".to_owned()],
        };
        let codes = Vec::from_iter(self.tables.characters(self.len()).into_keys());
        let run = |run: &[u32]| match run {
            [first, .., last] => format!("U+{first:X}-{last:X}"),
            _ => format!("U+{:X}", run[0]),
        };
        let ranges = Vec::from_iter(codes.chunk_by(|a, b| a + 1 == *b).map(run));
        let family = if self.is_renamed { &info.family } else { info.family_without_weight() };
        let mut css = String::new();
        for style in styles {
            let descriptors = [
                ("font-family", quoted(family)),
                ("src", format!("url({}) format(\"woff2\")", quoted(url))),
                ("font-weight", range(light, heavy, "")),
                ("font-style", style),
                ("font-stretch", if [narrow, wide] == [100.0; 2] { String::new() } else { range(narrow, wide, "%") }),
                ("font-display", "swap".into()),
                ("unicode-range", ranges.join(", ")),
            ];
            css += "@font-face {\n";
            for (name, value) in descriptors.iter().filter(|(_, value)| !value.is_empty()) {
                writeln!(css, "  {name}: {value};").expect("memory can be written");
            }
            css += "}\n";
        }
        css
    }
}
