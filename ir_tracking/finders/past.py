"""Tell what has travelled from what has only changed, by looking for it in earlier pictures."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from itertools import islice

import cv2
import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.imaging.alignment import Alignment

_LOOKS = ((1, 28), (4, 14), (12, 14))  # searches ago, and px to look around
_SLACK = 1.5  # px by which scenery may seem to move
_PARALLAX = 0.02  # and the share of the camera's own movement by which it may
_BETTER = 2.5  # times less squared error elsewhere than in place
_CALMER = 4.0  # times less change around it than on it
_FIXED = 0.05  # the share of that error which is left if it is drawn on the picture
_RING = 10  # px of surroundings
_ARM = 16.0  # px between the points that measure the local warp
_NEAR, _APART = np.ones((3, 3), np.uint8), np.ones((7, 7), np.uint8)


class Past:
    """The pictures of the last second or so, newest first, and how each leads to the one before."""

    def __init__(self, picture: Array) -> None:
        longest = _LOOKS[-1][0]
        self._pictures = deque([picture], longest + 1)
        self._steps: deque[tuple[Alignment, float]] = deque(maxlen=longest)

    def add(self, picture: Array, alignment: Alignment, gain: float) -> None:
        self._pictures.appendleft(picture)
        self._steps.appendleft((alignment, gain))

    def motion(self, box: Box, mask: Array, noise: float) -> float:
        """The evidence that what `mask` marks in `box` of the newest picture came from elsewhere; 1 is enough."""
        best = 0.0
        for old, points, gain, reach in self._looks(box):
            pad = reach + _RING
            size, corner = (int(box.w) + 2 * pad, int(box.h) + 2 * pad), np.subtract(box[:2], pad)
            linear = (points[1:] - points[0]).T / _ARM
            now = _patch(self._pictures[0], np.eye(2), corner, size)
            then = gain * _patch(old, linear, points[0] - linear @ size / 2, size)
            unmoved = gain * _patch(old, np.eye(2), corner, size)
            offset, level = np.median((then - now)[::3, ::3]), np.float32(now.mean())
            now, then, unmoved = now - level, then - (offset + level), unmoved - (offset + level)
            body = cv2.dilate(np.pad(mask, pad), _NEAR)
            errors = _errors(now, then, body, reach) + noise * noise
            if cv2.mean(np.square(unmoved - now), body)[0] < _FIXED * errors[reach, reach] - noise * noise:
                return 0.0
            least, _, (x, y), _ = cv2.minMaxLoc(errors)
            rows, columns = np.ogrid[-reach : reach + 1, -reach : reach + 1]
            slack = _SLACK + _PARALLAX * math.dist(points[0], box.centre)
            in_place = float(errors[np.hypot(rows, columns) <= slack].min())
            both = body | np.roll(body, (y - reach, x - reach), (0, 1))
            inner, change = np.s_[reach:-reach, reach:-reach], np.abs(then - now)
            around = max(cv2.mean(change[inner], 1 - cv2.dilate(both, _APART)[inner])[0], noise)
            calm = cv2.mean(change, np.pad(mask, pad))[0] / around
            best = max(best, min(in_place / least / _BETTER, calm / _CALMER))
        return best

    def _looks(self, box: Box) -> Iterator[tuple[Array, Array, float, int]]:
        """Earlier pictures of the place: each with where its centre and arms were, the gain since, and the reach."""
        points, gain, lag = box.centre + np.array([(0, 0), (_ARM, 0), (0, _ARM)]), 1.0, 0
        for wanted, reach in _LOOKS:
            steps = list(islice(self._steps, lag, wanted))
            for alignment, step_gain in steps:
                points, gain, lag = alignment.of_points(points), gain * step_gain, lag + 1
            height, width = self._pictures[lag].shape
            if not steps or not Box(0, 0, width, height).contains(*points[0]):
                return
            yield self._pictures[lag], points, gain, reach


def _patch(picture: Array, linear: Array, corner: Array, size: tuple[int, int]) -> Array:
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(
        picture, np.column_stack([linear, corner]), size, flags=flags, borderMode=cv2.BORDER_REPLICATE
    )


def _errors(now: Array, then: Array, body: Array, reach: int) -> Array:
    """The mean squared difference of the body from `then`, at each shift up to `reach`."""
    wide, tight = (np.s_[trim:-trim, trim:-trim] for trim in (_RING - 1, _RING - 1 + reach))
    weights, template, area = body[tight] / np.float32(body.sum()), now[tight], then[wide]
    squares = cv2.matchTemplate(area * area, weights, cv2.TM_CCORR)
    products = cv2.matchTemplate(area, weights * template, cv2.TM_CCORR)
    return np.maximum(squares - 2 * products + (weights * template * template).sum(), 0)
