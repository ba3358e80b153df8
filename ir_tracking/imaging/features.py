"""Descriptions of many patches at once. Each takes (N, rows, columns) and returns (N, length)."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array

_LEVEL_BINS = 32
_ORIENTATION_BINS = 9
_GRADIENT_CELLS = 3  # along each side
_PATTERN_BINS = 59
_PATTERN_CELLS = 1
_NEIGHBOURS = ((0, 0), (0, 1), (0, 2), (1, 2), (2, 2), (2, 1), (2, 0), (1, 0))  # clockwise, in a 3 x 3 block


def _uniform_labels() -> Array:
    """A label for each of the 58 patterns that change at most twice around the ring, and 0 for the rest."""
    changes = np.array([(code ^ (code >> 1 | (code & 1) << 7)).bit_count() for code in range(256)])
    return np.where(changes <= 2, np.cumsum(changes <= 2), 0).astype(np.uint8)


_PATTERN_LABELS = _uniform_labels()


def level_histograms(patches: Array) -> Array:
    """How often each intensity from 0 to 1 occurs. A pixel is shared between its two nearest bins."""
    places = np.clip(patches, 0, 1) * (_LEVEL_BINS - 1.001)
    return _share(places, np.ones_like(places), _LEVEL_BINS, cells=1)


def gradient_histograms(patches: Array) -> Array:
    """HOG as one block: the gradient's strength by unsigned orientation, in each cell of a grid."""
    down, across = patches[:, 2:, 1:-1] - patches[:, :-2, 1:-1], patches[:, 1:-1, 2:] - patches[:, 1:-1, :-2]
    strengths, angles = cv2.cartToPolar(across.reshape(len(patches), -1), down.reshape(len(patches), -1))
    places = angles.reshape(down.shape) * np.float32(_ORIENTATION_BINS / np.pi)
    places -= _ORIENTATION_BINS * np.floor(places / _ORIENTATION_BINS)
    return _share(places, strengths.reshape(down.shape), _ORIENTATION_BINS, _GRADIENT_CELLS)


def pattern_histograms(patches: Array) -> Array:
    """LBP: how often each uniform pattern of eight neighbours occurs, in each cell of a grid."""
    centres = patches[:, 1:-1, 1:-1]
    rows, columns = centres.shape[1:]
    codes = np.zeros(centres.shape, np.uint8)
    for row, column in _NEIGHBOURS:
        codes += codes + (patches[:, row : row + rows, column : column + columns] > centres)
    slots = _slots(_PATTERN_LABELS[codes], _PATTERN_BINS, _PATTERN_CELLS)
    return (
        np.bincount(slots, None, len(patches) * _PATTERN_CELLS**2 * _PATTERN_BINS)
        .reshape(len(patches), -1)
        .astype(np.float32)
    )


def _share(places: Array, weights: Array, bins: int, cells: int) -> Array:
    """Histograms that share each weight between the bins on either side of its place. The bins form a ring."""
    lower = np.floor(places).clip(0, bins - 1)
    slots, length = _slots(lower, bins, cells), len(places) * cells**2 * bins
    whole = np.bincount(slots, weights.ravel(), length).reshape(-1, bins)
    passed_on = np.bincount(slots, (weights * (places - lower)).ravel(), length).reshape(-1, bins)
    return (whole - passed_on + np.roll(passed_on, 1, axis=1)).reshape(len(places), -1).astype(np.float32)


def _slots(labels: Array, bins: int, cells: int) -> Array:
    """Each pixel's place in all the patches' histograms, laid end to end."""
    count, rows, columns = labels.shape
    cell = (np.arange(rows) * cells // rows)[:, None] * cells + np.arange(columns) * cells // columns
    slots = labels.astype(np.intp)
    slots += cell * bins
    slots += np.arange(count)[:, None, None] * (cells**2 * bins)
    return slots.ravel()
