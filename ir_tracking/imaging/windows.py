"""Cut one upright window from a frame, at a cost that depends on the result's size alone."""

from __future__ import annotations

import cv2
import numpy as np

from ir_tracking.core import Array, Box, Frame
from ir_tracking.imaging.defects import despeckle
from ir_tracking.imaging.patches import box_blur

_MOST_PIXELS_A_SAMPLE = 2.0  # along each axis; beyond that, pixels are skipped


def cut_window(frame: Frame, centre: Array, size: Array, shape: tuple[int, int]) -> Array:
    """Resample `size` (width, height) around `centre` to float32 `shape` (rows, columns), without stuck pixels.

    Beyond the frame its edge repeats.
    """
    (x, y), (width, height) = centre.tolist(), size.tolist()
    columns, step_x, offset_x = _axis(x, width, shape[1], frame.width)
    rows, step_y, offset_y = _axis(y, height, shape[0], frame.height)
    window = despeckle(np.ascontiguousarray(frame.pixels[rows, columns]))
    window = box_blur(window, round(step_x, 1), round(step_y, 1))  # rounded, so that kernels are reused
    warp = np.array([[step_x, 0, offset_x], [0, step_y, offset_y]])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(window, warp, shape[::-1], flags=flags, borderMode=cv2.BORDER_REPLICATE)


def grain(frame: Frame, box: Box) -> tuple[float, float]:
    """The standard deviation of the pixels in a box, and the share of their variance that is finer than 3 px."""
    (columns, _, _), (rows, _, _) = (_axis(box.centre[axis], box[2 + axis], 32, frame.size[axis]) for axis in (0, 1))
    window = despeckle(np.ascontiguousarray(frame.pixels[rows, columns])).astype(float)
    variance = float(window.var())
    return variance**0.5, 1 - float(cv2.blur(window, (3, 3)).var()) / variance if variance else 1.0


def _axis(centre: float, size: float, samples: int, limit: int) -> tuple[slice, float, float]:
    """The pixels to read, and among those the step between samples and the place of the first."""
    step = size / samples
    stride = int(step / _MOST_PIXELS_A_SAMPLE) + 1
    reach = size / 2 + 2 * stride
    first = min(max(int(centre - reach), 0), limit - 1) // stride * stride
    last = min(max(int(centre + reach), 0), limit - 1)
    return slice(first, last + 1, stride), step / stride, (centre - size / 2 + step / 2 - 0.5 - first) / stride
