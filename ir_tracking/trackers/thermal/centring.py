"""Moves the published box onto the object, where the first box was off to one side."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.core.fading import share_for
from ir_tracking.trackers.thermal.picture import Picture

_SIDE = 32  # samples along a window of twice the target's size
_PLACES = (np.arange(_SIDE) + 0.5) * 2 / _SIDE - 1  # in sizes of the target
_INSIDE = (slice(6, _SIDE - 6),) * 2  # the box, with the margin that a rough one may have cut off
_MEMORY = 1.0  # seconds
_MOST = 0.2  # sizes of the target
_STEPS = 3


class Centring:
    """In the mean of the windows that move with the target, the scenery blurs and the target's own edges remain."""

    def __init__(self) -> None:
        self.offset = np.zeros(2)  # of the object's centre from the tracked one, in its sizes
        self._mean, self._count = np.zeros((_SIDE, _SIDE), np.float32), 0

    def learn(self, picture: Picture, centre: Array, size: Array, interval: float) -> None:
        window = picture.cut(centre, 2 * size, (_SIDE, _SIDE))
        self._count += 1
        self._mean += max(1 / self._count, share_for(interval, _MEMORY)) * (window - cv2.mean(window)[0] - self._mean)
        edges = np.hypot(cv2.Sobel(self._mean, -1, 1, 0), cv2.Sobel(self._mean, -1, 0, 1))
        # Along a long thing the edges tell little: a head shows better than legs do.
        self.offset = _clearness(edges) * np.square(size.min() / size) * _middle_of(edges).clip(-_MOST, _MOST)


def _clearness(edges: Array) -> float:
    """1 where all the edges are in the box, down to 0 where those around it are as strong."""
    inside = edges[_INSIDE]
    within, around = float(inside.mean()), float(edges.sum() - inside.sum()) / (edges.size - inside.size)
    return 1 - around / within if within > max(around, 0) else 0.0


def _middle_of(edges: Array) -> Array:
    """By mean shift, with a soft-edged box of the target's size."""
    edges, middle = np.maximum(edges - np.sort(edges, axis=None)[edges.size // 2], 0), np.zeros(2)
    for _ in range(_STEPS):
        across, down = np.exp(-8 * np.square(np.square(_PLACES - middle[:, None])))
        columns, rows = down @ edges * across, edges @ across * down
        middle = np.array([columns @ _PLACES, rows @ _PLACES]) / (columns.sum() or 1)
    return middle
