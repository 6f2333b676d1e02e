//! Every weight and threshold of the TrueType engine. Prices are in bits, and a *tolerance* is the bound in units of
//! the new em.

// Equalities

/// Parts of a source's unit within which coordinates are one. It is a prime, so that no usual fraction lies on a
/// border.
pub const KEYS_IN_UNIT: f64 = 997.0;
/// Units within which two places differ only by the errors of arithmetic.
pub const SAME_PLACE: f64 = 1e-6;
/// Units within which a curve is a quadratic, or a point lies midway. Outlines in memory, such as an instance's, are
/// kept as 16.16 numbers. The proofs leave more of the bound unused than this.
pub const STORED_PRECISION: f64 = 2e-4;
/// Thousandths of the em within which two heights or widths are meant as one: a step of the designer's own grid.
pub const SNAP_REACH: f64 = 1.0;
/// The share of the tolerance within which two heights or widths are meant as one, if that is the smaller limit.
pub const SNAP_SHARE: f64 = 0.5;
/// Units by which a height may be rounded to follow its group. A corner on such a height still keeps the bound.
pub const SNAP_HEIGHT_ERROR: f64 = 0.66;
/// Units by which a width may be rounded to follow its group. Its two edges share the error.
pub const SNAP_WIDTH_ERROR: f64 = 0.85;
/// The glyphs that must share a top or a bottom before it goes before the width of their bars.
pub const COMMON_HEIGHT: usize = 3;
/// A top within this share of a curve's end is taken to be at that end.
pub const LEAST_SPLIT: f64 = 0.02;
/// A sample whose normal rises by more than this (60°) lies on a top or a bottom.
pub const FACING_UP: f64 = 0.87;
/// Units by which a curve may seem to pass its glyph's top, as its gaps are measured beside the samples.
pub const PAST_HEIGHT: f64 = 0.12;

// What renderers read

/// The run for each unit of rise beyond which FreeType's autohinter reads a step as horizontal.
pub const SEGMENT_SLOPE: f64 = 14.0;
/// Thousandths of the em. The autohinter adds a shorter step to the next: its limit is 20 units of 2,048.
pub const NEAR_STEP: f64 = 9.76;
/// Thousandths of the em. The autohinter merges segments within a fifth of a stem, and this is that of a regular
/// weight.
pub const EDGE_REACH: f64 = 18.0;
/// The price of gaining or losing a segment: more than any place saves, and less than a breach.
pub const CHANGED_SEGMENT: f64 = 16.0;
/// Thousandths of the em by which a curve may bulge past its ends along an axis. From 1 the audit misses an extremum.
pub const MOST_BULGE: f64 = 0.8;
/// The price of each unit outside the glyph's box. It is that of a breach.
pub const OUTSIDE_BOX: f64 = 30.0;
/// The share of the limit by which the outermost point of a fit may move to keep its polygon's box.
pub const BOX_SHARE: f64 = 0.8;

// Following a fit

/// Units by which a spline may always leave its cubic, as the points are rounded.
pub const LEAST_FIT_FIDELITY: f64 = 0.9;
/// The share of its band round a fit that stays after each fault. The fit is known to be sound.
pub const GUIDE_NARROWING: f64 = 0.6;
/// Units that knot removal may always use beside a fit, even where that lies at the bound. Rounding takes as much.
pub const LEAST_ROOM: f64 = 0.2;
/// The share of its band by which the first quadratics may miss a fit. Few points, evenly spread, keep twins alike, and
/// leave little to remove.
pub const FIT_CONVERSION_SHARE: f64 = 1.0;
/// The factor on that share after each try with a fault on the contour.
pub const CONVERSION_NARROWING: f64 = 0.5;
/// [`SWAY`] where a fit is followed. Its curves are fair, and a parabola swings to both sides of a cubic.
pub const EDITABLE_SWAY: f64 = 1.5;
/// Units. Measured by this tolerance, a join is smooth only if the audit finds it so.
pub const EDITABLE_SMOOTHNESS: f64 = 1.0;
/// Units by which a point may move where bits do not count: enough to line a handle up with its neighbour.
pub const EDITABLE_REACH: f64 = 1.6;
/// The price of a squared unit of such a move. It only decides between places that are equally sound.
pub const EDITABLE_PULL: f64 = 0.5;
/// Units within which a point of a fit mirrors another. Handles are rounded to the nearest unit on each side.
pub const MIRROR_REACH: f64 = 2.0;
/// Tolerances by which two such points may have slid apart along their curves, and still be the same point.
pub const MIRROR_DRIFT: f64 = 15.0;
/// The points that a kink and a missed extremum are worth, as in the cubic fit.
pub const KINK_POINTS: f64 = 3.5;
/// See [`KINK_POINTS`].
pub const MISSED_EXTREMUM_POINTS: f64 = 8.0;

