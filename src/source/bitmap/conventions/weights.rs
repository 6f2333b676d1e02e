//! The slanted lines and the serifs of a bitmap font. Lengths are in pixels, unless they are said to be in ems.

// Stretches

/// In ems. A shorter slanted line has too few steps to show its slope.
pub const SHORTEST_STRETCH: f64 = 0.14;
/// In pixels. At small sizes, a shorter slanted line has too few steps to show its slope.
pub const FEWEST_PIXELS: f64 = 3.0;
/// The chance of a line that an edge must pass to speak for a stretch. Uneven steps lower it, so this is under a half.
pub const LEAST_STRAIGHT: f64 = 0.35;
/// The chance of a line under which two edges in a row end a stretch.
pub const SURELY_CURVED: f64 = 0.08;
/// The distance from a line that outweighs an edge which is surely straight: a stem drawn by hand strays half as far.
pub const WOBBLE: f64 = 0.4;
/// Radians. The turn from a line that does the same.
pub const SWERVE: f64 = 0.2;
/// The merit, in edges, below which a stretch is not tried any longer.
pub const HOPELESS_STRETCH: f64 = 6.0;
/// The chance of an axis-aligned line from which an edge is no part of a stretch.
pub const MOST_AXIS_ALIGNED: f64 = 0.6;
/// The chance of a corner from which a vertex ends a stretch.
pub const MOST_CORNER: f64 = 0.4;
/// A stretch takes in the edges beyond its ends that lie this near its line: about the model's usual error.
pub const ON_THE_LINE: f64 = 0.12;
/// The cosine (9°) of the turn within which they must run.
pub const ALONG_THE_LINE: f64 = 0.988;

// Strokes

/// The share of a side that must lie opposite a longer one, for the two to bound a stroke.
pub const FACING_SHARE: f64 = 0.5;
/// Two sides whose distance changes by more bound no even stroke, as that takes a whole pixel at some point.
pub const MOST_TAPER: f64 = 0.9;
/// A diagonal whose ends differ less in width gets parallel sides. Designers thin a bold one by more, towards its
/// crotch.
pub const SLIGHT_TAPER: f64 = 0.4;
/// A smaller difference does not show.
pub const UNSEEN_TAPER: f64 = 0.25;
/// The cosine (8°) of the angle within which a stroke's sides may be meant to be parallel.
pub const NEARLY_PARALLEL: f64 = 0.99;
/// In ems: the stem of a black weight.
pub const WIDEST_STROKE: f64 = 0.25;

// The slant and the weights

/// In ems. Only a taller line tells the slant.
pub const TALL_STEM: f64 = 0.25;
/// The slope (29°) past which a line is a diagonal in any italic.
pub const STEEPEST: f64 = 0.55;
/// The span of slopes (5°) that the stems of one font mostly keep to.
pub const SLANT_WINDOW: f64 = 0.09;
/// The share of all steep lines that must lie in that span. Upright fonts have under a tenth.
pub const SLANT_SHARE: f64 = 0.35;
/// In ems: the height of all those lines together, so that one slash does not make an italic.
pub const LEAST_STEM_HEIGHT: f64 = 4.0;
/// The sine (6°) of the turn within which a stroke is a stem.
pub const MOST_TURN: f64 = 0.105;
/// The most by which the slant may move a stem's ends.
pub const MOST_SWING: f64 = 0.7;
/// The span of widths that stand for one weight.
pub const WEIGHT_WINDOW: f64 = 0.4;
/// The stems that make a weight usual.
pub const LEAST_SHARING: usize = 4;
/// The most by which a stem's width changes. Any more, and it is nearer to another whole number of pixels.
pub const MOST_WIDENING: f64 = 0.5;
/// The share of the bound that a line may take, which leaves room for rounding and for the curves at its ends.
pub const LINE_REACH: f64 = 0.96;
/// The step in which slopes round the stems' mean are tried, which moves a capital's ends by a twentieth of a pixel.
pub const SLANT_STEP: f64 = 0.004;
/// The steps each way: 2°.
pub const SLANT_TRIES: i32 = 9;
/// In ems. A side so tall would have a step if it leant by 5°, at the largest size of a hand-drawn bitmap.
pub const TALL_BEAK: f64 = 0.18;
/// Radians. A straight side that the model tilts by less is a stem's, as no diagonal is so steep.
pub const NEARLY_UPRIGHT: f64 = 0.09;

// Laying a line. Costs are in pixels that end up on its wrong side.

