//! Telling a tracing of printed type from other outlines. `docs/outline-models.md` explains the tests.

// Noise

/// Cells. Polygons on a lattice are no tracing if their sides are longer on average. A pixel's contour has shorter
/// ones.
pub const DENSE_SIDE: f64 = 3.0;
/// A font in which fewer curves lack an extremum, and which has [`TIDY_AXIS_ALIGNED`] too, is drawn. The model is not
/// asked.
pub const TIDY_BULGING: f64 = 0.03;
/// The share of a drawn font's outline that is axis-aligned lines. A tracing's stems wobble, so it has less.
pub const TIDY_AXIS_ALIGNED: f64 = 0.15;
/// The share of joins that zigzag from which a font is not tidy, though a tool may have added its extrema.
pub const TIDY_ZIGZAGS: f64 = 0.08;
/// The glyphs that the tracing model looks at first, which takes a few milliseconds.
pub const GLANCE: usize = 6;
/// The log-odds of a tracing under which the first few glyphs settle that a font is none.
pub const PLAINLY_DRAWN: f64 = -3.0;
/// The glyphs from which a tracing's noise and context are found. More change the noise by under a percent.
pub const TRACING_SAMPLE: usize = 48;
/// Steps of outline with their mirror images: about one letter's. Fewer cannot tell noise from design.
pub const LEAST_STEPS: usize = 800;
/// Steps of outline with their mirror images: about ten letters'. Fewer are a small sample.
pub const TELLING_STEPS: usize = 10_000;
/// The log-odds from which outlines that lack their extrema are a tracing. `docs/outline-models.md` has the margins.
pub const TRACED: f64 = 2.5;
/// The log-odds from which outlines are a tracing although they have nodes on their extrema.
pub const SURELY_TRACED: f64 = 4.0;
/// Units. A curve that bulges further past its ends lacks an extremum.
pub const BULGE: f64 = 0.5;
/// The share of a tracer's curves that lack an extremum. Most drawn fonts have under half as many.
pub const BULGING: f64 = 0.06;
/// A tracing's cell is so many times its mean distance from the design, which is about a pixel of its scan.
pub const CELL_PER_NOISE: f64 = 4.5;
/// Units. A tracing with a finer cell is as good as a drawing, and is left as it is.
pub const LEAST_TRACING_CELL: f64 = 1.6;
/// Units. The finest cell that the tracing model was trained at.
pub const FINEST_TRACING_CELL: f64 = 2.0;
/// Units. A font with a coarser cell, of a scan under 65 pixels to the em, was more likely distressed on purpose.
pub const DISTRESSED: f64 = 15.5;
/// Units. The cell of a scan of 30 pixels to the em. A font that is said to be traced is read no more coarsely.
pub const COARSEST_TRACING_CELL: f64 = 33.0;
/// A tracing's grid is a multiple of this, as its noise is not known more closely.
pub const GRID_STEP: f64 = 5.0;

// Printed type

/// The letters that the model is asked about: all 52, so that it hardly matters which others a font has.
pub const SAMPLE: usize = 52;
/// The model's log-odds of a tracing, at the right cell. Those of simulated prints start at about 4.4.
pub const PRINTED: f64 = 3.5;

/// Units between the places at which an outline is measured. The waves of a scan's noise are several times as long.
pub const STEP: f64 = 5.0;
/// The steps in one side, 160 units. A small letter's stem is about twice as long between its serifs.
pub const SIDE_STEPS: usize = 32;
/// The share of its length that a side's chord must have. A stretch round a corner or a bowl has less.
pub const STRAIGHT_CHORD: f64 = 0.9;
/// Degrees. No italic leans further.
pub const STEEPEST: f64 = 30.0;
/// Units that integer coordinates add to the wobble of a straight side.
pub const ROUNDING: f64 = 0.2;
/// Degrees within which two sides are parallel. The noise of a scan of 75 pixels to the em turns one by about this.
pub const SAME_SLANT: f64 = 1.0;
/// Degrees within which a side was meant to have the font's slant. Diagonals such as those of V lean further.
pub const NEAR_SLANT: f64 = 6.0;

/// The share of the outline that lies on stems. Text faces have 0.07 or more, and ornaments and hatchings under 0.04.
pub const LEAST_STEMS: f64 = 0.05;
/// Degrees by which upright type may lean, if it was scanned askew.
pub const UPRIGHT: f64 = 2.0;
/// Degrees. Italics lean further, and only a hand leans by less.
pub const ITALIC: f64 = 5.0;
/// The share of parallel sides from which letters are type. Handwriting has under a third.
pub const PARALLEL: f64 = 0.5;
/// The share of parallel sides from which letters that also stand on one line are type. Calligraphic italics and coarse
/// scans have this few.
pub const FAIRLY_PARALLEL: f64 = 0.33;
/// The share of parallel sides from which a font with nodes on its extrema is type. Rough display faces reach 0.56.
pub const VERY_PARALLEL: f64 = 0.6;
/// Units within which two letters were meant to stand on one line. Descenders reach much further.
pub const SAME_LINE: f64 = 45.0;
/// The share of those pairs that agree. Overshoots keep that of type to between 0.24 and 0.6, and a hand's is lower.
pub const ALIGNED: f64 = 0.2;
/// The share of curves that lack an extremum in a raw tracing. Potrace leaves 0.14 to 0.45, and designers under 0.1.
pub const RAW_BULGING: f64 = 0.11;
/// The share of a noisy outline that can be exactly axis-aligned by chance. A designer's rough letters may have more.
pub const RAW_AXIS_ALIGNED: f64 = 0.18;
/// Cells by which a symmetric letter may differ from its mirror image. The noise on each side stays within about one.
pub const ASYMMETRY: f64 = 2.0;
/// The contours of a printed letter, but for specks. B and g have three, and a break in a hairline adds one.
pub const MOST_PARTS: usize = 4;
/// Square units. A smaller contour is a speck of ink or a pinhole. The dot of an i has several thousand.
pub const SPECK: f64 = 600.0;
