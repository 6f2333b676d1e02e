"""Prints the table of docs/shipping.md: python benches/shipping.py GLYPHFIT FONT...

It needs afdko, cffsubr, freetype-py and fonttools.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import freetype
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

# Pixels per em at which hints matter most.
SIZES = range(11, 17)
# Latin, Greek and Cyrillic letters, as otfautohint is slow.
LETTERS = "U+21-17F,U+391-3C9,U+410-44F"
# Each time is the median of so many runs.
RUNS = 5
# The bound for TrueType, in thousandths of the em. Under 2, half of it is less than the rounding of a 1000-unit font.
TOLERANCE = 2.0

# The coverage of each inked pixel, from 0 to 1, by its column and row.
Image = dict[tuple[int, int], float]


def run(*words: object) -> float:
    """Runs a command, and gives its seconds."""
    start = time.perf_counter()
    subprocess.run([str(word) for word in words], check=True, capture_output=True)
    return time.perf_counter() - start


def images(font: Path) -> Iterator[Image]:
    face = freetype.Face(str(font))
    for size in SIZES:
        face.set_pixel_sizes(0, size)
        for glyph in range(face.num_glyphs):
            face.load_glyph(glyph, freetype.FT_LOAD_RENDER | freetype.FT_LOAD_NO_AUTOHINT)
            left, top, pitch = face.glyph.bitmap_left, face.glyph.bitmap_top, face.glyph.bitmap.pitch
            inked = enumerate(face.glyph.bitmap.buffer)
            yield {(left + at % pitch, top - at // pitch): level / 255 for at, level in inked if level}


def difference(one: list[Image], other: list[Image]) -> float:
    pairs = zip(one, other, strict=True)
    return sum(abs(a.get(pixel, 0) - b.get(pixel, 0)) for a, b in pairs for pixel in a | b)


def blur(drawn: list[Image]) -> float:
    """How grey the ink is: 0 if every pixel is black or white."""
    coverage = [value for image in drawn for value in image.values()]
    return sum(value * (1 - value) for value in coverage) / sum(coverage)


def cff_bytes(font: Path) -> int:
    return len(TTFont(font).reader["CFF "])


def hint_figures(glyphfit: str, font: Path, folder: Path) -> list[float]:
    letters = folder / f"letters{font.suffix}"
    plain, ours, theirs, packed = (folder / f"{name}.otf" for name in ["plain", "ours", "theirs", "packed"])
    run("pyftsubset", font, f"--unicodes={LETTERS}", "--glyph-names", f"--output-file={letters}")
    run(glyphfit, "fit", letters, "-o", plain)
    run(glyphfit, "fit", letters, "-o", ours, "--hints")
    run("otfautohint", "-o", theirs, plain)
    run("cffsubr", "-o", packed, theirs)
    unhinted, by_us, by_them = (list(images(result)) for result in [plain, ours, theirs])
    unhinted_blur = blur(unhinted)
    whole = [glyphfit, "fit", font, "-o", folder / "whole.otf"]
    return [
        difference(by_us, by_them) / difference(unhinted, by_them),
        (unhinted_blur - blur(by_us)) / (unhinted_blur - blur(by_them)),
        cff_bytes(ours) / cff_bytes(packed),
        statistics.median(run(*whole, "--hints") / run(*whole) for _ in range(RUNS)),
    ]


def truetype_points(glyphfit: str, font: Path, folder: Path) -> float:
    """Our points over those of a cubic fit and cu2qu. Glyphs that we keep as components are left out of both."""
    run(glyphfit, "fit", font, "-o", folder / "ours.ttf", "--tolerance", TOLERANCE)
    run(glyphfit, "fit", font, "-o", folder / "cubic.otf", "--tolerance", TOLERANCE / 2)
    quadratic, cubic = TTFont(folder / "ours.ttf"), TTFont(folder / "cubic.otf")
    error = TOLERANCE / 2 * cubic["head"].unitsPerEm / 1000
    outlines = cubic.getGlyphSet()
    ours = theirs = 0
    for name, cubic_name in zip(quadratic.getGlyphOrder(), cubic.getGlyphOrder(), strict=True):
        glyph = quadratic["glyf"][name]
        if glyph.numberOfContours > 0:
            pen = TTGlyphPen(None)
            outlines[cubic_name].draw(Cu2QuPen(pen, error))
            ours += len(glyph.coordinates)
            theirs += len(pen.glyph(dropImpliedOnCurves=True).coordinates)
    return ours / theirs


def main() -> None:
    glyphfit, *fonts = sys.argv[1:]
    for font in map(Path, fonts):
        with tempfile.TemporaryDirectory() as folder:
            figures = [*hint_figures(glyphfit, font, Path(folder)), truetype_points(glyphfit, font, Path(folder))]
        print(f"| {font.stem} | {' | '.join(f'{figure:.2f}' for figure in figures)} |")


if __name__ == "__main__":
    main()
