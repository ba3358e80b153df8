"""The extent of an object in the picture, and whether it is an object at all."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array, Box

_STROKES = 5.0  # area over squared thickness; a walker has about 2, and a letter 10


def connected(mask: Array, seeds: Array) -> Array:
    """The parts of `mask` that hold a seed."""
    count, labels = cv2.connectedComponents(mask.view(np.uint8))
    is_held = np.zeros(count, bool)
    is_held[labels[seeds & mask]] = True
    return is_held[labels]


def enclosed(mask: Array, seeds: Array) -> tuple[int, int, int, int] | None:
    """The bounds of the parts of `mask` that hold a seed. None if they run on out of it, as a road or a wall does."""
    x, y, w, h = cv2.boundingRect(connected(mask, seeds).view(np.uint8))
    return (x, y, w, h) if x > 0 and y > 0 and x + w < mask.shape[1] and y + h < mask.shape[0] else None


def is_strokes(ink: Array) -> bool:
    """Whether a mask is made of thin lines, as text, wires and twigs are."""
    thickness = 2 * float(cv2.distanceTransform(np.pad(ink, 1).view(np.uint8), cv2.DIST_L2, 3).max())
    return np.count_nonzero(ink) > _STROKES * thickness**2


def shared(box: Box, other: Box) -> float:
    """The share of the smaller box that lies in the larger."""
    width = min(box.x + box.w, other.x + other.w) - max(box.x, other.x)
    height = min(box.y + box.h, other.y + other.h) - max(box.y, other.y)
    return width * height / min(box.w * box.h, other.w * other.h) if width > 0 and height > 0 else 0.0
