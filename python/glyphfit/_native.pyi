from collections.abc import Callable, Sequence

_Path = list[list[list[tuple[float, float]]]]
_Progress = Callable[[int, int], object] | None

__version__: str

def main(arguments: Sequence[str]) -> int: ...
def run(
    arguments: Sequence[str], data: Sequence[bytes | None], metrics: bytes | None, write: bool, progress: _Progress
) -> tuple[bytes, str, bool, list[str]]: ...
def fit_outlines(
    arguments: Sequence[str],
    units_per_em: float,
    sample: Sequence[tuple[_Path, int | None]],
    glyphs: Sequence[tuple[str, int | None, Sequence[tuple[_Path, Sequence[float]]]]],
    progress: _Progress,
) -> tuple[float, list[list[tuple[_Path, float, float, bool]]]]: ...
