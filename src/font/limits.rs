//! The limits of size and nesting that several readers share.

use crate::error::{Error, Result, past_limit};

/// The largest font that is read, after any decompression.
pub(crate) const MOST_BYTES: usize = 256 << 20;
/// An OpenType font holds at most this many glyphs.
pub(crate) const MOST_GLYPHS: usize = 65_535;
/// Components nest this deep at most.
pub(crate) const MOST_NESTING: usize = 32;
/// A glyph holds at most this many points and components, with its components resolved.
pub(super) const MOST_POINTS: usize = 250_000;
/// A glyph varies in at most this many regions. A charstring's stack could not hold many more deltas.
pub(crate) const MOST_REGIONS: usize = 400;

pub(super) fn too_large() -> Error {
    past_limit!("it expands past the limit of {} MB", MOST_BYTES >> 20)
}

/// An empty buffer for data that expands to `size` bytes.
pub(super) fn room_for(size: usize) -> Result<Vec<u8>> {
    let mut buffer = vec![];
    buffer
        .try_reserve_exact(size)
        .map_err(|_| past_limit!("it expands to {} MB, more than the free memory", size >> 20))?;
    Ok(buffer)
}
