"""Refits font outlines with few, clean cubic curves, within a checked error bound.

`fit_font`, `revive`, `compress`, `audit` and `compare` do what the commands do. `FitPen`, `FitPointPen` and `fit_ufo`
work on outlines in memory, and `glyphfit.filters.fit` has the filter for fontmake.
"""

from ._native import __version__
from .errors import (
    ChoiceError,
    EditError,
    Error,
    FontError,
    GlyphError,
    GlyphfitWarning,
    InternalError,
    LargerError,
    LimitError,
    NotAFontError,
    OptionError,
    PageError,
)
from .fonts import FittedFont, audit, compare, compress, compress_all, fit_font
from .outlines import FittedGlyph
from .pens import FitPen, FitPointPen
from .reports import Audit, Comparison, Report
from .scans import revive
from .ufo import UfoReport, fit_ufo

__all__ = [
    "Audit",
    "ChoiceError",
    "Comparison",
    "EditError",
    "Error",
    "FitPen",
    "FitPointPen",
    "FittedFont",
    "FittedGlyph",
    "FontError",
    "GlyphError",
    "GlyphfitWarning",
    "InternalError",
    "LargerError",
    "LimitError",
    "NotAFontError",
    "OptionError",
    "PageError",
    "Report",
    "UfoReport",
    "__version__",
    "audit",
    "compare",
    "compress",
    "compress_all",
    "fit_font",
    "fit_ufo",
    "revive",
]
