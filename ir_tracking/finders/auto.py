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
from ir_tracking.finders.outlines import shared
from ir_tracking.finders.sighting import Sighting
from ir_tracking.finders.standouts import find_standouts
from ir_tracking.imaging.camera_motion import CameraChange
from ir_tracking.imaging.defects import despeckle

_SEARCH_TIME = 0.09  # seconds, so that a 9 Hz camera has each frame searched
_FINE_PIXELS, _COARSE_PIXELS = 700_000, 200_000  # the most in which standouts and movers are sought
_LEAST_SIDE = 16  # px of a picture that has room for a target and its surroundings
_WEAK = 0.5  # of the evidence that starts a track, which keeps one
_MOST = 200


class AutoFinder:
    def __init__(self) -> None:
        self._since_search = _SEARCH_TIME
        self._warp = np.eye(3)  # since the last search
        self._size: tuple[int, ...] = ()
        self._movers: Movers | None = None

    def look(
        self, frame: Frame, change: CameraChange, settings: FinderSettings, tracked: Sequence[Box]
    ) -> list[Detection] | None:
        self._since_search += change.interval
        self._warp = change.warp @ self._warp
        if self._since_search < _SEARCH_TIME:
            return None
        warp, self._warp, self._since_search = self._warp, np.eye(3), 0.0
        pixels = despeckle(frame.pixels).astype(np.float32)
        # A compressed picture has flat areas, but is never surer than its counts.
        least_noise = 0.3 if frame.pixels.dtype.kind != "f" else 1e-3 * float(pixels[::4, ::4].std()) + 1e-20
        enough, largest = 1 / settings.sensitivity, settings.max_size or math.inf
        fine, step = _reduced(pixels, _FINE_PIXELS)
        sightings = [each.scaled(step) for each in find_standouts(fine, least_noise, _WEAK * enough, largest / step)]
        movers = self._moving(pixels, warp, least_noise, enough, tracked)
        found: list[Detection] = []
        # Of two boxes on one thing that could each start a track, the larger is the whole of it.
        for box, evidence in sorted(
            sightings + movers, key=lambda each: (-min(each.evidence, enough), -each.box.w * each.box.h)
        ):
            if not evidence:
                continue
            is_wanted = evidence >= enough and settings.min_size <= max(box.w, box.h) <= largest
            if is_wanted or any(shared(box, other) > 0.5 for other in tracked):
                score = evidence**2 / (evidence**2 + enough**2)
                same = next((i for i, other in enumerate(found) if shared(box, other.box) > 0.5), None)
                if same is None:
                    found.append(Detection(box.padded(1), "", score))
                else:
                    found[same] = found[same]._replace(score=max(score, found[same].score))
        return found[:_MOST] + [Detection(box, "", 0.0) for box, evidence in movers if not evidence]

    def _moving(
        self, pixels: Array, warp: Array, least_noise: float, enough: float, tracked: Sequence[Box]
    ) -> list[Sighting]:
        coarse, step = _reduced(pixels, _COARSE_PIXELS)
        if min(coarse.shape) < _LEAST_SIDE:
            return []
        coarse = cv2.GaussianBlur(coarse, (3, 3), 0)
        if self._movers is None or self._size != pixels.shape:
            self._movers, self._size = Movers(coarse), pixels.shape
            return []
        warp = np.diag([1 / step, 1 / step, 1]) @ warp @ np.diag([step, step, 1])
        held = [Box(*(value / step for value in box)) for box in tracked]
        return [each.scaled(step) for each in self._movers.find(coarse, warp, least_noise / 0.6, enough, held)]


def _reduced(pixels: Array, most: int) -> tuple[Array, int]:
    step = min(math.ceil(math.sqrt(pixels.size / most)), *pixels.shape)
    if step > 1:
        height, width = (side // step for side in pixels.shape)
        pixels = cv2.resize(pixels[: height * step, : width * step], (width, height), interpolation=cv2.INTER_AREA)
    return pixels, step
