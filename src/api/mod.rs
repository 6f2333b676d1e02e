//! The public face of the library: thin types over `job`, `font` and `fit`.

mod compress;
mod edits;
mod folder;
mod font;
mod inspect;
mod operations;
mod path;
mod request;

pub use compress::{CompressOptions, Compressed, UnitsPerEm};
pub use edits::{EditList, EditRecord, Guides, Preview};
pub use folder::FontFolder;
pub use font::{Font, Written};
pub use inspect::AuditTask;
pub use operations::{Fit, FitTask, FittedFont, PackOptions, Packed, fit_font};
pub use path::{FittedPath, PathFitter, fit_path};
pub use request::{Output, Request};
