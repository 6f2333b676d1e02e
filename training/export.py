"""Writes the trained weights as the integers that `network.rs` reads: export.py MODEL OUT.

The file is a list of dense layers in the order of their use, with the mirrored copies of the weights written out.
Each row is its weights, padded with zeros to a whole number of vectors, and then its bias. All are little-endian i16.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from network import RESIDUALS, Network

WEIGHT_ONE = 1 << 12
VALUE_ONE = 1 << 8
LANES = 16


def _layers(model: Network) -> Iterator[tuple[Tensor, Tensor]]:
    biases = model.biases.repeat(1, 4)
    yield model.first_weights(), biases[0]
    for layer in range(2 * RESIDUALS):
        yield model.weights(layer).flatten(1), biases[layer + 1]
    for head in range(2):
        for way in range(4):
            yield model.hidden_weights(head, way), model.hidden_biases[head]
    for head in range(2):
        yield model.last[head], model.last_biases[head]


def _rows(weights: Tensor, biases: Tensor) -> bytes:
    padded = np.pad(weights.detach().numpy(), ((0, 0), (0, -weights.shape[1] % LANES)))
    rows = np.rint(np.hstack([padded * WEIGHT_ONE, biases.detach().numpy()[:, None] * VALUE_ONE]))
    if np.abs(rows).max() > np.iinfo(np.int16).max:
        raise SystemExit("a weight is too large for the fixed point")
    return bytes(rows.astype("<i2").tobytes())


def main() -> None:
    model = Network()
    model.load_state_dict(torch.load(sys.argv[1]))
    Path(sys.argv[2]).write_bytes(b"".join(_rows(*layer) for layer in _layers(model)))


if __name__ == "__main__":
    main()
