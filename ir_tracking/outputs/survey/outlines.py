"""Paths and the ground covered, in few enough points for a page. All are rows of x and y in metres."""

from __future__ import annotations

import math
from collections.abc import Sequence

import cv2
import numpy as np

from ir_tracking.core import Array

_FINEST = 0.2  # metres
_MAX_CELLS = 4096  # along a side of the grid in which the footprints are joined
_FRACTION_BITS = 4  # of a corner's place in that grid
_MIN_RUN = 32  # points of a path that are simplified together


def union(footprints: Sequence[Array], max_points: int) -> tuple[list[Array], float]:
    """The outlines of the ground inside any footprint and of its holes, and the width of a gap that is sure to show."""
    corners = np.concatenate(footprints)
    low, extent = corners.min(axis=0), np.ptp(corners, axis=0)
    cell = max(_FINEST, float(extent.max()) / _MAX_CELLS)
    while True:
        grid = np.zeros((extent[::-1] / cell).astype(int) + 2, np.uint8)
        for footprint in footprints:  # one at a time, since OpenCV leaves out where two of one call overlap
            points = ((footprint - low) / cell * 2**_FRACTION_BITS).round().astype(np.int32)
            cv2.fillPoly(grid, [points], (1,), shift=_FRACTION_BITS)
        contours, _ = cv2.findContours(grid, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
        outlines = [cv2.approxPolyDP(contour, 0.9, closed=True)[:, 0] for contour in contours]
        if sum(map(len, outlines)) <= max_points:
            return [low + outline * cell for outline in outlines], 3 * cell
        cell *= 1.5


def simplified(paths: Sequence[Array], max_points: int) -> list[Array]:
    """Each keeps its ends, which are not counted, and its sharpest turns."""
    run = max(_MIN_RUN, math.ceil(2 * sum(map(len, paths)) / max_points))
    tolerance = _FINEST
    while True:
        fewer = [_simplified(path.astype(np.float32), run, tolerance) for path in paths]
        if sum(len(path) - 2 for path in fewer) <= max_points:
            return fewer
        tolerance *= 2


def _simplified(path: Array, run: int, tolerance: float) -> Array:
    """In runs, since OpenCV takes a whole way out and back along one line for no way at all."""
    parts = [path[:1]]
    for start in range(0, len(path) - 1, run):
        part = path[start : start + run + 1]
        parts += [cv2.approxPolyDP(part, tolerance, closed=False)[1:-1, 0], part[-1:]]
    return np.vstack(parts)
