"""Mend what a sensor gets wrong."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array

_RING = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], np.uint8)


def despeckle(pixels: Array) -> Array:
    """Hold each pixel within the range of its eight neighbours.

    That removes stuck pixels, whatever their value, and keeps anything that covers two pixels or more.
    """
    if pixels.size == 1:
        return pixels
    held = cv2.dilate(pixels, _RING)
    return cv2.max(cv2.min(pixels, held, held), cv2.erode(pixels, _RING), held)
