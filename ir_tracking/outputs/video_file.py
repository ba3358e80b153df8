"""A video of the frames with their tracks drawn."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import cv2

from ir_tracking.core import Box, Frame, OutputError
from ir_tracking.imaging.drawing import annotate
from ir_tracking.outputs.staged_file import StagedFile
from ir_tracking.pipeline import Track

_CODECS = {".mp4": "mp4v", ".mkv": "mp4v", ".mov": "mp4v", ".avi": "MJPG"}  # in every OpenCV build
_READABLE_SIDE = 640  # px; smaller frames are enlarged towards it, so that captions fit
_SLOWEST, _FASTEST = 1.0, 240.0  # frames a second that players accept


class VideoFile(StagedFile):
    def __init__(self, path: Path, rate: float) -> None:
        if path.suffix.lower() not in _CODECS:
            raise OutputError(f"cannot write {path}: a video's name must end in {', '.join(_CODECS)}")
        super().__init__(path)
        self._rate = round(min(max(rate, _SLOWEST), _FASTEST), 2)
        self._writer = cv2.VideoWriter()
        self.frames = 0

    def write(self, frame: Frame, tracks: Iterable[Track], truth: Box | None = None) -> None:
        picture = annotate(frame, tracks, truth, zoom=max(1, _READABLE_SIDE // max(frame.size)))
        if not self.frames:
            height, width = picture.shape[:2]
            self._size = width + width % 2, height + height % 2  # as the codecs need
            codec = int.from_bytes(_CODECS[self.path.suffix.lower()].encode(), "little")
            if not self._writer.open(str(self._staged), cv2.CAP_FFMPEG, codec, self._rate, self._size):
                raise OutputError(f"cannot write {self.path}: OpenCV has no encoder for {width} x {height} video")
        if picture.shape[1::-1] != self._size:
            picture = cv2.resize(picture, self._size)
        self._writer.write(picture)
        self.frames += 1

    def close(self) -> None:
        if not self._writer.isOpened():
            return
        self._writer.release()
        # OpenCV does not report a failed write, so read back what arrived.
        stored = cv2.VideoCapture(str(self._staged), cv2.CAP_FFMPEG)
        count = sum(1 for _ in iter(stored.grab, False))
        stored.release()
        if count < self.frames:
            raise OutputError(
                f"cannot write {self.path}: {count} of {self.frames} frames were stored; is the disk full?"
            )
