//! Learning a font's style, and holding glyphs to it.
//!
//! Lengths are in *blurs* unless stated: a blur is the span of places that the source cannot tell apart, which is
//! one cell for polygons. A *misfit* is a sum of weighted squared distances from samples, in the search's points.
use serde::Deserialize;

/// What the style pays for making shapes alike. A *misfit* is a sum of weighted squared distances from samples, in the
/// search's points.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StyleCosts {
    /// The misfit that a template may add to any part, as the part's own fit follows the noise.
    pub twin_misfit: f64,
    /// The further misfit that a template may add for each of the part's points.
    pub twin_misfit_per_point: f64,
    /// The misfit that one nat of a template's popularity makes up for.
    pub popularity: f64,
    /// The misfit that one point saved makes up for.
    pub point: f64,
    /// Blurs by which a template's corner may lie from the part's own.
    pub corner_gap: f64,
    /// A corner that would cost fewer points to smooth away may give way to a template. One chord across a serif's
    /// bracket looks like a corner.
    pub doubtful_corner: f64,
    /// The misfit of each member that one more point in their template must save.
    pub template_point: f64,
    /// The factor on the samples of an axis-aligned line beside a part. They all share one error, which is the line's.
    pub flank_weight: f64,
    /// The misfit of each member that a template may add by being its own mirror image.
    pub symmetric_template: f64,
    /// The mean squared distance, in blurs, that symmetry may add, since both halves are noisy.
    pub mirror_misfit: f64,
}

/// The prices for outlines that no model reads. The mirror's is the variance of a snapped vertex, which is
/// a twelfth, and half as much again.
pub const STYLE_COSTS: StyleCosts = StyleCosts {
    twin_misfit: 1.2,
    twin_misfit_per_point: 0.11,
    popularity: 1.2,
    point: 0.52,
    corner_gap: 1.5,
    doubtful_corner: 7.0,
    template_point: 0.17,
    flank_weight: 1.0,
    symmetric_template: 0.0,
    mirror_misfit: 0.12,
};

/// Font units. Under a finer tolerance, rounding to integers evens as much as the style could.
pub const LEAST_TOLERANCE: f64 = 1.5;
/// Segments. A longer contour is artwork and no letter, and finding its equalities would take quadratic time.
pub const LONGEST_CONTOUR: usize = 400;
/// Segments. A larger glyph is artwork and no letter, and is left as it was fitted.
pub const LARGEST_GLYPH: usize = 1500;
/// Tries at one glyph. Each gives up the equalities at the places that failed, and few succeed later.
pub const ROUNDS: usize = 7;
/// Tolerances round an equality within which a failure is laid to it: a breach lies over one away, and a move
/// drags its neighbours along. Tuned.
pub const BLAME_REACH: f64 = 2.1;
/// The share of its limit that a sample may use when a node is moved, which leaves some for the way between samples.
pub const LIMIT_SHARE: f64 = 0.99;
/// Gauss–Newton steps for curves that have their structure and nearly their shape.
pub const STEPS: usize = 5;

/// The part of a line whose samples tell where it lies. Those by its ends may belong to a curve.
pub const LINE_MIDDLE: std::ops::Range<f64> = 0.15..0.85;

/// Half gates beyond which a gate is missed. It has a little to spare for the estimate of the curve's direction.
pub const MISSED_GATE: f64 = 1.06;

// Symmetry

/// The farthest that a sample may lie from the mirror image of a symmetric fit: the noise of both halves.
pub const MIRROR_GAP: f64 = 2.0;
/// Steps of the mirror's lattice within which an axis is taken to lie on it.
pub const AXIS_ON_LATTICE: f64 = 0.05;
/// Shares of the smallest detail. A square that is added or removed lies half as deep as it is wide, and a little less
/// once its corners are rounded. An edge that only moves to meet its mirror image changes a shallower sliver.
pub const FLIPPED_DEPTH: f64 = 0.35;
/// The share of the smallest detail within which the depth of a change is measured.
pub const FLIP_PRECISION: f64 = 0.02;
/// Contours whose axes are this near share one.
pub const SAME_AXIS: f64 = 0.9;
/// A corner this near a mirror's axis lies on it.
pub const CORNER_ON_AXIS: f64 = 1.5;
/// A smooth node lies on a mirror's axis if it is within this share of its curve's length, as it slides freely.
pub const NODE_ON_AXIS: f64 = 0.3;

