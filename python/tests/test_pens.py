"""Pens and `fit_ufo`, with ufoLib2 and defcon."""

import math
import random
from pathlib import Path
from typing import Any

import defcon
import glyphfit
import pytest
import ufoLib2
from conftest import HUMOR, Polyline, draw_egg, master
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.pointInsidePen import PointInsidePen
from fontTools.pens.recordingPen import RecordingPen

LIBRARIES = pytest.mark.parametrize("library", [ufoLib2.Font, defcon.Font])


@pytest.mark.parametrize("clockwise", [False, True])
def test_a_pen_fits_within_the_bound_and_keeps_the_direction(clockwise: bool) -> None:
    source, out, area = RecordingPen(), RecordingPen(), AreaPen()
    draw_egg(source, clockwise=clockwise)
    pen = glyphfit.FitPen(out, units_per_em=1000, grid=400)
    source.replay(pen)
    assert out.value == []
    errors = pen.flush()
    out.replay(area)
    assert Polyline(out).segments == 4 and (area.value < 0) == clockwise
    assert Polyline(source).distance(Polyline(out)) <= 2.5 and 0 < errors.max_error <= 2.5
    assert pen.flush().max_error == 0 and Polyline(out).segments == 4


def test_a_pen_passes_open_contours_and_components_and_refuses_what_is_no_number() -> None:
    out = RecordingPen()
    with glyphfit.FitPen(out) as pen:
        pen.moveTo((0, 0))
        pen.lineTo((5.5, 5))
        pen.endPath()
        pen.addComponent("a", (1, 0, 0, 1, 0, 0))
        pen.qCurveTo((0, 0), (400, 0), (400, 400), (0, 400), None)
        pen.closePath()
    assert [operator for operator, _ in out.value[-5:]] == ["closePath", "moveTo", "lineTo", "endPath", "addComponent"]
    pen.moveTo((0, 0))
    pen.lineTo((math.nan, 5))
    pen.lineTo((5, 9))
    pen.closePath()
    with pytest.raises(glyphfit.OptionError, match="coordinate"):
        pen.flush()
    with pytest.raises(glyphfit.OptionError, match="grid"):
        glyphfit.FitPen(out, grid=-1)


@LIBRARIES
def test_a_point_pen_marks_smooth_points_and_keeps_identifiers(library: Any) -> None:
    font = library()
    source, out = font.newGlyph("a"), font.newGlyph("b")
    draw_egg(source.getPen())
    source.getPointPen().addComponent("c", (1, 0, 0, 1, 0, 0), identifier="mine")
    with glyphfit.FitPointPen(out.getPointPen(), 1000, grid=400) as pen:
        source.drawPoints(pen)
    assert [point.smooth for point in out[0] if point.segmentType] == [True] * 4
    assert out.components[0].identifier == "mine"


@pytest.mark.parametrize("open_font", [ufoLib2.Font.open, defcon.Font])
def test_a_font_object_gets_the_outlines_of_the_command(tmp_path: Path, open_font: Any) -> None:
    glyphfit.fit_font(HUMOR, output=tmp_path / "a.ufo", glyphs="space")
    glyphfit.fit_font(tmp_path / "a.ufo", output=tmp_path / "b.ufo", grid=128)
    font, expected, source = open_font(tmp_path / "a.ufo"), open_font(tmp_path / "b.ufo"), open_font(tmp_path / "a.ufo")
    font["H"].appendAnchor({"name": "top", "x": 1, "y": 2})
    report = glyphfit.fit_ufo(font, grid=128, skip=["Z"])
    assert all(Polyline(font[name]).distance(Polyline(expected[name])) < 0.1 for name in "HOnes")
    assert Polyline(font["Z"]).sides == Polyline(source["Z"]).sides and "Z" not in report.glyphs
    assert font["H"].anchors[0].name == "top"


def test_a_large_font_object_learns_the_style_from_the_glyphs_that_the_command_does(tmp_path: Path) -> None:
    font, chance = ufoLib2.Font(), random.Random(1)
    font.info.unitsPerEm = 1000
    for index in range(1500):
        glyph, width = font.newGlyph(f"g{index}"), chance.choice([80, 85, 90, 120, 125])
        glyph.unicode = 0xE100 + index if index % 3 else None
        pen = glyph.getPen()
        draw_egg(pen, 150 + 5 * (index % 9))
        pen.moveTo((0, 0))
        for corner in ((width, 0), (width, 600), (0, 600)):
            pen.lineTo(corner)
        pen.closePath()
    font.glyphOrder = chance.sample(sorted(font.keys()), len(font))
    font.save(tmp_path / "a.ufo")
    assert glyphfit.fit_font(tmp_path / "a.ufo", output=tmp_path / "b.ufo", grid=200).report.style
    glyphfit.fit_ufo(font, grid=200)
    expected = ufoLib2.Font.open(tmp_path / "b.ufo")
    assert all(font[name].contours == expected[name].contours for name in font.keys())


def test_the_names_of_points_are_not_dropped_in_silence(tmp_path: Path) -> None:
    font = master("Light", 200, 0)
    font["O"][0][3].name = "mine"
    font.save(tmp_path / "a.ufo")
    said = glyphfit.fit_font(tmp_path / "a.ufo", output=tmp_path / "b.ufo", grid=400).report.warnings
    with pytest.warns(glyphfit.GlyphfitWarning, match="names of points.*O"):
        assert glyphfit.fit_ufo(font, grid=400).warnings == said


def test_a_base_that_is_enlarged_past_the_bound_is_left_and_named() -> None:
    font = master("Light", 200, 0)
    font.newGlyph("huge").getPen().addComponent("Q", (9, 0, 0, 9, 0, 0))
    with pytest.warns(glyphfit.GlyphfitWarning, match="enlarges.*'O'"):
        assert glyphfit.fit_ufo(font, grid=400).glyphs == {}
    assert len(font["O"][0]) == 60


def test_a_contour_that_is_a_counter_only_in_a_composite_still_cuts_its_hole() -> None:
    font = master("Light", 300, 0)
    hook = font.newGlyph("hook")
    draw_egg(hook.getPen(), 100, clockwise=True)
    hook.move((0, 1))
    outside = hook.getPen()
    outside.moveTo((900, 0))
    for corner in ((1500, 0), (1500, 700), (900, 700)):
        outside.lineTo(corner)
    outside.closePath()
    font["Q"].getPen().addComponent("hook", (1, 0, 0, 1, 20, 0))
    with pytest.warns(glyphfit.GlyphfitWarning, match="what a composite fills"):
        glyphfit.fit_ufo(font, grid=300)
    pen = PointInsidePen(font, (421, 351))
    font["Q"].draw(pen)
    assert not pen.getResult()
