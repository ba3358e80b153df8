"""Find what moves against the scene."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ir_tracking.core import Array, Box
from ir_tracking.finders.background import CHANGED, Background, Comparison
from ir_tracking.finders.outlines import connected, is_strokes
from ir_tracking.finders.past import Past
from ir_tracking.finders.sighting import Sighting

_CLEAR = 20.0  # deviations, summed in quadrature over an object's pixels
_GAP = np.ones((7, 3), np.uint8)  # that may part one object; clothes cut a walker into bands
_HALO = 0.2  # of an object's strongest change, below which there is only its blur
_CUTS = (0.5, 0.9)
_ATTACHED = 1 / 3  # of its evidence is left to what is part of something larger
_OCCUPIED = 0.08
_LEAST_REACH = 10  # px
_MOST = 160


class _Change(NamedTuple):
    box: Box
    mask: Array
    strength: float


class Movers:
    def __init__(self, picture: Array) -> None:
        self._background, self._past = Background(picture), Past(picture)

    def find(
        self, picture: Array, warp: Array, least_noise: float, enough: float, tracked: Sequence[Box]
    ) -> list[Sighting]:
        """Take in a picture, and the warp that leads to it from the last one."""
        comparison = self._background.compare(picture, warp, least_noise, tracked)
        self._past.add(picture, comparison.alignment, comparison.gain)
        found = []
        for change in _changes(comparison, 0.3 * enough):
            box, credit = _whole(change, picture, comparison.difference)
            evidence = change.strength
            if credit * evidence >= enough:
                evidence = min(evidence, self._past.motion(change.box, change.mask, comparison.noise))
            if (
                credit * evidence and sum(box.contains(*other.centre) for other in tracked) < 2
            ):  # else it is two that have met
                found.append(Sighting(box, credit * evidence))
        return found + [Sighting(box, 0.0) for box in tracked if _may_be_occupied(box, comparison)]


def _may_be_occupied(box: Box, comparison: Comparison) -> bool:
    x, y, w, h = box.within(*comparison.alignment.size)
    doubts = comparison.is_doubtful[int(y) : int(y + h) + 1, int(x) : int(x + w) + 1]
    return bool(np.count_nonzero(doubts) > _OCCUPIED * doubts.size)


def _changes(comparison: Comparison, least: float) -> Iterator[_Change]:
    """Patches of changed pixels, the strongest first."""
    mask = comparison.surprise > CHANGED
    count, labels, bounds, _ = cv2.connectedComponentsWithStats(cv2.dilate(mask.view(np.uint8), _GAP))
    where = np.flatnonzero(mask)
    excess = comparison.surprise.ravel()[where].astype(float) - CHANGED
    strengths = np.sqrt(np.bincount(labels.ravel()[where], excess * excess, count)) / _CLEAR
    strengths[bounds[:, 2:4].max(axis=1) > max(mask.shape) / 2] = 0
    for label in np.argsort(-strengths)[: min(_MOST, np.count_nonzero(strengths > least))]:
        x, y, w, h, _ = bounds[label].tolist()
        part = np.s_[y : y + h, x : x + w]
        sizes = np.abs(comparison.difference[part]) * ((labels[part] == label) & mask[part])
        body = (sizes > _HALO * sizes.max()).view(np.uint8)
        dx, dy, w, h = cv2.boundingRect(body)
        yield _Change(Box(x + dx, y + dy, w, h), body[dy : dy + h, dx : dx + w], float(strengths[label]))


def _whole(change: _Change, picture: Array, difference: Array) -> tuple[Box, float]:
    """The object's box, as only the front of a slow one changes, and the share of its evidence that counts."""
    x, y, w, h = map(int, change.box)
    reach = max(w, h, _LEAST_REACH)
    left, top = max(x - reach, 0), max(y - reach, 0)
    part = np.s_[top : y + h + reach, left : x + w + reach]
    seeds = np.zeros(picture[part].shape, bool)
    seeds[y - top :, x - left :][:h, :w] = change.mask
    sign = np.sign(difference[part][seeds].sum()) or 1
    window, rise = sign * picture[part], sign * difference[part]
    seeds &= rise > 0.5 * rise[seeds].max()
    for cut in _CUTS:
        body = connected(window > (window[seeds] - (1 - cut) * rise[seeds]).mean(), seeds)
        dx, dy, width, height = cv2.boundingRect(body.view(np.uint8))
        first, last = (left + dx, top + dy), (left + dx + width, top + dy + height)
        if (
            width
            and x - reach < first[0]
            and y - reach < first[1]
            and last[0] < x + w + reach
            and last[1] < y + h + reach
        ):
            first, last = (min(x, first[0]), min(y, first[1])), (max(x + w, last[0]), max(y + h, last[1]))
            return Box(*first, last[0] - first[0], last[1] - first[1]), 0.0 if is_strokes(body) else 1.0
    return change.box, _ATTACHED
