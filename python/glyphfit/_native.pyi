import pathlib
from collections.abc import Sequence
from typing import TypedDict

from ._options import Compressing, Demands, Fitting, FontFile, Gate, Reading, Reviving, Running, Wanted
from .outlines import Path
from .ufo import FontData, Layer, PenPoint

__version__: str

class _Outcome(TypedDict):
    font: bytes
    report: str
    passed: bool
    warnings: list[str]
    refusal: str | None

class _FittedLayers(TypedDict):
    report: str
    changed: list[dict[str, list[list[PenPoint]]]]

class _FittedOutline(TypedDict):
    path: Path
    max_error: float
    mean_error: float
    fallback: bool

def main(arguments: Sequence[str]) -> int: ...
def fit(
    font: FontFile, reading: Reading, fitting: Fitting, wanted: Wanted, reports: list[str], running: Running
) -> _Outcome: ...
def revive(reviving: Reviving, fitting: Fitting, wanted: Wanted, reports: list[str], running: Running) -> _Outcome: ...
def compress(
    font: FontFile, reading: Reading, wanted: Compressing, reports: list[str], running: Running
) -> _Outcome: ...
def compress_all(
    paths: list[str], reading: Reading, wanted: Compressing, reports: list[str], running: Running
) -> tuple[list[pathlib.Path], list[_Outcome], list[str]]: ...
def audit(font: FontFile, reading: Reading, gate: Gate, reports: list[str], running: Running) -> _Outcome: ...
def compare(
    fonts: list[FontFile], reading: Reading, demands: Demands, reports: list[str], running: Running
) -> _Outcome: ...
def fit_layers(
    layers: list[Layer], font: FontData, chosen: set[str], fitting: Fitting, running: Running
) -> _FittedLayers: ...
def fit_outline(outline: Path, units_per_em: float, fitting: Fitting, running: Running) -> _FittedOutline: ...
