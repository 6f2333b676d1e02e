//! The weights for outlines that are taken as they are drawn.

use crate::fit::weights::{Ramp, ramp};

// Samples. Weights are costs of a squared cell, and were tuned

/// The weight of a sample at a vertex of a polygon.
pub const VERTEX_WEIGHT: f64 = 0.82;
/// The weight of a node beside a curve. It is low because the bound, and not noise, is what limits a fit there.
pub const NODE_WEIGHT: f64 = 0.1;
/// The weight of a sample of a curve. It is low because the bound, and not noise, is what limits a fit there.
pub const CURVE_WEIGHT: f64 = 0.13;
/// The weight of all the samples along a side together.
pub const SIDE_WEIGHT: f64 = 1.1;
/// Added to a side's weight if it is a line of the design, and no chord.
pub const LINE_WEIGHT: f64 = 0.53;
/// Cells over which a side's samples reach full weight. A short side tells little that its vertices have not.
pub const INDEPENDENT_SIDE: Ramp = ramp(0.0, 8.0);
/// The share of the safe distance that a sample may use, as the outline between samples may stray further.
pub const LIMIT: f64 = 0.99;
/// The factor on limits during the search, when knots cannot move yet.
pub const SEARCH_ROOM: f64 = 1.4;
/// The factor on limits during the search on cubics, where sliding a node is the only way to save one.
pub const SEARCH_ROOM_ON_CUBICS: f64 = 2.7;
/// A side under so many cells is cut into so many parts: enough that a curve cannot swerve between them.
pub const SIDE_PARTS: [(f64, u32); 4] = [(1.5, 1), (7.0, 2), (40.0, 4), (f64::INFINITY, 6)];
/// Cells. On a shorter side the search's curves need only the middle sample.
pub const MINOR_SIDE: f64 = 25.0;
/// The parts of a quadratic and of a cubic that bow by under so many tolerances. An odd count offers no knots.
pub const CURVE_PARTS: [(f64, [u32; 2]); 4] = [(2.0, [3, 4]), (12.0, [5, 6]), (40.0, [8, 8]), (f64::INFINITY, [8, 12])];
/// A long, flat curve is sampled as if it bowed by its length over this.
pub const LENGTH_PER_BOW: f64 = 8.0;

// Corners

/// The share of a kink's cost that a likely corner is spared, since some designs have blunt ones.
pub const SURE_KINK_DISCOUNT: f64 = 0.3;
/// The log-odds over which a polygon's vertex earns [`SURE_KINK_DISCOUNT`].
pub const SURE_VERTEX: Ramp = ramp(0.0, 5.0);
/// The log-odds over which a node beside a curve earns [`SURE_KINK_DISCOUNT`]. Its angle is the source's own.
pub const SURE_NODE: Ramp = ramp(0.0, 1.0);
/// Cells. Longer lines may meet almost straight: no eye sees a kink there.
pub const SLIGHT_SIDE: f64 = 20.0;
/// The cost of two long lines that meet almost straight, so that one line still wins where it fits.
pub const SLIGHT_CORNER: f64 = 0.5;

// Smooth knots

/// The cost of a squared radian away from a polygon's slope, which is a guess.
pub const SIDE_STIFFNESS: f64 = 1.0;
/// The cost of a squared radian away from a curve's slope, which is the source's own. Tuned.
pub const CURVE_STIFFNESS: f64 = 2.6;
/// The cost of a smooth knot on a curve that is not at an extremum: a designer would rather have none.
pub const OFF_EXTREMUM: f64 = 0.24;
/// The cost of a smooth knot at a vertex that is no extremum, and lies only where the flattening fell.
pub const VERTEX_OFF_EXTREMUM: f64 = 0.59;
/// The part of a side that gets its own extremum. Nearer an end, the vertex serves.
pub const APEX: std::ops::RangeInclusive<f64> = 0.2..=0.8;
/// The parameters of a curve that get their own extremum. Nearer an end, the node serves.
pub const INNER: std::ops::Range<f64> = 0.04..0.96;
/// The share of the samples' spacing within which an extremum replaces a sample.
pub const CROWDED: f64 = 0.3;
/// Tolerances between a polygon's smooth knots that curves try. Solving slides a node further.
pub const VERTEX_SPACING: f64 = 50.0;
/// Tolerances between the smooth knots that are tried on curves, where the best place is sharply defined.
pub const NODE_SPACING: f64 = 11.0;
/// A turn (16°) after which a knot is tried however near it is.
pub const SPACING_COSINE: f64 = 0.96;

