"""The reports as typed objects. `docs/reports.md` describes their fields."""

import dataclasses
import functools
import types
import typing
from dataclasses import dataclass, field
from typing import Any, TypeVar

_T = TypeVar("_T")


@dataclass(frozen=True)
class BeforeAfter:
    before: int
    after: int


@dataclass(frozen=True)
class Bytes:
    outlines: BeforeAfter
    hints: BeforeAfter
    other_tables: BeforeAfter
    container: BeforeAfter


@dataclass(frozen=True)
class Summary:
    glyphs: int
    points_before: int
    points_after: int
    bytes_before: int
    bytes_after: int
    max_error: float
    worst_glyph: str | None
    mean_error: float
    fallbacks: int
    overlaps_removed: int
    overlaps_failed: int
    bytes: Bytes | None = None
    pixels_differing: float | None = None
    compressed_bytes: Bytes | None = None


@dataclass(frozen=True)
class GlyphReport:
    id: int
    name: str
    points_before: int
    points_after: int
    max_error: float
    mean_error: float
    max_error_at: list[float] | None
    fallback: bool
    overlaps: str
    worst_location: dict[str, float] | None = None
    intended_change: float | None = None


@dataclass(frozen=True)
class Height:
    y: float
    side: str
    overshoot: float
    glyphs: int


@dataclass(frozen=True)
class Stem:
    width: float
    kind: str
    case: str
    count: int


@dataclass(frozen=True)
class Style:
    sample: int
    heights: list[Height]
    stems: list[Stem]
    slant: float | None
    parts: int
    part_uses: int
    symmetric_glyphs: int


@dataclass(frozen=True)
class Compression:
    em_before: int
    em_after: int
    plain_woff2_bytes: int
    source_is_baseline: bool
    hint_bytes: int


@dataclass(frozen=True)
class ScannedFace:
    style: str
    pixels_per_em: float
    letters: int
    sample: str


@dataclass(frozen=True)
class RevivedGlyph:
    id: int
    text: str
    copies: int
    uncertainty: float
    doubt: str | None


@dataclass(frozen=True)
class LeftOut:
    text: str
    reason: str


@dataclass(frozen=True)
class Revival:
    pages: int
    faces: list[ScannedFace]
    face: int
    word_space: float
    kerning_pairs: int
    italic_angle: float
    fixed_pitch: bool
    glyphs: list[RevivedGlyph] = field(repr=False)
    left_out: list[LeftOut]
    missing: str


@dataclass(frozen=True, kw_only=True)
class Report:
    """The report of a fit, a revival or a compression. Errors and tolerances are in thousandths of the em."""

    version: int
    font: str
    method: str | None
    outlines: str | None
    grid: float
    grid_reason: str
    tolerance: float | None
    summary: Summary
    warnings: list[str]
    glyphs: list[GlyphReport] = field(repr=False)
    treated_as: str | None = None
    em: BeforeAfter | None = None
    style: Style | None = None
    findings: dict[str, BeforeAfter] | None = None
    incompatible: list[str] = field(default_factory=list)
    compression: Compression | None = None
    revival: Revival | None = None


@dataclass(frozen=True)
class AdvanceChange:
    glyph: str
    before: float
    after: float


@dataclass(frozen=True)
class Change:
    kind: str
    what: str
    before: str | None
    after: str | None


@dataclass(frozen=True, kw_only=True)
class Comparison(Report):
    """One font measured against another. `passed` tells whether the command would exit with 0."""

    passed: bool
    over_tolerance: int
    only_before: list[str]
    only_after: list[str]
    changed_advances: list[AdvanceChange]
    changes: list[Change]
    strict: bool


@dataclass(frozen=True)
class TableSize:
    tag: str
    bytes: int


@dataclass(frozen=True)
class Block:
    name: str
    glyphs: int
    points: int


@dataclass(frozen=True)
class Saving:
    tolerance: float
    points_ratio: float
    charstring_bytes: int


@dataclass(frozen=True)
class GlyphAudit:
    id: int
    name: str
    points: int
    findings: int
    left_bearing: float = 0.0


@dataclass(frozen=True)
class Finding:
    glyph: str
    id: int
    check: str
    x: float
    y: float
    location: dict[str, float] | None = None


@dataclass(frozen=True)
class Curvature:
    """`from` is a word of Python, so that field of the JSON is `from_` here."""

    glyph: str
    from_: list[float]
    to: list[float]
    slope: float
    residual: float


@dataclass(frozen=True)
class Audit:
    """Where a font's bytes, points and faults are. `passed` tells that no denied check has a new finding."""

    passed: bool
    version: int
    all_masters: bool
    font: str
    bytes: int
    units_per_em: int
    outlines: str
    grid: float
    grid_reason: str
    points: int
    tables: list[TableSize]
    blocks: list[Block]
    savings_sample: int
    savings: list[Saving]
    counts: dict[str, int]
    distinct_counts: dict[str, int]
    warnings: list[str]
    glyphs: list[GlyphAudit] = field(repr=False)
    findings: list[Finding] = field(repr=False)
    curvature: list[Curvature] = field(repr=False)
    new_counts: dict[str, int] | None = None
    new_findings: list[Finding] | None = field(default=None, repr=False)


def from_json(kind: type[_T], value: Any) -> _T:
    """Builds one of these classes from parsed JSON."""
    return typing.cast(_T, _build(kind, value))


@functools.cache
def _fields(kind: Any) -> dict[str, dataclasses.Field[Any]]:
    return {member.name.rstrip("_"): member for member in dataclasses.fields(kind)}


def _build(kind: Any, value: Any) -> Any:
    if not isinstance(value, list | dict):
        return value
    if isinstance(kind, types.UnionType):
        kind = kind.__args__[0]
    if isinstance(value, list):
        return [_build(kind.__args__[0], item) for item in value]
    if typing.get_origin(kind) is dict:
        return {key: _build(kind.__args__[1], item) for key, item in value.items()}
    fields = _fields(kind)
    return kind(**{fields[key].name: _build(fields[key].type, item) for key, item in value.items()})
