//! How good each fitted glyph is. `docs/quality.md` explains the figures.

use glyphfit::kurbo::{Affine, BezPath, ParamCurve, ParamCurveExtrema, PathSeg, Rect};
use rayon::prelude::*;

use super::consistency::Consistency;
use super::shape::{Join, all_joins, distance, is_line};

/// Lengths are in thousandths of the em throughout.
pub struct Glyph {
    pub design: BezPath,
    pub source: BezPath,
    /// The source without overlaps. Snapping to a grid can make a thin stroke cross itself.
    pub filled: BezPath,
    pub result: BezPath,
}

pub struct Lengths {
    /// Corners and edges must stay about this near to the design.
    pub cell: f64,
    pub bound: f64,
    pub font_unit: f64,
}

#[derive(Clone, Debug)]
pub struct Figures {
    /// Points after over points before.
    pub points: f64,
    /// For a compressed font: its size over that of plain WOFF2.
    pub bytes: f64,
    pub over: usize,
    pub kinks: usize,
    pub missed_extrema: usize,
    pub corners_kept: f64,
    pub edges_kept: f64,
    /// For each glyph.
    pub corners_invented: f64,
    pub from_design: f64,
    pub consistency: Consistency,
}

/// The spacing of the samples from which distances are taken.
pub const STEP: f64 = 6.0;
/// What the flattening of both outlines may add to a distance.
const SLACK: f64 = 0.05;
/// Tolerances within which a corner counts as the same one.
const CORNER_REACH: f64 = 1.5;
/// A level line so long is an edge that a reader sees as straight.
const EDGE: f64 = 75.0;
/// The share of its length that must still be a level line.
const EDGE_SHARE: f64 = 0.7;
/// Swaps x and y.
pub const TRANSPOSE: Affine = Affine::new([0.0, 1.0, 1.0, 0.0, 0.0, 0.0]);

/// The box of each vertical line.
pub fn uprights(path: &BezPath) -> Vec<Rect> {
    let lines = path.segments().filter(is_line).map(|seg| Rect::from_points(seg.start(), seg.end()));
    lines.filter(|line| line.width() < 0.01).collect()
}

/// For each long level line of the design, whether the result has it.
fn edges_kept(glyph: &Glyph, tolerance: f64) -> Vec<bool> {
    let mut kept = vec![];
    for turn in [Affine::IDENTITY, TRANSPOSE] {
        let found = uprights(&(turn * &glyph.result));
        for edge in uprights(&(turn * &glyph.design)).into_iter().filter(|edge| edge.height() >= EDGE) {
            let beside = found.iter().filter(|line| (line.x0 - edge.x0).abs() <= tolerance);
            let covered: f64 = beside.map(|line| (line.y1.min(edge.y1) - line.y0.max(edge.y0)).max(0.0)).sum();
            kept.push(covered >= EDGE_SHARE * edge.height());
        }
    }
    kept
}

/// For each corner of `from` that turns by more than `degrees`, whether `to` turns half as much near it.
fn corners_matched(from: &BezPath, to: &BezPath, degrees: f64, tolerance: f64) -> Vec<bool> {
    let found = all_joins(to);
    let is_matched = |corner: Join| {
        found
            .iter()
            .any(|join| join.degrees >= corner.degrees / 2.0 && join.at.distance(corner.at) <= CORNER_REACH * tolerance)
    };
    all_joins(from).into_iter().filter(|join| join.degrees > degrees).map(is_matched).collect()
}

pub fn share(outcomes: impl Iterator<Item = bool>) -> f64 {
    let outcomes: Vec<bool> = outcomes.collect();
    outcomes.iter().filter(|&&outcome| outcome).count() as f64 / outcomes.len() as f64
}

pub fn strays(source: &BezPath, result: &BezPath, tolerance: f64) -> bool {
    distance(source, result, STEP).max > tolerance + SLACK
}

pub fn is_over(glyph: &Glyph, tolerance: f64) -> bool {
    strays(&glyph.source, &glyph.result, tolerance) && strays(&glyph.filled, &glyph.result, tolerance)
}

impl Figures {
    /// Without `has_design`, the source stands for the design.
    pub fn new(glyphs: &[Glyph], points: f64, lengths: Lengths, has_design: bool) -> Self {
        let Lengths { cell: tolerance, bound, font_unit } = lengths;
        // A polygon's facets are no corners.
        let sharp = if has_design { 30.0 } else { 60.0 };
        let is_kink = |join: &Join| (3.0..25.0).contains(&join.degrees) && join.offset > 0.5 * font_unit;
        let bulges = |seg: &PathSeg| {
            !Rect::from_points(seg.start(), seg.end()).inflate(1.0, 1.0).contains_rect(seg.bounding_box())
        };
        let invented = glyphs.iter().flat_map(|glyph| corners_matched(&glyph.result, &glyph.design, 15.0, tolerance));
        let distances: Vec<f64> =
            glyphs.par_iter().map(|glyph| distance(&glyph.design, &glyph.result, STEP).mean).collect();
        Self {
            points,
            bytes: f64::NAN,
            over: glyphs.par_iter().filter(|glyph| is_over(glyph, bound)).count(),
            kinks: glyphs.iter().flat_map(|glyph| all_joins(&glyph.result)).filter(is_kink).count(),
            missed_extrema: glyphs.iter().flat_map(|glyph| glyph.result.segments()).filter(bulges).count(),
            corners_kept: share(
                glyphs.iter().flat_map(|glyph| corners_matched(&glyph.design, &glyph.result, sharp, tolerance)),
            ),
            edges_kept: share(glyphs.iter().flat_map(|glyph| edges_kept(glyph, tolerance))),
            corners_invented: invented.filter(|matched| !matched).count() as f64 / glyphs.len() as f64,
            from_design: distances.iter().sum::<f64>() / glyphs.len() as f64,
            consistency: if has_design { Consistency::new(glyphs, tolerance) } else { Consistency::UNKNOWN },
        }
    }
}
