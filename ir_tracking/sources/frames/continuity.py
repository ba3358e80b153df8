"""Tell frames that follow each other from pictures that only share a folder."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import cv2
import numpy as np

from ir_tracking.core import Array, Frame, InputError
from ir_tracking.sources.frames.folder import read_image

_TRIED_PAIRS = 15
_SIZE = 64, 48  # px of a thumbnail
_MIN_LIKENESS = 0.35  # the correlation of two thumbnails' details, from which they show the same
_MIN_RELIABILITY = 0.9  # that of one picture's even and odd rows, below which it is too noisy to tell


def are_unrelated(files: Sequence[Path], max_shift: float = 0.16) -> bool:
    """Whether most pictures have nothing of the one before, within that share of their width.

    One that is blank or unreadable is no evidence.
    """
    reach = round(max_shift * _SIZE[0])
    places = range(1, len(files), max((len(files) - 1) // _TRIED_PAIRS, 1))
    return 2 * sum(_differ(files[place - 1], files[place], reach) for place in places) > len(places)


def _differ(earlier: Path, later: Path, reach: int) -> bool:
    with suppress(InputError):
        first, second = (Frame(read_image(file)).pixels.astype(np.float32) for file in (earlier, later))
        if _has_details(first) and _has_details(second):
            likenesses = cv2.matchTemplate(np.pad(_details(first), reach), _details(second), cv2.TM_CCORR)
            return bool(likenesses.max() < _MIN_LIKENESS)
    return False


def _has_details(pixels: Array) -> bool:
    return len(pixels) > 1 and float(np.vdot(_details(pixels[::2]), _details(pixels[1::2]))) > _MIN_RELIABILITY


def _details(pixels: Array) -> Array:
    """With a norm of 1, unless there are none."""
    thumbnail = cv2.resize(pixels - pixels[0, 0], _SIZE, interpolation=cv2.INTER_AREA)
    details = thumbnail - cv2.blur(thumbnail, (9, 9))
    return details / np.float32(cv2.norm(details) or 1)
