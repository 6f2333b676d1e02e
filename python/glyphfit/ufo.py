"""Refits the glyph objects of ufoLib2, defcon or fontParts in place."""

import math
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fontTools.pens.pointPen import PointToSegmentPen, SegmentToPointPen

from . import _native
from ._flags import Fill, Grid, Method, Progress, flags
from .errors import GlyphfitWarning, OptionError
from .outlines import FittedGlyph, Path, PathPen, draw, draw_like
from .pens import Parts

# As many glyphs as the command learns a style from.
_STYLE_SAMPLE = 1200
# A warning names this many glyphs, which fit on a line.
_NAMED = 8


@dataclass(frozen=True)
class UfoReport:
    """The bound in thousandths of the em, the errors of each glyph that changed, and the warnings."""

    tolerance: float
    glyphs: dict[str, FittedGlyph] = field(repr=False)
    warnings: list[str]


@dataclass(frozen=True)
class Master:
    """A layer's glyphs by name, and its place on each axis, from -1 to 1."""

    glyphs: Mapping[str, Any]
    location: Sequence[float] = ()


class _Drawing:
    """One glyph of one master."""

    def __init__(self, glyph: Any, location: Sequence[float]) -> None:
        self.glyph, self.location, self.parts = glyph, location, Parts()
        glyph.drawPoints(self.parts)
        pen = PathPen()
        # A closing line that has no length in one master may have one in another.
        self.parts.closed.replay(PointToSegmentPen(pen, outputImpliedClosingLine=True))
        self.path = pen.path
        self.code: int | None = next(iter(glyph.unicodes), None)

    def structure(self) -> list[list[int]]:
        return [[len(segment) for segment in contour] for contour in self.path]

    def replace(self, fitted: Path, *, is_master: bool) -> None:
        self.glyph.clearContours()
        points = self.glyph.getPointPen()
        if is_master:
            draw(fitted, SegmentToPointPen(points))
        else:
            draw_like(self.path, fitted, SegmentToPointPen(points))
        self.parts.open.replay(points)


def fit_ufo(
    font: Any,
    *,
    grid: Grid = None,
    tolerance: float | None = None,
    method: Method = "refined",
    fill: Fill = "non-zero",
    keep_overlaps: bool = False,
    keep_pixels: bool = False,
    no_style: bool = False,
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
    options = flags(
        grid=grid,
        tolerance=tolerance,
        method=method,
        fill=fill,
        keep_overlaps=keep_overlaps,
        keep_pixels=keep_pixels,
        no_style=no_style,
        jobs=jobs,
    )
    report = fit_masters([Master(by_name)], wanted - unwanted, font.info.unitsPerEm, options, progress)
    for warning in report.warnings:
        warnings.warn(warning, GlyphfitWarning, stacklevel=2)
    return report


def fit_masters(
    masters: Sequence[Master],
    chosen: Collection[str],
    units_per_em: float | None,
    options: list[str],
    progress: Progress | None = None,
) -> UfoReport:
    """Refits the chosen glyphs. Several masters are fitted together, and stay compatible."""
    default = next((master for master in masters if not any(master.location)), None)
    if default is None:
        raise OptionError("no master lies at the default location")
    drawings = {
        name: [_Drawing(master.glyphs[name], master.location) for master in masters if name in master.glyphs]
        for name in sorted(default.glyphs, key=lambda name: (list(default.glyphs[name].unicodes), name))
    }
    inked = {name: own for name, own in drawings.items() if any(drawing.path for drawing in own)}
    incompatible = {name for name, own in inked.items() if any(d.structure() != own[0].structure() for d in own)}
    names = [name for name in inked if name in chosen and name not in incompatible]

    sample = [(d.path, d.code) for own in inked.values() for d in own if d.path and not any(d.location)]
    sample = sample[:: math.ceil(len(sample) / _STYLE_SAMPLE) or 1]
    work = [(name, inked[name][0].code, [(d.path, d.location) for d in inked[name]]) for name in names]
    tolerance, results = _native.fit_outlines(options, units_per_em or 1000, sample, work, progress)

    enlargements = _enlargements(drawings)
    changed, enlarged, unnamed = {}, [], []
    for name, fitted in zip(names, results, strict=True):
        paths, max_errors, mean_errors, fallbacks = zip(*fitted, strict=True)
        if all(_points(path) == _points(d.path) for path, d in zip(paths, inked[name], strict=True)):
            continue
        if name in enlargements and max(max_errors) * enlargements[name] > tolerance:
            enlarged.append(name)
            continue
        for drawing, path in zip(inked[name], paths, strict=True):
            drawing.replace(path, is_master=len(masters) > 1)
        changed[name] = FittedGlyph(max(max_errors), max(mean_errors), any(fallbacks))
        if any(drawing.parts.has_named_points() for drawing in inked[name]):
            unnamed.append(name)
    notes = {
        "left as they are, since their masters are incompatible": sorted(incompatible.intersection(chosen)),
        "left as they are, since a component enlarges them and would break the bound": enlarged,
        "the names of points were dropped": unnamed,
    }
    return UfoReport(tolerance, changed, [f"{note}: {_listed(own)}" for note, own in notes.items() if own])


def _names(names: Iterable[str]) -> set[str]:
    return set(names.split(",") if isinstance(names, str) else names)


def _points(path: Path) -> set[tuple[float, float]]:
    return {point for contour in path for segment in contour for point in segment}


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(map(repr, names[:_NAMED])) + more


def _enlargements(drawings: Mapping[str, list[_Drawing]]) -> dict[str, float]:
    """For each glyph that components enlarge, the most that they stretch it, and so its error."""
    uses = [
        (name, base, _stretch(*transformation[:4]))
        for name, own in drawings.items()
        for drawing in own
        for _, (base, transformation), _ in drawing.parts.components.value
    ]
    found: dict[str, float] = {}
    # Each pass carries the stretch one level down. The limit ends a cycle, and is the command's for nesting.
    for _ in range(32):
        before = dict(found)
        for user, base, stretch in uses:
            if stretch * before.get(user, 1) > found.get(base, 1.001):
                found[base] = stretch * before.get(user, 1)
        if found == before:
            break
    return found


def _stretch(xx: float, xy: float, yx: float, yy: float) -> float:
    """The larger singular value of the matrix."""
    return (math.hypot(xx + yy, xy - yx) + math.hypot(xx - yy, xy + yx)) / 2
