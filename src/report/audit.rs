//! The report of an audit. `docs/reports.md` describes its JSON.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::OutlineKind;
use crate::measure::checks::Check;

#[derive(Serialize)]
pub(crate) struct Audit<'a> {
    pub version: u32,
    pub font: String,
    pub bytes: usize,
    pub units_per_em: u16,
    pub outlines: OutlineKind,
    #[serde(serialize_with = "super::model::whole_if_possible")]
    pub grid: f64,
    pub grid_reason: String,
    pub points: usize,
    pub tables: Vec<TableSize>,
    pub blocks: Vec<Block>,
    pub savings_sample: usize,
    pub savings: Vec<Saving>,
    pub counts: BTreeMap<Check, usize>,
    pub glyphs: Vec<GlyphAudit<'a>>,
    pub findings: Vec<Finding<'a>>,
    pub curvature: Vec<Curvature<'a>>,
}

#[derive(Serialize)]
pub(crate) struct TableSize {
    pub tag: String,
    pub bytes: usize,
}

#[derive(Serialize)]
pub(crate) struct Block {
    pub name: &'static str,
    pub glyphs: usize,
    pub points: usize,
}

#[derive(Serialize)]
pub(crate) struct Saving {
    pub tolerance: f64,
    pub points_ratio: f64,
    pub charstring_bytes: usize,
}

#[derive(Serialize)]
pub(crate) struct GlyphAudit<'a> {
    pub id: usize,
    pub name: &'a str,
    pub points: usize,
    pub findings: usize,
}

#[derive(Serialize)]
pub(crate) struct Finding<'a> {
    pub glyph: &'a str,
    pub id: usize,
    pub check: Check,
    pub x: f64,
    pub y: f64,
}

#[derive(Serialize)]
pub(crate) struct Curvature<'a> {
    pub glyph: &'a str,
    pub from: [f64; 2],
    pub to: [f64; 2],
    pub slope: f64,
    pub residual: f64,
}
