"""Whether a compressed video shows the same picture again. A frozen one does not repeat to the last bit there."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array, Frame

_WIDTH = 160  # px, to which a picture is averaged
_CODING_NOISE = 2.5  # grey levels of that
_EDGE_SHARE = 0.2  # of the contrast around a pixel, by which an encoder may change it too
_AROUND = np.ones((5, 5), np.uint8)


class StillPicture:
    def __init__(self, frame: Frame) -> None:
        self._pixels = frame.derived(_averaged)
        self._tolerance = _CODING_NOISE + _EDGE_SHARE * cv2.morphologyEx(self._pixels, cv2.MORPH_GRADIENT, _AROUND)

    def is_repeated_in(self, frame: Frame) -> bool:
        """One small target that has moved makes it a new picture."""
        pixels = frame.derived(_averaged)
        return pixels.shape == self._pixels.shape and bool((np.abs(pixels - self._pixels) <= self._tolerance).all())


def _averaged(frame: Frame) -> Array:
    size = _WIDTH, max(round(_WIDTH * frame.height / frame.width), 1)
    return cv2.resize(frame.pixels.astype(np.float32, copy=False), size, interpolation=cv2.INTER_AREA)
