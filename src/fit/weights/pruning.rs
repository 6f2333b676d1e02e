//! Short cuts in the search for an ideograph, of which a font has tens of thousands.
//!
//! Together they change the points of a large font by under half a percent. Letters do without them, as they are few,
//! and each is looked at closely.

use super::search;

/// What the search leaves untried. [`search`] explains the fields that it has weights for.
pub struct Pruning {
    pub curve_slack: f64,
    /// Takes the place of `curve_slack` at a corner, where the next segment gains little from a freer direction.
    pub corner_slack: f64,
    pub arrival_slack: f64,
    pub hopeless: f64,
    pub error_carried: f64,
    pub bent_middle: f64,
    /// A start of curves is given up once its penalties put it this far behind the best path to a knot.
    pub behind: f64,
    /// The most that a line may pay for the corners that it misses.
    pub missed_by_line: f64,
    /// The solver's steps after which it gives up, if the remaining ones would not bring the samples within their
    /// limits.
    pub patience: Option<usize>,
    /// The factor on a sample's limit that is left to the search along a failed edge. More would fail again.
    pub retry_room: Option<f64>,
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
    patience: None,
    retry_room: None,
};
/// For ideographs. A start is dropped a little over one curve behind, and a line once several lines
/// through its corners would cost less.
pub const HURRIED: Pruning = Pruning { behind: 4.0, missed_by_line: 8.0, ..THOROUGH };
