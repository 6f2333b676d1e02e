//! Files: reading them within limits, and writing them whole or not at all.

pub(crate) mod read;
pub(crate) mod save;
