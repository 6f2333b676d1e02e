//! The report of an audit. `docs/reports.md` describes its JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::checks::check::Check;
use crate::source::OutlineKind;

/// The most places that are listed for one check in one glyph. All are counted.
pub(crate) const MOST_LISTED: usize = 20;

/// The value of each axis of a variable font, by its tag.
pub(crate) type AxisValues = BTreeMap<String, f64>;

/// Where a font's bytes, points and faults are.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Audit<'a> {
    /// The version of this format.
    pub version: u32,
    /// Whether every master was checked. The reports of release 0.3 lack this, and have the default master alone.
    pub all_masters: bool,
    /// The font's full name.
    pub font: String,
    /// The size of its file.
    pub bytes: usize,
    /// The size of its em.
    pub units_per_em: u16,
    /// How its outlines were made.
    pub outlines: OutlineKind,
    /// The cells per em that a fit would take.
    #[serde(serialize_with = "super::model::whole_if_possible")]
    pub grid: f64,
    /// Why that grid.
    pub grid_reason: String,
    /// Its points, with components resolved.
    pub points: usize,
    /// Its tables, from the largest.
    pub tables: Vec<TableSize>,
    /// Its Unicode blocks, from the one with the most points.
    pub blocks: Vec<Block>,
    /// The number of glyphs from which the savings are estimated.
    pub savings_sample: usize,
    /// What a fit would leave at three tolerances.
    pub savings: Vec<Saving>,
    /// The number of findings of each check.
    pub counts: BTreeMap<Check, usize>,
    /// The number of findings of each check, with a contour that repeats counted once. These can be compared across
    /// formats.
    pub distinct_counts: BTreeMap<Check, usize>,
    /// The number of findings of each check that the baseline lacks, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_counts: Option<BTreeMap<Check, usize>>,
    /// The findings that the baseline lacks, up to 20 for each check in each master of a glyph.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_findings: Option<Vec<Finding<'a>>>,
    /// Figures for each glyph that was audited.
    pub glyphs: Vec<GlyphAudit<'a>>,
    /// The findings, up to 20 for each check in each master of a glyph.
    pub findings: Vec<Finding<'a>>,
    /// The logarithmic curvature graph of each curved stretch.
    pub curvature: Vec<Curvature<'a>>,
    /// The damage that was met in reading the font.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// The size of one table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TableSize {
    /// The table's tag, or the name of a part of the file.
    pub tag: String,
    /// Its size before any compression.
    pub bytes: usize,
}

/// The glyphs of one Unicode block.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Block {
    /// The block's name.
    pub name: &'static str,
    /// The glyphs whose first character is in it.
    pub glyphs: usize,
    /// Their points.
    pub points: usize,
}

/// What a fit would leave.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Saving {
    /// The bound, in thousandths of the em.
    pub tolerance: f64,
    /// Points after over points before.
    pub points_ratio: f64,
    /// The size of the charstrings, before subroutines.
    pub charstring_bytes: usize,
}

/// Figures for one glyph.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GlyphAudit<'a> {
    /// Its index.
    pub id: usize,
    /// Its name.
    pub name: &'a str,
    /// Its points, with components resolved.
    pub points: usize,
    /// Its findings.
    pub findings: usize,
    /// Where the ink of its own contours starts, or 0. A baseline tells by this that the glyph has moved.
    pub left_bearing: f64,
}

/// One fault.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding<'a> {
    /// The glyph's name.
    pub glyph: &'a str,
    /// The glyph's index.
    pub id: usize,
    /// The kind of fault.
    pub check: Check,
    /// Its x, in font units.
    pub x: f64,
    /// Its y, in font units.
    pub y: f64,
    /// The value of each axis at its master, by tag, unless that is the default master.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<BTreeMap<String, f64>>,
}

impl Finding<'_> {
    /// Its master as `--instance` takes it, or nothing for the default.
    pub(crate) fn master(&self) -> String {
        self.location.as_ref().map(super::location_in_words).unwrap_or_default()
    }
}

/// The line through the logarithmic curvature graph of a stretch.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Curvature<'a> {
    /// The glyph's name.
    pub glyph: &'a str,
    /// Where the stretch starts.
    pub from: [f64; 2],
    /// Where it ends.
    pub to: [f64; 2],
    /// The line's slope.
    pub slope: f64,
    /// How far the graph strays from the line.
    pub residual: f64,
}
