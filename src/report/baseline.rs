//! The findings of an earlier audit, and those of a later one that are new beside them.

use std::collections::BTreeMap;
use std::path::Path;

use kurbo::Point;
use serde::Deserialize;

use super::audit::{AxisValues, MOST_LISTED};
use super::location_in_words;
use crate::checks::check::Check;
use crate::error::{Error, Result};
use crate::{disk, text};

/// The largest report that is read. That of a font of 65,535 ideographs takes under half of it.
const MOST_BYTES: usize = 1 << 30;
/// Thousandths of the em that a finding may move, as its glyph is worked on, and still be the same one. Two serifs lie
/// further apart.
const SAME_PLACE: f64 = 50.0;

#[derive(Deserialize)]
struct StoredAudit {
    #[serde(default)]
    all_masters: bool,
    font: String,
    units_per_em: u16,
    counts: BTreeMap<String, usize>,
    glyphs: Vec<StoredRow>,
    findings: Vec<StoredFinding>,
}

#[derive(Deserialize)]
struct StoredRow {
    name: String,
    findings: usize,
    left_bearing: Option<f64>,
}

#[derive(Deserialize)]
struct StoredFinding {
    glyph: String,
    check: String,
    x: f64,
    y: f64,
    location: Option<AxisValues>,
}

/// What was found in one glyph. Places are in thousandths of the em.
#[derive(Clone, Debug, Default)]
struct KnownGlyph {
    /// By the check and the master.
    places: BTreeMap<(String, Option<String>), Vec<Point>>,
    /// The findings that were counted, but not listed.
    unlisted: usize,
    left_bearing: Option<f64>,
}

/// The JSON report of an earlier audit. Its findings are known, and do not count as new.
#[derive(Clone, Debug)]
pub struct Baseline {
    pub(crate) font: String,
    pub(crate) has_all_masters: bool,
    checks: Vec<String>,
    glyphs: BTreeMap<String, KnownGlyph>,
}

impl Baseline {
    /// Reads the text of a report.
    ///
    /// # Errors
    /// If it is not the JSON report of one font's audit.
    pub fn parse(json: &str) -> Result<Self> {
        let refuse = |cause: &dyn std::fmt::Display| {
            Error::Options(format!("a baseline is the JSON report of one font's audit, and this is not: {cause}"))
        };
        let stored: StoredAudit = serde_json::from_str(json).map_err(|cause| refuse(&cause))?;
        if stored.units_per_em == 0 {
            return Err(refuse(&"its em is 0"));
        }
        let unit = f64::from(stored.units_per_em) / 1000.0;
        let known = |row: StoredRow| {
            let left_bearing = row.left_bearing.map(|bearing| bearing / unit);
            (row.name, KnownGlyph { unlisted: row.findings, left_bearing, ..KnownGlyph::default() })
        };
        let mut glyphs: BTreeMap<String, KnownGlyph> = stored.glyphs.into_iter().map(known).collect();
        for StoredFinding { glyph, check, x, y, location } in stored.findings {
            let known = glyphs.entry(glyph).or_default();
            known
                .places
                .entry((check, location.as_ref().map(location_in_words)))
                .or_default()
                .push(Point::new(x / unit, y / unit));
            known.unlisted = known.unlisted.saturating_sub(1);
        }
        Ok(Self {
            font: stored.font,
            has_all_masters: stored.all_masters,
            checks: stored.counts.into_keys().collect(),
            glyphs,
        })
    }

    /// Reads a report from a file, which is UTF-8 unless a byte order mark says UTF-16.
    ///
    /// # Errors
    /// As [`Baseline::parse`]; if the file cannot be read, or is over 1 GB.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let text = text::decode_utf_8(&disk::read::file(path.as_ref(), MOST_BYTES)?);
        Self::parse(&text.map_err(|cause| Error::Options(format!("line {}: {cause}", cause.line)))?)
    }

    /// Whether the release that wrote it had this check.
    pub fn has_check(&self, check: Check) -> bool {
        self.checks.iter().any(|name| name == check.name())
    }

    /// The findings of a glyph that the baseline lacks. They come sorted by their checks, and `unit` is a thousandth of
    /// the em.
    pub(crate) fn news(
        &self,
        glyph: &str,
        master: Option<&AxisValues>,
        found: &[(Check, Point)],
        left_bearing: f64,
        unit: f64,
    ) -> Vec<(Check, Point)> {
        if master.is_some() && !self.has_all_masters {
            return vec![];
        }
        let Some(known) = self.glyphs.get(glyph) else { return found.to_vec() };
        let respaced = known.left_bearing.map_or(0.0, |earlier| left_bearing / unit - earlier);
        let (mut news, mut unlisted) = (vec![], known.unlisted);
        for group in found.chunk_by(|(a, _), (b, _)| a == b) {
            let check = group[0].0;
            let mut earlier =
                known.places.get(&(check.name().into(), master.map(location_in_words))).cloned().unwrap_or_default();
            let is_cut_short = earlier.len() >= MOST_LISTED;
            if is_cut_short || !check.has_place() {
                let more = group.len().saturating_sub(earlier.len());
                let allowed = if is_cut_short { more.min(unlisted) } else { 0 };
                unlisted -= allowed;
                news.extend(&group[group.len() - (more - allowed)..]);
                continue;
            }
            // The bearing changes when the glyph is moved, and also when its left side is redrawn.
            let gap = |old: Point, at: Point| {
                let at = Point::new(at.x / unit, at.y / unit);
                old.distance(at).min(Point::new(old.x + respaced, old.y).distance(at))
            };
            let mut unmatched = group.to_vec();
            // The closest pairs go first, so that a new finding cannot take the partner of an old one beside it.
            while let Some((old, new)) = closest_pair(&earlier, &unmatched, gap) {
                earlier.swap_remove(old);
                unmatched.remove(new);
            }
            news.extend(unmatched);
        }
        news
    }
}

fn closest_pair(
    earlier: &[Point],
    found: &[(Check, Point)],
    gap: impl Fn(Point, Point) -> f64,
) -> Option<(usize, usize)> {
    let pairs = (0..earlier.len()).flat_map(|old| (0..found.len()).map(move |new| (old, new)));
    let gaps = pairs.map(|(old, new)| (gap(earlier[old], found[new].1), (old, new)));
    gaps.filter(|&(gap, _)| gap <= SAME_PLACE).min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, pair)| pair)
}
