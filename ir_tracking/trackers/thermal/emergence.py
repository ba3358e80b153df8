"""A target that walks out of a first box in which the scenery showed better than it did."""

from __future__ import annotations

from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array
from ir_tracking.imaging.peaks import highest_cell, refine_peak
from ir_tracking.trackers.thermal.picture import Picture

_BOX, _SIDE = 8, 56  # samples along the target, and along the window
_MIDDLE = (_SIDE - _BOX) // 2
_INSIDE = (slice(_MIDDLE, _MIDDLE + _BOX),) * 2
_OFFSETS = np.abs(np.arange(2 * _MIDDLE + 1) - _MIDDLE)  # of the boxes that fit in the window
_IS_APART = np.maximum(_OFFSETS, _OFFSETS[:, None]) >= _BOX
_SLACK = np.ones((3, 3), np.uint8)  # by which a walk may depart from a straight line
_LONGEST = 3.0  # seconds
_STAYED = 0.3  # sizes of the target
_CLEAR = 10.0  # the change in the box, over the usual change around it
_UNEXPLAINED = 0.8  # the share of that change which the track's own motion must leave
_ALIKE, _UNCHANGED = 0.45, 0.7  # likenesses: of one thing at two places, and at one
_LEEWAY = 0.05  # by which the present likeness may fall short of the walk's
_ON_ITS_WAY = (0.3, 0.85)  # shares of the time since the first frame


class Mover(NamedTuple):
    centre: Array
    velocity: Array
    before: Picture  # which shows the scenery at its place


class Emergence:
    """Watches a young track that stays with the scenery, in case it is the scenery that was learnt.

    What has left the box shows in the difference from the first frame twice: as itself, and as a ghost in the box.
    """

    def __init__(self, picture: Picture, centre: Array, size: Array) -> None:
        self._before: Picture | None = picture.kept()
        self._centre, self._size, self._time = centre, size, 0.0
        self._first = self._cut(picture)
        self._changes: list[tuple[float, Array]] = []  # since the first frame, each with its time

    def mover(self, picture: Picture, tracked: Array, interval: float) -> Mover | None:
        """Something that has been seen to leave the first box in a straight line, while the track has stayed."""
        self._time += interval
        if not self._before or self._time > _LONGEST or (np.abs(tracked - self._centre) > _STAYED * self._size).any():
            self._before, self._changes = None, []
            return None
        change = self._cut(picture) - self._first
        change -= cv2.mean(change)[0]
        self._changes.append((self._time, change))
        gone, energies = -change[_INSIDE], np.sort(_energies(change)[::4, ::4], axis=None)
        if cv2.norm(gone) ** 2 <= _CLEAR * energies[len(energies) // 2]:
            return None
        if (picture.cut(tracked, self._size, gone.shape) - self._first[_INSIDE]).var() < _UNEXPLAINED * gone.var():
            return None
        walks = self._walks(gone, now := _likeness(change, gone))
        is_peak = _IS_APART & (walks >= cv2.dilate(walks, _SLACK))
        row, column = highest_cell(scores := np.where(is_peak, walks, 0))
        if scores[row, column] < _ALIKE:
            return None
        way = (refine_peak(now, row, column) - _MIDDLE) * self._size / _BOX
        return Mover(self._centre + way, way / self._time, self._before)

    def _walks(self, gone: Array, now: Array) -> Array:
        """For each place, how much it looks as if what has gone from the box had walked straight there."""
        shares = ((time / self._time, change) for time, change in self._changes)
        earlier = [(share, change) for share, change in shares if _ON_ITS_WAY[0] < share < _ON_ITS_WAY[1]]
        if not earlier or _likeness(earlier[-1][1], -gone)[_MIDDLE, _MIDDLE] < _UNCHANGED:
            return np.zeros(_IS_APART.shape)
        steps = [now]
        for share, change in earlier[:: -max(len(earlier) // 3, 1)]:
            without_ghost = change.copy()
            without_ghost[_INSIDE] += gone
            then = _likeness(without_ghost, gone)
            stretch = cv2.getRotationMatrix2D((_MIDDLE, _MIDDLE), 0, 1 / share)
            steps.append(cv2.warpAffine(cv2.dilate(then, _SLACK), stretch, now.shape))
        # It must be there now, and not have been there at the earliest step.
        return np.minimum(now + _LEEWAY, np.mean(steps, axis=0)) - _IS_APART * np.maximum(then, 0) / 2

    def _cut(self, picture: Picture) -> Array:
        return picture.cut(self._centre, self._size * _SIDE / _BOX, (_SIDE, _SIDE))


def _energies(change: Array) -> Array:
    """The sum of the squares in a box, by its corner."""
    sums = cv2.boxFilter(np.square(change), -1, (_BOX, _BOX), anchor=(0, 0), normalize=False)
    return sums[: len(_OFFSETS), : len(_OFFSETS)]


def _likeness(change: Array, patch: Array) -> Array:
    return 2 * cv2.matchTemplate(change, patch, cv2.TM_CCORR) / (_energies(change) + cv2.norm(patch) ** 2)
