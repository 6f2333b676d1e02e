"""Refits the glyph objects of ufoLib2, defcon or fontParts in place."""

import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._options import Fill, Fitting, Grid, Method, Progress, Running, TreatAs
from .errors import GlyphfitWarning, OptionError
from .outlines import FittedGlyph, Point, plain
from .pens import Parts

PenPoint = tuple[Point, str | None, bool, str | None]
"""The first arguments of a point pen's `addPoint`."""

CURVE_TYPE = "com.github.googlei18n.cu2qu.curve_type"
"""The key of a font's or a layer's lib that tells a compiler not to convert its curves. Fitted ones are cubic."""


@dataclass(frozen=True)
class UfoReport:
    """The bound in thousandths of the em, the errors of each glyph that changed, and the warnings."""

    tolerance: float
    glyphs: dict[str, FittedGlyph] = field(repr=False)
    warnings: list[str]


class _Drawing:
    """One glyph of one layer, with the fields that the Rust side reads."""

    def __init__(self, name: str, glyph: Any) -> None:
        self.name, self.glyph, self.unicodes = name, glyph, list(glyph.unicodes)
        self.parts = Parts()
        glyph.drawPoints(self.parts)
        self.components = [(base, tuple(matrix)) for _, (base, matrix), _ in self.parts.components.value]
        self.contours: list[list[PenPoint]] = []
        for operator, arguments, _ in self.parts.closed.value:
            if operator == "beginPath":
                self.contours.append([])
            elif operator == "addPoint":
                place, kind, smooth, label = arguments
                self.contours[-1].append((tuple(place), kind, bool(smooth), label))

    def replace(self, contours: list[list[PenPoint]], *, is_master: bool) -> bool:
        """Draws other closed contours, unless they have the same points. Tells whether it did."""
        if not is_master and _places(contours) == _places(self.contours):
            return False
        self.glyph.clearContours()
        pen = self.glyph.getPointPen()
        _draw(contours, pen)
        self.parts.open.replay(pen)
        return True


class Layer:
    """Glyphs by name, and their place on each axis, from -1 to 1. A static font has no place."""

    def __init__(self, glyphs: Mapping[str, Any], location: Sequence[float] = ()) -> None:
        self.glyphs = [_Drawing(name, glyph) for name, glyph in glyphs.items()]
        self.location = list(location)


class FontData:
    """What a fit needs to know of a font beyond its glyphs."""

    def __init__(self, font: Any) -> None:
        self.units_per_em = font.info.unitsPerEm or 1000
        self.glyph_order = list(font.lib.get("public.glyphOrder") or [])
        self.skip_export = list(font.lib.get("public.skipExportGlyphs") or [])


def fit_ufo(
    font: Any,
    *,
    treat_as: TreatAs = "auto",
    grid: Grid = None,
    tolerance: float | None = None,
    method: Method = "refined",
    fill: Fill = "non-zero",
    keep_overlaps: bool = False,
    keep_pixels: bool = False,
    no_style: bool = False,
    overshoot: float | None = None,
    glyphs: Iterable[str] | None = None,
    skip: Iterable[str] = (),
    layer: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> UfoReport:
    """Refits one layer of a font object in place, as one design. Only closed contours change.

    `glyphs` and `skip` are glyph names. If the call fails or is stopped, the font is as it was.
    """
    if layer is not None and layer not in font.layers.layerOrder:
        raise OptionError(f"the font has no layer {layer!r}")
    by_name = {glyph.name: glyph for glyph in (font if layer is None else font.layers[layer])}
    wanted, unwanted = set(by_name) if glyphs is None else _names(glyphs), _names(skip)
    if unknown := (wanted | unwanted) - set(by_name):
        raise OptionError(f"the font has no glyph {min(unknown)!r}")
    fitting = Fitting(
        treat_as=treat_as,
        grid=grid,
        tolerance=tolerance,
        method=method,
        fill=fill,
        keep_overlaps=keep_overlaps,
        keep_pixels=keep_pixels,
        no_style=no_style,
        overshoot=overshoot,
    )
    report = fit_layers([Layer(by_name)], font, wanted - unwanted, fitting, Running(jobs, progress))
    if report.glyphs:
        report.warnings.extend(unmark_quadratic([font.lib, *(layer.lib for layer in font.layers)]))
    for warning in report.warnings:
        warnings.warn(warning, GlyphfitWarning, stacklevel=2)
    return report


def fit_layers(layers: list[Layer], font: Any, chosen: set[str], fitting: Fitting, running: Running) -> UfoReport:
    """Refits the chosen glyphs. Masters are fitted together, and stay compatible."""
    fitted = _native.fit_layers(layers, FontData(font), chosen, fitting, running)
    changed = set()
    for layer, new in zip(layers, fitted["changed"], strict=True):
        for drawing in layer.glyphs:
            if drawing.name in new and drawing.replace(new[drawing.name], is_master=bool(layer.location)):
                changed.add(drawing.name)
    report = json.loads(fitted["report"])
    rows = (row for row in report["glyphs"] if row["name"] in changed)
    glyphs = {row["name"]: FittedGlyph(row["max_error"], row["mean_error"], row["fallback"]) for row in rows}
    return UfoReport(report["tolerance"], glyphs, report["warnings"])


def unmark_quadratic(libs: Iterable[Any]) -> list[str]:
    """Removes the mark that would stop a compiler from converting the fitted curves, and gives the warnings."""
    marked = [lib for lib in libs if lib.get(CURVE_TYPE, "cubic") != "cubic"]
    for lib in marked:
        lib.pop(CURVE_TYPE, None)
    cause = "it was marked as quadratic, which fitted glyphs are not, so the mark was removed"
    return [f"{cause}; fontmake's --keep-direction keeps its contours from being turned again"] if marked else []


def _names(names: Iterable[str]) -> set[str]:
    return set(names.split(",") if isinstance(names, str) else names)


def _draw(contours: list[list[PenPoint]], pen: Any) -> None:
    for contour in contours:
        pen.beginPath()
        for (x, y), kind, smooth, name in contour:
            pen.addPoint((plain(x), plain(y)), kind, smooth, name)
        pen.endPath()


def _places(contours: list[list[PenPoint]]) -> set[Point]:
    return {place for contour in contours for place, *_ in contour}
