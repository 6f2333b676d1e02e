"""Stores a pixel model with the mirrored copies of its weights written out, and reads it back."""

from __future__ import annotations

from collections.abc import Iterator

import torch
from torch import Tensor
from torch.nn.functional import pad

import weights
from pixels.network import BLOCK, OUTPUTS, RESIDUALS, Network

SPARE_OUTPUTS = -OUTPUTS % 8  # a layer has whole vectors of outputs


def _layers(model: Network) -> Iterator[tuple[Tensor, Tensor]]:
    biases = model.biases.repeat(1, 4)
    yield model.first_weights(), biases[0]
    for layer in range(2 * RESIDUALS):
        yield model.weights(layer).flatten(1), biases[layer + 1]
    for head in range(2):
        for way in range(4):
            yield model.hidden_weights(head, way), model.hidden_biases[head]
    for head in range(2):
        yield pad(model.last[head], (0, 0, 0, SPARE_OUTPUTS)), pad(model.last_biases[head], (0, SPARE_OUTPUTS))


def load(path: str) -> Network:
    """The model that was exported to a file."""
    model = Network()
    layers = list(weights.read(path, [(rows.shape[0], rows.shape[1]) for rows, _ in _layers(model)]))
    convolutions, hidden, last = layers[:-10], layers[-10:-2:4], layers[-2:]
    with torch.no_grad():
        for index, (kernel, (rows, biases)) in enumerate(zip([model.first, *model.kernels], convolutions, strict=True)):
            kernel.copy_(rows[:BLOCK])
            model.biases[index] = biases[:BLOCK]
        for head in range(2):
            model.hidden[head].copy_(hidden[head][0])
            model.hidden_biases[head] = hidden[head][1]
            model.last[head], model.last_biases[head] = (values[:OUTPUTS] for values in last[head])
    return model


def save(model: Network, path: str) -> None:
    weights.write(path, _layers(model))
