"""Makes the training pairs: python -m pixels.pairs upright|pinches|slanted FONTS OUT.

FreeType's autohinter puts a clean font's stems on whole pixels, as a bitmap's designer did. Its monochrome
rendering is the question, and the hinted outline the answer. Large bitmaps are plain rasterisations.
"""

from __future__ import annotations

import pickle
import sys
from ctypes import byref, c_long
from functools import cache
from multiprocessing import Pool
from pathlib import Path

import freetype
import numpy as np
import pathops
from scipy.ndimage import gaussian_filter

from families import Family
from glyphs import contours_of, loaded_outline, open_face, pick_code
from pixels.fonts import FAMILIES, ITALICS
from pixels.labels import Pair, make_pair

SEED = 1
CHUNK = 2000
CHUNKS = {"upright": 40, "pinches": 10, "slanted": 25}
HELD_OUT = CHUNK  # the last chunk only measures the model

LARGE_SHARE = 0.09  # a large bitmap has several times the edges of a small one
THINNEST_STROKE = 0.72  # in pixels; a designer would draw a thinner one a whole pixel wide
THRESHOLD_SHARE = 0.12  # pixels set by coverage, as a designer may cut a corner that a centre would keep

ITALIC_SHARE = 0.45  # of the slanted pairs; the others are obliques
UNEVEN_SHARE = 0.25  # of the slanted pairs: set by a threshold that wanders, as a hand steps a stem unevenly
MOST_WANDER = 45.0  # of 255
WANDER_REACH = 1.5  # in pixels; a threshold that changed faster would leave single pixels standing out
OBLIQUE_DEGREES = (8, 22)  # screen italics lean further than printed ones, by up to two pixels in five


def _ink(face: freetype.Face, by_coverage: bool, most_wander: float, random: np.random.Generator) -> np.ndarray:
    face.glyph.render(freetype.FT_RENDER_MODE_NORMAL if by_coverage else freetype.FT_RENDER_MODE_MONO)
    bitmap = face.glyph.bitmap
    rows = np.array(bitmap.buffer, np.uint8).reshape(bitmap.rows, bitmap.pitch)
    if not by_coverage or not rows.size:
        return (np.unpackbits(rows, axis=1) > 0)[::-1].T
    wander = gaussian_filter(random.normal(size=rows.shape), WANDER_REACH, mode="wrap")
    wander *= random.uniform(0, most_wander) / max(wander.std(), 1e-9)
    return np.asarray(rows > np.clip(120 + wander, 40, 215))[::-1].T


def _lean(face: freetype.Face, random: np.random.Generator) -> None:
    """Makes an oblique of the loaded glyph. It comes after the hinting, so the stems keep their whole widths."""
    shear = round(0x10000 * np.tan(np.radians(random.uniform(*OBLIQUE_DEGREES))))
    outline = byref(face.glyph.outline._FT_Outline)
    freetype.FT_Outline_Transform(outline, byref(freetype.Matrix(0x10000, shear, 0, 0x10000)))
    freetype.FT_Outline_Translate(outline, c_long(int(random.integers(64))), c_long(0))


@cache
def _stroke(path: Path, code: int) -> float:
    """The mean width of a glyph's strokes, in ems: twice its area over its perimeter."""
    face = open_face(path)
    face.set_pixel_sizes(0, 100)
    face.load_char(code, freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_NO_BITMAP)
    outline = loaded_outline(face)
    perimeter = sum(np.hypot(*(s[-1] - s[0])) for contour in contours_of(outline, np.zeros(2)) for s in contour)
    return float(2 * outline.area / 64**2 / max(perimeter, 1e-9) / 100)


def _draw(root: Path, is_slanted: bool, random: np.random.Generator) -> Pair | None:
    families = ITALICS if is_slanted and random.random() < ITALIC_SHARE else FAMILIES
    shares = np.array([family.share for family in families])
    family = families[random.choice(len(families), p=shares / shares.sum())]
    if is_slanted and family.ideographs:
        return None
    files = _files(root, family)
    path = files[random.integers(len(files))]
    face = open_face(path)
    code = pick_code(path, family.ideographs, random)
    if not face.get_char_index(code):
        return None
    large = random.random() < LARGE_SHARE and not family.ideographs
    size = round(np.exp(random.uniform(np.log(40), np.log(120))) if large else random.triangular(7, 14, 42))
    if size * _stroke(path, code) < THINNEST_STROKE or (family.ideographs and size < 14):
        return None
    hinted = random.random() < (0.92 if size <= 36 else 0.4 if size < 48 else 0.0)
    face.set_char_size(round(64 * size * random.choice([1, 1, random.uniform(0.8, 1.2)])), 64 * size)
    hinting = freetype.FT_LOAD_FORCE_AUTOHINT | freetype.FT_LOAD_TARGET_MONO if hinted else freetype.FT_LOAD_NO_HINTING
    face.load_char(code, hinting | freetype.FT_LOAD_NO_BITMAP)
    is_italic = families is ITALICS or face.style_flags & freetype.FT_STYLE_FLAG_ITALIC or "talic" in path.name
    if is_slanted and not is_italic:
        _lean(face, random)
    outline = loaded_outline(face)
    by_coverage = size <= 36 and random.random() < (UNEVEN_SHARE if is_slanted else THRESHOLD_SHARE)
    ink = _ink(face, by_coverage, MOST_WANDER * is_slanted, random)
    contours = contours_of(outline, np.array([face.glyph.bitmap_left, face.glyph.bitmap_top - ink.shape[1]]))
    return make_pair(ink, contours, size) if contours and ink.any() else None


@cache
def _files(root: Path, family: Family) -> list[Path]:
    return family.files(root)


def _chunk(root: Path, is_slanted: bool, number: int) -> list[Pair]:
    random = np.random.default_rng([SEED, number])
    pairs: list[Pair] = []
    while len(pairs) < CHUNK:
        try:
            pair = _draw(root, is_slanted, random)
        except pathops.PathOpsError:
            continue
        if pair:
            pairs.append(pair)
    return pairs


def main() -> None:
    kind, fonts, out = sys.argv[1:]
    with Pool() as pool:
        chunks = pool.starmap(_chunk, [(Path(fonts), kind == "slanted", number) for number in range(CHUNKS[kind])])
    Path(out).write_bytes(pickle.dumps([pair for chunk in chunks for pair in chunk]))


if __name__ == "__main__":
    main()
