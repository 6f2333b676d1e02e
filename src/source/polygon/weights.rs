//! Telling polygons that stand for curves, and reading them.

use std::ops::RangeInclusive;

use crate::fit::weights::{Ramp, ramp};
pub use crate::source::drawn::weights::{INDEPENDENT_SIDE, MINOR_SIDE, SHARP_COSINE, SIDE_PARTS, SURE_SHARPNESS};
pub use crate::source::polyline::weights::{SURELY_STRAIGHT, TOP_RANK};
pub use crate::source::survey::weights::LEAST_MEASURES;

// Facets

/// The cosines (46° to 0.5°) of a turn between two facets. A lesser turn is a point on a line.
pub const FACET_COSINES: RangeInclusive<f64> = 0.7..=0.99996;
/// Ems. One of two facets is shorter than this, even on a large bowl.
pub const LONGEST_FACET: f64 = 0.12;
/// The share of the vertices that lie between facets in a font of polygons. Ideographs have many corners too.
pub const FACETED: f64 = 0.2;
/// Vertices in a row that turn gently one way where a bowl was sampled. A bevelled corner has three at most.
pub const ARC_VERTICES: usize = 4;
/// The share of the vertices that start an arc of [`ARC_VERTICES`] in a sampled font.
pub const ARCS: f64 = 0.05;
/// The shapes of facet in a designer's stock of bevels. Sampling a curve gives many more.
pub const STOCK_FACETS: usize = 6;
/// A font is bevelled by design if its [`STOCK_FACETS`] commonest shapes make up this share of the facets.
pub const STOCK_SHARE: f64 = 0.7;
/// Units. Facets whose median sag is less are too fine to be a design, whatever their turns.
pub const INVISIBLE_SAG: f64 = 2.0;
/// The quantile of the sags that shows how far flattening was allowed to stray. The rest are cut short by corners.
pub const SAG_QUANTILE: f64 = 0.9;
/// Units. Polygons on no lattice that stray further are a design. Flattening on a grid of 70 strays by about this.
pub const COARSEST_SAG: f64 = 9.0;
/// Cells. Flattening allows 0.45, and rounding the vertices adds to that.
pub const SAG_IN_CELL: f64 = 0.6;

/// The glyphs from which the context of polygons is found. They are quicker to read than those of a tracing.
pub const POLYGON_SAMPLE: usize = 100;
/// Without a lattice to prove it, no coarser grid is guessed.
pub const COARSEST_GUESS: f64 = 200.0;
/// Noise under so many fine cells is only the rounding to integers.
pub const LEAST_NOISE: f64 = 1.2;
/// Tolerances. Curves cannot smooth the steps of a coarser lattice, and its points are cheap as they are.
pub const COARSE_LATTICE: f64 = 2.0;

// Evidence

/// The chance from which an axis-aligned side keeps its coordinate at both ends, so that it can be drawn as a line.
pub const POSSIBLY_AXIS_ALIGNED_SIDE: f64 = 0.03;
/// Cells over which it comes to matter whether a side is drawn straight.
pub const SIZE: Ramp = ramp(1.0, 12.0);
/// Units over which a line becomes an edge that a reader sees as straight.
pub const EDGE: Ramp = ramp(20.0, 75.0);
/// Units over which an axis-aligned side becomes too long for the flat of a bowl.
pub const LONG_AXIS_ALIGNED: Ramp = ramp(60.0, 120.0);
/// The sine (4°) under which a bowl may have its top by a vertex.
pub const NEARLY_AXIS_ALIGNED: f64 = 0.07;
/// The part of a side that gets its own extremum. Nearer an end, the vertex serves.
pub const APEX: std::ops::RangeInclusive<f64> = 0.15..=0.85;

/// Cells. A sharp vertex of a polygon between longer sides is a corner. A round end has shorter ones.
pub const PLAIN_SIDE: f64 = 4.5;
