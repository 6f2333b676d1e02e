"""The fonts that the tuner fits, degraded: python -m tuning.cases FONTS OUT. With no arguments, it lists their packages.

The models have seen none of them. The weights are set on some, and the others only check the result.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from font_file import write_font
from glyphs import ASCII, Contour
from outlines import designs
from outlines.designs import Dense
from outlines.flatteners import Flattener
from outlines.tracers import Tracer

CODES = {"polygons": [*ASCII, *range(0x410, 0x450)], "tracings": ASCII}


@dataclass(frozen=True)
class Case:
    package: str
    file: str
    grid: int
    flattener: str
    tracer: str | None  # tracings take longer to fit, so not every font has one
    is_tuned_on: bool

    def path(self, folder: Path, kind: str) -> Path:
        return folder / f"{Path(self.file).stem}-{kind}.otf"

    def name(self, folder: Path, kind: str) -> str:
        """As `benches/quality` takes it."""
        how = "flattened" if kind == "polygons" else "traced"
        return f"{how}:{self.grid}:{self.path(folder, 'design')}+{self.path(folder, kind)}"


CASES = (
    Case("fonts-paratype", "PTF55F.ttf", 200, "greedy", "potrace", True),
    Case("fonts-paratype", "PTF56F.ttf", 170, "greedy", "potrace", True),
    Case("fonts-inconsolata", "Inconsolata.otf", 240, "greedy", None, True),
    Case("fonts-stix", "STIXGeneral-Italic.otf", 200, "farthest", "simplified", True),
    Case("fonts-stix", "STIXGeneral-Regular.otf", 150, "greedy", "potrace", True),
    Case("fonts-dosis", "Dosis-Medium.otf", 150, "greedy", "potrace", True),
    Case("fonts-open-sans", "OpenSans-Regular.ttf", 125, "greedy", "potrace", True),
    Case("fonts-sil-gentiumplus", "GentiumPlus-Bold.ttf", 140, "even", "smoothed", True),
    Case("fonts-stix", "STIXGeneral-Bold.otf", 220, "greedy", "potrace", True),
    Case("fonts-stix", "STIXGeneral-BoldItalic.otf", 130, "greedy", None, True),
    Case("fonts-paratype", "PTS55F.ttf", 190, "greedy", None, True),
    Case("fonts-paratype", "PTF75F.ttf", 120, "halving", None, True),
    Case("fonts-paratype", "PTM55F.ttf", 250, "greedy", None, True),
    Case("fonts-open-sans", "OpenSans-Italic.ttf", 210, "greedy", None, True),
    Case("fonts-sil-gentiumplus", "GentiumPlus-Regular.ttf", 230, "greedy", "potrace", True),
    Case("fonts-sil-andika", "Andika-Regular.ttf", 160, "farthest", "isoline", True),
    Case("fonts-karla", "Karla-Regular.otf", 160, "greedy", "potrace", False),
    Case("fonts-prociono", "Prociono.otf", 200, "greedy", "potrace", False),
    Case("fonts-quattrocento", "Quattrocento-Regular.otf", 250, "halving", "simplified", False),
    Case("fonts-b612", "B612-Italic.otf", 130, "farthest", "smoothed", False),
    Case("fonts-oxygen", "Oxygen-Sans.ttf", 180, "greedy", "potrace", False),
    Case("fonts-cardo", "Cardob101.ttf", 150, "greedy", "potrace", False),
)


def cases(kind: str) -> list[Case]:
    return [case for case in CASES if case.tracer or kind == "polygons"]


def _sides(vertices: np.ndarray) -> Contour:
    return list(np.stack([vertices, np.roll(vertices, -1, axis=0)], axis=1))


def _make(case: Case, root: Path, folder: Path) -> None:
    font, cell, random = next((root / case.package).rglob(case.file)), 1000 / case.grid, np.random.default_rng(1)
    drawn = {code: [[np.round(s) for s in c] for c in designs.glyph(font, code)] for code in CODES["polygons"]}
    drawn = {code: contours for code, contours in drawn.items() if contours}
    dense = {code: [Dense.of(contour, cell / 3) for contour in contours] for code, contours in drawn.items()}
    flattener = Flattener(case.flattener, 0.45 * cell, cell, cell, case.flattener in ("halving", "even"))

    def flattened(design: list[Dense]) -> list[Contour]:
        polygons = [flattener.snapped(flattener.vertices(contour)) for contour in design]
        return [_sides(vertices) for vertices in polygons if len(vertices) > 2]

    def traced(design: list[Dense]) -> list[Contour]:
        tracer = Tracer.usual(case.tracer or "potrace", cell)
        if tracer.method == "potrace":
            return tracer.curves(design, random)
        return [_sides(vertices) for vertices in tracer.trace(design, random)]

    write_font(case.path(folder, "design"), "Case", drawn, font)
    for kind, degrade in (("polygons", flattened), ("tracings", traced)):
        if case in cases(kind):
            degraded = {code: degrade(dense[code]) for code in CODES[kind] if code in dense}
            write_font(case.path(folder, kind), "Case", degraded, font)


def main() -> None:
    if len(sys.argv) == 1:
        return print(*sorted({case.package for case in CASES}))
    Path(sys.argv[2]).mkdir(exist_ok=True)
    for case in CASES:
        _make(case, Path(sys.argv[1]), Path(sys.argv[2]))


if __name__ == "__main__":
    main()
