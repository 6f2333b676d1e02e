//! What can go wrong.

use std::path::{Path, PathBuf};

/// Why a font, a path or an option was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The font is damaged.
    #[error("{0}")]
    Font(String),
    /// One glyph cannot be read or written.
    #[error("glyph {name:?}: {cause}")]
    #[non_exhaustive]
    Glyph {
        /// The glyph's name.
        name: String,
        /// What is wrong with it.
        cause: String,
    },
    /// An option or argument is out of range, or does not suit the font.
    #[error("{0}")]
    Options(String),
    /// An edit of a retouch file cannot be read or applied.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    Edit {
        /// The line in the file, from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// The input is in no format that is read.
    #[error("{0}")]
    NotAFont(String),
    /// A scanned page, its text or its corrections cannot be used.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Page {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// The input is past a limit of size.
    #[error("{0}")]
    Limit(String),
    /// The file holds several fonts, and none of them was chosen.
    #[error("{cause}")]
    #[non_exhaustive]
    Choice {
        /// The option that chooses.
        setting: Setting,
        /// What is wrong, and what there is to choose from.
        cause: String,
    },
    /// A strike was asked of a font that has none.
    #[error("a strike was chosen, but the font has no embedded bitmaps")]
    NoBitmaps,
    /// A file cannot be read or written.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's kind of error.
        kind: std::io::ErrorKind,
        /// What went wrong.
        cause: String,
    },
    /// The caller stopped the work through a [`Watch`](crate::Watch).
    #[error("the work was cancelled")]
    Cancelled,
    /// A fault in glyphfit, which one of its own checks caught.
    #[error("internal error: {0}")]
    Internal(String),
}

/// A field of [`OpenOptions`](crate::OpenOptions).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The face of a collection, or of some pages.
    Face,
    /// The instance of a variable font.
    Instance,
    /// The size of embedded bitmaps.
    Strike,
}

impl Error {
    pub(crate) fn choice(setting: Setting, cause: String) -> Self {
        Self::Choice { setting, cause }
    }

    pub(crate) fn io(path: &Path, cause: std::io::Error) -> Self {
        Self::Io { path: path.into(), kind: cause.kind(), cause: cause.to_string() }
    }

    pub(crate) fn page(path: &Path, cause: impl Into<String>) -> Self {
        Self::Page { path: path.into(), cause: cause.into() }
    }

    /// A file that the system would give us, but that we refuse.
    pub(crate) fn refused(path: &Path, cause: &str) -> Self {
        Self::io(path, std::io::Error::other(cause))
    }
}

/// Refuses an option that is out of range, or no number.
pub(crate) fn within(name: &str, value: Option<f64>, least: f64, most: f64) -> Result<()> {
    match value.filter(|value| !(least..=most).contains(value)) {
        Some(value) => Err(Error::Options(format!("the {name} must lie between {least} and {most}, not {value}"))),
        None => Ok(()),
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// An [`Error::Font`] with a formatted cause.
macro_rules! bad_font {
    ($($cause:tt)*) => { $crate::error::Error::Font(format!($($cause)*)) };
}
pub(crate) use bad_font;

/// An [`Error::Limit`] with a formatted cause.
macro_rules! past_limit {
    ($($cause:tt)*) => { $crate::error::Error::Limit(format!($($cause)*)) };
}
pub(crate) use past_limit;
