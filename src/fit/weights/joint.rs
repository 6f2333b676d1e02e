//! Judging the joint between two source segments. A turn is a chord of the unit circle, from 0 to 2.

// The log-odds of a corner between two lines: a logistic model, tuned

/// Subtracted from the rest, as most vertices of a polygon are no corners.
pub const FACET_BIAS: f64 = 10.0;
/// For each cell of sharpness.
pub const FACET_SHARPNESS: f64 = 1.6;
/// For each unit of turn.
pub const FACET_TURN: f64 = 5.1;
/// The turn (a right angle) beyond which more says nothing.
pub const FULL_TURN: f64 = 1.4;
/// For a squared turn over the shorter side in cells: a bend so tight is no curve.
pub const TIGHT_TURN: f64 = 4.3;
/// For a right angle between level sides.
pub const SQUARE: f64 = 5.8;
/// Cells. The direction of a shorter side is mostly noise, and counts in proportion.
pub const TELLING_SIDE: f64 = 0.7;
/// Subtracted at an outer vertex of a font that rounds all its corners.
pub const SOFT_CORNER: f64 = 1.8;

// The same beside a curve, whose direction is the source's own

/// Subtracted from the rest.
pub const CURVE_BIAS: f64 = 11.0;
/// For each cell of sharpness.
pub const CURVE_SHARPNESS: f64 = 2.1;
/// For each unit of turn.
pub const CURVE_TURN: f64 = 10.0;
/// A blunter join (26°) is more often a slip than a design, however long its sides.
pub const SLIP_COSINE: f64 = 0.9;
/// The most log-odds that such a join gets.
pub const SLIP_ODDS: f64 = 2.0;
/// The squared length of a line over that of a handle from which the line sets a smooth join's direction.
pub const LEADING_LINE: f64 = 0.25;

// Cuts

/// The log-odds at which a corner is no longer in question.
pub const SURE: f64 = 7.0;
/// A blunter one (63°) is still left to the search, which sees whether it would become a kink.
pub const SURE_COSINE: f64 = 0.46;
/// Unless its sharpness is five times what flattening leaves.
pub const SURE_SHARPNESS: f64 = 9.3;
/// The log-odds that suffice for a sharp corner between clear sides.
pub const SURE_IF_SHARP: f64 = 4.0;
/// Sharp means a turn of over 72°.
pub const SHARP_COSINE: f64 = 0.3;
/// Cells. A clear side is longer than any that noise makes.
pub const CLEAR_SIDE: f64 = 2.5;
/// Units. Two lines so long are edges of the design, however bluntly they meet,
pub const LONG_EDGE: f64 = 200.0;
/// if their sharpness is over twice what flattening leaves.
pub const EDGE_SHARPNESS: f64 = 4.5;
/// Cells. A level line so long keeps its ends: it is a stem.
pub const LONG_LEVEL_LINE: f64 = 20.0;
/// Cells. A slanted line's ends are worth sliding unless it is as long as an em.
pub const LONG_SLANTED_LINE: f64 = 1000.0;
/// Tolerances by which both neighbours fall away from an extremum that no fit could skip. Tuned.
pub const CLEAR_EXTREMUM: f64 = 0.78;
/// The share of the bound that rounding a cut may use, which leaves some for the curves beside it.
pub const PIN_REACH: f64 = 0.85;
/// The heat that passes before that share shrinks. Integers are given up last.
pub const PIN_PATIENCE: u8 = 2;
/// Font units. The lattice for a cut that cannot be whole.
pub const PIN_FRACTION: f64 = 1.0 / 16.0;

// Jogs

/// Cells. The longest side of a jog and its greatest height: just under the two cells that noise can make.
pub const JOG: f64 = 1.95;
/// More short sides in a row are a small curve.
pub const JOG_SIDES: usize = 3;
/// The outline carries on as it came if it turns by less (32°).
pub const JOG_COSINE: f64 = 0.85;

// Softness

/// Only vertices that turn by more (53°) tell whether corners are rounded.
pub const SOFT_COSINE: f64 = 0.6;
/// Cells. Such a vertex is a corner beyond doubt.
pub const CLEAR_SHARPNESS: f64 = 6.0;
/// Cells. What flattening leaves on a curve; from here a vertex may be either.
pub const DOUBTFUL_SHARPNESS: f64 = 1.8;
/// Clear corners that are counted in advance, so that one path is not taken for a rounded font.
pub const CLEAR_PRIOR: f64 = 10.0;
/// The rise in the doubtful share over which softness goes from 0 to 1.
pub const SOFT_SPAN: f64 = 0.4;
/// In such spans: softness starts where half the vertices are doubtful.
pub const SOFT_ONSET: f64 = 1.25;

// Dense tracings and very long runs

/// A contour with more sides under a cell long is thinned.
pub const DENSE_SIDES: usize = 16;
/// Tolerances by which thinning may move it. That much is lost to the fit.
pub const THINNING: f64 = 0.125;
/// From this heat every vertex counts again.
pub const THINNING_HEAT: u8 = 2;
/// The most sides that become one, which keeps the time linear.
pub const MOST_MERGED: usize = 64;
/// Segments. A run is retried as a whole, so its time grows faster than its length; a longer one is broken.
pub const LONGEST_RUN: usize = 1500;
/// Vertices among which an extremum is looked for, in every other such window.
pub const BREAK_WINDOW: usize = 250;
/// Tolerances under the top within which a vertex may stand for the extremum.
pub const SUMMIT_DEPTH: f64 = 0.25;
/// Tolerances. A narrower summit may be a corner.
pub const SUMMIT_WIDTH: f64 = 5.0;
