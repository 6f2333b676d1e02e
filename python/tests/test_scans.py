"""`glyphfit.revive`."""

from pathlib import Path

import glyphfit
import pytest
from conftest import ROOT, command

PAGE, TEXT = ROOT / "sample-fonts/page.png", ROOT / "sample-fonts/page.txt"


def test_it_gives_the_bytes_of_the_command_and_a_typed_report(tmp_path: Path) -> None:
    steps: list[tuple[int, int]] = []
    revived = glyphfit.revive([PAGE], text=[TEXT], family_name="Mill", progress=lambda *step: steps.append(step))
    assert command("revive", PAGE, "--text", TEXT, "--family-name", "Mill", "-o", tmp_path / "a.otf").returncode == 0
    assert revived.bytes == (tmp_path / "a.otf").read_bytes()
    revival = revived.report.revival
    assert revival and [face.style for face in revival.faces] == ["Regular", "Bold"]
    assert max(revival.glyphs, key=lambda glyph: glyph.copies).text == "e"
    assert steps == sorted(steps) and steps[-1][0] == steps[-1][1] > len(revival.glyphs)


def test_each_fault_has_its_exception(tmp_path: Path) -> None:
    with pytest.raises(glyphfit.PageError, match="not a PNG, JPEG or TIFF"):
        glyphfit.revive(TEXT)
    with pytest.raises(glyphfit.ChoiceError, match="there is no face 7"):
        glyphfit.revive(PAGE, text=TEXT, face=7)
    with pytest.raises(glyphfit.OptionError, match="no pages"):
        glyphfit.revive([])
    with pytest.raises(FileNotFoundError):
        glyphfit.revive(tmp_path / "none.png")
