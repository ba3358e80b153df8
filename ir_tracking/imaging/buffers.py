"""Raw camera buffers, laid out as sensor_msgs/Image describes them, to arrays."""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

import cv2
import numpy as np

from ir_tracking.core import Array, FrameError
from ir_tracking.core.frame import require_frame_size


class RawImage(Protocol):
    """The fields of sensor_msgs/Image, from rclpy or from anywhere else."""

    height: int
    width: int
    encoding: str
    is_bigendian: int
    step: int
    data: Any


class _Layout(NamedTuple):
    dtype: str
    channels: int = 1
    picture: int | slice = 0  # the channel that holds grey, or those that hold blue, green and red
    to_colour: int | None = None  # OpenCV's conversion, for YUV


_MIN_CHROMA = 12  # levels of 256
_BGR, _RGB = slice(0, 3), slice(2, None, -1)
_LAYOUTS = {
    "mono8": _Layout("u1"),
    "mono16": _Layout("u2"),
    "8UC1": _Layout("u1"),
    "16UC1": _Layout("u2"),
    "16SC1": _Layout("i2"),
    "32SC1": _Layout("i4"),
    "32FC1": _Layout("f4"),
    "64FC1": _Layout("f8"),
    "bgr8": _Layout("u1", 3, _BGR),
    "8UC3": _Layout("u1", 3, _BGR),
    "rgb8": _Layout("u1", 3, _RGB),
    "bgra8": _Layout("u1", 4, _BGR),
    "rgba8": _Layout("u1", 4, _RGB),
    "bgr16": _Layout("u2", 3, _BGR),
    "rgb16": _Layout("u2", 3, _RGB),
    "yuv422": _Layout("u1", 2, 1, cv2.COLOR_YUV2BGR_UYVY),
    "uyvy": _Layout("u1", 2, 1, cv2.COLOR_YUV2BGR_UYVY),
    "yuv422_yuy2": _Layout("u1", 2, 0, cv2.COLOR_YUV2BGR_YUY2),
    "yuyv": _Layout("u1", 2, 0, cv2.COLOR_YUV2BGR_YUY2),
}
# Brightness, and then a plane of chroma pairs: the pixels along a side that share a pair, and whether V comes first.
_PLANAR = {"nv12": (2, False), "nv21": (2, True), "nv24": (1, False)}

_DOUBLE_COUNTS = range(64 * 170, 64 * 470)  # the medians of real scenes, in 1/64 K


def decode_raw(image: RawImage) -> Array:
    """Return grey or BGR pixels at their full depth. They may be a view of the buffer."""
    if image.encoding not in _LAYOUTS and image.encoding not in _PLANAR:
        known = ", ".join([*_LAYOUTS, *_PLANAR])
        raise FrameError(f"encoding {image.encoding[:40]!r} is unknown; it must be one of {known}")
    require_frame_size(image.width, image.height)
    if image.encoding in _PLANAR:
        return _picture(_as_yuyv(image), _LAYOUTS["yuyv"])
    layout = _LAYOUTS[image.encoding]
    dtype = np.dtype(layout.dtype).newbyteorder(">" if image.is_bigendian else "<")
    pixel_bytes = layout.channels * dtype.itemsize
    if image.step < image.width * pixel_bytes:
        raise FrameError(
            f"step is {image.step} bytes, but a row of {image.width} {image.encoding} pixels "
            f"needs at least {image.width * pixel_bytes}"
        )
    if len(image.data) != image.step * image.height:
        raise FrameError(
            f"data holds {len(image.data)} bytes, but {image.height} rows with a step of {image.step} "
            f"make {image.step * image.height}"
        )
    shape = image.height, image.width, layout.channels
    pixels: Array = np.ndarray(shape, dtype, image.data, strides=(image.step, pixel_bytes, dtype.itemsize))
    if pixel_bytes == 2:
        words: Array = np.ndarray(shape[:2], "<u2", image.data, strides=(image.step, 2))
        if (counts := counts_of_double_frame(words, is_yuv=layout.to_colour is not None)) is not None:
            return counts
    return _picture(pixels, layout)


def _picture(pixels: Array, layout: _Layout) -> Array:
    if (
        layout.to_colour is not None
        and pixels.shape[1] % 2 == 0
        and _is_coloured(pixels[..., ::-1][..., layout.picture])
    ):
        return cv2.cvtColor(np.ascontiguousarray(pixels), layout.to_colour)
    return pixels[..., layout.picture]


def _as_yuyv(image: RawImage) -> Array:
    """`step` is a row of the brightness plane, or, from drivers that keep to step x height, a share of all the data."""
    (side, is_v_first), width, height = _PLANAR[image.encoding], image.width, image.height
    if width % side or height % side:
        raise FrameError(f"the frame is {width} x {height}, but the sides of an {image.encoding} frame must be even")
    rows = height + 2 * height // side**2
    stride, rest = divmod(len(image.data), rows)
    if rest or stride < width or len(image.data) not in (image.step * rows, image.step * height):
        raise FrameError(
            f"data holds {len(image.data)} bytes, but {height} rows of {image.encoding} with a step of "
            f"{max(image.step, width)} make {max(image.step, width) * rows}"
        )
    planes = np.frombuffer(image.data, np.uint8)
    pairs = planes[height * stride :].reshape(height // side, -1)[:, : 2 * width // side].reshape(height // side, -1, 2)
    pairs = pairs[:, :: 2 // side, :: -1 if is_v_first else 1].reshape(height // side, -1)
    return np.dstack([planes[: height * stride].reshape(height, -1)[:, :width], pairs.repeat(side, axis=0)[:, :width]])


def has_double_shape(width: int, height: int) -> bool:
    return 2 * height == 3 * width and height % 2 == 0


def counts_of_double_frame(words: Array, is_yuv: bool) -> Array | None:
    """An InfiRay P2 Pro and its kin send a 4:3 YUYV picture, and below it the same scene in little-endian counts."""
    if not has_double_shape(*words.shape[::-1]):
        return None
    picture, counts = np.split(words, 2)
    if not (is_yuv or (picture[::7, ::7] >> 8 == 128).all()):  # a driver may call it mono16
        return None
    some = np.sort(counts[::7, ::7], axis=None)
    # Read as counts, a real picture's lower half is over 200 C, or has U and V that differ. A camera that is warming
    # up sends no scene yet.
    u, v = (np.median(counts[::7, first::8] >> 8) for first in (0, 1))
    is_counts = int(some[len(some) // 2]) in _DOUBLE_COUNTS and abs(u - v) <= 2
    return counts if is_counts or (is_yuv and some[0] == some[-1] and not (counts & 255).any()) else None


def _is_coloured(chroma: Array) -> bool:
    return bool(np.abs(chroma[::15, ::15].astype(int) - 128).mean() > _MIN_CHROMA)


def encoding_of(pixels: Array) -> str:
    """The encoding under which grey or BGR pixels travel unchanged."""
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    for name, layout in _LAYOUTS.items():  # the first that fits is the one that viewers know best
        if (np.dtype(layout.dtype), layout.channels) == (pixels.dtype, channels):
            return name
    raise FrameError(f"no ROS image encoding that the tracker reads holds {channels} channel(s) of {pixels.dtype}")
