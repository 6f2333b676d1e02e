//! How tightly a source segment is fitted. Each breach of the bound near it adds one to its retry level.

use super::weights::free::ALLOWANCES;

/// The retry level at which a segment is copied and rounded.
pub(crate) const COPIED: u8 = ALLOWANCES.len() as u8;
/// The retry level at which a segment is copied exactly.
pub(crate) const EXACT: u8 = COPIED + 1;

/// The share of the tolerance that a segment may use at some retry level.
pub(crate) fn allowance(retry_level: u8) -> f64 {
    ALLOWANCES.get(usize::from(retry_level)).copied().unwrap_or(0.0)
}
