"""End the tracks that a freeze or damage has cut off from their targets.

The drone flies on meanwhile, and a tracker that waits for its target would take the next one that comes. What was
really one target is merged again by its place.
"""

from __future__ import annotations

from dataclasses import replace

from ir_tracking.core import NANOSECONDS, Status
from ir_tracking.imaging.camera_motion import difference
from ir_tracking.imaging.stillness import StillPicture
from ir_tracking.pipeline import Pipeline, Step

_MIN_PAUSE, _MIN_PAUSED_STEPS = 0.6, 2.5  # seconds, and intervals between searched frames, with no new picture
_MAX_DIFFERENCE = 0.5  # of two pictures of one view, once the camera's motion is taken out
_MIN_OVERLAP = 0.3  # IoU, of a target that has kept its place in the picture


class Pauses:
    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._newest: tuple[StillPicture, int] | None = None  # with the stamp at which it was new
        self._last: Step | None = None

    def review(self, step: Step, stamp_ns: int, interval: float) -> tuple[Step, bool]:
        """The step without those tracks, and whether its picture is still the one before."""
        if step.frozen_time > 0:
            return step, True
        is_still = bool(self._newest and self._newest[0].is_repeated_in(step.frame))
        if not is_still:
            pause = (stamp_ns - self._newest[1]) / NANOSECONDS if self._newest else 0.0
            if self._last and pause > max(_MIN_PAUSE, _MIN_PAUSED_STEPS * interval):
                step = self._resumed(self._last, step)
            self._newest = StillPicture(step.frame), stamp_ns
        self._last = step
        return step, is_still

    def _resumed(self, before: Step, after: Step) -> Step:
        if not before.tracks or difference(before.frame, after.frame) < _MAX_DIFFERENCE:
            return after
        boxes, kept = {track.id: track.box for track in before.tracks}, []
        for track in after.tracks:
            box = boxes.get(track.id)
            if box is None or (track.status is Status.TRACKING and box.overlap(track.box) >= _MIN_OVERLAP):
                kept.append(track)
            else:
                self._pipeline.stop(track.id)
        return replace(after, tracks=kept)
