"""The command `revive` as a function. `docs/reviving.md` has its options."""

from typing import Literal

from . import _native
from ._options import FilePath, Files, Fitting, Progress, Reviving, Running, Wanted, texts, whole
from ._options import text as optional_text
from .errors import OptionError
from .fonts import FittedFont, fitted


def revive(
    pages: Files,
    *,
    text: Files = None,
    output: FilePath | None = None,
    format: Literal["otf", "ttf", "woff", "woff2", "ufo"] | None = None,
    face: int = 0,
    language: str | None = None,
    corrections: FilePath | None = None,
    means: FilePath | None = None,
    tolerance: float | None = None,
    no_style: bool = False,
    hints: bool = False,
    truetype: bool = False,
    retouch: FilePath | None = None,
    family_name: str | None = None,
    postscript_name: str | None = None,
    report: Files = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> FittedFont:
    """Makes a font from scanned pages, as `glyphfit revive` does. `report.revival` tells what was found on them.

    `text` has a file for each file of `pages`; without it, Tesseract reads them. The font is stored only if `output` is
    given, which a UFO needs. `progress` counts the pages, and then the glyphs.
    """
    if output is None and format == "ufo":
        raise OptionError("a ufo is several files, so it needs an output")
    reviving = Reviving(
        pages=texts("pages", pages),
        texts=texts("text", text),
        face=whole("face", face, 0, 2**32 - 1) or 0,
        language=optional_text("language", language),
        corrections=optional_text("corrections", corrections),
        means=optional_text("means", means),
    )
    fitting = Fitting(tolerance=tolerance, no_style=no_style, hints=hints, truetype=truetype)
    wanted = Wanted(
        output=optional_text("output", output or None),
        format=optional_text("format", format),
        glyphs=[],
        skip=[],
        retouch=optional_text("retouch", retouch),
        family_name=optional_text("family_name", family_name),
        postscript_name=optional_text("postscript_name", postscript_name),
        fail_if_larger=False,
    )
    return fitted(_native.revive(reviving, fitting, wanted, texts("report", report), Running(jobs, progress)))
