"""What the camera did between two frames: how the picture moved, and how its gain changed."""

from __future__ import annotations

import math
import zlib
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array, Frame
from ir_tracking.imaging.defects import despeckle
from ir_tracking.imaging.registration import register
from ir_tracking.imaging.texture import SIZE, Texture, halved
from ir_tracking.imaging.warps import move

_SLOWEST_PICTURE = 0.2  # seconds between new pictures, beyond which the camera has frozen
_LEAST_GAIN_STEP = 0.08  # in its logarithm; less is not told from a change of scene


class CameraChange(NamedTuple):
    shift: Array  # px that the scene moved at the middle of the picture
    gain: float
    interval: float  # seconds since the last new picture
    warp: Array  # the 3 x 3 homography from a place in the last new picture to this one, in the coordinates of a Box
    trust: float  # up to 1; at 0 nothing could be measured, and the warp is the identity

    def moved(self, points: Array) -> Array:
        """Where the scenery that was at these points, of shape (..., 2), is now."""
        return move(self.warp, points)


class CameraWatch:
    """Follows a stream, and tells new pictures from frozen and blank ones."""

    def __init__(self, frame: Frame) -> None:
        self._previous = self._last = frame.derived(_Thumbnail)
        self.frame_size, self.stale_time = frame.size, 0.0
        self._stale_frames = self._usual_repeats = 0
        self._has_been_blank = False

    @property
    def is_repeating(self) -> bool:
        """Whether a stale picture is only habit: a 9 Hz sensor may send each of its pictures three times."""
        return self._stale_frames <= self._usual_repeats and not self._has_been_blank

    @property
    def is_stuttering(self) -> bool:
        """Whether the last picture has come again for a moment, as where a video's encoder found no change."""
        return 0 < self.stale_time < _SLOWEST_PICTURE and not self._has_been_blank

    def observe(self, frame: Frame, interval: float) -> CameraChange | None:
        """What changed since the last new picture, or None if this one is frozen or blank."""
        thumbnail = frame.derived(_Thumbnail)
        self.stale_time += interval
        if thumbnail.is_blank or thumbnail.checksum == self._last.checksum:
            self._stale_frames += 1
            self._has_been_blank |= thumbnail.is_blank
            return None
        change = thumbnail.change_since(self._last)._replace(interval=self.stale_time)
        was_repeated = self._stale_frames and self.stale_time < _SLOWEST_PICTURE and not self._has_been_blank
        self._usual_repeats = self._stale_frames + 1 if was_repeated else 0
        self._previous = self._last
        self._last, self.stale_time, self._stale_frames, self._has_been_blank = thumbnail, 0.0, 0, False
        return change

    def bold_shift(self) -> Array | None:
        """How far, in px, whatever stands out most moved in the last change. On a bare sky that is a lone target."""
        shift = self._previous.texture.bold_shift_to(self._last.texture)
        return None if shift is None else shift * self.frame_size / SIZE


class _Thumbnail:
    """A picture's fine structure."""

    def __init__(self, frame: Frame) -> None:
        # A fixed number of the frame's pixels, so that the cost does not grow with its size.
        is_large = frame.width > 2 * SIZE[0] or frame.height > 2 * SIZE[1]
        samples = cv2.resize(frame.pixels, (2 * SIZE[0], 2 * SIZE[1]) if is_large else SIZE)
        samples = halved(samples) if is_large else samples
        self.checksum, self.frame_size = zlib.crc32(samples.data), frame.size
        self._changes: dict[int, CameraChange] = {}
        samples = despeckle(samples)
        lowest, highest, _, _ = cv2.minMaxLoc(samples)
        self.is_blank = lowest == highest
        self.texture = Texture(samples)

    def change_since(self, before: _Thumbnail) -> CameraChange:
        if before.checksum not in self._changes:
            self._changes[before.checksum] = _compare(before, self)
        return self._changes[before.checksum]


def _compare(before: _Thumbnail, after: _Thumbnail) -> CameraChange:
    warp, trust, rough_shift = register(before.texture, after.texture, after.frame_size)
    to_pixels = np.array([*np.divide(after.frame_size, SIZE), 1])
    warp = warp * (to_pixels[:, None] / to_pixels)
    warp.flags.writeable = False  # it is shared by all who ask
    gain = 1.0
    if rough_shift is not None and abs(math.log(after.texture.strength / before.texture.strength)) >= _LEAST_GAIN_STEP:
        gain = _gain(before.texture.detail, after.texture.detail, rough_shift / 2)
    middle = np.divide(after.frame_size, 2)
    return CameraChange(move(warp, middle) - middle, gain, 0.0, warp, trust)


def _gain(before: Array, after: Array, shift: Array) -> float:
    """The median ratio of the stronger details, which something hot entering the frame does not move."""
    before = np.roll(before, shift.round().astype(int), axis=(1, 0))
    products = before * after
    strong = products > np.median(np.abs(products[::2, ::2]))
    return float(np.median(after[strong] / before[strong])) if strong.any() else 1.0
