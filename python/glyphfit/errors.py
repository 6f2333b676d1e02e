"""What can go wrong. Each message is the one that the command prints.

A file that cannot be read or written raises the usual `OSError`, such as `FileNotFoundError`.
"""


class Error(Exception):
    """The base of glyphfit's exceptions."""


class OptionError(Error, ValueError):
    """An option or a coordinate is out of range, or does not suit the font."""


class ChoiceError(OptionError):
    """The file holds several fonts: choose with `face`, `instance` or `strike`."""


class FontError(Error, ValueError):
    """The font is damaged."""


class NotAFontError(FontError):
    """The input is in no format that is read."""


class GlyphError(FontError):
    """One glyph cannot be read or written."""


class LimitError(FontError):
    """The input is past a limit of size."""


class EditError(Error, ValueError):
    """An edit of a retouch file cannot be read or applied."""


class PageError(Error, ValueError):
    """A scanned page, its text or its corrections cannot be used."""


class LargerError(Error):
    """With `fail_if_larger`, the result would be larger than the source."""


class InternalError(Error, RuntimeError):
    """A fault in glyphfit, such as a panic of its Rust code."""


class GlyphfitWarning(UserWarning):
    """Something could not be carried over, or a glyph was left as it is."""
