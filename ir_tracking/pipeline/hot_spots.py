"""Pick out targets unasked: spots that stand out in several frames running."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ir_tracking.core import Array, Box, Frame
from ir_tracking.imaging.blobs import box_around_blob
from ir_tracking.imaging.camera_motion import CameraChange
from ir_tracking.imaging.spots import Spot, find_spots
from ir_tracking.pipeline.settings import PipelineSettings

_SCAN_TIME = 0.09  # seconds, so that a 9 Hz camera has each frame scanned
_TO_CONFIRM, _MOST_MISSES = 3, 1  # scans
_SPEED = 150.0  # px a second over the scene
_OVER_THE_SCENE = 2.2  # times the salience of the scene's third spot


@dataclass
class _Candidate:
    spot: Spot
    shift: Array  # of the scene since it was seen
    hits: int = 1
    misses: int = 0


class HotSpots:
    def __init__(self) -> None:
        self._candidates: list[_Candidate] = []
        self._since_scan = _SCAN_TIME

    def confirmed(self, frame: Frame, change: CameraChange, settings: PipelineSettings) -> list[Spot]:
        """Take in a new picture. Returns the spots that have lasted, most salient first, when it is one to scan."""
        self._since_scan += change.interval
        for candidate in self._candidates:
            candidate.shift = candidate.shift + change.shift
        if self._since_scan < _SCAN_TIME:
            return []
        travel, self._since_scan = _SPEED * min(self._since_scan, 2 * _SCAN_TIME), 0.0
        waiting, self._candidates = self._candidates, []
        for spot in _outstanding(frame, settings):
            nearest = min(waiting, key=lambda candidate: _distance(candidate, spot), default=None)
            hits = 0
            if nearest and _distance(nearest, spot) < spot.size + travel * (1 + nearest.misses):
                waiting, hits = [other for other in waiting if other is not nearest], nearest.hits
            self._candidates.append(_Candidate(spot, np.zeros(2), hits + 1))
        lasting = [candidate.spot for candidate in self._candidates if candidate.hits >= _TO_CONFIRM]
        self._candidates += [
            _Candidate(old.spot, old.shift, old.hits, old.misses + 1) for old in waiting if old.misses < _MOST_MISSES
        ]
        return lasting


def box_of(spot: Spot, frame: Frame) -> Box:
    rough = Box.around(*spot.centre, 1.5 * spot.size, 1.5 * spot.size)
    box = box_around_blob(frame, *spot.centre)
    return box if box and max(box.w, box.h) < 4 * rough.w else rough


def _outstanding(frame: Frame, settings: PipelineSettings) -> list[Spot]:
    """Where little else stands out, less is asked."""
    full = settings.hot_spot_salience
    colds = {"bright": [False], "dark": [True], "both": [False, True]}[settings.hot_spot_polarity]
    spots = sorted((spot for cold in colds for spot in find_spots(frame, full / 5, cold)), key=lambda s: -s.salience)
    needed = min(max(_OVER_THE_SCENE * (spots[2].salience if len(spots) > 2 else 0), full / 2), full)
    return [spot for spot in spots if spot.salience >= needed]


def _distance(candidate: _Candidate, spot: Spot) -> float:
    """A camera that follows its target keeps it still in the picture, and not in the scene."""
    was = candidate.spot.centre
    return min(math.dist(was + candidate.shift, spot.centre), math.dist(was, spot.centre))
