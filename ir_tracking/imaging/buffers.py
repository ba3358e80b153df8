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


_FAINTEST_COLOUR = 12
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


def decode_raw(image: RawImage) -> Array:
    """Return grey or BGR pixels at their full depth. They may be a view of the buffer."""
    layout = _LAYOUTS.get(image.encoding)
    if layout is None:
        raise FrameError(f"encoding {image.encoding[:40]!r} is unknown; it must be one of {', '.join(_LAYOUTS)}")
    require_frame_size(image.width, image.height)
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
    if layout.to_colour is not None and image.width % 2 == 0 and _is_coloured(pixels[..., ::-1][..., layout.picture]):
        return cv2.cvtColor(np.ascontiguousarray(pixels), layout.to_colour)
    return pixels[..., layout.picture]


def _is_coloured(chroma: Array) -> bool:
    return bool(np.abs(chroma[::15, ::15].astype(int) - 128).mean() > _FAINTEST_COLOUR)


def encoding_of(pixels: Array) -> str:
    """The encoding under which grey or BGR pixels travel unchanged."""
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    for name, layout in _LAYOUTS.items():  # the first that fits is the one that viewers know best
        if (np.dtype(layout.dtype), layout.channels) == (pixels.dtype, channels):
            return name
    raise FrameError(f"no ROS image encoding that the tracker reads holds {channels} channel(s) of {pixels.dtype}")
