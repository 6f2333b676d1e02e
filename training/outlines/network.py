"""The outline models. `src/source/polyline/model.rs` runs the same layers on integers.

Residual blocks convolve along a polyline's sides. The mean of the features after the first `EARLY_BLOCKS`, over a
whole font, is its *context*. That is added to the features of every side, and also says how noisy the font is.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from outlines.pairs import Lot
from outlines.sides import INPUTS, View

CHANNELS = 64
EARLY_BLOCKS = 2
CONTEXT_GAIN = 4  # rare features have small means, which the fixed point would lose
USUAL_RATE = 0.01  # how fast the usual context follows those of the batches
OUTPUTS = 16
LOG_VERTEX_SPREAD, LOG_SIDE_SPREAD, LOG_CORNER_SPREAD = 12, 13, 14  # after the outputs that have labels
VERDICTS = 8
IS_TRACED, OCTAVES = range(2)


@dataclass
class Batch:
    inputs: Tensor
    labels: Tensor
    lengths: Tensor
    neighbours: dict[int, Tensor]  # by steps; the row past the last side stands for those beyond a cut
    pooling: Tensor  # a row for each lot, which takes the mean of its sides
    is_traced: Tensor
    octaves: Tensor

    @staticmethod
    def of(lots: list[Lot], view: View) -> Batch:
        def joined(field: str) -> np.ndarray:
            return np.concatenate([getattr(lot, field) for lot in lots])

        counts, rooms = joined("counts"), {-1: joined("behind"), 1: joined("ahead")}
        first, count, total = np.repeat(np.cumsum(counts) - counts, counts), np.repeat(counts, counts), counts.sum()
        neighbours = {}
        for steps in set(view.dilations):
            for way, room in rooms.items():
                other = first + (np.arange(total) - first + way * steps) % count
                neighbours[way * steps] = torch.from_numpy(np.where(room >= steps, other, total))
        sizes = np.array([len(lot.labels) for lot in lots])
        return Batch(
            torch.from_numpy(joined("inputs")).float() / 64,
            torch.from_numpy(joined("labels")).float(),
            torch.from_numpy(joined("lengths")).float(),
            neighbours,
            torch.from_numpy(np.repeat(np.diag(1 / sizes), sizes, axis=1)).float(),
            torch.tensor([float(lot.is_traced) for lot in lots]),
            torch.tensor([lot.octaves for lot in lots]),
        )


def _gather(features: Tensor, places: Tensor) -> Tensor:
    return nn.functional.pad(features, (0, 0, 0, 1)).index_select(0, places).view(len(features), -1)


class _Around(torch.autograd.Function):
    """Each side's features between those of two neighbours. Neighbourhood is mutual, so the gradient is a gather too."""

    @staticmethod
    def forward(ctx: Any, features: Tensor, before: Tensor, after: Tensor) -> Tensor:
        ctx.save_for_backward(before, after)
        return _gather(features, torch.stack([before, torch.arange(len(features)), after], 1).flatten())

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, None, None]:
        before, after = ctx.saved_tensors
        thirds = nn.functional.pad(gradients[0], (0, 0, 0, 1)).view(-1, CHANNELS)
        return thirds.index_select(0, 3 * after) + thirds[1:-3:3] + thirds.index_select(0, 3 * before + 2), None, None


def _dense(inputs: int, outputs: int, gain: float) -> nn.Linear:
    layer = nn.Linear(inputs, outputs)
    nn.init.normal_(layer.weight, std=gain / inputs**0.5)
    nn.init.zeros_(layer.bias)
    return layer


class Network(nn.Module):
    def __init__(self, view: View) -> None:
        super().__init__()
        self.dilations = view.dilations
        self.first = _dense(INPUTS, CHANNELS, 2.0)
        self.wide = nn.ModuleList(_dense(3 * CHANNELS, CHANNELS, 1.4) for _ in view.dilations)
        self.narrow = nn.ModuleList(_dense(CHANNELS, CHANNELS, 0.3) for _ in view.dilations)
        self.font = _dense(CHANNELS, CHANNELS, 2.0)
        self.context = _dense(CHANNELS, CHANNELS, 0.1)
        self.verdict = _dense(CHANNELS, VERDICTS, 0.0)
        self.last = _dense(CHANNELS, OUTPUTS, 0.0)
        # Fonts differ little beside what they have in common. Unless that is taken off, most of the context dies.
        self.usual = torch.zeros(CHANNELS)

    def layers(self) -> Iterator[tuple[Tensor, Tensor]]:
        """The weights and biases, in the order of the exported file."""
        blocks = [layer for pair in zip(self.wide, self.narrow, strict=True) for layer in pair]
        for layer in (self.first, *blocks, self.font, self.context, self.verdict, self.last):
            yield layer.weight, layer.bias - layer.weight @ self.usual if layer is self.font else layer.bias

    def forward(self, batch: Batch) -> tuple[Tensor, Tensor]:
        """The answers for each side, and for each lot."""
        with torch.autocast("cpu", torch.bfloat16):
            features = self.first(batch.inputs)
            for block, (steps, wide, narrow) in enumerate(zip(self.dilations, self.wide, self.narrow, strict=True)):
                if block == EARLY_BLOCKS:
                    means = CONTEXT_GAIN * (batch.pooling @ features.relu()).float()
                    if torch.is_grad_enabled():
                        self.usual = torch.lerp(self.usual, means.detach().mean(0), USUAL_RATE)
                    font = self.font(means - self.usual).relu()
                    features = features + (batch.pooling.T > 0).float() @ self.context(font)
                around = _Around.apply(features.relu(), batch.neighbours[-steps], batch.neighbours[steps])
                features = features + narrow(wide(around).relu())
            return self.last(features.relu()).float(), self.verdict(font).float()
