"""Trains an outline model on one core, and exports it: python -m outlines.train polygons|tracings PAIRS OUT."""

from __future__ import annotations

import pickle
import sys
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy
from torch.nn.functional import smooth_l1_loss

import weights
from descent import WARM_UP, Descent
from outlines import network, sides
from outlines.network import Batch, Network
from outlines.pairs import HELD_OUT, SEED, Lot
from outlines.sides import VIEWS

STEPS = {"polygons": 20_000, "tracings": 16_000}
LOTS_IN_BATCH = {"polygons": 4, "tracings": 3}
# Cells. Smaller misses count by their square, so that the answer is a mean, which pooling can average further.
SQUARED_BELOW = 0.25
FINEST_SPREAD = 0.03  # cells; without a floor, exact vertices would take all the effort
LONGEST_SIDE = 12  # cells; a longer side counts no more

# Each loss is scaled to pull about as hard as the distance does.
LOSS_WEIGHTS = {"vertex": 3.0, "side": 6.0, "spread": 0.1, "angle": 3.0, "straight": 0.7, "level": 0.7}
LOSS_WEIGHTS |= {"corner": 2.0, "place": 1.0, "turn": 1.0, "traced": 0.1, "noise": 0.25}
CORNER_RARITY = {"polygons": 1.0, "tracings": 4.0}  # the factor on the corners' losses, as few samples lie by one


def losses(model: Network, batch: Batch) -> dict[str, Tensor]:
    said, verdicts = model(batch)
    truth = batch.labels
    known = truth[:, sides.KNOWN] * batch.pooling.mean(0)
    smooth, by_corner = known * (1 - truth[:, sides.CORNER]), known * truth[:, sides.BY_CORNER]
    lengths = batch.lengths.clamp(max=LONGEST_SIDE)
    along = known * lengths / lengths.mean()
    misses = (said[:, : sides.BY_CORNER] - truth[:, : sides.BY_CORNER]).abs()
    distances = smooth_l1_loss(misses, torch.zeros_like(misses), reduction="none", beta=SQUARED_BELOW)

    def odds(column: int) -> Tensor:
        return cross_entropy(said[:, column], truth[:, column], reduction="none")

    def spread(miss: Tensor, column: int) -> Tensor:
        return (miss.detach() + FINEST_SPREAD) * torch.exp(-said[:, column]) + said[:, column]

    place = slice(sides.CORNER_ON, sides.CORNER_LEFT + 1)
    return {
        "vertex": smooth @ distances[:, sides.OFFSET],
        "side": along @ distances[:, sides.QUARTERS].mean(1),
        "spread": smooth @ spread(misses[:, sides.OFFSET], network.LOG_VERTEX_SPREAD)
        + known @ spread(misses[:, sides.QUARTERS].mean(1), network.LOG_SIDE_SPREAD)
        + by_corner @ spread(misses[:, place].mean(1), network.LOG_CORNER_SPREAD),
        "angle": smooth @ misses[:, sides.ANGLE],
        "straight": (known + along) @ odds(sides.STRAIGHT) / 2,
        "level": (known + along) @ odds(sides.LEVEL) / 2,
        "corner": known @ odds(sides.CORNER),
        "place": by_corner @ distances[:, place].sum(1),
        "turn": by_corner @ (misses[:, sides.CORNER_ARRIVE] + misses[:, sides.CORNER_LEAVE]),
        "traced": cross_entropy(verdicts[:, network.IS_TRACED], batch.is_traced),
        "noise": (batch.is_traced * (verdicts[:, network.OCTAVES] - batch.octaves).abs()).mean(),
    }


def main() -> None:
    kind, pairs, out = sys.argv[1:]
    torch.manual_seed(SEED)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    random, view = np.random.default_rng(SEED), VIEWS[kind]
    lots = [Lot(**fields) for fields in pickle.loads(Path(pairs).read_bytes())]
    held_out = [Batch.of(lots[first : first + 4], view) for first in range(len(lots) - HELD_OUT, len(lots), 4)]
    shares = LOSS_WEIGHTS | {name: CORNER_RARITY[kind] * LOSS_WEIGHTS[name] for name in ("corner", "place", "turn")}
    model = Network(view)
    matrices = [layer.weight for layer in (model.first, model.font, model.context, *model.wide, *model.narrow)]
    descent = Descent(
        matrices, [other for other in model.parameters() if all(other is not m for m in matrices)], STEPS[kind]
    )
    for step in range(1, STEPS[kind] + 1):
        chosen = random.integers(len(lots) - HELD_OUT, size=LOTS_IN_BATCH[kind])
        model.zero_grad()
        found = losses(model, Batch.of([lots[index] for index in chosen], view))
        torch.stack([shares[name] * loss for name, loss in found.items()]).sum().backward()
        descent.take(step)
        if step % 2000 == 0 or step == WARM_UP:
            with torch.no_grad():
                measured = [losses(model, batch) for batch in held_out]
            print(
                step,
                *(f"{name} {np.mean([batch_figures[name] for batch_figures in measured]):.4f}" for name in shares),
                flush=True,
            )
            weights.write(out, model.layers())


if __name__ == "__main__":
    main()
