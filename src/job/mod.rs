//! What the commands do to whole fonts, with no files and no terminal.

mod accents;
pub(crate) mod audit;
mod changes;
pub(crate) mod characters;
pub(crate) mod compare;
pub(crate) mod compress;
mod family;
mod figures;
pub(crate) mod findings;
pub(crate) mod fit;
pub(crate) mod flatten;
pub(crate) mod growth;
pub mod layers;
pub(crate) mod pack;
pub(crate) mod plan;
pub(crate) mod proof;
pub(crate) mod recipe;
pub(crate) mod retouch;
pub(crate) mod select;
pub(crate) mod task;
pub(crate) mod truetype;
