"""Search pictures each alone, where there is no next frame to confirm a target in."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import count

from ir_tracking.core import Box, BoxError, Detection, Detector, Frame, SourceError, Status
from ir_tracking.core.detection import SAME_OBJECT, share_inside, without_duplicates
from ir_tracking.core.detector import EVEN_ODDS
from ir_tracking.core.events import (
    DetectionFlood,
    DetectionRefused,
    DetectorFailed,
    Event,
    TemperatureBandIgnored,
    TemperaturesUnknown,
)
from ir_tracking.core.palettes import PaletteWatch
from ir_tracking.detectors.network.detector import NetworkDetector
from ir_tracking.imaging.enlargement import before_doubling
from ir_tracking.imaging.temperatures import why_not_radiometric
from ir_tracking.outputs.sink import TrackedFrame
from ir_tracking.pipeline import PipelineSettings, Step, Track
from ir_tracking.pipeline.detector_run import DetectorRun
from ir_tracking.pipeline.detectors import may_start_track
from ir_tracking.pipeline.sensor import measure, without_telemetry
from ir_tracking.pipeline.settings import MAX_DETECTIONS, MAX_LABEL_LENGTH
from ir_tracking.runner.places import LocatingStage
from ir_tracking.runner.warning_log import WarningLog
from ir_tracking.sources import Sample
from ir_tracking.sources.labels.mot import Detections


class StillSearch:
    """What `acquire` names, and `auto` where that is `none`. `warnings` says why the last search may have missed."""

    def __init__(self, settings: PipelineSettings) -> None:
        self._settings = replace(settings, acquire="auto") if settings.acquire == "none" else settings
        self._runs: list[DetectorRun] = []
        for name in self._settings.detector_names:
            with _naming_detector(name):
                self._runs.append(DetectorRun(name, self._settings))
        self.warnings: list[Event] = []

    def find(self, frame: Frame) -> list[Detection]:
        """The surest first. A detector that fails raises SourceError, since no boxes would read as an all-clear."""
        settings, found = self._settings, list[Detection]()
        self.warnings = [each for run in self._runs if (each := run.unknown_classes(settings))]
        if settings.has_temperature_band and not settings.temperature_scale:
            self.warnings.append(TemperatureBandIgnored())
        for run in self._runs:
            with _naming_detector(run.name):
                boxes = _usable(_detect(run.detector, frame), frame, self.warnings)
            if run.detector.model.recognises_objects:
                found += without_duplicates(_wanted(boxes, settings, settings.start_score))
            elif not settings.class_names.intersection(self._runs[0].detector.labels):
                # The network's silence does not count against these: in one picture it misses too many plain spots.
                found += [each for each in boxes if each.score >= EVEN_ODDS and not _is_among(each, found)]
        found = [each for each in found if may_start_track(frame, settings, False, each.box)]
        if len(found) > MAX_DETECTIONS:
            self.warnings.append(DetectionFlood(settings.acquire, MAX_DETECTIONS))
        return sorted(found, key=lambda each: -each.score)[:MAX_DETECTIONS]


class StillStages:
    """From one picture to its rows and their places. Each detection is a track of one frame."""

    awaits_label = False

    def __init__(
        self,
        settings: PipelineSettings,
        log: WarningLog,
        detections: Detections | None = None,
        locating: LocatingStage | None = None,
    ) -> None:
        self._settings, self._log, self._locating, self._ids = settings, log, locating, count(1)
        self._given = detections.by_frame if detections else {}
        self._search = None if detections and settings.acquire == "none" else StillSearch(settings)

    def process(self, index: int, sample: Sample) -> TrackedFrame:
        settings, locating, notices = self._settings, self._locating, list[Event]()
        lens = locating.lens_at(index, sample) if locating else None
        frame = Frame(without_telemetry(sample.image, settings), PaletteWatch())
        found = _wanted(_usable(self._given.get(index, ()), frame, notices), settings, 0)
        found = [each for each in found if may_start_track(frame, settings, True, each.box)]
        if self._search:
            found += [each for each in self._search.find(frame) if not _is_among(each, found)]
            notices += self._search.warnings
        if cause := why_not_radiometric(frame, *settings.calibration):
            notices.append(TemperaturesUnknown(cause))
        for notice in notices:
            self._log.count(notice, index)
        tracks = [measure(self._track(each), frame, lens, settings) for each in found]
        step = Step(frame, tracks, [], notices=notices)
        return TrackedFrame(index, sample, step, locating.places(tracks) if locating else {})

    def _track(self, detection: Detection) -> Track:
        box, label, score = detection
        return Track(next(self._ids), label, box, score, Status.TRACKING, detector_score=score if label else None)


@contextmanager
def _naming_detector(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # another package's detector may fail in any way
        raise SourceError(str(DetectorFailed(name, error))) from error


def _detect(detector: Detector, frame: Frame) -> list[Detection]:
    """In an enlarged picture, the network would take specks for people."""
    if isinstance(detector, NetworkDetector) and (original := before_doubling(frame.pixels)) is not None:
        return [each._replace(box=Box(*(2 * value for value in each.box))) for each in detector.detect(original)]
    return detector.detect(frame)


def _usable(detections: Iterable[Detection], frame: Frame, refusals: list[Event]) -> list[Detection]:
    usable = []
    for values, label, score in detections:
        try:
            (box := Box.checked(values)).require_in_view(*frame.size)
        except BoxError as error:
            refusals.append(DetectionRefused(error))
        else:
            usable.append(Detection(box, "" if label is None else str(label)[:MAX_LABEL_LENGTH], float(score)))
    return sorted(usable, key=lambda each: -each.score)


def _wanted(detections: list[Detection], settings: PipelineSettings, least_score: float) -> list[Detection]:
    least, classes = max(least_score, settings.min_detection_score), settings.class_names
    return [each for each in detections if each.score >= least and (not classes or each.label in classes)]


def _is_among(detection: Detection, others: Iterable[Detection]) -> bool:
    return any(share_inside(detection.box, other.box) > SAME_OBJECT for other in others)
