//! Choosing the segments. Squared angles are squared chords of the unit circle.

use super::{Ramp, ramp};

// Prices

/// The cost of a line, which adds one point.
pub const LINE: f64 = 1.0;
/// The cost of a cubic, which adds three points.
pub const CUBIC: f64 = 3.0;
/// The cost of a curve that bulges past its ends: dearer than the two curves that would avoid it.
pub const MISSED_EXTREMUM: f64 = 8.0;
/// The bulge, in tolerances, that solving can take back. Tuned.
pub const MENDABLE_BULGE: f64 = 0.32;
/// The cost of a handle one tolerance outside the box of its ends. It breaks ties towards tidy curves.
pub const OVERHANG: f64 = 0.4;
/// The cost of a crossed or reversed handle in the source, so that any sound curve beats it.
pub const BAD_HANDLE: f64 = 1.0;
/// The surcharge on a copied line. It is the last resort, as the same line is also an ordinary edge.
pub const COPIED_LINE: f64 = 4.0;
/// The surcharge on a copied quadratic, which as a cubic has handles that are no integers.
pub const COPIED_QUADRATIC: f64 = 1.0;
/// The surcharge on a copy that has failed. It stays possible, so that a path always exists.
pub const BANNED_COPY: f64 = 20.0;
/// The most that each smooth end of a line pays for flattening a bend: two ends make up a cubic.
pub const MOST_FLATTENING: f64 = 1.5;
/// No chance is taken as less, since a model errs more often than that.
pub const LEAST_CHANCE: f64 = 0.002;
/// The cost of a squared radian where a direction may not change.
pub const RIGID: f64 = 1e5;

// Joins

/// The squared angle (28°) up to which a corner pays a kink's full price: a margin over the audit's 25°.
pub const KINK_BELOW: f64 = 0.234;
/// The squared angle (45°) from which a corner pays nothing as a kink.
pub const CORNER_FROM: f64 = 0.586;
/// The squared angle (75°) from which a corner beside a facet pays nothing. A blunter one may be a small bend.
pub const FACET_CORNER_FROM: f64 = 1.5;
/// The squared angles (turns of 132° to 150°) over which a corner becomes a needle. A diagonal that is cut horizontally
/// is none.
pub const NEEDLE_TURN: Ramp = ramp(3.35, 3.73);
/// The squared angle (3°) under which a corner is no kink.
pub const STRAIGHT_ON: f64 = 0.0025;
/// Only a corner that costs less than a point may run straight on for free; others would pose as smooth joins.
pub const CHEAP_CORNER: f64 = 1.0;
/// The squared angle (18°) by which a curve's end may turn to meet a line. Its stiffness holds no further.
pub const MOST_GIVE: f64 = 0.1;
/// The squared angle (2°) under which two rigid directions agree, safely inside a smooth join's 3°.
pub const SAME_DIRECTION: f64 = 0.001;
/// Font units. A given direction is judged as a handle this long, or a cell if that is longer.
pub const PINNED_HANDLE: f64 = 10.0;

// Lines

/// The cost of shifting a line's end, over that of its sample: the next segment feels it too.
pub const LINE_END_WEIGHT: f64 = 1.3;
/// Tolerances by which an end may shift, which leaves room for rounding.
pub const MOST_LINE_SHIFT: f64 = 0.8;
/// Tolerances off the chord at which no shift can save a sample.
pub const HOPELESS_RESIDUAL: f64 = 2.5;
/// Tolerances off the chord at which the middle sample shows that a span is not straight.
pub const BENT_MIDDLE: f64 = 1.5;

// Curves

/// The cost of a handle that differs from its fair length by the whole chord. It decides only where samples do not.
pub const FAIRNESS: f64 = 6.0;
/// Added to the sine of each end's lean, so that a nearly straight curve gets equal handles.
pub const LEAN_FLOOR: f64 = 0.1;
/// The least share of both fair handles that one gets. More lopsided curves look pinched.
pub const LEAST_HANDLE_SHARE: f64 = 0.25;
/// The shortest handle, as a share of the chord. A shorter one makes a hidden corner.
pub const SHORTEST_HANDLE: f32 = 0.08;
/// The longest handle, as a share of the chord. Longer ones cross.
pub const LONGEST_HANDLE: f32 = 0.8;
/// A handle's offset from its expected direction, as a share of the chord. The model is linear in it.
pub const WIDEST_HANDLE: f32 = 0.6;
/// Gauss–Newton steps for each curve. The search only ranks curves, and solving finishes them.
pub const PASSES: usize = 2;

// Pruning

/// The most samples under one segment, which keeps the time linear.
pub const LONGEST_SPAN: usize = 400;
/// A run of fewer samples is often one segment, so that is tried first, to prune the rest.
pub const SHORT_RUN: usize = 48;
/// The most starts that are tried for the curves to one knot: four batches.
pub const MOST_STARTS: usize = 32;
/// A start is given up once its curve is this many times over its limits.
pub const HOPELESS: f64 = 2.0;
/// A curve that costs this much more than a line to the same knot is not worth its freer direction.
pub const CURVE_SLACK: f64 = 4.0;
/// A knot's worse arrival is continued if it is within this cost of the better, as its direction may suit.
pub const ARRIVAL_SLACK: f64 = 2.0;
/// The share of a start's last error that a longer curve is taken to have at least. Tuned for speed.
pub const ERROR_CARRIED: f64 = 0.7;
/// The cap on the error that a start carries to longer curves, so that one bad end does not rule it out.
pub const MOST_ERROR_CARRIED: f64 = 20.0;
/// The cost of a segment so short that it looks like a nick: more than any way round it.
pub const NICK: f64 = 12.0;
