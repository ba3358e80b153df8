"""The stage that makes batches: of an outside detector's messages, and of what those that `acquire` names find."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial

from ir_tracking.core import Box, BoxError, Detection, DetectorModel, DetectorOutput, Frame
from ir_tracking.core.detection import without_duplicates
from ir_tracking.core.detector import EVEN_ODDS
from ir_tracking.core.events import DetectionFlood, DetectorFailed, Event, Report, RestlessScene, TemperatureBandIgnored
from ir_tracking.imaging.temperatures import temperatures
from ir_tracking.pipeline.batch import DetectionBatch
from ir_tracking.pipeline.detection_queue import DetectionQueue
from ir_tracking.pipeline.detector_run import DetectorRun
from ir_tracking.pipeline.evidence import DetectorStatistics
from ir_tracking.pipeline.fusion import Fusion
from ir_tracking.pipeline.history import FrameContext, FrameHistory, warp_over
from ir_tracking.pipeline.settings import MAX_DETECTIONS, MAX_LABEL_LENGTH, MAX_TARGETS, PipelineSettings
from ir_tracking.pipeline.tracklets import Tracklets

_OUTSIDE = "outside"
_MIN_LOW_SCORE = 1 / 3  # of min_detection_score
_RESTLESS_START_SCORE = 0.9
_MAX_SILENCE = 2.0  # seconds, after which an outside detector's message is a first one again


class Detectors:
    def __init__(self, history: FrameHistory, tracklets: Tracklets, report: Report, has_threads: bool = True) -> None:
        self._history, self._tracklets, self._report, self._has_threads = history, tracklets, report, has_threads
        self._queue, self._outside = DetectionQueue(), DetectorStatistics(DetectorModel())
        self._runs, self._fusion = dict[str, DetectorRun](), Fusion()
        self._settings: PipelineSettings | None = None  # by which those were made
        self._warnings: dict[str, Event] = {}  # each holds until that detector's next batch

    def batches(self, frame: FrameContext, settings: PipelineSettings) -> Iterator[DetectionBatch]:
        """Each is made once the one before is used, so that its detector knows of the tracks that have started."""
        if (detections := self._queue.pop(frame)) is not None:
            yield self._batch(self._outside, DetectorOutput(detections, (), MAX_TARGETS), [frame], settings)
        if frame.is_first or settings is not self._settings:
            self._configure(frame, settings)
        self._fusion.warp(frame.warp)
        for name in settings.detector_names:
            batch = None
            with self._reporting_faults(name):
                batch = self._search(self._runs[name], frame, settings) if name in self._runs else None
            if batch:
                yield batch
        for warning in self._warnings.values():
            self._report(warning)
        self._warnings.pop(_OUTSIDE, None)
        if self._runs and settings.has_temperature_band and not settings.temperature_scale:
            self._report(TemperatureBandIgnored())

    def receive(
        self, detections: Iterable[Detection], stamp_ns: int | None, settings: PipelineSettings
    ) -> DetectionBatch | None:
        """An outside detector's message. If its frame is still to come, `batches` gives it then."""
        wanted = self._wanted(_OUTSIDE, self._outside.model, detections, settings)
        try:
            if frames := self._history.since(stamp_ns):
                return self._batch(self._outside, DetectorOutput(wanted, (), MAX_TARGETS), frames, settings)
            self._queue.put(wanted, stamp_ns or 0, self._history.frames[-1] if self._history.frames else None)
        except BoxError as error:
            if wanted and wanted[0].score >= settings.min_detection_score:
                self._report(self._outside.refusal(error))
        return None

    def _configure(self, frame: FrameContext, settings: PipelineSettings) -> None:
        self._settings, names = settings, settings.detector_names
        if frame.is_first:
            self._runs, self._fusion = {}, Fusion()
        self._runs = {name: run for name, run in self._runs.items() if name in names}
        self._warnings = {name: each for name, each in self._warnings.items() if name in (*names, _OUTSIDE)}
        for name in names:
            with self._reporting_faults(name):
                self._runs[name] = self._runs.get(name) or DetectorRun(name, settings, self._has_threads)
                self._runs[name].configure(settings)
                if isinstance(self._warnings.get(name), DetectorFailed):  # the new settings may have mended it
                    del self._warnings[name]

    def _search(self, run: DetectorRun, frame: FrameContext, settings: PipelineSettings) -> DetectionBatch | None:
        model = run.detector.model
        if (answer := run.advance(frame, self._tracklets, settings)) is None:
            return None
        (output, frames), partner = answer, next((each for each in self._runs.values() if each is not run), None)
        self._warnings.pop(run.name, None)
        if warning := output.warning or run.unknown_classes(settings):
            self._warnings[run.name] = warning
        if partner and model.recognises_objects:
            self._fusion.note(output.detections, warp_over(frames))
        elif partner and not isinstance(self._warnings.get(partner.name), DetectorFailed):
            output = self._fusion.weigh(output, self._tracklets.seen, frame.time_ns)
        wanted = self._wanted(run.name, model, output.detections, settings)
        batch = self._batch(run.statistics, output._replace(detections=wanted), frames, settings)
        if partner and settings.class_names.intersection(partner.detector.labels):  # so a track must have a label
            batch = batch._replace(start_score=math.inf)
        elif partner and isinstance(self._warnings.get(partner.name), RestlessScene):  # some crests look like anything
            batch = batch._replace(start_score=max(batch.start_score, _RESTLESS_START_SCORE))
        return batch._replace(partner=partner.statistics if partner else None)

    @contextmanager
    def _reporting_faults(self, name: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # another package's detector may fail in any way
            self._warnings[name] = DetectorFailed(name, error)

    def _wanted(
        self, name: str, model: DetectorModel, detections: Iterable[Detection], settings: PipelineSettings
    ) -> list[Detection]:
        least, classes = (settings.min_detection_score, settings.class_names) if model.recognises_objects else (0, ())
        named = (Detection(box, "" if label is None else str(label), score) for box, label, score in detections)
        wanted = [
            each for each in named if each.score >= _MIN_LOW_SCORE * least and (not classes or each.label in classes)
        ]
        if sum(each.score >= least for each in wanted) > MAX_DETECTIONS:
            self._warnings[name] = DetectionFlood(name, MAX_DETECTIONS)
        return heapq.nlargest(MAX_DETECTIONS, wanted, key=lambda each: each.score)

    def _batch(
        self, source: DetectorStatistics, output: DetectorOutput, frames: list[FrameContext], settings: PipelineSettings
    ) -> DetectionBatch:
        is_network = source.model.recognises_objects
        least, start_score = (settings.min_detection_score, settings.start_score) if is_network else (0, EVEN_ODDS)
        usable, low_score = list[Detection](), list[Detection]()
        for values, label, score in output.detections:
            try:
                (box := Box.checked(values)).require_in_view(*frames[0].image.size)
            except BoxError as error:
                if score >= least:
                    self._report(source.refusal(error))
            else:
                (usable if score >= least else low_score).append(Detection(box, label[:MAX_LABEL_LENGTH], float(score)))
        is_new = source.note_batch(frames[0].time_ns)
        return DetectionBatch(
            source,
            frames,
            warp_over(frames),
            without_duplicates(usable),
            low_score,
            output.occupied,
            partial(may_start_track, frames[0].image, settings, source is self._outside),
            start_score,
            output.max_new_tracks,
            confirms_at_once=source is self._outside and source.interval > _MAX_SILENCE,
            is_repeat=not is_new,
        )


def may_start_track(frame: Frame, settings: PipelineSettings, is_outside: bool, box: Box) -> bool:
    if (is_ignored := any(region.contains(*box.centre) for region in settings.ignored_boxes())) or is_outside:
        return not is_ignored
    if not settings.min_size <= max(box.w, box.h) <= (settings.max_size or max(box.w, box.h)):
        return False
    measured = temperatures(frame, box, *settings.calibration) if settings.temperature_scale else None
    return measured is None or settings.min_temperature <= measured[1] <= settings.max_temperature
