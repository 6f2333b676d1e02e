//! How tightly a source segment is fitted. Each breach of the bound near it adds one to its heat.

use super::weights::free::ALLOWANCES;

/// The heat at which a segment is copied and rounded.
pub(crate) const COPIED: u8 = ALLOWANCES.len() as u8;
/// The heat at which it is copied exactly.
pub(crate) const EXACT: u8 = COPIED + 1;

/// The share of the tolerance that a segment may use at some heat.
pub(crate) fn allowance(heat: u8) -> f64 {
    ALLOWANCES.get(usize::from(heat)).copied().unwrap_or(0.0)
}
