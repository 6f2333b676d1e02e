"""Makes the training pairs: python -m outlines.pairs polygons|tracings FONTS OUT.

A *lot* is a few glyphs of one font that were degraded in one way. A model sees a lot together, and so learns what a
font as a whole says about each of its glyphs.
"""

from __future__ import annotations

import pickle
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from multiprocessing import Pool
from pathlib import Path

import numpy as np

from glyphs import Contour, pick_code
from outlines import designs
from outlines.designs import Dense, Variation
from outlines.flatteners import Flattener, sure_corners
from outlines.fonts import FAMILIES
from outlines.sides import KNOWN, OFFSET, USUAL_CELL, VIEWS, Answers, Rings, View
from outlines.tracers import Tracer, resampled

SEED = 1
LOTS = {"polygons": 4500, "tracings": 6000}
SIDES = {"polygons": 1500, "tracings": 3000}  # in a lot
HELD_OUT = 200  # the last lots only measure the model
DRAWN_SHARE = 0.12  # of the lots of tracings: those that are none, so that the model can tell
CELL_PER_NOISE = 4.5  # a tracing's cell is so many times its mean distance from the design: about a pixel of its scan
FINEST_CELL = 2.0  # thousandths of the em; a finer tracing is read at this cell, which bounds the time
HAND_CORNER_DEGREES = 50  # where a polygon that was placed by hand turns more sharply, a corner was meant


class Glyph:
    """A degraded glyph in cells, and the right answers."""

    def __init__(self, design: list[Dense], polylines: list[np.ndarray], cell: float, view: View) -> None:
        self.view, self.polylines = view, [polyline / cell for polyline in polylines]
        if view is VIEWS["tracings"]:
            self.polylines = [resampled(polyline, 1) for polyline in self.polylines]
        self.is_cut = [sure_corners(polyline) for polyline in self.polylines]
        self.labels = Answers(design, cell).labels(Rings(self.polylines, self.is_cut, view))


@dataclass
class Lot:
    inputs: np.ndarray  # in 64ths
    labels: np.ndarray
    lengths: np.ndarray  # of each side
    counts: np.ndarray  # these three are those of `Rings`
    behind: np.ndarray
    ahead: np.ndarray
    is_traced: bool
    octaves: float  # of the noise's cell over the cell that was used

    @staticmethod
    def of(glyphs: list[Glyph], cell: float, is_traced: bool = False, octaves: float = 0) -> Lot:
        polylines = [polyline for glyph in glyphs for polyline in glyph.polylines]
        rings = Rings(polylines, [is_cut for glyph in glyphs for is_cut in glyph.is_cut], glyphs[0].view)
        return Lot(
            np.rint(64 * rings.inputs(cell)).clip(-127, 127).astype(np.int8),
            np.vstack([glyph.labels for glyph in glyphs]).astype(np.float16),
            np.hypot(*rings.chords.T).astype(np.float16),
            rings.counts,
            rings.behind.astype(np.int8),
            rings.ahead.astype(np.int8),
            is_traced,
            octaves,
        )


@cache
def _files(root: Path, family: int) -> list[Path]:
    return FAMILIES[family].files(root)


def _font(root: Path, random: np.random.Generator) -> Iterator[list[Contour]]:
    """Glyphs of one font, without end."""
    shares = np.array([family.share for family in FAMILIES])
    index = random.choice(len(FAMILIES), p=shares / shares.sum())
    path = _files(root, index)[random.integers(len(_files(root, index)))]
    variation = Variation.pick(random)
    while True:
        if contours := designs.glyph(path, pick_code(path, FAMILIES[index].ideographs, random)):
            yield variation.apply(contours, random.uniform(0, 50, 2), random.random() < 0.5)


