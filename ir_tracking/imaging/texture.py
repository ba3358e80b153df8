"""A picture's texture on a grid of cells, and where each cell went in another picture."""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array

SIZE = (256, 192)  # of the samples that stand for a frame, whatever its own size
_CELL, _COLUMNS, _ROWS = 24, 10, 7
_LEFT, _TOP = (SIZE[0] - _COLUMNS * _CELL) // 2, (SIZE[1] - _ROWS * _CELL) // 2
CENTRES = np.mgrid[:_ROWS, :_COLUMNS][::-1].reshape(2, -1).T * _CELL + (_LEFT + _CELL / 2, _TOP + _CELL / 2)
_STARTS = (CENTRES - 0.5).astype(np.float32, order="C")  # OpenCV counts from the middle of a pixel

_LEVEL = 32  # grey levels for a detail of the usual strength thereabouts
_UNTIL = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 6, 0.03)
_MOST_MISMATCH = 0.7  # of a cell's own strength; unrelated cells differ by 1.4
_LEAST_COARSENESS = 0.6
_STILL = 0.5  # samples


class Matches(NamedTuple):
    """Of the cells that were found again. Places are in samples, from the corner of the first."""

    starts: Array
    ends: Array
    sharpness: Array  # (N, 2, 2): how well each direction is pinned down; an edge may slide along itself


class Texture:
    """Detail of even strength everywhere, so that a hot object or bright text counts for no more than its area."""

    def __init__(self, samples: Array) -> None:
        smooth = cv2.GaussianBlur(samples, (5, 5), 1.2)
        detail = smooth - cv2.blur(smooth, (9, 9))
        strength = cv2.norm(detail, cv2.NORM_L1) / detail.size or 1.0
        for axis in (0, 1):  # the sensor's stripes
            detail -= cv2.reduce(detail.clip(-3 * strength, 3 * strength), axis, cv2.REDUCE_AVG)
        sizes = np.abs(detail)
        nearby = cv2.blur(sizes, (9, 9))
        self._levels = cv2.convertScaleAbs((detail / (nearby + strength / 4)).clip(-3.9, 3.9), None, _LEVEL, 128)

        grain = _cells(cv2.absdiff(samples, smooth)).mean(axis=1)
        self.coarseness = _cells(sizes).mean(axis=1) / (grain + 1e-3 * strength)
        self._is_scenery = self.coarseness > _LEAST_COARSENESS
        self._strengths = np.abs(_cells(self._levels) - np.float32(128)).mean(axis=1)
        slopes = np.stack([_cells(slope) for slope in cv2.spatialGradient(self._levels)], axis=1).astype(np.float32)
        self._slopes = slopes @ slopes.transpose(0, 2, 1) / (64 * slopes.shape[2])

    @property
    def scenery_cells(self) -> int:
        return int(self._is_scenery.sum())

    def find_in(self, other: Texture, guesses: Array) -> Matches:
        """Follow each cell by Lucas and Kanade's method, from a guess that is right to a few samples."""
        ends, found, errors = cv2.calcOpticalFlowPyrLK(
            self._levels,
            other._levels,
            _STARTS,
            (guesses - 0.5).astype(np.float32, order="C"),
            winSize=(_CELL, _CELL),
            maxLevel=0,
            criteria=_UNTIL,
            flags=cv2.OPTFLOW_USE_INITIAL_FLOW,
        )
        ends, errors = ends + 0.5, errors.ravel()
        is_found = found.ravel().astype(bool) & (errors < _MOST_MISMATCH * self._strengths)
        is_found &= (np.abs(ends - np.divide(SIZE, 2)) < np.subtract(SIZE, _CELL) / 2).all(axis=1)
        # Grain that stays where it is may be the sensor's own.
        is_found &= self._is_scenery | (np.hypot(*(ends - CENTRES).T) > _STILL)
        sharpness = self._slopes[is_found] / np.square(errors[is_found] + _LEVEL / 8)[:, None, None]
        return Matches(CENTRES[is_found], ends[is_found], sharpness)


def _cells(picture: Array) -> Array:
    """Every other sample of each cell, in a row for the cell."""
    inner = picture[_TOP : _TOP + _ROWS * _CELL : 2, _LEFT : _LEFT + _COLUMNS * _CELL : 2]
    return inner.reshape(_ROWS, _CELL // 2, _COLUMNS, -1).swapaxes(1, 2).reshape(len(CENTRES), -1)
