//! Evidence from the outline models. The prices that weigh it are in [`tuned`](super::tuned).

// A side is sampled alike, whether a model or the rules read it.
pub use super::drawn::{INDEPENDENT_SIDE, LIMIT, MINOR_SIDE, SIDE_PARTS, SLIGHT_CORNER, SLIGHT_SIDE};
use super::{Ramp, ramp};

// Tracings. A step is one cell long

/// Cells. The tolerance of a tracing unless one is given. Blur and a tracer together cut a corner by about this much.
pub const TRACING_TOLERANCE: f64 = 2.0;
/// Cells. Under a finer tolerance a tracing's noise cannot be taken out, and it is fitted as it is drawn.
pub const FINEST_TRACING_TOLERANCE: f64 = 0.75;
/// A contour of fewer steps is a speck, which has no shape that the model could tell.
pub const FEWEST_STEPS: f64 = 8.0;
/// A contour of more steps is fitted as it is drawn, which bounds the memory. An em's side has 500 at the most.
pub const MOST_STEPS: f64 = 20_000.0;
/// The heat from which a traced contour is fitted as it is drawn, since the model's reading has failed it.
pub const DRAWN_HEAT: u8 = 4;
/// The least heat of a traced contour that is fitted as it is drawn. It leaves under a cell, as the rest was for corners.
pub const LEAST_DRAWN_HEAT: u8 = 3;
/// A vertex with less chance of a corner gathers none from its neighbours.
pub const FAINTEST_CORNER: f64 = 0.02;
/// The vertices each way that may speak of the same corner. The model was taught the place for two.
pub const CORNER_SPAN: usize = 3;
/// Cells. Two vertices whose corners would lie this near speak of the same one.
pub const SAME_CORNER: f64 = 1.6;
/// Chances that add up to more are those of two corners.
pub const ONE_CORNER: f64 = 1.35;
/// The chance from which a corner between two sure level lines is a cut.
pub const SURE_CORNER: f64 = 0.85;
/// The chance from which a step belongs to a stretch that may be a level line. The tolls decide whether it is one.
pub const POSSIBLY_LEVEL_STEP: f64 = 0.2;
/// The cosine (25°) within which a corner's side is the level line beside it.
pub const LINE_AT_CORNER: f64 = 0.9;
/// Steps between the corners that are offered against the model's word, so that some path always exists.
pub const SPARE_CORNERS: usize = 4;
/// Steps between such corners on a line, where no path needs many.
pub const SPARE_CORNERS_ON_LINES: usize = 16;
/// The factor on the weight of every other step, which the search's curves skip. It holds the bound, and little else.
pub const MINOR_WEIGHT: f64 = 0.1;

// Polygons

/// The chance from which a level side keeps its coordinate at both ends, so that it can be drawn as a line.
pub const POSSIBLY_LEVEL_SIDE: f64 = 0.03;
/// Cells over which it comes to matter whether a side is drawn straight.
pub const SIZE: Ramp = ramp(1.0, 12.0);
/// Units over which a line becomes an edge that a reader sees as straight.
pub const EDGE: Ramp = ramp(20.0, 75.0);
/// Units over which a level side becomes too long for the flat of a bowl.
pub const LONG_LEVEL: Ramp = ramp(60.0, 120.0);
/// One less the cosine (30° to 70°), over which a vertex comes to look like a corner.
pub const SHARP_TURN: Ramp = ramp(0.13, 0.66);
/// Cells over which the direction of a side comes to be more than noise.
pub const TELLING_SIDE: Ramp = ramp(0.7, 1.7);
/// The sine (4°) under which a bowl may have its top by a vertex.
pub const NEARLY_LEVEL: f64 = 0.07;
/// The part of a side that gets its own extremum. Nearer an end, the vertex serves.
pub const APEX: std::ops::RangeInclusive<f64> = 0.15..=0.85;

// Both

/// The share of its limit by which the model may move a place, which leaves some for rounding.
pub const REACH: f64 = 0.88;
/// The heat from which a corner stays on its vertex, since the model's place for it has failed.
pub const PLAIN_HEAT: u8 = 3;
/// The chance of a corner under which only lines may end at it.
pub const POSSIBLE_CORNER: f64 = 0.04;
/// Nats that are forgiven, or a long curve would pay for its many unlikely corners.
pub const NEGLIGIBLE_SURPRISE: f64 = 0.03;
/// The chance from which a side is a level line, and no bowl has its top beside it.
pub const SURELY_LEVEL: f64 = 0.8;
/// The chance from which a side is a line beyond doubt, and gets no knots inside.
pub const SURELY_STRAIGHT: f64 = 0.95;
/// The change in the chance of a line from which one may end at a vertex, so that curves must be able to end there.
pub const LINE_END: f64 = 0.2;
/// The cosine (60°) within which a curve may be turned to run into the level line beside it.
pub const ALONG_LINE: f64 = 0.5;
/// The sine (0.6°) under which a level knot leaves no use for a slanted one.
pub const FLAT: f64 = 0.01;
/// A turn (16°) after which a smooth knot is tried however near it is to the last.
pub const KNOT_COSINE: f64 = 0.96;
/// The rank of a bowl's top as a place to start a closed run, on the scale of a corner's log-odds.
pub const TOP_RANK: f64 = 1.0;
/// Subtracted from a top's rank for the sine of its slope.
pub const TILT_RANK: f64 = 4.0;
/// The rank of a slanted line's smooth end. It is above that of other smooth knots, which keeps it from being thinned.
pub const LINE_END_RANK: f64 = -3.0;
