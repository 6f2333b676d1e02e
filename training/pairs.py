"""Makes the training pairs: pairs.py FONTS OUT.

FreeType's autohinter puts a clean font's stems on whole pixels, as a bitmap's designer did. Its monochrome
rendering is the question, and the hinted outline the answer. Large bitmaps are plain rasterisations.
"""

from __future__ import annotations

import pickle
import sys
from functools import cache
from multiprocessing import Pool
from pathlib import Path

import freetype
import numpy as np
import pathops

from fonts import FAMILIES
from labels import Contour, Pair, make_pair

SEED = 1
PAIRS = 80_000
CHUNKS = 40
HELD_OUT = PAIRS // CHUNKS  # the last chunk only measures the model

ASCII = [*range(0x21, 0x7F)]
LETTERS = [code for code in ASCII if chr(code).isalnum()]
ALPHABETS = [*range(0xA1, 0x180), *range(0x391, 0x3CA), *range(0x410, 0x450), *range(0x2190, 0x2196)]
IDEOGRAPHS = [*range(0x4E00, 0x9FA0, 3), *list(range(0x3041, 0x30F7)) * 20, *range(0xAC00, 0xD7A0, 5)]

LARGE_SHARE = 0.09  # a large bitmap has several times the edges of a small one
THINNEST_STROKE = 0.72  # in pixels; a designer would draw a thinner one a whole pixel wide
THRESHOLD_SHARE = 0.12  # pixels set by coverage, as a designer may cut a corner that a centre would keep


@cache
def _face(path: Path) -> freetype.Face:
    return freetype.Face(str(path))


@cache
def _codes(path: Path) -> list[int]:
    return [code for code, glyph in _face(path).get_chars() if glyph]


def _outline(face: freetype.Face) -> pathops.Path:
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


def _contours(path: pathops.Path, origin: np.ndarray) -> list[Contour]:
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


def _ink(face: freetype.Face, by_coverage: bool) -> np.ndarray:
    face.glyph.render(freetype.FT_RENDER_MODE_NORMAL if by_coverage else freetype.FT_RENDER_MODE_MONO)
    bitmap = face.glyph.bitmap
    rows = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, bitmap.pitch)
    return (rows > 120 if by_coverage else np.unpackbits(rows, axis=1) > 0)[::-1].T


@cache
def _stroke(path: Path, code: int) -> float:
    """The mean width of a glyph's strokes, in ems: twice its area over its perimeter."""
    face = _face(path)
    face.set_pixel_sizes(0, 100)
    face.load_char(code, freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_NO_BITMAP)
    outline = _outline(face)
    perimeter = sum(np.hypot(*(s[-1] - s[0])) for contour in _contours(outline, np.zeros(2)) for s in contour)
    return float(2 * outline.area / 64**2 / max(perimeter, 1e-9) / 100)


def _draw(root: Path, random: np.random.Generator) -> Pair | None:
    shares = np.array([family.share for family in FAMILIES])
    index = random.choice(len(FAMILIES), p=shares / shares.sum())
    files = _files(root, index)
    path = files[random.integers(len(files))]
    face = _face(path)
    codes = IDEOGRAPHS if FAMILIES[index].ideographs else (LETTERS, LETTERS, ASCII, ALPHABETS)[random.integers(4)]
    if not face.get_char_index(ord("n")):
        codes = _codes(path)
    code = codes[random.integers(len(codes))]
    if not face.get_char_index(code):
        return None
    large = random.random() < LARGE_SHARE and not FAMILIES[index].ideographs
    size = round(np.exp(random.uniform(np.log(40), np.log(120))) if large else random.triangular(7, 14, 42))
    if size * _stroke(path, code) < THINNEST_STROKE or (FAMILIES[index].ideographs and size < 14):
        return None
    hinted = random.random() < (0.92 if size <= 36 else 0.4 if size < 48 else 0.0)
    face.set_char_size(round(64 * size * random.choice([1, 1, random.uniform(0.8, 1.2)])), 64 * size)
    hinting = freetype.FT_LOAD_FORCE_AUTOHINT | freetype.FT_LOAD_TARGET_MONO if hinted else freetype.FT_LOAD_NO_HINTING
    face.load_char(code, hinting | freetype.FT_LOAD_NO_BITMAP)
    outline = _outline(face)
    ink = _ink(face, size <= 36 and random.random() < THRESHOLD_SHARE)
    contours = _contours(outline, np.array([face.glyph.bitmap_left, face.glyph.bitmap_top - ink.shape[1]]))
    return make_pair(ink, contours, size) if contours and ink.any() else None


@cache
def _files(root: Path, family: int) -> list[Path]:
    return FAMILIES[family].files(root)


def _chunk(root: Path, number: int) -> list[Pair]:
    random = np.random.default_rng([SEED, number])
    pairs: list[Pair] = []
    while len(pairs) < PAIRS // CHUNKS:
        try:
            pair = _draw(root, random)
        except pathops.PathOpsError:
            continue
        if pair:
            pairs.append(pair)
    return pairs


def main() -> None:
    with Pool() as pool:
        chunks = pool.starmap(_chunk, [(Path(sys.argv[1]), number) for number in range(CHUNKS)])
    Path(sys.argv[2]).write_bytes(pickle.dumps([pair for chunk in chunks for pair in chunk]))


if __name__ == "__main__":
    main()
