"""Web fonts: what the sanitizer of browsers accepts, and what `compress` does to tables and variations."""

import io
import os
import re
import struct
from pathlib import Path
from typing import Any

import glyphfit
import ots
import pytest
import ufo2ft
import ufoLib2
from conftest import CALADEA, ROOT, Polyline, command, draw_egg, shell
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.otlLib.builder import buildMathTable
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont, newTable
from fontTools.ttLib.scaleUpem import scale_upem
from fontTools.ttLib.tables._k_e_r_n import KernTable_format_0
from fontTools.ttLib.tables.DefaultTable import DefaultTable

GARAMOND = ROOT / "sample-fonts/EBGaramond12-subset.otf"

FEATURES = """
markClass acute <anchor 104 496> @TOP;
feature kern {
  pos A V -84; pos [B D] [A Y] -36; pos T <12 -8 -44 0> o <4 0 16 0>;
} kern;
feature cpsp { pos A <8 0 20 0>; pos B <12 0 28 0>; } cpsp;
feature curs { pos cursive n <anchor 0 104> <anchor 520 108>; } curs;
lookup far useExtension { pos base a <anchor 244 480> mark @TOP; } far;
feature mark {
  lookup far;
  pos ligature m <anchor 120 700> mark @TOP ligComponent <anchor 404 704> mark @TOP;
} mark;
feature mkmk { pos mark acute <anchor 100 720> mark @TOP; } mkmk;
table GDEF { LigatureCaretByPos m 304; } GDEF;
table BASE {
  HorizAxis.BaseTagList ideo romn;
  HorizAxis.BaseScriptList latn romn -120 0;
} BASE;
"""


def assert_sanitized(path: Path) -> None:
    done = ots.sanitize(str(path), os.devnull, capture_output=True, text=True)
    assert done.returncode == 0, f"{path.name}: {done.stderr}"


def saved(font: TTFont, path: Path) -> Path:
    font.save(path)
    return path


