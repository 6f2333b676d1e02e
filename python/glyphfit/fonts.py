"""The commands `fit`, `compress`, `audit` and `compare` as functions. `docs/commands.md` has their options."""

import builtins
import io
import json
import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native
from ._options import (
    Compressing,
    Demands,
    Em,
    FilePath,
    Files,
    Fill,
    Fitting,
    FontFile,
    Gate,
    Grid,
    Instance,
    Method,
    Names,
    Progress,
    Reading,
    Running,
    Strike,
    TreatAs,
    Unicodes,
    Wanted,
    number,
    text,
    texts,
)
from .errors import LargerError, OptionError
from .reports import Audit, Comparison, Report, from_json

if TYPE_CHECKING:
    from fontTools.ttLib import TTFont

Source: TypeAlias = "bytes | bytearray | memoryview | FilePath | TTFont"


@dataclass(frozen=True)
class FittedFont:
    """`bytes` is the file that the command writes. It is empty for a UFO, which is a folder."""

    bytes: builtins.bytes = field(repr=False)
    report: Report


def _input(source: Source) -> FontFile:
    if isinstance(source, str | os.PathLike):
        return FontFile(os.fsdecode(source))
    if isinstance(source, bytes | bytearray | memoryview):
        return FontFile("<bytes>", bytes(source))
    from fontTools.ttLib import TTFont  # Not at the top, where it would slow the command's start.

    if not isinstance(source, TTFont):
        raise TypeError(f"a font is given as bytes, a path or a TTFont, not as {type(source).__name__}")
    # Saving would stamp the time into the caller's font, and so into the result.
    file, stamps = io.BytesIO(), source.recalcTimestamp
    source.recalcTimestamp = False
    try:
        source.save(file)
    finally:
        source.recalcTimestamp = stamps
    return FontFile("<TTFont>", file.getvalue())


def fitted(outcome: "_native._Outcome") -> FittedFont:
    if outcome["refusal"]:
        raise LargerError(outcome["refusal"])
    return FittedFont(outcome["font"], from_json(Report, json.loads(outcome["report"])))


