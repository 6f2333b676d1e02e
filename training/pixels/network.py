"""The pixel model. `src/source/bitmap/model/mod.rs` runs the same layers on integers.

Features live only on the pixels beside an edge, so the work grows with the outline and not with the area.
Channels come in four blocks, one for each way of mirroring the bitmap, and the blocks share their weights.
A mirrored bitmap therefore gives exactly the mirrored answer.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from pixels.labels import NORMALS, PATCH, Pair

BLOCK = 10  # channels for each mirroring; the time of a fit grows with its square
CHANNELS = 4 * BLOCK
RESIDUALS = 4  # with the first layer they see 11 pixels along the outline each way
HIDDEN = 48
SIZE_INPUTS = 2

# What the head says of half an edge. The halves of an edge, or those at a vertex, are summed.
OUTPUTS = 9
OFFSET, LOG_SPREAD, ANGLE, LEVEL, STRAIGHT, CORNER, CORNER_OUT, CORNER_ON, INK_THROUGH = range(OUTPUTS)


@dataclass
class Batch:
    inputs: Tensor
    neighbours: Tensor  # the row past the last pixel stands for those that are not kept
    inked: Tensor
    empty: Tensor
    sides: Tensor
    following: Tensor
    opposite: Tensor  # the other edge that ends at the same pinch, or -1
    labels: Tensor
    weights: Tensor

    @staticmethod
    def of(pairs: list[Pair]) -> Batch:
        pixels = np.array([len(pair.patches) for pair in pairs])
        edges = np.array([len(pair.edges) for pair in pairs])
        first_pixel, first_edge = np.cumsum(pixels) - pixels, np.cumsum(edges) - edges
        patches = np.unpackbits(np.vstack([pair.patches for pair in pairs]), axis=1)[:, : PATCH * PATCH]
        octaves = np.repeat(np.log2([pair.pixels_per_em / 24 for pair in pairs]), pixels)[:, None]
        inputs = np.hstack([2.0 * patches - 1, np.maximum(octaves, 0), np.maximum(-octaves, 0)])
        neighbours = np.vstack([pair.neighbours for pair in pairs]).astype(np.int64)
        neighbours = np.where(neighbours < 0, pixels.sum(), neighbours + np.repeat(first_pixel, pixels)[:, None])
        table = np.vstack([pair.edges for pair in pairs]).astype(np.int64)
        table[:, :2] += np.repeat(first_pixel, edges)[:, None]
        table[:, 3] += np.repeat(first_edge, edges)
        table[:, 4] += np.repeat(first_edge, edges) * (table[:, 4] >= 0)
        inked, empty, sides, following, opposite = torch.from_numpy(table).T
        return Batch(
            torch.from_numpy(inputs).float(),
            torch.from_numpy(neighbours).flatten(),
            inked,
            empty,
            sides,
            following,
            opposite,
            torch.from_numpy(np.vstack([pair.labels for pair in pairs])).float(),
            # A large glyph has many edges, and would drown the small ones.
            torch.from_numpy(np.repeat(edges**-0.5, edges)).float(),
        )


def _gather(features: Tensor, neighbours: Tensor) -> Tensor:
    return nn.functional.pad(features, (0, 0, 0, 1)).index_select(0, neighbours).view(len(features), -1)


class _Convolve(torch.autograd.Function):
    """Neighbourhood is mutual, so the gradient is a gather too, which is far quicker than a scatter."""

    @staticmethod
    def forward(ctx: Any, features: Tensor, weights: Tensor, neighbours: Tensor) -> Tensor:
        ctx.save_for_backward(features, weights, neighbours)
        return _gather(features, neighbours) @ weights.flatten(1).T

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, None]:
        features, weights, neighbours = ctx.saved_tensors
        around = _gather(gradients[0], neighbours)
        by_weights = (around.T @ features).view(9, CHANNELS, CHANNELS).flip(0).transpose(0, 1)
        return around @ weights.flip(1).transpose(0, 1).flatten(0, 1), by_weights, None


def _mirrored(kernel: Tensor, way: int) -> Tensor:
    """Bit 0 of `way` mirrors x, and bit 1 mirrors y."""
    return kernel.flip([axis for axis in (1, 2) if way & axis])


def _blocks(way: int) -> list[int]:
    return [block ^ way for block in range(4)]


def _parameter(*shape: int, gain: float = 1.0) -> nn.Parameter:
    return nn.Parameter(torch.randn(shape) * gain / float(np.prod(shape[1:])) ** 0.5)


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = _parameter(BLOCK, PATCH * PATCH + SIZE_INPUTS)
        self.kernels = nn.ParameterList(
            _parameter(BLOCK, 9 * CHANNELS, gain=0.3 if layer % 2 else 1.4) for layer in range(2 * RESIDUALS)
        )
        self.biases = nn.Parameter(torch.zeros(1 + 2 * RESIDUALS, BLOCK))
        # One head for level edges and one for upright ones.
        self.hidden = nn.ParameterList(_parameter(HIDDEN, 2 * CHANNELS) for _ in range(2))
        self.hidden_biases = nn.Parameter(torch.zeros(2, HIDDEN))
        self.last = nn.Parameter(torch.zeros(2, OUTPUTS, HIDDEN))
        self.last_biases = nn.Parameter(torch.zeros(2, OUTPUTS))

    def first_weights(self) -> Tensor:
        patch, size = self.first[:, :-SIZE_INPUTS].view(BLOCK, PATCH, PATCH), self.first[:, -SIZE_INPUTS:]
        return torch.cat([torch.cat([_mirrored(patch, way).flatten(1), size], 1) for way in range(4)])

    def weights(self, layer: int) -> Tensor:
        kernel = self.kernels[layer].view(BLOCK, 3, 3, 4, BLOCK)
        return torch.cat([_mirrored(kernel, way)[:, :, :, _blocks(way)] for way in range(4)]).view(CHANNELS, 9, -1)

    def hidden_weights(self, head: int, way: int) -> Tensor:
        weights: Tensor = self.hidden[head].view(HIDDEN, 2, 4, BLOCK)[:, :, _blocks(way)]
        return weights.flatten(1)

    def _half(self, features: Tensor, batch: Batch, side: int, toward: int) -> Tensor:
        x, y = NORMALS[side] + toward * NORMALS[(side + 1) % 4]
        way, head, chosen = int(x < 0) + 2 * int(y < 0), side % 2, batch.sides == side
        both = torch.cat([features.index_select(0, pixel[chosen]) for pixel in (batch.inked, batch.empty)], 1)
        weights = self.hidden_weights(head, way)
        return (both @ weights.T + self.hidden_biases[head]).relu() @ self.last[head].T + self.last_biases[head]

    def forward(self, batch: Batch) -> tuple[Tensor, Tensor]:
        """The answers for the half of each edge towards its start, and towards its end."""
        biases = self.biases.repeat(1, 4)
        features = batch.inputs @ self.first_weights().T + biases[0]
        for layer in range(0, 2 * RESIDUALS, 2):
            inner = _Convolve.apply(features.relu(), self.weights(layer), batch.neighbours) + biases[layer + 1]
            features = features + _Convolve.apply(inner.relu(), self.weights(layer + 1), batch.neighbours)
            features = features + biases[layer + 2]
        places = torch.argsort(torch.argsort(batch.sides, stable=True))
        back, on = (torch.cat([self._half(features, batch, side, toward) for side in range(4)]) for toward in (-1, 1))
        return back.index_select(0, places), on.index_select(0, places)
