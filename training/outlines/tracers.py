"""The ways in which a design is printed, scanned and traced."""

from __future__ import annotations

import subprocess
from dataclasses import dataclass

import contourpy
import numba
import numpy as np
from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path import parse_path
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from glyphs import Contour
from outlines.designs import Dense, cross, left
from outlines.flatteners import FARTHEST, chords

# With their shares. Most font editors wrap Potrace.
METHODS = {"potrace": 0.6, "potrace polygon": 0.04, "isoline": 0.1, "simplified": 0.07, "smoothed": 0.09, "shaken": 0.1}
FINENESS = 3  # samples to a pixel's side
MARGIN = 5  # pixels


@numba.njit(cache=True)
def _add_crossings(points: np.ndarray, winding: np.ndarray) -> None:
    for index in range(len(points)):
        (x0, y0), (x1, y1) = points[index - 1], points[index]
        for row in range(int(np.ceil(min(y0, y1) - 0.5)), int(np.ceil(max(y0, y1) - 0.5))):
            x = x0 + (x1 - x0) * (row + 0.5 - y0) / (y1 - y0)
            share, way = x - int(x), 1 if y1 < y0 else -1
            winding[row, int(x)] += way * (1 - share)
            winding[row, int(x) + 1] += way * share


def _potrace(ink: np.ndarray, *flags: str) -> list[Contour]:
    image = f"P4 {ink.shape[1]} {ink.shape[0]}\n".encode() + np.packbits(ink[::-1], axis=1).tobytes()
    done = subprocess.run(["potrace", "-s", "--flat", "-t6", "-u100", *flags], input=image, capture_output=True, check=True)
    pen = RecordingPen()
    parse_path(done.stdout.decode().partition(' d="')[2].partition('"')[0], pen)
    contours: list[Contour] = []
    at = np.zeros(2)
    for verb, given in pen.value:
        points = np.array(given, float).reshape(-1, 2) / 100
        if verb == "moveTo":
            contours.append([])
        elif len(points):
            contours[-1].append(np.vstack([at, points]))
        at = points[-1] if len(points) else at
    return contours


def _isolines(grey: np.ndarray, level: float) -> list[np.ndarray]:
    lines = contourpy.contour_generator(z=grey).lines(level)
    return _ink_on_the_left([line[:-1] + 0.5 for line in lines if len(line) > 12])


def _ink_on_the_left(rings: list[np.ndarray]) -> list[np.ndarray]:
    area = sum(cross(ring, np.roll(ring, -1, axis=0)).sum() for ring in rings)
    return [ring if area > 0 else ring[::-1] for ring in rings]