// Ranks of the knots at which a closed run may start, on the scale of a corner's log-odds

/// The rank of an extremum inside a side or curve, which is nearly sure to be used.
pub const EXTREMUM_RANK: f64 = 1.0;
/// The rank of an extremum at a node. It is a little lower, as the node may be off the top.
pub const NODE_RANK: f64 = 0.8;
/// Subtracted from an extremum's rank on a side that is a line, where a node would be wasted.
pub const LINE_RANK: f64 = 0.5;

// Lines of the design. Penalties are for a whole line, and were tuned

/// Sides each way that may count as one line, which keeps the time linear.
pub const MOST_COLLINEAR: usize = 8;
/// Cells over which a line stands out from the noise.
pub const SIZE: Ramp = ramp(2.0, 15.0);
/// Units over which a line becomes an edge that a reader sees as straight.
pub const EDGE: Ramp = ramp(50.0, 75.0);
/// The penalty for drawing an axis-aligned line as a curve, once it stands out from the noise.
pub const AXIS_ALIGNED_BEND_BY_SIZE: f64 = 0.59;
/// The further penalty for bending an axis-aligned line that is as long as an [`EDGE`].
pub const AXIS_ALIGNED_BEND_BY_EDGE: f64 = 3.4;
/// The further penalty for bending an axis-aligned line that is too long for a chord, whatever its neighbours.
pub const LONG_AXIS_ALIGNED_BEND: f64 = 2.0;
/// Cells over which an axis-aligned side becomes too long for a chord.
pub const LONG_AXIS_ALIGNED: Ramp = ramp(14.0, 24.0);
/// The penalty for drawing an axis-aligned line slanted, once it stands out from the noise.
pub const TILT_BY_SIZE: f64 = 0.46;
/// The further penalty for tilting an axis-aligned line that is as long as an [`EDGE`].
pub const TILT_BY_EDGE: f64 = 2.0;
/// The penalty for drawing a slanted line as a curve, once it stands out from the noise.
pub const SLANTED_BEND_BY_SIZE: f64 = 0.3;
/// The further penalty for bending a slanted line that is an [`EDGE`] and too long for a chord.
pub const SLANTED_BEND_BY_EDGE: f64 = 5.0;
/// Cells over which a slanted side becomes too long for a chord.
pub const LONG_SLANTED: Ramp = ramp(20.0, 50.0);
/// The penalty for drawing a chord as a line that runs smoothly into a curve.
pub const FLATTEN: f64 = 1.5;
/// Cells over which a chord becomes long enough to show as a flat spot in a curve.
pub const CHORD: Ramp = ramp(2.0, 8.0);

// Cuts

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
/// Units. Two lines so long are edges of the design, however blunt their join, if it has [`EDGE_SHARPNESS`].
pub const LONG_EDGE: f64 = 200.0;
/// Cells of sharpness from which two long lines are cut apart: over twice what flattening leaves.
pub const EDGE_SHARPNESS: f64 = 4.5;
/// Cells. An axis-aligned line so long keeps its ends: it is a stem.
pub const LONG_AXIS_ALIGNED_LINE: f64 = 20.0;
/// Tolerances by which both neighbours fall away from an extremum that no fit could skip. Tuned.
pub const CLEAR_EXTREMUM: f64 = 0.78;

// Dense polygons

/// A contour with more sides under a cell long is thinned.
pub const DENSE_SIDES: usize = 16;
/// Tolerances by which thinning may move a dense contour. They are lost to the fit, so they are few.
pub const THINNING: f64 = 0.125;
/// The retry level from which thinning stops, and every vertex counts again.
pub const THINNING_RETRY_LEVEL: u8 = 2;
/// The most sides that become one, which keeps the time linear.
pub const MOST_MERGED: usize = 64;

// Ideographs

/// The cosine of the turn (26°) after which a polygon's smooth knot is tried however near the last. Strokes bend
/// gently.
pub const IDEOGRAPH_SPACING_COSINE: f64 = 0.9;
/// The log-odds under which a drawn corner is tried only after a failure. It would cost more than a curve.
pub const HOPELESS_CORNER: f64 = -5.0;

// Single strokes

/// The letters that are looked at for single strokes. An ordinary font has none that has them.
pub const STROKE_SAMPLE: usize = 26;
/// The share of them that have such strokes in a font for engravers. Its round letters are loops, which enclose
/// something.
pub const STROKED_GLYPHS: f64 = 0.2;
