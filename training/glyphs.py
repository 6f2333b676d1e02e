"""Reads outlines through FreeType."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import freetype
import numpy as np
import pathops

Contour = list[np.ndarray]  # segments: two rows for a line, four for a cubic

ASCII = [*range(0x21, 0x7F)]
LETTERS = [code for code in ASCII if chr(code).isalnum()]
ALPHABETS = [*range(0xA1, 0x180), *range(0x391, 0x3CA), *range(0x410, 0x450), *range(0x2190, 0x2196)]
IDEOGRAPHS = [*range(0x4E00, 0x9FA0, 3), *list(range(0x3041, 0x30F7)) * 20, *range(0xAC00, 0xD7A0, 5)]


@cache
def open_face(path: Path) -> freetype.Face:
    return freetype.Face(str(path))


@cache
def _codes(path: Path) -> list[int]:
    return [code for code, glyph in open_face(path).get_chars() if glyph]


def pick_code(path: Path, ideographs: bool, random: np.random.Generator) -> int:
    """A character, mostly a Latin letter. The font may lack it."""
    codes = IDEOGRAPHS if ideographs else (LETTERS, LETTERS, ASCII, ALPHABETS)[random.integers(4)]
    if not open_face(path).get_char_index(ord("n")):
        codes = _codes(path)
    return codes[random.integers(len(codes))]


def loaded_outline(face: freetype.Face) -> pathops.Path:
    """The loaded glyph without overlaps, in 64ths of a pixel, with its ink on the left."""
    path = pathops.Path()
    face.glyph.outline.decompose(
        None,
        lambda p, _: path.moveTo(p.x, p.y),
        lambda p, _: path.lineTo(p.x, p.y),
        lambda a, p, _: path.quadTo(a.x, a.y, p.x, p.y),
        lambda a, b, p, _: path.cubicTo(a.x, a.y, b.x, b.y, p.x, p.y),
    )
    path.simplify(fix_winding=True, clockwise=False)
    return path


def contours_of(path: pathops.Path, origin: np.ndarray) -> list[Contour]:
    contours: list[Contour] = []
    at = start = np.zeros(2)
    for verb, given in path:
        points = np.array(given, float).reshape(-1, 2) / 64 - origin
        if verb == pathops.PathVerb.MOVE:
            contours.append([])
            at = start = points[0]
            continue
        segment = np.vstack([at, start if verb == pathops.PathVerb.CLOSE else points])
        if len(segment) == 3:
            segment = np.array([(3, 0, 0), (1, 2, 0), (0, 2, 1), (0, 0, 3)]) @ segment / 3
        if np.ptp(segment, axis=0).max() > 1e-3:
            contours[-1].append(segment)
        at = segment[-1]
    return [contour for contour in contours if contour]
