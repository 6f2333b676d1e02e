//! The local server of `glyphfit edit`. Nothing here knows geometry: it passes edits to the library.

mod document;
mod ranking;
mod server;
mod session;
mod views;

pub(crate) use document::record;
pub(crate) use server::start;
pub(crate) use session::Session;

/// Where the edit list is kept: the one file that the editor writes.
pub(crate) trait Store: Send + Sync {
    fn name(&self) -> String;
    /// The text, or `None` if there is no file yet.
    fn load(&self) -> Result<Option<String>, String>;
    fn save(&self, text: &str) -> Result<(), String>;
}
