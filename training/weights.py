"""Writes and reads trained weights as the integers that `src/source/dense.rs` reads.

A file is a list of dense layers in the order of their use. Each row is its weights, padded with zeros to a whole
number of vectors, and then its bias. All are little-endian i16.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

WEIGHT_ONE = 1 << 12
VALUE_ONE = 1 << 8
LANES = 16


def _rows(weights: Tensor, biases: Tensor) -> bytes:
    padded = np.pad(weights.detach().numpy(), ((0, 0), (0, -weights.shape[1] % LANES)))
    rows = np.rint(np.hstack([padded * WEIGHT_ONE, biases.detach().numpy()[:, None] * VALUE_ONE]))
    if np.abs(rows).max() > np.iinfo(np.int16).max:
        raise SystemExit("a weight is too large for the fixed point")
    return bytes(rows.astype("<i2").tobytes())


def write(path: str, layers: Iterable[tuple[Tensor, Tensor]]) -> None:
    """Each layer is its weights and its biases."""
    Path(path).write_bytes(b"".join(_rows(*layer) for layer in layers))


def read(path: str, shapes: Iterable[tuple[int, int]]) -> Iterator[tuple[Tensor, Tensor]]:
    """The weights and the biases of layers with so many outputs and inputs."""
    numbers = np.frombuffer(Path(path).read_bytes(), "<i2").astype(np.float32)
    for outputs, inputs in shapes:
        size = outputs * (inputs + -inputs % LANES + 1)
        rows, numbers = torch.from_numpy(numbers[:size].reshape(outputs, -1)), numbers[size:]
        yield rows[:, :inputs] / WEIGHT_ONE, rows[:, -1] / VALUE_ONE
