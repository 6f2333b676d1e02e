"""Clean designs, and variations on them. Lengths are in thousandths of the em, and the ink lies on the left."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import freetype
import numpy as np
import pathops

from glyphs import Contour, contours_of, loaded_outline, open_face

CORNER_DEGREES = 22  # a blunter join is a kink, which a fit does not draw
SMOOTH_DEGREES = 8  # curves that meet at fewer degrees may be flattened as one
LEVEL_SLOPE = 1e-4


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.hypot(vectors[..., :1], vectors[..., 1:]), 1e-9)


def left(vectors: np.ndarray) -> np.ndarray:
    return vectors[..., ::-1] * (-1, 1)


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def angle(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The turn to the left from `a` to `b`, in radians."""
    return np.arctan2(cross(a, b), dot(a, b))


@cache
def glyph(path: Path, code: int) -> list[Contour]:
    """It is empty if the font lacks the character."""
    face = open_face(path)
    if not face.get_char_index(code):
        return []
    face.set_pixel_sizes(0, 1000)
    face.load_char(code, freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_NO_BITMAP)
    try:
        return contours_of(loaded_outline(face), np.zeros(2))
    except pathops.PathOpsError:
        return []


def as_cubics(contour: Contour) -> np.ndarray:
    thirds = np.array([(3, 0), (2, 1), (1, 2), (0, 3)]) / 3
    return np.array([segment if len(segment) == 4 else thirds @ segment for segment in contour])


def _ends(cubics: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The directions in which the outline arrives at the start of each segment, and leaves it."""
    leaving = unit(cubics[:, 1] - cubics[:, 0] + 1e-4 * (cubics[:, 2] - cubics[:, 0]))
    arriving = unit(cubics[:, 3] - cubics[:, 2] + 1e-4 * (cubics[:, 3] - cubics[:, 1]))
    return np.roll(arriving, 1, axis=0), leaving


def _part(segment: np.ndarray, start: float, end: float) -> np.ndarray:
    def blossom(*places: float) -> np.ndarray:
        points = segment
        for t in places:
            points = points[:-1] + t * np.diff(points, axis=0)
        return points[0]

    degree = len(segment) - 1
    return np.array([blossom(*[start] * (degree - k), *[end] * k) for k in range(degree + 1)])


def rounded(contour: Contour, reach: float, least: float, most: float) -> Contour:
    """Rounds off the corners that turn left by `least` to `most` degrees, from `reach` before each to `reach` after."""
    turns = np.degrees(angle(*_ends(as_cubics(contour))))
    is_rounded = (turns > least) & (turns < most) & (np.abs(turns) > SMOOTH_DEGREES)
    lengths = np.array([np.hypot(*np.diff(segment, axis=0).T).sum() for segment in contour])
    cuts = is_rounded * np.minimum(reach, 0.499 * np.minimum(lengths, np.roll(lengths, 1)))
    trimmed = [_part(s, a, 1 - b) for s, a, b in zip(contour, cuts / lengths, np.roll(cuts, -1) / lengths, strict=True)]
    arriving, leaving = _ends(as_cubics(trimmed))
    result = []
    for index, segment in enumerate(trimmed):
        if is_rounded[index]:
            start, end = trimmed[index - 1][-1], segment[0]
            handle = 0.56 * min(cuts[index], np.hypot(*(end - start)))  # near that of a circle
            result.append(np.array([start, start + handle * arriving[index], end - handle * leaving[index], end]))
        result.append(segment)
    return result


@dataclass(frozen=True)
class Variation:
    """Makes one font into another, so that the models see more shapes than the packages hold."""

    width: float
    slant: float
    rounding: float
    rounds_inner_corners: bool

    @staticmethod
    def pick(random: np.random.Generator) -> Variation:
        return Variation(
            width=random.uniform(0.85, 1.15),
            slant=random.uniform(0.08, 0.3) if random.random() < 0.08 else 0.0,
            rounding=float(np.exp(random.uniform(np.log(6), np.log(50)))) if random.random() < 0.1 else 0.0,
            rounds_inner_corners=random.random() < 0.3,
        )

    def apply(self, contours: list[Contour], shift: np.ndarray, mirrored: bool) -> list[Contour]:
        matrix = np.array([(self.width, 0), (self.slant, 1)]) * (-1 if mirrored else 1, 1)
        way = -1 if mirrored else 1
        moved = [[segment[::way] @ matrix + shift for segment in contour[::way]] for contour in contours]
        if not self.rounding:
            return moved
        return [rounded(contour, self.rounding, -180 if self.rounds_inner_corners else 0, 180) for contour in moved]


@dataclass
class Dense:
    """One contour as close samples. Each segment has one at its start."""

    points: np.ndarray
    tangents: np.ndarray
    straight: np.ndarray
    level: np.ndarray
    firsts: np.ndarray  # the sample at the start of each segment
    is_line: np.ndarray  # this and the rest are for each segment
    arriving: np.ndarray
    leaving: np.ndarray

    @staticmethod
    def of(contour: Contour, step: float) -> Dense:
        cubics, is_line = as_cubics(contour), np.array([len(segment) == 2 for segment in contour])
        legs = np.diff(cubics, axis=1)
        counts = np.maximum(np.ceil(np.hypot(legs[..., 0], legs[..., 1]).sum(1) / step).astype(int), 2)
        firsts, segment = np.cumsum(counts) - counts, np.repeat(np.arange(len(counts)), counts)
        t = ((np.arange(len(segment)) - firsts[segment]) / counts[segment])[:, None]
        s = 1 - t
        points = np.einsum("nk,nkd->nd", np.hstack([s**3, 3 * s * s * t, 3 * s * t * t, t**3]), cubics[segment])
        tangents = unit(np.einsum("nk,nkd->nd", np.hstack([s * s, 2 * s * t + 1e-4, t * t]), legs[segment]))
        is_level = is_line & (np.abs(unit(legs[:, 0])).min(1) < LEVEL_SLOPE)
        return Dense(points, tangents, is_line[segment], is_level[segment], firsts, is_line, *_ends(cubics))

    def degrees(self) -> np.ndarray:
        return np.abs(np.degrees(angle(self.arriving, self.leaving)))
