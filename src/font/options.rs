//! Which font of a file is read.

/// Which of a font's embedded bitmap sizes to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strike {
    /// The size with the most pixels per em.
    Largest,
    /// The size with this many pixels per em.
    Size(u8),
}

/// Which font of a file is read. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The face of a collection, from 0.
    pub face: Option<u32>,
    /// The instance of a variable font: axis values, as `wght=700,wdth=100`, or a name. Without one, the font is read
    /// with its variations.
    pub instance: Option<String>,
    /// Embedded bitmaps to read in place of the outlines.
    pub strike: Option<Strike>,
    /// The character set of a bitmap font, such as `koi8-r` or `cp437`, in place of the one that it names.
    pub encoding: Option<String>,
    /// The AFM file of a Type 1 font. For a font that is opened by its path, the default is the one beside it.
    pub metrics: Option<Vec<u8>>,
}
