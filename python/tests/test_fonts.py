"""`fit_font`, `audit` and `compare` against the command."""

import inspect
import json
import multiprocessing
import os
import re
import signal
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import glyphfit
import pytest
from conftest import CALADEA, HANA, HUMOR, command
from fontTools.ttLib import TTFont


@pytest.mark.parametrize("format", ["otf", "ttf", "woff2"])
def test_the_bytes_and_the_report_are_those_of_the_command(tmp_path: Path, format: Any) -> None:
    out = tmp_path / f"a.{format}"
    done = command("fit", HUMOR, "-o", out, "--grid=128", "--glyphs=A-F", "--skip=C", "--family-name=-X", "--report=-")
    for source in (HUMOR, str(HUMOR), HUMOR.read_bytes()):
        result = glyphfit.fit_font(source, format=format, grid=128, glyphs=["A-E", "F"], skip="C", family_name="-X")
        assert result.bytes == out.read_bytes()
        assert result.report.summary.points_after == json.loads(done.stdout)["summary"]["points_after"]


def stored(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("format", ["otf", "ttf", "woff", "woff2", "ufo", "designspace"])
def test_every_format_gets_the_files_of_the_command(family: Path, format: str) -> None:
    """`tests/it/doors.rs` holds the library to the command's files, for the same formats and options."""
    source = family / "Family.designspace"
    if format != "designspace":
        source = family / "a.ufo"
        glyphfit.fit_font(CALADEA, output=source, glyphs="space")
    for door in ("command", "python"):
        (family / door).mkdir()
    assert command("fit", source, "-o", family / f"command/b.{format}", "--grid=300").returncode == 0
    glyphfit.fit_font(source, output=family / f"python/b.{format}", grid=300)
    assert stored(family / "python") == stored(family / "command") != {}


def test_options_are_typed_values() -> None:
    assert glyphfit.fit_font(HUMOR, keep_pixels=True, grid="auto").report.summary.max_error == 0
    with pytest.raises(glyphfit.OptionError, match="overshoot"):
        glyphfit.fit_font(HUMOR, keep_pixels=True, overshoot=10)
    loose: dict[str, Any] = {"grid": "128", "jobs": "1", "method": None, "glyphs": (name for name in "AB")}
    assert glyphfit.fit_font(HUMOR, **loose) == glyphfit.fit_font(HUMOR, grid=128, glyphs="A,B")
    wrong: dict[str, Any] = {"grid": "fine", "jobs": 0, "face": -1, "strike": 1.5, "format": "eot", "skip": b"A"}
    for keyword, value in wrong.items():
        with pytest.raises(glyphfit.OptionError, match=keyword):
            glyphfit.fit_font(HUMOR, **{keyword: value})


def test_a_ttfont_is_fitted_as_it_stands_and_is_not_changed() -> None:
    font = TTFont(HUMOR)
    font["hmtx"]["A"] = (1234, font["hmtx"]["A"][1])
    modified = font["head"].modified
    result = glyphfit.fit_font(font)
    assert font["head"].modified == modified
    assert glyphfit.compare(font, result.bytes, tolerance=result.report.tolerance, strict=True).passed
    changed = glyphfit.compare(HUMOR, result.bytes, strict=True)
    assert not changed.passed and [(change.glyph, change.after) for change in changed.changed_advances] == [("A", 1234)]


def test_treat_as_overrules_what_the_outlines_are_taken_for() -> None:
    found, asked = glyphfit.fit_font(HUMOR).report, glyphfit.fit_font(HUMOR, treat_as="drawn").report
    assert (found.treated_as, asked.treated_as, asked.tolerance) == ("polygon", "drawn", 1)
    with pytest.raises(glyphfit.OptionError, match="lattice of pixels"):
        glyphfit.fit_font(CALADEA, treat_as="bitmap")


def test_a_tracing_is_recognised_and_its_style_is_reported() -> None:
    report = glyphfit.fit_font(HUMOR.with_name("Traced-Serif.otf")).report
    assert report.outlines == "tracing"
    assert report.style is not None and report.style.heights[0].side in ("top", "bottom")


@pytest.mark.parametrize(
    "name, function",
    [
        ("fit", glyphfit.fit_font),
        ("compress", glyphfit.compress),
        ("audit", glyphfit.audit),
        ("compare", glyphfit.compare),
    ],
)
def test_every_flag_is_a_keyword(name: str, function: Callable[..., object]) -> None:
    flags = set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(name, "--help").stdout, re.M)) - {"help", "quiet"}
    assert len(flags) > 5 and {flag.replace("-", "_") for flag in flags} <= set(inspect.signature(function).parameters)


