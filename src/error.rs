//! What can go wrong.

/// Why a font, a path or an option was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is not a font, is damaged, or is past a limit.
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
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// An [`Error::Font`] with a formatted cause.
macro_rules! bad_font {
    ($($cause:tt)*) => { $crate::error::Error::Font(format!($($cause)*)) };
}
pub(crate) use bad_font;
