"""JPEG, PNG, TIFF and BMP bytes, from a file or a sensor_msgs/CompressedImage, to arrays."""

from __future__ import annotations

import re
import struct
import zlib
from collections.abc import Callable
from typing import Any

import cv2
import numpy as np

from ir_tracking.core import Array, FrameError
from ir_tracking.core.frame import require_frame_size

_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PNG_PICTURE_CHUNKS = (b"IHDR", b"PLTE", b"IDAT", b"IEND")
_DEPTH_HEADER_BYTES = 12  # what image_transport's compressedDepth puts before its PNG
_JPEG_MARKER = re.compile(rb"\xff([^\x00\x01\xd0-\xd8\xff])")  # those left out have no length after them
_JPEG_END = re.compile(rb"\xff\xd9")
_JPEG_SIZE_MARKERS = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_JPEG_SCAN_MARKER = 0xDA
TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SIGNATURES: dict[str, bytes | tuple[bytes, ...]] = {
    "PNG": _PNG_SIGNATURE,
    "JPEG": b"\xff\xd8",
    "TIFF": TIFF_SIGNATURES,
    "BMP": b"BM",
}
_TIFF_WIDTH, _TIFF_HEIGHT, _TIFF_TILE_WIDTH, _TIFF_TILE_HEIGHT = 256, 257, 322, 323
_TIFF_INTEGERS = {1: "B", 3: "H", 4: "I", 16: "Q"}


def decode_compressed(data: Any, ignores_orientation: bool = False) -> Array:
    """Return grey or BGR pixels at their full depth. `data` is bytes-like, and itself says what format it has."""
    view = memoryview(data)
    if not view.nbytes:
        raise FrameError("the picture is empty; it must hold JPEG, PNG, TIFF or BMP data")
    view = view.cast("B")
    if view[_DEPTH_HEADER_BYTES:][:8] == _PNG_SIGNATURE:
        view = view[_DEPTH_HEADER_BYTES:]
    kind = _kind_of(bytes(view[:8]))
    try:
        checked = _CHECKS[kind](view)
    except (struct.error, OverflowError):
        raise FrameError(f"the {kind} picture is cut short, after {len(view)} bytes") from None
    flags = cv2.IMREAD_ANYDEPTH | cv2.IMREAD_ANYCOLOR | cv2.IMREAD_IGNORE_ORIENTATION * ignores_orientation
    try:
        image = cv2.imdecode(np.frombuffer(checked, np.uint8), flags)
    except cv2.error:
        image = None
    if image is None:
        raise FrameError(f"the {kind} picture is damaged or cut short, or of a kind that OpenCV cannot decode")
    return image


def is_picture(data: Any) -> bool:
    """Whether these bytes begin as a file of one of the formats does."""
    return any(map(bytes(data[:8]).startswith, _SIGNATURES.values()))


def _kind_of(start: bytes) -> str:
    for kind, signature in _SIGNATURES.items():
        if start.startswith(signature):
            return kind
    raise FrameError(f"the picture is no JPEG, PNG, TIFF or BMP; it begins with the bytes {start.hex(' ')}")


def _check_png(view: memoryview) -> bytes:
    """Only the chunks that make the picture, all whole: libpng would complain of any other on standard error."""
    kept: list[bytes | memoryview] = [_PNG_SIGNATURE]
    place, name = len(_PNG_SIGNATURE), b""
    while name != b"IEND":
        length, name = struct.unpack_from(">I4s", view, place)
        (checksum,) = struct.unpack_from(">I", view, place + 8 + length)
        if name in _PNG_PICTURE_CHUNKS:
            if zlib.crc32(view[place + 4 : place + 8 + length]) != checksum:
                raise FrameError(f"the PNG picture is damaged: its {name.decode()} chunk fails its checksum")
            kept.append(view[place : place + 12 + length])
        if name == b"IHDR":
            require_frame_size(*struct.unpack_from(">II", view, place + 8))
        place += 12 + length
    return b"".join(kept)


def _check_jpeg(view: memoryview) -> memoryview:
    place = 2
    while found := _JPEG_MARKER.search(view, place):
        marker, place = found[1][0], found.end()
        if marker in _JPEG_SIZE_MARKERS:
            height, width = struct.unpack_from(">HH", view, place + 3)
            require_frame_size(width, height)
        # libjpeg would fill the rest of a picture with grey, and call that success.
        if marker == _JPEG_SCAN_MARKER and _JPEG_END.search(view, place):
            return view
        place += struct.unpack_from(">H", view, place)[0]
    raise FrameError(f"the JPEG picture is cut short, after {len(view)} bytes")


def _check_tiff(view: memoryview) -> memoryview:
    order = "<" if view[0] == ord("I") else ">"
    is_big = ord("+") in view[2:4]
    offset, count, entry = ("8xQ", "Q", "HHQ8s") if is_big else ("4xI", "H", "HHI4s")
    (place,) = struct.unpack_from(order + offset, view)
    (entries,) = struct.unpack_from(order + count, view, place)
    place += struct.calcsize(order + count)
    values: dict[int, int] = {}
    for index in range(min(entries, 2**16)):
        tag, kind, _, value = struct.unpack_from(order + entry, view, place + index * struct.calcsize(order + entry))
        if kind in _TIFF_INTEGERS:
            values.setdefault(tag, struct.unpack_from(order + _TIFF_INTEGERS[kind], value)[0])
    require_frame_size(values.get(_TIFF_WIDTH, 0), values.get(_TIFF_HEIGHT, 0))
    require_frame_size(values.get(_TIFF_TILE_WIDTH, 1), values.get(_TIFF_TILE_HEIGHT, 1))
    return view


def _check_bmp(view: memoryview) -> memoryview:
    is_oldest_kind = struct.unpack_from("<I", view, 14)[0] == 12
    width, height = struct.unpack_from("<HH" if is_oldest_kind else "<ii", view, 18)
    require_frame_size(width, abs(height))  # negative when the top row comes first
    return view


_CHECKS: dict[str, Callable[[memoryview], bytes | memoryview]] = {
    "PNG": _check_png,
    "JPEG": _check_jpeg,
    "TIFF": _check_tiff,
    "BMP": _check_bmp,
}
