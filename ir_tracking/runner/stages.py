"""From one frame of the source to its tracks and their places."""

from __future__ import annotations

from collections.abc import Sequence

from ir_tracking.core import Box, BoxError, SourceError
from ir_tracking.core.events import DetectorFailed, TrackerFailed
from ir_tracking.outputs.sink import TrackedFrame
from ir_tracking.pipeline import Level, Pipeline
from ir_tracking.runner.places import LocatingStage
from ir_tracking.runner.starts import TrackStarts
from ir_tracking.runner.warning_log import WarningLog
from ir_tracking.sources import Sample
from ir_tracking.sources.labels.mot import Detections


class FrameStages:
    """With no `starts`, only detections and the pipeline's own detector start tracks."""

    def __init__(
        self,
        pipeline: Pipeline,
        log: WarningLog,
        detections: Detections | None = None,
        starts: TrackStarts | None = None,
        locating: LocatingStage | None = None,
    ) -> None:
        self._pipeline, self._log, self._starts, self._locating = pipeline, log, starts, locating
        self._detections = detections.by_frame if detections else {}
        self._frames = 0
        self.awaits_label = starts is not None

    def process(self, index: int, sample: Sample) -> TrackedFrame:
        pipeline, locating = self._pipeline, self._locating
        if index in self._detections:
            for refusal in pipeline.submit(self._detections[index], sample.stamp_ns):
                self._log.count(refusal, index)
        pipeline.lens = locating.lens_at(index, sample) if locating else None
        starts = self._starts if self.awaits_label else None
        boxes = starts.first_boxes(index, sample, lambda event: self._log.count(event, index)) if starts else ()
        refusals = self._start(boxes or (), sample.stamp_ns)
        ids = set(pipeline.ids)
        step = pipeline.process(sample.image, sample.stamp_ns)
        self._frames += 1

        if failures := [event for event in step.notices if isinstance(event, DetectorFailed)]:
            raise SourceError(f"frame {index}, {failures[0]}")  # no tracks would read as an all-clear
        ended = [event for event in step.notices if isinstance(event, TrackerFailed) and event.track_id in ids]
        if (fatal := [*refusals, *ended]) and self._starts and self._frames <= self._starts.strict_frames:
            raise SourceError(f"frame {index}, {fatal[0]}")
        for cause in refusals + [event for event in step.notices if event.level is not Level.INFO]:
            self._log.count(cause, index)
        self.awaits_label = boxes is None
        return TrackedFrame(index, sample, step, locating.places(step.tracks) if locating else {})

    def _start(self, boxes: Sequence[Box], stamp_ns: int) -> list[BoxError]:
        refusals = []
        for box in boxes:
            try:
                self._pipeline.start(box, stamp_ns=stamp_ns)
            except BoxError as error:
                refusals.append(error)
        return refusals


def unused_detections(detections: Detections | None, frames: int | None) -> list[str]:
    """Rows past the end are no reason to refuse the run, since a video may not know its length, or may be cut."""
    try:
        if detections and frames:
            detections.require_within(frames)
    except SourceError as error:
        return [f"{error}; such rows are unused"]
    return []
