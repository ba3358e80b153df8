"""Recognise a picture that a camera has saved at twice its sensor's size."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array

_DOUBLED_SHAPE = 1024, 1280
_MAX_FINEST_DETAIL = 0.4  # of the next scale's; a sensor's own pixels have from 0.45, and doubled counts about 0.3


def before_doubling(pixels: Array) -> Array | None:
    """The picture at half its size, if that holds all that it shows."""
    if tuple(sorted(pixels.shape)) != _DOUBLED_SHAPE:
        return None
    half, finest = _halved(pixels.astype(np.float32))
    return half if finest < _MAX_FINEST_DETAIL * _halved(half)[1] else None


def _halved(pixels: Array) -> tuple[Array, float]:
    """And the mean size of what is lost."""
    half = cv2.resize(pixels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return half, cv2.mean(cv2.absdiff(pixels, cv2.resize(half, pixels.shape[::-1], interpolation=cv2.INTER_CUBIC)))[0]