// Components

/// The most contours of a glyph that is searched for components, and the most components that are kept. Both take
/// quadratic time.
pub const MOST_ASSEMBLED: usize = 64;
/// The most components that a glyph is put together from. More are pixels or strokes, whose bytes repeat anyway.
pub const MOST_FOUND: usize = 4;
/// The glyphs with one first contour that are tried as bases.
pub const MOST_BASES_TRIED: usize = 16;
/// A component and its share of a box cost about as much as so many points that Brotli has seen before. A glyph with no
/// more, such as a rectangle, keeps its contours.
pub const POINTS_FOR_COMPONENT: usize = 4;
/// The directions in which the outermost shift of a base is found.
pub const COMPASS: [[f64; 2]; 8] =
    [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [-1.0, 1.0], [-1.0, 0.0], [-1.0, -1.0], [0.0, -1.0], [1.0, -1.0]];
/// Squared units. An offset that gives an accent its shared top goes before one that is nearer by this.
pub const OFF_HEIGHT: f64 = 2.0;
/// Units. An offset that needs no delta goes before one that is nearer by this.
pub const STILL_OFFSET: f64 = 0.3;

// The start

/// The share of the tolerance that the fit of a polygon may use. The search needs the rest to round it.
pub const GUIDE_SHARE: f64 = 0.7;
/// Tolerances by which the first quadratics may miss a cubic. Knot removal refits them to the cubic itself.
pub const CONVERSION_SHARE: f64 = 0.3;
/// Tolerances by which the last resort's quadratics may miss a cubic. Its points are only rounded.
pub const LAST_CONVERSION_SHARE: f64 = 0.05;
/// Units by which a quadratic may bulge further past its ends than its cubic does. Rounding adds as much again.
pub const CONVERSION_BULGE: f64 = 0.4;
/// Off-curve points for one cubic. So many follow a loop the size of the em to a hundredth of a unit.
pub const MOST_CONTROLS: usize = 48;

// The band

/// The share of the provable distance that the search aims at. The rest is for what lies between samples.
pub const SEARCH_SHARE: f64 = 0.97;
/// Tolerances between samples, unless that gives too few or too many.
pub const SPACING: f64 = 4.0;
/// The fewest and the most samples on a line, a quadratic and a cubic.
pub const SAMPLES: [(f64, f64); 3] = [(1.0, 4.0), (2.0, 6.0), (3.0, 14.0)];
/// Newton's steps towards the foot of a sample, from that of the one before.
pub const FOOT_STEPS: usize = 5;
/// The share of a curve at each end whose speed is not trusted.
pub const FOOT_MARGIN: f64 = 0.04;
/// The longest step of the parameter. A longer one could pass the foot and the end of the piece at once.
pub const LONGEST_FOOT_STEP: f64 = 0.35;
/// A step of the parameter after which the next would not matter.
pub const LAST_FOOT_STEP: f64 = 0.06;
/// A sample runs against a piece if the cosine between them is less (78°).
pub const OPPOSED: f64 = 0.2;
/// How much longer than its piece the source may be. A polygon zigzags, but not by half.
pub const DETOUR: f64 = 1.5;

// Knot removal

