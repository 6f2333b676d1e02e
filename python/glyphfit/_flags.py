"""Turns keywords into the command's flags, so that one parser checks both."""

import os
from collections.abc import Callable, Iterable
from typing import Literal

from .errors import OptionError

FilePath = str | os.PathLike[str]
Grid = float | Literal["auto"] | None
Method = Literal["refined", "yamada-sato"]
Fill = Literal["non-zero", "even-odd", "repair"]
Progress = Callable[[int, int], object]
"""Is told the number of glyphs done and their total, on the caller's thread. If it raises, the work stops."""


def flags(**keywords: object) -> list[str]:
    found = []
    for keyword, given in keywords.items():
        flag = "--" + keyword.replace("_", "-")
        if given is None or given is False:
            continue
        if given is True:
            found.append(flag)
        elif isinstance(given, bytes):
            raise OptionError(f"{keyword} takes text, not bytes")
        elif isinstance(given, Iterable) and not isinstance(given, str):
            found += [f"{flag}={_text(value)}" for value in given]
        else:
            found.append(f"{flag}={_text(given)}")
    return found


def _text(value: object) -> str:
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)