/// The step in which a line is moved across, and the steps each way.
pub const NUDGE: f64 = 0.06;
pub const NUDGES: i32 = 5;
/// A pixel's centre that lies nearer to a line counts as partly wrong, since rounding may tip it.
pub const CLOSE_CALL: f64 = 0.025;
/// The cost of a squared pixel of a line's move, for each pixel of its length. It only settles ties.
pub const MOVE: f64 = 0.5;
/// The cost of filling a pixel of a slit. The white would end too early there to keep the bound.
pub const FILLED_SLIT: f64 = 3.0;
/// What parallel sides are worth, for each pixel of their length.
pub const WORTH_OF_PARALLELS: f64 = 0.05;
/// What a usual stroke weight is worth, for each pixel of length.
pub const WORTH_OF_WEIGHT: f64 = 0.035;
/// What the font's slant is worth, for each pixel of length. A stem that leans on its own shows in every word.
pub const WORTH_OF_SLANT: f64 = 0.4;
/// The cost of missing an edge that a pattern has settled: as much as one wrong pixel. More brings no more agreement.
pub const PATTERN_COST: f64 = 1.0;
/// The miss from which that cost grows no further, so that one odd step does not drag a stem. It is two nudges.
pub const WIDEST_PATTERN_MISS: f64 = 0.12;
/// The sine (45°) of the angle from which an edge at a line's end lies across it.
pub const SQUARE_ENOUGH: f64 = 0.7;
/// The edges over which the move of a line's end dies away.
pub const FADING: usize = 3;

// Patterns

/// The pixels each way from an inner corner that make its pattern: enough to hold a serif.
pub const PATTERN_REACH: i32 = 4;
/// How far from its centre a pattern settles the outline.
pub const PATTERN_MIDDLE: f64 = 1.5;
/// The deviation among the fits of a pattern, at any of its edges, from which they disagree.
pub const DISPUTED: f64 = 0.03;
/// The least cosine at which an outline is taken to cross a gate, as an offset along a grazing one tells little.
pub const LEAST_BEARING: f64 = 0.2;
/// The spread of a prediction that a pattern has settled: far under the model's, so that every fit keeps to it.
pub const AGREED_SPREAD: f64 = 0.005;
/// The farthest from its edge that a pattern of an italic puts the outline. It leaves a nudge to the pixel's centre.
pub const FARTHEST_SETTLED: f64 = 0.42;
/// The share by which the chance of a corner moves to the pattern's answer.
pub const PATTERN_TRUST: f64 = 0.8;

// Serifs

/// In ems. The tip of a serif is no thicker, or else no thicker than a pixel and a half.
pub const THICKEST_TIP: f64 = 0.085;
/// In ems. A serif stands out no further from its stem. The arm of an E does.
pub const LONGEST_SERIF: f64 = 0.21;
/// In ems. A bracket reaches no higher.
pub const HIGHEST_BRACKET: f64 = 0.24;
/// The slope (24°) within which a serif's back counts as horizontal. That of a head serif leans.
pub const STEEPEST_BACK: f64 = 0.45;
/// The change in x for each unit of y (56°) within which a line may carry a serif, as the arm of a K does.
pub const FLATTEST_STEM: f64 = 1.5;
/// The least of a stem that stays straight beside a bracket.
pub const LEAST_STEM: f64 = 1.0;
/// The serifs that a font must have, for one form to be its own. A sans has half as many things that look like them.
pub const FEWEST_SERIFS: usize = 40;
/// The share of slabs from which they are the font's form. Every font has some, where its pixels ran out.
pub const SLAB_SHARE: f64 = 0.6;
/// The share of brackets among the other serifs from which they are the font's form. The search prefers a wedge, as
/// it has fewer points, so this is under a half.
pub const BRACKET_SHARE: f64 = 0.2;
/// The share of the way to the corner that a bracket's handles go. A circle has 0.55, and a bracket is tighter.
pub const BRACKET_TENSION: f64 = 0.72;
/// The step between the heights that a bracket or a wedge may have, so that those on like pixels are the same.
pub const HEIGHT_STEP: f64 = 0.5;
/// The least height of a bracket. A lower one looks like a worn corner.
pub const LOWEST_BRACKET: f64 = 1.5;
/// The cost of a squared pixel between a serif's height and the font's usual one, against that of a squared pixel at an
/// edge.
pub const UNUSUAL_HEIGHT: f64 = 0.04;
/// The further cost that the font's form may have, against the serif as it was fitted: most of one pixel.
pub const WORTH_OF_A_SERIF: f64 = 0.7;