/// The share of the band that a reduced ring may use. Rounding needs the rest.
pub const REMOVAL_SHARE: f64 = 0.97;
/// Times that the points beside a new gap are tried again.
pub const REMOVAL_PASSES: usize = 4;
/// The points on each side of a gap that move to close it.
pub const WINDOW: usize = 2;
/// A ring keeps at least so many points.
pub const FEWEST_POINTS: usize = 3;
/// Tolerances. An axis-aligned line this long is an edge of the design, and stays a line.
pub const SHORTEST_ALIGNED_EDGE: f64 = 3.0;
/// Tolerances. Any line this long stays a line.
pub const SHORTEST_EDGE: f64 = 30.0;
/// Tolerances by which a corner may stand off the chord between its neighbours, and still be tried.
pub const MOST_CORNER_HARM: f64 = 2.5;
/// Tolerances by which a point of a curve may stand off the chord between its neighbours, and still be tried. Its
/// neighbours can make up for much more.
pub const MOST_HARM: f64 = 60.0;
/// The harm of losing a smooth point, for each unit by which its handles differ in length.
pub const IMBALANCE_HARM: f64 = 0.05;
/// Harms that differ by less than one such part of the tolerance rank alike, whatever the errors of arithmetic.
pub const RANKS_IN_TOLERANCE: f64 = 97.0;
/// Least-squares steps to close one gap.
pub const RELAXING_STEPS: usize = 7;
/// Before each of the first steps: the multiple of its room by which a sample misses if the gap will not close.
pub const HOPELESS: [f64; 3] = [60.0, 10.0, 2.0];
/// The extra weight of a sample that has used all its room. It turns least squares towards the least largest miss.
pub const STRICTNESS: f64 = 3.0;
/// The factor on the weight of a sample that lies just where it should. One that has used three quarters of its room
/// then keeps its weight, so the other terms keep their balance.
pub const LEAST_REWEIGHTING: f64 = 0.375;
/// The weight that keeps a smooth point in line with its neighbours, against one sample's.
pub const SMOOTHING: f64 = 10.0;
/// The weight that holds a pinned coordinate.
pub const RIGID: f64 = 1e4;
/// The weight against any move. It keeps points from sliding far along a straight stretch.
pub const DAMPING: f64 = 0.001;
/// The cosine (105°) of the most that one curve may turn. Beyond that a parabola looks pointed.
pub const SHARPEST_CURVE: f64 = -0.26;
/// Tolerances by which a sample may lie beyond the end of its piece, as it does where a tip has been cut off.
pub const MOST_ASIDE: f64 = 0.7;
/// The roughness that a smooth join may have before it is rounded.
pub const UNROUNDED_ROUGHNESS: f64 = 0.5;
/// Tolerances that a corner which has moved must leave for its rounding.
pub const CORNER_ROOM: f64 = 0.25;

// Lumps and kinks

/// Tolerances by which the gap to the source may change at once. At 2 ‰ that is a third of a pixel at 300 pixels.
pub const SWAY: f64 = 0.5;
/// Tolerances by which the gap to the source may change at once in a piece on integer points. Rounding its two ends can
/// tilt it by a unit.
pub const PLACED_SWAY: f64 = 0.9;
/// The slope (2°) at which it may change further. A circle of six points stays within it, and one of four does not.
pub const SWAY_SLOPE: f64 = 0.035;
/// The cosine (45°) between neighbouring samples beyond which a corner lies between them.
pub const PAST_CORNER: f64 = 0.7;
/// The tangent (25°) from which a join is a corner, as the audit has it.
pub const CORNER_TANGENT: f64 = 0.4663;
/// The tangent (2°) under which a join looks smooth however long its handles are.
pub const SMOOTH_TANGENT: f64 = 0.035;
/// Tolerances. A join that lies this near the chord between its neighbours looks smooth.
pub const SMOOTH_OFFSET: f64 = 0.45;
/// The roughness of a smooth join that has become a corner.
pub const CORNER_ROUGHNESS: f64 = 9.0;

// Placing

/// Tolerances by which an on-curve point may move. Along a smooth curve that does no harm.
pub const ON_CURVE_REACH: f64 = 1.6;
/// Tolerances by which an off-curve point may move. It moves its curve by only half as much.
pub const OFF_CURVE_REACH: f64 = 2.5;
/// The factor on that reach for a point with one pin. It has a line of places and not a disc, so they are still few.
pub const PINNED_REACH: f64 = 2.0;
/// The share of its shorter step by which a point may move. Beyond it, a piece no longer moves in proportion.
pub const STEP_SHARE: f64 = 0.35;
/// Units. An integer place always lies this near.
pub const LEAST_REACH: f64 = 1.0;
/// Units. It bounds the places of a point to about twenty, as the time grows with their cube.
pub const MOST_REACH: f64 = 2.5;
/// The price of a piece of usual length that lies a whole tolerance off. It keeps the outline near where bits don't
/// care.
pub const FIDELITY: f64 = 2.0;
/// Tolerances. The usual length of a piece.
pub const USUAL_PIECE: f64 = 30.0;
/// The price of leaving the band at all. It outweighs any saving.
pub const BREACH: f64 = 30.0;
/// The further price for each tolerance outside it, so that the least breach wins where there must be one.
pub const BREACH_SLOPE: f64 = 100.0;
/// The price of a sharp corner whose sides cross.
pub const BROKEN: f64 = 60.0;
/// The price of a step that vanishes or runs backwards.
pub const BACKWARDS: f64 = 25.0;
/// The price of a kink: more than a point costs, and less than a breach.
pub const KINK: f64 = 16.0;
/// The price of a join that is just still smooth.
pub const ROUGHNESS: f64 = 1.0;
/// The price of a curve that bends the other way than it did.
pub const INFLECTION: f64 = 3.0;
/// The price of each tolerance by which a piece sways too much.
pub const LUMP: f64 = 10.0;
/// Ways that cost so much more than the cheapest are given up. Hardly any would catch up.
pub const BEAM: f32 = 10.0;
/// The points on each side of a ring's cut that help to settle it.
pub const ACROSS_CUT: usize = 2;

