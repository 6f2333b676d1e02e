"""Refits the outlines during a build: `fontmake --filter "glyphfit.filters.fit::FitFilter(grid=400)"`."""

import logging
from typing import Any

from ufo2ft.filters import BaseFilter, BaseIFilter

from .._flags import flags
from ..ufo import Master, fit_masters

logger = logging.getLogger(__name__)

# Overlaps are kept by default, since the build removes them or not as its own flags say.
_OPTIONS = {
    "grid": None,
    "tolerance": None,
    "method": None,
    "fill": None,
    "keep_overlaps": True,
    "keep_pixels": False,
    "no_style": False,
    "jobs": None,
}


def _fit(own: Any, masters: list[Master], font: Any) -> set[str]:
    chosen = {name for master in masters for name, glyph in master.glyphs.items() if own.include(glyph)}
    report = fit_masters(masters, chosen, font.info.unitsPerEm, flags(**vars(own.options)))
    for warning in report.warnings:
        logger.warning("%s", warning)
    logger.info("Refitted %d glyphs to within %g thousandths of the em", len(report.glyphs), report.tolerance)
    return set(report.glyphs)


class FitFilter(BaseFilter):
    """Fits a static font as one design."""

    _kwargs = _OPTIONS

    def start(self) -> None:
        # After ufo2ft's own filters, a TrueType build could no longer take cubics.
        self.pre = True

    def __call__(self, font: Any, glyphSet: Any = None) -> set[str]:
        glyphs = {glyph.name: glyph for glyph in font} if glyphSet is None else glyphSet
        return _fit(self, [Master(glyphs)], font)


class FitIFilter(BaseIFilter):
    """Fits masters together. ufo2ft puts this in the place of `FitFilter` in an interpolatable build."""

    _kwargs = _OPTIONS

    def start(self) -> None:
        self.pre = True

    def __call__(self, fonts: Any, glyphSets: Any = None, instantiator: Any = None, **kwargs: Any) -> set[str]:
        if glyphSets is None:
            glyphSets = [{glyph.name: glyph for glyph in font} for font in fonts]
        if instantiator is None:
            # With no designspace, the masters are laid along one axis from the fullest. The bound then holds at each
            # of them, and at any weighted mean of them.
            glyphSets = sorted(glyphSets, key=len, reverse=True)
            locations = [[index / len(glyphSets)] for index in range(len(glyphSets))]
        else:
            places = [instantiator.normalize(location) for location in instantiator.source_locations]
            locations = [[place.get(axis, 0.0) for axis in instantiator.axis_order] for place in places]
        return _fit(self, [Master(*pair) for pair in zip(glyphSets, locations, strict=True)], fonts[0])
