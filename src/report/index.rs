//! The page that lists the audits of several fonts.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::audit::Audit;
use super::grouped;
use super::html::{VIEW_STYLE, escape};
use crate::checks::check::Check;

/// What the index says of a font that was audited.
pub(crate) struct AuditDigest {
    font: String,
    glyphs: usize,
    counts: BTreeMap<Check, usize>,
    new_counts: Option<BTreeMap<Check, usize>>,
    /// Why it did not pass.
    pub denials: Vec<String>,
}

impl AuditDigest {
    pub fn new(audit: &Audit, denials: Vec<String>) -> Self {
        let (counts, new_counts) = (audit.counts.clone(), audit.new_counts.clone());
        Self { font: audit.font.clone(), glyphs: audit.glyphs.len(), counts, new_counts, denials }
    }
}

pub(crate) struct IndexRow<'a> {
    /// The font's file.
    pub path: String,
    /// The name of its own page, which lies beside the index.
    pub page: String,
    /// The error is why it could not be audited.
    pub outcome: Result<&'a AuditDigest, &'a str>,
}

/// A file's name as a relative address.
fn address(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    name.bytes().map(|byte| if is_plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") }).collect()
}

fn cells(row: &IndexRow) -> String {
    let path = escape(&row.path);
    let digest = match row.outcome {
        Ok(digest) => digest,
        Err(cause) => return format!("<td>{path}</td><td></td><td></td><td class=\"failed\">{}</td>", escape(cause)),
    };
    let total = |counts: &BTreeMap<Check, usize>| grouped(counts.values().sum());
    let new = digest.new_counts.as_ref().map_or(String::new(), |counts| format!(" ({} new)", total(counts)));
    let found = digest.counts.iter().filter(|&(_, &count)| count > 0);
    let found: Vec<String> = found.map(|(check, &count)| format!("{} {}", grouped(count), check.name())).collect();
    let denials: String =
        digest.denials.iter().map(|denial| format!("<p class=\"failed\">{}</p>", escape(denial))).collect();
    format!(
        "<td><a href=\"{}\">{path}</a><br><span class=\"faint\">{}</span></td><td>{}</td><td>{}{new}</td><td>{denials}{}</td>",
        address(&row.page),
        escape(&digest.font),
        grouped(digest.glyphs),
        total(&digest.counts),
        found.join(", "),
    )
}

/// The outcome of a batch, in the index and in the terminal alike.
pub(crate) fn failed_fonts(failed: usize, all: usize) -> String {
    format!("{} of {} fonts failed", grouped(failed), grouped(all))
}

pub(crate) fn page(rows: &[IndexRow]) -> String {
    let failed = rows.iter().filter(|row| !row.outcome.is_ok_and(|digest| digest.denials.is_empty())).count();
    let verdict = match failed {
        0 => "<p id=\"verdict\">No font failed.</p>".into(),
        _ => format!("<p id=\"verdict\" class=\"failed\">{}.</p>", failed_fonts(failed, rows.len())),
    };
    let mut table = String::new();
    rows.iter().for_each(|row| _ = writeln!(table, "<tr>{}</tr>", cells(row)));
    let parts = [
        ("<!-- style -->", format!("<style>{VIEW_STYLE}{}</style>", include_str!("web/report.css"))),
        ("<!-- verdict -->", verdict),
        ("<!-- rows -->", table),
    ];
    parts.iter().fold(include_str!("web/index.html").to_owned(), |page, (mark, part)| page.replacen(mark, part, 1))
}
