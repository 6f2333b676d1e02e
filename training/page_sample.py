"""Makes `sample-fonts/page.png`: the text of `page.txt` in Caladea, printed roughly, and scanned askew in uneven light."""

from __future__ import annotations

from pathlib import Path

import freetype
import numpy as np
import uharfbuzz as hb
from PIL import Image
from scipy import ndimage

SAMPLES = Path(__file__).parents[1] / "sample-fonts"
PIXELS_PER_EM = 46  # 11 points at 300 dpi
FINER = 4  # the page is printed on so many dots to a pixel of the scan
SKEW = 0.7  # degrees
HEADING_WORDS = 7  # a line with fewer is a heading
LIGATURE = -0.085  # ems by which the i of fi is moved under the f, as the subset has no ligatures


class Type:
    """A font that can set a line."""

    def __init__(self, name: str, weight: float | None = None) -> None:
        self.face = freetype.Face(str(SAMPLES / name))
        self.shaper = hb.Font(hb.Face(hb.Blob.from_file_path(SAMPLES / name)))
        if weight:
            self.face.set_var_design_coords([weight if axis.tag == "wght" else axis.default for axis in self.axes()])
            self.shaper.set_variations({"wght": weight})
        self.face.set_pixel_sizes(0, PIXELS_PER_EM * FINER)

    def axes(self) -> list[freetype.VariationAxis]:
        return list(self.face.get_variation_info().axes)

    def print(self, line: str, ink: np.ndarray, baseline: float, random: np.random.Generator) -> None:
        """Each letter stands a little off its place, and takes its own amount of ink."""
        buffer, em = hb.Buffer(), PIXELS_PER_EM * FINER
        buffer.add_str(line)
        buffer.guess_segment_properties()
        hb.shape(self.shaper, buffer)
        x = 2.0
        for info, position in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            x += LIGATURE * (line[info.cluster - 1 : info.cluster + 1] == "fi")
            self.face.load_glyph(info.codepoint, freetype.FT_LOAD_RENDER | freetype.FT_LOAD_NO_HINTING)
            slot = self.face.glyph
            cover = np.array(slot.bitmap.buffer).reshape(slot.bitmap.rows, slot.bitmap.pitch) / 255
            left, top = np.round(np.array([x, baseline]) * em + random.normal(0, 0.6, 2)).astype(int)
            left, top = left + slot.bitmap_left, top - slot.bitmap_top
            place = ink[top : top + cover.shape[0], left : left + cover.shape[1]]
            np.maximum(place, cover * random.normal(1.1, 0.06), out=place)
            x += position.x_advance / self.shaper.face.upem


if __name__ == "__main__":
    lines, random = (SAMPLES / "page.txt").read_text(encoding="utf-8").splitlines(), np.random.default_rng(1)
    text, heading = Type("Caladea-subset.ttf"), Type("Inter-subset.ttf", 700)
    ink = np.zeros(np.array([round(1.35 * len(lines)) + 4, 36]) * PIXELS_PER_EM * FINER)
    for index, line in enumerate(lines):
        (heading if len(line.split()) < HEADING_WORDS else text).print(line, ink, 2.8 + 1.35 * index, random)
    # The grain of the paper frays the edges of the ink.
    grain = ndimage.gaussian_filter(random.normal(size=ink.shape), 2.5)
    ink = (ndimage.gaussian_filter(ink, 1.8) + 0.09 * grain / grain.std() > 0.5).astype(float)
    ink = ndimage.gaussian_filter(ndimage.rotate(ink, SKEW, reshape=False, order=1), 0.5 * FINER)[::FINER, ::FINER]
    grey = np.linspace(238, 196, ink.shape[1]) * (1 - 0.85 * ink)
    # Coarse steps of grey keep the file small.
    Image.fromarray((np.round(grey / 12) * 12).astype(np.uint8)).save(SAMPLES / "page.png", dpi=(300, 300), optimize=True)
