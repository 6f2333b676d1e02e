"""Makes `sample-fonts/Traced-Serif.otf`: Caladea, printed roughly, scanned and traced by Potrace."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from font_file import write_font
from glyphs import ASCII
from outlines import designs
from outlines.tracers import Tracer

SAMPLES = Path(__file__).parents[1] / "sample-fonts"
PIXELS_PER_EM = 180

if __name__ == "__main__":
    source, random = SAMPLES / "Caladea-subset.ttf", np.random.default_rng(1)
    tracer = Tracer.usual("potrace", 1000 / PIXELS_PER_EM)
    drawn = {code: [designs.Dense.of(contour, 2) for contour in designs.glyph(source, code)] for code in ASCII}
    traced = {code: tracer.curves(design, random) for code, design in drawn.items()}
    write_font(SAMPLES / "Traced-Serif.otf", "Traced Serif", {0x20: []} | traced, source)
