"""What the camera did between two frames: how the picture moved, and how its gain changed."""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array, Frame
from ir_tracking.imaging.defects import despeckle
from ir_tracking.imaging.peaks import highest_cell, refine_peak
from ir_tracking.imaging.texture import CENTRES, SIZE, Texture
from ir_tracking.imaging.warps import fit_warp, move
from ir_tracking.solvers.fourier import irfft2, rfft2

_COLUMNS, _ROWS = SIZE[0] // 2, SIZE[1] // 2
_HALF = np.array([_COLUMNS, _ROWS]) / 2
_TAPER = np.sqrt(np.outer(np.hanning(_ROWS), np.hanning(_COLUMNS))).astype(np.float32)
_LOW_PASS = np.exp(-10 * (np.fft.fftfreq(_ROWS)[:, None] ** 2 + np.fft.rfftfreq(_COLUMNS) ** 2)).astype(np.float32)
_CLEAR_PEAK = 7.0  # standard deviations; the highest of this many values of noise is about 4
_SLOWEST_PICTURE = 0.2  # seconds between new pictures, beyond which the camera has frozen
_LEAST_GAIN_STEP = 0.08  # in its logarithm; less is not told from a change of scene

_TOLERANCE = 0.5  # samples by which a cell may miss the warp and still agree with it
_REACH = 1.5  # samples from its guess within which a cell is surely found
_MOST_PASSES = 3
_FEWEST_CELLS, _AMPLE_CELLS = 6, len(CENTRES) // 2  # that agree: as many as a lone target gives, and for full trust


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
        self._last = frame.derived(_Thumbnail)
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
        change = thumbnail.change_since(self._last)._replace(interval=self.stale_time)
        was_repeated = self._stale_frames and self.stale_time < _SLOWEST_PICTURE and not self._has_been_blank
        self._usual_repeats = self._stale_frames + 1 if was_repeated else 0
        self._last, self.stale_time, self._stale_frames, self._has_been_blank = thumbnail, 0.0, 0, False
        return change


class _Thumbnail:
    """A picture's fine structure."""

    def __init__(self, frame: Frame) -> None:
        # A fixed number of the frame's pixels, so that the cost does not grow with its size.
        samples = cv2.resize(frame.pixels, SIZE, interpolation=cv2.INTER_LINEAR)
        self.checksum = zlib.crc32(samples.data)
        self._changes: dict[int, CameraChange] = {}
        self.frame_size = np.array(frame.size)
        samples = despeckle(samples).astype(np.float32)
        self.texture = Texture(samples)
        small = cv2.resize(samples, (_COLUMNS, _ROWS), interpolation=cv2.INTER_AREA)
        lowest, highest, _, _ = cv2.minMaxLoc(small)
        self.is_blank = lowest == highest
        self.detail = small - cv2.blur(small, (5, 5))
        # The sensor's stripes stand still, and so does burnt-in text; neither may outvote the scene.
        self.detail -= cv2.reduce(self.detail, 0, cv2.REDUCE_AVG)
        self.strength = cv2.norm(self.detail, cv2.NORM_L1) / self.detail.size or 1.0
        self.spectrum = rfft2((self.detail / np.float32(self.strength)).clip(-3, 3) * _TAPER)

    def change_since(self, before: _Thumbnail) -> CameraChange:
        if before.checksum not in self._changes:
            self._changes[before.checksum] = _compare(before, self)
        return self._changes[before.checksum]


def _compare(before: _Thumbnail, after: _Thumbnail) -> CameraChange:
    """Of the likely shifts, the one that leads to the warp that most of the picture agrees with."""
    shifts = list(_likely_shifts(before, after))
    warp, support = np.eye(3), _FEWEST_CELLS
    for shift in shifts or [np.zeros(2)]:
        candidate, cells = _refine(before, after, 2 * shift)
        if cells > support:
            warp, support = candidate, cells
        if support > max(before.texture.scenery_cells / 2, _AMPLE_CELLS):
            break
    is_steady = not shifts or abs(math.log(after.strength / before.strength)) < _LEAST_GAIN_STEP
    gain = 1.0 if is_steady else _gain(before.detail, after.detail, shifts[0])
    trust = min((support - _FEWEST_CELLS) / (_AMPLE_CELLS - _FEWEST_CELLS), 1.0)
    middle = after.frame_size / 2
    return CameraChange(move(warp, middle) - middle, gain, 0.0, warp, trust)


def _likely_shifts(before: _Thumbnail, after: _Thumbnail) -> Iterator[Array]:
    """The clear peaks of the phase correlation: the scene's, and those of a large mover and of what is burnt in."""
    cross = after.spectrum * before.spectrum.conj()
    cross *= _LOW_PASS / (np.abs(cross) + 1e-6)
    scores = irfft2(cross, (_ROWS, _COLUMNS))
    least = _CLEAR_PEAK * cv2.norm(scores) / scores.size**0.5
    for _ in range(3):
        row, column = highest_cell(scores)
        if scores[row, column] <= least:
            return
        yield (refine_peak(scores, row, column) + _HALF) % (2 * _HALF) - _HALF
        scores[np.arange(row - 1, row + 2)[:, None] % _ROWS, np.arange(column - 1, column + 2) % _COLUMNS] = 0


def _refine(before: _Thumbnail, after: _Thumbnail, shift: Array) -> tuple[Array, int]:
    """The warp in pixels that is found from a shift in samples, and the number of cells that agree with it."""
    # The fit is made around the middle, and in one unit for both axes so that a rotation is one.
    unit, middle = after.frame_size.max() / 2, np.divide(SIZE, 2)
    steps = after.frame_size / SIZE / unit
    guesses = CENTRES + shift
    for _ in range(_MOST_PASSES):
        starts, ends, sharpness = before.texture.find_in(after.texture, guesses)
        if len(starts) <= _FEWEST_CELLS:
            return np.eye(3), 0
        warp, agree = fit_warp(
            (starts - middle) * steps,
            (ends - middle) * steps,
            sharpness / np.outer(steps, steps),
            _TOLERANCE * steps.max(),
        )
        tried, guesses = guesses, move(warp, (CENTRES - middle) * steps) / steps + middle
        if np.abs(guesses - tried).max() < _REACH:
            break
    to_pixels = np.array([[unit, 0, after.frame_size[0] / 2], [0, unit, after.frame_size[1] / 2], [0, 0, 1]])
    warp = to_pixels @ warp @ np.linalg.inv(to_pixels)
    return warp / warp[2, 2], int(agree.sum())


def _gain(before: Array, after: Array, shift: Array) -> float:
    """The median ratio of the stronger details, which something hot entering the frame does not move."""
    before = np.roll(before, shift.round().astype(int), axis=(1, 0))
    products = before * after
    strong = products > np.median(np.abs(products[::2, ::2]))
    return float(np.median(after[strong] / before[strong])) if strong.any() else 1.0
