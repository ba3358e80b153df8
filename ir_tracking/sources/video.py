"""A video file."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path

import cv2

from ir_tracking.core import Array, SourceError
from ir_tracking.core.tracker import ASSUMED_RATE
from ir_tracking.sources.folders import printable
from ir_tracking.sources.source import Source

VIDEO_SUFFIXES = {".mp4", ".avi", ".mkv", ".mov", ".m4v", ".webm", ".mpg", ".mpeg", ".wmv", ".ts", ".mts"}

_GREY_16 = int.from_bytes(b"Y1\x00\x10", "little")  # FFmpeg's tag for the pixel format gray16le
_TEXT = int.from_bytes(b"ansi", "little")  # FFmpeg would play a text file as a scrolling terminal


def open_video(file: Path) -> Source:
    if printable(file.absolute()) != str(file.absolute()):  # which would crash OpenCV
        raise SourceError(f"the path {printable(file.absolute())} is not UTF-8; rename it")
    capture = _capture(file)
    rate, length = capture.get(cv2.CAP_PROP_FPS), int(capture.get(cv2.CAP_PROP_FRAME_COUNT))
    readable = capture.grab() and int(capture.get(cv2.CAP_PROP_FOURCC)) != _TEXT
    capture.release()
    if not readable:
        raise SourceError(f"{file} is damaged, or is no video; a source is a sequence folder, a video or a bag")
    rate = rate if 0 < rate < math.inf else ASSUMED_RATE
    return Source(file.stem, lambda: _read(file), length if length > 0 else None, rate, files=[file])


def _capture(file: Path) -> cv2.VideoCapture:
    # An absolute path is never taken for a URL or another of FFmpeg's protocols.
    capture = cv2.VideoCapture(str(file.absolute()), cv2.CAP_FFMPEG)
    if int(capture.get(cv2.CAP_PROP_CODEC_PIXEL_FORMAT)) == _GREY_16:
        capture.set(cv2.CAP_PROP_CONVERT_RGB, 0)
    return capture


def _read(file: Path) -> Iterator[Array]:
    capture = _capture(file)
    try:
        while (image := capture.read()[1]) is not None:
            yield image
    finally:
        capture.release()
