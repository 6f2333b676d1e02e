"""Pens that refit one glyph at a time. Each glyph is fitted alone: for one even design, use `fit_ufo`."""

from typing import Any

from fontTools.pens.basePen import PenError
from fontTools.pens.pointPen import AbstractPointPen, PointToSegmentPen, SegmentToPointPen
from fontTools.pens.recordingPen import RecordingPointPen

from . import _native
from ._options import Fill, Fitting, Grid, Method, Running, TreatAs
from .outlines import FittedGlyph, PathPen, Point, draw, draw_like


class FitPen(PathPen):
    """Takes a glyph, and on `flush` draws it refitted with `out_pen`. Components and open contours pass unchanged.

    It can be used for one glyph after another. As a context manager it flushes at the end.
    """

    def __init__(
        self,
        out_pen: Any,
        units_per_em: float = 1000,
        *,
        treat_as: TreatAs = "auto",
        grid: Grid = None,
        tolerance: float | None = None,
        method: Method = "refined",
        fill: Fill = "non-zero",
        keep_overlaps: bool = False,
        keep_pixels: bool = False,
    ) -> None:
        super().__init__()
        self._out_pen = out_pen
        self._units_per_em = units_per_em
        self._components: list[tuple[str, Any]] = []
        self._fitting = Fitting(
            treat_as=treat_as,
            grid=grid,
            tolerance=tolerance,
            method=method,
            fill=fill,
            keep_overlaps=keep_overlaps,
            keep_pixels=keep_pixels,
        )
        # Bad options are refused now, and not at the first glyph.
        _native.fit_outline([], units_per_em, self._fitting, Running(1))

    def addComponent(self, glyphName: str, transformation: Any) -> None:
        self._components.append((glyphName, transformation))

    def flush(self) -> FittedGlyph:
        """Fits what was drawn since the last flush, draws it, and tells its errors."""
        if self.contour:
            raise PenError("a contour must end with closePath or endPath")
        path, open_contours, components = self.path, self.open, self._components
        self.path, self.open, self._components = [], [], []
        fitted = _native.fit_outline(path, self._units_per_em, self._fitting, Running(1))
        draw_like(path, fitted["path"], self._out_pen)
        draw(open_contours, self._out_pen, closed=False)
        for name, transformation in components:
            self._out_pen.addComponent(name, transformation)
        return FittedGlyph(fitted["max_error"], fitted["mean_error"], fitted["fallback"])

    def __enter__(self) -> "FitPen":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            self.flush()


class FitPointPen(AbstractPointPen):
    """`FitPen` for the point pen protocol, with the same options.

    Components and open contours keep their names and identifiers. The points of a refitted contour are new, and have
    none; those of smooth joins are marked.
    """

    def __init__(self, out_pen: Any, units_per_em: float = 1000, **options: Any) -> None:
        self._out_pen = out_pen
        self._pen = FitPen(SegmentToPointPen(out_pen), units_per_em, **options)
        self._parts = Parts()

    def beginPath(self, identifier: str | None = None, **kwargs: Any) -> None:
        self._parts.beginPath(identifier, **kwargs)

    def addPoint(
        self,
        pt: Point,
        segmentType: str | None = None,
        smooth: bool = False,
        name: str | None = None,
        identifier: str | None = None,
        **kwargs: Any,
    ) -> None:
        self._parts.addPoint(pt, segmentType, smooth, name, identifier, **kwargs)

    def endPath(self) -> None:
        self._parts.endPath()

    def addComponent(self, baseGlyphName: str, transformation: Any, identifier: str | None = None, **kw: Any) -> None:
        self._parts.addComponent(baseGlyphName, transformation, identifier, **kw)

    def flush(self) -> FittedGlyph:
        """Fits what was drawn since the last flush, draws it, and tells its errors."""
        parts, self._parts = self._parts, Parts()
        parts.closed.replay(PointToSegmentPen(self._pen))
        errors = self._pen.flush()
        parts.open.replay(self._out_pen)
        parts.components.replay(self._out_pen)
        return errors

    def __enter__(self) -> "FitPointPen":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            self.flush()


class Parts(RecordingPointPen):
    """A point pen that records closed contours, open contours and components apart."""

    def __init__(self) -> None:
        super().__init__()
        self.closed, self.open, self.components = RecordingPointPen(), RecordingPointPen(), RecordingPointPen()

    def endPath(self) -> None:
        super().endPath()
        kinds = [arguments[1] for operator, arguments, _ in self.value if operator == "addPoint"]
        is_closed = len(kinds) > 1 and kinds[0] != "move"
        self.replay(self.closed if is_closed else self.open)
        self.value.clear()

    def addComponent(self, *arguments: Any, **keywords: Any) -> None:
        self.components.addComponent(*arguments, **keywords)
