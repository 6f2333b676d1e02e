//! Evidence from pixels. Lengths are in pixels, and sizes in pixels per em.

use crate::fit::weights::pruning::Pruning;
use crate::fit::weights::style::StyleCosts;
use crate::fit::weights::{Ramp, pruning, ramp, search, style};

// The bitmap

/// The most by which a fattened pixel's side may miss a whole length.
pub const FATTENING: f64 = 0.3;
/// Twice the largest bitmap that is read. Longer staircases are fitted as polygons, to bound the memory.
pub const LARGEST_BITMAP: f64 = 4096.0;
/// The sizes over which bitmaps go from being drawn pixel by pixel to being plain rasterisations.
pub const FINENESS: Ramp = ramp(36.0, 50.0);
/// In a hand-drawn bitmap, an axis-aligned line that is thought to lie this near its pixels' edge lies on it.
pub const ON_THE_EDGE: f64 = 0.5;
/// The weight of the flattest edge of a bowl in the place of a side's line, against an edge that is surely a line.
pub const TOP_WEIGHT: f64 = 0.12;
/// Radians. The slope at which [`TOP_WEIGHT`] halves.
pub const TOP_ANGLE: f64 = 0.042;
/// The blur of a hand-drawn bitmap: about twice the model's usual error.
pub const COARSE_BLUR: f64 = 0.29;
/// The blur of a rasterisation, whose stems may be a pixel too thick or too thin.
pub const FINE_BLUR: f64 = 0.8;

// Gates

/// Half the width of a gate. It stops short of the centres, where a rasteriser would have a tie.
pub const HALF_GATE: f64 = 0.485;
/// The share of the bound that a gate may take, which leaves the rest for the vertices beside it.
pub const MOST_GATE: f64 = 0.6;
/// The share by which a gate narrows with each retry level.
pub const NARROWING: f64 = 0.1;
/// Half gates by which the outline may miss a gate in a hand-drawn bitmap, so that a diagonal can be straight.
pub const COARSE_SLACK: f64 = 0.08;
/// Half gates by which the outline may miss a gate in a rasterisation, whose design often crosses a centre.
pub const FINE_SLACK: f64 = 0.22;
/// Half gates by which the outline may miss a gate during the search, when knots cannot move yet. Tuned.
pub const SEARCH_SLACK: f64 = 0.35;
/// The share of the safe distance that a vertex may use, as the outline between samples may stray further.
pub const LIMIT: f64 = 0.99;
/// The factor on a vertex's limit during the search, when knots cannot move yet.
pub const SEARCH_ROOM: f64 = 1.31;

/// The power of a retried side's allowance by which its gates go back from where the conventions put them.
pub const SHIFT_FADING: i32 = 3;
/// How much further the outline may miss a gate in a *lenient* fit, which takes a stray pixel for a slip of the hand.
pub const LENIENCE: f64 = 0.4;
/// The share of their weights and penalties that the samples keep in such a fit.
pub const LENIENT_TRUST: f64 = 0.6;
/// A shorter segment that is not axis-aligned is a *chip*, and a sign that a fit has followed a stray pixel.
pub const CHIP: f64 = 1.4;
/// Thousandths of the em. At small sizes a longer one is the end of a stroke.
pub const LONGEST_CHIP: f64 = 45.0;
/// The points that a chip costs, when a lenient fit is compared with a strict one.
pub const CHIP_COST: f64 = 2.0;
/// The points that a breach of the bound costs: more than any outline that keeps it.
pub const BREACH: f64 = 1000.0;
/// The points that a missed gate costs. A stray pixel has two or three, and its notch takes about ten.
pub const MISSED_GATE: f64 = 2.5;

// Samples

/// The cost of missing the model's place by its own spread. Its errors go together, so this is far under ½. Tuned.
pub const GATE_WEIGHT: f64 = 0.3;
/// Added to [`GATE_WEIGHT`] in a hand-drawn bitmap, where a tenth of a pixel shows. Tuned.
pub const SMALL_GATE_WEIGHT: f64 = 0.097;
/// Added to each spread, so that no one edge rules its curve. Tuned.
pub const LEAST_SPREAD: f64 = 0.08;
/// The cost of a squared pixel at a vertex, which also anchors a corner there. Tuned.
pub const VERTEX_WEIGHT: f64 = 1.5;
/// The size at which an edge's weight and penalties count in full.
pub const USUAL_SIZE: f64 = 24.0;
/// The power of the size by which weights and penalties fall, as a large bitmap's edges repeat each other. Tuned.
pub const REDUNDANCY: f64 = 0.8;
/// A larger bitmap is sampled at every few edges, so that one segment can span a bowl.
pub const MOST_EDGES_PER_EM: f64 = 160.0;

// Corners

