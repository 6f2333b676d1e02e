//! TrueType and OpenType files: reading, building and writing them, and checking what was written.

mod export;
pub(crate) mod gvar;
pub(crate) mod instructed;
pub(crate) mod otf;
pub(crate) mod read;
pub(crate) mod read_back;
pub(crate) mod sizes;
pub(crate) mod ttf;
