"""Fonts for the tests, and a measure of distance that shares no code with glyphfit."""

import math
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.misc.bezierTools import cubicPointAtT
from fontTools.pens.basePen import BasePen

ROOT = Path(__file__).parents[2]
HUMOR = ROOT / "sample-fonts/Humor-Sans.ttf"
CALADEA = ROOT / "sample-fonts/Caladea-subset.ttf"
HANA = ROOT / "sample-fonts/HanaMinA-subset.ttf"
COMMAND = Path(sys.executable).with_name("glyphfit")

Point = tuple[float, float]


def command(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, text=True)


def shell(script: str, folder: Path) -> None:
    path = f"{COMMAND.parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["sh", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, check=True)


def draw_egg(pen: Any, width: float = 200, swell: float = 0, clockwise: bool = False) -> None:
    """A polygon of 60 sides. The larger `swell`, the less it is an ellipse."""
    angles = [(-i if clockwise else i) * math.tau / 60 for i in range(60)]
    for angle in angles:
        x, y = 400 + width * math.cos(angle) * (1 + swell * math.sin(angle)), 350 + 350 * math.sin(angle)
        (pen.lineTo if angle else pen.moveTo)((round(x), round(y)))
    pen.closePath()


def master(style: str, width: float, swell: float) -> ufoLib2.Font:
    font = ufoLib2.Font()
    font.info.familyName, font.info.styleName, font.info.unitsPerEm = "Egg", style, 1000
    for name in "OQ":
        glyph = font.newGlyph(name)
        glyph.unicode, glyph.width = ord(name), 800
    draw_egg(font["O"].getPen(), width, swell)
    font["Q"].getPen().addComponent("O", (1, 0, 0, 1, 20, 0))
    return font


@pytest.fixture
def family(tmp_path: Path) -> Path:
    """A folder with `Family.designspace`, two masters and a sparse layer between them."""
    document = DesignSpaceDocument()
    document.addAxisDescriptor(name="Weight", tag="wght", minimum=300, default=300, maximum=700)
    light, bold = master("Light", 200, 0), master("Bold", 300, 0.3)
    middle = light.newLayer("middle").newGlyph("O")
    middle.width = 800
    draw_egg(middle.getPen(), 280, 0.1)
    for font, weight in ((light, 300), (bold, 700)):
        font.save(tmp_path / f"{font.info.styleName}.ufo")
        document.addSourceDescriptor(filename=f"{font.info.styleName}.ufo", designLocation={"Weight": weight})
    document.addSourceDescriptor(filename="Light.ufo", layerName="middle", designLocation={"Weight": 500})
    document.write(tmp_path / "Family.designspace")
    return tmp_path


class Polyline(BasePen):
    """Short sides along an outline, and the number of its segments."""

    def __init__(self, drawable: Any, glyphs: Any = None) -> None:
        super().__init__(glyphs)
        self.sides: list[tuple[complex, complex]] = []
        self.segments = 0
        drawable.draw(self)

    def _moveTo(self, point: Point) -> None:
        self.start = point

    def _lineTo(self, point: Point) -> None:
        self.segments += 1
        self.sides.append((complex(*self._getCurrentPoint()), complex(*point)))

    def _curveToOne(self, *points: Point) -> None:
        self.segments += 1
        along = [complex(*cubicPointAtT(self._getCurrentPoint(), *points, i / 40)) for i in range(41)]
        self.sides += zip(along, along[1:], strict=False)

    def _closePath(self) -> None:
        if self._getCurrentPoint() != self.start:
            self._lineTo(self.start)

    def distance(self, other: "Polyline") -> float:
        def gap(p: complex, a: complex, b: complex) -> float:
            return abs(p - a - (b - a) * min(1, max(0, ((p - a) / (b - a)).real))) if a != b else abs(p - a)

        pairs = ((self, other), (other, self))
        return max(min(gap(p, *side) for side in to.sides) for start, to in pairs for p, _ in start.sides)
