"""Join what stands out and what moves into detections."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import compress
from typing import Any

import cv2
import numpy as np

from ir_tracking.core import Array, Box, Frame
from ir_tracking.core.detection import SAME_OBJECT, Detection, share_inside
from ir_tracking.core.detector import Detector, DetectorModel, DetectorOutput
from ir_tracking.core.events import RestlessScene
from ir_tracking.detectors.auto.candidate import Candidate
from ir_tracking.detectors.auto.contrast import find_by_contrast
from ir_tracking.detectors.auto.figures import as_wholes, upright_figures
from ir_tracking.detectors.auto.motion import MotionSearch
from ir_tracking.detectors.auto.restless import RestlessScenery
from ir_tracking.detectors.auto.shapes import is_drawn, is_lettering
from ir_tracking.detectors.settings import AutoSettings
from ir_tracking.imaging.borders import Area, BorderWatch, picture_area
from ir_tracking.imaging.defects import despeckle
from ir_tracking.imaging.noise import ROUNDING_NOISE
from ir_tracking.imaging.warps import shifting

_MAX_CONTRAST_PIXELS, _MAX_MOTION_PIXELS = 700_000, 200_000  # a larger frame is reduced for that search
_MIN_SIDE = 16  # px of a picture that has room for a target and its surroundings
_KEEPING_EVIDENCE = 0.5  # the share of the evidence that starts a track, which keeps one
_MAX_CANDIDATES = 200


class AutoDetector(Detector):
    """Searches less often while nothing is in sight. Just enough evidence gets a score of 0.5."""

    settings_class = AutoSettings
    settings: AutoSettings
    model = DetectorModel(
        hit=0.95, tentative_miss=0.5, miss=0.6, moving_miss=0, stopped_miss=0.8, box_error=0.2, recognises_objects=False
    )
    finds = "something that stands out or moves"

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._is_idle = False
        self._borders = BorderWatch()
        self._scenery = RestlessScenery()
        self._area: Area | None = None  # that the motion search was made for
        self._motion: MotionSearch | None = None

    def _period(self, tracked: Sequence[Box]) -> float:
        return max(self.settings.auto_period, self.period if self._is_idle and not tracked else 0)

    def _detect(self, frame: Frame) -> list[Detection]:
        area = picture_area(frame.pixels)
        if _is_too_small(frame.pixels[area]):
            return []
        pixels, enough = despeckle(frame.pixels[area]).astype(np.float32), 1 / self.settings.sensitivity
        found = self._by_contrast(pixels, _least_noise(frame, pixels), _KEEPING_EVIDENCE * enough)
        found = [each for each in found if self._fits(each.box) and not is_drawn(pixels, each.box)]
        return _detections(_merged(found, enough), enough, area)

    def _search(self, frame: Frame, warp: Array, tracked: Sequence[Box]) -> DetectorOutput:
        area = self._borders.area(frame.pixels)
        if _is_too_small(frame.pixels[area]):
            return DetectorOutput([])
        pixels, enough = despeckle(frame.pixels[area]).astype(np.float32), 1 / self.settings.sensitivity
        left, top = area[1].start, area[0].start
        inside = [box._replace(x=box.x - left, y=box.y - top) for box in tracked]
        warp = shifting(-np.array([left, top])) @ warp @ shifting(np.array([left, top]))
        least_noise, step = _least_noise(frame, pixels), _step(pixels, _MAX_MOTION_PIXELS)

        coarse = cv2.GaussianBlur(_reduced(pixels, step), (3, 3), 0)
        moving, are_occupied = list[Candidate](), [True] * len(tracked)
        if self._motion is None or self._area != area:
            self._motion, self._area = MotionSearch(coarse), area
        else:
            coarse_warp = np.diag([1 / step, 1 / step, 1]) @ warp @ np.diag([step, step, 1])
            held = [_scaled(box, 1 / step) for box in inside]
            moving, are_occupied = self._motion.find(coarse, coarse_warp, least_noise / 0.6, enough, held)
            moving = [Candidate(_scaled(box, step), evidence) for box, evidence in moving]
        standing = self._by_contrast(pixels, least_noise, _KEEPING_EVIDENCE * enough if tracked else enough)

        starting = [
            each for each in standing if self._may_start(each, enough) and not self._is_overlay(pixels, each.box, step)
        ]
        starting += [each for each in moving if self._may_start(each, enough) and not is_lettering(pixels, each.box)]
        keeping = [
            each
            for each in (*standing, *moving)
            if each.evidence and any(share_inside(each.box, other) > SAME_OBJECT for other in inside)
        ]
        self._is_idle = not (starting or keeping or moving)
        figures = upright_figures(pixels, (each.box for each in _merged([*starting, *keeping], enough)))
        starting, keeping = (as_wholes(each, figures, inside) for each in (starting, keeping))
        things = _merged(starting, enough)
        are_distinct = self._scenery.distinct(pixels, warp, [each.box for each in things])
        candidates = _merged([*compress(things, are_distinct), *keeping], enough)
        return DetectorOutput(
            _detections(candidates, enough, area),
            list(compress(tracked, are_occupied)),
            warning=RestlessScene() if self._scenery.is_restless else None,
            moving=[box._replace(x=box.x + left, y=box.y + top) for box, evidence in moving if evidence],
        )

    def _by_contrast(self, pixels: Array, least_noise: float, least_evidence: float) -> list[Candidate]:
        step, largest = _step(pixels, _MAX_CONTRAST_PIXELS), self.settings.max_size or math.inf
        found = find_by_contrast(_reduced(pixels, step), least_noise, least_evidence, largest / step)
        return [Candidate(_scaled(box, step), evidence) for box, evidence in found]

    def _may_start(self, candidate: Candidate, enough: float) -> bool:
        return candidate.evidence >= enough and self._fits(candidate.box)

    def _is_overlay(self, pixels: Array, box: Box, step: int) -> bool:
        is_speck = self._motion is not None and self._motion.verifier.is_on_the_picture(_scaled(box, 1 / step))
        return is_speck or is_drawn(pixels, box)

    def _fits(self, box: Box) -> bool:
        return self.settings.min_size <= max(box.w, box.h) <= (self.settings.max_size or math.inf)


def _step(pixels: Array, most: int) -> int:
    return math.ceil(math.sqrt(pixels.size / most))


def _is_too_small(pixels: Array) -> bool:
    return min(pixels.shape) < _MIN_SIDE * _step(pixels, _MAX_MOTION_PIXELS)


def _least_noise(frame: Frame, pixels: Array) -> float:
    """A compressed picture has flat areas, but is never surer than its counts."""
    return ROUNDING_NOISE if frame.pixels.dtype.kind != "f" else float(1e-3 * pixels[::4, ::4].std(dtype=float) + 1e-18)


def _merged(candidates: Sequence[Candidate], enough: float) -> list[Candidate]:
    """One for each thing. Of two boxes that could each start a track, the larger is the whole of it."""
    kept: list[Candidate] = []
    for box, evidence in sorted(candidates, key=lambda each: (-min(each.evidence, enough), -each.box.w * each.box.h)):
        same = next((index for index, other in enumerate(kept) if share_inside(box, other.box) > SAME_OBJECT), None)
        if same is None:
            kept.append(Candidate(box, evidence))
        elif evidence > kept[same].evidence:
            kept[same] = Candidate(kept[same].box, evidence)
    return sorted(kept, key=lambda each: -each.evidence)[:_MAX_CANDIDATES]


def _detections(candidates: Sequence[Candidate], enough: float, area: Area) -> list[Detection]:
    return [
        Detection(
            Box(x + area[1].start, y + area[0].start, w, h).padded(1), "", evidence**2 / (evidence**2 + enough**2)
        )
        for (x, y, w, h), evidence in candidates
    ]


def _reduced(pixels: Array, step: int) -> Array:
    if step == 1:
        return pixels
    height, width = (side // step for side in pixels.shape)
    return cv2.resize(pixels[: height * step, : width * step], (width, height), interpolation=cv2.INTER_AREA)


def _scaled(box: Box, factor: float) -> Box:
    return Box(*(float(value * factor) for value in box))
