"""What a design says about each edge of its bitmap.

An *edge* lies between an inked pixel and an empty one, and runs with the ink on its left. Its *gate* is the
line between the two pixels' centres. At a *pinch*, two inked pixels touch by their corners alone.
Lengths are in pixels, with y upwards.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from glyphs import Contour

PATCH = 7  # the first layer sees this many pixels each way
MARGIN = PATCH // 2 + 1
NORMALS = np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])  # outwards; an edge runs along the next one
SAMPLE_STEP = 0.1  # well under the model's error, as tangents are interpolated between the samples
NEAREST_SAMPLES = 32  # enough to hold the whole gate, though another stroke may pass nearer
CORNER_COSINE = np.cos(np.radians(22))  # a blunter join is a kink, which a fit does not draw
CORNER_REACH = 1.3  # a corner further from every vertex has left no trace in the bitmap
GATE_REACH = 0.55  # the design may pass a little beyond a centre, where dropout control set the pixel
LEVEL_SLOPE = 0.005  # hinting rounds to 1/64 of a pixel, which tilts a level line by less than this
SHORTEST_LINE = 0.6  # a shorter line is a detail that no bitmap shows
PINCH_PROBES = np.linspace(-0.4, 0.4, 9)  # along a diagonal, short of the centres, which dropout control may have set

# The columns of `Pair.labels`. The last four describe the vertex at which the edge ends.
COLUMNS = 9
KNOWN, OFFSET, ANGLE, LEVEL, STRAIGHT, CORNER, CORNER_X, CORNER_Y, INK_THROUGH = range(COLUMNS)


@dataclass
class Pair:
    """One bitmap as the network reads it, and the right answers. Only pixels beside an edge are kept."""

    pixels_per_em: float
    patches: np.ndarray  # the ink round each pixel
    neighbours: np.ndarray  # each pixel's 3 x 3 block; -1 for one that is not kept
    edges: np.ndarray  # inked pixel, empty pixel, side, following edge, the other edge that ends at its pinch or -1
    labels: np.ndarray


@dataclass
class Design:
    points: np.ndarray
    next_points: np.ndarray  # along the same contour
    tangents: np.ndarray
    straight: np.ndarray
    corners: np.ndarray
    corner_normals: np.ndarray


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.hypot(vectors[..., :1], vectors[..., 1:]), 1e-9)


def _outwards(tangents: np.ndarray) -> np.ndarray:
    return tangents[..., ::-1] * (1, -1)


def _leaving(segment: np.ndarray) -> np.ndarray:
    steps = segment[1:] - segment[0]
    return _unit(steps[np.argmax(np.abs(steps).sum(1) > 1e-6)])


def _sample(contours: list[Contour]) -> Design:
    points: list[np.ndarray] = []
    next_points, tangents, straight, corners, normals = [], [], [], [], []
    for contour in contours:
        first = len(points)
        for before, segment in zip(contour[-1:] + contour[:-1], contour, strict=True):
            arriving, leaving = -_leaving(before[::-1]), _leaving(segment)
            if arriving @ leaving < CORNER_COSINE:
                corners.append(segment[0])
                normals.append(_outwards(_unit(arriving + leaving)))
            legs = np.diff(segment, axis=0)
            length = np.hypot(*legs.T).sum()
            count = int(length / SAMPLE_STEP) + 1
            t = ((np.arange(count) + 0.5) / count)[:, None]
            s = 1 - t
            if len(segment) == 2:
                points.append(s * segment[0] + t * segment[1])
                tangents.append(np.repeat(legs, count, axis=0))
            else:
                points.append(np.hstack([s**3, 3 * s * s * t, 3 * s * t * t, t**3]) @ segment)
                tangents.append(np.hstack([s * s, 2 * s * t, t * t]) @ legs)
            straight.append(np.full(count, len(segment) == 2 and length > SHORTEST_LINE))
        next_points.append(np.roll(np.vstack(points[first:]), -1, axis=0))
    return Design(
        np.vstack(points),
        np.vstack(next_points),
        _unit(np.vstack(tangents)),
        np.concatenate(straight),
        np.array(corners),
        np.array(normals),
    )


def _depths(design: Design, probes: np.ndarray) -> np.ndarray:
    """How far each probe lies inside the ink. It is negative outside."""
    starts, ends = design.points - probes[:, None], design.next_points - probes[:, None]
    rises = (ends[..., 1] > 0).astype(int) - (starts[..., 1] > 0)
    turns = starts[..., 0] * ends[..., 1] - starts[..., 1] * ends[..., 0]
    is_inside = (rises * (rises * turns > 0)).sum(1) != 0
    return np.where(is_inside, 1, -1) * np.linalg.norm(starts, axis=2).min(1)


def _ink_runs_through(design: Design, vertex: np.ndarray, inked_diagonal: np.ndarray) -> bool:
    """Whether the ink between a pinch's empty pixels is deeper than the white between its inked ones."""
    white = -_depths(design, vertex + PINCH_PROBES[:, None] * inked_diagonal).min()
    ink = _depths(design, vertex + PINCH_PROBES[:, None] * _outwards(inked_diagonal)).max()
    return bool(ink > white)


@dataclass
class Edges:
    inked: np.ndarray
    sides: np.ndarray
    following: np.ndarray
    opposite: np.ndarray  # the other edge that ends at the same pinch, or -1
    ink_through: np.ndarray


