//! Fitting the masters of a family together. Lengths are means over the masters.

use super::{Ramp, ramp};

// Knots

/// The cost of a smooth knot at a vertex that is no extremum, where a designer would rather have none.
pub const OFF_EXTREMUM: f64 = 0.3;
/// The sine (7°) under which a polygon's slope at its outermost vertex is taken as axis-aligned.
pub const NEARLY_AXIS_ALIGNED: f64 = 0.12;
/// The cosine (28°) from which a corner is a kink.
pub const KINK_COSINE: f64 = 0.883;
/// The sine (2°) by which a line may miss the direction of a smooth knot. The curve beside it then turns to suit.
pub const ALONG: f64 = 0.035;
/// The cost of a node that cannot be rounded, which takes five bytes for each number.
pub const FRACTIONAL_NODE: f64 = 1.0;
/// The share of the bound that rounding a node may use, which leaves some for the curves beside it.
pub const NODE_REACH: f64 = 0.85;

// Segments

/// The discount on a designer's own cubic, so that it stays unless something is gained.
pub const COPIED_CUBIC: f64 = 0.2;
/// The cost of a segment that uses the whole tolerance. It only chooses among outlines with as many points.
pub const ERROR: f64 = 0.5;
/// The penalty for drawing a straight edge as a curve: more than the two points that this can save.
pub const BEND: f64 = 4.0;
/// Units over which a line becomes an edge that a reader sees as straight.
pub const EDGE: Ramp = ramp(20.0, 75.0);
/// The penalty for drawing a facet of a curve as a line that runs smoothly into a curve.
pub const FLATTEN: f64 = 0.75;
/// A contour with so many segments is thinned where one curve fits many of them. Searching every node of a shorter
/// one takes a fraction of a second.
pub const DENSE_CONTOUR: usize = 400;
/// A stretch of such a contour that one curve fits keeps from so many stops to twice as many: about as many nodes as a
/// bowl has on a coarse grid.
pub const STOPS_IN_CURVE: usize = 16;
/// The most stops in one span.
pub const LONGEST_SPAN: usize = 96;
/// The starts that are tried for a curve to one knot, from the most promising.
pub const MOST_TRIED: usize = 16;
/// If a curve with free handles misses by so many limits, no longer one will fit.
pub const HOPELESS: f64 = 1.25;
/// Font units of the bound that are left for rounding the handles: three quarters of their mean move.
pub const ROUNDING: f64 = 0.3;
/// The largest share of the bound that is left for rounding, so that a fine bound keeps room for the fit.
pub const ROUNDING_SHARE: f64 = 0.2;

// One curve

/// Samples on a line and on a curve. The bound between them is then within a few percent of the truth.
pub const SAMPLES: [usize; 2] = [2, 4];
/// The weight of the middle of a facet, which lies inside the curve that it stands for.
pub const FACET_WEIGHT: f64 = 0.3;
/// Gauss–Newton steps on the shared parameters. Few curves gain from a fourth.
pub const STEPS: usize = 3;
/// Further steps that weigh the worst samples up, for a curve that misses by less than [`NEAR_MISS`] limits.
pub const MINIMAX_STEPS: usize = 3;
/// Limits by which a curve may miss and still get [`MINIMAX_STEPS`], which seldom win more.
pub const NEAR_MISS: f64 = 1.5;
/// Conjugate gradient steps within one step. The system has about four slow modes.
pub const GRADIENT_STEPS: usize = 6;
/// Resistance to moving the parameters, which a flat curve leaves undetermined.
pub const DAMPING: f64 = 1e-3;
/// The least length of a handle, in chords. A shorter one loses its direction in rounding.
pub const SHORTEST_HANDLE: f64 = 0.05;

// Smooth joins

/// The cost of a squared unit by which a node leaves the line of its handles, against one of moving a handle.
pub const ROUGHNESS: f64 = 6.0;
/// The tangent (2°) of a rough join's least turn. It is under a kink's, as few locations are looked at.
pub const ROUGH_TANGENT: f64 = 0.035;
/// Font units. A rough join's node lies at least this far off its handles' line, which is less than a kink's.
pub const ROUGH_OFFSET: f64 = 0.45;
/// The parts into which each cell of the design space is cut to look at the joins, from the finest choice.
pub const PROBE_PARTS: [i32; 2] = [4, 2];
/// The most locations at which joins are looked at. With more, a coarser choice of [`PROBE_PARTS`] is taken.
pub const MOST_PROBES: usize = 250;

// Retries

/// Units. A base whose components enlarge it so much that its own tolerance is under this is left as it is.
pub const LEAST_TOLERANCE: f64 = 0.01;
/// Searches in which a failed segment is only banned. Later, the source is copied there.
pub const BANNING_ROUNDS: usize = 6;
/// All searches of one contour. Each of the later ones copies more, or more exactly.
pub const ROUNDS: usize = 12;
/// Tries at keeping a glyph's crossings: one that copies at the place, one that copies exactly, and one to spare.
pub const GLYPH_ROUNDS: usize = 4;
/// The most locations at which crossings are sought and the error is reported.
pub const MOST_MEASURED: usize = 32;
