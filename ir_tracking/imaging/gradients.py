"""A picture's slopes."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array

_DIFFERENCE = np.array([[-1, 0, 1]], np.float32)


def gradients(pixels: Array, across: Array | None = None, down: Array | None = None) -> tuple[Array, Array]:
    """Along x and along y, over two samples. They are written into `across` and `down`, if those are given."""
    return cv2.filter2D(pixels, -1, _DIFFERENCE, across), cv2.filter2D(pixels, -1, _DIFFERENCE.reshape(3, 1), down)
