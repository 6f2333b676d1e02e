"""The optimiser of all the models: Jordan's Muon for the hidden matrices, and AdamW for the rest."""

from __future__ import annotations

import torch
from torch import Tensor

MATRIX_RATE = 0.006  # for Muon's steps, which have unit singular values
OTHER_RATE = 0.003  # for AdamW
MATRIX_DECAY = 0.03  # keeps the weights within the range of the export's fixed point
MOMENTUM = 0.95
WARM_UP = 200


def _orthogonal(matrix: Tensor) -> Tensor:
    """The nearest matrix with unit singular values, by the Newton-Schulz steps of Jordan's Muon."""
    matrix = matrix / (matrix.norm() + 1e-9)
    for _ in range(5):
        square = matrix @ matrix.T
        matrix = 3.4445 * matrix + (-4.775 * square + 2.0315 * square @ square) @ matrix
    return matrix


class Descent:
    """Its rate rises for `WARM_UP` steps, and then falls evenly to nothing."""

    def __init__(self, matrices: list[Tensor], others: list[Tensor], steps: int) -> None:
        self.matrices, self.steps = matrices, steps
        self.velocities = [torch.zeros_like(matrix) for matrix in matrices]
        self.adam = torch.optim.AdamW(others, betas=(0.9, 0.98), weight_decay=0.0)

    def take(self, step: int) -> None:
        rate = min(step / WARM_UP, 1 - step / self.steps)
        self.adam.param_groups[0]["lr"] = OTHER_RATE * rate
        self.adam.step()
        with torch.no_grad():
            for matrix, velocity in zip(self.matrices, self.velocities, strict=True):
                velocity.mul_(MOMENTUM).add_(matrix.grad)
                direction = _orthogonal(matrix.grad + MOMENTUM * velocity)
                matrix.sub_(direction + MATRIX_DECAY * matrix, alpha=MATRIX_RATE * rate)
