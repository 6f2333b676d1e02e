"""Outlines in the form that the Rust side takes, and the way to and from pens."""

from dataclasses import dataclass
from typing import Any

from fontTools.pens.areaPen import AreaPen
from fontTools.pens.basePen import BasePen, PenError
from fontTools.pens.reverseContourPen import ReverseContourPen

Point = tuple[float, float]
Contour = list[list[Point]]
"""The start alone, and then the points of each segment: one for a line, two for a quadratic, three for a cubic."""
Path = list[Contour]


@dataclass(frozen=True)
class FittedGlyph:
    """The errors of one fitted outline, in thousandths of the em. `fallback` tells that some of it was copied."""

    max_error: float
    mean_error: float
    fallback: bool


class PathPen(BasePen):
    """Gathers closed contours in `path`, and open ones in `open`."""

    def __init__(self) -> None:
        super().__init__(glyphSet=None)
        self.path: Path = []
        self.open: Path = []
        self.contour: Contour = []

    def _add(self, *points: Point) -> None:
        if not self.contour:
            raise PenError("a contour must start with moveTo")
        self.contour.append([(x, y) for x, y in points])

    def _moveTo(self, point: Point) -> None:
        if self.contour:
            raise PenError("a contour must end with closePath or endPath")
        self.contour = [[(point[0], point[1])]]

    _lineTo = _qCurveToOne = _curveToOne = _add

    def _closePath(self) -> None:
        if self.contour:
            self.path.append(self.contour)
        self.contour = []

    def _endPath(self) -> None:
        if self.contour:
            self.open.append(self.contour)
        self.contour = []


def draw(path: Path, pen: Any, *, closed: bool = True) -> None:
    """Draws with a segment pen."""
    for contour in path:
        start, *segments = [[(plain(x), plain(y)) for x, y in segment] for segment in contour]
        pen.moveTo(*start)
        for segment in segments:
            (pen.lineTo, pen.qCurveTo, pen.curveTo)[len(segment) - 1](*segment)
        if closed:
            pen.closePath()
        else:
            pen.endPath()


def draw_like(source: Path, fitted: Path, pen: Any) -> None:
    """Draws `fitted` in the direction of `source`. A contour that cuts a hole in a component depends on that."""
    draw(fitted, ReverseContourPen(pen) if _area(source) * _area(fitted) < 0 else pen)


def _area(path: Path) -> float:
    pen = AreaPen()
    draw(path, pen)
    return float(pen.value)


def plain(value: float) -> float:
    """Whole coordinates are given as `int`, as font editors store them."""
    return int(value) if float(value).is_integer() else value
