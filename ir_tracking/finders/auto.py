"""The finder behind `acquire: auto`: what stands out, and what moves against the scene."""

from __future__ import annotations

import math
from collections.abc import Sequence

import cv2
import numpy as np

from ir_tracking.core import Array, Box, Frame
from ir_tracking.core.detection import Detection
from ir_tracking.finders.finder import FinderSettings
from ir_tracking.finders.movers import Movers
from ir_tracking.finders.outlines import is_drawn, is_lettering, shared
from ir_tracking.finders.sighting import Sighting
from ir_tracking.finders.standouts import find_standouts
from ir_tracking.imaging.camera_motion import CameraChange
from ir_tracking.imaging.defects import despeckle

_SEARCH_TIME = 0.09  # seconds, so that a 9 Hz camera has each frame searched
_IDLE_TIME = 0.19  # the same while nothing is in sight
_FINE_PIXELS, _COARSE_PIXELS = 700_000, 200_000  # the most in which standouts and movers are sought
_LEAST_SIDE = 16  # px of a picture that has room for a target and its surroundings
_WEAK = 0.5  # of the evidence that starts a track, which keeps one
_SAME = 0.5  # the share of the smaller of two boxes on one thing that is in the larger
_MOST = 200


class AutoFinder:
    """Searches five to ten times a second. Evidence that is just enough gets the score that may start a track."""

    def __init__(self) -> None:
        self._since_search = _IDLE_TIME
        self._is_idle = False
        self._warp = np.eye(3)  # since the last search
        self._size = (0, 0)
        self._movers: Movers | None = None

    def look(
        self, frame: Frame, change: CameraChange, settings: FinderSettings, tracked: Sequence[Box]
    ) -> list[Detection] | None:
        self._since_search += change.interval
        self._warp = change.warp @ self._warp
        if self._since_search < (_IDLE_TIME if self._is_idle and not tracked else _SEARCH_TIME):
            return None
        warp, self._warp, self._since_search = self._warp, np.eye(3), 0.0
        fine_step, step = (math.ceil(math.sqrt(frame.pixels.size / most)) for most in (_FINE_PIXELS, _COARSE_PIXELS))
        if min(frame.size) < _LEAST_SIDE * step:
            return []
        pixels = despeckle(frame.pixels).astype(np.float32)
        # A compressed picture has flat areas, but is never surer than its counts.
        least_noise = 0.3 if frame.pixels.dtype.kind != "f" else 1e-3 * pixels[::4, ::4].std(dtype=float) + 1e-18
        least_noise, enough, largest = float(least_noise), 1 / settings.sensitivity, settings.max_size or math.inf

        coarse = cv2.GaussianBlur(_reduced(pixels, step), (3, 3), 0)
        moving, are_occupied = list[Sighting](), [True] * len(tracked)
        if self._movers is None or self._size != frame.size:
            self._movers, self._size = Movers(coarse), frame.size
        else:
            warp = np.diag([1 / step, 1 / step, 1]) @ warp @ np.diag([step, step, 1])
            held = [_scaled(box, 1 / step) for box in tracked]
            moving, are_occupied = self._movers.find(coarse, warp, least_noise / 0.6, enough, held)
        least = _WEAK * enough if tracked else enough
        standing = find_standouts(_reduced(pixels, fine_step), least_noise, least, largest / fine_step)

        sightings = []
        for found, factor, is_mover in ((standing, fine_step, False), (moving, step, True)):
            for box, evidence in ((_scaled(box, factor), evidence) for box, evidence in found if evidence):
                may_start = evidence >= enough and settings.min_size <= max(box.w, box.h) <= largest
                if may_start and is_mover:
                    may_start = not is_lettering(pixels, box)
                elif may_start:
                    is_speck = self._movers.past.is_on_the_picture(_scaled(box, 1 / step))
                    may_start = not (is_speck or is_drawn(pixels, box))
                if may_start or any(shared(box, other) > _SAME for other in tracked):
                    sightings.append(Sighting(box, evidence))
        self._is_idle = not (sightings or moving)
        occupied = [Detection(box, "", 0.0) for box, is_so in zip(tracked, are_occupied, strict=True) if is_so]
        return _detections(sightings, enough) + occupied


def _detections(sightings: Sequence[Sighting], enough: float) -> list[Detection]:
    """One for each thing. Of two boxes that could each start a track, the larger is the whole of it."""
    kept: list[Sighting] = []
    for box, evidence in sorted(sightings, key=lambda each: (-min(each.evidence, enough), -each.box.w * each.box.h)):
        same = next((index for index, other in enumerate(kept) if shared(box, other.box) > _SAME), None)
        if same is None:
            kept.append(Sighting(box, evidence))
        elif evidence > kept[same].evidence:
            kept[same] = Sighting(kept[same].box, evidence)
    kept.sort(key=lambda each: -each.evidence)
    return [Detection(box.padded(1), "", evidence**2 / (evidence**2 + enough**2)) for box, evidence in kept[:_MOST]]


def _reduced(pixels: Array, step: int) -> Array:
    if step == 1:
        return pixels
    height, width = (side // step for side in pixels.shape)
    return cv2.resize(pixels[: height * step, : width * step], (width, height), interpolation=cv2.INTER_AREA)


def _scaled(box: Box, factor: float) -> Box:
    return Box(*(float(value * factor) for value in box))