/// Points for each nat against a corner that is drawn. Tuned.
pub const CORNER: f64 = 1.3;
/// Added to [`CORNER`] in a rasterisation, where a false corner saves a whole curve at little error. Tuned.
pub const FINE_CORNER: f64 = 1.0;
/// Points for each nat in favour of a corner that is not drawn. Tuned.
pub const MISSED_CORNER: f64 = 1.5;
/// Added to [`MISSED_CORNER`] in a hand-drawn bitmap, where a lost corner is a needle or a blot. Tuned.
pub const MISSED_SMALL_CORNER: f64 = 1.2;
/// The cost of a stroke that ends in a point. A pixel's end is blunt, so this is worth a curve and two lines.
pub const NEEDLE: f64 = 5.0;
/// A rectangle of ink no wider is a dot or a dash, and has no shape but its size.
pub const LARGEST_DOT: usize = 2;
/// The cost of a corner that comes out blunt: a curve and a line are worth its cure.
pub const KINK: f64 = 5.1;
/// The chance of a corner under which only lines may end at it.
pub const POSSIBLE_CORNER: f64 = 0.06;
/// The chance from which a square corner is a cut.
pub const SURE_CORNER: f64 = 0.847;
/// The chance from which a corner where two pixels only touch is held beside their point after a failure.
pub const PINCHED_CORNER: f64 = 0.25;
/// A side no longer may be the tip of a slit or of a stroke.
pub const WIDEST_TIP: usize = 2;
/// The chance of a corner at either of its ends from which it is one, and no part of a curve.
pub const TIP_CORNER: f64 = 0.2;
/// How far the corners of a blunt tip lie inside its pixels each way. A tip of one pixel is then no nick.
pub const TIP_INSET: f64 = 0.25;
/// The share of the bound by which a corner may lie off its vertex. Solving may move it further. Tuned.
pub const CORNER_REACH: f64 = 0.552;
/// The factor on the weight of a vertex that is probably a corner, whose place the model gives. Tuned.
pub const CORNER_WEIGHT: f64 = 1.5;
/// Two vertices whose corners would lie this near speak of the same one.
pub const SAME_CORNER: f64 = 0.5;
/// The highest chance that two vertices get together for the one corner that they speak of.
pub const SUREST_POOLED: f64 = 0.95;
/// A blunt corner beside a shorter line is more likely part of a small bend. Tuned.
pub const FACET: f64 = 0.85;

// Lines and smooth knots

/// The chance from which an edge lies on an axis-aligned line beyond doubt.
pub const SURELY_AXIS_ALIGNED: f64 = 0.85;
/// The chance of lying on an axis-aligned line from which such a line may end at an edge.
pub const POSSIBLY_AXIS_ALIGNED: f64 = 0.14;
/// The chance of lying on an axis-aligned line from which an edge has the corner beside it put on that line.
pub const AXIS_ALIGNED_AT_CORNER: f64 = 0.096;
/// Radians. The flattest edge of a side may be the top of a bowl if it is no steeper.
pub const NEARLY_AXIS_ALIGNED: f64 = 0.23;
/// The rank of a bowl's top as a place to start a closed run, on the scale of a corner's log-odds.
pub const AXIS_ALIGNED_RANK: f64 = 1.5;
/// The cost of a cubic. It is under its three points, as the penalties for bending a line already keep stems straight.
/// Tuned.
pub const CUBIC: f64 = 2.41;
/// The penalty for drawing one edge of a line as a curve. Tuned.
pub const BEND: f64 = 0.4;
/// The further penalty for drawing one edge of an axis-aligned line as a curve. Tuned.
pub const AXIS_ALIGNED_BEND: f64 = 3.4;
/// The penalty for drawing one edge of an axis-aligned line slanted. Tuned.
pub const TILT: f64 = 1.8;
/// The penalty for drawing one edge of a curve as a line that runs smoothly into a curve. Tuned.
pub const FLATTEN: f64 = 0.36;
/// A curve is flat if its handles lie this near its chord.
pub const FLAT_SWERVE: f64 = 0.1;
/// A flat curve that is longer looks like a bowed stem.
pub const FLAT_LENGTH: f64 = 2.9;
/// The cost of a long, flat curve, which looks like a bowed stem. Tuned.
pub const FLAT_CURVE: f64 = 1.2;
/// The cost of a smooth knot that is not at an extremum: a designer would rather have none. Tuned.
pub const OFF_EXTREMUM: f64 = 0.39;
/// The cost of a squared radian away from the model's direction. Tuned.
pub const STIFFNESS: f64 = 1.2;
/// The distance between the smooth knots that curves try, at the usual size. Solving slides a node further.
pub const KNOT_SPACING: f64 = 1.3;
/// A turn (43°) after which a knot is tried however near it is.
pub const KNOT_COSINE: f64 = 0.732;
/// The search avoids a shorter segment. Solving shortens one a little, so this is above [`NICK`].
pub const SHORTEST: f64 = 0.5;
/// A shorter segment looks like a notch or a spur, as no pixel stands for it.
pub const NICK: f64 = 0.33;

// Pinches and seams

