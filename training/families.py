"""A set of fonts from one of Debian's packages."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Family:
    package: str
    patterns: tuple[str, ...]
    share: float  # of the pairs
    ideographs: bool = False

    def files(self, root: Path) -> list[Path]:
        found = {path for pattern in self.patterns for path in (root / self.package).rglob(pattern)}
        return sorted(path for path in found if not path.is_symlink())
