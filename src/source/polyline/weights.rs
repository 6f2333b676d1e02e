//! Evidence from the outline models. The prices that weigh it are in [`tuned`](super::tuned).

// A side is sampled alike, whether a model or the rules read it.
use crate::fit::weights::{Ramp, ramp};
pub use crate::source::drawn::weights::{LIMIT, SLIGHT_CORNER, SLIGHT_SIDE};

// Corners and lines

/// One less the cosine (30° to 70°), over which a vertex comes to look like a corner.
pub const SHARP_TURN: Ramp = ramp(0.13, 0.66);
/// Cells over which the direction of a side comes to be more than noise.
pub const TELLING_SIDE: Ramp = ramp(0.7, 1.7);
/// The share of its limit by which the model may move a place, which leaves some for rounding.
pub const REACH: f64 = 0.88;
/// The retry level from which a corner stays on its vertex, since the model's place for it has failed.
pub const PLAIN_RETRY_LEVEL: u8 = 3;
/// The chance of a corner under which only lines may end at it.
pub const POSSIBLE_CORNER: f64 = 0.04;
/// Nats that are forgiven, or a long curve would pay for its many unlikely corners.
pub const NEGLIGIBLE_SURPRISAL: f64 = 0.03;
/// The chance from which a side is an axis-aligned line, and no bowl has its top beside it.
pub const SURELY_AXIS_ALIGNED: f64 = 0.8;
/// The chance from which a side is a line beyond doubt, and gets no knots inside.
pub const SURELY_STRAIGHT: f64 = 0.95;
/// The change in the chance of a line from which one may end at a vertex, so that curves must be able to end there.
pub const LINE_END: f64 = 0.2;
/// The cosine (60°) within which a curve may be turned to run into the axis-aligned line beside it.
pub const ALONG_LINE: f64 = 0.5;
/// The sine (0.6°) under which an axis-aligned knot leaves no use for a slanted one.
pub const FLAT: f64 = 0.01;
/// A turn (16°) after which a smooth knot is tried however near it is to the last.
pub const KNOT_COSINE: f64 = 0.96;
/// The rank of a bowl's top as a place to start a closed run, on the scale of a corner's log-odds.
pub const TOP_RANK: f64 = 1.0;
/// Subtracted from a top's rank for the sine of its slope.
pub const TILT_RANK: f64 = 4.0;
/// The rank of a slanted line's smooth end. It is above that of other smooth knots, which keeps it from being thinned.
pub const LINE_END_RANK: f64 = -3.0;
