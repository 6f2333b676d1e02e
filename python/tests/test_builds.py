"""Real fontmake builds with the filter, and the recipes of `docs/python.md`."""

import plistlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import glyphfit
import ots
import pytest
import ufo2ft
import ufoLib2
from conftest import COMMAND, HUMOR, ROOT, Polyline, draw_egg, master, shell
from fontTools.cu2qu.ufo import font_to_quadratic
from fontTools.pens.areaPen import AreaPen
from fontTools.ttLib import TTFont
from glyphfit.filters.fit import FitFilter

# The bound at grid 300, and a unit each for fontmake's conversion and for its rounding.
BUILT_BOUND = 1000 / 300 + 2


def recipes(language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)


def drawn(path: Path, name: str, weight: float | None = None) -> Polyline:
    glyphs = TTFont(path).getGlyphSet(location=weight and {"wght": weight})
    return Polyline(glyphs[name], glyphs)


def assert_fitted(path: Path, plain: Path, weights: list[float | None], bound: float = BUILT_BOUND) -> None:
    assert ots.sanitize(str(path), capture_output=True).returncode == 0
    for weight in weights:
        for name in "OQ":
            fitted = drawn(path, name, weight)
            assert fitted.segments < 25 and fitted.distance(drawn(plain, name, weight)) <= bound


@pytest.fixture
def plain(family: Path) -> Path:
    """The family, built without the filter."""
    shell("fontmake -m Family.designspace -o variable --output-path plain.ttf", family)
    return family / "plain.ttf"


def test_the_fontmake_recipe_gives_valid_static_and_variable_fonts(family: Path, plain: Path) -> None:
    shell(recipes("sh")[0], family)
    for name in ("master_otf/Light.otf", "master_ttf/Light.ttf"):
        assert_fitted(family / name, plain, [None])
    assert_fitted(family / "variable_ttf/Family-VF.ttf", plain, [300, 400, 500, 620, 700])


def test_a_format_is_the_same_whatever_was_built_before_it(family: Path) -> None:
    build = "fontmake -u Light.ufo -o {} --output-dir {} --filter 'glyphfit.filters.fit::FitFilter(grid=300)'"
    shell(build.format("ttf", "alone"), family)
    shell(build.format("otf ttf", "after"), family)
    for glyph in "OQ":
        assert drawn(family / "after/Light.ttf", glyph).sides == drawn(family / "alone/Light.ttf", glyph).sides


def test_a_build_in_place_leaves_its_source_as_it_was() -> None:
    font = master("Light", 200, 0)
    for build in (ufo2ft.compileOTF, ufo2ft.compileTTF):
        build(font, inplace=True, filters=[FitFilter(grid=300)])
        assert font.layers.defaultLayer == master("Light", 200, 0).layers.defaultLayer


def test_a_variable_build_in_place_leaves_its_sources_as_they_were() -> None:
    fonts = [master("Light", 200, 0), master("Bold", 300, 0.4)]
    built = ufo2ft.compileInterpolatableTTFs(fonts, inplace=True, filters=[FitFilter(grid=300)])
    assert len(list(built)) == 2
    assert fonts[1].layers.defaultLayer == master("Bold", 300, 0.4).layers.defaultLayer


def test_a_variable_build_follows_or_refuses_every_option() -> None:
    def points(**options: object) -> int:
        fonts = [master("Light", 200, 0), master("Bold", 300, 0.4)]
        light, _ = ufo2ft.compileInterpolatableTTFs(fonts, filters=[FitFilter(grid=300, **options)])
        return len(light["glyf"]["O"].coordinates)

    assert points(keep_pixels=True) == 60 > points()
    for options in ({"method": "yamada-sato"}, {"fill": "even-odd"}):
        with pytest.raises(glyphfit.OptionError, match="masters"):
            points(**options)


def test_the_lib_switches_the_filter_on(family: Path, plain: Path) -> None:
    lib = plistlib.loads(f"<plist><dict>{recipes('xml')[0]}</dict></plist>".encode())
    for name in ("Light.ufo", "Bold.ufo"):
        font = ufoLib2.Font.open(family / name)
        font.lib.update(lib)
        font.save()
    shell("fontmake -m Family.designspace -o variable-cff2 --output-path a.otf; fontmake -u Light.ufo -o ttf", family)
    assert_fitted(family / "a.otf", plain, [300, 450, 700])
    assert_fitted(family / "master_ttf/Light.ttf", plain, [None])


