//! What a fit of a whole font is asked to do.

use crate::fit::FitOptions;
use crate::retouch::edits::Edit;

/// What becomes of glyphs that are built from components.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Components {
    /// They are drawn in full.
    DrawnIn,
    /// They stay, unless a component enlarges its base so much that the bound would break.
    Kept,
    /// They all stay. Such a base is left as it is.
    Untouched,
}

#[derive(Clone)]
pub(crate) struct Task {
    pub options: FitOptions,
    /// For each glyph, whether it is fitted.
    pub chosen: Vec<bool>,
    pub components: Components,
    pub edits: Vec<Edit>,
    /// Whether the result is a binary font, which needs a [fine em](crate::font::Font::fine_em).
    pub is_for_binary: bool,
}