def _edges(ink: np.ndarray, design: Design) -> Edges:
    """The edges of a bitmap. At a pinch they follow each other as the design does."""
    is_edge = np.stack([ink & ~np.roll(ink, -normal, (0, 1)) for normal in NORMALS], axis=2)
    found = np.argwhere(is_edge)
    pixels, sides = found[:, :2], found[:, 2]
    numbers = np.full(is_edge.shape, -1)
    numbers[is_edge] = np.arange(len(found))
    ahead = pixels + NORMALS[(sides + 1) % 4]
    diagonal = ahead + NORMALS[sides]
    opposite = np.where(ink[*diagonal.T] & ~ink[*ahead.T], numbers[*diagonal.T, (sides + 2) % 4], -1)
    through = np.ones(len(found), bool)
    for edge in np.flatnonzero(opposite > np.arange(len(found))):
        vertex = (pixels[edge] + diagonal[edge]) / 2 + 0.5 - MARGIN
        through[[edge, opposite[edge]]] = _ink_runs_through(design, vertex, diagonal[edge] - pixels[edge])
    straight_or_left = np.where(ink[*ahead.T], numbers[*ahead.T, sides], numbers[*pixels.T, (sides + 1) % 4])
    following = np.where(ink[*diagonal.T] & through, numbers[*diagonal.T, (sides + 3) % 4], straight_or_left)
    return Edges(pixels, sides, following, opposite, through)


def _label_gates(design: Design, middles: np.ndarray, normals: np.ndarray, labels: np.ndarray) -> None:
    alongs = -_outwards(normals)
    near = cKDTree(design.points).query(middles, min(NEAREST_SAMPLES, len(design.points)))[1]
    offsets = design.points[near] - middles[:, None]
    across = np.einsum("esk,ek->es", offsets, normals)
    aside = np.einsum("esk,ek->es", offsets, alongs)
    cosines = np.einsum("esk,ek->es", design.tangents[near], alongs)
    misses = 8 * np.abs(aside) + np.maximum(np.abs(across) - GATE_REACH, 0) + 0.1 * np.abs(across) + 9 * (cosines < 0.02)
    chosen = np.arange(len(middles)), misses.argmin(1)
    best = near[chosen]
    angles = np.arctan2((design.tangents[best] * normals).sum(1), cosines[chosen])
    labels[:, KNOWN] = misses[chosen] < 0.75
    labels[:, OFFSET] = np.clip(across[chosen] - aside[chosen] * np.clip(np.tan(angles), -4, 4), -GATE_REACH, GATE_REACH)
    labels[:, ANGLE] = angles
    labels[:, STRAIGHT] = design.straight[best]
    labels[:, LEVEL] = design.straight[best] & (np.abs(angles) < LEVEL_SLOPE)


def _label_corners(design: Design, vertices: np.ndarray, gates: np.ndarray, facing: np.ndarray, labels: np.ndarray) -> None:
    """Gives each corner to the vertex between whose two gates it lies."""
    if not len(design.corners):
        return
    corners = design.corners[:, None]
    detours = np.linalg.norm(corners[:, :, None] - gates[None], axis=3).sum(2)
    distances = np.linalg.norm(corners - vertices[None], axis=2)
    misses = detours + 0.5 * distances + 2 * np.maximum(0.3 - design.corner_normals @ facing.T, 0)
    sums = np.zeros((len(vertices), 3))
    for index, vertex in enumerate(misses.argmin(1)):
        if distances[index, vertex] < CORNER_REACH:
            sums[vertex] += (1, *(design.corners[index] - vertices[vertex]))
    labels[:, CORNER] = sums[:, 0] > 0
    labels[:, [CORNER_X, CORNER_Y]] = sums[:, 1:] / np.maximum(sums[:, :1], 1)


def make_pair(ink: np.ndarray, contours: list[Contour], pixels_per_em: float) -> Pair | None:
    """`ink` is indexed by x and y, and its first pixel has a corner at the origin of the contours."""
    ink = np.pad(ink, MARGIN)
    design = _sample(contours)
    found = _edges(ink, design)
    inked, sides, following = found.inked, found.sides, found.following
    normals, alongs = NORMALS[sides], NORMALS[(sides + 1) % 4]
    middles = inked + 0.5 - MARGIN + normals / 2
    labels = np.zeros((len(sides), COLUMNS))
    labels[:, INK_THROUGH] = found.ink_through
    _label_gates(design, middles, normals, labels)
    # A bitmap that has lost whole strokes would teach the model to invent them.
    lost = cKDTree(middles).query(design.points)[0] > 1.2
    if labels[:, KNOWN].mean() < 0.85 or lost.mean() > 0.03:
        return None
    gates = middles + normals * labels[:, [OFFSET]]
    facing = _unit(normals + normals[following])
    _label_corners(design, middles + alongs / 2, np.stack([gates, gates[following]], axis=1), facing, labels)

    kept = np.unique(np.vstack([inked, inked + normals]), axis=0)
    numbers = np.full(ink.shape, -1)
    numbers[*kept.T] = np.arange(len(kept))

    def around(image: np.ndarray, size: int) -> np.ndarray:
        windows = np.lib.stride_tricks.sliding_window_view(image, (size, size))
        return windows[*(kept - size // 2).T].reshape(len(kept), -1)

    edges = np.stack([numbers[*inked.T], numbers[*(inked + normals).T], sides, following, found.opposite], axis=1)
    return Pair(
        pixels_per_em,
        np.packbits(around(ink, PATCH), axis=1),
        around(numbers, 3).astype(np.int16),
        edges.astype(np.int16),
        labels.astype(np.float16),
    )
