"""Makes the training pairs: python -m pixels.pairs FONTS OUT.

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

from glyphs import contours_of, loaded_outline, open_face, pick_code
from pixels.fonts import FAMILIES
from pixels.labels import Pair, make_pair

SEED = 1
PAIRS = 80_000
CHUNKS = 40
HELD_OUT = PAIRS // CHUNKS  # the last chunk only measures the model

LARGE_SHARE = 0.09  # a large bitmap has several times the edges of a small one
THINNEST_STROKE = 0.72  # in pixels; a designer would draw a thinner one a whole pixel wide
THRESHOLD_SHARE = 0.12  # pixels set by coverage, as a designer may cut a corner that a centre would keep


def _ink(face: freetype.Face, by_coverage: bool) -> np.ndarray:
    face.glyph.render(freetype.FT_RENDER_MODE_NORMAL if by_coverage else freetype.FT_RENDER_MODE_MONO)
    bitmap = face.glyph.bitmap
    rows = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, bitmap.pitch)
    return (rows > 120 if by_coverage else np.unpackbits(rows, axis=1) > 0)[::-1].T


@cache
def _stroke(path: Path, code: int) -> float:
    """The mean width of a glyph's strokes, in ems: twice its area over its perimeter."""
    face = open_face(path)
    face.set_pixel_sizes(0, 100)
    face.load_char(code, freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_NO_BITMAP)
    outline = loaded_outline(face)
    perimeter = sum(np.hypot(*(s[-1] - s[0])) for contour in contours_of(outline, np.zeros(2)) for s in contour)
    return float(2 * outline.area / 64**2 / max(perimeter, 1e-9) / 100)


def _draw(root: Path, random: np.random.Generator) -> Pair | None:
    shares = np.array([family.share for family in FAMILIES])
    index = random.choice(len(FAMILIES), p=shares / shares.sum())
    files = _files(root, index)
    path = files[random.integers(len(files))]
    face = open_face(path)
    code = pick_code(path, FAMILIES[index].ideographs, random)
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
    outline = loaded_outline(face)
    ink = _ink(face, size <= 36 and random.random() < THRESHOLD_SHARE)
    contours = contours_of(outline, np.array([face.glyph.bitmap_left, face.glyph.bitmap_top - ink.shape[1]]))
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
