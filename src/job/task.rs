//! What a fit of a whole font is asked to do, and what each format needs of it.

use crate::fit::FitOptions;
use crate::font::Format;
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

impl Task {
    /// The task as a format needs it.
    pub fn for_format(&self, format: Format) -> Self {
        let truetype = self.options.truetype || format == Format::Ttf;
        let options = FitOptions { truetype, hints: self.options.hints && !truetype, ..self.options.clone() };
        let components = if truetype || format.has_components() { Components::Kept } else { self.components };
        Self {
            options,
            components,
            is_for_binary: !matches!(format, Format::Ufo | Format::Designspace),
            ..self.clone()
        }
    }

    /// Whether one fit serves both formats.
    pub fn is_same_for(&self, formats: [Format; 2]) -> bool {
        let [a, b] = formats.map(|format| self.for_format(format));
        a.options == b.options && a.components == b.components && a.is_for_binary == b.is_for_binary
    }
}
