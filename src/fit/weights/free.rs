//! Fitting a glyph again where it breaks the bound, and cleaning up after rounding.

/// The share of the tolerance that a segment may use at each retry level. Most breaches are slight, so the first step
/// is small.
pub const ALLOWANCES: [f64; 5] = [1.0, 0.85, 0.6, 0.4, 0.25];
/// Fits of one glyph before it is copied: enough for two places to reach the highest retry level, one after the other.
pub const ROUNDS: usize = 12;
/// Tolerances beyond the nearest source point within which a breach raises retry levels, so that both sides of a joint
/// are retried.
pub const RETRY_REACH: f64 = 1.2;
/// A curve with a bad handle that is this many rounding steps long at most was spoilt by rounding.
pub const TANGLE_LENGTH: f64 = 6.0;
/// Rounding steps. A spoilt curve becomes a line if its handles lie this near its chord, which keeps the bound.
pub const TANGLE_WIDTH: f64 = 1.5;
/// The cosine (14°) of the turn under which a join shows as no corner.
pub const CARRYING_ON: f64 = 0.97;
