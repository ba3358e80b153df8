"""A picture, checked and made grey once for all the trackers that look at it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

from ir_tracking.core.errors import FrameError
from ir_tracking.core.palettes import PaletteWatch

Array = NDArray[Any]
T = TypeVar("T")

NANOSECONDS = 1_000_000_000
ABSOLUTE_ZERO = -273.15  # degrees Celsius
MAX_FRAME_SIDE = 8192

_KEPT_TYPES = (np.uint8, np.uint16, np.int16)
_SMALLEST, _LARGEST = 1e-15, 1e13  # of a float pixel, so that squares and ratios fit; more is a mark for no data
_TINTED = 0.1  # the share of a grey picture that coloured lettering may take
_LUMA_OF_BGR = np.array([0.114, 0.587, 0.299], np.float32)


class Frame:
    """`pixels` is 2-D, contiguous and finite: uint8, uint16 or int16 as it came, and otherwise float32.

    It may share memory with the caller's image, so it is read-only, and a tracker copies what it keeps.
    Colour becomes its brightness, or its place in the false-colour palette that `palette` recognises.
    """

    def __init__(self, image: Array, palette: PaletteWatch | None = None) -> None:
        _check(image)
        self.pixels: Array = np.ascontiguousarray(_grey(_computable(image), palette)).view()
        self.pixels.flags.writeable = False
        self.height: int = image.shape[0]
        self.width: int = image.shape[1]
        self.is_coloured = _is_coloured(image)
        self._derived: dict[Callable[[Frame], Any], Any] = {}

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    def derived(self, make: Callable[[Frame], T]) -> T:
        """`make(self)`, worked out once however many trackers ask."""
        if make not in self._derived:
            self._derived[make] = make(self)
        return self._derived[make]


def require_frame_size(width: int, height: int) -> None:
    if not (0 < width <= MAX_FRAME_SIDE and 0 < height <= MAX_FRAME_SIDE):
        raise FrameError(f"the frame is {width} x {height}; each side must be from 1 to {MAX_FRAME_SIDE} px")


def _check(image: Array) -> None:
    if not isinstance(image, np.ndarray):
        raise FrameError(f"a frame must be a NumPy array, not {type(image).__name__}")
    if image.dtype.kind not in "uif":
        raise FrameError(f"the frame holds {image.dtype}; it must hold integers or floats")
    if image.ndim != 2 and not (image.ndim == 3 and image.shape[2] in (1, 3, 4)):
        raise FrameError(f"the frame has shape {image.shape}; it must be rows x columns, with 1, 3 or 4 channels")
    require_frame_size(image.shape[1], image.shape[0])


def _is_coloured(image: Array) -> bool:
    """Grey that was sent as three channels is not."""
    some = image[::8, ::8]
    return image.ndim == 3 and image.shape[2] > 1 and bool((some[..., 1:3] != some[..., :1]).mean() > _TINTED)


def _computable(image: Array) -> Array:
    if image.dtype.type in _KEPT_TYPES:
        return image.astype(image.dtype.type, copy=False)  # native byte order
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        pixels = image.astype(np.float32, copy=False)
    sizes = np.abs(pixels)
    valid, is_dust = sizes <= _LARGEST, (sizes < _SMALLEST) & (sizes > 0)
    if is_dust.any():
        pixels = np.where(is_dust, np.float32(0), pixels)
    if valid.all():
        return pixels
    # The scene's usual level makes a hole neither a warm nor a cold object.
    return np.where(valid, pixels, np.float32(np.median(pixels[valid]) if valid.any() else 0))


def _grey(image: Array, palette: PaletteWatch | None) -> Array:
    if image.ndim == 2 or image.shape[2] == 1:
        return image.reshape(image.shape[:2])
    if image.dtype == np.int16:  # which cvtColor does not take
        return image[..., :3] @ _LUMA_OF_BGR
    bgr = np.ascontiguousarray(image[..., :3])
    levels = palette.levels(bgr) if palette and bgr.dtype == np.uint8 else None
    return cv2.cvtColor(bgr, cv2.COLOR_BGR2GRAY) if levels is None else levels