def _by_hand(vertices: np.ndarray, cell: float, random: np.random.Generator) -> tuple[np.ndarray, Dense]:
    """A polygon whose vertices were placed loosely, and what its designer meant by it."""
    loose = vertices + 0.5 * cell * random.standard_normal(vertices.shape)
    sides = list(np.stack([loose, np.roll(loose, -1, axis=0)], axis=1))
    return loose, Dense.of(designs.rounded(sides, 6 * cell, -HAND_CORNER_DEGREES, HAND_CORNER_DEGREES), cell / 3)


def _polygons(root: Path, random: np.random.Generator) -> Lot:
    flattener, glyphs, sides = Flattener.pick(random), [], 0
    for contours in _font(root, random):
        design = [Dense.of(contour, max(flattener.cell / 2, 1.2)) for contour in contours]
        polygons = [flattener.vertices(dense) for dense in design]
        if flattener.method == "by hand":
            made = [_by_hand(vertices, flattener.cell, random) for vertices in polygons if len(vertices) > 2]
            polygons, design = [vertices for vertices, _ in made], [dense for _, dense in made]
        if snapped := [polygon for polygon in map(flattener.snapped, polygons) if len(polygon) > 2]:
            glyphs.append(Glyph(design, snapped, flattener.cell, VIEWS["polygons"]))
            sides += len(glyphs[-1].labels)
        if sides >= SIDES["polygons"]:
            break
    return Lot.of(glyphs, flattener.cell)


def _drawn(root: Path, random: np.random.Generator) -> Lot:
    """A design as it was drawn, or its polygons."""
    cell, flattener, glyphs = USUAL_CELL * np.exp(random.normal() * 0.15), Flattener.pick(random), []
    is_flattened = random.random() < 0.25
    for contours in _font(root, random):
        design = [Dense.of(contour, 1.5) for contour in contours]
        polylines = [flattener.snapped(flattener.vertices(dense)) if is_flattened else dense.points for dense in design]
        if polylines := [polyline for polyline in polylines if len(polyline) > 2]:
            glyphs.append(Glyph(design, polylines, cell, VIEWS["tracings"]))
            glyphs[-1].labels[:, KNOWN] = 0
        if sum(len(glyph.labels) for glyph in glyphs) >= SIDES["tracings"]:
            break
    return Lot.of(glyphs, cell)


def _tracings(root: Path, random: np.random.Generator) -> Lot | None:
    if random.random() < DRAWN_SHARE:
        return _drawn(root, random)
    tracer, traced, length = Tracer.pick(random), [], 0.0
    for contours in _font(root, random):
        design = [Dense.of(contour, tracer.pixel / 2) for contour in contours]
        traced.append((design, tracer.trace(design, random)))
        length += sum(len(dense.points) for dense in design) / 2
        if length >= SIDES["tracings"]:
            break
    # A scan that has lost or broken strokes would teach the model to invent them.
    traced = [(design, polylines) for design, polylines in traced if len(design) == len(polylines)]
    if len(traced) < 2:
        return None
    offsets = np.concatenate([Glyph(*glyph, 2 * tracer.pixel, VIEWS["tracings"]).labels[:, OFFSET] for glyph in traced])
    noise = CELL_PER_NOISE * 2 * tracer.pixel * np.abs(offsets).clip(0, 1).mean()
    # The survey first looks at the usual cell, and then at the one that it has estimated.
    cell = USUAL_CELL if random.random() < 0.2 else max(noise, FINEST_CELL) * np.exp(0.2 * random.normal())
    return Lot.of([Glyph(*glyph, cell, VIEWS["tracings"]) for glyph in traced], cell, True, float(np.log2(noise / cell)))


def _lot(kind: str, root: Path, number: int) -> Lot:
    random = np.random.default_rng([SEED, number])
    while True:
        if lot := (_polygons if kind == "polygons" else _tracings)(root, random):
            return lot


def main() -> None:
    kind, root, out = sys.argv[1:]
    with Pool() as pool:
        lots = pool.starmap(_lot, [(kind, Path(root), number) for number in range(LOTS[kind])], 50)
    Path(out).write_bytes(pickle.dumps([vars(lot) for lot in lots]))


if __name__ == "__main__":
    main()
