"""A thermal photograph as a picture of intensity."""

from __future__ import annotations

from numbers import Real
from pathlib import Path

import cv2
import numpy as np

from ir_tracking.core import Array, Frame, FrameError, SourceError
from ir_tracking.core.files import naming_faults
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.sources.frames.folder import read_image
from ir_tracking.sources.frames.headers import jpeg_segments, read_headers

_APP3 = 0xE3
_SENSORS = {2 * width * height: (height, width) for width, height in ((640, 512), (1280, 1024))}  # by their bytes
_MAX_ZOOM = 32.0
_MAX_SHIFT = 0.03  # of the width
_MIN_LIKENESS = 0.5  # the correlation of two pictures' edges, from which they show the same


def read_photograph(file: Path) -> Array:
    """2-D, in the pixels of the picture as a viewer shows it: DJI's raw counts, or else the picture's own levels."""
    image = read_image(file)
    with naming_faults(file), file.open("rb") as stream:
        raw = b"".join(jpeg_segments(stream, _APP3))
    if len(raw) in _SENSORS:
        counts = np.frombuffer(raw, "<u2").reshape(_SENSORS[len(raw)])
        for zoom in _zooms(file):
            if (fitted := _fitted(counts, image, zoom)) is not None:
                return fitted
    try:
        return Frame(image, PaletteWatch()).pixels
    except FrameError as error:
        raise SourceError(f"{file} is unusable: {error}") from None


def _zooms(file: Path) -> list[float]:
    """Whether the counts are zoomed as the picture is, the file does not say."""
    stated = read_headers(file).exif.get("DigitalZoomRatio")
    return [1.0, float(stated)] if isinstance(stated, Real) and 1 < float(stated) <= _MAX_ZOOM else [1.0]


def _fitted(counts: Array, image: Array, zoom: float) -> Array | None:
    """The counts in the picture's pixels, or None if they show something else.

    Some cameras take the two a moment apart, so that in flight they differ by a few pixels.
    """
    height, width = counts.shape
    if image.shape[0] * width != image.shape[1] * height:
        return None
    top, left = (round(side * (1 - 1 / zoom) / 2) for side in counts.shape)
    counts = counts[top : height - top, left : width - left]
    ours, theirs = _edges(counts), _edges(cv2.resize(image, counts.shape[::-1], interpolation=cv2.INTER_AREA))
    reach = round(_MAX_SHIFT * counts.shape[1]) + 1
    likenesses = cv2.matchTemplate(ours, theirs[reach:-reach, reach:-reach], cv2.TM_CCOEFF_NORMED)
    _, likeness, _, (x, y) = cv2.minMaxLoc(likenesses)
    if not (likeness >= _MIN_LIKENESS and theirs.any()):
        return None
    shifted = np.pad(counts, reach, "reflect")[y : y + counts.shape[0], x : x + counts.shape[1]]
    return cv2.resize(shifted, image.shape[1::-1], interpolation=cv2.INTER_LINEAR)


def _edges(image: Array) -> Array:
    """They lie in the same places whatever the palette."""
    smooth = cv2.GaussianBlur(np.atleast_3d(image).astype(np.float32), (0, 0), 1)
    squares = sum(np.square(cv2.Sobel(smooth, -1, *order)) for order in ((1, 0), (0, 1)))
    strength = np.atleast_3d(squares).sum(axis=2) ** 0.25
    return strength - cv2.blur(strength, (15, 15))