def variable(folder: Path, is_cubic: bool) -> Path:
    """Two axes whose corner nobody drew, a sparse master, and an accent that moves."""
    document = DesignSpaceDocument()
    document.addAxisDescriptor(name="Weight", tag="wght", minimum=300, default=300, maximum=700)
    document.addAxisDescriptor(name="Width", tag="wdth", minimum=100, default=100, maximum=150)
    for index, (weight, width) in enumerate([(300, 100), (700, 100), (300, 150), (450, 100)]):
        font = ufoLib2.Font()
        font.info.familyName, font.info.styleName, font.info.unitsPerEm = "Egg", f"S{index}", 2000
        font.info.xHeight = 1000 + weight // 10
        for step, name in enumerate("OCDGSUBP"):
            glyph = font.newGlyph(name)
            glyph.unicode, glyph.width = ord(name), 1500 + 3 * width + weight // 7
            pen = TransformPen(glyph.getPen(), (1.9, 0, 0, 2, 11 * step, 0))
            draw_egg(pen, 1.7 * width + 5 * step, weight / 2500 + index % 3 / 50)
            pen.moveTo((400, 100))
            pen.curveTo((330 - weight // 9, 100), (300 - step, 200), (300 - step, 350))
            pen.curveTo((300 - step, 500 + width // 5), (350, 600), (400, 600 - weight // 11))
            pen.closePath()
        glyph = font.newGlyph("Q")
        glyph.unicode, glyph.width = ord("Q"), 1700
        glyph.getPen().addComponent("O", (1, 0, 0, 1, 21 + weight // 13, width // 7))
        font.kerning["O", "C"] = -weight // 3
        document.addSourceDescriptor(font=font, designLocation={"Weight": weight, "Width": width}, name=f"S{index}")
    build = ufo2ft.compileVariableCFF2 if is_cubic else ufo2ft.compileVariableTTF
    return saved(build(document), folder / ("variable.otf" if is_cubic else "variable.ttf"))


def in_source_units(font: TTFont, name: str, location: dict[str, float], em: int) -> Polyline:
    glyphs, factor = font.getGlyphSet(location=location), em / font["head"].unitsPerEm
    line = Polyline(glyphs[name], glyphs)
    line.sides = [(a * factor, b * factor) for a, b in line.sides]
    return line


@pytest.mark.parametrize("source", [CALADEA, GARAMOND, "variable", ROOT / "sample-fonts/10x20-ISO8859-1.pcf.gz"])
def test_the_sanitizer_accepts_every_format(source: Any, tmp_path: Path) -> None:
    source = variable(tmp_path, is_cubic=False) if source == "variable" else source
    runs: list[tuple[str, ...]] = [("fit", f"a.{extension}") for extension in ("otf", "ttf", "woff", "woff2")]
    runs += [("fit", "b.otf", "--hints"), ("fit", "b.woff", "--truetype"), ("compress", "c.woff2")]
    runs += [("fit", "b.woff2", "--truetype", "--keep-overlaps")]
    for action, name, *flags in runs:
        done = command(action, source, "-o", tmp_path / name, *flags)
        assert done.returncode == 0, done.stderr
        assert_sanitized(tmp_path / name)


def test_compress_gives_what_the_command_writes(tmp_path: Path) -> None:
    result = glyphfit.compress(CALADEA.read_bytes(), tolerance=2)
    command("compress", CALADEA, "-o", tmp_path / "a.woff2", "--tolerance", 2)
    assert result.bytes == (tmp_path / "a.woff2").read_bytes()
    assert result.report.compression and result.report.compression.em_after == 1000
    assert TTFont(io.BytesIO(glyphfit.compress(CALADEA, tolerance=2, em="auto").bytes))["head"].unitsPerEm == 500
    with pytest.raises(glyphfit.OptionError, match="em takes"):
        glyphfit.compress(CALADEA, em=3)


def test_a_subset_is_asked_for_by_text_or_by_code_points(tmp_path: Path) -> None:
    (tmp_path / "page.txt").write_text("é", encoding="utf-16")
    result = glyphfit.compress(CALADEA, text="ab", unicodes=[0x41, "U+30-31"], text_file=tmp_path / "page.txt")
    assert "".join(map(chr, sorted(TTFont(io.BytesIO(result.bytes)).getBestCmap()))) == "01Aabé"
    with pytest.raises(glyphfit.OptionError, match="none of the characters"):
        glyphfit.compress(CALADEA, unicodes=[])
    with pytest.raises(glyphfit.LargerError):
        glyphfit.compress(result.bytes, em=16000, tolerance=0.1, fail_if_larger=True)


def test_a_folder_gives_what_the_command_writes(tmp_path: Path) -> None:
    (tmp_path / "in").mkdir()
    for font in (CALADEA, GARAMOND):
        (tmp_path / "in" / font.name).write_bytes(font.read_bytes())
    results = glyphfit.compress_all(tmp_path / "in", output=tmp_path / "a", css=tmp_path / "a/fonts.css")
    command("compress", tmp_path / "in", "-o", tmp_path / "b", "--css", tmp_path / "b/fonts.css")
    assert [path.name for path in results] == ["Caladea-subset.woff2", "EBGaramond12-subset.woff2"]
    for path, result in results.items():
        assert result.bytes == path.read_bytes() == (tmp_path / "b" / path.name).read_bytes()
        assert_sanitized(path)
    assert (tmp_path / "a/fonts.css").read_text() == (tmp_path / "b/fonts.css").read_text() != ""


def test_fonttools_reads_a_font_that_stores_its_last_advance_many_times(tmp_path: Path) -> None:
    font = TTFont(CALADEA)
    font["hmtx"].metrics = {name: (600, left) for name, (_, left) in font["hmtx"].metrics.items()}
    font = TTFont(saved(font, tmp_path / "short.ttf"))
    metrics = b"".join(struct.pack(">Hh", *font["hmtx"][name]) for name in font.getGlyphOrder())
    for tag, data in (("hhea", font.reader["hhea"][:-2] + struct.pack(">H", len(metrics) // 4)), ("hmtx", metrics)):
        font[tag] = DefaultTable(tag)
        font[tag].data = data
    # So fine a bound leaves it its own tables.
    result = glyphfit.compress(saved(font, tmp_path / "long.ttf"), tolerance=0.01)
    assert {advance for advance, _ in TTFont(io.BytesIO(result.bytes))["hmtx"].metrics.values()} == {600}


def test_every_table_is_scaled_as_fonttools_scales_it(tmp_path: Path) -> None:
    font = TTFont(CALADEA)
    addOpenTypeFeaturesFromString(font, FEATURES)
    buildMathTable(
        font,
        constants={
            "ScriptPercentScaleDown": 80,
            "DisplayOperatorMinHeight": 1300,
            "AxisHeight": 252,
            "RadicalKernAfterDegree": -556,
        },
        italicsCorrections={"f": 44},
        topAccentAttachments={"f": 204},
        mathKerns={"A": {"TopRight": ([200, 400], [-20, -40, -60])}},
        minConnectorOverlap=20,
        vertGlyphVariants={"parenleft": [("parenleft", 800), ("braceleft", 1200)]},
        vertGlyphAssembly={"parenleft": [(("bar", 1, 100, 104, 400), ("slash", 0, 48, 0, 600)), 12]},
    )
    font["kern"], pairs = newTable("kern"), KernTable_format_0()
    pairs.coverage, pairs.kernTable = 1, {("A", "V"): -84, ("T", "o"): 32}
    font["kern"].version, font["kern"].kernTables = 0, [pairs]
    source = saved(font, tmp_path / "source.ttf")
    theirs = TTFont(source)
    scale_upem(theirs, 750)
    ours = TTFont(io.BytesIO(glyphfit.compress(source, tolerance=2, em=750, keep_names=True).bytes))

    def numbers(font: TTFont, tag: str) -> list[int]:
        text = io.StringIO()
        font.saveXML(text, tables=[tag])
        return [int(number) for number in re.findall(r'(?:value|v|Advance|Placement)="(-?\d{1,5})"', text.getvalue())]

    for tag in ("GPOS", "GDEF", "BASE", "MATH", "kern"):
        assert numbers(ours, tag) == numbers(theirs, tag) != numbers(TTFont(source), tag), tag
    for tag in ("OS/2", "post"):
        assert all(abs(a - b) <= 1 for a, b in zip(numbers(ours, tag), numbers(theirs, tag), strict=True)), tag
    assert [ours["hhea"].ascent, ours["hhea"].descent] == pytest.approx(
        [theirs["hhea"].ascent, theirs["hhea"].descent], abs=1
    )


@pytest.mark.parametrize("is_cubic", [False, True])
def test_a_variable_font_keeps_the_bound_at_every_location(is_cubic: bool, tmp_path: Path) -> None:
    path = variable(tmp_path, is_cubic)
    glyphfit.compress(path, tolerance=4, em=500 if is_cubic else None, output=tmp_path / "a.woff2")
    glyphfit.fit_font(path, tolerance=4, output=tmp_path / "a.ttf")
    source = TTFont(path)
    for result in (tmp_path / "a.woff2", tmp_path / "a.ttf"):
        assert_sanitized(result)
        font = TTFont(result)
        assert font["glyf"]["Q"].isComposite() or is_cubic
        names = "OCDGSUBPQ"
        # Inferred deltas are among those that are measured.
        assert any(None in tuple_.coordinates[:-4] for name in names for tuple_ in font["gvar"].variations[name])
        for weight, width in [(300, 100), (700, 150), (450, 150), (560, 120)]:
            for name in names:
                before, after = (
                    in_source_units(either, name, {"wght": weight, "wdth": width}, 2000) for either in (source, font)
                )
                assert before.distance(after) <= 8.05, (result.name, name, weight, width)
    assert TTFont(tmp_path / "a.woff2")["head"].unitsPerEm == (500 if is_cubic else 2000)


def test_the_recipe_of_the_manual_runs(tmp_path: Path) -> None:
    (tmp_path / "fonts").mkdir()
    (tmp_path / "fonts/Family.ttf").write_bytes(CALADEA.read_bytes())
    shell(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/web.md").read_text(), re.S)[0], tmp_path)
    assert_sanitized(tmp_path / "web/Family.woff2")
    assert 'url("Family.woff2")' in (tmp_path / "web/fonts.css").read_text()