def test_masters_without_a_designspace_stay_compatible_and_incompatible_ones_are_left() -> None:
    fonts = [master("Light", 200, 0), master("Bold", 300, 0.4)]
    built = list(ufo2ft.compileInterpolatableTTFs(fonts, filters=[FitFilter(grid=300)]))
    assert len({len(font["glyf"]["O"].coordinates) for font in built}) == 1
    assert len(built[0]["glyf"]["O"].coordinates) < 40 and len(fonts[0]["O"][0]) == 60
    draw_egg(fonts[1]["O"].getPen(), 50)
    assert FitFilter.getInterpolatableFilterClass()(grid=300)(fonts) == set()


def test_a_variable_font_keeps_the_bound_between_its_masters(family: Path, plain: Path) -> None:
    glyphfit.fit_font(plain, output=family / "a.otf", grid=300, hints=True)
    assert_fitted(family / "a.otf", plain, [300, 380, 500, 610, 700], bound=1000 / 300)
    assert glyphfit.compare(plain, family / "a.otf", instance={"wght": 640}).summary.glyphs == 3


def test_the_script_and_the_gate(tmp_path: Path) -> None:
    shutil.copy(HUMOR, tmp_path / "Old.ttf")
    subprocess.run([sys.executable, "-c", recipes("python")[0]], cwd=tmp_path, check=True)
    glyphfit.fit_font(tmp_path / "New.woff2", output=tmp_path / "New.otf")
    shell(recipes("sh")[1], tmp_path)
    assert "wrong-direction" in (tmp_path / "audit.html").read_text()


def quadratic_master() -> ufoLib2.Font:
    font = master("Light", 200, 0)
    font_to_quadratic(font, reverse_direction=True)
    return font


def test_a_quadratic_ufo_still_builds_and_runs_clockwise(tmp_path: Path) -> None:
    quadratic_master().save(tmp_path / "a.ufo")
    shell("glyphfit fit a.ufo -o b.ufo --grid 300 && fontmake -u b.ufo -o ttf --output-path b.ttf", tmp_path)
    pen = AreaPen()
    TTFont(tmp_path / "b.ttf").getGlyphSet()["O"].draw(pen)
    assert pen.value < 0 and drawn(tmp_path / "b.ttf", "O").segments < 25


def test_a_quadratic_font_object_still_builds_after_a_fit_or_with_the_filter() -> None:
    fitted = quadratic_master()
    with pytest.warns(glyphfit.GlyphfitWarning, match="marked as quadratic"):
        glyphfit.fit_ufo(fitted, grid=300)
    for font, filters in ((fitted, []), (quadratic_master(), [FitFilter(grid=300)])):
        assert len(ufo2ft.compileTTF(font, inplace=True, filters=filters)["glyf"]["O"].coordinates) < 30


def test_the_comparison_with_fontmake_agrees_and_would_see_a_difference(tmp_path: Path) -> None:
    font = master("Light", 200, 0)
    for name, character, anchor in (("beh", "ب", "top"), ("alef", "א", "top"), ("acute", "\u0301", "_top")):
        glyph = font.newGlyph(name)
        glyph.unicode, glyph.width = ord(character), 0 if name == "acute" else 500
        glyph.appendAnchor({"name": anchor, "x": 250, "y": 600})
    font.features.text = "languagesystem DFLT dflt; languagesystem arab dflt; languagesystem hebr dflt;"
    font.groups["public.kern2.all"] = ["O", "beh", "alef"]
    font.kerning.update({(first, "public.kern2.all"): -40 for first in ("Q", "beh", "alef")})
    font.save(tmp_path / "same.ufo")
    # glyphfit does not run this filter, which moves the anchor.
    moving = {"name": "transformations", "kwargs": {"OffsetY": 9}, "include": ["beh"]}
    font.lib["com.github.googlei18n.ufo2ft.filters"] = [moving]
    font.save(tmp_path / "other.ufo")
    for name, agrees in (("same", True), ("other", False)):
        command = [sys.executable, str(ROOT / "benches/shaping.py"), str(COMMAND), str(tmp_path / f"{name}.ufo")]
        run = subprocess.run(command, capture_output=True, text=True)
        assert f"| {name} | 9 |" in run.stdout and (run.returncode == 0) == agrees, run.stderr