def fit_font(
    source: Source,
    *,
    output: FilePath | None = None,
    format: Literal["otf", "ttf", "woff", "woff2", "ufo", "designspace"] | None = None,
    treat_as: TreatAs = "auto",
    grid: Grid = None,
    tolerance: float | None = None,
    method: Method = "refined",
    fill: Fill = "non-zero",
    keep_overlaps: bool = False,
    keep_pixels: bool = False,
    no_style: bool = False,
    overshoot: float | None = None,
    hints: bool = False,
    truetype: bool = False,
    fail_if_larger: bool = False,
    glyphs: Names = None,
    skip: Names = None,
    retouch: FilePath | None = None,
    family_name: str | None = None,
    postscript_name: str | None = None,
    report: Files = None,
    face: int | None = None,
    instance: Instance = None,
    strike: Strike = None,
    encoding: str | None = None,
    metrics: bytes | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> FittedFont:
    """Refits a font, as `glyphfit fit` does.

    The font is stored only if `output` is given, which a UFO or a designspace needs. `report` names report files to
    write. `metrics` is the AFM of a Type 1 font that is given as bytes.
    """
    if output is None and format in ("ufo", "designspace"):
        raise OptionError(f"a {format} is several files, so it needs an output")
    chosen = texts("glyphs", glyphs)
    if glyphs is not None and not chosen:
        raise OptionError("glyphs is empty; leave it out to fit every glyph")
    fitting = Fitting(
        treat_as=treat_as,
        grid=grid,
        tolerance=tolerance,
        method=method,
        fill=fill,
        keep_overlaps=keep_overlaps,
        keep_pixels=keep_pixels,
        no_style=no_style,
        overshoot=overshoot,
        hints=hints,
        truetype=truetype,
    )
    wanted = Wanted(
        output=text("output", output or None),
        format=text("format", format),
        glyphs=chosen,
        skip=texts("skip", skip),
        retouch=text("retouch", retouch),
        family_name=text("family_name", family_name),
        postscript_name=text("postscript_name", postscript_name),
        fail_if_larger=bool(fail_if_larger),
    )
    reading = Reading(face, instance, strike, encoding, metrics)
    outcome = _native.fit(_input(source), reading, fitting, wanted, texts("report", report), Running(jobs, progress))
    return fitted(outcome)


def compress(
    source: Source,
    *,
    output: FilePath | None = None,
    tolerance: float | None = None,
    em: Em = None,
    keep_names: bool = False,
    unicodes: Unicodes = None,
    text: str | None = None,
    text_file: Files = None,
    css: FilePath | None = None,
    fail_if_larger: bool = False,
    family_name: str | None = None,
    postscript_name: str | None = None,
    report: Files = None,
    face: int | None = None,
    instance: Instance = None,
    strike: Strike = None,
    encoding: str | None = None,
    metrics: bytes | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> FittedFont:
    """Makes the smallest WOFF2 that lays out and looks the same, as `glyphfit compress` does.

    The tolerance is 1 unless it is given. `unicodes`, `text` and `text_file` subset the font. It is stored only if
    `output` is given.
    """
    wanted = Compressing(
        output=output,
        tolerance=tolerance,
        em=em,
        keep_names=keep_names,
        unicodes=unicodes,
        sample=text,
        text_file=text_file,
        css=css,
        fail_if_larger=fail_if_larger,
        family_name=family_name,
        postscript_name=postscript_name,
    )
    reading = Reading(face, instance, strike, encoding, metrics)
    return fitted(_native.compress(_input(source), reading, wanted, texts("report", report), Running(jobs, progress)))


def compress_all(
    sources: FilePath | Iterable[FilePath],
    *,
    output: FilePath,
    tolerance: float | None = None,
    em: Em = None,
    keep_names: bool = False,
    unicodes: Unicodes = None,
    text: str | None = None,
    text_file: Files = None,
    css: FilePath | None = None,
    fail_if_larger: bool = False,
    family_name: str | None = None,
    report: Files = None,
    instance: Instance = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> dict[Path, FittedFont]:
    """Compresses fonts and folders of fonts into the folder `output`, and gives each result by its path.

    It stops at the first font that fails, and then writes no style sheet.
    """
    wanted = Compressing(
        output=os.path.join(output, ""),
        tolerance=tolerance,
        em=em,
        keep_names=keep_names,
        unicodes=unicodes,
        sample=text,
        text_file=text_file,
        css=css,
        fail_if_larger=fail_if_larger,
        family_name=family_name,
        postscript_name=None,
    )
    reading, running = Reading(None, instance, None, None), Running(jobs, progress)
    paths, outcomes, notes = _native.compress_all(
        texts("sources", sources), reading, wanted, texts("report", report), running
    )
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return dict(zip(paths, [fitted(outcome) for outcome in outcomes], strict=True))


def audit(
    source: Source,
    *,
    deny: Names = None,
    baseline: FilePath | None = None,
    report: Files = None,
    glyphs: Names = None,
    skip: Names = None,
    face: int | None = None,
    instance: Instance = None,
    strike: Strike = None,
    encoding: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Tells where a font's bytes, points and faults are, as `glyphfit audit` does."""
    reading, running = Reading(face, instance, strike, encoding), Running(jobs, progress)
    denied = [check for checks in texts("deny", deny) for check in checks.split(",")]
    known = None if baseline is None else os.fsdecode(baseline)
    gate = Gate(denied, texts("glyphs", glyphs), texts("skip", skip), known)
    outcome = _native.audit(_input(source), reading, gate, texts("report", report), running)
    verdict = {"passed": outcome["passed"], "warnings": outcome["warnings"]}
    return from_json(Audit, json.loads(outcome["report"]) | verdict)


def compare(
    before: Source,
    after: Source,
    *,
    tolerance: float | None = None,
    strict: bool = False,
    report: Files = None,
    glyphs: Names = None,
    face: int | None = None,
    instance: Instance = None,
    strike: Strike = None,
    encoding: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Measures one font against another, as `glyphfit compare` does."""
    fonts, reading = [_input(before), _input(after)], Reading(face, instance, strike, encoding)
    demands = Demands(number("tolerance", tolerance), bool(strict), texts("glyphs", glyphs))
    outcome = _native.compare(fonts, reading, demands, texts("report", report), Running(jobs, progress))
    return from_json(Comparison, json.loads(outcome["report"]) | {"passed": outcome["passed"]})
