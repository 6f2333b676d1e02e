//! Judging the joint between two source segments. A turn is a chord of the unit circle, from 0 to 2.

use super::{Ramp, ramp};

// The log-odds of a corner between two lines that no model reads: a logistic model, tuned

/// Subtracted from the log-odds of a corner between lines, as most vertices of a polygon are no corners.
pub const FACET_BIAS: f64 = 10.0;
/// Log-odds of a corner between lines for each cell of sharpness.
pub const FACET_SHARPNESS: f64 = 1.6;
/// Log-odds of a corner between lines for each unit of turn.
pub const FACET_TURN: f64 = 5.1;
/// Log-odds for a squared turn over the shorter side in cells: a bend so tight is no curve.
pub const TIGHT_TURN: f64 = 4.3;
/// Log-odds for a right angle between axis-aligned sides.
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

// What corners and lines cost, for one outline and for masters

/// Points for each nat against a corner that is drawn. Tuned.
pub const CORNER: f64 = 0.83;
/// The most that a corner costs for want of evidence: about two curves.
pub const DEAREST_CORNER: f64 = 5.6;
/// Points for each nat in favour of a corner that is not drawn. Tuned.
pub const MISSED_CORNER: f64 = 0.8;
/// Nats that are forgiven, or a long curve would pay for its many unlikely corners.
pub const NEGLIGIBLE_ODDS: f64 = 0.1;
/// The log-odds under which only lines may end at a corner.
pub const UNLIKELY_CORNER: f64 = -3.0;
/// The cost of a corner that comes out blunt: two more curves are worth its cure.
pub const KINK: f64 = 6.0;
/// A side's length over its neighbour's at which it is a line and no chord: about the B of Yamada and Sato.
pub const LINE_RATIO: Ramp = ramp(1.3, 2.3);

// Cuts

/// The log-odds at which a corner is no longer in question.
pub const SURE: f64 = 7.0;
/// The share of the bound that rounding a cut may use, which leaves some for the curves beside it.
pub const PIN_REACH: f64 = 0.85;
/// The retry level that passes before [`PIN_REACH`] shrinks. Integers are given up last.
pub const PIN_PATIENCE: u8 = 2;
/// Font units. The lattice for a cut that cannot be on integers.
pub const PIN_FRACTION: f64 = 1.0 / 16.0;

// Very long runs

/// Segments. A run is retried as a whole, so its time grows faster than its length; a longer one is broken.
pub const LONGEST_RUN: usize = 1500;
/// Vertices in a window of a very long run. It is broken at an extremum in every other window.
pub const BREAK_WINDOW: usize = 250;
/// Tolerances under the top within which a vertex may stand for the extremum.
pub const SUMMIT_DEPTH: f64 = 0.25;
/// Tolerances. A narrower summit may be a corner.
pub const SUMMIT_WIDTH: f64 = 5.0;