// Prices and repeats

/// The times that a flag must have been seen before the flags that followed it count as much as all flags do.
pub const PAIRS_TO_TRUST: f64 = 50.0;
/// The most glyphs that a thread takes at once. Some take a hundred times as long as others.
pub const GLYPHS_IN_TASK: usize = 8;
/// The count that every byte starts with, so that none is priceless.
pub const UNSEEN: f64 = 0.5;
/// Glyphs that are searched at the same prices. Their searches are all in memory at once.
pub const BATCH: usize = 640;
/// Times that the first prices are learnt from their own result.
pub const TRIALS: usize = 3;
/// The points from which they are learnt: over twenty for each value of a byte.
pub const POINTS_TO_LEARN: usize = 6000;
/// A batch with fewer points keeps the prices of the one before.
pub const LEAST_TO_LEARN: usize = 1500;
/// The steps of a repeat. A shorter one costs Brotli more as a reference than as bytes.
pub const MATCH_LENGTH: usize = 6;
/// Units to which steps are rounded to look a run up. It is coarse, so that near twins find each other.
pub const MATCH_BIN: f64 = 8.0;
/// Units by which a step may change to repeat another: about the reach of its two points.
pub const MATCH_REACH: f64 = 1.6;
/// The runs that are kept for one rough shape.
pub const MOST_VARIANTS: usize = 8;
/// Contours that are remembered. Their bytes about fill Brotli's window.
pub const MOST_ORIGINALS: usize = 50_000;
/// The points of a contour that is worth a copy. A rectangle's bytes repeat anyway.
pub const SMALLEST_COPY: usize = 5;
/// The share of its price that a step costs within a repeat.
pub const REPEAT_SHARE: f64 = 0.4;

// The order of contours

/// The contours that are put in order together. More would take quadratic time in artwork.
pub const CONTOURS_AT_ONCE: usize = 16;
/// The starts of a contour that are tried: those whose closing step is dearest.
pub const STARTS_TRIED: usize = 10;
/// The ways through a glyph's contours that are followed at once.
pub const TOURS: usize = 4;

// Retries

/// Tries at a glyph. The later ones give up its equalities near the faults.
pub const ROUNDS: usize = 5;
/// The tries in which a sound glyph is still changed for the sake of its composites. Its heights stay pinned in those.
pub const ROUNDS_FOR_COMPONENTS: usize = 3;
/// The factor on the samples of a segment near a fault.
pub const RETRY_SAMPLING: f64 = 3.0;
/// The points that may be measured in mending one glyph: some hundreds of tries at a letter, and none at huge artwork.
pub const MENDING_WORK: usize = 30_000;
/// A glyph with more faults is past mending.
pub const MOST_MENDED: usize = 12;
/// Tolerances round a fault within which the band narrows.
pub const FAULT_REACH: f64 = 2.5;
/// The share of the band that stays after each fault. Most breaches are slight.
pub const NARROWING: f64 = 0.88;
/// The price of a move by one unit after a fault near it. It grows with the cube of their number.
pub const CAUTION: f64 = 2.0;
/// Near a fault, the share of the way to the middle of a thin stroke or gap that an edge may take.
pub const CLEARANCE_SHARE: f64 = 0.8;
/// The distances at which that middle is sought.
pub const CLEARANCE_STEPS: u32 = 10;
/// The faults near a stem after which it may take another width. The tries for composites alone never come to so many.
pub const UNLINKING_LEVEL: usize = 3;
/// The faults near a point after which it loses its pins.
pub const UNPINNING_LEVEL: i32 = 4;
/// The latest faults that a new one is compared with, so that one place counts once.
pub const FAULTS_COMPARED: usize = 16;

// Variable fonts

