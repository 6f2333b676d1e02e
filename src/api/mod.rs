//! The public types, and what each does to a whole font. Nothing here needs a terminal.

mod audit;
pub(crate) mod compare;
mod compress;
mod edits;
mod figures;
pub(crate) mod findings;
mod fit;
mod flatten;
mod folder;
mod font;
pub mod layers;
mod pack;
mod path;
mod plan;
mod proof;
mod request;
pub(crate) mod retouch;
mod revive;
pub(crate) mod select;
mod truetype;

pub use audit::AuditTask;
pub use compress::{CompressOptions, Compressed, UnitsPerEm};
pub use edits::{EditList, EditRecord, Guides, Preview};
pub use folder::FontFolder;
pub use font::{Font, Written};
pub use pack::{PackOptions, Packed};
pub use path::{FittedPath, PathFitter};
pub use request::{Fit, Output, Request};
pub use revive::Scans;
