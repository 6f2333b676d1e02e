//! The limits of a font's anatomy. A *unit* is a thousandth of the em, and a *blur* is that of the
//! [`Ruler`](super::Ruler).

/// The fewest glyphs or strokes that make a shared height, width or slant. Two may agree by chance.
pub const LEAST_SHARING: usize = 3;

// Edges

/// The slope (3°) under which a line or handle is nearly axis-aligned, and so an edge to a lenient ruler.
pub const FLAT_SLOPE: f64 = 0.05;
/// Units. The most that a nearly axis-aligned edge may rise over its whole length: under a tenth of a pixel in text.
pub const FLAT_RISE: f64 = 4.5;
/// Units. A curve that bulges further past its ends has an edge inside it.
pub const BULGE: f64 = 2.0;
/// The handles that an edge inside a curve is taken to have, together, as a share of the curve's chord.
pub const BULGE_SHARE: f64 = 0.4;
/// A glyph with more edges along one axis is artwork and has no stems. Pairing them would take quadratic time.
pub const MOST_EDGES: usize = 3000;

/// Font units. The standard error of rounding to integer units, which every fitted edge has.
pub const LEAST_ERROR: f64 = 0.3;

// Heights

/// Blurs. Extremes of the source that lie nearer are one value: just under the half cell between two lattice lines.
pub const SAME_EXTREME: f64 = 0.45;
/// Blurs within which the source's extreme is sought round that of its fit.
pub const EXTREME_REACH: f64 = 1.2;
/// The share of flat tops from which they alone set a height, as they are exact where bowls are estimated.
pub const FLAT_SHARE: f64 = 1.0 / 3.0;
/// Blurs. A chord can cut a bowl's top down to the next lattice line. Such bowls join the outer height if their fits
/// come this near to it.
pub const CUT_BOWL: f64 = 0.54;
/// Cells. A shared bottom this near to the baseline is the baseline, which is the one height that is known in advance.
pub const BASELINE: f64 = 0.4;
/// Units. A round height this near beyond a flat one is its overshoot.
pub const MOST_OVERSHOOT: f64 = 30.0;

// Widths

/// Units. Ink that is wider is a block, and no stem.
pub const WIDEST_STEM: f64 = 260.0;
/// Units. A stem's edges face each other for this long. Shorter ones are serifs, which have their own widths.
pub const LONG_STEM: f64 = 75.0;
/// Units. The longest reach of a serif from its stem.
pub const LONGEST_SERIF: f64 = 150.0;
/// Segments between the two edges of a ledge: a line, a bracket, and one to spare on each side.
pub const SERIF_SEGMENTS: usize = 4;
/// Blurs over which one width may show: two neighbouring lattice values, and a little for rounding into the em.
pub const WIDTH_WINDOW: f64 = 1.42;
/// Blurs over which the width of one bowl may show. Its edges are estimates, and lie on no lattice.
pub const ROUND_WINDOW: f64 = 1.3;
/// Blurs. A stem this near to a commoner width takes it. No grid moves a width by a whole cell.
pub const STRAY_WIDTH: f64 = 0.66;
/// The widths along one axis that hints and guides snap to. More would lie too close together.
pub const MOST_COMMONEST: usize = 4;
/// If no stem is shared by so many strokes, as in a cursive or a hand-drawn font, the bowls give its weight.
pub const LEAST_STRAIGHT: usize = 5;

// Mixtures

/// Strays are expected as if a class had at least so many measurements, so that a few do not agree too easily.
pub const FEWEST_MEASURED: f64 = 30.0;
/// The values that are tried in a cell, if it has so many font units. Finer ones could not be told apart.
pub const VALUES_IN_CELL: f64 = 10.0;
/// Standard errors are counted in so many parts of the step between values, which lets measurements be heaped.
pub const ERROR_STEPS: f64 = 4.0;
/// Cells. Measurements that a wider gap parts share no value, and are explained apart.
pub const CLUSTER_GAP: f64 = 1.5;
/// Rounds in which the masses of values are estimated. Few change by a tenth of a measurement later.
pub const WEIGHING_ROUNDS: usize = 8;
/// The most steps by which a value moves to make room for a new one: about a cell.
pub const SETTLING_ROUNDS: usize = 6;
/// Nats. A value that gains less while its neighbours stay put will not earn its price when they move.
pub const LEAST_GAIN: f64 = 0.5;
/// A value with fewer expected measurements is shared with nothing.
pub const LEAST_MASS: f64 = 1.2;

// Slant

/// Units. A shorter line says little about its slope.
pub const SLANTED_LINE: f64 = 120.0;
/// The slopes (3° to 27°) that an italic's stems may have.
pub const SLANTS: std::ops::Range<f64> = 0.05..0.5;
/// Slopes within this of each other (0.6°) vote for one slant.
pub const SLANT_WINDOW: f64 = 0.02;
/// A font is slanted if this share of the length of its steep lines agrees. Diagonals alone never reach it.
pub const SLANT_SHARE: f64 = 0.4;
/// Blurs. A line whose end misses the font's slant by less has that slant: each end is off by up to half a blur.
pub const OFF_SLANT: f64 = 1.1;
/// Blurs. A line that rises by less cannot show whether it has the font's slant.
pub const TELLING_LINE: f64 = 8.0;

// Parts

/// Units, or font units if those are larger, by which the points of twins may differ: one step of rounding both ways.
pub const SAME_POINT: f64 = 1.5;
