"""Refits the outlines during a build: `fontmake --filter "glyphfit.filters.fit::FitFilter(grid=400)"`."""

import logging
from collections.abc import Sequence
from typing import Any

from ufo2ft.filters import BaseFilter, BaseIFilter
from ufo2ft.util import _copyGlyph

from .._options import Fitting, Running
from ..ufo import Layer, fit_layers, unmark_quadratic

logger = logging.getLogger(__name__)

# Overlaps are kept by default, since the build removes them or not as its own flags say.
_OPTIONS = {
    "treat_as": None,
    "grid": None,
    "tolerance": None,
    "method": None,
    "fill": None,
    "keep_overlaps": True,
    "keep_pixels": False,
    "no_style": False,
    "overshoot": None,
    "jobs": None,
}


def _glyphs(font: Any, glyph_set: Any) -> Any:
    """The glyphs to change. Without a glyph set they are the font's own.

    fontmake fills a glyph set with the source's own glyphs, and builds its next format from the same source. So the
    set gets copies, and of every glyph: ufo2ft goes on to draw fitted components into the others.
    """
    if glyph_set is None:
        return {glyph.name: glyph for glyph in font}
    glyph_set.update({name: _copyGlyph(glyph) for name, glyph in glyph_set.items()})
    if hasattr(glyph_set, "lib"):
        # ufo2ft notes there that it has made the curves quadratic, which those of the source will not be.
        glyph_set.lib = dict(glyph_set.lib)
    return glyph_set


def _fit(
    caller: Any, glyph_sets: Sequence[Any], locations: Sequence[Sequence[float]], fonts: Sequence[Any]
) -> set[str]:
    """The default master is the first of `fonts`."""
    chosen = {name for glyphs in glyph_sets for name, glyph in glyphs.items() if caller.include(glyph)}
    options = dict(vars(caller.options))
    running = Running(options.pop("jobs"))
    layers = [Layer(*pair) for pair in zip(glyph_sets, locations, strict=True)]
    report = fit_layers(layers, fonts[0], chosen, Fitting(**options), running)
    if report.glyphs:
        report.warnings.extend(unmark_quadratic(getattr(holder, "lib", {}) for holder in (*fonts, *glyph_sets)))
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
        return _fit(self, [_glyphs(font, glyphSet)], [()], [font])


class FitIFilter(BaseIFilter):
    """Fits masters together. ufo2ft puts this in the place of `FitFilter` in an interpolatable build."""

    _kwargs = _OPTIONS

    def start(self) -> None:
        self.pre = True

    def __call__(self, fonts: Any, glyphSets: Any = None, instantiator: Any = None, **kwargs: Any) -> set[str]:
        glyphSets = [_glyphs(*pair) for pair in zip(fonts, glyphSets or [None] * len(fonts), strict=True)]
        if instantiator is None:
            # With no designspace, the masters are laid along one axis from the fullest. The bound then holds at each
            # of them, and at any weighted mean of them.
            glyphSets = sorted(glyphSets, key=len, reverse=True)
            locations = [[index / len(glyphSets)] for index in range(len(glyphSets))]
        else:
            places = [instantiator.normalize(location) for location in instantiator.source_locations]
            locations = [[place.get(axis, 0.0) for axis in instantiator.axis_order] for place in places]
            instantiator.replace_source_layers(glyphSets)
        default = next((index for index, location in enumerate(locations) if not any(location)), 0)
        return _fit(self, glyphSets, locations, [fonts[default], *fonts])
