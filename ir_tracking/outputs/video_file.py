"""A video of the frames with their tracks drawn."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import cv2

from ir_tracking.core import NANOSECONDS, Array, Box, Frame
from ir_tracking.core.optional import has_pyav
from ir_tracking.imaging.drawing import annotate
from ir_tracking.outputs.encoders import FORMATS, Encoder, H264Encoder, OpenCvEncoder, readable_frames
from ir_tracking.outputs.formats import FileFormat
from ir_tracking.outputs.sink import FileSink, RunContext, TrackedFrame
from ir_tracking.pipeline import Track

_READABLE_SIDE = 640  # px; smaller frames are enlarged towards it, so that captions fit
_MIN_PLAYED_RATE, _MAX_PLAYED_RATE = 1.0, 240.0  # Hz that players accept
_STILLS_RATE = 1.0  # Hz, at which pictures that were searched alone are shown
_MAX_PAUSE = 600.0  # seconds for which one frame is shown


class VideoFile(FileSink):
    format = FileFormat("a video", tuple(FORMATS), needs_suffix=True)
    summary = "a video with the tracks drawn"

    def __init__(
        self,
        path: str | Path,
        rate: float,
        keeps_colours: bool = False,
        is_even: bool = False,
        pixel_aspect: float = 1.0,
    ) -> None:
        """With `is_even`, frames follow each other at the rate whatever their stamps. Its own pixels are square."""
        super().__init__(path)
        self._keeps_colours, self._is_even = keeps_colours, is_even
        self._stretch = max(pixel_aspect, 1), max(1 / pixel_aspect, 1)
        self._source_rate, self._rate = rate, min(max(rate, _MIN_PLAYED_RATE), _MAX_PLAYED_RATE)
        self._encoder: Encoder | None = None
        self._seconds, self._stamp_ns = 0.0, 0
        self.frames = 0

    @classmethod
    def open(cls, path: Path, run: RunContext) -> VideoFile:
        are_stills = run.findings.are_stills
        rate = _STILLS_RATE if are_stills else run.source.rate
        return cls(path, rate, run.keeps_colours, are_stills, run.source.pixel_aspect)

    @property
    def is_empty(self) -> bool:
        return not self.frames

    def consume(self, tracked: TrackedFrame) -> None:
        image, stamp_ns, truth = tracked.sample
        colours = image if self._keeps_colours else None
        self.write(tracked.frame, tracked.tracks, truth, None if self._is_even else stamp_ns, colours)

    def write(
        self,
        frame: Frame,
        tracks: Iterable[Track],
        truth: Box | None = None,
        stamp_ns: int | None = None,
        colours: Array | None = None,
    ) -> None:
        """With no stamp it follows the last at the video's rate. `colours` is the source's image, to draw on that."""
        picture = annotate(frame, tracks, truth, max(1, _READABLE_SIDE // max(frame.size)), colours)
        if self._stretch != (1, 1):
            picture = cv2.resize(picture, None, fx=self._stretch[0], fy=self._stretch[1])
        height, width = picture.shape[:2]
        picture = cv2.copyMakeBorder(picture, 0, height % 2, 0, width % 2, cv2.BORDER_REPLICATE)  # as the codecs need
        with self._naming_faults():
            if self._encoder is None:
                self._size = picture.shape[1], picture.shape[0]
                kind = H264Encoder if has_pyav() else OpenCvEncoder
                self._encoder = kind(self._staged, self.path.suffix.lower(), self._size, self._rate)
            else:
                periods = 1 if stamp_ns is None else (stamp_ns - self._stamp_ns) * self._source_rate / NANOSECONDS
                self._seconds += min(periods / self._rate, _MAX_PAUSE)
            if picture.shape[1::-1] != self._size:
                picture = cv2.resize(picture, self._size)
            self._encoder.write(picture, self._seconds)
        self._stamp_ns, self.frames = stamp_ns or 0, self.frames + 1

    def close(self) -> None:
        encoder, self._encoder = self._encoder, None
        if encoder:
            with self._naming_faults():
                encoder.close()

    def salvage(self) -> bool:
        self._abandon()
        return readable_frames(self._staged, most=1) > 0

    def _abandon(self) -> None:
        encoder, self._encoder = self._encoder, None
        if encoder:
            encoder.abandon()
