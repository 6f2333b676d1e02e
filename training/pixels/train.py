"""Trains a pixel model on one core: python -m pixels.train upright|pinches|slanted PAIRS UPRIGHT OUT.

`upright` starts from random weights. The others go on from the model in the file UPRIGHT: `slanted` changes all its
weights, and `pinches` only those of the last layer that tell which way a pinch goes.
"""

from __future__ import annotations

import pickle
import sys
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from descent import Descent
from pixels import export, labels, network
from pixels.network import Batch, Network
from pixels.pairs import HELD_OUT, SEED

STEPS = {"upright": 60_000, "pinches": 3000, "slanted": 24_000}
REPORT_EVERY = 3000
BATCH = 16
FINEST_SPREAD = 0.02  # pixels; without a floor, stems on whole pixels would take all the effort

# Each loss is scaled to pull about as hard as the distance does. Corners are rare and matter most.
LOSS_WEIGHTS = {
    "distance": 10.0,
    "spread": 0.2,
    "angle": 2.0,
    "level": 0.5,
    "straight": 0.5,
    "corner": 3.0,
    "place": 4.0,
    "through": 3.0,
}


def losses(model: Network, batch: Batch) -> dict[str, Tensor]:
    back, on = model(batch)
    edge, vertex, truth = back + on, on + back[batch.following], batch.labels
    everywhere = batch.weights / batch.weights.sum()
    known = everywhere * truth[:, labels.KNOWN]

    # An error along a gate that the outline crosses at a slant moves the outline by less.
    across = torch.cos(truth[:, labels.ANGLE]).clamp(min=0.25)
    distance = (edge[:, network.OFFSET] - truth[:, labels.OFFSET]).abs() * across
    spread = edge[:, network.LOG_SPREAD]

    normals = torch.from_numpy(labels.NORMALS).float()
    outwards, onwards = normals[batch.sides], normals[(batch.sides + 1) % 4]
    by_end = on[:, [network.CORNER_OUT]] * outwards + on[:, [network.CORNER_ON]] * onwards
    by_start = back[:, [network.CORNER_OUT]] * outwards - back[:, [network.CORNER_ON]] * onwards
    miss = by_end + by_start[batch.following] - truth[:, [labels.CORNER_X, labels.CORNER_Y]]

    through = (vertex + vertex[batch.opposite])[:, network.INK_THROUGH]

    def odds(logits: Tensor, column: int) -> Tensor:
        return cross_entropy(logits, truth[:, column], reduction="none")

    return {
        "distance": known @ distance,
        "spread": known @ ((distance.detach() + FINEST_SPREAD) * torch.exp(-spread) + spread),
        "angle": known @ (on[:, network.ANGLE] - back[:, network.ANGLE] - truth[:, labels.ANGLE]).abs(),
        "level": known @ odds(edge[:, network.LEVEL], labels.LEVEL),
        "straight": known @ odds(edge[:, network.STRAIGHT], labels.STRAIGHT),
        "corner": everywhere @ odds(vertex[:, network.CORNER], labels.CORNER),
        "place": (everywhere * truth[:, labels.CORNER]) @ miss.abs().sum(1),
        "through": (everywhere * (batch.opposite >= 0)) @ odds(through, labels.INK_THROUGH),
    }


def main() -> None:
    torch.manual_seed(SEED)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    random = np.random.default_rng(SEED)
    kind, source, upright, out = sys.argv[1:]
    pairs = pickle.loads(Path(source).read_bytes())
    held_out = Batch.of(pairs[-HELD_OUT:])
    model = Network() if kind == "upright" else export.load(upright)
    last: list[Tensor] = [model.last, model.last_biases]
    if kind == "pinches":
        for parameter in model.parameters():
            parameter.requires_grad = any(parameter is other for other in last)
        descent, weights = Descent([], last, STEPS[kind]), {"through": LOSS_WEIGHTS["through"]}
    else:
        others = [model.first, model.biases, model.hidden_biases, *last]
        descent, weights = Descent([*model.kernels, *model.hidden], others, STEPS[kind]), LOSS_WEIGHTS
    for step in range(STEPS[kind] + 1):
        if step:
            found = losses(model, Batch.of([pairs[i] for i in random.integers(len(pairs) - HELD_OUT, size=BATCH)]))
            model.zero_grad()
            torch.stack([weight * found[name] for name, weight in weights.items()]).sum().backward()
            descent.take(step)
        if step % REPORT_EVERY == 0:
            with torch.no_grad():
                print(step, *(f"{name} {loss:.4f}" for name, loss in losses(model, held_out).items()), flush=True)
            export.save(model, out)


if __name__ == "__main__":
    main()
