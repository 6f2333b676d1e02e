"""What a model sees of each side of a polyline, and what the design says of it. Lengths are in cells.

`src/source/polyline/inputs.rs` computes the same inputs.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from outlines.designs import CORNER_DEGREES, Dense, angle, cross, dot, left, unit

INPUTS = 64
USUAL_CELL = 5.0  # thousandths of the em
HEADING = 0.7  # cells that a unit of direction counts for, so that the far side of a hairline is not taken for the near

# The columns of the labels. The model's outputs start with the same ones.
CORNER, CORNER_ON, CORNER_LEFT, CORNER_ARRIVE, CORNER_LEAVE, OFFSET, ANGLE, STRAIGHT, LEVEL = range(9)
QUARTERS = slice(9, 12)
BY_CORNER, KNOWN = 12, 13
LABELS = 14


@dataclass(frozen=True)
class View:
    """How a model looks at a polyline."""

    smoothing: int  # the sides each way that a side's direction takes in
    reaches: tuple[int, ...]  # the vertices that it sees, before the side and after it
    dilations: tuple[int, ...]
    corner_reach: float  # a corner further from every vertex has left no trace
    corner_span: int  # the vertices each way that learn a corner's place too


VIEWS = {
    "polygons": View(0, (1, 2, 3, 4, 5), (1, 1, 2, 1), 1.2, 0),
    "tracings": View(1, (1, 2, 4, 8, 16), (1, 2, 4, 8, 16, 3, 1), 3.5, 2),
}


def _soft(x: np.ndarray) -> np.ndarray:
    return x / np.sqrt(1 + x * x)


class Rings:
    """Closed polylines, one after the other. Nothing is seen across a cut."""

    def __init__(self, polylines: list[np.ndarray], is_cut: list[np.ndarray], view: View) -> None:
        self.vertices, self.view = np.vstack(polylines), view
        self.counts = np.array([len(polyline) for polyline in polylines])
        self.first, self.count = (
            np.repeat(np.cumsum(self.counts) - self.counts, self.counts),
            self.counts.repeat(self.counts),
        )
        self.chords = self.at(1) - self.vertices
        self.along = unit(self.at(1 + view.smoothing) - self.at(-view.smoothing))
        self.bisectors = unit(self.along + self.along[self.moved(-1)] + 1e-6 * self.along)
        # The sides between each and the cut before it, and the cut after it.
        cuts, furthest = np.concatenate(is_cut), max(*view.reaches, *view.dilations)
        self.behind = np.cumprod([~cuts[self.moved(-steps)] for steps in range(furthest)], axis=0).sum(0)
        self.ahead = np.cumprod([~cuts[self.moved(steps + 1)] for steps in range(furthest)], axis=0).sum(0)

    def moved(self, steps: int) -> np.ndarray:
        return self.first + (np.arange(len(self.first)) - self.first + steps) % self.count

    def at(self, steps: int) -> np.ndarray:
        return self.vertices[self.moved(steps)]

    def inputs(self, cell: float) -> np.ndarray:
        """`cell` is in thousandths of the em."""
        chords, along = self.chords, self.along
        lengths, is_level = np.hypot(*chords.T), (chords == 0).any(1)
        is_across = np.abs(along[:, :1]) >= np.abs(along[:, 1:])
        axis = np.sign(along) * np.hstack([is_across, ~is_across])
        tilt = cross(axis, along)
        columns = [lengths / (lengths + 2), lengths / (lengths + 10), lengths / (lengths + 50), *np.abs(along).T, is_level]
        columns += [_soft(cross(axis, chords)), 2 * tilt, _soft(10 * tilt)]
        columns += [np.full(len(chords), np.log2(cell / USUAL_CELL) / 2), _soft(lengths * cell / 150), chords[:, 1] == 0]
        for way, room, end in ((-1, self.behind, self.vertices), (1, self.ahead, self.at(1))):
            other = self.moved(way)
            sine, cosine = way * cross(unit(chords), unit(chords[other])), dot(unit(chords), unit(chords[other]))
            turn = np.sqrt(np.maximum(2 - 2 * cosine, 0)) * np.where(sine < 0, -1, 1)
            sharpness = turn * lengths * lengths[other] / (lengths + lengths[other] + 1e-9)
            joint = [np.ones(len(chords)), turn, _soft(8 * sine), _soft(sharpness / 3)]
            joint += [lengths[other] / (lengths[other] + 4), is_level[other]]
            columns += [column * (room > 0) for column in joint]
            for reach in self.view.reaches:
                step = (self.at(way * reach + (way > 0)) - end) * (room >= reach)[:, None]
                heading = unit(step)
                columns += [way * dot(along, heading), cross(along, heading)]
                columns += [_soft(cross(along, step) / 1.5), _soft(cross(axis, step) / 1.5)]
        return np.stack(columns, axis=1)


class Answers:
    """A glyph's design, in cells."""

    def __init__(self, design: list[Dense], cell: float) -> None:
        def joined(field: str) -> np.ndarray:
            return np.concatenate([getattr(dense, field) for dense in design])

        self.points, self.tangents = joined("points") / cell, joined("tangents")
        self.straight, self.level = joined("straight"), joined("level")
        self.tree = cKDTree(np.hstack([self.points, HEADING * self.tangents]), balanced_tree=False, compact_nodes=False)
        is_corner = np.concatenate([dense.degrees() > CORNER_DEGREES for dense in design])
        self.corners = np.concatenate([dense.points[dense.firsts] for dense in design])[is_corner] / cell
        self.arriving, self.leaving = joined("arriving")[is_corner], joined("leaving")[is_corner]

    def nearest(self, points: np.ndarray, along: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The design's sample by each point, and how far to the left the design passes."""
        near = self.tree.query(np.hstack([points, HEADING * along]))[1]
        tangents, steps = self.tangents[near], self.points[near] - points
        offsets = cross(tangents, steps) / np.maximum(dot(tangents, along), 0.7)
        return near, np.where(np.abs(dot(tangents, steps)) > 1, dot(left(along), steps), offsets)

    def labels(self, rings: Rings) -> np.ndarray:
        vertices, chords, along, bisectors = rings.vertices, rings.chords, rings.along, rings.bisectors
        labels, view = np.zeros((len(vertices), LABELS)), rings.view
        near, labels[:, OFFSET] = self.nearest(vertices, bisectors)
        labels[:, ANGLE] = angle(bisectors, self.tangents[near])
        labels[:, KNOWN] = np.hypot(*(self.points[near] - vertices).T) < view.corner_reach + 1
        places = (0.5,) if view.smoothing else (0.25, 0.5, 0.75)
        found = [self.nearest(vertices + t * chords, along) for t in places]
        labels[:, QUARTERS] = np.stack([offsets for _, offsets in found], axis=1)
        labels[:, STRAIGHT] = np.mean([self.straight[near] for near, _ in found], axis=0)
        labels[:, LEVEL] = np.mean([self.level[near] for near, _ in found], axis=0)
        if not len(self.corners):
            return labels

        # Each corner belongs to the nearest vertex that faces its way.
        steps = self.corners[:, None] - vertices[None]
        distances = np.hypot(steps[..., 0], steps[..., 1])
        owners = (distances - dot(unit(self.arriving + self.leaving)[:, None], bisectors[None])).argmin(1)
        shown = np.flatnonzero(distances[np.arange(len(owners)), owners] < view.corner_reach)
        labels[owners[shown], CORNER] = 1
        for way in sorted(range(-view.corner_span, view.corner_span + 1), key=abs, reverse=True):
            rows = rings.moved(way)[owners[shown]]
            step, frame = steps[shown, rows], bisectors[rows]
            labels[rows, BY_CORNER] = 1 / (1 + abs(way))
            labels[rows, CORNER_ON], labels[rows, CORNER_LEFT] = dot(frame, step), cross(frame, step)
            labels[rows, CORNER_ARRIVE] = angle(frame, self.arriving[shown])
            labels[rows, CORNER_LEAVE] = angle(frame, self.leaving[shown])
        return labels