def test_an_audit_tells_whether_it_passed_and_writes_its_reports(tmp_path: Path) -> None:
    audit = glyphfit.audit(HUMOR.read_bytes(), deny=["kink"], report=tmp_path / "a.json")
    assert not audit.passed and audit.counts == json.loads((tmp_path / "a.json").read_text())["counts"]
    assert audit.findings[0].check in audit.counts
    assert glyphfit.audit(HUMOR, deny="spike,uneven-part").passed
    assert command("audit", HUMOR, "--deny", "kink").returncode == 1


def test_an_audit_passes_what_its_baseline_has(tmp_path: Path) -> None:
    kinked = next(finding.glyph for finding in glyphfit.audit(HUMOR).findings if finding.check == "kink")
    glyphfit.audit(HUMOR, skip=[kinked], report=tmp_path / "base.json")
    audit = glyphfit.audit(HUMOR, baseline=tmp_path / "base.json")
    assert not audit.passed and {finding.glyph for finding in audit.new_findings or []} == {kinked}
    assert glyphfit.audit(HUMOR, baseline=tmp_path / "base.json", skip=[kinked]).passed


def test_a_designspace_is_written_to_its_output(family: Path) -> None:
    result = glyphfit.fit_font(family / "Family.designspace", output=family / "out/Family.designspace", grid=300)
    assert (family / "out/Bold.ufo/metainfo.plist").exists()
    assert any(glyph.worst_location for glyph in result.report.glyphs)


def test_bad_input_raises_its_own_exception_with_the_message_of_the_command(tmp_path: Path) -> None:
    (tmp_path / "letter").write_text("Dear sir")
    (tmp_path / "cut.ttf").write_bytes(HUMOR.read_bytes()[:9000])
    (tmp_path / "e.toml").write_text("version = 9")
    cases: list[tuple[Path, dict[str, Any], type[Exception]]] = [
        (tmp_path / "letter", {}, glyphfit.NotAFontError),
        (tmp_path / "cut.ttf", {}, glyphfit.FontError),
        (tmp_path / "missing", {}, FileNotFoundError),
        (HUMOR, {"grid": 0}, glyphfit.OptionError),
        (HUMOR, {"method": "best"}, glyphfit.OptionError),
        (HUMOR, {"face": 2}, glyphfit.ChoiceError),
        (HUMOR, {"retouch": tmp_path / "e.toml"}, glyphfit.EditError),
    ]
    for path, options, kind in cases:
        with pytest.raises(kind) as raised:
            glyphfit.fit_font(path, **options)
        done = command("fit", path, "-o", tmp_path / "a.otf", *(f"--{key}={value}" for key, value in options.items()))
        assert type(raised.value) is kind and done.returncode == 2 and f"error: {raised.value}" in done.stderr
    with pytest.raises(glyphfit.LargerError, match="try .woff2"):
        glyphfit.fit_font(glyphfit.fit_font(HUMOR, format="woff2").bytes, fail_if_larger=True)
    with pytest.raises(TypeError):
        glyphfit.fit_font(3)


def test_progress_comes_on_the_calling_thread_and_can_stop_the_work(tmp_path: Path) -> None:
    calls: list[tuple[int, int, int]] = []
    result = glyphfit.fit_font(HANA, progress=lambda done, total: calls.append((done, total, threading.get_ident())))
    count = result.report.summary.glyphs
    assert calls == sorted(calls) and calls[-1] == (count, count, threading.get_ident())
    with pytest.raises(ZeroDivisionError):
        glyphfit.fit_font(HANA, progress=lambda done, total: 1 / 0)


@pytest.fixture
def ctrl_c() -> Iterator[None]:
    """Python's usual handler, which it leaves out when it is started as a background job."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c")
def test_other_threads_run_and_ctrl_c_stops_a_call() -> None:
    started = threading.Event()

    def interrupt() -> None:
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    def progress(done: int, total: int) -> None:
        started.set()
        if done == total:
            time.sleep(10)  # On a very fast machine, the signal finds the call here.

    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        glyphfit.fit_font(HANA, method="yamada-sato", jobs=1, progress=progress)
    thread.join()


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_the_child_of_a_fork_can_fit_too() -> None:
    here = glyphfit.fit_font(HUMOR)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(glyphfit.fit_font, (HUMOR,)) == here
