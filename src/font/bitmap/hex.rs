//! The format of GNU Unifont: a line for each glyph, with its code and its rows in hexadecimal.

use super::{Metrics, Properties};
use crate::error::{Result, bad_font};
use crate::font::Font;

/// The format has no metrics. Unifont has sixteen rows, two of them below the baseline.
const HEIGHT: usize = 16;
const DESCENT: i32 = 2;
/// Fonts that other projects keep in this format may have eight rows. Their lines are so long.
const DIGITS_OF_EIGHT_ROWS: usize = 16;

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

fn parse(line: &str) -> Option<(u32, &[u8])> {
    let (code, rows) = line.split_once(':')?;
    let is_hexadecimal = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    (is_hexadecimal(code) && is_hexadecimal(rows)).then_some((u32::from_str_radix(code, 16).ok()?, rows.as_bytes()))
}

/// Whether the start of a file is in this format.
pub(in crate::font) fn is_hex(start: &str) -> bool {
    lines(start).next().is_some_and(|(_, line)| line.find(':').is_some_and(|colon| colon >= 4) && parse(line).is_some())
}

pub(in crate::font) fn read(data: &[u8], encoding: Option<&str>) -> Result<Font> {
    let text = crate::text::decode_latin_1(data);
    let is_short = lines(&text).filter_map(|(_, line)| parse(line)).any(|(_, rows)| rows.len() == DIGITS_OF_EIGHT_ROWS);
    let (height, descent) = if is_short { (HEIGHT / 2, DESCENT / 2) } else { (HEIGHT, DESCENT) };
    let mut properties = Properties::of_cells(height as i32 - descent, descent, "ISO10646-1");
    properties.encoding = encoding.map(String::from);
    let mut em = properties.em()?;
    let mut coded = vec![];
    for (number, line) in lines(&text) {
        let (code, rows) =
            parse(line).ok_or_else(|| bad_font!("line {number} is not a code, a colon and hexadecimal rows"))?;
        if rows.len() % (2 * height) != 0 {
            return Err(bad_font!("line {number} does not have {height} rows of whole bytes"));
        }
        let digits = rows.len() / height;
        let width = i32::try_from(4 * digits).unwrap_or(i32::MAX);
        let ink =
            |x: usize, y: usize| char::from(rows[y * digits + x / 4]).to_digit(16).unwrap_or(0) & 8 >> (x % 4) != 0;
        let glyph = em.glyph(Metrics { advance: width, left: 0, bottom: -descent, width, height: height as i32 }, ink);
        coded.push((vec![code], glyph.map_err(|cause| bad_font!("line {number}: {cause}"))?));
    }
    properties.font(&em, coded)
}
