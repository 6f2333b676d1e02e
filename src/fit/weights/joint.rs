//! Judging the joint between two source segments. A turn is a chord of the unit circle, from 0 to 2.

// The log-odds of a corner between two lines that no model reads: a logistic model, tuned

/// Subtracted from the log-odds of a corner between lines, as most vertices of a polygon are no corners.
pub const FACET_BIAS: f64 = 10.0;
/// Log-odds of a corner between lines for each cell of sharpness.
pub const FACET_SHARPNESS: f64 = 1.6;
/// Log-odds of a corner between lines for each unit of turn.
pub const FACET_TURN: f64 = 5.1;
/// The turn (a right angle) beyond which more says nothing.
pub const FULL_TURN: f64 = 1.4;
/// Log-odds for a squared turn over the shorter side in cells: a bend so tight is no curve.
pub const TIGHT_TURN: f64 = 4.3;
/// Log-odds for a right angle between level sides.
pub const SQUARE: f64 = 5.8;
/// Cells. The direction of a shorter side is mostly noise, and counts in proportion.
pub const TELLING_SIDE: f64 = 0.7;

// The log-odds of a corner beside a curve, whose direction is the source's own

/// Subtracted from the log-odds of a corner beside a curve, as most such joins are smooth.
pub const CURVE_BIAS: f64 = 11.0;
/// Log-odds of a corner beside a curve for each cell of sharpness.
pub const CURVE_SHARPNESS: f64 = 2.1;
/// Log-odds of a corner beside a curve for each unit of turn.
pub const CURVE_TURN: f64 = 10.0;
/// The cosine (26°) of a join so blunt that it is more often a slip than a design, however long its sides.
pub const SLIP_COSINE: f64 = 0.9;
/// The most log-odds of a corner at a join that is blunter than [`SLIP_COSINE`].
pub const SLIP_ODDS: f64 = 2.0;
/// The squared length of a line over that of a handle from which the line sets a smooth join's direction.
pub const LEADING_LINE: f64 = 0.25;

// Cuts

/// The log-odds at which a corner is no longer in question.
pub const SURE: f64 = 7.0;
/// The cosine (63°) of a sure corner so blunt that it is left to the search, which sees if it would be a kink.
pub const SURE_COSINE: f64 = 0.46;
/// Cells of sharpness from which even a blunt corner is a cut: five times what flattening leaves.
pub const SURE_SHARPNESS: f64 = 9.3;
/// The log-odds that suffice for a sharp corner between clear sides.
pub const SURE_IF_SHARP: f64 = 4.0;
/// The cosine (72°) from which a corner is sharp enough for [`SURE_IF_SHARP`].
pub const SHARP_COSINE: f64 = 0.3;
/// Cells. A clear side is longer than any that noise makes.
pub const CLEAR_SIDE: f64 = 2.5;
/// Cells. A sharp vertex of a polygon between longer sides is a corner. A round end has shorter ones.
pub const PLAIN_SIDE: f64 = 4.5;
/// Units. Two lines so long are edges of the design, however blunt their join, if it has [`EDGE_SHARPNESS`].
pub const LONG_EDGE: f64 = 200.0;
/// Cells of sharpness from which two long lines are cut apart: over twice what flattening leaves.
pub const EDGE_SHARPNESS: f64 = 4.5;
/// Cells. A level line so long keeps its ends: it is a stem.
pub const LONG_LEVEL_LINE: f64 = 20.0;
/// Cells. A slanted line's ends are worth sliding unless it is as long as an em.
pub const LONG_SLANTED_LINE: f64 = 1000.0;
/// Tolerances by which both neighbours fall away from an extremum that no fit could skip. Tuned.
pub const CLEAR_EXTREMUM: f64 = 0.78;
/// The share of the bound that rounding a cut may use, which leaves some for the curves beside it.
pub const PIN_REACH: f64 = 0.85;
/// The heat that passes before [`PIN_REACH`] shrinks. Integers are given up last.
pub const PIN_PATIENCE: u8 = 2;
/// Font units. The lattice for a cut that cannot be whole.
pub const PIN_FRACTION: f64 = 1.0 / 16.0;

// Dense polygons and very long runs

/// A contour with more sides under a cell long is thinned.
pub const DENSE_SIDES: usize = 16;
/// Tolerances by which thinning may move a dense contour. They are lost to the fit, so they are few.
pub const THINNING: f64 = 0.125;
/// The heat from which thinning stops, and every vertex counts again.
pub const THINNING_HEAT: u8 = 2;
/// The most sides that become one, which keeps the time linear.
pub const MOST_MERGED: usize = 64;
/// Segments. A run is retried as a whole, so its time grows faster than its length; a longer one is broken.
pub const LONGEST_RUN: usize = 1500;
/// Vertices in a window of a very long run. It is broken at an extremum in every other window.
pub const BREAK_WINDOW: usize = 250;
/// Tolerances under the top within which a vertex may stand for the extremum.
pub const SUMMIT_DEPTH: f64 = 0.25;
/// Tolerances. A narrower summit may be a corner.
pub const SUMMIT_WIDTH: f64 = 5.0;
