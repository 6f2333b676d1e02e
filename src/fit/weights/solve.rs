//! Moving all the points of a chain together.

// Samples and their limits

/// The share of its limit within which a sample leaves room for rounding.
pub const DONE_EXCESS: f64 = 0.97;
/// The share of its limit at which a sample gets a spring, just before it would fail.
pub const SPRING_FROM: f64 = 0.95;
/// The share of its limit to which a spring pulls a sample. Further would cost the others more than it gains.
pub const SPRING_TARGET: f64 = 0.88;
/// The share of [`SPRING_TARGET`] under which a spring lets go, so that it never pushes outwards for long.
pub const SPRING_SLACK: f64 = 0.9;
/// A new spring's cost for a squared limit: several times that of all the samples of a curve.
pub const FIRST_SPRING: f64 = 20.0;
/// The factor on a spring's cost at each step, so that six steps reach a rigid hold.
pub const SPRING_GROWTH: f64 = 3.0;

// Finding a sample's place

/// Newton steps. Each starts from the last place, so two are usual.
pub const PROJECTION_STEPS: usize = 6;
/// The squared share of the tolerance along the curve at which a place is found. Its effect across is of second
/// order.
pub const PROJECTED: f64 = 0.01;
/// The most that a parameter moves at once, as Newton's method overshoots on a tight bend.
pub const LONGEST_LEAP: f64 = 0.25;
/// Tolerances along the outline beyond which a sample lies off a corner, and its whole distance counts.
pub const PAST_END: f64 = 0.05;

// Nodes and handles

/// The share of its own size by which a piece may change in a step. The model is linear.
pub const MOST_STRAIN: f64 = 0.3;
/// The cost of moving a node by the length of its shorter piece. It keeps a free slide from running away.
pub const HOMING: f64 = 5.0;
/// The cost of moving a fitted corner by a cell: half that of a vertex, whose own sample pulls too.
pub const CORNER_ANCHOR: f64 = 0.4;
/// The cost of a squared cell for what may not move: rigid, yet far from the limits of double precision.
pub const FIXED: f64 = 1e7;
/// A free handle's resistance to turning, over that to stretching. It steadies a curve with few samples.
pub const TURN_DAMPING: f64 = 2.0;
/// The squared share of the chord under which a handle is as good as none: about a twentieth.
pub const SHORTEST_HANDLE: f64 = 0.003;
/// The factor on the pull towards fair handles at each step that finds a bad one.
pub const FAIRNESS_GROWTH: f64 = 6.0;
/// Units past its ends that a curve may reach, as rounding takes that away.
pub const HARMLESS_BULGE: f64 = 0.3;
/// The share of the chord's extent at which a clamped handle is held: just inside the box of the ends.
pub const CLAMPED_REACH: f64 = 0.95;
/// The cost of a squared tolerance by which a clamped handle leaves its place, equal to a new spring's.
pub const CLAMP: f64 = 20.0;
