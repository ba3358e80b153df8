"""Make frames of any depth fit to look at."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array

_SAMPLES = 20000
_CLIPPED_PERCENT = 0.1  # at each end: more than a sensor's stuck pixels, less than a small target
_EQUALISED_SHARE = 0.4


def to_display(pixels: Array) -> Array:
    """Return 2-D pixels as 8 bits. Those that have 8 bits already are left as the camera made them.

    A linear stretch keeps warm things bright, and some histogram equalisation keeps the rest of the
    scene readable when something very hot enters.
    """
    if pixels.dtype == np.uint8:
        return pixels
    stride = max(1, int(np.sqrt(pixels.size / _SAMPLES)))
    percents = np.linspace(_CLIPPED_PERCENT, 100 - _CLIPPED_PERCENT, 17)
    quantiles = np.percentile(pixels[::stride, ::stride].astype(float), percents)
    low, high = quantiles[0], quantiles[-1]
    if high <= low:
        return np.full(pixels.shape, 128, np.uint8)
    levels = np.linspace(0, 1, 4096)
    ranks = np.interp(low + levels * (high - low), quantiles, percents / 100)
    curve = np.round(255 * (levels + _EQUALISED_SHARE * (ranks - levels))).astype(np.uint8)
    scale = (len(curve) - 1) / (high - low)
    indices = cv2.addWeighted(pixels, scale, pixels, 0, -low * scale, dtype=cv2.CV_32F)
    return curve[np.clip(indices, 0, len(curve) - 1).astype(np.uint16)]
