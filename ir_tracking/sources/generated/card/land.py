"""The ground under a generated flight: its hills, and how it looks to a thermal camera at night."""

from __future__ import annotations

import math

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.sources.generated.card.flight import Flight

_WAVELENGTHS = np.array([520.0, 310.0, 190.0, 115.0])  # metres
_WAVE_HEIGHTS = np.array([0.75, 0.45, 0.25, 0.1])  # of the relief
_MAX_SIDE = 2600  # texels; beyond them the picture of the ground is mirrored
_MEADOW, _TRACK, _BRUSH = 92.0, 128.0, 62.0  # grey levels


class Land:
    def __init__(self, flight: Flight, texel: float) -> None:
        """`texel` is the finest detail that is of use, in metres."""
        plan, rng = flight.plan, np.random.default_rng([flight.plan.seed, 2])
        angles, self._phases = rng.uniform(0, 2 * np.pi, (2, len(_WAVELENGTHS)))
        self._waves = 2 * np.pi / _WAVELENGTHS * np.array([np.cos(angles), np.sin(angles)])
        self._amplitudes = plan.relief * _WAVE_HEIGHTS
        margin = 0.6 * plan.height + plan.height / math.tan(math.radians(max(-plan.pitch - 15, 25)))
        self._corner = flight.path[:2].min(axis=1) - margin
        extent = np.ptp(flight.path[:2], axis=1) + 2 * margin
        self._texel = max(texel, min(extent.max() / _MAX_SIDE, 2 * texel))
        width, height = np.minimum(extent / self._texel, _MAX_SIDE).astype(int).tolist()
        self.picture = _Painter((width, height), self._texel, rng).paint()

    def heights(self, places: Array) -> Array:
        """Above the take-off point, for x and y along the last axis."""
        return (np.sin(places @ self._waves + self._phases) - np.sin(self._phases)) @ self._amplitudes

    def texels(self, places: Array) -> Array:
        return ((places - self._corner) / self._texel).astype(np.float32)


class _Painter:
    """Pasture with a farm track, and patches of brush that have cooled more."""

    def __init__(self, size: tuple[int, int], texel: float, rng: np.random.Generator) -> None:
        self._size, self._texel, self._rng = size, texel, rng

    def paint(self) -> Array:
        tufts, clumps, patches = self._noise(0.3), self._noise(1.1), self._noise(4.5)
        ground = _MEADOW + 3.5 * tufts + 4 * clumps + 5 * patches + 8 * self._noise(19)
        brush = np.clip(3 * (self._noise(14) + 0.25 * patches + 0.15 * clumps - 0.8), 0, 1)
        ground += brush * (_BRUSH + 6 * clumps + 4 * tufts - ground)
        ground += self._track() * (_TRACK + 2 * tufts + 3 * patches - ground)
        return np.clip(ground, 0, 255).astype(np.uint8)

    def _noise(self, metres: float) -> Array:
        """Two grids of unlike pitch, since one alone would show."""
        total = np.zeros(self._size[::-1], np.float32)
        for pitch in (metres, 1.37 * metres):
            columns, rows = (max(round(side * min(self._texel / pitch, 0.7)), 2) for side in self._size)
            grid = 0.8 * self._rng.standard_normal((rows, columns), np.float32)
            total += cv2.resize(grid, self._size, interpolation=cv2.INTER_CUBIC)
        return total

    def _track(self) -> Array:
        """The share of each texel that its two ruts cover."""
        (width, height), metre = self._size, 1 / self._texel
        rows = np.linspace(0, height, 200)
        bends = sum(size * np.sin(rows / metre / (3 * size) + self._rng.uniform(0, 7)) for size in (3, 11))
        columns = width / 2 + 0.35 * (rows - height / 2) + metre * bends
        cover = np.zeros((height, width), np.uint8)
        for shift, breadth, share in ((0.0, 2.8, 90), (-0.8, 0.55, 230), (0.8, 0.55, 230)):
            line = np.column_stack([columns + shift * metre, rows]).round().astype(np.int32)
            cv2.polylines(cover, [line], False, (share,), max(round(breadth * metre), 1))
        return cv2.GaussianBlur(cover, (0, 0), 0.2 * metre).astype(np.float32) / 255
