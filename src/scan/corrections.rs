//! The file in which a designer relabels copies, or leaves them out. `docs/reviving.md` describes its format.

use std::path::Path;

use kurbo::Point;
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result};
use crate::text::printable;

/// The latest version.
const VERSION: u32 = 1;
/// The largest file, which holds about 15,000 corrections.
const MOST_BYTES: usize = 1 << 20;

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Corrections {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default)]
    copy: Vec<serde_spanned::Spanned<Correction>>,
}

/// What one copy is. It is found by its place on its page, which no new text or further page changes.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Correction {
    /// The name of the page's file, without its folder.
    pub file: String,
    /// The page within a file of several, from 1.
    pub page: Option<usize>,
    /// Pixels from the top left.
    at: [f64; 2],
    /// Its character, or those of a ligature. `None` leaves it out.
    pub is: Option<String>,
    #[serde(default)]
    omit: bool,
    /// The line of the file, from 1.
    #[serde(skip)]
    pub line: usize,
}

impl Correction {
    /// The middle of its pixel.
    pub fn at(&self) -> Point {
        Point::new(self.at[0] + 0.5, self.at[1] + 0.5)
    }
}

/// The text of a file, and its corrections.
pub(super) fn read(path: &Path) -> Result<(String, Vec<Correction>)> {
    let text = super::text::read_file(path, MOST_BYTES)?;
    let corrections = parse(&text).map_err(|(line, cause)| Error::page(path, format!("line {line}: {cause}")))?;
    Ok((text, corrections))
}

/// The error has a line.
fn parse(text: &str) -> std::result::Result<Vec<Correction>, (usize, String)> {
    let breaks = Vec::from_iter(text.match_indices('\n').map(|(at, _)| at));
    let line_at = |offset: usize| breaks.partition_point(|&at| at < offset) + 1;
    let failed =
        |error: toml_edit::de::Error| (line_at(error.span().map_or(0, |span| span.start)), printable(error.message()));
    let Versioned { version } = toml_edit::de::from_str(text).map_err(failed)?;
    if version != VERSION {
        return Err((1, format!("its version is {version}, and this glyphfit reads version {VERSION}")));
    }
    let mut corrections = vec![];
    for copy in toml_edit::de::from_str::<Corrections>(text).map_err(failed)?.copy {
        let (line, copy) = (line_at(copy.span().start), copy.into_inner());
        let is = copy.is.as_ref().map(|text| String::from_iter(text.nfc()));
        if copy.omit == is.is_some() {
            return Err((line, "a copy needs either is = \"…\" or omit = true".into()));
        }
        let is_label = |text: &String| {
            (1..=3).contains(&text.chars().count()) && !text.contains(|c: char| c.is_whitespace() || c.is_control())
        };
        if !is.iter().all(is_label) {
            return Err((line, "is must be one character, or the two or three of a ligature".into()));
        }
        corrections.push(Correction { is, line, ..copy });
    }
    Ok(corrections)
}
