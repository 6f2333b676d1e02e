"""Exports the pixel model, with the mirrored copies of its weights written out: python -m pixels.export MODEL OUT."""

from __future__ import annotations

import sys
from collections.abc import Iterator

import torch
from torch import Tensor

import weights
from pixels.network import RESIDUALS, Network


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


def main() -> None:
    model = Network()
    model.load_state_dict(torch.load(sys.argv[1]))
    weights.write(sys.argv[2], _layers(model))


if __name__ == "__main__":
    main()
