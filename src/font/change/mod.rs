//! Changes to a whole font, and the fields that must follow each.

pub(crate) mod clipping;
pub(crate) mod rename;
mod slant;
mod spacing;
