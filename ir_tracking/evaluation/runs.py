"""One tracker, once through one sequence: from its first label, with no restart."""

from __future__ import annotations

import math
import time
from array import array
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from ir_tracking.core import NANOSECONDS, Array, Box, Frame, InputError, Result, SourceError, Status
from ir_tracking.evaluation.losses import LossRecorder, LossSnapshot
from ir_tracking.evaluation.peers import Peer
from ir_tracking.evaluation.scene_runs import SceneRun, describe_fault, run_scene
from ir_tracking.evaluation.tracker_specs import TrackerSpec
from ir_tracking.runner.jobs.contract import Failure, Progress
from ir_tracking.sources import Sample
from ir_tracking.sources.datasets import Member
from ir_tracking.sources.labels.mot import read_detections

STATUS_CODES = {Status.TRACKING: 0, Status.COASTING: 1, Status.LOST: 2}

_COLUMNS = 11
_NO_BOX = (math.nan,) * 4
_NO_ANSWER = (math.nan,) * 6


@dataclass(frozen=True)
class Job:
    key: str  # stands for all that the result depends on
    member: Member
    spec: TrackerSpec
    seed: int
    rate: float | None = None
    topic: str | None = None
    is_scene: bool = False  # every target is labelled, and the pipeline has to find them
    detections: Path | None = None  # a detector's boxes, to help it
    crash: str = ""  # how an earlier try ended its process; the tracker is then left out, and scores as lost


@dataclass(frozen=True)
class Run:
    """`table` has a row a frame. The tracker's columns are NaN before the first label, and in a lost frame."""

    table: Array
    labels: int  # frames that the labels speak of; one of those with no true box has no target
    snapshots: list[LossSnapshot]
    notes: list[str]
    fault: str = ""  # why the tracker gave up; from there on it keeps its last box, and is lost

    @property
    def truths(self) -> Array:
        return self.table[:, :4]

    @property
    def boxes(self) -> Array:
        return self.table[:, 4:8]

    @property
    def confidences(self) -> Array:
        return self.table[:, 8]

    @property
    def statuses(self) -> Array:
        return self.table[:, 9]

    @property
    def claims(self) -> Array:
        """Whether the status is `tracking`."""
        return self.statuses == STATUS_CODES[Status.TRACKING]

    @property
    def seconds(self) -> Array:
        return self.table[:, 10]

    @property
    def first_frame(self) -> int:
        return int(np.isfinite(self.statuses).argmax())


def row_of(truth: Box | None, result: Result | None, seconds: float) -> tuple[float, ...]:
    """One frame of a run's table."""
    answer = (*result.box, result.confidence, STATUS_CODES[result.status]) if result else _NO_ANSWER
    return (*(truth or _NO_BOX), *answer, seconds)


Outcome = Run | SceneRun | Failure
Outcomes = Generator[tuple[Job, Outcome], None, None]  # in any order
JobRunner = Callable[[list[Job], Progress], Outcomes]


def attempt(job: Job, progress: Progress) -> Outcome:
    try:
        return _run_scene(job, progress) if job.is_scene else _run(job, progress)
    except InputError as error:
        return Failure(str(error))


def _run_scene(job: Job, progress: Progress) -> SceneRun:
    detections = read_detections(job.detections) if job.detections else None
    pipeline = job.spec.create_pipeline(job.seed, has_detector=detections is not None)
    return run_scene(job.member.open(job.rate, job.topic), pipeline, detections, partial(progress, job), job.crash)


def _run(job: Job, progress: Progress) -> Run:
    source = job.member.open(job.rate, job.topic)
    timed, recorder, rows, frames = _TimedTracker(job), LossRecorder(), array("d"), 0
    for index, sample in (reading := source.read()):
        rows.extend([math.nan] * _COLUMNS * (index - frames))
        result = timed.advance(index, sample)
        rows.extend(row_of(sample.truth, result, timed.seconds))
        if result and sample.truth:
            recorder.add(index, sample.image, result, sample.truth)
        frames = index + 1
        progress(job, frames)
    if timed.result is None:
        raise SourceError(f"none of its {frames} frames has a labelled box to start from")
    rows.extend([math.nan] * _COLUMNS * (reading.reached - frames))
    frames = reading.reached
    table = np.array(rows).reshape(frames, _COLUMNS)
    notes = [*source.warnings, *reading.warnings(), *reading.notes()]
    return Run(table, min(len(source.labels), frames), recorder.finish(), notes, timed.fault)


class _TimedTracker:
    """Times a tracker, and tells the footage's faults from the tracker's own."""

    def __init__(self, job: Job) -> None:
        self._job, self.fault = job, job.crash
        self.result: Result | None = None
        self.seconds = math.nan

    def advance(self, index: int, sample: Sample) -> Result | None:
        if self.result is None and sample.truth is None:
            return None
        try:
            self._check(sample)
        except InputError as error:
            raise SourceError(f"frame {index}: {error}") from None
        self.seconds = math.nan
        if not self.fault:
            try:
                self.result = self._track(sample)
            except Exception as error:  # another package's tracker may fail in any way
                self.fault = describe_fault(index, error)
        if self.fault:
            self.result = Result(self.result.box if self.result else Box.checked(sample.truth), 0.0, Status.LOST)
        return self.result

    def _check(self, sample: Sample) -> None:
        size = sample.image.shape[1::-1]
        if self.result is None:
            Box.checked(sample.truth).require_in_view(*Frame(sample.image).size)
            self._size, self._first_stamp_ns = size, sample.stamp_ns
        elif size != self._size:
            raise SourceError("it is {} x {}, but the sequence began at {} x {}".format(*size, *self._size))

    def _track(self, sample: Sample) -> Result:
        image = Peer.prepare(sample.image) if self._job.spec.is_peer else sample.image
        stamp = (sample.stamp_ns - self._first_stamp_ns) / NANOSECONDS
        if self.result is None:
            self._tracker = self._job.spec.create(self._job.seed)
        began = time.perf_counter()
        if self.result is None:
            result = self._tracker.start(image, Box.checked(sample.truth), stamp)
        else:
            result = self._tracker.update(image, stamp)
        self.seconds = time.perf_counter() - began
        if not (math.isfinite(sum(result.box)) and min(result.box[2:]) > 0 and result.status in STATUS_CODES):
            raise ValueError(f"it answered {result}")
        return result