// Parts

/// Segments. Longer stretches of curves hardly repeat.
pub const LONGEST_PART: usize = 16;
/// Two fits of one part may differ in extent by this much, as a smooth end slides along the outline.
pub const SLIDE: f64 = 6.3;
/// The share of their size by which two fits of one part may differ in extent, on top of [`SLIDE`].
pub const SLIDE_SHARE: f64 = 0.25;
/// Samples of a slanted line count this far from the curve, as further off its noisy slope misleads.
pub const FLANK_REACH: f64 = 8.0;
/// The cosine (37°) by which the ends of two twins may differ in direction. A short handle is mostly noise.
pub const SAME_HEADING: f64 = 0.8;
/// A template whose misfit is so many times too large is not slid any further.
pub const HOPELESS_TWIN: f64 = 2.0;
/// A longer stretch is not a small curve that the source has flattened.
pub const LONGEST_ROUGH: f64 = 80.0;
/// The members that a template needs to overrule a corner of a glyph's own fit. It must be usual in the font.
pub const COMMON_TEMPLATE: usize = 4;
/// The templates that are tried on a part, from the likeliest.
pub const MOST_TRIED: usize = 8;
/// When templates are ranked, a gap in depth counts this many times one in extent, since depth does not slide.
pub const DEPTH_RANK: f64 = 3.0;
/// Steps in which a template is slid onto a part. The problem is nearly linear.
pub const SLIDING_STEPS: usize = 2;
/// A template that slid by less has settled: the next step would change nothing.
pub const SETTLED_SLIDE: f64 = 0.3;
/// The resistance to sliding over the weight of all samples. It holds a flat curve, which could slide anywhere.
pub const SLIDING_DAMPING: f64 = 0.01;
/// Members whose structure is tried for their template.
pub const STRUCTURES_TRIED: usize = 4;
/// The worth of a structure that all members had in their own fits, as they can then all take it.
pub const USUAL_STRUCTURE: f64 = 0.23;
/// The sine (9°) under which an end of a template may have been meant as axis-aligned.
pub const NEARLY_SQUARE: f64 = 0.16;
/// The worth of an axis-aligned end, which can also run into a line and so suits serifs of any length.
/// Simulated tracings do as well without it, but real print then has more shapes of serif.
pub const SQUARE_END: f64 = 0.24;
/// The cosine (14°) within which the ends of a template mirror each other, if it may be symmetric.
pub const MIRRORED_END: f64 = 0.97;
/// The factor on the limits of pooled samples. A member can shift later, and a stray one must not bend the template.
pub const POOLED_LIMIT: f64 = 1.35;
/// Members whose samples are pooled. The noise of their mean is then well under a font unit.
pub const MOST_POOLED: usize = 32;
/// Rounds of fitting the templates and dealing the parts out again. Few change later.
pub const LEARNING_ROUNDS: usize = 3;

// Moving nodes

/// A sample limits a rigid segment's move if this share of the move lies across the outline there.
pub const RIGID_BEARING: f64 = 0.96;
/// A sample limits a rigid segment's move along x, which is made last, if this share of it lies across the outline.
pub const LAST_BEARING: f64 = 0.4;
/// A sample limits the move of a curve that can give way if this share of the move lies across the outline.
pub const LOOSE_BEARING: f64 = 0.9;
/// The cost of moving an edge by its standard error, on the scale of the samples of a node that is no edge.
pub const EDGE_WEIGHT: f64 = 0.25;
/// A node with no sample to stop it moves this far at most.
pub const MOST_MOVE: f64 = 1.5;

// Ideographs

/// The farthest that an edge of a stroke moves. Both together then make up a cell, and the bound seldom breaks.
pub const STROKE_MOVE: f64 = 0.5;
/// The share of a neighbouring segment's extent by which it may move, so that a small serif keeps its shape.
pub const STROKE_STRAIN: f64 = 0.25;
/// An edge beside a curve or a slanted line resists a move this much more than one between axis-aligned lines, which
/// drags nothing along.
pub const DRAGGING_EDGE: f64 = 3.0;
/// Failed tries after which an ideograph's strokes stay as they were fitted.
pub const STROKE_TRIES: usize = 3;

// TrueType

/// Tolerances by which a spline may leave the cubic of a noisy source, whose evenness it must keep.
pub const FIT_FIDELITY: f64 = 0.4;
