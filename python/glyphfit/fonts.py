"""The commands `fit`, `audit` and `compare` as functions. `docs/commands.md` describes their options."""

import builtins
import io
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _native
from ._flags import FilePath, Fill, Grid, Method, Progress, flags
from .errors import OptionError
from .reports import Audit, Comparison, Report, from_json

if TYPE_CHECKING:
    from fontTools.ttLib import TTFont

Source: TypeAlias = "bytes | bytearray | memoryview | FilePath | TTFont"
Instance = str | Mapping[str, float] | None
Strike = int | Literal["largest"] | None
Names = str | Iterable[str] | None
Files = FilePath | Iterable[FilePath] | None


@dataclass(frozen=True)
class FittedFont:
    """`bytes` is the file that the command writes. It is empty for a UFO, which is a folder."""

    bytes: builtins.bytes = field(repr=False)
    report: Report


@dataclass(frozen=True)
class _Input:
    name: str
    data: bytes | None = None


def _input(source: Source) -> _Input:
    if isinstance(source, str | os.PathLike):
        return _Input(os.fsdecode(source))
    if isinstance(source, bytes | bytearray | memoryview):
        return _Input("<bytes>", bytes(source))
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
    return _Input("<TTFont>", file.getvalue())


def _reading(face: int | None, instance: Instance, strike: Strike, encoding: str | None) -> list[str]:
    if isinstance(instance, Mapping):
        instance = ",".join(f"{tag}={value}" for tag, value in instance.items())
    return flags(face=face, instance=instance, strike=strike, encoding=encoding)


def _arguments(command: str, options: list[str], inputs: Sequence[_Input]) -> list[str]:
    return [command, *options, "--", *(own.name for own in inputs)]


def fit_font(
    source: Source,
    *,
    output: FilePath | None = None,
    format: Literal["otf", "ttf", "woff", "woff2", "ufo", "designspace"] | None = None,
    grid: Grid = None,
    tolerance: float | None = None,
    method: Method = "refined",
    fill: Fill = "non-zero",
    keep_overlaps: bool = False,
    keep_pixels: bool = False,
    no_style: bool = False,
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
    if glyphs is not None and not isinstance(glyphs, str):
        glyphs = list(glyphs)
        if not glyphs:
            raise OptionError("glyphs is empty; leave it out to fit every glyph")
    font = _input(source)
    options = _reading(face, instance, strike, encoding) + flags(
        output=output or f"<result>.{format or ('ttf' if truetype else 'otf')}",
        format=format,
        grid=grid,
        tolerance=tolerance,
        method=method,
        fill=fill,
        keep_overlaps=keep_overlaps,
        keep_pixels=keep_pixels,
        no_style=no_style,
        hints=hints,
        truetype=truetype,
        fail_if_larger=fail_if_larger,
        glyphs=glyphs,
        skip=skip,
        retouch=retouch,
        family_name=family_name,
        postscript_name=postscript_name,
        report=report,
        jobs=jobs,
    )
    data, text, _, _ = _native.run(_arguments("fit", options, [font]), [font.data], metrics, bool(output), progress)
    return FittedFont(data, from_json(Report, json.loads(text)))


def audit(
    source: Source,
    *,
    deny: Names = None,
    report: Files = None,
    glyphs: Names = None,
    face: int | None = None,
    instance: Instance = None,
    strike: Strike = None,
    encoding: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Tells where a font's bytes, points and faults are, as `glyphfit audit` does."""
    font = _input(source)
    options = _reading(face, instance, strike, encoding) + flags(deny=deny, report=report, glyphs=glyphs, jobs=jobs)
    _, text, passed, warnings = _native.run(_arguments("audit", options, [font]), [font.data], None, False, progress)
    return from_json(Audit, json.loads(text) | {"passed": passed, "warnings": warnings})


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
    fonts = [_input(before), _input(after)]
    options = _reading(face, instance, strike, encoding)
    options += flags(tolerance=tolerance, strict=strict, report=report, glyphs=glyphs, jobs=jobs)
    data = [own.data for own in fonts]
    _, text, passed, _ = _native.run(_arguments("compare", options, fonts), data, None, False, progress)
    return from_json(Comparison, json.loads(text) | {"passed": passed})
