//! `fit`, `revive`, `compress`, `audit` and `compare` on files, with their reports and messages. The command line and
//! Python both call these.

pub(crate) mod batch;
mod compress;
mod fit;
mod input;
mod inspect;
pub(crate) mod output;
pub(crate) mod reports;
mod revive;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

pub use batch::Item;
pub use compress::{CompressCommand, WebBatch, WebDelivery};
pub use fit::{Delivery, FitCommand};
pub use input::Input;
pub use inspect::{AuditCommand, CompareCommand, Verdict};
pub use reports::Reports;
pub use revive::ReviveCommand;

use crate::{Error, Setting, Watch};

/// Why a command stopped, in words for the user.
#[derive(Debug)]
pub struct Failure {
    pub message: String,
    /// The library's error, unless the usage was at fault.
    pub cause: Option<Box<Error>>,
}

/// Follows long work, and stores its results.
pub trait Watcher {
    fn watch<T>(&self, glyphs: usize, work: impl FnOnce(Watch) -> T) -> T;

    fn watch_pages<T>(&self, pages: usize, work: impl FnOnce(Watch) -> T) -> T {
        self.watch(pages, work)
    }

    fn save(&self, outputs: &[(std::path::PathBuf, crate::Content)]) -> Result<()> {
        Ok(crate::save(outputs)?)
    }
}

pub type Result<T> = std::result::Result<T, Failure>;

/// Names the file that an error is about.
pub trait About<T> {
    fn about(self, path: &Path) -> Result<T>;
}

impl<T> About<T> for std::result::Result<T, Error> {
    fn about(self, path: &Path) -> Result<T> {
        self.map_err(|error| Failure::from(error).in_file(path))
    }
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), cause: None }
    }

    pub(crate) fn at(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::new(cause.to_string()).in_file(path)
    }

    fn in_file(self, path: &Path) -> Self {
        match self.cause.as_deref() {
            Some(Error::Io { .. }) => self,
            _ => Self { message: format!("{}: {}", path.display(), self.message), ..self },
        }
    }
}

/// Adds the flag that an error is about.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let advice = match error {
            Error::Choice { setting: Setting::Face, .. } => "; choose with --face N",
            Error::Choice { setting: Setting::Instance, .. } => "; choose with --instance",
            Error::Choice { setting: Setting::Strike, .. } => "; choose with --strike",
            Error::NoBitmaps => "; leave out --strike",
            _ => "",
        };
        Self { message: format!("{error}{advice}"), cause: Some(error.into()) }
    }
}

/// Turns a panic, which is a fault in glyphfit or in a crate that it uses, into an error.
pub fn guarded<T>(path: &Path, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Err(Error::Internal(format!("{cause}; the data may be damaged"))).about(path)
    })
}

/// Names the edit list for an error in an edit, and the font for any other.
pub(crate) fn blame<T>(result: std::result::Result<T, Error>, font: &Path, edits: &Path) -> Result<T> {
    let path = if matches!(result, Err(Error::Edit { .. })) { edits } else { font };
    result.about(path)
}

/// The size of a pool of threads, or 0 for all cores. More than 256 would only cost memory.
pub fn threads(jobs: Option<std::num::NonZeroUsize>) -> usize {
    jobs.map_or(0, |jobs| jobs.get().min(256))
}