@dataclass(frozen=True)
class Tracer:
    """Lengths but `pixel` are in pixels."""

    method: str
    pixel: float
    blur: float
    grain: float  # how far it moves an edge
    grain_size: float
    waviness: float  # a second, longer grain, as paper has
    threshold: float
    looseness: float  # from 0 to 1: how much the tracer smooths

    @staticmethod
    def pick(random: np.random.Generator) -> Tracer:
        size = np.exp(random.triangular(np.log(64), np.log(170), np.log(480)))
        method = str(random.choice(list(METHODS), p=list(METHODS.values())))
        return Tracer(
            method=method,
            pixel=1000 / size,
            blur=random.uniform(0.3, 1.2) * max(1, size / 300),
            grain=random.triangular(0.1 if method == "shaken" else 0, 0.2, 0.45) * max(1, size / 220),
            grain_size=float(np.exp(random.triangular(np.log(0.5), np.log(1.5), np.log(4)))),
            waviness=random.uniform(0, 0.3) if random.random() < 0.25 else 0,
            threshold=0.5 + random.normal() * 0.02,
            looseness=0.5 if random.random() < 0.6 else random.random(),
        )

    @staticmethod
    def usual(method: str, pixel: float) -> Tracer:
        """A fair print, and the tracer's own settings."""
        return Tracer(method, pixel, blur=0.7, grain=0.2, grain_size=1.7, waviness=0, threshold=0.5, looseness=0.5)

    def _noise(self, shape: tuple[int, ...], per_pixel: float, random: np.random.Generator) -> np.ndarray:
        total = np.zeros(shape, np.float32)
        for height, size in ((self.grain, self.grain_size), (self.waviness, 7.0)):
            if height:
                noise = gaussian_filter(random.standard_normal(shape, np.float32), size * per_pixel, mode="wrap")
                total += height * noise * (4 * np.pi * (size * per_pixel) ** 2) ** (len(shape) / 4)
        return total

    def _scan(self, rings: list[np.ndarray], random: np.random.Generator) -> np.ndarray:
        width, height = np.vstack(rings).max(0).astype(int) + MARGIN
        winding = np.zeros((height * FINENESS, width * FINENESS), np.float32)
        for ring in rings:
            _add_crossings(ring * FINENESS, winding)
        cover = np.cumsum(winding, axis=1).reshape(height, FINENESS, width, FINENESS).mean((1, 3))
        slope = min(0.4 / np.hypot(self.blur, 0.29), 0.16 / max(self.grain, 0.01))  # of the grey across an edge
        grey = gaussian_filter(cover, self.blur) + slope * self._noise(cover.shape, 1, random)
        return np.pad(grey[1:-1, 1:-1], 1)

    def _scanned(self, design: list[Dense], random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """The grey image, and the pixel at its lower left."""
        origin = np.floor(np.vstack([dense.points for dense in design]).min(0) / self.pixel) - MARGIN
        return self._scan([dense.points / self.pixel - origin for dense in design], random), origin

    def curves(self, design: list[Dense], random: np.random.Generator) -> list[Contour]:
        """Potrace's own segments, in the design's units."""
        grey, origin = self._scanned(design, random)
        smooth = f"-a{0.67 + 0.66 * self.looseness:.2f}", f"-O{0.8 * self.looseness**2:.2f}"
        contours = _potrace(grey > self.threshold, *(smooth if self.method == "potrace" else ("-a0",)))
        return [[(segment + origin) * self.pixel for segment in contour] for contour in contours]

    def trace(self, design: list[Dense], random: np.random.Generator) -> list[np.ndarray]:
        """Closed polylines, in the design's units."""
        if self.method == "shaken":
            return [self._shaken(dense, random) for dense in design]
        if self.method.startswith("potrace"):
            return _ink_on_the_left([Dense.of(contour, 0.3 * self.pixel).points for contour in self.curves(design, random)])
        grey, origin = self._scanned(design, random)
        ink = 1.0 * (grey > self.threshold)
        if self.method == "smoothed":
            rings = [gaussian_filter1d(r, 0.8 + 2 * self.looseness, axis=0, mode="wrap") for r in _isolines(ink, 0.5)]
        else:
            rings = _isolines(ink, 0.5) if self.looseness < 0.3 else _isolines(grey, self.threshold)
        if self.method == "simplified":
            sag = 0.15 + 0.4 * self.looseness
            rings = [r[chords(np.vstack([r, r[:1]]), np.array([0, len(r)]), FARTHEST, sag)[:-1]] for r in rings]
        return [(ring + origin) * self.pixel for ring in rings if len(ring) > 2]

    def _shaken(self, dense: Dense, random: np.random.Generator) -> np.ndarray:
        """A digitiser's polyline, whose vertices each miss the design."""
        every = max(1, min(round((1 + 8 * self.looseness**2) * 2), len(dense.points) // 8))
        points, normals = dense.points[::every], left(dense.tangents[::every])
        return points + normals * self.pixel * self.grain * random.standard_normal((len(points), 1))


def resampled(ring: np.ndarray, step: float) -> np.ndarray:
    """Points at even steps along a closed polyline, as `tracing::resample` takes them."""
    closed = np.vstack([ring, ring[:1]])
    arcs = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(closed, axis=0).T))])
    count = max(8, round(arcs[-1] / step))
    places = np.arange(count) * arcs[-1] / count
    return np.stack([np.interp(places, arcs, closed[:, axis]) for axis in (0, 1)], axis=1)
