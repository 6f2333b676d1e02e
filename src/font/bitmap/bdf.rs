//! The Glyph Bitmap Distribution Format.

use super::{Metrics, Properties};
use crate::error::{Error, Result, bad_font};
use crate::font::Font;

/// The integers at the start of `text`.
fn numbers<const N: usize>(text: &str) -> Option<[i32; N]> {
    let values: Option<Vec<i32>> = text.split_whitespace().take(N).map(|word| word.parse().ok()).collect();
    values?.try_into().ok()
}

pub(in crate::font) fn read(data: &[u8], encoding: Option<&str>) -> Result<Font> {
    let text = crate::text::decode_latin_1(data);
    let split = text.lines().enumerate().map(|(index, line)| {
        let (key, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        (index + 1, key, rest.trim_start())
    });
    let mut lines = split.filter(|&(_, key, _)| !key.is_empty() && key != "COMMENT").peekable();
    let cut = || bad_font!("the file is cut short: it has no ENDFONT");
    let (mut properties, mut usual) = (Properties::default(), Metrics::default());
    while let Some((_, key, rest)) = lines.next_if(|line| !["STARTCHAR", "ENDFONT"].contains(&line.1)) {
        let quoted = rest.strip_prefix('"').map(|text| text.strip_suffix('"').unwrap_or(text).replace("\"\"", "\""));
        properties.values.entry(key.into()).or_insert(quoted.unwrap_or_else(|| rest.into()));
    }
    lines.peek().ok_or_else(cut)?;
    properties.complete();
    properties.encoding = encoding.map(String::from);
    if let Some([width, height, left, bottom]) = properties.text("FONTBOUNDINGBOX").and_then(numbers) {
        usual = Metrics {
            advance: properties.text("DWIDTH").and_then(numbers).map_or(width, |[x]| x),
            left,
            bottom,
            width,
            height,
        };
        for (key, value) in [("FONT_ASCENT", height.saturating_add(bottom)), ("FONT_DESCENT", bottom.saturating_neg())]
        {
            properties.values.entry(key.into()).or_insert(value.to_string());
        }
    }
    if properties.text("SIZE").and_then(numbers).is_some_and(|[_, _, _, depth]| depth > 1) {
        return Err(bad_font!("this BDF font has grey pixels, and only black and white ones are read"));
    }
    let (mut em, mut glyphs) = (properties.em()?, vec![]);
    let mut overflowing = vec![];
    loop {
        let (number, key, name) = lines.next().ok_or_else(cut)?;
        let fail =
            |number: usize, cause: &str| Error::Glyph { name: name.into(), cause: format!("line {number}: {cause}") };
        match key {
            "ENDFONT" => {
                let mut font = properties.font(&em, glyphs)?;
                if let Some(first) = overflowing.first() {
                    let count = overflowing.len();
                    font.warnings.push(format!(
                        "ink outside the BBX was cut off, as X11 does, in {count} of the glyphs; the first is {first:?}"
                    ));
                }
                return Ok(font);
            }
            "STARTCHAR" => {}
            _ => return Err(bad_font!("line {number}: STARTCHAR or ENDFONT should stand here")),
        }
        let (mut metrics, mut codes, mut rows) = (usual, vec![], None::<Vec<&[u8]>>);
        loop {
            let (number, key, rest) = lines.next().ok_or_else(cut)?;
            let unreadable = || fail(number, &format!("{key} lacks its numbers"));
            match (key, &mut rows) {
                ("ENDCHAR", _) => break,
                ("STARTCHAR" | "ENDFONT", _) => return Err(fail(number, "ENDCHAR is missing")),
                (row, Some(rows)) if row.bytes().all(|byte| byte.is_ascii_hexdigit()) => rows.push(row.as_bytes()),
                (_, Some(_)) => return Err(fail(number, "a row of the bitmap is not hexadecimal")),
                ("BITMAP", _) => rows = Some(vec![]),
                // After -1 may stand the code in the font's own encoding.
                ("ENCODING", _) if let Some([-1, code]) = numbers(rest) => codes.extend(u32::try_from(code)),
                ("ENCODING", _) => codes.extend(u32::try_from(numbers::<1>(rest).ok_or_else(unreadable)?[0])),
                ("DWIDTH", _) => [metrics.advance] = numbers(rest).ok_or_else(unreadable)?,
                ("BBX", _) => {
                    [metrics.width, metrics.height, metrics.left, metrics.bottom] =
                        numbers(rest).ok_or_else(unreadable)?
                }
                _ => {}
            }
        }
        let rows = rows.unwrap_or_default();
        if metrics.width > 0 && (rows.len() as i64) < metrics.height.into() {
            return Err(fail(number, "the bitmap has fewer rows than its BBX"));
        }
        let digit =
            |x: usize, y: usize| rows[y].get(x / 4).and_then(|&digit| char::from(digit).to_digit(16)).unwrap_or(0);
        let mut glyph =
            em.glyph(metrics, |x, y| digit(x, y) & 8 >> (x % 4) != 0).map_err(|cause| fail(number, &cause))?;
        let is_cut_off = |y: usize| {
            (if y < metrics.height as usize { metrics.width as usize } else { 0 }..4 * rows[y].len())
                .any(|x| digit(x, y) & 8 >> (x % 4) != 0)
        };
        overflowing.extend((0..rows.len()).any(is_cut_off).then_some(name));
        glyph.name = name.into();
        glyphs.push((codes, glyph));
    }
}
