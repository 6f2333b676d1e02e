//! Turning a fit into TrueType's quadratic splines.

/// Cubics in one spline. A node between two that is no extremum is dropped, but a long spline is slow to fit.
pub const LONGEST_RUN: usize = 3;
/// Off-curve points for each cubic before the run is given up. Four follow a quarter circle to a 4000th of its radius.
pub const MOST_CONTROLS: usize = 8;
/// The most samples on one curve of the source, and on one line.
pub const SOURCE_SAMPLES: [f64; 2] = [12.0, 6.0];
/// Tolerances between the samples of the source, unless that gives more than [`SOURCE_SAMPLES`].
pub const SPACING: f64 = 3.0;
/// Samples on each cubic.
pub const CUBIC_SAMPLES: usize = 10;

/// Tolerances by which a spline may leave the cubic of a noisy source, whose evenness it must keep.
pub const FIDELITY: f64 = 0.4;
/// Pixels by which a spline may leave the cubic of a staircase, so that the bitmap comes back.
pub const PIXEL_FIDELITY: f64 = 0.06;
/// Font units by which a spline may always leave its cubic, as the points are rounded.
pub const LEAST_FIDELITY: f64 = 0.9;
/// Tolerances by which a spline may leave the cubic of a clean source. It only must not swerve between samples.
pub const SWERVE: f64 = 2.0;
/// The weight of the samples of a clean source's cubic, against the source's own.
pub const GUIDE_WEIGHT: f64 = 0.02;
/// The weight of a distance along the spline, against one across it. It keeps the points from sliding far.
pub const SLIDING: f64 = 0.01;
/// The weight that holds a smooth end's direction, and a fixed point.
pub const RIGID: f64 = 1e4;
/// The weight that holds the direction of an end at a corner, which may turn a little to save a point.
pub const CORNER: f64 = 0.05;
/// The cosine (8°) of the most that an end at a corner may turn, so that it stays the corner that it was.
pub const CORNER_COSINE: f64 = 0.99;
/// Units by which a piece may bulge past its ends, unless the cubic does.
pub const BULGE: f64 = 0.8;

/// Font units. A shorter curve may become a line.
pub const SMALLEST_CURVE: f64 = 3.0;

/// Least-squares steps for one number of points.
pub const STEPS: usize = 9;
/// Least-squares steps before a spline is first judged.
pub const FIRST_STEPS: usize = 2;
/// A spline that misses by so many limits after [`FIRST_STEPS`] needs another point.
pub const HOPELESS: f64 = 2.2;
/// A sample gains weight if it is at least this share of the worst one's distance away.
pub const TIGHT: f64 = 0.8;
/// The factor on the weight of a sample that is nearly as far off as the worst one.
pub const GROWTH: f64 = 2.5;
/// A rounded spline that misses by fewer limits is nudged, point by point.
pub const NEAR_MISS: f64 = 1.5;
/// The cost of a squared unit off a smooth direction when an end's point is rounded, against one along it.
pub const ROUGHNESS: f64 = 12.0;
/// The longer handle of a smooth node over the shorter, up to which the node may become an implied one.
pub const MOST_IMBALANCE: f64 = 2.0;

/// The excess of a spline that keeps its limits but has a blemish: just enough to look for a better one.
pub const BLEMISH: f64 = 1.001;
/// The most points that are added to rid a spline of a blemish.
pub const MENDING_POINTS: usize = 2;

/// The share of the bound that a segment keeps at each retry of a glyph. Most breaches are slight.
pub const NARROWING: f64 = 0.93;
/// The share of its room round the cubic that a segment keeps at each retry. The cubic is known to be sound.
pub const GUIDE_NARROWING: f64 = 0.65;
/// Font units. The least room round the cubic, as rounding takes this much.
pub const LEAST_GUIDE_LIMIT: f64 = 0.3;
/// Tries at a glyph's splines, before it is drawn with chords.
pub const ROUNDS: usize = 7;
/// The share of the tolerance by which the chords of the last resort stray from the source before they are rounded.
pub const CHORD_SHARE: f64 = 0.1;
