"""A decoded frame as an array, as a player shows it and at its full depth."""

from __future__ import annotations

from typing import Any

import numpy as np
from av.video.reformatter import VideoReformatter

from ir_tracking.core import Array
from ir_tracking.core.frame import require_frame_size
from ir_tracking.imaging.buffers import counts_of_double_frame, has_double_shape
from ir_tracking.sources.video.display import Orientation

_MIN_COLOUR_SPREAD = 12 * 257  # of 16 bits: between a pixel's channels, on average; less is a grey picture's noise


class Pixels:
    """Up to 8 bits become BGR. Deeper grey keeps its very counts, and deeper colour becomes BGR of 16 bits.

    The first frame that it is given decides for all, so that the frames of one video are alike.
    """

    def __init__(self) -> None:
        self._converter = VideoReformatter()
        self._is_coloured: bool | None = None
        self.orientation, self.bits = Orientation(), 0

    def of(self, frame: Any) -> Array:
        require_frame_size(frame.width, frame.height)
        layout = frame.format
        self.bits = layout.bits_per_pixel if layout.is_bayer else max(8, *(part.bits for part in layout.components))
        is_deep = self.bits > 8
        if self._is_coloured is None:
            self.orientation = _orientation(frame)
            self._is_coloured = not is_deep or self._has_colour(frame)
        if (pixels := _counts_if_double(frame)) is not None:
            self.bits = 16
        else:
            pixels = self._deep(frame) if is_deep else self._as(frame, "bgr24")
        return self.orientation.apply(pixels)

    def _deep(self, frame: Any) -> Array:
        layout = frame.format
        if "f32" in layout.name or "f16" in layout.name:
            return self._as(frame, "gbrpf32le")[..., ::-1] if layout.is_rgb else self._as(frame, "grayf32le")
        if self._is_coloured or layout.is_rgb:
            return self._as(frame, "rgb48le")[..., ::-1]
        if sum(part.plane == 0 for part in layout.components) > 1 or layout.components[0].bits > 16:
            return self._as(frame, "gray16le")
        # FFmpeg's own conversion would stretch the counts, and clip those outside television's range.
        return _plane(frame.planes[0], ">u2" if layout.is_big_endian else "<u2").astype(np.uint16)

    def _has_colour(self, frame: Any) -> bool:
        if len(frame.format.components) < 3:
            return False
        return bool(np.ptp(self._as(frame, "rgb48le")[::7, ::7], axis=2).mean() > _MIN_COLOUR_SPREAD)

    def _as(self, frame: Any, layout: str) -> Array:
        return self._converter.reformat(frame, format=layout, interpolation="BICUBIC", threads=1).to_ndarray()


def _orientation(frame: Any) -> Orientation:
    matrix = frame.side_data.get("DISPLAYMATRIX")
    return Orientation() if matrix is None else Orientation.of_matrix(np.frombuffer(matrix, np.int32).tolist())


def _counts_if_double(frame: Any) -> Array | None:
    """Only these formats keep a double frame's bytes."""
    layout = frame.format.name
    if not has_double_shape(frame.width, frame.height) or layout not in ("yuyv422", "yuv422p", "gray16le"):
        return None
    if layout == "yuv422p":
        luma, u, v = (_plane(plane, "u1").astype(np.uint16) for plane in frame.planes)
        words = luma | np.dstack([u, v]).reshape(luma.shape) << 8
    else:
        words = _plane(frame.planes[0], "<u2").astype(np.uint16)
    return counts_of_double_frame(words, is_yuv=layout != "gray16le")


def _plane(plane: Any, kind: str) -> Array:
    return np.ndarray((plane.height, plane.width), kind, plane, strides=(plane.line_size, np.dtype(kind).itemsize))
