"""Write pictures as a video: H.264 through PyAV, or where that is missing, the best that OpenCV has."""

from __future__ import annotations

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Protocol

import cv2

from ir_tracking.core import Array

FORMATS = {".mp4": "mp4", ".mkv": "matroska", ".mov": "mov", ".avi": "avi"}

_TICKS = 90_000  # a second
_BT601 = 6  # FFmpeg's number for the matrix that it converts with; a player would guess one from the size


class Encoder(Protocol):
    """Its methods raise OSError."""

    def write(self, picture: Array, seconds: float) -> None: ...
    def close(self) -> None: ...


class H264Encoder:
    """8-bit 4:2:0 with the index first, which is what browsers and chat apps play."""

    def __init__(self, file: Path, suffix: str, size: tuple[int, int], rate: float) -> None:
        import av

        kind, fraction = FORMATS[suffix], Fraction(rate).limit_denominator(1001)
        self._tick, self._last = 1 / fraction if kind == "avi" else Fraction(1, _TICKS), -1
        self._period = round(1 / fraction / self._tick)
        with _as_os_errors():
            options = {"movflags": "+faststart"} if kind in ("mp4", "mov") else {}
            self._output = av.open(f"file:{file}", "w", kind, container_options=options)
            # With no B-frames, a player's time is the footage's own even across a pause.
            tuning = {"preset": "veryfast", "crf": "20", "bf": "0", "g": str(max(round(2 * rate), 1))}
            self._stream = self._output.add_stream("libx264", fraction, tuning, time_base=self._tick)
            codec = self._stream.codec_context
            (codec.width, codec.height), codec.pix_fmt, codec.thread_count = size, "yuv420p", 1
            codec.colorspace = _BT601

    def write(self, picture: Array, seconds: float) -> None:
        import av

        frame = av.VideoFrame.from_ndarray(picture, "bgr24").reformat(format="yuv420p", threads=1)
        self._last = max(round(seconds / self._tick), self._last + 1)
        frame.pts, frame.time_base = self._last, self._tick
        self._encode(frame)

    def close(self) -> None:
        try:
            self._encode(None)
        finally:
            with _as_os_errors():
                self._output.close()

    def _encode(self, frame: object) -> None:
        with _as_os_errors():
            for packet in self._stream.encode(frame):  # type: ignore
                packet.duration = self._period
                self._output.mux(packet)


class OpenCvEncoder:
    """Its frames come at an even rate."""

    def __init__(self, file: Path, suffix: str, size: tuple[int, int], rate: float) -> None:
        self._file, self._frames, self._writer = file, 0, cv2.VideoWriter()
        for codec in ("MJPG",) if suffix == ".avi" else ("avc1", "mp4v"):  # every build has the last
            if self._writer.open(str(file), cv2.CAP_FFMPEG, int.from_bytes(codec.encode(), "little"), rate, size):
                return
        raise OSError(errno.EINVAL, f"OpenCV has no encoder for {size[0]} x {size[1]} video")

    def write(self, picture: Array, seconds: float) -> None:
        self._writer.write(picture)
        self._frames += 1

    def close(self) -> None:
        self._writer.release()
        # OpenCV does not report a failed write, so read back what arrived.
        stored = cv2.VideoCapture(str(self._file), cv2.CAP_FFMPEG)
        count = sum(1 for _ in iter(stored.grab, False))
        stored.release()
        if count < self._frames:
            raise OSError(errno.EIO, f"{count} of {self._frames} frames were stored; is the disk full?")


@contextmanager
def _as_os_errors() -> Iterator[None]:
    import av

    try:
        yield
    except av.FFmpegError as error:
        raise OSError(errno.EIO, error.strerror) from None
    except av.codec.codec.UnknownCodecError:
        raise OSError(errno.EINVAL, "this PyAV was built without libx264; install it with pip") from None
