//! Short cuts in the search for an ideograph, of which a font has tens of thousands.
//!
//! Together they change the points of a large font by under half a percent. Letters do without them, as they are few,
//! and each is looked at closely.

use super::search;

/// What the search leaves untried. [`search`] explains the fields that it has weights for.
pub struct Pruning {
    pub curve_slack: f64,
    /// The same as `curve_slack` at a corner, where the next segment gains little from a freer direction.
    pub corner_slack: f64,
    pub arrival_slack: f64,
    pub hopeless: f64,
    pub error_carried: f64,
    pub bent_middle: f64,
    /// A start of curves is given up once its tolls put it this far behind the best path to a knot.
    pub behind: f64,
    /// The most that a line may pay for the corners that it misses.
    pub missed_by_line: f64,
}

/// For letters.
pub const THOROUGH: Pruning = Pruning {
    curve_slack: search::CURVE_SLACK,
    corner_slack: search::CURVE_SLACK,
    arrival_slack: search::ARRIVAL_SLACK,
    hopeless: search::HOPELESS,
    error_carried: search::ERROR_CARRIED,
    bent_middle: search::BENT_MIDDLE,
    behind: f64::INFINITY,
    missed_by_line: f64::INFINITY,
};
/// For ideographs that are drawn. A start is dropped a little over one curve behind, and a line once several lines
/// through its corners would cost less.
pub const DRAWN: Pruning = Pruning { behind: 4.0, missed_by_line: 8.0, ..THOROUGH };
/// For ideographs of pixels, whose wide gates let far more candidates through. Each value is one at which a tenth of
/// Unifont's ideographs gained no kinks and no missed extrema.
pub const PIXELS: Pruning = Pruning {
    curve_slack: 2.0,
    corner_slack: 1.0,
    arrival_slack: 0.5,
    hopeless: 1.5,
    error_carried: 1.0,
    bent_middle: 1.1,
    ..DRAWN
};

/// The cosine of the turn (26°) after which a polygon's smooth knot is tried however near the last. Strokes bend gently.
pub const SPACING_COSINE: f64 = 0.9;
/// The log-odds under which a drawn corner is tried only after a failure. It would cost more than a curve.
pub const HOPELESS_CORNER: f64 = -5.0;
/// The chance under which a corner of pixels is tried only after a failure: the least that any is given.
pub const HOPELESS_PIXEL_CORNER: f64 = search::LEAST_CHANCE;
/// The steps of polishing after which pixels are given up, if the rest would not bring them within their limits.
pub const PATIENCE: usize = 2;
/// The factor on a limit of pixels that is left to the search along a failed leg. More would fail again.
pub const RETRY_ROOM: f64 = 1.5;
/// In pixels. A lenient fit seeks new knots only so near to a chip or a kink: the two segments beside it.
pub const LENIENT_REACH: f64 = 3.0;
/// In pixels. A knot so near to a node of the strict fit may stand for that node, which polishing has slid.
pub const SAME_NODE: f64 = 0.77;
