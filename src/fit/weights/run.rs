//! Trying a run again, and weighing its fit against the source.

/// The cost of a kink when a fit is weighed against the source: just over the cubic that would mend it.
pub const KINK: f64 = 3.5;
/// Searches of one run. Few succeed later, and the glyph's own check follows.
pub const ATTEMPTS: usize = 8;
/// The attempts in which a blemish alone is reason to search again. After them it is cheaper than its cure.
pub const STRICT_ATTEMPTS: usize = 3;
/// Gauss–Newton steps. A chain that is not within its limits by then has the wrong structure.
pub const MOST_STEPS: usize = 6;
/// Above this retry level a closed run starts at a node of the source, so that copying stays possible.
pub const FREE_SEAM_RETRY_LEVEL: u8 = 2;
/// The log-odds (82%) from which a corner is trusted as the start of a closed run, which saves a second search.
pub const SURE_SEAM: f64 = 1.5;
/// Font units. Rounding to integers moves a point by up to 0.71, so a finer bound may need fractions.
pub const FINE_TOLERANCE: f64 = 0.75;
/// Failures before fractions are used, as designers and hinting want integers.
pub const INTEGER_ATTEMPTS: usize = 2;
/// Fractional steps in a tolerance, so that rounding takes under a tenth of it.
pub const STEPS_IN_TOLERANCE: f64 = 8.0;
/// Units past its ends at which a curve is chosen again: just under the audit's missing extremum.
pub const BLEMISHING_BULGE: f64 = 0.95;
/// The share of its limit from which a sample hints that the curve between samples may be over.
pub const CLOSE_EXCESS: f64 = 0.75;
/// A piece is blamed for a breach within the root of this many tolerances: a breach lies a little over one away.
pub const BLAME_REACH: f64 = 2.0;
/// The factor on the search's limits along a failed edge, so that its near twin is not chosen next.
pub const NARROWING: f64 = 0.85;
/// The rank of a smooth knot that is no extremum: the last choice.
pub const LAST_RANK: f64 = -9.0;
