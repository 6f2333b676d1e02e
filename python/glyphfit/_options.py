"""The keywords of the public functions, as the typed values that the Rust side takes."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from .errors import OptionError

FilePath = str | os.PathLike[str]
Files = FilePath | Iterable[FilePath] | None
Names = str | Iterable[str] | None
Grid = float | Literal["auto"] | None
Em = int | Literal["auto", "keep"] | None
Unicodes = str | int | Iterable[str | int] | None
TreatAs = Literal["auto", "drawn", "polygon", "traced", "bitmap"]
Method = Literal["refined", "yamada-sato"]
Fill = Literal["non-zero", "even-odd", "repair"]
Instance = str | Mapping[str, float] | None
Strike = int | Literal["largest"] | None
Progress = Callable[[int, int], object]
"""Is told the number of glyphs done and their total, on the caller's thread. If it raises, the work stops."""


def number(keyword: str, value: Any) -> float | None:
    try:
        return None if value is None else float(value)
    except (TypeError, ValueError):
        raise OptionError(f"{keyword} takes a number, not {value!r}") from None


def whole(keyword: str, value: Any, least: int, most: int) -> int | None:
    found = number(keyword, value)
    if found is not None and not (found.is_integer() and least <= found <= most):
        raise OptionError(f"{keyword} takes a whole number from {least} to {most}, not {value!r}")
    return None if found is None else int(found)


def text(keyword: str, value: object) -> str | None:
    if isinstance(value, bytes):
        raise OptionError(f"{keyword} takes text, not bytes")
    return None if value is None else os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


def texts(keyword: str, values: object) -> list[str]:
    """One value, several or none, as a list."""
    if not isinstance(values, Iterable) or isinstance(values, str | bytes):
        values = [values]
    return [word for value in values if (word := text(keyword, value)) is not None]


class Fitting:
    """The library's `FitOptions`."""

    def __init__(
        self,
        *,
        treat_as: TreatAs | None = None,
        grid: Grid = None,
        tolerance: float | None = None,
        method: Method | None = None,
        fill: Fill | None = None,
        keep_overlaps: bool = False,
        keep_pixels: bool = False,
        no_style: bool = False,
        overshoot: float | None = None,
        hints: bool = False,
        truetype: bool = False,
    ) -> None:
        self.treat_as = str(treat_as or "auto")
        self.grid = None if grid == "auto" else number("grid", grid)
        self.tolerance = number("tolerance", tolerance)
        self.method = str(method or "refined")
        self.fill = str(fill or "non-zero")
        self.keep_overlaps = bool(keep_overlaps)
        self.keep_pixels = bool(keep_pixels)
        self.no_style = bool(no_style)
        self.overshoot = number("overshoot", overshoot)
        self.hints = bool(hints)
        self.truetype = bool(truetype)


class Reading:
    """The library's `OpenOptions`."""

    def __init__(
        self, face: int | None, instance: Instance, strike: Strike, encoding: str | None, metrics: bytes | None = None
    ) -> None:
        if isinstance(instance, Mapping):
            instance = ",".join(f"{tag}={value}" for tag, value in instance.items())
        self.face = whole("face", face, 0, 2**32 - 1)
        self.instance = text("instance", instance)
        self.largest_strike = strike == "largest"
        self.strike = None if self.largest_strike else whole("strike", strike, 0, 255)
        self.encoding = text("encoding", encoding)
        self.metrics = metrics


class Running:
    """The number of threads, and who follows the work."""

    def __init__(self, jobs: int | None, progress: Progress | None = None) -> None:
        self.jobs = whole("jobs", jobs, 1, 2**32 - 1)
        self.progress = progress


@dataclass(frozen=True)
class FontFile:
    """A path, or bytes and a name for them in messages."""

    name: str
    data: bytes | None = None


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """The rest of the library's `Request`, and what becomes of its result."""

    output: str | None
    format: str | None
    glyphs: list[str]
    skip: list[str]
    retouch: str | None
    family_name: str | None
    postscript_name: str | None
    fail_if_larger: bool


@dataclass(frozen=True, kw_only=True)
class Reviving:
    """The pages, and what is done with them before the fit."""

    pages: list[str]
    texts: list[str]
    face: int
    language: str | None
    corrections: str | None
    means: str | None


class Compressing:
    """The library's `CompressOptions`, the new names, and where the results go."""

    def __init__(
        self,
        *,
        output: FilePath | None,
        tolerance: float | None,
        em: Em,
        keep_names: bool,
        unicodes: Unicodes,
        sample: str | None,
        text_file: Files,
        css: FilePath | None,
        fail_if_larger: bool,
        family_name: str | None,
        postscript_name: str | None,
    ) -> None:
        self.output = text("output", output or None)
        self.tolerance = number("tolerance", tolerance)
        self.em = None if em in ("auto", "keep") else whole("em", em, 16, 16384)
        self.auto_em = em == "auto"
        self.keep_names = bool(keep_names)
        if isinstance(unicodes, Iterable) and not isinstance(unicodes, str | bytes):
            unicodes = ",".join(f"{code:X}" if isinstance(code, int) else code for code in unicodes)
        self.unicodes = texts("unicodes", f"{unicodes:X}" if isinstance(unicodes, int) else unicodes)
        self.text = text("text", sample)
        self.text_files = texts("text_file", text_file)
        self.css = text("css", css)
        self.fail_if_larger = bool(fail_if_larger)
        self.family_name = text("family_name", family_name)
        self.postscript_name = text("postscript_name", postscript_name)


@dataclass(frozen=True)
class Gate:
    """What an audit looks at, and what fails it."""

    deny: list[str]
    glyphs: list[str]
    skip: list[str]
    baseline: str | None


@dataclass(frozen=True)
class Demands:
    """What a comparison demands, and the glyphs that its SVG report shows."""

    tolerance: float | None
    strict: bool
    glyphs: list[str]
