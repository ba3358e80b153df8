"""The shift between two maps of the same ground, of which each shows only a part."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array

_MIN_OVERLAP = 0.06  # of the maps
_MIN_CORRELATION = 0.3
_SECOND_TO_BEST = 0.7  # an orchard matches itself a row further on


def shift_between(first: Array, second: Array, reach: int) -> Array | None:
    """By how many columns and rows the second shows things further on, unless that is unclear.

    Each has a mean of 0, and is NaN where it shows nothing.
    """

    def summed(one: Array, other: Array) -> Array:
        padded = np.pad(np.nan_to_num(other).astype(np.float32), reach)
        return cv2.matchTemplate(padded, np.nan_to_num(one).astype(np.float32), cv2.TM_CCORR)

    in_first, in_second = np.isfinite(first), np.isfinite(second)
    energies = summed(first**2, in_second).clip(1) * summed(in_first, second**2).clip(1)
    has_overlap = summed(in_first, in_second) >= _MIN_OVERLAP * first.size
    correlation = summed(first, second) / np.sqrt(energies) * has_overlap
    peaks = np.sort(correlation[correlation == cv2.dilate(correlation, np.ones((7, 7)))])
    row, column = np.unravel_index(correlation.argmax(), correlation.shape)
    is_inside = min(row, column) > 0 and max(row, column) < 2 * reach
    if not is_inside or peaks[-1] < _MIN_CORRELATION or (peaks[-2:-1] > _SECOND_TO_BEST * peaks[-1]).any():
        return None
    return np.array([column, row]) - reach
