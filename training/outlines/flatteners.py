"""The ways in which a design becomes a polygon."""

from __future__ import annotations

from dataclasses import dataclass

import numba
import numpy as np

from outlines.designs import SMOOTH_DEGREES, Dense, angle, unit

METHODS = {"greedy": 0.42, "farthest": 0.2, "halving": 0.12, "even": 0.18, "by hand": 0.08}  # and their shares
GREEDY, FARTHEST, HALVING, EVEN = range(4)


@numba.njit(cache=True)
def _farthest(points: np.ndarray, start: int, end: int) -> tuple[int, float]:
    dx, dy = points[end, 0] - points[start, 0], points[end, 1] - points[start, 1]
    length, best, most = np.hypot(dx, dy), start, 0.0
    for index in range(start + 1, end):
        x, y = points[index, 0] - points[start, 0], points[index, 1] - points[start, 1]
        gap = abs(dx * y - dy * x) / length if length > 1e-6 else np.hypot(x, y)
        if gap > most:
            best, most = index, gap
    return best, most


@numba.njit(cache=True)
def chords(points: np.ndarray, stops: np.ndarray, method: int, sag: float) -> np.ndarray:
    """Which points are vertices. The `stops` are, and must include the first point and the last."""
    kept = np.zeros(len(points), np.bool_)
    spans = [(stops[k], stops[k + 1]) for k in range(len(stops) - 1)]
    while spans:
        start, end = spans.pop()
        kept[start] = True
        far, gap = _farthest(points, start, end)
        if gap <= sag:
            continue
        if method == GREEDY:
            far = start + 1
            while _farthest(points, start, far + 1)[1] <= sag:
                far += 1
            spans.append((far, end))
        elif method == EVEN:
            count = int(np.ceil(np.sqrt(gap / sag)))
            for k in range(count):
                kept[start + (end - start) * k // count] = True
        else:
            middle = far if method == FARTHEST else (start + end) // 2
            spans.append((start, middle))
            spans.append((middle, end))
    return kept


def without_repeats(vertices: np.ndarray) -> np.ndarray:
    """Drops the vertices that repeat the one before, or lie within a level side, as the fitter does."""
    vertices = vertices[(vertices != np.roll(vertices, 1, axis=0)).any(1)]
    back, on = vertices - np.roll(vertices, 1, axis=0), np.roll(vertices, -1, axis=0) - vertices
    return vertices[~(((back == 0) & (on == 0)).any(1) & ((back * on).sum(1) > 0))]


@dataclass(frozen=True)
class Flattener:
    method: str
    sag: float
    lattice: float
    cell: float  # what the fitter is told, which is not always the lattice
    keeps_nodes: bool

    @staticmethod
    def pick(random: np.random.Generator) -> Flattener:
        method = str(random.choice(list(METHODS), p=list(METHODS.values())))
        cell = 1000 / np.exp(random.triangular(np.log(70), np.log(180), np.log(600)) if random.random() < 0.95 else 6.9)
        sag, lattice = cell * random.triangular(0.15, 0.45, 0.75), cell
        if method == "by hand":
            sag = cell * random.uniform(0.6, 1.6)
        elif random.random() < 0.15:
            lattice = min(cell, random.choice([0.5, 1.0]))
        elif random.random() < 0.1:
            cell *= np.exp(random.uniform(-0.4, 0.7))
        return Flattener(method, sag, lattice, cell, method in ("halving", "even") or random.random() < 0.25)

    def vertices(self, dense: Dense) -> np.ndarray:
        """Those of one contour, before they are snapped."""
        is_stop = dense.is_line | np.roll(dense.is_line, 1) | (dense.degrees() > SMOOTH_DEGREES) | self.keeps_nodes
        stops = np.unique([0, *dense.firsts[is_stop], len(dense.points)])
        method = {"greedy": GREEDY, "halving": HALVING, "even": EVEN}.get(self.method, FARTHEST)
        return dense.points[chords(np.vstack([dense.points, dense.points[:1]]), stops, method, self.sag)[:-1]]

    def snapped(self, vertices: np.ndarray) -> np.ndarray:
        """On the lattice, and then on whole font units if it is coarse enough to have been rounded into an em."""
        on_lattice = np.round(vertices / self.lattice) * self.lattice
        return without_repeats(np.round(on_lattice) if self.lattice > 4 else on_lattice)


def sure_corners(vertices: np.ndarray) -> np.ndarray:
    """Where `joints::is_plain_corner` cuts a polygon before the model reads it. Lengths are in cells."""
    back, on = vertices - np.roll(vertices, 1, axis=0), np.roll(vertices, -1, axis=0) - vertices
    before, after, turn = np.hypot(*back.T), np.hypot(*on.T), np.abs(angle(unit(back), unit(on)))
    sharpness = 2 * np.tan(np.minimum(turn, np.pi / 2) / 2) * before * after / (before + after)
    return ((np.cos(turn) < 0.3) & (np.minimum(before, after) > 4.5)) | (sharpness >= 9.3)