/// Of the room that rounding leaves: the share for turning cubics into quadratics.
pub const VARIED_CONVERSION: f64 = 0.5;
/// Units by which a point may move in a master. It bounds its places to about ten.
pub const VARIED_REACH: f64 = 1.6;
/// The price of a point that lies a whole tolerance off. Near points are more often what their neighbours would infer.
pub const VARIED_FIDELITY: f64 = 2.5;
/// The price of a point that lies a whole tolerance off in the default master. What it misses by, each other master
/// must share or make up for.
pub const DEFAULT_FIDELITY: f64 = 10.0;
/// The factor on that price for each fault near the point.
pub const RETRY_FIDELITY: f64 = 6.0;
/// Units of the bound that are kept for each later master whose rounding will add to this one's.
pub const LATER_ROUNDING: f64 = 0.4;
/// A point of the default master costs about so much. It serves to compare a result with its source.
pub const POINT_BITS: f64 = 11.0;
/// The price of a coordinate that leaves its pin: more than a kink, and less than a breach.
pub const UNPINNED: f64 = 24.0;
/// How much worse it is to break the glyph's own bound than that of a composite, which can be drawn in full.
pub const OWN_BREACH: f64 = 4.0;
/// A zero delta after another, which joins a run.
pub const ZERO_RUN_BITS: f64 = 0.1;
/// A delta that is zero, or the same as the one before.
pub const KNOWN_DELTA_BITS: f64 = 4.0;
/// Any other delta, beyond the bits of its size.
pub const DELTA_BITS: f64 = 4.0;
/// The number of a point in a sparse list. They are stored as steps, of which Brotli finds most to be 1 or 2.
pub const POINT_NUMBER_BITS: f64 = 1.0;
/// What a sparse list costs however short it is: its length, and a size that its glyph's other tuples do not have.
pub const SPARSE_BITS: f64 = 5.0;
/// The share of the tolerance that a point of a variable glyph may use. Its proof is exact, and `f32` needs the rest.
pub const PROVEN_SHARE: f64 = 0.995;
/// For each pass over a contour's deltas: the other places that the two neighbours of one may try, so that it can go.
pub const NEIGHBOUR_CHOICES: [usize; 3] = [0, 4, 4];
/// With no more stored points, the spans on both sides of a gap would meet round the contour.
pub const FEWEST_TO_SHIFT: usize = 3;
/// The most points in a row without a delta. More would take quadratic time.
pub const LONGEST_INFERRED: usize = 100;
/// The glyphs of a variable font from which the prices of its default are learnt.
pub const VARIED_TO_LEARN: usize = 150;
/// The glyphs on which storing every delta is tried. They are the first, since like glyphs stand together.
pub const DENSE_TRIAL: usize = 100;
/// Tries at a variable glyph.
pub const VARIED_ROUNDS: usize = 4;
/// The points that are blamed for one crossing: those of the two pieces that meet.
pub const CULPRITS: usize = 6;
/// Units of the bound that a fit of masters leaves for TrueType's curves and their rounding.
pub const MASTERS_ROOM: f64 = 1.3;
/// The share of the tolerance that a fit of masters leaves for TrueType's curves, if that is the larger room.
pub const MASTERS_ROOM_SHARE: f64 = 0.35;
/// A fit that gets less of the tolerance would save no points.
pub const LEAST_MASTERS_SHARE: f64 = 0.3;

// Variable contours that lose points

/// The most corners of a glyph's cells: three axes that vary both ways. With more, errors add up and leave no room.
pub const MOST_PROOF_CORNERS: usize = 27;
/// The share of the bound that a band gives. The proof needs the rest between samples and between masters.
pub const VARIED_BAND_SHARE: f64 = 0.88;
/// Units. In a narrower band, rounding alone needs all the room.
pub const LEAST_VARIED_BAND: f64 = 0.7;
/// The share of a band that stays after each fault.
pub const VARIED_NARROWING: f64 = 0.8;
/// Tries at a contour in its bands, before each of its points gets a partner.
pub const ROUNDS_IN_BANDS: usize = 4;
/// The share of its shorter step by which an off-curve point may slide. Its curve still moves in proportion.
pub const SLIDE_SHARE: f64 = 0.2;
/// Tolerances by which an off-curve point may slide, if that is the smaller limit.
pub const MOST_SLIDE: f64 = 4.0;
/// Units by which such a point may move to get a cheaper delta.
pub const SLIDING_REACH: f64 = 2.0;
/// The price of its move by a tolerance. The band has its own price for what shows of that.
pub const SLIDING_FIDELITY: f64 = 0.5;
/// The samples on a line, a quadratic and a cubic. The proof loses a few hundredths of a unit between them.
pub const PROOF_SAMPLES: [u32; 3] = [1, 8, 16];
/// Times that a cell is halved before its proof fails. Each time leaves a quarter of the doubt.
pub const PROOF_HALVINGS: u32 = 3;
/// Newton's steps towards the foot of a sample of the proof, from that of the one before.
pub const PROOF_FOOT_STEPS: usize = 8;
/// Units. After a shorter step the next would not matter.
pub const PROOF_FOOT_ERROR: f64 = 0.1;
