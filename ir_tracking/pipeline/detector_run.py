"""One of the pipeline's own detectors at work on a stream."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

from ir_tracking.core import NANOSECONDS, Detection, DetectorOutput
from ir_tracking.core.errors import shown
from ir_tracking.core.events import UnknownClasses
from ir_tracking.detectors.registry import DETECTORS
from ir_tracking.pipeline.evidence import DetectorStatistics
from ir_tracking.pipeline.history import FrameContext
from ir_tracking.pipeline.settings import PipelineSettings
from ir_tracking.pipeline.tracklets import Tracklets

_DELAY = 0.6  # of network_period, from a frame to the use of what a slow detector found in it
_IDLE_PERIODS = 3  # between its searches while nothing is in sight


class Answer(NamedTuple):
    output: DetectorOutput
    frames: list[FrameContext]  # the one that was searched, and those since


class _AtOnce(Executor):
    def submit(self, work: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(work(*arguments, **options))
        except Exception as error:
            future.set_exception(error)
        return future


class DetectorRun:
    """A slow detector works in a thread, so that no frame waits for it. Its answer is taken at a frame that the stamps
    choose, and is waited for if it is late, so the tracks do not depend on how fast the computer is."""

    def __init__(self, name: str, settings: PipelineSettings, has_thread: bool = True) -> None:
        self.name, self._kind = name, DETECTORS.load(name)
        self.detector = self._kind(**self._values(settings))
        self.statistics = DetectorStatistics(self._kind.model, self._kind.finds)
        self._worker = ThreadPoolExecutor(1, f"{name} detector") if has_thread else _AtOnce()
        self._search: Future[list[Detection]] | None = None
        self._frames: list[FrameContext] = []
        self._last_ns: int | None = None
        self._has_seen_something = True

    def configure(self, settings: PipelineSettings) -> None:
        if self._search:
            self._search.exception()  # its settings must not change under it
        self.detector.settings = replace(self.detector.settings, **self._values(settings))

    def advance(self, frame: FrameContext, tracklets: Tracklets, settings: PipelineSettings) -> Answer | None:
        tracked = [each.box for each in tracklets.seen]
        if self.detector.is_slow:
            has_tracks = bool(tracked) or any(each.machine.score > 0 for each in tracklets.tentative)
            return self._advance_slow(frame, has_tracks, settings)
        if frame.change and (output := self.detector.update(frame.image, frame.change.interval, frame.warp, tracked)):
            return Answer(output, [frame])
        return None

    def unknown_classes(self, settings: PipelineSettings) -> UnknownClasses | None:
        """A misspelt class would otherwise look like an empty scene."""
        labels = self.detector.labels
        if not (labels and (unknown := settings.class_names.difference(labels))):
            return None
        return UnknownClasses(self.name, shown(", ".join(sorted(unknown))), shown(", ".join(labels)))

    def _advance_slow(self, frame: FrameContext, has_tracks: bool, settings: PipelineSettings) -> Answer | None:
        period = settings.network_period * (1 if has_tracks or self._has_seen_something else _IDLE_PERIODS)
        is_due = self._last_ns is None or (frame.time_ns - self._last_ns) / NANOSECONDS + frame.interval / 2 >= period
        if self._search is None and is_due and (frame.change or frame.is_first):
            self._search, self._last_ns = self._worker.submit(self.detector.detect, frame.image), frame.time_ns
        if self._search is None:
            return None
        self._frames.append(frame)
        until_next_frame = (frame.time_ns - self._frames[0].time_ns) / NANOSECONDS + frame.interval
        if until_next_frame <= _DELAY * settings.network_period:
            return None
        search, frames, self._search, self._frames = self._search, self._frames, None, []
        self._has_seen_something = any(each.score >= settings.min_detection_score for each in search.result())
        return Answer(DetectorOutput(search.result()), frames)

    def _values(self, settings: PipelineSettings) -> dict[str, Any]:
        """A detector gets those of the pipeline's settings that it declares too."""
        return {key: getattr(settings, key) for key in self._kind.settings_class.declarations() & vars(settings).keys()}
