//! What the commands do to whole fonts, with no files and no terminal.

pub(crate) mod audit;
mod changes;
pub(crate) mod compare;
mod family;
pub(crate) mod fit;
pub(crate) mod flatten;
pub(crate) mod pack;
pub(crate) mod plan;
pub(crate) mod proof;
pub(crate) mod quadratic;
pub(crate) mod retouch;
pub(crate) mod select;
