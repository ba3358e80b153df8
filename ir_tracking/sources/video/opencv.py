"""A video file through OpenCV, for a workspace that has only what rosdep supplies."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path

import cv2

from ir_tracking.core import NANOSECONDS, FrameError, SourceError
from ir_tracking.core.files import printable
from ir_tracking.core.frame import require_frame_size
from ir_tracking.imaging.buffers import has_double_shape
from ir_tracking.sources.recording import OTHER_SOURCES, DecodedFrame, Fault, Recording, RisingStamps, usual_rate
from ir_tracking.sources.span import Span
from ir_tracking.sources.video.display import Orientation, mp4_orientation

# FFmpeg's tags for pixel formats: gray16le, and any other of more than 8 bits.
_GREY_16 = b"Y1\x00\x10"
_DEEP = re.compile(rb"[YG][134].[\x09-\x10]|[\x09-\x10].[134][YG]|(RGB|BGR)0|0(RGB|BGR)", re.DOTALL)
_YUV_422 = b"Y42B", b"YUY2"
_MAX_MISSING_END_FRAMES = 4
_MAX_FAILED_GRABS = 250  # in a row; OpenCV answers damage as it does the end


class OpenCvVideo(Recording):
    has_stamps = True

    def __init__(self, file: Path) -> None:
        if printable(file.absolute()) != str(file.absolute()):  # which would crash OpenCV
            raise SourceError(f"the path {printable(file.absolute())} is not UTF-8; rename it")
        self._file, self.files = file, [file]
        capture = self._capture()
        try:
            width, height = (int(capture.get(side)) for side in (cv2.CAP_PROP_FRAME_WIDTH, cv2.CAP_PROP_FRAME_HEIGHT))
            if capture.isOpened():
                require_frame_size(width, height)
            self._orientation = mp4_orientation(file) or _turn_of(capture)
            aspect = capture.get(cv2.CAP_PROP_SAR_NUM) / (capture.get(cv2.CAP_PROP_SAR_DEN) or 1)
            self.pixel_aspect = self._orientation.pixel_aspect(aspect)
            self.rate, tag = usual_rate([], capture.get(cv2.CAP_PROP_FPS)), _pixel_format(capture)
            self.length = max(int(capture.get(cv2.CAP_PROP_FRAME_COUNT)), 0) or None
            if not _grab(capture):
                raise FrameError(OTHER_SOURCES)
        except FrameError as error:
            raise SourceError(f"{file} is damaged, or is no video; {error}") from None
        finally:
            capture.release()
        if tag != _GREY_16 and _DEEP.fullmatch(tag):
            self.warnings = [f"without PyAV, only 8 bits of {file} are read; install it with: pip install av"]
        elif tag in _YUV_422 and has_double_shape(width, height):
            self.warnings = [
                f"without PyAV, a double frame's counts in {file} are lost; install it with: pip install av"
            ]

    def decode(self, span: Span) -> Iterator[DecodedFrame | Fault]:
        capture, stamps, number, last_ns = self._capture(), RisingStamps(self.rate), 0, 0
        try:
            while tries := _grab(capture):
                stamp_ns = stamps.advance(round(capture.get(cv2.CAP_PROP_POS_MSEC) * 1e6))
                lost = round((stamp_ns - last_ns) * self.rate / NANOSECONDS) - 1 if number else tries - 1
                if tries > 1 and lost > 0:
                    yield Fault(number, number + lost - 1)
                    number += lost
                if not span.starts_after(number, stamp_ns):
                    image = capture.retrieve()[1]
                    if image is None:
                        yield Fault(number, number)
                    else:
                        yield DecodedFrame(number, stamp_ns, self._orientation.apply(image))
                number, last_ns = number + 1, stamp_ns
            # OpenCV may have worked out the length from the duration, pauses and all.
            if max(number, last_ns * self.rate / NANOSECONDS + _MAX_MISSING_END_FRAMES) < (self.length or 0):
                claim = f"{self._file} claims {self.length} frames but gave {number}, so it may be cut short"
                yield Fault(number, number - 1, claim)
        finally:
            capture.release()

    def _capture(self) -> cv2.VideoCapture:
        # An absolute path is never taken for a URL or another of FFmpeg's protocols.
        capture = cv2.VideoCapture(str(self._file.absolute()), cv2.CAP_FFMPEG)
        capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 0)  # which is on in some versions
        if _pixel_format(capture) == _GREY_16:
            capture.set(cv2.CAP_PROP_CONVERT_RGB, 0)
        return capture


def _grab(capture: cv2.VideoCapture) -> int:
    """How many tries the next frame took; 0 at the end."""
    return next((tries for tries in range(1, _MAX_FAILED_GRABS) if capture.grab()), 0)


def _turn_of(capture: cv2.VideoCapture) -> Orientation:
    clockwise = math.radians(capture.get(cv2.CAP_PROP_ORIENTATION_META))
    cosine, sine = math.cos(clockwise), math.sin(clockwise)
    return Orientation.of_matrix((cosine, sine, 0, -sine, cosine))


def _pixel_format(capture: cv2.VideoCapture) -> bytes:
    return (int(capture.get(cv2.CAP_PROP_CODEC_PIXEL_FORMAT)) % 2**32).to_bytes(4, "little")
