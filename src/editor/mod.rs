//! The local server of `glyphfit edit`. Nothing here knows geometry: it passes edits to the library.

mod document;
mod edited;
mod entry;
mod history;
mod questions;
mod ranking;
mod reading;
mod record;
mod server;
mod session;
mod views;

pub(crate) use record::record;
pub(crate) use server::start;
pub(crate) use session::Session;