/// The outline keeps this far from a pinch on either side. A neck under twice this breaks when it is printed small.
pub const HALF_NECK: f64 = 0.2;
/// How far a corner lies from a pinch at the least. Its other side may come nearer, so this is above [`HALF_NECK`].
pub const CORNER_BESIDE_PINCH: f64 = 0.3;
/// In square ems. No counter of a letter is smaller: it is 5 pixels at 33 to the em, and 1 at 15.
pub const PINHOLE: f64 = 0.0046;
/// The chance of white running through from which a pinch opens a pinhole, which is seldom meant.
pub const OPENS_PINHOLE: f64 = 0.1;
/// In square ems: one pixel at 20 to the em. A smaller hole beside a pinch is the end of a crotch.
pub const SPECK: f64 = 0.00251;
/// The least chance of white running through to such a hole: enough to open it, and nothing else.
pub const WHITE_BY_A_SPECK: f64 = 0.2;
/// The chance of white running through from which a pinch opens a counter.
pub const OPENS_COUNTER: f64 = 0.6;
/// The chance of white running through from which a pinch opens where the ink would fall in two. A broken stroke is the
/// worst mistake.
pub const PARTS_INK: f64 = 0.97;
/// The most pinches that are opened in one piece. Each takes a walk round its contours.
pub const MOST_OPENED: usize = 256;
/// How far the model sees a stroke go on past a seam: as far as its first layer does.
pub const STROKE_PAST_SEAM: i32 = 3;
/// The share of its offset that an edge beside a seam keeps, half a pixel from a corner that has none.
pub const OFFSET_BESIDE_SEAM: f64 = 0.5;

// Pieces that are hard to fit

/// The retry levels from which a piece is fitted again by the model's own predictions, if the font's conventions led to
/// a copy.
pub const SECOND_RETRY_LEVELS: [u8; 2] = [0, 2];
/// A corner between two longer sides is not bevelled.
pub const SQUARE_SIDE: f64 = 2.5;
/// The share of the bound within which a bevelled staircase is fitted. The bevels take a third, and a stroke of one
/// pixel must keep a width.
pub const BEVELLED_SHARE: f64 = 0.3;

// Pieces and overshoot

/// The most edges of a piece that follows the font's conventions or gets a second try. One with more is artwork and no
/// letter, and comparing its parts would take quadratic time.
pub const MOST_EDGES: usize = 3000;
/// A glyph with more contours is a texture, and is fitted whole.
pub const MOST_CONTOURS: usize = 400;
/// The tries at putting a glyph's pieces together, before they are fitted as one.
pub const COLLISION_ROUNDS: usize = 4;
/// In ems. A lower piece is a dot or an accent, and gets no overshoot.
pub const LOWEST_LETTER: f64 = 0.33;
/// In ems. A longer axis-aligned line between two curves is a flat side, and no bowl.
pub const FLATTEST_BOWL: f64 = 0.3;
/// In ems. The counter that follows a bowl's overshoot, and so keeps its weight, turns no further from it.
pub const BOWL_TO_COUNTER: f64 = 0.22;
/// The shares of an overshoot that are tried, until one keeps the bound.
pub const OVERSHOOT_SHARES: [f64; 4] = [1.0, 0.75, 0.5, 0.25];

// What the later stages are told

/// In pixels. A diagonal through a staircase needs about this much room; under it, steps are features and not noise.
pub const FINEST_PIXEL_TOLERANCE: f64 = 0.6;
/// The bulge, in tolerances, that solving can take back on a staircase, whose gates hold firmly. Tuned.
pub const MENDABLE_PIXEL_BULGE: f64 = 0.12;
/// The cost of a handle one tolerance outside its ends' box on a staircase, where it seldom comes in. Tuned.
pub const PIXEL_OVERHANG: f64 = 1.0;
/// The least gap between mirrored halves that is closed, in pixels: halves that differ by one pixel lie up to this far
/// apart.
pub const PIXEL_MIRROR_GAP: f64 = 0.71;
/// In pixels: twice the model's usual error.
pub const HAIR: f64 = 0.16;
/// Pixels by which a spline may leave the cubic of a staircase, so that the bitmap comes back.
pub const PIXEL_FIDELITY: f64 = 0.06;
/// What the style pays. Gates hold a shape firmly, so a template may add twice the misfit.
pub const STYLE_COSTS: StyleCosts =
    StyleCosts { twin_misfit: 2.4, twin_misfit_per_point: 0.22, point: 1.04, ..style::STYLE_COSTS };

// Ideographs

/// For ideographs of pixels, whose wide gates let far more candidates through. Each value is one at which a tenth of
/// Unifont's ideographs gained no kinks and no missed extrema.
pub const PRUNING: Pruning = Pruning {
    curve_slack: 2.0,
    corner_slack: 1.0,
    arrival_slack: 0.5,
    hopeless: 1.5,
    error_carried: 1.0,
    bent_middle: 1.1,
    patience: Some(2),
    retry_room: Some(1.5),
    ..pruning::HURRIED
};
/// The chance under which a corner of pixels is tried only after a failure: the least that any is given.
pub const HOPELESS_PIXEL_CORNER: f64 = search::LEAST_CHANCE;
/// In pixels. A lenient fit seeks new knots only so near to a chip or a kink: the two segments beside it.
pub const LENIENT_REACH: f64 = 3.0;
/// In pixels. A knot so near to a node of the strict fit may stand for that node, which polishing has slid.
pub const SAME_NODE: f64 = 0.77;
