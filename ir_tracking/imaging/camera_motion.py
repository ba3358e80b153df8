"""What the camera did between two frames: how far the picture moved, and how its gain changed."""

from __future__ import annotations

import math
import zlib
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array, Frame
from ir_tracking.imaging.defects import despeckle
from ir_tracking.imaging.peaks import highest_cell, refine_peak
from ir_tracking.solvers.fourier import irfft2, rfft2

_ROWS, _COLUMNS = 96, 128
_HALF = np.array([_COLUMNS, _ROWS]) / 2
_TAPER = np.sqrt(np.outer(np.hanning(_ROWS), np.hanning(_COLUMNS))).astype(np.float32)
_LOW_PASS = np.exp(-10 * (np.fft.fftfreq(_ROWS)[:, None] ** 2 + np.fft.rfftfreq(_COLUMNS) ** 2)).astype(np.float32)
_CLEAR_PEAK = 7.0  # standard deviations; the highest of this many values of noise is about 4
_SLOWEST_PICTURE = 0.2  # seconds between new pictures, beyond which the camera has frozen
_LEAST_GAIN_STEP = 0.08  # in its logarithm; less is not told from a change of scene


class CameraChange(NamedTuple):
    shift: Array  # px that the scene moved in the picture
    gain: float
    interval: float  # seconds since the last new picture


class CameraWatch:
    """Follows a stream, and tells new pictures from frozen and blank ones."""

    def __init__(self, frame: Frame) -> None:
        self._last = frame.derived(_Thumbnail)
        self._scale = np.array(frame.size) / (_COLUMNS, _ROWS)
        self.frame_size, self.stale_time = frame.size, 0.0
        self._stale_frames = self._usual_repeats = 0
        self._has_been_blank = False

    @property
    def is_repeating(self) -> bool:
        """Whether a stale picture is only habit: a 9 Hz sensor may send each of its pictures three times."""
        return self._stale_frames <= self._usual_repeats and not self._has_been_blank

    def observe(self, frame: Frame, interval: float) -> CameraChange | None:
        """What changed since the last new picture, or None if this one is frozen or blank."""
        thumbnail = frame.derived(_Thumbnail)
        self.stale_time += interval
        if thumbnail.is_blank or thumbnail.checksum == self._last.checksum:
            self._stale_frames += 1
            self._has_been_blank |= thumbnail.is_blank
            return None
        shift, gain = thumbnail.change_since(self._last)
        change = CameraChange(shift * self._scale, gain, self.stale_time)
        was_repeated = self._stale_frames and self.stale_time < _SLOWEST_PICTURE and not self._has_been_blank
        self._usual_repeats = self._stale_frames + 1 if was_repeated else 0
        self._last, self.stale_time, self._stale_frames, self._has_been_blank = thumbnail, 0.0, 0, False
        return change


class _Thumbnail:
    """A picture's fine structure."""

    def __init__(self, frame: Frame) -> None:
        # A fixed number of the frame's pixels, so that the cost does not grow with its size.
        samples = cv2.resize(frame.pixels, (2 * _COLUMNS, 2 * _ROWS), interpolation=cv2.INTER_LINEAR)
        self.checksum = zlib.crc32(samples.data)
        self._changes: dict[int, tuple[Array, float]] = {}
        small = cv2.resize(despeckle(samples).astype(np.float32), (_COLUMNS, _ROWS), interpolation=cv2.INTER_AREA)
        lowest, highest, _, _ = cv2.minMaxLoc(small)
        self.is_blank = lowest == highest
        self.detail = small - cv2.blur(small, (5, 5))
        # The sensor's stripes stand still, and so does burnt-in text; neither may outvote the scene.
        self.detail -= cv2.reduce(self.detail, 0, cv2.REDUCE_AVG)
        self.strength = cv2.norm(self.detail, cv2.NORM_L1) / self.detail.size or 1.0
        self.spectrum = rfft2((self.detail / np.float32(self.strength)).clip(-3, 3) * _TAPER)

    def change_since(self, before: _Thumbnail) -> tuple[Array, float]:
        if before.checksum not in self._changes:
            self._changes[before.checksum] = _compare(before, self)
        return self._changes[before.checksum]


def _compare(before: _Thumbnail, after: _Thumbnail) -> tuple[Array, float]:
    """The shift by phase correlation, and the gain. With no clear peak, as on a bare sky, nothing changed."""
    cross = after.spectrum * before.spectrum.conj()
    cross *= _LOW_PASS / (np.abs(cross) + 1e-6)
    scores = irfft2(cross, (_ROWS, _COLUMNS))
    row, column = highest_cell(scores)
    if scores[row, column] <= _CLEAR_PEAK * cv2.norm(scores) / scores.size**0.5:
        return np.zeros(2), 1.0
    shift = (refine_peak(scores, row, column) + _HALF) % (2 * _HALF) - _HALF
    is_steady = abs(math.log(after.strength / before.strength)) < _LEAST_GAIN_STEP
    return shift, 1.0 if is_steady else _gain(before.detail, after.detail, shift)


def _gain(before: Array, after: Array, shift: Array) -> float:
    """The median ratio of the stronger details, which something hot entering the frame does not move."""
    before = np.roll(before, shift.round().astype(int), axis=(1, 0))
    products = before * after
    strong = products > np.median(np.abs(products[::2, ::2]))
    return float(np.median(after[strong] / before[strong])) if strong.any() else 1.0
